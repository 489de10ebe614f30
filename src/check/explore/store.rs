//! Process states, hash-consed apart from the term store, and the way from a term to its state.
//!
//! A state is a tree of the operators that persist over transitions, with terms at its leaves.
//! Unless shapes must be exact, a chain of one associative operator becomes a balanced tree: the
//! transition system is the same up to strong bisimilarity, a step rebuilds a short path, and
//! the two halves of a network have few states each, so their steps are soon all remembered.
//! Nested hidings become one, and a choice drops a stable operand that it has already, so that
//! recursion through either has an end.

use rustc_hash::{FxHashMap, FxHashSet};

use super::guards;
use super::sets::Bitmaps;
use crate::base::{Cause, Limit, Watch, deep};
use crate::check::evidence::Action;
use crate::check::graph::{Edge, Label, NONE, Result, Span, TICK};
use crate::term::{Definitions, Event, EventSet, FxIndexSet, Node, Op, Renaming, Term, Terms};

/// A state of a process or of a part of it.
pub type Id = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Combinator {
    /// A term whose every transition discards its topmost operator.
    Leaf(Term),
    Hide(EventSet),
    Rename(Renaming),
    /// Sliding choice, throw or `;`, with its right operand, which has not started.
    Before(Op, Term),
    External,
    Interrupt,
    /// Any parallel operator, with the hiding directly around it, which saves a level of states.
    Parallel(Op, Option<EventSet>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StateShape {
    operator: u32,
    pub left: Id,
    pub right: Id,
}

impl StateShape {
    pub fn with_left(self, left: Id) -> StateShape {
        StateShape { left, ..self }
    }

    pub fn with_right(self, right: Id) -> StateShape {
        StateShape { right, ..self }
    }
}

/// How faithful states are to the shapes of terms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StateShapes {
    /// One state for each distinct term.
    Exact,
    Balanced,
}

pub struct Store<'a> {
    pub terms: &'a mut Terms,
    pub definitions: &'a mut dyn Definitions,
    pub watch: &'a Watch,
    style: StateShapes,
    operators: Vec<Combinator>,
    operator_ids: FxHashMap<Combinator, u32>,
    pub shapes: Vec<StateShape>,
    /// The first state built on each state as its newer operand. Often there is no other, and
    /// states found close together are close in this vector, as they are not in a hash table.
    first_built: Vec<Id>,
    others_built: FxHashMap<StateShape, Id>,
    /// The state of each term met; `NONE` for a call whose body is being visited.
    pub states: FxHashMap<Term, Id>,
    /// The calls that reach themselves before any transition.
    pub unguarded: FxHashSet<Term>,
    call_depth: usize,
    /// The event of each label after [`TICK`].
    events: FxIndexSet<Event>,
    /// The right-hand events of each linked parallel's pairs.
    linked: FxHashMap<Renaming, EventSet>,
    bitmaps: Bitmaps,
    /// The one set for a hiding directly inside another.
    merged: FxHashMap<[EventSet; 2], EventSet>,
    /// The members of those sets in all, which ever-new hidings would make quadratic.
    merged_members: usize,
    /// The remembered steps of parts, and where each state has its own.
    pub steps: Vec<Edge>,
    pub spans: Vec<Span>,
    /// Whether each state has had its steps found as a whole process, which remembers nothing.
    pub was_whole: Vec<bool>,
}

/// An operand of a chain, with its alphabet if the operator has alphabets.
type Link<T> = (T, EventSet);

impl<'a> Store<'a> {
    pub fn new(
        terms: &'a mut Terms,
        definitions: &'a mut dyn Definitions,
        style: StateShapes,
        watch: &'a Watch,
    ) -> Self {
        Store {
            terms,
            definitions,
            watch,
            style,
            operators: Vec::new(),
            operator_ids: FxHashMap::default(),
            shapes: Vec::new(),
            first_built: Vec::new(),
            others_built: FxHashMap::default(),
            states: FxHashMap::default(),
            unguarded: FxHashSet::default(),
            call_depth: 0,
            events: FxIndexSet::default(),
            linked: FxHashMap::default(),
            bitmaps: Bitmaps::default(),
            merged: FxHashMap::default(),
            merged_members: 0,
            steps: Vec::new(),
            spans: Vec::new(),
            was_whole: Vec::new(),
        }
    }

