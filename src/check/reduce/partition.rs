//! Strong and branching bisimilarity, by refining a partition with signatures.
//!
//! Only *dirty* states are looked at again: those with a step into a block that has just been
//! made. When a block splits, its largest piece keeps the block's number, so a state changes
//! block at most log n times, and a long chain costs no more than its length.
//!
//! For branching bisimilarity a tau within a block is *inert*. A dirty state's signature names
//! the pieces that its inert taus lead to, and the state joins such a piece if that piece can do
//! all that it can (the inductive signatures of Martens and Laveaux). So no signature is larger
//! than its state's steps. A dirty state never belongs with the clean ones, which can reach no
//! step into a new block.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::Watch;
use crate::check::graph::{Classes, Edge, Graph, Groups, NONE, Result, State, TAU};
use crate::term::FxIndexSet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bisimilarity {
    Strong,
    /// For a graph in which no tau leads to a higher state.
    Branching,
}

/// The coarsest bisimulation that keeps the flagged states apart from the others.
pub fn bisimilarity(
    graph: &Graph,
    kind: Bisimilarity,
    flagged: impl Fn(State) -> bool,
    watch: &Watch,
) -> Result<Classes> {
    let mut refiner = Refiner::new(graph, kind, flagged);
    while let Some(Reverse((_, _, block))) = refiner.queue.pop() {
        refiner.split(block, watch)?;
    }
    Ok(Classes::by_key(refiner.block_of, refiner.blocks.len()))
}

/// A range of `order`, whose dirty states come first.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    clean: u32,
    end: u32,
    /// The logarithm of what the last split cost. Cheap blocks go first, so that a state with
    /// many steps into a long chain waits for the whole chain.
    cost: u32,
}

/// The label, in a signature, of an inert tau; it sorts last.
const INERT: u32 = NONE;

/// The piece of the states that are not dirty.
const CLEAN: u32 = 0;

struct Refiner<'a> {
    graph: &'a Graph,
    is_branching: bool,
    silent_sources: Groups,
    visible_sources: Groups,
    order: Vec<State>,
    position: Vec<u32>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    /// The blocks with dirty states, by cost and then by age.
    queue: BinaryHeap<Reverse<(u32, u64, u32)>>,
    enqueued: u64,
    piece_of: Vec<u32>,
    dirty: Vec<State>,
    signature: Vec<u64>,
}

impl<'a> Refiner<'a> {
    fn new(graph: &'a Graph, kind: Bisimilarity, flagged: impl Fn(State) -> bool) -> Self {
        let sources = |silent: bool| {
            Groups::new(graph.len(), || {
                graph.states().flat_map(move |state| {
                    let (taus, others) = graph.split(state);
                    if silent { taus } else { others }.iter().map(move |step| (step.target, state))
                })
            })
        };
        let block_of: Vec<u32> = graph.states().map(|state| flagged(state).into()).collect();
        let mut order: Vec<State> = graph.states().filter(|&state| !flagged(state)).collect();
        let (middle, end) = (order.len() as u32, graph.len() as u32);
        order.extend(graph.states().filter(|&state| flagged(state)));
        let mut position = vec![0; graph.len()];
        (0..).zip(&order).for_each(|(at, &state)| position[state as usize] = at);
        let all_dirty = |start, end| Block { start, clean: end, end, cost: 0 };
        Refiner {
            graph,
            is_branching: kind == Bisimilarity::Branching,
            silent_sources: sources(true),
            visible_sources: sources(false),
            order,
            position,
            block_of,
            blocks: vec![all_dirty(0, middle), all_dirty(middle, end)],
            queue: [0, 1].map(|block| Reverse((0, 0, block))).into(),
            enqueued: 0,
            piece_of: vec![0; graph.len()],
            dirty: Vec::new(),
            signature: Vec::new(),
        }
    }

    #[inline]
    fn soil(&mut self, state: State) {
        let id = self.block_of[state as usize];
        let block = &mut self.blocks[id as usize];
        if block.end - block.start == 1 || self.position[state as usize] < block.clean {
            return;
        }
        if block.clean == block.start {
            self.enqueued += 1;
            self.queue.push(Reverse((block.cost, self.enqueued, id)));
        }
        let (from, to) = (self.position[state as usize], block.clean);
        block.clean += 1;
        self.order.swap(from as usize, to as usize);
        self.position[self.order[from as usize] as usize] = from;
        self.position[state as usize] = to;
    }

