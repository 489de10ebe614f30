//! Seeded random terms over the events `a`, `b` and `c`, for audits and property tests.

use super::{Event, EventSet, Node, Op, Renaming, Term, Terms};

/// Which operators a random term may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operators {
    /// Prefix and the three choices.
    Choices,
    /// Every operator of the paper but `mu`.
    All,
}

pub struct Generator {
    rng: fastrand::Rng,
    operators: Operators,
    may_terminate: bool,
}

impl Generator {
    const EVENTS: [&str; 3] = ["a", "b", "c"];

    pub fn new(seed: u64, operators: Operators) -> Self {
        Generator { rng: fastrand::Rng::with_seed(seed), operators, may_terminate: false }
    }

    /// Also with `SKIP` and one-to-many renaming, and of all operators also with those that the
    /// paper lacks.
    pub fn terminating(self) -> Self {
        Generator { may_terminate: true, ..self }
    }

    /// An event, or tick.
    pub fn action(&mut self, terms: &mut Terms) -> Event {
        if self.may_terminate && self.below(4) == 0 { Event::TICK } else { self.event(terms) }
    }

    /// A number below `bound`, the same on every platform.
    pub fn below(&mut self, bound: usize) -> usize {
        self.rng.u32(..bound as u32) as usize
    }

    pub fn event(&mut self, terms: &mut Terms) -> Event {
        terms.event(Self::EVENTS[self.below(Self::EVENTS.len())])
    }

    pub fn event_set(&mut self, terms: &mut Terms) -> EventSet {
        let members = Self::EVENTS.map(|name| terms.event(name));
        terms.event_set(members.into_iter().filter(|_| self.below(5) < 2))
    }

    /// A function, unless the generator is [`Generator::terminating`].
    pub fn renaming(&mut self, terms: &mut Terms) -> Renaming {
        let first = self.below(Self::EVENTS.len());
        let sources = Self::EVENTS.iter().cycle().skip(first).take(1 + self.below(2));
        let mut pairs: Vec<_> =
            sources.map(|from| (terms.event(from), self.event(terms))).collect();
        if self.may_terminate {
            pairs.push((self.event(terms), self.event(terms)));
        }
        terms.renaming(pairs)
    }

    /// A closed term of exactly `size` nodes, or of one if `size` is zero.
    pub fn term(&mut self, terms: &mut Terms, size: usize) -> Term {
        let all = self.operators == Operators::All;
        if size <= 1 && self.may_terminate && self.below(3) == 0 {
            return Term::SKIP;
        }
        if size <= 1 {
            return if self.below(5) == 0 { Term::DIV } else { Term::STOP };
        }
        if size == 2 || self.below(if size <= 4 { 2 } else { 4 }) == 0 {
            let operand = self.term(terms, size - 1);
            let node = match self.below(if size == 2 { 16 } else { 4 }) {
                0 if all => Node::Hide(operand, self.event_set(terms)),
                1 if all => Node::Rename(operand, self.renaming(terms)),
                _ => Node::Prefix(self.event(terms), operand),
            };
            return terms.add(node);
        }
        let op = match self.below(if all { 10 + 4 * usize::from(self.may_terminate) } else { 6 }) {
            0 | 1 => Op::External,
            2 | 3 => Op::Internal,
            4 | 5 => Op::Sliding,
            6 | 7 => Op::Parallel(self.event_set(terms)),
            8 => Op::Throw(self.event_set(terms)),
            9 => Op::Interrupt,
            10 => Op::Alphabetised(self.event_set(terms), self.event_set(terms)),
            11 => Op::Linked(self.renaming(terms)),
            _ => Op::Sequence,
        };
        // Operands of two nodes or more are likelier to do something.
        let least = if size >= 5 && self.below(4) > 0 { 2 } else { 1 };
        let left_size = least + self.below(size - 2 * least);
        let left = self.term(terms, left_size);
        let right = self.term(terms, size - 1 - left_size);
        terms.binary(op, left, right)
    }
}
