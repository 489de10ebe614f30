//! What can be asked. The comments are the help of the command line.

use std::path::PathBuf;

#[cfg(feature = "cli")]
use clap::ValueHint::{DirPath, FilePath};

use crate::decide::Overrides;
use crate::render::Format;

/// What every command takes.
#[derive(Clone, Debug, Default)]
pub struct CommandOptions {
    /// A script whose definitions the goal may use.
    pub file: Option<PathBuf>,
    pub output: Option<PathBuf>,
    pub overrides: Overrides,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "cli", derive(clap::Subcommand))]
pub enum Command {
    /// Prove or refute one goal: P = Q, P [CS= Q, P [FD= Q, P [F= Q, P [T= Q, or a property
    Prove {
        goal: String,
        #[cfg_attr(feature = "cli", command(flatten))]
        export: Export,
    },
    /// Check every assertion of CSPm scripts
    Check(CheckArguments),
    /// Replay certificates through the kernel alone, and print what each proves
    Verify {
        /// Files that `--format json` wrote; `-` is standard input
        #[cfg_attr(feature = "cli", arg(required = true, value_name = "CERT", value_hint = FilePath))]
        certificates: Vec<PathBuf>,
    },
    /// Print the saturated normal form; with --format, the derivation that reaches it
    #[cfg_attr(feature = "cli", command(alias = "normalize"))]
    Normalise {
        process: String,
        #[cfg_attr(feature = "cli", command(flatten))]
        export: Export,
    },
    /// Print the smallest equal term found; with --format, its derivation
    Simplify {
        process: String,
        #[cfg_attr(feature = "cli", command(flatten))]
        export: Export,
    },
    /// Carry out the paper's completeness proof on a goal
    Explain {
        goal: String,
        #[cfg_attr(feature = "cli", command(flatten))]
        export: Export,
    },
    /// Check a derivation written by hand, and point at the first step that does not follow
    Mark {
        #[cfg_attr(feature = "cli", arg(required = true, value_name = "FILE", value_hint = FilePath))]
        derivations: Vec<PathBuf>,
        #[cfg_attr(feature = "cli", command(flatten))]
        export: Export,
    },
    /// Compare two processes or .aut files, in every model or the one named
    Compare {
        left: String,
        right: String,
        /// The form of the answer
        #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
        format: Report,
        #[cfg_attr(feature = "cli", command(flatten))]
        aut: Aut,
    },
    /// Write the transition system of a process or .aut file
    Lts(LtsArguments),
    /// List the laws
    Axioms(Axioms),
}

impl Command {
    /// Whether it can use a model that has no laws.
    pub fn takes_any_model(&self) -> bool {
        matches!(self, Command::Compare { .. } | Command::Axioms(Axioms { audit: true, .. }))
    }

    /// The files that the command may read, besides those of the common options.
    pub fn inputs(&self) -> Vec<PathBuf> {
        match self {
            Command::Check(CheckArguments { scripts: paths, .. })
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

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
pub struct Export {
    /// The form of the derivation
    #[cfg_attr(feature = "cli", arg(long, value_enum))]
    pub format: Option<Format>,
    #[cfg_attr(feature = "cli", command(flatten))]
    pub layout: LayoutFlags,
}

#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
pub struct LayoutFlags {
    /// Show a long derivation whole, not summarised
    #[cfg_attr(feature = "cli", arg(long))]
    pub full: bool,
    /// Write LaTeX without a preamble, to \input into another document
    #[cfg_attr(feature = "cli", arg(long))]
    pub fragment: bool,
    /// Write Coq that refers to the library of `cspeq axioms --format coq`
    #[cfg_attr(feature = "cli", arg(long))]
    pub coq_library: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Report {
    #[default]
    Text,
    /// One JSON object a line
    Json,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
pub struct CheckArguments {
    /// CSPm scripts
    #[cfg_attr(feature = "cli", arg(required = true, value_name = "FILE", value_hint = FilePath))]
    pub scripts: Vec<PathBuf>,
    /// The form of the answers
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub format: Report,
    /// Write one file for each goal into this folder
    #[cfg_attr(feature = "cli", arg(long, value_name = "DIR", value_hint = DirPath))]
    pub export: Option<PathBuf>,
    /// The form of the exported files [default: text]
    #[cfg_attr(feature = "cli", arg(long, value_enum, value_name = "FORMAT", requires = "export"))]
    pub export_format: Option<Format>,
    /// Goals to work on at once [default: one for each core]
    #[cfg_attr(feature = "cli", arg(long, short, value_name = "N"))]
    pub jobs: Option<std::num::NonZeroUsize>,
    #[cfg_attr(feature = "cli", command(flatten))]
    pub layout: LayoutFlags,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
pub struct Aut {
    /// Labels of an .aut file that are silent, besides `tau`
    #[cfg_attr(feature = "cli", arg(long, value_name = "LABEL", value_delimiter = ','))]
    pub tau: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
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

#[derive(Clone, Debug)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
pub struct LtsArguments {
    /// A process, or an .aut file
    pub system: String,
    /// The form of the output [default: aut, or text with --stats]
    #[cfg_attr(feature = "cli", arg(long, value_enum))]
    pub format: Option<LtsFormat>,
    /// Take the quotient by coupled similarity
    #[cfg_attr(feature = "cli", arg(long, alias = "minimize"))]
    pub minimise: bool,
    /// Print the numbers of states and transitions, not the system
    #[cfg_attr(feature = "cli", arg(long))]
    pub stats: bool,
    #[cfg_attr(feature = "cli", command(flatten))]
    pub aut: Aut,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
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

#[derive(Clone, Debug)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
pub struct Axioms {
    /// Only these laws
    #[cfg_attr(feature = "cli", arg(value_name = "LAW"))]
    pub names: Vec<String>,
    /// Test each law on closed instances against the semantics
    #[cfg_attr(feature = "cli", arg(long))]
    pub audit: bool,
    /// The form of the output
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub format: AxiomsFormat,
    /// With --audit --format coq, refer to the library and do not embed it
    #[cfg_attr(feature = "cli", arg(long))]
    pub coq_library: bool,
}
