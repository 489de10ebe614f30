//! The rule that reorders and rebrackets a choice in one step.
//!
//! It stands for uses of associativity, commutativity, and the law that drops a `STOP` from `[]`
//! or a repeat from `|~|`, and is refused if the theory lacks one that the step calls for.

use super::{Kernel, Proved, Refusal, Rule, Standing, Theorem};
use crate::base::{Halt, Limit};
use crate::kernel::theory::{Choice, Structure};
use crate::term::{Op, Term};

/// A property of a choice operator that a rearrangement calls for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Associativity,
    Commutativity,
    Absorption,
}

impl Kernel {
    /// `left = right`, if they are `[]` trees with the same operands, each as often, apart from
    /// `STOP`; or `|~|` trees with the same set of operands.
    pub fn rearrangement(&mut self, choice: Choice, left: Term, right: Term) -> Proved {
        if left == right {
            return Ok(Theorem::reflexivity(left));
        }
        let (mut before, mut after) = (self.operands(choice, left)?, self.operands(choice, right)?);
        let regroups = before.len() > 2 || after.len() > 2;
        let reorders = if regroups { before != after } else { before[0] != after[0] };
        before.sort_unstable();
        after.sort_unstable();
        let absorbs = before != after;
        for operands in [&mut before, &mut after] {
            match choice {
                Choice::External => operands.retain(|&operand| operand != Term::STOP),
                Choice::Internal => operands.dedup(),
            }
        }
        if before != after {
            return Err(Refusal::OtherOperands);
        }
        let structure = self.theory.structure(choice);
        let cite = |is_needed: bool, law: Option<_>, need| match law {
            _ if !is_needed => Ok(None),
            Some(law) => Ok(Some(law)),
            None => Err(Refusal::Lacks(choice, need)),
        };
        let laws = Structure {
            associative: cite(regroups, structure.associative, Need::Associativity)?,
            commutative: cite(reorders, structure.commutative, Need::Commutativity)?,
            absorbing: cite(absorbs, structure.absorbing, Need::Absorption)?,
        };
        self.record(left, right, Rule::Rearrangement(choice, laws), Standing::Closed)
    }

    /// The operands of a tree of `op`, unless sharing makes them more than the limit on terms.
    pub fn leaves(&self, op: Op, term: Term) -> Result<Vec<Term>, Halt> {
        let most = self.watch.limits.terms.saturating_add(1);
        let mut leaves = Vec::with_capacity(32);
        leaves.extend(self.terms.leaves(op, term).take(most));
        self.watch.check(Limit::Terms, leaves.len())?;
        Ok(leaves)
    }

    fn operands(&mut self, choice: Choice, term: Term) -> Result<Vec<Term>, Halt> {
        let operands = self.leaves(choice.op(), term)?;
        self.visit(operands.len())?;
        Ok(operands)
    }
}
