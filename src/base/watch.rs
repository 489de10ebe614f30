//! The watch that every long loop consults.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::{Clock, FileSystem, Halt, Limit, Limits, Loader, SystemClock};

/// What running work hears of the world outside: the time, files, and whether to stop.
#[derive(Clone)]
pub struct Signals {
    pub interrupted: Arc<AtomicBool>,
    pub clock: Arc<dyn Clock>,
    pub loader: Arc<dyn Loader>,
}

impl Default for Signals {
    fn default() -> Self {
        let (clock, loader) = (Arc::new(SystemClock), Arc::new(FileSystem));
        Signals { interrupted: Arc::default(), clock, loader }
    }
}

/// The limits and the clock of one piece of work. A clone keeps the deadline.
#[derive(Clone)]
pub struct Watch {
    pub limits: Limits,
    signals: Arc<Signals>,
    started: Duration,
    ticks: Cell<u32>,
}

impl Default for Watch {
    fn default() -> Self {
        Watch::new(Limits::default(), Arc::default())
    }
}

impl Watch {
    /// Reading the clock costs more than a turn of most loops.
    const TICKS_PER_LOOK: u32 = 1024;

    /// Starts the clock.
    pub fn new(limits: Limits, signals: Arc<Signals>) -> Self {
        Watch { limits, started: signals.clock.now(), signals, ticks: Cell::new(0) }
    }

    pub fn loader(&self) -> &dyn Loader {
        &*self.signals.loader
    }

    /// The same limits, with the clock started again.
    pub fn restarted(&self) -> Watch {
        Watch::new(self.limits, Arc::clone(&self.signals))
    }

    /// For work that is optional: the same deadline, and a limit of at most `most`.
    pub fn capped(&self, limit: Limit, most: usize) -> Watch {
        let mut capped = self.clone();
        *capped.limits.get_mut(limit) = most.min(self.limits.get(limit));
        capped
    }

    /// Called once a turn by every loop that input can make long.
    #[inline]
    pub fn tick(&self) -> Result<(), Halt> {
        let ticks = self.ticks.get().wrapping_add(1);
        self.ticks.set(ticks);
        if ticks.is_multiple_of(Self::TICKS_PER_LOOK) { self.look() } else { Ok(()) }
    }

    /// Like [`Watch::tick`], for a loop whose single turns are slow.
    pub fn look(&self) -> Result<(), Halt> {
        self.signals.clock.pause();
        if self.signals.interrupted.load(Ordering::Relaxed) {
            return Err(Halt::Interrupted);
        }
        match self.limits.timeout {
            Some(allowed) if self.signals.clock.now().saturating_sub(self.started) > allowed => {
                Err(Halt::Timeout(allowed))
            }
            _ => Ok(()),
        }
    }

    /// Fails if `count` is past the limit.
    #[inline]
    pub fn check(&self, limit: Limit, count: usize) -> Result<(), Halt> {
        let allowed = self.limits.get(limit);
        if count > allowed { Err(Halt::Limit(limit, allowed)) } else { Ok(()) }
    }
}
