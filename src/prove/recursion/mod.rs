//! Derivations for recursive processes that reach finitely many terms, in every model.
//!
//! [`step`] proves each state equal to its step form, with [`cycles`] where silent steps loop, so
//! that following successors always ends. One use of guarded recursion then proves an equation in
//! CS ([`equality`]) or a refinement in a coarser model ([`refinement`]). [`reduce`] does the former
//! for the parts of a system, so that the whole is never explored. A proof takes a number of steps
//! for each state and move; in the coarser models, for each that is paired with the specification.

pub mod account;
mod agenda;
mod automaton;
mod behaviour;
mod cycles;
mod equality;
mod equations;
mod heads;
mod reduce;
mod refinement;
mod specification;
mod step;
mod system;

use rustc_hash::{FxHashMap, FxHashSet};

pub use system::{Guide, Transitions};

use super::lemmas::Lemmas;
use super::{Axiom, Derived, Procedure, Stuck, Tactics};
use crate::base::{Halt, Limit};
use crate::kernel::theory::Logic;
use crate::kernel::{Family, Goal, Kernel, Refusal, Relation, Standing, Theorem};
use crate::term::{Definitions, Name, Op, Term, Terms};

pub struct Recursion<'k> {
    kernel: &'k mut Kernel,
    definitions: &'k mut dyn Definitions,
    guide: &'k mut dyn Guide,
    /// Names that the caller has defined beside the script's.
    added: FxHashMap<Name, Term>,
    unfolded: FxHashMap<Term, Theorem>,
    /// For each state, the closed equation with its step form.
    forms: FxHashMap<Term, Theorem>,
    /// The states whose step forms are being sought.
    stepping: FxHashSet<Term>,
    /// Terms for which it is known whether they lie on a cycle of silent steps.
    surveyed: FxHashSet<Term>,
    terminates: FxHashMap<Term, bool>,
    lemmas: Lemmas,
    depth: usize,
}

impl<'k> Recursion<'k> {
    /// In a coarser model, a system of up to this many states is first tried in CS, where proofs
    /// are shorter.
    const SMALL: usize = 300;
    /// The choices of a specification's states can be exponentially many. Past this many, a
    /// refinement is tried in CS, which needs none.
    const FEW_CHOICES: usize = 64;

    pub fn new(
        kernel: &'k mut Kernel,
        definitions: &'k mut dyn Definitions,
        guide: &'k mut dyn Guide,
    ) -> Self {
        let (added, unfolded, forms, stepping, surveyed, terminates, lemmas) = Default::default();
        Recursion {
            kernel,
            definitions,
            guide,
            added,
            unfolded,
            forms,
            stepping,
            surveyed,
            terminates,
            lemmas,
            depth: 0,
        }
    }

    pub fn define(&mut self, name: Name, body: Term) {
        self.added.insert(name, body);
    }

    /// The goal, by way of the terms that `sides` prove its two sides equal to.
    pub fn prove(&mut self, goal: Goal, sides: [Theorem; 2]) -> Derived {
        let [left, right] = sides;
        let inner =
            self.prove_as_it_stands(Goal { left: left.right(), right: right.right(), ..goal })?;
        let (before, after) = match goal.relation {
            Relation::Equals => (left, right),
            Relation::Refines => (self.kernel.both(Op::Internal, left, right)?, left),
        };
        let so_far = self.kernel.sequence(before, [inner])?;
        self.kernel.meet(so_far, after)
    }

    fn prove_as_it_stands(&mut self, goal: Goal) -> Derived {
        let Goal { left, relation, right } = goal;
        let is_cs = self.kernel.theory().logic() == Logic::Cs;
        let equal = match is_cs {
            true => self.equate([left, right], usize::MAX)?,
            false => self.equate_if_small([left, right])?,
        };
        let both = self.kernel.binary(Op::Internal, left, right);
        match (relation, equal) {
            (Relation::Equals, Some(equal)) => Ok(equal),
            (Relation::Refines, Some(equal)) => {
                let back = self.kernel.symmetry(equal)?;
                let twice = self.kernel.at(both, &[1], back)?;
                self.then_law(twice, Axiom::I1)
            }
            (Relation::Equals, None) if is_cs => Err(Stuck::False),
            (Relation::Refines, None) if is_cs => {
                self.equate([both, left], usize::MAX)?.ok_or(Stuck::False)
            }
            (Relation::Refines, None) => match self.refine(goal, Self::FEW_CHOICES) {
                Err(Stuck::Costly) => match self.equate_if_small([both, left])? {
                    Some(finer) => Ok(finer),
                    None => self.refine(goal, usize::MAX),
                },
                refined => refined,
            },
            (Relation::Equals, None) => self.refine(goal, usize::MAX),
        }
    }

    /// In a coarser model, the equation by the procedure for CS, if that is quick to say.
    fn equate_if_small(&mut self, sides: [Term; 2]) -> Derived<Option<Theorem>> {
        match self.equate(sides, Self::SMALL) {
            Err(
                Stuck::Halted(Halt::Limit(Limit::States, _))
                | Stuck::Endless
                | Stuck::SilentLoop
                | Stuck::Refused(Refusal::NoCycle)
                | Stuck::Failed(_),
            ) => Ok(None),
            equal => equal,
        }
    }

    /// `wanted`, closed by the proofs of the family's assumptions, and the use of that rule.
    fn conclude(&mut self, family: Family, wanted: Theorem, mut proofs: Vec<Theorem>) -> Derived {
        if proofs.is_empty() && self.kernel.standing(wanted) == Standing::Closed {
            return Ok(wanted);
        }
        proofs.retain(|proof| (proof.left(), proof.right()) != (wanted.left(), wanted.right()));
        proofs.insert(0, wanted);
        Ok(self.kernel.fix(family, proofs)?)
    }
}

impl Procedure for Recursion<'_> {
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
