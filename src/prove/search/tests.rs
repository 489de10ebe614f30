use std::sync::Arc;

use super::*;
use crate::base::{Limits, Signals, Source, Watch};
use crate::cspm;
use crate::decide::derive::{Attempt, derive};
use crate::decide::instances::sample;
use crate::kernel::theory::{AxiomFile, Logic, Theory, Value};
use crate::kernel::{Goal, Relation};
use crate::prove::matching::proposals;
use crate::prove::{Direction, Engine, NamedLemma, Outline, Proof, Tactics};
use crate::term::random::{Generator, Operators};
use crate::term::{Op, Terms};

fn kernel(logic: Logic) -> Kernel {
    Kernel::new(Theory::built_in(logic), Watch::default())
}

fn size(kernel: &Kernel, term: Term) -> u32 {
    kernel.terms().facts(term).size
}

/// The single steps of the proof that `derive` finds, if it finds one of at most 1000.
fn steps(mut kernel: Kernel, goal: Goal, engine: Engine) -> Option<usize> {
    let Ok(Attempt::Proved(theorem)) = derive(&mut kernel, goal, &[], engine) else {
        return None;
    };
    let proof = Proof::new(&mut kernel, goal, theorem, Vec::new()).unwrap();
    proof.single_steps(&mut kernel, 1000, u64::MAX).unwrap().map(|chain| chain.steps.len())
}

fn random_place(kernel: &Kernel, generator: &mut Generator, mut term: Term) -> Place {
    let mut place = Place::new();
    let mut rank = generator.below(size(kernel, term) as usize) as u32;
    while rank > 0 {
        rank -= 1;
        for (turn, operand) in (0..).zip(kernel.node(term).operands()) {
            if rank < size(kernel, operand) {
                place.push(turn);
                term = operand;
                break;
            }
            rank -= size(kernel, operand);
        }
    }
    place
}

fn put(terms: &mut Terms, term: Term, place: &[u8], part: Term) -> Term {
    let [turn, rest @ ..] = place else { return part };
    let mut turns = 0..;
    let node = terms.node(term);
    let node =
        node.map(|p| if turns.next() == Some(*turn) { put(terms, p, rest, part) } else { p });
    terms.add(node)
}

/// One use of a random law, in a random direction, with random values for what it invents.
fn random_rewrite(kernel: &mut Kernel, generator: &mut Generator, term: Term) -> Term {
    let theory = Arc::clone(kernel.theory());
    let laws: Vec<_> = theory.core_laws().map(|(_, law)| &law.equation).collect();
    loop {
        let place = random_place(kernel, generator, term);
        let (_, terms, watch) = kernel.parts();
        let here = terms.at(term, &place).unwrap();
        let (law, direction) =
            (laws[generator.below(laws.len())], Direction::BOTH[generator.below(2)]);
        let Some(read) = proposals(law, terms, direction, (here, None), 1).pop() else { continue };
        let invented = sample(law, terms, generator, 2);
        let values: Vec<Value> =
            read.into_iter().zip(invented).map(|(v, i)| v.unwrap_or(i)).collect();
        if let Ok((from, to)) = law.instantiate(terms, &values, watch).map(|s| direction.orient(s))
            && from == here
            && to != here
        {
            return put(terms, term, &place, to);
        }
    }
}

#[test]
fn a_single_use_of_any_law_takes_one_step() {
    for logic in Logic::OF_PAPER {
        for (_, law) in Theory::built_in(logic).core_laws() {
            let mut tried = 0;
            for seed in 0..24 {
                let (mut kernel, mut generator) =
                    (kernel(logic), Generator::new(seed, Operators::All));
                let values = sample(&law.equation, kernel.terms_mut(), &mut generator, 4);
                let (_, terms, watch) = kernel.parts();
                let Ok(sides) = law.equation.instantiate(terms, &values, watch) else { continue };
                let context = generator.term(terms, 1 + seed as usize % 8);
                let place = random_place(&kernel, &mut generator, context);
                let (left, right) = Direction::BOTH[seed as usize % 2].orient(sides);
                let [left, right] =
                    [left, right].map(|s| put(kernel.terms_mut(), context, &place, s));
                let goal = Goal::equation(left, right);
                let text = goal.text(kernel.terms(), logic, 999);
                let wanted = usize::from(left != right);
                assert_eq!(steps(kernel, goal, Engine::Auto), Some(wanted), "{}: {text}", law.name);
                tried += wanted;
            }
            assert!(tried >= 2, "{} was hardly tried", law.name);
        }
    }
}

