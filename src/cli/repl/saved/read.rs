//! Reading saved work. Nothing in the file is taken on trust: each law is proved again, and each
//! step of a proof by hand goes through the kernel again.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::{DIRECTIVE, FOR_CHECK, FORMAT, HEADER, format_of};
use crate::base::{Cause, Diagnostic, Halt, Source};
use crate::cli::output::{Status, remark, report};
use crate::cli::repl::definitions::Typed;
use crate::cli::repl::hand::Hand;
use crate::cli::repl::laws::NamedLaw;
use crate::cli::repl::settings::Settings;
use crate::cli::repl::work::Work;
use crate::decide::Context;
use crate::render::verdict;
use crate::teach::by_hand::{Draft, Recorded, scan};

/// A declaration or a directive, with its place.
type Item = (Range<usize>, String);

/// Adds saved work to `work`. A law or a step that fails is reported and left out, so that one
/// fault does not lock the rest away; the status tells of it.
pub fn restore(
    work: &mut Work,
    path: &Path,
    source: &Arc<Source>,
) -> Result<(Option<Hand>, Status), Diagnostic> {
    if format_of(source) != Some(FORMAT) {
        let error = Diagnostic::invalid(format!("this cspeq reads saved work of format {FORMAT}"));
        return Err(error
            .at(source, 0..source.text.find('\n').unwrap_or(HEADER.len()))
            .with_help("a later release wrote this file"));
    }
    let folder = path.with_file_name("");
    let mut proofs = directives(&source.text);
    let mut declarations = String::new();
    let flush = |work: &mut Work, text: &mut String| {
        Typed::all(&std::mem::take(text)).into_iter().for_each(|typed| work.record(typed))
    };
    for span in scan::declarations(&source.text) {
        let text = &source.text[span.clone()];
        match (scan::keyword(text), text.split('"').nth(1)) {
            _ if source.text[span.end..].starts_with(FOR_CHECK) => {}
            (Some("law"), _) => proofs.push((span, text.to_owned())),
            (Some("include"), Some(file)) => {
                flush(work, &mut declarations);
                work.include(&folder.join(file));
            }
            _ => {
                let watch = work.context.watch();
                scan::read_part(source, span, |part| {
                    crate::cspm::Script::default().define(part, &watch).map(drop)
                })?;
                declarations.extend([text, "\n"]);
            }
        }
    }
    flush(work, &mut declarations);
    work.rebuild()?;
    proofs.sort_by_key(|(span, _)| span.start);
    let mut reader = Reader {
        work,
        source,
        folder: &folder,
        settings: Settings::default(),
        hand: None,
        status: Status::Holds,
    };
    let is_step = |(_, text): &Item| matches!(scan::first_word(text), "apply" | "finish");
    for group in proofs.chunk_by(|_, next| is_step(next)) {
        reader.group(&group[0], &group[1..])?;
    }
    let Reader { settings, hand, status, .. } = reader;
    let settings = work.settings.over(&settings);
    for name in
        Settings::names().iter().filter(|name| settings.get(name) != work.settings.get(name))
    {
        remark(&format!("note: {} sets {name} to {}\n", source.name, settings.get(name).join(",")));
    }
    work.configure(settings)?;
    work.saved = Some((path.to_owned(), Arc::clone(source)));
    Ok((hand, status))
}

/// The directives outside declarations; one that is indented continues the last.
fn directives(text: &str) -> Vec<Item> {
    let declarations = scan::declarations(text);
    let mut found: Vec<Item> = Vec::new();
    for (span, line) in scan::lines(text) {
        let Some(directive) = line.strip_prefix(DIRECTIVE) else { continue };
        match found.last_mut() {
            _ if declarations.iter().any(|declaration| declaration.contains(&span.start)) => {}
            Some((_, last)) if directive.starts_with("  ") => last.extend(["\n", directive]),
            _ => found.push((span, directive.trim().to_owned())),
        }
    }
    found
}

struct Reader<'a> {
    work: &'a mut Work,
    source: &'a Arc<Source>,
    folder: &'a Path,
    /// The options that the file has set so far.
    settings: Settings,
    hand: Option<Hand>,
    status: Status,
}

impl Reader<'_> {
    /// One directive or law, with the steps after it.
    fn group(&mut self, (span, text): &Item, steps: &[Item]) -> Result<(), Diagnostic> {
        let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let done = match word {
            "set" => self.set(rest),
            "law" => self.law(text, steps),
            "goal" => {
                self.context().and_then(|context| self.draft(&context, rest, steps)).map(|draft| {
                    self.hand = Some(Hand { draft, settings: self.settings.clone() });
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
        self.status = self.status.max(report(&error));
        Ok(())
    }

    fn set(&mut self, text: &str) -> Result<(), Diagnostic> {
        let (name, value) = text.split_once(' ').unwrap_or((text, ""));
        let files = value
            .split('"')
            .skip(1)
            .step_by(2)
            .map(|file| self.folder.join(file).display().to_string());
        let values =
            if value.starts_with('"') { files.collect() } else { vec![value.trim().to_owned()] };
        let mut settings = self.settings.clone();
        settings.set(name, values)?;
        self.settings = settings;
        Ok(())
    }

    /// The file's choice of laws and model, with any limits that the session has set.
    fn context(&self) -> Result<Context, Diagnostic> {
        self.work.settings.efforts().over(&self.settings).applied_to(&self.work.context)
    }

    /// The proof by hand, as far as its steps follow.
    fn draft(
        &mut self,
        context: &Context,
        goal: &str,
        steps: &[Item],
    ) -> Result<Draft, Diagnostic> {
        let mut draft = Draft::start(context, Source::new("<goal>", goal))?;
        for (span, text) in steps {
            let step = text
                .strip_prefix("apply")
                .map_or(Recorded::Finish, |request| Recorded::Apply(request.to_owned()));
            if let Err(error) = draft.retake(&step) {
                self.leave_out(error.with_help("the steps after it are left out too"), span)?;
                break;
            }
        }
        Ok(draft)
    }

    fn law(&mut self, text: &str, steps: &[Item]) -> Result<(), Diagnostic> {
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
                remark(&format!(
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
