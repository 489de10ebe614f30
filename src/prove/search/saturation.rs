//! Growing an e-graph under a budget, and replaying its explanations through the kernel.
//!
//! Each round finds the matches of every rewrite and applies the smallest of them, so that a
//! few prolific laws cannot fill the graph with large terms. The budget counts nodes and
//! matches, never time.

use std::rc::Rc;

use egg::{Id, Rewrite, Subst, TreeExplanation, TreeTerm};
use rustc_hash::{FxHashMap, FxHashSet};

use super::canonical_within;
use super::language::{EHead, ENode, Rewriting, TermGraph, add_term, term_of};
use super::rewrites::rewrite;
use super::rules::Rules;
use super::shape::Shape;
use crate::base::deep;
use crate::kernel::{Kernel, Refusal, Theorem};
use crate::prove::normalise::Normaliser;
use crate::prove::{Derived, Procedure, Tactics};
use crate::term::Term;

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// E-nodes made, beyond those of the goal.
    pub nodes: usize,
    pub rounds: usize,
    /// Whether terms are also joined with their canonical forms.
    pub with_forms: bool,
}

pub struct Saturation<'a> {
    graph: TermGraph<'a>,
    budget: Budget,
    /// One for each rule, made when its operator first appears.
    rewrites: Vec<Option<Rewrite<ENode, Rewriting<'a>>>>,
    /// The normaliser's theorem for each term that was joined with its form.
    forms: FxHashMap<Term, Theorem>,
    normalised: FxHashSet<Term>,
    most_nodes: usize,
    /// Matches found, and terms made by normalising.
    work: usize,
}

impl<'a> Saturation<'a> {
    /// Growing rules join in when nothing else is left to do, and after a third of the budget
    /// once in this many rounds.
    const GROWTH_PERIOD: usize = 4;
    /// The work that the budget allows for each node.
    const WORK_PER_NODE: usize = 24;
    /// The least number of unions that a round may make.
    const LEAST_QUOTA: usize = 48;
    /// The terms that normalising one term may make.
    const FORM_ALLOWANCE: usize = 5000;
    const LARGEST_FORM: u32 = 400;

    /// Runs `work` on an empty e-graph.
    pub fn with<T>(
        kernel: &'a mut Kernel,
        rules: &'a Rules,
        budget: Budget,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let context = Rewriting {
            normaliser: Normaliser::new(kernel),
            rules,
            ids: FxHashMap::default(),
            may_grow: false,
            used: FxHashSet::default(),
            read: 0,
            stuck: None,
        };
        // egg recurses along its chains of unions.
        let stack = (1 << 20) + 1024 * budget.nodes;
        stacker::maybe_grow(stack, stack, || {
            work(&mut Saturation {
                graph: TermGraph::new(context).with_explanations_enabled(),
                budget,
                rewrites: rules.directed.iter().map(|_| None).collect(),
                forms: FxHashMap::default(),
                normalised: FxHashSet::default(),
                most_nodes: 0,
                work: 0,
            })
        })
    }

    pub fn prove(&mut self, left: Term, right: Term) -> Derived<Option<Theorem>> {
        let [first, second] = [left, right].map(|side| add_term(&mut self.graph, side));
        let are_joined = |graph: &TermGraph<'_>| graph.find(first) == graph.find(second);
        let terms = self.graph.analysis.kernel().terms();
        let is_open = terms.facts(left).is_open() || terms.facts(right).is_open();
        self.run(is_open, are_joined)?;
        are_joined(&self.graph).then(|| self.explain(first, second)).transpose()
    }

    /// The equation of `term` with the smallest term found in its class.
    pub fn simplify(&mut self, term: Term) -> Derived {
        let class = add_term(&mut self.graph, term);
        let size = self.graph[class].data.size;
        self.run(false, |graph| graph[class].data.size == 1)?;
        let smallest = self.graph[class].data;
        if smallest.size >= size {
            return Ok(Theorem::reflexivity(term));
        }
        let smallest = add_term(&mut self.graph, smallest.term);
        self.explain(class, smallest)
    }

    fn is_exhausted(&self) -> bool {
        let work = self.work + self.graph.analysis.read / 4;
        self.graph.nodes().len() > self.most_nodes || work > self.most_nodes * Self::WORK_PER_NODE
    }

