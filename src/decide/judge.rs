//! Which of the prover and the checker a claim goes to, and what their results amount to.

use super::derive::{Attempt, derive};
use super::{Conclusion, Context, Decision, Note, claim_of, cross_check};
use crate::base::{Cause, Diagnostic, Halt, Limit};
use crate::kernel::theory::{Logic, Origin};
use crate::kernel::{Goal, Relation};
use crate::prove::{Engine, Stuck};
use crate::term::{Claim, Model};

impl Context {
    /// Inlines the claim's finite calls and readies the kernel for its model. `None` if the claim
    /// is not of a kind that the laws prove.
    pub fn goal_of(
        &self,
        decision: &mut Decision,
        claim: &Claim,
    ) -> Result<Option<Goal>, Diagnostic> {
        let Decision { answer, workspace } = decision;
        if let Claim::Refines { model, .. } | Claim::Has { model, .. } = *claim {
            answer.question.model = model;
        }
        let (relation, left, right) = match *claim {
            Claim::Equal { left, right } => (Relation::Equals, left, right),
            Claim::Refines { left, right, .. } => (Relation::Refines, left, right),
            Claim::Has { .. } => return Ok(None),
        };
        let Some(logic) = Logic::of(answer.question.model) else { return Ok(None) };
        let (terms, evaluator, _) = workspace.parts();
        let sides = evaluator.inline(terms, &[left, right])?;
        let is_beyond = sides.iter().any(|&side| terms.facts(side).beyond_paper);
        if is_beyond {
            answer.notes.push(Note::BeyondPaper);
        } else if evaluator.has_lowered() {
            answer.notes.push(Note::Lowered);
        }
        workspace.kernel.restart(self.options.theories.get(logic));
        Ok((!is_beyond).then_some(Goal { left: sides[0], relation, right: sides[1] }))
    }

    /// Decides a claim whose terms are in the decision's workspace.
    pub fn decide(&self, mut decision: Decision, claim: Claim) -> Result<Decision, Diagnostic> {
        match self.goal_of(&mut decision, &claim) {
            Err(diagnostic) => decision.answer.give_up(diagnostic)?,
            Ok(None) => {
                decision.set_claim(claim);
                let question = &decision.answer.question;
                if !question.variables.is_empty()
                    && matches!(question.model, Model::Traces | Model::Failures)
                {
                    decision.answer.notes.push(Note::ModelWithoutLaws);
                }
                let consulted = decision.consult_checker();
                decision.conclude_semantically(consulted)?;
            }
            Ok(Some(goal)) => {
                decision.set_claim(claim_of(goal, decision.workspace.kernel.theory().logic()));
                let terms = decision.workspace.kernel.terms();
                let is_recursive =
                    terms.facts(goal.left).recursion || terms.facts(goal.right).recursion;
                if is_recursive && decision.answer.question.variables.is_empty() {
                    self.decide_recursive(&mut decision, goal)?;
                } else {
                    self.decide_by_laws(&mut decision, goal)?;
                }
            }
        }
        Ok(decision)
    }

    /// The laws prove few of these, so the prover gets few steps before the checker decides.
    fn decide_recursive(&self, decision: &mut Decision, goal: Goal) -> Result<(), Diagnostic> {
        const SHARE_OF_STEPS: usize = 50;
        let kernel = &mut decision.workspace.kernel;
        let lemmas = self.lemmas_in(kernel);
        let whole = kernel.watch().clone();
        kernel.set_watch(whole.capped(Limit::Steps, whole.limits.steps / SHARE_OF_STEPS));
        let attempt = derive(kernel, goal, &lemmas, self.options.engine);
        kernel.set_watch(whole);
        // Whether a faulty call matters is for the checker to say: it may never be reached.
        let is_faulty = |fault: Diagnostic| fault.cause() == Cause::Invalid;
        if let Ok(Attempt::Proved(theorem)) = attempt
            && !decision.workspace.unfold_calls(&[goal.left, goal.right]).is_err_and(is_faulty)
        {
            decision.answer.notes.push(Note::OpaqueRecursion);
            return self.accept(decision, goal, theorem, lemmas);
        }
        let consulted = decision.consult_checker();
        decision.conclude_semantically(consulted)
    }

    fn decide_by_laws(&self, decision: &mut Decision, goal: Goal) -> Result<(), Diagnostic> {
        let kernel = &mut decision.workspace.kernel;
        let lemmas = self.lemmas_in(kernel);
        let (theory, engine) = (kernel.theory(), self.options.engine);
        let asks_for_laws =
            self.options.theories.is_custom(theory.logic()) || engine == Engine::Search;
        let is_complete = decision.answer.question.variables.is_empty()
            && theory.laws().all(|(_, law)| !matches!(law.origin, Origin::User(_)));
        // The checker needs the memory that an abandoned proof took.
        let stuck = match kernel.attempt(|kernel| derive(kernel, goal, &lemmas, engine)) {
            Ok(Attempt::Proved(theorem)) => return self.accept(decision, goal, theorem, lemmas),
            Ok(Attempt::FormsDiffer) if is_complete => {
                return cross_check::refutation(decision, self.options.cross_check);
            }
            Ok(Attempt::FormsDiffer | Attempt::NotFound) => None,
            Err(Stuck::Halted(halt @ (Halt::Timeout(_) | Halt::Interrupted))) => {
                return decision.answer.give_up(halt.into());
            }
            Err(stuck) => Some(stuck),
        };
        let is_past_limit = matches!(stuck, Some(Stuck::Halted(_)));
        let consulted = decision.consult_checker();
        if consulted != Ok(Some(false)) || is_past_limit {
            decision.answer.notes.push(Note::NotDerived(stuck));
        }
        if consulted == Ok(Some(true)) && (asks_for_laws || !is_past_limit) {
            decision.answer.notes.push(Note::HoldsUnderived);
            return Ok(());
        }
        decision.conclude_semantically(consulted)
    }
}

impl Decision {
    fn conclude_semantically(
        &mut self,
        consulted: Result<Option<bool>, Diagnostic>,
    ) -> Result<(), Diagnostic> {
        match consulted {
            Ok(None) => self.answer.notes.push(Note::NoRefutingInstance),
            Ok(Some(holds)) => self.answer.conclusion = Conclusion::Semantic { holds },
            Err(diagnostic) => self.answer.give_up(diagnostic)?,
        }
        Ok(())
    }
}
