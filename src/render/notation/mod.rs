//! Terms, laws and formulas in the paper's notation, as glyphs that LaTeX and HTML each set.

mod law;
pub mod signs;

use rustc_hash::FxHashMap;

pub use law::law;
use signs::Sign;

use super::text::UNWRAPPED;
use super::wrap::{Piece, wrap};
use crate::check::{Action, Formula, Symbol};
use crate::kernel::theory::Value;
use crate::kernel::{Goal, Kernel, Relation};
use crate::term::print::Token;
use crate::term::{Event, EventSet, Op, Renaming, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Glyph<'a> {
    Sign(Sign),
    /// The user's text.
    Name(&'a str),
    Number(usize),
    Power(usize),
    /// Starts or ends a subscript.
    Lowered(bool),
    /// Starts or ends the part that a step rewrites.
    Rewritten(bool),
    /// Starts or ends the part that the step before has made.
    Made(bool),
    /// A new line, indented by so many half ems.
    Break(usize),
}

impl Glyph<'_> {
    /// About its width, in half ems.
    pub fn columns(self) -> usize {
        match self {
            Glyph::Sign(sign) => sign.columns,
            Glyph::Name(name) => {
                let quarters = |c: char| match c {
                    'A'..='Z' | 'm' | 'w' => 6,
                    _ if c.is_ascii() => 4,
                    _ => 8,
                };
                name.chars().map(quarters).sum::<usize>().div_ceil(4)
            }
            Glyph::Number(_) | Glyph::Power(_) => 2,
            _ => 0,
        }
    }
}

impl From<Sign> for Glyph<'_> {
    fn from(sign: Sign) -> Self {
        Glyph::Sign(sign)
    }
}

/// The places in a term of the step that leaves it and of the step that arrives at it.
#[derive(Clone, Copy, Default)]
pub struct Highlights<'a> {
    pub rewritten: Option<&'a [u8]>,
    pub made: Option<&'a [u8]>,
}

/// A term on one line.
pub fn term(terms: &Terms, term: Term) -> Vec<Glyph<'_>> {
    marked(terms, term, Highlights::default(), UNWRAPPED)
}

/// A term, broken by its structure into lines of about `columns` half ems.
pub fn marked<'a>(
    terms: &'a Terms,
    term: Term,
    marks: Highlights<'a>,
    columns: usize,
) -> Vec<Glyph<'a>> {
    let tokens = |place: Option<&'a [u8]>| {
        let shown = terms.show(term);
        renamings_first(place.map_or(shown, |place| shown.marking(place)).tokens().collect())
    };
    let is_mark = |token: &Token<'_>| matches!(token, Token::Mark | Token::Unmark);
    // The same tokens, with the other marks among them.
    let mut second =
        marks.made.map_or(Vec::new(), |made| tokens(Some(made))).into_iter().peekable();
    let measure = |token| {
        let mut glyphs = Vec::new();
        spell(terms, token, &mut glyphs);
        glyphs.into_iter().map(Glyph::columns).sum()
    };
    let mut glyphs = Vec::new();
    let mut made = |glyphs: &mut Vec<_>, is_token: bool| {
        while let Some(mark) =
            second.next_if(|token| is_mark(token) && (is_token || *token == Token::Unmark))
        {
            glyphs.push(Glyph::Made(mark == Token::Mark));
        }
        if is_token {
            second.next();
        }
    };
    for piece in wrap(tokens(marks.rewritten).into_iter(), columns, measure) {
        made(&mut glyphs, matches!(piece, Piece::Token(token) if !is_mark(&token)));
        match piece {
            Piece::Token(token) => spell(terms, token, &mut glyphs),
            Piece::Break(indent) => glyphs.push(Glyph::Break(indent)),
        }
    }
    made(&mut glyphs, false);
    glyphs
}

