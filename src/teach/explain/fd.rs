//! Comparing two canonical forms of failures-divergences, down to where they differ.

use std::collections::{BTreeMap, BTreeSet};

use crate::kernel::{Kernel, Refusal};
use crate::prove::Derived;
use crate::prove::normalise::Form;
use crate::term::{Event, Op, Term, Terms};

/// Two different forms, after the events of the levels before.
pub struct FormPair {
    pub forms: [Term; 2],
    pub difference: Difference,
}

/// A side is 0 for the left and 1 for the right.
#[derive(Clone, Copy)]
pub enum Difference {
    /// Only this side is `DIV`.
    Diverges(usize),
    /// Only this side offers the event.
    Offers(usize, Event),
    /// Only this side can settle with no more events than this menu has.
    Settles(usize, Term),
    /// The continuations after this event differ: they are the next level.
    After(Event),
}

/// The continuation of each event of a menu.
fn moves(terms: &Terms, menu: Term) -> BTreeMap<Event, Term> {
    Form::summands(terms, menu).into_iter().filter_map(|summand| terms.as_move(summand)).collect()
}

/// The way to a difference; empty if the forms are the same.
pub fn differences(kernel: &Kernel, mut forms: [Term; 2]) -> Derived<Vec<FormPair>> {
    let mut levels = Vec::new();
    while forms[0] != forms[1] {
        let (difference, next) = first_difference(kernel, forms)?;
        levels.push(FormPair { forms, difference });
        let Some(next) = next else { break };
        forms = next;
    }
    Ok(levels)
}

fn first_difference(kernel: &Kernel, forms: [Term; 2]) -> Derived<(Difference, Option<[Term; 2]>)> {
    if let Some(side) = forms.iter().position(|&form| form == Term::DIV) {
        return Ok((Difference::Diverges(side), None));
    }
    let terms = kernel.terms();
    let menus = forms.map(|form| terms.spine(Op::Internal, form));
    let all: [BTreeMap<_, _>; 2] =
        menus.each_ref().map(|menus| menus.iter().flat_map(|&menu| moves(terms, menu)).collect());
    for side in [0, 1] {
        if let Some(&event) = all[side].keys().find(|event| !all[1 - side].contains_key(event)) {
            return Ok((Difference::Offers(side, event), None));
        }
    }
    let events = |&menu: &Term| moves(terms, menu).into_keys().collect::<BTreeSet<_>>();
    for side in [0, 1] {
        let theirs: BTreeSet<_> = menus[1 - side].iter().map(events).collect();
        for menu in &menus[side] {
            kernel.watch().look()?;
            let own = events(menu);
            if !theirs.contains(&own) && !theirs.iter().any(|other| other.is_subset(&own)) {
                return Ok((Difference::Settles(side, *menu), None));
            }
        }
    }
    let mut pairs = all[0].iter().zip(all[1].values());
    let ((&event, &left), &right) =
        pairs.find(|((_, left), right)| left != right).ok_or(Refusal::OtherOperands)?;
    Ok((Difference::After(event), Some([left, right])))
}
