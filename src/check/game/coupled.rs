//! Divergence-preserving coupled similarity on a reduced system.
//!
//! With tau-cycles collapsed, taus lead every state to some *resting* state, which no tau
//! leaves, and whatever is ahead of a resting state is equal to it. So `p` is ahead of `q` iff
//!
//! - `q` can diverge if `p` can,
//! - each *move* of `p` (taus, then an action) has a move of `q` that it ends up ahead of, and
//! - each resting state of `p` has a resting state of `q` that is ahead of it.
//!
//! Resting states are coloured by a coarser equivalence, so that few answers need to be tried.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::summaries::Summaries;
use super::{Arena, Board, Move, Pair, Solver};
use crate::base::Watch;
use crate::check::graph::{
    Classes, Edge, Groups, Quota, Result, State, TAU, labelled, labels, sort_steps,
};
use crate::check::reduce::Reduced;

/// Sets that only grow from a state to one that it is ahead of, each hashed into a word.
#[derive(Clone, Copy, Default)]
struct Sketch {
    labels: u64,
    colours: u64,
}

/// The arena for verdicts, which leaves out answers that are plainly lost.
pub struct Coupled {
    summaries: Summaries,
    colours: Classes,
    sketches: Vec<Sketch>,
    /// The resting states of the defender, each labelled with its colour.
    by_colour: Vec<Edge>,
}

impl Coupled {
    pub fn new(reduced: Rc<Reduced>, watch: &Watch) -> Result<Coupled> {
        let mut summaries = Summaries::new(Rc::clone(&reduced));
        let colours = summaries.colours(watch)?;
        let bit = |index: u32| 1_u64 << (index % u64::BITS);
        let mut sketches: Vec<Sketch> = Vec::with_capacity(reduced.graph.len());
        for state in reduced.graph.states() {
            let mut sketch = Sketch::default();
            reduced.graph.split(state).1.iter().for_each(|step| sketch.labels |= bit(step.label));
            for next in reduced.onward(state) {
                sketch.labels |= sketches[next as usize].labels;
                sketch.colours |= sketches[next as usize].colours;
            }
            if sketch.colours == 0 {
                sketch.colours = bit(colours.of(state));
            }
            sketches.push(sketch);
        }
        Ok(Coupled { summaries, colours, sketches, by_colour: Vec::new() })
    }

    fn may_be_ahead(&self, (p, q): Pair) -> bool {
        let (of_p, of_q) = (self.sketches[p as usize], self.sketches[q as usize]);
        let reduced = &self.summaries.reduced;
        of_p.labels & !of_q.labels == 0
            && of_p.colours & !of_q.colours == 0
            && (!reduced.diverges(p) || reduced.diverges(q))
    }

    fn is_ahead(&mut self, pair: Pair, solver: &mut Solver, watch: &Watch) -> Result<bool> {
        watch.tick()?;
        Ok(self.may_be_ahead(pair) && solver.holds(pair, self, watch)?)
    }

    /// The colours of the resting states of a state whose summary is known.
    fn colours_of(&self, state: State) -> Vec<u32> {
        let rests = self.summaries.known.taus(state);
        let mut colours: Vec<_> = rests.map(|rest| self.colours.of(rest)).collect();
        colours.sort_unstable();
        colours.dedup();
        colours
    }

    /// The classes of equal states. Only states that look alike are compared.
    pub fn classes(&mut self, solver: &mut Solver, watch: &Watch) -> Result<Classes> {
        let mut firsts_by_look = FxHashMap::<u64, Vec<State>>::default();
        let mut firsts = Vec::new();
        'states: for p in self.summaries.known.states() {
            self.summaries.find(p, watch)?;
            let actions = Vec::from_iter(labels(self.summaries.known.steps(p)));
            let look = (self.summaries.reduced.diverges(p), actions, self.colours_of(p));
            let alike = firsts_by_look.entry(FxBuildHasher.hash_one(look)).or_default();
            for &q in &*alike {
                if self.is_ahead((p, q), solver, watch)? && self.is_ahead((q, p), solver, watch)? {
                    firsts.push(q);
                    continue 'states;
                }
            }
            alike.push(p);
            firsts.push(p);
        }
        Ok(Classes::by_key(firsts, self.sketches.len()))
    }

    /// The number of pairs of [`Coupled::classes`] in the preorder.
    pub fn preorder(
        &mut self,
        classes: &Classes,
        solver: &mut Solver,
        watch: &Watch,
    ) -> Result<usize> {
        /// How many pairs the sketches dismiss in the time that the game takes for one.
        const DISMISSALS: usize = 256;
        let mut firsts = Vec::new();
        for state in self.summaries.known.states() {
            firsts.extend((classes.of(state) as usize == firsts.len()).then_some(state));
        }
        let having = Groups::new(self.colours.count, || {
            firsts
                .iter()
                .flat_map(|&p| self.colours_of(p).into_iter().map(move |colour| (colour, p)))
        });
        // A state is ahead only of those that have all its colours, the rarest among them.
        let rarest = |&p: &State| {
            self.colours_of(p).into_iter().map(|c| having.of(c)).min_by_key(|all| all.len())
        };
        let candidates: Vec<&[State]> = firsts.iter().filter_map(rarest).collect();
        Quota::Pairs
            .check(candidates.iter().map(|all| all.len()).sum::<usize>() / DISMISSALS, watch)?;
        let mut count = 0;
        for (&p, candidates) in firsts.iter().zip(candidates) {
            for &q in candidates {
                count += usize::from(self.is_ahead((p, q), solver, watch)?);
            }
        }
        Ok(count)
    }
}

