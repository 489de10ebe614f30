//! The index page of a batch.

use std::fmt::Write;

use super::markup::Escaped;
use super::{colour, page};
use crate::decide::Verdict;
use crate::render::document::Mood;

/// One goal of a batch.
pub struct IndexEntry {
    /// `file:line`
    pub place: String,
    pub statement: String,
    /// None if the assertion is bad input.
    pub verdict: Option<Verdict>,
    pub headline: &'static str,
    /// The name of its page, in the index's folder.
    pub file: Option<String>,
}

pub fn index(entries: &[IndexEntry], summary: &str) -> String {
    const LONGEST: usize = 400;
    let mut body =
        format!("<header>\n<h1>{}</h1>\n</header>\n<ol class=\"index\">\n", Escaped(summary));
    for IndexEntry { place, statement, verdict, headline, file } in entries {
        let (shown, rest) = statement.split_at(statement.floor_char_boundary(LONGEST));
        let mut goal =
            format!("<code>{}{}</code>", Escaped(shown), if rest.is_empty() { "" } else { "…" });
        if let Some(file) = file {
            goal = format!("<a href=\"{}\">{goal}</a>", Escaped(file));
        }
        let _ = writeln!(
            body,
            "<li><span class=\"badge {}\">{headline}</span><span>{goal} <span class=\"origin\">{}</span></span></li>",
            colour(verdict.map_or(Mood::Bad, Mood::from)),
            Escaped(place),
        );
    }
    page(summary, &(body + "</ol>\n"), "")
}
