//! The format `steps`: on each line a law or a kind of line, a tab, and what goes with it.

use std::ops::Range;

use super::{Calculation, LayoutReader, Passage, WrittenCycle, WrittenPart, WrittenStep};
use crate::base::{Diagnostic, lines};
use crate::teach::by_hand::request::trimmed;

impl LayoutReader<'_> {
    pub(super) fn steps(&mut self) -> Result<(), Diagnostic> {
        // Without this line there is one chain, and any word may be the name of a law.
        let has_parts = self.text.starts_with("model\t");
        self.written.lists_laws = has_parts;
        let mut is_in_goal = true;
        for (line, text) in lines(self.text).filter(|(_, text)| !text.trim().is_empty()) {
            let (word, rest) = self.field(line.clone());
            let (second, last) = self.field(rest.clone());
            let label = self.text[second.clone()].to_owned();
            let passage = Passage { heading: line.clone(), ..Passage::default() };
            let cycle = match self.written.parts.last_mut() {
                Some(WrittenPart::Cycle(_, cycle)) => Some(cycle),
                _ => None,
            };
            let part = match (&self.text[word.clone()], cycle) {
                ("lemma", _) if has_parts => WrittenPart::Lemma(label, passage),
                ("equation", _) if has_parts => WrittenPart::Equation(Some(label), passage),
                ("assume", _) if has_parts => WrittenPart::Assumption(label, last),
                ("discharge", _) if has_parts => WrittenPart::Discharge,
                ("cycle", _) if has_parts => WrittenPart::Cycle(
                    label,
                    WrittenCycle { passage, result: Some(last), ..WrittenCycle::default() },
                ),
                ("member", Some(cycle)) => {
                    cycle.members.push(rest);
                    continue;
                }
                ("given", Some(cycle)) => {
                    cycle.premises.push((last, second));
                    continue;
                }
                ("model", _) if has_parts => {
                    self.model(rest, line)?;
                    continue;
                }
                ("define", _) if has_parts => {
                    self.definition(rest, true);
                    continue;
                }
                ("goal", _) if has_parts => {
                    is_in_goal = true;
                    continue;
                }
                _ if !text.contains('\t') => {
                    return Err(self.invalid(line, "expected a law, a tab and a term"));
                }
                _ => {
                    self.step_line(word, rest, is_in_goal)?;
                    continue;
                }
            };
            is_in_goal = false;
            self.written.parts.push(part);
        }
        Ok(())
    }

    /// What stands before the first tab, and after it.
    fn field(&self, span: Range<usize>) -> (Range<usize>, Range<usize>) {
        let tab = self.text[span.clone()].find('\t').map_or(span.end, |tab| span.start + tab);
        (trimmed(self.text, span.start..tab), (tab + 1).min(span.end)..span.end)
    }

    fn step_line(
        &mut self,
        reason: Range<usize>,
        term: Range<usize>,
        is_in_goal: bool,
    ) -> Result<(), Diagnostic> {
        let chain = match self.written.parts.last_mut() {
            _ if is_in_goal => Some(&mut self.written.main.chain),
            Some(WrittenPart::Lemma(_, passage) | WrittenPart::Equation(_, passage)) => {
                Some(&mut passage.chain)
            }
            _ => None,
        };
        match chain {
            Some(Some(chain)) => {
                chain.links.push(WrittenStep { at: reason.start, reason: Some(reason), term });
            }
            Some(chain) if &self.text[reason.clone()] == "start" => {
                *chain = Some(Calculation { start: term, links: Vec::new() });
            }
            _ => {
                let message = "a chain has `start` first, after `lemma`, `equation` or `goal`";
                return Err(self.invalid(reason, message));
            }
        }
        Ok(())
    }
}
