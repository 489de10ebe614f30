//! Which of the prover and the checker a claim goes to, and what their results amount to.

use super::derive::{Attempt, derive};
use super::{Conclusion, Context, Decision, Note, Workspace, claim_of, cross_check};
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
        if evaluator.has_lowered() {
            answer.notes.push(Note::Lowered);
        }
        workspace.kernel.restart(self.options.theories.get(logic));
        Ok(Some(Goal { left: sides[0], relation, right: sides[1] }))
    }

    /// Decides a claim whose terms are in the decision's workspace.
    pub fn decide(&self, mut decision: Decision, claim: Claim) -> Result<Decision, Diagnostic> {
        if let Claim::Refines { model, .. } | Claim::Has { model, .. } = claim {
            decision.answer.question.model = model;
        }
        decision.set_claim(claim.clone());
        let question = &decision.answer.question;
        // These models have no normal forms to try first.
        if question.variables.is_empty() && !matches!(question.model, Model::Cs | Model::Fd) {
            return self.check_then_derive(&mut decision).map(|()| decision);
        }
        match self.goal_of(&mut decision, &claim) {
            Err(diagnostic) => {
                decision.answer.question.claim = None;
                decision.answer.give_up(diagnostic)?;
            }
            Ok(None) if decision.answer.question.variables.is_empty() => {
                self.check_then_derive(&mut decision)?
            }
            Ok(None) => {
                let consulted = decision.consult_checker();
                decision.conclude_semantically(consulted)?;
            }
            Ok(Some(goal)) => {
                decision.set_claim(claim_of(goal, decision.workspace.kernel.theory().logic()));
                let facts = [goal.left, goal.right]
                    .map(|side| decision.workspace.kernel.terms().facts(side));
                let is_of_paper = facts.iter().all(|facts| !facts.recursion && !facts.beyond_paper);
                if is_of_paper || !decision.answer.question.variables.is_empty() {
                    self.decide_by_laws(&mut decision, goal)?;
                } else if !self.derive_briefly(&mut decision, goal)? {
                    self.check_then_derive(&mut decision)?;
                }
            }
        }
        Ok(decision)
    }

    /// Whether the laws alone prove the goal in a few steps, with any recursion left opaque.
    fn derive_briefly(&self, decision: &mut Decision, goal: Goal) -> Result<bool, Diagnostic> {
        const SHARE_OF_STEPS: usize = 50;
        let Workspace { kernel, evaluator } = &mut decision.workspace;
        let lemmas = self.lemmas_in(kernel, evaluator);
        let whole = kernel.watch().clone();
        kernel.set_watch(whole.capped(Limit::Steps, whole.limits.steps / SHARE_OF_STEPS));
        let attempt = derive(kernel, goal, &lemmas, self.options.engine);
        kernel.set_watch(whole);
        let Ok(Attempt::Proved(theorem)) = attempt else { return Ok(false) };
        let sides = [goal.left, goal.right];
        let is_opaque = sides.iter().any(|&side| kernel.terms().facts(side).recursion)
            && kernel.foundation(theorem).is_ok_and(|it| it.principles.is_empty());
        // Whether a faulty call matters is for the checker to say: it may never be reached.
        if decision
            .workspace
            .unfold_calls(&sides)
            .is_err_and(|fault| fault.cause() == Cause::Invalid)
        {
            return Ok(false);
        }
        decision.answer.notes.extend(is_opaque.then_some(Note::OpaqueRecursion));
        self.accept(decision, goal, theorem, lemmas).map(|()| true)
    }

    fn decide_by_laws(&self, decision: &mut Decision, goal: Goal) -> Result<(), Diagnostic> {
        let Workspace { kernel, evaluator } = &mut decision.workspace;
        let lemmas = self.lemmas_in(kernel, evaluator);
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
    pub(super) fn conclude_semantically(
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
