//! What a certificate cannot get past the kernel.

use super::*;
use crate::kernel::certificate::{Certificate, Rejection};
use crate::prove::normalise::Normaliser;
use crate::term::random::{Generator, Operators};
use crate::term::{Claim, NoDefinitions};
use serde_json::{Value as Json, json};

fn certificate_of(logic: Logic, left: &str, right: &str) -> Json {
    let mut k = kernel_of(Theory::built_in(logic).without(&[]));
    let goal = Goal::equation(k.read(left), k.read(right));
    let theorem = Normaliser::new(&mut k).prove(goal).unwrap().unwrap();
    serde_json::to_value(crate::prove::certificate(&k, goal, theorem).unwrap()).unwrap()
}

fn sample() -> Json {
    certificate_of(Logic::Cs, r"(a -> STOP [] b -> STOP) \ {b}", "a -> STOP [> STOP")
}

fn replay(certificate: Json) -> Result<String, Rejection> {
    let mut k = kernel();
    let (_, theorem) =
        serde_json::from_value::<Certificate>(certificate).unwrap().replay(&mut k)?;
    Ok(k.says(theorem))
}

/// The reason for which the sample is rejected after `change`.
fn rejection(change: impl FnOnce(&mut Json)) -> String {
    let mut certificate = sample();
    change(&mut certificate);
    replay(certificate).unwrap_err().to_string()
}

#[test]
fn accepts_a_certificate() {
    assert_eq!(replay(sample()).unwrap(), r"(a -> STOP [] b -> STOP) \ {b} = a -> STOP [> STOP");
}

#[test]
fn rejects_a_changed_goal() {
    for (field, value) in [("left", json!(0)), ("right", json!(0)), ("relation", json!("refines"))]
    {
        assert_eq!(
            rejection(|c| c["goal"][field] = value),
            "its last step does not prove its goal"
        );
    }
}

#[test]
fn rejects_a_changed_statement_of_the_goal() {
    let reason = rejection(|c| c["goal"]["text"] = json!("STOP = DIV"));
    assert_eq!(reason, "the text of its goal is not the goal that it proves");
}

#[test]
fn rejects_a_certificate_without_steps() {
    assert_eq!(rejection(|c| c["steps"] = json!([])), "its last step does not prove its goal");
}

#[test]
fn rejects_a_lemma_that_cites_itself() {
    let reason = rejection(|c| c["steps"][0] = json!({ "instance": [0, []] }));
    assert_eq!(reason, "step 0: it cites step 0, and no such step comes before it");
}

#[test]
fn rejects_a_lemma_that_cites_a_later_one() {
    let reason = rejection(|c| c["steps"][0] = json!({ "sym": 1 }));
    assert_eq!(reason, "step 0: it cites step 1, and no such step comes before it");
}

#[test]
fn rejects_a_term_that_contains_itself() {
    let reason = rejection(|c| c["terms"][1] = json!({ "prefix": [0, 1] }));
    assert_eq!(reason, "term 1: it cites term 1, and no such term comes before it");
}

#[test]
fn rejects_a_law_that_the_certificate_brings() {
    let mut certificate = certificate_of(Logic::Fd, "P [] P", "P");
    certificate["theory"] = json!("cs");
    let reason = replay(certificate).unwrap_err().to_string();
    assert_eq!(reason, "it uses E1, which is not among the verifier's laws");
}

#[test]
fn rejects_another_statement_under_a_known_name() {
    let mut certificate = certificate_of(Logic::Fd, "P [] P", "P");
    certificate["theory"] = json!("cs");
    certificate["laws"][0]["name"] = json!("I1");
    assert!(replay(certificate).is_err());
}

#[test]
fn rejects_a_proof_from_the_other_theory() {
    let reason = replay(certificate_of(Logic::Fd, "P |~| P", "P")).unwrap_err().to_string();
    assert!(reason.starts_with("it is a proof for failures-divergences"), "{reason}");
}

/// Changes one number or one key somewhere in `json`.
fn corrupt(json: &mut Json, generator: &mut Generator) {
    match json {
        Json::Array(items) if !items.is_empty() => {
            let at = generator.below(items.len());
            match generator.below(12) {
                0 => drop(items.remove(at)),
                1 => items.swap(0, at),
                _ => corrupt(&mut items[at], generator),
            }
        }
        Json::Object(fields) if !fields.is_empty() => {
            let key = fields.keys().nth(generator.below(fields.len())).cloned().unwrap_or_default();
            if matches!(key.as_str(), "external" | "internal" | "sliding")
                && generator.below(2) == 0
            {
                let operands = fields.remove(&key).unwrap_or_default();
                fields.insert(
                    ["external", "internal", "sliding"][generator.below(3)].to_owned(),
                    operands,
                );
            } else {
                corrupt(&mut fields[&key], generator);
            }
        }
        Json::Number(number) => {
            *json = json!(generator.below(number.as_u64().unwrap() as usize + 3))
        }
        Json::String(_) => {
            *json = json!(["a", "b", "stop", "div", "external", "internal"][generator.below(6)])
        }
        _ => {}
    }
}

#[test]
fn no_corrupted_certificate_proves_a_falsehood() {
    let mut survivors = 0;
    for seed in 0..60 {
        let (mut k, mut generator) = (kernel(), Generator::new(seed, Operators::All));
        let term = generator.term(k.terms_mut(), 7);
        let theorem = Normaliser::new(&mut k).normal_form(term).unwrap();
        let certificate =
            crate::prove::certificate(&k, Goal::equation(term, theorem.right()), theorem).unwrap();
        let mut original = serde_json::to_value(certificate).unwrap();
        original["goal"]["text"].take();
        for _ in 0..100 {
            let mut json = original.clone();
            let table =
                ["goal", "terms", "terms", "steps", "steps", "sets", "events"][generator.below(7)];
            corrupt(&mut json[table], &mut generator);
            let Ok(certificate) = serde_json::from_value::<Certificate>(json) else { continue };
            let mut verifier = Kernel::new(Arc::clone(k.theory()), Watch::default());
            let Ok((Goal { left, right, .. }, _)) = certificate.replay(&mut verifier) else {
                continue;
            };
            let (claim, model) = (Claim::Equal { left, right }, Logic::Cs.model());
            let holds = crate::check::holds(
                verifier.terms_mut(),
                &mut NoDefinitions,
                &claim,
                model,
                k.watch(),
            );
            assert_eq!(holds, Ok(true), "seed {seed}");
            survivors += 1;
        }
    }
    assert!(survivors > 100, "only {survivors} changes were harmless, so few were tested");
}
