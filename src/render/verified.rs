//! What a certificate proves, in words.

use super::abbreviate::Abbreviator;
use super::{counted, text};
use crate::decide::Verified;
use crate::kernel::Goal;
use crate::kernel::theory::Logic;
use crate::term::Node;

/// The model and the laws that the proof rests on.
pub fn grounds(Verified { kernel, theorem, steps, .. }: &Verified) -> String {
    let model = kernel.theory().logic().model();
    format!(
        "In {} ({}), by {} of the kernel. Laws: {}.",
        model.description(),
        model.key().to_uppercase(),
        counted(*steps, "step"),
        text::law_list(kernel.theory(), &kernel.laws_used(*theorem)),
    )
}

/// The goal in CSPm, with its model if that is not CS.
pub fn statement(verified: &mut Verified) -> String {
    const LARGEST_PLAIN: u32 = 5_000_000;
    let (goal, logic) = (verified.goal, verified.kernel.theory().logic());
    let terms = verified.kernel.terms_mut();
    let sides = [goal.left, goal.right];
    let mut abbreviator = Abbreviator::new(terms, &sides, false, LARGEST_PLAIN);
    let [left, right] = sides.map(|side| abbreviator.fold(terms, side));
    let mut statement = Goal { left, right, ..goal }.text(terms, logic, usize::MAX);
    if logic == Logic::Fd {
        statement += ", in failures-divergences only";
    }
    let is_opaque = |&term: &_| matches!(terms.node(term), Node::Call(_));
    let variables = terms.free_variables(sides).into_iter().map(|name| terms.text(name).to_owned());
    let calls =
        sides.iter().any(|&side| terms.facts(side).recursion).then(|| terms.subterms(sides));
    let calls =
        calls.into_iter().flatten().filter(is_opaque).map(|call| terms.show(call).to_string());
    let arbitrary: Vec<_> = variables.chain(calls).collect();
    if !arbitrary.is_empty() {
        statement += &format!(", for all {}", arbitrary.join(", "));
    }
    if !abbreviator.definitions.is_empty() {
        let definitions = text::definitions(terms, &abbreviator.definitions, text::UNWRAPPED);
        statement += &format!(", where\n{}", definitions.trim_end());
    }
    statement
}
