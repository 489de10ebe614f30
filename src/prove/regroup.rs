//! Reordering and rebracketing by single uses of laws: what the kernel's rearrangement stands for.
//!
//! Both sides are bracketed to the left and insertion-sorted into one order, so the proof is
//! quadratic in the number of operands that are out of order.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Fact;
use super::tactics::{Derived, Stuck};
use crate::base::deep;
use crate::kernel::theory::{LawId, Structure};
use crate::kernel::{Kernel, Refusal, Theorem};
use crate::prove::{Direction, Tactics};
use crate::term::{Node, Op, Term};

/// `from = to`, for two trees of `op` whose operands differ only as `laws` allow.
pub fn regroup(kernel: &mut Kernel, op: Op, laws: Structure, from: Term, to: Term) -> Derived {
    let in_from: FxHashSet<_> = branches(kernel, op, from).collect();
    let shared = branches(kernel, op, to).filter(|branch| in_from.contains(branch)).collect();
    // Subtrees that both sides have can usually be moved whole.
    for whole in [shared, FxHashSet::default()] {
        let mut sorter = Sorter { kernel, op, laws, whole, ranks: FxHashMap::default() };
        let (second, first) = (sorter.sorted(to)?, sorter.sorted(from)?);
        if first.right() == second.right() {
            return kernel.meet(first, second);
        }
    }
    Err(Refusal::OtherOperands.into())
}

/// The distinct subterms of a tree of `op` that have `op` at the top.
fn branches(kernel: &Kernel, op: Op, root: Term) -> impl Iterator<Item = Term> {
    let (mut pending, mut seen) = (vec![root], FxHashSet::default());
    std::iter::from_fn(move || {
        loop {
            let term = pending.pop()?;
            if let Node::Binary(here, left, right) = kernel.node(term)
                && here == op
                && seen.insert(term)
            {
                pending.extend([left, right]);
                return Some(term);
            }
        }
    })
}

struct Sorter<'k> {
    kernel: &'k mut Kernel,
    op: Op,
    laws: Structure,
    whole: FxHashSet<Term>,
    /// Operands in order of first appearance.
    ranks: FxHashMap<Term, usize>,
}

impl Sorter<'_> {
    fn split(&self, term: Term) -> Option<(Term, Term)> {
        match self.kernel.node(term) {
            Node::Binary(op, left, right) if op == self.op && !self.whole.contains(&term) => {
                Some((left, right))
            }
            _ => None,
        }
    }

    /// Goes on from `so_far` by a law at `place`.
    fn then(
        &mut self,
        so_far: Theorem,
        place: &[u8],
        law: Option<LawId>,
        way: Direction,
    ) -> Derived {
        let rewrite = Fact::Law(law.ok_or(Refusal::OtherOperands)?).used(way);
        Ok(rewrite.after(self.kernel, so_far, place)?.ok_or(Refusal::OtherOperands)?)
    }

    fn sorted(&mut self, term: Term) -> Derived {
        let Some((left, right)) = self.split(term) else {
            let next = self.ranks.len();
            self.ranks.entry(term).or_insert(next);
            return Ok(Theorem::reflexivity(term));
        };
        self.kernel.watch().tick()?;
        let (left, right) = deep(|| Ok::<_, Stuck>((self.sorted(left)?, self.sorted(right)?)))?;
        let both = self.kernel.both(self.op, left, right)?;
        let merged = self.merged(left.right(), right.right())?;
        self.kernel.sequence(both, [merged])
    }

    /// Sorts `left op right`, whose operands are sorted and bracketed to the left.
    fn merged(&mut self, left: Term, right: Term) -> Derived {
        let Structure { associative, commutative, absorbing } = self.laws;
        let (forward, backward) = (Direction::Forward, Direction::Backward);
        let start = Theorem::reflexivity(self.kernel.binary(self.op, left, right));
        let is_unit = |term| self.op == Op::External && absorbing.is_some() && term == Term::STOP;
        let repeats = |a, b| self.op == Op::Internal && absorbing.is_some() && a == b;
        if is_unit(right) || repeats(left, right) {
            return self.then(start, &[], absorbing, forward);
        }
        if is_unit(left) {
            let swapped = self.then(start, &[], commutative, forward)?;
            return self.then(swapped, &[], absorbing, forward);
        }
        if let Some((front, last)) = self.split(right) {
            let regrouped = self.then(start, &[], associative, forward)?;
            return self.merge_inside(regrouped, left, front, last);
        }
        let (front, last) = self.split(left).map_or((None, left), |(f, l)| (Some(f), l));
        let is_repeat = repeats(last, right);
        // Without commutativity the operands are in order already, repeated ones too.
        let is_in_order = commutative.is_none() || self.ranks.get(&last) <= self.ranks.get(&right);
        if is_in_order && !is_repeat {
            return Ok(start);
        }
        let Some(front) = front else { return self.then(start, &[], commutative, forward) };
        let paired = self.then(start, &[], associative, backward)?;
        if is_repeat {
            return self.then(paired, &[1], absorbing, forward);
        }
        let swapped = self.then(paired, &[1], commutative, forward)?;
        let regrouped = self.then(swapped, &[], associative, forward)?;
        self.merge_inside(regrouped, front, right, last)
    }

    /// Goes on from `(left op right) op last`.
    fn merge_inside(&mut self, so_far: Theorem, left: Term, right: Term, last: Term) -> Derived {
        let inner = deep(|| self.merged(left, right))?;
        let so_far = self.kernel.then_at(so_far, &[0], inner)?;
        let outer = deep(|| self.merged(inner.right(), last))?;
        self.kernel.sequence(so_far, [outer])
    }
}

#[cfg(test)]
mod tests {
    use crate::base::Watch;
    use crate::kernel::theory::{Choice, Logic, Theory};
    use crate::kernel::{Kernel, Rule};
    use crate::prove::Tactics;
    use crate::term::random::{Generator, Operators};
    use crate::term::{Op, Term};

    fn tree(kernel: &mut Kernel, generator: &mut Generator, op: Op, leaves: usize) -> Term {
        if leaves == 1 {
            let (p, choice) = (kernel.terms_mut().variable("P"), generator.below(3));
            return [Term::STOP, Term::DIV, p][choice];
        }
        let split = 1 + generator.below(leaves - 1);
        let [left, right] = [split, leaves - split].map(|count| tree(kernel, generator, op, count));
        kernel.binary(op, left, right)
    }

    #[test]
    fn every_rearrangement_expands_into_the_laws_that_it_cites() {
        let mut kernel = Kernel::new(Theory::built_in(Logic::Cs), Watch::default());
        let mut generator = Generator::new(0, Operators::All);
        let mut expanded = 0;
        for choice in [Choice::External, Choice::Internal].into_iter().cycle().take(20_000) {
            let [from, to] = [(); 2].map(|()| {
                let leaves = 1 + generator.below(5);
                tree(&mut kernel, &mut generator, choice.op(), leaves)
            });
            let Ok(short) = kernel.rearrangement(choice, from, to) else { continue };
            let &Rule::Rearrangement(_, laws) = kernel.rule(short) else { continue };
            let long = super::regroup(&mut kernel, choice.op(), laws, from, to).unwrap();
            assert_eq!((long.left(), long.right()), (from, to));
            expanded += 1;
        }
        assert!(expanded > 1000);
    }
}
