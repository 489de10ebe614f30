//! The rules of Table 1, and those of termination, renaming and the other parallel operators.
//!
//! The steps of the parts of a state are remembered, so a new state costs about one table
//! look-up a transition. Most steps of a parallel part are blocked further up; so where only one
//! step has a label, its target stays `NONE` until someone takes it.

use std::ops::Range;

use smallvec::SmallVec;

use super::store::{Combinator, Id, StateShape, Store};
use crate::base::{Diagnostic, deep};
use crate::check::graph::{Edge, Label, NONE, Quota, Result, Span, TAU, TICK, positions};
use crate::term::{EventSet, Node, Op, Renaming, Term};

const LONG_CHAIN: usize = 16;

/// Positions in the store's remembered steps.
type Steps = Range<usize>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Targets {
    Now,
    WhenTaken,
}

/// Who takes part when a parallel composition does an action.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Together,
    Alone { left: bool, right: bool },
}

impl Store<'_> {
    /// Puts the steps of a whole state in `out`: distinct, and sorted by label.
    pub fn transitions(&mut self, id: Id, out: &mut Vec<Edge>) -> Result<()> {
        if self.steps.len() > Quota::Transitions.most(self.watch) / 2 {
            self.steps.clear();
            self.spans.fill(Span::UNKNOWN);
        }
        out.clear();
        if self.spans[id as usize] == Span::UNKNOWN {
            self.was_whole[id as usize] = true;
            let start = self.derive(id, Targets::Now)?;
            out.extend(self.steps.drain(start..));
        } else {
            let known = self.taken(id)?;
            out.extend_from_slice(&self.steps[known]);
        }
        Ok(())
    }

    /// The steps of a part, perhaps without their targets.
    #[inline]
    fn offered(&mut self, id: Id) -> Result<Steps> {
        if self.spans[id as usize] == Span::UNKNOWN {
            let start = deep(|| self.derive(id, Targets::WhenTaken))?;
            self.spans[id as usize] = Span::new(start..self.steps.len());
        }
        Ok(self.spans[id as usize].range())
    }

    /// The steps of a part, with their targets.
    fn taken(&mut self, id: Id) -> Result<Steps> {
        let steps = self.offered(id)?;
        steps.clone().try_for_each(|at| self.target(id, at).map(drop))?;
        Ok(steps)
    }

    #[inline]
    fn target(&mut self, id: Id, at: usize) -> Result<Id> {
        if self.steps[at].target == NONE {
            self.steps[at].target = deep(|| self.find_target(id, self.steps[at].label))?;
        }
        Ok(self.steps[at].target)
    }

    /// The target of the one step that a parallel composition or a hiding has with the label.
    fn find_target(&mut self, id: Id, label: Label) -> Result<Id> {
        let (operator, shape) = self.look(id);
        let lefts = self.with_label(self.spans[shape.left as usize].range(), label);
        let Combinator::Parallel(op, _) = operator else {
            let target = self.target(shape.left, lefts.start)?;
            return self.apply(operator, target, NONE);
        };
        let rights = self.with_label(self.spans[shape.right as usize].range(), label);
        self.combine(shape, self.role(op, label), label, lefts, rights)?;
        Ok(self.steps.pop().map_or(NONE, |step| step.target))
    }

    fn with_label(&self, steps: Steps, label: Label) -> Steps {
        let found = positions(&self.steps[steps.clone()], label);
        steps.start + found.start..steps.start + found.end
    }

    #[inline]
    fn emit(&mut self, label: Label, target: Id) -> Result<()> {
        // Whatever has terminated is STOP; the tick before it tells it from a deadlock.
        let target = if label == TICK { self.state(Term::STOP)? } else { target };
        self.steps.push(Edge { label, target });
        Quota::Transitions.check(self.steps.len(), self.watch)
    }

    /// Appends the steps of a state, after those of its parts, and returns where they start.
    fn derive(&mut self, id: Id, targets: Targets) -> Result<usize> {
        self.watch.tick()?;
        let (operator, shape) = self.look(id);
        let start = match operator {
            Combinator::Leaf(term) => self.leaf_rules(id, term)?,
            Combinator::Hide(set) => self.hiding_rules(shape, set, targets)?,
            Combinator::Rename(renaming) => self.renaming_rules(shape, renaming)?,
            Combinator::Before(op, then) => self.handover_rules(shape, op, then)?,
            Combinator::External => self.choice_rules(shape)?,
            Combinator::Interrupt => self.interrupt_rules(shape)?,
            Combinator::Parallel(op, hidden) => {
                self.parallel_rules(shape, op, hidden.unwrap_or(EventSet::EMPTY), targets)?
            }
        };
        self.steps[start..].sort_unstable_by_key(|step| step.key());
        let mut end = start;
        for at in start..self.steps.len() {
            if end == start || self.steps[at] != self.steps[end - 1] {
                self.steps[end] = self.steps[at];
                end += 1;
            }
        }
        self.steps.truncate(end);
        Ok(start)
    }

    fn leaf_rules(&mut self, id: Id, term: Term) -> Result<usize> {
        let start = self.steps.len();
        let silently = |store: &mut Self, then| {
            let target = store.state(then)?;
            store.emit(TAU, target)
        };
        match self.terms.node(term) {
            Node::Div => self.emit(TAU, id)?,
            Node::Skip => self.emit(TICK, NONE)?,
            Node::Prefix(..) => self.prefix_rule(term)?,
            Node::Binary(Op::External, ..) => {
                self.operands(term)?.into_iter().try_for_each(|link| self.prefix_rule(link.0))?;
            }
            Node::Binary(Op::Internal, p, q) => {
                silently(self, p)?;
                silently(self, q)?;
            }
            Node::Mu(name, body) => {
                let unfolded = self.terms.substitute(body, &[(name, term)]);
                silently(self, unfolded)?;
            }
            Node::Call(_) => {
                let body = self.body(term)?;
                silently(self, body)?;
            }
            Node::Var(name) => {
                let name = self.terms.text(name);
                let message = format!("`{name}` stands for any process, so it has no transitions");
                return Err(Diagnostic::invalid(message).with_help("define it, or bind it by `mu`"));
            }
            _ => {}
        }
        Ok(start)
    }

    fn prefix_rule(&mut self, term: Term) -> Result<()> {
        let Node::Prefix(event, then) = self.terms.node(term) else { return Ok(()) };
        let (label, target) = (self.label(event), self.state(then)?);
        self.emit(label, target)
    }

    fn hiding_rules(
        &mut self,
        shape: StateShape,
        set: EventSet,
        targets: Targets,
    ) -> Result<usize> {
        let inner = self.offered(shape.left)?;
        let start = self.steps.len();
        for at in inner {
            let Edge { label, mut target } = self.steps[at];
            let is_hidden = self.is_in(set, label);
            if target != NONE || is_hidden || targets == Targets::Now {
                target = self.target(shape.left, at)?;
                target = self.apply(Combinator::Hide(set), target, NONE)?;
            }
            self.emit(if is_hidden { TAU } else { label }, target)?;
        }
        Ok(start)
    }

    fn renaming_rules(&mut self, shape: StateShape, renaming: Renaming) -> Result<usize> {
        let inner = self.taken(shape.left)?;
        let start = self.steps.len();
        for at in inner {
            let Edge { label, target } = self.steps[at];
            let target = self.intern(shape.with_left(target))?;
            let pairs = self.event(label).map_or(&[][..], |e| self.terms.pairs_from(renaming, e));
            if pairs.is_empty() {
                self.emit(label, target)?;
                continue;
            }
            for (_, image) in SmallVec::<[_; 4]>::from_slice(pairs) {
                let label = self.label(image);
                self.emit(label, target)?;
            }
        }
        Ok(start)
    }

    /// Sliding choice, throw and `;`: the left operand runs until it hands over to the right.
    fn handover_rules(&mut self, shape: StateShape, op: Op, then: Term) -> Result<usize> {
        let inner = self.taken(shape.left)?;
        let start = self.steps.len();
        for at in inner {
            let Edge { label, target } = self.steps[at];
            let (label, target) = match op {
                Op::Sliding if label != TAU => (label, target),
                Op::Throw(set) if self.is_in(set, label) => (label, self.state(then)?),
                Op::Sequence if label == TICK => (TAU, self.state(then)?),
                _ => (label, self.intern(shape.with_left(target))?),
            };
            self.emit(label, target)?;
        }
        if op == Op::Sliding {
            let target = self.state(then)?;
            self.emit(TAU, target)?;
        }
        Ok(start)
    }

    /// The chain of choices that hangs from `top`: each link, with whether the chain goes on in
    /// its left operand. Only a long chain of links whose steps nothing has needed is followed.
    fn chain(&self, top: StateShape) -> SmallVec<[(StateShape, bool); LONG_CHAIN]> {
        let is_link = |id: Id| {
            self.spans[id as usize] == Span::UNKNOWN
                && !self.was_whole[id as usize]
                && self.look(id).0 == Combinator::External
        };
        let link = |shape: StateShape| (shape, is_link(shape.left) || !is_link(shape.right));
        let mut chain: SmallVec<_> =
            std::iter::successors(Some(link(top)), |&(shape, goes_left)| {
                let next = if goes_left { shape.left } else { shape.right };
                is_link(next).then(|| link(self.shapes[next as usize]))
            })
            .collect();
        if chain.len() < LONG_CHAIN {
            chain.truncate(1);
        }
        chain
    }

    /// Takes a long chain at once, as remembering each link's steps would be quadratic.
    fn choice_rules(&mut self, top: StateShape) -> Result<usize> {
        let chain = self.chain(top);
        let aside = |(shape, goes_left): (StateShape, bool)| {
            if goes_left { shape.right } else { shape.left }
        };
        let (last, goes_left) = chain[chain.len() - 1];
        let innermost = self.taken(if goes_left { last.left } else { last.right })?;
        chain.iter().rev().try_for_each(|&link| self.taken(aside(link)).map(drop))?;

        let start = self.steps.len();
        let mut taus = SmallVec::<[Id; 32]>::new();
        let gather = |store: &mut Self, steps: Steps, taus: &mut SmallVec<_>| {
            steps.into_iter().try_for_each(|at| match store.steps[at] {
                Edge { label: TAU, target } => {
                    taus.push(target);
                    Ok(())
                }
                Edge { label, target } => store.emit(label, target),
            })
        };
        gather(self, innermost, &mut taus)?;
        for &link @ (shape, goes_left) in chain.iter().rev() {
            let from_chain = taus.len();
            gather(self, self.spans[aside(link) as usize].range(), &mut taus)?;
            for (at, tau) in taus.iter_mut().enumerate() {
                let is_left = (at < from_chain) == goes_left;
                let beside = if is_left { shape.right } else { shape.left };
                if chain.len() == 1 && self.is_stable(beside) && self.is_repeated(*tau, beside) {
                    continue;
                }
                *tau = self.intern(if is_left {
                    shape.with_left(*tau)
                } else {
                    shape.with_right(*tau)
                })?;
            }
        }
        taus.into_iter().try_for_each(|target| self.emit(TAU, target))?;
        Ok(start)
    }

    /// For a part whose steps are remembered.
    fn is_stable(&self, id: Id) -> bool {
        self.with_label(self.spans[id as usize].range(), TAU).is_empty()
    }

    fn interrupt_rules(&mut self, shape: StateShape) -> Result<usize> {
        let (lefts, rights) = (self.taken(shape.left)?, self.taken(shape.right)?);
        let start = self.steps.len();
        for at in lefts {
            let Edge { label, target } = self.steps[at];
            let target = self.intern(shape.with_left(target))?;
            self.emit(label, target)?;
        }
        for at in rights {
            let Edge { label, target } = self.steps[at];
            let target = if label == TAU { self.intern(shape.with_right(target))? } else { target };
            self.emit(label, target)?;
        }
        Ok(start)
    }

    #[inline]
    fn role(&self, op: Op, label: Label) -> Role {
        let (left, right) = match (op, self.event(label)) {
            _ if label == TICK => return Role::Together,
            (Op::Parallel(set), _) if self.is_in(set, label) => return Role::Together,
            (Op::Alphabetised(a, b), Some(_)) => match (self.is_in(a, label), self.is_in(b, label))
            {
                (true, true) => return Role::Together,
                sides => sides,
            },
            (Op::Linked(links), Some(event)) => {
                (self.terms.pairs_from(links, event).is_empty(), !self.is_linked_to(links, event))
            }
            _ => (true, true),
        };
        Role::Alone { left, right }
    }

    fn parallel_rules(
        &mut self,
        shape: StateShape,
        op: Op,
        hidden: EventSet,
        targets: Targets,
    ) -> Result<usize> {
        let (mut lefts, mut rights) = (self.offered(shape.left)?, self.offered(shape.right)?);
        let start = self.steps.len();
        if let Op::Linked(links) = op {
            self.link_rule(shape, links, lefts.clone(), rights.clone())?;
        }
        loop {
            let first = |steps: &Steps| self.steps[steps.clone()].first().map_or(NONE, |s| s.label);
            let label = first(&lefts).min(first(&rights));
            if label == NONE {
                return Ok(start);
            }
            let take = |steps: &mut Steps| {
                let from = steps.start;
                let rest = self.steps[steps.clone()].iter();
                steps.start += rest.take_while(|step| step.label == label).count();
                from..steps.start
            };
            let (of_left, of_right) = (take(&mut lefts), take(&mut rights));
            let role = self.role(op, label);
            let ways = match role {
                Role::Together => of_left.len() * of_right.len(),
                Role::Alone { left, right } => {
                    usize::from(left) * of_left.len() + usize::from(right) * of_right.len()
                }
            };
            if ways == 0 {
                continue;
            }
            let shown = if self.is_in(hidden, label) { TAU } else { label };
            if ways == 1 && shown != TAU && targets == Targets::WhenTaken {
                self.emit(shown, NONE)?;
            } else {
                self.combine(shape, role, shown, of_left, of_right)?;
            }
        }
    }

    /// Appends the steps that the operands' steps make, alone or together.
    fn combine(
        &mut self,
        shape: StateShape,
        role: Role,
        label: Label,
        lefts: Steps,
        rights: Steps,
    ) -> Result<()> {
        let Role::Alone { left, right } = role else {
            for (l, r) in lefts.flat_map(|l| rights.clone().map(move |r| (l, r))) {
                let (left, right) = (self.target(shape.left, l)?, self.target(shape.right, r)?);
                let target = self.intern(shape.with_left(left).with_right(right))?;
                self.emit(label, target)?;
            }
            return Ok(());
        };
        for at in lefts.filter(|_| left) {
            let moved = self.target(shape.left, at)?;
            let target = self.intern(shape.with_left(moved))?;
            self.emit(label, target)?;
        }
        for at in rights.filter(|_| right) {
            let moved = self.target(shape.right, at)?;
            let target = self.intern(shape.with_right(moved))?;
            self.emit(label, target)?;
        }
        Ok(())
    }

    fn link_rule(
        &mut self,
        shape: StateShape,
        links: Renaming,
        lefts: Steps,
        rights: Steps,
    ) -> Result<()> {
        for at in lefts {
            let Some(event) = self.event(self.steps[at].label) else { continue };
            let pairs = self.terms.pairs_from(links, event);
            for (_, partner) in SmallVec::<[_; 4]>::from_slice(pairs) {
                let label = self.label(partner);
                let partners = self.with_label(rights.clone(), label);
                self.combine(shape, Role::Together, TAU, at..at + 1, partners)?;
            }
        }
        Ok(())
    }
}
