//! What a certificate proves, in words.

use super::abbreviate::Abbreviator;
use super::{counted, text, verdict};
use crate::decide::{Quoter, Verified};
use crate::kernel::Goal;
use crate::kernel::theory::Logic;
use crate::term::{FxIndexSet, Name, Node, Term};

/// The model, the laws and the rules that the proof rests on.
pub fn grounds(Verified { kernel, foundation, steps, .. }: &Verified) -> String {
    let model = kernel.theory().logic().model();
    format!(
        "In {} ({}), by {} of the kernel. Laws: {}.{}",
        model.description(),
        model.key().to_uppercase(),
        counted(*steps, "step"),
        text::law_list(kernel.theory(), &foundation.laws),
        verdict::principles(foundation).map_or(String::new(), |rules| format!(" {rules}")),
    )
}

/// The goal in CSPm, with its model if that is not CS, and every definition that it rests on.
pub fn statement(Verified { kernel, goal, foundation, .. }: &Verified) -> String {
    const LARGEST_PLAIN: u32 = 5_000_000;
    let bodies = foundation.definitions.iter().map(|it| it.1);
    let mut quoter = Quoter::new(kernel.terms(), bodies.chain([goal.left, goal.right]));
    let goal = Goal { left: quoter.term(goal.left), right: quoter.term(goal.right), ..*goal };
    let quoted = |&(name, body): &(Name, Term)| (quoter.call(name), quoter.term(body));
    let unfolded: Vec<_> = foundation.definitions.iter().map(quoted).collect();
    let (logic, terms) = (kernel.theory().logic(), &mut *quoter.terms);
    let defined: FxIndexSet<_> = unfolded.iter().map(|it| terms.add(Node::Call(it.0))).collect();
    let bodies = unfolded.iter().map(|it| it.1);
    let roots: Vec<_> =
        [goal.left, goal.right].into_iter().chain(bodies).chain(defined.clone()).collect();
    let mut abbreviator = Abbreviator::new(terms, &roots, false, LARGEST_PLAIN);
    let [left, right] = [goal.left, goal.right].map(|side| abbreviator.fold(terms, side));
    let mut statement = Goal { left, right, ..goal }.text(terms, logic, usize::MAX);
    if logic != Logic::Cs {
        statement += &format!(", in {} only", logic.model().description());
    }
    let variables = terms
        .free_variables(roots.iter().copied())
        .into_iter()
        .map(|name| terms.text(name).to_owned());
    let calls = terms.subterms(roots.iter().copied().filter(|&root| terms.facts(root).recursion));
    let is_opaque =
        |term: &_| matches!(terms.node(*term), Node::Call(_)) && !defined.contains(term);
    let calls = calls.into_iter().filter(is_opaque).map(|call| terms.show(call).to_string());
    let arbitrary: Vec<_> = variables.chain(calls).collect();
    if !arbitrary.is_empty() {
        statement += &format!(", for all {}", arbitrary.join(", "));
    }
    let mut definitions = Vec::new();
    for (name, body) in unfolded {
        definitions.push((terms.text(name).to_owned(), abbreviator.fold(terms, body)));
    }
    definitions.extend(abbreviator.definitions);
    if !definitions.is_empty() {
        let definitions = text::definitions(terms, &definitions, text::UNWRAPPED);
        statement += &format!(", where\n{}", definitions.trim_end());
    }
    statement
}