    fn run(&mut self, is_open: bool, is_done: impl Fn(&TermGraph<'_>) -> bool) -> Derived<()> {
        self.graph.rebuild();
        let start = self.graph.nodes().len();
        self.most_nodes = start + self.budget.nodes;
        let mut is_idle = false;
        for round in 1..=self.budget.rounds {
            if self.budget.with_forms && !is_done(&self.graph) {
                self.join_forms()?;
            }
            if is_done(&self.graph) || self.is_exhausted() {
                break;
            }
            let is_late = self.graph.nodes().len() > start + self.budget.nodes / 3;
            let may_grow = is_idle || is_late && round % Self::GROWTH_PERIOD == 0;
            // A variable is a choice of one, and then an indexed law may repeat its own source.
            self.graph.analysis.may_grow = may_grow || round == 1 && is_open;
            is_idle = self.round(may_grow)? == 0;
            if is_idle && may_grow {
                break;
            }
        }
        Ok(())
    }

    /// Returns the number of unions made.
    fn round(&mut self, with_bare_sources: bool) -> Derived<usize> {
        let quota = Self::LEAST_QUOTA.max(self.graph.total_size());
        let mut matches = self.search(self.most_nodes * 3 / 2, with_bare_sources)?;
        self.work += matches.len();
        matches.sort_by_key(|found| found.size);
        let mut unions = 0;
        for Found { rule, class, subst, .. } in matches {
            if unions >= quota || self.graph.nodes().len() > self.most_nodes {
                break;
            }
            self.graph.analysis.kernel().watch().tick()?;
            if let Some(Rewrite { name, applier, .. }) = &self.rewrites[rule] {
                unions += applier.apply_one(&mut self.graph, class, &subst, None, *name).len();
            }
            if let Some(stuck) = self.graph.analysis.stuck.take() {
                return Err(stuck);
            }
        }
        self.graph.rebuild();
        Ok(unions)
    }

    /// At most `most` matches of each rewrite.
    fn search(&mut self, most: usize, with_bare_sources: bool) -> Derived<Vec<Found>> {
        let rules = self.graph.analysis.rules;
        let mut found = Vec::new();
        for (position, rule) in rules.directed.iter().enumerate() {
            let is_absent = |head| self.graph.classes_for_op(&head).is_none();
            match rule.source {
                Shape::Operator(top, _) if is_absent(EHead::Operator(top)) => continue,
                Shape::Any(_) if !with_bare_sources => continue,
                _ => self.graph.analysis.kernel().watch().look()?,
            }
            let graph = &self.graph;
            let rewrite = self.rewrites[position].get_or_insert_with(|| rewrite(position, rule));
            let variables = rewrite.searcher.vars();
            for matches in rewrite.search_with_limit(graph, most) {
                let class = matches.eclass;
                if matches!(graph[class].nodes[0].head, EHead::Operator(_) | EHead::Atom(_)) {
                    found.extend(matches.substs.into_iter().map(|subst| {
                        let sizes = variables.iter().map(|&v| u64::from(graph[subst[v]].data.size));
                        Found { size: sizes.sum(), rule: position, class, subst }
                    }));
                }
            }
        }
        Ok(found)
    }

    /// Joins the smallest term of each class with its canonical form, where the laws allow.
    fn join_forms(&mut self) -> Derived<()> {
        let mut smallest: Vec<_> = self.graph.classes().map(|class| class.data).collect();
        smallest.retain(|known| known.size > 1 && known.size <= Self::LARGEST_FORM);
        smallest.sort_unstable();
        for term in smallest.into_iter().map(|known| known.term) {
            if self.is_exhausted() {
                break;
            }
            if !self.normalised.insert(term) {
                continue;
            }
            let normaliser = &mut self.graph.analysis.normaliser;
            let before = normaliser.kernel().terms().len();
            let form = canonical_within(normaliser, term, Self::FORM_ALLOWANCE)?;
            let terms = normaliser.kernel().terms();
            self.work += terms.len() - before;
            if let Some(form) = form.filter(|f| terms.facts(f.right()).size <= Self::LARGEST_FORM) {
                let [from, to] = [term, form.right()].map(|side| add_term(&mut self.graph, side));
                self.graph.union_trusted(from, to, "canonical form");
                self.forms.insert(term, form);
            }
        }
        self.graph.rebuild();
        Ok(())
    }

    fn explain(&mut self, left: Id, right: Id) -> Derived {
        let explanation = self.graph.explain_id_equivalence(left, right);
        self.replay(&explanation.explanation_trees, &mut FxHashMap::default())
    }

    /// egg's trees are shared, so each is replayed once.
    fn replay(&mut self, trees: &TreeExplanation<ENode>, done: &mut Explained) -> Derived {
        let mut so_far: Option<Theorem> = None;
        for tree in trees {
            let inside = deep(|| self.replay_tree(tree, done))?;
            so_far = Some(match so_far {
                None => inside,
                Some(before) => {
                    let step = self.step(before.right(), inside.left())?;
                    self.graph.analysis.kernel().sequence(before, [step, inside])?
                }
            });
        }
        Ok(so_far.ok_or(Refusal::Gap)?)
    }

    fn replay_tree(&mut self, tree: &Rc<TreeTerm<ENode>>, done: &mut Explained) -> Derived {
        if let Some(&theorem) = done.get(&Rc::as_ptr(tree)) {
            return Ok(theorem);
        }
        self.graph.analysis.kernel().watch().tick()?;
        let proofs = &tree.child_proofs[..tree.node.operands().len()];
        let premises = proofs.iter().map(|proof| self.replay(proof, done));
        let premises = premises.collect::<Derived<Vec<_>>>()?;
        let operands = [0, 1].map(|turn| premises.get(turn).map_or(Term::STOP, |p| p.left()));
        let term = term_of(&mut self.graph, &tree.node, operands);
        let theorem = if premises.is_empty() {
            Theorem::reflexivity(term)
        } else {
            self.graph.analysis.kernel().congruence(term, &premises)?
        };
        done.insert(Rc::as_ptr(tree), theorem);
        Ok(theorem)
    }

    /// The theorem for one union.
    fn step(&mut self, from: Term, to: Term) -> Derived {
        let rules = self.graph.analysis.rules;
        let kernel = self.graph.analysis.kernel();
        if from == to {
            return Ok(Theorem::reflexivity(from));
        }
        if let Some(theorem) = rules.between(kernel, from, to)? {
            return Ok(theorem);
        }
        let form = |term| self.forms.get(&term).copied().unwrap_or(Theorem::reflexivity(term));
        if form(from).right() == to {
            return Ok(form(from));
        }
        kernel.meet(Theorem::reflexivity(from), form(to))
    }
}

type Explained = FxHashMap<*const TreeTerm<ENode>, Theorem>;

struct Found {
    /// The nodes of the terms that the variables stand for.
    size: u64,
    rule: usize,
    class: Id,
    subst: Subst,
}
