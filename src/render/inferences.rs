//! A kernel's chain as the steps that people read: runs are merged, and terms abbreviated.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::abbreviate::{Abbreviator, View};
use super::document::{Derivation, Inference, Reason};
use super::exposition::{Exposition, Warrant};
use crate::kernel::theory::{Choice, LawId, Value};
use crate::kernel::{Kernel, Rule, Theorem};
use crate::prove::{Chain, Derived, Step, Tactics};
use crate::term::{FxIndexSet, Name, Node, Term};

/// What a step of a chain rests on.
enum Appeal<'a> {
    /// A lemma as it stands, however that was proved.
    WholeLemma,
    Instance(&'a [(Term, Term)]),
    Law(LawId, &'a [Value]),
    Rearrangement(Choice),
    Equality,
}

pub struct ChainBuilder<'a> {
    pub kernel: &'a mut Kernel,
    pub exposition: &'a Exposition,
    /// The lemma whose chain is being laid out.
    pub within: Option<Theorem>,
    pub abbreviator: Abbreviator,
    /// Those of the terms shown so far.
    pub nodes: usize,
}

impl ChainBuilder<'_> {
    /// More unfoldings than this are not taken in at a glance.
    const MOST_UNFOLDED: usize = 4;

    pub fn fold(&mut self, term: Term) -> Term {
        self.abbreviator.fold(self.kernel.terms_mut(), term)
    }

    /// The term abbreviated, and counted.
    pub fn shown(&mut self, term: Term) -> Term {
        let folded = self.fold(term);
        self.nodes += self.kernel.terms().facts(folded).size as usize;
        folded
    }

    /// The steps in runs that are shown as one: of rearranging, or of unfoldings that lie apart.
    fn runs<'s>(&self, mut steps: &'s [Step]) -> Vec<&'s [Step]> {
        let mut runs = Vec::new();
        while let Some(first) = steps.first() {
            let joins = |&at: &usize| {
                let next = &steps[at];
                let is_apart = |earlier: &Step| {
                    !earlier.place.starts_with(&next.place)
                        && !next.place.starts_with(&earlier.place)
                };
                self.only_rearranges(first) && self.only_rearranges(next)
                    || at < Self::MOST_UNFOLDED
                        && self.defined(first).and(self.defined(next)).is_some()
                        && first.direction == next.direction
                        && steps[..at].iter().all(is_apart)
            };
            let (run, rest) = steps.split_at(1 + (1..steps.len()).take_while(joins).count());
            runs.push(run);
            steps = rest;
        }
        runs
    }

    /// The name that a step unfolds or folds.
    fn defined(&self, step: &Step) -> Option<Name> {
        match self.exposition.warrant(self.kernel, step.cited, self.within) {
            Ok(Warrant::Definition(name)) => Some(name),
            _ => None,
        }
    }

    pub fn derivation(&mut self, chain: &Chain, within: Option<Theorem>) -> Derived<Derivation> {
        self.within = within;
        let runs = self.runs(&chain.steps);
        let mut derivation = Derivation::default();
        let mut arriving: Option<(&Step, FxHashSet<Term>)> = None;
        let mut term = chain.start;
        for run in runs.iter().map(Some).chain([None]) {
            self.kernel.watch().look()?;
            let leaving = run.and_then(|run| run.first()).map(|step| (step, self.opened(step)));
            let views = arriving.iter().chain(&leaving);
            let views: Vec<_> =
                views.map(|(step, opened)| View { place: &step.place, opened }).collect();
            let terms = self.kernel.terms_mut();
            let shown = self.abbreviator.fold_around(terms, term, &views);
            self.nodes += terms.facts(shown).size as usize;
            derivation.terms.push(shown);
            if let Some(run @ [.., last]) = run {
                derivation.inferences.push(self.inference(run)?);
                arriving = Some((last, self.opened(last)));
                term = last.whole.right();
            }
        }
        Ok(derivation)
    }

    fn appeal(&self, step: &Step) -> Appeal<'_> {
        match self.kernel.rule(step.cited) {
            _ if self.exposition.is_other_lemma(step.cited, self.within) => Appeal::WholeLemma,
            Rule::Law(id, values) => Appeal::Law(*id, values),
            Rule::Instance(_, values) => Appeal::Instance(values),
            Rule::Rearrangement(choice, _) => Appeal::Rearrangement(*choice),
            Rule::Assumption(_)
            | Rule::Fix(..)
            | Rule::Discharge(..)
            | Rule::Cluster(_)
            | Rule::Cycle(_)
            | Rule::Member(_) => Appeal::WholeLemma,
            Rule::Reflexivity
            | Rule::Symmetry(_)
            | Rule::Transitivity(..)
            | Rule::Congruence(..)
            | Rule::Unfolding => Appeal::Equality,
        }
    }

    /// The laws of a step that only reorders or rebrackets a choice, or drops a `STOP` or a repeat.
    fn rearranging_laws(&self, step: &Step) -> Vec<LawId> {
        match self.appeal(step) {
            Appeal::Rearrangement(_) => self.kernel.rule(step.cited).laws().collect(),
            Appeal::Law(id, _) if self.kernel.theory().is_structural(id) => vec![id],
            _ => Vec::new(),
        }
    }

    fn only_rearranges(&self, step: &Step) -> bool {
        !self.rearranging_laws(step).is_empty()
    }

    /// Why one theorem holds, in the chain of the lemma `within`.
    pub fn reason(&self, cited: Theorem, within: Option<Theorem>) -> Derived<Reason> {
        let label = |at: usize| self.exposition.lemmas[at].label.clone();
        Ok(match self.exposition.warrant(self.kernel, cited, within)? {
            Warrant::Laws if let Rule::Law(id, _) = self.kernel.rule(cited) => Reason::Law(*id),
            Warrant::Laws => {
                let laws = BTreeSet::from_iter(self.kernel.rule(cited).laws());
                Reason::Rearranging(Vec::from_iter(laws))
            }
            Warrant::Lemma(at) => Reason::Lemma(at + 1, label(at)),
            Warrant::Member(at) => Reason::SameCycle(at + 1, label(at)),
            Warrant::Equation(at) => Reason::Equation(at + 1),
            Warrant::Definition(name) => self.definitions([name]),
            Warrant::Unfolding => Reason::Unfolding,
        })
    }

    fn definitions(&self, names: impl IntoIterator<Item = Name>) -> Reason {
        let names = FxIndexSet::from_iter(names).into_iter();
        Reason::Definitions(names.map(|name| self.kernel.terms().text(name).to_owned()).collect())
    }

    fn inference(&mut self, run: &[Step]) -> Derived<Inference> {
        let step = &run[0];
        let shared =
            |other: &Step| step.place.iter().zip(&other.place).take_while(|(a, b)| a == b).count();
        let place = Some(step.place[..run.iter().map(shared).min().unwrap_or(0)].to_vec());
        let reason = match (run, self.reason(step.cited, self.within)?) {
            (_, Reason::Definitions(_)) => {
                self.definitions(run.iter().filter_map(|it| self.defined(it)))
            }
            ([_, _, ..], _) | (_, Reason::Rearranging(_)) => {
                let laws: BTreeSet<_> =
                    run.iter().flat_map(|it| self.rearranging_laws(it)).collect();
                let reason = Reason::Rearranging(Vec::from_iter(laws));
                return Ok(Inference { place, ..Inference::by(reason) });
            }
            (_, reason) => reason,
        };
        let values = self.substitution(step);
        let mut fold = |term| Ok::<_, std::convert::Infallible>(self.fold(term));
        let values = values.into_iter().map(|(name, value)| {
            let Ok(value) = value.try_map_processes(&mut fold);
            (name, value)
        });
        Ok(Inference { reason, direction: step.direction, place, values: values.collect() })
    }

    fn substitution(&self, step: &Step) -> Vec<(String, Value)> {
        match self.appeal(step) {
            Appeal::Law(id, values) => {
                let variables = self.kernel.theory().law(id).equation.variables.iter();
                variables.map(|it| it.name.clone()).zip(values.iter().cloned()).collect()
            }
            Appeal::Instance(values) => {
                let name = |variable| self.kernel.terms().show(variable).to_string();
                values.iter().map(|&(it, value)| (name(it), Value::Process(value))).collect()
            }
            Appeal::WholeLemma | Appeal::Rearrangement(_) | Appeal::Equality => Vec::new(),
        }
    }

    /// The subterms that a step's law or lemma looks inside, on either side.
    fn opened(&self, step: &Step) -> FxHashSet<Term> {
        let substitution = self.substitution(step);
        let values: FxHashSet<_> =
            substitution.iter().flat_map(|(_, value)| value.processes()).collect();
        let appeal = self.appeal(step);
        let is_inside = |term: Term| match appeal {
            Appeal::WholeLemma => false,
            Appeal::Rearrangement(choice) => {
                matches!(self.kernel.node(term), Node::Binary(op, ..) if op == choice.op())
            }
            Appeal::Law(..) | Appeal::Instance(_) | Appeal::Equality => !values.contains(&term),
        };
        let mut opened = FxHashSet::default();
        let mut pending = vec![step.cited.left(), step.cited.right()];
        while let Some(term) = pending.pop() {
            if is_inside(term) && opened.insert(term) {
                pending.extend(self.kernel.node(term).operands());
            }
        }
        opened
    }
}
