//! Taking turns when memory runs high, so that goals on several threads need little more of it
//! than the hungriest one alone.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::base::{Clock, SystemClock};

/// While the process holds more than this, only one goal goes on.
const CROWDED_BYTES: usize = 500 << 20;
const BETWEEN_MEASUREMENTS: Duration = Duration::from_millis(20);

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Share {
    /// This thread's work never waits.
    Free,
    /// It has to look at the memory again at this time.
    Sharing(Instant),
    /// It is the one that goes on.
    Holding,
}

thread_local! {
    static SHARE: Cell<Share> = const { Cell::new(Share::Free) };
    static WAITED: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

/// While this lives, the thread's work takes turns with that of others.
pub struct Throttle(());

impl Throttle {
    pub fn join() -> Throttle {
        SHARE.set(Share::Sharing(Instant::now() + BETWEEN_MEASUREMENTS));
        Throttle(())
    }
}

impl Drop for Throttle {
    fn drop(&mut self) {
        if SHARE.replace(Share::Free) == Share::Holding {
            IS_TAKEN.store(false, Ordering::Relaxed);
        }
    }
}

/// Each thread's own time, which stands still while the thread waits for its turn.
pub struct ThrottledClock {
    pub interrupted: Arc<AtomicBool>,
}

impl Clock for ThrottledClock {
    fn now(&self) -> Duration {
        SystemClock.now().saturating_sub(WAITED.get())
    }

    fn pause(&self) {
        if matches!(SHARE.get(), Share::Sharing(due) if Instant::now() >= due) {
            let is_crowded =
                || memory_stats::memory_stats().is_some_and(|it| it.physical_mem > CROWDED_BYTES);
            wait_while(|| is_crowded() && !self.interrupted.load(Ordering::Relaxed));
        }
    }
}

fn wait_while(is_crowded: impl Fn() -> bool) {
    while is_crowded() {
        if !IS_TAKEN.swap(true, Ordering::Relaxed) {
            return SHARE.set(Share::Holding);
        }
        let started = Instant::now();
        std::thread::sleep(BETWEEN_MEASUREMENTS);
        WAITED.set(WAITED.get() + started.elapsed());
    }
    SHARE.set(Share::Sharing(Instant::now() + BETWEEN_MEASUREMENTS));
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicUsize;

    use super::*;

    #[test]
    fn crowded_work_goes_on_one_thread_at_a_time() {
        let working = AtomicUsize::new(0);
        let work = || {
            let _throttle = Throttle::join();
            wait_while(|| true);
            assert_eq!(working.fetch_add(1, Ordering::SeqCst), 0);
            std::thread::sleep(BETWEEN_MEASUREMENTS);
            working.fetch_sub(1, Ordering::SeqCst);
        };
        std::thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(work))));
    }
}
