//! The equations of names with their definitions, which come from the evaluator and nowhere else.

use rustc_hash::FxHashMap;

use super::citation::{Citation, Cited, Wording};
use super::environment::{Environment, Text};
use crate::base::{Cause, Diagnostic, Source, deep};
use crate::cspm::Evaluator;
use crate::decide::by_hand::derive_recursively;
use crate::kernel::{Refusal, Theorem};
use crate::prove::{Derived, NamedLemma, Stuck, Tactics};
use crate::term::{Definitions, FxIndexSet, Name, Node, Term, Terms};

/// Notes which unfoldings name further calls, so that a new evaluator can name them alike.
struct Recorder<'a> {
    evaluator: &'a mut Evaluator,
    texts: &'a mut Vec<(Text, Vec<String>)>,
}

impl Definitions for Recorder<'_> {
    fn unfold(&mut self, terms: &mut Terms, call: Name) -> Result<Term, Diagnostic> {
        let named = self.evaluator.calls_named();
        let body = self.evaluator.unfold(terms, call);
        if self.evaluator.calls_named() > named {
            self.texts.push((Text::Unfolded(call), Vec::new()));
        }
        body
    }
}

pub fn definition_named(name: &str, theorem: Theorem) -> NamedLemma {
    NamedLemma { name: format!("definition of {name}"), theorem }
}

impl Environment {
    /// The recursive prover's equation between two terms without variables.
    pub fn derive_recursively(&mut self, sides: [Term; 2]) -> Derived {
        let evaluator = &mut self.evaluator()?;
        derive_recursively(
            &mut self.kernel,
            &mut Recorder { evaluator, texts: &mut self.texts },
            sides,
        )
    }

    /// A call's equation with its body as the script has it.
    pub fn unfold(&mut self, evaluator: &mut Evaluator, call: Term) -> Result<Theorem, Diagnostic> {
        let Node::Call(name) = self.kernel.node(call) else {
            return Err(Stuck::from(Refusal::NotRecursion).into());
        };
        let mut recorder = Recorder { evaluator, texts: &mut self.texts };
        let body = recorder.unfold(self.kernel.terms_mut(), name)?;
        let terms = self.kernel.terms();
        if let Some(&variable) = terms.free_variables([body]).first() {
            let (name, variable) = (terms.text(name), terms.text(variable));
            let message =
                format!("`{name}` cannot be unfolded, since `{variable}` in it is not defined");
            return Err(Diagnostic::invalid(message)
                .with_help(format!("define `{variable}`, or load the script that does")));
        }
        Ok(self.kernel.unfold_call(call, body).map_err(Stuck::from)?)
    }

    /// A call's equation with its body as a step would read it.
    pub fn definition(
        &mut self,
        evaluator: &mut Evaluator,
        call: Term,
    ) -> Result<Theorem, Diagnostic> {
        if let Some(&known) = self.definitions.get(&call) {
            return Ok(known);
        }
        let unfolded = self.unfold(evaluator, call)?;
        let read = self.as_read(evaluator, vec![unfolded.right()])?;
        self.keep_definition(evaluator, unfolded, read[0])
    }

    fn keep_definition(
        &mut self,
        evaluator: &mut Evaluator,
        unfolded: Theorem,
        read: Term,
    ) -> Result<Theorem, Diagnostic> {
        let inlined =
            self.inlined(evaluator, [unfolded.right(), read], &mut FxHashMap::default())?;
        let theorem = self.kernel.sequence(unfolded, [inlined])?;
        self.definitions.insert(unfolded.left(), theorem);
        Ok(theorem)
    }

