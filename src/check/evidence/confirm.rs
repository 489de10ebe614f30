//! Formulas evaluated and traces replayed by their definitions, on sets of states.
//!
//! Nothing here knows of reductions, games or searches. Only the states that a formula or a
//! trace can reach are looked at, so a deep counterexample costs about its length.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Part;
use crate::base::{Halt, Limit, Watch};
use crate::check::graph::{Graph, Label, Quota, Result, State, TAU, labelled};
use crate::check::linear::{Fault, Violation};

/// Sorted, without repeats.
pub type States = Vec<State>;

pub fn contains(states: &[State], state: State) -> bool {
    states.binary_search(&state).is_ok()
}

fn sorted(states: impl IntoIterator<Item = State>) -> States {
    let mut states = States::from_iter(states);
    states.sort_unstable();
    states.dedup();
    states
}

pub struct ModelChecker<'a> {
    graph: &'a Graph,
    watch: &'a Watch,
    /// The states handled so far, which bounds both time and memory.
    pub work: usize,
    /// Whether a state was met whose steps are not known.
    is_partial: bool,
}

impl<'a> ModelChecker<'a> {
    pub fn new(graph: &'a Graph, watch: &'a Watch) -> Self {
        ModelChecker { graph, watch, work: 0, is_partial: false }
    }

    fn spend(&mut self, work: usize) -> Result<()> {
        self.work += work;
        self.watch.tick()?;
        // Evidence is optional, so it gets a few passes over the system and no more.
        let passes = 16 * (self.graph.len() + self.graph.transitions()) + (1 << 21);
        let most = passes.min(Quota::Transitions.most(self.watch));
        if self.work > most { Err(Halt::Limit(Limit::States, most).into()) } else { Ok(()) }
    }

    /// All that taus reach from the states.
    fn closure(&mut self, states: &[State]) -> Result<States> {
        let mut seen = FxHashSet::from_iter(states.iter().copied());
        let mut pending = states.to_vec();
        while let Some(state) = pending.pop() {
            self.spend(1)?;
            self.is_partial |= !self.graph.is_known(state);
            pending.extend(self.graph.taus(state).filter(|&next| seen.insert(next)));
        }
        Ok(sorted(seen))
    }

    fn targets(&self, state: State, label: Label) -> impl Iterator<Item = State> {
        labelled(self.graph.steps(state), label).iter().map(|step| step.target)
    }

    fn step(&self, states: &[State], label: Label) -> States {
        sorted(states.iter().flat_map(|&state| self.targets(state, label)))
    }

    /// For each state of a region that is closed under taus, the region's taus into it.
    fn sources(&self, region: &[State]) -> impl Fn(State) -> Vec<State> + use<> {
        let taus = region.iter().flat_map(|&from| self.graph.taus(from).map(move |to| (to, from)));
        let mut taus: Vec<_> = taus.collect();
        taus.sort_unstable();
        move |state| {
            let rest = &taus[taus.partition_point(|tau| tau.0 < state)..];
            rest.iter().take_while(|tau| tau.0 == state).map(|tau| tau.1).collect()
        }
    }

    /// The states of the region from which taus reach a state that is `good`.
    fn reaching(&self, region: &[State], good: impl Fn(State) -> bool) -> States {
        let sources = self.sources(region);
        let mut pending: States = region.iter().copied().filter(|&state| good(state)).collect();
        let mut found = FxHashSet::from_iter(pending.iter().copied());
        while let Some(state) = pending.pop() {
            pending.extend(sources(state).into_iter().filter(|&source| found.insert(source)));
        }
        sorted(found)
    }

    /// The states of the region that remain when those with no tau left are taken away.
    fn diverging(&self, region: &[State]) -> States {
        let sources = self.sources(region);
        let count = |&state: &State| (state, self.graph.taus(state).count());
        let mut left: FxHashMap<_, _> = region.iter().map(count).collect();
        let mut pending: States = region.iter().copied().filter(|state| left[state] == 0).collect();
        while let Some(state) = pending.pop() {
            for source in sources(state) {
                let count = left.entry(source).or_default();
                *count -= 1;
                pending.extend((*count == 0).then_some(source));
            }
        }
        region.iter().copied().filter(|state| left[state] > 0).collect()
    }

