//! A proof by hand: the goal's two sides, each rewritten until they are the same.

mod apply;
mod assume;
mod hint;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use apply::Applied;
pub use assume::Objective;
pub use hint::Hint;

use super::citation::{Citation, Cited};
use super::environment::{Conjecture, Environment};
use super::moves::{DraftStep, Promise, Wanted, moves, ranked};
use super::request::Request;
use crate::base::{Diagnostic, Source};
use crate::decide::{Context, Decision, Verdict};
use crate::kernel::theory::Logic;
use crate::kernel::{Goal, Theorem};
use crate::prove::{Direction, Engine, NamedLemma, Stuck};
use crate::render::text::{UNWRAPPED, shared_term};
use crate::term::{Definitions, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum GoalSide {
    Left,
    Right,
}

impl GoalSide {
    pub const BOTH: [GoalSide; 2] = [GoalSide::Left, GoalSide::Right];

    pub fn other(self) -> GoalSide {
        if self == GoalSide::Left { GoalSide::Right } else { GoalSide::Left }
    }

    pub fn word(self) -> &'static str {
        if self == GoalSide::Left { "left" } else { "right" }
    }
}

#[derive(Clone)]
pub struct Draft {
    environment: Environment,
    source: Arc<Source>,
    stated: Conjecture,
    /// The sides of the equation that proves the goal.
    starts: [Term; 2],
    steps: Vec<TakenStep>,
    assumed: Vec<assume::Hypothesis>,
    focus: Objective,
    /// The steps that were last listed, for choosing by number.
    offered: Vec<DraftStep>,
    /// A whole way to the right side. Hints keep to it, so following them ends.
    plan: Vec<hint::Planned>,
    /// The prover's proofs of the equations that its hints assume, so that these stay few.
    schemes: Vec<Theorem>,
}

#[derive(Clone)]
struct TakenStep {
    step: DraftStep,
    objective: Objective,
    /// Whether it is the prover's whole way.
    is_provers: bool,
}

/// A step as text, apart from any kernel.
#[derive(Clone, Debug)]
pub enum Recorded {
    /// A request with the next term.
    Apply(String),
    Finish,
    /// An equation.
    Assume(String),
    Focus(Objective),
}

/// The steps on offer, and how many were left out.
pub struct Suggestions {
    pub moves: Vec<DraftStep>,
    pub hidden: usize,
}

impl Draft {
    pub fn start(context: &Context, source: Arc<Source>) -> Result<Draft, Diagnostic> {
        let mut environment =
            Environment::new(context, Environment::logic_of(context, Arc::clone(&source))?);
        let mut evaluator = environment.evaluator()?;
        let stated = environment.goal(&mut evaluator, Arc::clone(&source))?;
        environment.recall_lemmas(&mut evaluator);
        let starts = stated.goal.sides(environment.kernel.terms_mut()).into();
        Ok(Draft {
            environment,
            source,
            stated,
            starts,
            steps: Vec::new(),
            offered: Vec::new(),
            plan: Vec::new(),
            assumed: Vec::new(),
            focus: Objective::Goal,
            schemes: Vec::new(),
        })
    }

    /// The answer that the goal is false, if a brief look shows it.
    pub fn refutation(&mut self) -> Result<Option<Decision>, Diagnostic> {
        self.environment.start();
        let mut decision = self.environment.opinion(self.stated.goal, Engine::Normalise)?;
        decision.answer.question.text.clone_from(&self.stated.text);
        Ok((decision.answer.verdict() == Verdict::Fails).then_some(decision))
    }

