//! Tokens, and how they bracket.

use super::ast::Comparator;
use crate::term::Model;

/// A property that takes no operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PropertyKind {
    DeadlockFree,
    DivergenceFree,
    Deterministic,
}

/// The grammar lists the spellings. A model that cspeq lacks is `None`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tok<'text> {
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
    Compare(Comparator),
    RefinedBy(Option<Model>),
    Refines(Option<Model>),
    Property((PropertyKind, Option<Model>)),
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

impl Tok<'_> {
    /// The token that closes what this one opens.
    pub fn closer(self) -> Option<Tok<'static>> {
        Some(match self {
            Tok::OpenRound => Tok::CloseRound,
            Tok::OpenSet => Tok::CloseSet,
            Tok::OpenProductions => Tok::CloseProductions,
            Tok::OpenSequence => Tok::CloseSequence,
            Tok::OpenMap => Tok::CloseMap,
            Tok::OpenSquare => Tok::CloseSquare,
            Tok::OpenRenaming => Tok::CloseRenaming,
            Tok::OpenParallel => Tok::CloseParallel,
            Tok::OpenSyncChoice => Tok::CloseSyncChoice,
            Tok::OpenSyncInterrupt => Tok::CloseSyncInterrupt,
            Tok::If => Tok::Else,
            Tok::Let => Tok::Within,
            Tok::Module => Tok::EndModule,
            _ => return None,
        })
    }

    pub fn starts_declaration(self) -> bool {
        use Tok::*;
        matches!(self, Assert | Law | Print | Include | External | Module | Instance | Timed)
            || matches!(self, Channel | Datatype | Subtype | Nametype)
    }

    /// Whether it makes an assertion of a process: a refinement or a property.
    pub fn asks(self) -> bool {
        use Tok::*;
        matches!(self, RefinedBy(_) | Refines(_) | Property(_) | HasTrace(_) | Satisfies)
    }

    /// Whether an operand or a declaration can end with this token.
    pub fn can_end(self) -> bool {
        matches!(
            self,
            Tok::Name(_)
                | Tok::Text(_)
                | Tok::Number(_)
                | Tok::Char(_)
                | Tok::Wildcard
                | Tok::CloseRound
                | Tok::CloseSet
                | Tok::CloseProductions
                | Tok::CloseSequence
                | Tok::CloseMap
                | Tok::CloseRenaming
                | Tok::Property(_)
                | Tok::Hint
                | Tok::Satisfies
                | Tok::Annotation
                | Tok::EndModule
        )
    }
}
