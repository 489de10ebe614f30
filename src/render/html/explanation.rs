//! An explanation as a page, with the derivation that its stages join into.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::markup::{Escaped, Maths};
use super::{COLUMNS, Page, Script, title};
use crate::base::Diagnostic;
use crate::decide::Decision;
use crate::kernel::Kernel;
use crate::kernel::theory::{LawId, Origin};
use crate::render::Style;
use crate::render::notation::{self, Glyph, Marks, Stated, signs};
use crate::render::text::UNWRAPPED;
use crate::teach::explain::{Block, Explanation, Span, Tone};
use crate::term::{Term, Terms};

pub fn explanation(
    explanation: &Explanation,
    decision: &mut Decision,
    style: Style,
) -> Result<String, Diagnostic> {
    /// The derivation is an appendix here, so it gets less room than on a page of its own.
    const SHARE_OF_STEPS: usize = 10;
    let mut page = Page::default();
    let stated = Stated::of(decision);
    page.header(decision, stated.as_ref());
    if decision.answer.proof().is_some() {
        page.grounds(decision);
    }
    if explanation.sections.len() > 1 {
        page.body.push_str("<nav aria-label=\"Stages\">\n");
        for (number, section) in explanation.sections.iter().enumerate().skip(1) {
            let _ =
                writeln!(page.body, "<a href=\"#stage-{number}\">{}</a>", Escaped(&section.title));
        }
        page.body.push_str("</nav>\n");
    }
    let kernel = &mut decision.workspace.kernel;
    for (number, section) in explanation.sections.iter().enumerate() {
        let _ = writeln!(
            page.body,
            "<section class=\"stage\" id=\"stage-{number}\">\n<h2>{}</h2>",
            Escaped(&section.title)
        );
        section.blocks.iter().for_each(|block| page.block(kernel, block));
        page.body.push_str("</section>\n");
    }
    if decision.answer.proof().is_none() {
        let _ = writeln!(
            page.body,
            "<section class=\"stage\">\n<h2>Verdict: {}</h2>",
            crate::render::verdict::headline(decision)
        );
        page.grounds(decision);
        page.body.push_str("</section>\n");
    }
    page.systems(decision);
    let mut laws = BTreeSet::from_iter(explanation.laws.iter().copied());
    if let Some((kernel, proof)) = decision.proof() {
        laws.extend(page.derivation(kernel, proof, style.bounds.steps / SHARE_OF_STEPS)?);
    }
    page.laws(&decision.workspace.kernel, &Vec::from_iter(laws));
    Ok(page.finish(&title(decision), Script::Included))
}

impl Page {
    fn block(&mut self, kernel: &Kernel, block: &Block) {
        let terms = kernel.terms();
        match block {
            Block::Paragraph(tone, sentence) => {
                self.body.push_str(match tone {
                    Tone::Plain => "<p>",
                    Tone::Gap => "<p class=\"note unsure\">",
                    Tone::Failure => "<p class=\"note bad\">",
                });
                if let Some(lead) = tone.lead() {
                    let _ = write!(self.body, "<b>{lead}</b> ");
                }
                self.sentence(terms, sentence);
                self.body.push_str("</p>\n");
            }
            Block::Items(items) => {
                self.body.push_str("<ul>\n");
                for item in items {
                    self.body.push_str("<li>");
                    self.sentence(terms, item);
                    self.body.push_str("</li>\n");
                }
                self.body.push_str("</ul>\n");
            }
            Block::Goal(goal, _) => {
                let sign = notation::relation(goal.relation, kernel.theory().logic());
                let glyphs = notation::related(terms, [goal.left, goal.right], sign, COLUMNS);
                let _ = writeln!(
                    self.body,
                    "<div class=\"equations\"><div class=\"term\">{}</div></div>",
                    Maths(&glyphs)
                );
            }
            Block::Chain(start, links) => {
                self.body.push_str("<div class=\"equations\">\n");
                self.term(terms, *start);
                for (laws, term) in links {
                    let laws: Vec<_> = laws.iter().map(|&id| law_link(kernel, id)).collect();
                    let _ = writeln!(self.body, "<div class=\"by\">{}</div>", laws.join(", "));
                    self.term(terms, *term);
                }
                self.body.push_str("</div>\n");
            }
            Block::Subgoal(number, rest) => {
                let _ = writeln!(
                    self.body,
                    "<h3 id=\"subgoal-{number}\">Sub-goal {number} <span class=\"origin\">{}</span></h3>",
                    Escaped(rest)
                );
            }
            Block::Names(definitions) => self.definitions(terms, definitions),
        }
    }

    fn term(&mut self, terms: &Terms, term: Term) {
        let glyphs = notation::marked(terms, term, Marks::default(), COLUMNS);
        let _ = writeln!(self.body, "<div class=\"term\">{}</div>", Maths(&glyphs));
    }

    fn sentence(&mut self, terms: &Terms, sentence: &[Span]) {
        for span in sentence {
            let out = &mut self.body;
            let _ = match span {
                Span::Text(text) => write!(out, "{}", Escaped(text)),
                Span::Strong(text) => write!(out, "<b>{}</b>", Escaped(text)),
                Span::Maths(text) => {
                    let (function, rest) = text.split_at(text.ceil_char_boundary(1));
                    let rest = rest.replace(' ', "\u{a0}");
                    write!(
                        out,
                        "<span class=\"maths\"><i>{}</i>{}</span>",
                        Escaped(function),
                        Escaped(&rest)
                    )
                }
                Span::Term(term, _) => write!(out, "{}", Maths(&notation::term(terms, *term))),
                Span::Equation(left, right) => {
                    write!(
                        out,
                        "{}",
                        Maths(&notation::related(terms, [*left, *right], signs::EQUALS, UNWRAPPED))
                    )
                }
                Span::Event(event) => {
                    write!(out, "{}", Maths(&[Glyph::Name(terms.event_text(*event))]))
                }
                Span::Subgoal(number) => {
                    write!(out, "<a href=\"#subgoal-{number}\">sub-goal&nbsp;{number}</a>")
                }
            };
        }
    }
}

fn law_link(kernel: &Kernel, id: LawId) -> String {
    let law = kernel.theory().law(id);
    let added = if law.origin == Origin::Addition {
        " <span class=\"origin beyond\">added</span>"
    } else {
        ""
    };
    format!("<a href=\"#law-{0}\">{0}</a>{added}", Escaped(&law.name))
}
