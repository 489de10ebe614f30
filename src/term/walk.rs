//! Traversals of terms. Each visits a shared subterm once, unless it says otherwise.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Event, FxIndexSet, Name, Node, Op, Parameter, Term, Terms};
use crate::base::deep;

/// A path from a term's root to a subterm: 0 for the first operand, 1 for the second.
pub type Place = Vec<u8>;

impl Terms {
    /// The operands of a chain of `op` that is bracketed to the left; undoes [`Terms::chain`].
    pub fn spine(&self, op: Op, mut term: Term) -> Vec<Term> {
        let mut operands = Vec::new();
        while let Node::Binary(here, left, right) = self.node(term)
            && here == op
        {
            operands.push(right);
            term = left;
        }
        operands.push(term);
        operands.reverse();
        operands
    }

    /// The operands of a tree of `op` in any bracketing, left to right, repeats included.
    /// Sharing can make them exponentially many, so callers bound how many they take.
    pub fn leaves(&self, op: Op, term: Term) -> impl Iterator<Item = Term> {
        let mut pending = smallvec::SmallVec::<[Term; 16]>::from_elem(term, 1);
        std::iter::from_fn(move || {
            let mut term = pending.pop()?;
            while let Node::Binary(here, left, right) = self.node(term)
                && here == op
            {
                pending.push(right);
                term = left;
            }
            Some(term)
        })
    }

    /// The distinct subterms of the roots, parents first, in order of first appearance.
    pub fn subterms(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut pending: Vec<Term> = roots.into_iter().collect();
        pending.reverse();
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        while let Some(term) = pending.pop() {
            if seen.insert(term) {
                found.push(term);
                pending.extend(self.node(term).operands().rev());
            }
        }
        found
    }

    /// Every event that the roots mention, in sets and renamings too.
    pub fn events_in(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Event> {
        let mut events = FxIndexSet::default();
        for parameter in self.subterms(roots).into_iter().flat_map(|it| self.node(it).parameters())
        {
            match parameter {
                Parameter::Event(event) => events.extend([event]),
                Parameter::Set(set) => events.extend(self.members(set)),
                Parameter::Renaming(f) => {
                    events.extend(self.pairs(f).iter().flat_map(|&(a, b)| [a, b]))
                }
            }
        }
        events.into_iter().collect()
    }

    /// The variables that no `mu` binds, in order of first appearance.
    pub fn free_variables(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Name> {
        self.free_in(roots.into_iter().collect(), &mut FxHashMap::default()).into_iter().collect()
    }

    /// `binders` remembers the answer for each `mu`.
    fn free_in(
        &self,
        mut pending: Vec<Term>,
        binders: &mut FxHashMap<Term, Vec<Name>>,
    ) -> FxIndexSet<Name> {
        pending.reverse();
        let (mut seen, mut free) = (FxHashSet::default(), FxIndexSet::default());
        while let Some(term) = pending.pop() {
            if !self.facts(term).variable || !seen.insert(term) {
                continue;
            }
            match self.node(term) {
                Node::Var(name) => free.extend([name]),
                Node::Mu(bound, body) => {
                    if !binders.contains_key(&term) {
                        let inner = deep(|| self.free_in(vec![body], binders));
                        binders.insert(
                            term,
                            inner.into_iter().filter(|&name| name != bound).collect(),
                        );
                    }
                    free.extend(&binders[&term]);
                }
                node => pending.extend(node.operands().rev()),
            }
        }
        free
    }

    /// Replaces free variables by closed terms, under `mu` too.
    pub fn substitute(&mut self, term: Term, values: &[(Name, Term)]) -> Term {
        self.substitute_with(term, values, &mut FxHashMap::default())
    }

    fn substitute_with(
        &mut self,
        term: Term,
        values: &[(Name, Term)],
        memo: &mut FxHashMap<Term, Term>,
    ) -> Term {
        if !self.facts(term).variable {
            return term;
        }
        if let Some(&done) = memo.get(&term) {
            return done;
        }
        let value = |name| values.iter().find(|value| value.0 == name).map(|value| value.1);
        let done = deep(|| match self.node(term) {
            Node::Var(name) => value(name).unwrap_or(term),
            Node::Mu(bound, _) if value(bound).is_some() => {
                let others: Vec<_> = values.iter().copied().filter(|v| v.0 != bound).collect();
                if others.is_empty() { term } else { self.substitute(term, &others) }
            }
            node => {
                let node = node.map(|operand| self.substitute_with(operand, values, memo));
                self.add(node)
            }
        });
        memo.insert(term, done);
        done
    }

    /// The subterm at a place.
    pub fn at(&self, term: Term, place: &[u8]) -> Option<Term> {
        place.iter().try_fold(term, |term, &turn| self.node(term).operands().nth(turn.into()))
    }
}
