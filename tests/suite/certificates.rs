//! What `verify` prints cannot be misread, whatever names a certificate has.

use serde_json::{Value, json};

use crate::common::{Run, Scratch, cspeq, cspeq_with_input};

/// The proof that the last term equals itself.
fn reflexive(events: Value, terms: Value) -> Value {
    let last = terms.as_array().unwrap().len() - 1;
    json!({
        "format": "cspeq-certificate", "version": 2, "theory": "cs",
        "goal": {"left": last, "relation": "equals", "right": last},
        "laws": [], "events": events, "sets": [], "renamings": [[]], "terms": terms,
        "steps": [{"refl": last}],
    })
}

fn verify(certificate: &Value) -> Run {
    cspeq_with_input(&["verify", "-"], &certificate.to_string())
}

#[test]
fn an_event_cannot_pose_as_part_of_the_equation() {
    for name in
        ["a -> STOP [] b", "a)", "a--", "", "a\n", "c.(1<2) -> a -> d.(2>1)", "c.01", "\"b\""]
    {
        let mut certificate = reflexive(json!([name]), json!(["stop", {"prefix": [0, 0]}]));
        verify(&certificate).exits(0).says(&format!(" = {name:?} -> STOP\n"));
        certificate["goal"]["text"] = json!("STOP = DIV");
        verify(&certificate).exits(1).says("the text of its goal");
    }
}

#[test]
fn a_call_cannot_pose_as_a_variable_or_a_built_in_process() {
    for (variable, call, shown) in [
        ("X", "X", r##"mu X . "X"#2"##),
        ("X 1", "X 1", r##"mu "X 1" . "X 1"#2"##),
        ("X", "F(X)", r#"mu X . "F(X)""#),
        ("X", "div", r#"mu X . "div""#),
        ("X", "RUN(Events)", r#"mu X . "RUN(Events)""#),
        ("if", "F(1, c.2)", r#"mu "if" . F(1, c.2)"#),
    ] {
        let terms = json!([{"call": call}, {"mu": [variable, 0]}]);
        verify(&reflexive(json!([]), terms)).exits(0).says(shown);
    }
}

#[test]
fn an_empty_link_cannot_pose_as_a_choice() {
    let certificate = reflexive(json!([]), json!(["skip", "stop", {"linked": [0, 0, 1]}]));
    verify(&certificate).exits(0).says("SKIP [ x <-> x | x <- {} ] STOP");
}

#[test]
fn own_certificates_with_odd_names_verify() {
    let scratch = Scratch::new();
    let script = "channel a, b\nchannel c : Set({0, 1})\nchannel z : {(0, 0)}\n\
                  L(n) = let R = n > 0 & c.{n} -> R within c.{} -> R";
    let script = scratch.file("s.csp", script);
    for (goal, shown) in [
        ("L(1) |~| L(1) = L(1)", "\"c.{}\" -> "),
        ("(a -> STOP) [[ a <- b, a <- z.(0, 0) ]] = b -> STOP [] z.(0, 0) -> STOP", "a <- \"z.(0"),
    ] {
        let certificate =
            cspeq(&["prove", goal, "-f", &script, "--format", "json"]).exits(0).stdout;
        cspeq_with_input(&["verify", "-"], &certificate).exits(0).says(shown);
    }
}
