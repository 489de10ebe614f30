//! Help from the prover: its next step, or all of them.

use super::apply::difference;
use super::{Applied, Draft, GoalSide, Objective};
use crate::base::{Diagnostic, Halt};
use crate::decide::Verdict;
use crate::decide::derive::{Attempt, derive};
use crate::kernel::{Goal, Kernel, Rule, Theorem};
use crate::prove::{
    Chain, Derived, Detail, Direction, Engine, NamedLemma, Step, Stuck, Tactics, tidy,
};
use crate::render::verdict;
use crate::teach::by_hand::advice::Advice;
use crate::teach::by_hand::citation::{Citation, Cited};
use crate::teach::by_hand::guards::unless_misplaced;
use crate::teach::by_hand::moves::DraftStep;
use crate::teach::by_hand::unfolding::definition_named;
use crate::term::{Node, Term};

pub enum Hint {
    /// The next step, which is on offer, and how many the prover takes in all.
    Step(DraftStep, usize),
    /// The next step needs this equation assumed.
    Assume([Term; 2]),
    None(Advice),
}

/// A step of the prover's way.
#[derive(Clone)]
pub enum Planned {
    Ready(DraftStep),
    /// By the prover's own assumption, for which the person's must stand in.
    Assuming(Step),
    /// By a rule that cannot be cited at the prompt; with the equation of the whole side.
    Beyond(Theorem),
}

impl Planned {
    fn whole(&self) -> Theorem {
        match self {
            Planned::Ready(step) => step.theorem,
            Planned::Assuming(step) => step.whole,
            Planned::Beyond(whole) => *whole,
        }
    }
}

impl Draft {
    pub fn hint(&mut self) -> Result<Hint, Diagnostic> {
        self.environment.start();
        let [left, right] = self.sides();
        let on_plan = |plan: &[Planned]| {
            let leads_there = plan.last().is_some_and(|last| last.whole().right() == right);
            plan.iter().rposition(|step| step.whole().left() == left).filter(|_| leads_there)
        };
        if on_plan(&self.plan).is_none() {
            let known = self.schemes.iter().find(|it| (it.left(), it.right()) == (left, right));
            self.plan = match known.copied().map_or_else(|| self.rest(), |it| Ok(Ok(it)))? {
                Ok(theorem) => self.spelled_out(theorem)?,
                Err(advice) => return Ok(Hint::None(advice)),
            };
        }
        let only_whole = |why: &str| {
            Ok(Hint::None(Advice(vec![format!("The prover's {why}; `:finish` takes it whole.")])))
        };
        let Some(next) = on_plan(&self.plan) else {
            return only_whole("way is too long to follow step by step");
        };
        let step = match self.plan[next].clone() {
            Planned::Ready(step) => step,
            Planned::Beyond(_) => {
                return only_whole(
                    "way goes on by a cycle of silent steps, or by a proof about a part",
                );
            }
            Planned::Assuming(Step { place, cited, direction, .. }) => {
                let sides = [cited.left(), cited.right()];
                let Some(own) = self.hypothesis_of(sides).map(|it| it.lemma.clone()) else {
                    return Ok(Hint::Assume(sides));
                };
                let way =
                    if own.theorem.left() == sides[0] { direction } else { direction.reversed() };
                let kernel = &mut self.environment.kernel;
                let used = kernel.oriented(own.theorem, way)?;
                let theorem = kernel.at(left, &place, used)?;
                if self.is_circular(theorem) {
                    return only_whole("way from here would use an assumption without a guard");
                }
                let citation = Citation::of(Cited::Lemma(own), Some(way));
                DraftStep { side: GoalSide::Left, place, citation, theorem }
            }
        };
        self.offered = vec![step.clone()];
        Ok(Hint::Step(step, self.plan.len() - next))
    }

    /// Takes the rest of the way, for the goal and each assumption. One undo takes it all back.
    pub fn finish(&mut self) -> Result<Applied, Diagnostic> {
        self.environment.start();
        let mut draft = self.clone();
        loop {
            let theorem = match draft.rest()? {
                Ok(theorem) => theorem,
                Err(advice) => return Ok(Applied::Refused(advice)),
            };
            let foundation = draft.environment.kernel.foundation(theorem).map_err(Stuck::from)?;
            let mut cited: Vec<_> = foundation.laws.into_iter().map(Cited::Law).collect();
            if !foundation.principles.is_empty() {
                cited.push(Cited::Lemma(NamedLemma {
                    name: "the rules for recursion".to_owned(),
                    theorem,
                }));
            }
            let citation = Citation { cited, ..Citation::default() };
            let step = DraftStep { side: GoalSide::Left, place: Vec::new(), citation, theorem };
            draft.take(step.clone(), true);
            if draft.is_closed() {
                *self = draft;
                return Ok(Applied::Taken(step));
            }
        }
    }

