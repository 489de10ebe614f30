//! From a claim about terms to a finding: which algorithm runs, and on how much of the system.
//!
//! The branching-time models need the whole system. The others are first tried on the fly; if
//! that grows laborious the system is finished and reduced, and if it is too large for that the
//! search on the fly goes on to the limit.

use super::compare::Comparer;
use super::evidence::{Side, Witness};
use super::explore::{Explorer, StateShapes};
use super::graph::{Label, Result, State, System, is_too_large};
use super::linear::{Obligation, Patience, Searched, search};
use super::reduce::Reduced;
use super::{Comparability, Finding};
use crate::base::{Limit, Watch};
use crate::term::{Claim, Definitions, Model, Property, Term, Terms};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reasons {
    Wanted,
    Unwanted,
}

pub struct Checker<'a> {
    pub terms: &'a mut Terms,
    pub definitions: &'a mut dyn Definitions,
    pub evidence: Reasons,
}

/// That each of the `suspects` refines the other side.
#[derive(Clone, Copy)]
struct Refinements {
    model: Model,
    sides: [Term; 2],
    suspects: &'static [Side],
}

impl Checker<'_> {
    /// The budget, in states, of work that is only worth doing if it is cheap.
    const SIDELINE_STATES: usize = 20_000;

    /// The budget of a first look, which is thrown away if it decides nothing.
    const GLANCE_STATES: usize = 2_000;

    pub fn check(&mut self, claim: &Claim, equality: Model, watch: &Watch) -> Result<Finding> {
        let (model, sides, suspects): (_, _, &[Side]) = match *claim {
            Claim::Equal { left, right } => (equality, [left, right], &[Side::Right, Side::Left]),
            Claim::Refines { model, left, right } => (model, [left, right], &[Side::Right]),
            Claim::Has { model, process, ref property } => {
                return in_stages(|stage| self.property(model, process, property, stage, watch));
            }
        };
        let claim = Refinements { model, sides, suspects };
        match (model, suspects) {
            (Model::Strong | Model::Weak | Model::Cs, _) => match self.on_the_whole(claim, watch) {
                Err(error) if is_too_large(&error) => self.refute_nearby(claim, watch).ok_or(error),
                finding => finding,
            },
            (_, [_, _]) => self.linear_equation(claim, watch),
            _ => in_stages(|stage| match stage {
                Stage::OnTheFly(patience) => self.on_the_fly(claim, patience, watch),
                Stage::Reduced => self.on_the_whole(claim, watch).map(Some),
            }),
        }
    }

    /// Each side of an equation is the other's specification, so both are mostly needed whole,
    /// and reduction often settles it. The search on the fly gets only a share of the budget.
    fn linear_equation(&mut self, claim: Refinements, watch: &Watch) -> Result<Finding> {
        let small = &watch.capped(Limit::States, Self::GLANCE_STATES);
        let glance = match self.on_the_fly(claim, Patience::WhileLinear, small) {
            Err(error) if !is_too_large(&error) => return Err(error),
            glance => glance.ok().flatten(),
        };
        match glance {
            Some(finding) if finding.relation.is_some() || self.evidence == Reasons::Unwanted => {
                Ok(finding)
            }
            // The verdict stands; the other direction is worth one more try.
            Some(finding) => Ok(self.on_the_whole(claim, watch).unwrap_or(finding)),
            None => match self.on_the_whole(claim, watch) {
                Err(error) if is_too_large(&error) => {
                    let share = &watch
                        .capped(Limit::States, Self::SIDELINE_STATES.max(watch.limits.states / 16));
                    self.on_the_fly(claim, Patience::ToTheLimit, share).ok().flatten().ok_or(error)
                }
                finding => finding,
            },
        }
    }

    fn explorer<'a>(&'a mut self, watch: &'a Watch) -> Explorer<'a> {
        Explorer::new(self.terms, self.definitions, StateShapes::Balanced, watch)
    }

    fn on_the_whole(&mut self, claim: Refinements, watch: &Watch) -> Result<Finding> {
        let Refinements { model, sides, suspects } = claim;
        let is_explained = self.evidence == Reasons::Wanted;
        let mut explorer = self.explorer(watch);
        let roots = [explorer.root(sides[0], Side::Left)?, explorer.root(sides[1], Side::Right)?];
        explorer.complete()?;
        let actions = if is_explained { explorer.actions() } else { Vec::new() };
        let mut comparer = Comparer::within(explorer.into_graph(), actions, roots, watch);
        let all_refine = |comparer: &mut Comparer, model| -> Result<bool> {
            let refines = |&side: &Side| {
                comparer.refines(model, roots[side.other() as usize], roots[side as usize])
            };
            // One failure settles it, even if the other direction is past the limits.
            let mut verdicts = suspects.iter().map(refines);
            let first = verdicts.next().unwrap_or(Ok(true));
            match first {
                Ok(false) => Ok(false),
                _ => verdicts.next().filter(|second| *second != Ok(true)).unwrap_or(first),
            }
        };
        let mut finding = Finding::bare(all_refine(&mut comparer, model)?, comparer.graph.len());
        if finding.holds {
            finding.relation = (suspects.len() == 2).then_some(Comparability::Equal);
        } else if is_explained {
            finding.relation = comparer.relation(model).ok();
            let witness = comparer.witness(model, suspects);
            finding.counterexample = witness.and_then(|witness| comparer.confirm(&witness));
            if model == Model::Cs {
                comparer.watch =
                    watch.capped(Limit::States, Self::SIDELINE_STATES.max(finding.states));
                finding.also_holds_in_fd = all_refine(&mut comparer, Model::Fd).ok();
            }
        }
        Ok(finding)
    }

    /// For a system too large for a branching-time model: a difference in a coarser model, near
    /// the start, refutes the claim all the same.
    fn refute_nearby(&mut self, claim: Refinements, watch: &Watch) -> Option<Finding> {
        let watch = &watch.capped(Limit::States, Self::SIDELINE_STATES);
        [Model::Fd, Model::Failures].into_iter().find_map(|model| {
            let coarser = Refinements { model, ..claim };
            let finding = self.on_the_fly(coarser, Patience::WhileLinear, watch).ok()??;
            let also_holds_in_fd =
                (model == Model::Fd && claim.model == Model::Cs).then_some(false);
            let relation = finding.relation.filter(|&relation| relation == Comparability::Apart);
            (!finding.holds).then_some(Finding { relation, also_holds_in_fd, ..finding })
        })
    }

    /// `None` if patience ran out.
    fn on_the_fly(
        &mut self,
        claim: Refinements,
        patience: Patience,
        watch: &Watch,
    ) -> Result<Option<Finding>> {
        let Refinements { model, sides, suspects } = claim;
        let is_explained = self.evidence == Reasons::Wanted;
        let mut finding = Finding::bare(true, 0);
        let (mut verdicts, mut undecided) = ([None; 2], None);
        let mut smallest = (usize::MAX, 0);
        for &side in suspects {
            // Each direction starts afresh, so that one that is past a limit leaves the other its own.
            let mut explorer = self.explorer(watch);
            let roots =
                [explorer.root(sides[0], Side::Left)?, explorer.root(sides[1], Side::Right)?];
            let question = Obligation::Refines(roots[side.other() as usize]);
            let outcome =
                search(&mut explorer, roots[side as usize], question, model, patience, watch);
            finding.states = finding.states.max(explorer.graph().len());
            match outcome {
                Ok(Searched::Holds { .. }) => verdicts[side as usize] = Some(true),
                Ok(Searched::Fails(_)) if !is_explained => {
                    return Ok(Some(Finding { holds: false, ..finding }));
                }
                Ok(Searched::Fails(violation)) => {
                    (verdicts[side as usize], finding.holds) = (Some(false), false);
                    let witness = Witness::Refinement(side, model, violation);
                    if witness.size() < smallest {
                        smallest = witness.size();
                        let found =
                            witness.confirmed(explorer.graph(), roots, &explorer.actions(), watch);
                        finding.counterexample = found.or(finding.counterexample);
                    }
                }
                Ok(Searched::Abandoned) if finding.holds => return Ok(None),
                Ok(Searched::Abandoned) => {}
                Err(error) if finding.holds && !is_too_large(&error) => return Err(error),
                Err(error) => undecided = Some(error),
            }
        }
        if let [Some(left_refines), Some(right_refines)] = verdicts {
            finding.relation = Some(Comparability::new(right_refines, left_refines));
        }
        undecided.filter(|_| finding.holds).map_or(Ok(Some(finding)), Err)
    }

    fn property(
        &mut self,
        model: Model,
        process: Term,
        property: &Property,
        stage: Stage,
        watch: &Watch,
    ) -> Result<Option<Finding>> {
        let is_explained = self.evidence == Reasons::Wanted;
        let mut explorer = self.explorer(watch);
        let root: State = explorer.root(process, Side::Left)?;
        let trace: Vec<Label>;
        let question = match property {
            Property::DeadlockFree => Obligation::DeadlockFree,
            Property::DivergenceFree => Obligation::DivergenceFree,
            Property::Deterministic => Obligation::Deterministic,
            Property::HasTrace(events) => {
                trace = events.iter().map(|&event| explorer.label(event)).collect();
                Obligation::HasTrace(&trace)
            }
        };
        let outcome = match stage {
            Stage::OnTheFly(patience) => {
                search(&mut explorer, root, question, model, patience, watch)?
            }
            Stage::Reduced => {
                explorer.complete()?;
                let reduced = Reduced::new(explorer.graph(), &[root], watch)?;
                let start = reduced.class(root);
                search(&mut &reduced.graph, start, question, model, Patience::ToTheLimit, watch)?
            }
        };
        let graph = explorer.graph();
        Ok(match outcome {
            Searched::Abandoned => None,
            Searched::Holds { .. } => Some(Finding::bare(true, graph.len())),
            Searched::Fails(violation) => {
                let witness = is_explained.then_some(Witness::Property(violation));
                let confirm =
                    |w: Witness| w.confirmed(graph, [root; 2], &explorer.actions(), watch);
                let counterexample = witness.and_then(confirm);
                Some(Finding { counterexample, ..Finding::bare(false, graph.len()) })
            }
        })
    }
}

#[derive(Clone, Copy)]
enum Stage {
    OnTheFly(Patience),
    Reduced,
}

/// Runs the stages of a linear-time check until one decides. Only the first may give up.
fn in_stages(mut attempt: impl FnMut(Stage) -> Result<Option<Finding>>) -> Result<Finding> {
    if let Some(finding) = attempt(Stage::OnTheFly(Patience::WhileLinear))? {
        return Ok(finding);
    }
    let finding = match attempt(Stage::Reduced) {
        Err(error) if is_too_large(&error) => attempt(Stage::OnTheFly(Patience::ToTheLimit)),
        finding => finding,
    };
    Ok(finding?.expect("a search with patience to the limit is never abandoned"))
}
