//! Two states of a finished graph, compared in any of the models with the work shared.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Comparability;
use super::evidence::{Action, Counterexample, Side, Witness};
use super::game::{Bisimulation, Coupled, Solver, Winning};
use super::graph::{Classes, Graph, Quota, Result, State, is_too_large};
use super::linear::{Obligation, Patience, Searched, Violation, search};
use super::lts::Lts;
use super::reduce::{Bisimilarity, Reduced, bisimilarity};
use crate::base::{Limit, Watch};
use crate::term::Model;

/// How two systems stand in a model, and why they are not equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comparison {
    pub relation: Comparability,
    /// Left out if it would cost too much.
    pub counterexample: Option<Counterexample>,
}

/// Compares two systems in one model after another. Actions with the same text are the same.
pub struct Comparer {
    pub(super) graph: Graph,
    pub(super) actions: Vec<Action>,
    /// The left's state and the right's.
    pub(super) roots: [State; 2],
    pub(super) watch: Watch,
    strong: Option<Classes>,
    reduced: Option<Rc<Reduced>>,
    /// The weak transitions of the reduced system, and their classes.
    weak: Option<(Graph, Classes)>,
    coupled: Option<(Coupled, Solver)>,
    /// By model, specification and process.
    verdicts: FxHashMap<(Model, State, State), bool>,
    violations: FxHashMap<(Model, State, State), Violation>,
}

impl Comparer {
    /// The search for a formula has a budget of this many states, or of twice the system.
    const EVIDENCE_STATES: usize = 100_000;

    pub fn new(left: &Lts, right: &Lts, watch: &Watch) -> Self {
        let (both, right) = left.beside(right);
        Self::within(both.graph, both.actions, [both.initial, right], watch)
    }

    pub(super) fn within(
        graph: Graph,
        actions: Vec<Action>,
        roots: [State; 2],
        watch: &Watch,
    ) -> Self {
        let (strong, reduced, weak, coupled, verdicts, violations) = Default::default();
        let watch = watch.clone();
        Comparer {
            graph,
            actions,
            roots,
            watch,
            strong,
            reduced,
            weak,
            coupled,
            verdicts,
            violations,
        }
    }

    pub fn relation(&mut self, model: Model) -> Result<Comparability> {
        let [left, right] = self.roots;
        Ok(Comparability::new(self.refines(model, left, right)?, self.refines(model, right, left)?))
    }

    /// The relation, with evidence.
    pub fn compare(&mut self, model: Model) -> Result<Comparison> {
        let relation = self.relation(model)?;
        let witness = self.witness(model, &[Side::Left, Side::Right]);
        Ok(Comparison { relation, counterexample: witness.and_then(|w| self.confirm(&w)) })
    }

    pub(super) fn confirm(&self, witness: &Witness) -> Option<Counterexample> {
        witness.confirmed(&self.graph, self.roots, &self.actions, &self.watch)
    }

    /// Whether `specification [= process`, for states that the roots reach.
    pub fn refines(&mut self, model: Model, specification: State, process: State) -> Result<bool> {
        use Model::{Cs, Failures, Fd, Strong, Traces, Weak};
        let finer: &[Model] = match model {
            Strong => &[Strong],
            Weak => &[Strong, Weak],
            Cs => &[Strong, Weak, Cs],
            Fd => &[Strong, Weak, Cs, Fd],
            Failures => &[Strong, Weak, Cs, Failures],
            Traces => &[Strong, Weak, Cs, Failures, Traces],
        };
        let known = |model: &Model| self.verdicts.get(&(*model, specification, process)).copied();
        let holds = match known(&model) {
            Some(holds) => holds,
            None if finer.iter().any(|model| known(model) == Some(true)) => true,
            None => self.decide(model, specification, process)?,
        };
        self.verdicts.insert((model, specification, process), holds);
        Ok(holds)
    }

