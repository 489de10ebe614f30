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
mod guards;
mod marking;
mod moves;
mod request;
mod spelling;
mod unfolding;
mod uses;
mod written;

pub use advice::Advice;
pub use draft::{Applied, Draft, GoalSide, Hint, Objective, Recorded, Suggestions};
pub use marking::{Mark, Mistake, mark};
pub use moves::DraftStep;
pub use request::{Request, place_text};
