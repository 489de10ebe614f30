//! What a line editor needs to know of a text, from its tokens alone.

use std::ops::Range;

use super::lexer::{Form, Lexer};
use super::scan::{comment, is_blank, skip_blanks};
use super::token::Token;
use crate::base::{Source, Watch};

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

/// Whether the text ends inside a bracket or a comment, or after an operator. The `let` that
/// starts a definition in the REPL needs no `within`.
pub fn is_incomplete(text: &str) -> bool {
    let (source, watch) = (Source::new("", text), Watch::default());
    let mut lexer = Lexer::new(&source, Form::Script, &watch);
    if lexer.any(|token| token.is_err()) {
        return comment(skip_blanks(&source.text[lexer.at..])) == Some(None);
    }
    let first = source.text.len() - skip_blanks(&source.text).len();
    let is_leading_let =
        |span: &Range<usize>| span.start == first && &source.text[span.clone()] == "let";
    lexer.open.iter().any(|open| !is_leading_let(&open.span))
        || !lexer.after_operand() && lexer.last != Some(Token::Script)
}

/// The class of each token and comment, in order, as far as the text can be read.
pub fn highlight(text: &str) -> Vec<(Range<usize>, Class)> {
    // `Source::new` would shift the offsets.
    let source = Source { name: String::new(), text: text.to_owned() }.into();
    let watch = Watch::default();
    let mut pieces = Vec::new();
    let mut at = 0;
    for (start, token, end) in Lexer::new(&source, Form::Script, &watch).map_while(Result::ok) {
        if start < end {
            comments(text, at, &mut pieces);
            pieces.push((start..end, class(token, &text[start..end])));
            at = end;
        }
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

fn class(token: Token<'_>, text: &str) -> Class {
    match token {
        Token::Name("STOP" | "SKIP" | "DIV" | "div") => Class::Constant,
        Token::Name(_) | Token::Label(_) | Token::Wildcard => Class::Name,
        Token::Number(_) | Token::Char(_) | Token::Text(_) => Class::Literal,
        Token::OpenRound
        | Token::CloseRound
        | Token::OpenSet
        | Token::CloseSet
        | Token::OpenProductions
        | Token::CloseProductions
        | Token::OpenSequence
        | Token::CloseSequence
        | Token::OpenMap
        | Token::CloseMap => Class::Bracket,
        Token::Mu | Token::Forall => Class::Keyword,
        _ if text.starts_with(|c: char| c.is_ascii_alphabetic()) => Class::Keyword,
        _ => Class::Operator,
    }
}
