//! Printing with few brackets: one stream of tokens, which each notation spells its own way.

use std::fmt::{self, Write};

use super::{Event, EventSet, Name, Node, Op, Renaming, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Stop,
    Div,
    Skip,
    /// A variable or a call.
    Name(&'a str),
    /// `mu X .`
    Mu(Name),
    /// `a ->`
    Prefix(Event),
    Infix(Op),
    Hide(EventSet),
    Rename(Renaming),
    Open,
    Close,
    /// Starts a chain of one infix operator: a layout breaks at all its operators or none.
    Begin,
    End,
    /// Starts the marked subterm, inside any brackets around it.
    Mark,
    Unmark,
}

/// A term with the choices of how to show it. Displays as CSPm.
#[derive(Clone, Copy)]
pub struct Shown<'a> {
    terms: &'a Terms,
    term: Term,
    mark: Option<&'a [u8]>,
    is_terse: bool,
}

impl Terms {
    /// Shows the whole term as a tree, which sharing can make exponentially long.
    pub fn show(&self, term: Term) -> Shown<'_> {
        Shown { terms: self, term, mark: None, is_terse: false }
    }

    /// The term in CSPm, cut short with `...` after about `width` characters.
    pub fn brief(&self, term: Term, width: usize) -> String {
        let mut text = String::new();
        for token in self.show(term).tokens() {
            if text.len() > width {
                return text + "...";
            }
            let _ = self.spell(token, &mut text);
        }
        text
    }

    /// Writes a token in CSPm, with the spaces around it.
    pub fn spell(&self, token: Token<'_>, out: &mut impl Write) -> fmt::Result {
        let set = |set| self.set_text(set);
        match token {
            Token::Stop => out.write_str("STOP"),
            Token::Div => out.write_str("DIV"),
            Token::Skip => out.write_str("SKIP"),
            Token::Name(name) => out.write_str(name),
            Token::Mu(name) => write!(out, "mu {} . ", self.text(name)),
            Token::Prefix(event) => write!(out, "{} -> ", self.event_text(event)),
            Token::Infix(Op::External) => out.write_str(" [] "),
            Token::Infix(Op::Internal) => out.write_str(" |~| "),
            Token::Infix(Op::Sliding) => out.write_str(" [> "),
            Token::Infix(Op::Interrupt) => out.write_str(" /\\ "),
            Token::Infix(Op::Sequence) => out.write_str(" ; "),
            Token::Infix(Op::Parallel(EventSet::EMPTY)) => out.write_str(" ||| "),
            Token::Infix(Op::Parallel(a)) => write!(out, " [| {} |] ", set(a)),
            Token::Infix(Op::Throw(a)) => write!(out, " [| {} |> ", set(a)),
            Token::Infix(Op::Alphabetised(a, b)) => write!(out, " [ {} || {} ] ", set(a), set(b)),
            // `[ ]` would pass for a choice.
            Token::Infix(Op::Linked(links)) if self.pairs(links).is_empty() => {
                out.write_str(" [ x <-> x | x <- {} ] ")
            }
            Token::Infix(Op::Linked(links)) => {
                write!(out, " [ {} ] ", self.pairs_text(links, "<->"))
            }
            Token::Hide(a) => write!(out, " \\ {}", set(a)),
            Token::Rename(f) => write!(out, " [[ {} ]]", self.pairs_text(f, "<-")),
            Token::Open => out.write_char('('),
            Token::Close => out.write_char(')'),
            Token::Begin | Token::End | Token::Mark | Token::Unmark => Ok(()),
        }
    }

    pub fn set_text(&self, set: EventSet) -> String {
        format!("{{{}}}", self.members_by_name(set).join(", "))
    }

    pub fn pairs_text(&self, pairs: Renaming, arrow: &str) -> String {
        let pairs = self.pairs_by_name(pairs).into_iter();
        pairs.map(|(a, b)| format!("{a} {arrow} {b}")).collect::<Vec<_>>().join(", ")
    }
}

/// FDR's precedence, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Binder,
    Hiding,
    Interleaving,
    Parallel,
    Internal,
    External,
    Interrupt,
    Sliding,
    Sequence,
    Prefix,
    Renaming,
    Atom,
}