fn rewritten(logic: Logic, seed: u64, rewrites: usize) -> (Kernel, Goal) {
    let operators = if seed.is_multiple_of(2) { Operators::Choices } else { Operators::All };
    let (mut kernel, mut generator) = (kernel(logic), Generator::new(seed, operators));
    let nodes = 6 + generator.below(7);
    let left = generator.term(kernel.terms_mut(), nodes);
    let right =
        (0..rewrites).fold(left, |term, _| random_rewrite(&mut kernel, &mut generator, term));
    (kernel, Goal::equation(left, right))
}

#[test]
fn three_rewrites_take_at_most_five_steps() {
    for logic in Logic::OF_PAPER {
        let is_short = |&seed: &u64| {
            let (kernel, goal) = rewritten(logic, seed, 3);
            steps(kernel, goal, Engine::Auto).is_some_and(|steps| steps <= 5)
        };
        let short = (0..200).filter(is_short).count();
        assert!(short >= 198, "{short} of 200 in {logic:?}");
    }
}

fn goal(kernel: &mut Kernel, text: &str) -> Goal {
    let (relation, (left, right)) = match text.split_once(" [= ") {
        Some(sides) => (Relation::Refines, sides),
        None => (Relation::Equals, text.split_once(" = ").unwrap()),
    };
    let [left, right] = [left, right].map(|side| cspm::term(kernel.terms_mut(), side));
    Goal { left, relation, right }
}

fn steps_of(mut kernel: Kernel, text: &str, engine: Engine) -> Option<usize> {
    let goal = goal(&mut kernel, text);
    steps(kernel, goal, engine)
}

fn attempt(mut kernel: Kernel, text: &str, engine: Engine) -> Derived<Attempt> {
    let goal = goal(&mut kernel, text);
    derive(&mut kernel, goal, &[], engine)
}

fn without(names: &[&str]) -> Kernel {
    let names: Vec<_> = names.iter().map(|&name| name.to_owned()).collect();
    let theory = Theory::built_in(Logic::Cs).without(&names);
    Kernel::new(theory.into(), Watch::default())
}

fn with_laws(text: &str) -> Kernel {
    let laws = AxiomFile::parse(&Source::new("own.ax", text)).unwrap().laws;
    Kernel::new(Theory::new(Logic::Cs, laws).unwrap().into(), Watch::default())
}

/// The proof that the e-graph finds by itself, from the laws alone.
fn by_graph(kernel: &mut Kernel, goal: Goal) -> Option<Theorem> {
    let rules = Rules::new(kernel, &[], &[]);
    let (left, right) = goal.sides(kernel.terms_mut());
    let found = Saturation::with(kernel, &rules, Effort::THOROUGH.graph, |s| s.prove(left, right));
    found.unwrap().inspect(|&theorem| assert!(goal.is_proved_by(kernel, theorem)))
}

const LEMMAS: [(&str, usize); 7] = [
    ("P [> Q = (P [] Q) [> Q", 3),
    ("P [> (Q [> R) = (P [] Q) [> R", 2),
    ("(P [] (Q |~| R)) [> S = (P [] Q [] R) [> S", 8),
    ("(P [] (Q [> R)) [> S = (P [] Q [] R) [> S", 8),
    ("(P [] P) [> Q = P [> Q", 2),
    ("P |~| Q = (P [] Q) [> (P |~| Q)", 2),
    ("P [] (Q [> R) = (P [] Q) [> (P [] R)", 2),
];

#[test]
fn the_lemmas_of_the_choice_operators_have_short_proofs() {
    for (lemma, most) in LEMMAS {
        for engine in [Engine::Auto, Engine::Search] {
            let steps = steps_of(kernel(Logic::Cs), lemma, engine);
            assert!(steps.is_some_and(|steps| steps <= most), "{lemma}: {steps:?} by {engine:?}");
            assert!(steps_of(kernel(Logic::Fd), lemma, engine).is_some(), "{lemma} by {engine:?}");
        }
        let mut kernel = kernel(Logic::Cs);
        let goal = goal(&mut kernel, lemma);
        assert!(by_graph(&mut kernel, goal).is_some(), "{lemma}");
    }
}

#[test]
fn every_law_is_a_rewrite_of_the_graph() {
    for logic in Logic::OF_PAPER {
        for (_, law) in Theory::built_in(logic).core_laws() {
            let theory = Arc::new(Theory::new(logic, vec![law.clone()]).unwrap());
            for seed in 0..12 {
                let mut kernel = Kernel::new(Arc::clone(&theory), Watch::default());
                let (_, terms, watch) = kernel.parts();
                let values =
                    sample(&law.equation, terms, &mut Generator::new(seed, Operators::Choices), 2);
                if let Ok((left, right)) = law.equation.instantiate(terms, &values, watch) {
                    let goal = Goal::equation(left, right);
                    let text = goal.text(kernel.terms(), logic, 999);
                    assert!(by_graph(&mut kernel, goal).is_some(), "{}: {text}", law.name);
                }
            }
        }
    }
}

