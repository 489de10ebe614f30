//! What a theorem rests on.

use rustc_hash::FxHashSet;

use super::theory::LawId;
use super::{Kernel, Rule, Theorem};

impl Kernel {
    /// Calls `visit` on the rule of `root` and of each theorem that it rests on, last first.
    fn visit_support(&self, root: Theorem, mut visit: impl FnMut(&Rule)) {
        assert!(self.owns(root), "a theorem of another kernel has no record here");
        let mut is_needed = vec![false; root.index().map_or(0, |index| index + 1)];
        if let Some(last) = is_needed.last_mut() {
            *last = true;
        }
        for (index, rule) in self.steps[..is_needed.len()].iter().enumerate().rev() {
            if is_needed[index] {
                rule.premises()
                    .filter_map(Theorem::index)
                    .for_each(|premise| is_needed[premise] = true);
                visit(rule);
            }
        }
    }

    /// The theorems that `root` rests on, and itself, each after its premises. None is trivial.
    pub fn support(&self, root: Theorem) -> Vec<Theorem> {
        let mut by_index = vec![root; root.index().map_or(0, |index| index + 1)];
        self.visit_support(root, |rule| {
            for premise in rule.premises() {
                if let Some(index) = premise.index() {
                    by_index[index] = premise;
                }
            }
        });
        by_index.retain(|&theorem| theorem != root);
        by_index.extend(root.index().map(|_| root));
        by_index
    }

    /// The laws that `root` rests on, in the theory's order.
    pub fn laws_used(&self, root: Theorem) -> Vec<LawId> {
        let mut used = FxHashSet::default();
        self.visit_support(root, |rule| used.extend(rule.laws()));
        self.theory.laws().map(|(id, _)| id).filter(|id| used.contains(id)).collect()
    }
}
