//! What the coarser models see of a set of states before its next event.

use super::Recursion;
use crate::base::Limit;
use crate::kernel::theory::Logic;
use crate::prove::{Derived, Procedure};
use crate::term::{Event, FxIndexSet, Term};

#[derive(Default)]
pub struct Behaviour {
    /// All that are reached silently.
    pub states: FxIndexSet<Term>,
    /// In FD nothing else is then known, since a divergence swallows it.
    pub diverges: bool,
    /// Each event in order of name, with all that can follow it.
    pub moves: Vec<(Event, Vec<Term>)>,
    /// The least sets of events that a stable state offers, each in order of name.
    pub acceptances: Vec<Vec<Event>>,
}

impl Recursion<'_> {
    pub(super) fn behaviour(&mut self, roots: &[Term], most_states: usize) -> Derived<Behaviour> {
        let watch = self.kernel.watch().capped(Limit::States, most_states);
        let mut states = FxIndexSet::from_iter(roots.iter().copied());
        let (mut moves, mut stable) = (Vec::new(), FxIndexSet::default());
        let (mut diverges, mut at) = (false, 0);
        while let Some(&state) = states.get_index(at) {
            watch.check(Limit::States, states.len())?;
            self.kernel.watch().tick()?;
            let form = self.form(state)?;
            diverges |= form.divergences > 0;
            if diverges && self.kernel.theory().logic() == Logic::Fd {
                return Ok(Behaviour { states, diverges, ..Behaviour::default() });
            }
            if form.divergences == 0 && form.successors.is_empty() {
                stable.insert(self.events_of(&form.moves));
            }
            moves.extend(form.moves.iter().filter_map(|&summand| self.terms().as_move(summand)));
            states.extend(form.successors);
            at += 1;
        }
        moves.sort_by(|a, b| self.terms().compare_events(a.0, b.0).then(a.1.cmp(&b.1)));
        moves.dedup();
        let gather = |moves: &[(Event, Term)]| (moves[0].0, moves.iter().map(|it| it.1).collect());
        let moves = moves.chunk_by(|a, b| a.0 == b.0).map(gather).collect();
        stable.sort_by(|a, b| a.len().cmp(&b.len()));
        let mut acceptances: Vec<Vec<Event>> = Vec::new();
        for offers in stable {
            self.kernel.watch().tick()?;
            if !acceptances.iter().any(|least| least.iter().all(|event| offers.contains(event))) {
                acceptances.push(offers);
            }
        }
        Ok(Behaviour { states, diverges, moves, acceptances })
    }

    /// The distinct events of some moves, in order of name.
    pub(super) fn events_of(&self, moves: &[Term]) -> Vec<Event> {
        let terms = self.terms();
        let mut events: Vec<_> =
            moves.iter().filter_map(|&summand| Some(terms.as_move(summand)?.0)).collect();
        events.sort_by(|&a, &b| terms.compare_events(a, b));
        events.dedup();
        events
    }
}
