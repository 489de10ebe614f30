//! One text, parsed, with its definitions gathered into blocks.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::ast::*;
use crate::base::{Diagnostic, Source, deep};

/// What becomes of a name that nothing defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undefined {
    /// It is an error: the script declares its channels.
    Error,
    /// It may be an event: the script declares no channels.
    Event,
    /// It may be an event or a process variable: the text was typed in.
    EventOrVariable,
}

#[derive(Debug)]
pub struct Unit {
    pub source: Arc<Source>,
    pub tree: Tree,
    pub undefined: Undefined,
    /// The top-level definitions, then those of each `let`.
    pub blocks: Vec<Scope>,
    /// The local names that a lambda, a `mu`, an input or a replicated operator uses from outside.
    pub captures: FxHashMap<ExprId, Box<[Atom]>>,
    /// The names that nothing defines, and those of `forall`, each with its first place.
    pub free: FxHashMap<Atom, Extent>,
    /// Those of them that stand where a process must.
    pub variables: FxHashSet<Atom>,
    /// The undeclared channels that are seen to carry data.
    pub dotted: FxHashSet<Atom>,
}

/// Definitions that can all refer to each other.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    pub definitions: Vec<Definition>,
    pub names: FxHashMap<Atom, usize>,
    /// The local names that the definitions use from outside the block.
    pub captures: Box<[Atom]>,
}

#[derive(Clone, Debug)]
pub struct Definition {
    /// `None` for the right side of a pattern definition.
    pub name: Option<Atom>,
    pub span: Extent,
    pub body: Body,
}

#[derive(Clone, Debug)]
pub enum Body {
    Constant(ExprId),
    Function(Vec<Clause>),
    /// The right side of `(x, y) = e`.
    Whole(ExprId),
    /// A variable of the pattern on its left, with the number of the `Whole`.
    Part {
        pattern: ExprId,
        whole: usize,
    },
    /// The numbers of its constructors.
    Datatype(Range<u32>),
    Subtype(List),
    Nametype(ExprId),
}

#[derive(Clone, Debug)]
pub struct Clause {
    /// The patterns in each pair of brackets.
    pub parameters: Vec<List>,
    pub body: ExprId,
}

impl Unit {
    pub fn new(source: Arc<Source>, tree: Tree, undefined: Undefined) -> Unit {
        Unit {
            source,
            tree,
            undefined,
            blocks: vec![Scope::default()],
            captures: FxHashMap::default(),
            free: FxHashMap::default(),
            variables: FxHashSet::default(),
            dotted: FxHashSet::default(),
        }
    }

    pub fn place(&self, error: Diagnostic, id: ExprId) -> Diagnostic {
        error.at(&self.source, self.tree.span(id))
    }

    pub fn invalid(&self, id: ExprId, message: impl Into<String>) -> Diagnostic {
        self.place(Diagnostic::invalid(message), id)
    }

    /// Adds a definition to a block, in which it must be the first of its name.
    pub fn define(&mut self, block: usize, name: Ident, body: Body) -> Result<(), Diagnostic> {
        let Scope { definitions, names, .. } = &mut self.blocks[block];
        if let Some(&first) = names.get(&name.symbol) {
            let first = (&self.source, definitions[first].span.start);
            return Err(defined_twice(&self.tree[name.symbol], first).at(&self.source, name.span));
        }
        names.insert(name.symbol, definitions.len());
        definitions.push(Definition { name: Some(name.symbol), span: name.span, body });
        Ok(())
    }

    /// Adds an equation to a block: a constant, a clause of a function, or a pattern definition.
    pub fn add_equation(
        &mut self,
        block: usize,
        equation: ExprId,
        is_constant: &dyn Fn(&str) -> bool,
    ) -> Result<(), Diagnostic> {
        let (left, body) = self.tree.sides(equation);

        // Taken apart, each side of `(x, y) = (e, f)` is evaluated only if it is needed.
        if let (Ast::Tuple(names), Ast::Tuple(values)) = (self.tree[left], self.tree[body])
            && names.len() == values.len()
        {
            return (0..names.len()).try_for_each(|index| {
                let (pattern, value) = (self.tree[names][index], self.tree[values][index]);
                self.add_pattern(block, pattern, value, is_constant)
            });
        }
        let (head, parameters) = self.head(left);
        let Ast::Name(symbol) = self.tree[head] else {
            return self.add_pattern(block, left, body, is_constant);
        };
        let name = Ident { symbol, span: self.tree.span(head) };
        if parameters.is_empty() {
            return self.define(block, name, Body::Constant(body));
        }
        let Scope { definitions, names, .. } = &mut self.blocks[block];
        let clause = Clause { parameters, body };
        match names.get(&symbol).map(|&index| &mut definitions[index].body) {
            Some(Body::Function(clauses)) if clauses[0].arities().eq(clause.arities()) => {
                clauses.push(clause);
                Ok(())
            }
            Some(Body::Function(_)) => {
                let name = &self.tree[symbol];
                Err(self.invalid(
                    left,
                    format!("the clauses of `{name}` differ in their number of parameters"),
                ))
            }
            _ => self.define(block, name, Body::Function(vec![clause])),
        }
    }

