//! Reduction by divergence-preserving branching bisimilarity, which is finer than every model
//! but strong bisimilarity, and costs about m log n for m transitions and n states.

mod acyclic;
mod cycles;
mod partition;

pub use cycles::tau_components;
pub use partition::{Bisimilarity, bisimilarity};

use super::graph::{Edge, Graph, InnerTaus, NONE, Quota, Result, State, TAU, sort_steps};
use crate::base::Watch;

/// A quotient in which every tau leads to a lower state, but for the loops that mark divergence.
pub struct Reduced {
    pub graph: Graph,
    /// Whether each state can do taus for ever.
    diverges: Vec<bool>,
    class_of: Vec<State>,
}

impl Reduced {
    /// Reduces the part of the graph that the roots reach.
    pub fn new(graph: &Graph, roots: &[State], watch: &Watch) -> Result<Reduced> {
        let components = tau_components(graph, roots, watch)?;
        let collapsed = graph.quotient(&components, InnerTaus::Loop, watch)?;
        let diverges = divergent(&collapsed);
        let flagged = |state| diverges[state as usize];
        let classes = match acyclic::branching_bisimilarity(&collapsed, flagged, watch)? {
            Some(classes) => classes,
            None => bisimilarity(&collapsed, Bisimilarity::Branching, flagged, watch)?,
        };
        let mut class_of = components.class_of;
        if classes.count == collapsed.len() {
            return Ok(Reduced { graph: collapsed, diverges, class_of });
        }
        // A class's first state has no inert tau, so it has a tau to each class that any member
        // has one to: numbering by first states keeps taus leading down.
        let graph = collapsed.quotient(&classes, InnerTaus::Drop, watch)?;
        class_of.iter_mut().filter(|c| **c != NONE).for_each(|class| *class = classes.of(*class));
        Ok(Reduced { diverges: divergent(&graph), graph, class_of })
    }

    /// The quotient's state for a state of the original.
    pub fn class(&self, state: State) -> State {
        self.class_of[state as usize]
    }

    pub fn diverges(&self, state: State) -> bool {
        self.diverges[state as usize]
    }

    /// The targets of the taus that leave the state.
    pub fn onward(&self, state: State) -> impl Iterator<Item = State> {
        self.graph.taus(state).filter(move |&target| target != state)
    }

    /// The weak transitions: a tau to all that taus reach, the state itself included, and each
    /// action with any taus around it. Quadratic at worst.
    pub fn saturated(&self, watch: &Watch) -> Result<Graph> {
        let mut steps = Vec::new();
        let mut closures = Graph::default();
        for state in self.graph.states() {
            steps.push(Edge { label: TAU, target: state });
            for next in self.onward(state) {
                gather(&mut steps, closures.steps(next).iter().copied(), watch)?;
            }
            closures.push(&mut steps);
            Quota::Transitions.check(closures.transitions(), watch)?;
        }
        let mut weak = Graph::default();
        for state in self.graph.states() {
            steps.push(Edge { label: TAU, target: state });
            for next in self.onward(state) {
                gather(&mut steps, weak.steps(next).iter().copied(), watch)?;
            }
            for &Edge { label, target } in self.graph.split(state).1 {
                let after = closures.steps(target).iter().map(|&step| Edge { label, ..step });
                gather(&mut steps, after, watch)?;
            }
            weak.push(&mut steps);
            Quota::Transitions.check(weak.transitions(), watch)?;
        }
        Ok(weak)
    }
}

/// Adds steps to a set in the making, and clears out repeats before they take much memory.
fn gather(
    steps: &mut Vec<Edge>,
    more: impl ExactSizeIterator<Item = Edge>,
    watch: &Watch,
) -> Result<()> {
    if more.len() > 1 << 10 {
        watch.look()?
    } else {
        watch.tick()?
    }
    if steps.len() > 1 << 20 && steps.len() + more.len() > steps.capacity() {
        sort_steps(steps);
        Quota::Transitions.check(steps.len(), watch)?;
        steps.reserve(steps.len());
    }
    steps.extend(more);
    Ok(())
}

/// For a graph in which no tau leads to a higher state.
fn divergent(graph: &Graph) -> Vec<bool> {
    let mut diverges = Vec::with_capacity(graph.len());
    for state in graph.states() {
        diverges.push(graph.taus(state).any(|next| next == state || diverges[next as usize]));
    }
    diverges
}
