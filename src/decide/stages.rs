//! Going through a decided goal again, state by state, so that `explain` can tell the stages.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use super::recursive::{CheckerGuide, LARGEST_PART, LEAST_TO_REDUCE, reduction_of};
use super::workspace::confirm_definitions;
use super::{Context, Decision, Workspace, property};
use crate::base::{Halt, Limit};
use crate::kernel::theory::Logic;
use crate::kernel::{Goal, Refusal};
use crate::prove::recursion::Recursion;
use crate::prove::recursion::account::{Account, Shrinkage, Tallying};
use crate::prove::{Derived, Stuck};
use crate::term::{Claim, Name, Node, Term, Terms};

pub struct Stages {
    pub account: Account,
    /// The parts that shrank, innermost first.
    pub parts: Vec<Shrinkage>,
    /// The names that are defined to state a property.
    pub added: Vec<Name>,
}

/// The goal of the decision's proof, and the definitions that it added.
type Stated = (Goal, Vec<(Name, Term)>);

impl Context {
    /// The stages of the decision's closed claim, in its kernel, with at most `most_terms` new terms
    /// for each way that is tried. `None` if the claim is no equation or refinement in a model with
    /// laws, nor defined by one. The decision's answer stays as it is.
    pub fn stages(&self, decision: &mut Decision, most_terms: usize) -> Derived<Option<Stages>> {
        let question = &decision.answer.question;
        let (Some(claim), Some(logic)) = (question.claim.clone(), Logic::of(question.model)) else {
            return Ok(None);
        };
        // The stages of a property must use the names that the verdict does.
        let goal = decision.answer.proof().map(|proof| proof.goal());
        let stated = goal.map(|goal| (goal, decision.added_definitions()));
        let stated =
            stated.filter(|it| defines_specification(decision.workspace.kernel.terms(), it));
        let is_small = decision.answer.finding().is_some_and(|it| it.states < LEAST_TO_REDUCE);
        let workspace = &mut decision.workspace;
        if let Claim::Has { .. } = claim {
            self.reserve_names(workspace.kernel.terms_mut());
        }
        let whole = workspace.kernel.watch().restarted();
        let mut failure = None;
        for by_parts in [!is_small, is_small] {
            if goal.is_none() {
                workspace.kernel.restart(self.options.theories.get(logic));
            }
            let allowed = workspace.kernel.terms().len().saturating_add(most_terms);
            workspace.kernel.set_watch(whole.capped(Limit::Terms, allowed));
            let stages = go_through(workspace, &claim, stated.as_ref(), by_parts);
            workspace.kernel.set_watch(whole.clone());
            match stages {
                Ok(Some(stages)) => return confirmed(workspace, stages).map(Some),
                Ok(None) => {}
                Err(stuck @ Stuck::Halted(Halt::Interrupted | Halt::Timeout(_))) => {
                    return Err(stuck);
                }
                Err(_) if by_parts => {}
                Err(Stuck::Halted(Halt::Limit(Limit::Terms, most)))
                    if most < whole.limits.terms =>
                {
                    failure = Some(Stuck::Costly);
                }
                Err(Stuck::Refused(Refusal::ExitUnderChoice)) => failure = Some(Stuck::Endless),
                Err(stuck) => failure = Some(stuck),
            }
        }
        failure.map_or(Ok(None), Err)
    }
}

/// A proof need not unfold the whole of a specification that it added.
fn defines_specification(terms: &Terms, (goal, definitions): &Stated) -> bool {
    let defined: FxHashSet<_> = definitions.iter().map(|it| it.0).collect();
    let parts = terms.subterms(definitions.iter().map(|it| it.1).chain([goal.left]));
    parts
        .into_iter()
        .all(|it| !matches!(terms.node(it), Node::Call(name) if !defined.contains(&name)))
}

/// `None` if no goal states the claim, or there are no parts to go by.
fn go_through(
    Workspace { kernel, evaluator }: &mut Workspace,
    claim: &Claim,
    stated: Option<&Stated>,
    by_parts: bool,
) -> Derived<Option<Stages>> {
    let last = &Cell::default();
    let guide = &mut Tallying { guide: CheckerGuide::new(kernel.watch()), last };
    let mut systems = Vec::new();
    if by_parts {
        let mut scout = Recursion::new(kernel, evaluator, guide);
        for process in claim.processes() {
            if scout.has_hidden_parts(process)? {
                systems.push((process, scout.parts_of(process, LARGEST_PART)?));
            }
        }
        if systems.is_empty() {
            return Ok(None);
        }
    }
    let mut recursion = Recursion::new(kernel, evaluator, guide);
    let (mut reductions, mut parts) = (Vec::new(), Vec::new());
    for (process, its_parts) in systems {
        let (theorem, shrunk) =
            recursion.reduce_in_turn(process, &its_parts, LARGEST_PART, last)?;
        reductions.push(theorem);
        parts.extend(shrunk);
    }
    let reduced = |side| reduction_of(side, &reductions);
    let goal = match stated {
        Some((goal, definitions)) => {
            definitions.iter().for_each(|&(name, body)| recursion.define(name, body));
            Some((*goal, definitions.clone()))
        }
        None => property::goal(&mut recursion, claim, reduced(claim.processes()[0]).right())?,
    };
    let Some((goal, added)) = goal else { return Ok(None) };
    let account = recursion.account(goal, [reduced(goal.left), reduced(goal.right)])?;
    Ok(Some(Stages { account, parts, added: added.into_iter().map(|it| it.0).collect() }))
}

/// Holds the stages' theorem to what any proof must meet.
fn confirmed(Workspace { kernel, evaluator }: &mut Workspace, stages: Stages) -> Derived<Stages> {
    if let Some(theorem) = stages.account.theorem {
        if !stages.account.goal.is_proved_by(kernel, theorem) {
            return Err(Refusal::Gap.into());
        }
        let foundation = kernel.foundation(theorem)?;
        confirm_definitions(kernel.terms_mut(), evaluator, &foundation, &stages.added)?;
    }
    Ok(stages)
}
