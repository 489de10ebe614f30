//! Derivations and terms as text for people.

use std::fmt::Write;

use super::abbreviate::Abbreviator;
use super::document::{Derivation, Document, Line, Reason, TooLong};
use super::wrap::{Piece, wrap};
use crate::kernel::Kernel;
use crate::kernel::theory::{Law, Logic, Origin};
use crate::prove::{Derived, Direction, Proof};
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
use style::{HEADING, REASON, REWRITTEN};

/// So many columns that no line is broken.
pub const UNWRAPPED: usize = usize::MAX / 2;

/// How much room text may take.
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
        (Origin::Paper, Logic::Cs) => "Table 3".to_owned(),
        (Origin::Paper, Logic::Fd) => "Table 2".to_owned(),
        (Origin::Addition, _) => "added to the paper's".to_owned(),
        (Origin::User(file), _) => format!("assumed in {file}"),
    }
}

/// The laws' names grouped by origin: `S1, S2 (Table 3); Div (added to the paper's)`.
pub fn law_list(laws: &[&Law], logic: Logic) -> String {
    let mut groups: Vec<(&Origin, Vec<&str>)> = Vec::new();
    for law in laws {
        match groups.iter_mut().find(|group| *group.0 == law.origin) {
            Some(group) => group.1.push(&law.name),
            None => groups.push((&law.origin, vec![&law.name])),
        }
    }
    let groups = groups
        .iter()
        .map(|(origin, names)| format!("{} ({})", names.join(", "), source_of(origin, logic)));
    if laws.is_empty() { "none".to_owned() } else { groups.collect::<Vec<_>>().join("; ") }
}

/// What stands between the braces of a step.
pub fn reason(kernel: &Kernel, document: &Document, line: &Line) -> String {
    let name = |id| kernel.theory().law(id).name.as_str();
    let cited = match &line.reason {
        Reason::Law(id) if kernel.theory().law(*id).origin == Origin::Addition => {
            format!("{}, an added law", name(*id))
        }
        Reason::Law(id) => name(*id).to_owned(),
        Reason::Lemma(number) => document.lemmas[*number].label.clone(),
        Reason::Rearranging(laws) => laws.iter().map(|&id| name(id)).collect::<Vec<_>>().join(", "),
    };
    if line.direction == Direction::Backward { cited + ", right to left" } else { cited }
}

/// The laws used, the lemmas, and the goal's chain; or a summary if there is no room for them.
pub fn derivation(kernel: &mut Kernel, proof: &Proof, bounds: Bounds) -> Derived<String> {
    let mut text =
        format!("{HEADING}Laws:{HEADING:#} {}\n\n", law_list(&proof.laws(), proof.logic()));
    let document = match Document::new(kernel, proof, bounds.steps)? {
        Ok(document) => document,
        Err(TooLong { steps, lemmas }) => {
            let (steps, lemmas) = (super::counted(steps, "step"), super::counted(lemmas, "lemma"));
            return Ok(text
                + &format!(
                    "The derivation is long: {steps}, with {lemmas}. --full shows it whole.\n"
                ));
        }
    };
    let terms = kernel.terms();
    if !document.definitions.is_empty() {
        let definitions = definitions(terms, &document.definitions, bounds.columns);
        let _ = writeln!(text, "{HEADING}Names:{HEADING:#}\n{definitions}");
    }
    for lemma in &document.lemmas {
        let _ = write!(text, "{HEADING}{}:{HEADING:#} ", lemma.label);
        let [left, right] = [lemma.left, lemma.right].map(|side| terms.brief(side, bounds.columns));
        let _ = match &lemma.derivation {
            Some(_) if lemma.label.len() + left.len() + right.len() + 5 > bounds.columns => {
                text.pop();
                writeln!(text)
            }
            Some(_) => writeln!(text, "{left} = {right}"),
            None => writeln!(text, "{left} = {right}, proved earlier"),
        };
        if let Some(derivation) = &lemma.derivation {
            chain(&mut text, kernel, &document, derivation, bounds.columns);
        }
        text.push('\n');
    }
    if !document.lemmas.is_empty() || !document.definitions.is_empty() {
        let _ = writeln!(text, "{HEADING}Goal:{HEADING:#}");
    }
    chain(&mut text, kernel, &document, &document.main, bounds.columns);
    Ok(text)
}

fn chain(
    text: &mut String,
    kernel: &Kernel,
    document: &Document,
    derivation: &Derivation,
    columns: usize,
) {
    let terms = kernel.terms();
    for (at, &term) in derivation.terms.iter().enumerate() {
        let line = derivation.lines.get(at);
        let shown = line.map_or(terms.show(term), |line| terms.show(term).marking(&line.place));
        let _ = writeln!(text, "  {}", wrapped(terms, shown, 2, columns));
        if let Some(line) = line {
            let _ = writeln!(text, "= {REASON}{{ {} }}{REASON:#}", reason(kernel, document, line));
        }
    }
}
