//! The command line's contract: formats, exit statuses, and what a verdict says it rests on.

use crate::common::{Scratch, cspeq, cspeq_with_input, files, root};
use serde_json::json;

const HIDING: &str = r"(a -> STOP [] b -> STOP) \ {b} = a -> STOP [> STOP";

#[test]
fn each_kind_of_verdict_has_its_status() {
    cspeq(&["prove", HIDING]).exits(0).says("proved: ").says("Cross-checked");
    cspeq(&["prove", "DIV = STOP"]).exits(1).says("refuted: ").says("Why not: ");
    cspeq(&["prove", "STOP [] = STOP"]).exits(2).warns("<input>:1:9");
    cspeq(&["prove", "P ||| STOP = P"]).exits(3).says("undecided: P ||| STOP = P, for all P");
}

#[test]
fn a_refutation_says_what_does_hold() {
    let goal = "a -> STOP [> b -> STOP = b -> STOP";
    cspeq(&["prove", goal]).exits(1).says("One direction holds: left [CS= right");
    let goal = "a -> b -> STOP [] a -> c -> STOP = a -> (b -> STOP |~| c -> STOP)";
    cspeq(&["prove", goal]).exits(1).says("It does hold in failures-divergences");
    cspeq(&["prove", goal, "--model", "fd"]).exits(0).says("(Table 2)");
}

#[test]
fn added_laws_are_marked() {
    cspeq(&["prove", "DIV [] DIV = DIV"]).exits(0).says("{ Div, an added law }").says("Div (added");
}

#[test]
fn a_missing_law_is_named_and_is_not_a_refutation() {
    let run = cspeq(&["prove", "DIV [] DIV = DIV", "--without", "Div"]);
    run.exits(3).says("it needs Div").says("The goal is not false");
    cspeq(&["prove", "DIV [] DIV = STOP", "--without", "Div"]).exits(1);
    cspeq(&["prove", "DIV = DIV", "--without", "Dvi"]).exits(2).warns("`Dvi`, which is not a law");
}

#[test]
fn steps_are_single_uses_of_laws() {
    let goal = "a -> STOP [] b -> STOP [] c -> STOP = c -> STOP [] b -> STOP [] a -> STOP";
    let run = cspeq(&["prove", goal, "--format", "steps", "--engine", "normalise"]).exits(0);
    let lines: Vec<_> = run.stdout.lines().map(|line| line.split_once('\t').unwrap()).collect();
    let (left, right) = goal.split_once(" = ").unwrap();
    assert_eq!((lines[0], lines[lines.len() - 1].1), (("start", left), right));
    assert!(lines[1..].iter().all(|(law, _)| ["E2", "E3"].contains(law)));
}

#[test]
fn a_skipped_cross_check_is_said() {
    cspeq(&["prove", HIDING, "--max-states", "1"]).exits(0).says("cross-check was skipped");
    cspeq(&["prove", HIDING, "--cross-check", "off"]).exits(0).says("Not cross-checked");
}

#[test]
fn an_unsound_law_is_a_disagreement_that_names_the_step() {
    let scratch = Scratch::new();
    let axioms = scratch.file("mine.ax", "law Drop: P [> Q = Q");
    let prove = ["prove", "a -> STOP [> STOP = STOP", "--axioms", &axioms];
    let run = cspeq(&prove).exits(4).says("{ Drop }").says("Why not: ");
    assert!(!run.says("The faulty step uses the law Drop").stdout.contains("proved"));
    assert_eq!(cspeq(&[&prove[..], &["--format", "steps"]].concat()).exits(4).stdout, "");
    cspeq(&["axioms", "--audit", "--axioms", &axioms]).exits(1).says("Drop   false: ");
}

#[test]
fn only_checking_steps_catches_a_false_step_to_a_true_goal() {
    let scratch = Scratch::new();
    let axioms = scratch.file("mine.ax", "law In: P [> P = DIV\nlaw Out: DIV = STOP |~| STOP");
    let prove = ["prove", "STOP [> STOP = STOP |~| STOP", "--axioms", &axioms];
    cspeq(&prove).exits(0).says("assumed in");
    cspeq(&[&prove[..], &["--cross-check", "steps"]].concat()).exits(4).says("faulty step");
}

#[test]
fn the_listed_laws_are_an_axiom_file() {
    let scratch = Scratch::new();
    let axioms = scratch.file("listed.ax", cspeq(&["axioms"]).exits(0).stdout);
    cspeq(&["prove", HIDING, "--axioms", &axioms]).exits(0).says("H5 (Table 3)");
}

