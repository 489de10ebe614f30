//! Chooses between the two provers, and how long to search.
//!
//! The normaliser decides, and search then only looks for a better proof, briefly. A long search
//! is kept for a goal that the normaliser cannot settle and no small instance refutes.

use crate::base::Limit;
use crate::decide::instances::refute;
use crate::kernel::theory::Origin;
use crate::kernel::{Goal, Kernel, Theorem};
use crate::prove::normalise::Normaliser;
use crate::prove::search::{Effort, Rules, Search};
use crate::prove::{Derived, Engine, NamedLemma, Stuck};
use crate::term::{Claim, NoDefinitions, Node, Term, Terms};

/// With a larger side, differing normal forms are the last word.
const LARGEST_OPEN_SIDE: u32 = 200;

/// Normal forms bridge long distances, but they also crowd the e-graph.
const BOTH_WAYS: [Effort; 2] = [Effort::THOROUGH, Effort::THOROUGH.with_forms()];

/// What the provers made of a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attempt {
    Proved(Theorem),
    /// The sides have different normal forms: the goal is false if they are closed and
    /// recursion-free.
    FormsDiffer,
    /// The search ended without a proof.
    NotFound,
}

/// Proves `goal`, with the `lemmas` as further rewrites.
///
/// An error is the normaliser's, and means that no search found a proof either.
pub fn derive(
    kernel: &mut Kernel,
    goal: Goal,
    lemmas: &[NamedLemma],
    engine: Engine,
) -> Derived<Attempt> {
    let sides @ (left, right) = goal.sides(kernel.terms_mut());
    let facts = [left, right].map(|side| kernel.terms().facts(side));
    if engine == Engine::Normalise {
        return normalise(kernel, goal);
    }
    let rules = Rules::new(kernel, lemmas, &[left, right]);
    let mut search = Search::new(&rules);
    if let Some(theorem) = search.one_step(kernel, left, right)? {
        return Ok(Attempt::Proved(theorem));
    }
    let attempt =
        if engine == Engine::Search { Ok(Attempt::NotFound) } else { normalise(kernel, goal) };
    let is_open = facts.iter().any(|facts| facts.is_open());
    let is_small = facts.iter().all(|facts| facts.size <= LARGEST_OPEN_SIDE);
    // A false goal can still follow from a user's law, and then the user needs to see how.
    let may_be_unsound =
        kernel.theory().laws().any(|(_, law)| matches!(law.origin, Origin::User(_)));
    let may_be_true = |kernel: &mut Kernel| -> Derived<bool> {
        Ok(!is_small || seems_true(kernel, sides)? != Some(false))
    };
    let efforts: &[Effort] = match attempt {
        Ok(Attempt::Proved(theorem)) => {
            return search.improve(kernel, theorem, Effort::BRIEF).map(Attempt::Proved);
        }
        Err(Stuck::Halted(_)) => &[],
        Ok(Attempt::FormsDiffer)
            if is_small && is_open && seems_true(kernel, sides)? == Some(true) =>
        {
            &BOTH_WAYS
        }
        Ok(Attempt::NotFound) if may_be_unsound || may_be_true(kernel)? => &[Effort::THOROUGH],
        Err(_) if may_be_true(kernel)? => &BOTH_WAYS,
        _ if may_be_unsound && is_small => &[Effort::SHORT.with_forms()],
        _ => &[],
    };
    for &effort in efforts {
        if let Some(theorem) = search.prove(kernel, sides, effort)? {
            return Ok(Attempt::Proved(theorem));
        }
    }
    attempt
}

fn normalise(kernel: &mut Kernel, goal: Goal) -> Derived<Attempt> {
    let theorem = Normaliser::new(kernel).prove(goal)?;
    Ok(theorem.map_or(Attempt::FormsDiffer, Attempt::Proved))
}

/// Whether the sides stay equal with small processes in place of their opaque parts; `None` if
/// that is costly to tell. This only saves a search that sound laws would lose: it is no verdict.
fn seems_true(kernel: &mut Kernel, (left, right): (Term, Term)) -> Derived<Option<bool>> {
    const MOST_STATES: usize = 2000;
    let (theory, terms, watch) = kernel.parts();
    let stricter = watch.capped(Limit::States, MOST_STATES);
    let claim = Claim::Equal { left: generalised(terms, left), right: generalised(terms, right) };
    let found = refute(terms, &mut NoDefinitions, &claim, theory.logic().model(), &stricter);
    watch.look()?;
    Ok(found.ok().map(|instance| instance.is_none()))
}

/// `term` with a variable for each recursive process, which is all that the laws see of one.
fn generalised(terms: &mut Terms, term: Term) -> Term {
    match terms.node(term) {
        Node::Call(_) | Node::Mu(..) => terms.variable(&format!("#{}", term.index())),
        node => {
            let node = node.map(|operand| generalised(terms, operand));
            terms.add(node)
        }
    }
}
