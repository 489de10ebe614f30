//! The loaded laws and the user's lemmas as rules that rewrite terms.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::shape::Shape;
use crate::kernel::theory::pattern::Sort;
use crate::kernel::theory::{Law, Logic, Origin};
use crate::kernel::{Kernel, Theorem};
use crate::prove::{Chain, Derived, Direction, Fact, NamedLemma, Tactics, only_difference};
use crate::term::{Node, Operator, Place, Term, Terms};

/// A law or a lemma in one direction.
#[derive(Clone, Debug)]
pub struct DirectedRule {
    pub name: String,
    pub source: Shape,
    fact: Fact,
    direction: Direction,
}

/// What a rule makes of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rewritten {
    pub term: Term,
    /// Whether the rule could be used on its own result for ever, as `P` to `P |~| P` can.
    pub grows: bool,
}

impl DirectedRule {
    /// The ways to split a term's choices that an indexed law is tried on.
    const MOST_READINGS: usize = 8;
    /// An indexed law can square the size of a term.
    const LARGEST_INDEXED: u32 = 2000;

    /// Whether its source is a bare variable.
    pub fn fits_everything(&self) -> bool {
        matches!(self.source, Shape::Any(_))
    }

    /// The results of rewriting the whole of `term`.
    pub fn outcomes(&self, kernel: &mut Kernel, term: Term) -> Derived<SmallVec<[Rewritten; 2]>> {
        let terms = kernel.terms();
        if !self.source.admits(terms, term) || is_large(terms, term) && self.source.is_indexed() {
            return Ok(SmallVec::new());
        }
        let results = self.fact.used(self.direction).results(kernel, term, Self::MOST_READINGS)?;
        let grows = |result| self.fits_everything() || is_near_top(kernel.terms(), result, term, 4);
        let changed = results.into_iter().filter(|&result| result != term);
        Ok(changed.map(|term| Rewritten { term, grows: grows(term) }).collect())
    }
}

fn is_large(terms: &Terms, term: Term) -> bool {
    terms.facts(term).size > DirectedRule::LARGEST_INDEXED
}

fn is_near_top(terms: &Terms, whole: Term, part: Term, depth: usize) -> bool {
    let mut operands = terms.node(whole).operands();
    whole == part
        || depth > 0 && whole > part && operands.any(|p| is_near_top(terms, p, part, depth - 1))
}

pub struct Rules {
    /// Every direction whose result follows from its source.
    pub directed: Vec<DirectedRule>,
    /// Positions in `directed`, by the operator at the top of the source, if that is fixed.
    by_operator: FxHashMap<Option<Operator>, Vec<usize>>,
    /// Every law and lemma, with the shapes of its sides.
    facts: Vec<(Fact, [Shape; 2])>,
    pub lemmas: Vec<Theorem>,
}

impl Rules {
    /// A lemma with a larger side serves only for a goal that is one use of it.
    const LARGEST_LEMMA: u32 = 200;
    /// How far above the one place where two terms differ a single step is looked for.
    const HIGHEST_STEP: usize = 32;

    /// Terms in the paper's syntax get none of our further laws, so that Coq can check their proofs.
    pub fn new(kernel: &Kernel, lemmas: &[NamedLemma], about: &[Term]) -> Rules {
        let is_extended = !Logic::OF_PAPER.contains(&kernel.theory().logic())
            || about.iter().any(|&term| kernel.terms().facts(term).beyond_paper);
        let logic = kernel.theory().logic();
        // Table 2 is complete by itself, and the laws of CS would only slow its search.
        let is_wanted = |law: &Law| {
            (is_extended || law.origin != Origin::Extension)
                && (logic != Logic::Fd || law.home == logic)
        };
        let mut rules = Rules {
            directed: Vec::new(),
            by_operator: FxHashMap::default(),
            facts: Vec::new(),
            lemmas: lemmas.iter().map(|lemma| lemma.theorem).collect(),
        };
        for (id, law) in kernel.theory().laws().filter(|(_, law)| is_wanted(law)) {
            let equation = &law.equation;
            let [(left, in_left), (right, in_right)] =
                [&equation.left, &equation.right].map(|side| Shape::of_side(equation, side));
            let mut is_usable = [&in_left, &in_right].map(|is_read| !is_read.contains(&false));
            // If each side has a process of its own, STOP stands for the one that is invented.
            if is_usable == [false; 2] {
                is_usable = [&in_left, &in_right].map(|is_read| {
                    let mut variables = equation.variables.iter().zip(is_read);
                    variables
                        .all(|(v, &read)| read || v.sort == Sort::Process && v.family.is_none())
                });
            }
            rules.add(&law.name, Fact::Law(id), [left, right], is_usable);
        }
        let terms = kernel.terms();
        for NamedLemma { name, theorem } in lemmas {
            let sides = [theorem.left(), theorem.right()];
            if sides.iter().any(|&side| terms.facts(side).size > Self::LARGEST_LEMMA) {
                rules.facts.push((Fact::Lemma(*theorem), [Shape::Any(None), Shape::Any(None)]));
                continue;
            }
            let counts = sides.map(|side| terms.free_variables([side]).len());
            let all = terms.free_variables(sides).len();
            let is_usable = counts.map(|count| count == all || !counts.contains(&all));
            let shapes = sides.map(|side| Shape::of_term(terms, side));
            rules.add(name, Fact::Lemma(*theorem), shapes, is_usable);
        }
        rules
    }

