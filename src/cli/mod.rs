//! The command line: reads arguments, calls the library, prints. It decides nothing itself.

mod arguments;
mod axioms;
mod check;
mod explain;
mod goals;
mod mark;
mod output;
mod progress;
mod repl;
mod systems;
mod throttle;
mod verify;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::{CommandFactory, Parser};

use crate::base::{Diagnostic, Signals, Source};
use crate::cspm::Script;
use crate::decide::{Context, Options, Theories};
use crate::kernel::theory::{AxiomFile, Logic};
use crate::render::coq::Linking;
use crate::render::{Bounds, Format, Style};
use arguments::{Cli, Command, Common, Layout};
use output::{Output, Status, report};
use progress::Progress;
use throttle::ThrottledClock;

/// Runs `cspeq` on the process's arguments. This is all that the binary does.
pub fn run_command_line() -> ExitCode {
    let Cli { command, common } = Cli::parse();
    let handler = Arc::new(AtomicBool::new(false));
    let clock = Arc::new(ThrottledClock { interrupted: Arc::clone(&handler) });
    let signals = Arc::new(Signals { interrupted: Arc::clone(&handler), clock });
    // Without a handler, Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(move || {
        if handler.swap(true, Ordering::Relaxed) {
            std::process::exit(Status::Interrupted.code().into());
        }
    });
    let command = command.unwrap_or(Command::Repl { script: None });
    // The REPL loads its files itself, so that it can load them again.
    let file = common.file.clone().filter(|_| !matches!(command, Command::Repl { .. }));
    let base = Context::new(Options::default(), signals);
    let status =
        configure(&base, &Common { file, ..common.clone() }, &command).and_then(|context| {
            match command {
                Command::Repl { script } => repl::run(context, &common, script),
                command => run(&context, &common, command, false),
            }
        });
    ExitCode::from(status.unwrap_or_else(|diagnostic| report(&diagnostic)).code())
}

/// `base` with the options that `common` gives changed, and with any `--file` loaded.
fn configure(base: &Context, common: &Common, command: &Command) -> Result<Context, Diagnostic> {
    let mut context = base.clone();
    context.options.limits = common.limits.over(base.options.limits);
    let watch = context.watch();
    let options = &mut context.options;
    options.engine = common.engine.unwrap_or(options.engine);
    options.cross_check = common.cross_check.unwrap_or(options.cross_check);
    let files = common.axioms.iter().map(|path| AxiomFile::parse(&Source::read(path, &watch)?));
    let files = files.collect::<Result<Vec<_>, _>>()?;
    for (path, _) in common.axioms.iter().zip(&files).filter(|(_, file)| file.laws.is_empty()) {
        report(&Diagnostic::warning(format!("{} has no laws", path.display())));
    }
    let are_all_for =
        |logic| !files.is_empty() && files.iter().all(|file| file.logic == Some(logic));
    let declared = Logic::BOTH.into_iter().find(|&logic| are_all_for(logic));
    let takes_any_model = matches!(
        command,
        Command::Compare { .. } | Command::Axioms(arguments::Axioms { audit: true, .. })
    );
    options.logic = match (common.model.map(|model| (model, Logic::of(model))), declared) {
        (None, _) => declared.unwrap_or(options.logic),
        (Some((_, Some(logic))), _) if declared.is_none_or(|declared| declared == logic) => logic,
        (Some(_), _) if takes_any_model => declared.unwrap_or(options.logic),
        (Some((model, None)), _) => {
            return Err(Diagnostic::invalid(format!(
                "this command does not take the model `{}`",
                model.key()
            ))
            .with_help("`cspeq compare` takes every model"));
        }
        (Some((model, Some(_))), _) => {
            return Err(Diagnostic::invalid(format!(
                "the axiom files are not for the model `{}`",
                model.key()
            ))
            .with_help("a file's `theory` line names its model"));
        }
    };
    if !files.is_empty() || !common.without.is_empty() {
        options.theories = Theories::new(&files, &common.without, options.logic)?;
    }
    if let Some(path) = &common.file {
        context.load(load_script(path, &context)?)?;
    }
    Ok(context)
}

