//! Dividing a proof into lemmas and a goal.

use rustc_hash::FxHashMap;

use super::chain::{Chain, Detail};
use super::tactics::Derived;
use crate::kernel::{Kernel, Refusal, Rule, Theorem};

/// Which theorems of a proof are stated as lemmas. Costs one pass over the proof.
#[derive(Default)]
pub struct Outline {
    /// Each after those that it cites.
    pub lemmas: Vec<Theorem>,
    numbers: FxHashMap<Theorem, usize>,
    /// The steps of the lemmas and the goal together.
    pub steps: usize,
}

/// Whether the rule draws one conclusion from a list of equations, and so is set apart.
pub fn is_block(rule: &Rule) -> bool {
    matches!(rule, Rule::Fix(..) | Rule::Cluster(_) | Rule::Cycle(_))
}

impl Outline {
    /// A part is set apart when its steps, times the size of the term that each would repeat,
    /// come to more than this.
    const CROWDED: usize = 700;

    /// A theorem becomes a lemma if it has a name, if it is long and used twice or as a general
    /// fact, or if its context would drown it. So do a block and its premises. The others are
    /// spelled out where they are used.
    pub fn of(kernel: &Kernel, root: Theorem, is_named: impl Fn(Theorem) -> bool) -> Outline {
        #[derive(Clone, Copy, Default)]
        struct Usage {
            count: u32,
            instantiated: bool,
            /// A rule for recursion takes it as a whole.
            is_premise: bool,
            context: u32,
            length: usize,
        }
        let support = kernel.support(root);
        let mut usage = vec![Usage::default(); root.index().map_or(0, |index| index + 1)];
        let mut is_spelled = vec![false; usage.len()];
        for &theorem in support.iter().rev() {
            let Some(index) = theorem.index() else { continue };
            // A named lemma's own proof is shown where it was named.
            if theorem != root && (!is_spelled[index] || is_named(theorem)) {
                continue;
            }
            is_spelled[index] = true;
            let rule = kernel.rule(theorem);
            let size = |term| kernel.terms().facts(term).size;
            let uses =
                if matches!(rule, Rule::Symmetry(_)) { usage[index].count.max(1) } else { 1 };
            for premise in rule.premises() {
                let is_plain =
                    matches!(kernel.rule(premise), Rule::Unfolding | Rule::Assumption(_));
                let Some(premise) = premise.index() else { continue };
                is_spelled[premise] = true;
                let used = &mut usage[premise];
                used.is_premise |= rule.principle().is_some() && !is_plain;
                used.count = used.count.saturating_add(uses);
                used.instantiated |= matches!(rule, Rule::Instance(..));
                if matches!(rule, Rule::Congruence(..)) {
                    used.context =
                        used.context.max(size(theorem.left()).max(size(theorem.right())));
                }
            }
        }
        let mut outline = Outline { lemmas: Vec::new(), numbers: FxHashMap::default(), steps: 0 };
        for theorem in support {
            let Some(index) = theorem.index().filter(|&index| is_spelled[index]) else { continue };
            let rule = kernel.rule(theorem);
            let premises = rule.premises().filter_map(Theorem::index);
            let premises = premises.filter(|_| rule.principle().is_none());
            let length = premises.map(|premise| usage[premise].length).sum::<usize>().max(1);
            let Usage { count, instantiated, is_premise, context, .. } = usage[index];
            let is_worth_it = length >= 2 && count >= 2 && (instantiated || length >= 3)
                || length >= 4 && instantiated
                || length >= 2 && length.saturating_mul(context as usize) > Self::CROWDED;
            let is_lemma = theorem != root
                && (is_named(theorem) || is_worth_it || is_premise || is_block(rule));
            usage[index].length = if is_lemma { 1 } else { length };
            if is_lemma {
                outline.numbers.insert(theorem, outline.lemmas.len());
                outline.lemmas.push(theorem);
            }
            if theorem == root || is_lemma && !is_named(theorem) {
                outline.steps += length;
            }
        }
        outline
    }

    /// A lemma's position in [`Outline::lemmas`].
    pub fn number(&self, theorem: Theorem) -> Option<usize> {
        self.numbers.get(&theorem).copied()
    }

    /// The chain of the goal or of a lemma, citing the other lemmas.
    pub fn chain(&self, kernel: &mut Kernel, theorem: Theorem) -> Derived<Chain> {
        let detail = Detail {
            is_lemma: &|theorem| self.numbers.contains_key(&theorem),
            expand_rearrangements: false,
            most_steps: usize::MAX,
            most_nodes: u64::MAX,
        };
        Ok(Chain::of(kernel, theorem, &detail)?.ok_or(Refusal::Gap)?)
    }

    /// The lemma that a step's `cited` theorem is, or is an instance of, in the chain of `within`.
    pub fn lemma_in(&self, kernel: &Kernel, cited: Theorem, within: Theorem) -> Option<Theorem> {
        if cited != within && self.numbers.contains_key(&cited) {
            return Some(cited);
        }
        if let Rule::Instance(lemma, _) = *kernel.rule(cited) { Some(lemma) } else { None }
    }
}
