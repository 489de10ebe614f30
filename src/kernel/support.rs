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
    /// Calls `visit` on `root` and on each theorem that it rests on, last first, if not trivial.
    fn visit_support(&self, root: Theorem, mut visit: impl FnMut(Theorem, &Rule)) {
        assert!(self.owns(root), "a theorem of another kernel has no record here");
        let mut needed = vec![None; root.index().unwrap_or(0)];
        needed.extend(root.index().map(|_| Some(root)));
        while let Some(entry) = needed.pop() {
            let Some(theorem) = entry else { continue };
            let rule = &self.steps[needed.len()];
            for premise in rule.premises() {
                if let Some(index) = premise.index() {
                    needed[index] = Some(premise);
                }
            }
            visit(theorem, rule);
        }
    }

    /// The theorems that `root` rests on, and itself, each after its premises. None is trivial.
    pub fn support(&self, root: Theorem) -> Vec<Theorem> {
        let mut support = Vec::new();
        self.visit_support(root, |theorem, _| support.push(theorem));
        support.reverse();
        support
    }

    /// Refuses a proof that unfolds one name in two ways.
    pub fn foundation(&self, root: Theorem) -> Result<Foundation, Refusal> {
        let (mut laws, mut principles, mut unfolded) =
            (BTreeSet::new(), BTreeSet::new(), Vec::new());
        self.visit_support(root, |theorem, rule| {
            laws.extend(rule.laws());
            principles.extend(rule.principle());
            if let (Rule::Unfolding, Node::Call(name)) = (rule, self.terms.node(theorem.left)) {
                unfolded.push((name, theorem.right));
            }
        });
        let definitions = Vec::from_iter(FxIndexSet::from_iter(unfolded.into_iter().rev()));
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
        self.visit_support(root, |_, rule| used.extend(rule.laws()));
        Vec::from_iter(used)
    }
}
