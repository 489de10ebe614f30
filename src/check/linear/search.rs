//! The search for a shortest trace after which a process does something wrong.
//!
//! It visits pairs of a state and an observer's node, one length of trace at a time, and stops
//! at the first fault, so the system need not be finite. Within a length it takes turns between
//! breadth and depth: one finds a fault beside an endless chain of taus, the other a fault at
//! the bottom of a huge lattice of them.

use rustc_hash::FxHashMap;

use super::normal::NodeId;
use super::{Fault, Next, Observer, Patience, Searched, Violation};
use crate::base::Watch;
use crate::check::graph::{Label, Marks, NONE, Quota, Result, Span, State, System, TAU};

struct Reached {
    state: State,
    node: NodeId,
    /// The visit before this on a shortest way to it, and the step between them.
    parent: u32,
    label: Label,
    /// The length of that way's trace.
    length: u32,
    /// The taus to visits of the same length, once this one is expanded.
    taus: Span,
}

pub struct TraceSearch<'a> {
    system: &'a mut dyn System,
    observer: Observer<'a>,
    watch: &'a Watch,
    visits: Vec<Reached>,
    /// The first visit of each state; most states have no other.
    first_visits: Vec<u32>,
    other_visits: FxHashMap<(State, NodeId), u32>,
    length: u32,
    level: Vec<u32>,
    next_level: Vec<u32>,
    taus: Vec<u32>,
    entered: Marks,
    left: Marks,
    /// An action too many. It waits for the level's end, as a refusal there has a shorter trace.
    overstep: Option<(u32, Fault)>,
    steps_taken: usize,
    patience: Patience,
}

impl<'a> TraceSearch<'a> {
    pub fn new(
        system: &'a mut dyn System,
        observer: Observer<'a>,
        patience: Patience,
        watch: &'a Watch,
    ) -> Self {
        TraceSearch {
            system,
            observer,
            watch,
            visits: Vec::new(),
            first_visits: Vec::new(),
            other_visits: FxHashMap::default(),
            length: 0,
            level: Vec::new(),
            next_level: Vec::new(),
            taus: Vec::new(),
            entered: Marks::default(),
            left: Marks::default(),
            overstep: None,
            steps_taken: 0,
            patience,
        }
    }

    pub fn run(mut self, start: State) -> Result<Searched> {
        if let Next::Node(node) = self.observer.start(self.system, self.watch)? {
            self.reach(start, node, NONE, TAU)?;
        }
        while !self.level.is_empty() {
            let outcome = self.search_level();
            let fault = match &outcome {
                Ok(Frontier::Faulty(at, fault)) => Some((*at, fault.clone())),
                _ => self.divergence().or(self.overstep.take()),
            };
            if let Some((at, fault)) = fault {
                return Ok(Searched::Fails(self.violation(at, fault)));
            }
            if let Frontier::Abandoned = outcome? {
                return Ok(Searched::Abandoned);
            }
            self.length += 1;
            self.taus.clear();
            std::mem::swap(&mut self.level, &mut self.next_level);
            self.next_level.clear();
            self.level.retain(|&at| self.visits[at as usize].length == self.length);
        }
        Ok(Searched::Holds { longest: self.length.saturating_sub(1) as usize })
    }

    fn search_level(&mut self) -> Result<Frontier> {
        /// How long an action too many waits for a shorter fault, in visits.
        const GRACE: usize = 1 << 14;
        let (mut broad, mut deep) = (0, Vec::new());
        let (mut next_cycle_check, mut waited) = (1 << 8, 0);
        let mut is_diving = false;
        while broad < self.level.len() && waited < GRACE {
            let dive = if is_diving { deep.pop() } else { None };
            let at = dive.unwrap_or_else(|| self.level[broad]);
            broad += usize::from(dive.is_none());
            if self.visits[at as usize].taus != Span::UNKNOWN {
                continue;
            }
            let known = self.level.len();
            if let Some(fault) = self.expand(at)? {
                return Ok(Frontier::Faulty(at, fault));
            }
            if dive.is_some() || deep.is_empty() {
                deep.extend_from_slice(&self.level[known..]);
            }
            is_diving = dive.is_none();
            waited += usize::from(self.overstep.is_some());
            if self.taus.len() > next_cycle_check {
                next_cycle_check = 4 * self.taus.len();
                if let Some((at, fault)) = self.divergence() {
                    return Ok(Frontier::Faulty(at, fault));
                }
            }
            if self.has_lost_patience() {
                return Ok(Frontier::Abandoned);
            }
        }
        Ok(Frontier::Clean)
    }

