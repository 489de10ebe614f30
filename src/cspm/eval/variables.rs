//! Keeps data from depending on a process variable.
//!
//! Data is evaluated away before a proof starts, so a comparison must come out the same whatever
//! the variables stand for. Equal values stay equal. Unequal ones are ordered by their first
//! difference, which therefore must not lie at a variable, or at a process or function that holds
//! one. In a sorted run it is enough to look at neighbours.
//!
//! An undefined name shows what it is only by its use, so it may be compared or be a variable, but
//! not both. Values with no such name, process or function in them cost one test.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::machine::{Eval, Machine};
use super::value::Val;
use crate::base::Diagnostic;
use crate::cspm::spelling::misspelt_constant;
use crate::cspm::unit::{Undefined, Unit};
use crate::term::{Node, Term};

#[derive(Default)]
pub struct Variables {
    /// The undefined names that have been used as processes, and those that have been compared.
    used: FxHashSet<Rc<str>>,
    compared: FxHashSet<Rc<str>>,
    /// The processes and functions that are known to hold no variable.
    closed: FxHashSet<Val>,
    /// Whether a name was wanted as both, which casts doubt on what was evaluated before.
    pub are_confused: bool,
}

impl Machine<'_> {
    /// An undefined name, as a process.
    pub fn variable(&mut self, name: &Rc<str>) -> Eval<Term> {
        if let Some(constant) = misspelt_constant(name) {
            return Err(Diagnostic::invalid(format!("`{name}` is not defined"))
                .with_help(format!("did you mean `{constant}`?")));
        }
        if self.memory.variables.compared.contains(name) {
            self.memory.variables.are_confused = true;
            return Err(depends_on(name));
        }
        self.memory.variables.used.insert(Rc::clone(name));
        Ok(self.terms.variable(name))
    }

    /// Fails if some part of a plain value is a variable.
    pub fn require_closed(&mut self, value: &Val) -> Eval<()> {
        if value.is_ground() || self.memory.variables.closed.contains(value) {
            return Ok(());
        }
        let parts = match value {
            Val::Symbol(name) => return self.require_event(name),
            Val::Process(term) => {
                if let Some(&variable) = self.terms.free_variables([*term]).first() {
                    return Err(depends_on(self.terms.text(variable)));
                }
                let subterms = self.terms.subterms([*term]);
                self.spend(subterms.len())?;
                let instance = |term| match self.terms.node(term) {
                    Node::Call(name) => self.memory.calls.named(name).map(Val::Instance),
                    _ => None,
                };
                subterms.into_iter().filter_map(instance).collect()
            }
            Val::Instance(instance) => self.memory.calls.data(*instance),
            _ => value.items().map_or(Vec::new(), |items| items.to_vec()),
        };
        parts.iter().try_for_each(|part| self.nested(|this| this.require_closed(part)))?;
        if value.items().is_none() {
            self.memory.variables.closed.insert(value.clone());
        }
        Ok(())
    }

    fn require_event(&mut self, name: &Rc<str>) -> Eval<()> {
        if self.memory.variables.compared.contains(name) {
            return Ok(());
        }
        // It may stand as a process in a branch that this very comparison discards.
        let is_variable = |unit: &Unit| {
            unit.undefined == Undefined::EventOrVariable
                && unit.tree.find(name).is_some_and(|symbol| unit.variables.contains(&symbol))
        };
        if self.memory.variables.used.contains(name) || self.units.iter().any(|u| is_variable(u)) {
            return Err(depends_on(name));
        }
        self.memory.variables.compared.insert(Rc::clone(name));
        Ok(())
    }

    /// Fails if the order of two plain values may depend on a variable.
    pub fn require_comparable<'v>(&mut self, mut a: &'v Val, mut b: &'v Val) -> Eval<()> {
        while !(a.is_ground() && b.is_ground()) {
            let (left, right) = match (a.items(), b.items()) {
                _ if matches!((a, b), (Val::Dot(_), _) | (_, Val::Dot(_))) => {
                    (a.atoms(), b.atoms())
                }
                (Some(left), Some(right)) => (&left[..], &right[..]),
                _ if a == b => break,
                _ => return self.require_closed(a).and_then(|()| self.require_closed(b)),
            };
            let Some(difference) = left.iter().zip(right).find(|(a, b)| a != b) else { break };
            (a, b) = difference;
        }
        Ok(())
    }

    /// Fails if the order of some sorted values, by their keys, may depend on a variable.
    pub fn require_ordered(&mut self, sorted: &[Val], key: fn(&Val) -> &Val) -> Eval<()> {
        sorted.windows(2).try_for_each(|two| self.require_comparable(key(&two[0]), key(&two[1])))
    }

    /// Where a key is among sorted values, or else where it would go.
    pub fn search(
        &mut self,
        sorted: &[Val],
        key: impl Fn(&Val) -> &Val,
        wanted: &Val,
    ) -> Eval<Result<usize, usize>> {
        let place = sorted.binary_search_by(|value| key(value).cmp(wanted));
        if let Err(gap) = place {
            for neighbour in &sorted[gap.saturating_sub(1)..sorted.len().min(gap + 1)] {
                self.require_comparable(key(neighbour), wanted)?;
            }
        }
        Ok(place)
    }
}

/// The key of a member of a set.
pub fn itself(value: &Val) -> &Val {
    value
}

#[cold]
fn depends_on(variable: &str) -> Diagnostic {
    Diagnostic::unsupported(format!(
        "`{variable}` stands for any process, so comparing it is not supported"
    ))
    .with_help("a set compares its members; a sequence, as in `||| x : <P, Q> @ x`, does not")
}
