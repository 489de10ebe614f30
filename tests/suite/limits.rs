//! Input that is large, endless or hostile gets an answer or a refusal that names the limit.

use std::io::Read;
use std::process::Stdio;

use crate::common::{Run, Scratch, command, cspeq, cspeq_with_input};
use serde_json::json;

fn check(script: &str, options: &[&str]) -> Run {
    let scratch = Scratch::new();
    cspeq(&[&["check", &scratch.file("s.csp", script)], options].concat())
}

fn joined(op: &str, count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(|i| format!("({})", item(i))).collect::<Vec<_>>().join(op)
}

/// Interleaved timeouts, by hiding and by sliding: no part is equal to a part.
fn timeouts(count: usize) -> String {
    let hidden = joined(" ||| ", count, |i| format!("e{i} -> STOP [] t -> STOP"));
    let sliding = joined(" ||| ", count, |i| format!("e{i} -> STOP [> STOP"));
    format!("assert ({hidden}) \\ {{t}} = {sliding}")
}

#[test]
fn deep_terms_are_proved_refuted_exported_and_verified() {
    let (scratch, run) = (Scratch::new(), "a -> ".repeat(30_000));
    let script = format!("assert {run}(STOP [> STOP) = {run}STOP\nassert not {run}DIV = {run}STOP");
    for format in ["text", "steps", "json"] {
        let options = ["--export", &scratch.path(""), "--export-format", format];
        check(&script, &options).exits(0).says("2 hold");
    }
    cspeq(&["verify", &scratch.path("s_001.json")]).exits(0);
}

#[test]
fn equal_parts_are_not_expanded() {
    let left = |i| format!("(a{i} -> STOP |~| b{i} -> STOP) |~| c{i} -> STOP");
    let right = |i| format!("a{i} -> STOP |~| (b{i} -> STOP |~| c{i} -> STOP)");
    let whole = joined(" ||| ", 40, left);
    for (relation, other) in [
        ("=", joined(" ||| ", 40, right)),
        ("[CS=", joined(" ||| ", 40, right)),
        ("=", joined(" ||| ", 40, |i| right(39 - i))),
    ] {
        let script = format!("assert {whole} {relation} {other}");
        check(&script, &["--max-steps", "100000"]).exits(0).says("proved");
    }
}

#[test]
fn each_limit_names_its_option() {
    let nested = format!("P = {}STOP{}", "(".repeat(200), ")".repeat(200));
    let endless = "C(n) = up -> C(n + 1)\nassert C(0) = C(1)";
    for (script, option) in [
        (nested.as_str(), "--max-nesting"),
        (nested.as_str(), "--max-file-bytes"),
        (endless, "--max-states"),
        ("f(n) = 1 + f(n + 1)\nassert (if f(0) == 0 then STOP else DIV) = STOP", "--max-depth"),
        ("channel c : {0..1000}\nassert c?x -> STOP = STOP", "--max-set-size"),
        (&timeouts(60), "--max-terms"),
    ] {
        let run = check(script, &[option, "100"]).exits(3);
        assert!(
            (run.stdout + &run.stderr).contains(&format!("raise it with {option}")),
            "{option}"
        );
    }
}

#[test]
fn a_normal_form_that_cannot_fit_is_refused_before_it_is_begun() {
    // Had it begun, it would have met the limit on steps first.
    check(&timeouts(60), &["--max-steps", "5000"]).exits(3).says("--max-terms");
}

#[test]
fn a_long_chain_of_sliding_choices_takes_few_terms() {
    let chain = |event: fn(usize) -> usize| {
        let offers: String = (0..1000).map(|i| format!("e{} -> STOP [> (", event(i))).collect();
        format!("{offers}STOP{}", ")".repeat(1000))
    };
    let script = format!("assert {} = {}", chain(|i| i), chain(|i| 999 - i));
    check(&script, &["--max-terms", "50000", "--cross-check", "off"]).exits(0).says("proved");
}

#[test]
fn the_timeout_stops_the_prover() {
    check(&timeouts(16), &["--timeout", "0.05"]).exits(3).says("--timeout");
}

#[test]
fn the_checker_decides_what_the_prover_has_no_room_for() {
    let run = check(&timeouts(5), &["--max-steps", "100"]).exits(0);
    run.says("Semantic, not derived").says("raise it with --max-steps");
}

#[test]
fn a_long_derivation_is_refused_as_steps_and_points_to_json() {
    let goal = format!(
        "{} = {}",
        joined(" [] ", 2000, |i| format!("e{i} -> STOP")),
        joined(" [] ", 2000, |i| format!("e{} -> STOP", 1999 - i))
    );
    cspeq(&["prove", &goal, "--format", "steps"]).exits(3).warns("--format json");
}

/// A certificate whose term `k + 1` is term `k` twice, with one step.
fn doubling(operator: &str, step: serde_json::Value, right: usize) -> String {
    let mut terms = vec![json!("stop")];
    terms.extend((0..200).map(|k| json!({ operator: [k, k] })));
    let certificate = json!({
        "format": "cspeq-certificate", "version": 1, "theory": "cs",
        "goal": { "left": 200, "relation": "equals", "right": right },
        "laws": [], "events": [], "sets": [], "renamings": [], "terms": terms, "steps": [step],
    });
    certificate.to_string()
}

#[test]
fn a_certificate_is_never_unfolded() {
    let reflexive = doubling("sliding", json!({ "refl": 200 }), 200);
    assert!(cspeq_with_input(&["verify", "-"], &reflexive).exits(0).stdout.len() < 20_000);
    let rearranged = doubling("external", json!({ "rearrange": ["external", 200, 0] }), 0);
    cspeq_with_input(&["verify", "-", "--max-terms", "100000"], &rearranged)
        .exits(3)
        .warns("--max-terms");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let process = joined(" ||| ", 14, |i| format!("e{i} -> STOP"));
    let mut child = command()
        .args(["lts", &process])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 3]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &b""[..]));
}

#[test]
fn a_failed_write_is_reported_and_a_failed_goal_keeps_the_old_file() {
    let scratch = Scratch::new();
    let missing = scratch.path("no/such/folder.txt");
    cspeq(&["prove", "STOP = STOP", "-o", &missing]).exits(2).warns("cannot write");
    let kept = scratch.file("proof.json", "earlier");
    cspeq(&["prove", "STOP = DIV", "--format", "json", "-o", &kept]).exits(1);
    assert_eq!(std::fs::read_to_string(kept).unwrap(), "earlier");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported() {
    cspeq(&["axioms", "-o", "/dev/full"]).exits(2).warns("No space left");
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    assert_eq!(command().arg("axioms").stdout(full).output().unwrap().status.code(), Some(2));
}
