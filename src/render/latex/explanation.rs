//! An explanation as LaTeX.

use std::fmt::Write;

use super::{Page, escape, inline, law_names};
use crate::decide::Decision;
use crate::kernel::Kernel;
use crate::render::Style;
use crate::render::notation::{self, Glyph, Marks, signs};
use crate::render::text::UNWRAPPED;
use crate::teach::explain::{Block, Explanation, Span};
use crate::term::Terms;

pub fn explanation(explanation: &Explanation, decision: &mut Decision, style: Style) -> String {
    let mut page = Page::new(style);
    let kernel = &mut decision.workspace.kernel;
    for section in &explanation.sections {
        page.command("heading", &escape::text(&section.title));
        for (at, block) in section.blocks.iter().enumerate() {
            let is_display =
                |block| matches!(block, &Block::Goal(..) | &Block::Chain(..) | &Block::Names(_));
            let is_led = at > 0
                && matches!(section.blocks[at - 1], Block::Paragraph(..) | Block::Subgoal(..));
            if is_display(block) && !is_led {
                page.body.push_str("\\medskip\n");
            }
            page.block(kernel, block, section.blocks.get(at + 1).is_some_and(is_display));
        }
    }
    page.title(decision, None);
    page.grounds(decision);
    page.laws(&decision.workspace.kernel, &explanation.laws);
    page.finish()
}

impl Page {
    /// A block that `leads` into a display stays on the same page as its first line.
    fn block(&mut self, kernel: &Kernel, block: &Block, leads: bool) {
        let (terms, columns) = (kernel.terms(), self.columns);
        match block {
            Block::Paragraph(tone, sentence) => match tone.lead() {
                Some(lead) => self.sentence(&format!("note{{{lead}}}"), terms, sentence),
                None => self.sentence(if leads { "lead" } else { "text" }, terms, sentence),
            },
            Block::Items(items) => items.iter().for_each(|item| self.sentence("item", terms, item)),
            Block::Goal(goal, _) => {
                let sign = notation::relation(goal.relation, kernel.theory().logic());
                self.display(&notation::related(terms, [goal.left, goal.right], sign, columns));
            }
            Block::Chain(start, links) => {
                self.display(&notation::marked(terms, *start, Marks::default(), columns));
                for (laws, term) in links {
                    self.command("step", &law_names(kernel, laws));
                    self.display(&notation::marked(terms, *term, Marks::default(), columns));
                }
            }
            Block::Subgoal(number, rest) => {
                self.command(
                    "lead",
                    &format!("\\textbf{{Sub-goal {number}}} ({})", escape::text(rest)),
                );
            }
            Block::Names(definitions) => self.definitions(terms, definitions),
        }
    }

    /// A term too long for one paragraph interrupts the sentence as a display.
    fn sentence(&mut self, mut command: &str, terms: &Terms, sentence: &[Span]) {
        const LONGEST_INLINE: usize = 2000;
        let mut text = String::new();
        for span in sentence {
            let glyphs = match span {
                Span::Term(term, _) => notation::term(terms, *term),
                Span::Equation(left, right) => {
                    notation::related(terms, [*left, *right], signs::EQUALS, UNWRAPPED)
                }
                Span::Event(event) => vec![Glyph::Name(terms.event_text(*event))],
                Span::Text(words) => {
                    text.push_str(&escape::text(words));
                    continue;
                }
                Span::Strong(words) => {
                    let _ = write!(text, "\\textbf{{{}}}", escape::text(words));
                    continue;
                }
                Span::Maths(maths) => {
                    let _ = write!(text, "${maths}$");
                    continue;
                }
                Span::Subgoal(number) => {
                    let _ = write!(text, "sub-goal~{number}");
                    continue;
                }
            };
            if glyphs.len() <= LONGEST_INLINE {
                text.push_str(&inline(&glyphs));
            } else {
                self.command(std::mem::replace(&mut command, "text"), &std::mem::take(&mut text));
                self.display(&glyphs);
            }
        }
        self.command(command, &text);
    }
}