    fn decide(&mut self, model: Model, specification: State, process: State) -> Result<bool> {
        Quota::Transitions.check(self.graph.transitions(), &self.watch)?;
        if model == Model::Strong {
            let classes = self.strong()?;
            return Ok(classes.of(specification) == classes.of(process));
        }
        let reduced = self.reduced()?;
        let (q, p) = (reduced.class(specification), reduced.class(process));
        match model {
            _ if p == q => Ok(true),
            Model::Weak => {
                // Coupled similarity is coarser, and needs no weak transitions.
                for (q, p) in [(specification, process), (process, specification)] {
                    match self.refines(Model::Cs, q, p) {
                        Ok(false) => return Ok(false),
                        Err(error) if !is_too_large(&error) => return Err(error),
                        _ => {}
                    }
                }
                let (_, classes) = saturate(&mut self.weak, &reduced, &self.watch)?;
                Ok(classes.of(p) == classes.of(q))
            }
            Model::Cs => {
                let game = match self.coupled.take() {
                    Some(game) => game,
                    None => (Coupled::new(reduced, &self.watch)?, Solver::default()),
                };
                let (arena, solver) = self.coupled.insert(game);
                solver.holds((p, q), arena, &self.watch)
            }
            _ => {
                let (question, patience) = (Obligation::Refines(q), Patience::ToTheLimit);
                let outcome =
                    search(&mut &reduced.graph, p, question, model, patience, &self.watch)?;
                let Searched::Fails(violation) = outcome else { return Ok(true) };
                self.violations.insert((model, specification, process), violation);
                Ok(false)
            }
        }
    }

    fn strong(&mut self) -> Result<&Classes> {
        let classes = match self.strong.take() {
            Some(classes) => classes,
            None => bisimilarity(&self.graph, Bisimilarity::Strong, |_| false, &self.watch)?,
        };
        Ok(self.strong.insert(classes))
    }

    fn reduced(&mut self) -> Result<Rc<Reduced>> {
        let reduced = match self.reduced.take() {
            Some(reduced) => reduced,
            None => Rc::new(Reduced::new(&self.graph, &self.roots, &self.watch)?),
        };
        Ok(Rc::clone(self.reduced.insert(reduced)))
    }

    /// The smallest witness against any of these sides that was found not to refine the other.
    pub(super) fn witness(&mut self, model: Model, sides: &[Side]) -> Option<Witness> {
        // One formula tells against both directions of an equivalence.
        let most = if matches!(model, Model::Strong | Model::Weak) { 1 } else { 2 };
        let against = |&side| self.witness_against(model, side);
        sides.iter().filter_map(against).take(most).min_by_key(Witness::size)
    }

    fn witness_against(&mut self, model: Model, side: Side) -> Option<Witness> {
        let (process, specification) =
            (self.roots[side as usize], self.roots[side.other() as usize]);
        let key = (model, specification, process);
        if self.verdicts.get(&key) != Some(&false) {
            return None;
        }
        let watch =
            &self.watch.capped(Limit::States, Self::EVIDENCE_STATES.max(2 * self.graph.len()));
        if model == Model::Strong {
            let arena = &mut Bisimulation::new(&self.graph, self.strong.as_ref()?, None);
            return Witness::of_game(side, (process, specification), arena, &self.graph, watch);
        }
        let reduced = self.reduced.as_ref()?;
        let pair = (reduced.class(process), reduced.class(specification));
        match model {
            Model::Weak => {
                let (weak, classes) = saturate(&mut self.weak, reduced, watch).ok()?;
                let arena = &mut Bisimulation::new(weak, classes, Some(reduced));
                Witness::of_game(side, pair, arena, &reduced.graph, watch)
            }
            Model::Cs => {
                // A solver of its own, as passing a limit here must not touch a verdict.
                let (arena, solver) = (&mut self.coupled.as_mut()?.0, &mut Solver::default());
                Witness::of_game(side, pair, &mut Winning { arena, solver }, &reduced.graph, watch)
            }
            _ => Some(Witness::Refinement(side, model, self.violations.get(&key)?.clone())),
        }
    }
}

/// Weak bisimilarity is strong bisimilarity of the weak transitions.
fn saturate<'a>(
    known: &'a mut Option<(Graph, Classes)>,
    reduced: &Reduced,
    watch: &Watch,
) -> Result<&'a (Graph, Classes)> {
    if let Some(weak) = known.take() {
        return Ok(known.insert(weak));
    }
    let graph = reduced.saturated(watch)?;
    let classes =
        bisimilarity(&graph, Bisimilarity::Strong, |state| reduced.diverges(state), watch)?;
    Ok(known.insert((graph, classes)))
}
