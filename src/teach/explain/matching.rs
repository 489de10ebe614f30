//! The induction on depth: matching the summands and the resting menus of two normal forms.
//!
//! The paper takes its functions f, g, h and e from the coupled simulation. Here they are read off
//! canonical forms, which decide the same relation. They only guide the proof: each pair that they
//! make becomes a sub-goal, and is proved in its turn.

use rustc_hash::FxHashMap;

use super::explainer::Explainer;
use super::head::HeadForm;
use crate::base::deep;
use crate::kernel::theory::Choice;
use crate::kernel::{Refusal, Theorem};
use crate::prove::normalise::Form;
use crate::prove::{Axiom, Derived, Procedure, Tactics};
use crate::term::{Event, Node, Op, Term};

/// The goal or a sub-goal, with what the proof did to it. Arrays hold the left, then the right.
pub struct Round {
    pub heads: [HeadForm; 2],
    pub depths: [usize; 2],
    /// f, whose inverse is g. Moves are numbered from 0, not counting `DIV`.
    pub moves: Vec<Pairing>,
    /// h and e.
    pub menus: [Vec<Pairing>; 2],
    pub outcome: Correspondence,
}

pub enum Correspondence {
    /// The equation of the pruned terms, and that of the whole sub-goal.
    Matched { pruned: Theorem, whole: Theorem },
    /// Something on this side, 0 or 1, has no partner.
    Broken(usize, Mismatch),
}

#[derive(Clone, Copy)]
pub enum Mismatch {
    Divergence,
    /// A move, by number, with the failing sub-goal for its likeliest partner if there is one.
    Move {
        at: usize,
        event: Event,
        summand: Term,
        nearest: Option<usize>,
    },
    /// Likewise a resting menu.
    Menu {
        at: usize,
        menu: Term,
        nearest: Option<usize>,
    },
}

#[derive(Clone, Copy)]
pub struct Pairing {
    pub numbers: [usize; 2],
    pub terms: [Term; 2],
    pub by: Support,
}

/// What an equation that a round needs rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Support {
    Same,
    /// A position among the rounds.
    Subgoal(usize),
    /// The normaliser, as no more sub-goals may be shown.
    Normaliser,
}

impl Round {
    pub fn theorem(&self) -> Option<Theorem> {
        match self.outcome {
            Correspondence::Matched { whole, .. } => Some(whole),
            Correspondence::Broken(..) => None,
        }
    }
}

pub struct Induction<'w, 'k> {
    pub explainer: &'w mut Explainer<'k>,
    /// In order of first mention; none while it is under way.
    rounds: Vec<Option<Round>>,
    proved: FxHashMap<(Term, Term), (Theorem, Support)>,
    depths: FxHashMap<Term, usize>,
}

impl Explainer<'_> {
    /// The round of two normal forms, then those of the sub-goals.
    pub fn rounds(&mut self, forms: [Term; 2]) -> Derived<Vec<Round>> {
        let (proved, depths) = Default::default();
        let mut induction = Induction { explainer: self, rounds: Vec::new(), proved, depths };
        induction.round(forms)?;
        Ok(induction.rounds.into_iter().flatten().collect())
    }
}

#[derive(Clone, Copy)]
struct TopMove {
    summand: Term,
    event: Event,
    then: Term,
}

/// For each member of each side, the position of its first equal on the other side.
fn partners(classes: &[Vec<Term>; 2]) -> [Vec<Option<usize>>; 2] {
    [0, 1].map(|side| {
        let theirs: FxHashMap<_, _> =
            classes[1 - side].iter().enumerate().rev().map(|(at, class)| (class, at)).collect();
        classes[side].iter().map(|class| theirs.get(class).copied()).collect()
    })
}

/// The sides and positions of the members that have no partner.
fn unmatched(partners: &[Vec<Option<usize>>; 2]) -> Vec<(usize, usize)> {
    let all =
        [0, 1].into_iter().flat_map(|side| (0..partners[side].len()).map(move |at| (side, at)));
    all.filter(|&(side, at)| partners[side][at].is_none()).collect()
}

/// One side's thing and the other's, as the left's and the right's.
fn oriented<T>(side: usize, own: T, other: T) -> [T; 2] {
    if side == 0 { [own, other] } else { [other, own] }
}

impl Induction<'_, '_> {
    /// A term that equal processes, and only they, share.
    pub fn class(&mut self, term: Term) -> Derived<Term> {
        Ok(self.explainer.normaliser.canonical(term)?.right())
    }

    fn classes(&mut self, sides: [Vec<Term>; 2]) -> Derived<[Vec<Term>; 2]> {
        let [left, right] =
            sides.map(|side| side.into_iter().map(|t| self.class(t)).collect::<Derived<_>>());
        Ok([left?, right?])
    }

