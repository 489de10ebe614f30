//! The minimal automaton of a process in the kernel's model. Nothing here is a theorem: it only
//! says what to prove the process equal to.

use rustc_hash::FxHashMap;

use super::{Recursion, Transitions};
use crate::base::Limit;
use crate::kernel::Refusal;
use crate::kernel::theory::Logic;
use crate::prove::{Derived, Procedure, StepForm};
use crate::term::{Event, FxIndexSet, Term};

/// A menu, which slides to the resting menus if there are any. With those alone it is their
/// internal choice. Numbers are positions among the rows, where the process is the first.
#[derive(Clone, Default)]
pub struct AutomatonRow {
    pub diverges: bool,
    pub moves: Vec<(Event, usize)>,
    pub resting: Vec<usize>,
}

impl AutomatonRow {
    pub fn targets(&self) -> impl Iterator<Item = usize> {
        self.moves.iter().map(|it| it.1).chain(self.resting.iter().copied())
    }
}

impl Recursion<'_> {
    /// No two rows that the first reaches are equal processes.
    pub(super) fn automaton(
        &mut self,
        process: Term,
        most_states: usize,
    ) -> Derived<Vec<AutomatonRow>> {
        match self.kernel.theory().logic() {
            Logic::Cs => self.rows_of_heads(process, most_states),
            Logic::Fd | Logic::Failures | Logic::Traces => {
                let rows = self.rows_of_subsets(process, most_states)?;
                self.merge_equal_rows(rows)
            }
        }
    }

    fn rows_of_heads(&mut self, process: Term, most_states: usize) -> Derived<Vec<AutomatonRow>> {
        let quotient = self.quotient(&[process], most_states)?;
        let classes: Vec<_> = quotient.classes().collect();
        let (_, heads) =
            self.equal_heads(&quotient, [quotient.representative(process); 2], &classes)?;
        let heads: FxHashMap<_, _> = heads.iter().map(|head| (head.left(), head.right())).collect();
        let head = |state| heads.get(&quotient.representative(state)).copied().unwrap_or(state);
        // A resting menu is its own head, so it shares the row of any class that it equals.
        let (mut met, mut rows) = (FxIndexSet::from_iter([head(process)]), Vec::new());
        while let Some(&next) = met.get_index(rows.len()) {
            let form = StepForm::read(self.terms(), next).ok_or(Refusal::NoMenu)?;
            let moves = form.moves.iter().filter_map(|&summand| self.terms().as_move(summand));
            let moves = moves.map(|(event, then)| (event, met.insert_full(head(then)).0)).collect();
            let resting = form.successors.iter().map(|&menu| met.insert_full(menu).0).collect();
            rows.push(AutomatonRow { diverges: form.divergences > 0, moves, resting });
        }
        Ok(rows)
    }

    /// A row for the states after each trace, and then the rows of their resting menus.
    fn rows_of_subsets(&mut self, process: Term, most_states: usize) -> Derived<Vec<AutomatonRow>> {
        let logic = self.kernel.theory().logic();
        let watch = self.kernel.watch().capped(Limit::States, most_states);
        let mut sets = FxIndexSet::from_iter([vec![process]]);
        let (mut rows, mut menus) = (Vec::new(), Vec::new());
        while let Some(set) = sets.get_index(rows.len()) {
            watch.check(Limit::States, sets.len())?;
            let behaviour = self.behaviour(set, most_states)?;
            let moves = behaviour.moves.into_iter();
            let moves = moves.map(|(event, after)| (event, sets.insert_full(after).0)).collect();
            let mut least = behaviour.acceptances;
            let diverges = logic != Logic::Traces && least.is_empty();
            let full = AutomatonRow { diverges, moves, resting: Vec::new() };
            least.retain(|events| logic != Logic::Traces && events.len() < full.moves.len());
            if least.is_empty() {
                rows.push(full);
                continue;
            }
            let first = menus.len();
            for events in &least {
                let moves = full.moves.iter().copied().filter(|it| events.contains(&it.0));
                menus.push(AutomatonRow { moves: moves.collect(), ..AutomatonRow::default() });
            }
            // The full menu is needed only for an event that no least menu has.
            if full.moves.iter().any(|it| !least.iter().any(|events| events.contains(&it.0))) {
                menus.push(full);
            }
            let resting = Vec::from_iter(first..menus.len());
            rows.push(AutomatonRow { resting, ..AutomatonRow::default() });
        }
        let first_menu = rows.len();
        rows.iter_mut().flat_map(|row| &mut row.resting).for_each(|menu| *menu += first_menu);
        rows.extend(menus);
        Ok(rows)
    }

    /// Rows in normal form that are equal in a coarser model are equal in CS, which the guide knows.
    fn merge_equal_rows(&mut self, mut rows: Vec<AutomatonRow>) -> Derived<Vec<AutomatonRow>> {
        let steps = |(at, row): (usize, &AutomatonRow)| {
            let silent = row.resting.iter().copied().chain(row.diverges.then_some(at));
            let moves = row.moves.iter().map(|&(event, target)| (Some(event), target));
            moves.chain(silent.map(|target| (None, target))).collect()
        };
        let transitions: Transitions = rows.iter().enumerate().map(steps).collect();
        let classes = self.guide.classify(&transitions)?;
        let first: FxHashMap<_, _> =
            classes.iter().enumerate().rev().map(|(at, class)| (class, at)).collect();
        for row in &mut rows {
            for target in row.moves.iter_mut().map(|it| &mut it.1).chain(&mut row.resting) {
                *target = first[&classes[*target]];
            }
        }
        Ok(rows)
    }
}
