//! Evidence as the algorithms find it, in labels; it becomes a counterexample once confirmed.

use super::confirm::ModelChecker;
use super::extract::{extract, rooted};
use super::{Action, Counterexample, Formula, Part, Side};
use crate::base::Watch;
use crate::check::game::{Arena, Pair, refutation};
use crate::check::graph::{Graph, Label, State};
use crate::check::linear::{Fault, Violation};
use crate::term::Model;

#[derive(Clone, Debug)]
pub enum Witness {
    /// The last part holds of this side only.
    Formula(Side, Vec<Part<Label>>),
    /// This side does what the other does not allow in the model.
    Refinement(Side, Model, Violation),
    Property(Violation),
}

impl Witness {
    /// A formula for a lost pair of an arena on `graph`, whose first state is on `side`;
    /// `None` if it costs too much.
    pub fn of_game(
        side: Side,
        pair: Pair,
        arena: &mut dyn Arena,
        graph: &Graph,
        watch: &Watch,
    ) -> Option<Witness> {
        let board = refutation(pair, arena, watch).ok()?;
        board.winner(pair)?;
        let parts = extract(&board, pair, graph, watch).ok()?;
        Some(match parts.last() {
            Some(&Part::Not(denied)) => Witness::Formula(side.other(), rooted(parts, denied)),
            _ => Witness::Formula(side, parts),
        })
    }

    /// Of two witnesses, the smaller by this measure is the better.
    pub fn size(&self) -> (usize, usize) {
        match self {
            Witness::Formula(_, parts) => (Part::depth(parts), parts.len()),
            Witness::Refinement(.., violation) | Witness::Property(violation) => {
                (violation.trace.len(), usize::from(matches!(violation.fault, Fault::Action(_))))
            }
        }
    }

    /// The counterexample, if it can be confirmed within the limits. `roots` are the states of
    /// the left and the right in the unreduced graph; a single process is both.
    pub fn confirmed(
        &self,
        graph: &Graph,
        roots: [State; 2],
        actions: &[Action],
        watch: &Watch,
    ) -> Option<Counterexample> {
        let mut evaluator = ModelChecker::new(graph, watch);
        let root = |side: Side| roots[side as usize];
        let is_sound = match self {
            Witness::Formula(side, parts) => {
                evaluator.separates(parts, root(*side), root(side.other()))
            }
            Witness::Refinement(side, model, violation) => evaluator.replays(
                violation,
                root(*side),
                Some(root(side.other())),
                *model == Model::Fd,
            ),
            Witness::Property(violation) => evaluator.replays(violation, roots[0], None, false),
        };
        assert!(!cfg!(test) || is_sound != Ok(false), "{self:?}");
        is_sound.ok()?.then(|| self.spelt(actions))
    }

    fn spelt(&self, actions: &[Action]) -> Counterexample {
        let action = |label: &Label| actions[*label as usize].clone();
        let all = |labels: &[Label]| labels.iter().map(action).collect::<Vec<_>>();
        let set = |labels: &[Label]| {
            let mut members = all(labels);
            members.sort_by(Action::natural_order);
            members
        };
        let (side, Violation { trace, fault }) = match self {
            Witness::Formula(side, parts) => {
                let parts = parts.iter().map(|part| part.map(action, |at| at)).collect();
                return Counterexample::Formula { side: *side, formula: Formula::new(parts) };
            }
            Witness::Refinement(side, _, violation) => (Some(*side), violation),
            Witness::Property(violation) => (None, violation),
        };
        let (mut trace, culprit) = (all(trace), side.unwrap_or(Side::Right));
        match fault {
            Fault::Action(label) => {
                trace.push(action(label));
                Counterexample::Trace { side: culprit, trace }
            }
            Fault::Refusal { refuses, offers } => Counterexample::Refusal {
                side: culprit,
                trace,
                refuses: set(refuses),
                offers: set(offers),
            },
            Fault::Divergence => Counterexample::Divergence { side, trace },
            Fault::Deadlock => Counterexample::Deadlock { trace },
            Fault::Nondeterminism(label) => {
                Counterexample::Nondeterminism { trace, event: action(label) }
            }
            Fault::Impossible(label) => Counterexample::Impossible { trace, event: action(label) },
            Fault::Refusable(label) => Counterexample::Refusable { trace, event: action(label) },
        }
    }
}
