//! What coupled similarity sees of a state: its moves and the resting states below it.
//!
//! A summary is found only when asked for, by a walk down the taus that stops at known states.
//! A move is dropped if taus lead to its target from that of another with its action.

use std::rc::Rc;

use crate::base::Watch;
use crate::check::graph::{
    Classes, Edge, Graph, Marks, NONE, Quota, Result, State, TAU, sort_steps,
};
use crate::check::reduce::{Bisimilarity, Reduced, bisimilarity};

/// For each state asked about: a tau to each of its resting states, then its moves.
pub struct Summaries {
    pub reduced: Rc<Reduced>,
    pub known: Graph,
    seen: Marks,
    pending: Vec<State>,
    found: Vec<Edge>,
    /// The states that the last summary had to walk through.
    walked: Vec<State>,
}

impl Summaries {
    pub fn new(reduced: Rc<Reduced>) -> Self {
        let mut known = Graph::default();
        reduced.graph.states().for_each(|_| _ = known.add_state());
        let (seen, pending, found, walked) = Default::default();
        Summaries { reduced, known, seen, pending, found, walked }
    }

    /// Makes the state's summary known.
    pub fn find(&mut self, state: State, watch: &Watch) -> Result<()> {
        const SHORT: usize = 64;
        if self.known.is_known(state) {
            return Ok(());
        }
        self.summarise(state, watch)?;
        // After a long walk for a short summary, the states on the way are cheap to summarise
        // from the bottom up, and asking for them one by one from the top would be quadratic.
        if self.walked.len() > SHORT && self.found.len() <= SHORT {
            let mut below = self.walked.split_off(1);
            below.sort_unstable();
            below.into_iter().try_for_each(|state| self.summarise(state, watch))?;
        }
        Ok(())
    }

    fn summarise(&mut self, state: State, watch: &Watch) -> Result<()> {
        let Summaries { reduced, known, seen, pending, found, walked } = self;
        walked.clear();
        pending.clear();
        found.clear();
        seen.wipe();
        pending.push(state);
        let mut tidy_at = 1 << 16;
        while let Some(here) = pending.pop() {
            watch.tick()?;
            if known.is_known(here) {
                found.extend_from_slice(known.steps(here));
            } else {
                walked.push(here);
                found.extend_from_slice(reduced.graph.split(here).1);
                pending.extend(reduced.onward(here).filter(|&next| seen.insert(next)));
                if reduced.onward(here).next().is_none() {
                    found.push(Edge { label: TAU, target: here });
                }
            }
            if found.len() > tidy_at {
                watch.look()?;
                sort_steps(found);
                tidy_at = tidy_at.max(2 * found.len());
            }
        }
        sort_steps(found);
        for moves in found.chunk_by_mut(|a, b| a.label == b.label) {
            if moves.len() == 1 || moves[0].label == TAU {
                continue;
            }
            // Taus lead down, so nothing below the lowest target matters.
            let lowest = moves[0].target;
            seen.wipe();
            pending.extend(moves.iter().map(|step| step.target));
            while let Some(here) = pending.pop() {
                watch.tick()?;
                pending.extend(reduced.onward(here).filter(|&s| s >= lowest && seen.insert(s)));
            }
            moves.iter_mut().filter(|s| seen.contains(s.target)).for_each(|s| s.target = NONE);
        }
        found.retain(|step| step.target != NONE);
        known.set_steps(state, found);
        Quota::Transitions.check(known.transitions(), watch)
    }

    /// A partition in which equal resting states are together: strong bisimilarity, where an
    /// action leads on to the resting states after it.
    pub fn colours(&mut self, watch: &Watch) -> Result<Classes> {
        let reduced = Rc::clone(&self.reduced);
        let graph = &reduced.graph;
        let resting = || graph.states().filter(|&state| reduced.onward(state).next().is_none());
        let mut size = 0_usize;
        for step in resting().flat_map(|state| graph.split(state).1) {
            self.find(step.target, watch)?;
            size += self.known.split(step.target).0.len();
        }
        // Too many steps would cost more than the colours save; then only labels count.
        let is_affordable =
            size <= 8 * graph.transitions() + (1 << 12) && size <= Quota::Transitions.most(watch);
        let (mut settled, mut steps) = (Graph::default(), Vec::new());
        for state in graph.states() {
            watch.tick()?;
            if reduced.onward(state).next().is_none() {
                for &Edge { label, target } in graph.split(state).1 {
                    let rests = self.known.taus(target).map(|rest| Edge { label, target: rest });
                    if is_affordable {
                        steps.extend(rests)
                    } else {
                        steps.push(Edge { label, target: 0 })
                    }
                }
            }
            settled.push(&mut steps);
        }
        bisimilarity(&settled, Bisimilarity::Strong, |state| reduced.diverges(state), watch)
    }
}