impl Arena for Coupled {
    fn attacks(&mut self, (p, q): Pair, board: &mut Board, watch: &Watch) -> Result<()> {
        if self.summaries.reduced.diverges(p) && !self.summaries.reduced.diverges(q) {
            return board.attack(Move::Diverge, false, [], watch).map(drop);
        }
        self.summaries.find(p, watch)?;
        self.summaries.find(q, watch)?;
        let (rests, moves) = self.summaries.known.split(p);
        let (other_rests, other_moves) = self.summaries.known.split(q);
        for step in moves.iter().filter(|step| other_moves.binary_search(step).is_err()) {
            let answers = labelled(other_moves, step.label).iter().map(|s| (step.target, s.target));
            let answers = answers.filter(|&pair| self.may_be_ahead(pair));
            if !board.attack(Move::After(step.label), false, answers, watch)? {
                return Ok(());
            }
        }
        let colour = |rest: &Edge| self.colours.of(rest.target);
        self.by_colour.clear();
        self.by_colour.extend(other_rests.iter().map(|rest| Edge { label: colour(rest), ..*rest }));
        sort_steps(&mut self.by_colour);
        for rest in rests.iter().filter(|rest| other_rests.binary_search(rest).is_err()) {
            let answers = labelled(&self.by_colour, colour(rest)).iter();
            if !board.attack(
                Move::Settle,
                false,
                answers.map(|s| (s.target, rest.target)),
                watch,
            )? {
                return Ok(());
            }
        }
        Ok(())
    }
}

/// The arena for formulas: only the attacks that win, each with all its answers.
pub struct Winning<'a> {
    pub arena: &'a mut Coupled,
    pub solver: &'a mut Solver,
}

impl Arena for Winning<'_> {
    fn attacks(&mut self, (p, q): Pair, board: &mut Board, watch: &Watch) -> Result<()> {
        let summaries = &mut self.arena.summaries;
        if summaries.reduced.diverges(p) && !summaries.reduced.diverges(q) {
            return board.attack(Move::Diverge, false, [], watch).map(drop);
        }
        summaries.find(p, watch)?;
        summaries.find(q, watch)?;
        let [attacks, defences] = [p, q].map(|state| summaries.known.steps(state).to_vec());
        let (rests, moves) = attacks.split_at(attacks.partition_point(|step| step.label == TAU));
        if let Some(step) = moves.iter().find(|step| labelled(&defences, step.label).is_empty()) {
            return board.attack(Move::After(step.label), false, [], watch).map(drop);
        }
        'attacks: for &step in moves.iter().chain(rests) {
            if defences.binary_search(&step).is_ok() || board.is_crowded() {
                continue;
            }
            let settles = step.label == TAU;
            let pair = |other: &Edge| match settles {
                true => (other.target, step.target),
                false => (step.target, other.target),
            };
            let answers = labelled(&defences, step.label).iter().map(pair);
            for (p, q) in answers.clone() {
                let is_alike = !settles || self.arena.colours.of(p) == self.arena.colours.of(q);
                if is_alike && self.arena.is_ahead((p, q), self.solver, watch)? {
                    continue 'attacks;
                }
            }
            let kind = if settles { Move::Settle } else { Move::After(step.label) };
            board.attack(kind, false, answers, watch)?;
        }
        Ok(())
    }
}
