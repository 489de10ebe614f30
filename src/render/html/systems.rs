//! The transition systems of a goal's two sides.

use std::fmt::Write;

use super::Page;
use crate::decide::Decision;
use crate::render::draw::draw;
use crate::term::Claim;

impl Page {
    pub(super) fn systems(&mut self, decision: &mut Decision) {
        let (left, right) = match decision
            .answer
            .evidence
            .as_ref()
            .map(|it| it.claim.clone())
            .or(decision.answer.question.claim.clone())
        {
            Some(Claim::Equal { left, right } | Claim::Refines { left, right, .. }) => {
                (left, Some(right))
            }
            Some(Claim::Has { process, .. }) => (process, None),
            None => return,
        };
        let counterexample = decision.answer.finding().and_then(|it| it.counterexample.clone());
        let is_refuted = decision.answer.finding().is_some_and(|finding| !finding.holds);
        let is_open =
            !decision.answer.question.variables.is_empty() && decision.answer.instance().is_empty();
        let (model, has_instance) =
            (decision.answer.question.model, !decision.answer.instance().is_empty());
        let (terms, evaluator, watch) = decision.workspace.parts();
        let sides = [left, right.unwrap_or(left)];
        let drawing = (!is_open)
            .then(|| draw(terms, evaluator, sides, model, counterexample.as_ref(), watch))
            .flatten();

        let class = if is_refuted { " class=\"refuted\"" } else { "" };
        let plural = if right.is_some() { "s" } else { "" };
        let _ = writeln!(
            self.body,
            "<section id=\"systems\"{class}>\n<h2>Transition system{plural}</h2>"
        );
        let Some(drawing) = drawing else {
            self.body.push_str(match is_open {
                true => {
                    "<p>The goal has variables, so there is no one transition system to draw.</p>\n"
                }
                false => {
                    "<p>Not drawn: a side has too many states to read, or they could not be \
                     explored. <code>cspeq lts</code> writes larger systems.</p>\n"
                }
            });
            return self.body.push_str("</section>\n");
        };
        self.body.push_str("<p class=\"hint\">");
        if has_instance {
            self.body.push_str("These are of the instance that refutes the goal. ");
        }
        self.body.push_str("Dashed arrows are silent.");
        if is_refuted
            && [&drawing.left, &drawing.right].iter().any(|svg| svg.contains(" witness\""))
        {
            self.body.push_str(
                " The <b class=\"legend-witness\">thick red path</b> is the counterexample.",
            );
        }
        self.body.push_str("</p>\n<div class=\"pair\">\n");
        let figures = match right {
            Some(_) => vec![("Left", drawing.left), ("Right", drawing.right)],
            None => vec![("The process", drawing.left)],
        };
        for (caption, svg) in figures {
            let _ = writeln!(
                self.body,
                "<figure><figcaption>{caption}</figcaption>\n<div class=\"picture\">{svg}</div></figure>"
            );
        }
        self.body.push_str("</div>\n<p id=\"related\" aria-live=\"polite\" hidden>Point at a state, tap it or tab to it to see its term");
        if right.is_some() {
            let _ = write!(
                self.body,
                ", and the states of the other side that are related to it in {}",
                model.description()
            );
        }
        self.body.push_str(".</p>\n</section>\n");
    }
}