    /// The same proof under other definitions, named laws and limits; its own laws and model stay.
    /// An error if that would change what the goal or a step says.
    pub fn under(&self, context: &Context) -> Result<Draft, Diagnostic> {
        let mut draft = self.clone();
        let environment = &mut draft.environment;
        environment.context = context.clone();
        environment.context.options.logic = self.logic();
        environment.context.options.theories = self.environment.context.options.theories.clone();
        environment.start();
        let refusal = |what: String| {
            Diagnostic::invalid(format!("this would change {what} of the proof by hand"))
                .with_help("finish the proof first, or leave it with `:abort`")
        };
        let read = environment
            .evaluator()
            .and_then(|mut evaluator| environment.goal(&mut evaluator, Arc::clone(&self.source)));
        if !read.is_ok_and(|stated| stated.goal == self.stated.goal) {
            environment.kernel.watch().look()?;
            return Err(refusal("the goal".to_owned()));
        }
        let sides = |theorem: Theorem| (theorem.left(), theorem.right());
        let mut evaluator = environment.evaluator()?;
        environment.lemmas = context.lemmas_in(&mut environment.kernel, &mut evaluator);
        environment.definitions.clear();
        for taken in &self.steps {
            let foundation =
                environment.kernel.foundation(taken.step.theorem).map_err(Stuck::from)?;
            let terms = environment.kernel.terms_mut();
            for (name, body) in foundation.definitions {
                if evaluator.unfold(terms, name).ok() != Some(body) {
                    let name = terms.text(name);
                    return Err(refusal(format!("the definition of {name}, which is a part")));
                }
            }
        }
        let is_named =
            |used: &&NamedLemma| self.environment.lemmas.iter().any(|it| it.name == used.name);
        let cited = self.steps.iter().flat_map(|taken| &taken.step.citation.cited);
        for used in cited.filter_map(Cited::lemma).filter(is_named) {
            match environment.lemmas.iter_mut().find(|lemma| lemma.name == used.name) {
                Some(lemma) if sides(lemma.theorem) == sides(used.theorem) => {
                    lemma.theorem = used.theorem
                }
                _ => return Err(refusal(format!("the law {}, which is a part", used.name))),
            }
        }
        (draft.offered, draft.plan, draft.schemes) = Default::default();
        Ok(draft)
    }

    pub fn terms(&self) -> &Terms {
        self.environment.kernel.terms()
    }

    pub fn logic(&self) -> Logic {
        self.environment.logic()
    }

    pub fn goal(&self) -> Goal {
        self.stated.goal
    }

    /// The goal as it was written, with any name, on one line.
    pub fn goal_text(&self) -> String {
        let Conjecture { text, name, .. } = &self.stated;
        name.as_ref().map_or_else(|| text.clone(), |name| format!("law {name}: {text}"))
    }

    /// How many steps have been taken, on the goal and on the assumptions.
    pub fn steps(&self) -> usize {
        self.steps.len()
    }

    pub fn steps_of(&self, objective: Objective) -> impl DoubleEndedIterator<Item = &DraftStep> {
        self.steps.iter().filter(move |taken| taken.objective == objective).map(|taken| &taken.step)
    }

    /// What the latest step was taken on.
    pub fn latest(&self) -> Objective {
        self.steps.last().map_or(Objective::Goal, |taken| taken.objective)
    }

    /// What stands between the braces of a step.
    pub fn reason(&self, step: &DraftStep) -> String {
        step.citation.text(&self.environment.kernel)
    }

    /// The same for the step read from its result to its source.
    pub fn reason_back(&self, step: &DraftStep) -> String {
        let direction = step.citation.direction.map(Direction::reversed);
        Citation { direction, ..step.citation.clone() }.text(&self.environment.kernel)
    }

    /// The steps, in a form that [`Draft::retake`] takes again.
    pub fn record(&mut self) -> Vec<Recorded> {
        let (mut record, mut focus) = (Vec::new(), Objective::Goal);
        let (steps, assumed) = (self.steps.clone(), self.assumed.clone());
        for at in 0..=steps.len() {
            for hypothesis in assumed.iter().filter(|it| it.steps_before == at) {
                let [left, right] = hypothesis.sides().map(|side| self.spelled(side));
                record.push(Recorded::Assume(format!("{left} = {right}")));
            }
            let next = steps.get(at).map_or(self.focus, |taken| taken.objective);
            let Some(TakenStep { step, is_provers, .. }) = steps.get(at) else {
                record
                    .extend((next != focus && !self.is_closed()).then_some(Recorded::Focus(next)));
                break;
            };
            if *is_provers {
                record.push(Recorded::Finish);
                break;
            }
            record.extend(
                (std::mem::replace(&mut focus, next) != next).then_some(Recorded::Focus(next)),
            );
            let term = self.spelled(step.result());
            record.push(Recorded::Apply(format!(
                "{} on {} = {term}",
                self.reason(step),
                step.side.word()
            )));
        }
        record
    }