    fn split(&mut self, id: u32, watch: &Watch) -> Result<()> {
        let mut at = self.blocks[id as usize].start;
        while self.is_branching && at < self.blocks[id as usize].clean {
            let state = self.order[at as usize];
            for source in 0..self.silent_sources.of(state).len() {
                let source = self.silent_sources.of(state)[source];
                if self.block_of[source as usize] == id {
                    self.soil(source);
                }
            }
            at += 1;
        }
        let block = self.blocks[id as usize];
        let mut dirty = std::mem::take(&mut self.dirty);
        dirty.clear();
        dirty.extend_from_slice(&self.order[block.start as usize..block.clean as usize]);
        dirty.sort_unstable();

        let mut signatures = FxIndexSet::default();
        let mut sizes = vec![block.end - block.clean];
        let mut cost = 0;
        for &state in &dirty {
            watch.tick()?;
            cost += 1 + self.graph.steps(state).len();
            let piece = self.piece(state, id, &mut signatures);
            self.piece_of[state as usize] = piece;
            sizes.resize(signatures.len() + 1, 0);
            sizes[piece as usize] += 1;
        }
        drop(signatures);
        self.rearrange(id, &mut dirty, sizes, (cost / 64 + 1).ilog2());
        for &moved in &dirty {
            watch.tick()?;
            self.soil_sources(moved);
        }
        self.dirty = dirty;
        Ok(())
    }

    /// The piece of a dirty state: one more than the index of its signature.
    fn piece(&mut self, state: State, id: u32, signatures: &mut FxIndexSet<Box<[u64]>>) -> u32 {
        let clean = self.blocks[id as usize].clean;
        let signature = &mut self.signature;
        signature.clear();
        for step in self.graph.steps(state) {
            let target = step.target as usize;
            let block = self.block_of[target];
            if !self.is_branching || step.label != TAU || block != id {
                signature.push(Edge { target: block, ..*step }.key());
            } else if step.target != state {
                let piece =
                    if self.position[target] < clean { self.piece_of[target] } else { CLEAN };
                signature.push(Edge { label: INERT, target: piece }.key());
            }
        }
        signature.sort_unstable();
        signature.dedup();
        // Only the newest piece can have all the others in its own signature.
        if let Some((&last, rest)) = signature.split_last()
            && (last >> 32) as u32 == INERT
            && last as u32 != CLEAN
        {
            let theirs = &signatures[last as u32 as usize - 1];
            if rest.iter().all(|entry| theirs.binary_search(entry).is_ok()) {
                return last as u32;
            }
        }
        let known = signatures.get_index_of(&signature[..]);
        known.unwrap_or_else(|| signatures.insert_full(signature[..].into()).0) as u32 + 1
    }

    /// Makes a block of each piece, and leaves in `states` those that changed block.
    fn rearrange(&mut self, id: u32, states: &mut Vec<State>, sizes: Vec<u32>, cost: u32) {
        let largest = (0..sizes.len()).max_by_key(|&piece| sizes[piece]);
        let Block { start, clean, end, .. } = self.blocks[id as usize];
        let mut ends = sizes.clone();
        let mut next = start;
        for end in &mut ends[1..] {
            next += std::mem::replace(end, next);
        }
        ends[CLEAN as usize] = end;
        assert!(!cfg!(test) || next == clean);
        for state in states.drain(..) {
            let end = &mut ends[self.piece_of[state as usize] as usize];
            self.order[*end as usize] = state;
            self.position[state as usize] = *end;
            *end += 1;
        }
        for (piece, (size, end)) in sizes.into_iter().zip(ends).enumerate() {
            let block = Block { start: end - size, clean: end - size, end, cost };
            if Some(piece) == largest {
                self.blocks[id as usize] = block;
            } else if size > 0 {
                let members = &self.order[block.start as usize..end as usize];
                members.iter().for_each(|&s| self.block_of[s as usize] = self.blocks.len() as u32);
                states.extend_from_slice(members);
                self.blocks.push(block);
            }
        }
    }

    fn soil_sources(&mut self, moved: State) {
        for at in 0..self.visible_sources.of(moved).len() {
            self.soil(self.visible_sources.of(moved)[at]);
        }
        for at in 0..self.silent_sources.of(moved).len() {
            let source = self.silent_sources.of(moved)[at];
            if !self.is_branching || self.block_of[source as usize] != self.block_of[moved as usize]
            {
                self.soil(source);
            }
        }
    }
}
