//! Answers and derivations in each output format.

pub mod abbreviate;
pub mod coq;
pub mod document;
pub mod draw;
pub mod html;
pub mod latex;
mod notation;
mod steps;
pub mod text;
pub mod verdict;
pub mod verified;
pub mod wrap;

pub use text::Bounds;

use crate::base::Diagnostic;
use crate::decide::{Decision, Verdict};
use crate::kernel::Kernel;
use crate::prove::Proof;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Format {
    /// For people: laws, lemmas, then the goal as a chain
    #[default]
    Text,
    /// One use of one law a line: LAW, a tab, the term
    Steps,
    /// The certificate that `cspeq verify` replays
    Json,
    /// A LaTeX document in the paper's notation
    Latex,
    /// One self-contained page that steps through the proof
    Html,
    /// A file that coqc checks against the operational semantics
    Coq,
}

impl Format {
    pub const ALL: [Format; 6] =
        [Format::Text, Format::Steps, Format::Json, Format::Latex, Format::Html, Format::Coq];

    pub fn of_extension(extension: &str) -> Option<Format> {
        Format::ALL.into_iter().find(|format| extension.eq_ignore_ascii_case(format.extension()))
    }

    pub fn extension(self) -> &'static str {
        match self {
            Format::Text => "txt",
            Format::Steps => "steps",
            Format::Json => "json",
            Format::Latex => "tex",
            Format::Html => "html",
            Format::Coq => "v",
        }
    }
}

/// The choices that shape an export.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub format: Format,
    pub bounds: Bounds,
    /// LaTeX without a preamble.
    pub fragment: bool,
    pub linking: coq::Linking,
}

/// The answer in a format; `None` if the format shows only derivations and there is none to
/// stand behind. Text has terminal styles in it.
pub fn render(decision: &mut Decision, style: Style) -> Result<Option<String>, Diagnostic> {
    let is_disputed = decision.answer.verdict() == Verdict::Disagreement;
    Ok(Some(match (style.format, decision.proof()) {
        (Format::Text, None) => verdict::text(decision),
        (Format::Text, Some((kernel, proof))) => {
            text::derivation(kernel, proof, style.bounds)? + "\n" + &verdict::text(decision)
        }
        (Format::Latex, _) => latex::answer(decision, style)?,
        (Format::Html, _) => html::answer(decision, style)?,
        (_, None) => return Ok(None),
        (_, Some(_)) if is_disputed => return Ok(None),
        (Format::Steps, Some((kernel, proof))) => steps::render(kernel, proof)?,
        (Format::Json, Some((kernel, proof))) => certificate(kernel, proof)?,
        (Format::Coq, Some((kernel, proof))) => coq::export(kernel, proof, style.linking)?,
    }))
}

/// The proof's certificate, as one line of JSON.
pub fn certificate(kernel: &Kernel, proof: &Proof) -> Result<String, Diagnostic> {
    let text = serde_json::to_string(&proof.certificate(kernel)?);
    Ok(text.map_err(|error| Diagnostic::invalid(error.to_string()))? + "\n")
}

/// `1 step`, `2 steps`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