    /// A term as CSPm that reads back.
    pub fn spelled(&mut self, term: Term) -> String {
        shared_term(self.environment.kernel.terms_mut(), term, UNWRAPPED)
    }

    /// Checks a recorded step like a new one.
    pub fn retake(&mut self, step: &Recorded) -> Result<(), Diagnostic> {
        let applied = match step {
            Recorded::Apply(text) => self.apply(&Request::parse(Source::new("<step>", text))?)?,
            Recorded::Finish => self.finish()?,
            Recorded::Assume(text) => return self.assume(Some(Source::new("<step>", text))),
            Recorded::Focus(objective) => return self.set_focus(*objective),
        };
        let error = Diagnostic::invalid("this step does not follow");
        match applied {
            Applied::Taken(_) | Applied::Needless => Ok(()),
            Applied::Choose(_) => Err(error.with_help("it does not say where the law is used")),
            Applied::Refused(advice) => {
                Err(advice.0.into_iter().fold(error, Diagnostic::with_help))
            }
        }
    }

    pub fn start_of(&self, objective: Objective, side: GoalSide) -> Term {
        match objective {
            Objective::Goal => self.starts[side as usize],
            Objective::Equation(number) => self.assumed[number - 1].sides()[side as usize],
        }
    }

    /// What a side has become.
    pub fn side_of(&self, objective: Objective, side: GoalSide) -> Term {
        let latest = self.steps_of(objective).rfind(|step| step.side == side);
        latest.map_or(self.start_of(objective, side), DraftStep::result)
    }

    /// The same for the equation in focus.
    pub fn side(&self, side: GoalSide) -> Term {
        self.side_of(self.focus, side)
    }

    fn sides(&self) -> [Term; 2] {
        GoalSide::BOTH.map(|side| self.side(side))
    }

    /// Whether the goal and every assumption have two equal sides.
    pub fn is_closed(&self) -> bool {
        self.objectives().all(|objective| self.is_met(objective))
    }

    fn take(&mut self, step: DraftStep, is_provers: bool) {
        self.steps.push(TakenStep { step, objective: self.focus, is_provers });
        self.offered.clear();
        if self.is_met(self.focus) {
            let next = self.objectives().find(|&it| !self.is_met(it));
            self.focus = next.unwrap_or(self.focus);
        }
    }

    /// How many times [`Draft::undo`] has something to take back.
    pub fn undoable(&self) -> usize {
        let by_prover = self.steps.iter().filter(|taken| taken.is_provers).count();
        self.assumed.len() + self.steps.len() - by_prover.saturating_sub(1)
    }

    /// Takes back the latest step or assumption.
    pub fn undo(&mut self) -> Result<(), Diagnostic> {
        self.offered.clear();
        let steps = self.steps.len();
        if let Some(undone) = self.assumed.pop_if(|latest| latest.steps_before == steps) {
            let environment = Rc::unwrap_or_clone(undone.before);
            let context = std::mem::replace(&mut self.environment, environment).context;
            *self = self.under(&context)?;
            if self.objectives().all(|it| it != self.focus) {
                let open = self.objectives().find(|&it| !self.is_met(it));
                self.focus = open.unwrap_or(Objective::Goal);
            }
            return Ok(());
        }
        while let Some(undone) = self.steps.pop() {
            self.focus = undone.objective;
            if !self.steps.last().is_some_and(|taken| taken.is_provers) {
                break;
            }
        }
        Ok(())
    }

