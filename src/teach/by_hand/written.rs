//! The layout of a derivation in a file: definitions, lemmas, a goal, and chains of steps.
//!
//! Lines are first grouped into items. An item ends where a term is complete and the next line
//! starts another, so terms may run over lines. Terms stay text, with their places.

use std::ops::Range;
use std::sync::Arc;

use super::request::{reason_and_term, trimmed};
use crate::base::{Diagnostic, Source, lines};
use crate::cspm::fragment::{continues, defined_name, keyword, leading_let, outermost};
use crate::cspm::{Tok, without_comments};
use crate::kernel::theory::Logic;

#[derive(Debug, Default)]
pub struct Written {
    /// The model that the file names, and where.
    pub logic: Option<(Logic, Range<usize>)>,
    /// Whether it lists its laws, as cspeq's own output does.
    pub lists_laws: bool,
    pub definitions: Vec<Range<usize>>,
    /// The two sides of each definition under `Names:`.
    pub names: Vec<[Range<usize>; 2]>,
    pub lemmas: Vec<(String, Passage)>,
    pub main: Passage,
}

/// A lemma or the goal: what is stated, and the chain that is to prove it.
#[derive(Debug, Default)]
pub struct Passage {
    pub heading: Range<usize>,
    pub statement: Option<Range<usize>>,
    pub chain: Option<Calculation>,
}

#[derive(Debug)]
pub struct Calculation {
    pub start: Range<usize>,
    pub links: Vec<WrittenStep>,
}

#[derive(Debug)]
pub struct WrittenStep {
    /// Where its `=` stands.
    pub at: usize,
    pub reason: Option<Range<usize>>,
    pub term: Range<usize>,
}

enum Heading<'a> {
    /// `Laws:`, or the verdict that ends cspeq's own output.
    Remark,
    Model,
    Names,
    Lemma(&'a str),
    Goal,
}

/// The place of each `=` outside brackets.
fn equals_signs(text: &str) -> Vec<usize> {
    outermost(text).filter(|it| it.text == "=").map(|it| it.span.start).collect()
}

/// A line's heading, and where the text after it starts.
fn heading(line: &str) -> Option<(Heading<'_>, usize)> {
    if keyword(line) == Some(Tok::Assert) {
        return Some((Heading::Goal, line.len() - line.trim_start().len()));
    }
    let (label, after) = line.split_once(':')?;
    if after.starts_with([':', '[']) {
        return None;
    }
    let is_name = |word: &str| word.chars().all(|c| c.is_alphanumeric() || "_'-".contains(c));
    let heading = match label.split_whitespace().collect::<Vec<_>>()[..] {
        ["Laws" | "proved" | "holds" | "fails"] => Heading::Remark,
        ["Model" | "model"] => Heading::Model,
        ["Names" | "Definitions"] => Heading::Names,
        ["Goal" | "goal"] => Heading::Goal,
        ["Lemma", number] if number.parse::<usize>().is_ok() => Heading::Lemma(label.trim()),
        ["Lemma" | "lemma" | "law", name] if is_name(name) => Heading::Lemma(name),
        // Indented, it is the `x : S` of a replicated operator.
        [name] if is_name(name) && name == label => Heading::Lemma(name),
        _ => return None,
    };
    Some((heading, label.len() + 1))
}

/// cspeq's own output names parts by their calls, such as `F({a, b})`, which need not be patterns
/// that a definition can have. This spells each as a new identifier of the same length.
pub fn with_plain_names(source: &Arc<Source>) -> Arc<Source> {
    let is_in_name = |c: char| c.is_alphanumeric() || "_'".contains(c);
    let names = source.text.split_once("\nNames:\n").filter(|_| source.text.starts_with("Laws: "));
    let lines = names.map_or("", |(_, names)| names).lines().take_while(|line| !line.is_empty());
    let heads = lines.filter_map(|line| Some(line.strip_prefix("  ")?.split_once(" = ")?.0));
    let mut calls: Vec<_> = heads
        .filter(|head| head.starts_with(is_in_name) && !head.chars().all(is_in_name))
        .collect();
    calls.sort_by_key(|call| std::cmp::Reverse(call.len()));
    let mut text = source.text.clone();
    for call in calls {
        let mut spellings = (0..).map_while(|number| plain_name(call, number));
        let Some(plain) = spellings.find(|plain| !text.contains(plain)) else { continue };
        let places = text
            .match_indices(call)
            .map(|(at, _)| at)
            .filter(|&at| !text[..at].ends_with(is_in_name));
        for at in places.collect::<Vec<_>>() {
            text.replace_range(at..at + call.len(), &plain);
        }
    }
    Source::new(&source.name, text)
}

