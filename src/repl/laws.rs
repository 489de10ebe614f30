//! The laws that were proved and named at the prompt, with what it takes to prove them again.

use crate::base::Source;
use crate::decide::{Context, Decision, Overrides, ProvedLaw, Question};
use crate::kernel::{Goal, Kernel};
use crate::render::text::{UNWRAPPED, shared_term};
use crate::teach::by_hand::Recorded;

#[derive(Clone)]
pub struct NamedLaw {
    pub proved: ProvedLaw,
    /// As it was typed, with its variables bound by `forall`.
    typed: String,
    /// With the definitions of the time spelled out.
    spelled: String,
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
        let goal = decision.answer.proof()?.goal();
        let spelled = binder + &statement(&mut decision.workspace.kernel, goal);
        // Another machine may be slower.
        settings.timeout = None;
        Some(NamedLaw { proved, typed, spelled, settings, steps })
    }

    /// The declaration that states this law under the definitions of `context`.
    pub fn declaration(&self, context: &Context) -> String {
        let meaning = |text: &str| {
            let (mut decision, claim) = context.pose(Source::new("", text)).ok()?;
            let goal = context.goal_of(&mut decision, &claim).ok()??;
            Some(statement(&mut decision.workspace.kernel, goal))
        };
        let is_unchanged = meaning(&self.typed).is_some_and(|now| {
            self.spelled
                .strip_suffix(&now)
                .is_some_and(|binder| binder.is_empty() || binder.ends_with(" @ "))
        });
        format!(
            "law {}: {}",
            self.proved.name,
            if is_unchanged { &self.typed } else { &self.spelled }
        )
    }
}

fn statement(kernel: &mut Kernel, goal: Goal) -> String {
    let relation = goal.relation.symbol(kernel.theory().logic());
    let [left, right] =
        [goal.left, goal.right].map(|side| shared_term(kernel.terms_mut(), side, UNWRAPPED));
    format!("{left} {relation} {right}")
}
