//! Telling a kernel's own theorems from those of any other.

use std::num::NonZeroU32;
use std::sync::atomic::{AtomicU32, Ordering};

/// Marks the theorems that one kernel made in one unbroken run of steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Stamp(NonZeroU32);

impl Stamp {
    fn fresh() -> Stamp {
        static ISSUED: AtomicU32 = AtomicU32::new(0);
        let next =
            ISSUED.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |it| it.checked_add(1));
        Stamp(NonZeroU32::MIN.saturating_add(next.expect("a stamp is never issued twice")))
    }
}

/// The stamps that a kernel accepts. A copy of a kernel, or one that has taken steps back, shares
/// a beginning with the original and nothing after it.
pub(super) struct Lineage {
    pub current: Stamp,
    /// Each earlier stamp, with the number of steps that were kept from its time.
    inherited: Vec<(Stamp, usize)>,
}

impl Lineage {
    pub fn new() -> Lineage {
        Lineage { current: Stamp::fresh(), inherited: Vec::new() }
    }

    /// The lineage of a kernel that starts with the first `steps` of this one's.
    pub fn branch(&self, steps: usize) -> Lineage {
        let all = self.inherited.iter().copied().chain([(self.current, steps)]);
        let inherited = all.map(|(stamp, kept)| (stamp, kept.min(steps))).collect();
        Lineage { current: Stamp::fresh(), inherited }
    }

    #[inline]
    pub fn accepts(&self, stamp: Stamp, index: usize) -> bool {
        stamp == self.current
            || self.inherited.iter().any(|&(it, kept)| it == stamp && index < kept)
    }
}
