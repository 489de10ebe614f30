//! Where results and diagnostics go, and the exit status.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use crate::base::{Cause, Diagnostic, Halt};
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

/// Prints a diagnostic, and gives the status that it calls for.
pub fn report(diagnostic: &Diagnostic) -> Status {
    remark(&(diagnostic.render() + "\n"));
    match diagnostic.cause() {
        Cause::Invalid => Status::BadInput,
        Cause::Halted(Halt::Interrupted) => Status::Interrupted,
        Cause::Unsupported | Cause::Halted(_) => Status::Undecided,
        Cause::Warning => Status::Holds,
    }
}

/// Prints to stderr. If that fails there is nowhere to say so.
pub fn remark(text: &str) {
    super::progress::hidden(|| {
        let _ = anstream::stderr().write_all(text.as_bytes());
    });
}

/// The results of one command: printed as they come, or written to a file at the end.
pub struct Output {
    file: Option<(PathBuf, String)>,
    is_closed: bool,
}

impl Output {
    pub fn new(file: Option<PathBuf>) -> Output {
        let file = file.filter(|path| path != Path::new("-"));
        Output { file: file.map(|path| (path, String::new())), is_closed: false }
    }

    /// The width of the terminal that the results go to, if they go to one.
    pub fn terminal_columns(&self) -> Option<usize> {
        let is_terminal = self.file.is_none() && io::stdout().is_terminal();
        let size = is_terminal.then(terminal_size::terminal_size)?;
        Some(size.map_or(80, |(width, _)| usize::from(width.0)).max(20))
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
        let written = super::progress::hidden(|| {
            let mut stdout = io::stdout().lock();
            match text.contains('\x1b') {
                true => anstream::AutoStream::auto(&mut stdout).write_all(text.as_bytes()),
                false => stdout.write_all(text.as_bytes()),
            }
            .and_then(|()| stdout.flush())
        });
        match written {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.is_closed = true,
            Err(error) => {
                return Err(Diagnostic::invalid(format!("cannot write the output: {error}")));
            }
            Ok(()) => {}
        }
        Ok(())
    }

    /// Writes the file, unless there was no result: then any earlier file stays.
    pub fn finish(self) -> Result<(), Diagnostic> {
        match self.file {
            Some((path, text)) if !text.is_empty() => write_file(&path, &text),
            _ => Ok(()),
        }
    }
}

/// Whether two paths lead to one existing file.
pub fn is_same_file(first: &Path, second: &Path) -> bool {
    first.is_file()
        && first.canonicalize().is_ok_and(|first| second.canonicalize().is_ok_and(|it| it == first))
}

/// Writes a whole file or none of it, without terminal styles.
pub fn write_file(path: &Path, text: &str) -> Result<(), Diagnostic> {
    let plain;
    let text = if text.contains('\x1b') {
        plain = anstream::adapter::strip_str(text).to_string();
        &plain
    } else {
        text
    };
    replace(path, text.as_bytes())
        .map_err(|error| Diagnostic::invalid(format!("cannot write {}: {error}", path.display())))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = std::fs::metadata(path).ok();
    // A device or a pipe must be written to, not replaced.
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return std::fs::write(path, bytes);
    }
    let path = std::fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |temporary: &Path| std::fs::File::create_new(temporary);
    let mut file = tempfile::Builder::new().prefix(".cspeq-").make_in(folder, create)?;
    if let Some(metadata) = existing {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.as_file_mut().write_all(bytes)?;
    file.persist(&path).map(drop).map_err(|error| error.error)
}
