//! What the stages share: the kernel, a budget, and steps on choices.

use rustc_hash::FxHashMap;

use crate::base::{Halt, Limit, deep};
use crate::kernel::theory::Choice;
use crate::kernel::{Kernel, Theorem};
use crate::prove::normalise::Normaliser;
use crate::prove::{Derived, Procedure, Stuck, Tactics};
use crate::render::Bounds;
use crate::term::{FxIndexSet, Node, Op, Term, Terms};

/// How much is done the paper's way, and how much of it is shown.
#[derive(Clone, Copy, Debug)]
pub struct DetailBudget {
    /// The entries of one list: cases, summands, sub-goals.
    pub items: usize,
    /// The nodes of one printed term.
    pub nodes: usize,
    /// The terms visited and made in bringing one side to normal form.
    pub work: usize,
}

impl DetailBudget {
    pub fn of(bounds: Bounds) -> DetailBudget {
        if bounds.steps == usize::MAX {
            return DetailBudget { items: usize::MAX, nodes: usize::MAX, work: usize::MAX };
        }
        let items = (bounds.steps / 8).clamp(4, 16);
        DetailBudget { items, nodes: 12 * items, work: 300_000 }
    }
}

pub struct Explainer<'k> {
    pub normaliser: Normaliser<'k>,
    pub budget: DetailBudget,
    /// For each term that a law has produced, the equation with its normal form.
    pub normal_forms: FxHashMap<Term, Theorem>,
    /// Likewise for the parts of the goal.
    pub parts: FxHashMap<Term, Theorem>,
    visits: usize,
    /// The effort past which [`Explainer::spend`] fails.
    allowance: usize,
}

impl<'k> Explainer<'k> {
    pub fn new(kernel: &'k mut Kernel, budget: DetailBudget) -> Self {
        Explainer {
            normaliser: Normaliser::new(kernel),
            budget,
            normal_forms: FxHashMap::default(),
            parts: FxHashMap::default(),
            visits: 0,
            allowance: usize::MAX,
        }
    }

    pub fn node(&mut self, term: Term) -> Node {
        self.kernel().node(term)
    }

    fn effort(&mut self) -> usize {
        self.visits + self.kernel().terms().len()
    }

    /// The result of `work`, unless it takes more than the budget.
    pub fn within_budget<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Derived<T>,
    ) -> Derived<Option<T>> {
        self.allowance = self.effort().saturating_add(self.budget.work);
        let result = work(self);
        let allowance = std::mem::replace(&mut self.allowance, usize::MAX);
        match result {
            Err(Stuck::Halted(halt)) if halt == Halt::Limit(Limit::Terms, allowance) => Ok(None),
            result => result.map(Some),
        }
    }

    fn spend(&mut self, visits: usize) -> Result<(), Halt> {
        self.visits += visits;
        if self.effort() > self.allowance {
            return Err(Halt::Limit(Limit::Terms, self.allowance));
        }
        self.kernel().watch().tick()
    }

    /// The operands of a tree of `op`.
    pub fn leaves(&mut self, op: Op, term: Term) -> Derived<Vec<Term>> {
        let leaves = self.kernel().leaves(op, term)?;
        self.spend(leaves.len())?;
        Ok(leaves)
    }

    /// Congruence for a chain of `op`.
    pub fn all(&mut self, op: Op, operands: impl IntoIterator<Item = Theorem>) -> Derived {
        let mut operands = operands.into_iter();
        let first = operands.next().unwrap_or(Theorem::reflexivity(Term::STOP));
        operands.try_fold(first, |so_far, next| self.kernel().both(op, so_far, next))
    }

    /// `from = to`, by rearranging `from` into the left side of `inner` and its right into `to`.
    pub fn around(&mut self, choice: Choice, from: Term, inner: Theorem, to: Term) -> Derived {
        let kernel = self.kernel();
        let before = kernel.rearrangement(choice, from, inner.left())?;
        let after = kernel.rearrangement(choice, inner.right(), to)?;
        kernel.sequence(before, [inner, after])
    }

    /// A `|~|` tree bracketed to the left, with no operand repeated.
    pub fn distinct_sum(&mut self, tree: Term) -> Derived {
        let operands = FxIndexSet::from_iter(self.leaves(Op::Internal, tree)?);
        let distinct = self.join(Op::Internal, operands);
        Ok(self.kernel().rearrangement(Choice::Internal, tree, distinct)?)
    }
}

impl Procedure for Explainer<'_> {
    fn kernel(&mut self) -> &mut Kernel {
        self.normaliser.kernel()
    }

    fn terms(&self) -> &Terms {
        self.normaliser.terms()
    }

    fn nested<T>(&mut self, level: impl FnOnce(&mut Self) -> Derived<T>) -> Derived<T> {
        self.spend(1)?;
        deep(|| level(self))
    }
}
