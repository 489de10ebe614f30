//! The paper's completeness proof, carried out on one goal.
//!
//! The normaliser saturates and prunes as it goes, so it cannot show the paper's stages. Here they
//! are taken one at a time, each through the kernel: [`normal`] is the structural induction,
//! [`head`] saturates and prunes, and [`matching`] pairs the summands off by induction on depth.
//! Their theorems join into the goal's. [`narrate`] then puts what happened into an
//! [`Explanation`], which `render` sets out. The work is a small multiple of normalising both
//! sides; past a budget, the normaliser takes over the parts that would not be shown anyway.
//!
//! A goal that the paper's proof does not reach is explained [`by_states`].

mod by_states;
mod explainer;
mod fd;
mod head;
mod laws;
mod matching;
mod narrate;
mod normal;
mod shorten;
mod state_names;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::base::{Diagnostic, Halt, Source};
use crate::decide::{Context, Decision, Note};
use crate::kernel::theory::{LawId, Logic};
use crate::kernel::{Goal, Kernel, Theorem};
use crate::prove::{Derived, Procedure, Stuck, Tactics};
use crate::render::document::Division;
use crate::render::{Medium, Style, report};
use crate::term::{Claim, Model};
use explainer::{DetailBudget, Explainer};
use narrate::Narrator;
use shorten::Spelt;

/// The verdict is not part of it.
#[derive(Default)]
struct Explanation {
    sections: Vec<Division>,
    /// The laws that its chains cite.
    laws: BTreeSet<LawId>,
}

/// A goal's explanation, and its answer. The formats that programs read have no explanation.
pub fn render(
    context: &Context,
    source: Arc<Source>,
    style: Style,
) -> Result<(Option<String>, Decision), Diagnostic> {
    let (Explanation { sections, laws }, mut decision) = explain(context, source, style)?;
    let Some(medium) = Medium::of(style.format) else { return Ok((None, decision)) };
    let document = report::explained(&mut decision, sections, laws, medium, style.bounds.steps)?;
    Ok((Some(medium.write(&document, &decision.workspace.kernel, style)), decision))
}

/// The explanation of a goal, and its cross-checked answer, whose store holds the terms of both.
fn explain(
    context: &Context,
    source: Arc<Source>,
    style: Style,
) -> Result<(Explanation, Decision), Diagnostic> {
    let (mut decision, claim) = context.pose(Arc::clone(&source))?;
    let is_negated = decision.answer.question.negated;
    let obstacle = match within_scope(context, &mut decision, &claim) {
        Err(obstacle) => obstacle,
        Ok(None) => {
            drop(decision);
            return explain_by_states(context, source, style);
        }
        Ok(Some(goal)) => {
            match carry_out(
                &mut decision.workspace.kernel,
                goal,
                is_negated,
                DetailBudget::of(style.bounds),
            ) {
                Ok((explanation, Some(theorem))) => {
                    context.accept(&mut decision, goal, theorem, Vec::new())?;
                    return Ok((explanation, decision));
                }
                Ok((explanation, None)) => {
                    return Ok((explanation, context.decide(decision, claim)?));
                }
                Err(Stuck::Halted(Halt::Interrupted)) => return Err(Halt::Interrupted.into()),
                // The clock has run out for the ordinary verdict too.
                Err(Stuck::Halted(halt @ Halt::Timeout(_))) => {
                    decision.answer.notes.push(Note::Stopped(halt.into()));
                    return Ok((narrate::obstacle(&Obstacle::Stuck(halt.into())), decision));
                }
                Err(stuck) => Obstacle::Stuck(stuck),
            }
        }
    };
    // The ordinary verdict needs the memory that an abandoned proof took.
    drop(decision);
    Ok((narrate::obstacle(&obstacle), context.prove(source)?))
}

