//! Typed declarations: the names that they bind, and the checks that they get when entered.

use std::sync::Arc;

use crate::base::{Cause, Diagnostic, Halt, Source};
use crate::cspm::{Class, Evaluator, Script};
use crate::decide::Context;
use crate::render::text::shared_term;
use crate::teach::by_hand::scan::{self, Token};
use crate::term::{Definitions, Name, Node, Term, Terms};

/// One declaration, or all the clauses of a function.
#[derive(Clone, Debug)]
pub struct Typed {
    pub text: String,
    pub names: Vec<String>,
}

impl Typed {
    /// The declarations of a text, in order.
    pub fn all(text: &str) -> Vec<Typed> {
        let mut found: Vec<Typed> = Vec::new();
        for span in scan::declarations(text) {
            let text = &text[span];
            let (names, is_clause) = (names(text), is_clause(text));
            match found.iter_mut().rfind(|earlier| is_clause && earlier.names == names) {
                Some(function) => function.text.extend(["\n", text]),
                None => found.push(Typed { text: text.to_owned(), names }),
            }
        }
        found
    }

    /// The function with one more clause. That replaces a clause with the same patterns, and
    /// goes before one that matches everything.
    pub fn with_clause(&self, clause: &Typed, context: &Context) -> Option<Typed> {
        let is_single = scan::declarations(&clause.text).len() == 1;
        if self.names != clause.names
            || !is_single
            || !is_clause(&self.text)
            || !is_clause(&clause.text)
        {
            return None;
        }
        let mut clauses: Vec<_> =
            scan::declarations(&self.text).into_iter().map(|span| &self.text[span]).collect();
        let new = patterns(&clause.text, context);
        match clauses.iter().position(|old| patterns(old, context) == new) {
            Some(same) => clauses[same] = &clause.text,
            None => {
                let catches_all = |old: &&str| {
                    patterns(old, context).iter().all(|&part| matches!(part, "_" | "(" | ")" | ","))
                };
                clauses.insert(
                    clauses.iter().position(catches_all).unwrap_or(clauses.len()),
                    &clause.text,
                );
            }
        }
        Some(Typed { text: clauses.join("\n"), names: self.names.clone() })
    }

    /// Evaluates a constant a little way, to find a value of the wrong kind now and not when it
    /// is used. One that waits for a name to be defined cannot be judged yet.
    pub fn check(&self, context: &Context) -> Result<(), Diagnostic> {
        const MOST: usize = 10_000;
        let Some(name) = scan::defined_name(&self.text).filter(|_| !is_clause(&self.text)) else {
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
                Node::Call(call) if value == name => evaluator.unfold(&mut terms, call).map(drop),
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
    let (tokens, known) = (scan::tokens(text), script.names());
    tokens.iter().enumerate().any(|(at, token)| {
        let is_event = tokens.get(at + 1).is_some_and(|next| next.text == "->");
        token.class == Class::Name && !is_event && known.binary_search(&token.text).is_err()
    })
}

fn is_clause(text: &str) -> bool {
    scan::defined_name(text).is_some()
        && scan::tokens(text).get(1).is_some_and(|token| token.text == "(")
}

/// The tokens of a clause's patterns, with `_` for each variable.
fn patterns<'a>(clause: &'a str, context: &Context) -> Vec<&'a str> {
    let known = context.script.names();
    let is_constant = |name: &str| {
        let mut evaluator = Evaluator::new(&context.script, &context.watch());
        let mut extensions = || {
            evaluator.value(&mut Terms::new(), Source::new("", format!("empty({{| {name} |}})")))
        };
        matches!(name, "true" | "false") || known.contains(&name) && extensions().is_ok()
    };
    let head = scan::tokens(clause).into_iter().skip(1).take_while(|token| token.text != "=");
    head.map(
        |token| {
            if token.class == Class::Name && !is_constant(token.text) { "_" } else { token.text }
        },
    )
    .collect()
}