#[test]
fn verify_uses_its_own_laws_and_keeps_the_theories_apart() {
    let scratch = Scratch::new();
    let (cs, fd) = (scratch.path("cs.json"), scratch.path("fd.json"));
    cspeq(&["prove", HIDING, "--format", "json", "-o", &cs]).exits(0);
    cspeq(&["prove", "P [] P = P", "--model", "fd", "--format", "json", "-o", &fd]).exits(0);
    cspeq(&["verify", &cs]).exits(0).says(HIDING);
    cspeq(&["verify", &cs, "--without", "H5"]).exits(1).says("rejected: it uses H5");
    cspeq(&["verify", &fd]).exits(0).says("P [] P = P, in failures-divergences only");
    cspeq(&["verify", &fd, "--model", "cs"]).exits(1);
    cspeq_with_input(&["verify", "-"], &std::fs::read_to_string(&cs).unwrap()).exits(0);
    cspeq_with_input(&["verify", "-"], "{\"format\": 3").exits(2).warns("not a cspeq certificate");
    let later = r#"{"format": "cspeq-certificate", "version": 3}"#;
    cspeq_with_input(&["verify", "-"], later).exits(2).warns("has certificate format 3");
}

#[test]
fn stored_files_of_every_format_version_open() {
    let certificates = files(&root().join("tests/fixtures/certificates"), "json");
    assert!(!certificates.is_empty());
    for certificate in certificates {
        cspeq(&["verify", certificate.to_str().unwrap()]).exits(0);
    }
    let audit = cspeq(&["axioms", "--audit", "--axioms", "tests/fixtures/axioms/format-1.ax"]);
    audit.exits(0).says("9 laws tested; no counterexample found");
}

#[test]
fn check_answers_in_order_and_goes_on_after_a_failure() {
    let scratch = Scratch::new();
    let script = "channel a\nchannel n : {0..1}\nP = a -> P\nassert STOP = DIV\nassert not STOP = DIV\n\
                  assert P = a -> a -> P\nassert n.2 -> STOP = STOP\nassert STOP |~| STOP = STOP\n";
    let script = scratch.file("s.csp", script);
    let run = cspeq(&["check", &script, "--format", "json"]).exits(2);
    let fields =
        |a: &serde_json::Value| json!([a["line"], a["verdict"], a["basis"], a["cross_checked"]]);
    assert_eq!(
        run.json_lines().iter().map(fields).collect::<Vec<_>>(),
        [
            json!([4, "fails", "semantics", true]),
            json!([5, "holds", "semantics", true]),
            json!([6, "holds", "derivation", true]),
            json!([7, "unknown", null, false]),
            json!([8, "holds", "derivation", true]),
        ]
    );
    assert_eq!(cspeq(&["check", &script, "--format", "json", "-j", "1"]).stdout, run.stdout);
    run.warns("5 assertions: 3 hold, 1 fails, 1 with an error");
}

#[test]
fn exports_have_safe_stable_names_and_do_not_outlive_their_proofs() {
    let scratch = Scratch::new();
    let folder = scratch.path("out");
    let export = |second: &str| {
        let script = format!("law Twice': STOP |~| STOP = STOP\nassert {second}\n");
        let script = scratch.file("1 my script.csp", script);
        cspeq(&["check", &script, "--export", &folder, "--export-format", "json"]);
        let name =
            |path: &std::path::PathBuf| path.file_name().unwrap().to_str().unwrap().to_owned();
        files(folder.as_ref(), "").iter().map(name).collect::<Vec<_>>()
    };
    assert_eq!(export("DIV = DIV"), ["s1_my_script_002.json", "s1_my_script_Twice_.json"]);
    for broken in ["DIV = STOP", "1 / 0 == 1 & DIV = DIV"] {
        assert_eq!(export("DIV = DIV").len(), 2);
        assert_eq!(export(broken), ["s1_my_script_Twice_.json"]);
    }
}

#[test]
fn a_named_law_serves_later_goals() {
    let goal = "c -> STOP [> (a -> STOP |~| b -> STOP) = (c -> STOP [] (a -> STOP |~| b -> STOP)) [> (a -> STOP |~| b -> STOP)";
    cspeq(&["prove", goal, "--file", "examples/lemmas.csp"]).exits(0).says("{ Saturate }");
}

