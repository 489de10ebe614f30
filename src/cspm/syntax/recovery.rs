//! Finding the further syntax errors of a script that has one. The parser starts afresh at the
//! next line that starts a declaration; what it builds is thrown away.

use std::sync::Arc;

use super::fragment::is_fresh_start;
use super::scan::{skip_blanks, without_comments, word};
use super::{Phrase, parse_from};
use crate::base::{Cause, Diagnostic, Errors, Source, Watch, lines};

/// Fails with `first` and the errors after it.
pub fn report(first: Diagnostic, source: &Arc<Source>, watch: &Watch) -> Result<(), Diagnostic> {
    let start = |error: &Diagnostic| error.place().map_or(usize::MAX, |(_, span)| span.start);
    let (mut errors, mut latest) = (Errors::default(), start(&first));
    errors.keep(Err(first))?;
    let text = without_comments(&source.text);
    for (span, line) in lines(&text) {
        let from = span.end - skip_blanks(line).len();
        if from < latest || !is_fresh_start(line) {
            continue;
        }
        let Err(error) = parse_from(source, from, Phrase::Script, watch) else { break };
        let at = start(&error);
        if error.cause() != Cause::Invalid || at > latest && !closes_block(&text, at) {
            errors.keep(Err(error))?;
        }
        latest = at;
    }
    errors.finish()
}

/// Whether the error at this offset may be only that the parser started inside a block.
fn closes_block(text: &str, at: usize) -> bool {
    let Some((before, after)) = text.split_at_checked(at) else { return false };
    let line = skip_blanks(&text[before.rfind('\n').unwrap_or(0)..]);
    word(after) == "within"
        || matches!(word(line), "exports" | "endmodule")
        || after.starts_with(['}', ')'])
}
