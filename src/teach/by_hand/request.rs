//! How a person asks for a step: `S1 backwards on right at 1.2 with Q = STOP`, or `S3 = TERM`.

use std::ops::Range;
use std::sync::Arc;

use super::draft::GoalSide;
use crate::base::{Diagnostic, Source};
use crate::cspm::fragment::{lexemes, outermost};
use crate::cspm::{Tok, without_comments};
use crate::term::Place;

/// Where a law is to be used.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Spot {
    Place(Place),
    /// Wherever this subterm stands.
    Term(Range<usize>),
}

/// The parts of a request, as places in its source.
#[derive(Clone, Debug)]
pub struct Request {
    pub(super) source: Arc<Source>,
    /// The laws and the direction.
    pub(super) reason: Range<usize>,
    pub(super) side: Option<GoalSide>,
    pub(super) spot: Option<Spot>,
    /// Each variable with its value.
    pub(super) values: Vec<[Range<usize>; 2]>,
    /// The next term.
    pub(super) target: Option<Range<usize>>,
}

/// `top`, or the number of the operand at each level: `2.1`.
pub fn place_text(place: &[u8]) -> String {
    let turns: Vec<_> = place.iter().map(|turn| (turn + 1).to_string()).collect();
    if turns.is_empty() { "top".to_owned() } else { turns.join(".") }
}

impl Request {
    pub fn parse(source: Arc<Source>) -> Result<Request, Diagnostic> {
        let text = without_comments(&source.text);
        let end = text.trim_end().len();
        let clauses = clauses(&text);
        let reason = trimmed(&text, 0..clauses.first().map_or(end, |clause| clause.start));
        let (reason, side) = without_side(&text, reason);
        let mut request =
            Request { source, reason, side, spot: None, values: Vec::new(), target: None };
        for (number, clause) in clauses.iter().enumerate() {
            let body =
                trimmed(&text, clause.end..clauses.get(number + 1).map_or(end, |next| next.start));
            let invalid = |message: &str| {
                Diagnostic::invalid(message).at(&request.source, clause.start..body.end)
            };
            match (&text[clause.clone()], &text[body.clone()]) {
                ("on", "left" | "the left") => request.side = Some(GoalSide::Left),
                ("on", "right" | "the right") => request.side = Some(GoalSide::Right),
                ("on", _) => return Err(invalid("expected `on left` or `on right`")),
                ("at", "") => {
                    return Err(invalid("expected a place, such as `top` or `2.1`, or a subterm"));
                }
                ("at", "top") => request.spot = Some(Spot::Place(Place::new())),
                ("at", path) if path.chars().all(|c| c == '.' || c.is_ascii_digit()) => {
                    let turn = |number| {
                        ["1", "2"].iter().position(|&n| n == number).map(|turn| turn as u8)
                    };
                    let place = path.split('.').map(turn).collect::<Option<_>>();
                    let wrong =
                        || invalid("a place takes operand 1 or 2 at each level, as in `2.1`");
                    request.spot = Some(Spot::Place(place.ok_or_else(wrong)?));
                }
                ("at", _) => request.spot = Some(Spot::Term(body)),
                ("with", _) => {
                    let wrong = || invalid("expected values, as in `with P = STOP, A = {a}`");
                    request.values = values(&text, body.clone()).ok_or_else(wrong)?;
                }
                _ => {
                    let (braced, term) = reason_and_term(&text, body);
                    request.reason = braced.unwrap_or(request.reason);
                    request.target = Some(term);
                }
            }
        }
        Ok(request)
    }

    /// The number, if the request is nothing else.
    pub fn number(&self) -> Option<usize> {
        let is_bare = self.side.is_none() && self.spot.is_none() && self.target.is_none();
        self.source.text[self.reason.clone()]
            .parse()
            .ok()
            .filter(|_| is_bare && self.values.is_empty())
    }
}

/// `S1 left` is short for `S1 on left`.
fn without_side(text: &str, reason: Range<usize>) -> (Range<usize>, Option<GoalSide>) {
    let words: Vec<_> = text[reason.clone()].split_whitespace().rev().take(2).collect();
    let side = GoalSide::BOTH.into_iter().find(|side| words.first() == Some(&side.word()));
    let side = side.filter(|_| words.get(1) != Some(&"to"));
    (trimmed(text, reason.start..reason.end - side.map_or(0, |side| side.word().len())), side)
}

/// What follows a step's `=`: any reason, without its braces, and the term.
pub fn reason_and_term(text: &str, span: Range<usize>) -> (Option<Range<usize>>, Range<usize>) {
    let span = trimmed(text, span);
    let body = &text[span.clone()];
    // The name of a definition may have a set in it.
    let mut depth = 0;
    let closes = |c: char| {
        depth += i64::from(c == '{') - i64::from(c == '}');
        depth == 0
    };
    match body.find(closes).filter(|_| body.starts_with('{')) {
        Some(close) => {
            let close = span.start + close;
            (Some(trimmed(text, span.start + 1..close)), trimmed(text, close + 1..span.end))
        }
        None => (None, span),
    }
}

/// The place of each `=` outside brackets.
pub fn equals_signs(text: &str) -> Vec<usize> {
    outermost(text).filter(|it| it.text == "=").map(|it| it.span.start).collect()
}

pub fn trimmed(text: &str, span: Range<usize>) -> Range<usize> {
    let part = &text[span.clone()];
    let end = span.start + part.trim_end().len();
    end - part.trim().len()..end
}

/// The places of the words `on`, `at` and `with`, and of the `=` before a next term.
fn clauses(text: &str) -> Vec<Range<usize>> {
    let tokens: Vec<_> = lexemes(text).collect();
    let mut found = Vec::new();
    let mut in_values = false;
    for (at, token) in tokens.iter().enumerate().filter(|(_, token)| token.depth == 0) {
        // `on` and `at` make good names for events, too.
        let next = tokens.get(at + 1).map(|next| next.token);
        let is_event = matches!(next, Some(Tok::Arrow | Tok::Dot | Tok::Output | Tok::Input));
        let is_last = token.text == "=" && !in_values;
        if is_last || matches!(token.text, "on" | "at" | "with") && !is_event {
            found.push(token.span.clone());
            in_values = token.text == "with";
        }
        if is_last {
            break;
        }
    }
    found
}

fn values(text: &str, span: Range<usize>) -> Option<Vec<[Range<usize>; 2]>> {
    let tokens: Vec<_> = lexemes(&text[span.clone()]).collect();
    let unread = text[span.clone()][tokens.last()?.span.end..].trim_start();
    if !unread.is_empty() && !unread.starts_with("--") && !unread.starts_with("{-") {
        return None;
    }
    let shifted = |start: usize, end: usize| span.start + start..span.start + end;
    let pairs =
        tokens.split(|token| token.depth == 0 && token.text == ",").map(|pair| match pair {
            [name, sign, first, ..] if sign.text == "=" => {
                let end = pair.last().map_or(first.span.end, |last| last.span.end);
                Some([shifted(name.span.start, name.span.end), shifted(first.span.start, end)])
            }
            _ => None,
        });
    pairs.collect()
}
