//! The models of traces, failures and divergences, and the properties of one process.
//!
//! Each question is an observer that follows the process's trace and judges what it does.
//! The cost is the number of pairs of a state and an observer's node; a specification's nodes
//! are sets of its states, so at worst they are exponentially many.

mod normal;
mod search;

use normal::{CHAOS, NodeId, Normal};
use search::TraceSearch;

use super::graph::{Edge, Label, Result, State, System, TICK, labelled, labels};
use crate::base::Watch;
use crate::term::Model;

/// What is asked of a process.
#[derive(Clone, Copy)]
pub enum Obligation<'a> {
    /// Whether it refines this specification.
    Refines(State),
    DeadlockFree,
    DivergenceFree,
    Deterministic,
    /// Whether it can do the trace and, in a model with failures, cannot refuse to.
    HasTrace(&'a [Label]),
}

/// What a process does wrong after a trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    Action(Label),
    Refusal { refuses: Vec<Label>, offers: Vec<Label> },
    Divergence,
    Deadlock,
    Nondeterminism(Label),
    Impossible(Label),
    Refusable(Label),
}

#[derive(Clone, Debug)]
pub struct Violation {
    pub trace: Vec<Label>,
    pub fault: Fault,
}

pub enum Searched {
    /// With the length of the longest trace that had to be followed.
    Holds {
        longest: usize,
    },
    Fails(Violation),
    /// The search ran out of patience.
    Abandoned,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Patience {
    /// While the work is within a small multiple of the size of the system seen.
    WhileLinear,
    ToTheLimit,
}

/// Answers a question about the process that starts in `start`.
pub fn search(
    system: &mut dyn System,
    start: State,
    question: Obligation,
    model: Model,
    patience: Patience,
    watch: &Watch,
) -> Result<Searched> {
    let mut run = |model| {
        TraceSearch::new(system, Observer::new(question, model, start), patience, watch).run(start)
    };
    let Obligation::HasTrace(trace) = question else { return run(model) };
    // Asked in traces, the observer takes the trace's last action for a fault.
    match run(Model::Traces)? {
        _ if trace.is_empty() => Ok(Searched::Holds { longest: 0 }),
        Searched::Holds { longest } => {
            let fault = Fault::Impossible(trace[longest]);
            Ok(Searched::Fails(Violation { trace: trace[..longest].to_vec(), fault }))
        }
        Searched::Fails(_) if model == Model::Traces => {
            Ok(Searched::Holds { longest: trace.len() })
        }
        Searched::Fails(_) => run(model),
        Searched::Abandoned => Ok(Searched::Abandoned),
    }
}

/// Where an action takes an observer.
enum Next {
    Node(NodeId),
    /// Nothing that follows can be wrong.
    Free,
    Forbidden,
}

struct Observer<'a> {
    question: Obligation<'a>,
    model: Model,
    forbids_divergence: bool,
    /// The state whose traces the observer follows, if it follows any.
    followed: Option<State>,
    normal: Normal,
}

impl<'a> Observer<'a> {
    fn new(question: Obligation<'a>, model: Model, start: State) -> Self {
        let is_strict = !matches!(model, Model::Traces | Model::Failures);
        let (followed, normal) = match question {
            Obligation::Refines(spec) => (Some(spec), Normal::new(is_strict)),
            Obligation::Deterministic => (Some(start), Normal::new(false)),
            _ => (None, Normal::default()),
        };
        let forbids_divergence = is_strict || matches!(question, Obligation::DivergenceFree);
        Observer { question, model, forbids_divergence, followed, normal }
    }

    fn size(&self) -> usize {
        self.normal.size()
    }

    fn start(&mut self, system: &mut dyn System, watch: &Watch) -> Result<Next> {
        Ok(match (self.followed, self.question) {
            (Some(state), _) => Self::at(Some(self.normal.node(&[state], system, watch)?)),
            (_, Obligation::HasTrace([])) => Next::Free,
            _ => Next::Node(0),
        })
    }

    fn at(node: Option<NodeId>) -> Next {
        match node {
            None => Next::Forbidden,
            Some(CHAOS) => Next::Free,
            Some(node) => Next::Node(node),
        }
    }

    #[inline]
    fn after(
        &mut self,
        node: NodeId,
        label: Label,
        system: &mut dyn System,
        watch: &Watch,
    ) -> Result<Next> {
        Ok(match self.question {
            Obligation::Refines(_) | Obligation::Deterministic => {
                Self::at(self.normal.after(node, label, system, watch)?)
            }
            Obligation::DeadlockFree if label == TICK => Next::Free,
            Obligation::DeadlockFree | Obligation::DivergenceFree => Next::Node(node),
            Obligation::HasTrace(trace) => match trace[node as usize..] {
                [next, _, ..] if next == label => Next::Node(node + 1),
                [last] if last == label && self.model == Model::Traces => Next::Forbidden,
                _ => Next::Free,
            },
        })
    }

    /// Judges a state that has no tau.
    fn judge_stable(&self, node: NodeId, steps: &[Edge]) -> Option<Fault> {
        match self.question {
            Obligation::DeadlockFree => steps.is_empty().then_some(Fault::Deadlock),
            Obligation::Deterministic => {
                self.normal.missing(node, steps).map(Fault::Nondeterminism)
            }
            Obligation::DivergenceFree => None,
            _ if self.model == Model::Traces => None,
            Obligation::Refines(_) => {
                let refuses = self.normal.excess_refusal(node, steps)?;
                Some(Fault::Refusal { refuses, offers: labels(steps).collect() })
            }
            Obligation::HasTrace(trace) => {
                let next = trace[node as usize];
                labelled(steps, next).is_empty().then_some(Fault::Refusable(next))
            }
        }
    }
}