fn names(declaration: &str) -> Vec<String> {
    let tokens = scan::tokens(declaration);
    let until = |end: &'static str| tokens.iter().take_while(move |token| token.text != end);
    let after = |marks: &'static [&str]| {
        tokens
            .windows(2)
            .filter(move |pair| pair[0].depth == 0 && marks.contains(&pair[0].text))
            .map(|pair| &pair[1])
    };
    let named: Vec<&Token<'_>> = match scan::keyword(declaration) {
        Some("channel") => until(":").collect(),
        Some("datatype") => after(&["datatype", "=", "|"]).collect(),
        Some("nametype" | "subtype") => until("=").collect(),
        Some(_) => Vec::new(),
        None if scan::defined_name(declaration).is_some() => tokens.iter().take(1).collect(),
        None if scan::equals_signs(declaration).is_empty() => Vec::new(),
        None => until("=").collect(),
    };
    named
        .into_iter()
        .filter(|token| token.class == Class::Name)
        .map(|token| token.text.to_owned())
        .collect()
}

/// Whether the text is an expression, and so asks for a value and not a verdict.
pub fn is_expression(text: &str, context: &Context) -> bool {
    scan::keyword(text).is_none()
        && scan::equals_signs(text).is_empty()
        && !scan::has_question(text)
        && Script::default()
            .define(Source::new("", format!("print ({text}\n)")), &context.watch())
            .is_ok()
}

fn calls(terms: &Terms, roots: &[Term]) -> Vec<Name> {
    let nodes = terms.subterms(roots.iter().copied()).into_iter().map(|part| terms.node(part));
    nodes.filter_map(|node| if let Node::Call(call) = node { Some(call) } else { None }).collect()
}

/// A value, or a process with its finite calls spelled out and its recursive ones unfolded once.
pub fn shown(
    context: &Context,
    source: &Arc<Source>,
    columns: usize,
) -> Result<String, Diagnostic> {
    const MOST_UNFOLDED: usize = 12;
    let (mut terms, mut evaluator) =
        (Terms::new(), Evaluator::new(&context.script, &context.watch()));
    let process = evaluator.process(&mut terms, Arc::clone(source));
    let process = process.and_then(|term| match terms.node(term) {
        Node::Call(call) => evaluator.unfold(&mut terms, call).map(|_| term),
        _ => Ok(term),
    });
    let term = match process {
        Ok(term) => evaluator.inline(&mut terms, &[term])?[0],
        Err(error) if error.cause() != Cause::Invalid => return Err(error),
        Err(error) => {
            let value = evaluator.value(&mut terms, Arc::clone(source))?;
            let is_process = value.contains("->")
                || scan::tokens(&source.text).iter().any(|token| token.text == "->");
            return if is_process && !value.starts_with(['{', '<', '(']) {
                Err(error)
            } else {
                Ok(value + "\n")
            };
        }
    };
    if let Node::Var(name) = terms.node(term)
        && terms.text(name) == source.text.trim()
    {
        let name = terms.text(name);
        let error = Diagnostic::invalid(format!("`{name}` is not defined"));
        return Err(
            match (
                super::commands::find(name),
                crate::cspm::nearest(name, context.script.names().into_iter()),
            ) {
                (Ok(command), _) if name.len() > 3 => {
                    error.with_help(format!("a command starts with a colon: `:{}`", command.name))
                }
                (_, Some(near)) => error.with_help(format!("did you mean `{near}`?")),
                _ => error.with_help(format!("`let {name} = ...` defines it")),
            },
        );
    }
    let mut text = match terms.node(term) {
        Node::Call(_) => String::new(),
        _ => shared_term(&mut terms, term, columns) + "\n",
    };
    let (mut roots, indent) = (vec![term], if text.is_empty() { "" } else { "  " });
    text += if !text.is_empty() && !calls(&terms, &[term]).is_empty() { "where\n" } else { "" };
    let mut unfolded = Vec::new();
    while unfolded.len() < MOST_UNFOLDED {
        let Some(call) = calls(&terms, &roots).into_iter().find(|call| !unfolded.contains(call))
        else {
            return Ok(text);
        };
        let body = evaluator.unfold(&mut terms, call)?;
        let body_text = shared_term(&mut terms, body, columns);
        text += &format!("{indent}{} = {body_text}\n", terms.text(call));
        roots.push(body);
        unfolded.push(call);
    }
    Ok(text + indent + "...\n")
}
