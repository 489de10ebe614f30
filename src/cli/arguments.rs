//! The command line, as clap reads it.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};

use crate::base::Limits;
use crate::decide::CrossChecking;
use crate::prove::Engine;
use crate::render::Format;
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
    pub command: Option<Command>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Prove or refute one goal: P = Q, P [CS= Q, P [FD= Q, P [F= Q, P [T= Q, or a property
    Prove {
        goal: String,
        #[command(flatten)]
        export: Export,
    },
    /// Check every assertion of CSPm scripts
    Check(Check),
    /// Replay certificates through the kernel alone, and print what each proves
    Verify {
        /// Files that `--format json` wrote; `-` is standard input
        #[arg(required = true, value_name = "CERT", value_hint = ValueHint::FilePath)]
        certificates: Vec<PathBuf>,
    },
    /// Print the saturated normal form; with --format, the derivation that reaches it
    #[command(alias = "normalize")]
    Normalise {
        process: String,
        #[command(flatten)]
        export: Export,
    },
    /// Print the smallest equal term found; with --format, its derivation
    Simplify {
        process: String,
        #[command(flatten)]
        export: Export,
    },
    /// Carry out the paper's completeness proof on a goal
    Explain {
        goal: String,
        #[command(flatten)]
        export: Export,
    },
    /// Check a derivation written by hand, and point at the first step that does not follow
    Mark {
        #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
        derivations: Vec<PathBuf>,
        #[command(flatten)]
        export: Export,
    },
    /// Compare two processes or .aut files, in every model or the one named
    Compare {
        left: String,
        right: String,
        /// The form of the answer
        #[arg(long, value_enum, default_value_t)]
        format: Report,
        #[command(flatten)]
        aut: Aut,
    },
    /// Write the transition system of a process or .aut file
    Lts(Lts),
    /// List the laws
    Axioms(Axioms),
    /// Start the interactive prover
    Repl {
        /// A script to load
        #[arg(id = "script", value_name = "FILE", value_hint = ValueHint::FilePath)]
        script: Option<PathBuf>,
    },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// The files that the command may read, besides those of the common options.
    pub fn inputs(&self) -> Vec<PathBuf> {
        match self {
            Command::Check(Check { scripts: paths, .. })
            | Command::Verify { certificates: paths }
            | Command::Mark { derivations: paths, .. } => paths.clone(),
            Command::Compare { left, right, .. } => vec![left.into(), right.into()],
            Command::Lts(lts) => vec![PathBuf::from(&lts.system)],
            _ => Vec::new(),
        }
    }

    pub fn export_mut(&mut self) -> Option<&mut Export> {
        match self {
            Command::Prove { export, .. }
            | Command::Normalise { export, .. }
            | Command::Simplify { export, .. }
            | Command::Explain { export, .. }
            | Command::Mark { export, .. } => Some(export),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Default, Args)]
pub struct Export {
    /// The form of the derivation
    #[arg(long, value_enum)]
    pub format: Option<Format>,
    #[command(flatten)]
    pub layout: Layout,
}

#[derive(Clone, Copy, Debug, Default, Args)]
pub struct Layout {
    /// Show a long derivation whole, not summarised
    #[arg(long)]
    pub full: bool,
    /// Write LaTeX without a preamble, to \input into another document
    #[arg(long)]
    pub fragment: bool,
    /// Write Coq that refers to the library of `cspeq axioms --format coq`
    #[arg(long)]
    pub coq_library: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Report {
    #[default]
    Text,
    /// One JSON object a line
    Json,
}

#[derive(Debug, Args)]
pub struct Check {
    /// CSPm scripts
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub scripts: Vec<PathBuf>,
    /// The form of the answers
    #[arg(long, value_enum, default_value_t)]
    pub format: Report,
    /// Write one file for each goal into this folder
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub export: Option<PathBuf>,
    /// The form of the exported files [default: text]
    #[arg(long, value_enum, value_name = "FORMAT", requires = "export")]
    pub export_format: Option<Format>,
    /// Goals to work on at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<std::num::NonZeroUsize>,
    #[command(flatten)]
    pub layout: Layout,
}

#[derive(Debug, Args)]
pub struct Aut {
    /// Labels of an .aut file that are silent, besides `tau`
    #[arg(long, value_name = "LABEL", value_delimiter = ',')]
    pub tau: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum LtsFormat {
    /// Aldebaran, as mCRL2 and CADP read it
    Aut,
    /// Graphviz
    Dot,
    Svg,
    /// The figures of --stats
    Text,
    /// The figures of --stats, as one object
    Json,
}

#[derive(Debug, Args)]
pub struct Lts {
    /// A process, or an .aut file
    pub system: String,
    /// The form of the output [default: aut, or text with --stats]
    #[arg(long, value_enum)]
    pub format: Option<LtsFormat>,
    /// Take the quotient by coupled similarity
    #[arg(long, alias = "minimize")]
    pub minimise: bool,
    /// Print the numbers of states and transitions, not the system
    #[arg(long)]
    pub stats: bool,
    #[command(flatten)]
    pub aut: Aut,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum AxiomsFormat {
    /// An axiom file that --axioms reads
    #[default]
    Text,
    /// One JSON object a law
    Json,
    /// The Coq library that --coq-library exports refer to; save it as Cspeq.v.
    /// With --audit, instances of every law for Coq to check
    Coq,
}

#[derive(Debug, Args)]
pub struct Axioms {
    /// Only these laws
    #[arg(value_name = "LAW")]
    pub names: Vec<String>,
    /// Test each law on closed instances against the semantics
    #[arg(long)]
    pub audit: bool,
    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    pub format: AxiomsFormat,
    /// With --audit --format coq, refer to the library and do not embed it
    #[arg(long)]
    pub coq_library: bool,
}

/// Options that every command takes. Each is optional, so that the REPL can change just one.
#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Proving")]
pub struct Common {
    /// A CSPm script whose definitions the goal may use
    #[arg(long, short, global = true, value_name = "SCRIPT", value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// The model of `=`: cs (the default) or fd; `compare` takes any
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

impl LimitOptions {
    /// `base`, with the limits that were given changed.
    pub fn over(&self, base: Limits) -> Limits {
        Limits {
            file_bytes: self.max_file_bytes.unwrap_or(base.file_bytes),
            nesting: self.max_nesting.unwrap_or(base.nesting),
            terms: self.max_terms.unwrap_or(base.terms),
            steps: self.max_steps.unwrap_or(base.steps),
            states: self.max_states.unwrap_or(base.states),
            depth: self.max_depth.unwrap_or(base.depth),
            set_size: self.max_set_size.unwrap_or(base.set_size),
            evaluation: self.max_evaluation.unwrap_or(base.evaluation),
            timeout: self.timeout.or(base.timeout),
        }
    }
}

fn limit(what: &str, default: fn(&Limits) -> usize) -> String {
    format!("{what} [default: {}]", default(&Limits::default()))
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or_else(|| "expected a number of seconds, such as 10 or 0.5".to_owned())
}

fn model_parser() -> impl TypedValueParser<Value = Model> {
    let values = Model::ALL.map(|model| PossibleValue::new(model.key()).help(model.description()));
    PossibleValuesParser::new(values)
        .try_map(|key| Model::ALL.into_iter().find(|model| model.key() == key).ok_or("not a model"))
}
