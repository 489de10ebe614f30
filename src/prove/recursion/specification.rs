//! What a specification allows after one trace, as theorems of FD, F or T.
//!
//! `S` is the internal choice of the states after the trace. It *absorbs* `X` if `S |~| X = S`,
//! which is refinement, and it *offers* `X` if `S [] (S |~| X) = S`: it may have the moves of `X`
//! on top of any others. What it absorbs stays absorbed when what it offers is added.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Recursion;
use crate::kernel::theory::{Choice, Logic};
use crate::kernel::{Refusal, Theorem};
use crate::prove::Direction::{Backward, Forward};
use crate::prove::lemmas::Lemma;
use crate::prove::{Axiom, Derived, Procedure, StepForm, Stuck, Tactics};
use crate::term::{Event, FxIndexSet, Op, Term};

pub struct Specification {
    term: Term,
    /// Each state that it reaches silently, with the theorem that it absorbs it.
    pub absorbed: FxHashMap<Term, Theorem>,
    /// In FD, the equation with `DIV`, if it can diverge.
    pub bottom: Option<Theorem>,
    /// For each event, the distinct moves and a state that has each.
    moves: FxHashMap<Event, Vec<(Term, Term)>>,
    /// The stable states with their moves, fewest first.
    stable: Vec<(Term, Vec<Term>)>,
    offered: FxHashMap<Term, Theorem>,
    merged: FxHashMap<Event, Term>,
    /// By a menu of merged moves, and whether it is stable.
    allowed: FxHashMap<(Term, bool), Theorem>,
}

