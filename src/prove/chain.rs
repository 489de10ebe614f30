//! A proof as a chain of rewrites, each at one place: the form in which people read and write one.

use rustc_hash::FxHashMap;

use super::tactics::Derived;
use crate::base::deep;
use crate::kernel::{Kernel, Rule, Theorem};
use crate::prove::{Direction, Tactics};
use crate::term::{Node, Place, Term};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub place: Place,
    /// What is used there: an instance of a law or of a lemma, a lemma, a rearrangement, or a rule
    /// for recursion.
    pub cited: Theorem,
    pub direction: Direction,
    /// The equation between the whole terms before and after.
    pub whole: Theorem,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chain {
    pub start: Term,
    pub steps: Vec<Step>,
}

/// How much of a proof a chain spells out.
pub struct Detail<'a> {
    /// Which theorems are cited, not spelled out.
    pub is_lemma: &'a dyn Fn(Theorem) -> bool,
    /// Whether each rearrangement becomes single uses of laws.
    pub expand_rearrangements: bool,
    /// The most steps, and the most nodes in all their terms together.
    pub most_steps: usize,
    pub most_nodes: u64,
}

impl Chain {
    pub fn new(start: Term) -> Chain {
        Chain { start, steps: Vec::new() }
    }

    pub fn end(&self) -> Term {
        self.steps.last().map_or(self.start, |step| step.whole.right())
    }

    /// Adds a step at the end, unless it changes nothing.
    pub fn push(
        &mut self,
        kernel: &mut Kernel,
        place: &[u8],
        cited: Theorem,
        direction: Direction,
    ) -> Derived<()> {
        let oriented = kernel.oriented(cited, direction)?;
        let whole = kernel.at(self.end(), place, oriented)?;
        if !whole.is_trivial() {
            self.steps.push(Step { place: place.to_vec(), cited, direction, whole });
        }
        Ok(())
    }

    /// The equation between the two ends, checked step by step.
    pub fn theorem(&self, kernel: &mut Kernel) -> Derived {
        let start = Theorem::reflexivity(self.start);
        self.steps.iter().try_fold(start, |so_far, step| kernel.sequence(so_far, [step.whole]))
    }

    /// Spells out `theorem`, without detours. `None` if it is longer than `detail` allows.
    pub fn of(
        kernel: &mut Kernel,
        theorem: Theorem,
        detail: &Detail<'_>,
    ) -> Derived<Option<Chain>> {
        let mut walk = Walk {
            kernel,
            detail,
            chain: Chain::new(theorem.left()),
            place: Vec::new(),
            instances: Vec::new(),
            steps: 0,
            nodes: 0,
        };
        if !walk.spell_out(theorem, Direction::Forward)? {
            return Ok(None);
        }
        walk.chain.cut_detours();
        Ok(Some(walk.chain))
    }

    /// Drops every run of steps that returns to an earlier term.
    pub fn cut_detours(&mut self) {
        let rights = self.steps.iter().enumerate().map(|(at, step)| (step.whole.right(), at + 1));
        let last_visit: FxHashMap<_, _> = rights.collect();
        let mut next = last_visit.get(&self.start).copied().unwrap_or(0);
        let mut at = 0;
        self.steps.retain(|step| {
            let is_kept = at == next;
            if is_kept {
                next = last_visit[&step.whole.right()];
            }
            at += 1;
            is_kept
        });
    }
}

struct Walk<'a> {
    kernel: &'a mut Kernel,
    detail: &'a Detail<'a>,
    chain: Chain,
    place: Place,
    /// The substitutions of the lemma instances being spelled out, outermost first.
    instances: Vec<FxHashMap<Term, Term>>,
    steps: usize,
    nodes: u64,
}

