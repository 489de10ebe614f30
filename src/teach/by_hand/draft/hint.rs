//! Help from the prover: its next step, or all of them.

use super::apply::difference;
use super::{Applied, Draft, GoalSide};
use crate::base::Diagnostic;
use crate::decide::derive::{Attempt, derive};
use crate::kernel::{Goal, Rule, Theorem};
use crate::prove::{Chain, Detail, Step, Stuck, Tactics};
use crate::render::verdict;
use crate::teach::by_hand::advice::Advice;
use crate::teach::by_hand::citation::{Citation, Cited};
use crate::teach::by_hand::moves::DraftStep;

impl Draft {
    /// The prover's next step, which goes on offer, and how many it takes in all.
    pub fn hint(&mut self) -> Result<Result<(DraftStep, usize), Advice>, Diagnostic> {
        self.environment.start();
        let [left, right] = self.sides();
        let on_plan = |plan: &[DraftStep]| {
            let leads_there = plan.last().is_some_and(|last| last.result() == right);
            plan.iter().rposition(|step| step.theorem.left() == left).filter(|_| leads_there)
        };
        if on_plan(&self.plan).is_none() {
            self.plan = match self.rest()? {
                Ok(theorem) => self.spelled_out(theorem)?,
                Err(advice) => return Ok(Err(advice)),
            };
        }
        let Some(next) = on_plan(&self.plan) else {
            let advice =
                "The prover's way is too long to follow step by step; `:finish` takes it whole.";
            return Ok(Err(Advice(vec![advice.to_owned()])));
        };
        self.offered = vec![self.plan[next].clone()];
        Ok(Ok((self.plan[next].clone(), self.plan.len() - next)))
    }

    /// Takes the rest of the way as one step, which one undo takes back.
    pub fn finish(&mut self) -> Result<Applied, Diagnostic> {
        self.environment.start();
        Ok(match self.rest()? {
            Ok(theorem) => {
                let cited = self
                    .environment
                    .kernel
                    .laws_used(theorem)
                    .into_iter()
                    .map(Cited::Law)
                    .collect();
                let citation = Citation { cited, ..Citation::default() };
                let step = DraftStep { side: GoalSide::Left, place: Vec::new(), citation, theorem };
                self.take(step.clone());
                self.ends_by_prover = true;
                Applied::Taken(step)
            }
            Err(advice) => Applied::Refused(advice),
        })
    }

    /// The prover's equation between the sides as they stand.
    fn rest(&mut self) -> Result<Result<Theorem, Advice>, Diagnostic> {
        let [left, right] = self.sides();
        let (goal, engine) = (Goal::equation(left, right), self.environment.context.options.engine);
        // The prover's dead ends stay out of the kernel that is kept.
        let lemmas = &self.environment.lemmas;
        let attempt =
            self.environment.kernel.attempt(|kernel| match derive(kernel, goal, lemmas, engine) {
                Ok(Attempt::Proved(theorem)) => Ok(theorem),
                other => Err(other.err()),
            });
        match attempt {
            Ok(theorem) => {
                let named: Vec<_> = lemmas.iter().map(|lemma| lemma.theorem).collect();
                Ok(Ok(crate::prove::tidy(&mut self.environment.kernel, theorem, &named)?))
            }
            Err(Some(Stuck::Halted(halt))) => Err(halt.into()),
            Err(_) => {
                let decision = self.environment.opinion(goal, crate::prove::Engine::Normalise)?;
                let first = match decision.answer.verdict() {
                    crate::decide::Verdict::Fails => "The goal is false, so no steps lead there.",
                    _ => "The prover finds no way on from here.",
                };
                Ok(Err(Advice(
                    [first.to_owned()].into_iter().chain(verdict::grounds(&decision)).collect(),
                )))
            }
        }
    }

    /// The theorem as steps on the left, each run of rearranging as one; none if they are too many.
    fn spelled_out(&mut self, theorem: Theorem) -> Result<Vec<DraftStep>, Diagnostic> {
        let (kernel, lemmas) = (&mut self.environment.kernel, &self.environment.lemmas);
        let is_lemma = |theorem| lemmas.iter().any(|lemma| lemma.theorem == theorem);
        let detail = Detail {
            is_lemma: &is_lemma,
            expand_rearrangements: false,
            most_steps: 5000,
            most_nodes: 1_000_000,
        };
        let steps = match lemmas.iter().find(|lemma| lemma.theorem == theorem) {
            Some(_) => vec![Step {
                place: Vec::new(),
                cited: theorem,
                direction: crate::prove::Direction::Forward,
                whole: theorem,
            }],
            None => Chain::of(kernel, theorem, &detail)?.map_or(Vec::new(), |chain| chain.steps),
        };
        let mut plan: Vec<DraftStep> = Vec::new();
        for Step { place, cited, direction, whole } in steps {
            let (general, unnamed) = match *kernel.rule(cited) {
                Rule::Law(id, _) => (cited, Citation::of(Cited::Law(id), Some(direction))),
                Rule::Instance(lemma, _) => (lemma, Citation::REARRANGING),
                Rule::Unfolding
                | Rule::Assumption(_)
                | Rule::Fix(..)
                | Rule::Discharge(..)
                | Rule::Cluster(_)
                | Rule::Cycle(_)
                | Rule::Member(_)
                | Rule::Reflexivity
                | Rule::Symmetry(_)
                | Rule::Transitivity(..)
                | Rule::Congruence(..)
                | Rule::Rearrangement(..) => (cited, Citation::REARRANGING),
            };
            let lemma = lemmas.iter().find(|lemma| [cited, general].contains(&lemma.theorem));
            let citation =
                lemma.map_or(unnamed, |it| Citation::of(Cited::Lemma(it.clone()), Some(direction)));
            let only_rearranges = |citation: &Citation| {
                citation.cited.iter().all(|cited| cited.only_rearranges(kernel))
            };
            match plan.last_mut() {
                Some(last) if only_rearranges(&last.citation) && only_rearranges(&citation) => {
                    last.theorem = kernel.sequence(last.theorem, [whole])?;
                    last.place = difference(kernel.terms(), last.theorem.left(), last.result());
                    last.citation = Citation::REARRANGING;
                }
                _ => plan.push(DraftStep { side: GoalSide::Left, place, citation, theorem: whole }),
            }
        }
        Ok(plan)
    }
}
