//! A specification made deterministic on demand: each node is the set of states after a trace.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::Watch;
use crate::check::graph::{
    Edge, Graph, Label, Marks, NONE, Quota, Result, Span, State, System, labelled, labels,
    positions, sort_steps,
};

pub type NodeId = u32;

/// The labels of a stable state, sorted.
type Offer = SmallVec<[Label; 14]>;

/// The node after a divergence, where a model that is strict about it allows everything.
pub const CHAOS: NodeId = NONE - 1;

struct SpecNode {
    /// The visible steps of all the states.
    steps: Span,
    /// A step to the next node for each label; the target is `NONE` until it is asked for.
    next: Span,
    /// What the stable states offer, without repeats, shortest first.
    offers: Span,
}

#[derive(Default)]
pub struct Normal {
    /// Whether a set that can diverge is [`CHAOS`].
    is_strict: bool,
    nodes: Vec<SpecNode>,
    steps: Vec<Edge>,
    /// Each a span of `offered`.
    offers: Vec<Span>,
    offered: Vec<Label>,
    /// The node of each set met, before and after closing it under taus. Sets of one state,
    /// which are all that a deterministic specification has, are looked up by that state.
    ids: FxHashMap<Box<[State]>, NodeId>,
    single_ids: Vec<NodeId>,
    members_held: usize,
    entered: Marks,
    left: Marks,
}

impl Normal {
    pub fn new(is_strict: bool) -> Self {
        Normal { is_strict, ..Normal::default() }
    }

    /// The memory held, in steps.
    pub fn size(&self) -> usize {
        let tables = 3 * self.nodes.len() + 6 * self.ids.len();
        tables + self.steps.len() + self.offers.len() + (self.offered.len() + self.members_held) / 2
    }

    fn id(&self, states: &[State]) -> Option<NodeId> {
        match *states {
            [only] => self.single_ids.get(only as usize).copied().filter(|&id| id != NONE),
            _ => self.ids.get(states).copied(),
        }
    }

    fn remember(&mut self, states: &[State], id: NodeId) {
        if let [only] = *states {
            self.single_ids.resize(self.single_ids.len().max(only as usize + 1), NONE);
            self.single_ids[only as usize] = id;
        } else {
            self.members_held += states.len();
            self.ids.insert(states.into(), id);
        }
    }

    /// The node of the states that taus reach from these, which are sorted.
    pub fn node(
        &mut self,
        seeds: &[State],
        system: &mut dyn System,
        watch: &Watch,
    ) -> Result<NodeId> {
        if let Some(id) = self.id(seeds) {
            return Ok(id);
        }
        let id = match self.closure(seeds, system, watch)? {
            None => CHAOS,
            Some(members) => {
                self.id(&members).unwrap_or_else(|| self.add(&members, system.graph()))
            }
        };
        self.remember(seeds, id);
        Quota::Transitions.check(self.size(), watch)?;
        Ok(id)
    }

    /// The sorted states that taus reach; `None` if a cycle makes them chaos.
    fn closure(
        &mut self,
        seeds: &[State],
        system: &mut dyn System,
        watch: &Watch,
    ) -> Result<Option<Vec<State>>> {
        self.entered.wipe();
        self.left.wipe();
        let mut members = Vec::new();
        // Depth first, so that a tau to a state entered but not left closes a cycle.
        let mut pending: Vec<_> = seeds.iter().map(|&seed| (seed, false)).collect();
        while let Some((state, is_leaving)) = pending.pop() {
            watch.tick()?;
            if is_leaving {
                self.left.insert(state);
            } else if self.entered.insert(state) {
                system.foresee_taus(seeds[0])?;
                system.expand(state)?;
                members.push(state);
                pending.push((state, true));
                for next in system.graph().taus(state) {
                    if !self.entered.contains(next) {
                        pending.push((next, false));
                    } else if self.is_strict && !self.left.contains(next) {
                        return Ok(None);
                    }
                }
            }
        }
        members.sort_unstable();
        Ok(Some(members))
    }

    fn add(&mut self, members: &[State], graph: &Graph) -> NodeId {
        let (mut steps, mut offers) = (Vec::new(), Vec::<Offer>::new());
        for &state in members {
            let (taus, visible) = graph.split(state);
            steps.extend_from_slice(visible);
            offers.extend(taus.is_empty().then(|| labels(visible).collect()));
        }
        sort_steps(&mut steps);
        offers.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        offers.dedup();
        let offers = offers.into_iter().map(|offer| append(&mut self.offered, offer));
        self.nodes.push(SpecNode {
            offers: append(&mut self.offers, offers),
            next: append(&mut self.steps, labels(&steps).map(|label| Edge { label, target: NONE })),
            steps: append(&mut self.steps, steps),
        });
        let id = self.nodes.len() as NodeId - 1;
        self.remember(members, id);
        id
    }

    /// The node after one more visible action, if the action is possible.
    pub fn after(
        &mut self,
        id: NodeId,
        label: Label,
        system: &mut dyn System,
        watch: &Watch,
    ) -> Result<Option<NodeId>> {
        let SpecNode { steps, next, .. } = self.nodes[id as usize];
        let Some(at) = positions(&self.steps[next.range()], label).next() else { return Ok(None) };
        let at = next.range().start + at;
        if self.steps[at].target == NONE {
            let taken = labelled(&self.steps[steps.range()], label);
            let seeds: SmallVec<[State; 8]> = taken.iter().map(|step| step.target).collect();
            self.steps[at].target = self.node(&seeds, system, watch)?;
        }
        Ok(Some(self.steps[at].target))
    }

    /// An action that the node can do and a state with these steps cannot.
    pub fn missing(&self, id: NodeId, steps: &[Edge]) -> Option<Label> {
        let possible = &self.steps[self.nodes[id as usize].next.range()];
        labels(possible).find(|&label| labelled(steps, label).is_empty())
    }

    /// A small set that a stable state with these steps refuses and the node cannot, if any.
    pub fn excess_refusal(&self, id: NodeId, steps: &[Edge]) -> Option<Vec<Label>> {
        let spans = &self.offers[self.nodes[id as usize].offers.range()];
        let offer = |span: &Span| &self.offered[span.range()];
        let offers = spans.iter().map(offer);
        let offered: Offer = labels(steps).collect();
        let is_refused = |label: &Label| offered.binary_search(label).is_err();
        let same = spans
            .binary_search_by_key(&(offered.len(), &offered[..]), |s| (offer(s).len(), offer(s)));
        let mut shorter = offers.clone().take_while(|offer| offer.len() < offered.len());
        if same.is_ok() || shorter.any(|offer| !offer.iter().any(is_refused)) {
            return None;
        }
        let mut refused = std::collections::BTreeSet::new();
        for offer in offers {
            if !offer.iter().any(|label| refused.contains(label)) {
                refused.extend(offer.iter().copied().find(is_refused));
            }
        }
        Some(refused.into_iter().collect())
    }
}

fn append<T>(all: &mut Vec<T>, more: impl IntoIterator<Item = T>) -> Span {
    let start = all.len();
    all.extend(more);
    Span::new(start..all.len())
}
