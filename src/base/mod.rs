//! What every other part stands on: sources, diagnostics, limits and the clock.

mod clock;
mod diagnostic;
mod limits;
mod source;
mod watch;

pub use clock::{Clock, SystemClock};
pub use diagnostic::{Cause, Diagnostic};
pub use limits::{Halt, Limit, Limits, deep};
pub use source::Source;
pub use watch::{Signals, Watch};
