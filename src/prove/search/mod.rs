//! Search: short proofs, open laws and simplification, from the loaded laws alone.
//!
//! Every law and named lemma becomes [`rules`], which serve twice: as egg [`rewrites`], whose
//! [`saturation`] finds equalities that are many steps apart, and as the edges of [`paths`] between
//! terms, which find and restore the short proofs that an e-graph's explanations miss. Nothing
//! here is trusted: each step is made again by the kernel. Every budget counts work, never time,
//! so a goal gets the same proof on every machine.

mod language;
mod paths;
mod readable;
mod rewrites;
mod rules;
mod saturation;
mod shape;
mod simplify;
#[cfg(test)]
mod tests;

pub use rules::Rules;
pub use simplify::simplify;

use crate::base::{Halt, Limit};
use crate::kernel::{Kernel, Rule, Theorem};
use crate::prove::normalise::Normaliser;
use crate::prove::{Chain, Derived, Procedure, Stuck, Tactics};
use crate::term::{Node, Place, Term};
use paths::Paths;
use readable::RatedProof;
use saturation::{Budget, Saturation};

/// How hard to search.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// The work of each search over terms, in terms made.
    paths: usize,
    graph: Budget,
    /// The longest proof, in single steps, that is worth shortening.
    steps: usize,
}

impl Effort {
    /// A millisecond or two.
    pub const BRIEF: Effort = Effort {
        paths: 7000,
        graph: Budget { nodes: 300, rounds: 4, with_forms: false },
        steps: 100,
    };
    /// For shortening a proof that was hard to find.
    const POLISH: Effort = Effort {
        paths: 40_000,
        graph: Budget { nodes: 0, rounds: 0, with_forms: false },
        steps: 1000,
    };
    /// Some milliseconds.
    pub const SHORT: Effort = Effort {
        paths: 10_000,
        graph: Budget { nodes: 2000, rounds: 12, with_forms: false },
        steps: 1000,
    };
    /// Some tenths of a second.
    pub const THOROUGH: Effort = Effort {
        paths: 150_000,
        graph: Budget { nodes: 25_000, rounds: 60, with_forms: false },
        steps: 1000,
    };

    /// The same, with the normaliser's help.
    pub const fn with_forms(self) -> Effort {
        Effort { graph: Budget { with_forms: true, ..self.graph }, ..self }
    }
}

pub struct Search<'r> {
    rules: &'r Rules,
    paths: Paths<'r>,
}

impl<'r> Search<'r> {
    /// What a step counts as, in nodes of difference, while short paths are tried.
    const STEP_COST: usize = 24;
    const MOST_NEAR_WORK: usize = 20_000;
    /// The most distinct terms in a goal for an e-graph.
    const LARGEST_GOAL: usize = 50_000;
    /// The most nodes in a part of a goal, and the most parts, whose proofs are improved.
    const LARGEST_PART: u32 = 160;
    const MOST_PARTS: usize = 12;
    /// A proof is vast with this many steps of the kernel for each that is worth shortening.
    const VAST: usize = 20;
    /// The terms and proof steps that improving a proof may need.
    const SPARE: usize = 500_000;

    pub fn new(rules: &'r Rules) -> Self {
        Search { rules, paths: Paths::new(rules) }
    }

    /// `left = right` by at most one use of a law or of a lemma.
    pub fn one_step(
        &self,
        kernel: &mut Kernel,
        left: Term,
        right: Term,
    ) -> Derived<Option<Theorem>> {
        let mut chain = Chain::new(left);
        let is_found = left == right || self.rules.step(kernel, &mut chain, right)?;
        is_found.then(|| chain.theorem(kernel)).transpose()
    }

    pub fn prove(
        &mut self,
        kernel: &mut Kernel,
        (whole, mut right): (Term, Term),
        effort: Effort,
    ) -> Derived<Option<Theorem>> {
        // `a -> P = a -> Q` only if `P = Q`.
        let (mut left, mut place) = (whole, Place::new());
        while let (Node::Prefix(a, p), Node::Prefix(b, q)) = (kernel.node(left), kernel.node(right))
            && a == b
            && place.len() + Self::LARGEST_PART as usize
                <= kernel.terms().facts(whole).size as usize
        {
            place.push(0);
            (left, right) = (p, q);
        }
        let mut found = rearranged(kernel, left, right)?;
        if found.is_none()
            && let Some(path) = self.connect(kernel, (left, right), effort)?
        {
            found = self.along(kernel, path, effort)?;
        }
        if found.is_none() && kernel.terms().subterms([left, right]).len() <= Self::LARGEST_GOAL {
            found = Saturation::with(kernel, self.rules, effort.graph, |s| s.prove(left, right))?;
        }
        let Some(theorem) = found else { return Ok(None) };
        let polish = Effort { paths: effort.paths.min(Effort::POLISH.paths), ..Effort::POLISH };
        let theorem = self.improve(kernel, theorem, polish)?;
        kernel.at(whole, &place, theorem).map(Some)
    }

