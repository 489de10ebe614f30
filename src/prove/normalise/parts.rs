//! Proving an equation part by part, so that only the parts that differ are normalised.

use rustc_hash::FxHashMap;

use super::Normaliser;
use crate::kernel::theory::{Choice, Structure};
use crate::kernel::{Refusal, Theorem};
use crate::prove::regroup::regroup;
use crate::prove::{Axiom, Derived, Procedure, Tactics};
use crate::term::{Node, Op, Term};

impl Normaliser<'_> {
    /// The most operands of a choice that are matched up one by one.
    const MOST_CHOICES: usize = 1 << 20;
    /// Likewise for a parallel, whose reordering takes quadratically many steps.
    const MOST_PARALLELS: usize = 500;
    /// After this many failures up one chain, the retries thin out to keep their cost linear.
    const DENSE_RETRIES: usize = 32;

    /// `left = right`, if their canonical forms are the same.
    pub fn equate(&mut self, left: Term, right: Term) -> Derived<Option<Theorem>> {
        if left == right {
            return Ok(Some(Theorem::reflexivity(left)));
        }
        if let Some(&known) = self.equated.get(&(left, right)) {
            return Ok(known);
        }
        let theorem = self.nested(|this| this.equate_anew(left, right))?;
        self.equated.insert((left, right), theorem);
        Ok(theorem)
    }

    /// Walks down the larger operands while the operators agree and the smaller ones are
    /// equal. Where the rest then differs, tries ever larger wholes on the way back up.
    fn equate_anew(&mut self, mut left: Term, mut right: Term) -> Derived<Option<Theorem>> {
        let mut above = Vec::new();
        while left != right {
            self.kernel.watch().tick()?;
            let (first, second) = (self.kernel.node(left), self.kernel.node(right));
            let mut operands = first.operands().zip(second.operands());
            let (Some(mut larger), mut smaller) = (operands.next(), operands.next()) else { break };
            if !first.same_operator(second) || matches!(first, Node::Mu(..)) {
                break;
            }
            let size = |(term, _)| self.kernel.terms().facts(term).size;
            let goes_right = smaller.is_some_and(|other| size(other) > size(larger));
            if goes_right && let Some(other) = &mut smaller {
                std::mem::swap(&mut larger, other);
            }
            let beside = match smaller {
                None => None,
                Some((p, q)) if p != q && self.is_reordering(left, right) => break,
                Some((p, q)) => match self.equate(p, q)? {
                    None => break,
                    equal => equal,
                },
            };
            above.push((left, right, (beside, goes_right)));
            (left, right) = larger;
        }
        let mut equal = self.equate_wholes(left, right)?;
        let mut failures = 0_usize;
        while let Some((left, right, (beside, goes_right))) = above.pop() {
            equal = match equal {
                Some(first) => {
                    let mut premises: smallvec::SmallVec<[_; 2]> =
                        [first].into_iter().chain(beside).collect();
                    premises.rotate_left(usize::from(goes_right));
                    Some(self.kernel.congruence(left, &premises)?)
                }
                // `a -> P = a -> Q` only if `P = Q`.
                None if matches!(self.kernel.node(left), Node::Prefix(..)) => None,
                None => {
                    failures += 1;
                    let is_due = failures <= Self::DENSE_RETRIES || failures.is_power_of_two();
                    let continues = |(next, ..): &(Term, Term, _)| {
                        self.kernel.node(*next).same_operator(self.kernel.node(left))
                    };
                    if is_due || !above.last().is_some_and(continues) {
                        self.equate_wholes(left, right)?
                    } else {
                        None
                    }
                }
            };
        }
        Ok(equal)
    }

    /// Whether the second operand of `left` stands near the top of `right` too, in another place.
    /// Comparing operands in order would then normalise them for nothing.
    fn is_reordering(&self, left: Term, right: Term) -> bool {
        const NEAR: usize = 8;
        let Node::Binary(op @ (Op::External | Op::Internal | Op::Parallel(_)), _, last) =
            self.kernel.node(left)
        else {
            return false;
        };
        let below = std::iter::successors(Some(right), |&term| Some(self.split(op, term)?.0));
        below
            .take(NEAR)
            .any(|term| term == last || self.split(op, term).is_some_and(|(_, q)| q == last))
    }

    fn equate_wholes(&mut self, left: Term, right: Term) -> Derived<Option<Theorem>> {
        if left == right {
            return Ok(Some(Theorem::reflexivity(left)));
        }
        for side in [left, right] {
            if let Node::Binary(op @ (Op::External | Op::Internal | Op::Parallel(_)), ..) =
                self.kernel.node(side)
                && let Some(theorem) = self.equate_operands(op, left, right)?
            {
                return Ok(Some(theorem));
            }
            if self.kernel.node(left).same_operator(self.kernel.node(right)) {
                break;
            }
        }
        self.by_forms(left, right)
    }

    /// For an operator that is associative and commutative: sets aside the operands that both
    /// sides have, then those with the same canonical form, and compares what is left.
    fn equate_operands(&mut self, op: Op, left: Term, right: Term) -> Derived<Option<Theorem>> {
        let most = if Choice::of(op).is_some() { Self::MOST_CHOICES } else { Self::MOST_PARALLELS };
        let operands =
            |side| self.kernel.terms().leaves(op, side).take(most + 1).collect::<Vec<_>>();
        let (mut lefts, mut rights) = (operands(left), operands(right));
        if lefts.len().max(rights.len()) > most {
            return Ok(None);
        }
        if let Some(choice) = Choice::of(op) {
            match self.kernel.rearrangement(choice, left, right) {
                Err(Refusal::OtherOperands) => {}
                proved => return Ok(Some(proved?)),
            }
        }
        let mut pairs: Vec<Theorem> = Vec::new();
        self.pair_off(&mut lefts, &mut rights, &mut pairs, |_, term| {
            Ok(Theorem::reflexivity(term))
        })?;
        if pairs.is_empty() && (lefts.len() == 1 || rights.len() == 1) {
            return Ok(None);
        }
        if lefts.len() > 1 && rights.len() > 1 {
            self.pair_off(&mut lefts, &mut rights, &mut pairs, Self::canonical)?;
        }
        if pairs.is_empty() || lefts.is_empty() != rights.is_empty() {
            return Ok(None);
        }
        if !lefts.is_empty() {
            let (lefts, rights) = (self.join(op, lefts), self.join(op, rights));
            let Some(rest) = self.equate(lefts, rights)? else { return Ok(None) };
            pairs.push(rest);
        }
        let mut all = pairs[0];
        for &pair in &pairs[1..] {
            all = self.kernel.both(op, all, pair)?;
        }
        let (before, after) =
            (self.reorder(op, left, all.left())?, self.reorder(op, all.right(), right)?);
        self.kernel.sequence(before, [all, after]).map(Some)
    }

    /// Moves to `pairs` the equation of each left and right operand that `key` makes the same.
    fn pair_off(
        &mut self,
        lefts: &mut Vec<Term>,
        rights: &mut Vec<Term>,
        pairs: &mut Vec<Theorem>,
        key: fn(&mut Self, Term) -> Derived,
    ) -> Derived<()> {
        let mut waiting: FxHashMap<Term, Vec<(usize, Theorem)>> = FxHashMap::default();
        for (at, &right) in rights.iter().enumerate().rev() {
            let keyed = key(self, right)?;
            waiting.entry(keyed.right()).or_default().push((at, keyed));
        }
        let mut is_paired = vec![false; rights.len()];
        for left in std::mem::take(lefts) {
            let keyed = key(self, left)?;
            match waiting.get_mut(&keyed.right()).and_then(Vec::pop) {
                Some((at, other)) => {
                    is_paired[at] = true;
                    pairs.push(self.kernel.meet(keyed, other)?);
                }
                None => lefts.push(left),
            }
        }
        let mut is_paired = is_paired.into_iter();
        rights.retain(|_| is_paired.next() == Some(false));
        Ok(())
    }

    fn reorder(&mut self, op: Op, from: Term, to: Term) -> Derived {
        match Choice::of(op) {
            Some(choice) => Ok(self.kernel.rearrangement(choice, from, to)?),
            None if from == to => Ok(Theorem::reflexivity(from)),
            None => {
                let (associative, commutative) =
                    (self.kernel.axiom(Axiom::P0)?, self.kernel.axiom(Axiom::P1)?);
                let laws = Structure {
                    associative: Some(associative),
                    commutative: Some(commutative),
                    absorbing: None,
                };
                regroup(self.kernel, op, laws, from, to)
            }
        }
    }
}
