//! Writing a minimal automaton as equations. The order of operands and the choice of names depend
//! on its shape alone, so equal processes get the same equations.

use rustc_hash::FxHashMap;

use super::Recursion;
use super::automaton::AutomatonRow;
use crate::prove::{Derived, Procedure};
use crate::term::{FxIndexSet, Name, Op, Term, Terms};

/// A part with no more nodes is repeated rather than named.
const LARGEST_REPEATED: usize = 6;

/// A depth-first walk of the rows.
struct RowWalk {
    entered: FxIndexSet<usize>,
    /// Each after its targets, except those that close a cycle.
    finished: FxIndexSet<usize>,
    mentions: Vec<usize>,
    is_named: Vec<bool>,
}

impl Recursion<'_> {
    /// A term that should equal `process`, and the names in it, which are now defined. There are
    /// none if the process has a longest trace. `fresh` gives so many unused names with their calls.
    pub fn smallest_system(
        &mut self,
        process: Term,
        most_states: usize,
        fresh: impl FnOnce(&mut Terms, usize) -> Vec<(Name, Term)>,
    ) -> Derived<(Term, Vec<Name>)> {
        let mut rows = self.automaton(process, most_states)?;
        self.sort_operands(&mut rows)?;
        let (entered, finished) = Default::default();
        let (mentions, is_named) = (vec![0; rows.len()], vec![false; rows.len()]);
        let mut walk = RowWalk { entered, finished, mentions, is_named };
        self.walk_rows(&rows, 0, &mut walk)?;
        if walk.is_named.contains(&true) {
            name_shared_rows(&rows, &mut walk);
        }
        let named: Vec<_> = walk.entered.iter().copied().filter(|&at| walk.is_named[at]).collect();
        let calls = fresh(self.kernel.terms_mut(), named.len());
        let (mut written, mut names) = (vec![Term::STOP; rows.len()], FxHashMap::default());
        for (&at, &(name, call)) in named.iter().zip(&calls) {
            written[at] = call;
            names.insert(at, name);
        }
        for &at in &walk.finished {
            let body = write_row(self.kernel.terms_mut(), &rows[at], &written);
            match names.get(&at) {
                Some(&name) => self.define(name, body),
                None => written[at] = body,
            }
        }
        Ok((written[0], calls.iter().take(named.len()).map(|it| it.0).collect()))
    }

    /// Ranks the rows by their shapes, one level deeper each round, until no row has a tie.
    fn sort_operands(&mut self, rows: &mut [AutomatonRow]) -> Derived<()> {
        let mut events: FxIndexSet<_> =
            rows.iter().flat_map(|row| &row.moves).map(|it| it.0).collect();
        events.sort_by(|&a, &b| self.terms().compare_events(a, b));
        let (mut ranks, mut count) = (vec![0; rows.len()], 0);
        loop {
            self.kernel.watch().look()?;
            let (mut shapes, mut has_tie) = (Vec::new(), false);
            for (row, &rank) in rows.iter_mut().zip(&ranks) {
                let key =
                    |&(event, target): &(_, usize)| (events.get_index_of(&event), ranks[target]);
                row.moves.sort_by_key(key);
                row.resting.sort_by_key(|&menu| ranks[menu]);
                let moves: Vec<_> = row.moves.iter().map(key).collect();
                let resting: Vec<usize> = row.resting.iter().map(|&menu| ranks[menu]).collect();
                has_tie |= moves.windows(2).any(|two| two[0] == two[1])
                    || resting.windows(2).any(|two| two[0] == two[1]);
                shapes.push((rank, moves.len(), row.diverges, moves, resting));
            }
            let mut distinct: Vec<_> = shapes.iter().collect();
            distinct.sort_unstable();
            distinct.dedup();
            if !has_tie || distinct.len() == count {
                return Ok(());
            }
            count = distinct.len();
            ranks = shapes.iter().map(|shape| distinct.partition_point(|&it| it < shape)).collect();
        }
    }

    /// Names each row that the walk meets again from inside it, which cuts every cycle.
    fn walk_rows(&mut self, rows: &[AutomatonRow], at: usize, walk: &mut RowWalk) -> Derived<()> {
        walk.mentions[at] += 1;
        if !walk.entered.insert(at) {
            walk.is_named[at] |= !walk.finished.contains(&at);
            return Ok(());
        }
        for target in rows[at].targets() {
            self.nested(|this| this.walk_rows(rows, target, walk))?;
        }
        walk.finished.insert(at);
        Ok(())
    }
}

fn name_shared_rows(rows: &[AutomatonRow], walk: &mut RowWalk) {
    let mut sizes = vec![1; rows.len()];
    for &at in &walk.finished {
        let row = &rows[at];
        let operands = usize::from(row.diverges) + row.moves.len() + row.resting.len();
        let below: usize = row.targets().map(|target| sizes[target]).sum();
        let size = below + row.moves.len() + usize::from(row.diverges) + operands.saturating_sub(1);
        walk.is_named[at] |= walk.mentions[at] > 1 && size > LARGEST_REPEATED;
        sizes[at] = if walk.is_named[at] { 1 } else { size.max(1) };
    }
}

fn write_row(terms: &mut Terms, row: &AutomatonRow, written: &[Term]) -> Term {
    let mut summands = Vec::from_iter(row.diverges.then_some(Term::DIV));
    summands.extend(row.moves.iter().map(|&(event, target)| terms.prefix(event, written[target])));
    let top = terms.chain(Op::External, summands);
    let rest = terms.chain(Op::Internal, row.resting.iter().map(|&menu| written[menu]));
    terms.chain(Op::Sliding, top.into_iter().chain(rest)).unwrap_or(Term::STOP)
}