    /// Whether the search goes over the same transitions so often that reducing first would pay.
    fn has_lost_patience(&self) -> bool {
        let graph = self.system.graph();
        let size = graph.transitions() + 8 * graph.len();
        self.patience == Patience::WhileLinear
            && (self.steps_taken + self.observer.size() > 4 * size + (1 << 14)
                || self.observer.size() > Quota::Transitions.most(self.watch) / 2
                || self.visits.len() > Quota::Pairs.most(self.watch) / 2)
    }

    fn expand(&mut self, at: u32) -> Result<Option<Fault>> {
        let Reached { state, node, .. } = self.visits[at as usize];
        self.watch.tick()?;
        self.system.expand(state)?;
        let steps = self.system.graph().steps(state);
        if steps.first().is_none_or(|step| step.label != TAU)
            && let Some(fault) = self.observer.judge_stable(node, steps)
        {
            return Ok(Some(fault));
        }
        let (count, first_tau) = (steps.len(), self.taus.len());
        self.steps_taken += count;
        for position in 0..count {
            let step = self.system.graph().steps(state)[position];
            if step.label == TAU {
                let next = self.reach(step.target, node, at, TAU)?;
                if self.observer.forbids_divergence
                    && self.visits[next as usize].length == self.length
                {
                    self.taus.push(next);
                }
                continue;
            }
            // One state's steps can each cost the observer a large set.
            if self.has_lost_patience() {
                return Ok(None);
            }
            match self.observer.after(node, step.label, self.system, self.watch)? {
                Next::Node(node) => _ = self.reach(step.target, node, at, step.label)?,
                Next::Free => {}
                Next::Forbidden => _ = self.overstep.get_or_insert((at, Fault::Action(step.label))),
            }
        }
        Quota::Transitions.check(self.taus.len(), self.watch)?;
        self.visits[at as usize].taus = Span::new(first_tau..self.taus.len());
        Ok(None)
    }

    /// The visit of a pair; it joins this level or the next unless a way as short is known.
    #[inline]
    fn reach(&mut self, state: State, node: NodeId, parent: u32, label: Label) -> Result<u32> {
        self.watch.tick()?;
        if self.first_visits.len() <= state as usize {
            self.first_visits.resize(self.system.graph().len(), NONE);
        }
        let new = self.visits.len() as u32;
        let at = match &mut self.first_visits[state as usize] {
            first @ &mut NONE => {
                *first = new;
                new
            }
            &mut first if self.visits[first as usize].node == node => first,
            _ => *self.other_visits.entry((state, node)).or_insert(new),
        };
        let length = self.length + u32::from(label != TAU);
        let visit = Reached { state, node, parent, label, length, taus: Span::UNKNOWN };
        match self.visits.get_mut(at as usize) {
            Some(known) if known.length <= length => return Ok(at),
            Some(known) => *known = visit,
            None => self.visits.push(visit),
        }
        if label == TAU { &mut self.level } else { &mut self.next_level }.push(at);
        Quota::Pairs.check(self.visits.len(), self.watch)?;
        Ok(at)
    }

    /// A visit of this level that lies on a cycle of the taus recorded so far.
    fn divergence(&mut self) -> Option<(u32, Fault)> {
        if self.taus.is_empty() {
            return None;
        }
        self.entered.wipe();
        self.left.wipe();
        let mut pending: Vec<_> = self.level.iter().map(|&at| (at, false)).collect();
        while let Some((at, is_leaving)) = pending.pop() {
            if is_leaving {
                self.left.insert(at);
            } else if self.entered.insert(at) {
                pending.push((at, true));
                for &next in &self.taus[self.visits[at as usize].taus.range()] {
                    if !self.entered.contains(next) {
                        pending.push((next, false));
                    } else if !self.left.contains(next) {
                        return Some((next, Fault::Divergence));
                    }
                }
            }
        }
        None
    }

    fn violation(&self, at: u32, fault: Fault) -> Violation {
        let way = std::iter::successors(self.visits.get(at as usize), |visit| {
            self.visits.get(visit.parent as usize)
        });
        let mut trace: Vec<_> =
            way.map(|visit| visit.label).filter(|&label| label != TAU).collect();
        trace.reverse();
        Violation { trace, fault }
    }
}

/// How the search of one length of trace ended.
enum Frontier {
    Clean,
    Faulty(u32, Fault),
    Abandoned,
}
