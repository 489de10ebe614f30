//! The steps that can be taken next, the most promising first.
//!
//! A step is promising if it closes the goal, if one more step would, or if it leaves the two
//! sides fewer subterms apart. Every law is tried at a bounded number of places.

use rustc_hash::FxHashSet;

use super::citation::{Citation, Cited};
use super::draft::GoalSide;
use super::guards::unless_misplaced;
use super::uses::places;
use crate::kernel::{Kernel, Theorem};
use crate::prove::{Derived, Direction, Given, Tactics};
use crate::term::{Place, Term};

/// The places of a side that are looked at, in reading order.
pub const MOST_PLACES: usize = 500;

/// A step on one side of a goal.
#[derive(Clone, Debug)]
pub struct DraftStep {
    pub side: GoalSide,
    pub place: Place,
    pub(super) citation: Citation,
    /// The equation of the whole side with what it becomes.
    pub(super) theorem: Theorem,
}

impl DraftStep {
    pub fn source(&self) -> Term {
        self.theorem.left()
    }

    pub fn is_forward(&self) -> bool {
        self.citation.direction == Some(Direction::Forward)
    }

    pub fn result(&self) -> Term {
        self.theorem.right()
    }
}

/// Which steps are wanted.
pub struct Wanted<'a> {
    pub cited: &'a [Cited],
    pub direction: Option<Direction>,
    pub supplied: &'a [Given],
}

/// The wanted steps at each of `places` in `term`; of those with one law and result, the first.
pub fn moves(
    kernel: &mut Kernel,
    wanted: &Wanted<'_>,
    (side, term): (GoalSide, Term),
    places: &[(Place, Term)],
) -> Derived<Vec<DraftStep>> {
    let mut found = Vec::new();
    for cited in wanted.cited {
        let mut results = FxHashSet::default();
        for way in
            Direction::BOTH.into_iter().filter(|&way| wanted.direction.is_none_or(|w| w == way))
        {
            for (place, part) in places {
                kernel.watch().tick()?;
                let Some(used) = cited.on(kernel, way, *part, wanted.supplied)? else { continue };
                let Some(theorem) = unless_misplaced(kernel.at(term, place, used))? else {
                    continue;
                };
                if results.insert(theorem.right()) {
                    let citation = Citation::of(cited.clone(), Some(way));
                    found.push(DraftStep { side, place: place.clone(), citation, theorem });
                }
            }
        }
    }
    Ok(found)
}

pub fn first_places(kernel: &Kernel, term: Term) -> Vec<(Place, Term)> {
    places(kernel.terms(), term).take(MOST_PLACES).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Promise {
    Closes,
    /// A step on the other side has the same result.
    Meets,
    Ordinary,
    Rearranges,
    /// The law applies to almost any term, so that it applies here says nothing.
    Idle,
}

/// Whether the rewritten part is an operand of what it becomes, as `Q` is of `STOP /\ Q`.
fn only_wraps(kernel: &Kernel, step: &DraftStep) -> bool {
    let [from, to] =
        [step.source(), step.result()].map(|whole| kernel.terms().at(whole, &step.place));
    to.is_some_and(|to| kernel.node(to).operands().any(|operand| Some(operand) == from))
}

/// Sorts `moves`, which are between the two `sides`, and says how promising each is.
pub fn ranked(
    kernel: &Kernel,
    moves: Vec<DraftStep>,
    sides: [Term; 2],
) -> Derived<Vec<(Promise, DraftStep)>> {
    const LARGEST_COMPARED: u32 = 2000;
    let terms = kernel.terms();
    let results: FxHashSet<_> = moves.iter().map(|step| (step.side, step.result())).collect();
    let parts = sides.map(|side| FxHashSet::from_iter(terms.subterms([side])));
    let mut keyed = Vec::new();
    for step in moves {
        kernel.watch().look()?;
        let (other, result) = (step.side.other(), step.result());
        let (cited, way) =
            (&step.citation.cited[0], step.citation.direction.unwrap_or(Direction::Forward));
        let size = terms.facts(result).size;
        let shrinks = size < terms.facts(step.theorem.left()).size;
        let promise = match () {
            () if result == sides[other as usize] => Promise::Closes,
            () if results.contains(&(other, result)) => Promise::Meets,
            () if cited.applies_everywhere(kernel, way) || only_wraps(kernel, &step) => {
                Promise::Idle
            }
            () if cited.only_rearranges(kernel) && !shrinks => Promise::Rearranges,
            () => Promise::Ordinary,
        };
        let apart = (size <= LARGEST_COMPARED).then(|| {
            let (own, others) = (terms.subterms([result]), &parts[other as usize]);
            let shared = own.iter().filter(|part| others.contains(part)).count();
            own.len() + others.len() - 2 * shared
        });
        let distance = if promise == Promise::Closes { 0 } else { apart.unwrap_or(usize::MAX) };
        let tie = if promise == Promise::Closes { 0 } else { size };
        keyed.push(((promise, distance, tie, step.side), step));
    }
    keyed.sort_by_key(|(key, _)| *key);
    Ok(keyed.into_iter().map(|((promise, ..), step)| (promise, step)).collect())
}
