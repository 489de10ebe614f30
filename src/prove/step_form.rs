//! Step forms: `M [> (|~| T)`, a menu `M` that can slide to each successor in `T`, or `M` alone.

use crate::term::{Node, Op, Term, Terms};

pub struct StepForm {
    /// How many `DIV`s the menu starts with.
    pub divergences: usize,
    pub moves: Vec<Term>,
    pub successors: Vec<Term>,
}

impl StepForm {
    /// The menu, and the choice of successors if there is one.
    pub fn halves(terms: &Terms, form: Term) -> (Term, Option<Term>) {
        match terms.node(form) {
            Node::Binary(Op::Sliding, menu, rest) => (menu, Some(rest)),
            _ => (form, None),
        }
    }

    /// Both choices must be bracketed to the left.
    pub fn read(terms: &Terms, form: Term) -> Option<StepForm> {
        let (menu, rest) = StepForm::halves(terms, form);
        let mut moves =
            if menu == Term::STOP { Vec::new() } else { terms.spine(Op::External, menu) };
        let divergences = moves.iter().take_while(|&&summand| summand == Term::DIV).count();
        moves.drain(..divergences);
        let successors = rest.map_or(Vec::new(), |rest| terms.spine(Op::Internal, rest));
        moves.iter().all(|&it| terms.as_move(it).is_some()).then_some(StepForm {
            divergences,
            moves,
            successors,
        })
    }
}
