//! The state and commands of a REPL, with no terminal: a front end reads entries and the arguments
//! of commands, and calls a [`Session`], which answers through the front end's host.
//!
//! What an entry changes is built on a copy and put in place only when all has gone well, so a
//! failed or interrupted entry changes nothing.

mod assuming;
pub mod commands;
mod definitions;
pub mod entry;
mod files;
mod laws;
mod proving;
mod questions;
mod saved;
mod session;
mod settings;
mod values;
mod work;

pub use session::{Done, Session, Vocabulary};
