//! One arrangement of every choice in a term, so that terms that differ only in order, brackets,
//! `STOP`s and repeats can be told alike. Costs a sort of each distinct choice.

use rustc_hash::FxHashMap;

use super::citation::{Citation, Cited};
use crate::base::deep;
use crate::kernel::theory::{Choice, LawId, Structure};
use crate::kernel::{Kernel, Refusal, Theorem};
use crate::prove::{Derived, Direction, Fact, Tactics};
use crate::term::{Node, Op, Term};

/// Arranges terms by some of the theory's structural laws.
pub struct Arranger {
    external: Structure,
    internal: Structure,
    known: FxHashMap<Term, Theorem>,
    /// Parts of longer choices, with their operands arranged.
    partly_known: FxHashMap<Term, Theorem>,
}

impl Arranger {
    fn keeping(kernel: &Kernel, keep: impl Fn(Structure, LawId) -> bool) -> Arranger {
        let [external, internal] = [Choice::External, Choice::Internal].map(|choice| {
            let all = kernel.theory().structure(choice);
            let kept = |law: Option<LawId>| law.filter(|&law| keep(all, law));
            Structure {
                associative: kept(all.associative),
                commutative: kept(all.commutative),
                absorbing: kept(all.absorbing),
            }
        });
        Arranger {
            external,
            internal,
            known: FxHashMap::default(),
            partly_known: FxHashMap::default(),
        }
    }

    /// By the structural laws that are cited.
    pub fn cited(kernel: &Kernel, citation: &Citation) -> Arranger {
        let is_cited =
            |law| citation.cited.iter().any(|c| matches!(c, Cited::Law(id) if *id == law));
        Arranger::keeping(kernel, |_, law| citation.rearranging || is_cited(law))
    }

    /// Changes brackets only.
    pub fn brackets(kernel: &Kernel) -> Arranger {
        Arranger::keeping(kernel, |all, law| all.associative == Some(law))
    }

    /// Changes brackets and order, which a choice over an index set does not have.
    pub fn brackets_and_order(kernel: &Kernel) -> Arranger {
        Arranger::keeping(kernel, |all, law| all.absorbing != Some(law))
    }

    /// Changes all but the order.
    pub fn tidying(kernel: &Kernel) -> Arranger {
        Arranger::keeping(kernel, |all, law| all.commutative != Some(law))
    }

    /// `from = to`, if they have the same arrangement.
    pub fn equate(
        &mut self,
        kernel: &mut Kernel,
        from: Term,
        to: Term,
    ) -> Derived<Option<Theorem>> {
        let (first, second) = (self.arrange(kernel, from)?, self.arrange(kernel, to)?);
        if first.right() != second.right() {
            return Ok(None);
        }
        // One rearrangement at each place reads better than two that meet.
        let direct = kernel.somewhere(from, to, &mut |kernel, from, to| {
            let is_choice = |term| matches!(kernel.node(term), Node::Binary(op, ..) if Choice::of(op).is_some());
            if is_choice(from) || is_choice(to) { kernel.rearranging(from, to) } else { Ok(None) }
        });
        match direct {
            Ok(Some(direct)) => Ok(Some(direct)),
            _ => kernel.meet(first, second).map(Some),
        }
    }

    /// The equation of `term` with its arrangement.
    pub fn arrange(&mut self, kernel: &mut Kernel, term: Term) -> Derived {
        if let Some(&known) = self.known.get(&term) {
            return Ok(known);
        }
        kernel.watch().tick()?;
        let choice = match kernel.node(term) {
            Node::Mu(..) => return Ok(Theorem::reflexivity(term)),
            Node::Binary(op, ..) => Choice::of(op),
            _ => None,
        };
        let laws = if choice == Some(Choice::External) { self.external } else { self.internal };
        let flattened = choice.filter(|_| laws.associative.is_some());
        let inner = self.operands(kernel, term, flattened.map(Choice::op))?;
        let outer = match (flattened, choice) {
            (Some(choice), _) => flatten(kernel, choice, laws, inner.right())?,
            (_, Some(_)) => order_pair(kernel, laws, inner.right())?,
            _ => Theorem::reflexivity(inner.right()),
        };
        let theorem = kernel.sequence(inner, [outer])?;
        self.known.insert(term, theorem);
        Ok(theorem)
    }

    /// Arranges the operands, looking through any tree of `chained`.
    fn operands(&mut self, kernel: &mut Kernel, term: Term, chained: Option<Op>) -> Derived {
        if let Some(&known) = self.partly_known.get(&term) {
            return Ok(known);
        }
        kernel.watch().tick()?;
        let premises = kernel.node(term).operands().map(|operand| {
            deep(|| match kernel.node(operand) {
                Node::Binary(op, ..) if Some(op) == chained => {
                    self.operands(kernel, operand, chained)
                }
                _ => self.arrange(kernel, operand),
            })
        });
        let premises = premises.collect::<Derived<Vec<_>>>()?;
        let theorem = kernel.congruence(term, &premises)?;
        self.partly_known.extend(chained.map(|_| (term, theorem)));
        Ok(theorem)
    }
}

/// Brackets to the left, but sets a leading `DIV` apart, as the indexed laws write a menu.
fn flatten(kernel: &mut Kernel, choice: Choice, laws: Structure, term: Term) -> Derived {
    let op = choice.op();
    let mut operands = kernel.leaves(op, term)?;
    if laws.commutative.is_some() {
        operands.sort_unstable();
    }
    if laws.absorbing.is_some() {
        let mut seen = rustc_hash::FxHashSet::default();
        operands.retain(|&operand| match choice {
            Choice::External => operand != Term::STOP,
            Choice::Internal => seen.insert(operand),
        });
    }
    let terms = kernel.terms_mut();
    let arranged = match operands.as_slice() {
        [Term::DIV, menu @ ..] if choice == Choice::External && !menu.is_empty() => {
            terms.chain(op, menu.iter().copied()).map(|menu| terms.binary(op, Term::DIV, menu))
        }
        _ => terms.chain(op, operands),
    };
    match kernel.rearrangement(choice, term, arranged.unwrap_or(Term::STOP)) {
        Err(Refusal::Lacks(..)) => Ok(Theorem::reflexivity(term)),
        proved => Ok(proved?),
    }
}

/// Without associativity, a choice can only swap its two operands, or absorb one.
fn order_pair(kernel: &mut Kernel, laws: Structure, term: Term) -> Derived {
    let mut theorem = Theorem::reflexivity(term);
    // `STOP` is the least term, so this puts it on the right, where it is absorbed.
    let is_rising = matches!(kernel.node(term), Node::Binary(_, left, right) if left < right);
    for law in [laws.commutative.filter(|_| is_rising), laws.absorbing].into_iter().flatten() {
        theorem =
            Fact::Law(law).used(Direction::Forward).after(kernel, theorem, &[])?.unwrap_or(theorem);
    }
    Ok(theorem)
}
