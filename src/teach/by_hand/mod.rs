//! Proofs that a person writes: step by step in the REPL, or as a file to be marked.
//!
//! Nothing here is trusted. It finds out which uses of laws the person means and asks the kernel
//! for each, so a finished proof is a theorem like any other. A step costs about the size of its
//! two terms times their depth; the searches behind lists and advice have fixed budgets.

mod advice;
mod arrange;
mod citation;
mod draft;
mod environment;
mod follow;
mod marking;
mod moves;
mod request;
pub mod scan;
mod uses;
mod written;

pub use advice::Advice;
pub use draft::{Applied, Draft, Offer, Recorded, Side};
pub use marking::{Fault, Mark, mark};
pub use moves::Move;
pub use request::{Request, place_text};
