//! A derivation with its stages kept apart, for `explain`.
//!
//! The prover takes short cuts and keeps only its last theorem. Here every equation of the family
//! is assumed, and a false goal is followed to where it breaks. Every theorem given out is closed.

mod classes;
mod pairs;
mod parts;

use rustc_hash::FxHashSet;

pub use classes::{Agreement, ClassAccount, Descent, Disparity, StateHead};
pub use pairs::{Breach, PairAccount, Pairwise, Settlement, StatePair};
pub use parts::{Shrinkage, Tallying};

use super::Recursion;
pub use super::agenda::Ground;
use crate::kernel::theory::Logic;
use crate::kernel::{Family, Goal, Relation, Rule, Theorem};
use crate::prove::{Derived, Tactics};
use crate::term::{Op, Term};

pub struct Account {
    pub goal: Goal,
    /// Each side of the goal, equal to the term that the later stages start from.
    pub sides: [Theorem; 2],
    /// The names and `mu`s that the goal and its states rest on.
    pub unfoldings: Vec<Theorem>,
    /// Each state with its step form.
    pub steps: Vec<Theorem>,
    pub cycles: Vec<SilentCycle>,
    pub comparison: StateComparison,
    /// None if the goal is false.
    pub theorem: Option<Theorem>,
    /// Whether anything was assumed, and so guarded recursion is used.
    pub assumes: bool,
}

pub enum StateComparison {
    Classes(ClassAccount),
    Pairs(PairAccount),
}

pub struct SilentCycle {
    /// Otherwise it comes from recursion that no prefix guards.
    pub is_by_hiding: bool,
    pub length: usize,
    /// One of its states, with the moves and exits of all.
    pub theorem: Theorem,
}

/// What comparing the states comes to.
struct Compared {
    states: Vec<Term>,
    comparison: StateComparison,
    theorem: Option<Theorem>,
    assumes: bool,
}

/// A family's use of guarded recursion, if it assumed anything.
#[derive(Clone, Copy)]
struct Closing(Option<Theorem>);

impl Recursion<'_> {
    /// As [`Recursion::prove`], but a false goal is no error.
    pub fn account(&mut self, goal: Goal, sides: [Theorem; 2]) -> Derived<Account> {
        let [left, right] = sides;
        let inner = Goal { left: left.right(), right: right.right(), ..goal };
        let Compared { states, comparison, theorem, assumes } = match self.kernel.theory().logic() {
            Logic::Cs => self.compare_classes(inner)?,
            Logic::Fd | Logic::Failures | Logic::Traces => self.compare_pairs(inner)?,
        };
        let (before, after) = match goal.relation {
            Relation::Equals => (left, right),
            Relation::Refines => (self.kernel.both(Op::Internal, left, right)?, left),
        };
        let join = |inner| {
            let so_far = self.kernel.sequence(before, [inner])?;
            self.kernel.meet(so_far, after)
        };
        let theorem = theorem.map(join).transpose()?;
        let steps = states.into_iter().map(|it| self.step(it)).collect::<Derived<Vec<_>>>()?;
        let (unfoldings, cycles) = self.beneath(sides.iter().chain(&steps).copied().collect());
        Ok(Account { goal, sides, unfoldings, steps, cycles, comparison, theorem, assumes })
    }

    /// The unfoldings and cycles that some theorems rest on, in order of first use.
    fn beneath(&self, mut pending: Vec<Theorem>) -> (Vec<Theorem>, Vec<SilentCycle>) {
        pending.reverse();
        let (mut seen, mut unfoldings, mut cycles) = (FxHashSet::default(), Vec::new(), Vec::new());
        while let Some(theorem) = pending.pop() {
            if !seen.insert(theorem.index()) {
                continue;
            }
            let rule = self.kernel.rule(theorem);
            match rule {
                Rule::Unfolding => unfoldings.push(theorem),
                Rule::Cluster(cycle) | Rule::Cycle(cycle) => {
                    let is_by_hiding = matches!(rule, Rule::Cluster(_));
                    cycles.push(SilentCycle { is_by_hiding, length: cycle.nodes.len(), theorem });
                }
                Rule::Reflexivity
                | Rule::Symmetry(_)
                | Rule::Transitivity(..)
                | Rule::Congruence(..)
                | Rule::Law(..)
                | Rule::Instance(..)
                | Rule::Rearrangement(..)
                | Rule::Assumption(_)
                | Rule::Fix(..)
                | Rule::Discharge(..)
                | Rule::Member(_) => {}
            }
            pending.extend(rule.premises().rev());
        }
        let mut unfolded = FxHashSet::default();
        unfoldings.retain(|theorem| unfolded.insert(theorem.left()));
        (unfoldings, cycles)
    }

    fn closing(&mut self, family: Family, proofs: Vec<Theorem>) -> Derived<Closing> {
        Ok(Closing((!proofs.is_empty()).then(|| self.kernel.fix(family, proofs)).transpose()?))
    }

    fn closed(&mut self, Closing(fixed): Closing, theorem: Theorem) -> Derived {
        Ok(fixed.map_or(Ok(theorem), |fixed| self.kernel.discharge(fixed, theorem))?)
    }
}
