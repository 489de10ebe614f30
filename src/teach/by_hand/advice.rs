//! Why a step does not follow, and what would make it follow.

use super::citation::{Citation, Cited};
use super::environment::Environment;
use super::follow::{directly, follows};
use super::guards::misplaced_in_step;
use crate::base::Diagnostic;
use crate::decide::Verdict;
use crate::kernel::{Goal, Kernel, Principle, Rule, Theorem};
use crate::prove::{Derived, Direction, Engine, NamedLemma, Step};
use crate::render::{counted, verdict};
use crate::term::Term;

/// Sentences for the person who wrote a wrong step, the most telling first.
#[derive(Clone, Debug)]
pub struct Advice(pub Vec<String>);

/// Each single law or lemma by which the step follows, with its theorem; else rearranging.
pub fn reasons(
    kernel: &mut Kernel,
    lemmas: &[NamedLemma],
    from: Term,
    to: Term,
) -> Derived<Vec<(Citation, Theorem)>> {
    let all = Cited::fitting(kernel, lemmas, [from, to]);
    let mut found = Vec::new();
    for cited in &all {
        // A further law often says the same as one of the table.
        if cited.is_further(kernel) && !found.is_empty() {
            break;
        }
        for direction in [Some(Direction::Forward), Some(Direction::Backward), None] {
            let citation = Citation::of(cited.clone(), direction);
            if let Some(theorem) = directly(kernel, &citation, from, to)? {
                found.push((citation, theorem));
                break;
            }
        }
    }
    let indexed = all.into_iter().filter(|cited| cited.is_indexed(kernel));
    let indexed: Vec<_> = indexed.map(|cited| Citation::of(cited, None)).collect();
    for citation in [Citation::REARRANGING].into_iter().chain(indexed) {
        if found.is_empty() {
            found.extend(follows(kernel, &citation, from, to)?.map(|theorem| (citation, theorem)));
        }
    }
    Ok(found)
}

/// `{ S3 } or { S4 }`.
pub fn alternatives(kernel: &Kernel, reasons: &[(Citation, Theorem)]) -> String {
    const MOST: usize = 3;
    let braced =
        reasons.iter().take(MOST).map(|(reason, _)| format!("{{ {} }}", reason.text(kernel)));
    braced.collect::<Vec<_>>().join(" or ")
}

/// What is wrong with a step that does not follow by `citation`, which may be empty.
pub fn advise(
    environment: &mut Environment,
    lemmas: &[NamedLemma],
    citation: &Citation,
    from: Term,
    to: Term,
) -> Result<Advice, Diagnostic> {
    let kernel = &mut environment.kernel;
    let used = citation.cited.iter().filter_map(Cited::lemma);
    let used = used.chain(lemmas.iter().filter(|_| citation.is_empty()));
    if let Some(advice) = misplaced_in_step(kernel, used, [from, to]) {
        return Ok(advice);
    }
    let names = Citation { direction: None, ..citation.clone() };
    if let Some(direction) = citation.direction
        && follows(kernel, &names, from, to)?.is_some()
    {
        let (wrong, right) = direction.orient(("left to right", "right to left"));
        let names = names.text(kernel);
        return Ok(Advice(vec![format!(
            "The direction is the other one: {names} is used {right}, not {wrong}."
        )]));
    }
    let stated = citation.cited.iter().filter(|cited| !cited.is_indexed(kernel));
    let stated =
        stated.map(|cited| format!("{} says: {}", cited.name(kernel), cited.statement(kernel)));
    let mut lines: Vec<_> = stated.collect();
    let others = reasons(kernel, lemmas, from, to)?;
    let loosely = Citation { rearranging: true, ..names };
    if !others.is_empty() {
        lines.push(format!(
            "The step is true, by another law: {} would do.",
            alternatives(kernel, &others)
        ));
    } else if !citation.cited.is_empty() && follows(kernel, &loosely, from, to)?.is_some() {
        let loosely = loosely.text(kernel);
        lines.push(format!(
            "The step is true, but it also rearranges a choice: {{ {loosely} }} would do."
        ));
    } else {
        lines.extend(truth(environment, from, to)?);
    }
    Ok(Advice(lines))
}

fn truth(environment: &mut Environment, from: Term, to: Term) -> Result<Vec<String>, Diagnostic> {
    const MOST_STEPS: usize = 1000;
    const MOST_NAMED: usize = 6;
    let mut decision = environment.opinion(Goal::equation(from, to), Engine::Auto)?;
    let first = match (decision.answer.verdict(), decision.proof()) {
        (Verdict::Holds, Some((_, proof)))
            if proof.foundation().principles.iter().any(|&it| it != Principle::Unfolding) =>
        {
            let advice =
                "The step is true, but takes a proof about recursion, not one use of a law.";
            return Ok(vec![advice.to_owned()]);
        }
        (Verdict::Holds, Some((kernel, proof))) => {
            let chain =
                proof.single_steps(kernel, MOST_STEPS, 1000 * MOST_STEPS as u64).ok().flatten();

            let name = |step: &Step| match kernel.rule(step.cited) {
                Rule::Law(id, _) => kernel.theory().law(*id).name.as_str(),
                Rule::Unfolding => "unfolding",
                Rule::Assumption(_)
                | Rule::Fix(..)
                | Rule::Discharge(..)
                | Rule::Cluster(_)
                | Rule::Cycle(_)
                | Rule::Member(_)
                | Rule::Reflexivity
                | Rule::Symmetry(_)
                | Rule::Transitivity(..)
                | Rule::Congruence(..)
                | Rule::Instance(..)
                | Rule::Rearrangement(..) => "rearranging",
            };
            let way = match chain.map(|chain| chain.steps) {
                Some(steps) if steps.len() <= MOST_NAMED => {
                    steps.iter().map(name).collect::<Vec<_>>().join(", then ")
                }
                Some(steps) => counted(steps.len(), "step"),
                None => "many steps".to_owned(),
            };
            return Ok(vec![format!(
                "The step is true, but takes more than one use of a law: cspeq takes {way}."
            )]);
        }
        (Verdict::Holds, None) => "The step is true, but no derivation of it was found.",
        (Verdict::Fails, _) => {
            "The step is false, so no law can justify it. Below, the left is the term before it."
        }
        _ => "No single law justifies the step, and whether it is true is undecided.",
    };
    Ok([first.to_owned()].into_iter().chain(verdict::grounds(&decision)).collect())
}