/// Loads a script and prints its warnings.
fn load_script(path: &Path, context: &Context) -> Result<Script, Diagnostic> {
    let script = Script::load(path, &context.watch())?;
    for warning in script.warnings() {
        report(warning);
    }
    Ok(script)
}

/// Runs any command but the REPL itself; `interactive` says that the REPL asks.
fn run(
    context: &Context,
    common: &Common,
    mut command: Command,
    interactive: bool,
) -> Result<Status, Diagnostic> {
    let inputs = command.inputs();
    let is_output =
        |input: &&PathBuf| common.output.as_ref().is_some_and(|it| output::is_same_file(it, input));
    if let Some(input) = inputs.iter().chain(&common.file).chain(&common.axioms).find(is_output) {
        return Err(Diagnostic::invalid(format!(
            "the output would overwrite the input {}",
            input.display()
        )));
    }
    let mut session =
        Invocation { context, output: Output::new(common.output.clone()), interactive };
    if let Some(export) = command.export_mut() {
        let named = session.output.extension().and_then(Format::of_extension);
        export.format = export.format.or(named.filter(|&format| format != Format::Text));
    }
    let _progress = (!matches!(command, Command::Check(_))).then(|| Progress::start(None));
    let status = match command {
        Command::Prove { goal, export } => goals::prove(&mut session, &goal, &export),
        Command::Normalise { process, export } => {
            goals::transform(&mut session, Context::normalise, &process, &export)
        }
        Command::Simplify { process, export } => {
            goals::transform(&mut session, Context::simplify, &process, &export)
        }
        Command::Explain { goal, export } => explain::run(&mut session, &goal, &export),
        Command::Mark { derivations, export } => {
            mark::run(&mut session, &derivations, common.model, &export)
        }
        Command::Check(check) => check::run(&mut session, &check),
        Command::Verify { certificates } => verify::run(&mut session, &certificates, common.model),
        Command::Compare { left, right, format, aut } => {
            systems::compare(&mut session, [&left, &right], common.model, format, &aut)
        }
        Command::Lts(lts) => systems::lts(&mut session, &lts),
        Command::Axioms(axioms) => axioms::run(&mut session, &axioms, common.model),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "cspeq", &mut script);
            session.output.write(&String::from_utf8_lossy(&script)).map(|()| Status::Holds)
        }
        Command::Repl { .. } => Err(Diagnostic::invalid("this is the REPL already")),
    }?;
    if status != Status::Interrupted {
        session.output.finish()?;
    }
    Ok(status)
}

/// What a command works with.
struct Invocation<'a> {
    context: &'a Context,
    output: Output,
    interactive: bool,
}

impl Invocation<'_> {
    /// The style of a result that goes to this command's output.
    fn style(&self, format: Format, layout: Layout) -> Style {
        const STEPS_ON_A_SCREEN: usize = 80;
        let mut style = file_style(format, layout);
        let terminal = self.output.terminal_columns();
        style.bounds.columns = terminal.unwrap_or(style.bounds.columns);
        let is_watched = terminal.is_some() || self.interactive && !self.output.is_file();
        if is_watched && format == Format::Text && !layout.full {
            style.bounds.steps = STEPS_ON_A_SCREEN;
        }
        style
    }
}

fn file_style(format: Format, layout: Layout) -> Style {
    const COLUMNS: usize = 100;
    const STEPS_IN_A_FILE: usize = 20_000;
    let bounds =
        Bounds { columns: COLUMNS, steps: if layout.full { usize::MAX } else { STEPS_IN_A_FILE } };
    Style { format, bounds, fragment: layout.fragment, linking: linking(layout.coq_library) }
}

fn linking(coq_library: bool) -> Linking {
    if coq_library { Linking::Library } else { Linking::Embedded }
}

/// Text given on the command line, for diagnostics to point into.
fn argument(text: &str) -> Arc<Source> {
    Source::new("<input>", text)
}
