//! The choices in failures-divergences.
//!
//! A canonical term is `DIV`, or a `|~|` of menus in which each event has one continuation
//! throughout: the *full* menu of every event on offer, and the least of the other menus.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Form, Normaliser};
use crate::kernel::theory::Choice;
use crate::kernel::{Refusal, Theorem};
use crate::prove::lemmas::Lemma;
use crate::prove::{Axiom, Derived, Direction, Procedure, Tactics};
use crate::term::{Op, Term};

impl Normaliser<'_> {
    pub(super) fn fd_external(&mut self, term: Term) -> Derived {
        self.external(term, |this, pair| {
            if this.part(pair, &[1])? == Term::DIV {
                this.law(Axiom::E5, pair)
            } else if this.part(pair, &[0])? == Term::DIV {
                let swapped = this.law(Axiom::E2, pair)?;
                this.then_law(swapped, Axiom::E5)
            } else {
                let menus = this.distribute(pair)?;
                this.then_at(menus, &[], Self::settle_menus)
            }
        })
    }

    pub(super) fn fd_internal(&mut self, term: Term) -> Derived {
        let ready = self.canonical_operands(Op::Internal, term, &mut FxHashSet::default())?;
        let mut operands = self.kernel.leaves(Op::Internal, ready.right())?;
        if !operands.contains(&Term::DIV) {
            return self.then_at(ready, &[], Self::settle_menus);
        }
        operands.retain(|&operand| operand != Term::DIV);
        let others = self.kernel.terms_mut().chain(Op::Internal, operands).unwrap_or(Term::DIV);
        let bottom = self.kernel.binary(Op::Internal, Term::DIV, others);
        let bottom = self.then_rearrange(ready, Choice::Internal, bottom)?;
        self.then_law(bottom, Axiom::Bottom)
    }

    /// A `|~|` tree of menus in canonical form.
    fn settle_menus(&mut self, tree: Term) -> Derived {
        let sorted = self.sorted_sum(tree)?;
        if self.split(Op::Internal, sorted.right()).is_none() {
            return Ok(sorted);
        }
        let menus = self.kernel.leaves(Op::Internal, sorted.right())?;
        let widened = self.then_at(sorted, &[], Self::with_union)?;
        let widened = self.then_at(widened, &[1], Self::menu)?;
        let full = self.part(widened.right(), &[1])?;
        let mut aligner = Aligner {
            full,
            summands: Form::summands(self.kernel.terms(), full),
            done: FxHashMap::default(),
        };
        let aligned = menus.into_iter().map(|menu| aligner.align(self, menu));
        let aligned = aligned.collect::<Derived<Vec<_>>>()?;
        let widened = self.then_operands(widened, aligned)?;
        let least = self.drop_larger_menus(widened, full)?;
        self.then_at(least, &[], Self::sorted_sum)
    }

    /// Goes on by rearranging a `|~|` into the left sides of `operands`, and using them.
    fn then_operands(&mut self, so_far: Theorem, operands: Vec<Theorem>) -> Derived {
        if operands.iter().all(|operand| operand.is_trivial()) {
            return Ok(so_far);
        }
        let mut all = operands[0];
        for &operand in &operands[1..] {
            all = self.kernel.both(Op::Internal, all, operand)?;
        }
        let ready = self.then_rearrange(so_far, Choice::Internal, all.left())?;
        self.kernel.sequence(ready, [all])
    }

    /// `X = X |~| U`, where `U` is the `|~|` tree `X` with `[]` in its place.
    fn with_union(&mut self, tree: Term) -> Derived {
        let Some((left, right)) = self.split(Op::Internal, tree) else {
            return self.law_backward(Axiom::I1, tree);
        };
        let premises = self.nested(|this| Ok([this.with_union(left)?, this.with_union(right)?]))?;
        let apart = self.kernel.congruence(tree, &premises)?;
        let joined = self.then_lemma(apart, Lemma::Unions, Direction::Forward)?;
        let back = self.kernel.symmetry(apart)?;
        self.kernel.then_at(joined, &[0], back)
    }

    /// Drops each menu that lies between another and the full one.
    fn drop_larger_menus(&mut self, so_far: Theorem, full: Term) -> Derived {
        let mut menus = self.kernel.leaves(Op::Internal, so_far.right())?;
        let mut seen = FxHashSet::from_iter([full]);
        menus.retain(|&menu| seen.insert(menu));
        let mut menus: Vec<_> =
            menus.into_iter().map(|m| (m, Form::summands(self.kernel.terms(), m))).collect();
        menus.sort_by_key(|(_, summands)| summands.len());
        let all = Form::summands(self.kernel.terms(), full);
        // Each least menu, with the proof that it and the full one absorb some larger menus.
        let mut least: Vec<(Term, Vec<Term>, Theorem)> = Vec::new();
        for (menu, summands) in menus {
            self.kernel.watch().look()?;
            let has: FxHashSet<_> = summands.iter().copied().collect();
            let mut smaller = least.iter_mut().take_while(|(_, few, _)| few.len() < summands.len());
            let Some((small, few, absorbed)) =
                smaller.find(|(_, few, _)| few.iter().all(|s| has.contains(s)))
            else {
                let pair = self.kernel.binary(Op::Internal, menu, full);
                least.push((menu, summands, Theorem::reflexivity(pair)));
                continue;
            };
            let few: FxHashSet<_> = few.iter().copied().collect();
            let extra =
                self.join(Op::External, summands.iter().copied().filter(|s| !few.contains(s)));
            let rest = self.join(Op::External, all.iter().copied().filter(|s| !has.contains(s)));
            let middle = self.kernel.binary(Op::External, *small, extra);
            let largest = self.kernel.binary(Op::External, middle, rest);
            let middle = self.kernel.rearrangement(Choice::External, menu, middle)?;
            let largest = self.kernel.rearrangement(Choice::External, full, largest)?;
            let next = self.kernel.both(Op::Internal, *absorbed, middle)?;
            let next = self.kernel.then_at(next, &[0, 1], largest)?;
            let next = self.then_lemma(next, Lemma::Between, Direction::Forward)?;
            let back = self.kernel.symmetry(largest)?;
            *absorbed = self.kernel.then_at(next, &[1], back)?;
        }
        self.then_operands(so_far, least.into_iter().map(|(.., absorbed)| absorbed).collect())
    }
}

