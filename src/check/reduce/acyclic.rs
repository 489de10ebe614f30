//! Branching bisimilarity in one pass, for a graph whose only cycles are loops of tau.
//!
//! Every recursion-free term gives such a graph. A state is classed after its successors, by the
//! set of its steps to their classes; it joins the class that one of its taus leads to if that
//! class has all its other steps. Linear time.

use crate::base::Watch;
use crate::check::graph::{Classes, Edge, Graph, NONE, Result, State, TAU, sort_steps};
use crate::term::FxIndexSet;

/// The classes, with flagged states apart from the others; `None` if there is a cycle.
/// A state with a tau to a flagged state is flagged.
pub fn branching_bisimilarity(
    graph: &Graph,
    flagged: impl Fn(State) -> bool,
    watch: &Watch,
) -> Result<Option<Classes>> {
    const ENTERED: u32 = NONE - 1;
    const FLAG: Edge = Edge { label: NONE, target: NONE };
    let mut class_of = vec![NONE; graph.len()];
    let mut signatures = FxIndexSet::<Box<[Edge]>>::default();
    let (mut signature, mut pending) = (Vec::new(), Vec::new());
    for root in graph.states() {
        pending.push((root, false));
        while let Some((state, is_ready)) = pending.pop() {
            watch.tick()?;
            let steps = graph.steps(state).iter().filter(|s| s.label != TAU || s.target != state);
            if !is_ready {
                match class_of[state as usize] {
                    ENTERED => return Ok(None),
                    NONE => class_of[state as usize] = ENTERED,
                    _ => continue,
                }
                pending.push((state, true));
                let unclassed = steps.filter(|step| class_of[step.target as usize] >= ENTERED);
                pending.extend(unclassed.map(|step| (step.target, false)));
                continue;
            }
            signature.clear();
            signature.extend(steps.map(|&s| Edge { target: class_of[s.target as usize], ..s }));
            signature.extend(flagged(state).then_some(FLAG));
            sort_steps(&mut signature);
            // Only the newest class that a tau leads to can have steps to all the others.
            let inert =
                signature.iter().take_while(|step| step.label == TAU).last().filter(|&tau| {
                    let theirs = &signatures[tau.target as usize];
                    signature.iter().all(|step| step == tau || theirs.binary_search(step).is_ok())
                });
            let known = inert.map(|tau| tau.target as usize);
            let known = known.or_else(|| signatures.get_index_of(&signature[..]));
            let class = known.unwrap_or_else(|| signatures.insert_full(signature[..].into()).0);
            class_of[state as usize] = class as State;
        }
    }
    Ok(Some(Classes::by_key(class_of, signatures.len())))
}
