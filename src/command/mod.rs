//! Carries out the commands that the command line and the REPL share, through a [`Host`].

mod arguments;
mod axioms;
mod check;
mod explain;
mod file_names;
mod goals;
mod host;
mod mark;
mod output;
mod systems;
mod verify;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use arguments::{Command, CommandOptions, Export, LayoutFlags};
pub use goals::present;
pub use host::Host;
pub use output::{Output, Status};

use crate::base::{Diagnostic, Source};
use crate::cspm::Script;
use crate::decide::{Context, warnings};
use crate::render::coq::Linking;
use crate::render::{Bounds, Format, Style};

impl CommandOptions {
    /// `base` with these options changed, and with any script loaded.
    pub fn configure(
        &self,
        base: &Context,
        takes_any_model: bool,
        host: &dyn Host,
    ) -> Result<Context, Diagnostic> {
        let mut context = self.overrides.apply(base, takes_any_model, |it| host.warn(it))?;
        if let Some(path) = &self.file {
            context.load(load_script(path, &context, host)?, |_| {})?;
        }
        Ok(context)
    }

    /// Fails if the output is one of `inputs`, or a file that these options read.
    pub fn protect(&self, inputs: &[PathBuf], host: &dyn Host) -> Result<(), Diagnostic> {
        let Some(output) = &self.output else { return Ok(()) };
        let mut inputs = inputs.iter().chain(&self.file).chain(&self.overrides.axioms);
        inputs.find(|input| host.is_same_file(output, input)).map_or(Ok(()), |input| {
            let input = input.display();
            Err(Diagnostic::invalid(format!("the output would overwrite the input {input}")))
        })
    }
}

/// Loads a script and prints its warnings.
fn load_script(path: &Path, context: &Context, host: &dyn Host) -> Result<Script, Diagnostic> {
    let script = Script::default().include(path, &context.watch())?;
    warnings(&script).for_each(|warning| host.warn(&warning));
    Ok(script)
}

/// What a command works with.
pub struct Invocation<'a> {
    host: &'a dyn Host,
    /// With `options` in effect.
    pub context: &'a Context,
    options: &'a CommandOptions,
    pub output: Output<'a>,
    /// Whether the REPL asks.
    interactive: bool,
}

impl<'a> Invocation<'a> {
    pub fn new(
        host: &'a dyn Host,
        context: &'a Context,
        options: &'a CommandOptions,
        interactive: bool,
    ) -> Self {
        let output = Output::new(host, options.output.clone());
        Invocation { host, context, options, output, interactive }
    }

    pub fn run(&mut self, mut command: Command) -> Result<Status, Diagnostic> {
        self.options.protect(&command.inputs(), self.host)?;
        if let Some(export) = command.export_mut() {
            let named = self.output.extension().and_then(Format::of_extension);
            export.format = export.format.or(named.filter(|&format| format != Format::Text));
        }
        let _progress = (!matches!(command, Command::Check(_))).then(|| self.host.progress(None));
        let model = self.options.overrides.model;
        let status = match command {
            Command::Prove { goal, export } => {
                let is_export =
                    export.format.is_some_and(|it| it != Format::Text) || self.output.is_file();
                let context = if is_export { &self.context.exporting() } else { self.context };
                present(self, &mut context.prove(argument(&goal))?, &export)
            }
            Command::Normalise { process, export } => {
                goals::transformed(self, self.context.normalise(argument(&process))?, &export)
            }
            Command::Simplify { process, export } => {
                goals::transformed(self, self.context.simplify(argument(&process))?, &export)
            }
            Command::Explain { goal, export } => explain::run(self, &goal, &export),
            Command::Mark { derivations, export } => mark::run(self, &derivations, model, &export),
            Command::Check(check) => check::run(self, &check),
            Command::Verify { certificates } => verify::run(self, &certificates, model),
            Command::Compare { left, right, format, aut } => {
                systems::compare(self, [&left, &right], model, format, &aut)
            }
            Command::Lts(lts) => systems::lts(self, &lts),
            Command::Axioms(axioms) => axioms::run(self, &axioms, model),
        }?;
        if status != Status::Interrupted {
            self.output.finish()?;
        }
        Ok(status)
    }

    /// The style of a result that goes to this command's output.
    fn style(&self, format: Format, layout: LayoutFlags) -> Style {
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

fn file_style(format: Format, layout: LayoutFlags) -> Style {
    const COLUMNS: usize = 100;
    const STEPS_IN_A_FILE: usize = 20_000;
    let bounds =
        Bounds { columns: COLUMNS, steps: if layout.full { usize::MAX } else { STEPS_IN_A_FILE } };
    Style { format, bounds, fragment: layout.fragment, linking: linking(layout.coq_library) }
}

fn linking(coq_library: bool) -> Linking {
    if coq_library { Linking::Library } else { Linking::Embedded }
}

/// Text given on the command line or at the prompt, for diagnostics to point into.
pub fn argument(text: &str) -> Arc<Source> {
    Source::new("<input>", text)
}