    pub fn label(&mut self, event: Event) -> Label {
        self.events.insert_full(event).0 as Label + TICK + 1
    }

    /// The event of a label that is neither tau nor tick.
    #[inline]
    pub fn event(&self, label: Label) -> Option<Event> {
        label.checked_sub(TICK + 1).map(|at| self.events[at as usize])
    }

    #[inline]
    pub fn is_in(&self, set: EventSet, label: Label) -> bool {
        set != EventSet::EMPTY
            && self.event(label).is_some_and(|e| self.bitmaps.contains(set, e, self.terms))
    }

    /// Whether the event is the right one of a link.
    pub fn is_linked_to(&self, links: Renaming, event: Event) -> bool {
        self.bitmaps.contains(self.linked[&links], event, self.terms)
    }

    /// The action of each label.
    pub fn actions(&self) -> Vec<Action> {
        let events = self.events.iter().map(|&e| Action::Event(self.terms.event_text(e).into()));
        [Action::Tau, Action::Tick].into_iter().chain(events).collect()
    }

    #[inline]
    pub fn look(&self, id: Id) -> (Combinator, StateShape) {
        let shape = self.shapes[id as usize];
        (self.operators[shape.operator as usize], shape)
    }

    fn push(&mut self, shape: StateShape) -> Result<Id> {
        self.watch.check(Limit::Terms, self.shapes.len())?;
        self.shapes.push(shape);
        self.spans.push(Span::UNKNOWN);
        self.was_whole.push(false);
        self.first_built.push(NONE);
        Ok(self.shapes.len() as Id - 1)
    }

    /// The state with this shape.
    #[inline]
    pub fn intern(&mut self, shape: StateShape) -> Result<Id> {
        self.watch.tick()?;
        let next = self.shapes.len() as Id;
        let newer = if shape.right == NONE { shape.left } else { shape.left.max(shape.right) };
        let id = match &mut self.first_built[newer as usize] {
            first @ &mut NONE => {
                *first = next;
                next
            }
            &mut first if self.shapes[first as usize] == shape => first,
            _ => *self.others_built.entry(shape).or_insert(next),
        };
        if id == next { self.push(shape) } else { Ok(id) }
    }

    pub fn apply(&mut self, operator: Combinator, left: Id, right: Id) -> Result<Id> {
        if let Combinator::Hide(set) = operator {
            match self.look(left) {
                (Combinator::Parallel(op, None), inner) => {
                    return self.apply(
                        Combinator::Parallel(op, Some(set)),
                        inner.left,
                        inner.right,
                    );
                }
                (Combinator::Parallel(op, Some(hidden)), inner)
                    if let Some(both) = self.merge(set, hidden) =>
                {
                    return self.apply(
                        Combinator::Parallel(op, Some(both)),
                        inner.left,
                        inner.right,
                    );
                }
                (Combinator::Hide(hidden), inner) if let Some(both) = self.merge(set, hidden) => {
                    return self.apply(Combinator::Hide(both), inner.left, NONE);
                }
                _ => {}
            }
        }
        let known = self.operator_ids.get(&operator).copied();
        let operator = known.unwrap_or_else(|| self.add_operator(operator));
        self.intern(StateShape { operator, left, right })
    }

    fn merge(&mut self, outer: EventSet, inner: EventSet) -> Option<EventSet> {
        const MOST_MEMBERS: usize = 1 << 20;
        if self.style == StateShapes::Exact {
            return None;
        }
        if let Some(&both) = self.merged.get(&[outer, inner]) {
            return Some(both);
        }
        if self.merged_members > MOST_MEMBERS {
            return None;
        }
        let both = self.union(outer, inner);
        self.merged_members += self.terms.members(both).len();
        self.merged.insert([outer, inner], both);
        Some(both)
    }

