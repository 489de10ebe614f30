//! Time, which a front end can supply: not every platform has a clock of its own.

use std::panic::RefUnwindSafe;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

pub trait Clock: Send + Sync + RefUnwindSafe {
    /// The time since any fixed moment.
    fn now(&self) -> Duration;

    /// Called now and then by all long work, which it may hold up.
    fn pause(&self) {}
}

impl<F: Fn() -> Duration + Send + Sync + RefUnwindSafe> Clock for F {
    fn now(&self) -> Duration {
        self()
    }
}

pub struct SystemClock;

impl Clock for SystemClock {
    fn now(&self) -> Duration {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        START.elapsed()
    }
}
