//! Entries from a pipe or a file.
//!
//! A line that starts with an operator continues the entry before it, so an entry is known to be
//! whole only once the next line has come. A thread reads ahead; if no line is at hand, the entry
//! is taken as it is, so a program that waits for each answer gets it.

use std::io::{BufRead, BufReader, Read};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

use super::commands::carry_out;
use crate::base::{Cause, Diagnostic, Halt, Signals, Source, Watch};
use crate::command::Status;
use crate::repl::Session;
use crate::repl::entry::{self, Input};

struct PipedLine {
    text: Result<String, Diagnostic>,
    /// Whether another line, or the end, is sure to come without waiting for the writer.
    has_next: bool,
}

/// Carries out every entry, and gives the status of a batch.
pub fn follow(session: &mut Session<'_>) -> Status {
    let signals = session.signals();
    let mut lines = PipedLines {
        received: read_ahead(session.watch()),
        signals: &signals,
        held: None,
        count: 0,
    };
    let mut status = Status::Holds;
    while status != Status::Interrupted && !session.is_over() {
        let Some((number, text)) = lines.entry() else { break };
        let done = text.and_then(|text| carry_out(session, Input::of(&text)));
        status = status.max(done.unwrap_or_else(|diagnostic| {
            match diagnostic.cause() {
                Cause::Halted(Halt::Interrupted) => session.host.report(&diagnostic),
                _ => session
                    .host
                    .report(&diagnostic.with_help(format!("this is line {number} of the input"))),
            }
        }));
    }
    if signals.interrupted.load(Ordering::Relaxed) { Status::Interrupted } else { status }
}

fn read_ahead(watch: Watch) -> Receiver<PipedLine> {
    const LINES_AHEAD: usize = 4;
    let (sender, received) = sync_channel(LINES_AHEAD);
    let is_file = std::fs::metadata("/dev/stdin").is_ok_and(|input| input.is_file());
    std::thread::spawn(move || {
        let mut input = BufReader::new(std::io::stdin());
        let most = (watch.limits.file_bytes as u64).saturating_add(1);
        loop {
            let mut bytes = Vec::new();
            let read = input.by_ref().take(most).read_until(b'\n', &mut bytes);
            let text = match read {
                Ok(0) => return,
                Ok(_) => Source::read_from("the input", bytes.as_slice(), &watch),
                Err(error) => Err(Diagnostic::invalid(format!("cannot read the input: {error}"))),
            };
            let text = text.map(|source| source.text.trim_end_matches('\n').to_owned());
            let (is_broken, has_next) = (text.is_err(), is_file || input.buffer().contains(&b'\n'));
            if sender.send(PipedLine { text, has_next }).is_err() || is_broken {
                return;
            }
        }
    });
    received
}

struct PipedLines<'a> {
    received: Receiver<PipedLine>,
    signals: &'a Signals,
    /// A line that turned out to start the next entry.
    held: Option<PipedLine>,
    count: usize,
}

impl PipedLines<'_> {
    /// Too short for a person to notice, and long enough for a writer that is not waiting.
    const MOMENT: Duration = Duration::from_millis(20);

    /// The next line; unless `waits`, only if it comes in a moment.
    fn next(&mut self, waits: impl FnOnce() -> bool) -> Option<PipedLine> {
        let mut received =
            self.held.take().map_or_else(|| self.received.recv_timeout(Self::MOMENT), Ok);
        let is_late = |received: &Result<_, _>| matches!(received, Err(RecvTimeoutError::Timeout));
        if is_late(&received) && waits() {
            while is_late(&received) && !self.signals.interrupted.load(Ordering::Relaxed) {
                received = self.received.recv_timeout(5 * Self::MOMENT);
            }
        }
        received.ok()
    }

    /// The next entry, with the number of its first line.
    fn entry(&mut self) -> Option<(usize, Result<String, Diagnostic>)> {
        let PipedLine { text, mut has_next } = self.next(|| true)?;
        self.count += 1;
        let number = self.count;
        let Ok(mut entry) = text else { return Some((number, text)) };
        while let Some(line) = self.next(|| has_next || entry::is_unfinished(&entry)) {
            match &line.text {
                Ok(text) if entry::continues(&entry, text) => entry.extend(["\n", text]),
                _ => {
                    self.held = Some(line);
                    break;
                }
            }
            (has_next, self.count) = (line.has_next, self.count + 1);
        }
        (!self.signals.interrupted.load(Ordering::Relaxed)).then_some((number, Ok(entry)))
    }
}
