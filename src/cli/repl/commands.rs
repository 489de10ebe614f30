//! Reading the arguments of commands: those of the command line, and the REPL's own.

use std::path::PathBuf;

use clap::{CommandFactory, Parser, ValueHint};

use super::words::{self, CommandWords};
use crate::base::Diagnostic;
use crate::cli::arguments::{Cli, Common, Mode};
use crate::command::{CommandOptions, Export, LayoutFlags};
use crate::render::text::style::HEADING;
use crate::repl::commands::{Listed, Takes, find, overview};
use crate::repl::entry::{Input, ReplEntry};
use crate::repl::{Done, Session};

const APPLY: &str = "\
Examples:
  :apply 2                  the second step that was listed
  :apply S3                 a law, wherever it applies
  :apply S1 backwards on left at 2
                            a direction, a side and a place, each optional
  :apply I1 backwards at a -> STOP
                            a place given by the subterm there
  :apply T5 backwards with A = {a}, Q = DIV
                            values that the term does not determine
  :apply unfold VM          a definition; `fold VM` goes the other way
  :apply (1)                an equation that is assumed
  :apply = { S2 } TERM      the next term
  :apply = TERM             the next term, by whichever law fits

During a proof, `:apply` itself can be left out. A place is `top`, or the
operand to enter at each level: `2.1` is the first operand of the second.";

const ASSUME: &str = "\
To prove an equation between recursive processes, assume it, and unfold until
it is needed again after an event:
  :goal VM = W
  :assume
  unfold VM
  unfold VM2
  (1)
  fold W

Assumptions are numbered (1), (2), ... Each has to be proved, and the next is
shown when the sides of one are the same; `:focus N` turns to another. In the
proof of one, an assumption can be used only under a prefix, with nothing but
prefixes and choices above it.";

const SET: &str = "\
Examples:
  :set model fd
  :set without S3,S4
  :set --engine search --timeout 5
  :set without default";

#[derive(Debug, Parser)]
#[command(disable_help_subcommand = true)]
enum Own {
    /// Start a proof by hand of P = Q or of a refinement; with no goal, show where it stands
    Goal {
        goal: Option<String>,
        #[command(flatten)]
        common: Common,
    },
    /// List the steps that can be taken, the most promising first
    #[command(after_help = "A law, a side or a place narrows the list: `:laws S1 on left at 2`.")]
    Laws {
        filter: Option<String>,
        /// List every step
        #[arg(long)]
        all: bool,
    },
    /// Take a step, by its number or by naming a law
    #[command(after_help = APPLY)]
    Apply { step: String },
    /// Reorder and rebracket choices in one step: to TERM, to the other side, or to tidy up
    Rearrange { term: Option<String> },
    /// Replace a name by its definition, or unfold a mu
    #[command(after_help = "A side or a place may follow: `:unfold VM on left at 1`.")]
    Unfold { name: Option<String> },
    /// Replace a definition by its name
    #[command(after_help = "A side or a place may follow: `:fold VM on left at 1`.")]
    Fold { name: Option<String> },
    /// Assume an equation, or else the goal, for a proof by guarded recursion
    #[command(after_help = ASSUME)]
    Assume { equation: Option<String> },
    /// Turn to the assumption with this number, or to `goal`
    Focus { target: String },
    /// Take back steps and assumptions
    Undo {
        #[arg(default_value_t = 1)]
        steps: usize,
    },
    /// Show the prover's next step
    Hint,
    /// Let the prover do the rest
    Finish,
    /// Show the steps taken so far
    Show,
    /// Give up the proof by hand
    Abort,
    /// Load a CSPm script or saved work
    Load {
        #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
        files: Vec<PathBuf>,
    },
    /// Read the loaded files again
    Reload,
    /// Save the definitions, named laws, options and any unfinished proof
    Save {
        /// [default: the work that was last saved or loaded]
        #[arg(value_hint = ValueHint::FilePath)]
        file: Option<PathBuf>,
        /// Overwrite a file that is not saved work
        #[arg(long)]
        force: bool,
    },
    /// List the loaded scripts, the definitions and the named laws
    Defs,
    /// Forget the loaded scripts, the definitions, the named laws and any proof by hand
    Reset,
    /// Write the last answer, in the format that the file's extension names
    #[group(skip)]
    Export {
        /// Ends in .txt, .steps, .json, .tex, .html or .v [default: the screen]
        #[arg(id = "target", value_name = "FILE", value_hint = ValueHint::FilePath)]
        target: Option<PathBuf>,
        #[command(flatten)]
        export: Export,
        #[command(flatten)]
        common: Common,
    },
    /// Show the last answer whole
    Full,
    /// Show the options, or change them; the value `default` restores one
    #[command(after_help = SET)]
    Set {
        #[arg(value_name = "OPTION VALUE")]
        words: Vec<String>,
        #[command(flatten)]
        common: Common,
    },
    /// List the commands, or explain one
    Help {
        #[arg(value_name = "COMMAND")]
        topic: Option<String>,
    },
    /// Leave; so does Ctrl-D
    Quit,
}

