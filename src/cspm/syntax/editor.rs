//! How a line editor colours a text.

use std::ops::Range;

use super::fragment::{Lexeme, lexemes};
use super::scan::{comment, is_blank};
use super::token::Tok;

/// How a piece of text is coloured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Keyword,
    /// `STOP`, `SKIP` and `DIV`.
    Constant,
    Name,
    /// A number, a character or a string.
    Literal,
    Operator,
    Bracket,
    Comment,
}

/// The class of each token and comment, in order, as far as the text can be read.
pub fn highlight(text: &str) -> Vec<(Range<usize>, Class)> {
    let mut pieces = Vec::new();
    let mut at = 0;
    for Lexeme { token, text: spelling, span, .. } in lexemes(text) {
        comments(text, at, &mut pieces);
        at = span.end;
        pieces.push((span, class(token, spelling)));
    }
    comments(text, at, &mut pieces);
    pieces
}

/// Adds the comments between an offset and the next token.
fn comments(text: &str, from: usize, pieces: &mut Vec<(Range<usize>, Class)>) {
    let mut rest = text[from..].trim_start_matches(is_blank);
    while let Some(length) = comment(rest) {
        let (start, length) = (text.len() - rest.len(), length.unwrap_or(rest.len()));
        pieces.push((start..start + length, Class::Comment));
        rest = rest[length..].trim_start_matches(is_blank);
    }
}

fn class(token: Tok<'_>, text: &str) -> Class {
    match token {
        Tok::Name("STOP" | "SKIP" | "DIV" | "div") => Class::Constant,
        Tok::Name(_) | Tok::Label(_) | Tok::Wildcard => Class::Name,
        Tok::Number(_) | Tok::Char(_) | Tok::Text(_) => Class::Literal,
        Tok::OpenRound
        | Tok::CloseRound
        | Tok::OpenSet
        | Tok::CloseSet
        | Tok::OpenProductions
        | Tok::CloseProductions
        | Tok::OpenSequence
        | Tok::CloseSequence
        | Tok::OpenMap
        | Tok::CloseMap => Class::Bracket,
        Tok::Mu | Tok::Forall => Class::Keyword,
        _ if text.starts_with(|c: char| c.is_ascii_alphabetic()) => Class::Keyword,
        _ => Class::Operator,
    }
}
