//! Conveniences built from the kernel's rules. They cannot make a false theorem, only fail.

use smallvec::SmallVec;

use super::Axiom;
use crate::base::{Cause, Diagnostic, Halt, deep};
use crate::kernel::theory::{Choice, LawId, Logic, Theory};
use crate::kernel::{Kernel, Need, Refusal, Theorem};
use crate::prove::Direction;
use crate::term::{Node, Op, Term, Terms};

/// Why a derivation could not go on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stuck {
    #[error("it needs {0}, which is not among the loaded laws")]
    Lacks(String),
    #[error("it needs {0}, and the loaded law of that name says something else")]
    Unusable(&'static str),
    #[error("by Table 1 the process has no end of states")]
    Endless,
    #[error("the process loops silently in a way that no rule covers")]
    SilentLoop,
    #[error("it is long for the size of the check (--derive always goes on)")]
    Costly,
    #[error("the goal is false")]
    False,
    /// A definition could not be evaluated, or the guide gave no answer.
    #[error("{0}")]
    Failed(Diagnostic),
    #[error("the kernel refused a step: {0}")]
    Refused(Refusal),
    #[error(transparent)]
    Halted(#[from] Halt),
}

impl From<Refusal> for Stuck {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Halted(halt) => Stuck::Halted(halt),
            Refusal::Lacks(choice, need) => {
                let theory = Theory::built_in(Logic::Cs);
                let structure = theory.structure(choice);
                let law = match need {
                    Need::Associativity => structure.associative,
                    Need::Commutativity => structure.commutative,
                    Need::Absorption => structure.absorbing,
                };
                law.map_or(Stuck::Refused(refusal), |id| Stuck::Lacks(theory.law(id).name.clone()))
            }
            other => Stuck::Refused(other),
        }
    }
}

impl From<Diagnostic> for Stuck {
    fn from(diagnostic: Diagnostic) -> Self {
        match diagnostic.cause() {
            Cause::Halted(halt) => Stuck::Halted(halt),
            _ => Stuck::Failed(diagnostic),
        }
    }
}

impl From<Stuck> for Diagnostic {
    fn from(stuck: Stuck) -> Self {
        match stuck {
            Stuck::Halted(halt) => halt.into(),
            other => Diagnostic::unsupported(format!("the derivation stopped: {other}")),
        }
    }
}

pub type Derived<T = Theorem> = Result<T, Stuck>;

/// The operands in which two terms differ, if they differ in nothing else.
pub fn only_difference(terms: &Terms, from: Term, to: Term) -> Option<(u8, (Term, Term))> {
    let (before, after) = (terms.node(from), terms.node(to));
    let mut differing =
        (0..).zip(before.operands().zip(after.operands())).filter(|(_, (p, q))| p != q);
    differing.next().filter(|_| before.same_operator(after) && differing.next().is_none())
}

#[easy_ext::ext(Tactics)]
pub impl Kernel {
    fn node(&self, term: Term) -> Node {
        self.terms().node(term)
    }

    fn binary(&mut self, op: Op, left: Term, right: Term) -> Term {
        self.terms_mut().binary(op, left, right)
    }

    fn oriented(&mut self, theorem: Theorem, direction: Direction) -> Derived {
        Ok(if direction == Direction::Forward { theorem } else { self.symmetry(theorem)? })
    }

    /// Transitivity over equations that each start where the last ended.
    fn sequence<const N: usize>(&mut self, first: Theorem, rest: [Theorem; N]) -> Derived {
        Ok(rest.into_iter().try_fold(first, |so_far, next| self.transitivity(so_far, next))?)
    }

    /// From `P = R` and `Q = R`, `P = Q`.
    fn meet(&mut self, first: Theorem, second: Theorem) -> Derived {
        let back = self.symmetry(second)?;
        self.sequence(first, [back])
    }

    /// Congruence for `op`.
    fn both(&mut self, op: Op, left: Theorem, right: Theorem) -> Derived {
        let term = self.binary(op, left.left(), right.left());
        Ok(self.congruence(term, &[left, right])?)
    }

    /// Rewrites the subterm of `term` at `place`, which must be the left side of `theorem`.
    fn at(&mut self, term: Term, place: &[u8], theorem: Theorem) -> Derived {
        let mut above = SmallVec::<[Term; 8]>::new();
        let mut here = term;
        for &turn in place {
            above.push(here);
            here = self.node(here).operands().nth(turn.into()).ok_or(Refusal::NotOperands)?;
        }
        if here != theorem.left() {
            return Err(Refusal::NotOperands.into());
        }
        above.into_iter().zip(place).rev().try_fold(theorem, |inner, (whole, &turn)| {
            let mut premises: SmallVec<[_; 2]> =
                self.node(whole).operands().map(Theorem::reflexivity).collect();
            premises[usize::from(turn)] = inner;
            Ok(self.congruence(whole, &premises)?)
        })
    }

    /// Goes on from `so_far` by rewriting its right side at `place`.
    fn then_at(&mut self, so_far: Theorem, place: &[u8], theorem: Theorem) -> Derived {
        let next = self.at(so_far.right(), place, theorem)?;
        self.sequence(so_far, [next])
    }

    /// The loaded law that has the name of a built-in one.
    fn axiom(&self, axiom: Axiom) -> Derived<LawId> {
        self.theory().find(axiom.name()).ok_or_else(|| Stuck::Lacks(axiom.name().to_owned()))
    }

    /// One rearrangement of either choice, if the terms differ by no more.
    fn rearranging(&mut self, from: Term, to: Term) -> Derived<Option<Theorem>> {
        for choice in Choice::BOTH {
            match self.rearrangement(choice, from, to) {
                Err(Refusal::OtherOperands) => {}
                proved => return Ok(Some(proved?)),
            }
        }
        Ok(None)
    }

    /// Proves `from = to` by `step`, tried on the whole terms and then on the parts that differ.
    fn somewhere(
        &mut self,
        from: Term,
        to: Term,
        step: &mut impl FnMut(&mut Kernel, Term, Term) -> Derived<Option<Theorem>>,
    ) -> Derived<Option<Theorem>> {
        if from == to {
            return Ok(Some(Theorem::reflexivity(from)));
        }
        self.watch().tick()?;
        if let Some(theorem) = step(self, from, to)? {
            return Ok(Some(theorem));
        }
        let (before, after) = (self.node(from), self.node(to));
        if !before.same_operator(after) || matches!(before, Node::Mu(..)) {
            return Ok(None);
        }
        let mut premises = SmallVec::<[Theorem; 2]>::new();
        for (from, to) in before.operands().zip(after.operands()) {
            let Some(premise) = deep(|| self.somewhere(from, to, step))? else { return Ok(None) };
            premises.push(premise);
        }
        Ok(Some(self.congruence(from, &premises)?))
    }
}
