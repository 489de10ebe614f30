//! Explaining a goal that the paper's proof does not reach: it is recursive, in another model, or a
//! property. The verdict is reached first, in the ordinary way, and the stages never change it.

use super::explainer::DetailBudget;
use super::narrate::Narrator;
use super::shorten::Spelt;
use super::state_names::StateNames;
use super::{Explanation, Obstacle, shorten};
use crate::decide::{Context, Decision, Verdict};
use crate::kernel::theory::Logic;

pub(super) fn explain(
    context: &Context,
    decision: &mut Decision,
    budget: DetailBudget,
) -> Result<Explanation, Obstacle> {
    let question = &decision.answer.question;
    let (Some(claim), is_negated) = (question.claim.clone(), question.negated) else {
        return Err(Obstacle::Unevaluated);
    };
    let holds = match decision.answer.verdict() {
        _ if Logic::of(question.model).is_none() => return Err(Obstacle::OtherModel),
        _ if !question.variables.is_empty() => return Err(Obstacle::Variables),
        Verdict::Holds => !is_negated,
        Verdict::Fails => is_negated,
        Verdict::Unknown | Verdict::Unsupported => return Err(Obstacle::Undecided),
        Verdict::Disagreement => return Err(Obstacle::Contradiction),
    };
    let stages = context.stages(decision, budget.work).map_err(Obstacle::StuckOnStates)?;
    let stages = stages.ok_or(Obstacle::Property)?;
    if stages.account.theorem.is_some() != holds {
        return Err(Obstacle::Contradiction);
    }
    let kernel = &mut decision.workspace.kernel;
    let names = StateNames::new(kernel.terms_mut(), &stages.account);
    let mut narrator = Narrator::new(kernel, budget);
    narrator.by_states(&stages, &claim, is_negated, &names);
    let mut explanation = narrator.finish(stages.account.theorem);
    names.apply(kernel.terms_mut(), &stages.account, &mut explanation);
    shorten::shorten(kernel.terms_mut(), &mut explanation, budget, Spelt::Choices);
    Ok(explanation)
}