    /// Whether `operand` is seen at a glance to be an operand of the choice, and may be dropped.
    pub fn is_repeated(&self, choice: Id, operand: Id) -> bool {
        const GLANCE: usize = 64;
        let mut pending = smallvec::SmallVec::<[Id; 16]>::from_elem(choice, 1);
        let mut parts = std::iter::from_fn(|| {
            let id = pending.pop()?;
            // A state is newer than its operands.
            if let (true, (Combinator::External, shape)) = (id > operand, self.look(id)) {
                pending.extend([shape.left, shape.right]);
            }
            Some(id)
        })
        .take(GLANCE);
        self.style == StateShapes::Balanced && parts.any(|id| id == operand)
    }

    fn add_operator(&mut self, operator: Combinator) -> u32 {
        let (op, hidden) = match operator {
            Combinator::Hide(set) => (None, Some(set)),
            Combinator::Before(op, _) => (Some(op), None),
            Combinator::Parallel(op, hidden) => (Some(op), hidden),
            _ => (None, None),
        };
        let sets = match op {
            Some(Op::Parallel(set) | Op::Throw(set)) => [Some(set), None],
            Some(Op::Alphabetised(a, b)) => [Some(a), Some(b)],
            Some(Op::Linked(links)) => {
                let rights: Vec<_> = self.terms.pairs(links).iter().map(|pair| pair.1).collect();
                [Some(*self.linked.entry(links).or_insert(self.terms.event_set(rights))), None]
            }
            _ => [None, None],
        };
        sets.into_iter()
            .chain([hidden])
            .flatten()
            .for_each(|set| self.bitmaps.prepare(set, self.terms));
        self.operator_ids.insert(operator, self.operators.len() as u32);
        self.operators.push(operator);
        self.operators.len() as u32 - 1
    }

    fn leaf(&mut self, term: Term) -> Result<Id> {
        self.operators.push(Combinator::Leaf(term));
        self.push(StateShape { operator: self.operators.len() as u32 - 1, left: NONE, right: NONE })
    }

    /// The state of a term. A call and its body are one state, unless the call is unguarded.
    pub fn state(&mut self, term: Term) -> Result<Id> {
        let id = match self.states.get(&term) {
            Some(&NONE) => {
                guards::find_unguarded(self, term)?;
                self.leaf(term)?
            }
            Some(&id) => return Ok(id),
            None => deep(|| self.new_state(term))?,
        };
        self.states.insert(term, id);
        Ok(id)
    }

    fn new_state(&mut self, term: Term) -> Result<Id> {
        self.watch.tick()?;
        self.watch.check(Limit::Terms, self.terms.len())?;
        let (operator, left, right) = match self.terms.node(term) {
            Node::Call(_) => return self.call_state(term),
            Node::Hide(p, set) => (Combinator::Hide(set), p, None),
            Node::Rename(p, renaming) => (Combinator::Rename(renaming), p, None),
            Node::Binary(op @ (Op::Sliding | Op::Throw(_) | Op::Sequence), p, q) => {
                (Combinator::Before(op, q), p, None)
            }
            Node::Binary(Op::External | Op::Parallel(_) | Op::Alphabetised(..), ..)
                if self.style == StateShapes::Balanced =>
            {
                return self.balanced_state(term);
            }
            Node::Binary(Op::Internal, ..) => return self.leaf(term),
            Node::Binary(op, p, q) => (Self::operator_of(op), p, Some(q)),
            _ => return self.leaf(term),
        };
        let left = self.state(left)?;
        let right = right.map_or(Ok(NONE), |right| self.state(right))?;
        self.apply(operator, left, right)
    }

    /// For the operators whose operands both run.
    fn operator_of(op: Op) -> Combinator {
        match op {
            Op::External => Combinator::External,
            Op::Interrupt => Combinator::Interrupt,
            _ => Combinator::Parallel(op, None),
        }
    }

    /// The body of a call; any other term is its own.
    pub fn body(&mut self, call: Term) -> Result<Term> {
        let Node::Call(name) = self.terms.node(call) else { return Ok(call) };
        self.definitions.unfold(self.terms, name)
    }

