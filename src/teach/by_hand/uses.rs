//! One use of a law, a lemma or a definition.

use super::arrange::Arranger;
use super::citation::Cited;
use crate::kernel::theory::pattern::Sort;
use crate::kernel::{Kernel, Proved, Refusal, Standing, Theorem};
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
    /// None unless it has instances.
    pub fn fact(&self, kernel: &Kernel) -> Option<Fact> {
        match self {
            Cited::Law(id) => Some(Fact::Law(*id)),
            Cited::Lemma(lemma) => {
                let is_closed = kernel.standing(lemma.theorem) == Standing::Closed;
                (is_closed && !self.variables(kernel).is_empty())
                    .then_some(Fact::Lemma(lemma.theorem))
            }
            Cited::Unfolding(_) | Cited::Cycle(_) => None,
        }
    }

    /// The use that turns the whole of `from` into `to`.
    pub fn between(
        &self,
        kernel: &mut Kernel,
        direction: Direction,
        from: Term,
        to: Term,
    ) -> Derived<Option<Theorem>> {
        match self.fact(kernel) {
            Some(fact) => fact.used(direction).between(kernel, from, to),
            None => self.as_it_stands(kernel, direction, from, Some(to)),
        }
    }

    fn as_it_stands(
        &self,
        kernel: &mut Kernel,
        direction: Direction,
        from: Term,
        to: Option<Term>,
    ) -> Derived<Option<Theorem>> {
        const LARGEST_FOLDED: u32 = 2000;
        let mut equations = Vec::new();
        match self {
            Cited::Law(_) => {}
            Cited::Lemma(lemma) => equations.push(lemma.theorem),
            Cited::Cycle(lemma) => {
                let mut member = |term| permitted(kernel.member(lemma.theorem, term));
                let ends = member(from)?.zip(member(to.unwrap_or(lemma.theorem.left()))?);
                return ends.map(|(from, to)| kernel.meet(from, to)).transpose();
            }
            Cited::Unfolding(definitions) => {
                let terms = kernel.terms();
                let mut recursions = match (direction, to) {
                    (Direction::Forward, _) => vec![from],
                    (Direction::Backward, Some(to)) => vec![to],
                    _ if terms.facts(from).size > LARGEST_FOLDED => Vec::new(),
                    _ => terms.subterms([from]),
                };
                recursions.retain(|&it| matches!(terms.node(it), Node::Mu(..)));
                for recursion in recursions {
                    equations.extend(permitted(kernel.unfold_mu(recursion))?);
                }
                equations.extend(definitions);
            }
        }
        let fits = |equation: &Theorem| {
            let (source, result) = direction.orient((equation.left(), equation.right()));
            source == from && to.is_none_or(|to| to == result)
        };
        equations.into_iter().find(fits).map(|it| kernel.oriented(it, direction)).transpose()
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
        let Some(fact) = self.fact(kernel) else {
            let used = self.as_it_stands(kernel, direction, from, None)?;
            return Ok(used.filter(|used| used.left() != used.right()));
        };
        let rewrite = Rewrite { fact, direction, given: supplied };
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
            Cited::Unfolding(_) | Cited::Cycle(_) => Vec::new(),
        }
    }
}

/// `None` if the rule does not apply.
fn permitted(proved: Proved) -> Derived<Option<Theorem>> {
    match proved {
        Err(Refusal::Halted(halt)) => Err(halt.into()),
        proved => Ok(proved.ok()),
    }
}

/// Whether this is an operator that is distributed over choices, and not a choice or a prefix.
fn is_expandable(node: Node) -> bool {
    use crate::term::Op::{External, Internal, Sliding};
    match node {
        Node::Binary(op, ..) => !matches!(op, External | Internal | Sliding),
        _ => matches!(node, Node::Hide(..) | Node::Rename(..)),
    }
}
