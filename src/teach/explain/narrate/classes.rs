//! Classes, assumed equations and heads, in words.

use super::states::{equation, state};
use super::{Narrator, SIDES, listed, strong};
use crate::kernel::{Goal, Theorem};
use crate::prove::recursion::account::{
    Agreement, ClassAccount, Descent, Disparity, Ground, StateHead,
};
use crate::render::counted;
use crate::render::document::{Element, Scrutiny, Sentence, Tone, say};
use crate::term::Term;

const HEAD: &str = "A state's head is its step form, with each successor replaced by its own head \
    and each continuation by its representative, and then saturated and pruned as in the paper. \
    Equal states have the very same head.";

impl Narrator<'_> {
    pub(super) fn classes(&mut self, account: &ClassAccount, assumes: bool) {
        self.stage("classes");
        let states = counted(account.classes.iter().map(Vec::len).sum(), "state");
        let classes = match account.classes.len() {
            1 => "1 class".to_owned(),
            count => format!("{count} classes"),
        };
        self.paragraph(say![format!(
            "The checker sorts the {states} into {classes} of equal ones, and each class gets a \
             representative. That is only a hint: were it wrong, the kernel would refuse the proof."
        )]);
        self.items(&account.classes, |this, class| this.class(class));
        if !account.descent.is_empty() {
            return self.descent(&account.descent);
        }
        if account.agreements.is_empty() {
            return self.paragraph(say!["The two sides are the same term."]);
        }
        self.stage("the equations to assume");
        self.paragraph(say![match assumes {
            true => {
                "The goal is the first. Each of the others is needed after a move, in the proof of \
                 one before it. All are assumed at once, but may be used only under a prefix."
            }
            false => "Only the goal is on the list, and its proof will not need it.",
        }]);
        let numbered: Vec<_> = (1..).zip(&account.agreements).collect();
        self.items(&numbered, |_, &(number, &Agreement { theorem, ground, .. })| {
            let mut sentence = say![format!("({number}) "), equation(theorem)];
            if let Ground::Ahead([ahead, behind]) = ground {
                sentence.extend(say![
                    ", for Prune: ",
                    state(ahead),
                    " is ahead of ",
                    state(behind)
                ]);
            }
            sentence
        });
        self.stage("heads");
        self.paragraph(say![HEAD]);
        for &(number, agreement) in numbered.iter().take(self.budget.items) {
            self.agreement(number, agreement);
        }
        self.further(numbered.len(), "equation");
    }

    fn class(&self, class: &[Term]) -> Sentence {
        let [representative, others @ ..] = class else { return Vec::new() };
        if others.is_empty() {
            return say![state(*representative), " is alone."];
        }
        let shown = others.len().min(self.budget.items.div_ceil(4));
        let more = (shown < others.len()).then(|| say![format!("{} more", others.len() - shown)]);
        let mut sentence = say![state(*representative), " stands for "];
        sentence.extend(listed(others[..shown].iter().map(|&it| say![state(it)]).chain(more)));
        sentence.extend(say!["."]);
        sentence
    }

    fn agreement(&mut self, number: usize, Agreement { ground, heads, .. }: &Agreement) {
        let [first, second] = heads.each_ref().map(|head| head.theorem);
        let mut sentence = say![strong(format!("Equation {number}.")), " "];
        match *ground {
            Ground::Equal([left, right]) => {
                sentence.extend(say![state(left), " and ", state(right), " both have the head"]);
                self.paragraph(sentence);
                self.chain(&[Theorem::reflexivity(first.right())]);
            }
            Ground::Ahead([ahead, behind]) => {
                sentence.extend(say![
                    "The head of ",
                    state(behind),
                    " has each resting menu of the head of ",
                    state(ahead),
                    ", and covers each of its moves. So their internal choice prunes to the second:",
                ]);
                self.paragraph(sentence);
                self.heads([first, second]);
            }
        }
        let mut remarks = Vec::new();
        for StateHead { theorem, uses, pruned } in heads {
            if !uses.is_empty() {
                let mut remark = say!["For ", state(theorem.left()), " that uses "];
                remark.extend(listed(uses.iter().map(|at| say![format!("({})", at + 1)])));
                remark.extend(say![", under a prefix."]);
                remarks.push(remark);
            }
            remarks.extend(pruned.iter().map(|&[dropped, keeper]| {
                say![
                    "In ",
                    state(theorem.left()),
                    ", Prune drops ",
                    dropped,
                    " beside ",
                    keeper,
                    "."
                ]
            }));
        }
        let count = remarks.len();
        self.list(remarks, count);
    }

    fn heads(&mut self, heads: [Theorem; 2]) {
        for head in heads {
            match head.is_trivial() {
                true => self.paragraph(say![state(head.left()), " is its own head."]),
                false => self.push(Element::Goal(
                    Goal::equation(head.left(), head.right()),
                    Scrutiny::Examined,
                )),
            }
        }
    }

    fn descent(&mut self, descent: &[Descent]) {
        self.paragraph(say![
            "The two sides are in different classes, so no assumption could be proved that joins \
             them. Their heads show why."
        ]);
        self.stage("heads");
        self.paragraph(say![HEAD]);
        self.abridged(descent, Self::disparity, |hidden| {
            format!("So it goes on for {hidden} more events, which --full shows. It ends with:")
        });
    }

    fn disparity(&mut self, &Descent { ref heads, side, disparity }: &Descent) {
        let heads = heads.each_ref().map(|head| head.theorem);
        let (own, other) = (state(heads[side].left()), state(heads[1 - side].left()));
        self.paragraph(say![
            "Compare ",
            state(heads[0].left()),
            " with ",
            state(heads[1].left()),
            "."
        ]);
        self.heads(heads);
        let failure = match disparity {
            Disparity::Divergence => say![own, " can diverge, and ", other, " cannot."],
            Disparity::Event(event) => {
                say![own, " can do ", event, ", and ", other, " has no such move."]
            }
            Disparity::Rest(menu) => {
                say![
                    own,
                    " can rest at ",
                    menu,
                    ", and ",
                    other,
                    " cannot rest with just those offers."
                ]
            }
            Disparity::Move { summand, menu } => {
                let (own, other) = (SIDES[side], SIDES[1 - side]);
                let mut sentence = say![format!("The {own} has the move "), summand];
                sentence.extend(match menu {
                    None => say![format!(", and the {other} has no equal one.")],
                    Some(menu) => say![
                        " in its resting menu ",
                        menu,
                        format!(", and the {other} cannot rest at an equal menu.")
                    ],
                });
                sentence.extend(say![" It has a move by the same event, so look at what follows."]);
                return self.paragraph(sentence);
            }
        };
        self.push(Element::Paragraph(Tone::Failure, failure));
    }
}
