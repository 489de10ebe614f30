//! Answers and derivations in each output format.
//!
//! What people read goes through one model, [`document`]. It is built by [`report`], from the
//! sections of [`verdict`], [`derivation`] and [`systems`], and set by [`text`], [`latex`] or
//! [`html`]. The formats that programs read are written straight from the proof.

pub mod abbreviate;
pub mod coq;
mod derivation;
pub mod document;
pub mod draw;
mod exposition;
pub mod html;
mod inferences;
mod latex;
mod notation;

pub mod report;

mod steps;
mod systems;
pub mod text;
pub mod verdict;
pub mod verified;
pub mod wrap;

pub use exposition::shown_definitions;
pub use text::Bounds;

use crate::base::Diagnostic;
use crate::decide::Decision;
use crate::kernel::Kernel;
use crate::prove::Proof;
use document::Document;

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

/// Where a document is read. Builders order its parts to suit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Medium {
    Terminal,
    Print,
    Browser,
}

impl Medium {
    /// `None` for the formats that programs read.
    pub fn of(format: Format) -> Option<Medium> {
        match format {
            Format::Text => Some(Medium::Terminal),
            Format::Latex => Some(Medium::Print),
            Format::Html => Some(Medium::Browser),
            Format::Steps | Format::Json | Format::Coq => None,
        }
    }

    pub fn write(self, document: &Document, kernel: &Kernel, style: Style) -> String {
        match self {
            Medium::Terminal => text::write(&document.sections, kernel, style.bounds.columns),
            Medium::Print => latex::write(&document.sections, kernel, style.fragment),
            Medium::Browser => html::write(document, kernel),
        }
    }
}

/// The answer in a format; `None` if the format shows only derivations and there is none to
/// stand behind. Text has terminal styles in it.
pub fn render(decision: &mut Decision, style: Style) -> Result<Option<String>, Diagnostic> {
    if let Some(medium) = Medium::of(style.format) {
        let document = report::answer(decision, medium, style.bounds.steps)?;
        return Ok(Some(medium.write(&document, &decision.workspace.kernel, style)));
    }
    let Some(proof) = decision.answer.undisputed_proof() else { return Ok(None) };
    let kernel = &mut decision.workspace.kernel;
    Ok(Some(match style.format {
        Format::Steps => steps::render(kernel, proof)?,
        Format::Coq => coq::export(kernel, proof, style.linking)?,
        _ => certificate(kernel, proof)?,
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
