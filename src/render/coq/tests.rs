use std::sync::Arc;

use super::names::{Identifiers, quoted};
use super::*;
use crate::base::{Cause, Source, Watch};
use crate::kernel::theory::{AxiomFile, Theory, Value};
use crate::prove::Tactics;
use crate::prove::normalise::Normaliser;
use crate::term::{Node, Op, Term};

fn kernel(logic: Logic) -> Kernel {
    Kernel::new(Theory::built_in(logic), Watch::default())
}

/// The export of the kernel's first law, `P |~| P = P` if built in, at `term`.
fn first_law_at(kernel: &mut Kernel, term: Term) -> Result<String, Diagnostic> {
    let id = kernel.theory().find("I1").unwrap();
    let theorem = kernel.law(id, vec![Value::Process(term)]).unwrap();
    certified(kernel, Goal::equation(theorem.left(), theorem.right()), theorem)
}

fn reflexive(kernel: &Kernel, term: Term) -> Result<String, Diagnostic> {
    certified(kernel, Goal::equation(term, term), Theorem::reflexivity(term))
}

fn refusal(export: Result<String, Diagnostic>) -> String {
    let refusal = export.unwrap_err();
    assert_eq!(refusal.cause(), Cause::Unsupported);
    refusal.message().to_owned()
}

#[test]
fn an_export_ends_in_the_users_theorem() {
    let mut kernel = kernel(Logic::Cs);
    let [left, right] = ["P |~| Q'", "Q'"].map(|text| crate::cspm::term(kernel.terms_mut(), text));
    let goal = Goal { left, relation: Relation::Refines, right };
    let theorem = Normaliser::new(&mut kernel).prove(goal).unwrap().unwrap();
    let text = certified(&kernel, goal, theorem).unwrap();
    let statement =
        "Theorem goal : forall P Q' : process,\n  <{ P |~| Q' }>\n  [CS=\n  <{ Q' }>.\nProof.\n";
    assert!(text.contains(statement), "{text}");
    assert!(text.ends_with("Qed.\n\nPrint Assumptions goal.\n"));
}

#[test]
fn failures_divergences_is_refused() {
    let export = first_law_at(&mut kernel(Logic::Fd), Term::STOP);
    assert!(refusal(export).contains("not failures-divergences"));
}

#[test]
fn recursion_is_refused() {
    let mut kernel = kernel(Logic::Cs);
    let name = kernel.terms_mut().name("X");
    for node in [Node::Call(name), Node::Mu(name, Term::STOP)] {
        let term = kernel.terms_mut().add(node);
        assert!(refusal(first_law_at(&mut kernel, term)).contains("uses recursion"));
        assert!(refusal(reflexive(&kernel, term)).contains("uses recursion"));
    }
}

#[test]
fn operators_beyond_the_paper_are_refused() {
    let message = refusal(reflexive(&kernel(Logic::Cs), Term::SKIP));
    assert!(message.contains("`SKIP` uses an operator that the paper lacks"), "{message}");
}

#[test]
fn a_users_law_is_refused_unless_it_is_the_built_in_one() {
    let export = |law: &str| {
        let laws = AxiomFile::parse(&Source::new("mine.ax", law)).unwrap().laws;
        let theory = Arc::new(Theory::new(Logic::Cs, laws).unwrap());
        first_law_at(&mut Kernel::new(theory, Watch::default()), Term::DIV)
    };
    assert!(refusal(export("law I1: P [] P = P")).contains("the law I1 of mine.ax"));
    assert!(export("law I1: P |~| P = P").is_ok());
}

#[test]
fn a_set_too_long_for_coq_is_refused() {
    let mut kernel = kernel(Logic::Cs);
    let terms = kernel.terms_mut();
    let events: Vec<_> = (0..5001).map(|n| terms.event(&format!("c.{n}"))).collect();
    let set = terms.event_set(events);
    let term = terms.add(Node::Hide(Term::STOP, set));
    assert!(refusal(reflexive(&kernel, term)).contains("5001 events"));
}

#[test]
fn events_stay_text() {
    assert_eq!(quoted("in.0"), r#""in.0""#);
    assert_eq!(quoted(r#"say."*) é""#), r#""say.""*) é""""#);
}

#[test]
fn identifiers_are_safe_and_distinct() {
    let names = ["Type", "Type_1", "P'", "a_1", "F(3, c.1)", "F_3_c_1", "_", "Ω", "goal", "P'"];
    let safe = ["Type_2", "Type_1", "P'", "a_1", "F_3_c_1_1", "F_3_c_1", "X_", "u03A9", "goal_1"];
    assert_eq!(Identifiers::default().claim_all(&names), [&safe[..], &["P'_1"]].concat());
}

#[test]
fn the_text_keeps_the_sharing() {
    let mut kernel = kernel(Logic::Cs);
    let term = (0..200).fold(Term::DIV, |term, _| kernel.binary(Op::Sliding, term, term));
    assert!(first_law_at(&mut kernel, term).unwrap().len() < 20_000);
}

#[test]
fn the_audit_meets_every_law_at_every_small_index_size() {
    let mut kernel = kernel(Logic::Cs);
    for (id, law) in Theory::built_in(Logic::Cs).core_laws() {
        let combinations = match law.name.as_str() {
            "P4" | "P5" | "P6" | "P7" | "P8" | "P9" | "P10" | "P11" | "P12" | "P13" => 4 * 4,
            "P14" | "P15" | "P17" | "P18" | "U9" => 4 * 3,
            "P16" => 3 * 3,
            "H5" | "H6" | "H7" | "H8" | "U7" | "U8" => 4,
            _ => 1,
        };
        assert_eq!(audit::instances(&mut kernel, id).unwrap().len(), combinations, "{}", law.name);
    }
}

#[test]
fn the_library_has_every_file_of_the_project() {
    let listed = include_str!("../../../axioms/coq/_CoqProject").lines();
    let listed: Vec<_> = listed.filter_map(|line| line.strip_suffix(".v")).collect();
    let embedded: Vec<_> =
        library::MODULES.iter().map(|module| module.0).chain(["Cspeq", "Examples"]).collect();
    assert_eq!(listed, embedded);
    assert_eq!(library().matches("Require ").count(), 1);
}
