//! The command line: reads arguments, calls the library, prints. It decides nothing itself.

mod arguments;
mod progress;
mod repl;
mod terminal;
mod throttle;
mod workers;

use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::{CommandFactory, Parser};

use crate::base::{Diagnostic, FileSystem, Signals};
use crate::command::{CommandOptions, Host, Invocation, Output, Status};
use crate::decide::{Context, Options};
use arguments::{Cli, Mode};
use terminal::Terminal;
use throttle::ThrottledClock;

/// Runs `cspeq` on the process's arguments. This is all that the binary does.
pub fn run_command_line() -> ExitCode {
    let Cli { command, common } = Cli::parse();
    let interrupted = Arc::new(AtomicBool::new(false));
    let (handler, host) = (Arc::clone(&interrupted), Terminal { interrupted: interrupted.clone() });
    let clock = Arc::new(ThrottledClock { interrupted: Arc::clone(&interrupted) });
    let signals = Arc::new(Signals { interrupted, clock, loader: Arc::new(FileSystem) });
    // Without a handler, Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(move || {
        if handler.swap(true, Ordering::Relaxed) {
            std::process::exit(Status::Interrupted.code().into());
        }
    });
    let mode = command.unwrap_or(Mode::Repl { script: None });
    let status = run(&host, &Context::new(Options::default(), signals), mode, &common.into());
    ExitCode::from(status.unwrap_or_else(|diagnostic| host.report(&diagnostic)).code())
}

fn run(
    host: &dyn Host,
    base: &Context,
    mode: Mode,
    options: &CommandOptions,
) -> Result<Status, Diagnostic> {
    match mode {
        Mode::Once(command) => {
            let context = options.configure(base, command.takes_any_model(), host)?;
            Invocation::new(host, &context, options, false).run(command)
        }
        Mode::Repl { script } => repl::run(host, base, options, script),
        Mode::Completions { shell } => {
            options.configure(base, false, host)?;
            options.protect(&[], host)?;
            let (mut script, mut output) = (Vec::new(), Output::new(host, options.output.clone()));
            clap_complete::generate(shell, &mut Cli::command(), "cspeq", &mut script);
            output.write(&String::from_utf8_lossy(&script))?;
            output.finish().map(|()| Status::Holds)
        }
    }
}
