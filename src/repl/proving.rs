//! The commands of a proof by hand, and how its state is shown.

use std::fmt::Write;

use super::assuming::{assumptions, title};
use super::questions::Subject;
use super::session::{Done, Session};
use crate::base::Diagnostic;
use crate::command::{CommandOptions, Export, Status, argument};
use crate::decide::Overrides;
use crate::kernel::Relation;
use crate::render::text::style::{BAD, GOOD, HEADING, REASON, UNSURE};
use crate::render::text::wrapped;
use crate::render::{counted, verdict};
use crate::teach::by_hand::{
    Advice, Applied, Draft, DraftStep, GoalSide, Hint, Objective, Request, Suggestions, place_text,
};
use crate::term::Term;

/// A proof by hand, with the options that it was started under.
#[derive(Clone)]
pub struct OpenProof {
    pub draft: Draft,
    pub settings: Overrides,
}

impl Session<'_> {
    /// The unfinished proof.
    pub(super) fn draft(&mut self) -> Result<&mut Draft, Diagnostic> {
        match self.proof.as_mut().map(|proof| &mut proof.draft) {
            Some(draft) if !draft.is_closed() => Ok(draft),
            Some(_) => Err(Diagnostic::invalid("the proof is finished")
                .with_help("`:undo` reopens it, and `:goal P = Q` starts another")),
            None => Err(no_proof()),
        }
    }

    /// Works on a copy, so that work that is cut short does not count against the kernel's limits.
    pub(super) fn attempt<T>(
        &mut self,
        work: impl FnOnce(&mut Draft) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let (_progress, draft) = (self.host.progress(None), self.draft()?);
        let mut copy = draft.clone();
        work(&mut copy).inspect(|_| *draft = copy)
    }

    pub fn set_goal(&mut self, goal: &str, options: &CommandOptions) -> Done {
        let (context, settings) = self.configured(options)?;
        if options.file.is_some() {
            return Err(Diagnostic::invalid("a proof by hand uses the session's definitions")
                .with_help("`:load` adds a script"));
        }
        let progress = self.host.progress(None);
        let mut draft = Draft::start(&context, argument(goal))?;
        let refutation = draft.refutation()?;
        drop(progress);
        let is_closed = draft.is_closed();
        if let Some(steps @ 1..) = self.draft().ok().map(|earlier| earlier.steps()) {
            self.chat(&format!("The earlier proof, with {}, is given up.", counted(steps, "step")));
        }
        (self.proof, self.last) = (Some(OpenProof { draft, settings }), None);
        if is_closed {
            return self.conclude();
        }
        self.show_goal()?;
        let Some(answer) = refutation else {
            self.chat("`:laws` lists possible steps, `:hint` suggests one, `:abort` gives up.");
            return Ok(Status::Holds);
        };
        let warning =
            format!("{UNSURE}warning{UNSURE:#}: this goal is false, so no steps will close it\n");
        self.say(&(warning + &indented(&verdict::grounds(&answer))))?;
        Ok(Status::Fails)
    }

    pub fn show_goal(&mut self) -> Done {
        let draft = &self.proof.as_ref().ok_or_else(no_proof)?.draft;
        let mut text = format!("{HEADING}Goal:{HEADING:#} {}", draft.goal_text());
        if draft.logic() != crate::kernel::theory::Logic::Cs {
            let _ = write!(text, ", in {}", draft.logic().model().description());
        }
        if draft.goal().relation == Relation::Refines {
            text += "\nA refinement of P by Q is the equation P |~| Q = P.";
        }
        let columns = self.columns();
        self.say(&format!("{text}\n{}{}", assumptions(draft, columns), sides(draft, None, columns)))
    }

    pub fn list_steps(&mut self, filter: &str, all: bool) -> Done {
        let (filter, columns) = (Request::parse(argument(filter))?, self.columns());
        self.draft().map_err(|error| {
            error.with_help("`:axioms` lists the laws, and `:defs` the named ones")
        })?;
        let offer = self.attempt(|draft| draft.offer(&filter, all))?;
        let text = match offer.moves.is_empty() {
            true => {
                "No step of that kind can be read off the goal; `:apply` with a law says why.\n"
                    .to_owned()
            }
            false => listing(self.draft()?, &offer, columns),
        };
        self.say(&text)
    }

    pub fn apply(&mut self, request: &str) -> Done {
        let request = Request::parse(argument(request))?;
        let applied = self.attempt(|draft| draft.apply(&request))?;
        self.after(applied)
    }

    /// Towards a term, on a side, or wherever it helps.
    pub fn rearrange(&mut self, target: Option<&str>) -> Done {
        self.apply(&match target {
            None => "rearranging".to_owned(),
            Some(side) if side.starts_with("on ") && !side.contains("->") => {
                format!("rearranging {side}")
            }
            Some(term) => format!("rearranging = {term}"),
        })
    }

    pub fn finish(&mut self) -> Done {
        match self.attempt(Draft::finish)? {
            Applied::Taken(_) => self.conclude_or_undo(),
            refused => self.after(refused),
        }
    }

    fn after(&mut self, applied: Applied) -> Done {
        let (columns, draft) = (self.columns(), &self.proof.as_ref().ok_or_else(no_proof)?.draft);
        match applied {
            Applied::Taken(step) => {
                let line = format!(
                    "{HEADING}Step {}:{HEADING:#} {}\n",
                    draft.steps(),
                    described(draft, &step)
                );
                if draft.is_closed() {
                    let so = match draft.assumed() {
                        [] => "",
                        _ => ", so all that was assumed holds, by guarded recursion",
                    };
                    self.say(&format!("{line}{GOOD}The sides are the same{so}.{GOOD:#}\n\n"))?;
                    return self.conclude_or_undo();
                }
                if draft.latest() == draft.focus() {
                    return self.say(&(line + &sides(draft, Some(&step), columns)));
                }
                let (done, next) = (title(draft, draft.latest()), sides(draft, None, columns));
                self.say(&format!("{line}{GOOD}The sides of {done} are the same.{GOOD:#}\n{next}"))
            }
            Applied::Needless => {
                self.say("That name has no recursion, so it is written out already.\n")
            }
            Applied::Choose(offer) => self.say(&format!(
                "It applies in several ways; choose one by its number.\n{}",
                listing(draft, &offer, columns)
            )),
            Applied::Refused(advice) => self.refuse("no step taken", &advice),
        }
    }

    fn refuse(&mut self, what: &str, advice: &Advice) -> Done {
        self.say(&format!("{BAD}{what}{BAD:#}\n{}", indented(&advice.0))).map(|_| Status::Fails)
    }

    fn conclude(&mut self) -> Done {
        let proof = self.proof.clone().ok_or_else(no_proof)?;
        self.ask(Subject::Proof(Box::new(proof)), &CommandOptions::default(), Export::default())
    }

    fn conclude_or_undo(&mut self) -> Done {
        let status = self
            .conclude()
            .inspect_err(|_| drop(self.proof.as_mut().map(|proof| proof.draft.undo())))?;
        self.chat("`:export FILE` writes it as .tex, .html, .json, .v, .steps or .txt.");
        Ok(status)
    }

    pub fn hint(&mut self) -> Done {
        let columns = self.columns();
        match self.attempt(Draft::hint)? {
            Hint::Assume(sides) => {
                let draft = self.draft()?;
                let [left, right] = sides.map(|side| draft.spelled(side));
                self.say(&format!(
                    "The prover goes on by guarded recursion, with this equation:\n  :assume {left} = {right}\n"
                ))
            }
            Hint::Step(step, remaining) => {
                let listing =
                    listing(self.draft()?, &Suggestions { moves: vec![step], hidden: 0 }, columns);
                self.say(&format!(
                    "The prover needs {} from here. Enter 1 to take this one.\n{listing}",
                    counted(remaining, "step")
                ))
            }
            Hint::None(advice) => self.refuse("no hint", &advice),
        }
    }

    pub fn undo(&mut self, steps: usize) -> Done {
        let columns = self.columns();
        let draft = &mut self.proof.as_mut().ok_or_else(no_proof)?.draft;
        if steps > draft.undoable() {
            return Err(Diagnostic::invalid(format!(
                "the proof has {} to undo",
                counted(draft.undoable(), "step")
            )));
        }
        let mut copy = draft.clone();
        (0..steps).try_for_each(|_| copy.undo())?;
        *draft = copy;
        let text = sides(draft, None, columns);
        self.say(&text)
    }

    pub fn abort(&mut self) -> Done {
        self.proof.take().map(|_| Status::Holds).ok_or_else(no_proof)
    }

    /// The steps so far, in the layout that `mark` reads.
    pub fn show_steps(&mut self) -> Done {
        let (columns, draft) = (self.columns(), &self.proof.as_ref().ok_or_else(no_proof)?.draft);
        let mut text = assumptions(draft, columns);
        for hypothesis in draft.assumed() {
            let (label, chain) = (hypothesis.label(), chain(draft, hypothesis.objective, columns));
            let _ = write!(text, "{HEADING}Equation {label}:{HEADING:#}\n{chain}");
        }
        if draft.assumed().iter().all(|hypothesis| hypothesis.objective != Objective::Goal) {
            if !text.is_empty() {
                let _ = writeln!(text, "{HEADING}Goal:{HEADING:#}");
            }
            text += &chain(draft, Objective::Goal, columns);
        }
        self.say(&text)
    }
}

