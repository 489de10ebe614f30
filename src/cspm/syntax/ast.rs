//! The surface syntax. Expressions live in an arena, so that depth costs no stack.

use std::cmp::Ordering;
use std::ops::{Index, Range};

use compact_str::CompactString;
use smallvec::{SmallVec, smallvec};

use super::PropertyKind;
use crate::term::{FxIndexSet, Model};

/// Bytes of the source.
pub type Extent = Range<usize>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(u32);

/// An identifier, interned in its [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Atom(u32);

/// Some expressions in a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct List {
    start: u32,
    end: u32,
}

impl List {
    pub const EMPTY: List = List { start: 0, end: 0 };

    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }
}

/// An expression or a pattern. Name resolution replaces every `Name` and `Let`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ast {
    Int(i64),
    Char(char),
    Wildcard,
    Name(Atom),
    Local(Atom),
    Global(Atom),
    /// A variable that a pattern binds.
    Bind(Atom),
    Tuple(List),
    /// Its items, and the statements of a comprehension.
    Collection(Collection, List, List),
    /// `low..high`, as the only item of a collection.
    Range(ExprId, Option<ExprId>),
    /// The two sides of an equation, a renaming, a link or an entry of a map.
    Pair(ExprId, ExprId),
    /// The pairs of a renaming or a linked parallel, and the statements that they range over.
    Relation(List, List),
    Apply(ExprId, List),
    Lambda(List, ExprId),
    If(ExprId, ExprId, ExprId),
    Let(List, ExprId),
    /// A `let`, with the number of its block of definitions.
    Block(u32, ExprId),
    Unary(Unary, ExprId),
    Binary(Binary, ExprId, ExprId),
    Compose(ProcessOp, ExprId, ExprId),
    Replicated(ProcessOp, List, ExprId),
    Rename(ExprId, ExprId),
    /// A timed section in a `let`, and then the whole of that `let`.
    Timed,
    /// `escapes` if the variable gets into an argument or a closure, out of sight of the term.
    Mu {
        variable: Atom,
        body: ExprId,
        escapes: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collection {
    Set,
    Sequence,
    /// `{| c |}`
    Productions,
    Map,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Not,
    Negate,
    Length,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Hide,
    Project,
    Prefix,
    Guard,
    Field(FieldKind),
    /// `x : S` or `x <- S`
    From,
    /// `p @@ q`
    Both,
    Dot,
    Or,
    And,
    Compare(Comparator),
    Arithmetic(Arithmetic),
    Concatenate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldKind {
    /// `?`
    Input,
    /// `!`
    Output,
    /// `$`
    Choice,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparator {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparator {
    /// Whether it holds of two values in this order; `None` if neither is below the other.
    pub fn holds(self, order: Option<Ordering>) -> bool {
        match self {
            Comparator::Equal => order.is_some_and(Ordering::is_eq),
            Comparator::Unequal => order.is_none_or(Ordering::is_ne),
            Comparator::Less => order.is_some_and(Ordering::is_lt),
            Comparator::AtMost => order.is_some_and(Ordering::is_le),
            Comparator::Greater => order.is_some_and(Ordering::is_gt),
            Comparator::AtLeast => order.is_some_and(Ordering::is_ge),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
}

/// An operator on two processes, with the sets or links that it carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProcessOp {
    External,
    Internal,
    Sliding,
    Interrupt,
    Sequence,
    Interleave,
    Parallel(ExprId),
    Throw(ExprId),
    /// The replicated form has one alphabet, which stands here twice.
    Alphabetised(ExprId, ExprId),
    Linked(ExprId),
    /// `[+ A +]` or `/+ A +\`
    Synchronising(ExprId),
}

#[derive(Clone, Debug)]
pub struct Ident {
    pub symbol: Atom,
    pub span: Extent,
}

#[derive(Debug)]
pub enum Declaration {
    /// An [`Ast::Pair`].
    Equation(ExprId),
    Channel(Vec<Ident>, Option<ExprId>),
    Datatype(Ident, List),
    Subtype(Ident, List),
    Nametype(Ident, ExprId),
    /// `external` or `transparent`
    External(Vec<Ident>),
    /// With the offset of its keyword.
    Assert(usize, Box<Assert>),
    Print(ExprId),
    Include(String, Extent),
    /// What follows, up to the matching `Leave`, lies in this section.
    Enter(Enclosure),
    Leave,
}

#[derive(Debug)]
pub enum Enclosure {
    Module(Ident),
    Timed(Extent),
}

#[derive(Clone, Debug)]
pub struct Assert {
    pub name: Option<String>,
    pub span: Extent,
    pub negated: bool,
    pub variables: Vec<Ident>,
    pub subject: ExprId,
    pub question: Query,
    /// The set of a `:[tau priority]` option.
    pub priority: Option<ExprId>,
}

impl Assert {
    /// The names that its `forall` binds.
    pub fn bound(&self, tree: &Tree) -> Vec<String> {
        self.variables.iter().map(|name| tree[name.symbol].to_owned()).collect()
    }
}

/// What is asked of an assertion's subject. A model that cspeq lacks is `None`.
#[derive(Clone, Copy, Debug)]
pub enum Query {
    Equals(ExprId),
    RefinedBy(Option<Model>, ExprId),
    Refines(Option<Model>, ExprId),
    Has(PropertyKind, Option<Model>),
    HasTrace(Option<Model>, ExprId),
    /// ProB's `|= LTL: "..."`
    Temporal,
    /// The subject stands alone.
    IsTrue,
}

#[derive(Debug)]
struct TreeNode {
    expr: Ast,
    span: Range<u32>,
    bracketed: bool,
}

/// Parsing refuses a text whose offsets would not fit.
fn narrow(span: Extent) -> Range<u32> {
    span.start as u32..span.end as u32
}

/// The expressions of one text.
#[derive(Debug, Default)]
pub struct Tree {
    entries: Vec<TreeNode>,
    lists: Vec<ExprId>,
    symbols: FxIndexSet<CompactString>,
}

impl Tree {
    pub fn add(&mut self, expr: Ast, span: Extent) -> ExprId {
        self.entries.push(TreeNode { expr, span: narrow(span), bracketed: false });
        ExprId(self.entries.len() as u32 - 1)
    }

    pub fn replace(&mut self, id: ExprId, expr: Ast) {
        self.entries[id.0 as usize].expr = expr;
    }

    pub fn span(&self, id: ExprId) -> Extent {
        let span = &self.entries[id.0 as usize].span;
        span.start as usize..span.end as usize
    }

    /// Records that the expression stands in brackets, which `span` takes in.
    pub fn bracket(&mut self, id: ExprId, span: Extent) {
        let entry = &mut self.entries[id.0 as usize];
        (entry.span, entry.bracketed) = (narrow(span), true);
    }

    pub fn is_bracketed(&self, id: ExprId) -> bool {
        self.entries[id.0 as usize].bracketed
    }

    pub fn list(&mut self, items: impl IntoIterator<Item = ExprId>) -> List {
        let start = self.lists.len() as u32;
        self.lists.extend(items);
        List { start, end: self.lists.len() as u32 }
    }

    pub fn intern(&mut self, text: &str) -> Atom {
        self.find(text).unwrap_or_else(|| Atom(self.symbols.insert_full(text.into()).0 as u32))
    }

    pub fn find(&self, text: &str) -> Option<Atom> {
        self.symbols.get_index_of(text).map(|index| Atom(index as u32))
    }

    /// The operands of a tree of `op` in any bracketing, left to right.
    pub fn parts(&self, op: Binary, id: ExprId) -> SmallVec<[ExprId; 8]> {
        let mut parts = SmallVec::new();
        let mut pending: SmallVec<[ExprId; 8]> = smallvec![id];
        while let Some(id) = pending.pop() {
            match self[id] {
                Ast::Binary(here, left, right) if here == op => pending.extend([right, left]),
                _ => parts.push(id),
            }
        }
        parts
    }

    /// The sides of an [`Ast::Pair`].
    pub fn sides(&self, id: ExprId) -> (ExprId, ExprId) {
        match self[id] {
            Ast::Pair(left, right) => (left, right),
            _ => unreachable!("the grammar puts only pairs here"),
        }
    }

    /// Splits the event of a prefix into what precedes its first `?`, `!` or `$`, and its fields.
    pub fn fields(&self, mut id: ExprId) -> (ExprId, SmallVec<[(FieldKind, ExprId); 4]>) {
        let mut fields = SmallVec::new();
        while let Ast::Binary(Binary::Field(field), before, operand) = self[id] {
            fields.push((field, operand));
            id = before;
        }
        fields.reverse();
        (id, fields)
    }

    /// The length of every sequence that a pattern matches, if they all have the same.
    pub fn fixed_length(&self, pattern: ExprId) -> Option<usize> {
        match self[pattern] {
            Ast::Collection(Collection::Sequence, items, _) => Some(items.len()),
            Ast::Binary(Binary::Both, ..) => {
                self.parts(Binary::Both, pattern).into_iter().find_map(|p| self.fixed_length(p))
            }
            _ => None,
        }
    }
}

impl Index<ExprId> for Tree {
    type Output = Ast;

    fn index(&self, id: ExprId) -> &Ast {
        &self.entries[id.0 as usize].expr
    }
}

impl Index<List> for Tree {
    type Output = [ExprId];

    fn index(&self, list: List) -> &[ExprId] {
        &self.lists[list.start as usize..list.end as usize]
    }
}

impl Index<Atom> for Tree {
    type Output = str;

    fn index(&self, symbol: Atom) -> &str {
        &self.symbols[symbol.0 as usize]
    }
}
