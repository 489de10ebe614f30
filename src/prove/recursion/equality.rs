//! Equations in coupled similarity, by one use of guarded recursion.
//!
//! Each class of equal states has a representative. Assume that each continuation equals its own;
//! then equal states have the same head, and that proves the assumptions. A move that another covers
//! is pruned by assuming `X |~| Y = Y` too, which the heads of `X` and `Y` prove in turn.

use rustc_hash::FxHashMap;

use super::agenda::{Agenda, Ground, Pruner};
use super::heads::{HeadTable, Heads};
use super::{Recursion, Transitions};
use crate::kernel::{Kernel, Theorem};
use crate::prove::normalise::Normaliser;
use crate::prove::{Derived, Procedure, Stuck, Tactics};
use crate::term::{FxIndexSet, Op, Term, Terms};

/// A system whose states are divided into classes.
pub struct Quotient {
    pub states: FxIndexSet<Term>,
    transitions: Transitions,
    /// For each state, the position of its representative: the smallest term, met first.
    representatives: Vec<usize>,
}

impl Quotient {
    pub fn representative(&self, state: Term) -> Term {
        self.states.get_index_of(&state).map_or(state, |at| self.states[self.representatives[at]])
    }

    pub fn classes(&self) -> impl Iterator<Item = Term> {
        let own = self.representatives.iter().enumerate().filter(|(at, chosen)| at == *chosen);
        own.map(|(at, _)| self.states[at])
    }
}

struct Equator<'a> {
    normaliser: Normaliser<'a>,
    forms: &'a FxHashMap<Term, Theorem>,
    quotient: &'a Quotient,
    agenda: &'a Agenda,
    table: HeadTable,
    /// For each state, how many steps lead to it.
    entries: Vec<u32>,
}

impl Equator<'_> {
    /// How many prefixes a chain may go through before it cites an equation.
    const LONGEST_RUN: usize = 6;

    fn equal(&mut self, left: Term, right: Term) -> Derived {
        let (left, right) = (self.head(left)?, self.head(right)?);
        if left.right() != right.right() {
            return Err(Stuck::False);
        }
        self.kernel().meet(left, right)
    }

    /// Whether the state is in the middle of a run of prefixes, where a person would just go on.
    fn is_in_passing(&self, state: Term) -> bool {
        let Quotient { states, transitions, .. } = self.quotient;
        let is_run = |state| {
            let steps = states.get_index_of(&state).map(|at| &transitions[at][..]);
            matches!(steps, Some([(Some(_), _)] | [])) && !self.table.open.contains(&state)
        };
        self.table.open.len() < 2 * Self::LONGEST_RUN
            && states.get_index_of(&state).is_some_and(|at| self.entries[at] == 1)
            && is_run(state)
            && is_run(self.quotient.representative(state))
    }

    /// Proves each assumption, and those that the proofs make in turn.
    fn proofs(&mut self) -> Derived<Vec<Theorem>> {
        let mut proofs = Vec::new();
        loop {
            proofs.push(match self.agenda.ground(proofs.len()) {
                None => return Ok(proofs),
                Some(Ground::Equal([state, chosen])) => self.equal(state, chosen)?,
                Some(Ground::Ahead([ahead, behind])) => {
                    let (ahead, behind) = (self.head(ahead)?, self.head(behind)?);
                    let either = self.kernel().both(Op::Internal, ahead, behind)?;
                    let absorbed = self.then_at(either, &[], Self::canonical)?;
                    self.kernel().meet(absorbed, behind)?
                }
            });
        }
    }
}

impl Procedure for Equator<'_> {
    fn kernel(&mut self) -> &mut Kernel {
        self.normaliser.kernel()
    }

    fn terms(&self) -> &Terms {
        self.normaliser.terms()
    }
}