/// The call with the digits of `number` for its punctuation; `None` if there are too many.
fn plain_name(call: &str, mut number: usize) -> Option<String> {
    const DIGITS: &[u8] = b"_0123456789abcdefghijklmnopqrstuvwxyz";
    let spell = |byte: u8| {
        if byte.is_ascii_alphanumeric() {
            return char::from(byte);
        }
        let digit = DIGITS[number % DIGITS.len()];
        number /= DIGITS.len();
        char::from(digit)
    };
    let plain = call.bytes().map(spell).collect();
    (number == 0).then_some(plain)
}

impl Written {
    pub fn parse(source: &Arc<Source>) -> Result<Written, Diagnostic> {
        let text = without_comments(&source.text);
        let mut reader =
            LayoutReader { source, text: &text, written: Written::default(), part: Region::Loose };
        match text.trim_start().starts_with("start\t") {
            true => reader.steps()?,
            false => reader.prose()?,
        }
        let mut written = reader.written;
        // A file may be one named law with its chain.
        if written.main.chain.is_none() && written.main.statement.is_none() {
            written.main = written.lemmas.pop().map_or(written.main, |(_, section)| section);
        }
        if written.main.chain.is_none() {
            return Err(Diagnostic::invalid(format!("{} has no derivation", source.name))
                .with_help("write a term, then for each step `= { LAW }` and the next term"));
        }
        Ok(written)
    }
}

/// What the next item belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Region {
    Loose,
    Names,
    Lemma,
    Goal,
}

struct LayoutReader<'a> {
    source: &'a Arc<Source>,
    /// The source without its comments.
    text: &'a str,
    written: Written,
    part: Region,
}

impl LayoutReader<'_> {
    fn invalid(&self, span: Range<usize>, message: &str) -> Diagnostic {
        Diagnostic::invalid(message).at(self.source, span)
    }

    /// The format `steps`: a law, a tab and a term on each line.
    fn steps(&mut self) -> Result<(), Diagnostic> {
        let mut links = Vec::new();
        for (span, line) in lines(self.text).filter(|(_, line)| !line.trim().is_empty()) {
            let Some(tab) = line.find('\t').map(|tab| span.start + tab) else {
                return Err(self.invalid(span, "expected a law, a tab and a term"));
            };
            links.push(WrittenStep {
                at: span.start,
                reason: Some(span.start..tab),
                term: tab + 1..span.end,
            });
        }
        let start = links.remove(0).term;
        self.written.main.chain = Some(Calculation { start, links });
        Ok(())
    }

    fn prose(&mut self) -> Result<(), Diagnostic> {
        // The item being read, and where its latest term starts.
        let mut open: Option<(Range<usize>, usize)> = None;
        let mut in_remark = false;
        for (span, line) in lines(self.text) {
            in_remark &= line.starts_with(' ');
            if in_remark && line.contains(&format!("in {}", Logic::Fd.model().description())) {
                self.written.logic = Some((Logic::Fd, span.clone()));
            }
            if in_remark || line.trim().is_empty() {
                continue;
            }
            let heading = heading(line);
            let starts_step = line.trim_start().starts_with('=');
            if let Some((item, term)) = &mut open {
                let latest = trimmed(self.text, *term..item.end);
                if heading.is_none()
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
                    open = Some((span.clone(), term.unwrap_or(span.start)));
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
            Heading::Model => {
                let logic = Logic::from_key(&text.to_lowercase());
                let unknown = || self.invalid(line.clone(), "the model is `cs` or `fd`");
                self.written.logic = Some((logic.ok_or_else(unknown)?, line));
            }
            Heading::Names => self.part = Region::Names,
            Heading::Lemma(name) if self.written.main.chain.is_none() => {
                self.written.lemmas.push((name.to_owned(), section));
                self.part = if text.ends_with(EARLIER) { Region::Loose } else { Region::Lemma };
            }
            Heading::Lemma(_) => {
                return Err(self.invalid(line, "a lemma goes before the derivation that uses it"));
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
        let is_named = self.part == Region::Names
            && equals_signs(item.lines().next().unwrap_or("")).len() == 1;
        if is_named || self.is_definition(item) {
            let start = span.start + leading_let(item).map_or(0, |word| word.end);
            self.written.definitions.push(start..span.end);
            if is_named && keyword(item).is_none() {
                let sign = equals_signs(item).first().map_or(span.start, |at| span.start + at);
                let sides = [start..sign, sign + 1..span.end];
                self.written.names.push(sides.map(|side| trimmed(self.text, side)));
            }
            return Ok(());
        }
        let is_question = outermost(item).any(|it| it.token.asks());
        let chain = self.chain(span.clone())?;
        let section = match (self.part, self.written.lemmas.last_mut()) {
            (Region::Lemma, Some((_, section))) if section.chain.is_none() => section,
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
