//! The account in coupled similarity: classes, assumed equations and heads.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Closing, Compared, StateComparison};
use crate::kernel::{Goal, Kernel, Refusal, Rule, Standing, Theorem};
use crate::prove::normalise::{Form, Normaliser};
use crate::prove::recursion::Recursion;
use crate::prove::recursion::agenda::{Agenda, Ground, Pruner};
use crate::prove::recursion::heads::{HeadTable, Heads};
use crate::prove::{Derived, Procedure, StepForm, Tactics};
use crate::term::{Event, FxIndexSet, Op, Term, Terms};

pub struct ClassAccount {
    /// The states of each class, its representative first.
    pub classes: Vec<Vec<Term>>,
    /// If the goal is true, the equations of the family, of which it is the first.
    pub agreements: Vec<Agreement>,
    /// If it is false, the way from its sides to two heads that plainly differ.
    pub descent: Vec<Descent>,
}

pub struct Agreement {
    pub theorem: Theorem,
    pub ground: Ground,
    /// Of the two states of the ground.
    pub heads: [StateHead; 2],
}

pub struct StateHead {
    pub theorem: Theorem,
    /// The positions of the equations that it uses under its prefixes.
    pub uses: Vec<usize>,
    /// Each move that it loses, with the one that covers it.
    pub pruned: Vec<[Term; 2]>,
}

pub struct Descent {
    pub heads: [StateHead; 2],
    /// 0 for the left and 1 for the right.
    pub side: usize,
    pub disparity: Disparity,
}

/// What one head has, and the other has not.
#[derive(Clone, Copy)]
pub enum Disparity {
    Divergence,
    Event(Event),
    /// No resting menu of the other has just the same offers.
    Rest(Term),
    /// A move with no equal, in the top or in a resting menu. Its continuation and that of a rival
    /// are the next to be compared.
    Move {
        summand: Term,
        menu: Option<Term>,
    },
}

struct HeadBuilder<'a> {
    normaliser: Normaliser<'a>,
    forms: &'a FxHashMap<Term, Theorem>,
    representatives: &'a FxHashMap<Term, Term>,
    agenda: &'a Agenda,
    table: HeadTable,
}

impl Procedure for HeadBuilder<'_> {
    fn kernel(&mut self) -> &mut Kernel {
        self.normaliser.kernel()
    }

    fn terms(&self) -> &Terms {
        self.normaliser.terms()
    }
}

impl Heads for HeadBuilder<'_> {
    fn table(&mut self) -> &mut HeadTable {
        &mut self.table
    }

    fn step_of(&self, state: Term) -> Theorem {
        self.forms.get(&state).copied().unwrap_or(Theorem::reflexivity(state))
    }

    fn continuation(&mut self, then: Term) -> Derived {
        match self.representative(then) {
            chosen if chosen == then => Ok(Theorem::reflexivity(then)),
            chosen => self.agenda.assume(self.normaliser.kernel(), Ground::Equal([then, chosen])),
        }
    }

    fn canonical(&mut self, choices: Term) -> Derived {
        self.normaliser.canonical(choices)
    }
}

/// A side, what it has, and the states to compare next unless that is plain.
type Lead = (usize, Disparity, Option<[Term; 2]>);

impl HeadBuilder<'_> {
    fn representative(&self, state: Term) -> Term {
        self.representatives.get(&state).copied().unwrap_or(state)
    }

    /// Proves each assumption, and those that the proofs make in turn.
    fn agreements(&mut self) -> Derived<Vec<Agreement>> {
        let mut agreements = Vec::new();
        loop {
            let next = self.agenda.ground(agreements.len());
            let Some(ground @ (Ground::Equal(states) | Ground::Ahead(states))) = next else {
                return Ok(agreements);
            };
            let heads = [self.state_head(states[0])?, self.state_head(states[1])?];
            let [mut left, right] = heads.each_ref().map(|head| head.theorem);
            if let Ground::Ahead(_) = ground {
                let either = self.kernel().both(Op::Internal, left, right)?;
                left = self.then_at(either, &[], Self::canonical)?;
            }
            agreements.push(Agreement { theorem: self.kernel().meet(left, right)?, ground, heads });
        }
    }

    fn state_head(&mut self, state: Term) -> Derived<StateHead> {
        let theorem = self.head(state)?;
        let top = Form::of(self.terms(), theorem.right()).top;
        let form = StepForm::read(self.terms(), self.step_of(state).right());
        let StepForm { moves, successors, .. } = form.ok_or(Refusal::NoMenu)?;
        let mut offered = FxIndexSet::default();
        for summand in moves {
            offered.insert(self.summand(summand)?.right());
        }
        for successor in successors {
            let head = self.head(successor)?.right();
            offered.extend(Form::of(self.terms(), head).top);
        }
        let mut pruned = Vec::new();
        for summand in offered {
            let keeper = self.normaliser.cover(summand, &top)?;
            pruned.extend(keeper.filter(|&it| it != summand).map(|keeper| [summand, keeper]));
        }
        Ok(StateHead { theorem, uses: self.assumptions_under(theorem), pruned })
    }

    fn assumptions_under(&mut self, theorem: Theorem) -> Vec<usize> {
        let kernel = self.normaliser.kernel();
        let (mut pending, mut seen, mut used) = (vec![theorem], FxHashSet::default(), Vec::new());
        while let Some(theorem) = pending.pop() {
            if kernel.standing(theorem) != Standing::Closed && seen.insert(theorem) {
                let rule = kernel.rule(theorem);
                if let Rule::Assumption(_) = rule {
                    used.push(self.agenda.position(theorem));
                }
                pending.extend(rule.premises());
            }
        }
        used.sort_unstable();
        used
    }

    /// Breadth first, since following just any unmatched move could go round for ever.
    fn descent(&mut self, sides: [Term; 2]) -> Derived<Vec<Descent>> {
        let mut reached = IndexMap::<_, _, FxBuildHasher>::from_iter([(sides, None)]);
        let mut at = 0;
        let mut last = loop {
            self.kernel().watch().tick()?;
            let (&[left, right], _) = reached.get_index(at).ok_or(Refusal::OtherOperands)?;
            let heads = [self.head(left)?.right(), self.head(right)?.right()];
            let leads = leads(self.terms(), heads);
            if let Some(&(side, disparity, _)) = leads.iter().find(|lead| lead.2.is_none()) {
                break Some((at, side, disparity));
            }
            for (side, disparity, next) in leads {
                next.into_iter()
                    .for_each(|it| _ = reached.entry(it).or_insert(Some((at, side, disparity))));
            }
            at += 1;
        };
        let mut descent = Vec::new();
        while let Some((at, side, disparity)) = last {
            let (&[left, right], &before) = reached.get_index(at).ok_or(Refusal::OtherOperands)?;
            let heads = [self.state_head(left)?, self.state_head(right)?];
            descent.push(Descent { heads, side, disparity });
            last = before;
        }
        descent.reverse();
        Ok(descent)
    }
}

