//! The tokens of an axiom file.

use std::sync::Arc;

use crate::base::{Diagnostic, Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LawToken<'a> {
    Word(&'a str),
    /// A keyword or a symbol, in its ASCII spelling.
    Fixed(&'static str),
}

const KEYWORDS: [&str; 9] =
    ["format", "theory", "law", "where", "if", "forall", "in", "notin", "menu"];

/// Longer symbols come before those that they start with.
const SYMBOLS: [&str; 28] = [
    "|~|", "|||", "<->", "||", "[[", "]]", "[|", "|]", "|>", "[]", "[>", "[=", "/\\", "->", "==",
    "!=", "\\", "(", ")", "{", "}", "=", ":", ",", "@", ";", "[", "]",
];

const PAPER_SYMBOLS: [(char, &str); 9] = [
    ('→', "->"),
    ('⊓', "|~|"),
    ('□', "[]"),
    ('▷', "[>"),
    ('△', "/\\"),
    ('⊑', "[="),
    ('∈', "in"),
    ('∉', "notin"),
    ('≠', "!="),
];

/// Bounds the depth of a law, so that walking one cannot overflow the stack.
const MOST_TOKENS_IN_A_LAW: usize = 600;

/// The token that starts a text, or none for a blank or a comment, and the bytes that it takes.
fn scan(rest: &str, first: char) -> Result<(Option<LawToken<'_>>, usize), String> {
    Ok(if first.is_whitespace() {
        (None, first.len_utf8())
    } else if rest.starts_with("--") {
        (None, rest.find('\n').unwrap_or(rest.len()))
    } else if rest.starts_with("{-") {
        (None, rest.find("-}").ok_or("this comment has no end")? + 2)
    } else if first.is_ascii_alphanumeric() {
        let is_part = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '\'';
        let word = &rest[..rest.find(|c| !is_part(c)).unwrap_or(rest.len())];
        let keyword = KEYWORDS.into_iter().find(|&keyword| keyword == word);
        (Some(keyword.map_or(LawToken::Word(word), LawToken::Fixed)), word.len())
    } else if let Some(symbol) = SYMBOLS.into_iter().find(|symbol| rest.starts_with(symbol)) {
        (Some(LawToken::Fixed(symbol)), symbol.len())
    } else if let Some((_, symbol)) = PAPER_SYMBOLS.into_iter().find(|(c, _)| *c == first) {
        (Some(LawToken::Fixed(symbol)), first.len_utf8())
    } else {
        return Err(format!("unexpected character `{}`", first.escape_debug()));
    })
}

/// The tokens of a statement that has been read as a law, each in its ASCII spelling.
pub fn words(mut statement: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while let Some(first) = statement.chars().next()
        && let Ok((token, length)) = scan(statement, first)
    {
        words.extend(token.map(|token| match token {
            LawToken::Word(word) => word,
            LawToken::Fixed(fixed) => fixed,
        }));
        statement = &statement[length..];
    }
    words
}

pub fn tokens(source: &Arc<Source>) -> Result<Vec<(usize, LawToken<'_>, usize)>, Diagnostic> {
    let text = source.text.as_str();
    let mut tokens = Vec::new();
    let mut law_start = 0;
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let fail = |message| Diagnostic::invalid(message).at(source, at..at + first.len_utf8());
        let (token, length) = scan(&text[at..], first).map_err(fail)?;
        if token == Some(LawToken::Fixed("law")) {
            law_start = tokens.len();
        }
        if tokens.len() - law_start > MOST_TOKENS_IN_A_LAW {
            return Err(fail(format!("a law may have at most {MOST_TOKENS_IN_A_LAW} tokens")));
        }
        tokens.extend(token.map(|token| (at, token, at + length)));
        at += length;
    }
    Ok(tokens)
}
