//! Process terms as e-nodes, and what is known of each e-class.

use egg::{Analysis, DidMerge, EGraph, Id, Language};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::rules::Rules;
use crate::base::deep;
use crate::kernel::Kernel;
use crate::prove::normalise::Normaliser;
use crate::prove::{Procedure, Stuck, Tactics};
use crate::term::{Operator, Parameter, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum EHead {
    /// Its children are its processes and then its parameters.
    Operator(Operator),
    /// A term that no law looks inside.
    Atom(Term),
    Parameter(Parameter),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ENode {
    pub head: EHead,
    /// Padded with zeros.
    children: [Id; 4],
}

impl ENode {
    pub fn new(head: EHead, children: &[Id]) -> ENode {
        let mut node = ENode { head, children: [Id::from(0); 4] };
        node.children[..children.len()].copy_from_slice(children);
        node
    }

    fn width(&self) -> usize {
        match self.head {
            EHead::Operator(operator) => operator.arity() + operator.parameters(),
            _ => 0,
        }
    }

    /// The children that are processes.
    pub fn operands(&self) -> &[Id] {
        let EHead::Operator(operator) = self.head else { return &[] };
        &self.children[..operator.arity()]
    }
}

impl Language for ENode {
    type Discriminant = EHead;

    fn discriminant(&self) -> EHead {
        self.head
    }

    fn matches(&self, other: &Self) -> bool {
        self.head == other.head
    }

    fn children(&self) -> &[Id] {
        &self.children[..self.width()]
    }

    fn children_mut(&mut self) -> &mut [Id] {
        let width = self.width();
        &mut self.children[..width]
    }
}

/// The smallest term known in a class; of several, the oldest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Smallest {
    pub size: u32,
    pub term: Term,
}

/// What the rewrites share while they run.
pub struct Rewriting<'a> {
    pub normaliser: Normaliser<'a>,
    pub rules: &'a Rules,
    /// Each term that was added has an id of its own, so that explanations speak of terms.
    pub ids: FxHashMap<Term, Id>,
    /// Whether this round uses growing rules.
    pub may_grow: bool,
    /// Each rule's position, a term that it was used on, and `may_grow` at the time.
    pub used: FxHashSet<(usize, Term, bool)>,
    /// E-nodes looked at while reading choices.
    pub read: usize,
    /// An applier has no other way to fail.
    pub stuck: Option<Stuck>,
}

impl Rewriting<'_> {
    pub fn kernel(&mut self) -> &mut Kernel {
        self.normaliser.kernel()
    }
}

pub type TermGraph<'a> = EGraph<ENode, Rewriting<'a>>;

impl Analysis<ENode> for Rewriting<'_> {
    type Data = Smallest;

    fn make(graph: &mut EGraph<ENode, Self>, node: &ENode, _: Id) -> Smallest {
        let mut operands = [Term::STOP; 2];
        for (operand, &id) in operands.iter_mut().zip(node.operands()) {
            *operand = graph[id].data.term;
        }
        let term = term_of(graph, node, operands);
        Smallest { size: graph.analysis.kernel().terms().facts(term).size, term }
    }

    fn merge(&mut self, kept: &mut Smallest, other: Smallest) -> DidMerge {
        egg::merge_min(kept, other)
    }
}

/// The term with the head and the parameters of `node`, on these operands. A parameter itself
/// counts as `STOP`.
pub fn term_of(graph: &mut TermGraph<'_>, node: &ENode, operands: [Term; 2]) -> Term {
    let operator = match node.head {
        EHead::Atom(term) => return term,
        EHead::Parameter(_) => return Term::STOP,
        EHead::Operator(operator) => operator,
    };
    let parameter = |&id: &Id| match graph.id_to_node(id).head {
        EHead::Parameter(parameter) => Some(parameter),
        _ => None,
    };
    let parameters = node.children()[operator.arity()..].iter().filter_map(parameter);
    let node = operator.node(&parameters.collect::<SmallVec<[_; 2]>>(), operands);
    node.map_or(Term::STOP, |node| graph.analysis.kernel().terms_mut().add(node))
}

/// The id of exactly this term.
pub fn add_term(graph: &mut TermGraph<'_>, term: Term) -> Id {
    if let Some(&id) = graph.analysis.ids.get(&term) {
        return id;
    }
    let node = graph.analysis.kernel().node(term);
    let mut children = SmallVec::<[Id; 4]>::new();
    let head = Operator::of(node).map_or(EHead::Atom(term), |operator| {
        children.extend(node.operands().map(|operand| deep(|| add_term(graph, operand))));
        EHead::Operator(operator)
    });
    for parameter in node.parameters() {
        children.push(graph.add_uncanonical(ENode::new(EHead::Parameter(parameter), &[])));
    }
    let id = graph.add_uncanonical(ENode::new(head, &children));
    graph.analysis.ids.insert(term, id);
    id
}