impl Level {
    fn of(node: Node) -> Level {
        match node {
            Node::Stop | Node::Div | Node::Skip | Node::Var(_) | Node::Call(_) => Level::Atom,
            Node::Mu(..) => Level::Binder,
            Node::Prefix(..) => Level::Prefix,
            Node::Hide(..) => Level::Hiding,
            Node::Rename(..) => Level::Renaming,
            Node::Binary(Op::External, ..) => Level::External,
            Node::Binary(Op::Internal, ..) => Level::Internal,
            Node::Binary(Op::Sliding, ..) => Level::Sliding,
            Node::Binary(Op::Interrupt, ..) => Level::Interrupt,
            Node::Binary(Op::Sequence, ..) => Level::Sequence,
            Node::Binary(Op::Parallel(EventSet::EMPTY), ..) => Level::Interleaving,
            Node::Binary(..) => Level::Parallel,
        }
    }

    /// Whether an operand at level `inner` needs brackets under an operator at this level.
    fn brackets(self, inner: Level, is_right_of_infix: bool) -> bool {
        match (self, inner) {
            // FDR would read `P [] Q \ A` as hiding both, but few people would.
            (Level::Hiding, _) => inner < Level::Renaming && inner != Level::Hiding,
            _ if inner == self => is_right_of_infix || self == Level::Parallel,
            _ => inner < self,
        }
    }
}

enum Task<'a> {
    Emit(Token<'a>),
    Visit(Visit<'a>),
}

struct Visit<'a> {
    term: Term,
    /// The operator above, and whether this is the right operand of an infix.
    under: Option<(Level, bool)>,
    /// The rest of the way to the mark, if it lies in this subterm.
    mark: Option<&'a [u8]>,
}

impl<'a> Shown<'a> {
    /// Marks the subterm at a place.
    pub fn marking(self, place: &'a [u8]) -> Self {
        Shown { mark: Some(place), ..self }
    }

    /// Leaves out the brackets between different infix operators where precedence allows.
    /// By default they stay, since few readers know whether `[>` binds tighter than `|~|`.
    pub fn terse(self) -> Self {
        Shown { is_terse: true, ..self }
    }

    /// The tokens, made as they are asked for.
    pub fn tokens(self) -> impl Iterator<Item = Token<'a>> {
        let mut tasks = vec![Task::Visit(Visit { term: self.term, under: None, mark: self.mark })];
        std::iter::from_fn(move || {
            loop {
                match tasks.pop()? {
                    Task::Emit(token) => return Some(token),
                    Task::Visit(visit) => {
                        let start = tasks.len();
                        self.plan(&visit, &mut tasks);
                        tasks[start..].reverse();
                    }
                }
            }
        })
    }

    /// Appends, in reading order, the tasks that print one node.
    fn plan(self, visit: &Visit<'a>, tasks: &mut Vec<Task<'a>>) {
        let node = self.terms.node(visit.term);
        let level = Level::of(node);
        let bracketed = visit.under.is_some_and(|(above, right)| {
            let mixes_infixes = Level::Binder < above && above < level && level < Level::Prefix;
            above.brackets(level, right) || mixes_infixes && !self.is_terse
        });
        let marked = visit.mark.is_some_and(<[u8]>::is_empty);
        let continues_chain = !bracketed && visit.under == Some((level, false));
        let grouped = matches!(node, Node::Binary(..)) && !continues_chain;
        let wrappers = [
            (bracketed, Token::Open, Token::Close),
            (grouped, Token::Begin, Token::End),
            (marked, Token::Mark, Token::Unmark),
        ];
        let operand = |term, turn: u8| {
            let mark = visit.mark.and_then(|way| way.strip_prefix(&[turn]));
            Task::Visit(Visit { term, under: Some((level, turn == 1)), mark })
        };
        let emit = Task::Emit;
        tasks.extend(wrappers.iter().filter(|w| w.0).map(|w| emit(w.1)));
        match node {
            Node::Stop => tasks.push(emit(Token::Stop)),
            Node::Div => tasks.push(emit(Token::Div)),
            Node::Skip => tasks.push(emit(Token::Skip)),
            Node::Var(name) | Node::Call(name) => {
                tasks.push(emit(Token::Name(self.terms.text(name))));
            }
            Node::Mu(name, p) => tasks.extend([emit(Token::Mu(name)), operand(p, 0)]),
            Node::Prefix(a, p) => tasks.extend([emit(Token::Prefix(a)), operand(p, 0)]),
            Node::Hide(p, set) => tasks.extend([operand(p, 0), emit(Token::Hide(set))]),
            Node::Rename(p, f) => tasks.extend([operand(p, 0), emit(Token::Rename(f))]),
            Node::Binary(op, p, q) => {
                tasks.extend([operand(p, 0), emit(Token::Infix(op)), operand(q, 1)]);
            }
        }
        tasks.extend(wrappers.iter().rev().filter(|w| w.0).map(|w| emit(w.2)));
    }
}

impl fmt::Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tokens().try_for_each(|token| self.terms.spell(token, f))
    }
}
