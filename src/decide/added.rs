//! The names that a proof defines beside the script's.

use rustc_hash::FxHashMap;

use super::Decision;
use super::transform::STEM;
use crate::base::deep;
use crate::term::{Definitions, Name, Node, Term, Terms, natural_order};

/// A term that stands alone, given these definitions.
pub struct EquationSystem {
    pub definitions: Vec<(String, Term)>,
    pub process: Term,
}

impl Decision {
    /// The definitions that the proof unfolds and the script lacks, in order of name.
    pub(super) fn added_definitions(&mut self) -> Vec<(Name, Term)> {
        let Some(proof) = self.answer.proof() else { return Vec::new() };
        let (terms, evaluator, _) = self.workspace.parts();
        let mut added = proof.foundation().definitions.clone();
        added.retain(|&(name, _)| evaluator.unfold(terms, name).is_err());
        added.sort_by(|a, b| natural_order(terms.text(a.0), terms.text(b.0)));
        added
    }

    /// What `normalise` or `simplify` found, unless the checker disputes it. In the proof, its names
    /// avoid the script's; a `let` may hide those, so here they avoid only its events.
    pub fn result(&mut self) -> Option<EquationSystem> {
        let process = self.answer.undisputed_proof()?.goal().right;
        let added = self.added_definitions();
        let terms = self.workspace.kernel.terms_mut();
        let is_called = |term| matches!(terms.node(term), Node::Call(name) if added.iter().any(|it| it.0 == name));
        if !terms.subterms([process]).into_iter().any(is_called) {
            return Some(EquationSystem { definitions: Vec::new(), process });
        }
        let stem = unused_stem(terms, added.iter().map(|it| it.1).chain([process]));
        let names: Vec<_> = (0..added.len()).map(|number| format!("{stem}{number}")).collect();
        let mut renamed = FxHashMap::default();
        for (&(old, _), new) in added.iter().zip(&names) {
            let new = terms.name(new);
            renamed.insert(terms.add(Node::Call(old)), terms.add(Node::Call(new)));
        }
        let bodies = added.iter().map(|&(_, body)| replace_parts(terms, body, &mut renamed));
        let definitions = names.into_iter().zip(bodies).collect();
        Some(EquationSystem { definitions, process: replace_parts(terms, process, &mut renamed) })
    }
}

/// One that no channel or constructor in the terms' events has before a number.
fn unused_stem(terms: &Terms, roots: impl Iterator<Item = Term>) -> String {
    let events = terms.events_in(roots);
    let is_taken = |stem: &str| {
        let texts = events.iter().map(|&event| terms.event_text(event));
        let mut words = texts.flat_map(|text| text.split(|c: char| !c.is_alphanumeric()));
        words.any(|word| word.strip_prefix(stem).is_some_and(|rest| rest.parse::<u64>().is_ok()))
    };
    let mut stem = STEM.to_owned();
    while is_taken(&stem) {
        stem.push_str(STEM);
    }
    stem
}

/// The term with subterms replaced as `done` says, which remembers the work.
pub fn replace_parts(terms: &mut Terms, term: Term, done: &mut FxHashMap<Term, Term>) -> Term {
    if let Some(&known) = done.get(&term) {
        return known;
    }
    let node = terms.node(term).map(|operand| deep(|| replace_parts(terms, operand, done)));
    let replaced = terms.add(node);
    done.insert(term, replaced);
    replaced
}
