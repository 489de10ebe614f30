//! The steps that the normaliser, the prover of recursion and the explainer share. Each keeps its own count of the work.

use super::{Axiom, Derived, Fact, Stuck};
use crate::base::{Limit, deep};
use crate::kernel::{Kernel, Refusal, Theorem};
use crate::prove::{Direction, Tactics};
use crate::term::{Node, Op, Term, Terms};

/// Something that builds a proof by recursion over terms.
pub trait Procedure: Sized {
    fn kernel(&mut self) -> &mut Kernel;

    fn terms(&self) -> &Terms;

    /// The count of levels, for a procedure that `--max-nesting` bounds.
    fn depth(&mut self) -> Option<&mut usize> {
        None
    }

    /// Runs one level of a recursion over terms.
    fn nested<T>(&mut self, level: impl FnOnce(&mut Self) -> Derived<T>) -> Derived<T> {
        if let Some(&mut depth) = self.depth() {
            self.kernel().watch().check(Limit::Nesting, depth)?;
        }
        self.kernel().watch().tick()?;
        self.depth().into_iter().for_each(|depth| *depth += 1);
        let result = deep(|| level(self));
        self.depth().into_iter().for_each(|depth| *depth -= 1);
        result
    }

    /// The operands of `term`, if `op` is at its top.
    fn split(&self, op: Op, term: Term) -> Option<(Term, Term)> {
        match self.terms().node(term) {
            Node::Binary(here, left, right) if here == op => Some((left, right)),
            _ => None,
        }
    }

    /// The subterm at `place`, which is there unless a law has been changed.
    fn part(&self, term: Term, place: &[u8]) -> Derived<Term> {
        Ok(self.terms().at(term, place).ok_or(Refusal::NotOperands)?)
    }

    /// The operands joined by `op`, or `STOP` if there are none.
    fn join(&mut self, op: Op, operands: impl IntoIterator<Item = Term>) -> Term {
        self.kernel().terms_mut().chain(op, operands).unwrap_or(Term::STOP)
    }

    fn try_law(&mut self, axiom: Axiom, way: Direction, term: Term) -> Derived<Option<Theorem>> {
        Fact::Law(self.kernel().axiom(axiom)?).used(way).on(self.kernel(), term)
    }

    /// Goes on from `so_far` by each law in turn, at `place` in its right side.
    fn then_laws(&mut self, so_far: Theorem, place: &[u8], laws: &[(Axiom, Direction)]) -> Derived {
        let kernel = self.kernel();
        laws.iter().try_fold(so_far, |so_far, &(axiom, way)| {
            let next = Fact::Law(kernel.axiom(axiom)?).used(way).after(kernel, so_far, place)?;
            next.ok_or(Stuck::Unusable(axiom.name()))
        })
    }

    /// Goes on by a law from left to right, on the whole of the right side.
    fn then_law(&mut self, so_far: Theorem, axiom: Axiom) -> Derived {
        self.then_laws(so_far, &[], &[(axiom, Direction::Forward)])
    }

    fn law(&mut self, axiom: Axiom, term: Term) -> Derived {
        self.then_law(Theorem::reflexivity(term), axiom)
    }

    fn law_backward(&mut self, axiom: Axiom, term: Term) -> Derived {
        self.then_laws(Theorem::reflexivity(term), &[], &[(axiom, Direction::Backward)])
    }

    /// Goes on from `so_far` by what `step` makes of the subterm of its right side at `place`.
    fn then_at(
        &mut self,
        so_far: Theorem,
        place: &[u8],
        step: impl FnOnce(&mut Self, Term) -> Derived,
    ) -> Derived {
        let here = self.part(so_far.right(), place)?;
        let next = step(self, here)?;
        self.kernel().then_at(so_far, place, next)
    }

    /// Rewrites each leaf of a tree of `op`, left to right.
    fn each_leaf(
        &mut self,
        op: Op,
        term: Term,
        step: &mut impl FnMut(&mut Self, Term) -> Derived,
    ) -> Derived {
        let Some((left, right)) = self.split(op, term) else { return step(self, term) };
        self.nested(|this| {
            let premises = [this.each_leaf(op, left, step)?, this.each_leaf(op, right, step)?];
            Ok(this.kernel().congruence(term, &premises)?)
        })
    }
}
