//! From terms to a transition graph, a state at a time.

mod bound;
mod guards;
mod rules;
mod sets;
mod store;

pub use store::StateShapes;

use bound::{Free, least_states};
use store::{Id, Store};

use super::evidence::{Action, Side};
use super::graph::{Edge, Graph, Label, NONE, Quota, Result, State, System};
use crate::base::{Limit, Watch};
use crate::term::{Definitions, Event, Term, Terms};

/// Numbers the states of one or two processes as they are found. Each side may have as many
/// as the limit allows; a state that both reach counts for the one that found it.
pub struct Explorer<'a> {
    store: Store<'a>,
    graph: Graph,
    found: Vec<(Id, Side)>,
    /// The state of each id that is a whole process.
    numbers: Vec<State>,
    counts: [usize; 2],
    roots: Vec<State>,
    /// The number of transitions at which to look ahead next.
    next_forecast: usize,
    scratch: Vec<Edge>,
}

impl<'a> Explorer<'a> {
    /// Smaller systems are explored sooner than their size is estimated.
    const FIRST_FORECAST: usize = 1 << 13;

    pub fn new(
        terms: &'a mut Terms,
        definitions: &'a mut dyn Definitions,
        shapes: StateShapes,
        watch: &'a Watch,
    ) -> Self {
        Explorer {
            store: Store::new(terms, definitions, shapes, watch),
            graph: Graph::default(),
            found: Vec::new(),
            numbers: Vec::new(),
            counts: [0; 2],
            roots: Vec::new(),
            next_forecast: Self::FIRST_FORECAST,
            scratch: Vec::new(),
        }
    }

    pub fn root(&mut self, term: Term, side: Side) -> Result<State> {
        let id = self.store.state(term)?;
        let state = self.number(id, side)?;
        self.roots.push(state);
        Ok(state)
    }

    #[inline]
    fn number(&mut self, id: Id, side: Side) -> Result<State> {
        if self.numbers.len() <= id as usize {
            self.numbers.resize(self.store.shapes.len(), NONE);
        }
        if self.numbers[id as usize] == NONE {
            self.counts[side as usize] += 1;
            self.store.watch.check(Limit::States, self.counts[side as usize])?;
            self.numbers[id as usize] = self.graph.add_state();
            self.found.push((id, side));
        }
        Ok(self.numbers[id as usize])
    }

    /// Explores everything that the roots reach, breadth first.
    pub fn complete(&mut self) -> Result<()> {
        let mut state = 0;
        while (state as usize) < self.graph.len() {
            if self.is_forecast_due() {
                // The newest state may lie past a prefix that hides the product from the roots.
                let newest = self.graph.len() as State - 1;
                for from in [&self.roots[..], &[newest]].concat() {
                    self.forecast(from, Free::All)?;
                }
            }
            self.expand(state)?;
            state += 1;
        }
        Ok(())
    }

    fn is_forecast_due(&mut self) -> bool {
        let is_due = self.graph.transitions() >= self.next_forecast;
        if is_due {
            self.next_forecast = 4 * self.graph.transitions();
        }
        is_due
    }

    fn forecast(&mut self, state: State, free: Free) -> Result<()> {
        let mut effort = self.graph.transitions() / 16;
        let least = least_states(&mut self.store, self.found[state as usize].0, free, &mut effort)?;
        Ok(self.store.watch.check(Limit::States, least)?)
    }

    pub fn label(&mut self, event: Event) -> Label {
        self.store.label(event)
    }

    /// The action of each label met so far.
    pub fn actions(&self) -> Vec<Action> {
        self.store.actions()
    }

    /// The term of each state.
    pub fn terms(&mut self) -> Result<Vec<Term>> {
        let terms = self.store.all_terms()?;
        Ok(self.found.iter().map(|&(id, _)| terms[id as usize]).collect())
    }

    pub fn into_graph(self) -> Graph {
        self.graph
    }
}

impl System for Explorer<'_> {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn expand(&mut self, state: State) -> Result<()> {
        if self.graph.is_known(state) {
            return Ok(());
        }
        let (id, side) = self.found[state as usize];
        let mut steps = std::mem::take(&mut self.scratch);
        self.store.transitions(id, &mut steps)?;
        Quota::Transitions.check(self.graph.transitions() + steps.len(), self.store.watch)?;
        for step in &mut steps {
            step.target = self.number(step.target, side)?;
        }
        self.graph.set_steps(state, &steps);
        self.scratch = steps;
        Ok(())
    }

    fn foresee_taus(&mut self, state: State) -> Result<()> {
        if self.is_forecast_due() { self.forecast(state, Free::Taus) } else { Ok(()) }
    }
}