#[test]
fn a_huge_normal_form_is_printed_with_sharing_and_reads_back() {
    let process = (0..7).map(|i| format!("e{i} -> STOP")).collect::<Vec<_>>().join(" ||| ");
    let form = cspeq(&["normalise", &process]).exits(0).stdout;
    assert!(form.starts_with("let\n") && form.len() < 20_000, "{form}");
    assert_eq!(cspeq(&["normalise", &form]).exits(0).stdout, form);
}

#[test]
fn a_goal_without_a_derivation_has_no_steps() {
    let goal = ["prove", "mu X . a -> X = mu Y . a -> a -> Y", "--derive", "never"];
    cspeq(&goal).exits(0).says("holds: ").says("Semantic, not derived");
    cspeq(&[&goal[..], &["--format", "steps"]].concat()).exits(3).warns("no derivation");
}

#[test]
fn transition_systems_are_written_read_and_minimised() {
    let scratch = Scratch::new();
    let aut = scratch.path("p.aut");
    cspeq(&["lts", "a -> STOP [> (STOP |~| STOP)", "-o", &aut]).exits(0);
    let figures = cspeq(&["lts", &aut, "--minimise", "--stats", "--format", "json"]).json_lines();
    assert_eq!(figures, [json!({ "states": 3, "transitions": 3, "classes": 2, "preorder": 3 })]);
    cspeq(&["compare", &aut, "a -> STOP [> STOP", "--model", "cs"]).exits(0).says("equal");
    cspeq(&["compare", &aut, "STOP", "--model", "cs"]).exits(1).says("left-below");
}

#[test]
fn piped_output_has_no_colour() {
    for arguments in [&["prove", HIDING][..], &["prove", "STOP ="], &["axioms"]] {
        let run = cspeq(arguments);
        assert!(!(run.stdout + &run.stderr).contains('\x1b'));
    }
}

#[test]
fn shells_get_completions() {
    cspeq(&["completions", "bash"]).exits(0).says("--cross-check");
}

#[test]
fn a_definition_that_cannot_be_evaluated_is_not_proved_as_if_recursive() {
    let scratch = Scratch::new();
    let script = scratch.file("s.csp", "B = 1 / 0 == 1 & STOP\nassert B |~| B = B");
    cspeq(&["check", &script, "--cross-check", "off"]).exits(2).warns("s.csp:1:");
}

#[test]
fn every_variable_of_a_law_is_named() {
    cspeq(&["prove", "forall P @ P [] Q = Q [] P"]).exits(0).says("Q [] P, for all P, Q");
}

#[test]
fn a_headline_cannot_be_misread() {
    cspeq(&["prove", "not P = Q"]).exits(0).says("holds: not for all P, Q: P = Q");
    let in_fd = cspeq(&["prove", "P [] P = P", "--axioms", "axioms/table2.ax"]).exits(0);
    in_fd.says("proved: P [] P = P, for all P, in failures-divergences");
}

#[test]
fn the_laws_named_are_those_of_the_tidied_derivation() {
    for goal in ["P [> Q [> Q = P [> Q", "P [> STOP [> STOP = P [> STOP"] {
        let run = cspeq(&["prove", goal, "--format", "steps"]).exits(0);
        let mut laws: Vec<_> = run.stdout.lines().skip(1).map(|line| &line[..2]).collect();
        laws.sort_unstable();
        assert_eq!(laws.len(), 2);
        cspeq(&["prove", goal]).says(&format!("Laws: {} (Table 3)", laws.join(", ")));
    }
}

#[test]
fn the_output_file_chooses_the_format_and_is_never_an_input() {
    let scratch = Scratch::new();
    let (script, page) = (scratch.file("s.csp", "assert STOP = STOP"), scratch.path("p.tex"));
    cspeq(&["check", &script, "-o", &script]).exits(2).warns("would overwrite");
    cspeq(&["prove", HIDING, "-o", &page]).exits(0);
    assert!(std::fs::read_to_string(page).unwrap().contains(r"\documentclass"));
}

#[test]
fn compare_answers_in_json_past_a_limit() {
    let options = ["--model", "cs", "--max-states", "50", "--format", "json"];
    let run = cspeq(&[&["compare", "mu X . a -> (X ||| X)", "STOP"], &options[..]].concat());
    assert_eq!(run.exits(3).json_lines(), [json!({ "cs": "unknown" })]);
}
