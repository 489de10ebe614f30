//! Showing the value of an expression.

use std::sync::Arc;

use crate::base::{Cause, Diagnostic, Source};
use crate::cspm::fragment::lexemes;
use crate::cspm::{Evaluator, Tok};
use crate::decide::Context;
use crate::render::text::shared_term;
use crate::term::{Definitions, Name, Node, Term, Terms};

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
            let is_process =
                value.contains("->") || lexemes(&source.text).any(|it| it.token == Tok::Arrow);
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
