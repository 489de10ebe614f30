//! An axiom file as written, before its names have sorts.

use std::ops::Range;
use std::sync::Arc;

use lalrpop_util::{ParseError, lalrpop_mod};

use super::lexer::{LawToken, tokens};
use super::pattern::Choice;
use crate::base::{Diagnostic, Source};
use crate::term::Op;

lalrpop_mod!(grammar, "/axioms.rs");

#[derive(Clone, Copy)]
pub struct Word<'a> {
    pub start: usize,
    pub text: &'a str,
}

impl Word<'_> {
    pub fn span(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

pub enum Item<'a> {
    Format(Word<'a>),
    Theory(Word<'a>),
    Law(Box<LawSyntax<'a>>),
}

pub struct LawSyntax<'a> {
    pub name: Word<'a>,
    /// Everything after the name.
    pub span: Range<usize>,
    pub left: Expr<'a>,
    /// Written with `[=`, not `=`.
    pub refines: bool,
    pub right: Expr<'a>,
    pub conditions: Vec<ConditionSyntax<'a>>,
    pub macros: Vec<(Word<'a>, Expr<'a>)>,
}

/// A process, an event or a set.
pub struct Expr<'a> {
    pub span: Range<usize>,
    pub kind: Kind<'a>,
}

pub enum Kind<'a> {
    Word(Word<'a>),
    Apply(Word<'a>, Vec<Expr<'a>>),
    Set(Vec<Expr<'a>>),
    Prefix(Box<Expr<'a>>, Box<Expr<'a>>),
    Hide(Box<Expr<'a>>, Box<Expr<'a>>),
    Rename(Box<Expr<'a>>, Word<'a>),
    Infix(Infix<'a>, Box<Expr<'a>>, Box<Expr<'a>>),
    Indexed(Choice, Vec<Qualifier<'a>>, Box<Expr<'a>>),
}

pub type Infix<'a> = Op<Box<Expr<'a>>, Word<'a>>;

pub enum Qualifier<'a> {
    Binder(Word<'a>, Word<'a>),
    Condition(ConditionSyntax<'a>),
}

/// The flag is false for `notin` and `!=`.
pub enum ConditionSyntax<'a> {
    Member(bool, Expr<'a>, Expr<'a>),
    Same(bool, Expr<'a>, Expr<'a>),
    Menu(Expr<'a>),
    All(Word<'a>, Word<'a>, Box<ConditionSyntax<'a>>),
}

impl<'a> Expr<'a> {
    pub fn infix(op: Infix<'a>, left: Expr<'a>, right: Expr<'a>) -> Expr<'a> {
        let span = left.span.start..right.span.end;
        Expr { span, kind: Kind::Infix(op, Box::new(left), Box::new(right)) }
    }
}

pub fn parse(source: &Arc<Source>) -> Result<Vec<Item<'_>>, Diagnostic> {
    let unexpected = |found: String, span, expected: Vec<String>| {
        let spell = |token: &String| match token.trim_matches('"') {
            "a name" => "a name".to_owned(),
            fixed => format!("`{}`", fixed.replace("\\\\", "\\")),
        };
        let expected = expected.iter().map(spell).collect::<Vec<_>>().join(", ");
        Diagnostic::invalid(format!("unexpected {found} in an axiom file"))
            .at(source, span)
            .with_help(format!("expected one of {expected}"))
            .with_help("a law reads like `law E2: P [] Q = Q [] P`")
    };
    let quoted = |(LawToken::Word(text) | LawToken::Fixed(text))| format!("`{text}`");
    grammar::FileParser::new().parse(tokens(source)?.into_iter().map(Ok)).map_err(|error| {
        match error {
            ParseError::UnrecognizedToken { token: (start, token, end), expected } => {
                unexpected(quoted(token), start..end, expected)
            }
            ParseError::ExtraToken { token: (start, token, end) } => {
                unexpected(quoted(token), start..end, vec!["law".to_owned()])
            }
            ParseError::UnrecognizedEof { location, expected } => {
                unexpected("end".to_owned(), location..location, expected)
            }
            ParseError::InvalidToken { location } => {
                unexpected("text".to_owned(), location..location, Vec::new())
            }
            ParseError::User { error } => error,
        }
    })
}
