//! A lower bound on the number of states, so that a hopeless system is refused at once.
//!
//! Operands that move without each other's help multiply: every pair of their states is reached,
//! and is a different state.

use super::store::{Combinator, Id, Store};
use crate::base::deep;
use crate::check::graph::{Label, Result, TAU, TICK};
use crate::term::{EventSet, FxIndexSet, Op};

/// The actions that a part can take whatever the other parts do.
#[derive(Clone, Copy)]
pub enum Free<'a> {
    Taus,
    All,
    Outside(EventSet, &'a Free<'a>),
    Inside(EventSet, &'a Free<'a>),
    /// Hidden events are as free as taus.
    Also(EventSet, &'a Free<'a>),
}

impl Free<'_> {
    fn allows(mut self, store: &Store, label: Label) -> bool {
        loop {
            self = match self {
                _ if label == TAU => return true,
                Free::All => return label != TICK,
                Free::Outside(set, rest) if !store.is_in(set, label) => *rest,
                Free::Inside(set, rest) if store.is_in(set, label) => *rest,
                Free::Also(set, _) if store.is_in(set, label) => return true,
                Free::Also(_, rest) => *rest,
                _ => return false,
            }
        }
    }
}

/// At least this many states are reached from `id`. The search stops once the count is past
/// the limit on states, or has used up `effort`.
pub fn least_states(store: &mut Store, id: Id, free: Free, effort: &mut usize) -> Result<usize> {
    let product = multiply(store, id, free, effort)?;
    if is_network(store.look(id).0) || product > store.watch.limits.states {
        return Ok(product);
    }
    Ok(product.max(count_directly(store, id, free, effort)?))
}

fn is_network(operator: Combinator) -> bool {
    matches!(operator, Combinator::Parallel(..) | Combinator::Hide(_))
}

/// The bound that the operands give.
fn multiply(store: &mut Store, id: Id, free: Free, effort: &mut usize) -> Result<usize> {
    if *effort == 0 {
        return Ok(1);
    }
    *effort -= 1;
    let (operator, shape) = store.look(id);
    let (outside, within_left, within_right);
    let free = match (operator, free) {
        (_, Free::All) => free,
        (Combinator::Hide(set) | Combinator::Parallel(_, Some(set)), _) => {
            outside = free;
            Free::Also(set, &outside)
        }
        _ => free,
    };
    let (left, right) = match operator {
        Combinator::Leaf(_) => return Ok(1),
        Combinator::Hide(_) | Combinator::Before(Op::Sequence, _) => (free, None),
        Combinator::Rename(_) if matches!(free, Free::All) => (free, None),
        Combinator::Before(Op::Throw(set), _) => (Free::Outside(set, &free), None),
        Combinator::Rename(_) | Combinator::Before(..) => (Free::Taus, None),
        Combinator::Interrupt => (free, Some(Free::Taus)),
        Combinator::Parallel(Op::Parallel(EventSet::EMPTY), _) => (free, Some(free)),
        Combinator::Parallel(Op::Parallel(set), _) => {
            (Free::Outside(set, &free), Some(Free::Outside(set, &free)))
        }
        Combinator::Parallel(Op::Alphabetised(a, b), _) => {
            (within_left, within_right) = (Free::Inside(a, &free), Free::Inside(b, &free));
            (Free::Outside(b, &within_left), Some(Free::Outside(a, &within_right)))
        }
        Combinator::External | Combinator::Parallel(..) => (Free::Taus, Some(Free::Taus)),
    };
    // Counting within any other operator would be repeated by counting the whole of it.
    let bound = if is_network(operator) { least_states } else { multiply };
    let count = deep(|| bound(store, shape.left, left, effort))?;
    match right {
        Some(right) if count <= store.watch.limits.states => {
            Ok(count.saturating_mul(deep(|| bound(store, shape.right, right, effort))?))
        }
        _ => Ok(count),
    }
}

fn count_directly(store: &mut Store, id: Id, free: Free, effort: &mut usize) -> Result<usize> {
    // Leave most of the effort for the other factors.
    let share = *effort / 8;
    let (mut found, mut steps) = (FxIndexSet::from_iter([id]), Vec::new());
    let (mut expanded, mut spent) = (0, 0);
    while let Some(&id) = found.get_index(expanded)
        && spent < share
    {
        store.transitions(id, &mut steps)?;
        found.extend(steps.iter().filter(|s| free.allows(store, s.label)).map(|s| s.target));
        expanded += 1;
        spent += 1 + steps.len();
    }
    *effort = effort.saturating_sub(spent);
    Ok(found.len())
}