impl Heads for Equator<'_> {
    fn table(&mut self) -> &mut HeadTable {
        &mut self.table
    }

    fn step_of(&self, state: Term) -> Theorem {
        self.forms.get(&state).copied().unwrap_or(Theorem::reflexivity(state))
    }

    fn continuation(&mut self, then: Term) -> Derived {
        match self.quotient.representative(then) {
            chosen if chosen == then => Ok(Theorem::reflexivity(then)),
            chosen if self.is_in_passing(then) => self.equal(then, chosen),
            chosen => self.agenda.assume(self.normaliser.kernel(), Ground::Equal([then, chosen])),
        }
    }

    fn canonical(&mut self, choices: Term) -> Derived {
        self.normaliser.canonical(choices)
    }
}

impl Recursion<'_> {
    pub(super) fn quotient(&mut self, roots: &[Term], most_states: usize) -> Derived<Quotient> {
        let (states, transitions) = self.explore(roots, most_states)?;
        let classes = self.guide.classify(&transitions)?;
        let mut chosen = FxHashMap::default();
        let size = |at: usize| self.terms().facts(states[at]).size;
        for (at, &class) in classes.iter().enumerate() {
            let best = chosen.entry(class).or_insert(at);
            if size(at) < size(*best) {
                *best = at;
            }
        }
        let representatives = classes.iter().map(|class| chosen[class]).collect();
        Ok(Quotient { states, transitions, representatives })
    }

    /// `left = right`, unless the guide finds that they differ.
    pub(super) fn equate(
        &mut self,
        [left, right]: [Term; 2],
        most_states: usize,
    ) -> Derived<Option<Theorem>> {
        if left == right {
            return Ok(Some(Theorem::reflexivity(left)));
        }
        let mut quotient = self.quotient(&[right, left], most_states)?;
        let Some(first) = quotient.states.get_index_of(&left) else { return Ok(None) };
        let class = quotient.representatives[0];
        if quotient.representatives[first] != class {
            return Ok(None);
        }
        // So the goal is itself one of the equations.
        if class == first {
            let (converse, _) = self.equal_heads(&quotient, [right, left], &[])?;
            return Ok(Some(self.kernel.symmetry(converse)?));
        }
        quotient.representatives.iter_mut().filter(|it| **it == class).for_each(|it| *it = 0);
        Ok(Some(self.equal_heads(&quotient, [left, right], &[])?.0))
    }

    /// `left = right`, and the closed equations of the `others` with their heads.
    pub(super) fn equal_heads(
        &mut self,
        quotient: &Quotient,
        [left, right]: [Term; 2],
        others: &[Term],
    ) -> Derived<(Theorem, Vec<Theorem>)> {
        let family = self.kernel.new_family();
        let agenda = &Agenda::new(family);
        let pruner = &mut Pruner { guide: self.guide, states: &quotient.states, agenda };
        let mut normaliser = Normaliser::one_level(self.kernel, pruner);
        normaliser.lemmas = std::mem::take(&mut self.lemmas);
        let mut entries = vec![0; quotient.states.len()];
        let roots = [left, right].map(|root| quotient.states.get_index_of(&root));
        for target in quotient
            .transitions
            .iter()
            .flatten()
            .map(|step| step.1)
            .chain(roots.into_iter().flatten())
        {
            entries[target] += 1;
        }
        let (forms, table) = (&self.forms, HeadTable::default());
        let mut equator = Equator { normaliser, forms, quotient, agenda, table, entries };
        let wanted = equator.equal(left, right)?;
        let heads = others.iter().map(|&state| equator.head(state)).collect::<Derived<Vec<_>>>()?;
        let proofs = equator.proofs()?;
        self.lemmas = equator.normaliser.lemmas;
        if proofs.is_empty() {
            return Ok((wanted, heads));
        }
        let fixed = self.conclude(family, wanted, proofs)?;
        let heads = heads.into_iter().map(|head| Ok(self.kernel.discharge(fixed, head)?));
        let heads = heads.collect::<Derived<_>>()?;
        Ok((if wanted.is_trivial() { wanted } else { fixed }, heads))
    }
}
