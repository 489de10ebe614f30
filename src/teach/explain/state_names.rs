//! Short names for states: a `mu` is called by its variable, and a long term by a number.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Explanation;
use super::shorten::each_term;
use crate::decide::replace_parts;
use crate::prove::recursion::account::Account;
use crate::term::{Node, Term, Terms};

const LARGEST_UNNAMED: u32 = 12;

/// For each `mu` that is unfolded, the call that is shown in its place.
pub(super) struct StateNames(FxHashMap<Term, Term>);

impl StateNames {
    pub fn new(terms: &mut Terms, account: &Account) -> StateNames {
        let unfolded = account.unfoldings.iter().flat_map(|it| [it.left(), it.right()]);
        let mut taken = FxHashSet::default();
        for term in terms.subterms(unfolded.chain([account.goal.left, account.goal.right])) {
            let call = if let Node::Call(name) = terms.node(term) { Some(name) } else { None };
            taken.extend(call.into_iter().chain(terms.alias(term)));
        }
        let (mut calls, mut namesakes) = (FxHashMap::default(), FxHashMap::default());
        for binder in account.unfoldings.iter().map(|it| it.left()) {
            let Node::Mu(variable, _) = terms.node(binder) else { continue };
            let (mut name, count) = (variable, namesakes.entry(variable).or_insert(1));
            while !taken.insert(name) {
                *count += 1;
                name = terms.name(&format!("{}_{count}", terms.text(variable)));
            }
            calls.insert(binder, terms.add(Node::Call(name)));
        }
        StateNames(calls)
    }

    pub fn shown(&self, term: Term) -> Term {
        self.0.get(&term).copied().unwrap_or(term)
    }

    /// Puts the names into the stages. The goal stays as it was written.
    pub fn apply(mut self, terms: &mut Terms, account: &Account, explanation: &mut Explanation) {
        let stages = explanation.sections.get_mut(1..).unwrap_or_default();
        each_term(stages, |term, _| *term = replace_parts(terms, *term, &mut self.0));
        let mut number = 0;
        for state in account.steps.iter().map(|step| step.left()) {
            let is_side = state == account.goal.left || state == account.goal.right;
            let state = replace_parts(terms, state, &mut self.0);
            if is_side || terms.facts(state).size <= LARGEST_UNNAMED || terms.alias(state).is_some()
            {
                continue;
            }
            // Most other letters and a number make the name of a law.
            let mut names = (number + 1..).map(|number| (number, format!("Z{number}")));
            let Some((used, name)) = names.find(|it| !terms.has_name(&it.1)) else { continue };
            let name = terms.name(&name);
            terms.set_alias(state, name);
            number = used;
        }
    }
}