/// Each method says whether the chain is still within its bounds.
impl Walk<'_> {
    fn visit(&mut self, theorem: Theorem, direction: Direction) -> Derived<bool> {
        if (self.detail.is_lemma)(theorem) {
            let variables = self.variables_of(theorem);
            return self.cite_lemma(theorem, &variables, direction);
        }
        deep(|| self.spell_out(theorem, direction))
    }

    fn spell_out(&mut self, theorem: Theorem, direction: Direction) -> Derived<bool> {
        self.kernel.watch().tick()?;
        match self.kernel.rule(theorem).clone() {
            Rule::Reflexivity => Ok(true),
            Rule::Unfolding
            | Rule::Assumption(_)
            | Rule::Fix(..)
            | Rule::Discharge(..)
            | Rule::Cluster(_)
            | Rule::Cycle(_)
            | Rule::Member(_) => {
                let variables = self.variables_of(theorem);
                self.cite_lemma(theorem, &variables, direction)
            }
            Rule::Symmetry(premise) => self.visit(premise, direction.reversed()),
            Rule::Transitivity(first, second) => {
                let (first, second) = direction.orient((first, second));
                Ok(self.visit(first, direction)? && self.visit(second, direction)?)
            }
            rule @ Rule::Congruence(..) => {
                for (turn, premise) in (0..).zip(rule.premises()) {
                    self.place.push(turn);
                    if !self.visit(premise, direction)? {
                        return Ok(false);
                    }
                    self.place.pop();
                }
                Ok(true)
            }
            Rule::Instance(lemma, values) if (self.detail.is_lemma)(lemma) => {
                if self.instances.is_empty() {
                    return self.cite(theorem, direction);
                }
                let mut values = values.into_vec();
                let others = self.variables_of(lemma).into_iter();
                let others: Vec<_> = others.filter(|o| values.iter().all(|v| v.0 != o.0)).collect();
                values.extend(others);
                self.cite_lemma(lemma, &values, direction)
            }
            Rule::Instance(lemma, values) => {
                self.instances.push(values.iter().copied().collect());
                let is_within = self.visit(lemma, direction);
                self.instances.pop();
                is_within
            }
            Rule::Rearrangement(choice, laws) if self.detail.expand_rearrangements => {
                let (op, from, to) = (choice.op(), theorem.left(), theorem.right());
                let operands =
                    self.kernel.terms().leaves(op, from).chain(self.kernel.terms().leaves(op, to));
                // Each step would repeat all the operands, and there is about one an operand at least.
                if (operands.count() as u64).saturating_pow(2) > self.detail.most_nodes {
                    return Ok(false);
                }
                let expanded = super::regroup::regroup(self.kernel, op, laws, from, to)?;
                self.spell_out(expanded, direction)
            }
            Rule::Law(..) | Rule::Rearrangement(..) if self.instances.is_empty() => {
                self.cite(theorem, direction)
            }
            Rule::Law(id, values) => {
                let mut change = |term| self.instantiated(term);
                let values = values.iter().map(|value| value.try_map_processes(&mut change));
                let values = values.collect::<Derived<_>>()?;
                let instance = self.kernel.law(id, values)?;
                self.cite(instance, direction)
            }
            Rule::Rearrangement(choice, _) => {
                let (left, right) =
                    (self.instantiated(theorem.left())?, self.instantiated(theorem.right())?);
                let instance = self.kernel.rearrangement(choice, left, right)?;
                self.cite(instance, direction)
            }
        }
    }

    /// Each variable of `lemma` paired with itself, if an instance around it may replace some.
    fn variables_of(&self, lemma: Theorem) -> Vec<(Term, Term)> {
        if self.instances.is_empty() {
            return Vec::new();
        }
        let terms = self.kernel.terms();
        let subterms = terms.subterms([lemma.left(), lemma.right()]).into_iter();
        subterms.filter(|&t| matches!(terms.node(t), Node::Var(_))).map(|v| (v, v)).collect()
    }

    fn instantiated(&mut self, term: Term) -> Derived<Term> {
        let mut instances = self.instances.iter_mut().rev();
        Ok(instances.try_fold(term, |term, done| self.kernel.substitute(term, done))?)
    }

    fn cite_lemma(
        &mut self,
        lemma: Theorem,
        values: &[(Term, Term)],
        way: Direction,
    ) -> Derived<bool> {
        let values =
            values.iter().map(|&(variable, value)| Ok((variable, self.instantiated(value)?)));
        let values = values.collect::<Derived<Vec<_>>>()?;
        let cited = if values.is_empty() { lemma } else { self.kernel.instance(lemma, values)? };
        self.cite(cited, way)
    }

    fn cite(&mut self, cited: Theorem, direction: Direction) -> Derived<bool> {
        self.chain.push(self.kernel, &self.place, cited, direction)?;
        self.steps += 1;
        self.nodes += u64::from(self.kernel.terms().facts(self.chain.end()).size);
        Ok(self.steps <= self.detail.most_steps && self.nodes <= self.detail.most_nodes)
    }
}
