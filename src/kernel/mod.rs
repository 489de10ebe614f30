//! The trusted core: the only code that can make a [`Theorem`].
//!
//! A theorem is an equation between terms that follows from the laws of one [`Theory`] by
//! reflexivity, symmetry, transitivity, congruence, instances of laws and of earlier theorems, the
//! rearranging of a choice, and the rules for recursion in [`fixed_point`] and [`tau_cycle`]. Each
//! rule checks its use and records one step, so the steps form a graph in which every premise
//! precedes its conclusion. A rule costs about the size of its arguments.

pub mod certificate;
mod fixed_point;
mod goal;
mod lineage;
mod rearrangement;

mod support;
mod tau_cycle;
#[cfg(test)]
mod tests;
mod theorem;
pub mod theory;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use fixed_point::{Family, Standing};
pub use goal::{Goal, Relation};
pub use rearrangement::Need;
pub use support::Foundation;
pub use tau_cycle::TauCycle;
pub use theorem::{Principle, Proved, Refusal, Rule, Theorem};

use crate::base::{Halt, Limit, Watch, deep};
use crate::term::{Node, Term, Terms};
use fixed_point::Assumptions;
use lineage::Lineage;
use theory::{LawId, NoInstance, Theory, Value};

pub struct Kernel {
    terms: Box<Terms>,
    theory: Arc<Theory>,
    steps: Vec<Rule>,
    /// For each step, as far as the last that is not closed.
    standings: Vec<Standing>,
    families: Vec<Assumptions>,
    lineage: Lineage,
    watch: Watch,
    /// Terms visited by rules, so that few steps cannot hide much work.
    visits: usize,
}

/// The copy accepts the theorems made so far. Neither accepts the other's later ones.
impl Clone for Kernel {
    fn clone(&self) -> Kernel {
        Kernel {
            terms: self.terms.clone(),
            theory: Arc::clone(&self.theory),
            steps: self.steps.clone(),
            standings: self.standings.clone(),
            families: self.families.clone(),
            lineage: self.lineage.branch(self.steps.len()),
            watch: self.watch.clone(),
            visits: self.visits,
        }
    }
}

impl Kernel {
    const VISITS_PER_STEP: usize = 16;

    pub fn new(theory: Arc<Theory>, watch: Watch) -> Kernel {
        let (terms, lineage) = (Terms::new(), Lineage::new());
        let (steps, standings, families) = Default::default();
        Kernel { terms, theory, steps, standings, families, lineage, watch, visits: 0 }
    }

    /// Keeps the terms and goes on under `theory`, refusing every theorem made so far.
    pub fn restart(&mut self, theory: Arc<Theory>) {
        (self.theory, self.lineage) = (theory, Lineage::new());
        (self.steps, self.standings, self.families, self.visits) = Default::default();
    }

    /// Runs `work`. If it fails, the terms and theorems that it made are gone, and their memory too;
    /// unless it restarted the kernel or had a failed attempt of its own, after which they stay.
    pub fn attempt<T, E>(
        &mut self,
        work: impl FnOnce(&mut Kernel) -> Result<T, E>,
    ) -> Result<T, E> {
        let (stamp, terms, steps) = (self.lineage.current, self.terms.len(), self.steps.len());
        let visits = self.visits;
        let result = work(self);
        // The counts mean nothing if `work` has put another history in this one's place.
        if result.is_err() && self.lineage.current == stamp {
            (self.lineage, self.visits) = (self.lineage.branch(steps), visits);
            self.steps.truncate(steps);
            self.standings.truncate(steps);
            self.steps.shrink_to_fit();
            self.terms.truncate(terms);
        }
        result
    }

    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// For adding terms, which is all that a borrower of [`Terms`] can do.
    pub fn terms_mut(&mut self) -> &mut Terms {
        &mut self.terms
    }

    pub fn theory(&self) -> &Arc<Theory> {
        &self.theory
    }

    pub fn watch(&self) -> &Watch {
        &self.watch
    }

    /// What matching a law needs, borrowed at once.
    pub fn parts(&mut self) -> (&Theory, &mut Terms, &Watch) {
        (&self.theory, &mut self.terms, &self.watch)
    }

    /// Starts new work, such as the next command on a kept proof, under another clock.
    pub fn set_watch(&mut self, watch: Watch) {
        self.watch = watch;
    }

    #[inline]
    pub fn owns(&self, theorem: Theorem) -> bool {
        theorem.step.is_none_or(|(stamp, index)| self.lineage.accepts(stamp, index as usize))
    }

    pub fn rule(&self, theorem: Theorem) -> &Rule {
        assert!(self.owns(theorem), "a theorem of another kernel has no record here");
        theorem.index().map_or(&Rule::Reflexivity, |index| &self.steps[index])
    }