pub fn carry_out(session: &mut Session<'_>, input: Input) -> Done {
    let has_options = |text: &str| text.contains("--") || text.contains(" -");
    match input {
        Input::Command(name, rest) => {
            let Listed { name, takes, .. } = *find(&name)?;
            command(session, name, words::split(&definition(name), takes, &rest, false)?)
        }
        Input::Entry(ReplEntry::Question(text)) if has_options(&text) && session.is_goal(&text) => {
            command(session, "prove", words::split(&definition("prove"), Takes::Text, &text, true)?)
        }
        Input::Entry(entry) => session.enter(entry),
    }
}

fn command(
    session: &mut Session<'_>,
    name: &str,
    CommandWords { options, mut arguments }: CommandWords,
) -> Done {
    if options.iter().any(|option| option == "--help" || option == "-h") {
        return session.say(&help(Some(name))?);
    }
    if name == "check" && arguments.is_empty() {
        arguments.extend(session.scripts().map(|path| path.display().to_string()));
    }
    if name == "verify" && arguments.iter().any(|path| path == "-") {
        return Err(Diagnostic::invalid("standard input is the REPL's own; name a file"));
    }
    let words =
        [vec!["cspeq".to_owned(), name.to_owned()], options, vec!["--".to_owned()], arguments]
            .concat();
    if is_own(name) {
        return own(session, Own::try_parse_from(words).map_err(|error| complaint(name, &error))?);
    }
    match Cli::try_parse_from(words).map_err(|error| complaint(name, &error))? {
        Cli { command: Some(Mode::Once(command)), common } => session.run(command, &common.into()),
        _ => session.enter(ReplEntry::Nothing),
    }
}

fn own(session: &mut Session<'_>, command: Own) -> Done {
    match command {
        Own::Goal { goal: Some(goal), common } => session.set_goal(&goal, &common.into()),
        Own::Goal { goal: None, .. } => session.show_goal(),
        Own::Laws { filter, all } => session.list_steps(&filter.unwrap_or_default(), all),
        Own::Apply { step } => session.apply(&step),
        Own::Rearrange { term } => session.rearrange(term.as_deref()),
        Own::Unfold { name } => session.apply(&format!("unfold {}", name.unwrap_or_default())),
        Own::Fold { name } => session.apply(&format!("fold {}", name.unwrap_or_default())),
        Own::Assume { equation } => session.assume(equation.as_deref()),
        Own::Focus { target } => session.focus(&target),
        Own::Undo { steps } => session.undo(steps),
        Own::Hint => session.hint(),
        Own::Finish => session.finish(),
        Own::Show => session.show_steps(),
        Own::Abort => session.abort(),
        Own::Load { files } => session.load(&files),
        Own::Reload => session.reload(),
        Own::Save { file, force } => session.save(file, force),
        Own::Defs => session.list_definitions(),
        Own::Reset => session.reset(),
        Own::Export { target, export, common } => {
            session.export(export, &Common { output: target.or(common.output), ..common }.into())
        }
        Own::Full => session.export(
            Export { format: None, layout: LayoutFlags { full: true, ..LayoutFlags::default() } },
            &CommandOptions::default(),
        ),
        Own::Set { words, common } => session.set(&words, &common.into()),
        Own::Help { topic } => session.say(&help(topic.as_deref())?),
        Own::Quit => session.quit(),
    }
}

fn is_own(name: &str) -> bool {
    <Own as clap::Subcommand>::has_subcommand(name)
}

/// A listed command as clap has it, with every option that it takes.
pub fn definition(name: &str) -> clap::Command {
    let mut all = if is_own(name) { Own::command() } else { Cli::command() };
    all.build();
    all.find_subcommand(name).cloned().unwrap_or(all)
}

fn help(topic: Option<&str>) -> Result<String, Diagnostic> {
    let Some(topic) = topic else { return Ok(overview()) };
    let Listed { name, arguments, .. } = *find(topic.trim_start_matches(':'))?;
    let template = format!(
        "{{about}}\n\n{HEADING}Usage:{HEADING:#} :{name} {arguments}\n\n{{all-args}}{{after-help}}"
    );
    let command = definition(name).help_template(template);
    let takes_settings = name != "set" && command.get_arguments().any(clap::Arg::is_global_set);
    let is_hidden = |option: &clap::Arg| {
        let is_setting =
            takes_settings && option.is_global_set() && option.get_short() != Some('o');
        is_setting || option.get_help().is_none() || option.get_id() == "help"
    };
    let mut command =
        command.mut_args(|option| if is_hidden(&option) { option.hide(true) } else { option });
    let more = if takes_settings {
        "\nThe options of `:set` can be given too, for this command alone.\n"
    } else {
        ""
    };
    Ok(format!(
        "{}\n{more}",
        command.render_help().ansi().to_string().replace("\n\n\n\n", "\n\n").trim_end()
    ))
}

/// Clap's complaint as a diagnostic, without the usage of the command line.
fn complaint(name: &str, error: &clap::Error) -> Diagnostic {
    let text = error.to_string();
    let lines = text
        .lines()
        .map(str::trim)
        .take_while(|line| !line.starts_with("Usage") && !line.starts_with("For more"));
    let (tips, lines): (Vec<_>, Vec<_>) =
        lines.filter(|line| !line.is_empty()).partition(|line| line.starts_with("tip: "));
    let mut error = Diagnostic::invalid(lines.join(" ").trim_start_matches("error: "));
    for tip in tips.into_iter().filter(|tip| tip.contains("similar")) {
        error = error.with_help(tip.trim_start_matches("tip: "));
    }
    error.with_help(format!("`:help {name}` explains the command"))
}
