//! Tokens, and how they bracket.

use super::ast::Comparison;
use crate::term::Model;

/// A property that takes no operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    DeadlockFree,
    DivergenceFree,
    Deterministic,
}

/// The grammar lists the spellings. A model that cspeq lacks is `None`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'text> {
    Script,
    Goal,
    Expression,
    /// A line break that ends a declaration.
    Newline,
    Name(&'text str),
    /// `Name:`, at the head of an assertion.
    Label(&'text str),
    /// A string, in its quotes.
    Text(&'text str),
    Number(i64),
    Char(char),
    Compare(Comparison),
    RefinedBy(Option<Model>),
    Refines(Option<Model>),
    Property((Check, Option<Model>)),
    HasTrace(Option<Model>),
    TauPriority,
    /// An option that tunes FDR's search and cannot change a verdict.
    Hint,
    /// `|=` and the rest of its line.
    Satisfies,
    /// `not`, at the head of an assertion.
    Negation,
    /// `::` and the type after it.
    Annotation,
    Assert,
    Law,
    Forall,
    Channel,
    Datatype,
    Subtype,
    Nametype,
    External,
    Print,
    Include,
    Module,
    Exports,
    EndModule,
    Instance,
    Timed,
    Mu,
    If,
    Then,
    Else,
    Let,
    Within,
    And,
    Or,
    Not,
    OpenRound,
    CloseRound,
    OpenSet,
    CloseSet,
    OpenProductions,
    CloseProductions,
    OpenSequence,
    CloseSequence,
    OpenMap,
    CloseMap,
    OpenSquare,
    CloseSquare,
    OpenRenaming,
    CloseRenaming,
    OpenParallel,
    CloseParallel,
    CloseThrow,
    OpenSyncChoice,
    CloseSyncChoice,
    OpenSyncInterrupt,
    CloseSyncInterrupt,
    Backslash,
    Project,
    Interleave,
    Bars,
    Parallel,
    Throw,
    InternalChoice,
    ExternalChoice,
    Interrupt,
    Sliding,
    Semicolon,
    Arrow,
    Guard,
    Input,
    Output,
    Dollar,
    Colon,
    Both,
    At,
    Dot,
    Dots,
    Comma,
    Bar,
    Equals,
    MapsTo,
    From,
    Link,
    Plus,
    Minus,
    Times,
    Divide,
    Modulo,
    Concatenate,
    Length,
    Wildcard,
}

impl Token<'_> {
    /// The token that closes what this one opens.
    pub fn closer(self) -> Option<Token<'static>> {
        Some(match self {
            Token::OpenRound => Token::CloseRound,
            Token::OpenSet => Token::CloseSet,
            Token::OpenProductions => Token::CloseProductions,
            Token::OpenSequence => Token::CloseSequence,
            Token::OpenMap => Token::CloseMap,
            Token::OpenSquare => Token::CloseSquare,
            Token::OpenRenaming => Token::CloseRenaming,
            Token::OpenParallel => Token::CloseParallel,
            Token::OpenSyncChoice => Token::CloseSyncChoice,
            Token::OpenSyncInterrupt => Token::CloseSyncInterrupt,
            Token::If => Token::Else,
            Token::Let => Token::Within,
            Token::Module => Token::EndModule,
            _ => return None,
        })
    }

    /// Whether an operand or a declaration can end with this token.
    pub fn can_end(self) -> bool {
        matches!(
            self,
            Token::Name(_)
                | Token::Text(_)
                | Token::Number(_)
                | Token::Char(_)
                | Token::Wildcard
                | Token::CloseRound
                | Token::CloseSet
                | Token::CloseProductions
                | Token::CloseSequence
                | Token::CloseMap
                | Token::CloseRenaming
                | Token::Property(_)
                | Token::Hint
                | Token::Satisfies
                | Token::Annotation
                | Token::EndModule
        )
    }
}
