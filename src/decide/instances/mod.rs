//! Closed instances: refuting a claim about all processes, and testing a law against the semantics.
//!
//! Only the checker judges an instance. Both searches are seeded and bounded by the states that
//! the checker meets, so their results do not depend on the machine.

mod audit;
mod candidates;
mod refute;
mod sample;
#[cfg(test)]
mod tests;

pub use audit::{Audit, audit};
pub use refute::refute;
pub use sample::sample;

use crate::base::{Diagnostic, Watch};
use crate::check;
use crate::term::{Claim, Definitions, Model, Terms};

/// The checker, with a count of the work that it has done.
struct Judge<'a> {
    definitions: &'a mut dyn Definitions,
    equality: Model,
    watch: &'a Watch,
    /// In states, or what costs as much.
    spent: usize,
}

impl Judge<'_> {
    /// What starting a check costs.
    const OVERHEAD: usize = 8;

    fn holds(&mut self, terms: &mut Terms, claim: &Claim) -> Result<bool, Diagnostic> {
        self.watch.look()?;
        let finding = check::check(terms, self.definitions, claim, self.equality, self.watch)?;
        self.spent += Self::OVERHEAD + finding.states;
        Ok(finding.holds)
    }
}
