//! A rule as an egg rewrite.
//!
//! The searcher is the rule's shape as an egg pattern, with a variable for each label and each
//! indexed choice. The applier turns a match into a term, reading a choice's summands out of its
//! class, and lets the law rewrite that term. So side conditions are checked by the code that
//! the kernel uses, and every union is between two terms that are one step apart.

use egg::{Applier, ENodeOrVar, Id, Language, Pattern, PatternAst, Rewrite, Subst, Symbol, Var};
use rustc_hash::FxHashMap;

use super::language::{EHead, ENode, Rewriting, TermGraph, add_term, term_of};
use super::rules::DirectedRule;
use super::shape::Shape;
use crate::base::deep;
use crate::kernel::theory::Choice;
use crate::prove::Derived;
use crate::term::{Operator, Term};

/// The rewrite for the rule at `position` of the context's rules.
pub fn rewrite<'a>(position: usize, rule: &DirectedRule) -> Rewrite<ENode, Rewriting<'a>> {
    let mut skeleton = Skeleton::default();
    skeleton.add(&rule.source);
    let searcher = Pattern::new(skeleton.pattern.clone());
    let applier = UseRule { position, pattern: skeleton.pattern, holes: skeleton.holes };
    Rewrite::new(rule.name.as_str(), searcher, applier).expect("the applier asks for no variable")
}

#[derive(Default)]
struct Skeleton {
    pattern: PatternAst<ENode>,
    /// The variables that stand for indexed choices.
    holes: Vec<(Var, Shape)>,
    named: FxHashMap<usize, Id>,
}

impl Skeleton {
    fn variable(&mut self) -> (Var, Id) {
        let variable = Var::from_u32(self.pattern.len() as u32);
        (variable, self.pattern.add(ENodeOrVar::Var(variable)))
    }

    fn add(&mut self, shape: &Shape) -> Id {
        match shape {
            Shape::Any(None) => self.variable().1,
            Shape::Any(Some(number)) => self.named.get(number).copied().unwrap_or_else(|| {
                let (_, id) = self.variable();
                self.named.insert(*number, id);
                id
            }),
            Shape::Atom(term) => {
                self.pattern.add(ENodeOrVar::ENode(ENode::new(EHead::Atom(*term), &[])))
            }
            Shape::Operator(operator, operands) => {
                let mut children: Vec<_> = operands.iter().map(|shape| self.add(shape)).collect();
                children.extend((0..operator.parameters()).map(|_| self.variable().1));
                let node = ENode::new(EHead::Operator(*operator), &children);
                self.pattern.add(ENodeOrVar::ENode(node))
            }
            Shape::Choice(..) => {
                let (variable, id) = self.variable();
                self.holes.push((variable, shape.clone()));
                id
            }
        }
    }
}

struct UseRule {
    position: usize,
    pattern: PatternAst<ENode>,
    holes: Vec<(Var, Shape)>,
}

impl UseRule {
    /// The term that the part of the pattern at `at` matched.
    fn matched(&self, graph: &mut TermGraph<'_>, subst: &Subst, at: Id) -> Option<Term> {
        match &self.pattern[at] {
            ENodeOrVar::Var(variable) => {
                let class = graph.find(subst[*variable]);
                match self.holes.iter().find(|(hole, _)| hole == variable) {
                    Some((_, shape)) => {
                        ClassReader { graph, entered: Vec::new() }.read(shape, class)
                    }
                    None => Some(graph[class].data.term),
                }
            }
            ENodeOrVar::ENode(node) => {
                let mut operands = [Term::STOP; 2];
                for (operand, &at) in operands.iter_mut().zip(node.operands()) {
                    *operand = self.matched(graph, subst, at)?;
                }
                let labelled = node.map_children(|at| match self.pattern[at] {
                    ENodeOrVar::Var(variable) => subst[variable],
                    ENodeOrVar::ENode(_) => Id::from(0),
                });
                Some(term_of(graph, &labelled, operands))
            }
        }
    }

