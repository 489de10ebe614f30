use super::audit::FalseInstance;
use super::*;
use crate::base::Source;
use crate::cspm;
use crate::kernel::theory::{AxiomFile, Law, Logic, Theory};
use crate::term::NoDefinitions;
use crate::term::random::{Generator, Operators};

/// The refuting values, as `P = ..., Q = ...`.
fn refutation(text: &str, model: Model) -> Option<String> {
    let mut terms = Terms::new();
    let (left, right) = text.split_once(" = ").or(text.split_once(" [= ")).unwrap();
    let [left, right] = [left, right].map(|side| cspm::term(&mut terms, side));
    let claim = if text.contains(" [= ") {
        Claim::Refines { model, left, right }
    } else {
        Claim::Equal { left, right }
    };
    let values =
        refute(&mut terms, &mut NoDefinitions, &claim, model, &Watch::default()).unwrap()?;
    let show = |&(name, value)| format!("{} = {}", terms.text(name), terms.show(value));
    Some(values.iter().map(show).collect::<Vec<_>>().join(", "))
}

#[test]
fn the_red_equations_of_table_2_have_small_false_instances() {
    for (text, smallest) in [
        ("DIV [= P", "P = STOP"),
        ("P [] P = P", "P = DIV |~| a -> STOP"),
        ("P [] DIV = DIV", "P = a -> STOP"),
        ("P |~| (Q [] R) = (P |~| Q) [] (P |~| R)", "P = a -> STOP, Q = STOP, R = DIV"),
        ("(a -> P) [] (a -> Q) = a -> (P |~| Q)", "P = STOP, Q = DIV"),
        ("(a -> P) |~| (a -> Q) = a -> (P |~| Q)", "P = STOP, Q = DIV"),
        ("P [> Q = (P [] Q) |~| Q", "P = DIV, Q = STOP"),
        (
            "(P |~| Q) [| {a} |] R = (P [| {a} |] R) |~| (Q [| {a} |] R)",
            "P = STOP, Q = DIV, R = b -> STOP",
        ),
        ("P [| {a} |] DIV = DIV", "P = b -> STOP"),
        ("(P [] a -> Q) \\ {a} = ((P [] Q) \\ {a}) |~| (Q \\ {a})", "P = DIV, Q = STOP"),
        ("(P [] Q) /\\ R = (P /\\ R) [] (Q /\\ R)", "P = a -> STOP, Q = STOP, R = STOP |~| DIV"),
        ("(a -> P) /\\ Q = (a -> (P /\\ Q)) [] Q", "P = STOP, Q = STOP |~| DIV"),
        ("DIV /\\ P = DIV", "P = a -> STOP"),
    ] {
        assert_eq!(refutation(text, Model::Cs).as_deref(), Some(smallest), "{text}");
    }
}

#[test]
fn a_true_law_is_not_refuted() {
    assert_eq!(refutation("P [] P = P", Model::Fd), None);
    assert_eq!(refutation("P |~| Q [= P", Model::Cs), None);
}

#[test]
fn instances_use_what_the_claim_calls_for() {
    for (text, model, smallest) in [
        ("P \\ {go} = P", Model::Cs, "P = go -> STOP"),
        ("P [| {a, b} |] STOP = STOP", Model::Traces, "P = c -> STOP"),
        ("P ; STOP = P", Model::Fd, "P = SKIP"),
        (
            "P \\ {a, b, c, d, e, f, g, h, i, j} = P \\ {a, b, c, d, e, f, g, h, i}",
            Model::Cs,
            "P = j -> STOP",
        ),
    ] {
        assert_eq!(refutation(text, model).as_deref(), Some(smallest), "{text}");
    }
    assert!(refutation("P [] P [] P = P [] P [] P [] P", Model::Cs).is_some());
}

fn audited(law: &Law, model: Model) -> Audit {
    audit(law, model, &Watch::default()).unwrap()
}

fn laws(text: &str) -> Vec<Law> {
    AxiomFile::parse(&Source::new("own.ax", text)).unwrap().laws
}

#[test]
fn every_built_in_law_holds_in_its_model() {
    for logic in Logic::ALL {
        for (_, law) in Theory::built_in(logic).own_laws() {
            let Audit { instances, counterexample } = audited(law, logic.model());
            assert!(instances > 0 && counterexample.is_none(), "{}: {counterexample:?}", law.name);
        }
    }
}

