//! A law's statement in the paper's notation.
//!
//! It is translated word by word, as the parsed law has lost its `where` clauses. The statement
//! has been read as a law already, so its brackets match and it is short.

use super::signs::{self, Sign};
use super::{Glyph, variable};

/// The words of axiom files that stand for one sign.
const SIGNS: [(&[&str], Sign); 21] = [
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
    (&[","], signs::COMMA),
    (&[":", "in"], signs::IN),
    (&["notin"], signs::NOT_IN),
    (&["STOP"], signs::STOP),
    (&["DIV"], signs::DIV),
    (&["forall"], signs::FOR_ALL),
    (&["if"], signs::IF),
    (&["menu"], signs::MENU),
];

pub fn law(statement: &str, columns: usize) -> Vec<Glyph<'_>> {
    let words = crate::kernel::theory::words(statement);
    let mut out: Vec<Glyph<'_>> = Vec::new();
    // Where each open bracket stands, and where the latest whole operand starts.
    let (mut open, mut operand) = (Vec::new(), 0);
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
            ("|]" | "|>", _) => out.push(Glyph::Lowered(false)),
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
                open.push(out.len());
                out.push(signs::OPEN.into());
            }
            (")", _) => {
                operand = open.pop().unwrap_or(0);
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
    break_lines(out, columns)
}

const LINE_STARTS: [&[Sign]; 5] = [
    &[signs::WHERE],
    &[signs::IF],
    &[signs::EQUALS],
    &[signs::SLIDING, signs::OPEN],
    &[signs::EXTERNAL, signs::OPEN, signs::ALL_EXTERNAL],
];

/// Starts a line before each clause or large part that would not fit.
fn break_lines(glyphs: Vec<Glyph<'_>>, columns: usize) -> Vec<Glyph<'_>> {
    let width = |glyphs: &[Glyph<'_>]| glyphs.iter().map(|glyph| glyph.columns()).sum::<usize>();
    if width(&glyphs) <= columns {
        return glyphs;
    }
    let is_start = |at: usize| {
        let starts_with = |signs: &[Sign]| {
            signs.iter().zip(at..).all(|(&sign, at)| glyphs.get(at) == Some(&sign.into()))
        };
        LINE_STARTS.into_iter().any(starts_with)
    };
    let starts: Vec<_> =
        (0..glyphs.len()).filter(|&at| at == 0 || is_start(at)).chain([glyphs.len()]).collect();
    let (mut out, mut column) = (Vec::new(), 0);
    for run in starts.windows(2).map(|ends| &glyphs[ends[0]..ends[1]]) {
        let is_clause = run[0] == signs::WHERE.into();
        if column > 0 && (is_clause || column + width(run) > columns) {
            column = if is_clause || run[0] == signs::EQUALS.into() { 0 } else { 3 };
            out.push(Glyph::Break(column));
        }
        column += width(run);
        out.extend(run);
    }
    out
}
