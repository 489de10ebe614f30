//! Making an explanation's terms fit to print: shared parts get names, and long terms are cut.

use rustc_hash::FxHashMap;

use super::Explanation;
use super::explainer::DetailBudget;
use crate::base::deep;
use crate::render::abbreviate::Abbreviator;
use crate::render::document::{Division, Element, Inline, Scrutiny, Sentence, Tone, Topic, say};
use crate::term::{Node, Op, Term, Terms};

/// Terms up to this size are printed with no names but the user's.
const LARGEST_PLAIN: u32 = 80;
/// More definitions would keep the reader from the proof.
const MOST_NAMES_FIRST: usize = 8;

/// What is spelt out at the top of a term that the text examines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelt {
    Operators,
    /// Any other operator makes a state, which is known by its name.
    Choices,
}

pub(super) fn shorten(
    terms: &mut Terms,
    explanation: &mut Explanation,
    budget: DetailBudget,
    spelt: Spelt,
) {
    let mut roots = crate::term::FxIndexSet::default();
    each_term(&mut explanation.sections, |term, _| _ = roots.insert(*term));
    let mut abbreviator = Abbreviator::new(terms, &Vec::from_iter(roots), true, LARGEST_PLAIN);
    let mut cutter = Cutter { nodes: budget.nodes, has_cut: false };
    let mut shown = Vec::new();
    each_term(&mut explanation.sections, |term, scrutiny| {
        let folded = match scrutiny {
            Scrutiny::Mentioned => abbreviator.fold(terms, *term),
            Scrutiny::Examined => fold_below_moves(terms, &mut abbreviator, *term, spelt),
        };
        *term = cutter.cut(terms, folded);
        shown.push(*term);
    });

    // Only names that are still to be seen are defined: the goal's, then those nearest the text.
    let mut definitions = abbreviator.definitions;
    let positions = definitions.iter().enumerate().map(|(at, (name, _))| (terms.name(name), at));
    let mut undefined: FxHashMap<_, _> = positions.collect();
    let (mut defined, mut has_left_out) = (Vec::new(), false);
    let others = shown.split_off(shown.len().min(2));
    for mut shown in [shown, others] {
        while !shown.is_empty() {
            for term in terms.subterms(std::mem::take(&mut shown)) {
                let Node::Call(name) = terms.node(term) else { continue };
                let Some(at) = undefined.remove(&name) else { continue };
                if defined.len() / 2 >= budget.items {
                    has_left_out = true;
                    continue;
                }
                definitions[at].1 = cutter.cut(terms, definitions[at].1);
                shown.push(definitions[at].1);
                defined.push(at);
            }
        }
    }
    defined.sort_unstable();
    let names = Element::Names(defined.iter().map(|&at| definitions[at].clone()).collect());
    let mut elements = Vec::new();
    if defined.len() > MOST_NAMES_FIRST {
        elements.push(Element::Paragraph(
            Tone::Plain,
            say!["Names in terms are defined after the last stage."],
        ));
        let last = Topic::Stage(explanation.sections.len());
        explanation.sections.push(Division::new(last, "Names", vec![names]));
    } else if !defined.is_empty() {
        elements
            .extend([Element::Paragraph(Tone::Plain, say!["These names stand for terms:"]), names]);
    }
    let Some(first) = explanation.sections.first_mut() else { return };
    first.elements.extend(elements);
    let note = match (cutter.has_cut, has_left_out) {
        (false, false) => return,
        (true, false) => "Long terms are cut short with dots",
        (false, true) => "Further names are left undefined",
        (true, true) => "Long terms are cut short with dots, and further names are left undefined",
    };
    first.elements.push(Element::Paragraph(Tone::Plain, say![note, "; --full shows everything."]));
}

pub(super) fn each_term(sections: &mut [Division], mut visit: impl FnMut(&mut Term, Scrutiny)) {
    for element in sections.iter_mut().flat_map(|section| &mut section.elements) {
        let mut sentences: &mut [Sentence] = &mut [];
        match element {
            Element::Paragraph(_, sentence) => sentences = std::slice::from_mut(sentence),
            Element::Items(items) => sentences = items,
            Element::Goal(goal, scrutiny) => {
                visit(&mut goal.left, *scrutiny);
                visit(&mut goal.right, *scrutiny);
            }
            Element::Names(names) => {
                names.iter_mut().for_each(|(_, body)| visit(body, Scrutiny::Examined));
            }
            Element::Chain(chain) => {
                chain.terms.iter_mut().for_each(|term| visit(term, Scrutiny::Examined));
            }
            _ => {}
        }
        for inline in sentences.iter_mut().flatten() {
            match inline {
                Inline::Term(term, scrutiny) => visit(term, *scrutiny),
                Inline::Equation(left, right) => {
                    [left, right].into_iter().for_each(|side| visit(side, Scrutiny::Mentioned));
                }
                _ => {}
            }
        }
    }
}

/// Spells out an operator on normal forms as far as the continuations of their moves.
fn fold_below_moves(
    terms: &mut Terms,
    abbreviator: &mut Abbreviator,
    term: Term,
    spelt: Spelt,
) -> Term {
    let node = match terms.node(term) {
        Node::Prefix(event, then) => Node::Prefix(event, abbreviator.fold(terms, then)),
        node if spelt == Spelt::Operators
            || matches!(node, Node::Binary(Op::External | Op::Internal | Op::Sliding, ..)) =>
        {
            node.map(|operand| deep(|| fold_below_moves(terms, abbreviator, operand, spelt)))
        }
        _ => return abbreviator.fold(terms, term),
    };
    terms.add(node)
}

struct Cutter {
    nodes: usize,
    has_cut: bool,
}

impl Cutter {
    fn cut(&mut self, terms: &mut Terms, term: Term) -> Term {
        let short = cut(terms, term, self.nodes);
        self.has_cut |= short != term;
        short
    }
}

/// The term in about so many nodes, with dots for the rest.
fn cut(terms: &mut Terms, term: Term, mut nodes: usize) -> Term {
    let size = |terms: &Terms, term| terms.facts(term).size as usize;
    if size(terms, term) <= nodes.max(1) {
        return term;
    }
    let dots = Node::Call(terms.name("..."));
    let node = match terms.node(term) {
        _ if nodes <= 1 => dots,
        Node::Binary(op @ (Op::External | Op::Internal), ..) => {
            let mut operands = terms.spine(op, term).into_iter();
            let mut kept = Vec::new();
            while let Some(operand) = operands.next().filter(|_| nodes > 0) {
                let operand = cut(terms, operand, nodes);
                nodes = nodes.saturating_sub(size(terms, operand) + 1);
                kept.push(operand);
                if nodes == 0 && operands.len() > 0 && terms.node(operand) != dots {
                    kept.push(terms.add(dots));
                }
            }
            return terms.chain(op, kept).unwrap_or(term);
        }
        node => node.map(|operand| cut(terms, operand, (nodes - 1) / node.operands().count())),
    };
    terms.add(node)
}
