//! Where results go, and the exit status.

use std::io;
use std::path::{Path, PathBuf};

use super::Host;
use crate::base::Diagnostic;
use crate::decide::Verdict;

/// Of several outcomes, the greatest decides the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Holds,
    Undecided,
    Fails,
    BadInput,
    Disagreement,
    Interrupted,
}

impl Status {
    pub fn code(self) -> u8 {
        match self {
            Status::Holds => 0,
            Status::Fails => 1,
            Status::BadInput => 2,
            Status::Undecided => 3,
            Status::Disagreement => 4,
            Status::Interrupted => 130,
        }
    }
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Status {
        match verdict {
            Verdict::Holds => Status::Holds,
            Verdict::Fails => Status::Fails,
            Verdict::Unknown | Verdict::Unsupported => Status::Undecided,
            Verdict::Disagreement => Status::Disagreement,
        }
    }
}

/// The results of one command: printed as they come, or written to a file at the end.
pub struct Output<'a> {
    host: &'a dyn Host,
    file: Option<(PathBuf, String)>,
    is_closed: bool,
    /// Whether the file has been written.
    pub is_saved: bool,
}

impl<'a> Output<'a> {
    pub fn new(host: &'a dyn Host, file: Option<PathBuf>) -> Self {
        let file = file.filter(|path| path != Path::new("-"));
        Output {
            host,
            file: file.map(|path| (path, String::new())),
            is_closed: false,
            is_saved: false,
        }
    }

    /// The width of the terminal that the results go to, if they go to one.
    pub fn terminal_columns(&self) -> Option<usize> {
        self.host.columns().filter(|_| self.file.is_none())
    }

    pub fn extension(&self) -> Option<&str> {
        self.file.as_ref()?.0.extension()?.to_str()
    }

    pub fn is_file(&self) -> bool {
        self.file.is_some()
    }

    /// Whether the reader has gone, as `head` does: no error, but no reason to go on.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// Text may have terminal styles in it; they reach only a terminal.
    pub fn write(&mut self, text: &str) -> Result<(), Diagnostic> {
        if let Some((_, pending)) = &mut self.file {
            pending.push_str(text);
            return Ok(());
        }
        match self.host.print(text) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.is_closed = true,
            Err(error) => {
                return Err(Diagnostic::invalid(format!("cannot write the output: {error}")));
            }
            Ok(()) => {}
        }
        Ok(())
    }

    /// Writes the file, unless there was no result: then any earlier file stays.
    pub fn finish(&mut self) -> Result<(), Diagnostic> {
        if let Some((path, text)) = self.file.as_ref().filter(|(_, text)| !text.is_empty()) {
            self.host.save(path, text)?;
            self.is_saved = true;
        }
        Ok(())
    }
}
