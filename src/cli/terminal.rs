//! The process's streams, files and threads, as the commands use them.

use std::io::{self, IsTerminal, Read, Write};
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::progress::{self, Progress};
use super::workers::Workers;
use crate::command::Host;
use crate::decide::Scheduler;

pub struct Terminal {
    pub interrupted: Arc<AtomicBool>,
}

impl Host for Terminal {
    fn print(&self, text: &str) -> io::Result<()> {
        progress::hidden(|| {
            let mut stdout = io::stdout().lock();
            match text.contains('\x1b') {
                true => anstream::AutoStream::auto(&mut stdout).write_all(text.as_bytes()),
                false => stdout.write_all(text.as_bytes()),
            }
            .and_then(|()| stdout.flush())
        })
    }

    fn remark(&self, text: &str) {
        let _ = progress::hidden(|| anstream::stderr().write_all(text.as_bytes()));
    }

    fn columns(&self) -> Option<usize> {
        let size = io::stdout().is_terminal().then(terminal_size::terminal_size)?;
        Some(size.map_or(80, |(width, _)| usize::from(width.0)).max(20))
    }

    fn input(&self) -> Box<dyn Read> {
        Box::new(io::stdin())
    }

    fn progress(&self, goals: Option<usize>) -> Box<dyn Fn()> {
        let progress = Progress::start(goals);
        Box::new(move || progress.advance())
    }

    fn scheduler(&self, threads: Option<NonZeroUsize>) -> Box<dyn Scheduler> {
        Box::new(Workers { threads, interrupted: Arc::clone(&self.interrupted) })
    }

    fn write_file(&self, path: &Path, text: &str) -> io::Result<()> {
        let plain = text.contains('\x1b').then(|| anstream::adapter::strip_str(text).to_string());
        replace(path, plain.as_deref().unwrap_or(text).as_bytes())
    }

    fn remove_file(&self, path: &Path) -> io::Result<()> {
        std::fs::remove_file(path)
    }

    fn create_folder(&self, path: &Path) -> io::Result<()> {
        std::fs::create_dir_all(path)
    }

    fn is_same_file(&self, first: &Path, second: &Path) -> bool {
        first.is_file()
            && first.canonicalize().is_ok_and(|it| second.canonicalize().ok() == Some(it))
    }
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
