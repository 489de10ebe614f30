//! Finding the cycles of silent steps, and giving their states step forms that do not loop.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Recursion;
use crate::kernel::Theorem;
use crate::prove::{Axiom, Derived, Direction, Procedure, Tactics};
use crate::term::{EventSet, FxIndexSet, Node, Op, Term};

/// A node on the path of Tarjan's search.
struct Explored {
    /// Its position among the nodes whose component is not complete.
    position: usize,
    /// The earliest such node that it is known to reach.
    reaches: usize,
    pending: Vec<Term>,
}

impl Recursion<'_> {
    /// Gives step forms to the states on each cycle that `start` reaches silently, and that its
    /// own operator makes: hiding, or unguarded recursion.
    pub(super) fn close_cycles_from(&mut self, start: Term) -> Derived<()> {
        if self.surveyed.contains(&start) {
            return Ok(());
        }
        let hidden =
            if let Node::Hide(_, set) = self.kernel.node(start) { Some(set) } else { None };
        let (mut open, mut path) = (FxIndexSet::default(), Vec::<Explored>::new());
        let mut next = Some(start);
        loop {
            self.kernel.watch().tick()?;
            if let Some(node) = next.take().filter(|node| !self.surveyed.contains(node)) {
                match (open.insert_full(node), path.last_mut()) {
                    ((position, false), Some(last)) => last.reaches = last.reaches.min(position),
                    ((position, _), _) => {
                        let pending = match hidden {
                            Some(set) => self.hidden_edges(node, set)?,
                            None => self.unguarded_edges(node)?,
                        };
                        path.push(Explored { position, reaches: usize::MAX, pending });
                    }
                }
            }
            let Some(last) = path.last_mut() else { return Ok(()) };
            next = last.pending.pop();
            let Some(Explored { position, reaches, .. }) = path.pop_if(|_| next.is_none()) else {
                continue;
            };
            if let Some(parent) = path.last_mut().filter(|_| reaches < position) {
                parent.reaches = parent.reaches.min(reaches);
                continue;
            }
            let component: FxIndexSet<_> = open.drain(position..).collect();
            match hidden {
                _ if reaches != position => {}
                Some(set) => self.close_cluster(&component, set)?,
                None => self.close_cycle(component.clone())?,
            }
            // A hiding is surveyed by the search of its own kind.
            let is_surveyed = |&node: &Term| {
                hidden.is_some() || !matches!(self.kernel.node(node), Node::Hide(..))
            };
            self.surveyed.extend(component.into_iter().filter(is_surveyed));
        }
    }

    /// The silent steps of `P \ hidden`.
    fn hidden_edges(&mut self, hiding: Term, hidden: EventSet) -> Derived<Vec<Term>> {
        let form = self.form(self.part(hiding, &[0])?)?;
        let terms = self.kernel.terms_mut();
        let moves = form.moves.iter().filter_map(|&summand| terms.as_move(summand));
        let silent: Vec<_> =
            moves.filter(|it| terms.contains(hidden, it.0)).map(|it| it.1).collect();
        Ok(silent
            .into_iter()
            .chain(form.successors)
            .map(|state| terms.add(Node::Hide(state, hidden)))
            .collect())
    }

    fn unguarded_edges(&mut self, node: Term) -> Derived<Vec<Term>> {
        Ok(match self.kernel.node(node) {
            Node::Call(_) | Node::Mu(..) => vec![self.unfold(node)?.right()],
            Node::Binary(Op::External | Op::Internal, left, right) => vec![right, left],
            Node::Binary(Op::Sliding, _, then) => vec![then],
            Node::Binary(Op::Sequence, first, then) if self.terminates_silently(first)? => {
                vec![then]
            }
            _ => Vec::new(),
        })
    }

    fn terminates_silently(&mut self, term: Term) -> Derived<bool> {
        if let Some(&known) = self.terminates.get(&term) {
            return Ok(known);
        }
        let form = self.form(term)?;
        let mut terminates = form.moves.contains(&Term::SKIP);
        // Links can make successors loop.
        self.terminates.insert(term, terminates);
        for successor in form.successors {
            terminates = terminates || self.nested(|this| this.terminates_silently(successor))?;
        }
        self.terminates.insert(term, terminates);
        Ok(terminates)
    }

    fn close_cluster(&mut self, hidings: &FxIndexSet<Term>, hidden: EventSet) -> Derived<()> {
        let states = hidings.iter().map(|&hiding| self.part(hiding, &[0]));
        let states = states.collect::<Derived<Vec<_>>>()?;
        let (mut unlisted, mut premises) =
            (FxHashSet::from_iter(states.iter().copied()), Vec::new());
        for state in states {
            self.list_successors_first(state, &mut unlisted, &mut premises)?;
        }
        let cluster = self.kernel.cluster(hidden, premises)?;
        let whole = Theorem::reflexivity(self.part(cluster.right(), &[0])?);
        let expanded = self.expand(cluster.right(), &[whole])?;
        let form = self.kernel.sequence(cluster, [expanded])?;
        self.record_cycle(cluster, form, hidings)
    }

    fn list_successors_first(
        &mut self,
        state: Term,
        unlisted: &mut FxHashSet<Term>,
        steps: &mut Vec<Theorem>,
    ) -> Derived<()> {
        if unlisted.remove(&state) {
            for successor in self.form(state)?.successors {
                self.nested(|this| this.list_successors_first(successor, unlisted, steps))?;
            }
            steps.push(self.step(state)?);
        }
        Ok(())
    }

    fn close_cycle(&mut self, nodes: FxIndexSet<Term>) -> Derived<()> {
        let mut facts = FxHashMap::default();
        let mut premises = Vec::new();
        for &node in &nodes {
            let fact = match self.kernel.node(node) {
                Node::Call(_) | Node::Mu(..) => self.unfold(node)?,
                Node::Binary(Op::Sequence, first, _) => self.flat(first)?,
                _ => continue,
            };
            premises.extend(facts.insert(fact.left(), fact).is_none().then_some(fact));
        }
        let sides = self.kernel.sides(&nodes, &premises)?;
        premises.insert(0, self.offers(sides)?);
        let cycle = self.kernel.cycle(nodes.clone(), premises)?;
        self.record_cycle(cycle, cycle, &nodes)
    }

    /// One state gets the moves and exits of all, and the others slide to it.
    fn record_cycle(
        &mut self,
        cycle: Theorem,
        form: Theorem,
        nodes: &FxIndexSet<Term>,
    ) -> Derived<()> {
        for &node in nodes {
            let member = self.kernel.member(cycle, node)?;
            // A choice would not count as one successor, and a small form is as short as a slide.
            let is_shared = self.split(Op::Internal, cycle.left()).is_none()
                && self.terms().facts(form.right()).size > 8;
            let form = match member.is_trivial() || !is_shared {
                true => self.kernel.sequence(member, [form])?,
                false => self.then_laws(member, &[], &[(Axiom::S5, Direction::Backward)])?,
            };
            self.forms.insert(node, form);
        }
        Ok(())
    }
}
