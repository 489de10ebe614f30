//! Which declarations the assertions depend on.
//!
//! FDR 2 looked a name up only when it needed the value, so old scripts have undefined names in
//! data that nothing uses. Those are warnings; every other undefined name is an error.

use rustc_hash::{FxHashMap, FxHashSet};

use super::resolve::Visited;
use super::syntax::ast::Atom;
use super::unit::Unit;
use crate::base::{Diagnostic, Errors};

/// The global names in one declaration.
#[derive(Default)]
pub struct Uses {
    pub names: Vec<Atom>,
    pub missing: Vec<Missing>,
}

/// The first use of an undefined name in a declaration, as data or otherwise.
pub struct Missing {
    pub symbol: Atom,
    pub is_data: bool,
    pub error: Diagnostic,
}

pub enum Purpose {
    /// It is evaluated whatever else the script says.
    Root,
    Defines(Vec<Atom>),
}

#[derive(Default)]
pub struct Dependencies {
    /// With the unit of each.
    declarations: Vec<(usize, Purpose, Uses)>,
    faulty: usize,
    with_missing_data: usize,
}

impl Dependencies {
    /// A script with undefined data in more declarations is broken, or part of another.
    const TOLERATED: usize = 10;

    /// Each undefined name costs a search for the one that was meant.
    const MOST_FAULTY: usize = 200;

    pub fn add(&mut self, unit: usize, role: Purpose, uses: Uses, errors: &mut Errors) -> Visited {
        for missing in uses.missing.iter().filter(|missing| !missing.is_data) {
            errors.keep_once(Err(missing.error.clone()))?;
        }
        let is_faulty = !uses.missing.is_empty();
        self.faulty += usize::from(is_faulty);
        self.with_missing_data += usize::from(uses.missing.iter().any(|missing| missing.is_data));
        self.declarations.push((unit, role, uses));
        if is_faulty && self.with_missing_data > Self::TOLERATED {
            self.refuse(|_| true, errors)?;
        }
        if self.faulty > Self::MOST_FAULTY { errors.finish() } else { Ok(()) }
    }

    fn refuse(&self, matters: impl Fn(usize) -> bool, errors: &mut Errors) -> Visited {
        let refused = self.declarations.iter().enumerate().filter(|&(index, _)| matters(index));
        let mut missing = refused.flat_map(|(_, (_, _, uses))| &uses.missing);
        missing.try_for_each(|missing| errors.keep_once(Err(missing.error.clone())))
    }

    /// The warnings, or the errors. Without assertions, any declaration may come to be used.
    pub fn judge(
        self,
        units: &[Unit],
        has_assertions: bool,
        mut errors: Errors,
    ) -> Result<Vec<Diagnostic>, Diagnostic> {
        if self.faulty > 0 {
            let needed = self.needed(units);
            self.refuse(|index| !has_assertions || needed.contains(&index), &mut errors)?;
        }
        errors.finish()?;
        let warning = |Missing { error, .. }: &Missing| {
            let (source, span) = error.place()?;
            let message = format!("{}, but no assertion needs it", error.message());
            Some(Diagnostic::warning(message).at(source, span.clone()))
        };
        Ok(self.declarations.iter().filter_map(|(_, _, it)| warning(it.missing.first()?)).collect())
    }

    fn needed(&self, units: &[Unit]) -> FxHashSet<usize> {
        let mut definers = FxHashMap::default();
        let mut pending = Vec::new();
        for (index, (unit, role, _)) in self.declarations.iter().enumerate() {
            match role {
                Purpose::Root => pending.push(index),
                Purpose::Defines(names) => {
                    definers.extend(names.iter().map(|&name| (&units[*unit].tree[name], index)));
                }
            }
        }
        let mut needed = FxHashSet::default();
        while let Some(index) = pending.pop() {
            if needed.insert(index) {
                let (unit, _, uses) = &self.declarations[index];
                let names = uses.names.iter().map(|&name| &units[*unit].tree[name]);
                pending.extend(names.filter_map(|name| definers.get(name)));
            }
        }
        needed
    }
}
