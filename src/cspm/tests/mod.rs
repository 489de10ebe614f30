//! The front end, tested through its interface.

mod data;
mod errors;
mod limits;
mod processes;
mod scripts;
mod syntax;

use super::eval::TypedGoal;
use super::*;
use crate::base::{Cause, Diagnostic, Source, Watch};
use crate::term::{Definitions, Node, Term, Terms};

fn script(text: &str) -> Result<Script, Diagnostic> {
    Script::parse(Source::new("test.csp", text), &Watch::default())
}

/// An evaluator, with its store of terms.
struct Fixture {
    terms: Box<Terms>,
    evaluator: Evaluator,
}

impl Fixture {
    fn of(script: &Script, watch: &Watch) -> Fixture {
        Fixture { terms: Terms::new(), evaluator: Evaluator::new(script, watch) }
    }

    #[track_caller]
    fn new(definitions: &str) -> Fixture {
        let script = script(definitions).unwrap_or_else(|error| panic!("{error}"));
        Fixture::of(&script, &Watch::default())
    }

    fn process(&mut self, text: &str) -> Result<Term, Diagnostic> {
        self.evaluator.process(&mut self.terms, Source::new("goal", text))
    }

    fn inlined(&mut self, text: &str) -> Result<Term, Diagnostic> {
        let process = self.process(text)?;
        Ok(self.evaluator.inline(&mut self.terms, &[process])?[0])
    }

    /// A process; if it is a call, its body.
    fn unfolded(&mut self, text: &str) -> Result<Term, Diagnostic> {
        let process = self.process(text)?;
        match self.terms.node(process) {
            Node::Call(name) => self.evaluator.unfold(&mut self.terms, name),
            _ => Ok(process),
        }
    }

    fn value(&mut self, text: &str) -> Result<String, Diagnostic> {
        self.evaluator.value(&mut self.terms, Source::new("goal", text))
    }

    fn goal(&mut self, text: &str) -> Result<TypedGoal, Diagnostic> {
        self.evaluator.goal(&mut self.terms, Source::new("goal", text))
    }

    fn show(&self, term: Result<Term, Diagnostic>) -> String {
        term.map_or_else(
            |error| error.to_string(),
            |term| self.terms.show(term).terse().to_string(),
        )
    }
}

/// Runs a table whose lines are `input ==> expected`, and reports every line that differs.
#[track_caller]
fn table(cases: &str, mut run: impl FnMut(&str) -> String) {
    let lines = cases.lines().map(str::trim).filter(|line| !line.is_empty());
    let wrong: Vec<String> = lines
        .filter_map(|line| {
            let (input, expected) = line.split_once(" ==> ").expect("each line has an arrow");
            let found = run(input.trim_end());
            (found != expected).then(|| format!("{input}\n  found {found}\n wanted {expected}"))
        })
        .collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

#[track_caller]
fn assert_inlined(definitions: &str, cases: &str) {
    table(cases, |text| {
        let mut session = Fixture::new(definitions);
        let term = session.inlined(text);
        session.show(term)
    });
}

#[track_caller]
fn assert_unfolded(definitions: &str, cases: &str) {
    table(cases, |text| {
        let mut session = Fixture::new(definitions);
        let term = session.unfolded(text);
        session.show(term)
    });
}

#[track_caller]
fn assert_values(definitions: &str, cases: &str) {
    table(cases, |text| {
        Fixture::new(definitions).value(text).unwrap_or_else(|error| error.to_string())
    });
}
