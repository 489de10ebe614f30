//! The complete procedure: terms to canonical form, with proof and without search.
//!
//! A *summand* is `DIV`, a *move* `a -> P` with `P` canonical, or an *atom*: a variable, a
//! recursive process, or an operator that one of those blocks. A *menu* is a `[]` of sorted
//! summands. [`cs`] and [`fd`] say what is canonical in their models; equal closed terms have the
//! same canonical term. Every result is remembered by term, so the work and the proof grow with
//! the forms as graphs, not as trees.

mod cs;
mod estimate;
mod fd;

mod menus;
mod operators;
mod parts;
mod shape;
#[cfg(test)]
mod tests;

use rustc_hash::{FxHashMap, FxHashSet};

pub use shape::Form;

use crate::kernel::theory::{Choice, Logic};
use crate::kernel::{Goal, Kernel, Relation, Theorem};
use crate::prove::lemmas::{Lemma, Lemmas};
use crate::prove::{Axiom, Derived, Direction, Procedure, Tactics};
use crate::term::{Node, Op, Term, Terms};

/// What is known of the processes after a prefix, where those are not made canonical. Equal ones
/// must be the same term.
pub trait Continuations {
    fn is_ahead(&mut self, ahead: Term, behind: Term) -> Derived<bool>;

    /// `ahead |~| behind = behind`, for different terms.
    fn absorb(&mut self, kernel: &mut Kernel, ahead: Term, behind: Term) -> Derived;
}

pub struct Normaliser<'k> {
    kernel: &'k mut Kernel,
    logic: Logic,
    /// For each term met, the equation with its canonical form.
    known: FxHashMap<Term, Theorem>,
    /// Likewise for pairs of terms, if they are equal.
    equated: FxHashMap<(Term, Term), Option<Theorem>>,
    ahead: shape::Ahead,
    pub lemmas: Lemmas,
    /// If there is one, only the first level of a term is made canonical.
    continuations: Option<&'k mut dyn Continuations>,

    /// Operators being expanded: a user's law may lead back to one.
    expanding: FxHashSet<Term>,
    depth: usize,
}

impl<'k> Normaliser<'k> {
    pub fn new(kernel: &'k mut Kernel) -> Self {
        Normaliser {
            // The other models have the laws of CS, and no normal forms of their own.
            logic: if kernel.theory().logic() == Logic::Fd { Logic::Fd } else { Logic::Cs },
            kernel,
            known: FxHashMap::default(),
            equated: FxHashMap::default(),
            ahead: shape::Ahead::default(),
            lemmas: Lemmas::default(),
            continuations: None,

            expanding: FxHashSet::default(),
            depth: 0,
        }
    }

    /// For choices among moves, by the laws of CS in any model.
    pub fn one_level(kernel: &'k mut Kernel, continuations: &'k mut dyn Continuations) -> Self {
        Normaliser {
            logic: Logic::Cs,
            continuations: Some(continuations),
            ..Normaliser::new(kernel)
        }
    }

    /// The goal's theorem. For closed recursion-free terms, `None` means that the goal is false.
    pub fn prove(&mut self, goal: Goal) -> Derived<Option<Theorem>> {
        let equal = self.equate(goal.left, goal.right)?;
        let (left, right) = goal.sides(self.kernel.terms_mut());
        match (goal.relation, equal) {
            (Relation::Equals, _) => Ok(equal),
            (Relation::Refines, None) => self.by_forms(left, right),
            (Relation::Refines, Some(equal)) => {
                let back = self.kernel.symmetry(equal)?;
                let twice = self.kernel.at(left, &[1], back)?;
                self.then_law(twice, Axiom::I1).map(Some)
            }
        }
    }