    /// The same equation by the most readable proof found. Where `theorem` goes part by part, so
    /// does the search; large parts are left as they are.
    pub fn improve(&mut self, kernel: &mut Kernel, theorem: Theorem, effort: Effort) -> Derived {
        let limits = kernel.watch().limits;
        let steps = theorem.index().unwrap_or(0);
        if limits.terms < kernel.terms().len() + Self::SPARE || limits.steps < steps + Self::SPARE {
            return Ok(theorem);
        }
        let mut parts = Vec::new();
        let mut pending = vec![theorem];
        for _ in 0..Self::LARGEST_PART {
            let Some(next) = pending.pop() else { break };
            match kernel.rule(next) {
                Rule::Reflexivity => {}
                rule @ Rule::Congruence(..) => pending.extend(rule.premises()),
                _ => parts.push(next),
            }
        }
        if !pending.is_empty() || parts.len() > Self::MOST_PARTS {
            return Ok(theorem);
        }
        let share = Effort { paths: 2 * effort.paths / (parts.len() + 1), ..effort };
        let by_parts = self.improve_parts(kernel, theorem, share)?;
        if !matches!(kernel.rule(by_parts), Rule::Congruence(..)) {
            return Ok(by_parts);
        }
        // Operands can be equal by chance, when the short way leads through the operator above.
        let effort = Effort { paths: effort.paths / 3, graph: Effort::POLISH.graph, ..effort };
        self.improve_whole(kernel, by_parts, effort)
    }

    fn improve_parts(&mut self, kernel: &mut Kernel, theorem: Theorem, effort: Effort) -> Derived {
        let (left, right) = (theorem.left(), theorem.right());
        let rule @ Rule::Congruence(..) = kernel.rule(theorem) else {
            return match self.one_step(kernel, left, right)? {
                Some(once) => Ok(once),
                None => self.improve_whole(kernel, theorem, effort),
            };
        };
        let premises: Vec<_> = rule.premises().collect();
        if let Some(once) = self.rules.between(kernel, left, right)? {
            return Ok(once);
        }
        let better = premises.iter().map(|&part| self.improve_parts(kernel, part, effort));
        let better = better.collect::<Derived<Vec<_>>>()?;
        Ok(if better == premises { theorem } else { kernel.congruence(left, &better)? })
    }

    fn improve_whole(&mut self, kernel: &mut Kernel, theorem: Theorem, effort: Effort) -> Derived {
        let (left, right) = (theorem.left(), theorem.right());
        if [left, right].iter().any(|&side| kernel.terms().facts(side).size > Self::LARGEST_PART) {
            return Ok(theorem);
        }
        // Even measuring a vast proof takes longer than the search, which seldom beats one.
        let mut path = None;
        if theorem.index() > Some(effort.steps * Self::VAST) {
            path =
                self.connect(kernel, (left, right), Effort { paths: effort.paths / 2, ..effort })?;
            if path.is_none() {
                return Ok(theorem);
            }
        }
        let mut best = RatedProof::new(kernel, self.rules, theorem, effort.steps)?;
        if best.path.as_ref().is_some_and(|path| path.len() <= 3) {
            return Ok(theorem);
        }
        if path.is_none() {
            path = self.connect(kernel, (left, right), effort)?;
        }
        if path.is_none() && !best.is_short() && effort.graph.nodes > 0 {
            let found =
                Saturation::with(kernel, self.rules, effort.graph, |s| s.prove(left, right))?;
            if let Some(found) = found {
                path = RatedProof::new(kernel, self.rules, found, effort.steps)?.path;
            }
        }
        if let Some(shortest) = path.into_iter().chain(best.path.clone()).min_by_key(Vec::len)
            && let Some(other) = self.along(kernel, shortest, effort)?
        {
            best.consider(RatedProof::new(kernel, self.rules, other, effort.steps)?);
        }
        Ok(best.theorem)
    }

    /// First tries every short path, then heads straight for the far end.
    fn connect(
        &mut self,
        kernel: &mut Kernel,
        ends: (Term, Term),
        effort: Effort,
    ) -> Derived<Option<Vec<Term>>> {
        let near = Self::MOST_NEAR_WORK.min(effort.paths / 2);
        match self.paths.connect(kernel, ends, Self::STEP_COST, near)? {
            None => self.paths.connect(kernel, ends, 0, effort.paths),
            path => Ok(path),
        }
    }

    /// The proof along a path, once that is shortened.
    fn along(
        &mut self,
        kernel: &mut Kernel,
        path: Vec<Term>,
        effort: Effort,
    ) -> Derived<Option<Theorem>> {
        let path = self.paths.shorten(kernel, path, effort.paths)?;
        self.rules.chain(kernel, &path)?.map(|chain| chain.theorem(kernel)).transpose()
    }
}

/// `left = right`, if they differ only in the order and bracketing of some small choices.
fn rearranged(kernel: &mut Kernel, left: Term, right: Term) -> Derived<Option<Theorem>> {
    // Each level of a choice that is no rearrangement is tried in turn.
    let mut allowance: u32 = 1 << 20;
    kernel.somewhere(left, right, &mut |kernel, from, to| {
        let size = kernel.terms().facts(from).size.max(kernel.terms().facts(to).size);
        let Some(rest) = allowance.checked_sub(size) else { return Ok(None) };
        allowance = rest;
        match kernel.rearranging(from, to) {
            Err(Stuck::Lacks(_)) => Ok(None),
            other => other,
        }
    })
}

/// The canonical form, unless it needs a law that is missing or more than `allowance` new terms.
fn canonical_within(
    normaliser: &mut Normaliser<'_>,
    term: Term,
    allowance: usize,
) -> Derived<Option<Theorem>> {
    let kernel = normaliser.kernel();
    let watch = kernel.watch().clone();
    kernel.set_watch(watch.capped(Limit::Terms, kernel.terms().len() + allowance));
    let form = normaliser.canonical(term);
    normaliser.kernel().set_watch(watch);
    match form {
        Err(Stuck::Halted(Halt::Limit(Limit::Terms, _))) => Ok(None),
        Err(Stuck::Halted(halt)) => Err(halt.into()),
        form => Ok(form.ok()),
    }
}
