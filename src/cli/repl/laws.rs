//! The laws that were proved and named at the prompt, with what it takes to prove them again.

use std::sync::Arc;

use super::settings::Settings;
use crate::base::Source;
use crate::decide::{Context, Decision};
use crate::kernel::certificate::Certificate;
use crate::kernel::{Goal, Kernel};
use crate::render::text::{UNWRAPPED, shared_term};
use crate::teach::by_hand::Recorded;
use crate::term::Claim;

#[derive(Clone)]
pub struct NamedLaw {
    pub name: String,
    pub certificate: Arc<Certificate>,
    /// As it was typed, with its variables bound by `forall`.
    typed: String,
    /// With the definitions of the time spelled out.
    spelled: String,
    pub settings: Settings,
    /// Its proof by hand, which the prover might not find.
    pub steps: Vec<Recorded>,
}

impl NamedLaw {
    /// The law that an answer derives, if it has a name.
    pub fn of(
        decision: &mut Decision,
        mut settings: Settings,
        steps: Vec<Recorded>,
    ) -> Option<NamedLaw> {
        let (name, certificate) =
            Context::lemma_of(decision).filter(|_| !decision.answer.question.negated)?;
        let binder = match decision.answer.question.variables.is_empty() {
            true => String::new(),
            false => format!("forall {} @ ", decision.answer.question.variables.join(", ")),
        };
        let typed = if decision.answer.question.text.starts_with("forall ") {
            decision.answer.question.text.clone()
        } else {
            format!("{binder}{}", decision.answer.question.text)
        };
        let goal = decision.answer.proof()?.goal();
        let spelled = binder + &statement(&mut decision.workspace.kernel, goal);
        // Another machine may be slower.
        settings.set("timeout", vec![Settings::DEFAULT.to_owned()]).ok()?;
        Some(NamedLaw { name, certificate, typed, spelled, settings, steps })
    }

    /// The declaration that states this law under the definitions of `context`.
    pub fn declaration(&self, context: &Context) -> String {
        let meaning = |text: &str| {
            let (mut decision, claim): (Decision, Claim) =
                context.pose(Source::new("", text)).ok()?;
            let goal = context.goal_of(&mut decision, &claim).ok()??;
            Some(statement(&mut decision.workspace.kernel, goal))
        };
        let is_unchanged = meaning(&self.typed).is_some_and(|now| {
            self.spelled
                .strip_suffix(&now)
                .is_some_and(|binder| binder.is_empty() || binder.ends_with(" @ "))
        });
        format!("law {}: {}", self.name, if is_unchanged { &self.typed } else { &self.spelled })
    }
}

fn statement(kernel: &mut Kernel, goal: Goal) -> String {
    let relation = goal.relation.symbol(kernel.theory().logic());
    let [left, right] =
        [goal.left, goal.right].map(|side| shared_term(kernel.terms_mut(), side, UNWRAPPED));
    format!("{left} {relation} {right}")
}