    fn visit(&mut self, terms: usize) -> Result<(), Halt> {
        self.visits += terms;
        self.watch
            .check(Limit::Steps, self.steps.len().max(self.visits / Self::VISITS_PER_STEP))?;
        self.watch.check(Limit::Terms, self.terms.len())?;
        self.watch.tick()
    }

    #[inline]
    fn record(&mut self, left: Term, right: Term, rule: Rule, standing: Standing) -> Proved {
        if left == right {
            Ok(Theorem::reflexivity(left))
        } else {
            self.push(left, right, rule, standing)
        }
    }

    #[inline]
    fn push(&mut self, left: Term, right: Term, rule: Rule, standing: Standing) -> Proved {
        self.visit(0)?;
        let index = u32::try_from(self.steps.len());
        let index = index.map_err(|_| Halt::Limit(Limit::Steps, u32::MAX as usize))?;
        if standing != Standing::Closed {
            self.standings.resize(self.steps.len(), Standing::Closed);
            self.standings.push(standing);
        }
        self.steps.push(rule);
        Ok(Theorem { left, right, step: Some((self.lineage.current, index)) })
    }

    /// From `P = Q`, `Q = P`.
    pub fn symmetry(&mut self, premise: Theorem) -> Proved {
        let standing = self.admit(&[premise])?;
        if let Rule::Symmetry(original) = *self.rule(premise) {
            return Ok(original);
        }
        self.record(premise.right, premise.left, Rule::Symmetry(premise), standing)
    }

    /// From `P = Q` and `Q = R`, `P = R`.
    pub fn transitivity(&mut self, first: Theorem, second: Theorem) -> Proved {
        let standing = self.admit(&[first, second])?;
        if first.right != second.left {
            Err(Refusal::Gap)
        } else if first.is_trivial() {
            Ok(second)
        } else if second.is_trivial() {
            Ok(first)
        } else {
            self.record(first.left, second.right, Rule::Transitivity(first, second), standing)
        }
    }

    /// From an equation for each operand of `term`, the equation for `term`.
    pub fn congruence(&mut self, term: Term, premises: &[Theorem]) -> Proved {
        let node = self.terms.node(term);
        let standing = self.admit(premises)?.under(node)?;
        if matches!(node, Node::Mu(..)) {
            return Err(Refusal::UnderMu);
        }
        if !node.operands().eq(premises.iter().map(|premise| premise.left)) {
            return Err(Refusal::NotOperands);
        }
        if premises.iter().all(|premise| premise.is_trivial()) {
            return Ok(Theorem::reflexivity(term));
        }
        let mut rights = premises.iter().map(|premise| premise.right);
        let right = self.terms.add(node.map(|operand| rights.next().unwrap_or(operand)));
        self.record(term, right, Rule::Congruence(premises[0], premises.get(1).copied()), standing)
    }

    /// An instance of a law, from left to right.
    pub fn law(&mut self, id: LawId, values: Vec<Value>) -> Proved {
        let law = self.theory.law(id);
        match law.instantiate(&mut self.terms, &values, &self.watch) {
            Ok((left, right)) => {
                self.record(left, right, Rule::Law(id, values.into()), Standing::Closed)
            }
            Err(NoInstance::Halted(halt)) => Err(halt.into()),
            Err(reason) => Err(Refusal::NoInstance(law.name.clone(), reason)),
        }
    }

    /// An instance of a theorem: its proof holds whatever process a variable stands for.
    pub fn instance(&mut self, lemma: Theorem, values: Vec<(Term, Term)>) -> Proved {
        self.admit_closed(&[lemma])?;
        let is_variable = |&(term, _): &(Term, Term)| matches!(self.terms.node(term), Node::Var(_));
        let mut done: FxHashMap<_, _> = values.iter().copied().filter(is_variable).collect();
        if done.len() != values.len() {
            return Err(Refusal::NotVariables);
        }
        let left = self.substitute(lemma.left, &mut done)?;
        let right = self.substitute(lemma.right, &mut done)?;
        self.record(left, right, Rule::Instance(lemma, values.into()), Standing::Closed)
    }

    /// `term` with variables replaced as `done` says, outside `mu`; `done` remembers the work.
    pub fn substitute(
        &mut self,
        term: Term,
        done: &mut FxHashMap<Term, Term>,
    ) -> Result<Term, Halt> {
        let node = self.terms.node(term);
        if !self.terms.facts(term).variable || matches!(node, Node::Mu(..)) {
            return Ok(term);
        }
        if let Some(&result) = done.get(&term) {
            return Ok(result);
        }
        self.visit(1)?;
        let node = node.try_map(|operand| deep(|| self.substitute(operand, done)))?;
        let result = self.terms.add(node);
        done.insert(term, result);
        Ok(result)
    }
}