    /// The equation of `term` with the normal form of the paper: in CS, the saturated one.
    pub fn normal_form(&mut self, term: Term) -> Derived {
        let canonical = self.canonical(term)?;
        if self.logic == Logic::Fd {
            return Ok(canonical);
        }
        let saturated = self.saturated(canonical.right(), &mut FxHashMap::default())?;
        let back = self.canonical(saturated)?;
        self.kernel.meet(canonical, back)
    }

    /// The equation of `term` with its canonical form.
    pub fn canonical(&mut self, term: Term) -> Derived {
        if let Some(&known) = self.known.get(&term) {
            return Ok(known);
        }
        let theorem = self.nested(|this| match (this.kernel.node(term), this.logic) {
            (Node::Prefix(_, then), _) if this.continuations.is_none() => {
                let then = this.canonical(then)?;
                Ok(this.kernel.congruence(term, &[then])?)
            }
            (Node::Binary(Op::External, ..), Logic::Cs) => this.cs_external(term),
            (Node::Binary(Op::Internal, ..), Logic::Cs) => this.cs_internal(term),
            (Node::Binary(Op::Sliding, offers, then), Logic::Cs) => this.cs_sliding(offers, then),
            (Node::Binary(Op::External, ..), Logic::Fd) => this.fd_external(term),
            (Node::Binary(Op::Internal, ..), Logic::Fd) => this.fd_internal(term),
            (Node::Binary(Op::Sliding, ..), Logic::Fd) => {
                let choices = this.law(Axiom::SC, term)?;
                this.then_canonical(choices)
            }
            (Node::Hide(..) | Node::Rename(..) | Node::Binary(..), _) => this.eliminate(term),
            _ => Ok(Theorem::reflexivity(term)),
        })?;
        self.known.insert(theorem.right(), Theorem::reflexivity(theorem.right()));
        self.known.insert(term, theorem);
        Ok(theorem)
    }

    fn by_forms(&mut self, left: Term, right: Term) -> Derived<Option<Theorem>> {
        let (left, right) = (self.canonical(left)?, self.canonical(right)?);
        (left.right() == right.right()).then(|| self.kernel.meet(left, right)).transpose()
    }

    fn then_canonical(&mut self, so_far: Theorem) -> Derived {
        let rest = self.canonical(so_far.right())?;
        self.kernel.sequence(so_far, [rest])
    }

    fn then_lemma(&mut self, so_far: Theorem, lemma: Lemma, way: Direction) -> Derived {
        self.lemmas.after(self.kernel, so_far, lemma, way)
    }

    fn then_rearrange(&mut self, so_far: Theorem, choice: Choice, target: Term) -> Derived {
        let next = self.kernel.rearrangement(choice, so_far.right(), target)?;
        self.kernel.sequence(so_far, [next])
    }

    fn sort(&self, terms: &mut [Term]) {
        terms.sort_by(|&a, &b| self.kernel.terms().compare(a, b));
    }

    /// Makes each operand of a tree of `op` canonical. A subtree that occurs again counts as one
    /// operand, so that sharing is not unfolded.
    fn canonical_operands(&mut self, op: Op, term: Term, seen: &mut FxHashSet<Term>) -> Derived {
        /// Below this size, unfolding costs less than remembering.
        const WORTH_SHARING: u32 = 256;
        let is_large = self.kernel.terms().facts(term).size > WORTH_SHARING;
        match self.split(op, term) {
            Some((left, right)) if !is_large || seen.insert(term) => self.nested(|this| {
                let left = this.canonical_operands(op, left, seen)?;
                let right = this.canonical_operands(op, right, seen)?;
                Ok(this.kernel.congruence(term, &[left, right])?)
            }),
            _ => self.canonical(term),
        }
    }
}

impl Procedure for Normaliser<'_> {
    fn kernel(&mut self) -> &mut Kernel {
        self.kernel
    }

    fn terms(&self) -> &Terms {
        self.kernel.terms()
    }

    fn depth(&mut self) -> Option<&mut usize> {
        Some(&mut self.depth)
    }
}
