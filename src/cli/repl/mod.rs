//! The REPL on a terminal or a pipe: reads entries and arguments, and hands them to a [`Session`].

mod commands;
mod completion;
mod editor;
mod pipe;
mod words;

use std::io::IsTerminal;
use std::path::PathBuf;

use crate::base::Diagnostic;
use crate::command::{CommandOptions, Host, Status};
use crate::decide::Context;
use crate::repl::{Done, Session};

pub fn run(
    host: &dyn Host,
    base: &Context,
    options: &CommandOptions,
    script: Option<PathBuf>,
) -> Done {
    // The session loads any `--file` itself, so that it can load it again.
    let context = options.overrides.apply(base, false, |warning| host.warn(warning))?;
    if options.output.is_some() {
        return Err(Diagnostic::invalid("the REPL has no single result for --output")
            .with_help("give it to one command, as in `:prove P = Q -o proof.txt`"));
    }
    let on_terminal = std::io::stdin().is_terminal();
    let mut session = Session::new(host, &context, &options.overrides, on_terminal);
    let mut status = Status::Holds;
    if on_terminal {
        editor::greet(host);
    }
    for path in options.file.iter().chain(&script) {
        match session.load(std::slice::from_ref(path)) {
            Ok(loaded) => status = status.max(loaded),
            // The file can be mended and loaded again.
            Err(diagnostic) if on_terminal && path.exists() => host.warn(&diagnostic),
            Err(diagnostic) => return Err(diagnostic),
        }
    }
    if on_terminal {
        editor::converse(&mut session)
    } else {
        Ok(status.max(pipe::follow(&mut session)))
    }
}
