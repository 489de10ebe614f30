//! Systems that are huge, endless, wide or deep.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::{Bench, joined, read, words};
use crate::base::{Cause, Diagnostic, Halt, Limit, Limits, Signals, Watch};
use crate::check::check;
use crate::check::evidence::Side;
use crate::check::explore::{Explorer, StateShapes};
use crate::check::graph::System;
use crate::term::{Claim, Definitions, Model, Name, Node, Op, Property, Term, Terms};

fn limit_of<T: std::fmt::Debug>(result: Result<T, Diagnostic>) -> Limit {
    match result.unwrap_err().cause() {
        Cause::Halted(Halt::Limit(limit, _)) => limit,
        other => panic!("{other:?} is no limit"),
    }
}

fn timeouts(count: usize) -> String {
    joined(" ||| ", count, |i| format!("e{i} -> STOP [> STOP"))
}

#[test]
fn endless_systems_stop_at_the_limit_on_states() {
    for body in ["a -> (P ||| P)", "a -> (P ; b -> SKIP)"] {
        let mut bench = Bench::defining(&[("P", body)]).with_states(2000);
        assert_eq!(limit_of(bench.lts("P")), Limit::States, "{body}");
        assert_eq!(limit_of(bench.equal(Model::Cs, "P", "P [] STOP")), Limit::States, "{body}");
        assert_eq!(limit_of(bench.refines(Model::Traces, "P", "P")), Limit::States, "{body}");
    }
}

#[test]
fn recursion_through_hiding_or_choice_is_finite_up_to_strong_bisimilarity() {
    for (body, finite) in [
        ("(a -> P) \\ {a}", "DIV"),
        ("a -> b -> (P \\ {b} \\ {c})", "a -> b -> Q"),
        ("P [] a -> STOP", "(DIV [] a -> STOP) |~| (DIV [] a -> STOP)"),
        (
            "b -> STOP [] (a -> STOP [] P)",
            "(DIV [] a -> STOP [] b -> STOP) |~| (DIV [] b -> STOP [] a -> STOP)",
        ),
    ] {
        let loops = "a -> (Q |~| Q)";
        let mut bench =
            Bench::defining(&[("P", body), ("Q", loops), ("R", finite)]).with_states(20);
        assert_eq!(limit_of(bench.lts("P")), Limit::States, "{body}");
        assert!(bench.equal(Model::Strong, "P", "R").unwrap().holds, "{body}");
    }
}

#[test]
fn each_side_may_have_as_many_states_as_the_limit() {
    let (left, right) = ("a -> b -> DIV", "a -> b -> (DIV [] DIV)");
    assert!(Bench::default().with_states(3).equal(Model::Cs, left, right).unwrap().holds);
    assert_eq!(
        limit_of(Bench::default().with_states(2).equal(Model::Cs, left, right)),
        Limit::States
    );
}

#[test]
fn a_hopeless_product_is_refused_early() {
    let product = timeouts(60);
    for text in
        [format!("({product}) \\ {{e0}}"), format!("a -> b -> (({product}) [| {{e1}} |] STOP)")]
    {
        let mut bench = Bench::default();
        let term = bench.term(&text);
        let mut explorer =
            Explorer::new(&mut bench.terms, &mut bench.bodies, StateShapes::Balanced, &bench.watch);
        explorer.root(term, Side::Left).unwrap();
        assert_eq!(limit_of(explorer.complete()), Limit::States);
        assert!(explorer.graph().len() < 20_000);
    }
}

#[test]
fn the_forecast_refuses_nothing_that_fits() {
    let blocked = joined(" ||| ", 40, |i| format!("go -> e{i} -> STOP"));
    for text in [
        format!("({}) ||| (({blocked}) [| {{go}} |] STOP)", timeouts(11)),
        format!("({}) ||| (({blocked}) [ {{e0}} || {{}} ] STOP)", timeouts(11)),
        format!("({}) ||| (({blocked}) [[ go <- up ]] [| {{up}} |] STOP)", timeouts(11)),
    ] {
        assert_eq!(Bench::default().with_states(2048).lts(&text).unwrap().states(), 2048);
    }
}

