//! Refusing at once a parallel composition whose normal form cannot fit the limit on terms.

use rustc_hash::FxHashMap;

use super::{Form, Normaliser};
use crate::base::Limit;
use crate::prove::{Derived, Procedure};
use crate::term::{EventSet, Node, Op, Term};

impl Normaliser<'_> {
    /// A component is *free* if it can start with an event that is its alone and not synchronised.
    /// With `k` of them, each subset that has moved gives another process, so the normal form has
    /// `k * 2^(k-1)` distinct moves or more.
    pub(super) fn check_size(&mut self, set: EventSet, parallel: Term) -> Derived<()> {
        /// A longer chain is caught at its left end, which is normalised first.
        const MOST_COMPONENTS: usize = 64;
        let moves = |free: usize| free.saturating_mul(2_usize.saturating_pow(free as u32) / 2);
        let (op, terms) = (Op::Parallel(set), self.kernel.terms());
        let mut left_operands =
            std::iter::successors(Some(parallel), |&t| Some(self.split(op, t)?.0));
        if left_operands.nth(MOST_COMPONENTS).is_some() || terms.facts(parallel).is_open() {
            return Ok(());
        }
        let components: Vec<_> = terms.leaves(op, parallel).take(MOST_COMPONENTS + 1).collect();
        if components.len() > MOST_COMPONENTS
            || moves(components.len()) <= self.kernel.watch().limits.terms
        {
            return Ok(());
        }
        let forms = components.into_iter().map(|component| Ok(self.canonical(component)?.right()));
        let forms = forms.collect::<Derived<Vec<_>>>()?;
        let terms = self.kernel.terms();
        let mut owners: FxHashMap<_, usize> = FxHashMap::default();
        for event in forms.iter().flat_map(|&form| terms.events_in([form])) {
            *owners.entry(event).or_default() += 1;
        }
        let is_own = |summand| matches!(terms.node(summand), Node::Prefix(a, _) if owners[&a] == 1 && !terms.contains(set, a));
        let is_free = |&&form: &&Term| {
            let menus = terms.spine(Op::Internal, form).into_iter();
            menus.flat_map(|menu| Form::of(terms, menu).top).any(is_own)
        };
        // In FD one divergent component swallows the rest.
        let free =
            if forms.contains(&Term::DIV) { 0 } else { forms.iter().filter(is_free).count() };
        Ok(self.kernel.watch().check(Limit::Terms, moves(free))?)
    }
}
