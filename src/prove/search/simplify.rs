//! The smallest equal term that can be found.
//!
//! A small term goes into an e-graph whole. A large one is simplified from its leaves up, each
//! part by the rules that shrink it and by its canonical form, so the cost stays near linear.

use rustc_hash::{FxHashMap, FxHashSet};

use super::paths::Paths;
use super::rules::Rules;
use super::saturation::{Budget, Saturation};
use super::{Effort, Search, canonical_within};
use crate::base::deep;
use crate::kernel::{Kernel, Theorem};
use crate::prove::normalise::Normaliser;
use crate::prove::{Derived, Engine, NamedLemma, Procedure, Tactics};
use crate::term::{Node, Operator, Term};

/// The largest term that goes into an e-graph.
const SMALL: u32 = 80;
/// The e-nodes for one small term, and for all the parts of a large one together.
const NODES: usize = 6000;
const ALL_NODES: usize = 60_000;
/// The terms that normalising may make: at least, and for each distinct part of the input.
const LEAST_ALLOWANCE: usize = 100_000;
const ALLOWANCE_PER_PART: usize = 16;

/// The equation of `term` with the smallest equal term found, which is `term` if none is smaller.
pub fn simplify(kernel: &mut Kernel, term: Term, lemmas: &[NamedLemma], engine: Engine) -> Derived {
    let rules = Rules::new(kernel, lemmas, &[term]);
    let parts = kernel.terms().subterms([term]).len();
    let mut simplifier = Simplifier {
        normaliser: Normaliser::new(kernel),
        rules: &rules,
        paths: Paths::new(&rules),
        engine,
        done: FxHashMap::default(),
        formless: FxHashSet::default(),
        nodes: NODES.min(ALL_NODES * 16 / parts).max(200),
        nodes_left: ALL_NODES,
        allowance: LEAST_ALLOWANCE + ALLOWANCE_PER_PART * parts,
    };
    let theorem = simplifier.part(term, None)?;
    if engine == Engine::Normalise {
        return Ok(theorem);
    }
    Search::new(&rules).improve(kernel, theorem, Effort::POLISH)
}

struct Simplifier<'a> {
    normaliser: Normaliser<'a>,
    rules: &'a Rules,
    paths: Paths<'a>,
    engine: Engine,
    done: FxHashMap<Term, Theorem>,
    /// Parts whose canonical form is out of reach, as is that of any term around them.
    formless: FxHashSet<Term>,
    /// The e-nodes for one part.
    nodes: usize,
    nodes_left: usize,
    /// The terms that normalising may still make.
    allowance: usize,
}

impl Simplifier<'_> {
    fn size(&mut self, term: Term) -> u32 {
        self.normaliser.kernel().terms().facts(term).size
    }

    /// Simplifies an operand of `above`.
    fn part(&mut self, term: Term, above: Option<Term>) -> Derived {
        let kernel = self.normaliser.kernel();
        kernel.watch().tick()?;
        let node = kernel.node(term);
        let is_inner = above.is_some_and(|above| kernel.node(above).same_operator(node));
        if Operator::of(node).is_none() {
            return Ok(Theorem::reflexivity(term));
        }
        let mut so_far = match self.done.get(&term) {
            Some(&done) => done,
            None => self.by_operands(term, node)?,
        };
        if node.operands().any(|operand| self.formless.contains(&operand)) {
            self.formless.insert(term);
        }
        // The form of each stretch of one long choice would make the cost quadratic.
        let is_due = !is_inner || self.size(so_far.right()) <= SMALL;
        if self.engine != Engine::Search && is_due && !self.formless.contains(&term) {
            so_far = self.by_form(so_far)?;
        }
        let is_whole = above.is_none_or(|above| self.size(above) > SMALL);
        if self.engine != Engine::Normalise && is_whole {
            so_far = self.by_graph(so_far)?;
        }
        self.done.insert(term, so_far);
        Ok(so_far)
    }

    /// Simplifies the operands, then uses at the top any rule that shrinks the term.
    fn by_operands(&mut self, term: Term, node: Node) -> Derived {
        let premises = node.operands().map(|operand| deep(|| self.part(operand, Some(term))));
        let premises = premises.collect::<Derived<Vec<_>>>()?;
        let kernel = self.normaliser.kernel();
        let mut so_far = kernel.congruence(term, &premises)?;
        let mut found = Vec::new();
        while self.engine != Engine::Normalise {
            let from = so_far.right();
            self.paths.rewrites(kernel, from, false, &mut found)?;
            let size = |term| kernel.terms().facts(term).size;
            let smaller = found.drain(..).filter(|&to| size(to) < size(from));
            let Some(to) = smaller.min_by_key(|&to| size(to)) else { break };
            let Some(step) = self.rules.between(kernel, from, to)? else { break };
            so_far = kernel.sequence(so_far, [step])?;
        }
        Ok(so_far)
    }

    fn by_form(&mut self, so_far: Theorem) -> Derived {
        let term = so_far.right();
        // One part whose form explodes must leave something for the others.
        let share = (2000 + ALLOWANCE_PER_PART * self.size(term) as usize).min(self.allowance / 2);
        let before = self.normaliser.kernel().terms().len();
        let form = canonical_within(&mut self.normaliser, term, share)?;
        let made = self.normaliser.kernel().terms().len() - before;
        self.allowance = self.allowance.saturating_sub(made);
        match form {
            Some(form) if self.size(form.right()) < self.size(term) => {
                self.normaliser.kernel().sequence(so_far, [form])
            }
            Some(_) => Ok(so_far),
            None => {
                self.formless.insert(so_far.left());
                Ok(so_far)
            }
        }
    }

    fn by_graph(&mut self, mut so_far: Theorem) -> Derived {
        while (3..=SMALL).contains(&self.size(so_far.right())) && self.nodes_left >= self.nodes {
            self.nodes_left -= self.nodes;
            let with_forms = self.engine != Engine::Search;
            let budget = Budget { nodes: self.nodes, rounds: 24, with_forms };
            let kernel = self.normaliser.kernel();
            let next =
                Saturation::with(kernel, self.rules, budget, |s| s.simplify(so_far.right()))?;
            if next.is_trivial() {
                break;
            }
            so_far = kernel.sequence(so_far, [next])?;
        }
        Ok(so_far)
    }
}
