//! Saved work: a CSPm script under a version line. What CSPm cannot say stands in comments that
//! start with `--:`. Every later release reads formats 1 and 2; docs/repl.md describes them.

mod read;
mod write;

pub use read::restore;
pub use write::save;

use crate::base::Source;

const HEADER: &str = "-- cspeq saved work, format ";
/// The second is written only if the work assumes an equation.
const FORMATS: [&str; 2] = ["1", "2"];
const DIRECTIVE: &str = "--:";
/// Ends a declaration that is there for `cspeq check` alone.
const FOR_CHECK: &str = " -- undeclared in the REPL";

/// The format that a file says it has, if it is saved work.
pub fn format_of(source: &Source) -> Option<&str> {
    source.text.lines().next()?.strip_prefix(HEADER).map(str::trim)
}

fn is_readable(source: &Source) -> bool {
    format_of(source).is_some_and(|format| FORMATS.contains(&format))
}
