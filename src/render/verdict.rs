//! An answer in words and in JSON: the verdict, what it rests on, and the evidence.

use serde_json::{Value, json};

use super::counted;
use super::document::{Banner, Division, Element, Inline, Mood, Sentence, Tone, say};
use super::notation::signs::Sign;
use super::text::{self, UNWRAPPED, law_list};
use crate::check::{Comparability, Counterexample};
use crate::decide::{
    AUTO_STATES, Answer, Basis, Conclusion, CrossCheck, Decision, Dispute, Note, Question, Verdict,
};
use crate::kernel::theory::{Logic, Origin};
use crate::kernel::{Foundation, Kernel, Principle, Rule};
use crate::prove::{Proof, Stuck};
use crate::term::{Claim, Model, Property, Term};

/// One word for the answer. Only a derivation earns "proved".
pub fn headline(Decision { answer, .. }: &Decision) -> &'static str {
    match (answer.verdict(), answer.basis()) {
        (Verdict::Holds, Some(Basis::Derivation)) if !answer.question.negated => "proved",
        (Verdict::Holds, _) => "holds",
        (Verdict::Fails, _) if answer.question.negated => "fails",
        (Verdict::Fails, _) => "refuted",
        (Verdict::Unknown, _) => "undecided",
        (Verdict::Unsupported, _) => "unsupported",
        (Verdict::Disagreement, _) => "disagreement",
    }
}

impl From<Verdict> for Mood {
    fn from(verdict: Verdict) -> Mood {
        match verdict {
            Verdict::Holds => Mood::Good,
            Verdict::Unknown | Verdict::Unsupported => Mood::Unsure,
            Verdict::Fails | Verdict::Disagreement => Mood::Bad,
        }
    }
}

/// The banner, then the grounds.
pub fn section(decision: &Decision, typeset: Option<([Term; 2], Sign)>) -> Division {
    let answer = &decision.answer;
    let (mood, name) = (answer.verdict().into(), answer.question.name.clone());
    let (headline, statement) = (headline(decision), statement(&answer.question));
    let banner = Banner { mood, headline, name, statement, typeset };
    // Beside a derivation the grounds are small print; without one they are the content.
    let tone = if answer.proof().is_some() { Tone::Aside } else { Tone::Plain };
    Division::untitled(vec![Element::Verdict(banner), Element::Grounds(tone, sentences(decision))])
}

/// The headline and the statement, over the indented grounds.
pub fn text(decision: &Decision) -> String {
    text::write(&[section(decision, None)], &decision.workspace.kernel, UNWRAPPED)
}

pub fn title(decision: &Decision) -> String {
    format!("{}: {}", headline(decision), statement(&decision.answer.question))
}

/// The goal as asked, with the variables that it is about, and the model of an `=` if not CS.
fn statement(Question { text, negated, model, claim, variables, bound, .. }: &Question) -> String {
    const LONGEST: usize = 400;
    let cut = text.floor_char_boundary(LONGEST);
    let text = if cut < text.len() { format!("{}...", &text[..cut]) } else { text.clone() };
    let is_equation = matches!(claim, Some(Claim::Equal { .. }));
    let model = if is_equation && *model != Model::Cs {
        format!(", in {}", model.description())
    } else {
        String::new()
    };
    match text.strip_prefix("not").filter(|_| *negated) {
        _ if variables.iter().all(|variable| bound.contains(variable)) => format!("{text}{model}"),
        Some(goal) => format!("not for all {}: {}{model}", listed(variables), goal.trim_start()),
        None => format!("{text}, for all {}{model}", listed(variables)),
    }
}

fn listed(names: &[String]) -> String {
    const MOST: usize = 12;
    match names.split_at_checked(MOST) {
        Some((shown, rest @ [_, ..])) => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    }
}

/// The grounds in plain text.
pub fn grounds(decision: &Decision) -> Vec<String> {
    sentences(decision).iter().map(|it| text::plain(&decision.workspace.kernel, it)).collect()
}

