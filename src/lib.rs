//! An equational prover for CSP.
//!
//! cspeq decides `P = Q` in the divergence-preserving coupled similarity of Rob van Glabbeek's
//! *A Branching Time Model of CSP*. A true goal gets a derivation from the paper's axioms, which a
//! small kernel checks and an independent checker confirms on the transition system. A false one
//! gets a reason. Goals and scripts are written in CSPm.
//!
//! ```
//! use cspeq::{Prover, Verdict};
//!
//! let prover = Prover::new();
//! let outcome = prover.prove(r"(a -> STOP [] b -> STOP) \ {b} = a -> STOP [> STOP")?;
//! assert_eq!(outcome.verdict(), Verdict::Holds);
//! assert!(outcome.is_cross_checked());
//! # Ok::<(), cspeq::Error>(())
//! ```
//!
//! The `cspeq` command does more, and its JSON output is as stable as this API. It is the
//! default feature `cli`; without that, the library uses no terminal, signals or threads.

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "only the command line calls `command` and `repl`")
)]

mod api;
mod base;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod command;
mod cspm;
mod decide;
#[cfg(any(fuzzing, test))]
pub mod fuzzing;
mod kernel;
mod prove;
mod render;
mod repl;
mod teach;
mod term;

pub use api::{Error, Outcome, Prover};
#[cfg(feature = "cli")]
pub use cli::run_command_line;
pub use decide::{Basis, Verdict};
