//! The rules, and the checker on terms.

use std::collections::BTreeSet;

use super::{Bench, joined, words};
use crate::check::evidence::Side;
use crate::check::explore::{Explorer, StateShapes};
use crate::check::naive::{self, Act};
use crate::check::{Action, Comparability, Comparer, Lts};
use crate::term::random::{Generator, Operators};
use crate::term::{Claim, Model, Node, Op, Property, Term, Terms};

#[test]
fn the_table_of_equations_is_reproduced_in_all_six_models() {
    let columns =
        [Model::Cs, Model::Traces, Model::Failures, Model::Fd, Model::Weak, Model::Strong];
    let rows: Vec<_> = include_str!("../../../tests/data/equations.tsv").lines().skip(1).collect();
    assert_eq!(rows.len(), 500);
    for row in rows {
        let (mut bench, fields) = (Bench::default(), Vec::from_iter(row.split('\t')));
        let (left, right) = (bench.term(fields[0]), bench.term(fields[1]));
        let systems = [fields[0], fields[1]].map(|text| bench.lts(text).unwrap());
        let mut comparer = Comparer::new(&systems[0], &systems[1], &bench.watch);
        for (model, &expected) in columns.into_iter().zip(&fields[2..]) {
            assert_eq!(comparer.relation(model).unwrap().key(), expected, "{model:?} {row}");
            let finding = bench.check(&Claim::Equal { left, right }, model).unwrap();
            assert_eq!(finding.relation.map(Comparability::key), Some(expected), "{model:?} {row}");
            assert_eq!(finding.holds, expected == "equal");
            assert_eq!(finding.holds, finding.counterexample.is_none());
            if model == Model::Cs {
                assert_eq!(
                    finding.also_holds_in_fd,
                    (!finding.holds).then_some(fields[5] == "equal")
                );
                let below = bench.check(&Claim::Refines { model, left, right }, model).unwrap();
                assert_eq!(below.holds, ["equal", "left-below"].contains(&expected));
            }
        }
    }
}

/// A term over every operator, whose chains are long enough to be rebalanced.
fn any_term(generator: &mut Generator, terms: &mut Terms, depth: usize) -> Term {
    if depth == 0 {
        let (event, size) = (generator.event(terms), generator.below(5));
        return match generator.below(5) {
            0 => Term::SKIP,
            1 => terms.prefix(event, Term::SKIP),
            _ => generator.term(terms, size),
        };
    }
    let (p, q) = (any_term(generator, terms, depth - 1), any_term(generator, terms, depth - 1));
    let (a, b) = (generator.event_set(terms), generator.event_set(terms));
    let pairs: Vec<_> = (0..3).map(|_| (generator.event(terms), generator.event(terms))).collect();
    let relation = terms.renaming(pairs);
    let node = match (generator.below(14), terms.node(p)) {
        (0..7, Node::Binary(Op::Alphabetised(x, y), ..)) => {
            let both = [terms.members(x), terms.members(y)].concat();
            Node::Binary(Op::Alphabetised(terms.event_set(both), b), p, q)
        }
        (0..4, Node::Binary(op, ..)) => Node::Binary(op, p, q),
        (0, _) => Node::Binary(Op::Internal, p, q),
        (1, _) => Node::Binary(Op::Sliding, p, q),
        (2, _) => Node::Binary(Op::Throw(a), p, q),
        (3 | 4, _) => Node::Binary(Op::Parallel(a), p, q),
        (5, _) => Node::Binary(Op::Sequence, p, q),
        (6, _) => Node::Binary(Op::Interrupt, p, q),
        (7, _) => Node::Binary(Op::External, p, q),
        (8 | 9, _) => Node::Binary(Op::Alphabetised(a, b), p, q),
        (10, _) => Node::Binary(Op::Linked(relation), p, q),
        (11, _) => Node::Rename(p, relation),
        _ => Node::Hide(p, a),
    };
    terms.add(node)
}

