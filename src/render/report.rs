//! A decision as a whole document: which sections each medium gets, and in which order.

use std::collections::BTreeSet;

use super::abbreviate::Abbreviator;
use super::document::{Division, Document, Element, Inline, Tone, Topic, say};
use super::notation::signs::{self, Sign};
use super::{Medium, derivation, systems, verdict};
use crate::decide::Decision;
use crate::kernel::Principle;
use crate::kernel::theory::LawId;
use crate::prove::Derived;
use crate::term::{Claim, Term};

/// The verdict, with its derivation if it has one.
pub fn answer(decision: &mut Decision, medium: Medium, most_steps: usize) -> Derived<Document> {
    let typeset = (medium != Medium::Terminal).then(|| typeset_goal(decision)).flatten();
    let (goal, names) = typeset.unzip();
    let mut sections = vec![verdict::section(decision, goal)];
    let laws = decision.answer.proof().map_or(Vec::new(), |proof| proof.law_ids().to_vec());
    match (decision.proof(), names.filter(|names| !names.is_empty()).map(Element::Names)) {
        (Some((kernel, proof)), _) => {
            sections.push(derivation::section(kernel, proof, medium, most_steps)?);
        }
        (None, Some(names)) => sections.push(match medium {
            Medium::Browser => Division::new(Topic::General, "Names", vec![names]),
            _ => Division::untitled(vec![Element::Heading("Names"), names]),
        }),
        (None, None) => {}
    }
    let rules = rules_used(decision);
    match medium {
        // What is printed last stays in view.
        Medium::Terminal => sections.rotate_left(1),
        Medium::Print => sections.extend(laws_used(laws).into_iter().chain(rules)),
        Medium::Browser => {
            sections
                .extend(systems::section(decision).into_iter().chain(laws_used(laws)).chain(rules));
        }
    }
    Ok(Document { title: verdict::title(decision), sections })
}

/// The verdict around `stages` of prose, which cite `laws`.
pub fn explained(
    decision: &mut Decision,
    stages: Vec<Division>,
    mut laws: BTreeSet<LawId>,
    medium: Medium,
    most_steps: usize,
) -> Derived<Document> {
    /// The derivation is an appendix here, so it gets fewer steps than on a page of its own.
    const SHARE_OF_STEPS: usize = 10;
    let mut sections = stages;
    if medium == Medium::Browser {
        let goal = typeset_goal(decision).map(|(goal, _)| goal);
        let mut opening = verdict::section(decision, goal);
        if decision.answer.proof().is_none() {
            let title = format!("Verdict: {}", verdict::headline(decision));
            sections.push(Division::new(Topic::Conclusion, title, opening.elements.split_off(1)));
        }
        sections.insert(0, opening);
        sections.extend(systems::section(decision));
        if let Some((kernel, proof)) = decision.proof() {
            sections.push(derivation::section(kernel, proof, medium, most_steps / SHARE_OF_STEPS)?);
            laws.extend(proof.law_ids());
        }
    } else {
        sections.push(verdict::section(decision, None));
    }
    if medium != Medium::Terminal {
        sections.extend(laws_used(Vec::from_iter(laws)));
    }
    Ok(Document { title: verdict::title(decision), sections })
}

fn laws_used(laws: Vec<LawId>) -> Option<Division> {
    (!laws.is_empty())
        .then(|| Division::new(Topic::General, "Laws used", vec![Element::Laws(laws)]))
}

/// What the rules for recursion say, since a reader finds them in no table of the paper.
fn rules_used(decision: &Decision) -> Option<Division> {
    let stated = |principle: &Principle| {
        let (name, rule) = match principle {
            Principle::Unfolding => (
                "Unfolding.",
                "A name equals its definition, and a recursion equals its body with itself for \
                 its variable.",
            ),
            Principle::GuardedRecursion => (
                "Guarded recursion.",
                "Assume some equations, and prove each. If every use of an assumption lies under \
                 a prefix, with only prefixes and choices above it, then all of them hold.",
            ),
            Principle::TauCycle => (
                "Cycles of silent steps.",
                "Processes that reach each other by silent steps are equal. Each can diverge, \
                 offers the events of all, and can slide to whatever leaves the cycle.",
            ),
        };
        Element::Paragraph(Tone::Plain, say![Inline::Strong(name.to_owned()), " ", rule])
    };
    let rules: Vec<_> =
        decision.answer.proof()?.foundation().principles.iter().map(stated).collect();
    (!rules.is_empty())
        .then(|| Division::new(Topic::General, "Rules of cspeq, beyond the paper", rules))
}

/// A goal with the user's names in it, and what the names stand for unless that is long.
type TypesetGoal = (([Term; 2], Sign), Vec<(String, Term)>);

/// `None` if the goal is long, or its terms alone would not say what was asked.
fn typeset_goal(Decision { answer, workspace }: &mut Decision) -> Option<TypesetGoal> {
    const LARGEST_SIDE: u64 = 40;
    const LARGEST_DEFINITIONS: u64 = 2000;
    let (sides, sign) = match answer.question.claim {
        _ if answer.question.negated || !answer.instance().is_empty() => return None,
        Some(Claim::Equal { left, right }) => ([left, right], signs::EQUALS),
        Some(Claim::Refines { model, left, right }) => ([left, right], signs::refinement(model)),
        _ => return None,
    };
    let terms = workspace.kernel.terms_mut();
    let mut abbreviator = Abbreviator::new(terms, &sides, true, u32::MAX);
    let sides = sides.map(|side| abbreviator.fold(terms, side));
    let mut names = abbreviator.definitions;
    let size = |term| u64::from(terms.facts(term).size);
    if names.iter().map(|(_, body)| size(*body)).sum::<u64>() > LARGEST_DEFINITIONS {
        names.clear();
    }
    sides.iter().all(|&side| size(side) <= LARGEST_SIDE).then_some(((sides, sign), names))
}