/// The chain from the left side down, and from the right side up, with the gap between them.
fn chain(draft: &Draft, objective: Objective, columns: usize) -> String {
    let line = |term| format!("  {}\n", term_text(draft, term, None, 2, columns));
    let on = |side| draft.steps_of(objective).filter(move |step| step.side == side);
    let mut text = line(draft.start_of(objective, GoalSide::Left));
    for step in on(GoalSide::Left) {
        text +=
            &format!("= {REASON}{{ {} }}{REASON:#}\n{}", draft.reason(step), line(step.result()));
    }
    if !draft.is_met(objective) {
        let right = line(draft.side_of(objective, GoalSide::Right));
        text += &format!("= {UNSURE}{{ still to be shown }}{UNSURE:#}\n{right}");
    }
    for step in on(GoalSide::Right).rev() {
        text += &format!(
            "= {REASON}{{ {} }}{REASON:#}\n{}",
            draft.reason_back(step),
            line(step.source())
        );
    }
    text
}

fn no_proof() -> Diagnostic {
    Diagnostic::invalid("there is no proof by hand").with_help("`:goal P = Q` starts one")
}

pub(super) fn indented(lines: &[String]) -> String {
    lines.iter().map(|line| format!("  {line}\n")).collect()
}

/// Beside `on left`, `right to left` would be hard to read.
fn law_text(draft: &Draft, step: &DraftStep) -> String {
    let text = draft.reason(step).replace(", right to left", " backwards");
    match text.strip_prefix("definition of ").filter(|name| !name.contains("definition of ")) {
        Some(name) if let Some(name) = name.strip_suffix(" backwards") => format!("fold {name}"),
        Some(name) if step.is_forward() => format!("unfold {name}"),
        _ => text,
    }
}

