//! What every other part stands on: sources, diagnostics, limits, the clock and the loader.

mod clock;
mod diagnostic;
mod errors;
mod limits;
mod loader;
mod source;
mod watch;

pub use clock::{Clock, SystemClock};
pub use diagnostic::{Cause, Diagnostic};
pub use errors::Errors;
pub use limits::{Halt, Limit, Limits, deep};
pub use loader::{FileSystem, Loader};
pub use source::{Source, lines};
pub use watch::{Signals, Watch};
