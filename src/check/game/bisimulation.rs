//! The game of strong or weak bisimilarity, played only to explain a difference.

use super::{Arena, Board, Move, Pair};
use crate::base::Watch;
use crate::check::graph::{Classes, Edge, Graph, Groups, Result, State, labelled, sort_steps};
use crate::check::reduce::Reduced;

pub struct Bisimulation<'a> {
    graph: &'a Graph,
    classes: &'a Classes,
    members: Groups,
    /// For the weak game, the system whose weak transitions are `graph`.
    weak: Option<&'a Reduced>,
}

impl<'a> Bisimulation<'a> {
    pub fn new(graph: &'a Graph, classes: &'a Classes, weak: Option<&'a Reduced>) -> Self {
        let members = Groups::new(classes.count, || graph.states().map(|s| (classes.of(s), s)));
        Bisimulation { graph, classes, members, weak }
    }

    /// The state's steps, each to the first state of its target's class.
    fn steps(&self, state: State) -> Vec<Edge> {
        let first = |step: &Edge| self.members.of(self.classes.of(step.target))[0];
        let mut steps =
            self.graph.steps(state).iter().map(|s| Edge { target: first(s), ..*s }).collect();
        sort_steps(&mut steps);
        steps
    }
}

impl Arena for Bisimulation<'_> {
    fn attacks(&mut self, (p, q): Pair, board: &mut Board, watch: &Watch) -> Result<()> {
        if let Some(reduced) = self.weak
            && reduced.diverges(p) != reduced.diverges(q)
        {
            return board.attack(Move::Diverge, reduced.diverges(q), [], watch).map(drop);
        }
        let kind = if self.weak.is_some() { Move::After } else { Move::Step };
        let (of_p, of_q) = (self.steps(p), self.steps(q));
        for (by_second, moves, others) in [(false, &of_p, &of_q), (true, &of_q, &of_p)] {
            for step in moves.iter().filter(|step| others.binary_search(step).is_err()) {
                let others = labelled(others, step.label);
                if board.is_crowded() && !others.is_empty() {
                    continue;
                }
                let answers = others.iter().map(|other| (step.target, other.target));
                if !board.attack(kind(step.label), by_second, answers, watch)? {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}
