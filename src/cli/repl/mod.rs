//! The REPL: entries come from a line editor or a pipe, and a [`Session`] carries them out.
//!
//! What an entry changes is built on a copy and put in place only when all has gone well, so a
//! failed or interrupted entry changes nothing.

mod commands;
mod completion;
mod definitions;
mod editor;
mod entry;
mod files;
mod hand;
mod laws;
mod pipe;
mod saved;
mod session;
mod settings;
mod words;
mod work;

use std::io::IsTerminal;
use std::path::PathBuf;

use super::arguments::Common;
use super::output::{Status, report};
use crate::base::Diagnostic;
use crate::decide::Context;
use session::Session;

pub fn run(
    context: Context,
    common: &Common,
    script: Option<PathBuf>,
) -> Result<Status, Diagnostic> {
    if common.output.is_some() {
        return Err(Diagnostic::invalid("the REPL has no single result for --output")
            .with_help("give it to one command, as in `:prove P = Q -o proof.txt`"));
    }
    let on_terminal = std::io::stdin().is_terminal();
    let mut session = Session::new(context, common, on_terminal);
    let mut status = Status::Holds;
    if on_terminal {
        editor::greet();
    }
    for path in common.file.iter().chain(&script) {
        match session.load(std::slice::from_ref(path)) {
            Ok(loaded) => status = status.max(loaded),
            // The file can be mended and loaded again.
            Err(diagnostic) if on_terminal && path.exists() => drop(report(&diagnostic)),
            Err(diagnostic) => return Err(diagnostic),
        }
    }
    if on_terminal {
        editor::converse(&mut session)
    } else {
        Ok(status.max(pipe::follow(&mut session)))
    }
}
