//! 500 random pairs whose verdicts a direct implementation of the definitions computed.

use crate::common::{Pair, Scratch, cspeq, files, pairs};

/// Checks each pair as `=` and as a refinement both ways, and verifies every certificate.
fn reproduces(model: &str, column: usize, engine: &str, stride: usize) {
    let symbol = format!("[{}=", model.to_uppercase());
    let (mut script, mut expected) = (String::new(), Vec::new());
    for Pair { left, right, relations } in pairs().into_iter().step_by(stride) {
        script += &format!(
            "assert {left} = {right}\nassert {left} {symbol} {right}\nassert {right} {symbol} {left}\n"
        );
        let relation = relations[column];
        expected.extend(
            ["equal", "left-below", "right-below"].map(|it| relation == it || relation == "equal"),
        );
    }
    let scratch = Scratch::new();
    let (script, folder) = (scratch.file("pairs.csp", script), scratch.path("proofs"));
    let options =
        ["--model", model, "--format", "json", "--export", &folder, "--export-format", "json"];
    let answers = cspeq(&[&["check", &script, "--engine", engine], &options[..]].concat())
        .exits(1)
        .json_lines();
    assert_eq!(answers.len(), expected.len());
    for (answer, &holds) in answers.iter().zip(&expected) {
        assert_eq!(answer["verdict"], if holds { "holds" } else { "fails" }, "{answer}");
        assert_eq!(answer["cross_checked"], true, "{answer}");
        assert_eq!(answer["basis"] == "derivation", holds, "{answer}");
        assert_eq!(answer["counterexample"].is_null(), holds, "{answer}");
    }
    let certificates = files(folder.as_ref(), "json");
    let mut arguments = vec!["verify", "--model", model];
    arguments.extend(certificates.iter().map(|path| path.to_str().unwrap()));
    let verified = cspeq(&arguments).exits(0).stdout.matches(": verified: ").count();
    assert_eq!(verified, expected.iter().filter(|&&holds| holds).count());
}

#[test]
fn coupled_similarity() {
    reproduces("cs", 0, "normalise", 1);
    reproduces("cs", 0, "auto", 20);
}

#[test]
fn failures_divergences() {
    reproduces("fd", 3, "normalise", 1);
    reproduces("fd", 3, "auto", 20);
}

#[test]
#[ignore = "the search is slow unoptimised; run with --release"]
fn every_pair_with_the_search() {
    reproduces("cs", 0, "auto", 1);
    reproduces("fd", 3, "auto", 1);
}

#[test]
fn equal_terms_and_no_others_print_the_same_normal_form() {
    let prover = cspeq::Prover::new();
    for Pair { left, right, relations } in pairs() {
        let [first, second] = [left, right].map(|side| prover.normalise(side).unwrap());
        assert_eq!(first == second, relations[0] == "equal", "{left} and {right}");
    }
}

#[test]
fn compare_gives_all_six_columns() {
    for Pair { left, right, relations } in pairs().into_iter().step_by(10) {
        let answer = &cspeq(&["compare", left, right, "--format", "json"]).exits(0).json_lines()[0];
        let found =
            ["cs", "t", "f", "fd", "weak", "strong"].map(|model| answer[model].as_str().unwrap());
        assert_eq!(found, relations, "{left} and {right}");
    }
}
