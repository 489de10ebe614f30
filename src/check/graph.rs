//! The bare transition graph that every algorithm works on, and the bounds on its kin.

use std::ops::Range;

use crate::base::{Cause, Diagnostic, Halt, Limit, Watch};

pub type Result<T, E = Diagnostic> = std::result::Result<T, E>;

pub type State = u32;

/// An index into a table of actions.
pub type Label = u32;

pub const TAU: Label = 0;
pub const TICK: Label = 1;

/// Stands for an index that is absent or not known yet.
pub const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Edge {
    pub label: Label,
    pub target: State,
}

/// A compact range of a shared vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// Empty, and told apart from every span that was made.
    pub const UNKNOWN: Span = Span { start: NONE, end: NONE };

    pub fn new(range: Range<usize>) -> Span {
        Span { start: range.start as u32, end: range.end as u32 }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        if self == Span::UNKNOWN { 0..0 } else { self.start as usize..self.end as usize }
    }
}

/// States and their steps. A state's steps are distinct and sorted by label, so taus come first.
/// While a system is being explored, some states have no known steps yet.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    spans: Vec<Span>,
    steps: Vec<Edge>,
}

impl Graph {
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    pub fn states(&self) -> Range<State> {
        0..self.spans.len() as State
    }

    pub fn transitions(&self) -> usize {
        self.steps.len()
    }

    #[inline]
    pub fn steps(&self, state: State) -> &[Edge] {
        &self.steps[self.spans[state as usize].range()]
    }

    /// The state's taus, and its other steps.
    #[inline]
    pub fn split(&self, state: State) -> (&[Edge], &[Edge]) {
        let steps = self.steps(state);
        steps.split_at(steps.iter().take_while(|step| step.label == TAU).count())
    }

    #[inline]
    pub fn taus(&self, state: State) -> impl Iterator<Item = State> {
        self.steps(state).iter().take_while(|step| step.label == TAU).map(|step| step.target)
    }

    pub fn is_known(&self, state: State) -> bool {
        self.spans[state as usize] != Span::UNKNOWN
    }

    /// Adds a state whose steps are not known yet.
    pub fn add_state(&mut self) -> State {
        self.spans.push(Span::UNKNOWN);
        self.spans.len() as State - 1
    }

    /// Sets the steps of a state; they are distinct and sorted by label already.
    pub fn set_steps(&mut self, state: State, steps: &[Edge]) {
        let start = self.steps.len();
        self.steps.extend_from_slice(steps);
        self.spans[state as usize] = Span::new(start..self.steps.len());
    }

    /// Adds a state with the steps, in any order, and empties the vector.
    pub fn push(&mut self, steps: &mut Vec<Edge>) {
        sort_steps(steps);
        let state = self.add_state();
        self.set_steps(state, steps);
        steps.clear();
    }

    /// Merges the states of each class, and drops those whose class is `NONE`.
    pub fn quotient(&self, classes: &Classes, inner: InnerTaus, watch: &Watch) -> Result<Graph> {
        let classed = || self.states().map(|state| (classes.of(state), state));
        let members = Groups::new(classes.count, || classed().filter(|pair| pair.0 != NONE));
        let (mut quotient, mut steps) = (Graph::default(), Vec::new());
        for class in 0..classes.count as State {
            for &state in members.of(class) {
                watch.tick()?;
                steps.extend(self.steps(state).iter().filter_map(|step| {
                    let target = classes.of(step.target);
                    let is_inner = step.label == TAU && target == class && step.target != state;
                    (!is_inner || inner == InnerTaus::Loop).then_some(Edge { target, ..*step })
                }));
            }
            quotient.push(&mut steps);
        }
        Ok(quotient)
    }
}

/// What a quotient makes of a tau between two states of one class.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum InnerTaus {
    Loop,
    Drop,
}

/// Sorts steps and removes repeats.
pub fn sort_steps(steps: &mut Vec<Edge>) {
    steps.sort_unstable_by_key(|step| step.key());
    steps.dedup();
}

impl Edge {
    /// Orders as the step does, in one comparison.
    #[inline]
    pub fn key(self) -> u64 {
        u64::from(self.label) << 32 | u64::from(self.target)
    }
}

/// The positions of the steps with a label, among steps sorted by label.
#[inline]
pub fn positions(steps: &[Edge], label: Label) -> Range<usize> {
    let start = steps.partition_point(|step| step.label < label);
    start..start + steps[start..].iter().take_while(|step| step.label == label).count()
}

#[inline]
pub fn labelled(steps: &[Edge], label: Label) -> &[Edge] {
    &steps[positions(steps, label)]
}

