//! Entries from a terminal: line editing, history, colour, and input over several lines.

use std::borrow::Cow;
use std::fmt::Write;
use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::atomic::Ordering;

use anstyle::{AnsiColor, Style};
use rustyline::completion::{Completer, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Behavior, CompletionType, Config, Editor};

use super::{commands, completion};
use crate::base::{Cause, Diagnostic, Halt};
use crate::command::{Host, Status};
use crate::cspm::{Class, highlight};
use crate::render::text::style::HEADING;
use crate::repl::{Session, Vocabulary, entry};

pub fn greet(host: &dyn Host) {
    host.remark(&format!(
        "{HEADING}cspeq {}{HEADING:#}, an equational prover for CSP\n\
         `P = Q` proves, `let P = ...` defines, `:help` says more, Ctrl-D leaves.\n",
        env!("CARGO_PKG_VERSION")
    ));
}

/// Reads and carries out entries until the person leaves.
pub fn converse(session: &mut Session<'_>) -> Result<Status, Diagnostic> {
    const REMEMBERED_ENTRIES: usize = 5000;
    let failed =
        |error: ReadlineError| Diagnostic::invalid(format!("cannot use the terminal: {error}"));
    // Prompts stay out of results that go to a file.
    let behavior =
        if std::io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
    let config = Config::builder().completion_type(CompletionType::List).behavior(behavior);
    let config = config.max_history_size(REMEMBERED_ENTRIES).map_err(failed)?.build();
    let mut editor: Editor<Helper, FileHistory> = Editor::with_config(config).map_err(failed)?;
    // History is a convenience: a folder that cannot be read or written is no error.
    let history = history_file();
    let _ = history.as_ref().map(|path| editor.load_history(path));
    while !session.is_over() {
        editor.set_helper(Some(Helper(session.vocabulary())));
        let prompt = if session.is_proving() { "proof> " } else { "cspeq> " };
        session.signals().interrupted.store(false, Ordering::Relaxed);
        let text = match editor.readline(&(prompt, format!("{HEADING}{prompt}{HEADING:#}"))) {
            Ok(text) => text,
            Err(ReadlineError::Interrupted | ReadlineError::Signal(_)) => continue,
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                session
                    .host
                    .report(&Diagnostic::invalid("the terminal sent text that is not UTF-8"));
                continue;
            }
            Err(ReadlineError::Eof) => break,
            Err(error) => return Err(failed(error)),
        };
        if editor.add_history_entry(text.trim_end()).is_ok_and(|is_new| is_new) {
            let _ = history.as_ref().map(|path| editor.append_history(path));
        }
        session.signals().interrupted.store(false, Ordering::Relaxed);
        carry_out(session, &text);
    }
    Ok(Status::Holds)
}

/// The rest of a paste is dropped after a mistake, since it may depend on what failed.
fn carry_out(session: &mut Session<'_>, text: &str) {
    let mut entries = entry::pasted(text, |name| session.defines(name)).into_iter();
    while let Some(entry) = entries.next().filter(|_| !session.is_over()) {
        let status = commands::carry_out(session, entry).unwrap_or_else(|diagnostic| {
            match diagnostic.cause() {
                Cause::Halted(Halt::Interrupted) => {
                    session.host.remark("\ninterrupted\n");
                    Status::Interrupted
                }
                _ => session.host.report(&diagnostic),
            }
        });
        if matches!(status, Status::BadInput | Status::Interrupted) && entries.len() > 0 {
            return session.host.remark("The rest of the input was left out.\n");
        }
    }
}

fn history_file() -> Option<PathBuf> {
    let chosen =
        std::env::var_os("XDG_DATA_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let folder = chosen.or_else(dirs::data_dir)?.join("cspeq");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

struct Helper(Vocabulary);

impl rustyline::Helper for Helper {}

impl rustyline::hint::Hinter for Helper {
    type Hint = String;
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &rustyline::Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        Ok(completion::complete(&self.0, &line[..cursor]))
    }
}

impl Validator for Helper {
    /// An empty line ends an entry that is unfinished, so that its error can be seen.
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let text = context.input();
        let has_ended = text.trim_end_matches([' ', '\t']).ends_with('\n');
        let is_unfinished =
            !has_ended && entry::items(text).last().is_some_and(|last| entry::is_unfinished(last));
        Ok(if is_unfinished { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl Helper {
    /// Each key redraws a coloured line, which is too slow for a long one.
    const LONGEST_COLOURED: usize = 2000;
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        if line.len() > Self::LONGEST_COLOURED {
            return line.into();
        }
        let terms = entry::terms_of(line).unwrap_or("");
        let head = &line[..line.len() - terms.len()];
        let (name, arguments) = head.split_at(
            head.trim_start()
                .find(' ')
                .map_or(head.len(), |end| end + head.len() - head.trim_start().len()),
        );
        let mut text = match name {
            "" => String::new(),
            _ => format!("{HEADING}{name}{HEADING:#}{arguments}"),
        };
        let mut at = 0;
        for (span, class) in highlight(terms) {
            let style = match class {
                Class::Keyword => AnsiColor::Magenta.on_default(),
                Class::Constant | Class::Literal => AnsiColor::Green.on_default(),
                Class::Operator => AnsiColor::Cyan.on_default(),
                Class::Comment => Style::new().dimmed(),
                Class::Name | Class::Bracket => Style::new(),
            };
            let _ =
                write!(text, "{}{style}{}{style:#}", &terms[at..span.start], &terms[span.clone()]);
            at = span.end;
        }
        (text + &terms[at..]).into()
    }

    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor && line.len() <= Self::LONGEST_COLOURED
    }
}
