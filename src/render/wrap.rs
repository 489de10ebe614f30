//! Breaking a term into lines by its structure, in time linear in its tokens.
//!
//! A chain of one operator stays on a line if it fits. Otherwise each operand gets a line that
//! starts with the operator, except that a long chain of short operands fills its lines.

use crate::term::print::Token;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    Token(Token<'a>),
    /// A new line, indented by so many columns.
    Break(usize),
}

/// Lays `tokens` out in `width` columns, where `measure` gives the columns of a token.
pub fn wrap<'a>(
    tokens: impl Iterator<Item = Token<'a>>,
    width: usize,
    measure: impl Fn(Token<'a>) -> usize,
) -> Vec<Piece<'a>> {
    const STEP: usize = 2;
    const LONG_CHAIN: usize = 8;
    let tokens: Vec<_> = tokens.map(|token| (token, measure(token))).collect();
    let extents = extents(&tokens);
    let mut pieces = Vec::with_capacity(tokens.len());
    // For each open chain that does not fit: the indentation of its lines, and whether they fill.
    let mut chains: Vec<Option<(usize, bool)>> = Vec::new();
    let (mut column, mut line_indent) = (0, 0);
    for (&(token, columns), extent) in tokens.iter().zip(extents) {
        let indent = match (token, chains.last()) {
            (Token::Begin, _) => {
                let fits = column + extent.columns <= width;
                let indent =
                    if column <= line_indent + 8 { column } else { line_indent + 2 * STEP };
                chains.push(
                    (!fits).then_some((indent.min(width / 2), extent.operators >= LONG_CHAIN)),
                );
                None
            }
            (Token::End, _) => chains.pop().and(None),
            (Token::Infix(_), Some(&Some((indent, fills)))) => {
                (!fills || column + extent.columns > width).then_some(indent)
            }
            (Token::Prefix(_) | Token::Hide(_) | Token::Rename(_), _)
                if column + columns > width =>
            {
                let indent =
                    chains.iter().rev().flatten().next().map_or(0, |chain| chain.0) + 2 * STEP;
                (column > indent).then_some(indent)
            }
            _ => None,
        };
        if let Some(indent) = indent {
            pieces.push(Piece::Break(indent));
            (column, line_indent) = (indent, indent);
        }
        pieces.push(Piece::Token(token));
        column += columns;
        // The space before an operator is not printed at the start of a line.
        if indent.is_some() && !matches!(token, Token::Prefix(_)) {
            column = column.saturating_sub(1);
        }
    }
    pieces
}

/// What a `Begin` opens, or an infix operator with the operand after it.
#[derive(Clone, Copy, Default)]
struct Measure {
    columns: usize,
    operators: usize,
}

fn extents(tokens: &[(Token<'_>, usize)]) -> Vec<Measure> {
    let mut extents = vec![Measure::default(); tokens.len()];
    // For each open chain, its `Begin` and its latest operator, each with its starting column.
    let mut open: Vec<[(usize, usize); 2]> = Vec::new();
    let mut column = 0;
    for (at, &(token, columns)) in tokens.iter().enumerate() {
        match (token, open.last_mut()) {
            (Token::Begin, _) => open.push([(at, column); 2]),
            (Token::Infix(_), Some([begin, latest])) => {
                extents[latest.0].columns = column - latest.1;
                extents[begin.0].operators += 1;
                *latest = (at, column);
            }
            (Token::End, _) => {
                for (start, from) in open.pop().into_iter().flatten() {
                    extents[start].columns = column - from;
                }
            }
            _ => {}
        }
        column += columns;
    }
    extents
}
