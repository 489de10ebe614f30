//! What a front end supplies to the commands. Files are read through the context's loader.

use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::path::Path;

use super::Status;
use crate::base::{Cause, Diagnostic, Halt};
use crate::decide::{Scheduler, Sequential};

/// Text that a host gets may have terminal styles in it.
pub trait Host: Sync {
    /// Shows a result.
    fn print(&self, text: &str) -> io::Result<()>;

    /// Shows a diagnostic or a note. If that fails there is nowhere to say so.
    fn remark(&self, text: &str);

    /// The width of the screen that results go to, if they go to one.
    fn columns(&self) -> Option<usize>;

    /// What the file name `-` reads.
    fn input(&self) -> Box<dyn Read>;

    /// Shows that work is going on, until the result is dropped. Each call of it counts one of
    /// the `goals` of a batch as done.
    fn progress(&self, goals: Option<usize>) -> Box<dyn Fn()>;

    fn scheduler(&self, _threads: Option<NonZeroUsize>) -> Box<dyn Scheduler> {
        Box::new(Sequential)
    }

    /// Writes a whole file or none of it, without terminal styles.
    fn write_file(&self, path: &Path, text: &str) -> io::Result<()>;

    fn remove_file(&self, path: &Path) -> io::Result<()>;

    fn create_folder(&self, path: &Path) -> io::Result<()>;

    /// Whether two paths lead to one existing file, which is no device or pipe.
    fn is_same_file(&self, first: &Path, second: &Path) -> bool;

    /// Shows a diagnostic, and gives the status that it calls for.
    fn report(&self, diagnostic: &Diagnostic) -> Status {
        self.remark(&(diagnostic.render() + "\n"));
        match diagnostic.cause() {
            Cause::Invalid => Status::BadInput,
            Cause::Halted(Halt::Interrupted) => Status::Interrupted,
            Cause::Unsupported | Cause::Halted(_) => Status::Undecided,
            Cause::Warning => Status::Holds,
        }
    }

    fn warn(&self, warning: &Diagnostic) {
        self.report(warning);
    }

    fn save(&self, path: &Path, text: &str) -> Result<(), Diagnostic> {
        self.write_file(path, text).map_err(|error| {
            Diagnostic::invalid(format!("cannot write {}: {error}", path.display()))
        })
    }
}