    fn add(&mut self, name: &str, fact: Fact, sides: [Shape; 2], is_usable: [bool; 2]) {
        for (side, direction) in Direction::BOTH.into_iter().enumerate() {
            if is_usable[side] {
                let source = sides[side].clone();
                let top = if let Shape::Operator(top, _) = source { Some(top) } else { None };
                self.by_operator.entry(top).or_default().push(self.directed.len());
                self.directed.push(DirectedRule { name: name.to_owned(), source, fact, direction });
            }
        }
        self.facts.push((fact, sides));
    }

    /// The rules that may apply to a term with this node at its top.
    pub fn for_node(&self, node: Node) -> impl Iterator<Item = &DirectedRule> {
        let keys = Operator::of(node).map(Some).into_iter().chain([None]);
        let positions = keys.filter_map(|key| self.by_operator.get(&key)).flatten();
        positions.map(|&position| &self.directed[position])
    }

    /// One use of a law or of a lemma that turns the whole of `from` into `to`. With both terms
    /// known, no direction has anything to invent.
    pub fn between(&self, kernel: &mut Kernel, from: Term, to: Term) -> Derived<Option<Theorem>> {
        let are_large = is_large(kernel.terms(), from) || is_large(kernel.terms(), to);
        for (fact, [left, right]) in &self.facts {
            for direction in Direction::BOTH {
                let (first, second) = direction.orient((from, to));
                if !left.admits(kernel.terms(), first) || !right.admits(kernel.terms(), second) {
                    continue;
                }
                let used = match *fact {
                    Fact::Law(_) if are_large && (left.is_indexed() || right.is_indexed()) => None,
                    _ => fact.used(Direction::Forward).between(kernel, first, second)?,
                };
                if let Some(theorem) = used {
                    return kernel.oriented(theorem, direction).map(Some);
                }
            }
        }
        Ok(None)
    }

    /// Extends `chain` to `to` by one use of a law or of a lemma at one place, if there is one.
    pub fn step(&self, kernel: &mut Kernel, chain: &mut Chain, to: Term) -> Derived<bool> {
        let mut place = Place::new();
        let mut pairs = vec![(chain.end(), to)];
        while let Some(&(from, to)) = pairs.last()
            && let Some((turn, pair)) = only_difference(kernel.terms(), from, to)
            && Operator::of(kernel.node(from)).is_some()
        {
            kernel.watch().tick()?;
            place.push(turn);
            pairs.push(pair);
        }
        for (depth, &(from, to)) in pairs.iter().enumerate().rev().take(Self::HIGHEST_STEP) {
            if let Some(cited) = self.between(kernel, from, to)? {
                chain.push(kernel, &place[..depth], cited, Direction::Forward)?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The chain through these terms, if each is one step from the one before.
    pub fn chain(&self, kernel: &mut Kernel, path: &[Term]) -> Derived<Option<Chain>> {
        let mut chain = Chain::new(path[0]);
        for &next in &path[1..] {
            if !self.step(kernel, &mut chain, next)? {
                return Ok(None);
            }
        }
        Ok(Some(chain))
    }
}
