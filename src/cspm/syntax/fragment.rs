//! What the lexer can say of a text that may be unfinished or wrong: how it starts, what stands
//! outside its brackets, and whether the next line is more of it.

use super::ast::{Comparator, Extent};
use super::lexer::{Lexer, Phrase, is_operand_word};
use super::scan::{comment, skip_blanks, symbol, word};
use super::token::Tok;
use crate::base::Watch;

#[derive(Clone, Debug)]
pub struct Lexeme<'text> {
    pub token: Tok<'text>,
    pub text: &'text str,
    pub span: Extent,
    /// The brackets around it, `let` and `if` among them, but not one that it opens or closes.
    pub depth: usize,
}

impl Lexeme<'_> {
    pub fn is_name(&self) -> bool {
        matches!(self.token, Tok::Name(_))
    }
}

/// The tokens, as far as the text can be read.
pub fn lexemes(text: &str) -> impl Iterator<Item = Lexeme<'_>> {
    let mut lexer = Lexer::new(text, Phrase::Script, Watch::default());
    let next = move || {
        let before = lexer.open.len();
        let (start, token, end) = lexer.next()?.ok()?;
        let depth = before.min(lexer.open.len());
        Some(Lexeme { token, text: &text[start..end], span: start..end, depth })
    };
    std::iter::from_fn(next).filter(|lexeme| !lexeme.text.is_empty())
}

/// The tokens outside brackets.
pub fn outermost(text: &str) -> impl Iterator<Item = Lexeme<'_>> {
    lexemes(text).filter(|lexeme| lexeme.depth == 0)
}

/// The keyword that starts a declaration such as `channel a` or `assert P = Q`.
pub fn keyword(text: &str) -> Option<Tok<'_>> {
    lexemes(text).next().map(|first| first.token).filter(|first| first.starts_declaration())
}

/// Whether the text has a goal's relation or property, or a definition's `=`.
pub fn is_statement(text: &str) -> bool {
    outermost(text).any(|lexeme| lexeme.token == Tok::Equals || lexeme.token.asks())
}

/// The place of a first `let` that no `within` answers, as before a definition in the REPL.
pub fn leading_let(text: &str) -> Option<Extent> {
    let mut outside = outermost(text);
    let first = outside.next().filter(|first| first.token == Tok::Let)?;
    outside.next().is_none().then_some(first.span)
}

/// The name that the text would define, if it reads `P = ...` or `P(x) = ...`.
pub fn defined_name(text: &str) -> Option<&str> {
    let mut outside = outermost(text);
    let name = outside.next().filter(Lexeme::is_name)?;
    let next = outside.find(|next| !matches!(next.token, Tok::OpenRound | Tok::CloseRound))?;
    (next.token == Tok::Equals).then_some(name.text)
}

/// Whether reading can go on here after an error: this is not the rest of a broken declaration.
pub fn is_fresh_start(text: &str) -> bool {
    keyword(text).is_some() || defined_name(text).is_some()
}

/// Whether the text starts with something that can only follow an operand, or with a replicated
/// operator or a lambda, which look the same.
pub fn starts_with_operator(text: &str) -> bool {
    let text = skip_blanks(text);
    match symbol(text) {
        Some((Tok::Minus | Tok::Length | Tok::Mu | Tok::Forall, _)) => false,
        Some(_) => !text.starts_with(['(', '{', '<']),
        None => !word(text).is_empty() && !is_operand_word(text),
    }
}

/// What divides two terms: a comma or `=`, or else the blanks between two operands.
pub fn gap_between_terms(text: &str) -> Option<Extent> {
    use Tok::*;
    let tokens: Vec<_> = outermost(text).collect();
    // The commas of a replicated operator come before its `@`.
    let binds_later = |at: usize| {
        let mut later = tokens[at..].iter().map(|it| it.token).take_while(|token| {
            !matches!(token, ExternalChoice | InternalChoice | Interleave | OpenParallel)
                && !matches!(token, Bars | Semicolon | Mu)
        });
        later.any(|token| token == At)
    };
    let divides = |&at: &usize| match tokens[at].token {
        Comma => !binds_later(at),
        token => token == Equals,
    };
    let beside = tokens.windows(2).find(|pair| {
        let starts_term = matches!(pair[1].token, Name(_) | OpenRound | Mu | If | Let);
        pair[0].token.can_end() && starts_term && pair[0].span.end < pair[1].span.start
    });
    let mark = (1..tokens.len()).find(divides).map(|at| tokens[at].span.clone());
    mark.or(beside.map(|pair| pair[0].span.end..pair[1].span.start))
}

/// What a text still lacks at its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfinished {
    Comment,
    /// The end of a `let` or a section, in which each line may be a declaration.
    Block,
    Operand,
    Bracket,
}

/// `None` if the text is whole, or if nothing could mend it. A first `let` needs no `within`.
pub fn unfinished(text: &str) -> Option<Unfinished> {
    let mut lexer = Lexer::new(text, Phrase::Script, Watch::default());
    if lexer.any(|token| token.is_err()) {
        return (comment(skip_blanks(&text[lexer.at..])) == Some(None))
            .then_some(Unfinished::Comment);
    }
    let has_let = lexemes(text)
        .next()
        .filter(|first| first.token == Tok::Let)
        .is_some_and(|first| lexer.open.first().is_some_and(|open| open.span == first.span));
    let open = &lexer.open[usize::from(has_let)..];
    if lexer.awaits_section || open.iter().any(|open| open.holds_declarations) {
        Some(Unfinished::Block)
    } else if !lexer.after_operand() && lexer.last != Some(Tok::Script) {
        Some(Unfinished::Operand)
    } else {
        (!open.is_empty()).then_some(Unfinished::Bracket)
    }
}

/// Whether `line` is more of the declaration or goal that `so_far` starts. An unclosed bracket
/// does not swallow a line that could start something new.
pub fn continues(so_far: &str, line: &str) -> bool {
    let starts_anew = || !line.starts_with(char::is_whitespace) && keyword(line).is_some();
    // This spares a long choice from being read again for each of its lines.
    let last_line =
        so_far.rsplit('\n').find(|line| !skip_blanks(line).is_empty()).unwrap_or_default();
    let ends_in_choice = lexemes(last_line).last().is_some_and(|last| {
        use Tok::{Arrow, Bar, Comma, ExternalChoice, Interleave, InternalChoice};
        matches!(last.token, ExternalChoice | InternalChoice | Interleave | Arrow | Comma | Bar)
            && skip_blanks(&last_line[last.span.end..]).is_empty()
    });
    if starts_with_operator(line) || ends_in_choice && !starts_anew() {
        return true;
    }
    match unfinished(so_far) {
        Some(Unfinished::Comment | Unfinished::Block) => true,
        Some(Unfinished::Operand) => !starts_anew(),
        Some(Unfinished::Bracket) => matches!(
            symbol(skip_blanks(line)),
            Some((Tok::Minus | Tok::From | Tok::Link | Tok::Compare(Comparator::AtMost), _))
        ),
        None => false,
    }
}
