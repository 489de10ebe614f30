use super::explainer::DetailBudget;
use super::*;
use crate::base::Watch;
use crate::check::naive;
use crate::kernel::Relation;
use crate::kernel::theory::Theory;
use crate::prove::Tactics;
use crate::render::document::{Element, Tone};
use crate::term::random::{Generator, Operators};
use crate::term::{Node, Op, Term, Terms};

const GENEROUS: DetailBudget = DetailBudget { items: 30, nodes: usize::MAX, work: 300_000 };
const TIGHT: DetailBudget = DetailBudget { items: 1, nodes: 6, work: 25 };

/// A goal that is true about half the time.
fn random_goal(logic: Logic, seed: u64) -> (Kernel, Goal) {
    let operators = if seed.is_multiple_of(2) { Operators::Choices } else { Operators::All };
    let mut generator = Generator::new(seed, operators);
    if seed % 4 >= 2 {
        generator = generator.terminating();
    }
    let mut kernel = Kernel::new(Theory::built_in(logic), Watch::default());
    let [p, q] = [(); 2].map(|()| {
        let size = 1 + generator.below(8);
        generator.term(kernel.terms_mut(), size)
    });
    let goal = match seed % 5 {
        0 => Goal::equation(p, q),
        1 => Goal { left: kernel.binary(Op::Sliding, p, q), relation: Relation::Refines, right: q },
        2 => Goal::equation(kernel.binary(Op::Sliding, p, q), kernel.binary(Op::Internal, p, q)),
        3 => {
            let normal =
                crate::prove::normalise::Normaliser::new(&mut kernel).normal_form(p).unwrap();
            Goal::equation(p, normal.right())
        }
        _ => {
            let event = generator.event(kernel.terms_mut());
            let wider = kernel.binary(Op::Sliding, p, q);
            let [p, q, wider] = [p, q, wider].map(|then| kernel.terms_mut().prefix(event, then));
            let first = if seed.is_multiple_of(3) { p } else { q };
            Goal::equation(kernel.binary(Op::External, first, wider), wider)
        }
    };
    (kernel, goal)
}

fn elements(explanation: &Explanation) -> impl Iterator<Item = &Element> {
    explanation.sections.iter().flat_map(|section| &section.elements)
}

#[test]
fn the_proof_goes_through_just_when_the_definition_says_so() {
    for logic in [Logic::Cs, Logic::Fd] {
        let mut holding = 0;
        for seed in 0..700 {
            let (mut kernel, goal) = random_goal(logic, seed);
            let text = goal.text(kernel.terms(), logic, 999);
            let budget = if seed % 7 == 0 { TIGHT } else { GENEROUS };
            let (explanation, theorem) = carry_out(&mut kernel, goal, false, budget).expect(&text);
            let (left, right) = goal.sides(kernel.terms_mut());
            let holds = naive::equal(kernel.terms_mut(), logic.model(), left, right);
            assert_eq!(theorem.is_some(), holds, "{text}");
            assert!(theorem.is_none_or(|theorem| goal.is_proved_by(&kernel, theorem)));
            let is_failure =
                |element: &Element| matches!(element, Element::Paragraph(Tone::Failure, _));
            assert_eq!(elements(&explanation).any(is_failure), !holds, "{text}");
            holding += usize::from(holds);
        }
        assert!((250..550).contains(&holding), "{holding} of the goals were true");
    }
}

/// The paper's grammar: `N -> D | D [> I`.
fn is_normal(terms: &Terms, term: Term) -> bool {
    let is_menu = |menu: Term| {
        let is_summand = |(at, summand): (usize, Term)| match terms.node(summand) {
            Node::Div => at == 0,
            Node::Skip => true,
            Node::Prefix(_, then) => is_normal(terms, then),
            _ => false,
        };
        menu == Term::STOP
            || terms.spine(Op::External, menu).into_iter().enumerate().all(is_summand)
    };
    match terms.node(term) {
        Node::Binary(Op::Sliding, top, rest) => {
            is_menu(top) && terms.spine(Op::Internal, rest).into_iter().all(is_menu)
        }
        _ => is_menu(term),
    }
}

#[test]
fn each_stage_reaches_what_the_paper_defines() {
    use crate::prove::normalise::Form;
    let (mut saturated, mut pruned) = (0, 0);
    for seed in 0..1000 {
        let (mut kernel, goal) = random_goal(Logic::Cs, seed);
        let mut explainer = Explainer::new(&mut kernel, GENEROUS);
        let forms =
            [goal.left, goal.right].map(|side| explainer.side(side).unwrap().theorem.right());
        let rounds = explainer.rounds(forms).unwrap();
        let terms = kernel.terms_mut();
        for head in rounds.iter().flat_map(|round| &round.heads) {
            let stages = [head.normal, head.saturation, head.pruning];
            assert!(stages.iter().all(|stage| is_normal(terms, stage.right())), "seed {seed}");
            let Form { top, resting } = Form::of(terms, head.saturation.right());
            assert!(
                resting
                    .iter()
                    .flat_map(|&it| Form::summands(terms, it))
                    .all(|it| top.contains(&it))
            );
            for (at, &first) in head.form.top.iter().enumerate() {
                for &second in &head.form.top[..at] {
                    if let (Some((a, p)), Some((b, q))) =
                        (terms.as_move(first), terms.as_move(second))
                    {
                        assert!(a != b || !naive::ahead(terms, p, q) && !naive::ahead(terms, q, p));
                    }
                }
            }
            assert!(head.dropped.iter().all(|it| naive::ahead(terms, it.ahead, it.behind)));
            saturated += head.copied.len();
            pruned += head.dropped.len();
        }
    }
    assert!(saturated > 100 && pruned > 100, "{saturated} copied and {pruned} dropped");
}
