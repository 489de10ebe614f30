//! Which declarations the assertions depend on.
//!
//! FDR 2 looked a name up only when it needed the value, so old scripts have undefined names in
//! data that nothing uses. Those are warnings; every other undefined name is an error.

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::ast::Symbol;
use super::unit::Unit;
use crate::base::Diagnostic;

/// The global names in one declaration.
#[derive(Default)]
pub struct Uses {
    pub names: Vec<Symbol>,
    /// The error and the warning for its first undefined name.
    pub undefined: Option<(Diagnostic, Diagnostic)>,
}

pub enum Role {
    /// It is evaluated whatever else the script says.
    Root,
    Defines(Vec<Symbol>),
}

#[derive(Default)]
pub struct Usage {
    /// With the unit of each.
    declarations: Vec<(usize, Role, Uses)>,
    faulty: usize,
}

impl Usage {
    /// A script with more faulty declarations than this is broken, or part of another.
    const TOLERATED: usize = 10;

    pub fn add(&mut self, unit: usize, role: Role, uses: Uses) -> Result<(), Diagnostic> {
        self.faulty += usize::from(uses.undefined.is_some());
        self.declarations.push((unit, role, uses));
        match self.faulty > Self::TOLERATED {
            true => self.refuse(|_| true),
            false => Ok(()),
        }
    }

    fn refuse(&self, matters: impl Fn(usize) -> bool) -> Result<(), Diagnostic> {
        let mut faults = self.declarations.iter().enumerate().filter(|&(index, _)| matters(index));
        let first = faults.find_map(|(_, (_, _, uses))| uses.undefined.as_ref());
        first.map_or(Ok(()), |(error, _)| Err(error.clone()))
    }

    /// The warnings, or the first error. Without assertions, any declaration may come to be used.
    pub fn judge(
        self,
        units: &[Unit],
        has_assertions: bool,
    ) -> Result<Vec<Diagnostic>, Diagnostic> {
        if self.faulty > 0 {
            let needed = self.needed(units);
            self.refuse(|index| !has_assertions || needed.contains(&index))?;
        }
        let faults = self.declarations.into_iter().filter_map(|(_, _, uses)| uses.undefined);
        Ok(faults.map(|(_, warning)| warning).collect())
    }

    fn needed(&self, units: &[Unit]) -> FxHashSet<usize> {
        let mut definers = FxHashMap::default();
        let mut pending = Vec::new();
        for (index, (unit, role, _)) in self.declarations.iter().enumerate() {
            match role {
                Role::Root => pending.push(index),
                Role::Defines(names) => {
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