    /// Unfolds the finite calls in a term, which `read` has replaced, as far as rewriting reaches.
    fn inlined(
        &mut self,
        evaluator: &mut Evaluator,
        [term, read]: [Term; 2],
        done: &mut FxHashMap<Term, Theorem>,
    ) -> Derived {
        if let Some(&known) = done.get(&term) {
            return Ok(known);
        }
        let theorem = match (self.kernel.node(term), self.kernel.node(read)) {
            _ if term == read => Theorem::reflexivity(term),
            (Node::Call(_), _) => {
                let unfolded = self.unfold(evaluator, term)?;
                let rest = deep(|| self.inlined(evaluator, [unfolded.right(), read], done))?;
                self.kernel.sequence(unfolded, [rest])?
            }
            (node, other) if node.same_operator(other) && !matches!(node, Node::Mu(..)) => {
                let pairs = node.operands().zip(other.operands());
                let premises =
                    pairs.map(|pair| deep(|| self.inlined(evaluator, pair.into(), done)));
                let premises = premises.collect::<Derived<Vec<_>>>()?;
                self.kernel.congruence(term, &premises)?
            }
            _ => Theorem::reflexivity(term),
        };
        done.insert(term, theorem);
        Ok(theorem)
    }

    /// The definitions of the recursive names that `roots` reach first, and those known before.
    pub fn definitions_near(
        &mut self,
        evaluator: &mut Evaluator,
        roots: &[Term],
    ) -> Result<Vec<NamedLemma>, Diagnostic> {
        const MOST: usize = 100;
        let calls_in = |terms: &Terms, roots: &[Term]| {
            let mut parts =
                terms.subterms(roots.iter().copied().filter(|&it| terms.facts(it).recursion));
            parts.retain(|&part| matches!(terms.node(part), Node::Call(_)));
            parts
        };
        let mut calls = FxIndexSet::from_iter(calls_in(self.kernel.terms(), roots));
        let mut unfolded = Vec::new();
        for at in 0..MOST {
            let Some(&call) = calls.get_index(at) else { break };
            let known = self.definitions.get(&call).copied();
            match known.map_or_else(|| self.unfold(evaluator, call), Ok) {
                Ok(theorem) => {
                    calls.extend(calls_in(self.kernel.terms(), &[theorem.right()]));
                    unfolded.extend(known.is_none().then_some(theorem));
                }
                Err(error) if matches!(error.cause(), Cause::Halted(_)) => return Err(error),
                // Whoever cites it by name is told why.
                Err(_) => {}
            }
        }
        let sides = unfolded.iter().flat_map(|it| [it.left(), it.right()]).collect();
        let read = self.as_read(evaluator, sides)?;
        for (theorem, read) in unfolded.into_iter().zip(read.chunks(2)) {
            if read[0] == theorem.left() {
                self.keep_definition(evaluator, theorem, read[1])?;
            }
        }
        let terms = self.kernel.terms();
        let named = |it: &Theorem| definition_named(&terms.show(it.left()).to_string(), *it);
        Ok(self.definitions.values().map(named).collect())
    }

    /// Reads the reason for a step between terms like `sides`.
    pub fn citation(
        &mut self,
        evaluator: &mut Evaluator,
        lemmas: &[NamedLemma],
        text: &str,
        sides: &[Term],
    ) -> Result<Citation, Diagnostic> {
        let Wording { mut citation, names, unfolds_any } =
            Wording::parse(&self.kernel, lemmas, text)?;
        for name in names {
            let term = match self.known_call(name, sides) {
                Some(call) => call,
                None => self.term(evaluator, Source::new("<name>", name))?,
            };
            let theorem = match self.kernel.node(term) {
                Node::Call(_) => self.definition(evaluator, term)?,
                Node::Var(_) => {
                    return Err(Diagnostic::invalid(format!("`{name}` has no definition")));
                }
                // A name without recursion is read as its body.
                _ => Theorem::reflexivity(term),
            };
            citation.cited.push(Cited::Lemma(definition_named(name, theorem)));
        }
        if unfolds_any {
            let definitions = self.definitions_near(evaluator, sides)?;
            citation
                .cited
                .push(Cited::Unfolding(definitions.iter().map(|it| it.theorem).collect()));
        }
        Ok(citation)
    }

    /// The call that a name would not be read as: a local one such as `P#2`, or a finite one that
    /// a hint has left in the `sides`.
    fn known_call(&mut self, text: &str, sides: &[Term]) -> Option<Term> {
        let terms = self.kernel.terms_mut();
        let name = terms.has_name(text).then(|| terms.name(text))?;
        let call = terms.add(Node::Call(name));
        (text.contains(['#', '[']) || terms.subterms(sides.iter().copied()).contains(&call))
            .then_some(call)
    }
}
