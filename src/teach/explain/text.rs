//! An explanation as text for people.

use std::fmt::Write;

use super::prose::{Block, Explanation, Span, Tone};
use crate::decide::Decision;
use crate::kernel::Kernel;
use crate::kernel::theory::{LawId, Origin};
use crate::render::text::style::{BAD, HEADING, REASON, UNSURE};
use crate::render::text::{definitions, wrapped};
use crate::render::verdict;
use crate::term::Term;

/// The explanation, then the verdict, with terminal styles.
pub fn render(explanation: &Explanation, decision: &mut Decision, columns: usize) -> String {
    let mut page = Page { kernel: &mut decision.workspace.kernel, columns, text: String::new() };
    for section in &explanation.sections {
        let _ = writeln!(page.text, "{HEADING}{}{HEADING:#}\n", section.title);
        for block in &section.blocks {
            page.block(block);
            page.text.push('\n');
        }
    }
    page.text + &verdict::text(decision)
}

struct Page<'a> {
    kernel: &'a Kernel,
    columns: usize,
    text: String,
}

/// Text that is not broken across lines, with its width.
#[derive(Default)]
struct Word {
    text: String,
    columns: usize,
}

/// The words of a paragraph; the last is still growing.
struct Words(Vec<Word>);

impl Words {
    /// Adds text that may break at its spaces.
    fn push(&mut self, text: &str, style: anstyle::Style) {
        for (at, part) in text.split(' ').enumerate() {
            self.0.extend((at > 0).then(Word::default));
            self.glue(part, style);
        }
    }

    fn glue(&mut self, text: &str, style: anstyle::Style) {
        if let Some(word) = self.0.last_mut().filter(|_| !text.is_empty()) {
            let _ = write!(word.text, "{style}{text}{style:#}");
            word.columns += text.chars().count();
        }
    }
}

impl Page<'_> {
    const PLAIN: anstyle::Style = anstyle::Style::new();
    /// Prose is hard to read in longer lines.
    const WIDEST_PROSE: usize = 92;

    fn block(&mut self, block: &Block) {
        match block {
            Block::Paragraph(tone, sentence) => self.paragraph("  ", *tone, sentence),
            Block::Items(items) => {
                items.iter().for_each(|item| self.paragraph("  - ", Tone::Plain, item))
            }
            Block::Goal(goal, _) => {
                let symbol = goal.relation.symbol(self.kernel.theory().logic());
                let [left, right] = [goal.left, goal.right].map(|side| self.term(side, 6));
                let line = format!("      {left} {symbol} {right}");
                let _ = match line.chars().count() <= self.columns {
                    true => writeln!(self.text, "{line}"),
                    false if symbol.len() == 1 => {
                        writeln!(self.text, "      {left}\n    {symbol} {right}")
                    }
                    false => writeln!(self.text, "      {left}\n    {symbol}\n      {right}"),
                };
            }
            Block::Chain(start, links) => {
                let _ = writeln!(self.text, "      {}", self.term(*start, 6));
                for (laws, term) in links {
                    let mut words = Words(vec![Word::default()]);
                    words.push(&format!("{{ {} }}", self.laws(laws)), REASON);
                    self.fill("    = ", words, self.columns);
                    let _ = writeln!(self.text, "      {}", self.term(*term, 6));
                }
            }
            Block::Subgoal(number, rest) => {
                let _ = writeln!(self.text, "  {HEADING}Sub-goal {number}{HEADING:#} ({rest})");
            }
            Block::Names(names) => {
                let lines = definitions(self.kernel.terms(), names, self.columns.saturating_sub(4));
                self.text.extend(lines.lines().map(|line| format!("    {line}\n")));
            }
        }
    }

    fn term(&self, term: Term, margin: usize) -> String {
        let terms = self.kernel.terms();
        wrapped(terms, terms.show(term), margin, self.columns)
    }

    fn laws(&self, laws: &[LawId]) -> String {
        let name = |&id: &LawId| match self.kernel.theory().law(id) {
            law if law.origin == Origin::Addition => format!("{} (added)", law.name),
            law => law.name.clone(),
        };
        laws.iter().map(name).collect::<Vec<_>>().join(", ")
    }

    fn paragraph(&mut self, lead: &str, tone: Tone, sentence: &[Span]) {
        let (terms, columns) = (self.kernel.terms(), self.columns.min(Self::WIDEST_PROSE));
        let mut words = Words(vec![Word::default()]);
        if let Some(lead) = tone.lead() {
            words.push(&format!("{lead} "), if tone == Tone::Gap { UNSURE } else { BAD });
        }
        for span in sentence {
            let whole = match span {
                Span::Text(text) => {
                    words.push(text, Self::PLAIN);
                    continue;
                }
                Span::Strong(text) => {
                    words.push(text, HEADING);
                    continue;
                }
                Span::Maths(text) => text.clone(),
                Span::Subgoal(number) => format!("sub-goal {number}"),
                Span::Event(event) => format!("`{}`", terms.event_text(*event)),
                Span::Term(term, _) => format!("`{}`", terms.show(*term)),
                Span::Equation(left, right) => {
                    format!("`{} = {}`", terms.show(*left), terms.show(*right))
                }
            };
            match whole.chars().count() + lead.len() + 2 <= columns {
                true => words.glue(&whole, Self::PLAIN),
                false => words.push(&whole, Self::PLAIN),
            }
        }
        self.fill(lead, words, columns);
    }

    /// Writes words after `lead`, in lines that are indented by its width.
    fn fill(&mut self, lead: &str, words: Words, columns: usize) {
        self.text.push_str(lead);
        let mut column = lead.len();
        for (at, word) in words.0.into_iter().filter(|word| word.columns > 0).enumerate() {
            if at > 0 && column + 1 + word.columns > columns {
                let _ = write!(self.text, "\n{:1$}", "", lead.len());
                column = lead.len();
            } else if at > 0 {
                self.text.push(' ');
                column += 1;
            }
            self.text.push_str(&word.text);
            column += word.columns;
        }
        self.text.push('\n');
    }
}
