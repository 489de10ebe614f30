//! Events, sets of events and renamings, all interned.

use compact_str::CompactString;
use smallvec::SmallVec;

use super::{FxIndexSet, Terms, intern, natural_order};

/// A visible event, known by its CSPm text, such as `a` or `in.0`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Event(u32);

impl Event {
    /// Termination. It has no name, no set or renaming may hold it, and `tick -> P` is `SKIP`.
    pub const TICK: Event = Event(u32::MAX);

    /// A dense index.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct EventSet(u32);

impl EventSet {
    pub const EMPTY: EventSet = EventSet(0);
}

/// A finite relation on events. As a renaming it leaves alone the events that it omits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Renaming(u32);

#[derive(Clone, Debug)]
pub(super) struct EventTables {
    names: FxIndexSet<CompactString>,
    sets: FxIndexSet<Box<[Event]>>,
    renamings: FxIndexSet<Box<[(Event, Event)]>>,
    is_function: Vec<bool>,
    renames_tick: Vec<bool>,
}

impl Default for EventTables {
    fn default() -> Self {
        EventTables {
            names: FxIndexSet::default(),
            sets: FxIndexSet::from_iter([Box::default()]),
            renamings: FxIndexSet::default(),
            is_function: Vec::new(),
            renames_tick: Vec::new(),
        }
    }
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Box<[T]> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items.into()
}

impl Terms {
    pub fn event(&mut self, text: &str) -> Event {
        Event(intern(&mut self.events.names, text))
    }

    pub fn event_text(&self, event: Event) -> &str {
        if event == Event::TICK { "✓" } else { &self.events.names[event.index()] }
    }

    pub fn event_set(&mut self, members: impl IntoIterator<Item = Event>) -> EventSet {
        EventSet(self.events.sets.insert_full(sorted(members)).0 as u32)
    }

    /// The members in order of interning; output uses [`Terms::members_by_name`].
    pub fn members(&self, set: EventSet) -> &[Event] {
        &self.events.sets[set.0 as usize]
    }

    pub fn members_by_name(&self, set: EventSet) -> Vec<&str> {
        let mut names: Vec<_> = self.members(set).iter().map(|&e| self.event_text(e)).collect();
        names.sort_by(|a, b| natural_order(a, b));
        names
    }

    #[inline]
    pub fn contains(&self, set: EventSet, event: Event) -> bool {
        self.members(set).binary_search(&event).is_ok()
    }

    pub fn renaming(&mut self, pairs: impl IntoIterator<Item = (Event, Event)>) -> Renaming {
        let pairs = sorted(pairs);
        let is_function = pairs.windows(2).all(|two| two[0].0 != two[1].0);
        let has_tick = pairs.iter().any(|&(from, to)| from == Event::TICK || to == Event::TICK);
        let (index, is_new) = self.events.renamings.insert_full(pairs);
        if is_new {
            self.events.is_function.push(is_function);
            self.events.renames_tick.push(has_tick);
        }
        Renaming(index as u32)
    }

    /// The pairs in order of interning; output uses [`Terms::pairs_by_name`].
    pub fn pairs(&self, renaming: Renaming) -> &[(Event, Event)] {
        &self.events.renamings[renaming.0 as usize]
    }

    pub fn pairs_by_name(&self, renaming: Renaming) -> Vec<(&str, &str)> {
        let text = |&(from, to)| (self.event_text(from), self.event_text(to));
        let mut pairs: Vec<_> = self.pairs(renaming).iter().map(text).collect();
        pairs.sort_by(|a, b| natural_order(a.0, b.0).then_with(|| natural_order(a.1, b.1)));
        pairs
    }

    /// Whether no event has two images.
    pub fn is_function(&self, renaming: Renaming) -> bool {
        self.events.is_function[renaming.0 as usize]
    }

    pub fn renames_tick(&self, renaming: Renaming) -> bool {
        self.events.renames_tick[renaming.0 as usize]
    }

    /// The pairs that start with `event`: none if the renaming leaves it alone.
    pub fn pairs_from(&self, renaming: Renaming, event: Event) -> &[(Event, Event)] {
        let pairs = self.pairs(renaming);
        let rest = &pairs[pairs.partition_point(|pair| pair.0 < event)..];
        &rest[..rest.partition_point(|pair| pair.0 == event)]
    }

    /// What the renaming makes of the event, in order of name.
    pub fn images(&self, renaming: Renaming, event: Event) -> SmallVec<[Event; 2]> {
        let mut images: SmallVec<_> =
            self.pairs_from(renaming, event).iter().map(|pair| pair.1).collect();
        images.extend(images.is_empty().then_some(event));
        images.sort_by(|&a, &b| self.compare_events(a, b));
        images
    }

    /// The event's image; `None` if the renaming gives it several.
    pub fn image(&self, renaming: Renaming, event: Event) -> Option<Event> {
        match self.pairs_from(renaming, event) {
            [] => Some(event),
            [(_, image)] => Some(*image),
            _ => None,
        }
    }
}
