//! Removing every operator but prefix and the choices from above canonical operands.
//!
//! This file only picks the law that fits the operands' shapes. What the law makes of them
//! comes from the axiom file, and is normalised in turn.

use super::Normaliser;
use crate::kernel::Theorem;
use crate::kernel::theory::{Choice, Logic};
use crate::prove::{Axiom, Derived, Direction, Procedure, Stuck, Tactics};
use crate::term::{Node, Op, Term};

/// The head of an operand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Head {
    Slide {
        diverges: bool,
    },
    Menu {
        diverges: bool,
    },
    /// An internal choice of menus.
    Sum,
}

impl Normaliser<'_> {
    pub(super) fn eliminate(&mut self, term: Term) -> Derived {
        let node = self.kernel.node(term);
        if let Node::Binary(Op::Parallel(set), ..) = node {
            self.check_size(set, term)?;
        }
        let mut premises = smallvec::SmallVec::<[Theorem; 2]>::new();
        for operand in node.operands() {
            // What is never reached need not be normalised.
            let is_handler = matches!(node, Node::Binary(Op::Throw(_) | Op::Sequence, ..))
                && !premises.is_empty();
            let stays = is_handler && !self.kernel.terms().facts(term).is_open();
            premises.push(if stays {
                Theorem::reflexivity(operand)
            } else {
                self.operand(operand)?
            });
        }
        let ready = self.kernel.congruence(term, &premises)?;
        if !ready.is_trivial()
            && let Some(&known) = self.known.get(&ready.right())
        {
            return self.kernel.sequence(ready, [known]);
        }
        let Some(expanded) = self.expand(ready.right())? else {
            return self.then_at(ready, &[], Self::atom);
        };
        if !self.expanding.insert(ready.right()) {
            return Err(Stuck::Unusable("a law that removes an operator"));
        }
        let result = self.then_canonical(expanded);
        self.expanding.remove(&ready.right());
        let result = result?;
        self.known.insert(ready.right(), result);
        self.kernel.sequence(ready, [result])
    }

    /// An operand that the laws can expand: a canonical term, or an internal choice of menus.
    /// The laws of CS produce the latter, and normalising it would undo their work.
    fn operand(&mut self, term: Term) -> Derived {
        if self.logic == Logic::Cs && self.split(Op::Internal, term).is_some() {
            let ready = self.canonical_operands(Op::Internal, term, &mut Default::default())?;
            let is_menu = |&menu: &Term| self.split(Op::Sliding, menu).is_none();
            if self.kernel.leaves(Op::Internal, ready.right())?.iter().all(is_menu) {
                return self.then_at(ready, &[], Self::sorted_sum);
            }
        }
        let canonical = self.canonical(term)?;
        // Few laws expand a top with atoms in it, but more expand an internal choice.
        if self.kernel.terms().facts(term).is_open()
            && let Some((_, rest)) = self.split(Op::Sliding, canonical.right())
        {
            let from_rest = self.canonical(rest)?;
            if from_rest.right() == canonical.right() {
                return self.kernel.meet(canonical, from_rest);
            }
        }
        Ok(canonical)
    }

    fn head(&self, term: Term) -> Head {
        let diverges = |mut menu| {
            while let Some((left, _)) = self.split(Op::External, menu) {
                menu = left;
            }
            menu == Term::DIV
        };
        match self.kernel.node(term) {
            Node::Binary(Op::Sliding, top, _) => Head::Slide { diverges: diverges(top) },
            Node::Binary(Op::Internal, ..) => Head::Sum,
            _ => Head::Menu { diverges: diverges(term) },
        }
    }

    /// A blocked operator, with the operands of a parallel in order.
    fn atom(&mut self, term: Term) -> Derived {
        match self.kernel.node(term) {
            Node::Binary(Op::Parallel(_), left, right)
                if self.kernel.terms().compare(left, right).is_gt() =>
            {
                self.law(Axiom::P1, term)
            }
            _ => Ok(Theorem::reflexivity(term)),
        }
    }

    /// Moves the operator at the top of `term` inside its operands; `None` if atoms block it.
    pub fn expand(&mut self, term: Term) -> Derived<Option<Theorem>> {
        let start = Theorem::reflexivity(term);
        let operand = self.part(term, &[0])?;
        let node = self.kernel.node(term);
        if let Some(law) = self.distributing_law(node, operand) {
            let spread = self.law(law, term)?;
            return self.nested(|this| this.expand_branches(spread).map(Some));
        }
        let by_operand = |stop, div, prefix| match self.kernel.node(operand) {
            Node::Stop => Some(stop),
            Node::Div => Some(div),
            Node::Skip => Some(prefix),
            Node::Prefix(event, _) => Some(match node {
                Node::Binary(Op::Throw(set), ..) if self.kernel.terms().contains(set, event) => {
                    Axiom::T4
                }
                _ => prefix,
            }),
            _ => None,
        };
        let (ready, law) = match (node, self.logic) {
            (Node::Rename(..), _) => (start, by_operand(Axiom::R4, Axiom::R5, Axiom::R3)),
            (Node::Binary(Op::Throw(_), ..), _) => {
                (start, by_operand(Axiom::T5, Axiom::T6, Axiom::T3))
            }
            (Node::Binary(Op::Interrupt, ..), Logic::Fd) => {
                (start, by_operand(Axiom::U4, Axiom::U5, Axiom::U3))
            }
            (Node::Binary(Op::Interrupt, left, right), Logic::Cs) => {
                self.cs_interrupt(start, left, right)?
            }
            (Node::Binary(Op::Parallel(_), left, right), Logic::Cs) => {
                self.cs_parallel(start, left, right)?
            }
            (Node::Binary(Op::Parallel(_), left, right), Logic::Fd) => {
                match (left, right, self.head(right)) {
                    (_, Term::DIV, _) => (start, Some(Axiom::P3)),
                    (Term::DIV, ..) => (self.then_law(start, Axiom::P1)?, Some(Axiom::P3)),
                    (.., Head::Sum) => (self.then_law(start, Axiom::P1)?, Some(Axiom::P2)),
                    _ => (start, Some(Axiom::P4)),
                }
            }
            (Node::Hide(..), Logic::Cs) => (
                start,
                Some(match self.head(operand) {
                    Head::Slide { diverges: false } => Axiom::H7,
                    Head::Slide { diverges: true } => Axiom::H8,
                    Head::Menu { diverges: true } => Axiom::H6,
                    Head::Menu { diverges: false } | Head::Sum => Axiom::H5,
                }),
            ),
            (Node::Hide(..), Logic::Fd) if operand == Term::DIV => (start, Some(Axiom::H4)),
            (Node::Hide(_, set), Logic::Fd) => {
                let mut summands = self.kernel.leaves(Op::External, operand)?;
                let terms = self.kernel.terms();
                let is_hidden = |&s: &Term| matches!(terms.node(s), Node::Prefix(a, _) if terms.contains(set, a));
                match summands.iter().rposition(is_hidden) {
                    None => (start, Some(Axiom::H3)),
                    Some(at) => {
                        let hidden = summands.remove(at);
                        let others = self.join(Op::External, summands);
                        (self.expose(start, others, hidden)?, Some(Axiom::H2))
                    }
                }
            }
            (Node::Binary(Op::Sequence, ..), Logic::Cs) => (
                start,
                Some(match self.head(operand) {
                    Head::Slide { diverges: false } => Axiom::Q7,
                    Head::Slide { diverges: true } => Axiom::Q8,
                    Head::Menu { diverges: true } => Axiom::Q6,
                    Head::Menu { diverges: false } | Head::Sum => Axiom::Q5,
                }),
            ),
            (Node::Binary(Op::Sequence, ..), _) if operand == Term::DIV => (start, Some(Axiom::Q4)),
            (Node::Binary(Op::Sequence, ..), _) => {
                let summands = self.kernel.leaves(Op::External, operand)?;
                let others = self
                    .join(Op::External, summands.iter().copied().filter(|&it| it != Term::SKIP));
                match summands.contains(&Term::SKIP) {
                    true => (self.expose(start, others, Term::SKIP)?, Some(Axiom::Q2)),
                    false => (start, Some(Axiom::Q3)),
                }
            }
            (Node::Binary(op @ (Op::Alphabetised(..) | Op::Linked(_)), left, right), _) => {
                // A sum is a step form with an empty menu.
                let mut ready = start;
                for (turn, operand) in [(0, left), (1, right)] {
                    if self.head(operand) == Head::Sum {
                        ready =
                            self.then_laws(ready, &[turn], &[(Axiom::S5, Direction::Backward)])?;
                    }
                }
                (ready, Some(if matches!(op, Op::Linked(_)) { Axiom::LX } else { Axiom::AX }))
            }
            _ => (start, None),
        };
        let Some(law) = law else { return Ok(None) };
        match self.try_law(law, Direction::Forward, ready.right())? {
            Some(expanded) => self.kernel.sequence(ready, [expanded]).map(Some),
            None if self.kernel.terms().facts(term).is_open() => Ok(None),
            None => Err(Stuck::Unusable(law.name())),
        }
    }

    /// The law, if any, by which the operator distributes over the choice that is its operand.
    fn distributing_law(&self, node: Node, operand: Term) -> Option<Axiom> {
        let Node::Binary(choice, ..) = self.kernel.node(operand) else { return None };
        Some(match (node, choice, self.logic) {
            (Node::Hide(..), Op::Internal, _) => Axiom::H1,
            (Node::Binary(Op::Sequence, ..), Op::Internal, _) => Axiom::Q1,
            (Node::Rename(..), Op::Sliding, _) => Axiom::R0,
            (Node::Rename(..), Op::Internal, _) => Axiom::R1,
            (Node::Rename(..), Op::External, _) => Axiom::R2,
            (Node::Binary(Op::Throw(_), ..), Op::Sliding, _) => Axiom::T0,
            (Node::Binary(Op::Throw(_), ..), Op::Internal, _) => Axiom::T1,
            (Node::Binary(Op::Throw(_), ..), Op::External, _) => Axiom::T2,
            (Node::Binary(Op::Interrupt, ..), Op::Sliding, _) => Axiom::U0,
            (Node::Binary(Op::Interrupt, ..), Op::Internal, _) => Axiom::U1,
            (Node::Binary(Op::Interrupt, ..), Op::External, Logic::Fd) => Axiom::U2,
            (Node::Binary(Op::Parallel(_), ..), Op::Internal, Logic::Fd) => Axiom::P2,
            _ => return None,
        })
    }

    /// Distributes on to the ends of a choice, so that the whole is then normalised in one go.
    fn expand_branches(&mut self, mut spread: Theorem) -> Derived {
        for turn in [0, 1] {
            let branch = self.part(spread.right(), &[turn])?;
            if let Ok(operand) = self.part(branch, &[0])
                && self.distributing_law(self.kernel.node(branch), operand).is_some()
                && let Some(expanded) = self.expand(branch)?
            {
                spread = self.kernel.then_at(spread, &[turn], expanded)?;
            }
        }
        Ok(spread)
    }

    /// Rearranges the first operand into `left [] right`.
    fn expose(&mut self, start: Theorem, left: Term, right: Term) -> Derived {
        let exposed = self.kernel.binary(Op::External, left, right);
        self.then_at(start, &[0], |this, menu| {
            Ok(this.kernel.rearrangement(Choice::External, menu, exposed)?)
        })
    }

    fn cs_interrupt(&mut self, start: Theorem, left: Term, right: Term) -> Derived<Plan> {
        if self.head(left) == (Head::Menu { diverges: true }) {
            let summands = self.kernel.leaves(Op::External, left)?;
            let moves = self.join(Op::External, summands.into_iter().skip(1));
            return Ok((self.expose(start, Term::DIV, moves)?, Some(Axiom::U6)));
        }
        let law = match self.head(right) {
            _ if left == Term::STOP => Axiom::U4,
            Head::Menu { .. } => Axiom::U7,
            Head::Slide { .. } => Axiom::U8,
            Head::Sum => Axiom::U9,
        };
        Ok((start, Some(law)))
    }

    fn cs_parallel(&mut self, start: Theorem, left: Term, right: Term) -> Derived<Plan> {
        use Head::{Menu, Slide, Sum};
        let law = |left, right| {
            Some(match (left, right) {
                (Menu { diverges: false }, Menu { diverges: false }) => Axiom::P4,
                (Menu { diverges: true }, Menu { diverges: false }) => Axiom::P5,
                (Menu { diverges: true }, Menu { diverges: true }) => Axiom::P6,
                (Slide { diverges: false }, Menu { diverges: false }) => Axiom::P7,
                (Slide { diverges: true }, Menu { diverges: false }) => Axiom::P8,
                (Slide { diverges: false }, Menu { diverges: true }) => Axiom::P9,
                (Slide { diverges: true }, Menu { diverges: true }) => Axiom::P10,
                (Slide { diverges: false }, Slide { diverges: false }) => Axiom::P11,
                (Slide { diverges: true }, Slide { diverges: false }) => Axiom::P12,
                (Slide { diverges: true }, Slide { diverges: true }) => Axiom::P13,
                (Menu { diverges: false }, Sum) => Axiom::P14,
                (Menu { diverges: true }, Sum) => Axiom::P15,
                (Sum, Sum) => Axiom::P16,
                (Slide { diverges: false }, Sum) => Axiom::P17,
                (Slide { diverges: true }, Sum) => Axiom::P18,
                _ => return None,
            })
        };
        let (left, right) = (self.head(left), self.head(right));
        Ok(match law(left, right) {
            None => (self.then_law(start, Axiom::P1)?, law(right, left)),
            law => (start, law),
        })
    }
}

/// A preparing rewrite, and the law to use after it.
type Plan = (Theorem, Option<Axiom>);