    fn apply(&self, graph: &mut TermGraph<'_>, subst: &Subst, name: Symbol) -> Derived<Vec<Id>> {
        let mut changed = Vec::new();
        let Some(source) = self.matched(graph, subst, self.pattern.root()) else {
            return Ok(changed);
        };
        let Rewriting { rules, may_grow, .. } = graph.analysis;
        if !graph.analysis.used.insert((self.position, source, may_grow)) {
            return Ok(changed);
        }
        for outcome in rules.directed[self.position].outcomes(graph.analysis.kernel(), source)? {
            if may_grow || !outcome.grows {
                let (from, to) = (add_term(graph, source), add_term(graph, outcome.term));
                changed.extend(graph.union_trusted(from, to, name).then_some(from));
            }
        }
        Ok(changed)
    }
}

impl<'a> Applier<ENode, Rewriting<'a>> for UseRule {
    fn apply_one(
        &self,
        graph: &mut TermGraph<'a>,
        _: Id,
        subst: &Subst,
        _: Option<&PatternAst<ENode>>,
        name: Symbol,
    ) -> Vec<Id> {
        self.apply(graph, subst, name).unwrap_or_else(|stuck| {
            graph.analysis.stuck = Some(stuck);
            Vec::new()
        })
    }
}

/// Finds a term of a given shape in a class. One reading of a choice is enough: the others
/// differ from it by laws that are rewrites themselves.
struct ClassReader<'g, 'a> {
    graph: &'g mut TermGraph<'a>,
    /// The classes in which a choice has been looked for, so that no cycle is followed.
    entered: Vec<Id>,
}

impl ClassReader<'_, '_> {
    const MOST_CLASSES: usize = 256;

    /// The nodes of a class that have the operator, those with the smallest operands first.
    fn nodes(&mut self, class: Id, operator: Operator) -> Vec<ENode> {
        self.graph.analysis.read += self.graph[class].len();
        let graph = &*self.graph;
        let nodes = graph[class].iter().filter(|node| node.head == EHead::Operator(operator));
        let mut nodes: Vec<_> = nodes.copied().collect();
        let size = |id: &Id| u64::from(graph[*id].data.size);
        nodes.sort_by_cached_key(|node| node.operands().iter().map(size).sum::<u64>());
        nodes
    }

    fn read(&mut self, shape: &Shape, class: Id) -> Option<Term> {
        let class = self.graph.find(class);
        match shape {
            Shape::Any(_) => Some(self.graph[class].data.term),
            Shape::Atom(term) => {
                let atom = self.graph.lookup(ENode::new(EHead::Atom(*term), &[]));
                (atom == Some(class)).then_some(*term)
            }
            Shape::Operator(operator, shapes) => {
                self.nodes(class, *operator).into_iter().find_map(|node| {
                    let mut operands = [Term::STOP; 2];
                    for (turn, shape) in shapes.iter().enumerate() {
                        operands[turn] = self.read(shape, node.operands()[turn])?;
                    }
                    Some(term_of(self.graph, &node, operands))
                })
            }
            Shape::Choice(choice, summands) => {
                let empty = (*choice == Choice::External).then_some(Shape::Atom(Term::STOP));
                let mut alone = empty.iter().chain(summands);
                // Anything is a choice of one, but a law says more about a longer one.
                if summands.iter().any(|summand| matches!(summand, Shape::Any(_))) {
                    let longer = self.read_longer(shape, *choice, summands, class);
                    return longer.or(Some(self.graph[class].data.term));
                }
                let short = alone.find_map(|shape| self.read(shape, class));
                short.or_else(|| self.read_longer(shape, *choice, summands, class))
            }
        }
    }

    fn read_longer(
        &mut self,
        whole: &Shape,
        choice: Choice,
        summands: &[Shape],
        class: Id,
    ) -> Option<Term> {
        if self.entered.contains(&class) || self.entered.len() >= Self::MOST_CLASSES {
            return None;
        }
        self.entered.push(class);
        self.nodes(class, choice.op().operator()).into_iter().find_map(|node| {
            let &[front, last] = node.operands() else { return None };
            if [front, last].iter().any(|&operand| self.graph.find(operand) == class) {
                return None;
            }
            let last = summands.iter().find_map(|shape| self.read(shape, last))?;
            let front = deep(|| self.read(whole, front))?;
            Some(term_of(self.graph, &node, [front, last]))
        })
    }
}
