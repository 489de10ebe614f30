//! A document as one self-contained page.
//!
//! The markup holds the whole derivation, so that it reads without the script and in print. The
//! script only chooses which step is open, and lights up related states.

mod derivation;
mod index;
mod markup;

use std::fmt::{self, Write};

pub use index::{IndexEntry, index};
use markup::{Escaped, Maths};

use super::document::{Banner, Division, Document, Element, Inline, Mood, Sentence, Tone, Topic};
use super::notation::{self, Glyph};
use crate::kernel::{Kernel, Relation};

/// The width of a term on a wide screen, in half ems. A narrow one ignores the line breaks.
const COLUMNS: usize = 92;

pub fn write(Document { title, sections }: &Document, kernel: &Kernel) -> String {
    let mut writer = HtmlWriter { kernel, body: String::new(), has_controls: false };
    let _ = sections.iter().try_for_each(|section| {
        if section.topic == Topic::Stage(0) {
            writer.contents(sections)?;
        }
        writer.section(section)
    });
    page(title, &writer.body, concat!("<script>\n", include_str!("page.js"), "</script>\n"))
}

/// `body` and `script` are HTML already.
fn page(title: &str, body: &str, script: &str) -> String {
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
    )
}

fn colour(mood: Mood) -> &'static str {
    match mood {
        Mood::Good => "good",
        Mood::Unsure => "unsure",
        Mood::Bad => "bad",
    }
}

struct HtmlWriter<'a> {
    kernel: &'a Kernel,
    body: String,
    has_controls: bool,
}

