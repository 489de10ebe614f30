//! Counterexamples: what they are, how they read, and how they are confirmed.

mod confirm;
mod extract;
mod formula;
mod trail;
mod witness;
mod words;

use std::cmp::Ordering;
use std::fmt;

use serde::{Serialize, Serializer};

pub use confirm::{ModelChecker, contains};
pub use formula::{Formula, Part, Symbol};
pub use trail::Trail;
pub use witness::Witness;

use crate::term::natural_order;

/// What a transition is labelled with.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Action {
    Tau,
    /// Successful termination.
    Tick,
    Event(Box<str>),
}

impl Action {
    /// Events by name, with `e2` before `e10`.
    pub fn natural_order(&self, other: &Action) -> Ordering {
        match (self, other) {
            (Action::Event(a), Action::Event(b)) => natural_order(a, b),
            _ => self.cmp(other),
        }
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Action::Tau => "τ",
            Action::Tick => "✓",
            Action::Event(text) => text,
        })
    }
}

impl Serialize for Action {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// One of the two processes of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub fn other(self) -> Side {
        match self {
            Side::Left => Side::Right,
            Side::Right => Side::Left,
        }
    }
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Side::Left => "the left",
            Side::Right => "the right",
        })
    }
}

/// Why a claim fails. A `side` does what is described, and the other side does not.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Counterexample {
    Formula {
        side: Side,
        formula: Formula,
    },
    /// The other side can do all of the trace but its last action.
    Trace {
        side: Side,
        trace: Vec<Action>,
    },
    /// After the trace, a stable state has only `offers`, so refuses all of `refuses`.
    Refusal {
        side: Side,
        trace: Vec<Action>,
        refuses: Vec<Action>,
        offers: Vec<Action>,
    },
    /// There is no side when the claim is about one process.
    Divergence {
        #[serde(skip_serializing_if = "Option::is_none")]
        side: Option<Side>,
        trace: Vec<Action>,
    },
    Deadlock {
        trace: Vec<Action>,
    },
    /// After the trace, the process can both do and refuse the event.
    Nondeterminism {
        trace: Vec<Action>,
        event: Action,
    },
    /// After the trace, the process cannot do the event that was asked for next.
    Impossible {
        trace: Vec<Action>,
        event: Action,
    },
    /// After the trace, the process can refuse the event that was asked for next.
    Refusable {
        trace: Vec<Action>,
        event: Action,
    },
}

impl Counterexample {
    /// The side that does what is described, in a comparison.
    pub fn side(&self) -> Option<Side> {
        match *self {
            Self::Formula { side, .. } | Self::Trace { side, .. } | Self::Refusal { side, .. } => {
                Some(side)
            }
            Self::Divergence { side, .. } => side,
            _ => None,
        }
    }
}
