//! `normalise` on recursive processes, and in the models that have no normaliser.

use std::collections::BTreeMap;

use crate::common::{Scratch, cspeq, pairs};

const CELLS: &str = "channel l, m, r
    C1 = l -> m -> C1
    C2 = m -> r -> C2
    CELLS = (C1 [| {m} |] C2) \\ {m}
    N0 = l -> N1
    N1 = r -> N0 [] l -> r -> N1";

const MODELS: [&str; 4] = ["cs", "fd", "f", "t"];

fn normalise(process: &str, options: &[&str]) -> String {
    cspeq(&[&["normalise", process], options].concat()).exits(0).stdout
}

#[test]
fn only_the_classes_that_need_a_name_get_one() {
    assert_eq!(
        normalise("mu X . a -> b -> a -> b -> X", &[]),
        "let\n  N0 = a -> b -> N0\nwithin N0\n"
    );
    assert_eq!(normalise("c -> mu X . a -> X", &[]), "let\n  N0 = a -> N0\nwithin c -> N0\n");
    let shared = "let S = c -> d -> e -> f -> g -> h -> P\nP = a -> S [] b -> S within P";
    assert_eq!(
        normalise(shared, &[]),
        "let\n  N0 = a -> N1 [] b -> N1\n  N1 = c -> d -> e -> f -> g -> h -> N0\nwithin N0\n"
    );
}

#[test]
fn the_text_does_not_depend_on_the_names_of_the_script() {
    let scratch = Scratch::new();
    let file = scratch.file("cells.csp", CELLS);
    let buffer = "let\n  N0 = l -> N1\n  N1 = l -> r -> N1 [] r -> N0\nwithin N0\n";
    for model in MODELS {
        for process in ["CELLS", "N0", buffer] {
            assert_eq!(normalise(process, &["--file", &file, "--model", model]), buffer);
        }
    }
    let prover = cspeq::Prover::new().with_script(CELLS).unwrap();
    assert_eq!(prover.normalise("CELLS").unwrap(), buffer.trim_end());
    assert_eq!(normalise("mu X . N0 -> X", &[]), "let\n  NN0 = N0 -> NN0\nwithin NN0\n");
}

#[test]
fn each_model_keeps_what_it_sees() {
    let process = "mu X . a -> X [] a -> (DIV [] b -> X)";
    let bodies = [
        "a -> (DIV [] b -> N0) [] a -> N0",
        "",
        "a -> N1\n  N1 = N0 |~| (a -> N1 [] b -> N0)",
        "a -> N1\n  N1 = a -> N1 [] b -> N0",
    ];
    for (model, body) in MODELS.into_iter().zip(bodies) {
        let system = format!("let\n  N0 = {body}\nwithin N0\n");
        let expected = if body.is_empty() { "a -> DIV\n" } else { &system };
        assert_eq!(normalise(process, &["--model", model]), expected, "{model}");
    }
}

#[test]
fn a_process_with_a_longest_trace_gets_the_form_of_one_without_recursion() {
    for model in MODELS {
        let limited = "(mu X . a -> X |~| b -> X) [| {a, b} |] (a -> STOP [] b -> STOP)";
        let options = ["--model", model];
        assert_eq!(normalise(limited, &options), normalise("b -> STOP |~| a -> STOP", &options));
    }
}

#[test]
fn forms_in_failures_and_traces_are_the_same_just_for_equal_processes() {
    for pair in pairs().iter().step_by(8) {
        for (model, relation) in [("t", pair.relations[1]), ("f", pair.relations[2])] {
            let [left, right] =
                [pair.left, pair.right].map(|it| normalise(it, &["--model", model]));
            assert_eq!(
                left == right,
                relation == "equal",
                "{} = {} in {model}",
                pair.left,
                pair.right
            );
        }
    }
}

/// Every system of two states over these bodies, so that equal ones are written in many ways.
#[test]
fn systems_have_the_same_text_just_if_they_are_equal() {
    let bodies =
        ["a -> P [] a -> Q", "a -> Q |~| a -> P", "a -> P [> Q", "a -> Q [] SKIP", "a -> P"];
    for model in ["cs", "f"] {
        let options = ["--model", model];
        let mut classes = BTreeMap::new();
        for (p, q) in bodies.iter().flat_map(|p| bodies.iter().map(move |q| (p, q))) {
            let process = format!("(let P = {p}\nQ = {q} within P)");
            classes.entry(normalise(&process, &options)).or_insert(process);
        }
        assert!((5..20).contains(&classes.len()), "{} classes", classes.len());
        for (at, (text, process)) in classes.iter().enumerate() {
            assert_eq!(&normalise(text, &options), text);
            cspeq(&["prove", &format!("({text}) = {process}"), "--model", model]).exits(0);
            for other in classes.values().take(at) {
                cspeq(&["prove", &format!("{other} = {process}"), "--model", model]).exits(1);
            }
        }
    }
}

#[test]
fn the_derivation_is_cross_checked_and_verifies() {
    let scratch = Scratch::new();
    let (file, proof) = (scratch.file("cells.csp", CELLS), scratch.path("proof.json"));
    for model in MODELS {
        let arguments = ["normalise", "CELLS |~| STOP", "--file", &file, "--model", model];
        cspeq(&[&arguments[..], &["--cross-check", "steps", "-o", &proof]].concat())
            .exits(0)
            .warns("proved: ")
            .warns("Cross-checked, with each of its");
        cspeq(&["verify", &proof]).exits(0);
    }
}

#[test]
fn an_unsound_law_gives_no_normal_form() {
    let scratch = Scratch::new();
    let laws = cspeq(&["axioms"]).exits(0).stdout;
    let unsound = laws.replace("law RX:", "law RX: P [[ f ]] = STOP\nlaw Unused:");
    let file = scratch.file("unsound.ax", unsound);
    cspeq(&["normalise", "(mu X . a -> X) [[ a <- b ]]", "--axioms", &file])
        .exits(4)
        .says("disagreement");
}

#[test]
fn an_endless_process_is_refused_at_a_limit() {
    let counter = "let C(n) = up -> C(n + 1) within C(0)";
    for model in ["cs", "t"] {
        cspeq(&["normalise", counter, "--model", model, "--max-states", "100"])
            .exits(3)
            .warns("past the limit of 100 states")
            .warns("may have no end of states");
    }
    cspeq(&["normalise", "mu X . (X [] a -> STOP) |~| b -> STOP"])
        .exits(3)
        .warns("no end of states");
    cspeq(&["normalise", "mu X . a -> X [] P"]).exits(3).warns("with variables");
    cspeq(&["normalise", "a -> P", "--model", "f"]).exits(3).warns("with variables");
}

#[test]
fn an_exported_system_takes_no_name_of_the_script() {
    let scratch = Scratch::new();
    let script = scratch.file("s.csp", "channel a, b\nVM = a -> b -> VM\nN0 = STOP\n");
    cspeq(&["normalise", "VM", "-f", &script, "--format", "text"])
        .exits(0)
        .says("proved: VM = N0'");
}
