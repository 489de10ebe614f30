//! Where the terms and theorems of one goal live.

use rustc_hash::FxHashSet;

use super::{Answer, Conclusion, Evidence, Question, instances};
use crate::base::{Diagnostic, Watch};
use crate::check;
use crate::cspm::Evaluator;
use crate::kernel::{Foundation, Goal, Kernel, Theorem};
use crate::prove::{NamedLemma, Proof};
use crate::term::{Claim, Definitions, Name, Node, Term, Terms};

pub struct Workspace {
    pub kernel: Kernel,
    /// Defines the calls in the kernel's terms.
    pub evaluator: Evaluator,
}

impl Workspace {
    /// What evaluating and checking need, borrowed at once.
    pub fn parts(&mut self) -> (&mut Terms, &mut Evaluator, &Watch) {
        let (_, terms, watch) = self.kernel.parts();
        (terms, &mut self.evaluator, watch)
    }

    /// The theorem as a proof of the goal, from the script's definitions and those `added`.
    pub(super) fn proof(
        &mut self,
        goal: Goal,
        theorem: Theorem,
        lemmas: Vec<NamedLemma>,
        added: &[Name],
    ) -> Result<Proof, Diagnostic> {
        let proof = Proof::new(&mut self.kernel, goal, theorem, lemmas)?;
        confirm_definitions(self.kernel.terms_mut(), &mut self.evaluator, proof.foundation(), added)
            .map(|()| proof)
    }

    /// Fails if a call that was not inlined stayed because it cannot be evaluated.
    pub(super) fn unfold_calls(&mut self, roots: &[Term]) -> Result<(), Diagnostic> {
        let (terms, evaluator, _) = self.parts();
        for part in terms.subterms(roots.iter().copied()) {
            if let Node::Call(name) = terms.node(part) {
                evaluator.unfold(terms, name)?;
            }
        }
        Ok(())
    }
}

/// Fails unless each definition that a proof unfolds is the script's, or is of one of the
/// `added` names, which the script must not have.
pub(super) fn confirm_definitions(
    terms: &mut Terms,
    script: &mut dyn Definitions,
    foundation: &Foundation,
    added: &[Name],
) -> Result<(), Diagnostic> {
    let added: FxHashSet<_> = added.iter().collect();
    for &(name, body) in &foundation.definitions {
        let expected = (!added.contains(&name)).then_some(body);
        if script.unfold(terms, name).ok() != expected {
            let name = terms.text(name);
            return Err(Diagnostic::invalid(format!(
                "the proof rests on another definition of `{name}`"
            )));
        }
    }
    Ok(())
}

/// An answer, with the workspace that gives its terms their meaning.
pub struct Decision {
    pub answer: Answer,
    pub workspace: Workspace,
}

impl Decision {
    /// Nothing is decided yet, and `=` is meant in the kernel's model.
    pub fn open(text: String, workspace: Workspace) -> Decision {
        let model = workspace.kernel.theory().logic().model();
        let question = Question {
            text,
            name: None,
            negated: false,
            model,
            claim: None,
            variables: Vec::new(),
            bound: Vec::new(),
        };
        let conclusion = Conclusion::Undecided;
        Decision {
            answer: Answer { question, conclusion, evidence: None, notes: Vec::new() },
            workspace,
        }
    }

    /// [`Answer::proof`], with the kernel in which to lay it out.
    pub fn proof(&mut self) -> Option<(&mut Kernel, &Proof)> {
        Some((&mut self.workspace.kernel, self.answer.proof()?))
    }

    pub(super) fn set_claim(&mut self, claim: Claim) {
        let (terms, question) = (self.workspace.kernel.terms(), &mut self.answer.question);
        let variables = terms.free_variables(claim.processes()).into_iter();
        question.variables = variables.map(|name| terms.text(name).to_owned()).collect();
        question.claim = Some(claim);
    }

    /// Whether the checker finds that the claim holds, with the evidence recorded. A claim with
    /// variables can only be refuted.
    pub(super) fn consult_checker(&mut self) -> Result<Option<bool>, Diagnostic> {
        let Question { claim, model, variables, .. } = &self.answer.question;
        let Some(claim) = claim else { return Ok(None) };
        let (terms, evaluator, watch) = self.workspace.parts();
        let instance = match variables.is_empty() {
            true => Some(Vec::new()),
            false => instances::refute(terms, evaluator, claim, *model, watch)?,
        };
        let Some(instance) = instance else { return Ok(None) };
        let claim =
            claim.map(|it| if instance.is_empty() { it } else { terms.substitute(it, &instance) });
        let finding = check::check(terms, evaluator, &claim, *model, watch)?;
        Ok(Some(self.answer.evidence.insert(Evidence { claim, instance, finding }).finding.holds))
    }
}
