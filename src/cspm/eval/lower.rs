//! Writes alphabetised and linked parallel in the paper's operators, up to strong bisimilarity.
//!
//! That needs to know which events the operands may perform, so they must be closed, free of
//! recursion, and unable to terminate.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::deep;
use crate::term::{Event, EventSet, Node, Op, Renaming, Term, Terms};

#[derive(Default)]
pub struct Lowering {
    alphabets: FxHashMap<Term, EventSet>,
}

impl Lowering {
    /// The term for a node, lowered if it can be.
    pub fn lower(&mut self, terms: &mut Terms, node: Node) -> Term {
        let is_plain = |term| {
            let facts = terms.facts(term);
            !(facts.variable || facts.recursion || facts.beyond_paper)
        };
        match node {
            // SKIP waits for the other side to terminate, which it never does.
            Node::Binary(Op::Alphabetised(a, EventSet::EMPTY), left, Term::SKIP)
                if is_plain(left) =>
            {
                self.confine(terms, left, a)
            }
            Node::Binary(Op::Alphabetised(a, b), left, right)
                if is_plain(left) && is_plain(right) =>
            {
                let (left, right) = (self.confine(terms, left, a), self.confine(terms, right, b));
                let shared = select(terms, a, b, true);
                let whole = terms.binary(Op::Parallel(shared), left, right);
                self.alphabet(terms, whole);
                whole
            }
            Node::Binary(Op::Linked(links), left, right) if is_plain(left) && is_plain(right) => {
                self.link(terms, links, left, right)
            }
            _ => terms.add(node),
        }
    }

    /// The process, with the events outside a set blocked.
    fn confine(&mut self, terms: &mut Terms, process: Term, allowed: EventSet) -> Term {
        let alphabet = self.alphabet(terms, process);
        let blocked = select(terms, alphabet, allowed, false);
        if blocked == EventSet::EMPTY {
            return process;
        }
        let confined = terms.binary(Op::Parallel(blocked), process, Term::STOP);
        self.alphabets.insert(confined, select(terms, alphabet, allowed, true));
        confined
    }

    /// Renames both ends of each link to one event that neither side uses otherwise, and hides it.
    fn link(&mut self, terms: &mut Terms, links: Renaming, left: Term, right: Term) -> Term {
        let (of_left, of_right) = (self.alphabet(terms, left), self.alphabet(terms, right));
        let pairs = terms.pairs(links).to_vec();
        let mut taken: FxHashSet<Event> = pairs.iter().flat_map(|&(a, b)| [a, b]).collect();
        taken.extend(terms.members(of_left).iter().chain(terms.members(of_right)));
        let (mut on_left, mut on_right, mut hidden) = (Vec::new(), Vec::new(), Vec::new());
        let mut count = 0;
        for (a, b) in pairs {
            let mut wire = a;
            if a != b && terms.contains(of_right, a) {
                while !taken.insert(wire) {
                    wire = terms.event(&format!("link'.{count}"));
                    count += 1;
                }
            }
            on_left.extend((a != wire).then_some((a, wire)));
            on_right.extend((b != wire).then_some((b, wire)));
            hidden.push(wire);
        }
        let mut rename = |process, pairs: Vec<_>| match pairs[..] {
            [] => process,
            _ => {
                let renaming = terms.renaming(pairs);
                terms.add(Node::Rename(process, renaming))
            }
        };
        let (left, right) = (rename(left, on_left), rename(right, on_right));
        let hidden = terms.event_set(hidden);
        let joined = terms.binary(Op::Parallel(hidden), left, right);
        terms.add(Node::Hide(joined, hidden))
    }

    /// A set that has every event that the term can perform.
    fn alphabet(&mut self, terms: &mut Terms, root: Term) -> EventSet {
        let (mut events, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![root]);
        while let Some(term) = pending.pop() {
            if !seen.insert(term) {
                continue;
            }
            match (self.alphabets.get(&term), terms.node(term)) {
                (Some(&known), _) => events.extend_from_slice(terms.members(known)),
                (_, Node::Hide(process, hidden)) => {
                    let inner = deep(|| self.alphabet(terms, process));
                    events.extend(
                        terms.members(inner).iter().filter(|&&e| !terms.contains(hidden, e)),
                    );
                }
                (_, Node::Rename(process, renaming)) => {
                    let inner = deep(|| self.alphabet(terms, process));
                    events.extend(
                        terms.members(inner).iter().filter_map(|&e| terms.image(renaming, e)),
                    );
                }
                (_, node) => {
                    events.extend(if let Node::Prefix(event, _) = node {
                        Some(event)
                    } else {
                        None
                    });
                    pending.extend(node.operands());
                }
            }
        }
        let alphabet = terms.event_set(events);
        self.alphabets.insert(root, alphabet);
        alphabet
    }
}

/// The members of `set` that are, or are not, in `other`.
fn select(terms: &mut Terms, set: EventSet, other: EventSet, inside: bool) -> EventSet {
    let mut members = terms.members(set).to_vec();
    members.retain(|&event| terms.contains(other, event) == inside);
    terms.event_set(members)
}
