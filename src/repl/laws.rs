//! The laws that were proved and named at the prompt, with what it takes to prove them again.

use crate::base::Source;
use crate::decide::{Context, Decision, Overrides, ProvedLaw, Question, Workspace};
use crate::kernel::{Goal, Kernel};
use crate::render::shown_definitions;
use crate::render::text::{UNWRAPPED, definitions, shared_term};
use crate::teach::by_hand::Recorded;
use crate::term::{Claim, Definitions, Term, natural_order};

#[derive(Clone)]
pub struct NamedLaw {
    pub proved: ProvedLaw,
    /// As it was typed, with its variables bound by `forall`.
    typed: String,
    /// With the definitions of the time spelled out.
    spelled: String,
    /// The calls that the proof unfolds, and what they and `typed` meant at the time.
    calls: Vec<String>,
    meaning: Option<Vec<String>>,
    pub settings: Overrides,
    /// Its proof by hand, which the prover might not find.
    pub steps: Vec<Recorded>,
}

impl NamedLaw {
    /// The law that an answer derives, if it has a name.
    pub fn of(
        decision: &mut Decision,
        mut settings: Overrides,
        steps: Vec<Recorded>,
    ) -> Option<NamedLaw> {
        let Question { text, variables, bound, negated, .. } = &decision.answer.question;
        let proved = ProvedLaw::of(decision).filter(|_| !negated)?;
        let binder = match variables.is_empty() {
            true => String::new(),
            false => format!("forall {} @ ", variables.join(", ")),
        };
        let typed = if bound.is_empty() { format!("{binder}{text}") } else { text.clone() };
        let Decision { answer, workspace } = decision;
        let proof = answer.proof()?;
        let terms = workspace.kernel.terms();
        let named = |(name, body)| (terms.text(name).to_owned(), body);
        let unfolded: Vec<_> = shown_definitions(terms, proof).into_iter().map(named).collect();
        let calls: Vec<_> = unfolded.iter().map(|it| it.0.clone()).collect();
        let spelled = binder + &statement(&mut workspace.kernel, proof.goal(), unfolded);
        let meaning = answer.question.claim.as_ref().and_then(|it| meaning(workspace, it, &calls));
        // Another machine may be slower.
        settings.timeout = None;
        Some(NamedLaw { proved, typed, spelled, calls, meaning, settings, steps })
    }

    /// The declaration that states this law under the definitions of `context`.
    pub fn declaration(&self, context: &Context) -> String {
        let now = context.pose(Source::new("", &self.typed)).ok();
        let now = now.and_then(|(mut it, claim)| meaning(&mut it.workspace, &claim, &self.calls));
        let is_unchanged = now.is_some() && now == self.meaning;
        format!(
            "law {}: {}",
            self.proved.name,
            if is_unchanged { &self.typed } else { &self.spelled }
        )
    }
}

/// The claim's processes with their finite calls spelled out, and the bodies of the `calls`.
fn meaning(workspace: &mut Workspace, claim: &Claim, calls: &[String]) -> Option<Vec<String>> {
    let (terms, evaluator, _) = workspace.parts();
    let mut parts = evaluator.inline(terms, &claim.processes()).ok()?;
    for call in calls {
        let name = terms.name(call);
        if let Ok(body) = evaluator.unfold(terms, name) {
            parts.extend(evaluator.inline(terms, &[body]).ok()?);
        }
    }
    Some(parts.into_iter().map(|part| shared_term(terms, part, UNWRAPPED)).collect())
}

/// The goal, needing no definition from outside but those that its proof leaves folded.
fn statement(kernel: &mut Kernel, goal: Goal, mut unfolded: Vec<(String, Term)>) -> String {
    let relation = goal.relation.symbol(kernel.theory().logic());
    // The clauses of one function must stand together.
    unfolded.sort_by(|a, b| natural_order(&a.0, &b.0));
    let terms = kernel.terms_mut();
    let local = definitions(terms, &unfolded, UNWRAPPED);
    let [left, right] = [goal.left, goal.right].map(|side| {
        let text = shared_term(terms, side, UNWRAPPED);
        match terms.facts(side).recursion && !local.is_empty() {
            true => format!("(let\n{local}within\n  {text})"),
            false => text,
        }
    });
    format!("{left} {relation} {right}")
}
