//! A derivation as people write it, and as the format `text` does.
//!
//! Lines are first grouped into items. An item ends where a term is complete and the next line
//! starts another, so terms may run over lines. Terms stay text, with their places.

use std::ops::Range;

use crate::base::{Diagnostic, lines};
use crate::cspm::Tok;
use crate::cspm::fragment::{continues, defined_name, keyword, leading_let, outermost};
use crate::kernel::theory::Logic;
use crate::render::document::CycleLemma;
use crate::teach::by_hand::request::{equals_signs, reason_and_term, trimmed};

use super::{Calculation, LayoutReader, Passage, Region, WrittenCycle, WrittenPart, WrittenStep};

enum Heading<'a> {
    /// `Laws:`, or the verdict that ends cspeq's own output.
    Remark,
    Model,
    /// It starts a list.
    List(Region),
    Lemma(&'a str),
    Equation(&'a str),
    Discharge,
    Goal,
}

/// The `(1)` that a text starts with.
fn number_label(text: &str) -> Option<&str> {
    let (digits, _) = text.strip_prefix('(')?.split_once(')')?;
    digits.parse::<usize>().is_ok().then(|| &text[..digits.len() + 2])
}

/// A line's heading, and where the text after it starts.
fn heading(line: &str) -> Option<(Heading<'_>, usize)> {
    if keyword(line) == Some(Tok::Assert) {
        return Some((Heading::Goal, line.len() - line.trim_start().len()));
    }
    let is_conclusion =
        ["So", "so", "By", "by", "Hence"].iter().any(|it| line.trim_start().starts_with(it));
    if is_conclusion && line.contains(" guarded recursion") {
        return Some((Heading::Discharge, line.len()));
    }
    if let Some(at) = CycleLemma::LEADS.iter().position(|&lead| lead == line.trim()) {
        return Some((
            Heading::List([Region::Members, Region::Premises, Region::Result][at]),
            line.len(),
        ));
    }
    let (label, after) = line.split_once(':')?;
    if after.starts_with([':', '[']) {
        return None;
    }
    let is_name = |word: &str| word.chars().all(|c| c.is_alphanumeric() || "_'-".contains(c));
    let heading = match label.split_whitespace().collect::<Vec<_>>()[..] {
        ["Laws" | "proved" | "holds" | "fails"] => Heading::Remark,
        ["Model" | "model"] => Heading::Model,
        ["Names"] => Heading::List(Region::Names),
        ["Definitions"] => Heading::List(Region::Definitions),
        ["Assume" | "assume"] => Heading::List(Region::Assumptions),
        ["Equation" | "equation", number] if number_label(number) == Some(number) => {
            Heading::Equation(number)
        }
        ["Goal" | "goal"] => Heading::Goal,
        ["Lemma", number] if number.parse::<usize>().is_ok() => Heading::Lemma(label.trim()),
        ["Lemma" | "lemma" | "law", name] if is_name(name) => Heading::Lemma(name),
        // Indented, it is the `x : S` of a replicated operator.
        [name] if is_name(name) && name == label => Heading::Lemma(name),
        _ => return None,
    };
    Some((heading, label.len() + 1))
}

impl LayoutReader<'_> {
    /// The length of the label or the dash with which a text starts an item of the present list.
    fn bullet(&self, text: &str) -> Option<usize> {
        let item = text.trim_start();
        let bullet = match self.part {
            Region::Assumptions => number_label(item)?,
            Region::Members | Region::Premises | Region::Result if item.starts_with("- ") => "-",
            _ => return None,
        };
        Some(text.len() - item.len() + bullet.len())
    }

    pub(super) fn prose(&mut self) -> Result<(), Diagnostic> {
        // The item being read, and where its latest term starts.
        let mut open: Option<(Range<usize>, usize)> = None;
        let mut in_remark = false;
        for (span, line) in lines(self.text) {
            in_remark &= line.starts_with(' ');
            let names =
                |logic: &Logic| line.contains(&format!("in {}", logic.model().description()));
            let coarser = [Logic::Fd, Logic::Failures, Logic::Traces];
            if let Some(logic) = coarser.into_iter().filter(|_| in_remark).find(names) {
                self.written.logic = Some((logic, span.clone()));
            }
            if in_remark || line.trim().is_empty() {
                continue;
            }
            let heading = heading(line);
            let starts_step = line.trim_start().starts_with('=');
            if let Some((item, term)) = &mut open {
                let latest = trimmed(self.text, *term..item.end);
                if heading.is_none()
                    && self.bullet(line).is_none()
                    && (starts_step || latest.is_empty() || continues(&self.text[latest], line))
                {
                    item.end = span.end;
                    if starts_step {
                        let sign = span.end - line.trim_start().len();
                        *term = reason_and_term(self.text, sign + 1..span.end).1.start;
                    }
                    if *term > item.start {
                        *term = self.after_last_reason(span).unwrap_or(*term);
                    }
                    continue;
                }
                self.item(item.clone())?;
            }
            open = None;
            match heading {
                Some((heading, length)) => {
                    in_remark = matches!(heading, Heading::Remark) && !line.starts_with("Laws");
                    self.enter(
                        heading,
                        span.clone(),
                        trimmed(self.text, span.start + length..span.end),
                    )?;
                }
                None => {
                    let term =
                        self.after_last_reason(span.clone()).filter(|_| !self.is_definition(line));
                    let start = span.start + self.bullet(line).unwrap_or(0);
                    open = Some((span.clone(), term.unwrap_or(start)));
                }
            }
        }
        open.map_or(Ok(()), |(item, _)| self.item(item))
    }

    /// Where the next term starts, if the line ends in `= { LAW }`.
    fn after_last_reason(&self, span: Range<usize>) -> Option<usize> {
        let line = Some(&self.text[span.clone()]).filter(|line| line.trim_end().ends_with('}'))?;
        let sign = equals_signs(line).pop()?;
        Some(reason_and_term(self.text, span.start + sign + 1..span.end).1.start)
    }

    fn enter(
        &mut self,
        heading: Heading<'_>,
        line: Range<usize>,
        rest: Range<usize>,
    ) -> Result<(), Diagnostic> {
        const EARLIER: &str = ", proved earlier";
        let text = &self.text[rest.clone()];
        let end = rest.start + text.strip_suffix(EARLIER).unwrap_or(text).len();
        let statement = (!text.is_empty()).then_some(rest.start..end);
        let section = Passage { heading: line.clone(), statement, chain: None };
        match heading {
            Heading::Remark => self.written.lists_laws = true,
            Heading::Model => self.model(rest, line)?,
            Heading::List(region @ (Region::Names | Region::Definitions)) => self.part = region,
            Heading::Discharge => {
                // The goal's own chain may be what proves an assumption.
                if self.written.main.chain.is_none() {
                    self.written.parts.push(WrittenPart::Discharge);
                    self.part = Region::Loose;
                }
            }
            Heading::Lemma(_) if self.written.main.chain.is_some() => {
                return Err(self.invalid(line, "a lemma goes before the derivation that uses it"));
            }
            Heading::List(_) | Heading::Equation(_) if self.written.main.chain.is_some() => {
                return Err(self.invalid(line, "this goes before the goal's derivation"));
            }
            Heading::Lemma(name) => {
                self.written.parts.push(WrittenPart::Lemma(name.to_owned(), section));
                self.part = if text.ends_with(EARLIER) { Region::Loose } else { Region::Lemma };
            }
            Heading::Equation(label) => {
                self.written.parts.push(WrittenPart::Equation(Some(label.to_owned()), section));
                self.part = Region::Lemma;
            }
            Heading::List(Region::Assumptions) => {
                self.part = Region::Assumptions;
                section.statement.map(|equation| self.item(equation)).transpose()?;
            }
            Heading::List(region) => {
                let part = match self.written.parts.pop() {
                    Some(WrittenPart::Lemma(name, passage)) if passage.chain.is_none() => {
                        WrittenPart::Cycle(
                            name,
                            WrittenCycle { passage, ..WrittenCycle::default() },
                        )
                    }
                    Some(cycle @ WrittenPart::Cycle(..)) => cycle,
                    _ => {
                        return Err(self.invalid(line, "a cycle goes under the heading of a lemma"));
                    }
                };
                self.written.parts.push(part);
                self.part = region;
            }
            Heading::Goal if self.written.main.chain.is_none() => {
                let earlier = self.written.main.statement.take();
                if earlier.is_some() && section.statement.is_some() {
                    return Err(self.invalid(line, "a file has one goal"));
                }
                self.written.main = Passage { statement: section.statement.or(earlier), ..section };
                self.part = Region::Goal;
            }
            Heading::Goal => {
                return Err(
                    self.invalid(line, "a file has one goal, which goes before its derivation")
                );
            }
        }
        Ok(())
    }

    /// An item in one of the lists of a cycle.
    fn cycle_item(&mut self, span: Range<usize>) -> Result<(), Diagnostic> {
        const BY: &str = ", by ";
        let by = self.text[span.clone()].rfind(BY).map(|at| span.start + at);
        let Some(WrittenPart::Cycle(_, cycle)) = self.written.parts.last_mut() else {
            return Ok(());
        };
        match (self.part, by) {
            (Region::Members, _) => cycle.members.push(span),
            (Region::Premises, Some(by)) => {
                cycle.premises.push((span.start..by, by + BY.len()..span.end))
            }
            (Region::Result, _) if cycle.result.is_none() => cycle.result = Some(span),
            (Region::Result, _) => return Err(self.invalid(span, "a cycle has one result")),
            _ => return Err(self.invalid(span, "expected `P = Q, by REASON`")),
        }
        Ok(())
    }

    /// An item under `Assume:`. A chain there proves the assumption that has its ends.
    fn assumed_item(
        &mut self,
        label: Option<String>,
        span: Range<usize>,
    ) -> Result<(), Diagnostic> {
        let chain = self.chain(span.clone())?;
        let part = match chain.links[..] {
            [] | [WrittenStep { reason: None, .. }] => {
                let next = || format!("({})", self.written.assumptions() + 1);
                WrittenPart::Assumption(label.unwrap_or_else(next), span)
            }
            _ => {
                let passage =
                    Passage { heading: chain.start.clone(), statement: None, chain: Some(chain) };
                WrittenPart::Equation(label, passage)
            }
        };
        self.written.parts.push(part);
        Ok(())
    }

    /// `P = ...` defines if its `=` is on its first line and is its only one.
    fn is_definition(&self, item: &str) -> bool {
        let is_equation = || {
            defined_name(item.lines().next().unwrap_or("")).is_some()
                && equals_signs(item).len() == 1
        };
        let has_reason = || {
            let after = equals_signs(item).pop().map_or(0, |sign| sign + 1);
            matches!(reason_and_term(item, after..item.len()), (Some(_), term) if item[term.clone()].starts_with(|c: char| c == '(' || c.is_alphabetic()))
        };
        keyword(item).is_some() || leading_let(item).is_some() || is_equation() && !has_reason()
    }

    fn item(&mut self, span: Range<usize>) -> Result<(), Diagnostic> {
        let span = trimmed(self.text, span);
        let item = &self.text[span.clone()];
        let bullet = self.bullet(item);
        let rest = trimmed(self.text, span.start + bullet.unwrap_or(0)..span.end);
        let is_declaration = keyword(item).is_some() || leading_let(item).is_some();
        match self.part {
            Region::Assumptions if !is_declaration => {
                return self.assumed_item(bullet.map(|length| item[..length].to_owned()), rest);
            }
            Region::Members | Region::Premises | Region::Result if bullet.is_some() => {
                return self.cycle_item(rest);
            }
            _ => {}
        }
        let is_listed = matches!(self.part, Region::Names | Region::Definitions)
            && equals_signs(item.lines().next().unwrap_or("")).len() == 1;
        if is_listed || self.is_definition(item) {
            let span = span.start + leading_let(item).map_or(0, |word| word.end)..span.end;
            match is_listed && keyword(item).is_none() {
                true => self.definition(span, self.part == Region::Definitions),
                false => self.written.definitions.push(span),
            }
            return Ok(());
        }
        let is_question = outermost(item).any(|it| it.token.asks());
        let chain = self.chain(span.clone())?;
        let section = match (self.part, self.written.parts.last_mut()) {
            (
                Region::Lemma,
                Some(WrittenPart::Lemma(_, section) | WrittenPart::Equation(_, section)),
            ) if section.chain.is_none() => section,
            _ => &mut self.written.main,
        };
        // A lone equation with a chain after it was the statement.
        let stated = section
            .chain
            .take_if(|first| matches!(first.links[..], [WrittenStep { reason: None, .. }]));
        let stated = stated.map(|first| first.start.start..first.links[0].term.end);
        let stated = stated.or(is_question.then_some(span.clone()));
        if section.chain.is_some() || stated.is_some() && section.statement.is_some() {
            let first_line = span.start..span.start + item.lines().next().map_or(0, str::len);
            return Err(self
                .invalid(first_line, "this term is not joined to the one before it")
                .with_help(
                    "write `= { LAW }` between them; a file has one derivation, after its lemmas",
                ));
        }
        section.statement = stated.or(section.statement.take());
        section.chain = (!is_question).then_some(chain);
        Ok(())
    }

    fn chain(&self, span: Range<usize>) -> Result<Calculation, Diagnostic> {
        let mut signs = Vec::new();
        // A line that starts with `=` starts a step even if the term before it cannot be read.
        let mut piece = span.start;
        let starts =
            lines(&self.text[span.clone()]).filter(|(_, line)| line.trim_start().starts_with('='));
        let starts = starts.map(|(at, line)| span.start + at.end - line.trim_start().len());
        for next in starts.chain([span.end]) {
            signs
                .extend(equals_signs(&self.text[piece..next]).into_iter().map(|sign| piece + sign));
            signs.extend((next < span.end).then_some(next));
            piece = (next + 1).min(span.end);
        }
        let start = trimmed(self.text, span.start..signs.first().copied().unwrap_or(span.end));
        if start.is_empty() {
            return Err(
                self.invalid(span.start..span.start + 1, "expected a term before the first `=`")
            );
        }
        let ends = signs.iter().skip(1).chain([&span.end]);
        let links = signs.iter().zip(ends).map(|(&at, &end)| {
            let (reason, term) = reason_and_term(self.text, at + 1..end);
            if term.is_empty() {
                return Err(self.invalid(trimmed(self.text, at..end), "expected a term after this"));
            }
            if reason.is_none() && self.text[term.clone()].starts_with('{') {
                return Err(self.invalid(term.start..term.start + 1, "this `{` is never closed"));
            }
            Ok(WrittenStep { at, reason, term })
        });
        Ok(Calculation { start, links: links.collect::<Result<_, _>>()? })
    }
}
