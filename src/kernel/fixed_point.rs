//! Unfolding, and guarded fixed points.
//!
//! Assume a family of equations, prove each with assumptions used only under a prefix, and all hold.
//! A silent step is no guard, and only prefix and the choices may stand above an assumption: hiding
//! can turn a guard into a silent step.

use rustc_hash::FxHashSet;

use super::{Kernel, Proved, Refusal, Rule, Theorem};
use crate::term::{Node, Op, Term};

/// Equations that are assumed together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Family(u32);

#[derive(Clone, Default)]
pub(super) struct Assumptions {
    equations: FxHashSet<(Term, Term)>,
    /// Nothing can be added once all are proved.
    is_fixed: bool,
}

/// How a theorem depends on assumptions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Closed,
    /// It uses the family's assumptions only under a prefix.
    Guarded(Family),
    Bare(Family),
}

impl Standing {
    fn family(self) -> Option<Family> {
        match self {
            Standing::Closed => None,
            Standing::Guarded(family) | Standing::Bare(family) => Some(family),
        }
    }

    /// That of a theorem with two premises.
    fn and(self, other: Standing) -> Result<Standing, Refusal> {
        match (self.family(), other.family()) {
            (_, None) => Ok(self),
            (None, _) => Ok(other),
            (ours, theirs) if ours != theirs => Err(Refusal::OtherFamily),
            _ => Ok(if matches!(self, Standing::Bare(_)) { self } else { other }),
        }
    }

    /// That of a congruence under `node`.
    pub(super) fn under(self, node: Node) -> Result<Standing, Refusal> {
        match (self.family(), node) {
            (None, _) | (_, Node::Binary(Op::External | Op::Internal | Op::Sliding, ..)) => {
                Ok(self)
            }
            (Some(family), Node::Prefix(..)) => Ok(Standing::Guarded(family)),
            _ => Err(Refusal::Assumed),
        }
    }
}

impl Kernel {
    pub fn standing(&self, theorem: Theorem) -> Standing {
        let recorded = theorem.index().and_then(|index| self.standings.get(index));
        recorded.copied().unwrap_or(Standing::Closed)
    }

    /// Refuses another kernel's theorems, and gives the standing of what follows from these.
    #[inline]
    pub(super) fn admit(&self, premises: &[Theorem]) -> Result<Standing, Refusal> {
        premises.iter().try_fold(Standing::Closed, |so_far, &premise| match self.owns(premise) {
            true => so_far.and(self.standing(premise)),
            false => Err(Refusal::Foreign),
        })
    }

    pub(super) fn admit_closed(&self, premises: &[Theorem]) -> Result<(), Refusal> {
        if self.admit(premises)? == Standing::Closed { Ok(()) } else { Err(Refusal::Assumed) }
    }

    /// `call = body`, by a definition on which the theorem then rests: see [`Kernel::foundation`].
    pub fn unfold_call(&mut self, call: Term, body: Term) -> Proved {
        if !matches!(self.terms.node(call), Node::Call(_)) {
            return Err(Refusal::NotRecursion);
        }
        self.refuse_free_variables(body)?;
        self.push(call, body, Rule::Unfolding, Standing::Closed)
    }

    /// `mu X . P` equals `P` with itself in the place of `X`.
    pub fn unfold_mu(&mut self, mu: Term) -> Proved {
        let Node::Mu(name, body) = self.terms.node(mu) else { return Err(Refusal::NotRecursion) };
        self.refuse_free_variables(mu)?;
        let body = self.terms.substitute(body, &[(name, mu)]);
        self.push(mu, body, Rule::Unfolding, Standing::Closed)
    }

    /// An instance replaces no variable inside a recursion, so none may come out of one.
    fn refuse_free_variables(&mut self, term: Term) -> Result<(), Refusal> {
        if !self.terms.facts(term).variable {
            return Ok(());
        }
        self.visit(self.terms.subterms([term]).len())?;
        if self.terms.free_variables([term]).is_empty() {
            Ok(())
        } else {
            Err(Refusal::FreeVariable)
        }
    }

    pub fn new_family(&mut self) -> Family {
        self.families.push(Assumptions::default());
        Family(self.families.len() as u32 - 1)
    }

    fn assumptions(&mut self, family: Family) -> Result<&mut Assumptions, Refusal> {
        self.families.get_mut(family.0 as usize).ok_or(Refusal::OtherFamily)
    }

    /// `left = right`, which [`Kernel::fix`] will want proved.
    pub fn assume(&mut self, family: Family, left: Term, right: Term) -> Proved {
        let assumptions = self.assumptions(family)?;
        if assumptions.is_fixed {
            return Err(Refusal::Fixed);
        }
        assumptions.equations.extend((left != right).then_some((left, right)));
        self.record(left, right, Rule::Assumption(family), Standing::Bare(family))
    }

    /// The equation of the first proof, closed, if every assumption is among those of the proofs,
    /// and none of these is bare.
    pub fn fix(&mut self, family: Family, proofs: Vec<Theorem>) -> Proved {
        match self.admit(&proofs)?.and(Standing::Guarded(family))? {
            Standing::Bare(_) => return Err(Refusal::Unguarded),
            Standing::Guarded(_) | Standing::Closed => self.visit(proofs.len())?,
        }
        let proved: FxHashSet<_> = proofs.iter().map(|proof| (proof.left, proof.right)).collect();
        let assumptions = self.assumptions(family)?;
        let first = proofs.first().filter(|_| assumptions.equations.is_subset(&proved));
        let &Theorem { left, right, .. } = first.ok_or(Refusal::Unproved)?;
        assumptions.is_fixed = true;
        self.push(left, right, Rule::Fix(family, proofs.into()), Standing::Closed)
    }

    /// `theorem` again, closed, since `fixed` proved the assumptions of its family.
    pub fn discharge(&mut self, fixed: Theorem, theorem: Theorem) -> Proved {
        self.admit_closed(&[fixed])?;
        let &Rule::Fix(family, _) = self.rule(fixed) else { return Err(Refusal::Unproved) };
        if self.admit(&[theorem])? == Standing::Closed {
            return Ok(theorem);
        }
        self.standing(theorem).and(Standing::Guarded(family))?;
        self.record(theorem.left, theorem.right, Rule::Discharge(fixed, theorem), Standing::Closed)
    }
}
