//! Whether a step follows by the laws that it cites.
//!
//! One law may be used at several places that lie apart, and an indexed law may have its choices
//! in any bracketing and order. The structural laws that are cited may be used any number of
//! times. Several other laws are tried one after another, once for each, within a budget.

use rustc_hash::FxHashMap;

use super::arrange::Arranger;
use super::citation::{Citation, Cited};
use super::guards::unless_misplaced;
use super::uses::places;
use crate::kernel::{Kernel, Theorem};
use crate::prove::{Derived, Direction, Tactics};
use crate::term::Term;

/// Places that one search looks at.
const BUDGET: usize = 20_000;

/// `from = to`, by the citation alone.
pub fn follows(
    kernel: &mut Kernel,
    citation: &Citation,
    from: Term,
    to: Term,
) -> Derived<Option<Theorem>> {
    if let Some(theorem) = directly(kernel, citation, from, to)? {
        return Ok(Some(theorem));
    }
    let laws = citation.cited.iter().filter(|cited| !cited.only_rearranges(kernel));
    let laws: Vec<_> = laws.collect();
    let mut arranger = Arranger::cited(kernel, citation);
    if laws.is_empty() {
        // A direction that is given must be the right one.
        let either = Citation { direction: None, ..citation.clone() };
        if citation.direction.is_some() && directly(kernel, &either, from, to)?.is_some() {
            return Ok(None);
        }
        return arranger.equate(kernel, from, to);
    }
    let is_alone = citation.cited.len() == 1 && !citation.rearranging;
    let is_indexed = laws.iter().any(|law| law.is_indexed(kernel));
    if is_alone && !is_indexed {
        return Ok(None);
    }
    if is_alone {
        arranger = Arranger::brackets_and_order(kernel);
    }
    let mut search = LawSearch { citation, arranger, budget: BUDGET };
    let apart = kernel.somewhere(from, to, &mut |kernel, from, to| search.at_top(kernel, from, to));
    let apart = unless_misplaced(apart)?.flatten();
    search.budget = BUDGET;
    if apart.is_some() { Ok(apart) } else { search.in_turn(kernel, &laws, from, to) }
}

/// By single uses at places that lie apart.
pub fn directly(
    kernel: &mut Kernel,
    citation: &Citation,
    from: Term,
    to: Term,
) -> Derived<Option<Theorem>> {
    let step = &mut |kernel: &mut Kernel, from, to| citation.on_the_whole(kernel, [from, to]);
    Ok(unless_misplaced(kernel.somewhere(from, to, step))?.flatten())
}

fn ways<'a>(
    citation: &'a Citation,
    laws: impl IntoIterator<Item = &'a Cited>,
) -> impl Iterator<Item = (&'a Cited, Direction)> {
    laws.into_iter().flat_map(|law| citation.directions().map(move |way| (law, way)))
}

struct LawSearch<'a> {
    citation: &'a Citation,
    arranger: Arranger,
    budget: usize,
}

impl LawSearch<'_> {
    /// One use on the whole of either term, whose result is the other rearranged.
    fn at_top(&mut self, kernel: &mut Kernel, from: Term, to: Term) -> Derived<Option<Theorem>> {
        let Some(budget) = self.budget.checked_sub(1) else { return Ok(None) };
        self.budget = budget;
        for (cited, way) in ways(self.citation, &self.citation.cited) {
            for end in Direction::BOTH {
                let (start, target) = end.orient((from, to));
                let way = if end == Direction::Forward { way } else { way.reversed() };
                if let Some(used) = cited.on(kernel, way, start, &[])?
                    && let Some(rest) = self.arranger.equate(kernel, used.right(), target)?
                {
                    let theorem = kernel.sequence(used, [rest])?;
                    return kernel.oriented(theorem, end).map(Some);
                }
            }
        }
        Ok(None)
    }

    /// Rewrites from both ends, as many times in all as there are laws, until two terms have
    /// the same arrangement.
    fn in_turn(
        &mut self,
        kernel: &mut Kernel,
        laws: &[&Cited],
        from: Term,
        to: Term,
    ) -> Derived<Option<Theorem>> {
        // For each end and arrangement: how it was reached, and by how many uses.
        let mut reached = [FxHashMap::default(), FxHashMap::default()];
        let mut fronts = [from, to].map(|end| vec![Theorem::reflexivity(end)]);
        for uses in 0..=laws.len() {
            for (end, front) in fronts.iter_mut().enumerate() {
                if uses > 0 {
                    *front = self.advance(kernel, laws, front, end == 1)?;
                }
                for &theorem in front.iter() {
                    let arranged = self.arranger.arrange(kernel, theorem.right())?.right();
                    reached[end].entry(arranged).or_insert((theorem, uses));
                    let Some(&(other, more)) = reached[1 - end].get(&arranged) else { continue };
                    let (first, second) =
                        if end == 0 { (theorem, other) } else { (other, theorem) };
                    if uses + more <= laws.len()
                        && let Some(link) =
                            self.arranger.equate(kernel, first.right(), second.right())?
                    {
                        let first = kernel.sequence(first, [link])?;
                        return kernel.meet(first, second).map(Some);
                    }
                }
            }
        }
        Ok(None)
    }

    /// Each theorem carried on by one use. Rearranging goes first where it is cited, since a law
    /// may fit only the rearranged term.
    fn advance(
        &mut self,
        kernel: &mut Kernel,
        laws: &[&Cited],
        front: &[Theorem],
        is_from_the_end: bool,
    ) -> Derived<Vec<Theorem>> {
        let mut starts = front.to_vec();
        for &so_far in front {
            let arranged = self.arranger.arrange(kernel, so_far.right())?;
            starts.extend(
                (!arranged.is_trivial())
                    .then(|| kernel.sequence(so_far, [arranged]))
                    .transpose()?,
            );
            starts.extend(self.rearranged_once(kernel, so_far)?);
        }
        let mut next = Vec::new();
        for so_far in starts {
            next.extend(self.uses(kernel, laws, so_far, is_from_the_end)?);
        }
        Ok(next)
    }

    fn rearranged_once(&mut self, kernel: &mut Kernel, so_far: Theorem) -> Derived<Vec<Theorem>> {
        let all = if self.citation.rearranging {
            Cited::all(kernel, &[])
        } else {
            self.citation.cited.clone()
        };
        let structural: Vec<_> = all.iter().filter(|cited| cited.only_rearranges(kernel)).collect();
        self.uses(kernel, &structural, so_far, false)
    }

    fn uses(
        &mut self,
        kernel: &mut Kernel,
        laws: &[&Cited],
        so_far: Theorem,
        reversed: bool,
    ) -> Derived<Vec<Theorem>> {
        const MOST_PLACES: usize = 1000;
        let mut found = Vec::new();
        let most = if laws.is_empty() { 0 } else { MOST_PLACES.min(self.budget) };
        let places: Vec<_> = places(kernel.terms(), so_far.right()).take(most).collect();
        self.budget -= places.len();
        for (place, part) in places {
            kernel.watch().tick()?;
            for (cited, way) in ways(self.citation, laws.iter().copied()) {
                let way = if reversed { way.reversed() } else { way };
                if let Some(used) = cited.on(kernel, way, part, &[])? {
                    self.budget = self.budget.saturating_sub(place.len());
                    found.extend(unless_misplaced(kernel.then_at(so_far, &place, used))?);
                }
            }
        }
        Ok(found)
    }
}
