//! Refinement in failures-divergences, stable failures and traces, by one use of guarded recursion.
//!
//! Assume `S |~| q = S` for each state `q` of the process and the choice `S` of the specification's
//! states after the same trace. Then each move of `q` refines the move of `S` by its event, and that
//! proves the assumptions. No guide is needed, and only pairs that are reached are explored.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Recursion;
use super::specification::Specification;
use crate::kernel::{Family, Goal, Relation, Theorem};
use crate::prove::{Axiom, Derived, Direction, Procedure, StepForm, Stuck, Tactics};
use crate::term::{Event, Op, Term};

/// A specification after a trace, and a state of the process after it.
type Matchup = (Term, Term);

pub(super) struct Simulation {
    pub family: Family,
    pub specifications: FxHashMap<Term, Specification>,
    pub assumed: indexmap::IndexMap<Matchup, Theorem, rustc_hash::FxBuildHasher>,
    pub proved: FxHashMap<Matchup, Theorem>,
    pub open: FxHashSet<Matchup>,
    /// By a merged move of the specification and a move that refines it.
    pub moves: FxHashMap<Matchup, Theorem>,
}

impl Recursion<'_> {
    /// Too costly if it meets more than `most_choices` choices of the specification's states.
    pub(super) fn refine(&mut self, goal: Goal, most_choices: usize) -> Derived {
        let Goal { left, relation, right } = goal;
        let (specifications, assumed, proved, open, moves) = Default::default();
        let family = self.kernel.new_family();
        let work = &mut Simulation { family, specifications, assumed, proved, open, moves };
        let mut wanted = self.absorbs(work, (left, right))?;
        if relation == Relation::Equals {
            let converse = self.absorbs(work, (right, left))?;
            let widened = self.kernel.symmetry(wanted)?;
            let swapped = self.then_law(widened, Axiom::I2)?;
            wanted = self.kernel.sequence(swapped, [converse])?;
        }
        let mut proofs = Vec::new();
        while let Some((&pair, _)) = work.assumed.get_index(proofs.len()) {
            if work.specifications.len() > most_choices {
                return Err(Stuck::Costly);
            }
            proofs.push(self.absorbs(work, pair)?);
        }
        self.conclude(family, wanted, proofs)
    }

    /// Runs `task` on what is known of a specification.
    pub(super) fn consult<T>(
        &mut self,
        work: &mut Simulation,
        spec: Term,
        task: impl FnOnce(&mut Self, &mut Specification) -> Derived<T>,
    ) -> Derived<T> {
        let known = match work.specifications.entry(spec) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(self.specification(spec)?),
        };
        task(self, known)
    }

    /// The closed theorem, if the specification diverges or can itself move to the state.
    fn absorbs_at_once(
        &mut self,
        work: &mut Simulation,
        (spec, state): Matchup,
    ) -> Derived<Option<Theorem>> {
        self.consult(work, spec, |this, spec| {
            let Some(bottom) = spec.bottom else { return Ok(spec.absorbed.get(&state).copied()) };
            let either = this.kernel.both(Op::Internal, bottom, Theorem::reflexivity(state))?;
            let swallowed = this.then_law(either, Axiom::Bottom)?;
            this.kernel.meet(swallowed, bottom).map(Some)
        })
    }

    /// `spec |~| state = spec`, with assumptions only under prefixes.
    pub(super) fn absorbs(&mut self, work: &mut Simulation, pair: Matchup) -> Derived {
        if let Some(&known) = work.proved.get(&pair) {
            return Ok(known);
        }
        if !work.open.insert(pair) {
            return Err(Stuck::SilentLoop);
        }
        let theorem = match self.absorbs_at_once(work, pair)? {
            Some(theorem) => theorem,
            None => self.nested(|this| {
                let step = this.step(pair.1)?;
                let (form, back) =
                    (this.absorbs_form(work, pair.0, step.right())?, this.kernel.symmetry(step)?);
                this.absorbs_equal(form, back)
            })?,
        };
        work.open.remove(&pair);
        work.proved.insert(pair, theorem);
        Ok(theorem)
    }

    fn absorbs_form(&mut self, work: &mut Simulation, spec: Term, form: Term) -> Derived {
        let (menu, rest) = StepForm::halves(self.terms(), form);
        let mut summands = self.terms().spine(Op::External, menu).into_iter();
        let first = self.refines_move(work, spec, summands.next().unwrap_or(menu))?;
        let moves = summands.try_fold(first, |before, summand| {
            let next = self.refines_move(work, spec, summand)?;
            self.monotone(before, next)
        })?;
        let Some(rest) = rest else {
            let allowed =
                self.consult(work, spec, |this, spec| this.allows(spec, moves.right(), true))?;
            return if moves.right() == menu {
                Ok(allowed)
            } else {
                self.absorbs_further(allowed, moves)
            };
        };
        let mut successors = self.terms().spine(Op::Internal, rest).into_iter();
        let first = self.absorbs(work, (spec, successors.next().unwrap_or(rest)))?;
        let silent = successors.try_fold(first, |before, successor| {
            let next = self.absorbs(work, (spec, successor))?;
            self.absorbs_both(before, next)
        })?;
        if menu == Term::STOP {
            let slide = self.law_backward(Axiom::S5, rest)?;
            return self.absorbs_equal(silent, slide);
        }
        // The form is `(menu [] rest) |~| rest`.
        let allowed =
            self.consult(work, spec, |this, spec| this.allows(spec, moves.right(), false))?;
        let narrower = self.monotone(silent, moves)?;
        let open = self.absorbs_further(allowed, narrower)?;
        let both = self.absorbs_both(open, silent)?;
        let choices = Theorem::reflexivity(self.part(both.left(), &[1])?);
        let choices = self.then_laws(choices, &[0], &[(Axiom::E2, Direction::Forward)])?;
        let slide = self.then_laws(choices, &[], &[(Axiom::SC, Direction::Backward)])?;
        self.absorbs_equal(both, slide)
    }

    /// `wide |~| summand = wide`, for the specification's merged move by the same event.
    fn refines_move(&mut self, work: &mut Simulation, spec: Term, summand: Term) -> Derived {
        let Some((event, then)) = self.terms().as_move(summand) else {
            return self.absorbs_itself(summand);
        };
        let wide = self.consult(work, spec, |this, spec| this.merged_move(spec, event))?;
        if wide == summand || event == Event::TICK {
            return self.absorbs_itself(summand);
        }
        if let Some(&known) = work.moves.get(&(wide, summand)) {
            return Ok(known);
        }
        let pair = (self.part(wide, &[0])?, then);
        let after = match self.absorbs_at_once(work, pair)? {
            Some(closed) => closed,
            None if !self.terms().facts(then).recursion => self.absorbs(work, pair)?,
            None if let Some(&assumed) = work.assumed.get(&pair) => assumed,
            None => {
                let either = self.kernel.binary(Op::Internal, pair.0, then);
                *work.assumed.entry(pair).or_insert(self.kernel.assume(
                    work.family,
                    either,
                    pair.0,
                )?)
            }
        };
        let either = self.kernel.binary(Op::Internal, wide, summand);
        let joined = self.law(Axiom::D4, either)?;
        let theorem = self.kernel.then_at(joined, &[0], after)?;
        work.moves.insert((wide, summand), theorem);
        Ok(theorem)
    }
}
