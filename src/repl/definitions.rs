//! Typed declarations: how clauses add up, and the checks that they get when entered.

use std::sync::Arc;

use crate::base::{Cause, Diagnostic, Halt, Source};
use crate::cspm::fragment::lexemes;
use crate::cspm::{Declares, Evaluator, Script, Tok, declarations};
use crate::decide::Context;
use crate::term::{Definitions, Node, Terms};

/// One declaration, or all the clauses of a function.
#[derive(Clone, Debug)]
pub struct Typed {
    pub text: String,
    pub names: Vec<String>,
    /// Of a function, what its first clause does.
    pub declares: Declares,
}

impl Typed {
    /// The declarations of a text, in order, with the clauses of each function together.
    pub fn all(text: &str, context: &Context) -> Result<Vec<Typed>, Diagnostic> {
        let mut found: Vec<Typed> = Vec::new();
        for typed in Typed::each(text, context)? {
            let is_function = |it: &&mut Typed| typed.is_clause() && it.names == typed.names;
            match found.iter_mut().rfind(is_function) {
                Some(function) => function.text.extend(["\n", &typed.text]),
                None => found.push(typed),
            }
        }
        Ok(found)
    }

    fn each(text: &str, context: &Context) -> Result<Vec<Typed>, Diagnostic> {
        let (source, watch) = (Source::new("<input>", text), context.watch());
        let typed = |text: &str| {
            let (declares, names) = context.script.declares(text, &watch)?;
            Ok(Typed { text: text.to_owned(), names, declares })
        };
        declarations(&source, &watch).into_iter().map(|span| typed(&source.text[span])).collect()
    }

    fn is_clause(&self) -> bool {
        matches!(self.declares, Declares::Clause { .. })
    }

    /// The function with one more clause. That replaces a clause with the same patterns, and
    /// goes before one that matches everything.
    pub fn with_clause(&self, clause: &Typed, context: &Context) -> Option<Typed> {
        if self.names != clause.names || !self.is_clause() || !clause.is_clause() {
            return None;
        }
        let [new] = <[Typed; 1]>::try_from(Typed::each(&clause.text, context).ok()?).ok()?;
        let mut clauses = Typed::each(&self.text, context).ok()?;
        let is_last =
            |old: &Typed| matches!(old.declares, Declares::Clause { catches_all: true, .. });
        match clauses.iter().position(|old| old.declares == new.declares) {
            Some(same) => clauses[same] = new,
            None => clauses.insert(clauses.iter().position(is_last).unwrap_or(clauses.len()), new),
        }
        let texts: Vec<_> = clauses.iter().map(|clause| clause.text.as_str()).collect();
        Some(Typed { text: texts.join("\n"), ..clauses[0].clone() })
    }

    /// Evaluates a constant a little way, to find a value of the wrong kind now and not when it
    /// is used. One that waits for a name to be defined cannot be judged yet.
    pub fn check(&self, context: &Context) -> Result<(), Diagnostic> {
        const MOST: usize = 10_000;
        let (Declares::Constant, [name]) = (&self.declares, &self.names[..]) else {
            return Ok(());
        };
        let mut watch = context.watch();
        (watch.limits.set_size, watch.limits.depth) =
            (watch.limits.set_size.min(MOST), watch.limits.depth.min(MOST));
        let (mut terms, mut evaluator) = (Terms::new(), Evaluator::new(&context.script, &watch));
        let source = Source::new("<input>", name);
        let evaluated = evaluator.value(&mut terms, Arc::clone(&source)).and_then(|value| {
            let process = evaluator.process(&mut terms, source)?;
            match terms.node(process) {
                Node::Call(call) if value == *name => evaluator.unfold(&mut terms, call).map(drop),
                _ => Ok(()),
            }
        });
        match evaluated {
            Err(error) if error.cause() == Cause::Halted(Halt::Interrupted) => Err(error),
            Err(error)
                if error.cause() == Cause::Invalid && !waits(&self.text, &context.script) =>
            {
                Err(error)
            }
            _ => Ok(()),
        }
    }
}

/// Whether the text uses an undefined name other than as an event before `->`.
fn waits(text: &str, script: &Script) -> bool {
    let (tokens, known): (Vec<_>, _) = (lexemes(text).collect(), script.names());
    tokens.iter().enumerate().any(|(at, lexeme)| {
        let is_event = tokens.get(at + 1).is_some_and(|next| next.token == Tok::Arrow);
        lexeme.is_name() && !is_event && known.binary_search(&lexeme.text).is_err()
    })
}
