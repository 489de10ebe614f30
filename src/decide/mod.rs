//! From a goal to a verdict: runs a prover and the checker, and compares them.

mod added;
mod answer;
pub mod by_hand;
mod cross_check;
pub mod derive;
pub mod instances;
mod judge;
mod laws;
#[cfg(test)]
mod lowering_tests;
mod options;
mod overrides;
mod property;
mod quoting;
#[cfg(test)]
mod recursion_tests;
mod recursive;
mod stages;
mod transform;
mod verify;
mod wires;
mod workspace;

use std::sync::Arc;

pub use added::{EquationSystem, replace_parts};
pub use answer::{
    Answer, Basis, Conclusion, CrossCheck, Dispute, Evidence, Note, Question, Verdict,
};
pub use laws::{ProvedLaw, Scheduler, Sequential, check_in_order, warnings};
pub use options::{CrossChecking, Deriving, Options, Theories};
pub use overrides::{Overrides, Setting, seconds};
pub use quoting::Quoter;
pub use recursive::AUTO_STATES;
pub use stages::Stages;
pub use verify::{Verified, verify};
pub use workspace::{Decision, Workspace};

use crate::base::{Diagnostic, Signals, Source, Watch};
use crate::cspm::{Assertion, Evaluator, Script};
use crate::kernel::theory::Logic;
use crate::kernel::{Goal, Kernel, Theorem};
use crate::prove::NamedLemma;
use crate::term::Claim;

/// Definitions, proved laws and options: everything that an answer depends on. Each goal gets
/// terms and a kernel of its own, so goals do not affect each other and can run side by side.
#[derive(Clone, Default)]
pub struct Context {
    pub options: Options,
    pub script: Script,
    pub signals: Arc<Signals>,
    lemmas: Vec<ProvedLaw>,
}

impl Context {
    pub fn new(options: Options, signals: Arc<Signals>) -> Context {
        Context { options, signals, ..Context::default() }
    }

    /// An export is of a derivation, so it is worth more work than a verdict is.
    pub fn exporting(&self) -> Context {
        let mut context = self.clone();
        if context.options.derive == Deriving::Auto {
            context.options.derive = Deriving::Always;
        }
        context
    }

    /// Starts the clock for one piece of work.
    pub fn watch(&self) -> Watch {
        Watch::new(self.options.limits, Arc::clone(&self.signals))
    }

    /// Decides a goal written on the command line or in the REPL.
    pub fn prove(&self, goal: Arc<Source>) -> Result<Decision, Diagnostic> {
        let (decision, claim) = self.pose(goal)?;
        self.decide(decision, claim)
    }

    /// Reads a goal without deciding it.
    pub fn pose(&self, goal: Arc<Source>) -> Result<(Decision, Claim), Diagnostic> {
        let mut workspace = self.workspace();
        let goal = workspace.evaluator.goal(workspace.kernel.terms_mut(), goal)?;
        let mut decision = Decision::open(goal.text, workspace);
        let question = &mut decision.answer.question;
        (question.name, question.negated, question.bound) = (goal.name, goal.negated, goal.bound);
        Ok((decision, goal.claim))
    }

    /// Decides an assertion of the script. Only bad input is an error.
    pub fn check(&self, assertion: &Assertion) -> Result<Decision, Diagnostic> {
        let mut decision = Decision::open(assertion.text.clone(), self.workspace());
        let (question, Assertion { name, negated, bound, .. }) =
            (&mut decision.answer.question, assertion);
        (question.name, question.negated, question.bound) = (name.clone(), *negated, bound.clone());
        let (terms, evaluator, _) = decision.workspace.parts();
        match evaluator.claim(terms, assertion) {
            Ok(claim) => self.decide(decision, claim),
            Err(diagnostic) => decision.answer.give_up(diagnostic).map(|()| decision),
        }
    }

    /// Concludes, after the cross-check, that `theorem` of the decision's kernel proves `goal`.
    pub fn accept(
        &self,
        decision: &mut Decision,
        goal: Goal,
        theorem: Theorem,
        lemmas: Vec<NamedLemma>,
    ) -> Result<(), Diagnostic> {
        let proof = decision.workspace.proof(goal, theorem, lemmas, &[])?;
        decision.set_claim(claim_of(goal, proof.logic()));
        decision.answer.conclusion = cross_check::proof(decision, proof, self.options.cross_check)?;
        Ok(())
    }

    /// A fresh kernel for the default model, with the clock started.
    pub fn workspace(&self) -> Workspace {
        let watch = self.watch();
        let evaluator = Evaluator::new(&self.script, &watch);
        Workspace {
            kernel: Kernel::new(self.options.theories.get(self.options.logic), watch),
            evaluator,
        }
    }
}

/// What the checker is asked about a goal.
pub fn claim_of(Goal { left, relation, right }: Goal, logic: Logic) -> Claim {
    match relation {
        crate::kernel::Relation::Equals => Claim::Equal { left, right },
        crate::kernel::Relation::Refines => Claim::Refines { model: logic.model(), left, right },
    }
}