    /// The prover's equation between the sides as they stand. It rests on no assumption.
    fn rest(&mut self) -> Result<Result<Theorem, Advice>, Diagnostic> {
        let sides @ [left, right] = self.sides();
        let (goal, engine) = (Goal::equation(left, right), self.environment.context.options.engine);
        // The prover's dead ends stay out of the kernel that is kept.
        let lemmas = &self.environment.lemmas;
        let named: Vec<_> = lemmas.iter().map(|lemma| lemma.theorem).collect();
        let attempt =
            self.environment.kernel.attempt(|kernel| match derive(kernel, goal, lemmas, engine) {
                Ok(Attempt::Proved(theorem)) => Ok(theorem),
                other => Err(other.err()),
            });
        match attempt {
            Ok(theorem) => return Ok(Ok(tidy(&mut self.environment.kernel, theorem, &named)?)),
            Err(Some(Stuck::Halted(halt))) => return Err(halt.into()),
            Err(_) => {}
        }
        let decision = self.environment.opinion(goal, Engine::Normalise)?;
        let is_false = decision.answer.verdict() == Verdict::Fails;
        if !is_false && self.terms().free_variables(sides).is_empty() {
            let mut environment = self.environment.clone();
            match environment.derive_recursively(sides) {
                Ok(theorem) => {
                    self.environment = environment;
                    return Ok(Ok(tidy(&mut self.environment.kernel, theorem, &named)?));
                }
                Err(Stuck::Halted(halt @ (Halt::Timeout(_) | Halt::Interrupted))) => {
                    return Err(halt.into());
                }
                Err(_) => {}
            }
        }
        let first = match self.focus {
            _ if !is_false => "The prover finds no way on from here.".to_owned(),
            Objective::Goal if self.assumed.is_empty() => {
                "The goal is false, so no steps lead there.".to_owned()
            }
            Objective::Goal => "The goal is false, or an assumption that it uses is.".to_owned(),
            Objective::Equation(number) => {
                format!("({number}) is false, or an assumption that it uses is; `:undo` goes back.")
            }
        };
        Ok(Err(Advice([first].into_iter().chain(verdict::grounds(&decision)).collect())))
    }

    /// The theorem's steps, with each use of guarded recursion as the chain of its equation.
    fn steps_in(&mut self, theorem: Theorem) -> Derived<Vec<Step>> {
        let (kernel, lemmas) = (&mut self.environment.kernel, &self.environment.lemmas);
        let is_lemma = |theorem| lemmas.iter().any(|lemma| lemma.theorem == theorem);
        if is_lemma(theorem) {
            let (place, direction) = (Vec::new(), Direction::Forward);
            return Ok(vec![Step { place, cited: theorem, direction, whole: theorem }]);
        }
        let detail = Detail {
            is_lemma: &is_lemma,
            expand_rearrangements: false,
            most_steps: 5000,
            most_nodes: 1_000_000,
        };
        let spell = |kernel: &mut Kernel, theorem| Chain::of(kernel, theorem, &detail);
        let Some(outer) = spell(kernel, theorem)? else { return Ok(Vec::new()) };
        let mut chain = Chain::new(outer.start);
        for step in outer.steps {
            let mut inner = None;
            if let Rule::Fix(_, proofs) = kernel.rule(step.cited).clone()
                && !is_lemma(step.cited)
            {
                let first = kernel.oriented(proofs[0], step.direction)?;
                let whole = unless_misplaced(kernel.at(step.whole.left(), &step.place, first))?;
                inner = whole.map(|whole| spell(kernel, whole)).transpose()?.flatten();
                self.schemes.extend(proofs);
            }
            chain.steps.extend(inner.map_or(vec![step], |inner| inner.steps));
        }
        chain.cut_detours();
        Ok(chain.steps)
    }

    /// The theorem as steps on the left, each run of rearranging as one; none if they are too many.
    fn spelled_out(&mut self, theorem: Theorem) -> Result<Vec<Planned>, Diagnostic> {
        let steps = self.steps_in(theorem)?;
        let (kernel, lemmas) = (&mut self.environment.kernel, &self.environment.lemmas);
        let mut plan = Vec::new();
        for step @ Step { cited, direction, whole, .. } in steps {
            let general =
                if let Rule::Instance(lemma, _) = *kernel.rule(cited) { lemma } else { cited };
            let lemma = lemmas.iter().find(|lemma| [cited, general].contains(&lemma.theorem));
            let by = |cited| Citation::of(cited, Some(direction));
            let citation = match *kernel.rule(cited) {
                _ if let Some(lemma) = lemma => by(Cited::Lemma(lemma.clone())),
                Rule::Law(id, _) => by(Cited::Law(id)),
                Rule::Unfolding => by(match kernel.node(cited.left()) {
                    Node::Call(name) => {
                        Cited::Lemma(definition_named(kernel.terms().text(name), cited))
                    }
                    _ => Cited::Unfolding(Vec::new()),
                }),
                Rule::Assumption(_) => {
                    plan.push(Planned::Assuming(step));
                    continue;
                }
                Rule::Fix(..)
                | Rule::Discharge(..)
                | Rule::Cluster(_)
                | Rule::Cycle(_)
                | Rule::Member(_) => {
                    plan.push(Planned::Beyond(whole));
                    continue;
                }
                Rule::Instance(..)
                | Rule::Reflexivity
                | Rule::Symmetry(_)
                | Rule::Transitivity(..)
                | Rule::Congruence(..)
                | Rule::Rearrangement(..) => Citation::REARRANGING,
            };
            let only_rearranges = |citation: &Citation| {
                citation.cited.iter().all(|cited| cited.only_rearranges(kernel))
            };
            match plan.last_mut() {
                Some(Planned::Ready(last))
                    if only_rearranges(&last.citation) && only_rearranges(&citation) =>
                {
                    last.theorem = kernel.sequence(last.theorem, [whole])?;
                    last.place = difference(kernel.terms(), last.theorem.left(), last.result());
                    last.citation = Citation::REARRANGING;
                }
                _ => {
                    let (side, place) = (GoalSide::Left, step.place);
                    plan.push(Planned::Ready(DraftStep { side, place, citation, theorem: whole }));
                }
            }
        }
        Ok(plan)
    }
}
