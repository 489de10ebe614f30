//! Saturating and pruning the head of a normal form.

use rustc_hash::{FxHashMap, FxHashSet};

use super::matching::{Induction, Support};
use crate::kernel::theory::Choice;
use crate::kernel::{Refusal, Theorem};
use crate::prove::Direction::{Backward, Forward};
use crate::prove::normalise::Form;
use crate::prove::{Axiom, Derived, Procedure, Tactics};
use crate::term::{Event, Node, Op, Term};

/// One side of a goal or sub-goal, made ready for matching. Each theorem starts where the last ends.
pub struct HeadForm {
    pub normal: Theorem,
    pub saturation: Theorem,
    /// The summands that saturation copies into the top.
    pub copied: Vec<Term>,
    pub pruning: Theorem,
    pub dropped: Vec<Dropped>,
    /// The parts of the pruned term.
    pub form: Form,
    /// Whether it is a sliding choice: in the paper, whether J is not empty.
    pub slides: bool,
}

/// The summand `event -> ahead`, dropped beside `event -> behind`.
pub struct Dropped {
    pub event: Event,
    pub ahead: Term,
    pub behind: Term,
    pub why: WhyAhead,
    /// The proof of `ahead |~| behind = behind`.
    pub by: Support,
}

/// Why one process is ahead of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhyAhead {
    Same,
    Equivalent,
    /// It is a resting menu of the other.
    Reachable,
    /// The other has its resting menus and covers its moves.
    Covered,
}

impl Induction<'_, '_> {
    /// `term` is a normal form, or an internal choice of two.
    pub fn head(&mut self, term: Term) -> Derived<HeadForm> {
        let explainer = &mut *self.explainer;
        let normal = match explainer.node(term) {
            Node::Binary(Op::Internal, ..) => explainer.combine(term)?,
            _ => Theorem::reflexivity(term),
        };
        let slides = explainer.split(Op::Sliding, normal.right()).is_some();
        let terms = explainer.kernel().terms();
        let Form { top, resting } = Form::of(terms, normal.right());
        let mut offered = FxHashSet::from_iter(top);
        let summands = resting.iter().flat_map(|&menu| Form::summands(terms, menu));
        let copied: Vec<_> = summands.filter(|&summand| offered.insert(summand)).collect();

        let mut saturation = Theorem::reflexivity(normal.right());
        if !copied.is_empty() {
            saturation = explainer.then_laws(saturation, &[1], &[(Axiom::S1, Backward)])?;
            saturation = explainer.then_laws(
                saturation,
                &[],
                &[(Axiom::S2, Forward), (Axiom::S3, Forward)],
            )?;
            saturation = explainer
                .then_at(saturation, &[], |explainer, slide| explainer.flatten_top(slide))?;
            saturation = explainer.tidy_top(saturation)?;
        }
        let place: &[u8] = if slides { &[0] } else { &[] };
        let top = explainer.part(saturation.right(), place)?;
        let mut dropped = Vec::new();
        let pruning = self.prune(top, &mut dropped)?;
        let kernel = self.explainer.kernel();
        let pruning = kernel.at(saturation.right(), place, pruning)?;
        let form = Form::of(kernel.terms(), pruning.right());
        Ok(HeadForm { normal, saturation, copied, pruning, dropped, form, slides })
    }

    /// Whether normal form `x` is ahead of normal form `y`.
    pub fn is_ahead(&mut self, x: Term, y: Term) -> Derived<bool> {
        let (x, y) = (self.class(x)?, self.class(y)?);
        self.explainer.normaliser.is_ahead(x, y)
    }

    fn prune(&mut self, menu: Term, dropped: &mut Vec<Dropped>) -> Derived {
        let summands = Form::summands(self.explainer.kernel().terms(), menu);
        // The summands that each one absorbs; none if it is absorbed itself.
        let mut groups: Vec<Option<Vec<Term>>> = Vec::new();
        let mut kept: FxHashMap<Event, Vec<(usize, Term)>> = FxHashMap::default();
        'summands: for (at, &summand) in summands.iter().enumerate() {
            let mut own = Vec::new();
            if let Some((event, then)) = self.explainer.terms().as_move(summand) {
                let rivals = kept.entry(event).or_default();
                for &(rival, next) in rivals.iter() {
                    if self.is_ahead(then, next)? {
                        groups[rival].get_or_insert_default().push(summand);
                        groups.push(None);
                        continue 'summands;
                    }
                }
                for (rival, next) in std::mem::take(rivals) {
                    if self.is_ahead(next, then)? {
                        own.push(summands[rival]);
                        own.extend(groups[rival].take().into_iter().flatten());
                    } else {
                        rivals.push((rival, next));
                    }
                }
                rivals.push((at, then));
            }
            groups.push(Some(own));
        }
        let mut merged = Vec::new();
        for (keeper, group) in summands.into_iter().zip(groups) {
            let Some(group) = group else { continue };
            let mut one = Theorem::reflexivity(keeper);
            for summand in group {
                let pair =
                    self.explainer.all(Op::External, [Theorem::reflexivity(summand), one])?;
                let absorbed = self.absorb(pair.right(), dropped)?;
                one = self.explainer.kernel().sequence(pair, [absorbed])?;
            }
            merged.push(one);
        }
        let merged = self.explainer.all(Op::External, merged)?;
        self.explainer.around(Choice::External, menu, merged, merged.right())
    }

    /// `a -> X [] a -> Y = a -> Y`, where `X` is ahead of `Y`.
    fn absorb(&mut self, pair: Term, dropped: &mut Vec<Dropped>) -> Derived {
        let explainer = &mut *self.explainer;
        let first = explainer.part(pair, &[0])?;
        // It has no continuation to rewrite, but is an instance of Prune all the same.
        if first == Term::SKIP {
            let (ahead, behind, why, by) = (Term::STOP, Term::STOP, WhyAhead::Same, Support::Same);
            dropped.push(Dropped { event: Event::TICK, ahead, behind, why, by });
            return explainer.normaliser.canonical(pair);
        }
        let behind = explainer.part(pair, &[1, 0])?;
        let Node::Prefix(event, ahead) = explainer.node(first) else {
            return Err(Refusal::NotOperands.into());
        };
        let either = explainer.kernel().binary(Op::Internal, ahead, behind);
        let (absorbed, by) = match ahead == behind {
            true => (explainer.law(Axiom::I1, either)?, Support::Same),
            false => self.subgoal(either, behind)?,
        };
        let (x, y) = (self.class(ahead)?, self.class(behind)?);
        let explainer = &mut *self.explainer;
        let why = match Form::of(explainer.kernel().terms(), y).resting.contains(&x) {
            _ if ahead == behind => WhyAhead::Same,
            _ if x == y => WhyAhead::Equivalent,
            true => WhyAhead::Reachable,
            false => WhyAhead::Covered,
        };
        dropped.push(Dropped { event, ahead, behind, why, by });
        let widened = explainer.kernel().symmetry(absorbed)?;
        let ready = explainer.kernel().at(pair, &[1, 0], widened)?;
        let pruned = explainer.then_laws(ready, &[], &[(Axiom::Prune, Forward)])?;
        explainer.kernel().then_at(pruned, &[0], absorbed)
    }
}
