//! Testing a law on seeded closed instances, and shrinking one that fails.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::Judge;
use super::candidates::{Alphabet, Candidates};
use crate::base::{Diagnostic, Watch};
use crate::decide::instances::sample;
use crate::kernel::theory::{Equation, Law, NoInstance, Origin, Value};
use crate::term::random::{Generator, Operators};
use crate::term::{Claim, Model, NoDefinitions, Term, Terms};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Audit {
    /// The distinct instances tested; each met the side conditions.
    pub instances: usize,
    pub counterexample: Option<FalseInstance>,
}

/// An instance of a law whose sides differ, in CSPm.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FalseInstance {
    pub left: String,
    pub right: String,
    /// Each variable of the law with its value.
    pub substitution: Vec<(String, String)>,
}

/// Substitutions drawn for one law, unless the checker's work runs out first.
const DRAWS: usize = 4000;
const TESTING: usize = 12_000;
/// The work allowed for making one false instance smaller.
const SHRINKING: usize = 30_000;
/// Shrinking can stop at a local minimum, so it starts from several false instances.
const STARTS: usize = 6;
const LARGEST_PROCESS: usize = 7;

/// Tests `law` in `model`, and gives the smallest false instance found.
pub fn audit(law: &Law, model: Model, watch: &Watch) -> Result<Audit, Diagnostic> {
    let mut terms = Terms::new();
    let own = ["a", "b", "c"].map(|name| terms.event(name)).to_vec();
    let mut candidates = Candidates::new(Alphabet { own, fresh: Vec::new(), with_skip: false });
    let judge = Judge { definitions: &mut NoDefinitions, equality: model, watch, spent: 0 };
    let mut tester = Tester { equation: &law.equation, judge, tested: FxHashSet::default() };
    let mut generator = Generator::new(0, Operators::Choices);
    if law.origin == Origin::Extension {
        generator = generator.terminating();
    }
    let mut failures = Vec::new();
    for draw in 0..DRAWS {
        if tester.judge.spent > TESTING || failures.len() == STARTS {
            break;
        }
        // Most faults show on small processes, which are also the quickest to check.
        let size = 2 + generator.below(if draw % 4 == 3 { LARGEST_PROCESS - 1 } else { 3 });
        let values = sample(&law.equation, &mut terms, &mut generator, size);
        if let Some(sides) = tester.sides(&mut terms, &values)?
            && tester.tested.insert(sides)
        {
            failures.extend(tester.failure(&mut terms, values)?);
        }
    }
    let instances = tester.tested.len();
    let shrunk =
        failures.into_iter().map(|start| tester.shrink(&mut terms, start, &mut candidates));
    let shrunk = shrunk.collect::<Result<Vec<_>, _>>()?;
    let counterexample = shrunk.into_iter().min_by_key(|failure| failure.size).map(|failure| {
        let show = |term| terms.show(term).to_string();
        let values = law.equation.variables.iter().zip(&failure.values);
        let values = values.map(|(variable, v)| (variable.name.clone(), v.text(&terms, &show)));
        let (left, right) = failure.sides;
        FalseInstance { left: show(left), right: show(right), substitution: values.collect() }
    });
    Ok(Audit { instances, counterexample })
}

struct Failure {
    values: Vec<Value>,
    sides: (Term, Term),
    /// The nodes of the two sides, then the members of the sets and renamings.
    size: (u64, usize),
}

struct Tester<'a> {
    equation: &'a Equation,
    judge: Judge<'a>,
    tested: FxHashSet<(Term, Term)>,
}

