//! The transition system of step forms.

use super::Recursion;
use crate::base::{Diagnostic, Halt, Limit};
use crate::prove::{Derived, Procedure};
use crate::term::{Event, FxIndexSet, Term};

/// For each state, the event of each step, or none if it is silent, and the state that it leads to.
pub type Transitions = Vec<Vec<(Option<Event>, usize)>>;

/// Says which states to prove equal. A wrong answer only makes the derivation fail.
pub trait Guide {
    /// For each state, a number that it shares with those that are coupled similar to it.
    fn classify(&mut self, transitions: &Transitions) -> Result<Vec<usize>, Diagnostic>;

    /// Of the system that was classified last.
    fn is_ahead(&mut self, ahead: usize, behind: usize) -> Result<bool, Diagnostic>;
}

impl Recursion<'_> {
    /// The states that the roots reach, breadth first from each in turn.
    pub(super) fn explore(
        &mut self,
        roots: &[Term],
        most: usize,
    ) -> Derived<(FxIndexSet<Term>, Transitions)> {
        let (mut states, mut transitions) = (FxIndexSet::default(), Transitions::new());
        for &root in roots {
            states.insert(root);
            while let Some(&state) = states.get_index(transitions.len()) {
                if states.len() > most {
                    return Err(Halt::Limit(Limit::States, most).into());
                }
                let form = self.form(state)?;
                let moves = form.moves.iter().filter_map(|&summand| self.terms().as_move(summand));
                let silent =
                    form.successors.iter().copied().chain((form.divergences > 0).then_some(state));
                let steps = moves
                    .map(|(event, then)| (Some(event), then))
                    .chain(silent.map(|it| (None, it)));
                transitions.push(
                    steps.map(|(event, target)| (event, states.insert_full(target).0)).collect(),
                );
            }
        }
        Ok((states, transitions))
    }

    /// The events that the process can perform, tick among them, in order of name.
    pub fn alphabet(&mut self, process: Term) -> Derived<Vec<Event>> {
        let (_, transitions) = self.explore(&[process], usize::MAX)?;
        let events: FxIndexSet<_> =
            transitions.iter().flatten().filter_map(|step| step.0).collect();
        let mut events = Vec::from_iter(events);
        events.sort_by(|&a, &b| self.terms().compare_events(a, b));
        Ok(events)
    }

    /// The deterministic automaton of the process's traces, which starts in its first state.
    pub fn determinised(&mut self, process: Term) -> Derived<Vec<Vec<(Event, usize)>>> {
        let (_, transitions) = self.explore(&[process], usize::MAX)?;
        let closure = |mut set: FxIndexSet<usize>| {
            let mut at = 0;
            while let Some(&state) = set.get_index(at) {
                set.extend(
                    transitions[state].iter().filter(|step| step.0.is_none()).map(|step| step.1),
                );
                at += 1;
            }
            set.sort_unstable();
            Vec::from_iter(set)
        };
        let (mut sets, mut rows) =
            (FxIndexSet::from_iter([closure(FxIndexSet::from_iter([0]))]), Vec::new());
        while let Some(set) = sets.get_index(rows.len()) {
            self.kernel.watch().check(Limit::States, sets.len())?;
            self.kernel.watch().look()?;
            let steps = set.iter().flat_map(|&state| &transitions[state]);
            let mut moves: Vec<_> =
                steps.filter_map(|&(event, target)| Some((event?, target))).collect();
            moves.sort_by(|a, b| self.terms().compare_events(a.0, b.0));
            let after = |moves: &[(Event, usize)]| {
                (moves[0].0, sets.insert_full(closure(moves.iter().map(|it| it.1).collect())).0)
            };
            rows.push(moves.chunk_by(|a, b| a.0 == b.0).map(after).collect());
        }
        Ok(rows)
    }
}
