//! Derivations for recursion, termination, the coarser models and properties.

use crate::common::{Scratch, cspeq, files};

const MACHINES: &str = "channel coin, choc, h
VM = coin -> VM2
VM2 = choc -> VM
W = coin -> choc -> W
BUSY = h -> BUSY [] coin -> STOP
";

fn pipeline(cells: usize) -> String {
    let cell = |i: usize| format!("(mu X . e.{i} -> e.{} -> X)", i + 1);
    let chain =
        (1..cells).fold(cell(0), |before, i| format!("({before} [| {{e.{i}}} |] {})", cell(i)));
    format!(
        "channel e : {{0..{cells}}}\nC(k) = k < {cells} & e.0 -> C(k + 1) [] k > 0 & e.{cells} -> C(k - 1)\n\
         assert {chain} \\ {{e.i | i <- {{1..{cells} - 1}}}} = C(0)\n"
    )
}

/// Every assertion holds as written, and each without `not` has a certificate that verifies.
fn is_all_derived(script: &str) {
    let scratch = Scratch::new();
    let folder = scratch.path("proofs");
    let options = ["--format", "json", "--export", &folder, "--export-format", "json"];
    let mut answers = cspeq(&[&["check", script], &options[..]].concat()).exits(0).json_lines();
    answers.retain(|answer| !answer["assertion"].as_str().unwrap().starts_with("not "));
    for answer in &answers {
        assert_eq!(
            (&answer["basis"], &answer["cross_checked"]),
            (&"derivation".into(), &true.into()),
            "{answer}"
        );
    }
    let certificates = files(folder.as_ref(), "json");
    let mut arguments = vec!["verify"];
    arguments.extend(certificates.iter().map(|path| path.to_str().unwrap()));
    assert_eq!(cspeq(&arguments).exits(0).stdout.matches(": verified: ").count(), answers.len());
}

#[test]
fn the_table_of_recursive_pairs() {
    is_all_derived("tests/data/recursion.csp");
}

#[test]
fn the_table_of_terminating_pairs() {
    is_all_derived("tests/data/termination.csp");
}

#[test]
fn the_classics() {
    for name in ["alternating_bit", "buffers", "philosophers", "vending"] {
        is_all_derived(&format!("examples/classics/{name}.csp"));
    }
}

