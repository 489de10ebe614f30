//! Saturation, pruning, matching and the induction on depth, in words.

use super::{CAPITAL_SIDES, Narrator, SIDES, strong};
use crate::kernel::Goal;
use crate::render::document::{Element, Inline, Scrutiny, Sentence, Tone, say};
use crate::teach::explain::head::{Dropped, HeadForm, WhyAhead};
use crate::teach::explain::matching::{Correspondence, Mismatch, Pairing, Round, Support};
use crate::term::{Op, Term};

/// The paper's functions on moves and on resting menus, from the left and from the right.
const ON_MOVES: [&str; 2] = ["f", "g"];
const ON_MENUS: [&str; 2] = ["h", "e"];

fn maths(function: &'static str) -> Inline {
    Inline::Function(function, String::new())
}

fn value(function: &'static str, [from, to]: [usize; 2]) -> Inline {
    Inline::Function(function, format!("({}) = {}", from + 1, to + 1))
}

/// What follows the numbers of a pairing.
fn paired(&Pairing { terms: [own, other], by, .. }: &Pairing) -> Sentence {
    match by {
        Support::Same => say![": ", own, " on both sides."],
        Support::Subgoal(number) => {
            say![": ", own, " with ", other, ", by ", Inline::Subgoal(number), "."]
        }
        Support::Normaliser => say![": ", own, " with ", other, ", by a sub-goal not shown."],
    }
}