impl HtmlWriter<'_> {
    /// Links to the stages after the first.
    fn contents(&mut self, sections: &[Division]) -> fmt::Result {
        let mut links = String::new();
        for section in sections {
            if let (Topic::Stage(number @ 1..), Some(title)) = (section.topic, &section.title) {
                writeln!(links, "<a href=\"#stage-{number}\">{}</a>", Escaped(title))?;
            }
        }
        if !links.is_empty() {
            writeln!(self.body, "<nav aria-label=\"Stages\">\n{links}</nav>")?;
        }
        Ok(())
    }

    fn section(&mut self, Division { topic, title, elements }: &Division) -> fmt::Result {
        let Some(title) = title else {
            return elements.iter().try_for_each(|element| self.element(element));
        };
        let attributes = match topic {
            Topic::General => "",
            Topic::Stage(number) => &format!(" class=\"stage\" id=\"stage-{number}\""),
            Topic::Conclusion => " class=\"stage\"",
            Topic::Derivation => " id=\"derivation\"",
            Topic::Systems { is_refuted: false } => " id=\"systems\"",
            Topic::Systems { is_refuted: true } => " id=\"systems\" class=\"refuted\"",
        };
        writeln!(self.body, "<section{attributes}>\n<h2>{}</h2>", Escaped(title))?;
        elements.iter().try_for_each(|element| self.element(element))?;
        writeln!(self.body, "</section>")
    }

    fn element(&mut self, element: &Element) -> fmt::Result {
        let terms = self.kernel.terms();
        match element {
            Element::Verdict(banner) => self.banner(banner),
            Element::Grounds(Tone::Aside, grounds) => self.list(" class=\"grounds hint\"", grounds),
            Element::Grounds(_, grounds) => self.list(" class=\"grounds\"", grounds),
            Element::Heading(title) => writeln!(self.body, "<h3>{}</h3>", Escaped(title)),
            Element::Subgoal(number, rest) => writeln!(
                self.body,
                "<h3 id=\"subgoal-{number}\">Sub-goal {number} <span class=\"origin\">{}</span></h3>",
                Escaped(rest)
            ),
            Element::Paragraph(tone, sentence) => {
                let opening = match tone.lead() {
                    Some((mood, lead)) => {
                        &format!("<p class=\"note {}\"><b>{lead}</b> ", colour(mood))
                    }
                    None if *tone == Tone::Aside => "<p class=\"hint\">",
                    None => "<p>",
                };
                self.sentence(opening, sentence, "</p>")
            }
            Element::Items(items) => self.list("", items),
            Element::Goal(goal, _) => {
                let glyphs = notation::goal(self.kernel, goal, COLUMNS);
                let goal = Maths(&glyphs);
                writeln!(
                    self.body,
                    "<div class=\"equations\"><div class=\"term\">{goal}</div></div>"
                )
            }
            Element::Names(names) => names
                .iter()
                .try_for_each(|it| self.display(&notation::definition(terms, it, COLUMNS))),
            Element::Chain(derivation) => self.chain(None, derivation),
            Element::Proof(derivation) => self.proof(derivation),
            Element::Lemma(lemma) => self.lemma(lemma),
            Element::Assumptions(equations) => self.assumptions(equations),
            Element::Equation(equation) => self.equation(equation),
            Element::Cycle(cycle) => self.cycle(cycle),
            Element::Laws(laws) => self.laws(laws),
            Element::Figures(figures, help) => self.figures(figures, help),
        }
    }

    fn banner(
        &mut self,
        Banner { mood, headline, name, statement, typeset }: &Banner,
    ) -> fmt::Result {
        let badge = format!("<span class=\"badge {}\">{headline}</span>", colour(*mood));
        let name = name.as_ref().map_or(String::new(), |name| format!(" <b>{}</b>", Escaped(name)));
        writeln!(self.body, "<header>\n<p class=\"verdict\">{badge}{name}</p>")?;
        let written = format!("<code>{}</code>", Escaped(statement));
        let Some((sides, sign)) = *typeset else {
            return writeln!(self.body, "<h1>{written}</h1>\n</header>");
        };
        let goal = notation::related(self.kernel.terms(), sides, sign, COLUMNS * 5 / 6);
        writeln!(
            self.body,
            "<h1>{}</h1>\n<p class=\"written\">{written}</p>\n</header>",
            Maths(&goal)
        )
    }

    fn figures(&mut self, figures: &[(&str, String)], help: &str) -> fmt::Result {
        self.body.push_str("<div class=\"pair\">\n");
        for (caption, svg) in figures {
            writeln!(self.body, "<figure><figcaption>{}</figcaption>", Escaped(caption))?;
            writeln!(self.body, "<div class=\"picture\">{svg}</div></figure>")?;
        }
        let help = Escaped(help);
        writeln!(self.body, "</div>\n<p id=\"related\" aria-live=\"polite\" hidden>{help}</p>")
    }

    fn display(&mut self, glyphs: &[Glyph<'_>]) -> fmt::Result {
        writeln!(self.body, "<div class=\"term\">{}</div>", Maths(glyphs))
    }

    fn list(&mut self, attributes: &str, items: &[Sentence]) -> fmt::Result {
        writeln!(self.body, "<ul{attributes}>")?;
        items.iter().try_for_each(|item| self.sentence("<li>", item, "</li>"))?;
        writeln!(self.body, "</ul>")
    }

    fn sentence(&mut self, opening: &str, sentence: &[Inline], closing: &str) -> fmt::Result {
        let (out, terms) = (&mut self.body, self.kernel.terms());
        out.push_str(opening);
        for inline in sentence {
            match inline {
                Inline::Text(text) => write!(out, "{}", Escaped(text)),
                Inline::Strong(text) => write!(out, "<b>{}</b>", Escaped(text)),
                Inline::Code(text) => write!(out, "<code>{}</code>", Escaped(text)),
                Inline::Legend(text) => {
                    write!(out, "<b class=\"legend-witness\">{}</b>", Escaped(text))
                }
                Inline::Function(letter, rest) => {
                    let rest = rest.replace(' ', "\u{a0}");
                    write!(out, "<span class=\"maths\"><i>{letter}</i>{}</span>", Escaped(&rest))
                }
                Inline::Term(term, _) => write!(out, "{}", Maths(&notation::term(terms, *term))),
                Inline::Equation(left, right) => {
                    write!(out, "{}", Maths(&notation::equation(terms, *left, *right)))
                }
                Inline::Event(event) => {
                    write!(out, "{}", Maths(&[notation::event(terms, *event)]))
                }
                Inline::Formula(formula) => write!(out, "{}", Escaped(&formula.to_string())),
                Inline::Refinement => {
                    let sign = notation::relation(Relation::Refines, self.kernel).html;
                    write!(out, "<span class=\"maths\"><i>P</i> {sign} <i>Q</i></span>")
                }
                Inline::Absorption => {
                    write!(out, "<span class=\"maths\"><i>P</i> ⊓ <i>Q</i> = <i>P</i></span>")
                }
                Inline::Subgoal(number) => {
                    write!(out, "<a href=\"#subgoal-{number}\">sub-goal&nbsp;{number}</a>")
                }
            }?;
        }
        writeln!(out, "{closing}")
    }
}
