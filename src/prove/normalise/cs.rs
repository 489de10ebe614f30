//! The three choices in coupled similarity.
//!
//! A canonical term is `top [> (|~| of resting menus)`, or the one resting menu if that is also the
//! top. The top covers every summand that the process can offer, and no menu keeps a move that
//! another of its moves covers.

use rustc_hash::FxHashSet;

use super::Normaliser;
use crate::kernel::Theorem;
use crate::kernel::theory::Choice;
use crate::prove::lemmas::Lemma;
use crate::prove::{Axiom, Derived, Direction, Procedure, Tactics};
use crate::term::{Node, Op, Term};

impl Normaliser<'_> {
    pub(super) fn cs_external(&mut self, term: Term) -> Derived {
        self.external(term, |this, pair| {
            let joined = this.join_slides(pair, Axiom::S7)?;
            let joined = this.then_at(joined, &[1], Self::distribute)?;
            let joined = this.then_at(joined, &[1], Self::sorted_sum)?;
            this.settle(joined)
        })
    }

    pub(super) fn cs_internal(&mut self, term: Term) -> Derived {
        let ready = self.canonical_operands(Op::Internal, term, &mut FxHashSet::default())?;
        let mut operands = self.kernel.leaves(Op::Internal, ready.right())?;
        let (count, mut seen) = (operands.len(), FxHashSet::default());
        operands.retain(|&operand| seen.insert(operand));
        let mut ready = ready;
        if operands.len() < count {
            let distinct = self.join(Op::Internal, operands.iter().copied());
            ready = self.then_rearrange(ready, Choice::Internal, distinct)?;
        }
        if operands.len() == 1 {
            return Ok(ready);
        }
        let joined = self.then_at(ready, &[], Self::as_slide)?;
        let joined = self.then_at(joined, &[1], Self::sorted_sum)?;
        self.settle(joined)
    }

    pub(super) fn cs_sliding(&mut self, offers: Term, then: Term) -> Derived {
        // A long chain is normalised in one go, since each of its tails has a top as long as itself.
        let tail =
            self.split(Op::Sliding, then).and_then(|(_, tail)| self.split(Op::Sliding, tail));
        if tail.is_some() && !self.known.contains_key(&then) {
            let whole = self.kernel.binary(Op::Sliding, offers, then);
            let regrouped = self.law(Axiom::S2, whole)?;
            return self.then_canonical(regrouped);
        }
        let then = self.canonical(then)?;
        let ready = self.kernel.both(Op::Sliding, Theorem::reflexivity(offers), then)?;
        let is_summand = |leaf| {
            matches!(self.kernel.node(leaf), Node::Stop | Node::Div | Node::Skip | Node::Prefix(..))
        };
        let is_flat = (self.kernel.terms().leaves(Op::External, offers).enumerate())
            .all(|(at, leaf)| at < Self::FLAT && is_summand(leaf));
        let flat = match is_flat {
            true => self.then_at(ready, &[0], |this, tree| {
                this.each_leaf(Op::External, tree, &mut Self::canonical)
            })?,
            false => {
                let flat = self.flatten_offers(offers, then.right(), &mut FxHashSet::default())?;
                self.kernel.sequence(ready, [flat])?
            }
        };
        if self.part(flat.right(), &[0])? == Term::STOP {
            return self.then_law(flat, Axiom::S5);
        }
        let saturated = match self.split(Op::Sliding, then.right()) {
            Some(_) => self.then_lemma(flat, Lemma::Nest, Direction::Forward)?,
            None if self.part(flat.right(), &[0])? == then.right() => flat,
            None => self.then_lemma(flat, Lemma::Saturate, Direction::Forward)?,
        };
        self.settle(saturated)
    }

    /// The most summands that are checked for being a plain menu already.
    const FLAT: usize = 1 << 16;

    /// `offers [> then` with a `[]` tree of summands on the left: there, all choices are alike.
    fn flatten_offers(&mut self, offers: Term, then: Term, seen: &mut FxHashSet<Term>) -> Derived {
        let start = Theorem::reflexivity(self.kernel.binary(Op::Sliding, offers, then));
        let is_choice =
            |node| matches!(node, Node::Binary(Op::External | Op::Internal | Op::Sliding, ..));
        let mut so_far = start;
        if !is_choice(self.kernel.node(offers)) || !seen.insert(offers) {
            so_far = self.then_at(start, &[0], Self::canonical)?;
        }
        let (so_far, left, right) = match self.kernel.node(self.part(so_far.right(), &[0])?) {
            Node::Binary(Op::External, left, right) => (so_far, left, right),
            Node::Binary(Op::Internal, left, right) => {
                (self.then_law(so_far, Axiom::S4)?, left, right)
            }
            Node::Binary(Op::Sliding, left, right) => {
                (self.then_law(so_far, Axiom::S3)?, left, right)
            }
            _ => return Ok(so_far),
        };
        // The parts of a canonical form are not unfolded again, however often they have occurred.
        let mut fresh = FxHashSet::default();
        let seen = if self.known.contains_key(&offers) { &mut fresh } else { seen };
        let (second, first) = self.nested(|this| {
            let second = this.flatten_offers(right, then, seen)?;
            Ok((second, this.flatten_offers(left, second.right(), seen)?))
        })?;
        let in_place = |this: &Self, theorem: Theorem| match this.kernel.rule(theorem) {
            crate::kernel::Rule::Reflexivity => {
                this.part(theorem.left(), &[0]).ok().map(Theorem::reflexivity)
            }
            crate::kernel::Rule::Congruence(inside, _) => Some(*inside),
            _ => None,
        };
        if let (Some(first), Some(second)) = (in_place(self, first), in_place(self, second)) {
            let both = self.kernel.both(Op::External, first, second)?;
            return self.kernel.then_at(so_far, &[0], both);
        }
        let apart = self.then_lemma(so_far, Lemma::Nest, Direction::Backward)?;
        let apart = self.kernel.then_at(apart, &[1], second)?;
        let apart = self.kernel.sequence(apart, [first])?;
        self.then_lemma(apart, Lemma::Nest, Direction::Forward)
    }

    /// A canonical term, or a `|~|` tree of them, as one sliding choice.
    fn as_slide(&mut self, term: Term) -> Derived {
        match self.kernel.node(term) {
            Node::Binary(Op::Sliding, ..) => Ok(Theorem::reflexivity(term)),
            Node::Binary(Op::Internal, ..) => self.nested(|this| this.join_slides(term, Axiom::S6)),
            _ => self.law_backward(Axiom::S1, term),
        }
    }

    fn join_slides(&mut self, pair: Term, law: Axiom) -> Derived {
        let (left, right) = (self.part(pair, &[0])?, self.part(pair, &[1])?);
        let premises = [self.as_slide(left)?, self.as_slide(right)?];
        let slides = self.kernel.congruence(pair, &premises)?;
        self.then_law(slides, law)
    }

    /// Finishes a sliding choice whose right side is final and whose left has all the summands.
    fn settle(&mut self, so_far: Theorem) -> Derived {
        let pruned = self.prune_top(so_far)?;
        let (top, rest) = (self.part(pruned.right(), &[0])?, self.part(pruned.right(), &[1])?);
        if top == rest {
            return self.then_law(pruned, Axiom::S1);
        }
        // A menu may repeat an atom, which a top does not.
        if self.continuations.is_none()
            && self.kernel.terms().facts(rest).is_open()
            && self.split(Op::Internal, rest).is_none()
        {
            let twice = self.law_backward(Axiom::S1, rest)?;
            let back = self.prune_top(twice)?;
            if back.right() == pruned.right() {
                return self.kernel.meet(pruned, back);
            }
        }
        Ok(pruned)
    }

    /// Drops repeats from the left of a sliding choice, half at a time, then covered moves.
    /// Repeats go first, by a lemma that needs neither Prune nor the added law Div.
    fn prune_top(&mut self, mut so_far: Theorem) -> Derived {
        loop {
            let top = self.part(so_far.right(), &[0])?;
            let summands = self.sorted_summands(top)?;
            let (mut doubled, mut single) = (Vec::new(), Vec::new());
            for copies in summands.chunk_by(|a, b| a == b) {
                doubled.extend(&copies[..copies.len() / 2]);
                single.extend(&copies[..copies.len() % 2]);
            }
            if doubled.is_empty() {
                return self.then_at(so_far, &[0], Self::menu);
            }
            let doubled = self.join(Op::External, doubled);
            let mut grouped = self.kernel.binary(Op::External, doubled, doubled);
            let mut lemma = Lemma::Once;
            if let Some(single) = self.kernel.terms_mut().chain(Op::External, single) {
                grouped = self.kernel.binary(Op::External, grouped, single);
                lemma = Lemma::OnceBeside;
            }
            let grouped = self.kernel.rearrangement(Choice::External, top, grouped)?;
            so_far = self.kernel.then_at(so_far, &[0], grouped)?;
            so_far = self.then_lemma(so_far, lemma, Direction::Forward)?;
        }
    }
}
