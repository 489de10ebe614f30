//! Menus, and internal choices of menus: the part of the work that both models share.

use smallvec::{SmallVec, smallvec};

use super::Normaliser;
use crate::kernel::Theorem;
use crate::kernel::theory::{Choice, Logic};
use crate::prove::{Axiom, Derived, Procedure, Tactics};
use crate::term::{Node, Op, Term};

/// Summands that become one: the first, with each of the others merged into it.
pub(super) type Group = SmallVec<[Term; 2]>;

impl Normaliser<'_> {
    /// The summands of a `[]` tree, sorted, without `STOP`.
    pub(super) fn sorted_summands(&mut self, tree: Term) -> Derived<Vec<Term>> {
        let mut summands = self.kernel.leaves(Op::External, tree)?;
        summands.retain(|&summand| summand != Term::STOP);
        self.sort(&mut summands);
        Ok(summands)
    }

    /// Whether two summands are the same or start with the same event.
    pub(super) fn are_rivals(&self, a: Term, b: Term) -> bool {
        match (self.kernel.node(a), self.kernel.node(b)) {
            (Node::Prefix(first, _), Node::Prefix(second, _)) => first == second,
            _ => a == b,
        }
    }

    /// A `[]` tree of summands as a menu: sorted, with none redundant.
    pub(super) fn menu(&mut self, tree: Term) -> Derived {
        let summands = self.sorted_summands(tree)?;
        let mut groups: Vec<Group> = Vec::with_capacity(summands.len());
        let runs: Vec<_> = summands.chunk_by(|&a, &b| self.are_rivals(a, b)).collect();
        for rivals in runs {
            match self.logic {
                Logic::Cs if rivals.len() > 1 => groups.extend(self.cs_groups(rivals)?),
                _ => groups.push(rivals.into()),
            }
        }
        let mut merged: Option<Theorem> = None;
        for group in groups {
            let mut one = Theorem::reflexivity(group[0]);
            for &other in &group[1..] {
                let inner = self.kernel.both(Op::External, Theorem::reflexivity(other), one)?;
                one = self.then_at(inner, &[], Self::merge_summands)?;
            }
            merged = Some(match merged {
                None => one,
                Some(before) => self.kernel.both(Op::External, before, one)?,
            });
        }
        let merged = merged.unwrap_or(Theorem::reflexivity(Term::STOP));
        let grouped = self.kernel.rearrangement(Choice::External, tree, merged.left())?;
        self.kernel.sequence(grouped, [merged])
    }

    /// Each rival that no other covers, with those that it covers.
    fn cs_groups(&mut self, rivals: &[Term]) -> Derived<Vec<Group>> {
        let is_move = matches!(self.kernel.node(rivals[0]), Node::Prefix(..));
        if !is_move {
            // `P [] P` is not `P` for every process.
            let alone = rivals.iter().map(|&atom| smallvec![atom]);
            return Ok(if [Term::DIV, Term::SKIP].contains(&rivals[0]) {
                vec![rivals.into()]
            } else {
                alone.collect()
            });
        }
        let mut groups: Vec<Group> = Vec::new();
        'rivals: for &rival in rivals {
            let then = self.part(rival, &[0])?;
            for group in &mut groups {
                if self.is_ahead(then, self.part(group[0], &[0])?)? {
                    group.push(rival);
                    continue 'rivals;
                }
            }
            let mut own: Group = smallvec![rival];
            let mut others = Vec::with_capacity(groups.len() + 1);
            for group in groups {
                if self.is_ahead(self.part(group[0], &[0])?, then)? {
                    own.extend(group);
                } else {
                    others.push(group);
                }
            }
            others.push(own);
            groups = others;
        }
        Ok(groups)
    }

    /// The `[]` of two rivals as one summand; in CS the second covers the first.
    pub(super) fn merge_summands(&mut self, pair: Term) -> Derived {
        if let Some(&known) = self.known.get(&pair) {
            return Ok(known);
        }
        let (first, second) = (self.part(pair, &[0])?, self.part(pair, &[1])?);
        let theorem = match (self.logic, self.kernel.node(first), self.kernel.node(second)) {
            (Logic::Cs, Node::Skip, _) => self.law(Axiom::Prune, pair)?,
            (Logic::Fd, ..) if first == second => self.law(Axiom::E1, pair)?,
            (Logic::Fd, ..) => {
                let merged = self.law(Axiom::D3, pair)?;
                self.then_canonical(merged)?
            }
            (Logic::Cs, Node::Prefix(_, ahead), Node::Prefix(_, behind)) => {
                let either = self.kernel.binary(Op::Internal, ahead, behind);
                let absorbed = match &mut self.continuations {
                    None => self.canonical(either)?,
                    Some(_) if ahead == behind => self.law(Axiom::I1, either)?,
                    Some(known) => known.absorb(self.kernel, ahead, behind)?,
                };
                let widened = self.kernel.symmetry(absorbed)?;
                let ready = self.kernel.at(pair, &[1, 0], widened)?;
                let pruned = self.then_law(ready, Axiom::Prune)?;
                self.kernel.then_at(pruned, &[0], absorbed)?
            }
            _ => self.law(Axiom::Div, pair)?,
        };
        self.known.insert(pair, theorem);
        Ok(theorem)
    }

    /// `X [] Y`, for internal choices of menus, as one internal choice of menus.
    pub(super) fn distribute(&mut self, term: Term) -> Derived {
        let (left, right) = (self.part(term, &[0])?, self.part(term, &[1])?);
        let is_sum = |term| self.split(Op::Internal, term).is_some();
        let ready = match (is_sum(left), is_sum(right)) {
            (false, false) => return self.menu(term),
            (true, false) => self.law(Axiom::E2, term)?,
            (_, true) => Theorem::reflexivity(term),
        };
        let spread = self.then_law(ready, Axiom::D1)?;
        self.nested(|this| {
            let spread = this.then_at(spread, &[0], Self::distribute)?;
            this.then_at(spread, &[1], Self::distribute)
        })
    }

    /// A `|~|` tree with its operands sorted and none repeated.
    pub(super) fn sorted_sum(&mut self, tree: Term) -> Derived {
        let mut operands = self.kernel.leaves(Op::Internal, tree)?;
        self.sort(&mut operands);
        operands.dedup();
        let sorted = self.join(Op::Internal, operands);
        Ok(self.kernel.rearrangement(Choice::Internal, tree, sorted)?)
    }

    /// Makes the operands of a `[]` tree canonical and gathers those that are menus into the
    /// first; then joins them with `pair`, one at a time so that repeats go early.
    pub(super) fn external(&mut self, term: Term, pair: fn(&mut Self, Term) -> Derived) -> Derived {
        let ready = self.canonical_operands(Op::External, term, &mut Default::default())?;
        let is_proper = |&operand: &Term| {
            matches!(self.kernel.node(operand), Node::Binary(Op::Sliding | Op::Internal, ..))
                || self.logic == Logic::Fd && operand == Term::DIV
        };
        let (proper, summands): (Vec<_>, Vec<_>) =
            self.kernel.leaves(Op::External, ready.right())?.into_iter().partition(is_proper);
        if proper.is_empty() {
            return self.then_at(ready, &[], Self::menu);
        }
        let mut proper = proper.into_iter();
        let first = match self.join(Op::External, summands.into_iter().filter(|&s| s != Term::STOP))
        {
            Term::STOP => proper.next().unwrap_or(Term::STOP),
            summands => summands,
        };
        let mut joined = self.canonical(first)?;
        for next in proper {
            joined = self.kernel.both(Op::External, joined, Theorem::reflexivity(next))?;
            joined = self.then_at(joined, &[], pair)?;
        }
        let gathered = self.then_rearrange(ready, Choice::External, joined.left())?;
        self.kernel.sequence(gathered, [joined])
    }
}
