//! Theorems, and the record of how each was made.

// A new rule must say what it rests on.
#![deny(clippy::wildcard_enum_match_arm)]

use smallvec::{SmallVec, smallvec};

use super::lineage::Stamp;
use super::theory::{Choice, LawId, NoInstance, Structure, Value};
use super::{Family, Need, TauCycle};
use crate::base::Halt;
use crate::term::Term;

/// A proved equation. Only the kernel that made it accepts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Theorem {
    pub(super) left: Term,
    pub(super) right: Term,
    /// Its maker and its position there; none for reflexivity, which holds in any kernel.
    pub(super) step: Option<(Stamp, u32)>,
}

impl Theorem {
    pub fn reflexivity(term: Term) -> Theorem {
        Theorem { left: term, right: term, step: None }
    }

    pub fn left(self) -> Term {
        self.left
    }

    pub fn right(self) -> Term {
        self.right
    }

    /// Whether it is by reflexivity.
    pub fn is_trivial(self) -> bool {
        self.step.is_none()
    }

    /// A dense index that is larger than those of the premises; none for reflexivity.
    pub fn index(self) -> Option<usize> {
        self.step.map(|(_, index)| index as usize)
    }
}

/// How a theorem was made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rule {
    Reflexivity,
    Symmetry(Theorem),
    Transitivity(Theorem, Theorem),
    /// A theorem for each operand of the operator at the top.
    Congruence(Theorem, Option<Theorem>),
    /// The law from left to right, with a value for each of its variables.
    Law(LawId, Box<[Value]>),
    /// An earlier theorem, with pairs of a variable and the term that replaces it.
    Instance(Theorem, Box<[(Term, Term)]>),
    /// With the laws that it calls for.
    Rearrangement(Choice, Structure),
    /// A `mu`, or a name by its definition, which is the theorem itself.
    Unfolding,
    Assumption(Family),
    /// A proof for each assumption of the family. The first has the theorem's own equation.
    Fix(Family, Box<[Theorem]>),
    /// A use of [`Rule::Fix`], and the same equation under its assumptions.
    Discharge(Theorem, Theorem),
    Cluster(Box<TauCycle>),
    Cycle(Box<TauCycle>),
    /// A use of [`Rule::Cluster`] or [`Rule::Cycle`], whose left side is the right of this theorem.
    Member(Theorem),
}

impl Rule {
    pub fn premises(&self) -> impl DoubleEndedIterator<Item = Theorem> + use<> {
        let premises: SmallVec<[Theorem; 2]> = match *self {
            Rule::Reflexivity
            | Rule::Law(..)
            | Rule::Rearrangement(..)
            | Rule::Unfolding
            | Rule::Assumption(_) => SmallVec::new(),
            Rule::Symmetry(premise)
            | Rule::Instance(premise, _)
            | Rule::Congruence(premise, None)
            | Rule::Member(premise) => smallvec![premise],
            Rule::Transitivity(first, second)
            | Rule::Congruence(first, Some(second))
            | Rule::Discharge(first, second) => smallvec![first, second],
            Rule::Fix(_, ref proofs) => SmallVec::from_slice(proofs),
            Rule::Cluster(ref cycle) | Rule::Cycle(ref cycle) => {
                SmallVec::from_slice(&cycle.premises)
            }
        };
        premises.into_iter()
    }

    /// The principle beyond equational logic that this step rests on.
    pub fn principle(&self) -> Option<Principle> {
        match self {
            Rule::Reflexivity
            | Rule::Symmetry(_)
            | Rule::Transitivity(..)
            | Rule::Congruence(..)
            | Rule::Law(..)
            | Rule::Instance(..)
            | Rule::Rearrangement(..) => None,
            Rule::Unfolding => Some(Principle::Unfolding),
            Rule::Assumption(_) | Rule::Fix(..) | Rule::Discharge(..) => {
                Some(Principle::GuardedRecursion)
            }
            Rule::Cluster(_) | Rule::Cycle(_) | Rule::Member(_) => Some(Principle::TauCycle),
        }
    }

    /// The laws that this step assumes, beyond those of its premises.
    pub fn laws(&self) -> impl Iterator<Item = LawId> + use<> {
        let laws = match *self {
            Rule::Law(id, _) => [Some(id), None, None],
            Rule::Rearrangement(_, laws) => [laws.associative, laws.commutative, laws.absorbing],
            Rule::Reflexivity
            | Rule::Symmetry(_)
            | Rule::Transitivity(..)
            | Rule::Congruence(..)
            | Rule::Instance(..)
            | Rule::Unfolding
            | Rule::Assumption(_)
            | Rule::Fix(..)
            | Rule::Discharge(..)
            | Rule::Cluster(_)
            | Rule::Cycle(_)
            | Rule::Member(_) => [None; 3],
        };
        laws.into_iter().flatten()
    }
}

/// A way of reasoning about recursion. These are ours, not the paper's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Principle {
    Unfolding,
    GuardedRecursion,
    TauCycle,
}

/// Why the kernel refused a step.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("the theorem is not one of this kernel")]
    Foreign,
    #[error("the first equation does not end where the second starts")]
    Gap,
    #[error("the equations are not about the operands of the term")]
    NotOperands,
    #[error("nothing is rewritten under mu")]
    UnderMu,
    #[error("only a name or a mu can be unfolded")]
    NotRecursion,
    #[error("a recursion with a free variable cannot be unfolded")]
    FreeVariable,
    #[error("`{}` has two definitions", .0.escape_debug())]
    Redefined(String),
    #[error("an assumption can be used only under prefixes and choices, until it is proved")]
    Assumed,
    #[error("the assumptions of two families meet")]
    OtherFamily,
    #[error("the family is proved already, and takes no further assumption")]
    Fixed,
    #[error("an assumption is used where no prefix guards it")]
    Unguarded,
    #[error("an assumption has no proof")]
    Unproved,
    #[error("the terms do not lie on one cycle of silent steps")]
    NoCycle,
    #[error("a choice of prefixes is needed here")]
    NoMenu,
    #[error("a cycle through an external choice can have no exit")]
    ExitUnderChoice,
    #[error("the first premise is not about the sides of the cycle")]
    NotSides,
    #[error("this is no instance of {0}: {1}")]
    NoInstance(String, NoInstance),
    #[error("an instance replaces distinct variables and nothing else")]
    NotVariables,
    #[error("the two choices do not have the same operands")]
    OtherOperands,
    #[error("rearranging needs a law that the theory lacks")]
    Lacks(Choice, Need),
    #[error(transparent)]
    Halted(#[from] Halt),
}

pub type Proved = Result<Theorem, Refusal>;