#[test]
fn violations_are_found_in_huge_and_endless_systems() {
    let definitions = [("P", "a -> (P ||| P)"), ("Q", "a -> (Q ||| b -> STOP)"), ("A", "a -> A")];
    let mut bench = Bench::defining(&definitions).with_states(20_000);
    let expected = "after a, the right can do b; the left cannot";
    assert_eq!(words(bench.refines(Model::Traces, "A", "Q")), expected);
    assert_eq!(words(bench.refines(Model::Cs, "P", "Q")), expected);
    let mut deadlock =
        |process: &str| words(bench.has(Model::Failures, process, Property::DeadlockFree));
    assert_eq!(deadlock(&timeouts(60)), "the process can deadlock");
    assert_eq!(deadlock("P [] b -> c -> STOP"), "after <b, c>, the process can deadlock");
    assert_eq!(deadlock("mu X . (STOP |~| (X ||| a -> STOP))"), "the process can deadlock");
    let divergent = format!("({}) ||| DIV", timeouts(60));
    assert_eq!(
        words(bench.has(Model::Fd, &divergent, Property::DivergenceFree)),
        "the process can diverge"
    );
}

#[test]
fn an_endless_chain_of_calls_stops_at_the_limit_on_depth() {
    struct Counting(usize);
    impl Definitions for Counting {
        fn unfold(&mut self, terms: &mut Terms, _: Name) -> Result<Term, Diagnostic> {
            self.0 += 1;
            let name = terms.name(&format!("P({})", self.0));
            Ok(terms.add(Node::Call(name)))
        }
    }
    let (mut terms, mut definitions) = (Terms::new(), Counting(0));
    let name = terms.name("P(0)");
    let claim = Claim::Equal { left: terms.add(Node::Call(name)), right: Term::STOP };
    let watch = Watch::new(Limits { depth: 20_000, ..Limits::default() }, Arc::default());
    assert_eq!(
        limit_of(check(&mut terms, &mut definitions, &claim, Model::Cs, &watch)),
        Limit::Depth
    );
}

#[test]
fn wide_and_shared_choices_stay_small() {
    let mut bench = Bench::default();
    let wide = joined(" [] ", 10_000, |i| format!("e{i} -> STOP"));
    assert_eq!(bench.lts(&wide).unwrap().transitions(), 10_000);
    let seed = bench.term("a -> STOP [] DIV");
    let left = (0..80).fold(seed, |half, _| bench.terms.binary(Op::External, half, half));
    assert!(bench.check(&Claim::Equal { left, right: seed }, Model::Strong).unwrap().holds);
}

#[test]
fn long_chains_and_cycles_are_census() {
    const LENGTH: usize = 20_000;
    let steps = (0..LENGTH).map(|i| format!("({i},{},{})\n", ["a", "tau"][i % 2], i + 1));
    let text = format!("des (0,{0},{0})\n{1}({LENGTH},b,0)", LENGTH + 1, steps.collect::<String>());
    let census = read(&text).unwrap().census(&Watch::default()).unwrap();
    assert_eq!((census.classes, census.preorder), (LENGTH / 2 + 1, LENGTH / 2 + 1));
}

#[test]
fn an_interrupt_stops_the_work() {
    let signals = Arc::new(Signals::default());
    signals.interrupted.store(true, Ordering::Relaxed);
    let mut bench = Bench { watch: Watch::new(Limits::default(), signals), ..Bench::default() };
    for model in Model::ALL {
        let error = bench.equal(model, &timeouts(10), &timeouts(10)).unwrap_err();
        assert_eq!(error.cause(), Cause::Halted(Halt::Interrupted));
    }
}

#[test]
fn many_moves_with_one_action_still_get_a_formula() {
    let mut bench = Bench::default().with_states(4000);
    let menu = |then: &str| joined(" [] ", 400, |i| format!("a -> b{i} -> {then}"));
    for model in [Model::Strong, Model::Cs] {
        let found = bench.equal(model, &menu("STOP"), &menu("c -> STOP")).unwrap().counterexample;
        assert!(found.unwrap().in_symbols().len() < 100);
    }
}
