//! Tests of the checker as a whole, most of them against the naive one.

mod evidence;
mod files;
mod limits;

mod systems;
mod terms;

use rustc_hash::FxHashMap;

use super::{Finding, Lts, check, holds};
use crate::base::{Diagnostic, Source, Watch};
use crate::term::{Claim, Definitions, Model, Name, Node, Property, Term, Terms};

/// Definitions by name alone; any other name is a variable.
#[derive(Default)]
pub struct Bodies(FxHashMap<Name, Term>);

impl Definitions for Bodies {
    fn unfold(&mut self, _: &mut Terms, call: Name) -> Result<Term, Diagnostic> {
        Ok(self.0[&call])
    }
}

#[derive(Default)]
pub struct Bench {
    pub terms: Box<Terms>,
    pub bodies: Bodies,
    calls: Vec<(Name, Term)>,
    pub watch: Watch,
}

impl Bench {
    fn defining(definitions: &[(&str, &str)]) -> Bench {
        let mut bench = Bench::default();
        for (name, _) in definitions {
            let name = bench.terms.name(name);
            bench.calls.push((name, bench.terms.add(Node::Call(name))));
        }
        for (at, (_, body)) in definitions.iter().enumerate() {
            let body = bench.term(body);
            bench.bodies.0.insert(bench.calls[at].0, body);
        }
        bench
    }

    fn with_states(mut self, most: usize) -> Bench {
        self.watch.limits.states = most;
        self
    }

    pub fn term(&mut self, text: &str) -> Term {
        let term = crate::cspm::term(&mut self.terms, text);
        self.terms.substitute(term, &self.calls)
    }

    /// Also checks that asking for evidence changes no verdict.
    fn check(&mut self, claim: &Claim, model: Model) -> Result<Finding, Diagnostic> {
        let finding = check(&mut self.terms, &mut self.bodies, claim, model, &self.watch);
        let verdict = holds(&mut self.terms, &mut self.bodies, claim, model, &self.watch);
        assert_eq!(finding.clone().map(|finding| finding.holds), verdict);
        finding
    }

    fn equal(&mut self, model: Model, left: &str, right: &str) -> Result<Finding, Diagnostic> {
        let claim = Claim::Equal { left: self.term(left), right: self.term(right) };
        self.check(&claim, model)
    }

    fn refines(&mut self, model: Model, left: &str, right: &str) -> Result<Finding, Diagnostic> {
        let claim = Claim::Refines { model, left: self.term(left), right: self.term(right) };
        self.check(&claim, Model::Cs)
    }

    pub fn has(
        &mut self,
        model: Model,
        process: &str,
        property: Property,
    ) -> Result<Finding, Diagnostic> {
        let claim = Claim::Has { model, process: self.term(process), property };
        self.check(&claim, Model::Cs)
    }

    pub fn lts(&mut self, text: &str) -> Result<Lts, Diagnostic> {
        let term = self.term(text);
        Lts::of_term(&mut self.terms, &mut self.bodies, term, &self.watch)
    }
}

/// The counterexample in words, or "holds".
fn words(finding: Result<Finding, Diagnostic>) -> String {
    let finding = finding.unwrap();
    assert_eq!(finding.holds, finding.counterexample.is_none());
    finding.counterexample.map_or("holds".into(), |counterexample| counterexample.in_words())
}

pub fn read(text: &str) -> Result<Lts, Diagnostic> {
    Lts::read_aut(&Source::new("x.aut", text), &[], &Watch::default()).map(|(lts, _)| lts)
}

fn written(write: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

pub fn joined(operator: &str, count: usize, operand: impl Fn(usize) -> String) -> String {
    (0..count).map(|at| format!("({})", operand(at))).collect::<Vec<_>>().join(operator)
}
