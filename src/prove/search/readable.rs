//! Which of two proofs reads better.

use super::rules::Rules;
use crate::kernel::{Kernel, Rule, Theorem};
use crate::prove::{Chain, Derived, Detail, Outline, Step, Stuck};
use crate::term::Term;

/// Less is more readable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Length {
    /// So few single uses of laws that each is worth seeing.
    Short { single: usize, shown: usize },
    /// Mostly the steps shown, where a run of rearranging counts once.
    Long(usize),
}

/// A theorem, measured.
pub struct RatedProof {
    pub theorem: Theorem,
    length: Length,
    /// The terms of the proof in single steps, unless they are too many.
    pub path: Option<Vec<Term>>,
}

impl RatedProof {
    const SHORT: usize = 5;
    const SHOWN_WEIGHT: usize = 8;

    /// Spells out at most `most_steps` steps. A named lemma counts as one.
    pub fn new(
        kernel: &mut Kernel,
        rules: &Rules,
        theorem: Theorem,
        most_steps: usize,
    ) -> Derived<RatedProof> {
        let is_lemma = |theorem| rules.lemmas.contains(&theorem);
        let shown = Outline::of(kernel, theorem, is_lemma).steps;
        let most_nodes = 200 * most_steps as u64;
        let detail =
            Detail { is_lemma: &is_lemma, expand_rearrangements: true, most_steps, most_nodes };
        let chain = match (shown <= most_steps).then(|| Chain::of(kernel, theorem, &detail)) {
            Some(Err(Stuck::Halted(halt))) => return Err(halt.into()),
            chain => chain.and_then(|chain| chain.ok().flatten()),
        };
        let is_one_line =
            |a: &Step, b: &Step| only_rearranges(kernel, a) && only_rearranges(kernel, b);
        let lines = chain.as_ref().map(|chain| chain.steps.chunk_by(is_one_line).count());
        let shown = shown.min(lines.unwrap_or(shown));
        let length = match chain.as_ref().map_or(most_steps, |chain| chain.steps.len()) {
            single @ ..=Self::SHORT => Length::Short { single, shown },
            single => Length::Long(Self::SHOWN_WEIGHT * shown + single),
        };
        let path = chain.map(|chain| {
            [chain.start].into_iter().chain(chain.steps.iter().map(|s| s.whole.right())).collect()
        });
        Ok(RatedProof { theorem, length, path })
    }

    pub fn is_short(&self) -> bool {
        matches!(self.length, Length::Short { .. })
    }

    /// Takes the place of `self` if it reads better.
    pub fn consider(&mut self, other: RatedProof) {
        if other.length < self.length {
            *self = other;
        }
    }
}

/// Whether a step only moves the operands of a choice about.
fn only_rearranges(kernel: &Kernel, step: &Step) -> bool {
    let rule = match kernel.rule(step.cited) {
        Rule::Symmetry(premise) => kernel.rule(*premise),
        rule => rule,
    };
    matches!(rule, Rule::Law(id, _) if kernel.theory().is_structural(*id))
}
