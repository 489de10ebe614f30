//! Compositional proofs: push hiding inward, reduce each part, and go on from the small part.

use rustc_hash::FxHashMap;

use super::Recursion;
use crate::kernel::Theorem;
use crate::prove::{Axiom, Derived, Procedure, StepForm, Tactics};
use crate::term::{EventSet, Node, Op, Term};

/// The work of one [`Recursion::reduce`].
pub(super) struct Reduction {
    pub most_states: usize,
    pub done: FxHashMap<Term, Theorem>,
}

impl Recursion<'_> {
    /// A name that stands for a name is followed this far.
    const MOST_ALIASES: usize = 16;

    /// Whether events are hidden above a parallel: otherwise parts seldom get smaller.
    pub fn has_hidden_parts(&mut self, term: Term) -> Derived<bool> {
        let (mut pending, mut seen) = (vec![(term, false)], rustc_hash::FxHashSet::default());
        while let Some((term, is_hidden)) = pending.pop() {
            self.kernel.watch().check(crate::base::Limit::Depth, seen.len())?;
            let node = self.structure(term)?.map(|it| self.kernel.node(it.right()));
            match node.filter(|_| seen.insert((term, is_hidden))) {
                Some(Node::Binary(op, ..)) if is_hidden || matches!(op, Op::Linked(_)) => {
                    return Ok(true);
                }
                Some(node) => pending.extend(
                    node.operands().map(|it| (it, is_hidden || matches!(node, Node::Hide(..)))),
                ),
                None => {}
            }
        }
        Ok(false)
    }

    /// The equation of `term` with an operator that stays while its operands move, if it names one.
    fn structure(&mut self, term: Term) -> Derived<Option<Theorem>> {
        let mut so_far = Theorem::reflexivity(term);
        for _ in 0..Self::MOST_ALIASES {
            match self.kernel.node(so_far.right()) {
                Node::Call(_) => so_far = self.then_at(so_far, &[], Self::unfold)?,
                Node::Hide(..)
                | Node::Rename(..)
                | Node::Binary(Op::Parallel(_) | Op::Alphabetised(..) | Op::Linked(_), ..) => {
                    return Ok(Some(so_far));
                }
                _ => break,
            }
        }
        Ok(None)
    }

    /// The equation of `term` with one whose step forms lead to few states. It fails if a part has
    /// more than `most_states`, as one can that is finite only in its context.
    pub fn reduce(&mut self, term: Term, most_states: usize) -> Derived {
        self.reduced(term, &mut Reduction { most_states, done: FxHashMap::default() })
    }

    pub(super) fn reduced(&mut self, term: Term, work: &mut Reduction) -> Derived {
        if let Some(&known) = work.done.get(&term) {
            return Ok(known);
        }
        // A term that is a part of itself is left as it is there.
        work.done.insert(term, Theorem::reflexivity(term));
        let Some(structured) = self.structure(term)? else { return Ok(Theorem::reflexivity(term)) };
        let parts = self
            .nested(|this| this.then_at(structured, &[], |this, it| this.reduce_parts(it, work)))?;
        let theorem = self.then_at(parts, &[], |this, it| this.minimise(it, work.most_states))?;
        work.done.insert(term, theorem);
        Ok(theorem)
    }

    fn reduce_parts(&mut self, term: Term, work: &mut Reduction) -> Derived {
        let start = Theorem::reflexivity(term);
        let Node::Hide(process, hidden) = self.kernel.node(term) else {
            let operands =
                self.kernel.node(term).operands().map(|operand| self.reduced(operand, work));
            let operands = operands.collect::<Derived<Vec<_>>>()?;
            return Ok(self.kernel.congruence(term, &operands)?);
        };
        if hidden == EventSet::EMPTY {
            let shown = self.then_law(start, Axiom::H0)?;
            return self.then_at(shown, &[], |this, it| this.reduced(it, work));
        }
        let Some(structured) = self.structure(process)? else { return Ok(start) };
        let ready = self.kernel.then_at(start, &[0], structured)?;
        let pushed = match self.kernel.node(structured.right()) {
            Node::Hide(..) => {
                let merged = self.then_law(ready, Axiom::HH)?;
                return self.then_at(merged, &[], |this, it| this.reduced(it, work));
            }
            Node::Binary(Op::Parallel(_), ..) => self.then_law(ready, Axiom::HP)?,
            Node::Binary(Op::Alphabetised(..), ..) => self.then_law(ready, Axiom::HA)?,
            _ => ready,
        };
        let parts = self.then_at(pushed, &[0], |this, it| this.reduce_parts(it, work))?;
        match self.kernel.node(parts.right()) {
            Node::Hide(_, EventSet::EMPTY) => self.then_law(parts, Axiom::H0),
            _ => Ok(parts),
        }
    }

    /// The equation of `term` with its representative. From now on, the step form of each
    /// representative is its head, which leads only to representatives and resting menus.
    fn minimise(&mut self, term: Term, most_states: usize) -> Derived {
        let quotient = self.quotient(&[term], most_states)?;
        let classes: Vec<_> = quotient.classes().collect();
        if classes.len() == quotient.states.len() {
            return Ok(Theorem::reflexivity(term));
        }
        let (equal, heads) =
            self.equal_heads(&quotient, [term, quotient.representative(term)], &classes)?;
        let resting: FxHashMap<_, _> = heads.iter().map(|&head| (head.right(), head)).collect();
        for &head in &heads {
            let mut form = head;
            if StepForm::halves(self.terms(), head.right()).1.is_some() {
                let mut name = |this: &mut Self, menu| match resting.get(&menu) {
                    // A choice would not count as one successor.
                    Some(&head) if this.split(Op::Internal, head.left()).is_none() => {
                        Ok(this.kernel.symmetry(head)?)
                    }
                    _ => Ok(Theorem::reflexivity(menu)),
                };
                form = self.then_at(head, &[1], |this, rest| {
                    this.each_leaf(Op::Internal, rest, &mut name)
                })?;
            }
            self.forms.insert(head.left(), form);
        }
        Ok(equal)
    }
}