/// What the verdict rests on, and the evidence.
fn sentences(decision @ Decision { answer, workspace }: &Decision) -> Vec<Sentence> {
    let model = answer.question.model.description();
    let mut grounds = Vec::from_iter(dispute(decision).map(|said| say![said]));
    if let Some(proof) = answer.proof() {
        let from = match proof.law_ids() {
            [] if proof.foundation().principles.is_empty() => "reflexivity".to_owned(),
            [] => "the definitions".to_owned(),
            laws => law_list(workspace.kernel.theory(), laws),
        };
        let subject =
            if answer.question.negated { "What is negated is derived" } else { "Derived" };
        grounds.push(say![format!("{subject} in {model} from {from}; checked by the kernel.")]);
        let kernel = &workspace.kernel;
        let further = [
            as_refinement(kernel, answer, proof),
            principles(proof.foundation()),
            termination(kernel, proof),
        ];
        grounds.extend(further.into_iter().flatten().map(|sentence| say![sentence]));
        if proof.laws().iter().any(|law| matches!(law.origin, Origin::User(_))) {
            grounds.push(say![
                "It is only as sound as the laws assumed; `cspeq axioms --audit` tests them."
            ]);
        }
    }
    if !answer.instance().is_empty() {
        let values: Vec<_> =
            instance(decision).map(|(name, value)| format!("{name} = {value}")).collect();
        grounds.push(say![format!("False when {}.", values.join(", "))]);
    }
    if let Some(counterexample) = answer.finding().and_then(|it| it.counterexample.as_ref()) {
        let words = counterexample.in_words();
        grounds.push(say![format!("Why not: {}.", words.trim_end_matches('.'))]);
        grounds.push(match counterexample {
            Counterexample::Formula { formula, .. } => {
                say!["In symbols: ", Inline::Formula(formula.clone())]
            }
            _ => say![format!("In symbols: {}", counterexample.in_symbols())],
        });
    }
    let states = counted(answer.finding().map_or(0, |finding| finding.states), "state");
    let method = match answer.conclusion {
        Conclusion::FormsDiffer(_) | Conclusion::Disputed(Dispute::Forms) => {
            Some(format!("The normal forms in {model} differ."))
        }
        Conclusion::Semantic { .. } => Some(format!(
            "Semantic, not derived: decided in {model} on the transition system ({states})."
        )),
        _ => None,
    };
    let remarks = near_misses(answer).into_iter().chain(method).chain(cross_check(answer, &states));
    grounds.extend(remarks.chain(answer.notes.iter().flat_map(note)).map(|remark| say![remark]));
    grounds
}

/// Which of our rules for recursion a proof uses.
pub fn principles(foundation: &Foundation) -> Option<String> {
    let name = |principle: &Principle| match principle {
        Principle::Unfolding => "unfolding",
        Principle::GuardedRecursion => "guarded recursion",
        Principle::TauCycle => "cycles of silent steps",
    };
    let names: Vec<_> = foundation.principles.iter().map(name).collect();
    (!names.is_empty()).then(|| format!("Rules of cspeq, beyond the paper: {}.", names.join(", ")))
}

fn termination(kernel: &Kernel, proof: &Proof) -> Option<String> {
    let bodies = proof.foundation().definitions.iter().map(|it| it.1);
    let mut terms = bodies.chain([proof.goal().left, proof.goal().right]);
    terms.any(|term| kernel.terms().facts(term).beyond_paper).then(|| {
        "The laws are read beyond the paper: with Hoare's termination, and renaming by relations.".to_owned()
    })
}

/// The refinement that stands for a property.
fn as_refinement(kernel: &Kernel, answer: &Answer, proof: &Proof) -> Option<String> {
    const WIDTH: usize = 120;
    let Some(Claim::Has { property, .. }) = &answer.question.claim else { return None };
    let (terms, goal) = (kernel.terms(), proof.goal());
    let (text, name) = (goal.text(terms, proof.logic(), WIDTH), terms.brief(goal.left, WIDTH));
    let body = proof.definitions().find(|it| terms.text(it.0) == name);
    let meaning = match (property, body) {
        (Property::HasTrace(_), _) if answer.question.model == Model::Traces => String::new(),
        (_, None) => String::new(),
        (Property::HasTrace(_), _) => {
            format!(", where {name} cannot refuse the trace, and may do anything else")
        }
        (Property::Deterministic, _) => {
            format!(", where each state of {name} is a menu with one move for each event")
        }
        (_, Some((_, body))) => format!(", where {name} = {}", terms.brief(body, 2 * WIDTH)),
    };
    Some(format!("The property is the refinement {text}{meaning}."))
}

fn cross_check(answer: &Answer, states: &str) -> Option<String> {
    let how = if answer.question.variables.is_empty() { "" } else { " on closed instances" };
    Some(match answer.cross_check()? {
        CrossCheck::Unsupported => return None,
        CrossCheck::Off => "Not cross-checked (--cross-check off).".to_owned(),
        CrossCheck::Skipped(halt) => format!("The cross-check was skipped: {halt}."),
        CrossCheck::Goal => format!("Cross-checked on the transition system ({states})."),
        CrossCheck::Instances => "Cross-checked on closed instances.".to_owned(),
        CrossCheck::Steps { checked, skipped: 0 } => {
            format!("Cross-checked{how}, with each of its {}.", counted(checked, "step"))
        }
        CrossCheck::Steps { checked, skipped } => {
            let steps = counted(checked, "step");
            format!("Cross-checked{how}, with {steps}; {skipped} more were skipped, past a limit.")
        }
    })
}

