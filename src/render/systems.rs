//! The transition systems of a goal's two sides, as a section.

use super::document::{Division, Element, Inline, Tone, Topic, say};
use super::draw::draw;
use crate::decide::Decision;
use crate::term::Claim;

pub fn section(Decision { answer, workspace }: &mut Decision) -> Option<Division> {
    let claim = answer.evidence.as_ref().map(|it| &it.claim).or(answer.question.claim.as_ref())?;
    let (sides, is_pair) = match *claim {
        Claim::Equal { left, right } | Claim::Refines { left, right, .. } => ([left, right], true),
        Claim::Has { process, .. } => ([process; 2], false),
    };
    let is_refuted = answer.finding().is_some_and(|finding| !finding.holds);
    let title = if is_pair { "Transition systems" } else { "Transition system" };
    let section = |elements| Some(Division::new(Topic::Systems { is_refuted }, title, elements));
    let excuse = |why| section(vec![Element::Paragraph(Tone::Plain, why)]);

    let (model, has_instance) = (answer.question.model, !answer.instance().is_empty());
    if !answer.question.variables.is_empty() && !has_instance {
        return excuse(say![
            "The goal has variables, so there is no one transition system to draw."
        ]);
    }
    let counterexample = answer.finding().and_then(|it| it.counterexample.as_ref());
    let (terms, evaluator, watch) = workspace.parts();
    let Some(drawing) = draw(terms, evaluator, sides, model, counterexample, watch) else {
        return excuse(say![
            "Not drawn: a side has too many states to read, or they could not be explored. ",
            Inline::Code("cspeq lts"),
            " writes larger systems.",
        ]);
    };
    let subject =
        if has_instance { "These are of the instance that refutes the goal. " } else { "" };
    let mut key = say![subject, "Dashed arrows are silent."];
    if is_refuted && drawing.has_witness {
        key.extend(say![" The ", Inline::Legend("thick red path"), " is the counterexample."]);
    }
    let (figures, related) = match is_pair {
        true => (
            vec![("Left", drawing.left), ("Right", drawing.right)],
            format!(
                ", and the states of the other side that are related to it in {}",
                model.description()
            ),
        ),
        false => (vec![("The process", drawing.left)], String::new()),
    };
    let help = format!("Point at a state, tap it or tab to it to see its term{related}.");
    section(vec![Element::Paragraph(Tone::Aside, key), Element::Figures(figures, help)])
}
