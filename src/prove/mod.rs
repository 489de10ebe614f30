//! Finding, tidying and laying out proofs. Nothing here is trusted: it can only ask the kernel.

mod axiom;
mod certificate;
mod chain;
mod lemmas;
pub mod matching;
pub mod normalise;
mod outline;
mod procedure;
mod proof;
pub mod recursion;
mod regroup;
mod rewrite;
pub mod search;
mod step_form;
mod tactics;
mod tidy;

pub use axiom::Axiom;
pub use certificate::certificate;
pub use chain::{Chain, Detail, Step};
pub use outline::Outline;
pub use procedure::Procedure;
pub use proof::{NamedLemma, Proof};
pub use rewrite::{Direction, Fact, Given, Rewrite};
pub use step_form::StepForm;
pub use tactics::{Derived, Stuck, Tactics, only_difference};
pub use tidy::tidy;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Engine {
    /// Search briefly, normalise, and show the more readable proof
    #[default]
    Auto,
    /// Go through normal forms; complete for closed recursion-free terms
    Normalise,
    /// Search the e-graph for a short proof
    Search,
}
