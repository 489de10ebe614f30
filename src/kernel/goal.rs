//! What a theorem is wanted for.

use super::{Kernel, Theorem};
use crate::kernel::theory::Logic;
use crate::term::{Node, Op, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Relation {
    Equals,
    /// `P [= Q`, which is the equation `P |~| Q = P` (Proposition 3 of the paper).
    Refines,
}

impl Relation {
    /// The relation in CSPm.
    pub fn symbol(self, logic: Logic) -> &'static str {
        match (self, logic) {
            (Relation::Equals, _) => "=",
            (Relation::Refines, Logic::Cs) => "[CS=",
            (Relation::Refines, Logic::Fd) => "[FD=",
            (Relation::Refines, Logic::Failures) => "[F=",
            (Relation::Refines, Logic::Traces) => "[T=",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Goal {
    pub left: Term,
    pub relation: Relation,
    pub right: Term,
}

impl Goal {
    pub fn equation(left: Term, right: Term) -> Goal {
        Goal { left, relation: Relation::Equals, right }
    }

    /// The two sides of the equation to prove.
    pub fn sides(self, terms: &mut Terms) -> (Term, Term) {
        match self.relation {
            Relation::Equals => (self.left, self.right),
            Relation::Refines => (terms.binary(Op::Internal, self.left, self.right), self.left),
        }
    }

    pub fn is_proved_by(self, kernel: &Kernel, theorem: Theorem) -> bool {
        let (left, right) = (theorem.left(), theorem.right());
        kernel.admit_closed(&[theorem]).is_ok()
            && match self.relation {
                Relation::Equals => (left, right) == (self.left, self.right),
                Relation::Refines => {
                    kernel.terms().node(left) == Node::Binary(Op::Internal, self.left, self.right)
                        && right == self.left
                }
            }
    }

    /// The goal in CSPm, each side cut short after about `width` characters.
    pub fn text(self, terms: &Terms, logic: Logic, width: usize) -> String {
        let (left, right) = (terms.brief(self.left, width), terms.brief(self.right, width));
        format!("{left} {} {right}", self.relation.symbol(logic))
    }
}