/// The paper marks I4 too, but as the equation `(P |~| Q) |~| P = P |~| Q` it follows from I1 to I3.
#[test]
fn table_2_fails_in_cs_where_the_paper_marks_it() {
    let theory = Theory::built_in(Logic::Fd);
    let failing =
        theory.core_laws().filter(|(_, law)| audited(law, Model::Cs).counterexample.is_some());
    assert_eq!(
        failing.map(|(_, law)| law.name.as_str()).collect::<Vec<_>>(),
        ["Bottom", "E1", "E5", "D2", "D3", "D4", "SC", "P2", "P3", "H2", "U2", "U3", "U5"]
    );
}

#[test]
fn a_counterexample_is_small_and_self_contained() {
    let law = &laws("law Hide: ([] i : I @ a_i -> P_i) \\ A = ([] i : I @ a_i -> (P_i \\ A))")[0];
    let FalseInstance { left, right, substitution } =
        audited(law, Model::Cs).counterexample.unwrap();
    assert_eq!([left, right], ["(c -> STOP) \\ {c}", "c -> (STOP \\ {c})"]);
    let values: Vec<_> =
        substitution.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    assert_eq!(values, ["I = {1..1}", "a_i = <c>", "P_i = <STOP>", "A = {c}"]);
}

#[test]
fn conditions_that_nothing_meets_leave_no_instances() {
    let law = &laws("law Never: (a -> P) \\ A = P if a in A, a notin A")[0];
    assert_eq!(audited(law, Model::Cs), Audit { instances: 0, counterexample: None });
}

/// Each built-in law, with each occurrence of one of the fragments changed.
#[test]
fn slips_in_the_built_in_laws_are_caught() {
    const SLIPS: [(&str, &str); 9] = [
        ("if a in A", ""),
        ("if a notin A", ""),
        ("if menu(Q)", ""),
        ("if forall i : I @ b_i notin A", ""),
        (", a_i notin A", ""),
        (", a_i in A @ a_i", " @ a_i"),
        (", a_i == b_j", ""),
        ("DIV", "STOP"),
        ("b_j notin A", "b_j notin A, b_j in A"),
    ];
    let mut unnoticed = Vec::new();
    for logic in Logic::ALL {
        for (_, law) in Theory::built_in(logic).core_laws() {
            for (right, wrong) in SLIPS {
                for (at, _) in law.statement.match_indices(right) {
                    let mut text = law.statement.clone();
                    text.replace_range(at..at + right.len(), wrong);
                    let slipped = &laws(&format!("law Slip: {text}"))[0];
                    if audited(slipped, logic.model()).counterexample.is_none() {
                        unnoticed.push(format!("{}: {right}", law.name));
                    }
                }
            }
        }
    }
    // These stay true: a DIV is spare beside another, or before a `[>` whose right side diverges,
    // and any process acts as a menu to the left of `[>`.
    let spare =
        ["P9", "P10", "P12", "P13", "P15", "Div", "Div", "P18"].map(|law| format!("{law}: DIV"));
    assert_eq!(unnoticed, [&spare[..], &["U8: if menu(Q)".to_owned()]].concat());
}

#[test]
fn every_built_in_law_holds_with_tick_and_relations() {
    let (mut terms, watch) = (Terms::new(), Watch::default());
    let mut generator = Generator::new(0, Operators::Choices).terminating();
    for logic in Logic::ALL {
        for (_, law) in Theory::built_in(logic).own_laws() {
            for _ in 0..80 {
                let values = sample(&law.equation, &mut terms, &mut generator, 3);
                let Ok((left, right)) = law.instantiate(&mut terms, &values, &watch) else {
                    continue;
                };
                let claim = Claim::Equal { left, right };
                let holds = crate::check::holds(
                    &mut terms,
                    &mut NoDefinitions,
                    &claim,
                    logic.model(),
                    &watch,
                );
                assert_eq!(
                    holds,
                    Ok(true),
                    "{}: {} = {}",
                    law.name,
                    terms.show(left),
                    terms.show(right)
                );
            }
        }
    }
}
