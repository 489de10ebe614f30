//! Linked parallel as renaming, parallel and hiding, up to strong bisimilarity. The kernel's rule
//! for a cycle of silent steps is about hiding, and so serves links too.

use rustc_hash::FxHashMap;

use crate::base::{Diagnostic, deep};
use crate::term::{Definitions, Name, Node, Op, Term, Terms};

/// The script's definitions, with their links translated.
pub struct Wired<'a> {
    script: &'a mut dyn Definitions,
    done: FxHashMap<Term, Term>,
}

impl<'a> Wired<'a> {
    pub fn new(script: &'a mut dyn Definitions) -> Self {
        Wired { script, done: FxHashMap::default() }
    }

    /// Both ends of a link become an event that nobody can write. It is hidden at once, so that no
    /// operand performs it.
    pub fn translate(&mut self, terms: &mut Terms, term: Term) -> Term {
        if !terms.facts(term).beyond_paper {
            return term;
        }
        if let Some(&done) = self.done.get(&term) {
            return done;
        }
        let mut node = terms.node(term).map(|operand| deep(|| self.translate(terms, operand)));
        if let Node::Binary(Op::Linked(links), left, right) = node {
            let mut wires = Vec::new();
            for (a, b) in terms.pairs(links).to_vec() {
                let name = format!("{}<->{}", terms.event_text(a), terms.event_text(b));
                wires.push((a, b, terms.event(&name)));
            }
            let on_left = terms.renaming(wires.iter().map(|&(a, _, wire)| (a, wire)));
            let on_right = terms.renaming(wires.iter().map(|&(_, b, wire)| (b, wire)));
            let (left, right) =
                (terms.add(Node::Rename(left, on_left)), terms.add(Node::Rename(right, on_right)));
            let hidden = terms.event_set(wires.iter().map(|it| it.2));
            node = Node::Hide(terms.binary(Op::Parallel(hidden), left, right), hidden);
        }
        *self.done.entry(term).or_insert(terms.add(node))
    }
}

impl Definitions for Wired<'_> {
    fn unfold(&mut self, terms: &mut Terms, call: Name) -> Result<Term, Diagnostic> {
        self.script.unfold(terms, call).map(|body| self.translate(terms, body))
    }
}
