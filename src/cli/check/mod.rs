//! `check`: every assertion of some scripts, on all cores, with the answers in order.

mod files;
mod workers;

use std::sync::Arc;

use serde_json::json;

use super::arguments::{Check, Report};
use super::output::{Status, remark, report, write_file};
use super::progress::Progress;
use super::throttle::Throttle;
use super::{Invocation, file_style, load_script};
use crate::base::Diagnostic;
use crate::cspm::{Assertion, Evaluator, Script};
use crate::decide::{Context, Verdict};
use crate::kernel::certificate::Certificate;
use crate::render::html::IndexEntry;
use crate::render::{self, Format, counted, verdict};
use crate::term::Terms;

struct Job<'a> {
    /// The script's position among those loaded.
    script: usize,
    assertion: &'a Assertion,
    /// The name of its export, without an extension.
    stem: String,
}

/// What a worker hands back: text only, since an answer stays on its thread.
struct Done {
    /// None if the assertion is bad input.
    verdict: Option<Verdict>,
    output: String,
    problem: Option<Diagnostic>,
    lemma: Option<(String, Arc<Certificate>)>,
    entry: IndexEntry,
}

pub fn run(session: &mut Invocation<'_>, arguments: &Check) -> Result<Status, Diagnostic> {
    let mut status = Status::Holds;
    let mut scripts = Vec::new();
    for path in &arguments.scripts {
        match load_script(path, session.context) {
            Ok(script) => scripts.push(script),
            Err(diagnostic) => status = status.max(report(&diagnostic)),
        }
        if status == Status::Interrupted {
            return Ok(status);
        }
    }
    if let Some(folder) = &arguments.export {
        std::fs::create_dir_all(folder).map_err(|error| {
            Diagnostic::invalid(format!("cannot create {}: {error}", folder.display()))
        })?;
    }
    let mut names = files::Names::default();
    let mut jobs = Vec::new();
    let mut contexts = Vec::new();
    for (number, script) in scripts.iter().enumerate() {
        status = status.max(print_values(session, script, arguments.format)?);
        let job = |assertion| Job { script: number, assertion, stem: names.stem(assertion) };
        jobs.extend(script.assertions().iter().map(job));
        let mut context = session.context.clone();
        context.script = script.clone();
        contexts.push(context);
    }

    let progress = Progress::start(Some(jobs.len()));
    let (mut verdicts, mut entries) = (Vec::new(), Vec::new());
    // The goals after a named law wait for it.
    for batch in jobs.split_inclusive(|job| job.assertion.name.is_some()) {
        let mut lemma = None;
        let work = |job: &Job<'_>| {
            let _throttle = arguments.jobs.is_none().then(Throttle::join);
            decide(&contexts[job.script], job, arguments)
        };
        workers::in_order(
            batch,
            arguments.jobs,
            &session.context.signals,
            work,
            |job, done: Done| {
                progress.advance();
                status = status.max(done.verdict.map_or(Status::Holds, Status::from));
                status = status.max(done.problem.as_ref().map_or(Status::Holds, report));
                if status == Status::Interrupted {
                    return Ok(false);
                }
                verdicts.push(done.verdict);
                entries.push(done.entry);
                lemma = done.lemma.map(|lemma| (job.script, lemma));
                session.output.write(&done.output)?;
                Ok(!session.output.is_closed() || arguments.export.is_some())
            },
        )?;
        if status == Status::Interrupted || session.output.is_closed() && arguments.export.is_none()
        {
            return Ok(status.max(Status::Undecided));
        }
        if let Some((script, lemma)) = lemma {
            contexts[script].remember(lemma);
        }
    }
    drop(progress);

    let summary = summary(&verdicts, arguments.scripts.len() - scripts.len());
    if let (Some(folder), Some(Format::Html)) = (&arguments.export, arguments.export_format) {
        write_file(&folder.join("index.html"), &render::html::index(&entries, &summary))?;
    }
    match arguments.format {
        Report::Text => session.output.write(&(summary + "\n"))?,
        Report::Json => remark(&(summary + "\n")),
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
            (Ok(line), Report::Json) => remark(&line),
            (Err(diagnostic), _) => status = status.max(report(&diagnostic)),
        }
    }
    Ok(status)
}

fn decide(context: &Context, job: &Job<'_>, arguments: &Check) -> Done {
    let assertion = job.assertion;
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
    let (mut problem, mut lemma) = (None, None);
    let mut decision = context.check(assertion);
    if let Some(folder) = &arguments.export {
        let style = file_style(arguments.export_format.unwrap_or_default(), arguments.layout);
        let name = format!("{}.{}", job.stem, style.format.extension());
        let rendered =
            decision.as_mut().map_or(Ok(None), |decision| render::render(decision, style));
        match files::replace(&folder.join(&name), rendered) {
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
            lemma = Context::lemma_of(&decision);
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
    Done { verdict: entry.verdict, output, problem, lemma, entry }
}

fn summary(verdicts: &[Option<Verdict>], unread_scripts: usize) -> String {
    let kinds = [
        (Some(Verdict::Holds), "holds", "hold"),
        (Some(Verdict::Fails), "fails", "fail"),
        (Some(Verdict::Unknown), "undecided", "undecided"),
        (Some(Verdict::Unsupported), "unsupported", "unsupported"),
        (Some(Verdict::Disagreement), "in disagreement", "in disagreement"),
        (None, "with an error", "with errors"),
    ];
    let counts = kinds.into_iter().filter_map(|(kind, one, many)| {
        let count = verdicts.iter().filter(|&&verdict| verdict == kind).count();
        (count > 0).then(|| format!("{count} {}", if count == 1 { one } else { many }))
    });
    let mut summary = counted(verdicts.len(), "assertion");
    if !verdicts.is_empty() {
        summary += &format!(": {}", counts.collect::<Vec<_>>().join(", "));
    }
    if unread_scripts > 0 {
        summary += &format!("; {} not loaded", counted(unread_scripts, "script"));
    }
    summary
}
