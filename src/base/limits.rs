//! Bounds on work.

use std::fmt;
use std::time::Duration;

/// A quantity that input could drive without bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Limit {
    FileBytes,
    Nesting,
    Terms,
    Steps,
    States,
    Depth,
    SetSize,
    Evaluation,
}

impl Limit {
    pub const ALL: [Limit; 8] = {
        use Limit::*;
        [States, Terms, Steps, Nesting, Depth, SetSize, Evaluation, FileBytes]
    };

    /// The command-line option that raises this limit.
    pub fn option(self) -> &'static str {
        match self {
            Limit::FileBytes => "--max-file-bytes",
            Limit::Nesting => "--max-nesting",
            Limit::Terms => "--max-terms",
            Limit::Steps => "--max-steps",
            Limit::States => "--max-states",
            Limit::Depth => "--max-depth",
            Limit::SetSize => "--max-set-size",
            Limit::Evaluation => "--max-evaluation",
        }
    }

    fn unit(self) -> &'static str {
        match self {
            Limit::FileBytes => "bytes in a file",
            Limit::Nesting => "levels of nesting",
            Limit::Terms => "distinct terms",
            Limit::Steps => "proof steps",
            Limit::States => "states",
            Limit::Depth => "nested calls",
            Limit::SetSize => "members in a set or sequence",
            Limit::Evaluation => "steps of evaluation",
        }
    }
}

/// The value of each [`Limit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub file_bytes: usize,
    pub nesting: usize,
    pub terms: usize,
    pub steps: usize,
    pub states: usize,
    pub depth: usize,
    pub set_size: usize,
    pub evaluation: usize,
    /// The time allowed for one goal.
    pub timeout: Option<Duration>,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            file_bytes: 256 << 20,
            nesting: 1_000_000,
            terms: 10_000_000,
            steps: 10_000_000,
            states: 1_000_000,
            depth: 100_000,
            set_size: 1_000_000,
            evaluation: 100_000_000,
            timeout: None,
        }
    }
}

impl Limits {
    #[inline]
    pub fn get(mut self, limit: Limit) -> usize {
        *self.get_mut(limit)
    }

    #[inline]
    pub fn get_mut(&mut self, limit: Limit) -> &mut usize {
        match limit {
            Limit::FileBytes => &mut self.file_bytes,
            Limit::Nesting => &mut self.nesting,
            Limit::Terms => &mut self.terms,
            Limit::Steps => &mut self.steps,
            Limit::States => &mut self.states,
            Limit::Depth => &mut self.depth,
            Limit::SetSize => &mut self.set_size,
            Limit::Evaluation => &mut self.evaluation,
        }
    }
}

/// Why work stopped short of an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Limit(Limit, usize),
    Timeout(Duration),
    Interrupted,
}

impl fmt::Display for Halt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Halt::Limit(limit, value) => write!(
                f,
                "past the limit of {value} {} (raise it with {})",
                limit.unit(),
                limit.option()
            ),
            Halt::Timeout(allowed) => write!(
                f,
                "past the time limit of {} s (raise it with --timeout)",
                allowed.as_secs_f64()
            ),
            Halt::Interrupted => f.write_str("interrupted"),
        }
    }
}

impl std::error::Error for Halt {}

/// Runs one level of a recursion whose depth input controls, moving to a new
/// stack segment on the heap when the current one runs low.
#[inline]
pub fn deep<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