#[test]
fn verify_prints_the_definitions_and_keeps_the_models_apart() {
    let scratch = Scratch::new();
    let (script, proof) = (scratch.file("vm.csp", MACHINES), scratch.path("proof.json"));
    cspeq(&["prove", "-f", &script, "VM [T= coin -> STOP", "-o", &proof]).exits(0);
    cspeq(&["verify", &proof])
        .exits(0)
        .says("VM [T= coin -> STOP, in traces only, for all VM2, where\n  VM = coin -> VM2\n");
    let text = std::fs::read_to_string(&proof).unwrap();
    for model in ["cs", "fd", "f"] {
        cspeq(&["verify", &proof, "--model", model]).exits(1).says("it is a proof for traces");
        let relabelled = scratch
            .file("other.json", text.replace(r#""theory":"t""#, &format!(r#""theory":"{model}""#)));
        cspeq(&["verify", &relabelled]).exits(1).says("not among the verifier's laws");
    }
}

#[test]
fn a_defined_name_cannot_pose_as_the_variable_of_a_mu() {
    let scratch = Scratch::new();
    let certificate = r#"{"format":"cspeq-certificate","version":2,"theory":"cs",
        "goal":{"left":3,"relation":"equals","right":4},"laws":[],"events":["a"],"sets":[],"renamings":[],
        "terms":["stop",{"call":"P"},{"prefix":[0,1]},{"mu":["P",2]},{"prefix":[0,0]}],"definitions":[[1,0]],
        "steps":[{"unfold":3},{"unfold":1},{"cong":[2,[1]]},{"trans":[0,2]}]}"#;
    cspeq(&["verify", &scratch.file("posing.json", certificate)])
        .exits(0)
        .says(r##"mu P . a -> "P"#2 = a -> STOP"##);
    let conditional = certificate.replace(r#""right":4"#, r#""right":4,"conditions":[1]"#);
    cspeq(&["verify", &scratch.file("conditional.json", conditional)]).exits(2);
    let older = certificate.replace(r#""version":2"#, r#""version":1"#);
    cspeq(&["verify", &scratch.file("older.json", older)]).exits(1).says("needs format 2");
}

#[test]
fn a_proof_that_fits_format_1_is_written_in_it() {
    let version = |goal| {
        cspeq(&["prove", goal, "--format", "json"]).exits(0).json_lines()[0]["version"].clone()
    };
    assert_eq!(version("(mu X . a -> X) [] STOP = mu X . a -> X"), 1);
    assert_eq!(version("a -> STOP |~| STOP [FD= STOP"), 1);
    for goal in ["SKIP [] STOP = SKIP", "a -> STOP [T= STOP", "mu X . X = DIV"] {
        assert_eq!(version(goal), 2, "{goal}");
    }
}

#[test]
fn stored_files_of_format_2_still_open() {
    for (name, statement) in [("cs", "(VM ; SKIP) |~| (BUSY \\ {h})"), ("t", "VM [T= ")] {
        cspeq(&["verify", &format!("tests/fixtures/certificates/version-2-{name}.json")])
            .exits(0)
            .says(statement);
    }
    cspeq(&["prove", "SKIP ; P = P", "--axioms", "tests/fixtures/axioms/format-2.ax"])
        .exits(0)
        .says("from Unit");
}

#[test]
fn the_laws_as_first_released_still_count_as_built_in_and_take_tick() {
    let old = [
        "--axioms",
        "tests/fixtures/axioms/listing-1.ax",
        "--engine",
        "normalise",
        "--format",
        "json",
    ];
    let scratch = Scratch::new();
    let script = scratch
        .file("s.csp", "assert (a -> SKIP) ||| SKIP = a -> SKIP\nassert SKIP ; STOP = STOP\n");
    let answers = cspeq(&[&["check", &script], &old[..]].concat()).exits(0).json_lines();
    assert_eq!(
        (&answers[0]["laws"], &answers[0]["assumed_laws"]),
        (&serde_json::json!(["P4"]), &serde_json::json!([]))
    );
    assert_eq!(answers[1]["basis"], "semantics");
}

#[test]
fn a_property_is_derived_as_the_refinement_that_defines_it() {
    let scratch = Scratch::new();
    let script = scratch.file("vm.csp", format!("{MACHINES}DF = coin -> DF\n"));
    for (goal, refinement) in [
        ("VM :[deadlock free [F]]", "DF' [F= VM, where DF' = choc -> DF' |~| coin -> DF'."),
        ("DF :[deadlock free]", "DF' [FD= DF, where DF' = coin -> DF'."),
        (
            "VM :[divergence free]",
            "NODIV [FD= VM, where NODIV = choc -> NODIV |~| coin -> NODIV |~| STOP.",
        ),
        ("VM :[deterministic]", "DET0 [FD= VM, where each state of DET0 is a menu"),
    ] {
        cspeq(&["prove", "-f", &script, goal, "--cross-check", "steps"])
            .exits(0)
            .says("proved: ")
            .says(refinement);
    }
}

#[test]
fn silent_loops_of_every_kind() {
    let script = "channel a, b, h
        P = (SKIP [] a -> SKIP) ; P
        Q = (SKIP |~| b -> STOP) ; Q
        R = R [] a -> STOP
        H = h -> H [] a -> STOP
        assert P = DIV [] a -> P
        assert Q = DIV [> (b -> STOP)
        assert R = DIV [] a -> STOP
        assert H \\ {h} = R
        assert H [ h <-> h ] H = DIV [] a -> a -> STOP
        assert (H [ h <-> h ] H) \\ {a} = DIV [> STOP
        assert (H [ h <-> h ] H) [FD= b -> STOP
        assert mu X . (X |~| a -> STOP) = DIV [> a -> STOP";
    let scratch = Scratch::new();
    is_all_derived(&scratch.file("loops.csp", script));
}

#[test]
fn parts_reach_where_no_state_space_does_in_about_quadratically_many_steps() {
    let scratch = Scratch::new();
    let steps = |cells| {
        let (script, proof) =
            (scratch.file("cells.csp", pipeline(cells)), scratch.path("cells_001.json"));
        let options =
            ["--max-states", "1000", "--export", &scratch.path(""), "--export-format", "json"];
        cspeq(&[&["check", &script], &options[..]].concat()).exits(0).says("proved: ").says("HP");
        let verified = cspeq(&["verify", &proof]).exits(0).stdout;
        verified
            .split("), by ")
            .nth(1)
            .unwrap()
            .split(' ')
            .next()
            .unwrap()
            .parse::<usize>()
            .unwrap()
    };
    let (small, large) = (steps(12), steps(24));
    assert!(large < 5 * small, "{small} and {large}");
}

#[test]
fn the_verdict_does_not_depend_on_the_derivation() {
    let scratch = Scratch::new();
    let script =
        scratch.file("vm.csp", format!("{MACHINES}H = coin -> (H \\ {{h}})\nONE = coin -> ONE\n"));
    let prove = |options: &[&str]| cspeq(&[&["prove", "-f", &script], options].concat()).exits(0);
    prove(&["VM = W", "--derive", "never"]).says("holds: ").says("Semantic, not derived");
    prove(&["VM = W", "--max-steps", "2"]).says("holds: ").says("--max-steps");
    prove(&["VM [T= W", "--without", "I1"]).says("holds: ").says("it needs I1");
    // Table 1 gives it no end of states.
    prove(&["H = ONE"]).says("holds: ").says("No derivation was found");
}

#[test]
fn a_named_law_does_not_outlive_the_definitions_that_it_unfolds() {
    let input = "let A = a -> A\nlet B = a -> a -> B\nlaw Same: A = B\nA ||| P = B ||| P\nlet B = b -> B\nA = B\n";
    let run = crate::common::cspeq_with_input(&["repl", "--cross-check", "off"], input).exits(1);
    run.says("= { Same }").says("refuted: A = B");
}

#[test]
fn a_refinement_that_holds_in_cs_needs_no_subsets_of_the_specification() {
    // After a trace, `S` may be in any subset of the states `T(k)`.
    let script = "channel a, b
        S = a -> S [] b -> S [] a -> T(9)
        T(k) = k > 0 & (a -> T(k - 1) [] b -> T(k - 1))
        assert S |~| b -> STOP [F= S";
    let scratch = Scratch::new();
    cspeq(&["check", &scratch.file("subsets.csp", script), "--max-steps", "100000"])
        .exits(0)
        .says("proved: ");
}
