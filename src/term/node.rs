//! The operators of CSP. Laws, the e-graph and the order on terms all take them from here.

use std::convert::Infallible;

use smallvec::{SmallVec, smallvec};

use super::{Event, EventSet, Name, Renaming, Term};

/// A binary operator. `|||` is `Parallel` over the empty set. In a law, its sets are patterns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Op<Set = EventSet, Links = Renaming> {
    External,
    Internal,
    Sliding,
    Interrupt,
    Parallel(Set),
    Throw(Set),
    /// `;`
    Sequence,
    /// `[A || B]`
    Alphabetised(Set, Set),
    /// `[a <-> b]`, as pairs of a left and a right event.
    Linked(Links),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Stop,
    Div,
    Skip,
    /// Any process, or the process that an enclosing `Mu` binds.
    Var(Name),
    /// A process that [`Definitions`] unfolds. Different processes have different names.
    Call(Name),
    Mu(Name, Term),
    Prefix(Event, Term),
    Hide(Term, EventSet),
    Rename(Term, Renaming),
    Binary(Op, Term, Term),
}

impl Node {
    /// The process operands, left to right.
    pub fn operands(self) -> impl DoubleEndedIterator<Item = Term> {
        let (first, second) = match self {
            Node::Stop | Node::Div | Node::Skip | Node::Var(_) | Node::Call(_) => (None, None),
            Node::Mu(_, p) | Node::Prefix(_, p) | Node::Hide(p, _) | Node::Rename(p, _) => {
                (Some(p), None)
            }
            Node::Binary(_, p, q) => (Some(p), Some(q)),
        };
        first.into_iter().chain(second)
    }

    pub fn parameters(self) -> SmallVec<[Parameter; 2]> {
        match self {
            Node::Stop | Node::Div | Node::Skip | Node::Var(_) | Node::Call(_) | Node::Mu(..) => {
                SmallVec::new()
            }
            Node::Prefix(event, _) => smallvec![Parameter::Event(event)],
            Node::Hide(_, set) => smallvec![Parameter::Set(set)],
            Node::Rename(_, f) | Node::Binary(Op::Linked(f), ..) => {
                smallvec![Parameter::Renaming(f)]
            }
            Node::Binary(op, ..) => op.sets().map(|&set| Parameter::Set(set)).collect(),
        }
    }

    /// The same operator on other operands; `change` sees them left to right.
    pub fn try_map<E>(self, mut change: impl FnMut(Term) -> Result<Term, E>) -> Result<Node, E> {
        Ok(match self {
            Node::Stop | Node::Div | Node::Skip | Node::Var(_) | Node::Call(_) => self,
            Node::Mu(name, p) => Node::Mu(name, change(p)?),
            Node::Prefix(event, p) => Node::Prefix(event, change(p)?),
            Node::Hide(p, set) => Node::Hide(change(p)?, set),
            Node::Rename(p, renaming) => Node::Rename(change(p)?, renaming),
            Node::Binary(op, p, q) => Node::Binary(op, change(p)?, change(q)?),
        })
    }

    pub fn map(self, mut change: impl FnMut(Term) -> Term) -> Node {
        let Ok(node) = self.try_map(|p| Ok::<_, Infallible>(change(p)));
        node
    }

    /// Whether the two nodes differ at most in their process operands.
    pub fn same_operator(self, other: Node) -> bool {
        self.map(|_| Term::STOP) == other.map(|_| Term::STOP)
    }
}

impl<Set, Links> Op<Set, Links> {
    /// The same operator with its sets and links in another form.
    pub fn try_map<'a, S, L, E>(
        &'a self,
        mut set: impl FnMut(&'a Set) -> Result<S, E>,
        links: impl FnOnce(&'a Links) -> Result<L, E>,
    ) -> Result<Op<S, L>, E> {
        Ok(match self {
            Op::External => Op::External,
            Op::Internal => Op::Internal,
            Op::Sliding => Op::Sliding,
            Op::Interrupt => Op::Interrupt,
            Op::Parallel(a) => Op::Parallel(set(a)?),
            Op::Throw(a) => Op::Throw(set(a)?),
            Op::Sequence => Op::Sequence,
            Op::Alphabetised(a, b) => Op::Alphabetised(set(a)?, set(b)?),
            Op::Linked(pairs) => Op::Linked(links(pairs)?),
        })
    }

    pub fn sets(&self) -> impl Iterator<Item = &Set> {
        let mut sets = SmallVec::<[_; 2]>::new();
        let note = |set| {
            sets.push(set);
            Ok::<_, Infallible>(())
        };
        let Ok(_) = self.try_map(note, |_| Ok(()));
        sets.into_iter()
    }

    pub fn operator(&self) -> Operator {
        let Ok(bare) = self.try_map::<_, _, Infallible>(|_| Ok(()), |_| Ok(()));
        Operator::Binary(bare)
    }
}

/// An operator without its parameters and operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operator {
    Prefix,
    Hide,
    Rename,
    Binary(Op<(), ()>),
}

/// What an operator takes besides processes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Parameter {
    Event(Event),
    Set(EventSet),
    Renaming(Renaming),
}

impl Operator {
    /// `None` for a constant, a name or a `mu`.
    pub fn of(node: Node) -> Option<Operator> {
        match node {
            Node::Stop | Node::Div | Node::Skip | Node::Var(_) | Node::Call(_) | Node::Mu(..) => {
                None
            }
            Node::Prefix(..) => Some(Operator::Prefix),
            Node::Hide(..) => Some(Operator::Hide),
            Node::Rename(..) => Some(Operator::Rename),
            Node::Binary(op, ..) => Some(op.operator()),
        }
    }

    /// How many processes it takes.
    pub fn arity(self) -> usize {
        if matches!(self, Operator::Binary(_)) { 2 } else { 1 }
    }

    /// How many parameters it takes.
    pub fn parameters(self) -> usize {
        match self {
            Operator::Binary(op) if op != Op::Linked(()) => op.sets().count(),
            _ => 1,
        }
    }

    /// Undoes [`Operator::of`] and [`Node::parameters`], if the parameters are of the right sorts.
    pub fn node(self, parameters: &[Parameter], [p, q]: [Term; 2]) -> Option<Node> {
        let mut sets = parameters.iter().filter_map(|parameter| match *parameter {
            Parameter::Set(set) => Some(set),
            Parameter::Event(_) | Parameter::Renaming(_) => None,
        });
        let renaming = if let [Parameter::Renaming(f)] = *parameters { Some(f) } else { None };
        match (self, parameters) {
            (Operator::Prefix, &[Parameter::Event(event)]) => Some(Node::Prefix(event, p)),
            (Operator::Prefix, _) => None,
            (Operator::Hide, _) => Some(Node::Hide(p, sets.next()?)),
            (Operator::Rename, _) => Some(Node::Rename(p, renaming?)),
            (Operator::Binary(op), _) => {
                let op = op.try_map(|()| sets.next().ok_or(()), |()| renaming.ok_or(()));
                Some(Node::Binary(op.ok()?, p, q))
            }
        }
    }
}
