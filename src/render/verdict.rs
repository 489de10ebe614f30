//! An answer in words and in JSON: the verdict, what it rests on, and the evidence.

use std::fmt::Write;

use serde_json::{Value, json};

use super::counted;
use super::text::{law_list, style};
use crate::check::Relation;
use crate::decide::{
    BEYOND_PAPER, Basis, Conclusion, CrossCheck, Decision, Dispute, Note, Verdict,
};
use crate::kernel::Rule;
use crate::kernel::theory::{Logic, Origin};
use crate::prove::Stuck;
use crate::term::{Claim, Model};

/// One word for the answer. Only a derivation earns "proved".
pub fn headline(decision: &Decision) -> &'static str {
    match (decision.answer.verdict(), decision.answer.basis()) {
        (Verdict::Holds, Some(Basis::Derivation)) if !decision.answer.question.negated => "proved",
        (Verdict::Holds, _) => "holds",
        (Verdict::Fails, _) if decision.answer.question.negated => "fails",
        (Verdict::Fails, _) => "refuted",
        (Verdict::Unknown, _) => "undecided",
        (Verdict::Unsupported, _) => "unsupported",
        (Verdict::Disagreement, _) => "disagreement",
    }
}

/// The goal as asked, with the variables that it is about, and the model of an `=` if not CS.
pub fn statement(decision: &Decision) -> String {
    const LONGEST: usize = 400;
    let text = &decision.answer.question.text;
    let cut = text.floor_char_boundary(LONGEST);
    let text = if cut < text.len() { format!("{}...", &text[..cut]) } else { text.clone() };
    let binder = decision
        .answer
        .question
        .text
        .split_once('@')
        .map(|(binder, _)| binder)
        .filter(|it| it.contains("forall "));
    let is_bound = |variable: &String| {
        binder.is_some_and(|it| it.split([' ', ',']).any(|word| word == variable))
    };
    let is_equation = matches!(decision.answer.question.claim, Some(Claim::Equal { .. }));
    let model = if is_equation && decision.answer.question.model == Model::Fd {
        ", in failures-divergences"
    } else {
        ""
    };
    let variables = listed(&decision.answer.question.variables);
    match text.strip_prefix("not").filter(|_| decision.answer.question.negated) {
        _ if decision.answer.question.variables.iter().all(is_bound) => format!("{text}{model}"),
        Some(negated) => format!("not for all {variables}: {}{model}", negated.trim_start()),
        None => format!("{text}, for all {variables}{model}"),
    }
}

fn listed(names: &[String]) -> String {
    const MOST: usize = 12;
    match names.split_at_checked(MOST) {
        Some((shown, rest @ [_, ..])) => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    }
}

/// What the verdict rests on, and the evidence: one sentence each.
pub fn grounds(decision: &Decision) -> Vec<String> {
    let model = decision.answer.question.model.description();
    let mut lines = Vec::new();
    lines.extend(dispute(decision));
    if let Some(proof) = decision.answer.proof() {
        let laws = proof.laws();
        let from = match laws.is_empty() {
            true => "reflexivity".to_owned(),
            false => law_list(&laws, proof.logic()),
        };
        let subject =
            if decision.answer.question.negated { "What is negated is derived" } else { "Derived" };
        lines.push(format!("{subject} in {model} from {from}; checked by the kernel."));
        if laws.iter().any(|law| matches!(law.origin, Origin::User(_))) {
            lines.push(
                "It is only as sound as the laws assumed; `cspeq axioms --audit` tests them."
                    .to_owned(),
            );
        }
    }
    if !decision.answer.instance().is_empty() {
        let values: Vec<_> =
            instance(decision).map(|(name, value)| format!("{name} = {value}")).collect();
        lines.push(format!("False when {}.", values.join(", ")));
    }
    if let Some(counterexample) = decision.answer.finding().and_then(|f| f.counterexample.as_ref())
    {
        lines.push(format!("Why not: {}.", counterexample.in_words().trim_end_matches('.')));
        lines.push(format!("In symbols: {}", counterexample.in_symbols()));
    }
    lines.extend(near_misses(decision));
    let states = counted(decision.answer.finding().map_or(0, |finding| finding.states), "state");
    match decision.answer.conclusion {
        Conclusion::FormsDiffer(_) | Conclusion::Disputed(Dispute::Forms) => {
            lines.push(format!("The normal forms in {model} differ."))
        }
        Conclusion::Semantic { .. } => {
            lines.push(format!(
                "Semantic, not derived: decided in {model} on the transition system ({states})."
            ));
        }
        _ => {}
    }
    lines.extend(decision.answer.cross_check().and_then(|check| match check {
        CrossCheck::Unsupported => None,
        CrossCheck::Off => Some("Not cross-checked (--cross-check off).".to_owned()),
        CrossCheck::Skipped(halt) => Some(format!("The cross-check was skipped: {halt}.")),
        CrossCheck::Goal => Some(format!("Cross-checked on the transition system ({states}).")),
        CrossCheck::Instances => Some("Cross-checked on closed instances.".to_owned()),
        CrossCheck::Steps { checked, skipped } => {
            let how = if decision.answer.question.variables.is_empty() {
                ""
            } else {
                " on closed instances"
            };
            let steps = counted(checked, "step");
            Some(match skipped {
                0 => format!("Cross-checked{how}, with each of its {steps}."),
                _ => format!(
                    "Cross-checked{how}, with {steps}; {skipped} more were skipped, past a limit."
                ),
            })
        }
    }));
    lines.extend(decision.answer.notes.iter().flat_map(note));
    lines
}