#[test]
fn states_and_transitions_are_those_of_the_naive_rules() {
    let mut generator = Generator::new(7, Operators::All);
    for round in 0..1500 {
        let Bench { terms, bodies, watch, .. } = &mut Bench::default();
        let term = any_term(&mut generator, terms, 1 + round % 3);
        let (lts, states) = Lts::with_terms(terms, bodies, term, watch).unwrap();
        assert_eq!((states[0], BTreeSet::from_iter(&states).len()), (term, states.len()));
        let act = |action: &Action| match action {
            Action::Tau => Act::Tau,
            Action::Tick => Act::Tick,
            Action::Event(text) => Act::Visible(terms.event(text)),
        };
        let acts: Vec<_> = lts.actions.iter().map(act).collect();
        for (state, &here) in lts.graph.states().zip(&states) {
            let steps = lts.graph.steps(state).iter();
            let mut found: Vec<_> =
                steps.map(|s| (acts[s.label as usize], states[s.target as usize])).collect();
            found.sort();
            assert_eq!(
                found,
                Vec::from_iter(naive::transitions(terms, here)),
                "{}",
                terms.show(here)
            );
        }

        let mut explorer = Explorer::new(terms, bodies, StateShapes::Balanced, watch);
        explorer.root(term, Side::Left).unwrap();
        explorer.complete().unwrap();
        let balanced =
            Lts { actions: explorer.actions(), graph: explorer.into_graph(), initial: 0 };
        let relation =
            Comparer::new(&lts, &balanced, watch).compare(Model::Strong).unwrap().relation;
        assert_eq!(relation, Comparability::Equal, "{}", terms.show(term));
    }
}

#[test]
fn mu_unfolds_by_a_tau_and_a_guarded_call_does_not() {
    let mut bench = Bench::defining(&[("P", "a -> P"), ("Q", "a -> a -> Q")]);
    assert!(bench.equal(Model::Strong, "P", "Q").unwrap().holds);
    assert!(!bench.equal(Model::Strong, "P", "mu X . a -> X").unwrap().holds);
    assert!(bench.equal(Model::Cs, "P", "mu X . a -> X").unwrap().holds);
    assert!(bench.equal(Model::Strong, "mu X . X", "DIV").unwrap().holds);
    assert!(bench.equal(Model::Cs, "P \\ {a}", "DIV").unwrap().holds);
    assert_eq!(bench.lts("a -> P").unwrap().states(), 1);
}

#[test]
fn unguarded_calls_take_a_tau_wherever_exploration_starts() {
    let definitions = [
        ("P", "Q"),
        ("Q", "R"),
        ("R", "P"),
        ("S", "a -> STOP [] P"),
        ("T", "S"),
        ("U", "STOP [> U"),
    ];
    let mut bench = Bench::defining(&definitions);
    assert!(bench.equal(Model::Strong, "T", "a -> STOP [] DIV").unwrap().holds);
    assert!(bench.equal(Model::Strong, "U", "DIV").unwrap().holds);
    for start in ["P", "Q", "R"] {
        assert_eq!(bench.lts(start).unwrap().states(), 3);
    }
    // B lies on a cycle that a search from A closes only after it has finished with C.
    let definitions = [("A", "C [] B"), ("B", "C [] b -> STOP"), ("C", "A [] c -> STOP")];
    for (first, second) in [("A", "B"), ("B", "A"), ("C", "B")] {
        let Bench { terms, bodies, watch, calls } = &mut Bench::defining(&definitions);
        let call = |name: &str| calls.iter().find(|call| terms.text(call.0) == name).unwrap().1;
        let roots = [call(first), call(second)];
        let mut explorer = Explorer::new(terms, bodies, StateShapes::Exact, watch);
        for root in roots {
            explorer.root(root, Side::Left).unwrap();
        }
        assert_eq!(explorer.terms().unwrap(), roots, "each is a state of its own");
    }
}