/// The distinct labels of steps sorted by label.
pub fn labels(steps: &[Edge]) -> impl Iterator<Item = Label> {
    steps.chunk_by(|a, b| a.label == b.label).map(|same| same[0].label)
}

/// A numbering of the classes of an equivalence on states.
#[derive(Clone, Debug)]
pub struct Classes {
    pub class_of: Vec<State>,
    pub count: usize,
}

impl Classes {
    /// Numbers the classes in order of their first states. Each key is below `bound`.
    pub fn by_key(mut keys: Vec<u32>, bound: usize) -> Classes {
        let (mut numbers, mut count) = (vec![NONE; bound], 0);
        for key in &mut keys {
            if numbers[*key as usize] == NONE {
                numbers[*key as usize] = count;
                count += 1;
            }
            *key = numbers[*key as usize];
        }
        Classes { class_of: keys, count: count as usize }
    }

    #[inline]
    pub fn of(&self, state: State) -> State {
        self.class_of[state as usize]
    }
}

/// Values grouped by dense keys, by a counting sort that keeps their order.
pub struct Groups {
    ends: Vec<u32>,
    values: Vec<u32>,
}

impl Groups {
    /// `pairs` gives the keys and values, and is asked twice.
    pub fn new<I: Iterator<Item = (u32, u32)>>(keys: usize, pairs: impl Fn() -> I) -> Groups {
        let mut ends = vec![0; keys + 1];
        pairs().for_each(|(key, _)| ends[key as usize + 1] += 1);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut values = vec![0; total as usize];
        pairs().for_each(|(key, value)| {
            values[ends[key as usize + 1] as usize] = value;
            ends[key as usize + 1] += 1;
        });
        Groups { ends, values }
    }

    #[inline]
    pub fn of(&self, key: u32) -> &[u32] {
        &self.values[self.ends[key as usize] as usize..self.ends[key as usize + 1] as usize]
    }
}

/// Marks on states that are all wiped at once.
#[derive(Default)]
pub struct Marks {
    stamps: Vec<u64>,
    wipes: u64,
}

impl Marks {
    pub fn wipe(&mut self) {
        self.wipes += 1;
    }

    /// Marks the state, and says whether it was unmarked.
    #[inline]
    pub fn insert(&mut self, state: State) -> bool {
        if self.stamps.len() <= state as usize {
            self.stamps.resize(state as usize + 1, 0);
        }
        std::mem::replace(&mut self.stamps[state as usize], self.wipes + 1) <= self.wipes
    }

    #[inline]
    pub fn contains(&self, state: State) -> bool {
        self.stamps.get(state as usize).is_some_and(|&stamp| stamp > self.wipes)
    }
}

/// A graph that may be found bit by bit.
pub trait System {
    fn graph(&self) -> &Graph;

    /// Makes the state's steps known.
    fn expand(&mut self, _state: State) -> Result<()> {
        Ok(())
    }

    /// May fail at once if taus alone lead from the state to more states than are allowed.
    fn foresee_taus(&mut self, _state: State) -> Result<()> {
        Ok(())
    }
}

impl System for &Graph {
    fn graph(&self) -> &Graph {
        self
    }
}

/// Something that takes memory beside the states, and is bounded in proportion to their limit.
#[derive(Clone, Copy)]
pub enum Quota {
    Transitions,
    Pairs,
}

impl Quota {
    pub fn most(self, watch: &Watch) -> usize {
        // A low limit on states should not refuse a few states with many transitions,
        // and a high one must keep indices within 32 bits.
        let states = watch.limits.states.clamp(1 << 12, 100_000_000);
        match self {
            Quota::Transitions => 32 * states,
            Quota::Pairs => 8 * states,
        }
    }

    #[inline]
    pub fn check(self, count: usize, watch: &Watch) -> Result<()> {
        if count <= self.most(watch) { Ok(()) } else { Err(self.refusal(watch)) }
    }

    #[cold]
    fn refusal(self, watch: &Watch) -> Diagnostic {
        let what = match self {
            Quota::Transitions => "transitions held at once",
            Quota::Pairs => "pairs of states compared",
        };
        Diagnostic::from(Halt::Limit(Limit::States, watch.limits.states))
            .with_help(format!("that limit also bounds the {what}, to {}", self.most(watch)))
    }
}

/// Whether the work stopped because a system is too large.
pub fn is_too_large(error: &Diagnostic) -> bool {
    matches!(error.cause(), Cause::Halted(Halt::Limit(Limit::States | Limit::Terms, _)))
}