fn instance(decision: &Decision) -> impl Iterator<Item = (&str, String)> {
    let terms = decision.workspace.kernel.terms();
    let values = decision.answer.instance().iter();
    values.map(|&(name, value)| (terms.text(name), terms.show(value).to_string()))
}

/// One sentence or more.
pub fn note(note: &Note) -> Vec<String> {
    vec![match note {
        Note::BeyondPaper => format!("No derivation is sought: {BEYOND_PAPER}."),
        Note::Lowered => {
            "Alphabetised and linked parallel were first translated to the paper's operators."
                .to_owned()
        }
        Note::OpaqueRecursion => "Recursive parts are left opaque.".to_owned(),
        Note::ModelWithoutLaws => {
            "This model has no laws here; a `[CS=` that is proved holds in it too.".to_owned()
        }
        Note::NotDerived(None) => "No derivation was found.".to_owned(),
        Note::NotDerived(Some(Stuck::Halted(halt))) => {
            format!("No derivation was found: the proof went {halt}.")
        }
        Note::NotDerived(Some(stuck)) => {
            format!("No derivation was found, and the normaliser stopped: {stuck}.")
        }
        Note::HoldsUnderived => "The goal is not false: it holds on the transition system. \
            It may still follow from these laws."
            .to_owned(),
        Note::NoRefutingInstance => "None of the closed instances tried refutes it.".to_owned(),
        Note::CheckerUnsupported(why) => format!("The cross-check was skipped: {why}."),
        Note::Stopped(why) => {
            let help = why.help().iter().map(|help| format!("Help: {help}."));
            return [format!("Stopped: {why}.")].into_iter().chain(help).collect();
        }
    }]
}

/// In a disagreement, what the two sides said and which step is at fault.
pub fn dispute(decision: &Decision) -> Option<String> {
    const WIDTH: usize = 300;
    let Conclusion::Disputed(dispute) = &decision.answer.conclusion else { return None };
    let (said, step) = match *dispute {
        Dispute::Goal(_, step) => {
            ("The kernel derived the goal, but the checker refutes it.", step)
        }
        Dispute::Step(_, step) => ("The checker refutes a step of the derivation.", Some(step)),
        Dispute::Forms => {
            ("The normaliser refutes the goal, but the checker finds that it holds.", None)
        }
    };
    let (Some(step), kernel) = (step, &decision.workspace.kernel) else {
        return Some(said.to_owned());
    };
    let rule = match kernel.rule(step) {
        Rule::Law(id, _) => &format!("the law {}", kernel.theory().law(*id).name),
        Rule::Instance(..) => "an instance of a lemma",
        Rule::Rearrangement(..) => "a rearrangement",
        Rule::Congruence(..) => "congruence",
        Rule::Reflexivity | Rule::Symmetry(_) | Rule::Transitivity(..) => "the rules of equality",
    };
    let [left, right] = [step.left(), step.right()].map(|side| kernel.terms().brief(side, WIDTH));
    Some(format!("{said} The faulty step uses {rule}: {left} = {right} is false."))
}

