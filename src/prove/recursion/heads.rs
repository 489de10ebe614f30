//! Canonical forms one level deep: a state's moves and resting menus, over given continuations.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Recursion;
use crate::kernel::{Kernel, Refusal, Theorem};
use crate::prove::normalise::{Continuations, Normaliser};
use crate::prove::{Axiom, Derived, Procedure, StepForm, Stuck, Tactics};
use crate::term::{FxIndexSet, Node, Op, Term};

/// Builds the heads of states whose step forms are known.
pub trait Heads: Procedure {
    fn table(&mut self) -> &mut HeadTable;

    fn step_of(&self, state: Term) -> Theorem;

    /// The equation of a continuation with the term that stands for it.
    fn continuation(&mut self, then: Term) -> Derived;

    fn canonical(&mut self, choices: Term) -> Derived;

    /// The equation of a state with its head.
    fn head(&mut self, state: Term) -> Derived {
        if let Some(&known) = self.table().known.get(&state) {
            return Ok(known);
        }
        if !self.table().open.insert(state) {
            return Err(Stuck::SilentLoop);
        }
        let head = self.nested(|this| {
            let mut so_far = this.step_of(state);
            let (_, rest) = StepForm::halves(this.terms(), so_far.right());
            let menu: &[u8] = if rest.is_some() { &[0] } else { &[] };
            so_far = this.then_at(so_far, menu, |this, menu| {
                this.each_leaf(Op::External, menu, &mut Self::summand)
            })?;
            if let Some(rest) = rest {
                let mut heads = this.terms().spine(Op::Internal, rest).into_iter();
                let first = this.head(heads.next().ok_or(Refusal::Gap)?)?;
                let heads = heads.try_fold(first, |before, successor| {
                    let head = this.head(successor)?;
                    this.kernel().both(Op::Internal, before, head)
                })?;
                so_far = this.kernel().then_at(so_far, &[1], heads)?;
            }
            this.then_at(so_far, &[], Self::canonical)
        })?;
        self.table().open.remove(&state);
        self.table().known.insert(state, head);
        Ok(head)
    }

    fn summand(&mut self, summand: Term) -> Derived {
        let Node::Prefix(_, then) = self.terms().node(summand) else {
            return Ok(Theorem::reflexivity(summand));
        };
        if let Some(&known) = self.table().moves.get(&summand) {
            return Ok(known);
        }
        let then = self.continuation(then)?;
        let theorem = self.kernel().congruence(summand, &[then])?;
        self.table().moves.insert(summand, theorem);
        Ok(theorem)
    }
}

#[derive(Default)]
pub struct HeadTable {
    known: FxHashMap<Term, Theorem>,
    moves: FxHashMap<Term, Theorem>,
    /// The states whose heads are being built.
    pub open: FxHashSet<Term>,
}

/// Nothing is known of continuations, so no move covers another.
struct Opaque;

impl Continuations for Opaque {
    fn is_ahead(&mut self, _: Term, _: Term) -> Derived<bool> {
        Ok(false)
    }

    fn absorb(&mut self, _: &mut Kernel, _: Term, _: Term) -> Derived {
        Err(Stuck::False)
    }
}

/// Heads that assume nothing.
struct Flattener<'a> {
    normaliser: Normaliser<'a>,
    forms: &'a FxHashMap<Term, Theorem>,
    table: HeadTable,
}

impl<'a> Procedure for Flattener<'a> {
    fn kernel(&mut self) -> &mut Kernel {
        self.normaliser.kernel()
    }

    fn terms(&self) -> &crate::term::Terms {
        self.normaliser.terms()
    }
}

impl Heads for Flattener<'_> {
    fn table(&mut self) -> &mut HeadTable {
        &mut self.table
    }

    fn step_of(&self, state: Term) -> Theorem {
        self.forms.get(&state).copied().unwrap_or(Theorem::reflexivity(state))
    }

    fn continuation(&mut self, then: Term) -> Derived {
        Ok(Theorem::reflexivity(then))
    }

    fn canonical(&mut self, choices: Term) -> Derived {
        self.normaliser.canonical(choices)
    }
}

impl Recursion<'_> {
    /// The closed equation of `term` with a step form whose successors are menus.
    pub(super) fn flat(&mut self, term: Term) -> Derived {
        self.flattening(&[term], |flattener| flattener.head(term))
    }

    /// `term [> STOP = M [> STOP`, for the menu `M` of all that `term` can offer.
    pub(super) fn offers(&mut self, term: Term) -> Derived {
        let whole = self.kernel.binary(Op::Sliding, term, Term::STOP);
        let sides = self.kernel.leaves(Op::External, term)?;
        let flat = self.flattening(&sides, |flattener| {
            let heads = flattener.each_leaf(Op::External, term, &mut Flattener::head)?;
            let heads = flattener.kernel().at(whole, &[0], heads)?;
            flattener.then_at(heads, &[], Flattener::canonical)
        })?;
        if flat.right() != Term::STOP {
            return Ok(flat);
        }
        self.then_at(flat, &[], |this, stop| this.law_backward(Axiom::S5, stop))
    }

    fn flattening(
        &mut self,
        roots: &[Term],
        work: impl FnOnce(&mut Flattener<'_>) -> Derived,
    ) -> Derived {
        let (mut reached, mut at) = (FxIndexSet::from_iter(roots.iter().copied()), 0);
        while let Some(&state) = reached.get_index(at) {
            reached.extend(self.form(state)?.successors);
            at += 1;
        }
        let opaque = &mut Opaque;
        let mut normaliser = Normaliser::one_level(self.kernel, opaque);
        normaliser.lemmas = std::mem::take(&mut self.lemmas);
        let mut flattener =
            Flattener { normaliser, forms: &self.forms, table: HeadTable::default() };
        let result = work(&mut flattener);
        self.lemmas = flattener.normaliser.lemmas;
        result
    }
}
