//! How counterexamples read.

use super::{Bench, joined, words};
use crate::check::evidence::{Part, Side};
use crate::check::{Action, Comparability, Counterexample, Formula};
use crate::term::{Claim, Model, Property, Term};

fn explained(model: Model, left: &str, right: &str) -> [String; 2] {
    let counterexample =
        Bench::default().equal(model, left, right).unwrap().counterexample.unwrap();
    [counterexample.in_symbols(), counterexample.in_words()]
}

#[test]
fn formulas_of_coupled_similarity() {
    let cs = |left, right| explained(Model::Cs, left, right);
    assert_eq!(cs("a -> STOP", "STOP"), ["⟨a⟩⊤", "the left can do a; the right cannot"]);
    assert_eq!(
        cs("a -> STOP", "a -> DIV"),
        ["⟨a⟩Δ", "after a, the right can diverge; the left cannot"]
    );
    assert_eq!(
        cs("a -> (b -> STOP [> STOP)", "a -> b -> STOP"),
        ["⟨a⟩⟨ε⟩¬⟨b⟩⊤", "after a, the left can settle where it refuses b; the right cannot"]
    );
    assert_eq!(
        cs("a -> (b -> STOP |~| c -> STOP)", "a -> b -> STOP |~| a -> c -> STOP"),
        [
            "⟨a⟩(⟨b⟩⊤ ∧ ⟨c⟩⊤)",
            "the left can do a and be where it can do b and can do c; the right cannot"
        ]
    );
    assert_eq!(
        cs("a -> STOP |~| b -> STOP |~| STOP", "a -> STOP |~| b -> STOP")[1],
        "the left can settle where it refuses both a and b; the right cannot"
    );
}

#[test]
fn redundant_conjuncts_are_dropped() {
    let choices = joined(" |~| ", 20, |i| format!("e{i} -> STOP [] a -> STOP"));
    let [symbols, _] = explained(Model::Cs, &format!("{choices} |~| STOP"), &choices);
    assert_eq!(symbols, "⟨ε⟩¬⟨a⟩⊤");
}

#[test]
fn formulas_of_bisimilarity() {
    assert_eq!(
        explained(Model::Strong, "STOP |~| STOP", "STOP"),
        ["⟨τ⟩⊤", "the left can do τ; the right cannot"]
    );
    let (a, b, c) = ("a -> STOP", "b -> STOP", "c -> STOP");
    let [_, words] = explained(
        Model::Weak,
        &format!("({a} |~| {b}) |~| {c}"),
        &format!("{a} |~| ({b} |~| {c})"),
    );
    assert!(words.contains("can move silently to where it refuses"), "{words}");
}

#[test]
fn traces_refusals_and_properties() {
    assert_eq!(
        explained(Model::Traces, "a -> b -> STOP", "a -> b -> c -> STOP"),
        ["trace <a, b, c>", "after <a, b>, the right can do c; the left cannot"]
    );
    assert_eq!(
        explained(Model::Failures, "a -> STOP [] b -> STOP", "a -> STOP |~| b -> STOP"),
        ["failure (<>, {a})", "the right can settle where it refuses a; the left cannot"]
    );
    assert_eq!(
        explained(Model::Failures, "STOP", "DIV")[1],
        "the left can reach a stable state; the right cannot"
    );
    assert_eq!(explained(Model::Fd, "a -> DIV", "a -> STOP")[0], "divergence <a>");
    let finding =
        Bench::default().has(Model::Fd, "a -> b -> STOP [] a -> STOP", Property::Deterministic);
    assert_eq!(words(finding), "after a, the process can do b, but can also refuse to");
}

#[test]
fn a_refuted_equation_says_which_direction_holds_and_whether_fd_agrees() {
    let mut bench = Bench::default();
    let finding = bench.equal(Model::Cs, "a -> STOP [> STOP", "STOP").unwrap();
    assert_eq!(
        (finding.relation, finding.also_holds_in_fd),
        (Some(Comparability::LeftBelow), Some(false))
    );
    let finding = bench.equal(Model::Cs, "a -> STOP [] DIV", "DIV").unwrap();
    assert_eq!(
        (finding.relation, finding.also_holds_in_fd),
        (Some(Comparability::Apart), Some(true))
    );
}

#[test]
fn counterexamples_serialise() {
    let json = |model, left, right| {
        let finding = Bench::default().equal(model, left, right).unwrap();
        serde_json::to_string(&finding.counterexample).unwrap()
    };
    assert_eq!(
        json(Model::Cs, "a -> STOP", "STOP"),
        r#"{"kind":"formula","side":"left","formula":{"text":"⟨a⟩⊤","depth":1}}"#
    );
    assert_eq!(
        json(Model::Traces, "a -> STOP", "a -> SKIP"),
        r#"{"kind":"trace","side":"right","trace":["a","✓"]}"#
    );
}

#[test]
fn a_deep_difference_prints_briefly() {
    const DEPTH: usize = 10_000;
    for (events, model, ending) in [
        (1, Model::Cs, "⟨e0⟩^10000 Δ"),
        (1, Model::Fd, "divergence <e0 (10000 times)>"),
        (3, Model::Cs, "⟨e2⟩⟨e1⟩⟨e0⟩Δ"),
        (3, Model::Strong, "⟨e1⟩⟨e0⟩⟨τ⟩⊤"),
    ] {
        let mut bench = Bench::default();
        let [left, right] = [Term::STOP, Term::DIV].map(|end| {
            (0..DEPTH).fold(end, |then, at| {
                let event = bench.terms.event(&format!("e{}", at % events));
                bench.terms.prefix(event, then)
            })
        });
        let found =
            bench.check(&Claim::Equal { left, right }, model).unwrap().counterexample.unwrap();
        assert!(found.in_symbols().ends_with(ending), "{}", found.in_symbols());
        assert!(found.in_symbols().len() < 1000 && found.in_words().len() < 1000);
    }
}

#[test]
fn a_formula_that_is_exponential_as_a_tree_prints_briefly() {
    let mut parts = vec![Part::True];
    for _ in 0..50_000 {
        let last = parts.len() - 1;
        parts.push(Part::After(Action::Event("a".into()), last));
        parts.extend([Part::Not(last + 1), Part::After(Action::Tau, last + 2)]);
        parts.push(Part::And(vec![last + 1, last + 3]));
    }
    parts.push(Part::After(Action::Tick, parts.len() - 1));
    let counterexample = Counterexample::Formula { side: Side::Left, formula: Formula { parts } };
    for text in [counterexample.in_symbols(), counterexample.in_words()] {
        assert!(text.len() < 5000 && text.contains('…'), "{text}");
    }
}
