//! The cycles of taus, by Tarjan's algorithm with a stack of its own. Linear time.

use crate::base::Watch;
use crate::check::graph::{Classes, Graph, NONE, Result, State, TAU};

/// The strongly connected components of the taus, numbered so that no tau leads to a higher one.
/// A state that the roots do not reach has the class `NONE`.
pub fn tau_components(graph: &Graph, roots: &[State], watch: &Watch) -> Result<Classes> {
    /// A state on the current path: its next step, and its place in `open`.
    struct Frame {
        state: State,
        next: u32,
        place: u32,
    }
    const QUEUED: u32 = NONE - 1;
    let mut classes = Classes { class_of: vec![NONE; graph.len()], count: 0 };
    // For each state entered, the lowest place in `open` that it is known to reach.
    let mut lowest = vec![NONE; graph.len()];
    let (mut open, mut path) = (Vec::new(), Vec::<Frame>::new());
    let mut starts = roots.to_vec();
    let mut started = 0;
    while let Some(&start) = starts.get(started) {
        started += 1;
        let mut entering = (lowest[start as usize] >= QUEUED).then_some(start);
        loop {
            watch.tick()?;
            if let Some(state) = entering.take() {
                lowest[state as usize] = open.len() as u32;
                path.push(Frame { state, next: 0, place: open.len() as u32 });
                open.push(state);
            }
            let Some(frame) = path.last_mut() else { break };
            let state = frame.state as usize;
            for step in &graph.steps(frame.state)[frame.next as usize..] {
                let low = lowest[step.target as usize];
                if step.label != TAU {
                    if low == NONE {
                        lowest[step.target as usize] = QUEUED;
                        starts.push(step.target);
                    }
                } else if low >= QUEUED {
                    // The step is looked at again on return.
                    entering = Some(step.target);
                    break;
                } else if classes.of(step.target) == NONE {
                    lowest[state] = lowest[state].min(low);
                }
                frame.next += 1;
            }
            if entering.is_none() {
                if lowest[state] == frame.place {
                    for member in open.drain(frame.place as usize..) {
                        classes.class_of[member as usize] = classes.count as State;
                    }
                    classes.count += 1;
                }
                path.pop();
            }
        }
    }
    Ok(classes)
}