fn described(draft: &Draft, step: &DraftStep) -> String {
    format!(
        "{REASON}{}{REASON:#} on {} at {}",
        law_text(draft, step),
        step.side.word(),
        place_text(&step.place)
    )
}

pub(super) fn term_text(
    draft: &Draft,
    term: Term,
    marked: Option<&[u8]>,
    margin: usize,
    columns: usize,
) -> String {
    const LARGEST_SHOWN: u32 = 2000;
    const SHOWN_OF_LARGER: usize = 1000;
    let terms = draft.terms();
    if terms.facts(term).size > LARGEST_SHOWN {
        return terms.brief(term, SHOWN_OF_LARGER);
    }
    let shown = marked
        .filter(|place| !place.is_empty())
        .map_or(terms.show(term), |place| terms.show(term).marking(place));
    wrapped(terms, shown, margin, columns)
}

/// The two sides, with the part that `latest` made marked.
pub(super) fn sides(draft: &Draft, latest: Option<&DraftStep>, columns: usize) -> String {
    const MARGIN: usize = "  right  ".len();
    let line = |side: GoalSide| {
        let marked = latest.filter(|step| step.side == side).map(|step| step.place.as_slice());
        format!(
            "  {:7}{}\n",
            side.word(),
            term_text(draft, draft.side(side), marked, MARGIN, columns)
        )
    };
    let lead = match draft.assumed() {
        [] => String::new(),
        _ => format!("Proving {}:\n", title(draft, draft.focus())),
    };
    lead + &GoalSide::BOTH.map(line).concat()
}

/// Each step with its number, law and place, and what its side becomes; of a large side, the part.
fn listing(draft: &Draft, offer: &Suggestions, columns: usize) -> String {
    const LARGEST_WHOLE: u32 = 40;
    const PART_WIDTH: usize = 160;
    let row = |step: &DraftStep| {
        [law_text(draft, step), format!("{} at {}", step.side.word(), place_text(&step.place))]
    };
    let rows: Vec<_> = offer.moves.iter().map(row).collect();
    let [laws, places] =
        [0, 1].map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let (terms, margin) = (draft.terms(), laws + places + 9);
    let results =
        offer.moves.iter().map(|step| terms.brief(step.result(), columns).chars().count());
    let fits = results.max().is_none_or(|longest| margin + longest <= columns);
    let mut text = String::new();
    for ((number, step), [law, place]) in (1..).zip(&offer.moves).zip(&rows) {
        let result = match terms.at(step.result(), &step.place) {
            Some(part)
                if terms.facts(step.result()).size > LARGEST_WHOLE && !step.place.is_empty() =>
            {
                format!("that part becomes {}", terms.brief(part, PART_WIDTH))
            }
            _ => term_text(draft, step.result(), Some(&step.place), 7, columns),
        };
        let closes = if step.result() == draft.side(step.side.other()) {
            format!("  {GOOD}(closes {}){GOOD:#}", title(draft, draft.focus()))
        } else {
            String::new()
        };
        let _ = match fits {
            true => writeln!(
                text,
                "{number:3}  {REASON}{law:laws$}{REASON:#}  {place:places$}  {result}{closes}"
            ),
            false => writeln!(
                text,
                "{number:3}  {REASON}{law}{REASON:#} on {place}{closes}\n       {result}"
            ),
        };
    }
    if offer.hidden > 0 {
        let _ = writeln!(text, "     and {} more: see `:laws LAW` or `:laws --all`", offer.hidden);
    }
    text
}
