//! The equations that a proof in coupled similarity assumes, and must then prove in turn.

use std::cell::RefCell;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Guide;
use crate::kernel::{Family, Kernel, Theorem};
use crate::prove::normalise::Continuations;
use crate::prove::{Derived, Stuck, Tactics};
use crate::term::{FxIndexSet, Op, Term};

/// Why an equation is assumed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Ground {
    /// The first state equals the second, its representative.
    Equal([Term; 2]),
    /// The first is ahead of the second, as Prune needs.
    Ahead([Term; 2]),
}

/// The assumptions of one family, each once, in the order in which they were made.
pub struct Agenda {
    family: Family,
    assumed: RefCell<IndexMap<Ground, Theorem, FxBuildHasher>>,
}

impl Agenda {
    pub fn new(family: Family) -> Agenda {
        Agenda { family, assumed: RefCell::default() }
    }

    pub fn assume(&self, kernel: &mut Kernel, ground: Ground) -> Derived {
        if let Some(&known) = self.assumed.borrow().get(&ground) {
            return Ok(known);
        }
        let [left, right] = match ground {
            Ground::Equal(sides) => sides,
            Ground::Ahead([ahead, behind]) => [kernel.binary(Op::Internal, ahead, behind), behind],
        };
        let theorem = kernel.assume(self.family, left, right)?;
        self.assumed.borrow_mut().insert(ground, theorem);
        Ok(theorem)
    }

    pub fn ground(&self, position: usize) -> Option<Ground> {
        self.assumed.borrow().get_index(position).map(|entry| *entry.0)
    }

    pub fn position(&self, assumption: Theorem) -> usize {
        self.assumed.borrow().partition_point(|_, other| other.index() < assumption.index())
    }
}

/// Prunes a move on the guide's word, by assuming the equation that allows it.
pub struct Pruner<'a> {
    pub guide: &'a mut dyn Guide,
    pub states: &'a FxIndexSet<Term>,
    pub agenda: &'a Agenda,
}

impl Continuations for Pruner<'_> {
    fn is_ahead(&mut self, ahead: Term, behind: Term) -> Derived<bool> {
        let position = |state| self.states.get_index_of(&state).ok_or(Stuck::False);
        Ok(self.guide.is_ahead(position(ahead)?, position(behind)?)?)
    }

    fn absorb(&mut self, kernel: &mut Kernel, ahead: Term, behind: Term) -> Derived {
        self.agenda.assume(kernel, Ground::Ahead([ahead, behind]))
    }
}
