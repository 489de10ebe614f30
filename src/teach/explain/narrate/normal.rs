//! The stage of normal forms, in words.

use super::{CAPITAL_SIDES, Narrator, strong};
use crate::kernel::Theorem;
use crate::kernel::theory::Logic;
use crate::prove::Tactics;
use crate::render::document::{Element, Inline, Scrutiny, Tone, say};
use crate::teach::explain::normal::{Case, NormalisedSide};
use crate::term::{Node, Op, Term};

impl Narrator<'_> {
    pub fn normal_forms(&mut self, sides: &[NormalisedSide; 2]) {
        self.stage("normal form");
        self.paragraph(match self.logic() {
            Logic::Cs => say![
                "A menu is an external choice of moves, which are prefixed normal forms, and perhaps ",
                Term::DIV,
                ". A normal form is a menu, or a sliding choice from one menu, the top, to an \
                 internal choice of resting menus. Structural induction removes each operator in \
                 turn, innermost first; prefixes and menus need no work.",
            ],
            Logic::Fd | Logic::Failures | Logic::Traces => say![
                "A normal form is ",
                Term::DIV,
                ", or an internal choice of menus, each an external choice of prefixed normal \
                 forms. Structural induction removes each operator in turn, innermost first. Each \
                 result is also made unique: D2 to D4 give an event the same continuation in all \
                 menus, and only the least menus are kept, with the menu of all events.",
            ],
        });
        for (name, side) in CAPITAL_SIDES.into_iter().zip(sides) {
            self.side(name, side);
        }
    }

    fn side(&mut self, name: &str, NormalisedSide { theorem, cases }: &NormalisedSide) {
        let name = strong(format!("{name} side."));
        let result = Theorem::reflexivity(theorem.right());
        let Some(cases) = cases else {
            self.paragraph(say![
                name,
                " It is too large to follow operator by operator, unless --full asks for that. The \
                 normaliser takes it in one go, simplifying as it goes, to:",
            ]);
            return self.chain(&[result]);
        };
        if theorem.is_trivial() {
            return self.paragraph(say![name, " It is a normal form already."]);
        }
        if cases.is_empty() {
            self.paragraph(say![name, " The cases above already give its normal form:"]);
            return self.chain(&[result]);
        }
        let count = crate::render::counted(cases.len(), "operator");
        let verb = if cases.len() == 1 { "needs" } else { "need" };
        self.paragraph(say![name, format!(" {count} {verb} work.")]);
        // The outermost case is always shown, as it ends in the normal form.
        let omission = |hidden| format!("The next {hidden} are left out; --full shows them.");
        self.abridged(cases, Self::case, omission);
        if cases.last().is_none_or(|case| case.shrinking.right() != theorem.right()) {
            self.paragraph(say!["With that in place, the whole side is a normal form:"]);
            self.chain(&[result]);
        }
    }

    fn case(&mut self, &Case { part, step, shrinking }: &Case) {
        let node = self.kernel.node(part);
        let is_menu = !matches!(self.kernel.node(step.right()), Node::Binary(Op::Sliding, ..));
        let (operator, cs, fd) = match node {
            Node::Binary(Op::Internal, ..) => (
                "Internal choice",
                "S5 makes each operand a sliding choice, and S6 joins them.",
                "The menus of the operands are pooled, unless one diverges.",
            ),
            Node::Binary(Op::External, ..) => (
                "External choice",
                match is_menu {
                    true => "The operands are menus, and make one menu.",
                    false => {
                        "S5 makes each operand a sliding choice, S7 joins them, and D1 multiplies \
                         out the resting menus."
                    }
                },
                "D1 multiplies out the menus, unless an operand diverges.",
            ),
            Node::Binary(Op::Sliding, ..) => (
                "Sliding choice",
                "S2 to S4 gather all but the final resting menus into the top.",
                "SC writes it with the other two choices.",
            ),
            Node::Binary(Op::Parallel(_), ..) => (
                "Parallel composition",
                "P1 and P4 to P16 expand it by the shapes of its operands, leaving smaller cases.",
                "P1 to P4 expand it, leaving smaller cases.",
            ),
            Node::Hide(..) => (
                "Hiding",
                "H1 and H5 to H8 turn each hidden move into a silent one, leaving smaller cases.",
                "H1 to H4 turn each hidden move into an internal choice, leaving smaller cases.",
            ),
            Node::Rename(_, relation) if !self.kernel.terms().is_function(relation) => (
                "One-to-many renaming",
                "R0 to R5 carry it through the choices, and R3 gives a move for each image of an event.",
                "R1 to R5 carry it through the choices, and R3 gives a move for each image of an event.",
            ),
            Node::Binary(Op::Sequence, ..) => (
                "Sequential composition",
                "Q1 and Q5 to Q8 turn termination into a silent step to the second process, as H1 and \
                 H5 to H8 do a hidden move.",
                "Q1 to Q4 turn termination into a sliding choice to the second process, as H1 to H4 do \
                 a hidden move.",
            ),
            Node::Binary(Op::Alphabetised(..), ..) => {
                let how = "AX expands it: each operand keeps to its alphabet, and both do what the \
                           alphabets share, and terminate, together.";
                ("Alphabetised parallel", how, how)
            }
            Node::Binary(Op::Linked(_), ..) => {
                let how = "LX expands it: linked events happen together and silently, and the operands \
                           terminate together.";
                ("Linked parallel", how, how)
            }
            Node::Rename(..) => (
                "Renaming",
                "R0 to R5 carry it through the choices to each event.",
                "R1 to R5 carry it through the choices to each event.",
            ),
            Node::Binary(Op::Throw(_), ..) => (
                "Throw",
                "T0 to T6 carry it through the choices to each event that throws.",
                "T1 to T6 carry it through the choices to each event that throws.",
            ),
            Node::Binary(Op::Interrupt, ..) => (
                "Interrupt",
                "The interrupting process is offered at every state of the other.",
                "U1 to U5 offer the interrupting process at every state of the other.",
            ),
            _ => ("Prefix", "It keeps a normal form normal.", "It keeps a normal form normal."),
        };
        let how = if self.logic() == Logic::Cs { cs } else { fd };
        let mut sentence = match part == step.left() {
            true => say![operator, ". ", how],
            false => say![
                operator,
                ", in ",
                Inline::Term(part, Scrutiny::Mentioned),
                ", with its operands in normal form. ",
                how
            ],
        };
        if !shrinking.is_trivial() {
            sentence
                .extend(say![" As the result is large, a last step saturates and prunes it now."]);
        }
        let is_ours = match node {
            Node::Rename(_, relation) => !self.kernel.terms().is_function(relation),
            node => matches!(
                node,
                Node::Binary(Op::Sequence | Op::Alphabetised(..) | Op::Linked(_), ..)
            ),
        };
        self.push(Element::Paragraph(if is_ours { Tone::Gap } else { Tone::Plain }, sentence));
        self.chain(&[step, shrinking]);
    }
}