impl Recursion<'_> {
    pub(super) fn specification(&mut self, term: Term) -> Derived<Specification> {
        let (absorbed, bottom, moves, stable, offered, merged, allowed) = Default::default();
        let mut spec =
            Specification { term, absorbed, bottom, moves, stable, offered, merged, allowed };
        let (mut reached, mut seen) = (vec![term], FxIndexSet::default());
        spec.absorbed.insert(term, self.absorbs_itself(term)?);
        while let Some(state) = reached.pop() {
            let form = self.form(state)?;
            if form.divergences > 0 && self.kernel.theory().logic() == Logic::Fd {
                spec.bottom = Some(self.diverges(spec.absorbed[&state])?);
                break;
            }
            for &summand in form.moves.iter().filter(|&&summand| seen.insert(summand)) {
                let (event, _) = self.terms().as_move(summand).ok_or(Refusal::NoMenu)?;
                spec.moves.entry(event).or_default().push((summand, state));
            }
            if form.successors.is_empty() {
                spec.stable.extend((form.divergences == 0).then_some((state, form.moves)));
                continue;
            }
            let all = self.absorbs_choices(spec.absorbed[&state])?;
            for successor in form.successors {
                if let Entry::Vacant(place) = spec.absorbed.entry(successor) {
                    place.insert(self.absorbs_part(all, successor)?);
                    reached.push(successor);
                }
            }
        }
        spec.stable.sort_by_key(|(_, moves)| moves.len());
        Ok(spec)
    }

    pub(super) fn absorbs_itself(&mut self, term: Term) -> Derived {
        let twice = self.kernel.binary(Op::Internal, term, term);
        self.law(Axiom::I1, twice)
    }

    /// From `S |~| X = S` and `X = Y`, `S |~| Y = S`.
    pub(super) fn absorbs_equal(&mut self, absorbed: Theorem, equal: Theorem) -> Derived {
        let other = self.kernel.at(absorbed.left(), &[1], equal)?;
        let back = self.kernel.symmetry(other)?;
        self.kernel.sequence(back, [absorbed])
    }

    /// For an absorbed state, that its menu is, or `(M [] T) |~| T` if it has successors `T`.
    fn absorbs_choices(&mut self, absorbed: Theorem) -> Derived {
        let mut form = self.step(self.part(absorbed.left(), &[1])?)?;
        if StepForm::halves(self.terms(), form.right()).1.is_some() {
            let is_bare = self.part(form.right(), &[0])? == Term::STOP;
            form = self.then_law(form, if is_bare { Axiom::S5 } else { Axiom::SC })?;
        }
        self.absorbs_equal(absorbed, form)
    }

    /// An operand of an absorbed `|~|` is absorbed.
    fn absorbs_part(&mut self, absorbed: Theorem, part: Term) -> Derived {
        let back = self.kernel.symmetry(absorbed)?;
        let widened = self.kernel.both(Op::Internal, back, Theorem::reflexivity(part))?;
        let dropped =
            self.kernel.rearrangement(Choice::Internal, widened.right(), absorbed.left())?;
        self.kernel.sequence(widened, [dropped, absorbed])
    }

    /// For an absorbed state with moves, that its menu `M` is, or `M [] T` if it has successors.
    fn absorbs_menu(&mut self, absorbed: Theorem) -> Derived {
        let choices = self.absorbs_choices(absorbed)?;
        match self.split(Op::Internal, self.part(choices.left(), &[1])?) {
            Some((open, _)) => self.absorbs_part(choices, open),
            None => Ok(choices),
        }
    }

    /// `S = DIV`, for an absorbed state with `DIV` first in its menu.
    fn diverges(&mut self, absorbed: Theorem) -> Derived {
        let menu = self.absorbs_menu(absorbed)?;
        let whole = self.part(menu.left(), &[1])?;
        let mut swallowed = Theorem::reflexivity(Term::DIV);
        for summand in self.terms().spine(Op::External, whole).into_iter().skip(1) {
            swallowed = self.kernel.both(Op::External, swallowed, Theorem::reflexivity(summand))?;
            swallowed =
                self.then_laws(swallowed, &[], &[(Axiom::E2, Forward), (Axiom::E5, Forward)])?;
        }
        let absorbed = self.absorbs_equal(menu, swallowed)?;
        let widened = self.kernel.symmetry(absorbed)?;
        self.then_laws(widened, &[], &[(Axiom::I2, Forward), (Axiom::Bottom, Forward)])
    }

    /// From `S |~| X = S`, `S [] (S |~| X) = S`.
    fn offers_absorbed(&mut self, absorbed: Theorem) -> Derived {
        let twice =
            self.kernel.both(Op::External, Theorem::reflexivity(absorbed.right()), absorbed)?;
        self.then_law(twice, Axiom::E1)
    }

    /// From the offer of `X [] Y`, those of `X` and `Y`.
    fn split_offer(&mut self, offer: Theorem) -> Derived<[Theorem; 2]> {
        let back = self.kernel.symmetry(offer)?;
        let apart = self.then_laws(back, &[1], &[(Axiom::D2, Forward)])?;
        let swapped = self.then_laws(apart, &[1], &[(Axiom::E2, Forward)])?;
        let mut last = |apart: Theorem| {
            let part = Theorem::reflexivity(self.part(apart.right(), &[1, 1])?);
            let again = self.kernel.both(Op::External, apart, part)?;
            let again = self.lemmas.after(self.kernel, again, Lemma::Again, Forward)?;
            self.kernel.meet(again, apart)
        };
        Ok([last(swapped)?, last(apart)?])
    }

    /// Records the offer of each move of a state.
    fn offer_moves(&mut self, spec: &mut Specification, state: Term) -> Derived<()> {
        let menu = self.absorbs_menu(spec.absorbed[&state])?;
        let mut offer = self.offers_absorbed(menu)?;
        loop {
            let offered = self.part(offer.left(), &[1, 1])?;
            spec.offered.entry(offered).or_insert(offer);
            let Some((_, last)) = self.split(Op::External, offered) else { return Ok(()) };
            let [rest, of_last] = self.split_offer(offer)?;
            spec.offered.entry(last).or_insert(of_last);
            offer = rest;
        }
    }

    /// The offer of a `[]` whose summands are known to be offered.
    fn offer(&mut self, spec: &mut Specification, menu: Term) -> Derived {
        if let Some(&known) = spec.offered.get(&menu) {
            return Ok(known);
        }
        let either = self.kernel.binary(Op::Internal, spec.term, menu);
        let offer = match self.split(Op::External, menu) {
            Some((left, right)) => {
                let [left, right] =
                    self.nested(|this| Ok([this.offer(spec, left)?, this.offer(spec, right)?]))?;
                let start =
                    Theorem::reflexivity(self.kernel.binary(Op::External, spec.term, either));
                let apart = self.then_laws(start, &[1], &[(Axiom::D2, Forward)])?;
                let apart = self.then_law(apart, Axiom::E3)?;
                let apart = self.kernel.then_at(apart, &[0], left)?;
                self.kernel.sequence(apart, [right])?
            }
            None if menu == Term::DIV && self.kernel.theory().logic() != Logic::Fd => {
                let absorbed = self.law(Axiom::Top, either)?;
                self.offers_absorbed(absorbed)?
            }
            None => return Err(Stuck::False),
        };
        spec.offered.insert(menu, offer);
        Ok(offer)
    }

    /// The one move by `event` to all that can follow it, with its offer recorded.
    pub(super) fn merged_move(&mut self, spec: &mut Specification, event: Event) -> Derived<Term> {
        if let Some(&known) = spec.merged.get(&event) {
            return Ok(known);
        }
        let moves = spec.moves.get(&event).ok_or(Stuck::False)?.clone();
        let mut merged = Theorem::reflexivity(moves[0].0);
        for (at, &(summand, state)) in moves.iter().enumerate() {
            if !spec.offered.contains_key(&summand) {
                self.offer_moves(spec, state)?;
            }
            if at > 0 {
                merged = self.kernel.both(Op::External, merged, Theorem::reflexivity(summand))?;
                merged = self.then_law(merged, Axiom::D3)?;
            }
        }
        if moves.len() > 1 {
            // One spelling for each set of states, so that the sets are finitely many.
            let all = self.part(merged.right(), &[0])?;
            let mut states = self.kernel.leaves(Op::Internal, all)?;
            states.sort_unstable();
            states.dedup();
            let sorted = self.join(Op::Internal, states);
            let sorted = self.kernel.rearrangement(Choice::Internal, all, sorted)?;
            merged = self.kernel.then_at(merged, &[0], sorted)?;
        }
        let apart = self.offer(spec, merged.left())?;
        let together = self.kernel.at(apart.left(), &[1, 1], merged)?;
        let back = self.kernel.symmetry(together)?;
        spec.offered.insert(merged.right(), self.kernel.sequence(back, [apart])?);
        spec.merged.insert(event, merged.right());
        Ok(merged.right())
    }

    /// From `S |~| Y = S`, `S |~| (Y [] menu) = S`.
    fn widen(&mut self, spec: &mut Specification, absorbed: Theorem, menu: Term) -> Derived {
        let wide = self.kernel.binary(Op::External, self.part(absorbed.left(), &[1])?, menu);
        let either = self.kernel.binary(Op::Internal, spec.term, wide);
        let apart = self.law(Axiom::D2, either)?;
        let (apart, offer) = (self.kernel.then_at(apart, &[0], absorbed)?, self.offer(spec, menu)?);
        self.kernel.sequence(apart, [offer])
    }

    /// For a menu of merged moves: that it is absorbed, or if it is not stable, that `S [] menu` is.
    pub(super) fn allows(
        &mut self,
        spec: &mut Specification,
        menu: Term,
        is_stable: bool,
    ) -> Derived {
        if let Some(&known) = spec.allowed.get(&(menu, is_stable)) {
            return Ok(known);
        }
        let theorem = match is_stable {
            true => self.allows_stable(spec, menu)?,
            false => self.widen(spec, spec.absorbed[&spec.term], menu)?,
        };
        spec.allowed.insert((menu, is_stable), theorem);
        Ok(theorem)
    }

    /// Starts from a menu that the specification can rest at, and that has no other events.
    fn allows_stable(&mut self, spec: &mut Specification, menu: Term) -> Derived {
        let event = |this: &Self, summand| this.terms().as_move(summand).map(|it| it.0);
        let mut summands = self.kernel.leaves(Op::External, menu)?;
        summands.retain(|&summand| summand != Term::STOP);
        let positions: FxHashMap<_, _> =
            summands.iter().enumerate().map(|(at, &it)| (event(self, it), at)).collect();
        let (least, absorbed) = match self.kernel.theory().logic() {
            Logic::Traces => {
                let either =
                    Theorem::reflexivity(self.kernel.binary(Op::Internal, spec.term, Term::STOP));
                (
                    Vec::new(),
                    self.then_laws(either, &[], &[(Axiom::Choice, Forward), (Axiom::E4, Forward)])?,
                )
            }
            Logic::Failures if positions.contains_key(&None) => {
                let either = self.kernel.binary(Op::Internal, spec.term, Term::DIV);
                (vec![Term::DIV], self.law(Axiom::Top, either)?)
            }
            _ => {
                let fits = |(_, moves): &&(Term, Vec<Term>)| {
                    moves.iter().all(|&it| positions.contains_key(&event(self, it)))
                };
                let (state, moves) = spec.stable.iter().find(fits).ok_or(Stuck::False)?.clone();
                (moves, self.absorbs_choices(spec.absorbed[&state])?)
            }
        };
        if self.part(absorbed.left(), &[1])? == menu {
            return Ok(absorbed);
        }
        let widened = self.widen(spec, absorbed, menu)?;
        let mut merged: Vec<_> = summands.iter().copied().map(Theorem::reflexivity).collect();
        for narrow in least {
            let at = positions[&event(self, narrow)];
            let pair = self.kernel.both(Op::External, merged[at], Theorem::reflexivity(narrow))?;
            merged[at] = match narrow == summands[at] {
                true => self.then_law(pair, Axiom::E1)?,
                false => {
                    let (one, wide) =
                        (self.then_law(pair, Axiom::D3)?, self.part(summands[at], &[0])?);
                    self.then_at(one, &[0], |this, it| {
                        Ok(this.kernel.rearrangement(Choice::Internal, it, wide)?)
                    })?
                }
            };
        }
        let mut all = merged[0];
        for &next in &merged[1..] {
            all = self.kernel.both(Op::External, all, next)?;
        }
        let ordered = self.kernel.rearrangement(
            Choice::External,
            self.part(widened.left(), &[1])?,
            all.left(),
        )?;
        let equal = self.kernel.sequence(ordered, [all])?;
        self.absorbs_equal(widened, equal)
    }

    /// From `A |~| B = A` and `C |~| D = C`, `(A [] C) |~| (B [] D) = A [] C`.
    pub(super) fn monotone(&mut self, first: Theorem, second: Theorem) -> Derived {
        let narrow = self.kernel.binary(
            Op::External,
            self.part(first.left(), &[1])?,
            self.part(second.left(), &[1])?,
        );
        let both = self.kernel.both(Op::External, first, second)?;
        let back = self.kernel.symmetry(both)?;
        let widened = self.kernel.both(Op::Internal, back, Theorem::reflexivity(narrow))?;
        let absorbed = self.lemmas.after(self.kernel, widened, Lemma::Monotone, Forward)?;
        self.kernel.sequence(absorbed, [both])
    }

    /// From `A |~| B = A` and `B |~| C = B`, `A |~| C = A`.
    pub(super) fn absorbs_further(&mut self, first: Theorem, second: Theorem) -> Derived {
        let back = self.kernel.symmetry(first)?;
        let widened = self.kernel.both(
            Op::Internal,
            back,
            Theorem::reflexivity(self.part(second.left(), &[1])?),
        )?;
        let regrouped = self.then_laws(widened, &[], &[(Axiom::I3, Backward)])?;
        let absorbed = self.kernel.then_at(regrouped, &[1], second)?;
        self.kernel.sequence(absorbed, [first])
    }

    /// From `A |~| B = A` and `A |~| C = A`, `A |~| (B |~| C) = A`.
    pub(super) fn absorbs_both(&mut self, first: Theorem, second: Theorem) -> Derived {
        let both = self.kernel.binary(
            Op::Internal,
            self.part(first.left(), &[1])?,
            self.part(second.left(), &[1])?,
        );
        let whole = self.kernel.binary(Op::Internal, first.right(), both);
        let regrouped = self.law(Axiom::I3, whole)?;
        let absorbed = self.kernel.then_at(regrouped, &[0], first)?;
        self.kernel.sequence(absorbed, [second])
    }
}
