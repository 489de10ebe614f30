//! Theorems, and the record of how each was made.

// A new rule must say what it rests on.
#![deny(clippy::wildcard_enum_match_arm)]

use super::Need;
use super::lineage::Stamp;
use super::theory::{Choice, LawId, NoInstance, Structure, Value};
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

    /// Whether both sides are the same term. Every such theorem is by reflexivity.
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
}

impl Rule {
    pub fn premises(&self) -> impl DoubleEndedIterator<Item = Theorem> + use<> {
        let (first, second) = match *self {
            Rule::Reflexivity | Rule::Law(..) | Rule::Rearrangement(..) => (None, None),
            Rule::Symmetry(premise) | Rule::Instance(premise, _) => (Some(premise), None),
            Rule::Transitivity(first, second) => (Some(first), Some(second)),
            Rule::Congruence(first, second) => (Some(first), second),
        };
        first.into_iter().chain(second)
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
            | Rule::Instance(..) => [None; 3],
        };
        laws.into_iter().flatten()
    }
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
    #[error("the laws are not about termination, one-to-many renaming or other forms of parallel")]
    BeyondPaper,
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