/// Gives the moves of a menu the continuations that they have in the full menu.
struct Aligner {
    full: Term,
    summands: Vec<Term>,
    done: FxHashMap<Term, Theorem>,
}

impl Aligner {
    /// `full |~| menu = full |~| aligned menu`
    fn align(&mut self, n: &mut Normaliser<'_>, menu: Term) -> Derived {
        if let Some(&done) = self.done.get(&menu) {
            return Ok(done);
        }
        let start = Theorem::reflexivity(n.kernel.binary(Op::Internal, self.full, menu));
        let aligned = match n.split(Op::External, menu) {
            Some((left, right)) => {
                let (left, right) =
                    n.nested(|n| Ok((self.align(n, left)?, self.align(n, right)?)))?;
                if left.is_trivial() && right.is_trivial() {
                    start
                } else {
                    let apart = n.then_law(start, Axiom::D2)?;
                    let both = n.kernel.both(Op::External, left, right)?;
                    let apart = n.kernel.sequence(apart, [both])?;
                    n.then_at(apart, &[], |n, term| n.law_backward(Axiom::D2, term))?
                }
            }
            None if menu == Term::STOP => start,
            None => self.align_move(n, start, menu)?,
        };
        self.done.insert(menu, aligned);
        Ok(aligned)
    }

    fn align_move(&self, n: &mut Normaliser<'_>, start: Theorem, narrow: Term) -> Derived {
        let at = self.summands.partition_point(|&s| n.kernel.terms().compare(s, narrow).is_lt());
        let mut near = self.summands.iter().skip(at.saturating_sub(1)).take(2).copied();
        let wide = near.find(|&s| n.are_rivals(s, narrow)).ok_or(Refusal::OtherOperands)?;
        if wide == narrow {
            return Ok(start);
        }
        let others = n.join(Op::External, self.summands.iter().copied().filter(|&s| s != wide));
        let exposed = n.kernel.binary(Op::External, wide, others);
        let exposed = n.kernel.rearrangement(Choice::External, self.full, exposed)?;
        let step = n.kernel.then_at(start, &[0], exposed)?;
        // (wide [] others) |~| narrow, then (narrow |~| wide) [] (narrow |~| others)
        let step = n.then_law(step, Axiom::I2)?;
        let step = n.then_law(step, Axiom::D2)?;
        let step = n.then_at(step, &[0], |n, pair| {
            let merged = n.law(Axiom::D4, pair)?;
            n.then_canonical(merged)
        })?;
        // wide [] (narrow |~| others), then (wide [] narrow) |~| (wide [] others)
        let step = n.then_law(step, Axiom::D1)?;
        let step = n.then_at(step, &[0], Normaliser::merge_summands)?;
        let back = n.kernel.symmetry(exposed)?;
        let step = n.kernel.then_at(step, &[1], back)?;
        n.then_law(step, Axiom::I2)
    }
}
