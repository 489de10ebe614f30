//! `explain`.

use super::arguments::Export;
use super::output::Status;
use super::{Invocation, argument, goals};
use crate::base::Diagnostic;
use crate::render::{Format, verdict};
use crate::teach::explain;

pub fn run(
    session: &mut Invocation<'_>,
    goal: &str,
    export: &Export,
) -> Result<Status, Diagnostic> {
    let format = export.format.unwrap_or_default();
    let style = session.style(format, export.layout);
    let (rendered, mut decision) = explain::render(session.context, argument(goal), style)?;
    let Some(rendered) = rendered else { return goals::present(session, &mut decision, export) };
    if format != Format::Text || session.output.is_file() {
        session.host.remark(&verdict::text(&decision));
    }
    session.output.write(&rendered)?;
    Ok(decision.answer.verdict().into())
}