/// What does hold of a refuted comparison.
fn near_misses(decision: &Decision) -> Vec<String> {
    let Some(finding) = decision.answer.finding().filter(|finding| !finding.holds) else {
        return Vec::new();
    };
    let mut lines = Vec::new();
    let subject = if decision.answer.instance().is_empty() { "" } else { " in this instance" };
    if let Some(logic) = Logic::of(decision.answer.question.model) {
        let symbol = crate::kernel::Relation::Refines.symbol(logic);
        let is_equation = matches!(decision.answer.question.claim, Some(Claim::Equal { .. }));
        lines.extend(match finding.relation {
            Some(Relation::LeftBelow) => {
                Some(format!("One direction holds{subject}: left {symbol} right."))
            }
            Some(Relation::RightBelow) => {
                Some(format!("One direction holds{subject}: right {symbol} left."))
            }
            Some(Relation::Apart) if is_equation => {
                Some(format!("Neither direction of {symbol} holds{subject}."))
            }
            _ => None,
        });
    }
    if finding.also_holds_in_fd == Some(true) {
        lines
            .push(format!("It does hold{subject} in failures-divergences (FD), which is coarser."));
    }
    lines
}

/// The headline and the statement, over the indented grounds.
pub fn text(decision: &Decision) -> String {
    let style = match decision.answer.verdict() {
        Verdict::Holds => style::GOOD,
        Verdict::Fails | Verdict::Disagreement => style::BAD,
        Verdict::Unknown | Verdict::Unsupported => style::UNSURE,
    };
    let mut text = format!("{style}{}{style:#}: {}\n", headline(decision), statement(decision));
    for line in grounds(decision) {
        let _ = writeln!(text, "  {line}");
    }
    text
}

/// The answer as one object. A field with nothing to say is left out, `basis` excepted.
pub fn json(decision: &Decision) -> serde_json::Map<String, Value> {
    let finding = decision.answer.finding();
    let counterexample = finding.and_then(|finding| finding.counterexample.as_ref());
    let laws = decision.answer.proof().map(crate::prove::Proof::laws);
    let names = |keep: fn(&Origin) -> bool| {
        laws.as_ref().map(|laws| {
            laws.iter().filter(|l| keep(&l.origin)).map(|l| &l.name).collect::<Vec<_>>()
        })
    };
    let instance: serde_json::Map<_, _> =
        instance(decision).map(|(name, value)| (name.to_owned(), json!(value))).collect();
    let fields = [
        ("assertion", json!(decision.answer.question.text)),
        ("verdict", json!(decision.answer.verdict().key())),
        ("basis", json!(decision.answer.basis().map(Basis::key))),
        ("cross_checked", json!(decision.answer.is_cross_checked())),
        ("model", json!(decision.answer.question.model.key())),
        ("disagreement", json!(dispute(decision))),
        (
            "variables",
            json!(
                (!decision.answer.question.variables.is_empty())
                    .then_some(&decision.answer.question.variables)
            ),
        ),
        ("laws", json!(names(|_| true))),
        ("added_laws", json!(names(|origin| *origin == Origin::Addition))),
        ("assumed_laws", json!(names(|origin| matches!(origin, Origin::User(_))))),
        ("states", json!(finding.map(|finding| finding.states))),
        ("relation", json!(finding.and_then(|finding| finding.relation).map(Relation::key))),
        ("holds_in_fd", json!(finding.and_then(|finding| finding.also_holds_in_fd))),
        ("instance", json!((!instance.is_empty()).then_some(instance))),
        ("counterexample", json!(counterexample)),
        ("grounds", json!(grounds(decision))),
    ];
    let present = fields.into_iter().filter(|(key, value)| !value.is_null() || *key == "basis");
    present.map(|(key, value)| (key.to_owned(), value)).collect()
}
