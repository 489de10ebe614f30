//! `prove`, `normalise` and `simplify`.

use super::Invocation;
use super::arguments::Export;
use super::output::Status;
use crate::base::Diagnostic;
use crate::decide::{CrossCheck, Decision, Verdict};
use crate::render::{self, Format, text, verdict};

/// Prints an answer in the format asked for. Where that format does not say what the verdict
/// rests on, or goes to a file, the verdict goes to stderr too.
pub fn present(
    session: &mut Invocation<'_>,
    decision: &mut Decision,
    export: &Export,
) -> Result<Status, Diagnostic> {
    let format = export.format.unwrap_or_default();
    let status = Status::from(decision.answer.verdict());
    let rendered = render::render(decision, session.style(format, export.layout));
    if format != Format::Text || session.output.is_file() || rendered.is_err() {
        session.host.remark(&verdict::text(decision));
    }
    match rendered? {
        Some(text) => session.output.write(&text)?,
        // A file that should hold a certificate is better absent than holding something else.
        None if format == Format::Json && !session.output.is_file() => {
            session
                .output
                .write(&format!("{}\n", serde_json::Value::Object(verdict::json(decision))))?;
        }
        None if decision.answer.verdict() == Verdict::Holds => {
            return Err(Diagnostic::unsupported("the goal holds, but there is no derivation to write in this format")
                .with_help("the laws derive `=`, `[CS=` and `[FD=`, but say nothing of recursion or termination"));
        }
        None => {}
    }
    Ok(status)
}

/// Prints the term that a process was found to equal, or with a format, the derivation.
pub fn transformed(
    session: &mut Invocation<'_>,
    mut decision: Decision,
    export: &Export,
) -> Result<Status, Diagnostic> {
    let is_plain = export.format.is_none() && decision.answer.verdict() == Verdict::Holds;
    let Some((kernel, proof)) = decision.proof().filter(|_| is_plain) else {
        return present(session, &mut decision, export);
    };
    let (result, columns) = (proof.goal().right, session.output.terminal_columns());
    let term = text::shared_term(kernel.terms_mut(), result, columns.unwrap_or(text::UNWRAPPED));
    session.output.write(&(term + "\n"))?;
    for note in decision.answer.notes.iter().flat_map(verdict::note) {
        session.host.remark(&format!("note: {note}\n"));
    }
    if let Some(CrossCheck::Skipped(halt)) = decision.answer.cross_check() {
        session.host.remark(&format!("note: The cross-check was skipped: {halt}.\n"));
    }
    Ok(Status::Holds)
}
