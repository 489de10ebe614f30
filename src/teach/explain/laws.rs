//! The laws that each of many theorems rests on, in one pass over the steps that they share.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::kernel::theory::LawId;
use crate::kernel::{Kernel, Theorem};
use crate::term::FxIndexSet;

#[derive(Default)]
pub struct LawsUsed {
    sets: FxIndexSet<BTreeSet<LawId>>,
    /// By a step's index, the position of its set.
    of_step: Vec<Option<u32>>,
    unions: FxHashMap<(u32, u32), u32>,
}

impl LawsUsed {
    /// What [`Kernel::laws_used`] gives.
    pub fn of(&mut self, kernel: &Kernel, root: Theorem) -> Vec<LawId> {
        let Some(last) = root.index() else { return Vec::new() };
        self.of_step.resize(self.of_step.len().max(last + 1), None);
        let mut pending = vec![(root, last)];
        while let Some(&(theorem, index)) = pending.last() {
            let rule = kernel.rule(theorem);
            let premises =
                || rule.premises().filter_map(|premise| Some((premise, premise.index()?)));
            if let Some(premise) = premises().find(|&(_, index)| self.of_step[index].is_none()) {
                pending.push(premise);
                continue;
            }
            let own = self.intern(rule.laws().collect());
            let sets = premises().filter_map(|(_, index)| self.of_step[index]);
            let sets: smallvec::SmallVec<[_; 2]> = sets.collect();
            self.of_step[index] = Some(sets.into_iter().fold(own, |a, b| self.union(a, b)));
            pending.pop();
        }
        self.of_step[last].iter().flat_map(|&set| &self.sets[set as usize]).copied().collect()
    }

    fn intern(&mut self, set: BTreeSet<LawId>) -> u32 {
        self.sets.insert_full(set).0 as u32
    }

    fn union(&mut self, first: u32, second: u32) -> u32 {
        if let Some(&union) = self.unions.get(&(first, second)) {
            return union;
        }
        let union = self.intern(&self.sets[first as usize] | &self.sets[second as usize]);
        self.unions.insert((first, second), union);
        union
    }
}
