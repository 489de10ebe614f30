//! The small closed processes, by size, one for each behaviour.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use crate::base::{Watch, deep};
use crate::kernel::Kernel;
use crate::kernel::theory::{Logic, Theory};
use crate::prove::normalise::Normaliser;
use crate::term::{Event, EventSet, Node, Op, Term, Terms};

/// What candidates are made of.
pub struct Alphabet {
    /// Events that mean something to the claim.
    pub own: Vec<Event>,
    /// Events that it does not mention, and which are therefore interchangeable.
    pub fresh: Vec<Event>,
    pub with_skip: bool,
}

#[derive(Clone, Copy)]
struct Candidate {
    term: Term,
    /// The same term, or its canonical form, in the store of [`Candidates::scratch`].
    form: Term,
    /// A bit for each fresh event in it.
    fresh: u32,
}

pub struct Candidates {
    alphabet: Alphabet,
    /// Where behaviours are told apart, by their CS forms: CS is finer than the other models
    /// that laws are stated in.
    scratch: Kernel,
    forms: FxHashSet<Term>,
    /// Those of `n` nodes are at `n - 1`.
    by_size: Vec<Vec<Candidate>>,
}

impl Candidates {
    /// The next size would take longer to list than a search can use.
    const ENOUGH: usize = 150;
    const OPERATORS: [Op; 5] =
        [Op::External, Op::Internal, Op::Sliding, Op::Parallel(EventSet::EMPTY), Op::Interrupt];

    pub fn new(alphabet: Alphabet) -> Self {
        let scratch = Kernel::new(Theory::built_in(Logic::Cs), Watch::default());
        let constants = [Term::STOP, Term::DIV].into_iter();
        let constants = constants.chain(alphabet.with_skip.then_some(Term::SKIP));
        let first: Vec<_> =
            constants.map(|term| Candidate { term, form: term, fresh: 0 }).collect();
        let forms = first.iter().map(|candidate| candidate.form).collect();
        Candidates { alphabet, scratch, forms, by_size: vec![first] }
    }

    /// Lists the next size, unless there are too many already.
    fn grow(&mut self, terms: &mut Terms) -> bool {
        let operands = self.by_size.len();
        if self.forms.len() > Self::ENOUGH {
            return false;
        }
        let own = self.alphabet.own.iter().map(|&event| (event, 0));
        let fresh = self.alphabet.fresh.iter().zip(0..).map(|(&event, bit)| (event, 1 << bit));
        let scratch = self.scratch.terms_mut();
        let mut made = Vec::new();
        for (event, bit) in own.chain(fresh) {
            let twin = scratch.event(terms.event_text(event));
            made.extend(self.by_size[operands - 1].iter().map(|then| {
                (Node::Prefix(event, then.term), scratch.prefix(twin, then.form), then.fresh | bit)
            }));
        }
        for op in Self::OPERATORS {
            for left_size in 1..operands {
                for left in &self.by_size[left_size - 1] {
                    made.extend(self.by_size[operands - left_size - 1].iter().map(|right| {
                        let twin = scratch.binary(op, left.form, right.form);
                        (Node::Binary(op, left.term, right.term), twin, left.fresh | right.fresh)
                    }));
                }
            }
        }
        let mut normaliser = Normaliser::new(&mut self.scratch);
        let mut kept = Vec::new();
        for (node, twin, fresh) in made {
            let form = normaliser.canonical(twin).map_or(twin, |theorem| theorem.right());
            if self.forms.insert(form) {
                kept.push(Candidate { term: terms.add(node), form, fresh });
            }
        }
        self.by_size.push(kept);
        true
    }

    /// Those of fewer than `size` nodes, smallest first, as far as they are listed.
    pub fn below(&mut self, terms: &mut Terms, size: usize) -> Vec<Term> {
        while self.by_size.len() + 1 < size && self.grow(terms) {}
        let sizes = self.by_size.iter().take(size.saturating_sub(1));
        sizes.flatten().map(|candidate| candidate.term).collect()
    }

    /// Offers the tuples of `count` candidates with fewer than `bound` nodes in all, smallest
    /// first. Of tuples that differ by a swap of fresh events, most are left out.
    pub fn each_tuple<B>(
        &mut self,
        terms: &mut Terms,
        count: usize,
        bound: usize,
        visit: &mut impl FnMut(&mut Terms, &[Term]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        for total in count..bound {
            if self.by_size.len() + count <= total
                && !self.grow(terms)
                && total > count * self.by_size.len()
            {
                break;
            }
            self.complete(terms, &mut Vec::new(), (count, total), 0, visit)?;
        }
        ControlFlow::Continue(())
    }

    /// Adds `count` candidates of `total` nodes to `chosen`, which has the fresh events `used`.
    fn complete<B>(
        &self,
        terms: &mut Terms,
        chosen: &mut Vec<Term>,
        (count, total): (usize, usize),
        used: u32,
        visit: &mut impl FnMut(&mut Terms, &[Term]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let Some(others) = count.checked_sub(1) else { return visit(terms, chosen) };
        let largest = self.by_size.len();
        let least = total.saturating_sub(others * largest).max(1);
        for size in (least..=largest.min(total - others)).rev() {
            for candidate in &self.by_size[size - 1] {
                let used = used | candidate.fresh;
                if (used + 1).is_power_of_two() {
                    chosen.push(candidate.term);
                    deep(|| self.complete(terms, chosen, (others, total - size), used, visit))?;
                    chosen.pop();
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Terms with fewer nodes than `term` to try in its place: the small candidates, then `term`
    /// with one operator dropped or one part made a constant.
    pub fn smaller(&mut self, terms: &mut Terms, term: Term) -> Vec<Term> {
        const LISTED: usize = 5;
        let mut smaller = self.below(terms, LISTED.min(terms.facts(term).size as usize));
        smaller.extend(pruned(terms, term));
        smaller
    }
}

fn pruned(terms: &mut Terms, term: Term) -> Vec<Term> {
    let node = terms.node(term);
    let mut found: Vec<_> = node.operands().collect();
    if !found.is_empty() {
        found.extend([Term::STOP, Term::DIV]);
    }
    for (turn, operand) in node.operands().enumerate() {
        for smaller in pruned(terms, operand) {
            let mut turns = 0..;
            found.push(
                terms.add(node.map(|old| if turns.next() == Some(turn) { smaller } else { old })),
            );
        }
    }
    found
}
