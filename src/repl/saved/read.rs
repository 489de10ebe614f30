//! Reading saved work. Nothing in the file is taken on trust: each law is proved again, and each
//! step of a proof by hand goes through the kernel again.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::{DIRECTIVE, FOR_CHECK, HEADER, is_readable};
use crate::base::{Cause, Diagnostic, Errors, Halt, Source, lines};
use crate::command::Status;
use crate::cspm::fragment::{is_fresh_start, keyword};
use crate::cspm::{Declares, Script, Tok, declarations};
use crate::decide::{Context, Overrides, Setting};
use crate::render::verdict;
use crate::repl::assuming::objective;
use crate::repl::definitions::Typed;
use crate::repl::laws::NamedLaw;
use crate::repl::proving::OpenProof;
use crate::repl::work::Worksheet;
use crate::teach::by_hand::{Draft, Recorded};

/// A declaration or a directive, with its place.
type SavedItem = (Range<usize>, String);

/// Adds saved work to `work`. A law or a step that fails is reported and left out, so that one
/// fault does not lock the rest away; the status tells of it.
pub fn restore(
    work: &mut Worksheet<'_>,
    path: &Path,
    source: &Arc<Source>,
) -> Result<(Option<OpenProof>, Status), Diagnostic> {
    if !is_readable(source) {
        let error = Diagnostic::invalid("this cspeq reads saved work of formats 1 and 2");
        return Err(error
            .at(source, 0..source.text.find('\n').unwrap_or(HEADER.len()))
            .with_help("a later release wrote this file"));
    }
    let folder = path.with_file_name("");
    let watch = work.context.watch();
    let spans = declarations(source, &watch);
    let mut proofs = directives(&source.text, &spans);
    let (mut typed, mut errors) = (String::new(), Errors::default());
    let flush = |work: &mut Worksheet<'_>, text: &mut String| {
        let all = Typed::all(&std::mem::take(text), &work.context);
        all.map(|all| all.into_iter().for_each(|typed| work.record(typed)))
    };
    for span in spans.into_iter().filter(|span| !source.text[span.end..].starts_with(FOR_CHECK)) {
        let text = &source.text[span.clone()];
        if keyword(text) == Some(Tok::Law) {
            proofs.push((span, text.to_owned()));
        } else if let Ok((Declares::Include(file), _)) = work.context.script.declares(text, &watch)
        {
            flush(work, &mut typed)?;
            work.include(&folder.join(file));
        } else if errors.is_empty() || is_fresh_start(text) {
            let read = source.read_part(span, |part| Script::default().define(part, &watch));
            errors.keep(read.map(|_| typed.extend([text, "\n"])))?;
        }
    }
    errors.finish()?;
    flush(work, &mut typed)?;
    work.rebuild()?;
    proofs.sort_by_key(|(span, _)| span.start);
    let mut reader = Restorer {
        work,
        source,
        folder: &folder,
        settings: Overrides::default(),
        proof: None,
        status: Status::Holds,
    };
    let is_step = |(_, text): &SavedItem| {
        matches!(text.split_whitespace().next(), Some("apply" | "finish" | "assume" | "focus"))
    };
    for group in proofs.chunk_by(|_, next| is_step(next)) {
        reader.group(&group[0], &group[1..])?;
    }
    let Restorer { settings, proof, status, .. } = reader;
    let settings = work.settings.over(&settings);
    for setting in Setting::all().filter(|&it| settings.get(it) != work.settings.get(it)) {
        let (name, value) = (setting.name(), settings.get(setting).unwrap_or_default());
        work.host.remark(&format!("note: {} sets {name} to {value}\n", source.name));
    }
    work.configure(settings)?;
    work.saved = Some((path.to_owned(), Arc::clone(source)));
    Ok((proof, status))
}

/// The directives outside declarations; one that is indented continues the last.
fn directives(text: &str, declarations: &[Range<usize>]) -> Vec<SavedItem> {
    let mut found: Vec<SavedItem> = Vec::new();
    for (span, line) in lines(text) {
        let Some(directive) = line.strip_prefix(DIRECTIVE) else { continue };
        match found.last_mut() {
            _ if declarations.iter().any(|declaration| declaration.contains(&span.start)) => {}
            Some((_, last)) if directive.starts_with("  ") => last.extend(["\n", directive]),
            _ => found.push((span, directive.trim().to_owned())),
        }
    }
    found
}

