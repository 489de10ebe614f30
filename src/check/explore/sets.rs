//! Fast membership of the large sets of events that scripts synchronise on and hide.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::term::{Event, EventSet, Terms};

#[derive(Default)]
pub struct Bitmaps(FxHashMap<EventSet, FixedBitSet>);

impl Bitmaps {
    /// Makes a bitmap if the set is too large to search, and dense enough to be worth the room.
    pub fn prepare(&mut self, set: EventSet, terms: &Terms) {
        let members = terms.members(set);
        let span = members.last().map_or(0, |last| last.index() + 1);
        if members.len() > 4 && span <= 512 * members.len() {
            self.0
                .entry(set)
                .or_insert_with(|| members.iter().map(|event| event.index()).collect());
        }
    }

    #[inline]
    pub fn contains(&self, set: EventSet, event: Event, terms: &Terms) -> bool {
        match self.0.get(&set) {
            Some(bitmap) => bitmap.contains(event.index()),
            None => terms.contains(set, event),
        }
    }
}
