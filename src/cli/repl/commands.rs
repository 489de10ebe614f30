//! The commands: those of the command line, and the REPL's own.

use std::fmt::Write;
use std::path::PathBuf;

use clap::{CommandFactory, Parser, ValueHint};

use crate::base::Diagnostic;
use crate::cli::arguments::{Cli, Common, Export};
use crate::cspm::nearest;
use crate::render::text::style::HEADING;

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
  :apply = { S2 } TERM      the next term
  :apply = TERM             the next term, by whichever law fits

During a proof, `:apply` itself can be left out. A place is `top`, or the
operand to enter at each level: `2.1` is the first operand of the second.";

const SET: &str = "\
Examples:
  :set model fd
  :set without S3,S4
  :set --engine search --timeout 5
  :set without default";

#[derive(Debug, Parser)]
#[command(disable_help_subcommand = true)]
pub enum Own {
    /// Start a proof by hand of P = Q, P [CS= Q or P [FD= Q; with no goal, show where it stands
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
    /// Take back steps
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

/// How the text after a command's name is divided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    /// All of it is one argument.
    Text,
    TwoTerms,
    Words,
}

pub struct Listed {
    pub name: &'static str,
    pub takes: Takes,
    arguments: &'static str,
    summary: &'static str,
}

const fn listed(
    name: &'static str,
    takes: Takes,
    arguments: &'static str,
    summary: &'static str,
) -> Listed {
    Listed { name, takes, arguments, summary }
}

/// In the order of `:help`.
pub const COMMANDS: [Listed; 29] = [
    listed("prove", Takes::Text, "GOAL", "prove or refute a goal"),
    listed("explain", Takes::Text, "GOAL", "carry out the completeness proof on a goal"),
    listed("normalise", Takes::Text, "P", "the saturated normal form"),
    listed("simplify", Takes::Text, "P", "the smallest equal term found"),
    listed("compare", Takes::TwoTerms, "P, Q", "compare two processes in every model"),
    listed("lts", Takes::Text, "P", "the transition system"),
    listed(
        "check",
        Takes::Words,
        "[FILE...]",
        "check the assertions of scripts, or of those loaded",
    ),
    listed("mark", Takes::Words, "FILE...", "check derivations written by hand"),
    listed("verify", Takes::Words, "CERT...", "replay certificates"),
    listed("axioms", Takes::Words, "[LAW...]", "list the laws"),
    listed("full", Takes::Words, "", "show the last answer whole"),
    listed("export", Takes::Words, "[FILE]", "write it as .txt .steps .json .tex .html or .v"),
    listed("goal", Takes::Text, "[GOAL]", "start a proof by hand, or show where it stands"),
    listed("laws", Takes::Text, "[LAW]", "list the steps that can be taken"),
    listed("apply", Takes::Text, "STEP", "take a step, by number or by law"),
    listed("rearrange", Takes::Text, "[TERM]", "reorder and rebracket choices in one step"),
    listed("undo", Takes::Words, "[N]", "take back steps"),
    listed("hint", Takes::Words, "", "show the prover's next step"),
    listed("finish", Takes::Words, "", "let the prover do the rest"),
    listed("show", Takes::Words, "", "show the steps so far"),
    listed("abort", Takes::Words, "", "give up the proof"),
    listed("load", Takes::Words, "FILE...", "load a script or saved work"),
    listed("reload", Takes::Words, "", "read the loaded files again"),
    listed("save", Takes::Words, "[FILE]", "save definitions, laws and an unfinished proof"),
    listed("defs", Takes::Words, "", "list the definitions and named laws"),
    listed("reset", Takes::Words, "", "forget them all"),
    listed("set", Takes::Words, "[OPTION VALUE]", "show or change the options"),
    listed("help", Takes::Words, "[COMMAND]", "this list, or more on one command"),
    listed("quit", Takes::Words, "", "leave"),
];

/// The command with this name, or the only one that starts with it.
pub fn find(name: &str) -> Result<&'static Listed, Diagnostic> {
    let name = match name {
        "" | "?" | "h" => "help",
        "exit" => "quit",
        "l" => "load",
        "r" => "reload",
        "a" => "apply",
        "normalize" => "normalise",
        other => other,
    };
    match COMMANDS.iter().filter(|command| command.name.starts_with(name)).collect::<Vec<_>>()[..] {
        [only] => Ok(only),
        [] => {
            let near = nearest(name, COMMANDS.iter().map(|command| command.name));
            let help = near.map_or("`:help` lists the commands".to_owned(), |near| {
                format!("did you mean `:{near}`?")
            });
            Err(Diagnostic::invalid(format!("there is no command `:{name}`")).with_help(help))
        }
        ref several => {
            let names: Vec<_> =
                several.iter().map(|command| format!("`:{}`", command.name)).collect();
            Err(Diagnostic::invalid(format!("`:{name}` could be {}", names.join(" or "))))
        }
    }
}

pub fn is_own(name: &str) -> bool {
    <Own as clap::Subcommand>::has_subcommand(name)
}

/// A listed command as clap has it, with every option that it takes.
pub fn definition(name: &str) -> clap::Command {
    let mut all = if is_own(name) { Own::command() } else { Cli::command() };
    all.build();
    all.find_subcommand(name).cloned().unwrap_or(all)
}

pub fn help(topic: Option<&str>) -> Result<String, Diagnostic> {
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

fn overview() -> String {
    let mut text = format!("{HEADING}Entries{HEADING:#}\n");
    for (form, meaning) in [
        ("P = Q", "prove or refute; also P [CS= Q, P [T= Q, ..."),
        ("let P = a -> STOP", "define; also channel, datatype, nametype, include"),
        ("law Name: P = Q", "prove, and remember as a lemma"),
        ("P", "show a process or a value"),
    ] {
        let _ = writeln!(text, "  {form:21}{meaning}");
    }
    for command in &COMMANDS {
        let heading = match command.name {
            "prove" => Some("Asking, with the options of the command line"),
            "goal" => Some("Proving by hand"),
            "load" => Some("The session"),
            _ => None,
        };
        text.extend(heading.map(|heading| format!("{HEADING}{heading}{HEADING:#}\n")));
        let _ = writeln!(
            text,
            "  {:21}{}",
            format!(":{} {}", command.name, command.arguments),
            command.summary
        );
    }
    text + "Tab completes, Ctrl-C stops, and an unfinished line goes on in the next.\n"
}

/// Clap's complaint as a diagnostic, without the usage of the command line.
pub fn complaint(name: &str, error: &clap::Error) -> Diagnostic {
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
