//! A law's statement in the paper's notation.
//!
//! It is translated word by word, as the parsed law has lost its `where` clauses. The statement
//! has been read as a law already, so its brackets match and it is short.

use super::signs::{self, Sign};
use super::{Glyph, variable};
use crate::kernel::theory::{Law, Origin};

/// The words of axiom files that stand for one sign.
const SIGNS: [(&[&str], Sign); 28] = [
    (&["|~|"], signs::INTERNAL),
    (&["|||"], signs::INTERLEAVE),
    (&["[]"], signs::EXTERNAL),
    (&["[>"], signs::SLIDING),
    (&["[="], signs::BELOW),
    (&["/\\"], signs::INTERRUPT),
    (&["->"], signs::THEN),
    (&["=="], signs::SAME),
    (&["!="], signs::DIFFERENT),
    (&["\\"], signs::HIDE),
    (&["{"], signs::OPEN_SET),
    (&["}"], signs::CLOSE_SET),
    (&["="], signs::EQUALS),
    (&[",", "||"], signs::COMMA),
    (&[":", "in"], signs::IN),
    (&["notin"], signs::NOT_IN),
    (&["STOP"], signs::STOP),
    (&["DIV"], signs::DIV),
    (&["forall"], signs::FOR_ALL),
    (&["if"], signs::IF),
    (&["menu"], signs::MENU),
    (&[";"], signs::SEQUENCE),
    (&["<->"], signs::LINKED),
    (&["SKIP"], signs::SKIP),
    (&["tick"], signs::TICK),
    (&["domain"], signs::DOMAIN),
    (&["range"], signs::RANGE),
    (&["linked"], signs::LINKED_TO),
];

/// The functions on sets that are written between their arguments.
const BETWEEN: [(&str, Sign); 3] =
    [("union", signs::UNION), ("inter", signs::INTERSECTION), ("diff", signs::DIFFERENCE)];

fn between(word: &str) -> Option<Sign> {
    BETWEEN.iter().find(|it| it.0 == word).map(|it| it.1)
}

pub fn law(law: &Law, columns: usize) -> Vec<Glyph<'_>> {
    let words = crate::kernel::theory::words(&law.statement);
    let mut out: Vec<Glyph<'_>> = Vec::new();
    // Where each open bracket stands, with the sign for its comma, and where the latest whole operand starts.
    let (mut open, mut operand) = (Vec::<(usize, Option<Sign>)>::new(), 0);
    let (mut is_in_index, mut renamings) = (false, 0);
    for (at, &word) in words.iter().enumerate() {
        let sign = SIGNS.iter().find(|sign| sign.0.contains(&word)).map(|sign| sign.1);
        match (word, sign) {
            (_, Some(choice @ (signs::EXTERNAL | signs::INTERNAL)))
                if words.get(at + 2) == Some(&":") =>
            {
                let is_external = choice == signs::EXTERNAL;
                out.push(
                    if is_external { signs::ALL_EXTERNAL } else { signs::ALL_INTERNAL }.into(),
                );
                out.push(Glyph::Lowered(true));
                is_in_index = true;
            }
            ("@", _) if std::mem::take(&mut is_in_index) => out.push(Glyph::Lowered(false)),
            ("@", _) => out.push(signs::DOT.into()),
            ("[|", _) => {
                let is_throw =
                    words[at..].iter().find(|word| ["|]", "|>"].contains(word)) == Some(&"|>");
                out.push(if is_throw { signs::THROW } else { signs::PARALLEL }.into());
                out.push(Glyph::Lowered(true));
            }
            ("[", _) => out.extend([signs::PARALLEL.into(), Glyph::Lowered(true)]),
            _ if between(word).is_some() && words.get(at + 1) == Some(&"(") => {}
            (",", _) if let Some(&(_, Some(sign))) = open.last() => out.push(sign.into()),
            ("|]" | "|>" | "]", _) => out.push(Glyph::Lowered(false)),
            ("[[", _) => renamings += 1,
            ("]]", _) => renamings -= 1,
            _ if renamings > 0 => {
                if out.get(operand) != Some(&signs::OPEN.into()) {
                    out.insert(operand, signs::OPEN.into());
                    out.push(signs::CLOSE.into());
                }
                out.insert(operand, Glyph::Name(word));
            }
            ("(", _) => {
                open.push((out.len(), words[..at].last().and_then(|word| between(word))));
                out.push(signs::OPEN.into());
            }
            (")", _) => {
                operand = open.pop().map_or(0, |bracket| bracket.0);
                out.push(signs::CLOSE.into());
            }
            ("where", _) => out.push(signs::WHERE.into()),
            _ => {
                operand = out.len();
                match sign {
                    Some(sign) => out.push(sign.into()),
                    None => variable(word, &mut out),
                }
            }
        }
    }
    break_lines(out, columns, law.origin == Origin::Extension)
}

const LINE_STARTS: [&[Sign]; 5] = [
    &[signs::WHERE],
    &[signs::IF],
    &[signs::EQUALS],
    &[signs::SLIDING, signs::OPEN],
    &[signs::EXTERNAL, signs::OPEN, signs::ALL_EXTERNAL],
];

/// Starts a line before each clause or large part that would not fit. The laws on step forms
/// are the longest, so if `is_ours` each of the clauses after `where` has a line.
fn break_lines(glyphs: Vec<Glyph<'_>>, columns: usize, is_ours: bool) -> Vec<Glyph<'_>> {
    let width = |glyphs: &[Glyph<'_>]| glyphs.iter().map(|glyph| glyph.columns()).sum::<usize>();
    if width(&glyphs) <= columns {
        return glyphs;
    }
    let is_sign = |at: usize, sign: Sign| glyphs.get(at) == Some(&sign.into());
    let is_further_clause = |at: usize| {
        is_ours
            && at > 0
            && is_sign(at - 1, signs::COMMA)
            && is_sign(at + 1, signs::EQUALS)
            && glyphs[at + 2..].first() == Some(&signs::OPEN.into())
    };
    let is_start = |at: usize| {
        let starts_with = |signs: &[Sign]| {
            signs.iter().zip(at..).all(|(&sign, at)| glyphs.get(at) == Some(&sign.into()))
        };
        LINE_STARTS.into_iter().any(starts_with)
            || is_further_clause(at)
            || is_ours && starts_with(&[signs::INTERNAL, signs::OPEN, signs::ALL_INTERNAL])
    };
    let starts: Vec<_> =
        (0..glyphs.len()).filter(|&at| at == 0 || is_start(at)).chain([glyphs.len()]).collect();
    let (mut out, mut column) = (Vec::new(), 0);
    for (at, run) in starts.windows(2).map(|ends| (ends[0], &glyphs[ends[0]..ends[1]])) {
        let is_clause = run[0] == signs::WHERE.into();
        if is_further_clause(at) {
            column = 8;
            out.push(Glyph::Break(column));
        } else if is_ours
            && column > columns / 3
            && is_sign(at, signs::SLIDING)
            && is_sign(at + 2, signs::OPEN)
        {
            column = 1;
            out.push(Glyph::Break(column));
        } else if column > 0 && (is_clause || column + width(run) > columns) {
            column = if is_clause || run[0] == signs::EQUALS.into() { 0 } else { 3 };
            out.push(Glyph::Break(column));
        }
        column += width(run);
        out.extend(run);
    }
    out
}
