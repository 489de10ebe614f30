//! The commands for guarded recursion in a proof by hand.

use std::fmt::Write;

use super::proving::{indented, sides, term_text};
use super::session::{Done, Session};
use crate::base::Diagnostic;
use crate::command::{Status, argument};
use crate::render::text::style::{HEADING, UNSURE};
use crate::render::verdict;
use crate::teach::by_hand::{Draft, Objective};

impl Session<'_> {
    /// With no equation, assumes the goal.
    pub fn assume(&mut self, equation: Option<&str>) -> Done {
        let refutation = self.attempt(|draft| {
            draft.assume(equation.map(argument))?;
            draft.false_assumption()
        })?;
        let (columns, draft) = (self.columns(), self.draft()?);
        let text = assumptions(draft, columns) + &sides(draft, None, columns);
        let label = format!("({})", draft.assumed().len());
        self.say(&text)?;
        let Some(answer) = refutation else {
            self.chat(&format!("Enter {label} to use it after an event. It has to be proved too."));
            return Ok(Status::Holds);
        };
        let warning = format!(
            "{UNSURE}warning{UNSURE:#}: {label} is false, so no steps will prove it; `:undo` takes it back\n"
        );
        self.say(&(warning + &indented(&verdict::grounds(&answer)))).map(|_| Status::Fails)
    }

    pub fn focus(&mut self, target: &str) -> Done {
        let (columns, draft) = (self.columns(), self.draft()?);
        draft.set_focus(objective(target)?)?;
        let text = sides(draft, None, columns);
        self.say(&text)
    }
}

/// `goal`, `2` or `(2)`.
pub fn objective(text: &str) -> Result<Objective, Diagnostic> {
    match text.trim().trim_matches(['(', ')']) {
        "goal" => Ok(Objective::Goal),
        number => number
            .parse()
            .map(Objective::Equation)
            .map_err(|_| Diagnostic::invalid("expected the number of an assumption, or `goal`")),
    }
}

/// `the goal`, or the label of the assumption that an objective proves.
pub fn title(draft: &Draft, objective: Objective) -> &str {
    draft.assumed().iter().find(|it| it.objective == objective).map_or("the goal", |it| it.label())
}

/// The list of what is assumed; nothing if it is empty.
pub fn assumptions(draft: &Draft, columns: usize) -> String {
    let mut text = String::new();
    for hypothesis in draft.assumed() {
        let [left, right] = hypothesis.sides().map(|side| term_text(draft, side, None, 8, columns));
        let _ = writeln!(text, "  {} {left} = {right}", hypothesis.label());
    }
    if text.is_empty() { text } else { format!("{HEADING}Assume:{HEADING:#}\n{text}") }
}