    /// Splits `f(x)(y)` into `f` and its lists of parameters.
    pub fn head(&self, mut left: ExprId) -> (ExprId, Vec<List>) {
        let mut parameters = Vec::new();
        while let Ast::Apply(function, patterns) = self.tree[left] {
            parameters.push(patterns);
            left = function;
        }
        parameters.reverse();
        (left, parameters)
    }

    fn add_pattern(
        &mut self,
        block: usize,
        pattern: ExprId,
        value: ExprId,
        is_constant: &dyn Fn(&str) -> bool,
    ) -> Result<(), Diagnostic> {
        let mut variables = Vec::new();
        self.read_pattern(pattern, is_constant, &mut variables)?;
        let definitions = &mut self.blocks[block].definitions;
        let whole = definitions.len();
        let (span, body) = (self.tree.span(pattern), Body::Whole(value));
        definitions.push(Definition { name: None, span, body });
        (variables.into_iter())
            .try_for_each(|name| self.define(block, name, Body::Part { pattern, whole }))
    }

    /// Checks that an expression is a pattern, marks its names as constants or as variables, and
    /// collects the variables.
    pub fn read_pattern(
        &mut self,
        id: ExprId,
        is_constant: &dyn Fn(&str) -> bool,
        variables: &mut Vec<Ident>,
    ) -> Result<(), Diagnostic> {
        let tree = &mut self.tree;
        let parts = match tree[id] {
            Ast::Int(_) | Ast::Char(_) | Ast::Wildcard => return Ok(()),
            Ast::Unary(Unary::Negate, operand) if let Ast::Int(n) = tree[operand] => {
                tree.replace(id, Ast::Int(-n));
                return Ok(());
            }
            Ast::Name(symbol) if is_constant(&tree[symbol]) => {
                tree.replace(id, Ast::Global(symbol));
                return Ok(());
            }
            Ast::Name(symbol) => {
                tree.replace(id, Ast::Bind(symbol));
                variables.push(Ident { symbol, span: tree.span(id) });
                return Ok(());
            }
            Ast::Collection(Collection::Set, items, _) if items.len() > 1 => {
                return Err(self.invalid(id, "a set in a pattern has at most one member"));
            }
            Ast::Tuple(items)
            | Ast::Collection(Collection::Set | Collection::Sequence, items, List::EMPTY) => {
                tree[items].into()
            }
            Ast::Binary(op @ (Binary::Dot | Binary::Both), ..) => tree.parts(op, id),
            Ast::Binary(Binary::Concatenate, ..) => {
                let parts = tree.parts(Binary::Concatenate, id);
                if parts.iter().filter(|&&part| tree.fixed_length(part).is_none()).count() > 1 {
                    return Err(
                        self.invalid(id, "only one part of a `^` pattern may vary in length")
                    );
                }
                parts
            }
            _ => {
                return Err(self.invalid(id, "expected a pattern").with_help(
                    "a pattern is made of names, literals, `_`, tuples, sequences, `.`, `^` and `@@`",
                ));
            }
        };
        parts
            .into_iter()
            .try_for_each(|part| deep(|| self.read_pattern(part, is_constant, variables)))
    }
}

impl Clause {
    pub fn arities(&self) -> impl Iterator<Item = usize> {
        self.parameters.iter().map(|patterns| patterns.len())
    }
}

pub fn defined_twice(name: &str, (source, offset): (&Arc<Source>, usize)) -> Diagnostic {
    let (line, _) = source.line_and_column(offset);
    Diagnostic::invalid(format!("`{name}` is defined twice"))
        .with_help(format!("it is also defined at {}:{line}", source.name))
}