/// The paper writes `f(P)` where CSPm has `P [[ f ]]`.
fn renamings_first(tokens: Vec<Token<'_>>) -> Vec<Token<'_>> {
    let mut before: FxHashMap<usize, Vec<Token<'_>>> = FxHashMap::default();
    let mut after = Vec::with_capacity(tokens.len());
    // Where the latest whole operand starts, and whether brackets enclose it.
    let (mut start, mut is_bracketed) = (0, false);
    let mut open = Vec::new();
    for (at, &token) in tokens.iter().enumerate() {
        let mut kept = Some(token);
        match token {
            Token::Open | Token::Mark => open.push(at),
            Token::Close | Token::Unmark => {
                (start, is_bracketed) = (open.pop().unwrap_or(at), token == Token::Close);
            }
            Token::Rename(_) => {
                kept = (!std::mem::take(&mut is_bracketed)).then_some(Token::Close);
                before
                    .entry(start)
                    .or_default()
                    .extend(kept.map(|_| Token::Open).into_iter().chain([token]));
            }
            _ => (start, is_bracketed) = (at, false),
        }
        after.push(kept);
    }
    let at_each = |(at, kept)| before.remove(&at).into_iter().flatten().rev().chain(kept);
    after.into_iter().enumerate().flat_map(at_each).collect()
}

fn spell<'a>(terms: &'a Terms, token: Token<'a>, out: &mut Vec<Glyph<'a>>) {
    let mut lowered = |sign: Sign, index: &dyn Fn(&mut Vec<Glyph<'a>>)| {
        out.extend([sign.into(), Glyph::Lowered(true)]);
        index(out);
        out.push(Glyph::Lowered(false));
    };
    match token {
        Token::Infix(Op::Parallel(EventSet::EMPTY)) => out.push(signs::INTERLEAVE.into()),
        Token::Infix(Op::Parallel(a)) => lowered(signs::PARALLEL, &|out| set(terms, a, out)),
        Token::Infix(Op::Throw(a)) => lowered(signs::THROW, &|out| set(terms, a, out)),
        Token::Infix(Op::Alphabetised(a, b)) => lowered(signs::PARALLEL, &|out| {
            set(terms, a, out);
            out.push(signs::COMMA.into());
            set(terms, b, out);
        }),
        Token::Infix(Op::Linked(links)) => {
            lowered(signs::PARALLEL, &|out| pairs(terms, links, signs::LINKED, out));
        }
        Token::Infix(Op::External) => out.push(signs::EXTERNAL.into()),
        Token::Infix(Op::Internal) => out.push(signs::INTERNAL.into()),
        Token::Infix(Op::Sliding) => out.push(signs::SLIDING.into()),
        Token::Infix(Op::Interrupt) => out.push(signs::INTERRUPT.into()),
        Token::Infix(Op::Sequence) => out.push(signs::SEQUENCE.into()),
        Token::Stop => out.push(signs::STOP.into()),
        Token::Div => out.push(signs::DIV.into()),
        Token::Skip => out.push(signs::SKIP.into()),
        Token::Name("...") => out.push(signs::DOTS.into()),
        Token::Name(name) => out.push(Glyph::Name(name)),
        Token::Mu(name) => {
            out.extend([signs::MU.into(), Glyph::Name(terms.text(name)), signs::DOT.into()]);
        }
        Token::Prefix(event) => {
            out.extend([Glyph::Name(terms.event_text(event)), signs::THEN.into()])
        }
        Token::Hide(a) => {
            out.push(signs::HIDE.into());
            set(terms, a, out);
        }
        Token::Rename(f) => pairs(terms, f, signs::MAPS_TO, out),
        Token::Open => out.push(signs::OPEN.into()),
        Token::Close => out.push(signs::CLOSE.into()),
        Token::Mark | Token::Unmark => out.push(Glyph::Rewritten(token == Token::Mark)),
        Token::Begin | Token::End => {}
    }
}

fn list<'a, T>(
    [open, close]: [Sign; 2],
    members: impl IntoIterator<Item = T>,
    out: &mut Vec<Glyph<'a>>,
    spell: impl Fn(T, &mut Vec<Glyph<'a>>),
) {
    out.push(open.into());
    for (at, member) in members.into_iter().enumerate() {
        out.extend((at > 0).then_some(Glyph::Sign(signs::COMMA)));
        spell(member, out);
    }
    out.push(close.into());
}

const BRACES: [Sign; 2] = [signs::OPEN_SET, signs::CLOSE_SET];
const ANGLES: [Sign; 2] = [signs::OPEN_ANGLE, signs::CLOSE_ANGLE];

fn set<'a>(terms: &'a Terms, set: EventSet, out: &mut Vec<Glyph<'a>>) {
    match set {
        EventSet::EMPTY => out.push(signs::EMPTY.into()),
        _ => list(BRACES, terms.members_by_name(set), out, |name, out| out.push(Glyph::Name(name))),
    }
}

fn pairs<'a>(terms: &'a Terms, pairs: Renaming, arrow: Sign, out: &mut Vec<Glyph<'a>>) {
    let brackets = [signs::OPEN_SQUARE, signs::CLOSE_SQUARE];
    list(brackets, terms.pairs_by_name(pairs), out, |(from, to), out| {
        out.extend([Glyph::Name(from), arrow.into(), Glyph::Name(to)]);
    });
}

pub fn event(terms: &Terms, event: Event) -> Glyph<'_> {
    if event == Event::TICK { signs::TICK.into() } else { Glyph::Name(terms.event_text(event)) }
}