    /// The length of the longest trace of a term made of choices and prefixes.
    fn depth(&mut self, term: Term) -> usize {
        if let Some(&depth) = self.depths.get(&term) {
            return depth;
        }
        let node = self.explainer.node(term);
        let below = node.operands().map(|operand| deep(|| self.depth(operand))).max();
        let depth = below.unwrap_or(0) + usize::from(matches!(node, Node::Prefix(..) | Node::Skip));
        self.depths.insert(term, depth);
        depth
    }

    /// The induction hypothesis, for an equation that is known to be true.
    pub fn subgoal(&mut self, left: Term, right: Term) -> Derived<(Theorem, Support)> {
        if left == right {
            return Ok((Theorem::reflexivity(left), Support::Same));
        }
        if let Some(&known) = self.proved.get(&(left, right)) {
            return Ok(known);
        }
        if let Some(&(converse, by)) = self.proved.get(&(right, left)) {
            return Ok((self.explainer.kernel().symmetry(converse)?, by));
        }
        let (theorem, by) = if self.rounds.len() <= self.explainer.budget.items {
            let number = self.round([left, right])?;
            (self.rounds[number].as_ref().and_then(Round::theorem), Support::Subgoal(number))
        } else {
            (self.explainer.normaliser.equate(left, right)?, Support::Normaliser)
        };
        let known = (theorem.ok_or(Refusal::Gap)?, by);
        self.proved.insert((left, right), known);
        Ok(known)
    }

    /// Carries out a round, and gives its position.
    fn round(&mut self, sides: [Term; 2]) -> Derived<usize> {
        self.explainer.kernel().watch().tick()?;
        let number = self.rounds.len();
        self.rounds.push(None);
        let round = deep(|| {
            let heads = [self.head(sides[0])?, self.head(sides[1])?];
            let (mut moves, mut menus) = (Vec::new(), [Vec::new(), Vec::new()]);
            let outcome = self.compare(&heads, &mut moves, &mut menus)?;
            let depths = sides.map(|side| self.depth(side));
            Derived::Ok(Round { heads, depths, moves, menus, outcome })
        })?;
        self.rounds[number] = Some(round);
        Ok(number)
    }

    fn compare(
        &mut self,
        heads: &[HeadForm; 2],
        moves: &mut Vec<Pairing>,
        menus: &mut [Vec<Pairing>; 2],
    ) -> Derived<Correspondence> {
        let mut pruned = match self.match_tops(heads, moves)? {
            Ok(tops) => tops,
            Err(broken) => return Ok(broken),
        };
        if heads.iter().any(|head| head.slides) {
            let rests = match self.match_menus(heads, menus)? {
                Ok(rests) => rests,
                Err(broken) => return Ok(broken),
            };
            // A menu alone is matched as `P [> P`.
            let explainer = &mut *self.explainer;
            let [left, right] = heads.each_ref().map(|head| match head.slides {
                true => Ok(Theorem::reflexivity(head.pruning.right())),
                false => explainer.law_backward(Axiom::S1, head.pruning.right()),
            });
            let kernel = explainer.kernel();
            let slides = kernel.both(Op::Sliding, pruned, rests)?;
            let so_far = kernel.sequence(left?, [slides])?;
            pruned = kernel.meet(so_far, right?)?;
        }
        let kernel = self.explainer.kernel();
        let [left, right] = heads
            .each_ref()
            .map(|head| kernel.sequence(head.normal, [head.saturation, head.pruning]));
        let so_far = kernel.sequence(left?, [pruned])?;
        Ok(Correspondence::Matched { pruned, whole: kernel.meet(so_far, right?)? })
    }

    fn moves(&mut self, summands: &[Term]) -> Vec<TopMove> {
        let as_move = |&summand: &Term| {
            let (event, then) = self.explainer.terms().as_move(summand)?;
            Some(TopMove { summand, event, then })
        };
        summands.iter().filter_map(as_move).collect()
    }

    /// f and g, and from them the equation of the two tops.
    fn match_tops(
        &mut self,
        heads: &[HeadForm; 2],
        pairings: &mut Vec<Pairing>,
    ) -> Derived<Result<Theorem, Correspondence>> {
        let diverges = heads.each_ref().map(|head| head.form.top.contains(&Term::DIV));
        if diverges[0] != diverges[1] {
            return Ok(Err(Correspondence::Broken(usize::from(diverges[1]), Mismatch::Divergence)));
        }
        let moves = heads.each_ref().map(|head| self.moves(&head.form.top));
        let summands = moves.each_ref().map(|moves| moves.iter().map(|it| it.summand).collect());
        let partners = partners(&self.classes(summands)?);
        if let Some(broken) = self.uncovered_move(&moves, &partners)? {
            return Ok(Err(broken));
        }
        let mut equations = Vec::from_iter(diverges[0].then_some(Theorem::reflexivity(Term::DIV)));
        for (at, (own, partner)) in moves[0].iter().zip(&partners[0]).enumerate() {
            let partner = partner.ok_or(Refusal::OtherOperands)?;
            let other = moves[1][partner];
            let (theorem, by) = self.subgoal(own.then, other.then)?;
            equations.push(match own.summand {
                Term::SKIP => Theorem::reflexivity(Term::SKIP),
                prefix => self.explainer.kernel().congruence(prefix, &[theorem])?,
            });
            pairings.push(Pairing {
                numbers: [at, partner],
                terms: [own.summand, other.summand],
                by,
            });
        }
        let explainer = &mut *self.explainer;
        let all = explainer.all(Op::External, equations)?;
        let right = explainer.join(Op::External, heads[1].form.top.iter().copied());
        explainer.around(Choice::External, all.left(), all, right).map(Ok)
    }

