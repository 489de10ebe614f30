//! Hash-consed process terms.
//!
//! A [`Term`] is an index into a [`Terms`] store, where it never changes. Equal terms have equal
//! indices, and a term's operands have smaller indices than the term.

mod claim;
mod events;
mod node;
mod order;
pub mod print;
pub mod random;
mod walk;

use compact_str::CompactString;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub use claim::{Claim, Model, Property};
pub use events::{Event, EventSet, Renaming};
pub use node::{Node, Op, Operator, Parameter};
pub use order::natural_order;
pub use walk::Place;

use crate::base::Diagnostic;

pub type FxIndexSet<T> = IndexSet<T, FxBuildHasher>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

impl Term {
    pub const STOP: Term = Term(0);
    pub const DIV: Term = Term(1);
    pub const SKIP: Term = Term(2);

    /// A dense index, below [`Terms::len`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The name of a variable, or the text of a call such as `COUNT(3)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(u32);

/// Gives calls their meaning.
pub trait Definitions {
    /// The body of a call, itself free to contain calls.
    fn unfold(&mut self, terms: &mut Terms, call: Name) -> Result<Term, Diagnostic>;

    /// All the events that there are, if what has been evaluated depends on that. A variable
    /// then stands only for processes over these.
    fn closed_alphabet(&mut self, _terms: &mut Terms) -> Option<Vec<Event>> {
        None
    }
}

/// The definitions of terms that contain no calls.
pub struct NoDefinitions;

impl Definitions for NoDefinitions {
    fn unfold(&mut self, terms: &mut Terms, call: Name) -> Result<Term, Diagnostic> {
        Err(Diagnostic::invalid(format!("`{}` is not defined", terms.text(call))))
    }
}

/// What a term contains, known without walking it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Facts {
    /// Nodes of the term as a tree; saturates.
    pub size: u32,
    /// A variable, free or bound.
    pub variable: bool,
    /// A call or a `mu`.
    pub recursion: bool,
    /// Something that the paper's syntax lacks: `SKIP`, `;`, one-to-many renaming,
    /// alphabetised or linked parallel.
    pub beyond_paper: bool,
}

impl Facts {
    /// Whether the term has a part that the laws cannot look inside.
    pub fn is_open(self) -> bool {
        self.variable || self.recursion
    }
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    node: Node,
    facts: Facts,
    /// The first term made whose newest operand is this one, or `STOP` for none. Most terms are
    /// found here, in memory that was just used, and never enter the hash table.
    first_parent: Term,
}

/// The store of terms, events and names.
///
/// It is unsized, as `str` is. So a `&mut Terms` can add to the store, but the compiler lets only
/// the owner of the `Box` take, swap or replace it, and a term keeps its meaning while that lives.
pub type Terms = Interned<[()]>;

pub struct Interned<Tail: ?Sized> {
    entries: Vec<Entry>,
    /// Finds each node that is not the first parent of its newest operand.
    others: FxHashMap<Node, Term>,
    names: FxIndexSet<CompactString>,
    events: events::EventTables,
    aliases: FxHashMap<Term, Name>,
    _unsized: Tail,
}

impl Default for Box<Terms> {
    fn default() -> Self {
        Terms::new()
    }
}

impl Clone for Box<Terms> {
    fn clone(&self) -> Self {
        Box::new(Interned {
            entries: self.entries.clone(),
            others: self.others.clone(),
            names: self.names.clone(),
            events: self.events.clone(),
            aliases: self.aliases.clone(),
            _unsized: [],
        })
    }
}

