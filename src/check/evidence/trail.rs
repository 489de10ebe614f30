//! The states and arrows that show a counterexample at work, on the side that it holds of.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::Watch;
use crate::check::evidence::{Action, Counterexample, ModelChecker, Part, contains};
use crate::check::graph::{Graph, Label, NONE, State, TAU, labelled};
use crate::check::lts::Lts;

#[derive(Default)]
pub struct Trail {
    pub states: FxHashSet<State>,
    /// Source, whether the step is silent, and target.
    pub arrows: FxHashSet<(State, bool, State)>,
}

impl Trail {
    /// Follows a counterexample through the system that it holds of.
    pub fn of(counterexample: &Counterexample, lts: &Lts, watch: &Watch) -> Trail {
        let Lts { graph, actions, initial } = lts;
        // An action that only the other side has is one that no state here can do.
        let label = |action: &Action| {
            actions.iter().position(|a| a == action).map_or(NONE, |at| at as Label)
        };
        let labels = |actions: &[Action]| actions.iter().map(label).collect::<Vec<_>>();
        let refusing = |refused: &[Action]| {
            let refused = [labels(refused), vec![TAU]].concat();
            move |state| refused.iter().all(|&label| labelled(graph.steps(state), label).is_empty())
        };
        let mut tracer = Tracer { graph, trail: Trail::default() };
        match counterexample {
            Counterexample::Formula { formula, .. } => {
                let parts: Vec<_> =
                    formula.parts.iter().map(|part| part.map(label, |at| at)).collect();
                tracer.formula(&parts, *initial, watch);
            }
            Counterexample::Trace { trace, .. } | Counterexample::Impossible { trace, .. } => {
                tracer.way(*initial, &labels(trace), |_| true);
            }
            Counterexample::Refusal { trace, refuses, .. } => {
                tracer.way(*initial, &labels(trace), refusing(refuses));
            }
            Counterexample::Nondeterminism { trace, event }
            | Counterexample::Refusable { trace, event } => {
                tracer.way(*initial, &labels(trace), refusing(std::slice::from_ref(event)));
            }
            Counterexample::Deadlock { trace } => {
                tracer.way(*initial, &labels(trace), |state| graph.steps(state).is_empty());
            }
            Counterexample::Divergence { trace, .. } => {
                _ = tracer.divergence(*initial, &labels(trace))
            }
        }
        tracer.trail
    }
}

struct Tracer<'a> {
    graph: &'a Graph,
    trail: Trail,
}

/// A source, a label and a target.
type Transition = (State, Label, State);

/// A shortest way along the trace, with any taus, to a state that is a `goal`; and that state.
fn shortest_way(
    graph: &Graph,
    start: State,
    trace: &[Label],
    goal: impl Fn(State) -> bool,
) -> Option<(Vec<Transition>, State)> {
    let mut came_from = FxHashMap::from_iter([((start, 0), None)]);
    let mut pending = VecDeque::from([(start, 0)]);
    let mut here = loop {
        let (state, done) = pending.pop_front()?;
        if done == trace.len() && goal(state) {
            break (state, done);
        }
        let next = trace.get(done).map_or(&[][..], |&label| labelled(graph.steps(state), label));
        for step in graph.split(state).0.iter().chain(next) {
            let there = (step.target, done + usize::from(step.label != TAU));
            came_from.entry(there).or_insert_with(|| {
                pending.push_back(there);
                Some(((state, done), step.label))
            });
        }
    };
    let (mut way, end) = (Vec::new(), here.0);
    while let Some((before, label)) = came_from[&here] {
        way.push((before.0, label, here.0));
        here = before;
    }
    Some((way, end))
}

impl Tracer<'_> {
    fn transition(&mut self, (from, label, to): Transition) {
        self.trail.states.extend([from, to]);
        self.trail.arrows.insert((from, label == TAU, to));
    }

    fn way(
        &mut self,
        start: State,
        trace: &[Label],
        goal: impl Fn(State) -> bool,
    ) -> Option<State> {
        let (way, end) = shortest_way(self.graph, start, trace, goal)?;
        self.trail.states.insert(end);
        way.into_iter().for_each(|transition| self.transition(transition));
        Some(end)
    }

    /// Marks a way to a cycle of taus, and the cycle.
    fn divergence(&mut self, start: State, trace: &[Label]) -> Option<State> {
        let graph = self.graph;
        let onward = |state| {
            graph.taus(state).find(|&next| shortest_way(graph, next, &[], |s| s == state).is_some())
        };
        let entry = self.way(start, trace, |state| onward(state).is_some())?;
        let next = onward(entry)?;
        self.transition((entry, TAU, next));
        self.way(next, &[], |state| state == entry)
    }

    /// Follows the formula as far as it says what can be done.
    fn formula(&mut self, parts: &[Part<Label>], start: State, watch: &Watch) -> Option<()> {
        let root = parts.len() - 1;
        let truths =
            ModelChecker::new(self.graph, watch).truths(|at| &parts[at], root, &[start]).ok()?;
        let (mut pending, mut seen) = (vec![(root, start)], FxHashSet::default());
        while let Some((at, state)) = pending.pop() {
            if !seen.insert((at, state)) {
                continue;
            }
            let holds = |part: usize, state| contains(&truths[&part], state);
            match parts[at] {
                Part::True | Part::Not(_) => {}
                Part::And(ref conjuncts) => pending.extend(conjuncts.iter().map(|&at| (at, state))),
                Part::Diverges => _ = self.divergence(state, &[])?,
                Part::After(label, then) => {
                    let trace = if label == TAU { &[][..] } else { &[label] };
                    pending.push((then, self.way(state, trace, |end| holds(then, end))?));
                }
                Part::Step(label, then) => {
                    let mut steps = labelled(self.graph.steps(state), label).iter();
                    let target = steps.find(|step| holds(then, step.target))?.target;
                    self.transition((state, label, target));
                    pending.push((then, target));
                }
            }
        }
        Some(())
    }
}
