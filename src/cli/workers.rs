//! Doing jobs on several threads, and taking their results in order.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};

use super::throttle::Throttle;
use crate::decide::Scheduler;

pub struct Workers {
    /// Without a number, one for each core, which take turns when memory runs high.
    pub threads: Option<NonZeroUsize>,
    /// Stops the work that is still running when no more is wanted.
    pub interrupted: Arc<AtomicBool>,
}

impl Scheduler for Workers {
    fn run(&self, jobs: usize, work: &(dyn Fn(usize) + Sync), take: &mut dyn FnMut(usize) -> bool) {
        let cores = || std::thread::available_parallelism().ok();
        let threads = if jobs < 2 { 1 } else { self.threads.or_else(cores).map_or(1, usize::from) };
        let next = &AtomicUsize::new(0);
        let work = &|job| {
            let _throttle = self.threads.is_none().then(Throttle::join);
            work(job);
            job
        };
        std::thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            // With one thread, or if none can be started, the loop below does the work.
            for _ in 0..if threads > 1 { threads.min(jobs) } else { 0 } {
                let sender = sender.clone();
                let claim =
                    move || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&it| it < jobs);
                let worker =
                    move || std::iter::from_fn(claim).all(|it| sender.send(work(it)).is_ok());
                let _ = std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, worker);
            }
            drop(sender);
            let mut is_done = vec![false; jobs];
            for job in 0..jobs {
                while !is_done[job] {
                    is_done[receiver.recv().unwrap_or_else(|_| work(job))] = true;
                }
                if !take(job) {
                    return self.interrupted.store(true, Ordering::Relaxed);
                }
            }
        })
    }
}
