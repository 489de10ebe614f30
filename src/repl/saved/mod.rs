//! Saved work: a CSPm script under a version line. What CSPm cannot say stands in comments that
//! start with `--:`. Every later release reads format 1; docs/repl.md describes it.

mod read;
mod write;

pub use read::restore;
pub use write::save;

use crate::base::Source;

const HEADER: &str = "-- cspeq saved work, format ";
const FORMAT: &str = "1";
const DIRECTIVE: &str = "--:";
/// Ends a declaration that is there for `cspeq check` alone.
const FOR_CHECK: &str = " -- undeclared in the REPL";

/// The format that a file says it has, if it is saved work.
pub fn format_of(source: &Source) -> Option<&str> {
    source.text.lines().next()?.strip_prefix(HEADER).map(str::trim)
}