    /// Where f or g is undefined. A move that has no rival at all is the plainest such place.
    fn uncovered_move(
        &mut self,
        moves: &[Vec<TopMove>; 2],
        partners: &[Vec<Option<usize>>; 2],
    ) -> Derived<Option<Correspondence>> {
        // Each side's continuations by event, those without a partner first.
        let mut rivals: FxHashMap<(usize, Event), Vec<Term>> = FxHashMap::default();
        for side in [0, 1] {
            let mut all: Vec<_> = moves[side].iter().zip(&partners[side]).collect();
            all.sort_by_key(|(_, partner)| partner.is_some());
            for (it, _) in all {
                rivals.entry((1 - side, it.event)).or_default().push(it.then);
            }
        }
        let mut unmatched = unmatched(partners);
        unmatched.sort_by_key(|&(side, at)| rivals.contains_key(&(side, moves[side][at].event)));
        'unmatched: for (side, at) in unmatched {
            let TopMove { summand, event, then } = moves[side][at];
            let rivals = rivals.get(&(side, event)).map_or(&[][..], Vec::as_slice);
            for &rival in rivals {
                if self.is_ahead(then, rival)? {
                    continue 'unmatched;
                }
            }
            let nearest = rivals.first().map(|&rival| self.round(oriented(side, then, rival)));
            let mismatch = Mismatch::Move { at, event, summand, nearest: nearest.transpose()? };
            return Ok(Some(Correspondence::Broken(side, mismatch)));
        }
        Ok(None)
    }

    /// h and e, and from them the equation of the two internal choices.
    fn match_menus(
        &mut self,
        heads: &[HeadForm; 2],
        pairings: &mut [Vec<Pairing>; 2],
    ) -> Derived<Result<Theorem, Correspondence>> {
        let menus = heads.each_ref().map(|head| &head.form.resting);
        let partners = partners(&self.classes(menus.map(Vec::clone))?);
        let mut unmatched = unmatched(&partners);
        // Against a menu alone, the paper starts from the side that slides.
        unmatched.sort_by_key(|&(side, _)| !heads[side].slides);
        if !unmatched.is_empty() {
            return self.lone_menu(menus, &unmatched).map(Err);
        }
        let mut equations = Vec::new();
        for side in [0, 1] {
            for (at, partner) in partners[side].iter().flatten().copied().enumerate() {
                let (numbers, terms) = ([at, partner], [menus[side][at], menus[1 - side][partner]]);
                let [left, right] = oriented(side, terms[0], terms[1]);
                let (theorem, by) = self.subgoal(left, right)?;
                pairings[side].push(Pairing { numbers, terms, by });
                if side == 0 || partners[0][partner] != Some(at) {
                    equations.push(theorem);
                }
            }
        }
        let explainer = &mut *self.explainer;
        let [left, right] = menus.map(|menus| explainer.join(Op::Internal, menus.iter().copied()));
        let all = explainer.all(Op::Internal, equations)?;
        explainer.around(Choice::Internal, left, all, right).map(Ok)
    }

    /// Where h or e is undefined. A menu whose events no other offers is the plainest such place.
    fn lone_menu(
        &mut self,
        menus: [&Vec<Term>; 2],
        unmatched: &[(usize, usize)],
    ) -> Derived<Correspondence> {
        let terms = self.explainer.kernel().terms();
        let offers = |menu| {
            let event = |summand| Some(terms.as_move(summand)?.0);
            let summands = Form::summands(terms, menu).into_iter();
            summands.map(event).collect::<std::collections::BTreeSet<_>>()
        };
        let by_offers =
            menus.map(|menus| FxHashMap::from_iter(menus.iter().map(|&menu| (offers(menu), menu))));
        let rival = |(side, at): (usize, usize)| by_offers[1 - side].get(&offers(menus[side][at]));
        let plainest = unmatched.iter().copied().min_by_key(|&place| rival(place).is_some());
        let (side, at) = plainest.ok_or(Refusal::OtherOperands)?;
        let (menu, rival) = (menus[side][at], rival((side, at)).copied());
        let nearest = rival.map(|rival| self.round(oriented(side, menu, rival))).transpose()?;
        Ok(Correspondence::Broken(side, Mismatch::Menu { at, menu, nearest }))
    }
}