#[test]
fn a_free_variable_is_an_error_only_if_it_is_reached() {
    let mut bench = Bench::default();
    let error = bench.equal(Model::Cs, "a -> P", "STOP").unwrap_err();
    assert_eq!(error.message(), "`P` stands for any process, so it has no transitions");
    assert!(bench.equal(Model::Cs, "a -> P [| {a} |] STOP", "STOP").unwrap().holds);
}

#[test]
fn termination_is_synchronised_and_is_not_deadlock() {
    let mut bench = Bench::default();
    for (left, right) in [
        ("a -> SKIP ||| b -> SKIP", "a -> b -> SKIP [] b -> a -> SKIP"),
        ("SKIP ||| STOP", "STOP"),
        ("SKIP ; a -> STOP", "a -> STOP"),
        ("(a -> SKIP) \\ {a}", "SKIP"),
        ("SKIP /\\ a -> STOP", "SKIP [] a -> STOP"),
        ("(SKIP [] a -> STOP) ; STOP", "a -> STOP [> STOP"),
    ] {
        assert_eq!(words(bench.equal(Model::Cs, left, right)), "holds", "{left}");
    }
    let mut deadlock = |process| words(bench.has(Model::Fd, process, Property::DeadlockFree));
    assert_eq!(deadlock("a -> SKIP"), "holds");
    assert_eq!(deadlock("SKIP [] a -> STOP"), "after a, the process can deadlock");
    assert_eq!(deadlock("SKIP ||| STOP"), "the process can deadlock");
    let refusal = words(bench.refines(Model::Failures, "SKIP", "STOP"));
    assert_eq!(refusal, "the right can settle where it refuses to terminate; the left cannot");
    assert!(!bench.equal(Model::Traces, "SKIP", "tick -> STOP").unwrap().holds);
    assert!(!bench.equal(Model::Traces, "STOP", "tau -> STOP").unwrap().holds);
}

#[test]
fn has_trace_asks_more_in_the_models_with_failures() {
    let mut bench = Bench::default();
    let trace = Property::HasTrace(vec![bench.terms.event("a"), bench.terms.event("b")]);
    let mut has = |model, process| words(bench.has(model, process, trace.clone()));
    assert_eq!(has(Model::Fd, "a -> (b -> STOP [] c -> DIV)"), "holds");
    assert_eq!(has(Model::Traces, "a -> (b -> STOP |~| STOP)"), "holds");
    assert_eq!(
        has(Model::Failures, "a -> (b -> STOP |~| STOP)"),
        "after a, the process can refuse to do b"
    );
    assert_eq!(has(Model::Failures, "a -> (b -> STOP |~| DIV)"), "holds");
    assert_eq!(has(Model::Fd, "a -> (b -> STOP |~| DIV)"), "after a, the process can diverge");
    assert_eq!(has(Model::Traces, "a -> c -> STOP"), "after a, the process cannot do b");
    assert_eq!(has(Model::Failures, "DIV"), "the process cannot do a");
    assert!(bench.has(Model::Fd, "STOP", Property::HasTrace(Vec::new())).unwrap().holds);
}

#[test]
fn a_laborious_search_is_finished_on_the_reduced_system() {
    let mut bench = Bench::default();
    let timeouts = |last: &str| joined(" ||| ", 7, |i| format!("e{i} -> {last} [> STOP"));
    let (plain, other) = (timeouts("STOP"), timeouts("(STOP [] STOP [] STOP)"));
    assert!(bench.equal(Model::Fd, &plain, &other).unwrap().holds);
    assert!(bench.refines(Model::Failures, &plain, &other).unwrap().holds);
    let longer = format!("{plain} ||| e0 -> STOP");
    let finding = bench.equal(Model::Traces, &plain, &longer).unwrap();
    assert_eq!(finding.relation, Some(Comparability::RightBelow));
    assert_eq!(words(Ok(finding)), "after e0, the right can do e0; the left cannot");
}
