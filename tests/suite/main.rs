//! The end-to-end tests, in one binary so that they are compiled and linked once.

mod browser;
mod certificates;
mod cli;
mod common;
mod coq;
mod docs;
mod equations;
mod examples;
mod explain;
mod exports;
mod latex;
mod layers;
mod limits;
mod mark;
mod normalise;
mod recursion;
mod repl;
mod scripts;
mod search;
mod snapshots;