    /// For each part that the root needs, states that satisfy it: all that do among those at
    /// which it matters, when the root is asked of `states`.
    pub fn truths<'p>(
        &mut self,
        part_at: impl Fn(usize) -> &'p Part<Label>,
        root: usize,
        states: &[State],
    ) -> Result<FxHashMap<usize, States>> {
        let mut wanted = BTreeMap::from([(root, states.to_vec())]);
        let mut plan = Vec::new();
        while let Some((at, states)) = wanted.pop_last() {
            let states = sorted(states);
            let further = match *part_at(at) {
                Part::After(TAU, _) => self.closure(&states)?,
                Part::After(label, _) => {
                    let before = self.closure(&states)?;
                    self.closure(&self.step(&before, label))?
                }
                Part::Step(label, _) => self.step(&states, label),
                _ => states.clone(),
            };
            for &operand in part_at(at).operands() {
                self.spend(1 + further.len())?;
                wanted.entry(operand).or_default().extend(&further);
            }
            plan.push((at, states));
        }
        let mut truths = FxHashMap::<usize, States>::default();
        for (at, mut states) in plan.into_iter().rev() {
            let holds = |part: usize, state| contains(&truths[&part], state);
            match *part_at(at) {
                Part::True => {}
                Part::Not(operand) => states.retain(|&state| !holds(operand, state)),
                Part::And(ref all) => states.retain(|&state| all.iter().all(|&f| holds(f, state))),
                Part::Step(label, then) => {
                    states.retain(|&state| self.targets(state, label).any(|to| holds(then, to)));
                }
                Part::Diverges => {
                    let region = self.closure(&states)?;
                    states = self.diverging(&region);
                }
                Part::After(TAU, then) => {
                    let region = self.closure(&states)?;
                    states = self.reaching(&region, |state| holds(then, state));
                }
                Part::After(label, then) => {
                    let before = self.closure(&states)?;
                    let after = self.closure(&self.step(&before, label))?;
                    let good = self.reaching(&after, |state| holds(then, state));
                    let leads_on = |state| self.targets(state, label).any(|to| contains(&good, to));
                    states = self.reaching(&before, leads_on);
                }
            }
            truths.insert(at, states);
        }
        Ok(truths)
    }

    /// Whether the last part holds of `yes` and not of `no`.
    pub fn separates(&mut self, parts: &[Part<Label>], yes: State, no: State) -> Result<bool> {
        let root = parts.len() - 1;
        let truths = self.truths(|at| &parts[at], root, &[yes, no])?;
        Ok(contains(&truths[&root], yes) && !contains(&truths[&root], no))
    }

    /// The states after a trace, and whether any state on the way can diverge.
    fn after(&mut self, start: State, trace: &[Label], strict: bool) -> Result<(States, bool)> {
        let mut states = self.closure(&[start])?;
        for &label in trace {
            if strict && !self.diverging(&states).is_empty() {
                return Ok((states, true));
            }
            states = self.closure(&self.step(&states, label))?;
        }
        let diverges = strict && !self.diverging(&states).is_empty();
        Ok((states, diverges))
    }

    /// Whether the process shows the violation and the specification, if there is one, does not.
    /// `strict` says that a specification that has diverged allows everything.
    pub fn replays(
        &mut self,
        Violation { trace, fault }: &Violation,
        process: State,
        specification: Option<State>,
        strict: bool,
    ) -> Result<bool> {
        let (states, _) = self.after(process, trace, false)?;
        let shown = !states.is_empty() && self.shows(&states, fault);
        let Some(specification) = specification else { return Ok(shown) };
        // That the specification cannot do something needs all of its states.
        self.is_partial = false;
        let (allowed, is_chaos) = self.after(specification, trace, strict)?;
        Ok(shown && !is_chaos && !self.is_partial && !self.shows(&allowed, fault))
    }

    fn shows(&self, states: &[State], fault: &Fault) -> bool {
        let can = |label| !self.step(states, label).is_empty();
        let stable = || {
            let is_stable =
                |&s: &State| self.graph.is_known(s) && self.graph.taus(s).next().is_none();
            states.iter().copied().filter(is_stable).map(|state| self.graph.steps(state))
        };
        let refuses = |labels: &[Label]| {
            stable().any(|steps| labels.iter().all(|&label| labelled(steps, label).is_empty()))
        };
        match *fault {
            Fault::Action(label) => can(label),
            Fault::Refusal { refuses: ref labels, .. } => refuses(labels),
            Fault::Divergence => !self.diverging(states).is_empty(),
            Fault::Deadlock => stable().any(<[_]>::is_empty),
            Fault::Nondeterminism(label) => can(label) && refuses(&[label]),
            Fault::Impossible(label) => !can(label) && !self.is_partial,
            Fault::Refusable(label) => refuses(&[label]),
        }
    }
}