fn explain_by_states(
    context: &Context,
    source: Arc<Source>,
    style: Style,
) -> Result<(Explanation, Decision), Diagnostic> {
    if Medium::of(style.format).is_none() {
        return Ok((Explanation::default(), context.exporting().prove(source)?));
    }
    let mut decision = context.prove(Arc::clone(&source))?;
    let explained = by_states::explain(context, &mut decision, DetailBudget::of(style.bounds));
    // The verdict came in time, and must still be shown.
    decision.workspace.kernel.set_watch(context.watch());
    match explained {
        Ok(explanation) => Ok((explanation, decision)),
        Err(Obstacle::StuckOnStates(Stuck::Halted(Halt::Interrupted))) => {
            Err(Halt::Interrupted.into())
        }
        // The abandoned stages have left the kernel no room to lay out the verdict's derivation.
        Err(obstacle @ Obstacle::StuckOnStates(Stuck::Halted(Halt::Limit(..))))
            if decision.answer.proof().is_some() =>
        {
            drop(decision);
            Ok((narrate::obstacle(&obstacle), context.prove(source)?))
        }
        Err(obstacle) => Ok((narrate::obstacle(&obstacle), decision)),
    }
}

/// Why the proof is not carried out.
enum Obstacle {
    Property,
    OtherModel,
    Undecided,
    Contradiction,
    Variables,
    Unevaluated,
    Stuck(Stuck),
    StuckOnStates(Stuck),
}

/// The goal, if it is one for the paper's proof; `None` if it is one to go through by states.
fn within_scope(
    context: &Context,
    decision: &mut Decision,
    claim: &Claim,
) -> Result<Option<Goal>, Obstacle> {
    let goal = context.goal_of(decision, claim).map_err(|_| Obstacle::Unevaluated)?;
    let has_normal_forms = matches!(decision.answer.question.model, Model::Cs | Model::Fd);
    let Some(goal) = goal.filter(|_| has_normal_forms) else { return Ok(None) };
    let terms = decision.workspace.kernel.terms();
    match [goal.left, goal.right].map(|side| terms.facts(side)) {
        [left, right] if left.recursion || right.recursion => Ok(None),
        [left, right] if left.variable || right.variable => Err(Obstacle::Variables),
        _ => Ok(Some(goal)),
    }
}

/// The explanation of a closed, recursion-free goal, with its theorem if the proof goes through.
fn carry_out(
    kernel: &mut Kernel,
    goal: Goal,
    is_negated: bool,
    budget: DetailBudget,
) -> Derived<(Explanation, Option<Theorem>)> {
    let logic = kernel.theory().logic();
    let (left, right) = goal.sides(kernel.terms_mut());
    let mut explainer = Explainer::new(kernel, budget);
    let sides = [explainer.side(left)?, explainer.side(right)?];
    let forms = sides.each_ref().map(|side| side.theorem.right());
    let (rounds, levels) = match logic {
        Logic::Cs => (explainer.rounds(forms)?, Vec::new()),
        Logic::Fd | Logic::Failures | Logic::Traces => {
            (Vec::new(), fd::differences(explainer.kernel(), forms)?)
        }
    };
    let between = match rounds.first() {
        Some(round) => round.theorem(),
        None => levels.is_empty().then_some(Theorem::reflexivity(forms[0])),
    };
    let join = |between| {
        let so_far = kernel.sequence(sides[0].theorem, [between])?;
        kernel.meet(so_far, sides[1].theorem)
    };
    let theorem = between.map(join).transpose()?;

    let mut narrator = Narrator::new(kernel, budget);
    narrator.goal(goal, is_negated, Goal::equation(left, right));
    narrator.normal_forms(&sides);
    match logic {
        Logic::Cs => narrator.rounds(&rounds),
        Logic::Fd | Logic::Failures | Logic::Traces => narrator.comparison(forms, &levels),
    }
    let mut explanation = narrator.finish(theorem);
    shorten::shorten(kernel.terms_mut(), &mut explanation, budget, Spelt::Operators);
    Ok((explanation, theorem))
}
