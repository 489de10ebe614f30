//! The command line, as clap reads it.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint};

use crate::base::{Limit, Limits};
use crate::command::{Command, CommandOptions};
use crate::decide::{CrossChecking, Deriving, Overrides, seconds};
use crate::prove::Engine;
use crate::term::Model;

const AFTER_HELP: &str = "\
Exit status: 0 holds, 1 fails, 2 bad input, 3 undecided or unsupported,
4 the prover and the checker disagree.

Example: cspeq prove 'a -> STOP [> a -> STOP = a -> STOP'";

/// An equational prover for CSP. With no command, starts the REPL.
#[derive(Debug, Parser)]
#[command(name = "cspeq", version, after_help = AFTER_HELP, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Mode>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Debug, Subcommand)]
pub enum Mode {
    #[command(flatten)]
    Once(Command),
    /// Start the interactive prover
    Repl {
        /// A script to load
        #[arg(id = "script", value_name = "FILE", value_hint = ValueHint::FilePath)]
        script: Option<PathBuf>,
    },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

/// Options that every command takes. Each is optional, so that the REPL can change just one.
#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Proving")]
pub struct Common {
    /// A CSPm script whose definitions the goal may use
    #[arg(long, short, global = true, value_name = "SCRIPT", value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// The model of `=`: cs (the default), fd, f or t; `compare` takes any
    #[arg(long, global = true, value_parser = model_parser())]
    pub model: Option<Model>,
    /// The prover [default: auto]
    #[arg(long, global = true, value_enum)]
    pub engine: Option<Engine>,
    /// An axiom file, in place of the built-in laws; repeat for several
    #[arg(long, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub axioms: Vec<PathBuf>,
    /// Laws to leave out
    #[arg(long, global = true, value_name = "LAW", value_delimiter = ',')]
    pub without: Vec<String>,
    /// What the checker confirms [default: goal]
    #[arg(long, global = true, value_enum, value_name = "WHAT")]
    pub cross_check: Option<CrossChecking>,
    /// Whether a true goal that needs recursion gets a derivation [default: auto]
    #[arg(long, global = true, value_enum, value_name = "WHEN")]
    pub derive: Option<Deriving>,
    /// Write the result to a file
    #[arg(long, short, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub limits: LimitOptions,
}

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitOptions {
    /// Time for each goal [default: none]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    #[arg(long, global = true, value_name = "N", help = limit("States of a transition system", |l| l.states))]
    pub max_states: Option<usize>,
    #[arg(long, global = true, value_name = "N", help = limit("Distinct terms", |l| l.terms))]
    pub max_terms: Option<usize>,
    #[arg(long, global = true, value_name = "N", help = limit("Steps of the kernel", |l| l.steps))]
    pub max_steps: Option<usize>,
    #[arg(long, global = true, value_name = "N", help = limit("Nesting of brackets and operators", |l| l.nesting))]
    pub max_nesting: Option<usize>,
    #[arg(long, global = true, value_name = "N", help = limit("Nested calls in evaluation", |l| l.depth))]
    pub max_depth: Option<usize>,
    #[arg(long, global = true, value_name = "N", help = limit("Members of a set or sequence", |l| l.set_size))]
    pub max_set_size: Option<usize>,
    #[arg(long, global = true, value_name = "N", help = limit("Steps to evaluate one expression", |l| l.evaluation))]
    pub max_evaluation: Option<usize>,
    #[arg(long, global = true, value_name = "N", help = limit("Bytes of an input file", |l| l.file_bytes))]
    pub max_file_bytes: Option<usize>,
}

impl From<Common> for CommandOptions {
    fn from(common: Common) -> CommandOptions {
        let Common { file, model, engine, axioms, without, cross_check, derive, output, limits } =
            common;
        let given = |limit| match limit {
            Limit::States => limits.max_states,
            Limit::Terms => limits.max_terms,
            Limit::Steps => limits.max_steps,
            Limit::Nesting => limits.max_nesting,
            Limit::Depth => limits.max_depth,
            Limit::SetSize => limits.max_set_size,
            Limit::Evaluation => limits.max_evaluation,
            Limit::FileBytes => limits.max_file_bytes,
        };
        let timeout = limits.timeout;
        let limits = Limit::ALL.into_iter().filter_map(|it| Some((it, given(it)?))).collect();
        let overrides =
            Overrides { model, engine, axioms, without, cross_check, derive, timeout, limits };
        CommandOptions { file, output, overrides }
    }
}

fn limit(what: &str, default: fn(&Limits) -> usize) -> String {
    format!("{what} [default: {}]", default(&Limits::default()))
}

fn model_parser() -> impl TypedValueParser<Value = Model> {
    let values = Model::ALL.map(|model| PossibleValue::new(model.key()).help(model.description()));
    PossibleValuesParser::new(values)
        .try_map(|key| Model::ALL.into_iter().find(|model| model.key() == key).ok_or("not a model"))
}
