//! Where each declaration of a text stands, and what it declares.

use std::sync::Arc;

use super::resolve::NameResolver;
use super::script::Script;
use super::syntax::ast::{Ast, Binary, Declaration, Extent, Ident};
use super::syntax::fragment::{Lexeme, continues, lexemes};
use super::syntax::{Phrase, declaration_ends, parse, skip_blanks, without_comments};
use super::unit::{Undefined, Unit};
use crate::base::{Diagnostic, Source, Watch, lines};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Declares {
    /// `P = ...`
    Constant,
    /// `f(x) = ...`, with the tokens of its patterns and `_` for each variable.
    Clause {
        patterns: Vec<String>,
        catches_all: bool,
    },
    /// `(x, y) = ...`
    Pattern,
    /// Channels, or a type.
    Type,
    Include(String),
    Other,
}

/// The places of a text's declarations. If it has syntax errors, its lines decide.
pub fn declarations(source: &Arc<Source>, watch: &Watch) -> Vec<Extent> {
    let first_token = |text: &str, from: usize| text.len() - skip_blanks(&text[from..]).len();
    let mut found: Vec<Extent> = Vec::new();
    if parse(source, Phrase::Script, watch).is_ok() {
        for end in declaration_ends(&source.text, watch) {
            found.push(first_token(&source.text, found.last().map_or(0, |last| last.end))..end);
        }
        return found;
    }
    let text = without_comments(&source.text);
    for (span, line) in lines(&text).filter(|(_, line)| !skip_blanks(line).is_empty()) {
        let end = span.start + line.trim_end().len();
        match found.last_mut() {
            Some(last) if continues(&text[last.clone()], line) => last.end = end,
            _ => found.push(first_token(&text, span.start)..end),
        }
    }
    found
}

impl Script {
    /// What one declaration would add to this script, and the names that it would bind.
    pub fn declares(
        &self,
        text: &str,
        watch: &Watch,
    ) -> Result<(Declares, Vec<String>), Diagnostic> {
        let source = Source::new("<input>", text);
        let (tree, declarations) = parse(&source, Phrase::Script, watch)?;
        let unit = Unit::new(Arc::clone(&source), tree, Undefined::EventOrVariable);
        let tree = &unit.tree;
        let named = |name: &Ident| tree[name.symbol].to_owned();
        let is_variable = |it: &Lexeme<'_>| it.is_name() && !self.0.is_pattern_constant(it.text);
        Ok(match declarations.first() {
            Some(Declaration::Channel(names, _)) => {
                (Declares::Type, names.iter().map(named).collect())
            }
            Some(Declaration::Datatype(name, variants)) => {
                let heads = tree[*variants].iter().map(|&it| tree.parts(Binary::Dot, it)[0]);
                let constructors = heads.map(|head| source.text[tree.span(head)].to_owned());
                (Declares::Type, [named(name)].into_iter().chain(constructors).collect())
            }
            Some(Declaration::Subtype(name, _) | Declaration::Nametype(name, _)) => {
                (Declares::Type, vec![named(name)])
            }
            Some(Declaration::Include(file, _)) => (Declares::Include(file.clone()), Vec::new()),
            Some(&Declaration::Equation(equation)) => {
                let left = tree.sides(equation).0;
                let ((head, parameters), words) =
                    (unit.head(left), lexemes(&source.text[tree.span(left)]));
                let shape = |it| if is_variable(&it) { "_" } else { it.text }.to_owned();
                let Ast::Name(name) = tree[head] else {
                    let variables = words.filter(is_variable).map(|it| it.text.to_owned());
                    return Ok((Declares::Pattern, variables.collect()));
                };
                let patterns: Vec<_> = words.skip(1).map(shape).collect();
                let catches_all = patterns.iter().all(|it| matches!(&**it, "_" | "(" | ")" | ","));
                let clause = Declares::Clause { patterns, catches_all };
                let declares = if parameters.is_empty() { Declares::Constant } else { clause };
                (declares, vec![tree[name].to_owned()])
            }
            _ => (Declares::Other, Vec::new()),
        })
    }

    /// Whether the text is one expression.
    pub fn is_expression(&self, source: &Arc<Source>, watch: &Watch) -> bool {
        let Ok((tree, declarations)) = parse(source, Phrase::Expression, watch) else {
            return false;
        };
        let mut unit = Unit::new(Arc::clone(source), tree, Undefined::EventOrVariable);
        matches!(declarations[..], [Declaration::Print(expr)]
            if NameResolver::new(&mut unit, &self.0, watch).value(expr).is_ok())
    }
}
