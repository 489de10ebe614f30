//! `prove`, `normalise` and `simplify`.

use super::Invocation;
use super::arguments::Export;
use super::output::Status;
use crate::base::Diagnostic;
use crate::decide::{CrossCheck, Decision, EquationSystem, Verdict};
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
            return Err(Diagnostic::unsupported(
                "the goal holds, but there is no derivation to write in this format",
            )
            .with_help("the verdict says why it was not derived"));
        }
        None => {}
    }
    Ok(status)
}

impl Decision {
    /// What `normalise` or `simplify` found, as CSPm that reads back, unless it is disputed.
    pub fn result_text(&mut self, columns: usize) -> Option<String> {
        const WITHIN: &str = "within ";
        let EquationSystem { definitions, process } = self.result()?;
        let terms = self.workspace.kernel.terms_mut();
        if definitions.is_empty() {
            return Some(text::shared_term(terms, process, columns));
        }
        let definitions = text::definitions(terms, &definitions, columns);
        let process = text::wrapped(terms, terms.show(process), WITHIN.len(), columns);
        Some(format!("let\n{definitions}{WITHIN}{process}"))
    }
}

/// Prints the term that a process was found to equal, or with a format, the derivation.
pub fn transformed(
    session: &mut Invocation<'_>,
    mut decision: Decision,
    export: &Export,
) -> Result<Status, Diagnostic> {
    let is_plain = export.format.is_none() && decision.answer.verdict() == Verdict::Holds;
    let columns = session.output.terminal_columns().unwrap_or(text::UNWRAPPED);
    let Some(term) = is_plain.then(|| decision.result_text(columns)).flatten() else {
        return present(session, &mut decision, export);
    };
    session.output.write(&(term + "\n"))?;
    for note in decision.answer.notes.iter().flat_map(verdict::note) {
        session.host.remark(&format!("note: {note}\n"));
    }
    if let Some(CrossCheck::Skipped(halt)) = decision.answer.cross_check() {
        session.host.remark(&format!("note: The cross-check was skipped: {halt}.\n"));
    }
    Ok(Status::Holds)
}
