//! Documents and terms as text for people.

mod writer;

use std::fmt::Write;

pub use writer::{definitions_of, plain, reason, write};

use super::abbreviate::Abbreviator;
use super::wrap::{Piece, wrap};
use crate::kernel::theory::{LawId, Logic, Origin, Theory};
use crate::term::print::{Shown, Token};
use crate::term::{Term, Terms};

/// The styles of terminal output. The stream that prints them drops them off a terminal.
pub mod style {
    use anstyle::{AnsiColor, Style};

    pub const HEADING: Style = Style::new().bold();
    pub const REASON: Style = AnsiColor::Cyan.on_default();
    pub const REWRITTEN: Style = AnsiColor::Yellow.on_default().bold().underline();
    pub const GOOD: Style = AnsiColor::Green.on_default().bold();
    pub const BAD: Style = AnsiColor::Red.on_default().bold();
    pub const UNSURE: Style = AnsiColor::Yellow.on_default().bold();
}
use style::REWRITTEN;

/// So many columns that no line is broken.
pub const UNWRAPPED: usize = usize::MAX / 2;

/// How wide and how long text may be.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub columns: usize,
    /// A derivation with more steps is summarised.
    pub steps: usize,
}

/// A term, broken into lines that each start with `margin` spaces, the first excepted.
pub fn wrapped(terms: &Terms, shown: Shown<'_>, margin: usize, columns: usize) -> String {
    let spell = |token| {
        let mut text = String::new();
        let _ = terms.spell(token, &mut text);
        text
    };
    let mut text = String::new();
    let (mut is_marked, mut is_fresh_line) = (false, false);
    for piece in wrap(shown.tokens(), columns.saturating_sub(margin), |t| spell(t).chars().count())
    {
        let _ = match piece {
            Piece::Token(Token::Mark) => {
                is_marked = true;
                write!(text, "{REWRITTEN}")
            }
            Piece::Token(Token::Unmark) => {
                is_marked = false;
                write!(text, "{REWRITTEN:#}")
            }
            Piece::Token(token) if std::mem::take(&mut is_fresh_line) => {
                text.write_str(spell(token).trim_start())
            }
            Piece::Token(token) => terms.spell(token, &mut text),
            Piece::Break(indent) => {
                is_fresh_line = true;
                text.truncate(text.trim_end_matches(' ').len());
                let style = if is_marked { REWRITTEN } else { anstyle::Style::new() };
                write!(text, "{style:#}\n{:1$}{style}", "", margin + indent)
            }
        };
    }
    text
}

/// A term as CSPm that reads back. One too large to print as a tree is a `let`.
pub fn shared_term(terms: &mut Terms, term: Term, columns: usize) -> String {
    const LARGEST_PLAIN: u32 = 5000;
    let mut abbreviator = Abbreviator::new(terms, &[term], false, LARGEST_PLAIN);
    let folded = abbreviator.fold(terms, term);
    if abbreviator.definitions.is_empty() {
        return wrapped(terms, terms.show(term).terse(), 0, columns);
    }
    let definitions = definitions(terms, &abbreviator.definitions, columns);
    format!("let\n{definitions}within\n  {}", wrapped(terms, terms.show(folded), 2, columns))
}

/// One indented line or more for each name.
pub fn definitions(terms: &Terms, definitions: &[(String, Term)], columns: usize) -> String {
    let mut text = String::new();
    for (name, body) in definitions {
        let margin = (name.chars().count() + 5).min(columns / 3);
        let _ = writeln!(text, "  {name} = {}", wrapped(terms, terms.show(*body), margin, columns));
    }
    text
}

/// Where laws of this origin come from, in words.
pub fn source_of(origin: &Origin, logic: Logic) -> String {
    match (origin, logic) {
        (Origin::Paper, Logic::Fd) => "Table 2".to_owned(),
        (Origin::Paper, _) => "Table 3".to_owned(),
        (Origin::Extension, _) => "of cspeq, beyond the paper".to_owned(),
        (Origin::Addition, _) => "added to the paper's".to_owned(),
        (Origin::User(file), _) => format!("assumed in {file}"),
    }
}

/// The laws' names grouped by origin: `S1, S2 (Table 3); Div (added to the paper's)`.
pub fn law_list(theory: &Theory, laws: &[LawId]) -> String {
    let mut groups: Vec<(String, Vec<&str>)> = Vec::new();
    for law in laws.iter().map(|&id| theory.law(id)) {
        let source = source_of(&law.origin, law.home);
        match groups.iter_mut().find(|group| group.0 == source) {
            Some(group) => group.1.push(&law.name),
            None => groups.push((source, vec![&law.name])),
        }
    }
    let groups = groups.iter().map(|(source, names)| format!("{} ({source})", names.join(", ")));
    if laws.is_empty() { "none".to_owned() } else { groups.collect::<Vec<_>>().join("; ") }
}
