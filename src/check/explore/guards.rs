//! Unguarded recursion: the calls that reach themselves through operands that run at once.
//!
//! Being on such a cycle is a fact about the definitions, so it does not depend on where
//! exploration enters the cycle.

use super::store::Store;
use crate::base::Limit;
use crate::check::graph::{Edge, Graph, NONE, Result, State, TAU};
use crate::check::reduce::tau_components;
use crate::term::{FxIndexSet, Node, Op, Term};

/// Records every unguarded call that `start` reaches before any transition.
pub fn find_unguarded(store: &mut Store, start: Term) -> Result<()> {
    if store.unguarded.contains(&start) {
        return Ok(());
    }
    let mut terms = FxIndexSet::from_iter([start]);
    let mut graph = Graph::default();
    let mut pending = vec![(graph.add_state(), 0)];
    while let Some((at, depth)) = pending.pop() {
        store.watch.tick()?;
        store.watch.check(Limit::Depth, depth)?;
        store.watch.check(Limit::Terms, store.terms.len())?;
        let term = terms[at as usize];
        let node = store.terms.node(term);
        let is_settled = store.states.get(&term).is_some_and(|&id| id != NONE);
        let running = match node {
            // What was settled before has had all its cycles found.
            _ if is_settled || store.unguarded.contains(&term) => Vec::new(),
            Node::Call(_) => vec![store.body(term)?],
            Node::Mu(..) | Node::Prefix(..) | Node::Binary(Op::Internal, ..) => Vec::new(),
            Node::Binary(Op::Sliding | Op::Throw(_) | Op::Sequence, left, _) => vec![left],
            _ => node.operands().collect(),
        };
        let mut steps = Vec::new();
        for operand in running {
            let (target, is_new) = terms.insert_full(operand);
            if is_new {
                let depth = depth + usize::from(matches!(node, Node::Call(_)));
                pending.push((graph.add_state(), depth));
            }
            steps.push(Edge { label: TAU, target: target as State });
        }
        graph.set_steps(at, &steps);
    }
    let components = tau_components(&graph, &[0], store.watch)?;
    for (at, term) in graph.states().zip(terms) {
        let on_cycle = graph.taus(at).any(|next| components.of(next) == components.of(at));
        if on_cycle && matches!(store.terms.node(term), Node::Call(_)) {
            store.unguarded.insert(term);
        }
    }
    Ok(())
}
