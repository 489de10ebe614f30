//! One use of a law or a lemma, where the term that it gives is not known beforehand.

use super::arrange::Arranger;
use super::citation::Cited;
use crate::kernel::theory::pattern::Sort;
use crate::kernel::{Kernel, Theorem};
use crate::prove::{Derived, Direction, Fact, Given, Rewrite, Tactics};
use crate::term::{Node, Place, Term, Terms};

/// The subterms that can be rewritten, with their places, outermost and leftmost first.
pub fn places(terms: &Terms, term: Term) -> impl Iterator<Item = (Place, Term)> {
    let mut pending = vec![(Place::new(), term)];
    std::iter::from_fn(move || {
        let (place, term) = pending.pop()?;
        if !matches!(terms.node(term), Node::Mu(..)) {
            let operands: Vec<_> = (0..).zip(terms.node(term).operands()).collect();
            let below = |(turn, operand): (u8, Term)| ([&place[..], &[turn]].concat(), operand);
            pending.extend(operands.into_iter().rev().map(below));
        }
        Some((place, term))
    })
}

impl Cited {
    pub fn fact(&self) -> Fact {
        match self {
            Cited::Law(id) => Fact::Law(*id),
            Cited::Lemma(lemma) => Fact::Lemma(lemma.theorem),
        }
    }

    /// A use on the whole of `from` that changes it. An indexed law may rebracket it first.
    pub fn on(
        &self,
        kernel: &mut Kernel,
        direction: Direction,
        from: Term,
        supplied: &[Given],
    ) -> Derived<Option<Theorem>> {
        // Sharing can make a menu too long to walk, and nobody expands such a one by hand.
        const LARGEST_EXPANDED: u32 = 10_000;
        if kernel.terms().facts(from).size > LARGEST_EXPANDED && self.is_indexed(kernel) {
            return Ok(None);
        }
        let rewrite = Rewrite { fact: self.fact(), direction, given: supplied };
        let used = match rewrite.on(kernel, from)? {
            None if self.is_indexed(kernel) && is_expandable(kernel.node(from)) => {
                let flat = Arranger::brackets(kernel).arrange(kernel, from)?;
                rewrite.after(kernel, flat, &[])?
            }
            used => used,
        };
        Ok(used.filter(|used| !used.is_trivial()))
    }

    /// The variables that a person can give values to.
    pub fn variables(&self, kernel: &Kernel) -> Vec<(String, Sort)> {
        match self {
            Cited::Law(id) => {
                let variables = kernel.theory().law(*id).equation.variables.iter();
                let single = variables.filter(|v| v.family.is_none() && v.sort != Sort::IndexSet);
                single.map(|variable| (variable.name.clone(), variable.sort)).collect()
            }
            Cited::Lemma(lemma) => {
                let terms = kernel.terms();
                let names = terms.free_variables([lemma.theorem.left(), lemma.theorem.right()]);
                names.into_iter().map(|name| (terms.text(name).to_owned(), Sort::Process)).collect()
            }
        }
    }
}

/// Whether this is an operator that is distributed over choices, and not a choice or a prefix.
fn is_expandable(node: Node) -> bool {
    use crate::term::Op::{Interrupt, Parallel, Throw};
    matches!(
        node,
        Node::Hide(..) | Node::Rename(..) | Node::Binary(Parallel(_) | Throw(_) | Interrupt, ..)
    )
}
