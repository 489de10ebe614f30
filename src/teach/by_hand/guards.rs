//! Where an assumed equation may be used, in a student's words, and closing what rests on one.
//!
//! The kernel enforces these rules. This only finds out which was broken.

use rustc_hash::FxHashSet;

use super::advice::Advice;
use super::citation::{Citation, Cited};
use super::uses::places;
use crate::kernel::{Kernel, Refusal, Standing, Theorem};
use crate::prove::{Chain, Derived, Detail, NamedLemma, Stuck};
use crate::term::{Node, Op, Term};

/// `None` if the kernel refuses an assumption at that place.
pub fn unless_misplaced<T>(result: Derived<T>) -> Derived<Option<T>> {
    match result {
        Err(Stuck::Refused(Refusal::Assumed)) => Ok(None),
        result => result.map(Some),
    }
}

pub fn is_unguarded(kernel: &Kernel, theorem: Theorem) -> bool {
    matches!(kernel.standing(theorem), Standing::Bare(_))
}

/// Whether the two theorems say the same, in either direction.
pub fn says_the_same(theorem: Theorem, [left, right]: [Term; 2]) -> bool {
    [(left, right), (right, left)].contains(&(theorem.left(), theorem.right()))
}

/// The operator's name, if no assumption may stand under it.
fn barrier(node: Node) -> Option<&'static str> {
    match node {
        Node::Hide(..) => Some("hiding"),
        Node::Rename(..) => Some("renaming"),
        Node::Mu(..) => Some("`mu`"),
        Node::Binary(Op::Parallel(_) | Op::Alphabetised(..) | Op::Linked(_), ..) => {
            Some("parallel")
        }
        Node::Binary(Op::Interrupt, ..) => Some("interrupt"),
        Node::Binary(Op::Throw(_), ..) => Some("throw"),
        Node::Binary(Op::Sequence, ..) => Some("`;`"),
        Node::Binary(Op::External | Op::Internal | Op::Sliding, ..)
        | Node::Prefix(..)
        | Node::Stop
        | Node::Div
        | Node::Skip
        | Node::Var(_)
        | Node::Call(_) => None,
    }
}

fn misplaced(name: &str, operator: &str) -> Advice {
    let why = match operator {
        "hiding" => ": hiding can turn the event that guards it into a silent step",
        _ => "",
    };
    Advice(vec![
        format!("{name} is only assumed so far, and here it stands under {operator}."),
        format!("Until it is proved, it may be used only under prefixes and choices{why}."),
        format!(
            "Use the laws to bring a prefix out in front of the {operator}, \
             and assume an equation for the whole term after that prefix."
        ),
    ])
}

fn is_assumed(kernel: &Kernel, lemma: &NamedLemma) -> bool {
    kernel.standing(lemma.theorem) != Standing::Closed
}

/// The advice for a step that uses one of the `lemmas` under an operator that forbids it.
pub fn misplaced_in_step<'a>(
    kernel: &Kernel,
    lemmas: impl Iterator<Item = &'a NamedLemma>,
    ends: [Term; 2],
) -> Option<Advice> {
    let assumed: Vec<_> = lemmas.filter(|lemma| is_assumed(kernel, lemma)).collect();
    let (mut pending, mut seen) = (vec![(ends, None)], FxHashSet::default());
    while let Some((ends, above)) = pending.pop().filter(|_| !assumed.is_empty()) {
        if let Some(operator) = above
            && let Some(lemma) = assumed.iter().find(|lemma| says_the_same(lemma.theorem, ends))
        {
            return Some(misplaced(&lemma.name, operator));
        }
        let [from, to] = ends.map(|end| kernel.terms().node(end));
        if from != to && from.same_operator(to) && seen.insert((ends, above)) {
            let pairs = from.operands().zip(to.operands());
            pending.extend(pairs.map(|pair| (pair.into(), above.or(barrier(from)))));
        }
    }
    None
}

/// The advice if a side of `lemma` stands in `whole` under an operator that forbids its use.
pub fn misplaced_in_term(kernel: &Kernel, lemma: &NamedLemma, whole: Term) -> Option<Advice> {
    let (terms, sides) = (kernel.terms(), [lemma.theorem.left(), lemma.theorem.right()]);
    let found =
        places(terms, whole).take(super::moves::MOST_PLACES).filter(|it| sides.contains(&it.1));
    let mut above = found.filter(|_| is_assumed(kernel, lemma)).flat_map(|(place, _)| {
        (0..place.len())
            .filter_map(move |depth| barrier(terms.node(terms.at(whole, &place[..depth])?)))
    });
    above.next().map(|operator| misplaced(&lemma.name, operator))
}

/// The advice for a step that uses an assumption where no prefix guards it.
pub fn unguarded(kernel: &Kernel, citation: &Citation) -> Advice {
    let mut lemmas = citation.cited.iter().filter_map(Cited::lemma);
    let assumed = lemmas.find(|lemma| is_unguarded(kernel, lemma.theorem));
    let reason = assumed.map_or("an assumption", |lemma| &lemma.name);
    Advice(vec![
        format!("The step uses {reason} before any event has happened, so nothing guards it."),
        "That is circular: any equation could be proved by citing itself. A choice or a silent \
         step is no guard."
            .to_owned(),
        "Unfold until the term starts with an event, as in `a -> P`, and use the assumption after \
         the arrow."
            .to_owned(),
    ])
}

/// `theorem` closed by `fixed`. Each use of an assumption is closed where it stands, so that the
/// steps are shown after the family and not as a lemma within it.
pub fn discharged(kernel: &mut Kernel, fixed: Theorem, theorem: Theorem) -> Derived {
    const MOST_STEPS: usize = 1000;
    if (theorem.left(), theorem.right()) == (fixed.left(), fixed.right()) {
        return Ok(fixed);
    }
    let support = kernel.support(theorem).into_iter();
    let closed: FxHashSet<_> =
        support.filter(|&it| kernel.standing(it) == Standing::Closed).collect();
    let detail = Detail {
        is_lemma: &|cited| closed.contains(&cited),
        expand_rearrangements: false,
        most_steps: MOST_STEPS,
        most_nodes: u64::MAX,
    };
    let chain = if closed.contains(&theorem) { None } else { Chain::of(kernel, theorem, &detail)? };
    let Some(open) = chain else { return Ok(kernel.discharge(fixed, theorem)?) };
    let mut chain = Chain::new(open.start);
    for step in open.steps {
        let cited = kernel.discharge(fixed, step.cited)?;
        chain.push(kernel, &step.place, cited, step.direction)?;
    }
    chain.theorem(kernel)
}
