//! The sides and conditions of laws, and the values that their variables take.

use crate::term::{Event, EventSet, Op, Renaming, Term, Terms};

/// A variable's position in [`super::Equation::variables`] and in a substitution.
pub type Slot = usize;

/// An index such as `i`, numbered by how many binders enclose its own.
pub type Index = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Process,
    Event,
    Set,
    Renaming,
    IndexSet,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// As first written: `P`, or `P_i` for a family.
    pub name: String,
    pub sort: Sort,
    /// The index set of a family.
    pub family: Option<Slot>,
}

/// The value of a variable. A substitution is one value for each slot.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Process(Term),
    Event(Event),
    Set(EventSet),
    Renaming(Renaming),
    /// The size of an index set.
    Size(usize),
    Family(Box<[Value]>),
}

impl Value {
    /// The members of a family, or else the value itself.
    pub fn members(&self) -> &[Value] {
        if let Value::Family(members) = self { members } else { std::slice::from_ref(self) }
    }

    /// The processes in the value.
    pub fn processes(&self) -> impl Iterator<Item = Term> {
        self.members().iter().filter_map(|member| match member {
            Value::Process(term) => Some(*term),
            _ => None,
        })
    }

    /// The same value with each process in it changed.
    pub fn try_map_processes<E>(
        &self,
        change: &mut impl FnMut(Term) -> Result<Term, E>,
    ) -> Result<Value, E> {
        match self {
            Value::Process(term) => change(*term).map(Value::Process),
            Value::Family(members) => {
                let members = members.iter().map(|member| member.try_map_processes(change));
                members.collect::<Result<_, E>>().map(Value::Family)
            }
            other => Ok(other.clone()),
        }
    }

    /// The value in CSPm, with `process` spelling the processes in it.
    pub fn text(&self, terms: &Terms, process: &impl Fn(Term) -> String) -> String {
        match self {
            Value::Process(term) => process(*term),
            Value::Event(event) => terms.event_text(*event).to_owned(),
            Value::Set(set) => terms.set_text(*set),
            Value::Renaming(f) => format!("[[ {} ]]", terms.pairs_text(*f, "<-")),
            Value::Size(0) => "{}".to_owned(),
            Value::Size(size) => format!("{{1..{size}}}"),
            Value::Family(members) => {
                let members: Vec<_> = members.iter().map(|m| m.text(terms, process)).collect();
                format!("<{}>", members.join(", "))
            }
        }
    }
}

/// A use of a variable: `P`, or `P_i` with its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Use {
    pub slot: Slot,
    pub index: Option<Index>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EventPattern {
    Tick,
    Var(Use),
    /// `f(a)`. Before `->`, it stands for each image in turn, in an external choice.
    Image(Use, Box<EventPattern>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SetPattern {
    Var(Use),
    Literal(Vec<EventPattern>),
    Combined(SetOp, Box<SetPattern>, Box<SetPattern>),
    /// The first events of a relation's pairs.
    Domain(Use),
    Range(Use),
    /// The events that a relation pairs with this one.
    Linked(Use, EventPattern),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetOp {
    Union,
    Inter,
    Diff,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Choice {
    External,
    Internal,
}

impl Choice {
    pub const BOTH: [Choice; 2] = [Choice::External, Choice::Internal];

    pub fn op(self) -> Op {
        match self {
            Choice::External => Op::External,
            Choice::Internal => Op::Internal,
        }
    }

    pub fn pattern(self) -> OpPattern {
        if self == Choice::External { Op::External } else { Op::Internal }
    }

    pub fn of(op: Op) -> Option<Choice> {
        Choice::BOTH.into_iter().find(|choice| choice.op() == op)
    }
}

pub type OpPattern = Op<SetPattern, Use>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    Stop,
    Div,
    Skip,
    Var(Use),
    Prefix(EventPattern, Box<Pattern>),
    Hide(Box<Pattern>, SetPattern),
    Rename(Box<Pattern>, Use),
    Binary(OpPattern, Box<Pattern>, Box<Pattern>),
    /// A choice with an indexed part. Its summands are joined in order, bracketed to the left.
    /// With none, `[]` is `STOP`, and `|~|` may stand only to the right of `[>`, where it and
    /// the `[>` vanish.
    Indexed(IndexedChoice),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IndexedChoice {
    pub choice: Choice,
    pub segments: Vec<Segment>,
    /// Whether it uses no index bound outside itself, and so has one value in an instance.
    pub closed: bool,
}

impl IndexedChoice {
    /// The one index set, if the number of summands tells its size.
    pub fn index_set(&self) -> Option<Slot> {
        let mut sets = self.segments.iter().flat_map(|segment| &segment.index_sets);
        let is_complete = self.segments.iter().all(|segment| segment.conditions.is_empty());
        sets.next().copied().filter(|_| is_complete && sets.next().is_none())
    }
}

/// One summand for each value of the indices that meets the conditions; exactly one if there
/// are no indices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Segment {
    /// The index sets, outermost first. Each binds the next [`Index`].
    pub index_sets: Vec<Slot>,
    pub conditions: Vec<Condition>,
    pub body: Pattern,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    Member {
        wanted: bool,
        event: EventPattern,
        set: SetPattern,
    },
    Same {
        wanted: bool,
        first: EventPattern,
        second: EventPattern,
    },
    /// An external choice of nothing but `STOP`, `DIV` and prefixes.
    Menu(Pattern),
    /// Holds for each member of the index set, which binds the next [`Index`].
    All(Slot, Box<Condition>),
}
