//! `mark`: checking derivations that were written by hand.

use std::fmt::Write;
use std::path::PathBuf;

use super::arguments::Export;
use super::output::Status;
use super::{Invocation, goals};
use crate::base::{Diagnostic, Source};
use crate::decide::Verdict;
use crate::render::text::style::{BAD, GOOD};
use crate::render::{Format, counted, verdict};
use crate::teach::by_hand::{Mark, Mistake, mark};
use crate::term::Model;

pub fn run(
    session: &mut Invocation<'_>,
    paths: &[PathBuf],
    model: Option<Model>,
    export: &Export,
) -> Result<Status, Diagnostic> {
    if paths.len() > 1 && export.format.is_some_and(|format| format != Format::Text) {
        return Err(Diagnostic::invalid("this format holds one derivation, so it takes one file"));
    }
    let mut status = Status::Holds;
    for path in paths {
        let source = Source::read(path, &session.context.watch());
        let marked = source.and_then(|source| mark_one(session, &source, model, export));
        status = status.max(marked.unwrap_or_else(|diagnostic| session.host.report(&diagnostic)));
        if status == Status::Interrupted || session.output.is_closed() {
            break;
        }
    }
    Ok(status)
}

fn mark_one(
    session: &mut Invocation<'_>,
    source: &std::sync::Arc<Source>,
    model: Option<Model>,
    export: &Export,
) -> Result<Status, Diagnostic> {
    const MOST_NOTES: usize = 50;
    let name = &source.name;
    let (text, mut decision) = match mark(session.context, source, model)? {
        Mark::Wrong(fault) => (rejection(source, &fault), None),
        Mark::Correct { decision, steps, notes } => {
            let steps = counted(steps, "step");
            let mut text = match decision.answer.verdict() {
                Verdict::Holds => format!("{name}: {GOOD}correct{GOOD:#}: {steps}\n"),
                _ => format!("{name}: {steps} follow from the laws, but the result is disputed\n"),
            };
            for (at, note) in notes.iter().take(MOST_NOTES) {
                let _ = writeln!(text, "  line {}: {note}", source.line_and_column(*at).0);
            }
            if notes.len() > MOST_NOTES {
                let _ = writeln!(text, "  and {} more", notes.len() - MOST_NOTES);
            }
            (text, Some(decision))
        }
    };
    // With a format, the result is the derivation alone.
    if export.format.is_some() {
        session.host.remark(&text);
        return decision
            .as_mut()
            .map_or(Ok(Status::Fails), |decision| goals::present(session, decision, export));
    }
    session.output.write(&(text + &decision.as_deref().map_or(String::new(), verdict::text)))?;
    Ok(decision.map_or(Status::Fails, |decision| decision.answer.verdict().into()))
}

/// The fault, over the lines around it and the advice.
fn rejection(source: &Source, fault: &Mistake) -> String {
    const LINES_AROUND: usize = 6;
    const COLUMNS: usize = 200;
    let [first, pointed, last] =
        [fault.excerpt.start, fault.at, fault.excerpt.end].map(|at| source.line_and_column(at).0);
    let mut text = format!("{}:{pointed}: {BAD}incorrect{BAD:#}: {}\n", source.name, fault.what);
    let (first, last) =
        (first.max(pointed.saturating_sub(LINES_AROUND)), last.min(pointed + LINES_AROUND));
    let digits = last.to_string().len();
    for (number, line) in (1..=last).zip(source.text.lines()).skip(first - 1) {
        let printable = |c: char| if c.is_control() { ' ' } else { c };
        let mut shown: String = line.chars().take(COLUMNS).map(printable).collect();
        shown += if line.chars().nth(COLUMNS).is_some() { "..." } else { "" };
        let pointer = if number == pointed { format!("{BAD}>{BAD:#}") } else { " ".to_owned() };
        let _ = writeln!(text, "  {number:digits$} {pointer}| {shown}");
    }
    for line in &fault.advice.0 {
        let _ = writeln!(text, "  {line}");
    }
    text
}
