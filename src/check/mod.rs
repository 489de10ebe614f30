//! The checker: Table 1, transition systems and the relations on them.
//!
//! It shares only terms with the provers, so that its agreement with them means something.
//! `explore` turns terms into a `graph`; `reduce` shrinks that; `game` decides the branching-time
//! relations and `linear` the others; `evidence` explains a failure, and confirms the
//! explanation on the unreduced system. `claims` and `compare` choose among them.

mod claims;
mod compare;

mod evidence;
mod explore;
mod game;
pub mod graph;
mod linear;
mod lts;
#[cfg(test)]
pub mod naive;
mod preorder;
mod reduce;
#[cfg(test)]
pub mod tests;

pub use compare::Comparer;

pub use evidence::{Action, Counterexample, Formula, Side, Symbol, Trail};
pub use lts::{Lts, breadth_first};
pub use preorder::Preorder;
pub use reduce::tau_components;

use claims::{Checker, Reasons};

use crate::base::{Diagnostic, Watch};
use crate::term::{Claim, Definitions, Model, Terms};

/// How two processes stand in a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparability {
    Equal,
    /// Only `left [= right` holds.
    LeftBelow,
    /// Only `right [= left` holds.
    RightBelow,
    Apart,
}

impl Comparability {
    fn new(left_below: bool, right_below: bool) -> Self {
        match (left_below, right_below) {
            (true, true) => Comparability::Equal,
            (true, false) => Comparability::LeftBelow,
            (false, true) => Comparability::RightBelow,
            (false, false) => Comparability::Apart,
        }
    }

    /// The relation's name in JSON.
    pub fn key(self) -> &'static str {
        match self {
            Comparability::Equal => "equal",
            Comparability::LeftBelow => "left-below",
            Comparability::RightBelow => "right-below",
            Comparability::Apart => "apart",
        }
    }
}

/// The checker's answer to a claim.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub holds: bool,
    /// The states met, on both sides together.
    pub states: usize,
    /// How the two sides stand, if both directions were decided.
    pub relation: Option<Comparability>,
    /// Left out if it would cost too much.
    pub counterexample: Option<Counterexample>,
    /// For a claim refuted in CS, whether it holds in FD; left out if that would cost too much.
    pub also_holds_in_fd: Option<bool>,
}

impl Finding {
    fn bare(holds: bool, states: usize) -> Self {
        Finding { holds, states, relation: None, counterexample: None, also_holds_in_fd: None }
    }
}

/// Decides a claim, with evidence if it fails. `Claim::Equal` is judged in `equality`.
pub fn check(
    terms: &mut Terms,
    definitions: &mut dyn Definitions,
    claim: &Claim,
    equality: Model,
    watch: &Watch,
) -> Result<Finding, Diagnostic> {
    Checker { terms, definitions, evidence: Reasons::Wanted }.check(claim, equality, watch)
}

/// The verdict of [`check`] alone.
pub fn holds(
    terms: &mut Terms,
    definitions: &mut dyn Definitions,
    claim: &Claim,
    equality: Model,
    watch: &Watch,
) -> Result<bool, Diagnostic> {
    let mut checker = Checker { terms, definitions, evidence: Reasons::Unwanted };
    checker.check(claim, equality, watch).map(|finding| finding.holds)
}