impl Tester<'_> {
    fn sides(
        &mut self,
        terms: &mut Terms,
        values: &[Value],
    ) -> Result<Option<(Term, Term)>, Diagnostic> {
        self.judge.spent += 1;
        self.judge.watch.tick()?;
        match self.equation.instantiate(terms, values, self.judge.watch) {
            Err(NoInstance::Halted(halt)) => Err(halt.into()),
            sides => Ok(sides.ok()),
        }
    }

    fn failure(
        &mut self,
        terms: &mut Terms,
        values: Vec<Value>,
    ) -> Result<Option<Failure>, Diagnostic> {
        let Some((left, right)) = self.sides(terms, &values)? else { return Ok(None) };
        if self.judge.holds(terms, &Claim::Equal { left, right })? {
            return Ok(None);
        }
        let nodes = u64::from(terms.facts(left).size) + u64::from(terms.facts(right).size);
        let members = values.iter().map(|value| match *value {
            Value::Set(set) => terms.members(set).len(),
            Value::Renaming(f) => terms.pairs(f).len(),
            _ => 0,
        });
        let size = (nodes, members.sum());
        Ok(Some(Failure { values, sides: (left, right), size }))
    }

    /// Changes one value at a time while that helps, then all the processes at once.
    fn shrink(
        &mut self,
        terms: &mut Terms,
        mut best: Failure,
        candidates: &mut Candidates,
    ) -> Result<Failure, Diagnostic> {
        let until = self.judge.spent + SHRINKING;
        'again: while self.judge.spent < until {
            for values in self.smaller(terms, &best.values, candidates) {
                if let Some(smaller) = self.failure(terms, values)? {
                    best = smaller;
                    continue 'again;
                }
            }
            break;
        }
        let mut sizes = Vec::new();
        with_processes(&best.values, |process| {
            sizes.push(terms.facts(process).size as usize);
            process
        });
        let (count, bound) = (sizes.len(), sizes.iter().sum());
        let listed = candidates.each_tuple(terms, count, bound, &mut |terms, tuple| {
            let mut tuple = tuple.iter().copied();
            let values = with_processes(&best.values, |old| tuple.next().unwrap_or(old));
            match self.failure(terms, values) {
                Ok(None) if self.judge.spent < until => ControlFlow::Continue(()),
                other => ControlFlow::Break(other),
            }
        });
        let listed = listed.break_value().transpose()?.flatten();
        Ok(listed.filter(|listed| listed.size < best.size).unwrap_or(best))
    }

    /// The substitutions that are smaller than `values` in one respect.
    fn smaller(
        &self,
        terms: &mut Terms,
        values: &[Value],
        candidates: &mut Candidates,
    ) -> Vec<Vec<Value>> {
        let mut found = Vec::new();
        for (slot, value) in values.iter().enumerate() {
            if let Value::Size(size) = *value {
                found.extend((0..size).map(|member| self.without_member(values, slot, member)));
            }
            let options = smaller_values(terms, value, candidates);
            found.extend(options.into_iter().map(|option| replaced(values, slot, option)));
        }
        found
    }

    fn without_member(&self, values: &[Value], index_set: usize, member: usize) -> Vec<Value> {
        let slots = self.equation.variables.iter().zip(values).enumerate();
        slots
            .map(|(slot, (variable, value))| match value {
                Value::Size(size) if slot == index_set => Value::Size(size - 1),
                Value::Family(members) if variable.family == Some(index_set) => {
                    Value::Family(without(members, member).into())
                }
                other => other.clone(),
            })
            .collect()
    }
}

fn smaller_values(terms: &mut Terms, value: &Value, candidates: &mut Candidates) -> Vec<Value> {
    match *value {
        Value::Process(term) => {
            candidates.smaller(terms, term).into_iter().map(Value::Process).collect()
        }
        Value::Set(set) => {
            let members = terms.members(set).to_vec();
            (0..members.len())
                .map(|at| Value::Set(terms.event_set(without(&members, at))))
                .collect()
        }
        // CSPm cannot write an empty renaming.
        Value::Renaming(f) if terms.pairs(f).len() > 1 => {
            let pairs = terms.pairs(f).to_vec();
            (0..pairs.len())
                .map(|at| Value::Renaming(terms.renaming(without(&pairs, at))))
                .collect()
        }
        Value::Family(ref members) => {
            let options = members.iter().enumerate().flat_map(|(at, member)| {
                let options = smaller_values(terms, member, candidates).into_iter();
                options.map(move |option| Value::Family(replaced(members, at, option).into()))
            });
            options.collect()
        }
        _ => Vec::new(),
    }
}

fn without<T: Clone>(items: &[T], at: usize) -> Vec<T> {
    [&items[..at], &items[at + 1..]].concat()
}

fn replaced(values: &[Value], at: usize, value: Value) -> Vec<Value> {
    [&values[..at], &[value], &values[at + 1..]].concat()
}

fn with_processes(values: &[Value], mut change: impl FnMut(Term) -> Term) -> Vec<Value> {
    let mut change = |term| Ok::<_, std::convert::Infallible>(change(term));
    let Ok(changed) = values.iter().map(|value| value.try_map_processes(&mut change)).collect();
    changed
}