/// Every way in which two heads differ.
fn leads(terms: &Terms, heads: [Term; 2]) -> Vec<Lead> {
    let forms = heads.map(|head| Form::of(terms, head));
    let offers = |menu| -> BTreeSet<_> {
        Form::summands(terms, menu).into_iter().map(|it| Some(terms.as_move(it)?.0)).collect()
    };
    let unmatched = |side: usize, own: &[Term], other: &[Term], menu| {
        let mut leads = Vec::new();
        for &summand in own.iter().filter(|summand| !other.contains(summand)) {
            let Some((event, then)) = terms.as_move(summand) else {
                leads.push((side, Disparity::Divergence, None));
                continue;
            };
            let before = leads.len();
            let rivals =
                other.iter().filter_map(|&it| terms.as_move(it)).filter(|it| it.0 == event);
            leads.extend(rivals.map(|(_, rival)| {
                let next = if side == 0 { [then, rival] } else { [rival, then] };
                (side, Disparity::Move { summand, menu }, Some(next))
            }));
            leads.extend((leads.len() == before).then_some((side, Disparity::Event(event), None)));
        }
        leads
    };
    let mut leads = Vec::new();
    for side in [0, 1] {
        leads.extend(unmatched(side, &forms[side].top, &forms[1 - side].top, None));
    }
    for side in [0, 1] {
        let (own, other) = (&forms[side].resting, &forms[1 - side].resting);
        for &menu in own.iter().filter(|menu| !other.contains(menu)) {
            let (summands, events) = (Form::summands(terms, menu), offers(menu));
            let rivals: Vec<_> = other.iter().filter(|&&rival| offers(rival) == events).collect();
            leads.extend(rivals.is_empty().then_some((side, Disparity::Rest(menu), None)));
            for &rival in rivals {
                leads.extend(unmatched(side, &summands, &Form::summands(terms, rival), Some(menu)));
            }
        }
    }
    leads
}

impl Recursion<'_> {
    pub(super) fn compare_classes(&mut self, goal: Goal) -> Derived<Compared> {
        let (left, right) = goal.sides(self.kernel.terms_mut());
        let quotient = self.quotient(&[left, right], self.kernel.watch().limits.states)?;
        let holds = quotient.representative(left) == quotient.representative(right);
        // So the goal is itself the equation of a state with its representative.
        let choose = |state| match quotient.representative(state) {
            class if class == quotient.representative(right) => right,
            class => class,
        };
        let mut classes = IndexMap::<_, _, FxBuildHasher>::default();
        let mut representatives = FxHashMap::default();
        for &state in &quotient.states {
            let chosen = choose(state);
            representatives.insert(state, chosen);
            let class = classes.entry(chosen).or_insert_with(|| vec![chosen]);
            class.extend((state != chosen).then_some(state));
        }

        let family = self.kernel.new_family();
        let agenda = &Agenda::new(family);
        let pruner = &mut Pruner { guide: self.guide, states: &quotient.states, agenda };
        let mut builder = HeadBuilder {
            normaliser: Normaliser::one_level(self.kernel, pruner),
            forms: &self.forms,
            representatives: &representatives,
            agenda,
            table: HeadTable::default(),
        };
        let (wanted, mut descent) = match holds {
            true => (Some(builder.continuation(left)?), Vec::new()),
            false => (None, builder.descent([left, right])?),
        };
        let mut agreements = builder.agreements()?;

        let closing = self.closing(family, agreements.iter().map(|it| it.theorem).collect())?;
        agreements.retain(|_| holds);
        for Agreement { theorem, heads, .. } in &mut agreements {
            *theorem = self.closed(closing, *theorem)?;
            self.close_heads(closing, heads)?;
        }
        for level in &mut descent {
            self.close_heads(closing, &mut level.heads)?;
        }
        let account =
            ClassAccount { classes: classes.into_values().collect(), agreements, descent };
        Ok(Compared {
            states: Vec::from_iter(quotient.states),
            assumes: account
                .agreements
                .iter()
                .flat_map(|it| &it.heads)
                .any(|it| !it.uses.is_empty()),
            comparison: StateComparison::Classes(account),
            theorem: wanted.map(|wanted| self.closed(closing, wanted)).transpose()?,
        })
    }

    fn close_heads(&mut self, closing: Closing, heads: &mut [StateHead; 2]) -> Derived<()> {
        for head in heads {
            head.theorem = self.closed(closing, head.theorem)?;
        }
        Ok(())
    }
}
