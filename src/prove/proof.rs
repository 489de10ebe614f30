//! A goal with its theorem.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Chain, Derived, Detail, Stuck, certificate, tidy};
use crate::base::Halt;
use crate::kernel::certificate::Certificate;
use crate::kernel::theory::{Law, LawId, Logic, Theory};
use crate::kernel::{Foundation, Goal, Kernel, Refusal, Theorem};
use crate::term::{Name, Term};

/// A theorem that the user proved earlier and named.
#[derive(Clone, Debug)]
pub struct NamedLemma {
    pub name: String,
    pub theorem: Theorem,
}

/// A goal with the kernel's theorem for it: what every format is written from.
#[derive(Clone, Debug)]
pub struct Proof {
    theory: Arc<Theory>,
    goal: Goal,
    theorem: Theorem,
    named: Vec<NamedLemma>,
    foundation: Foundation,
    /// What is defined to state the goal, and never unfolded.
    folded: Vec<(Name, Term)>,
}

impl Proof {
    /// Tidies `theorem`, which must be the goal's.
    pub fn new(
        kernel: &mut Kernel,
        goal: Goal,
        theorem: Theorem,
        named: Vec<NamedLemma>,
    ) -> Derived<Proof> {
        let lemmas: Vec<_> = named.iter().map(|lemma| lemma.theorem).collect();
        let theorem = match tidy(kernel, theorem, &lemmas) {
            Err(Stuck::Halted(Halt::Limit(..))) => theorem,
            tidied => tidied?,
        };
        if !goal.is_proved_by(kernel, theorem) {
            return Err(Refusal::Gap.into());
        }
        let foundation = kernel.foundation(theorem)?;
        let theory = Arc::clone(kernel.theory());
        Ok(Proof { theory, goal, theorem, named, foundation, folded: Vec::new() })
    }

    /// Keeps the definitions that were made to state the goal.
    pub fn stated_with(mut self, mut added: Vec<(Name, Term)>) -> Proof {
        let unfolded: FxHashSet<_> = self.foundation.definitions.iter().map(|it| it.0).collect();
        added.retain(|it| !unfolded.contains(&it.0));
        self.folded = added;
        self
    }

    /// Those that it unfolds, and those that its goal is stated with.
    pub fn definitions(&self) -> impl Iterator<Item = (Name, Term)> {
        self.foundation.definitions.iter().chain(&self.folded).copied()
    }

    pub fn goal(&self) -> Goal {
        self.goal
    }

    pub fn theorem(&self) -> Theorem {
        self.theorem
    }

    pub fn logic(&self) -> Logic {
        self.theory.logic()
    }

    /// The laws that the proof rests on, through named lemmas too.
    pub fn laws(&self) -> Vec<&Law> {
        self.foundation.laws.iter().map(|&id| self.theory.law(id)).collect()
    }

    /// [`Proof::laws`], by their positions in the theory.
    pub fn law_ids(&self) -> &[LawId] {
        &self.foundation.laws
    }

    pub fn foundation(&self) -> &Foundation {
        &self.foundation
    }

    /// The user's name for a theorem.
    pub fn name_of(&self, theorem: Theorem) -> Option<&str> {
        self.named.iter().find(|lemma| lemma.theorem == theorem).map(|lemma| lemma.name.as_str())
    }

    pub fn certificate(&self, kernel: &Kernel) -> Derived<Certificate> {
        Ok(certificate(kernel, self.goal, self.theorem)?)
    }

    /// The proof as single uses of laws; `None` if that takes more than `most_steps`, or more
    /// than `most_nodes` in all the terms together.
    pub fn single_steps(
        &self,
        kernel: &mut Kernel,
        most_steps: usize,
        most_nodes: u64,
    ) -> Derived<Option<Chain>> {
        let detail =
            Detail { is_lemma: &|_| false, expand_rearrangements: true, most_steps, most_nodes };
        Chain::of(kernel, self.theorem, &detail)
    }
}
