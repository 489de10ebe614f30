//! One use of a law or of a lemma. Every prover, and every proof by hand, takes its steps here.

use smallvec::SmallVec;

use super::matching::{Partial, proposals, substitution};
use super::{Derived, Tactics};
use crate::kernel::theory::{LawId, NoInstance, Value};
use crate::kernel::{Kernel, Theorem};
use crate::term::Term;

/// The way in which a law is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub const BOTH: [Direction; 2] = [Direction::Forward, Direction::Backward];

    pub fn reversed(self) -> Direction {
        match self {
            Direction::Forward => Direction::Backward,
            Direction::Backward => Direction::Forward,
        }
    }

    /// A left and a right side as the one rewritten from and the one rewritten to.
    pub fn orient<T>(self, (left, right): (T, T)) -> (T, T) {
        match self {
            Direction::Forward => (left, right),
            Direction::Backward => (right, left),
        }
    }
}

/// An equation that a step can use.
#[derive(Clone, Copy, Debug)]
pub enum Fact {
    Law(LawId),
    Lemma(Theorem),
}

impl Fact {
    pub fn used(self, direction: Direction) -> Rewrite<'static> {
        Rewrite { fact: self, direction, given: &[] }
    }

    /// A use, in either direction, that turns the whole of `from` into `to`.
    pub fn between(self, kernel: &mut Kernel, from: Term, to: Term) -> Derived<Option<Theorem>> {
        match self.used(Direction::Forward).between(kernel, from, to)? {
            None => self.used(Direction::Backward).between(kernel, from, to),
            found => Ok(found),
        }
    }
}

/// A value for a variable, by the variable's name.
pub type Given = (String, Value);

/// A term to rewrite, and the result if that is known.
type Ends = (Term, Option<Term>);

#[derive(Clone, Copy, Debug)]
pub struct Rewrite<'a> {
    pub fact: Fact,
    pub direction: Direction,
    /// Values that the terms do not determine. A lemma's other variables stand for themselves.
    pub given: &'a [Given],
}

impl Rewrite<'_> {
    /// The use on the whole of `from`.
    pub fn on(self, kernel: &mut Kernel, from: Term) -> Derived<Option<Theorem>> {
        self.prove(kernel, (from, None))
    }

    /// The use that turns the whole of `from` into `to`.
    pub fn between(self, kernel: &mut Kernel, from: Term, to: Term) -> Derived<Option<Theorem>> {
        self.prove(kernel, (from, Some(to)))
    }

    /// Goes on from `so_far` by a use at `place` in its right side.
    pub fn after(
        self,
        kernel: &mut Kernel,
        so_far: Theorem,
        place: &[u8],
    ) -> Derived<Option<Theorem>> {
        let Some(here) = kernel.terms().at(so_far.right(), place) else { return Ok(None) };
        self.on(kernel, here)?.map(|used| kernel.then_at(so_far, place, used)).transpose()
    }

    /// What `from` can become, by up to `most` ways to split its choices, with `STOP` for each
    /// process that a law invents. A law's use is not proved, since a search drops most of them.
    pub fn results(
        self,
        kernel: &mut Kernel,
        from: Term,
        most: usize,
    ) -> Derived<SmallVec<[Term; 2]>> {
        let Fact::Law(id) = self.fact else {
            return Ok(self.on(kernel, from)?.map(Theorem::right).into_iter().collect());
        };
        let mut results = SmallVec::new();
        for partial in self.proposals(kernel, id, (from, None), most) {
            let values = partial.into_iter().map(|it| it.unwrap_or(Value::Process(Term::STOP)));
            results.extend(self.result(kernel, id, &values.collect::<Vec<_>>(), (from, None))?);
        }
        Ok(results)
    }

    /// If a law's side has the shape of `from`, the variables that have no value yet.
    pub fn unknowns(self, kernel: &Kernel, from: Term) -> Option<Vec<String>> {
        let Fact::Law(id) = self.fact else { return None };
        let partial = self.proposals(kernel, id, (from, None), 1).pop()?;
        let variables = kernel.theory().law(id).equation.variables.iter().zip(partial);
        Some(
            variables.filter(|(_, value)| value.is_none()).map(|(it, _)| it.name.clone()).collect(),
        )
    }

    fn prove(self, kernel: &mut Kernel, ends: Ends) -> Derived<Option<Theorem>> {
        let instance = match self.fact {
            Fact::Law(id) => self.law_instance(kernel, id, ends)?,
            Fact::Lemma(lemma) => self.lemma_instance(kernel, lemma, ends)?,
        };
        instance.map(|instance| kernel.oriented(instance, self.direction)).transpose()
    }

    fn starts_at(self, instance: Theorem, from: Term) -> bool {
        self.direction.orient((instance.left(), instance.right())).0 == from
    }

    fn proposals(self, kernel: &Kernel, id: LawId, ends: Ends, most: usize) -> Vec<Partial> {
        let equation = &kernel.theory().law(id).equation;
        let mut found = proposals(equation, kernel.terms(), self.direction, ends, most);
        for (name, value) in self.given {
            if let Some(slot) = equation.variables.iter().position(|it| it.name == *name) {
                found.iter_mut().for_each(|partial| partial[slot] = Some(value.clone()));
            }
        }
        found
    }

    /// What the law rewrites to under `values`, if that fits the ends.
    fn result(
        self,
        kernel: &mut Kernel,
        id: LawId,
        values: &[Value],
        (from, to): Ends,
    ) -> Derived<Option<Term>> {
        let (theory, terms, watch) = kernel.parts();
        let sides = theory.law(id).instantiate(terms, values, watch);
        match sides.map(|sides| self.direction.orient(sides)) {
            Ok((source, result)) if source == from && to.is_none_or(|to| to == result) => {
                Ok(Some(result))
            }
            Err(NoInstance::Halted(halt)) => Err(halt.into()),
            _ => Ok(None),
        }
    }

    fn law_instance(self, kernel: &mut Kernel, id: LawId, ends: Ends) -> Derived<Option<Theorem>> {
        let Some(first) = self.proposals(kernel, id, ends, 1).pop() else { return Ok(None) };
        // The first proposal is nearly always right, and then the kernel alone need build it.
        if let Some(values) = first.into_iter().collect::<Option<Vec<_>>>()
            && (ends.1.is_none() || self.result(kernel, id, &values, ends)?.is_some())
            && let Ok(instance) = kernel.law(id, values)
            && self.starts_at(instance, ends.0)
        {
            return Ok(Some(instance));
        }
        for partial in self.proposals(kernel, id, ends, usize::MAX) {
            if let Some(values) = partial.into_iter().collect::<Option<Vec<_>>>()
                && self.result(kernel, id, &values, ends)?.is_some()
            {
                return Ok(Some(kernel.law(id, values)?));
            }
        }
        Ok(None)
    }

    fn lemma_instance(
        self,
        kernel: &mut Kernel,
        lemma: Theorem,
        ends: Ends,
    ) -> Derived<Option<Theorem>> {
        let sides = self.direction.orient((lemma.left(), lemma.right()));
        let Some(mut values) = substitution(kernel.terms(), sides, ends) else { return Ok(None) };
        for (name, value) in self.given {
            let variable = kernel.terms_mut().variable(name);
            values.retain(|&(other, _)| other != variable);
            values.extend(value.processes().map(|process| (variable, process)));
        }
        let instance = if values.is_empty() { lemma } else { kernel.instance(lemma, values)? };
        Ok((self.given.is_empty() || self.starts_at(instance, ends.0)).then_some(instance))
    }
}
