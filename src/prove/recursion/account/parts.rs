//! How far each part of a system shrinks.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::Diagnostic;
use crate::kernel::Theorem;
use crate::prove::Derived;
use crate::prove::recursion::reduce::Reduction;
use crate::prove::recursion::{Guide, Recursion, Transitions};
use crate::term::Term;

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub states: usize,
    pub classes: usize,
}

pub struct Shrinkage {
    pub part: Term,
    /// With its own parts reduced already.
    pub tally: Tally,
}

/// A guide that notes the size of the last system that it classified.
pub struct Tallying<'a, G> {
    pub guide: G,
    pub last: &'a Cell<Tally>,
}

impl<G: Guide> Guide for Tallying<'_, G> {
    fn classify(&mut self, transitions: &Transitions) -> Result<Vec<usize>, Diagnostic> {
        let classes = self.guide.classify(transitions)?;
        let distinct = FxHashSet::from_iter(&classes).len();
        self.last.set(Tally { states: classes.len(), classes: distinct });
        Ok(classes)
    }

    fn is_ahead(&mut self, ahead: usize, behind: usize) -> Result<bool, Diagnostic> {
        self.guide.is_ahead(ahead, behind)
    }
}

impl Recursion<'_> {
    /// The terms that [`Recursion::reduce`] meets, each after its own parts.
    pub fn parts_of(&mut self, term: Term, most_states: usize) -> Derived<Vec<Term>> {
        let mut work = Reduction { most_states, done: FxHashMap::default() };
        self.reduced(term, &mut work)?;
        let mut done: Vec<_> = work.done.into_values().collect();
        // A theorem is made after its premises, and a term after its operands.
        done.sort_by_key(|theorem| (theorem.index(), theorem.left()));
        Ok(done.into_iter().map(Theorem::left).collect())
    }

    /// As [`Recursion::reduce`], taking one of the `parts` at a time so that each can be counted.
    /// They must not have been reduced here yet, and `last` is that of this prover's guide.
    pub fn reduce_in_turn(
        &mut self,
        term: Term,
        parts: &[Term],
        most_states: usize,
        last: &Cell<Tally>,
    ) -> Derived<(Theorem, Vec<Shrinkage>)> {
        let mut work = Reduction { most_states, done: FxHashMap::default() };
        let mut shrunk = Vec::new();
        for &part in parts {
            last.take();
            self.reduced(part, &mut work)?;
            let tally = last.take();
            shrunk.extend((tally.classes < tally.states).then_some(Shrinkage { part, tally }));
        }
        Ok((self.reduced(term, &mut work)?, shrunk))
    }
}
