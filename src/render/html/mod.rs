//! Answers and explanations as one self-contained page.
//!
//! The markup holds the whole derivation, so that it reads without the script and in print. The
//! script only chooses which step is open, and lights up related states.

mod derivation;
mod explanation;
mod index;
mod markup;
mod systems;

use std::fmt::Write;

pub use explanation::explanation;
pub use index::{IndexEntry, index};
use markup::{Escaped, Maths};

use super::notation::{self, Stated};
use super::text::source_of;
use super::{Style, verdict};
use crate::base::Diagnostic;
use crate::decide::{Decision, Verdict};
use crate::kernel::Kernel;
use crate::kernel::theory::{Law, LawId, Logic, Origin};
use crate::term::{Term, Terms};

/// The width of a term on a wide screen, in half ems. A narrow one ignores the line breaks.
const COLUMNS: usize = 92;

pub fn answer(decision: &mut Decision, style: Style) -> Result<String, Diagnostic> {
    let mut page = Page::default();
    let stated = Stated::of(decision);
    page.header(decision, stated.as_ref());
    page.grounds(decision);
    let laws = match decision.proof() {
        Some((kernel, proof)) => page.derivation(kernel, proof, style.bounds.steps)?,
        None => {
            if let Some(stated) = stated.filter(|stated| !stated.definitions.is_empty()) {
                page.body.push_str("<section>\n<h2>Names</h2>\n");
                page.definitions(decision.workspace.kernel.terms(), &stated.definitions);
                page.body.push_str("</section>\n");
            }
            Vec::new()
        }
    };
    page.systems(decision);
    page.laws(&decision.workspace.kernel, &laws);
    Ok(page.finish(&title(decision), Script::Included))
}

fn title(decision: &Decision) -> String {
    format!("{}: {}", verdict::headline(decision), verdict::statement(decision))
}

/// The class that colours a verdict.
fn colour(verdict: Option<Verdict>) -> &'static str {
    match verdict {
        Some(Verdict::Holds) => "good",
        Some(Verdict::Unknown | Verdict::Unsupported) => "unsure",
        Some(Verdict::Fails | Verdict::Disagreement) | None => "bad",
    }
}

#[derive(Clone, Copy)]
enum Script {
    Included,
    Omitted,
}

#[derive(Default)]
struct Page {
    body: String,
}

impl Page {
    fn finish(self, title: &str, script: Script) -> String {
        let script = match script {
            Script::Included => concat!("<script>\n", include_str!("page.js"), "</script>\n"),
            Script::Omitted => "",
        };
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<main>
{body}</main>
<footer>Written by cspeq. The notation, and the laws of Tables 2 and 3, are from Rob van Glabbeek,
<cite>A Branching Time Model of CSP</cite>.</footer>
{script}</body>
</html>
"#,
            title = Escaped(title),
            style = include_str!("page.css"),
            body = self.body,
        )
    }

    fn header(&mut self, decision: &mut Decision, stated: Option<&Stated>) {
        let (colour, headline) =
            (colour(Some(decision.answer.verdict())), verdict::headline(decision));
        let written = format!("<code>{}</code>", Escaped(&verdict::statement(decision)));
        let _ = write!(
            self.body,
            "<header>\n<p class=\"verdict\"><span class=\"badge {colour}\">{headline}</span>"
        );
        if let Some(name) = &decision.answer.question.name {
            let _ = write!(self.body, " <b>{}</b>", Escaped(name));
        }
        let _ = match stated {
            Some(stated) => {
                let glyphs = notation::related(
                    decision.workspace.kernel.terms(),
                    stated.sides,
                    stated.sign,
                    COLUMNS * 5 / 6,
                );
                writeln!(
                    self.body,
                    "</p>\n<h1>{}</h1>\n<p class=\"written\">{written}</p>",
                    Maths(&glyphs)
                )
            }
            None => writeln!(self.body, "</p>\n<h1>{written}</h1>"),
        };
        self.body.push_str("</header>\n");
    }

    fn grounds(&mut self, decision: &Decision) {
        // Beside a derivation they are small print; without one they are the content.
        let class = if decision.answer.proof().is_some() { "grounds hint" } else { "grounds" };
        let _ = writeln!(self.body, "<ul class=\"{class}\">");
        for line in verdict::grounds(decision) {
            let _ = writeln!(self.body, "<li>{}</li>", Escaped(&line));
        }
        self.body.push_str("</ul>\n");
    }

    fn definitions(&mut self, terms: &Terms, definitions: &[(String, Term)]) {
        for definition in definitions {
            let glyphs = notation::definition(terms, definition, COLUMNS);
            let _ = writeln!(self.body, "<div class=\"term\">{}</div>", Maths(&glyphs));
        }
    }

    fn laws(&mut self, kernel: &Kernel, laws: &[LawId]) {
        if laws.is_empty() {
            return;
        }
        self.body.push_str("<section>\n<h2>Laws used</h2>\n<dl class=\"laws\">\n");
        for law in laws.iter().map(|&id| kernel.theory().law(id)) {
            let (name, origin) = (Escaped(&law.name), origin(law, kernel.theory().logic()));
            let statement = notation::law(&law.statement, COLUMNS - 8);
            let _ = writeln!(
                self.body,
                "<div id=\"law-{name}\"><dt>{name}</dt><dd>{} {origin}</dd></div>",
                Maths(&statement)
            );
        }
        self.body.push_str("</dl>\n</section>\n");
    }
}

/// A label that says where a law comes from.
fn origin(law: &Law, logic: Logic) -> String {
    let class = if law.origin == Origin::Paper { "origin" } else { "origin beyond" };
    format!("<span class=\"{class}\">{}</span>", Escaped(&source_of(&law.origin, logic)))
}
