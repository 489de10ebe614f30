//! What the side of a law or of a lemma looks like from outside.
//!
//! A shape ignores events, sets and side conditions. It only narrows down where a rule might
//! apply: whether it does is decided by the law itself, on a term.

use crate::kernel::theory::pattern::{Condition, EventPattern, Pattern, SetPattern, Slot};
use crate::kernel::theory::{Choice, Equation};
use crate::term::{Node, Op, Operator, Term, Terms};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Any process; the same one wherever the same number stands.
    Any(Option<usize>),
    /// `STOP`, `DIV`, or a recursive process.
    Atom(Term),
    Operator(Operator, Vec<Shape>),
    /// A choice of any length, bracketed to the left, whose summands each have one of the shapes.
    Choice(Choice, Vec<Shape>),
}

impl Shape {
    /// The shape of a lemma's side.
    pub fn of_term(terms: &Terms, term: Term) -> Shape {
        let node = terms.node(term);
        match Operator::of(node) {
            Some(operator) => Shape::Operator(
                operator,
                node.operands().map(|p| Shape::of_term(terms, p)).collect(),
            ),
            None if matches!(node, Node::Var(_)) => Shape::Any(Some(term.index())),
            None => Shape::Atom(term),
        }
    }

    /// The shape of a law's side, and which of the law's variables can be read off that side.
    pub fn of_side(equation: &Equation, side: &Pattern) -> (Shape, Vec<bool>) {
        let mut reader = ShapeReader { equation, is_read: vec![false; equation.variables.len()] };
        (reader.shape(side), reader.is_read)
    }

    /// False only if `term` cannot have this shape.
    pub fn admits(&self, terms: &Terms, term: Term) -> bool {
        match self {
            Shape::Any(_) => true,
            Shape::Atom(atom) => *atom == term,
            Shape::Operator(Operator::Prefix, _) if term == Term::SKIP => true,
            Shape::Operator(operator, operands) => {
                let node = terms.node(term);
                Operator::of(node) == Some(*operator)
                    && operands.iter().zip(node.operands()).all(|(s, p)| s.admits(terms, p))
            }
            Shape::Choice(choice, summands) => {
                let is_summand = |term| summands.iter().any(|shape| shape.admits(terms, term));
                match terms.node(term) {
                    Node::Stop if *choice == Choice::External => true,
                    Node::Binary(op, _, last) if op == choice.op() && is_summand(last) => true,
                    _ => is_summand(term),
                }
            }
        }
    }

    /// Whether it has a choice of any length in it.
    pub fn is_indexed(&self) -> bool {
        match self {
            Shape::Any(_) | Shape::Atom(_) => false,
            Shape::Operator(_, operands) => operands.iter().any(Shape::is_indexed),
            Shape::Choice(..) => true,
        }
    }

    fn menu() -> Shape {
        let prefix = Shape::Operator(Operator::Prefix, vec![Shape::Any(None)]);
        Shape::Choice(
            Choice::External,
            vec![Shape::Atom(Term::STOP), Shape::Atom(Term::DIV), prefix],
        )
    }
}

struct ShapeReader<'a> {
    equation: &'a Equation,
    is_read: Vec<bool>,
}

impl ShapeReader<'_> {
    fn shape(&mut self, pattern: &Pattern) -> Shape {
        match pattern {
            Pattern::Stop => Shape::Atom(Term::STOP),
            Pattern::Div => Shape::Atom(Term::DIV),
            Pattern::Skip => Shape::Atom(Term::SKIP),
            Pattern::Var(used) => {
                self.read(used.slot);
                let is_menu = |c: &Condition| matches!(c, Condition::Menu(menu) if menu == pattern);
                if self.equation.conditions.iter().any(is_menu) {
                    return Shape::menu();
                }
                Shape::Any(used.index.is_none().then_some(used.slot))
            }
            Pattern::Prefix(event, then) => {
                self.read_event(event);
                Shape::Operator(Operator::Prefix, vec![self.shape(then)])
            }
            Pattern::Hide(process, set) => {
                self.read_set(set);
                Shape::Operator(Operator::Hide, vec![self.shape(process)])
            }
            Pattern::Rename(process, renaming) => {
                self.read(renaming.slot);
                Shape::Operator(Operator::Rename, vec![self.shape(process)])
            }
            // The choice on the right may be empty, and then the `[>` is absent.
            Pattern::Binary(Op::Sliding, _, right) if matches!(&**right, Pattern::Indexed(chain) if chain.index_set().is_none()) => {
                Shape::Any(None)
            }
            Pattern::Binary(op, left, right) => {
                op.sets().for_each(|set| self.read_set(set));
                Shape::Operator(op.operator(), vec![self.shape(left), self.shape(right)])
            }
            Pattern::Indexed(chain) => {
                let Some(set) = chain.index_set() else { return Shape::Any(None) };
                self.read(set);
                let summands = chain.segments.iter().map(|segment| self.shape(&segment.body));
                Shape::Choice(chain.choice, summands.collect())
            }
        }
    }

    fn read(&mut self, slot: Slot) {
        self.is_read[slot] = true;
    }

    fn read_event(&mut self, event: &EventPattern) {
        if let EventPattern::Var(used) = event {
            self.read(used.slot);
        }
    }

    fn read_set(&mut self, set: &SetPattern) {
        match set {
            SetPattern::Var(used) => self.read(used.slot),
            SetPattern::Literal(events) if events.len() == 1 => self.read_event(&events[0]),
            _ => {}
        }
    }
}
