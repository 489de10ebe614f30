//! Short paths between terms, one use of a rule at a time.
//!
//! An e-graph says that two terms are equal, but its explanation is seldom the shortest. Here a
//! best-first search runs from both ends, and a known path is shortened through the neighbours of
//! its terms. Work is counted in terms made and rules tried.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::rules::{Rewritten, Rules};
use crate::base::deep;
use crate::kernel::Kernel;
use crate::prove::{Derived, Tactics};
use crate::term::{Operator, Term, Terms};

pub struct Paths<'r> {
    rules: &'r Rules,
    /// For a term, and whether rules that fit everything count, its part of `outcomes`.
    known: FxHashMap<(Term, bool), Range<usize>>,
    outcomes: Vec<Rewritten>,
    spent: usize,
}

/// One end of the search.
struct Front {
    /// Each term reached, with the one before it and its number of steps.
    reached: FxHashMap<Term, (Term, usize)>,
    waiting: BinaryHeap<Reverse<(usize, Term)>>,
    aim: Term,
}

impl Front {
    fn new(start: Term, aim: Term) -> Front {
        let reached = FxHashMap::from_iter([(start, (start, 0))]);
        Front { reached, waiting: BinaryHeap::from([Reverse((0, start))]), aim }
    }

    /// From `term` back to the start.
    fn trail(&self, term: Term) -> impl Iterator<Item = Term> {
        std::iter::successors(Some(term), |term| Some(self.reached[term].0).filter(|p| p != term))
    }
}

impl<'r> Paths<'r> {
    /// What trying a rule costs, in terms made.
    const RULE_COST: usize = 5;
    const INDEXED_FACTOR: usize = 3;
    /// Beyond this size, listing a term's neighbours once would exhaust any budget.
    const LARGEST: u32 = 2000;

    pub fn new(rules: &'r Rules) -> Self {
        Paths { rules, known: FxHashMap::default(), outcomes: Vec::new(), spent: 0 }
    }

