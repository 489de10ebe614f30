//! Coupled similarity on a transition system that is given as a table.

use std::rc::Rc;

use super::game::{Coupled, Solver};
use super::graph::{Edge, Graph, Label, Result, State, TAU};
use super::reduce::Reduced;
use crate::base::Watch;
use crate::term::{Event, FxIndexSet};

pub struct Preorder {
    reduced: Rc<Reduced>,
    arena: Coupled,
    solver: Solver,
    watch: Watch,
    /// For each state, a number that it shares with those that are equal to it.
    pub classes: Vec<usize>,
}

impl Preorder {
    /// Each row has a state's steps: an event, or none for tau, and a target.
    pub fn new(rows: &[Vec<(Option<Event>, usize)>], watch: &Watch) -> Result<Preorder> {
        let (mut graph, mut events, mut steps) =
            (Graph::default(), FxIndexSet::default(), Vec::new());
        for row in rows {
            steps.extend(row.iter().map(|&(event, target)| Edge {
                label: event.map_or(TAU, |event| TAU + 1 + events.insert_full(event).0 as Label),
                target: target as State,
            }));
            graph.push(&mut steps);
        }
        let reduced = Rc::new(Reduced::new(&graph, &Vec::from_iter(graph.states()), watch)?);
        let (mut arena, mut solver) =
            (Coupled::new(Rc::clone(&reduced), watch)?, Solver::default());
        let classes = arena.classes(&mut solver, watch)?;
        let classes =
            graph.states().map(|state| classes.of(reduced.class(state)) as usize).collect();
        Ok(Preorder { reduced, arena, solver, watch: watch.clone(), classes })
    }

    pub fn is_ahead(&mut self, ahead: usize, behind: usize) -> Result<bool> {
        let [p, q] = [ahead, behind].map(|state| self.reduced.class(state as State));
        Ok(p == q || self.solver.holds((p, q), &mut self.arena, &self.watch)?)
    }
}
