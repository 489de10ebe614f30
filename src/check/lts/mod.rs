//! Finished transition systems: from terms or files, to files and pictures, and their quotients.

mod aut;

use std::rc::Rc;

use super::evidence::{Action, Side};
use super::explore::{Explorer, StateShapes};
use super::game::{Coupled, Solver};
use super::graph::{Classes, Edge, Graph, InnerTaus, Label, NONE, Result, State};
use super::reduce::Reduced;
use crate::base::Watch;
use crate::term::{Definitions, FxIndexSet, Term, Terms};

/// A labelled transition system.
#[derive(Clone, Debug)]
pub struct Lts {
    pub graph: Graph,
    /// The action of each label: tau, tick, and then distinct events.
    pub actions: Vec<Action>,
    pub initial: State,
}

/// The size of a quotient by coupled similarity.
pub struct Census {
    pub classes: usize,
    /// The ordered pairs of classes of which one is ahead of the other, or the same.
    pub preorder: usize,
}

impl Lts {
    /// The system of Table 1: a state for each distinct term, numbered breadth first.
    pub fn of_term(
        terms: &mut Terms,
        definitions: &mut dyn Definitions,
        term: Term,
        watch: &Watch,
    ) -> Result<Lts> {
        Self::explore(terms, definitions, term, watch).map(Self::of_explorer)
    }

    /// Like [`Lts::of_term`], with the term of each state.
    pub fn with_terms(
        terms: &mut Terms,
        definitions: &mut dyn Definitions,
        term: Term,
        watch: &Watch,
    ) -> Result<(Lts, Vec<Term>)> {
        let mut explorer = Self::explore(terms, definitions, term, watch)?;
        let states = explorer.terms()?;
        Ok((Self::of_explorer(explorer), states))
    }

    fn explore<'a>(
        terms: &'a mut Terms,
        definitions: &'a mut dyn Definitions,
        term: Term,
        watch: &'a Watch,
    ) -> Result<Explorer<'a>> {
        let mut explorer = Explorer::new(terms, definitions, StateShapes::Exact, watch);
        explorer.root(term, Side::Left)?;
        explorer.complete()?;
        Ok(explorer)
    }

    fn of_explorer(explorer: Explorer) -> Lts {
        Lts { actions: explorer.actions(), graph: explorer.into_graph(), initial: 0 }
    }

    pub fn states(&self) -> usize {
        self.graph.len()
    }

    pub fn transitions(&self) -> usize {
        self.graph.transitions()
    }

    /// Both systems in one, which starts as this does, and the state where the other starts.
    pub(super) fn beside(&self, other: &Lts) -> (Lts, State) {
        let mut actions = FxIndexSet::from_iter(&self.actions);
        let labels: Vec<_> =
            other.actions.iter().map(|a| actions.insert_full(a).0 as Label).collect();
        let (mut graph, mut steps) = (self.graph.clone(), Vec::new());
        let offset = graph.len() as State;
        for state in other.graph.states() {
            steps.extend(other.graph.steps(state).iter().map(|step| Edge {
                label: labels[step.label as usize],
                target: step.target + offset,
            }));
            graph.push(&mut steps);
        }
        let actions = actions.into_iter().cloned().collect();
        (Lts { graph, actions, initial: self.initial }, other.initial + offset)
    }

    /// The quotient of the reachable states by coupled similarity. It diverges where they do.
    pub fn quotient(&self, watch: &Watch) -> Result<Lts> {
        self.classify(&mut Solver::default(), watch).map(|(quotient, ..)| quotient)
    }

    /// Counts the states of the [`Lts::quotient`] and its preorder, which can take quadratic time.
    pub fn census(&self, watch: &Watch) -> Result<Census> {
        let solver = &mut Solver::default();
        let (_, mut arena, classes) = self.classify(solver, watch)?;
        let preorder = arena.preorder(&classes, solver, watch)?;
        Ok(Census { classes: classes.count, preorder })
    }

    fn classify(&self, solver: &mut Solver, watch: &Watch) -> Result<(Lts, Coupled, Classes)> {
        let reduced = Rc::new(Reduced::new(&self.graph, &[self.initial], watch)?);
        let mut arena = Coupled::new(Rc::clone(&reduced), watch)?;
        let classes = arena.classes(solver, watch)?;
        let merged = reduced.graph.quotient(&classes, InnerTaus::Drop, watch)?;
        let order = breadth_first(&merged, classes.of(reduced.class(self.initial)));
        let graph = merged.quotient(&order, InnerTaus::Drop, watch)?;
        Ok((Lts { graph, actions: self.actions.clone(), initial: 0 }, arena, classes))
    }
}

/// Numbers the states in the order that a search from `start` meets them.
pub fn breadth_first(graph: &Graph, start: State) -> Classes {
    let (mut class_of, mut met) = (vec![NONE; graph.len()], vec![start]);
    class_of[start as usize] = 0;
    let mut expanded = 0;
    while let Some(&state) = met.get(expanded) {
        expanded += 1;
        for step in graph.steps(state) {
            if class_of[step.target as usize] == NONE {
                class_of[step.target as usize] = met.len() as State;
                met.push(step.target);
            }
        }
    }
    Classes { class_of, count: met.len() }
}