/// The value of a law's variable.
pub fn value<'a>(terms: &'a Terms, value: &Value, out: &mut Vec<Glyph<'a>>) {
    match value {
        Value::Process(process) => out.extend(term(terms, *process)),
        Value::Event(it) => out.push(event(terms, *it)),
        Value::Set(a) => set(terms, *a, out),
        Value::Renaming(f) => pairs(terms, *f, signs::MAPS_TO, out),
        Value::Size(0) => out.push(signs::EMPTY.into()),
        Value::Size(size @ ..=3) => {
            list(BRACES, 1..=*size, out, |n, out| out.push(Glyph::Number(n)))
        }
        Value::Size(size) => {
            let members = [Glyph::Number(1), signs::DOTS.into(), Glyph::Number(*size)];
            list(BRACES, members, out, |glyph, out| out.push(glyph));
        }
        Value::Family(members) => list(ANGLES, members, out, |it, out| self::value(terms, it, out)),
    }
}

/// A variable of a law: `P_i` has a subscript.
pub fn variable<'a>(name: &'a str, out: &mut Vec<Glyph<'a>>) {
    match name.rsplit_once('_') {
        Some((stem, index)) if !stem.is_empty() && index.len() == 1 => {
            out.extend([
                Glyph::Name(stem),
                Glyph::Lowered(true),
                Glyph::Name(index),
                Glyph::Lowered(false),
            ]);
        }
        _ => out.push(Glyph::Name(name)),
    }
}

/// Two terms with a sign between them: on one line if they fit, or else one above the other.
pub fn related(
    terms: &Terms,
    [left, right]: [Term; 2],
    sign: Sign,
    columns: usize,
) -> Vec<Glyph<'_>> {
    let [left, right] = [left, right]
        .map(|side| marked(terms, side, Highlights::default(), columns - sign.columns));
    let width = left.iter().chain(&right).map(|glyph| glyph.columns()).sum::<usize>();
    if width + sign.columns <= columns {
        return [left, vec![sign.into()], right].concat();
    }
    let left = [Glyph::Break(sign.columns)].into_iter().chain(indented(left, sign.columns));
    left.chain([Glyph::Break(0), sign.into()]).chain(indented(right, sign.columns)).collect()
}

fn indented(glyphs: Vec<Glyph<'_>>, margin: usize) -> impl Iterator<Item = Glyph<'_>> {
    glyphs.into_iter().map(move |glyph| match glyph {
        Glyph::Break(indent) => Glyph::Break(indent + margin),
        glyph => glyph,
    })
}

/// `name = body`
pub fn definition<'a>(
    terms: &'a Terms,
    (name, body): &'a (String, Term),
    columns: usize,
) -> Vec<Glyph<'a>> {
    let margin = (Glyph::Name(name).columns() + signs::EQUALS.columns).min(columns / 3);
    let body = indented(marked(terms, *body, Highlights::default(), columns - margin), margin);
    [Glyph::Name(name), signs::EQUALS.into()].into_iter().chain(body).collect()
}

/// An equation on one line.
pub fn equation(terms: &Terms, left: Term, right: Term) -> Vec<Glyph<'_>> {
    related(terms, [left, right], signs::EQUALS, UNWRAPPED)
}

pub fn goal<'a>(kernel: &'a Kernel, goal: &Goal, columns: usize) -> Vec<Glyph<'a>> {
    related(kernel.terms(), [goal.left, goal.right], relation(goal.relation, kernel), columns)
}

pub fn relation(relation: Relation, kernel: &Kernel) -> Sign {
    match relation {
        Relation::Equals => signs::EQUALS,
        Relation::Refines => signs::refinement(kernel.theory().logic().model()),
    }
}

pub fn formula(formula: &Formula) -> Vec<Glyph<'_>> {
    let mut out = Vec::new();
    for symbol in formula.symbols() {
        let sign = match symbol {
            Symbol::After(action) | Symbol::Step(action) => {
                let action = match action {
                    Action::Tau if matches!(symbol, Symbol::After(_)) => signs::SILENT.into(),
                    Action::Tau => signs::TAU.into(),
                    Action::Tick => signs::TICK.into(),
                    Action::Event(name) => Glyph::Name(name),
                };
                out.extend([signs::OPEN_ANGLE.into(), action]);
                signs::CLOSE_ANGLE
            }
            Symbol::Times(count) => {
                out.push(Glyph::Power(count));
                continue;
            }
            Symbol::True => signs::TRUE,
            Symbol::Diverges => signs::DIVERGES,
            Symbol::Not => signs::NOT,
            Symbol::And => signs::AND,
            Symbol::Open => signs::OPEN,
            Symbol::Close => signs::CLOSE,
            Symbol::Ellipsis => signs::DOTS,
        };
        out.push(sign.into());
    }
    out
}