    /// Adds to `found` what the rules make of the whole of `term`.
    pub fn rewrites(
        &mut self,
        kernel: &mut Kernel,
        term: Term,
        may_grow: bool,
        found: &mut Vec<Term>,
    ) -> Derived<()> {
        let range = match self.known.entry((term, may_grow)) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(entry) => {
                let (start, terms) = (self.outcomes.len(), kernel.terms().len());
                for rule in self.rules.for_node(kernel.node(term)) {
                    if (may_grow || !rule.fits_everything())
                        && rule.source.admits(kernel.terms(), term)
                    {
                        self.spent += Self::RULE_COST
                            * if rule.source.is_indexed() { Self::INDEXED_FACTOR } else { 1 };
                        self.outcomes.extend(rule.outcomes(kernel, term)?);
                    }
                }
                self.spent += kernel.terms().len() - terms;
                entry.insert(start..self.outcomes.len()).clone()
            }
        };
        let allowed = self.outcomes[range].iter().filter(|outcome| may_grow || !outcome.grows);
        found.extend(allowed.map(|outcome| outcome.term));
        Ok(())
    }

    /// Adds to `found` the terms one step from `term`. The inside of a part that `aim` has in
    /// the same place is left alone.
    fn neighbours(
        &mut self,
        kernel: &mut Kernel,
        term: Term,
        aim: Option<Term>,
        may_grow: bool,
        found: &mut Vec<Term>,
    ) -> Derived<()> {
        kernel.watch().tick()?;
        self.spent += 1;
        self.rewrites(kernel, term, may_grow, found)?;
        let node = kernel.node(term);
        if aim == Some(term) || Operator::of(node).is_none() {
            return Ok(());
        }
        let aim = aim.map(|aim| kernel.node(aim)).filter(|aim| aim.same_operator(node));
        for (turn, operand) in node.operands().enumerate() {
            let (start, aim) = (found.len(), aim.and_then(|aim| aim.operands().nth(turn)));
            deep(|| self.neighbours(kernel, operand, aim, may_grow, found))?;
            self.spent += found.len() - start;
            for changed in &mut found[start..] {
                let mut turns = 0..;
                let whole = node.map(|old| if turns.next() == Some(turn) { *changed } else { old });
                *changed = kernel.terms_mut().add(whole);
            }
        }
        Ok(())
    }

    /// A path from one term to the other. The next term to go on from is the one least unlike
    /// the far end, with each step so far counting as `step_cost` nodes of difference.
    ///
    /// A growing rule is used only on the ends themselves: elsewhere the other front can take
    /// the same step backwards.
    pub fn connect(
        &mut self,
        kernel: &mut Kernel,
        (from, to): (Term, Term),
        step_cost: usize,
        budget: usize,
    ) -> Derived<Option<Vec<Term>>> {
        let until = self.spent + budget;
        let mut fronts = [Front::new(from, to), Front::new(to, from)];
        let mut found = Vec::new();
        for turn in (0..2).cycle() {
            if self.spent > until || fronts.iter().all(|front| front.waiting.is_empty()) {
                break;
            }
            let [first, second] = &mut fronts;
            let (near, far) = if turn == 0 { (first, second) } else { (second, first) };
            let Some(Reverse((_, term))) = near.waiting.pop() else { continue };
            if kernel.terms().facts(term).size > Self::LARGEST {
                continue;
            }
            let steps = near.reached[&term].1 + 1;
            self.neighbours(kernel, term, Some(near.aim), steps == 1, &mut found)?;
            let mut meeting: Option<(usize, Term)> = None;
            self.spent += found.len();
            for next in found.drain(..) {
                if let Entry::Vacant(entry) = near.reached.entry(next) {
                    entry.insert((term, steps));
                    let rank = steps * step_cost + difference(kernel.terms(), next, near.aim, 32);
                    near.waiting.push(Reverse((rank, next)));
                    let here = far.reached.get(&next).map(|&(_, rest)| (rest, next));
                    meeting = meeting.into_iter().chain(here).min();
                }
            }
            if let Some((_, middle)) = meeting {
                let mut path: Vec<_> = fronts[0].trail(middle).collect();
                path.reverse();
                path.extend(fronts[1].trail(middle).skip(1));
                return Ok(Some(path));
            }
        }
        Ok(None)
    }

    /// Replaces stretches of `path` by one or two steps, for as long as that helps.
    pub fn shorten(
        &mut self,
        kernel: &mut Kernel,
        mut path: Vec<Term>,
        budget: usize,
    ) -> Derived<Vec<Term>> {
        let until = self.spent + budget;
        while path.len() > 3 && self.spent < until {
            let shorter = self.shortcuts(kernel, &path, until)?;
            if shorter.len() >= path.len() {
                break;
            }
            path = shorter;
        }
        Ok(path)
    }

    fn shortcuts(
        &mut self,
        kernel: &mut Kernel,
        path: &[Term],
        until: usize,
    ) -> Derived<Vec<Term>> {
        let (start, end) = (path[0], path[path.len() - 1]);
        let mut front = Front::new(start, end);
        let mut found = Vec::new();
        let mut before = start;
        for &term in path {
            if self.spent < until && kernel.terms().facts(term).size <= Self::LARGEST {
                self.neighbours(kernel, term, None, false, &mut found)?;
                self.spent += found.len();
            }
            let mut link = |from: Term, to: Term| {
                if let Some(&(_, steps)) = front.reached.get(&from)
                    && front.reached.get(&to).is_none_or(|&(_, known)| steps + 1 < known)
                {
                    front.reached.insert(to, (from, steps + 1));
                }
            };
            link(before, term);
            found.iter().for_each(|&neighbour| link(neighbour, term));
            found.drain(..).for_each(|neighbour| link(term, neighbour));
            before = term;
        }
        let mut shorter: Vec<_> = front.trail(end).collect();
        shorter.reverse();
        Ok(shorter)
    }
}

/// The nodes of the parts in which two terms differ, looking at most `depth` levels down.
fn difference(terms: &Terms, first: Term, second: Term, depth: usize) -> usize {
    let (a, b) = (terms.node(first), terms.node(second));
    if first == second {
        0
    } else if depth > 0 && a.same_operator(b) {
        a.operands().zip(b.operands()).map(|(p, q)| difference(terms, p, q, depth - 1)).sum()
    } else {
        terms.facts(first).size as usize + terms.facts(second).size as usize
    }
}
