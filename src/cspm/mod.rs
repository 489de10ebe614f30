//! The CSPm front end: source text to core terms.
//!
//! [`syntax`] parses, [`resolve`] ties names to their definitions, and a [`Script`] holds the
//! result, all in time linear in the text. An [`Evaluator`] then turns expressions into terms,
//! lazily: a named process becomes a call, whose body is evaluated when someone unfolds it. Data
//! ends here, so the provers and the checker see only events and operators.

mod builtin;
mod declared;
mod eval;
mod load;
mod resolve;
mod script;
mod spelling;
mod syntax;
#[cfg(test)]
mod tests;
mod unit;
mod usage;

pub use declared::{Declares, declarations};
pub use eval::Evaluator;
pub use script::{Assertion, Notice, Script};
pub use spelling::{is_reserved, nearest};
pub use syntax::editor::{Class, highlight};
pub use syntax::{Tok, fragment, without_comments};

/// Parses, evaluates and inlines a process.
#[cfg(test)]
pub fn term(terms: &mut crate::term::Terms, text: &str) -> crate::term::Term {
    let mut evaluator = Evaluator::new(&Script::default(), &crate::base::Watch::default());
    let process = evaluator.process(terms, crate::base::Source::new("test", text));
    let inlined = process.and_then(|process| evaluator.inline(terms, &[process]));
    inlined.unwrap_or_else(|error| panic!("{text}: {error}"))[0]
}
