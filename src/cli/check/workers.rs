//! Doing jobs on several threads, and taking their results in order.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use crate::base::{Diagnostic, Signals};

/// Calls `take` on each job's result in turn, until it returns false or an error. Work that is
/// still running then is interrupted through `signals`.
pub fn in_order<Job: Sync, Done: Send>(
    jobs: &[Job],
    threads: Option<NonZeroUsize>,
    signals: &Signals,
    work: impl Fn(&Job) -> Done + Sync,
    mut take: impl FnMut(&Job, Done) -> Result<bool, Diagnostic>,
) -> Result<(), Diagnostic> {
    let cores = || std::thread::available_parallelism().ok();
    let threads = if jobs.len() < 2 { 1 } else { threads.or_else(cores).map_or(1, usize::from) };
    let next = AtomicUsize::new(0);
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        // With one thread, or if none can be started, the loop below does the work.
        for _ in 0..if threads > 1 { threads.min(jobs.len()) } else { 0 } {
            let (sender, next, work) = (sender.clone(), &next, &work);
            let _ =
                std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, move || {
                    loop {
                        let at = next.fetch_add(1, Ordering::Relaxed);
                        if jobs.get(at).is_none_or(|job| sender.send((at, work(job))).is_err()) {
                            break;
                        }
                    }
                });
        }
        drop(sender);
        let mut early = BTreeMap::new();
        for (at, job) in jobs.iter().enumerate() {
            while !early.contains_key(&at)
                && let Ok((other, done)) = receiver.recv()
            {
                early.insert(other, done);
            }
            let goes_on = take(job, early.remove(&at).unwrap_or_else(|| work(job)));
            if !matches!(goes_on, Ok(true)) {
                signals.interrupted.store(true, Ordering::Relaxed);
                return goes_on.map(drop);
            }
        }
        Ok(())
    })
}