#[test]
fn search_alone_expands_the_operators() {
    for text in [
        "a -> STOP ||| b -> STOP = a -> b -> STOP [] b -> a -> STOP",
        "(a -> STOP [] (b -> STOP [] c -> STOP)) \\ {c} = (b -> STOP [] a -> STOP) [> STOP",
        "(a -> b -> STOP [| {b} |] b -> c -> STOP) \\ {b} = a -> c -> STOP",
        "a -> STOP /\\ (b -> STOP ||| STOP) = a -> b -> STOP [] b -> STOP",
        "(a -> b -> STOP) [[ a <- c ]] [| {b} |> DIV = c -> b -> DIV",
        "a -> STOP |~| b -> STOP [= a -> STOP",
    ] {
        for logic in Logic::OF_PAPER {
            assert!(steps_of(kernel(logic), text, Engine::Search).is_some(), "{logic:?}: {text}");
        }
    }
}

#[test]
fn side_conditions_bind_the_rewrites() {
    let laws = "law T: (a -> P) [| A |> Q = a -> Q if a in A";
    for (text, is_found) in [
        ("a -> STOP [| {a} |> DIV = a -> DIV", true),
        ("a -> STOP [| {b} |> DIV = a -> DIV", false),
    ] {
        let mut kernel = with_laws(laws);
        let goal = goal(&mut kernel, text);
        assert_eq!(by_graph(&mut kernel, goal).is_some(), is_found, "{text}");
    }
}

#[test]
fn a_false_goal_is_not_searched() {
    for text in ["a -> STOP [] b -> STOP = a -> STOP |~| b -> STOP", "P [] P = P"] {
        let mut kernel = kernel(Logic::Cs);
        let goal = goal(&mut kernel, text);
        assert_eq!(derive(&mut kernel, goal, &[], Engine::Auto), Ok(Attempt::FormsDiffer));
        assert_eq!(derive(&mut kernel, goal, &[], Engine::Search), Ok(Attempt::NotFound));
        assert!(kernel.terms().len() < 1000, "{text}");
    }
}

#[test]
fn search_stands_in_for_a_missing_law() {
    let text = "a -> ((P [> Q) [] (R [> S)) = a -> ((R [] P) [> (S [] Q))";
    assert!(attempt(without(&["S3"]), text, Engine::Normalise).is_err());
    assert!(steps_of(without(&["S3"]), text, Engine::Auto).is_some());
    let stuck = attempt(without(&["Div"]), "DIV [] DIV = DIV", Engine::Auto);
    assert_eq!(stuck, Err(Stuck::Lacks("Div".to_owned())));
}

#[test]
fn a_users_laws_are_rewrites_even_if_unsound() {
    let laws = "law Swap: P [> Q = Q [> P  law Drop: DIV /\\ P = Q /\\ DIV";
    for engine in [Engine::Auto, Engine::Search] {
        let text = "(a -> STOP [> b -> STOP) [> STOP = STOP [> (b -> STOP [> a -> STOP)";
        assert_eq!(steps_of(with_laws(laws), text, engine), Some(2));
        assert_eq!(steps_of(with_laws(laws), "DIV /\\ P = DIV /\\ Q", engine), Some(2));
    }
}

#[test]
fn a_named_lemma_is_cited() {
    let mut kernel = kernel(Logic::Cs);
    let lemma = goal(&mut kernel, LEMMAS[2].0);
    let Ok(Attempt::Proved(theorem)) = derive(&mut kernel, lemma, &[], Engine::Auto) else {
        panic!("the lemma is true");
    };
    let lemmas = [NamedLemma { name: "Flatten".to_owned(), theorem }];
    for (text, shown) in [
        ("b -> ((X [] (DIV |~| a -> Y)) [> Y) = b -> ((X [] DIV [] a -> Y) [> Y)", 1),
        ("((a -> X |~| Y) [] Z) [> Y = (Z [] a -> X [] Y) [> Y", 2),
    ] {
        let goal = goal(&mut kernel, text);
        let Ok(Attempt::Proved(proved)) = derive(&mut kernel, goal, &lemmas, Engine::Auto) else {
            panic!("{text}");
        };
        let outline = Outline::of(&kernel, proved, |cited| cited == theorem);
        assert_eq!((outline.lemmas, outline.steps), (vec![theorem], shown), "{text}");
    }
}

#[test]
fn a_long_shuffle_is_one_rearrangement() {
    for engine in [Engine::Auto, Engine::Search] {
        let mut kernel = kernel(Logic::Cs);
        let operands: Vec<_> =
            (0..200).map(|n| kernel.terms_mut().variable(&format!("P{n}"))).collect();
        let shuffled = (0..200).map(|n| operands[n * 37 % 200]).collect();
        let [left, right] =
            [operands, shuffled].map(|side| kernel.terms_mut().chain(Op::External, side).unwrap());
        let attempt = derive(&mut kernel, Goal::equation(left, right), &[], engine);
        let Ok(Attempt::Proved(theorem)) = attempt else { panic!("{engine:?}") };
        assert!(matches!(kernel.rule(theorem), Rule::Rearrangement(..)), "{engine:?}");
    }
}