struct Restorer<'a, 'host> {
    work: &'a mut Worksheet<'host>,
    source: &'a Arc<Source>,
    folder: &'a Path,
    /// The options that the file has set so far.
    settings: Overrides,
    proof: Option<OpenProof>,
    status: Status,
}

impl Restorer<'_, '_> {
    /// One directive or law, with the steps after it.
    fn group(&mut self, (span, text): &SavedItem, steps: &[SavedItem]) -> Result<(), Diagnostic> {
        let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let done = match word {
            "set" => self.set(rest),
            "law" => self.law(text, steps),
            "goal" => {
                self.context().and_then(|context| self.draft(&context, rest, steps)).map(|draft| {
                    self.proof = Some(OpenProof { draft, settings: self.settings.clone() });
                })
            }
            _ => Err(Diagnostic::invalid("expected `set`, `law` or `goal`")),
        };
        done.or_else(|error| self.leave_out(error, span))
    }

    fn leave_out(&mut self, error: Diagnostic, span: &Range<usize>) -> Result<(), Diagnostic> {
        if error.cause() == Cause::Halted(Halt::Interrupted) {
            return Err(error);
        }
        let line = self.source.line_and_column(span.start).0;
        let error = error
            .at(self.source, span.clone())
            .with_help(format!("{} is loaded without its line {line}", self.source.name));
        self.status = self.status.max(self.work.host.report(&error));
        Ok(())
    }

    fn set(&mut self, text: &str) -> Result<(), Diagnostic> {
        let (name, value) = text.split_once(' ').unwrap_or((text, ""));
        let files = value
            .split('"')
            .skip(1)
            .step_by(2)
            .map(|file| self.folder.join(file).display().to_string());
        let values: Vec<_> =
            if value.starts_with('"') { files.collect() } else { vec![value.trim().to_owned()] };
        let values: Vec<_> = values.iter().map(String::as_str).collect();
        self.settings.set(name, &values)
    }

    /// The file's choice of laws and model, with any limits that the session has set.
    fn context(&self) -> Result<Context, Diagnostic> {
        self.work.context_under(&self.work.settings.efforts().over(&self.settings))
    }

    /// The proof by hand, as far as its steps follow.
    fn draft(
        &mut self,
        context: &Context,
        goal: &str,
        steps: &[SavedItem],
    ) -> Result<Draft, Diagnostic> {
        let mut draft = Draft::start(context, Source::new("<goal>", goal))?;
        for (span, text) in steps {
            let step = match text.split_once(char::is_whitespace).unwrap_or((text, "")) {
                ("apply", request) => Ok(Recorded::Apply(request.to_owned())),
                ("assume", equation) => Ok(Recorded::Assume(equation.to_owned())),
                ("focus", target) => objective(target).map(Recorded::Focus),
                _ => Ok(Recorded::Finish),
            };
            if let Err(error) = step.and_then(|step| draft.retake(&step)) {
                self.leave_out(error.with_help("the steps after it are left out too"), span)?;
                break;
            }
        }
        Ok(draft)
    }

    fn law(&mut self, text: &str, steps: &[SavedItem]) -> Result<(), Diagnostic> {
        let context = self.context()?;
        let draft = (!steps.is_empty()).then(|| self.draft(&context, text, steps)).transpose()?;
        let (mut decision, steps) = match draft.filter(Draft::is_closed) {
            Some(mut draft) => (draft.conclude()?, draft.record()),
            None => (context.prove(Source::new("<law>", text))?, Vec::new()),
        };
        match NamedLaw::of(&mut decision, self.settings.clone(), steps) {
            Some(law) => self.work.remember(law),
            None => {
                let name =
                    decision.answer.question.name.as_deref().unwrap_or("a law without a name");
                self.work.host.remark(&format!(
                    "{}: {name} is left out\n{}",
                    self.source.name,
                    verdict::text(&decision)
                ));
                self.status = self.status.max(Status::from(decision.answer.verdict()));
            }
        }
        Ok(())
    }
}
