//! Proofs as data: tables of terms and steps in which each entry cites earlier ones by position.
//!
//! A certificate is untrusted data. Replaying it asks the kernel for every step, under the kernel's own laws.

mod replay;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use replay::Rejection;

use super::Relation;
use crate::base::{Diagnostic, Limit, Source, Watch};
use crate::kernel::theory::{Choice, Logic};

pub type Position = u32;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Certificate {
    pub format: String,
    pub version: u32,
    pub theory: Logic,
    pub goal: StatedGoal,
    pub laws: Vec<CitedLaw>,
    pub events: Vec<EventEntry>,
    pub sets: Vec<Vec<Position>>,
    pub renamings: Vec<Vec<(Position, Position)>>,
    pub terms: Vec<TermEntry>,
    /// Pairs of a call and its body.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub definitions: Vec<(Position, Position)>,
    /// The last one proves the goal.
    pub steps: Vec<StepEntry>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StatedGoal {
    /// For readers, if the goal is short.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    pub left: Position,
    pub relation: Relation,
    pub right: Position,
    /// Kept for side conditions. Ignoring some would claim too much, so there must be none.
    #[serde(default, skip_serializing)]
    #[expect(dead_code, reason = "reading it is the check")]
    pub conditions: [(); 0],
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum EventEntry {
    Named(String),
    /// `null`
    Tick,
}

/// The origin and the statement are for readers: replaying looks the law up by its name.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CitedLaw {
    pub name: String,
    #[serde(default)]
    pub origin: String,
    #[serde(default)]
    pub statement: String,
    /// The order of the arguments in a step that cites the law.
    pub variables: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TermEntry {
    Stop,
    Div,
    Var(Box<str>),
    Call(Box<str>),
    Mu(Box<str>, Position),
    Prefix(Position, Position),
    Hide(Position, Position),
    Rename(Position, Position),
    External(Position, Position),
    Internal(Position, Position),
    Sliding(Position, Position),
    Interrupt(Position, Position),
    Parallel(Position, Position, Position),
    Throw(Position, Position, Position),
    Skip,
    Sequence(Position, Position),
    Alphabetised(Position, Position, Position, Position),
    Linked(Position, Position, Position),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum StepEntry {
    Refl(Position),
    Sym(Position),
    Trans(Position, Position),
    /// A term, and for each of its operands a step, or none if the operand stays.
    Cong(Position, Box<[Option<Position>]>),
    Law(Position, Box<[Argument]>),
    /// A step, and pairs of a variable and its value, both as terms.
    Instance(Position, Box<[(Position, Position)]>),
    Rearrange(Choice, Position, Position),
    /// A call or a `mu`.
    Unfold(Position),
    /// The number of a family, and two terms.
    Assume(u32, Position, Position),
    Fix(u32, Box<[Position]>),
    Discharge(Position, Position),
    /// A set, and steps.
    Cluster(Position, Box<[Position]>),
    /// Terms, and steps.
    Cycle(Box<(Vec<Position>, Vec<Position>)>),
    /// A step, and a term.
    Member(Position, Position),
}

/// A position in the table of the variable's sort, or the size of an index set.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Argument {
    One(Position),
    Family(Box<[Position]>),
}

impl Certificate {
    pub const FORMAT: &str = "cspeq-certificate";
    const VERSIONS: [u32; 2] = [1, 2];
    const ENTRIES_PER_STEP: usize = 3;

    pub fn parse(source: &Arc<Source>, watch: &Watch) -> Result<Certificate, Diagnostic> {
        #[derive(Deserialize)]
        struct Header {
            format: String,
            version: u32,
        }
        // Parsed entries take far more memory than their text, so count them first.
        let entries = source.text.bytes().filter(|&byte| byte == b',').count();
        watch.check(Limit::Steps, entries / Self::ENTRIES_PER_STEP)?;
        let known = |format: &str, version| {
            let name = &source.name;
            if format != Self::FORMAT {
                Err(Diagnostic::invalid(format!("{name} is not a cspeq certificate")))
            } else if !Self::VERSIONS.contains(&version) {
                Err(Diagnostic::invalid(format!(
                    "{name} has certificate format {version}, and this cspeq reads formats 1 and 2"
                )))
            } else {
                Ok(())
            }
        };
        match serde_json::from_str::<Certificate>(&source.text) {
            Ok(certificate) => {
                known(&certificate.format, certificate.version).map(|()| certificate)
            }
            Err(error) => {
                if let Ok(header) = serde_json::from_str::<Header>(&source.text) {
                    known(&header.format, header.version)?;
                }
                let lines = source.text.split_inclusive('\n').take(error.line().saturating_sub(1));
                let at = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
                let error = error.to_string();
                let cause = error.rsplit_once(" at line ").map_or(&*error, |(cause, _)| cause);
                Err(Diagnostic::invalid(format!("not a cspeq certificate: {cause}"))
                    .at(source, at..at + 1)
                    .with_help("`cspeq prove --format json` writes one"))
            }
        }
    }

    /// Whether it has only the terms, events, rules and theories of format 1.
    pub fn fits_format_1(&self) -> bool {
        use StepEntry::{Cong, Instance, Law, Rearrange, Refl, Sym, Trans};
        use TermEntry::{Alphabetised, Linked, Sequence, Skip};
        let is_function = |pairs: &Vec<(Position, Position)>| {
            let mut images = rustc_hash::FxHashMap::default();
            pairs.iter().all(|&(from, to)| *images.entry(from).or_insert(to) == to)
        };
        matches!(self.theory, Logic::Cs | Logic::Fd)
            && self.definitions.is_empty()
            && self.events.iter().all(|event| matches!(event, EventEntry::Named(_)))
            && self.renamings.iter().all(is_function)
            && !self
                .terms
                .iter()
                .any(|term| matches!(term, Skip | Sequence(..) | Alphabetised(..) | Linked(..)))
            && self.steps.iter().all(|step| {
                matches!(
                    step,
                    Refl(_)
                        | Sym(_)
                        | Trans(..)
                        | Cong(..)
                        | Law(..)
                        | Instance(..)
                        | Rearrange(..)
                )
            })
    }
}
