//! A proof by hand: the goal's two sides, each rewritten until they are the same.

mod apply;
mod hint;

use std::sync::Arc;

pub use apply::Applied;

use super::citation::{Citation, Cited};
use super::environment::{Conjecture, Environment};
use super::moves::{DraftStep, Promise, Wanted, moves, ranked};
use super::request::Request;
use crate::base::{Diagnostic, Source};
use crate::decide::{Context, Decision, Verdict};
use crate::kernel::theory::Logic;
use crate::kernel::{Goal, Kernel, Theorem};
use crate::prove::{Derived, Engine, Tactics};
use crate::render::text::{UNWRAPPED, shared_term};
use crate::term::{Term, Terms};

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
    steps: Vec<DraftStep>,
    /// The steps that were last listed, for choosing by number.
    offered: Vec<DraftStep>,
    /// A whole way to the right side. Hints keep to it, so following them ends.
    plan: Vec<DraftStep>,
    /// Whether the last step is the prover's whole way.
    ends_by_prover: bool,
}

/// A step as text, apart from any kernel.
#[derive(Clone, Debug)]
pub enum Recorded {
    /// A request with the next term.
    Apply(String),
    Finish,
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
        let starts = stated.goal.sides(environment.kernel.terms_mut()).into();
        Ok(Draft {
            environment,
            source,
            stated,
            starts,
            steps: Vec::new(),
            offered: Vec::new(),
            plan: Vec::new(),
            ends_by_prover: false,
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
        for cited in self.steps.iter().flat_map(|step| &step.citation.cited) {
            let Cited::Lemma(used) = cited else { continue };
            match environment.lemmas.iter_mut().find(|lemma| lemma.name == used.name) {
                Some(lemma) if sides(lemma.theorem) == sides(used.theorem) => {
                    lemma.theorem = used.theorem
                }
                _ => return Err(refusal(format!("the law {}, which is a part", used.name))),
            }
        }
        (draft.offered, draft.plan) = (Vec::new(), Vec::new());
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

    pub fn steps(&self) -> &[DraftStep] {
        &self.steps
    }

    /// What stands between the braces of a step.
    pub fn reason(&self, step: &DraftStep) -> String {
        step.citation.text(&self.environment.kernel)
    }

    /// The same for the step read from its result to its source.
    pub fn reason_back(&self, step: &DraftStep) -> String {
        let direction = step.citation.direction.map(crate::prove::Direction::reversed);
        Citation { direction, ..step.citation.clone() }.text(&self.environment.kernel)
    }

    /// The steps, in a form that [`Draft::retake`] takes again.
    pub fn record(&mut self) -> Vec<Recorded> {
        let mut steps = self.steps.clone();
        steps.truncate(steps.len() - usize::from(self.ends_by_prover));
        let finish = self.ends_by_prover.then_some(Recorded::Finish);
        let request = |step: DraftStep| {
            let term = shared_term(self.environment.kernel.terms_mut(), step.result(), UNWRAPPED);
            Recorded::Apply(format!("{} on {} = {term}", self.reason(&step), step.side.word()))
        };
        steps.into_iter().map(request).chain(finish).collect()
    }

    /// Checks a recorded step like a new one.
    pub fn retake(&mut self, step: &Recorded) -> Result<(), Diagnostic> {
        let applied = match step {
            Recorded::Apply(text) => self.apply(&Request::parse(Source::new("<step>", text))?)?,
            Recorded::Finish => self.finish()?,
        };
        let error = Diagnostic::invalid("this step does not follow");
        match applied {
            Applied::Taken(_) => Ok(()),
            Applied::Choose(_) => Err(error.with_help("it does not say where the law is used")),
            Applied::Refused(advice) => {
                Err(advice.0.into_iter().fold(error, Diagnostic::with_help))
            }
        }
    }

    pub fn start_of(&self, side: GoalSide) -> Term {
        self.starts[side as usize]
    }

    /// What a side has become.
    pub fn side(&self, side: GoalSide) -> Term {
        self.steps
            .iter()
            .rfind(|step| step.side == side)
            .map_or(self.start_of(side), DraftStep::result)
    }

    fn sides(&self) -> [Term; 2] {
        GoalSide::BOTH.map(|side| self.side(side))
    }

    pub fn is_closed(&self) -> bool {
        self.side(GoalSide::Left) == self.side(GoalSide::Right)
    }

    fn take(&mut self, step: DraftStep) {
        self.steps.push(step);
        self.offered.clear();
    }

    pub fn undo(&mut self) -> Option<DraftStep> {
        self.offered.clear();
        self.ends_by_prover = false;
        self.steps.pop()
    }

    /// The steps that `filter` allows, the most promising first. Unless `all` are wanted, they are
    /// few, and a law that applies everywhere is shown only where it helps or is asked for.
    pub fn offer(&mut self, filter: &Request, all: bool) -> Result<Suggestions, Diagnostic> {
        const MOST: usize = 12;
        self.environment.start();
        let citation = self.citation(filter)?;
        let every = Cited::all(&self.environment.kernel, &self.environment.lemmas);
        let cited = if citation.cited.is_empty() { &every } else { &citation.cited };
        let found = self
            .candidates(filter, &Wanted { cited, direction: citation.direction, supplied: &[] })?;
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

    fn citation(&self, request: &Request) -> Result<Citation, Diagnostic> {
        let Request { source, reason, .. } = request;
        Citation::parse(
            &self.environment.kernel,
            &self.environment.lemmas,
            &source.text[reason.clone()],
        )
        .map_err(|error| error.at(source, reason.clone()))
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
        let chain = |kernel: &mut Kernel, side: GoalSide| -> Derived {
            let mut steps = self.steps.iter().filter(|step| step.side == side);
            let start = Theorem::reflexivity(self.starts[side as usize]);
            steps.try_fold(start, |so_far, step| kernel.sequence(so_far, [step.theorem]))
        };
        let kernel = &mut self.environment.kernel;
        let (left, right) = (chain(kernel, GoalSide::Left)?, chain(kernel, GoalSide::Right)?);
        let theorem = kernel.meet(left, right)?;
        self.environment.conclude(&self.stated, theorem)
    }

    /// Sets the limits and the cross-check of what follows.
    pub fn set_options(&mut self, context: &Context) {
        let options = &mut self.environment.context.options;
        (options.limits, options.cross_check) =
            (context.options.limits, context.options.cross_check);
    }
}