fn instance(decision: &Decision) -> impl Iterator<Item = (&str, String)> {
    let terms = decision.workspace.kernel.terms();
    let values = decision.answer.instance().iter();
    values.map(|&(name, value)| (terms.text(name), terms.show(value).to_string()))
}

/// One sentence or more.
pub fn note(note: &Note) -> Vec<String> {
    vec![match note {
        Note::Lowered => {
            "Alphabetised and linked parallel were first translated to the paper's operators."
                .to_owned()
        }
        Note::OpaqueRecursion => "Recursive parts are left opaque.".to_owned(),
        Note::DerivedOnRequest => format!(
            "Past {AUTO_STATES} states a derivation is made only on request: --derive always would."
        ),
        Note::NotDerived(None) => "No derivation was found.".to_owned(),
        Note::NotDerived(Some(Stuck::Halted(halt))) => {
            format!("No derivation was found: the proof went {halt}.")
        }
        Note::NotDerived(Some(
            stuck @ (Stuck::Endless | Stuck::SilentLoop | Stuck::Costly | Stuck::Failed(_)),
        )) => {
            format!("No derivation was found: {stuck}.")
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
        Rule::Unfolding => "unfolding",
        Rule::Assumption(_) | Rule::Fix(..) | Rule::Discharge(..) => "guarded recursion",
        Rule::Cluster(_) | Rule::Cycle(_) | Rule::Member(_) => "a cycle of silent steps",
        Rule::Reflexivity | Rule::Symmetry(_) | Rule::Transitivity(..) => "the rules of equality",
    };
    let [left, right] = [step.left(), step.right()].map(|side| kernel.terms().brief(side, WIDTH));
    Some(format!("{said} The faulty step uses {rule}: {left} = {right} is false."))
}

/// What does hold of a refuted comparison.
fn near_misses(answer: &Answer) -> Vec<String> {
    let Some(finding) = answer.finding().filter(|finding| !finding.holds) else {
        return Vec::new();
    };
    let mut lines = Vec::new();
    let subject = if answer.instance().is_empty() { "" } else { " in this instance" };
    if let Some(logic @ (Logic::Cs | Logic::Fd)) = Logic::of(answer.question.model) {
        let symbol = crate::kernel::Relation::Refines.symbol(logic);
        let is_equation = matches!(answer.question.claim, Some(Claim::Equal { .. }));
        let one_way =
            |below, above| format!("One direction holds{subject}: {below} {symbol} {above}.");
        lines.extend(match finding.relation {
            Some(Comparability::LeftBelow) => Some(one_way("left", "right")),
            Some(Comparability::RightBelow) => Some(one_way("right", "left")),
            Some(Comparability::Apart) if is_equation => {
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

/// The answer as one object. A field with nothing to say is left out, `basis` excepted.
pub fn json(decision @ Decision { answer, .. }: &Decision) -> serde_json::Map<String, Value> {
    let finding = answer.finding();
    let counterexample = finding.and_then(|finding| finding.counterexample.as_ref());
    let laws = answer.proof().map(crate::prove::Proof::laws);
    let names = |keep: fn(&Origin) -> bool| {
        laws.as_ref().map(|laws| {
            laws.iter().filter(|l| keep(&l.origin)).map(|l| &l.name).collect::<Vec<_>>()
        })
    };
    let instance: serde_json::Map<_, _> =
        instance(decision).map(|(name, value)| (name.to_owned(), json!(value))).collect();
    let fields = [
        ("assertion", json!(answer.question.text)),
        ("verdict", json!(answer.verdict().key())),
        ("basis", json!(answer.basis().map(Basis::key))),
        ("cross_checked", json!(answer.is_cross_checked())),
        ("model", json!(answer.question.model.key())),
        ("disagreement", json!(dispute(decision))),
        ("variables", json!(Some(&answer.question.variables).filter(|it| !it.is_empty()))),
        ("laws", json!(names(|_| true))),
        ("added_laws", json!(names(Origin::is_ours))),
        ("assumed_laws", json!(names(|origin| matches!(origin, Origin::User(_))))),
        ("states", json!(finding.map(|finding| finding.states))),
        ("relation", json!(finding.and_then(|finding| finding.relation).map(Comparability::key))),
        ("holds_in_fd", json!(finding.and_then(|finding| finding.also_holds_in_fd))),
        ("instance", json!((!instance.is_empty()).then_some(instance))),
        ("counterexample", json!(counterexample)),
        ("grounds", json!(grounds(decision))),
    ];
    let present = fields.into_iter().filter(|(key, value)| !value.is_null() || *key == "basis");
    present.map(|(key, value)| (key.to_owned(), value)).collect()
}