impl Narrator<'_> {
    pub fn rounds(&mut self, rounds: &[Round]) {
        let [goal, subgoals @ ..] = rounds else { return };
        self.saturation(&goal.heads);
        self.pruning(&goal.heads);

        self.stage("matching");
        self.paragraph(say![
            "If the sides are equal, each move of one top is ahead of a move of the other by the \
             same event. That gives functions ",
            maths("f"),
            " from the left's moves to the right's, and ",
            maths("g"),
            " back. As both tops are pruned, they are inverses and pair equal moves. Moves and \
             menus are numbered as they stand here:",
        ]);
        let [left, right] = goal.heads.each_ref().map(|head| head.pruning.right());
        self.push(Element::Goal(Goal::equation(left, right), Scrutiny::Examined));
        self.matching(goal, true);

        self.stage("induction on depth");
        self.induction(goal, subgoals);
    }

    fn saturation(&mut self, heads: &[HeadForm; 2]) {
        self.stage("saturation");
        self.paragraph(say![
            "Whatever a resting menu offers, the process can do after a silent step. By S1 to S4 \
             the top may offer it too (the paper's Lemma 1), and then shows every first move.",
        ]);
        for (side, head) in heads.iter().enumerate() {
            let name = CAPITAL_SIDES[side];
            let mut sentence = say![strong(format!("{name} side."))];
            match &head.copied[..] {
                [] if head.slides => sentence.extend(say![" It is saturated already."]),
                [] => sentence.extend(say![" It is a menu, so there is nothing to add."]),
                _ if side == 1 && head.normal == heads[0].normal => {
                    sentence.extend(say![" It is the same term as the left, and gains the same."]);
                    self.paragraph(sentence);
                    continue;
                }
                [only] => sentence.extend(say![" The top gains ", *only, "."]),
                [first, second] => {
                    sentence.extend(say![" The top gains ", *first, " and ", *second, "."])
                }
                all => sentence.extend(say![format!(" The top gains {} summands.", all.len())]),
            }
            self.paragraph(sentence);
            if !head.saturation.is_trivial() {
                self.chain(&[head.saturation]);
            }
        }
    }

    fn pruning(&mut self, heads: &[HeadForm; 2]) {
        self.stage("pruning");
        let terms = self.kernel.terms_mut();
        let [x, y] = ["X", "Y"].map(|name| terms.variable(name));
        let absorbed = Inline::Equation(terms.binary(Op::Internal, x, y), y);
        self.paragraph(say![
            x,
            " is ahead of ",
            y,
            " if ",
            y,
            " can match all that ",
            x,
            " does, and can catch up with it by silent steps. By Proposition 3 that is the equation ",
            absorbed,
            ". Where the top has moves by one event to both, that equation is a sub-goal, and with it \
             Prune drops the move to ",
            x,
            ".",
        ]);
        for (side, head) in heads.iter().enumerate() {
            let name = strong(format!("{} side.", CAPITAL_SIDES[side]));
            if head.dropped.is_empty() {
                self.paragraph(say![name, " No move is ahead of another."]);
                continue;
            }
            if side == 1 && head.pruning.left() == heads[0].pruning.left() {
                self.paragraph(say![name, " It is the same term as the left, and loses the same."]);
                continue;
            }
            let count = crate::render::counted(head.dropped.len(), "move");
            self.paragraph(say![name, format!(" It loses {count}.")]);
            self.items(&head.dropped, Self::dropped);
            self.chain(&[head.pruning]);
        }
    }

    fn dropped(&mut self, &Dropped { event, ahead, behind, why, by }: &Dropped) -> Sentence {
        let terms = self.kernel.terms_mut();
        let (summand, keeper) = (terms.prefix(event, ahead), terms.prefix(event, behind));
        let mut sentence = say![summand, " is dropped beside ", keeper, ": "];
        sentence.extend(match why {
            WhyAhead::Same => return say![summand, " occurs twice, and a process is ahead of itself (I1)."],
            WhyAhead::Equivalent => say!["the continuations are equal, so each is ahead of the other"],
            WhyAhead::Reachable => say![ahead, " is ahead, as the other continuation can move silently to it"],
            WhyAhead::Covered => say![
                ahead,
                " is ahead, as the other continuation can rest wherever it can, and has a match for \
                 each of its summands",
            ],
        });
        sentence.extend(match by {
            Support::Subgoal(number) => say![" (", Inline::Subgoal(number), ")."],
            _ => say![" (a sub-goal not shown)."],
        });
        sentence
    }

    /// The functions of a round. Only the goal's own round gives the reasons for them.
    fn matching(&mut self, round: &Round, is_goal: bool) {
        match round.outcome {
            Correspondence::Broken(
                side,
                mismatch @ (Mismatch::Divergence | Mismatch::Move { .. }),
            ) => {
                return self.failure(round, side, mismatch);
            }
            _ if !is_goal => {}
            _ if round.heads[0].form.top.contains(&Term::DIV) => {
                self.paragraph(say!["Both sides can diverge, so both tops have ", Term::DIV, "."]);
            }
            _ if round.moves.is_empty() => self.paragraph(say!["Neither top has a move."]),
            _ => {}
        }
        self.items(&round.moves, |_, pairing| {
            let [from, to] = pairing.numbers;
            let mut sentence = say![value("f", [from, to]), ", ", value("g", [to, from])];
            sentence.extend(paired(pairing));
            sentence
        });
        match round.heads.each_ref().map(|head| head.slides) {
            [false, false] if is_goal => self.paragraph(say![
                "Both sides are menus, so nothing else is left to match: the paper's case (*).",
            ]),
            [false, false] => {}
            [true, true] => self.both_slide(round, is_goal),
            [slides, _] => self.one_slides(round, usize::from(!slides)),
        }
        match round.outcome {
            Correspondence::Broken(side, mismatch) => self.failure(round, side, mismatch),
            Correspondence::Matched { pruned, .. } if pruned.is_trivial() => {
                self.paragraph(say!["The two sides are now the same term."]);
            }
            Correspondence::Matched { pruned, .. } => {
                self.paragraph(say!["Putting equals for equals:"]);
                self.chain(&[pruned]);
            }
        }
    }

    fn both_slide(&mut self, round: &Round, is_goal: bool) {
        if is_goal {
            self.paragraph(say![
                "A resting menu has no silent step to another state, so the other side must be able \
                 to rest at an equal menu. That gives ",
                maths("h"),
                " from the left's resting menus to the right's, and ",
                maths("e"),
                " back. By I1 to I3 they need not be inverses.",
            ]);
        }
        let of_side = |side: usize| round.menus[side].iter().map(move |pairing| (side, pairing));
        let is_mutual = |&(side, pairing): &(usize, &Pairing)| {
            round.menus[1 - side][pairing.numbers[1]].numbers[1] == pairing.numbers[0]
        };
        let pairings: Vec<_> = of_side(0).chain(of_side(1).filter(|it| !is_mutual(it))).collect();
        self.items(&pairings, |_, entry @ &(side, pairing)| {
            let [from, to] = pairing.numbers;
            let mut sentence = say![value(ON_MENUS[side], [from, to])];
            if is_mutual(entry) {
                sentence.extend(say![", ", value(ON_MENUS[1 - side], [to, from])]);
            }
            sentence.extend(paired(pairing));
            sentence
        });
    }

    fn one_slides(&mut self, round: &Round, side: usize) {
        let (own, other) = (SIDES[side], SIDES[1 - side]);
        self.paragraph(say![format!(
            "The {other} is a menu and the {own} is not: the paper's special case. Each resting menu \
             of the {own} must equal the whole of the {other}; then I1 merges them and S1 removes \
             the sliding choice."
        )]);
        self.items(&round.menus[side], |_, pairing| {
            let mut sentence = say![format!("Resting menu {}", pairing.numbers[0] + 1)];
            sentence.extend(paired(pairing));
            sentence
        });
    }

    fn failure(&mut self, round: &Round, side: usize, mismatch: Mismatch) {
        let (own, other) = (SIDES[side], SIDES[1 - side]);
        let undefined = |functions: [&'static str; 2], at| {
            Inline::Function(functions[side], format!("({})", at + 1))
        };
        let (mut sentence, nearest) = match mismatch {
            Mismatch::Divergence => {
                let has = format!("The top of the {own} has ");
                (
                    say![
                        has,
                        Term::DIV,
                        format!(" and that of the {other} has not: only the {own} can diverge.")
                    ],
                    None,
                )
            }
            Mismatch::Move { at, event, summand, nearest } => {
                let mut sentence = say!["There is no ", undefined(ON_MOVES, at)];
                sentence.extend(say![format!(": the {own} has the move "), summand]);
                sentence.extend(match nearest {
                    None => say![format!(", and the {other} has no move by "), event, "."],
                    Some(_) => {
                        say![format!(", which is ahead of no move of the {other} by "), event, "."]
                    }
                });
                (sentence, nearest)
            }
            Mismatch::Menu { at, menu, nearest } => {
                let mut sentence = match round.heads.iter().all(|head| head.slides) {
                    true => say!["There is no ", undefined(ON_MENUS, at), format!(": the {own}")],
                    false => say![format!("The {own}")],
                };
                let lack = match nearest {
                    None => format!(", and the {other} cannot rest with just those offers."),
                    Some(_) => format!(", and the {other} cannot rest at an equal menu."),
                };
                sentence.extend(say![" can rest at ", menu, lack]);
                (sentence, nearest)
            }
        };
        let Some(number) = nearest else {
            return self.push(Element::Paragraph(Tone::Failure, sentence));
        };
        sentence.splice(0..0, say![strong("The matching fails."), " "]);
        let fails = ", which fails in its turn.";
        sentence.extend(say![" The nearest candidate gives ", Inline::Subgoal(number), fails]);
        self.paragraph(sentence);
    }

    fn induction(&mut self, goal: &Round, subgoals: &[Round]) {
        let depth = match goal.depths {
            [left, right] if left == right => format!("both sides have depth {left}"),
            [left, right] => format!("the left has depth {left} and the right {right}"),
        };
        let rest = match (subgoals.is_empty(), goal.theorem()) {
            (true, Some(_)) => "The stages above left no sub-goal, so the induction ends at once.",
            (true, None) => "The matching failed at the first level, so the induction ends there.",
            (false, _) => {
                "A sub-goal is about continuations, which are shallower, or about two menus, whose \
                 own sub-goals are. So the same stages deal with each, once, and come to an end."
            }
        };
        self.paragraph(say![format!(
            "The depth of a process is the length of its longest trace: {depth}. {rest}"
        )]);
        // A long way down to a failure is cut in the middle, so that its end is shown.
        let failing = (1..).zip(subgoals).filter(|(_, round)| round.theorem().is_none());
        let last_failing = failing.last().map(|(number, _)| number);
        let mut hidden = 0;
        for (number, round) in (1..).zip(subgoals) {
            if number > self.budget.items && Some(number) != last_failing {
                hidden += 1;
                continue;
            }
            if hidden > 0 {
                self.paragraph(say![format!(
                    "The failure passes down through {}, which --full shows.",
                    crate::render::counted(hidden, "further sub-goal")
                )]);
            }
            self.subgoal(number, round);
        }
    }

    fn subgoal(&mut self, number: usize, round: &Round) {
        let [left, right] = round.heads.each_ref().map(|head| head.normal.left());
        let depth = round.depths[0].max(round.depths[1]);
        let outcome = if round.theorem().is_some() { "" } else { ", false" };
        self.push(Element::Subgoal(number, format!("depth {depth}{outcome}")));
        self.push(Element::Goal(Goal::equation(left, right), Scrutiny::Examined));
        for (side, head) in SIDES.into_iter().zip(&round.heads) {
            let steps = [head.normal, head.saturation, head.pruning];
            let done = ["normalised", "saturated", "pruned"].into_iter().zip(steps);
            let done: Vec<_> = done.filter(|(_, step)| !step.is_trivial()).map(|it| it.0).collect();
            let done = match &done[..] {
                [] => continue,
                [only] => (*only).to_owned(),
                [before @ .., last] => format!("{} and {last}", before.join(", ")),
            };
            let first = *self.told_heads.entry(head.normal.left()).or_insert(number);
            if first != number {
                self.paragraph(say![
                    format!("The {side} is {done} as in "),
                    Inline::Subgoal(first),
                    "."
                ]);
                continue;
            }
            self.paragraph(say![format!("The {side} is {done}:")]);
            self.chain(&steps);
            self.items(&head.dropped, Self::dropped);
        }
        match round.outcome {
            Correspondence::Matched { pruned, .. } if pruned.is_trivial() => {
                self.paragraph(say!["The two sides are now the same term."]);
            }
            _ => self.matching(round, false),
        }
    }
}
