//! `check`: every assertion of some scripts, with the answers in order.

use serde_json::json;

use super::arguments::{CheckArguments, Report};
use super::{Host, Invocation, Status, file_names, file_style, load_script};
use crate::base::Diagnostic;
use crate::cspm::{Assertion, Evaluator, Script};
use crate::decide::{Decision, Verdict, check_in_order};
use crate::render::html::IndexEntry;
use crate::render::{self, Format, counted, verdict};
use crate::term::Terms;

/// What a worker hands back: text only, since an answer stays on its thread.
struct Digest {
    output: String,
    problem: Option<Diagnostic>,
    entry: IndexEntry,
}

pub fn run(session: &mut Invocation<'_>, arguments: &CheckArguments) -> Result<Status, Diagnostic> {
    let (host, mut status, mut scripts) = (session.host, Status::Holds, Vec::new());
    for path in &arguments.scripts {
        match load_script(path, session.context, host) {
            Ok(script) => scripts.push(script),
            Err(diagnostic) => status = status.max(session.host.report(&diagnostic)),
        }
        if status == Status::Interrupted {
            return Ok(status);
        }
    }
    if let Some(folder) = &arguments.export {
        host.create_folder(folder).map_err(|error| {
            Diagnostic::invalid(format!("cannot create {}: {error}", folder.display()))
        })?;
    }
    let (mut names, mut stems) = (file_names::FileNames::default(), Vec::new());
    for script in &scripts {
        status = status.max(print_values(session, script, arguments.format)?);
        stems.extend(script.assertions().iter().map(|assertion| names.stem(assertion)));
    }

    let (advance, mut entries) = (host.progress(Some(stems.len())), Vec::new());
    let digest = |number: usize, assertion: &Assertion, decision| {
        digest(host, assertion, decision, &stems[number], arguments)
    };
    let take = |done: Digest| {
        advance();
        status = status.max(done.entry.verdict.map_or(Status::Holds, Status::from));
        status = status.max(done.problem.map_or(Status::Holds, |it| host.report(&it)));
        if status == Status::Interrupted {
            return Ok(false);
        }
        entries.push(done.entry);
        session.output.write(&done.output)?;
        Ok(!session.output.is_closed() || arguments.export.is_some())
    };
    let context =
        if arguments.export.is_some() { &session.context.exporting() } else { session.context };
    if !check_in_order(context, &scripts, &*host.scheduler(arguments.jobs), digest, take)? {
        return Ok(status.max(Status::Undecided));
    }
    drop(advance);

    let summary = summary(&entries, arguments.scripts.len() - scripts.len());
    if let (Some(folder), Some(Format::Html)) = (&arguments.export, arguments.export_format) {
        host.save(&folder.join("index.html"), &render::html::index(&entries, &summary))?;
    }
    match arguments.format {
        Report::Text => session.output.write(&(summary + "\n"))?,
        Report::Json => session.host.remark(&(summary + "\n")),
    }
    Ok(status)
}

/// Evaluates the script's `print` statements. In JSON output they are no answers, so go to stderr.
fn print_values(
    session: &mut Invocation<'_>,
    script: &Script,
    format: Report,
) -> Result<Status, Diagnostic> {
    let mut status = Status::Holds;
    for print in script.prints() {
        let mut evaluator = Evaluator::new(script, &session.context.watch());
        let line =
            |value| format!("{}:{}: print {}: {value}\n", print.file, print.line, print.text);
        match (evaluator.print(&mut Terms::new(), print).map(line), format) {
            (Ok(line), Report::Text) => session.output.write(&line)?,
            (Ok(line), Report::Json) => session.host.remark(&line),
            (Err(diagnostic), _) => status = status.max(session.host.report(&diagnostic)),
        }
    }
    Ok(status)
}

/// `stem` names the export, without an extension.
fn digest(
    host: &dyn Host,
    assertion: &Assertion,
    mut decision: Result<Decision, Diagnostic>,
    stem: &str,
    arguments: &CheckArguments,
) -> Digest {
    let place = format!("{}:{}", assertion.file, assertion.line);
    let mut entry = IndexEntry {
        place: place.clone(),
        statement: assertion.text.clone(),
        verdict: None,
        headline: "error",
        file: None,
    };
    let mut object = serde_json::Map::new();
    object.insert("file".to_owned(), json!(assertion.file));
    object.insert("line".to_owned(), json!(assertion.line));
    let mut problem = None;
    if let Some(folder) = &arguments.export {
        let style = file_style(arguments.export_format.unwrap_or_default(), arguments.layout);
        let name = format!("{stem}.{}", style.format.extension());
        let rendered =
            decision.as_mut().map_or(Ok(None), |decision| render::render(decision, style));
        match file_names::replace(host, &folder.join(&name), rendered) {
            Ok(is_written) => entry.file = is_written.then_some(name),
            Err(diagnostic) => {
                problem = Some(diagnostic.with_help(format!("while exporting {place}")))
            }
        }
    }
    let text = match decision {
        Ok(decision) => {
            (entry.verdict, entry.headline) =
                (Some(decision.answer.verdict()), verdict::headline(&decision));
            object.extend(verdict::json(&decision));
            object.extend(entry.file.as_ref().map(|file| ("export".to_owned(), json!(file))));
            verdict::text(&decision)
        }
        Err(diagnostic) => {
            let fields = [
                ("assertion", json!(assertion.text)),
                ("verdict", json!(Verdict::Unknown.key())),
                ("basis", json!(null)),
                ("cross_checked", json!(false)),
                ("grounds", json!([])),
                ("error", json!(diagnostic.to_string())),
            ];
            object.extend(fields.map(|(key, value)| (key.to_owned(), value)));
            problem = Some(diagnostic);
            format!("error: {}\n", assertion.text)
        }
    };
    let output = match arguments.format {
        Report::Text => format!("{place}: {text}"),
        Report::Json => format!("{}\n", serde_json::Value::Object(object)),
    };
    Digest { output, problem, entry }
}

fn summary(entries: &[IndexEntry], unread_scripts: usize) -> String {
    let kinds = [
        (Some(Verdict::Holds), "holds", "hold"),
        (Some(Verdict::Fails), "fails", "fail"),
        (Some(Verdict::Unknown), "undecided", "undecided"),
        (Some(Verdict::Unsupported), "unsupported", "unsupported"),
        (Some(Verdict::Disagreement), "in disagreement", "in disagreement"),
        (None, "with an error", "with errors"),
    ];
    let counts = kinds.into_iter().filter_map(|(kind, one, many)| {
        let count = entries.iter().filter(|entry| entry.verdict == kind).count();
        (count > 0).then(|| format!("{count} {}", if count == 1 { one } else { many }))
    });
    let mut summary = counted(entries.len(), "assertion");
    if !entries.is_empty() {
        summary += &format!(": {}", counts.collect::<Vec<_>>().join(", "));
    }
    if unread_scripts > 0 {
        summary += &format!("; {} not loaded", counted(unread_scripts, "script"));
    }
    summary
}
