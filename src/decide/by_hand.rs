//! The prover for recursion, on what is left of a proof by hand.

use super::recursive::CheckerGuide;
use crate::base::Limit;
use crate::kernel::theory::Logic;
use crate::kernel::{Goal, Kernel, Relation, Theorem};
use crate::prove::recursion::Recursion;
use crate::prove::{Derived, Tactics};
use crate::term::{Definitions, Node, Op, Term};

/// Someone is waiting at the prompt, and the process may have no end of states.
const MOST_STEPS: usize = 1_000_000;

/// `left = right`, for terms without variables. It evaluates, so it is not for `Kernel::attempt`.
pub fn derive_recursively(
    kernel: &mut Kernel,
    definitions: &mut dyn Definitions,
    [left, right]: [Term; 2],
) -> Derived {
    // In the coarser models an equation costs two refinements.
    let goal = match kernel.node(left) {
        Node::Binary(Op::Internal, specification, process)
            if specification == right && kernel.theory().logic() != Logic::Cs =>
        {
            Goal { left: right, relation: Relation::Refines, right: process }
        }
        _ => Goal::equation(left, right),
    };
    let whole = kernel.watch().clone();
    kernel.set_watch(whole.capped(Limit::Steps, MOST_STEPS));
    let sides = [goal.left, goal.right].map(Theorem::reflexivity);
    let theorem =
        Recursion::new(kernel, definitions, &mut CheckerGuide::new(&whole)).prove(goal, sides);
    kernel.set_watch(whole);
    theorem
}
