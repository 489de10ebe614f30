//! What a theorem rests on.

use std::collections::BTreeSet;

use super::theory::LawId;
use super::{Kernel, Principle, Refusal, Rule, Theorem};
use crate::term::{FxIndexSet, Name, Node, Term};

/// All that a closed theorem assumes.
#[derive(Clone, Debug, Default)]
pub struct Foundation {
    /// In the theory's order.
    pub laws: Vec<LawId>,
    pub principles: BTreeSet<Principle>,
    /// The names that are unfolded, with their bodies. The kernel cannot know what a name means:
    /// whoever states the theorem must show these, or hold them against the script.
    pub definitions: Vec<(Name, Term)>,
}

impl Kernel {
    /// Calls `visit` on the rule of `root` and of each theorem that it rests on, last first.
    fn visit_support(&self, root: Theorem, mut visit: impl FnMut(&Rule)) {
        assert!(self.owns(root), "a theorem of another kernel has no record here");
        let mut is_needed = vec![false; root.index().unwrap_or(0)];
        is_needed.extend(root.index().map(|_| true));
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
        let mut by_index = vec![root; root.index().unwrap_or(0)];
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

    /// Refuses a proof that unfolds one name in two ways.
    pub fn foundation(&self, root: Theorem) -> Result<Foundation, Refusal> {
        let (mut laws, mut principles) = (BTreeSet::new(), BTreeSet::new());
        self.visit_support(root, |rule| {
            laws.extend(rule.laws());
            principles.extend(rule.principle());
        });
        let unfolds = principles.contains(&Principle::Unfolding);
        let definition =
            |theorem: Theorem| match (self.rule(theorem), self.terms.node(theorem.left)) {
                (Rule::Unfolding, Node::Call(name)) => Some((name, theorem.right)),
                _ => None,
            };
        let unfolded =
            unfolds.then(|| self.support(root)).into_iter().flatten().filter_map(definition);
        let definitions = Vec::from_iter(FxIndexSet::from_iter(unfolded));
        let mut names = FxIndexSet::default();
        if let Some(&(name, _)) = definitions.iter().find(|definition| !names.insert(definition.0))
        {
            return Err(Refusal::Redefined(self.terms.text(name).to_owned()));
        }
        Ok(Foundation { laws: Vec::from_iter(laws), principles, definitions })
    }

    /// The laws that `root` rests on, in the theory's order.
    pub fn laws_used(&self, root: Theorem) -> Vec<LawId> {
        let mut used = BTreeSet::new();
        self.visit_support(root, |rule| used.extend(rule.laws()));
        Vec::from_iter(used)
    }
}