#[test]
fn an_interrupt_stops_the_graph() {
    let signals = Arc::new(Signals::default());
    let mut kernel = kernel(Logic::Cs);
    let goal = goal(&mut kernel, "P |~| P [] P = P [] P");
    signals.interrupted.store(true, std::sync::atomic::Ordering::Relaxed);
    kernel.set_watch(Watch::new(Limits::default(), signals));
    let rules = Rules::new(&kernel, &[], &[]);
    let budget = Effort::THOROUGH.graph;
    let stopped = Saturation::with(&mut kernel, &rules, budget, |s| s.prove(goal.left, goal.right));
    assert_eq!(stopped, Err(Stuck::Halted(Halt::Interrupted)));
}

fn simplified(mut kernel: Kernel, text: &str, engine: Engine) -> String {
    let term = cspm::term(kernel.terms_mut(), text);
    let theorem = simplify(&mut kernel, term, &[], engine).unwrap();
    assert_eq!(theorem.left(), term);
    kernel.terms().show(theorem.right()).to_string()
}

#[test]
fn simplifying_finds_the_smallest_term() {
    for (text, smallest) in [
        ("(P [] Q [] STOP) [> (Q |~| Q)", "P [> Q"),
        ("P [] Q |~| P [] R", "P [] (Q |~| R)"),
        ("(a -> b -> STOP [| {b} |] b -> c -> STOP) \\ {b}", "a -> c -> STOP"),
        ("a -> STOP ||| b -> STOP", "a -> STOP ||| b -> STOP"),
        ("P [] P", "P [] P"),
    ] {
        assert_eq!(simplified(kernel(Logic::Cs), text, Engine::Auto), smallest);
    }
    assert_eq!(simplified(kernel(Logic::Fd), "P [] P", Engine::Search), "P");
    assert_eq!(simplified(kernel(Logic::Cs), "P [> (P |~| P)", Engine::Normalise), "P");
    assert_eq!(simplified(without(&["Div"]), "DIV [] STOP [] DIV", Engine::Auto), "DIV [] DIV");
    assert_eq!(simplified(kernel(Logic::Cs), "SKIP [] STOP", Engine::Auto), "SKIP");
}

#[test]
fn simplifying_never_loses_to_the_input_or_its_form() {
    for (seed, logic) in (0..12).zip(Logic::OF_PAPER.into_iter().cycle()) {
        let (mut kernel, goal) = rewritten(logic, seed / 2, 4);
        let smallest = simplify(&mut kernel, goal.right, &[], Engine::Auto).unwrap().right();
        let form = Normaliser::new(&mut kernel).canonical(goal.right).unwrap().right();
        let bound = [goal.left, goal.right, form].map(|term| size(&kernel, term)).into_iter().min();
        assert!(Some(size(&kernel, smallest)) <= bound, "{}", kernel.terms().show(goal.right));
    }
}

#[test]
fn a_large_term_is_simplified_part_by_part() {
    let timeouts = |padding: &str| {
        let parts: Vec<_> = (0..60).map(|n| format!("((e{n} -> STOP{padding}) [> STOP)")).collect();
        parts.join(" ||| ")
    };
    let mut kernel = kernel(Logic::Cs);
    let [padded, plain] = [" [] STOP", ""].map(|p| cspm::term(kernel.terms_mut(), &timeouts(p)));
    assert_eq!(simplify(&mut kernel, padded, &[], Engine::Normalise).unwrap().right(), plain);
}

#[test]
fn a_missing_law_deep_down_is_met_once() {
    let mut kernel = without(&["Div"]);
    let events = ["a", "b"].map(|name| kernel.terms_mut().event(name));
    let [padded, plain] = ["DIV [] DIV [] STOP", "DIV [] DIV"].map(|end| {
        let end = cspm::term(kernel.terms_mut(), end);
        (0..20_000).fold(end, |then, n| kernel.terms_mut().prefix(events[n % 2], then))
    });
    assert_eq!(simplify(&mut kernel, padded, &[], Engine::Auto).unwrap().right(), plain);
}

#[test]
fn open_laws_beyond_the_normaliser_are_found() {
    for law in [
        "(P |~| Q) ||| R [= P ||| R",
        "(P [> Q) \\ {a} [= Q \\ {a}",
        "(P |~| Q) [| {a} |] (R |~| S) [= P [| {a} |] R",
    ] {
        assert!(
            matches!(attempt(kernel(Logic::Cs), law, Engine::Auto), Ok(Attempt::Proved(..))),
            "{law}"
        );
    }
}