    fn call_state(&mut self, call: Term) -> Result<Id> {
        if !self.unguarded.contains(&call) {
            self.states.insert(call, NONE);
            self.call_depth += 1;
            self.watch.check(Limit::Depth, self.call_depth)?;
            let id = match self.body(call) {
                Ok(body) => self.state(body)?,
                Err(error) if matches!(error.cause(), Cause::Halted(_)) => return Err(error),
                // The context may never reach this call. If it does, the leaf fails in the same way.
                Err(_) => self.leaf(call)?,
            };
            self.call_depth -= 1;
            // Visiting the body may have shown that the call is unguarded after all.
            if !self.unguarded.contains(&call) {
                return Ok(id);
            }
        }
        match self.states.get(&call) {
            None | Some(&NONE) => self.leaf(call),
            Some(&id) => Ok(id),
        }
    }

    /// The operands of the tree of one associative operator at the root of a term. A subtree that
    /// is met twice counts as an operand, because sharing can make the tree exponential.
    pub fn operands(&mut self, term: Term) -> Result<Vec<Link<Term>>> {
        let Node::Binary(root, ..) = self.terms.node(term) else { return Ok(Vec::new()) };
        let (mut operands, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = vec![(term, EventSet::EMPTY)];
        while let Some((here, alphabet)) = pending.pop() {
            self.watch.tick()?;
            let inner = match (root, self.terms.node(here)) {
                (Op::Alphabetised(..), Node::Binary(Op::Alphabetised(a, b), p, q)) => {
                    (here == term || alphabet == self.union(a, b)).then_some([(q, b), (p, a)])
                }
                (_, Node::Binary(op, p, q)) if op == root => Some([(q, alphabet), (p, alphabet)]),
                _ => None,
            };
            match inner {
                Some(inner) if here == term || seen.insert(here) => pending.extend(inner),
                _ => operands.push((here, alphabet)),
            }
        }
        Ok(operands)
    }

    fn union(&mut self, a: EventSet, b: EventSet) -> EventSet {
        let members = [self.terms.members(a), self.terms.members(b)].concat();
        self.terms.event_set(members)
    }

    fn balanced_state(&mut self, term: Term) -> Result<Id> {
        let Node::Binary(op, ..) = self.terms.node(term) else { return self.leaf(term) };
        let operands = self.operands(term)?;
        let is_inert =
            |link: &Link<Term>| matches!(self.terms.node(link.0), Node::Prefix(..) | Node::Stop);
        if op == Op::External && operands.iter().all(is_inert) {
            return self.leaf(term);
        }
        let states = operands.into_iter().map(|(p, alphabet)| Ok((self.state(p)?, alphabet)));
        let links = states.collect::<Result<Vec<_>>>()?;
        Ok(self.join(op, &links)?.0)
    }

    fn join(&mut self, op: Op, links: &[Link<Id>]) -> Result<Link<Id>> {
        if let [only] = links {
            return Ok(*only);
        }
        let (first, second) = links.split_at(links.len().div_ceil(2));
        let ((left, a), (right, b)) = (self.join(op, first)?, self.join(op, second)?);
        let (op, alphabet) = match op {
            Op::Alphabetised(..) => (Op::Alphabetised(a, b), self.union(a, b)),
            _ => (op, EventSet::EMPTY),
        };
        Ok((self.apply(Self::operator_of(op), left, right)?, alphabet))
    }

    /// The term of every state, by its id.
    pub fn all_terms(&mut self) -> Result<Vec<Term>> {
        let mut found: Vec<Term> = Vec::with_capacity(self.shapes.len());
        for id in 0..self.shapes.len() as Id {
            self.watch.tick()?;
            self.watch.check(Limit::Terms, self.terms.len())?;
            let (operator, StateShape { left, right, .. }) = self.look(id);
            let of = |operand: Id| found[operand as usize];
            let node = match operator {
                Combinator::Leaf(term) => self.terms.node(term),
                Combinator::Hide(set) => Node::Hide(of(left), set),
                Combinator::Rename(renaming) => Node::Rename(of(left), renaming),
                Combinator::Before(op, then) => Node::Binary(op, of(left), then),
                Combinator::External => Node::Binary(Op::External, of(left), of(right)),
                Combinator::Interrupt => Node::Binary(Op::Interrupt, of(left), of(right)),
                Combinator::Parallel(op, None) => Node::Binary(op, of(left), of(right)),
                Combinator::Parallel(op, Some(set)) => {
                    Node::Hide(self.terms.binary(op, of(left), of(right)), set)
                }
            };
            found.push(self.terms.add(node));
        }
        Ok(found)
    }
}