impl Terms {
    pub fn new() -> Box<Terms> {
        let (entries, others, names, events, aliases) = Default::default();
        let mut terms: Box<Terms> =
            Box::new(Interned { entries, others, names, events, aliases, _unsized: [] });
        for constant in [Node::Stop, Node::Div, Node::Skip] {
            terms.add(constant);
        }
        terms
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn node(&self, term: Term) -> Node {
        self.entries[term.index()].node
    }

    #[inline]
    pub fn facts(&self, term: Term) -> Facts {
        self.entries[term.index()].facts
    }

    /// The event and the continuation of a prefix. `SKIP` is the move `tick -> STOP`.
    #[inline]
    pub fn as_move(&self, term: Term) -> Option<(Event, Term)> {
        match self.node(term) {
            Node::Prefix(event, then) => Some((event, then)),
            Node::Skip => Some((Event::TICK, Term::STOP)),
            _ => None,
        }
    }

    pub fn add(&mut self, node: Node) -> Term {
        // Nothing happens after termination.
        if let Node::Prefix(Event::TICK, _) = node {
            return Term::SKIP;
        }
        let new = Term(self.entries.len() as u32);
        let newest = node.operands().max().map(Term::index);
        let term = match newest.map(|newest| (newest, self.entries[newest].first_parent)) {
            Some((newest, Term::STOP)) => {
                self.entries[newest].first_parent = new;
                new
            }
            Some((_, parent)) if self.node(parent) == node => parent,
            _ => *self.others.entry(node).or_insert(new),
        };
        if term == new {
            self.entries.push(Entry { node, facts: self.facts_of(node), first_parent: Term::STOP });
        }
        term
    }

    /// Drops the terms made since [`Terms::len`] was `len`. Only the owner can do this.
    pub fn truncate(self: &mut Box<Self>, len: usize) {
        let entries = std::mem::take(&mut self.entries);
        self.others = FxHashMap::default();
        for entry in entries.iter().take(len) {
            self.add(entry.node);
        }
        self.aliases.retain(|term, _| term.index() < len);
    }

    fn facts_of(&self, node: Node) -> Facts {
        let mut facts = Facts { size: 1, ..Facts::default() };
        match node {
            Node::Var(_) => facts.variable = true,
            Node::Call(_) | Node::Mu(..) => facts.recursion = true,
            Node::Skip | Node::Binary(Op::Sequence | Op::Alphabetised(..) | Op::Linked(_), ..) => {
                facts.beyond_paper = true;
            }
            Node::Rename(_, renaming) => facts.beyond_paper = !self.is_function(renaming),
            _ => {}
        }
        for operand in node.operands().map(|operand| self.facts(operand)) {
            facts.size = facts.size.saturating_add(operand.size);
            facts.variable |= operand.variable;
            facts.recursion |= operand.recursion;
            facts.beyond_paper |= operand.beyond_paper;
        }
        facts
    }

    pub fn prefix(&mut self, event: Event, then: Term) -> Term {
        self.add(Node::Prefix(event, then))
    }

    pub fn binary(&mut self, op: Op, left: Term, right: Term) -> Term {
        self.add(Node::Binary(op, left, right))
    }

    /// The operands joined by `op`, bracketed to the left; `None` if there are none.
    pub fn chain(&mut self, op: Op, operands: impl IntoIterator<Item = Term>) -> Option<Term> {
        operands.into_iter().reduce(|left, right| self.binary(op, left, right))
    }

    pub fn variable(&mut self, text: &str) -> Term {
        let name = self.name(text);
        self.add(Node::Var(name))
    }

    pub fn name(&mut self, text: &str) -> Name {
        Name(intern(&mut self.names, text))
    }

    pub fn has_name(&self, text: &str) -> bool {
        self.names.contains(text)
    }

    pub fn text(&self, name: Name) -> &str {
        &self.names[name.0 as usize]
    }

    /// Records that the user calls `term` by `name`, for output. The first name stays.
    pub fn set_alias(&mut self, term: Term, name: Name) {
        self.aliases.entry(term).or_insert(name);
    }

    pub fn alias(&self, term: Term) -> Option<Name> {
        self.aliases.get(&term).copied()
    }
}

fn intern(table: &mut FxIndexSet<CompactString>, text: &str) -> u32 {
    table.get_index_of(text).unwrap_or_else(|| table.insert_full(text.into()).0) as u32
}

#[cfg(test)]
mod tests {
    use super::random::{Generator, Operators};
    use super::*;

    #[test]
    fn equal_nodes_are_one_term_before_and_after_truncating() {
        let (mut terms, mut generator) = (Terms::new(), Generator::new(0, Operators::All));
        for kept in [50, 800, 300] {
            for _ in 0..500 {
                generator.term(&mut terms, 8);
            }
            terms.truncate(kept);
            for term in (0..kept as u32).map(Term) {
                assert_eq!(terms.add(terms.node(term)), term);
            }
            assert_eq!(terms.len(), kept);
        }
    }
}
