//! What can be asserted of processes.

use crate::term::{Event, Term};

/// A way to compare processes, finest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Model {
    /// Strong bisimilarity.
    Strong,
    /// Weak bisimilarity that preserves divergence.
    Weak,
    /// Divergence-preserving coupled similarity.
    Cs,
    /// Failures and divergences.
    Fd,
    /// Stable failures.
    Failures,
    Traces,
}

impl Model {
    pub const ALL: [Model; 6] =
        [Model::Strong, Model::Weak, Model::Cs, Model::Fd, Model::Failures, Model::Traces];

    /// The model's name in options and in JSON.
    pub fn key(self) -> &'static str {
        match self {
            Model::Strong => "strong",
            Model::Weak => "weak",
            Model::Cs => "cs",
            Model::Fd => "fd",
            Model::Failures => "f",
            Model::Traces => "t",
        }
    }

    /// The model's name in a sentence.
    pub fn description(self) -> &'static str {
        match self {
            Model::Strong => "strong bisimilarity",
            Model::Weak => "divergence-preserving weak bisimilarity",
            Model::Cs => "divergence-preserving coupled similarity",
            Model::Fd => "failures-divergences",
            Model::Failures => "stable failures",
            Model::Traces => "traces",
        }
    }
}

/// A property of one process, as FDR writes it between `:[` and `]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Property {
    DeadlockFree,
    DivergenceFree,
    Deterministic,
    HasTrace(Vec<Event>),
}

/// An assertion over core terms, without any `not`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Claim {
    /// `left = right`, in the model that the options name.
    Equal { left: Term, right: Term },
    /// `left [M= right`. In CS: the right is ahead of the left.
    Refines { model: Model, left: Term, right: Term },
    /// `process :[property [M]]`.
    Has { model: Model, process: Term, property: Property },
}

impl Claim {
    pub fn processes(&self) -> Vec<Term> {
        match *self {
            Claim::Equal { left, right } | Claim::Refines { left, right, .. } => vec![left, right],
            Claim::Has { process, .. } => vec![process],
        }
    }

    /// The same claim about other processes.
    pub fn map(&self, mut change: impl FnMut(Term) -> Term) -> Claim {
        let mut claim = self.clone();
        match &mut claim {
            Claim::Equal { left, right } | Claim::Refines { left, right, .. } => {
                (*left, *right) = (change(*left), change(*right));
            }
            Claim::Has { process, .. } => *process = change(*process),
        }
        claim
    }
}