    /// The named laws and the assumptions.
    fn lemmas(&self) -> Vec<NamedLemma> {
        let assumed = self.assumed.iter().map(|it| &it.lemma);
        self.environment.lemmas.iter().chain(assumed).cloned().collect()
    }

    /// Those, and the definitions that could be unfolded or folded.
    fn citable(&mut self) -> Result<Vec<NamedLemma>, Diagnostic> {
        let (mut evaluator, roots) = (self.environment.evaluator()?, self.roots());
        Ok([self.lemmas(), self.environment.definitions_near(&mut evaluator, &roots)?].concat())
    }

    /// The terms whose names a step may be about.
    fn roots(&self) -> Vec<Term> {
        let assumed = self.assumed.iter().flat_map(assume::Hypothesis::sides);
        self.sides().into_iter().chain(self.starts).chain(assumed).collect()
    }

    /// The steps that `filter` allows, the most promising first. Unless `all` are wanted, they are
    /// few, and a law that applies everywhere is shown only where it helps or is asked for.
    pub fn offer(&mut self, filter: &Request, all: bool) -> Result<Suggestions, Diagnostic> {
        const MOST: usize = 12;
        self.environment.start();
        let citation = self.citation(filter)?;
        let citable = self.citable()?;
        let every = Cited::fitting(&self.environment.kernel, &citable, self.sides());
        let cited = if citation.cited.is_empty() { &every } else { &citation.cited };
        let mut found = self
            .candidates(filter, &Wanted { cited, direction: citation.direction, supplied: &[] })?;
        // A further law often gives what one of the table has given already.
        let mut results = FxHashSet::default();
        found.retain(|step| {
            let is_new = results.insert((step.side, step.result()));
            (is_new || !step.citation.cited[0].is_further(&self.environment.kernel))
                && !self.is_circular(step.theorem)
        });
        let is_narrowed = all || !citation.cited.is_empty() || filter.spot.is_some();
        let count = found.len();
        let ranked = ranked(&self.environment.kernel, found, self.sides())?;
        let has_better = ranked.first().is_some_and(|(promise, _)| *promise != Promise::Idle);
        let shown = ranked
            .into_iter()
            .filter(|(promise, _)| is_narrowed || !has_better || *promise != Promise::Idle);
        self.offered =
            shown.map(|(_, step)| step).take(if all { usize::MAX } else { MOST }).collect();
        Ok(Suggestions { moves: self.offered.clone(), hidden: count - self.offered.len() })
    }

    fn citation(&mut self, request: &Request) -> Result<Citation, Diagnostic> {
        let Request { source, reason, .. } = request;
        let (mut evaluator, lemmas, roots) =
            (self.environment.evaluator()?, self.lemmas(), self.roots());
        let text = &source.text[reason.clone()];
        let citation = self.environment.citation(&mut evaluator, &lemmas, text, &roots);
        citation.map_err(|error| error.at(source, reason.clone()))
    }

    /// The wanted steps on the sides and at the places that a request allows.
    fn candidates(
        &mut self,
        request: &Request,
        wanted: &Wanted<'_>,
    ) -> Result<Vec<DraftStep>, Diagnostic> {
        let mut found = Vec::new();
        for (side, places) in self.places(request)? {
            let term = self.side(side);
            found.extend(moves(&mut self.environment.kernel, wanted, (side, term), &places)?);
        }
        Ok(found)
    }

    /// The cross-checked answer, once the sides are the same.
    pub fn conclude(&mut self) -> Result<Decision, Diagnostic> {
        self.environment.start();
        let mut environment = self.environment.clone();
        let theorem = self.theorem(&mut environment.kernel)?;
        environment.conclude(&self.stated, theorem)
    }

    /// Sets the limits and the cross-check of what follows.
    pub fn set_options(&mut self, context: &Context) {
        let options = &mut self.environment.context.options;
        (options.limits, options.cross_check) =
            (context.options.limits, context.options.cross_check);
    }
}
