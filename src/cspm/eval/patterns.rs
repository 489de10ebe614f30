//! Pattern matching. A value is forced only as far as the pattern looks into it.

use super::env::{Env, Meaning};
use super::machine::{Eval, Machine};
use super::value::{Val, ValKind};
use crate::cspm::syntax::ast::{Ast, Binary, Collection, ExprId};

impl Machine<'_> {
    /// Whether the value matches; if so, `env` gains the pattern's variables.
    pub fn matches(&mut self, pattern: ExprId, value: Val, env: &mut Env) -> Eval<bool> {
        let unit = self.unit(env);
        match unit.tree[pattern] {
            Ast::Wildcard => Ok(true),
            Ast::Bind(symbol) => {
                *env = env.bind(symbol, value);
                Ok(true)
            }
            _ => (self.nested(|this| this.destructure(pattern, value, env)))
                .map_err(|error| unit.place(error, pattern)),
        }
    }

    pub fn all_match<'v>(
        &mut self,
        pairs: impl Iterator<Item = (&'v ExprId, &'v Val)>,
        env: &mut Env,
    ) -> Eval<bool> {
        let mut answers = pairs.map(|(&pattern, value)| self.matches(pattern, value.clone(), env));
        answers.find(|answer| *answer != Ok(true)).unwrap_or(Ok(true))
    }

    /// The one value that a pattern matches, if it is a literal or a constructor.
    pub fn literal(&mut self, pattern: ExprId, env: &Env) -> Eval<Option<Val>> {
        Ok(match self.unit(env).tree[pattern] {
            Ast::Int(n) => Some(Val::Int(n)),
            Ast::Char(c) => Some(Val::Char(c)),
            _ if let Some(Meaning::Value(value)) = self.meaning(pattern, env)? => Some(value),
            _ => None,
        })
    }

    fn destructure(&mut self, pattern: ExprId, value: Val, env: &mut Env) -> Eval<bool> {
        let tree = &self.unit(env).tree;
        let value = self.force(value)?;
        match (tree[pattern], &value) {
            (Ast::Binary(Binary::Both, first, second), _) => {
                Ok(self.matches(first, value.clone(), env)? && self.matches(second, value, env)?)
            }
            (Ast::Tuple(patterns), Val::Tuple(items)) if patterns.len() == items.len() => {
                self.all_match(tree[patterns].iter().zip(items.iter()), env)
            }
            (Ast::Tuple(patterns), _) => {
                Err(self.mismatch(&format!("a tuple of {}", patterns.len()), &value))
            }
            (Ast::Collection(Collection::Set, patterns, _), _) => {
                let members = self.members(&value)?;
                let pairs = tree[patterns].iter().zip(members.iter());
                Ok(patterns.len() == members.len() && self.all_match(pairs, env)?)
            }
            (Ast::Collection(_, patterns, _), _) => {
                let Some((items, rest)) = self.split(value, patterns.len())? else {
                    return Ok(false);
                };
                let pairs = tree[patterns].iter().zip(&items);
                Ok(self.uncons(rest)?.is_none() && self.all_match(pairs, env)?)
            }
            (Ast::Binary(Binary::Concatenate, ..), _) => {
                self.concatenation(&tree.parts(Binary::Concatenate, pattern), value, env)
            }
            (Ast::Binary(Binary::Dot, ..), _) => {
                self.dotted(&tree.parts(Binary::Dot, pattern), value.atoms(), env)
            }
            _ => match self.literal(pattern, env)? {
                Some(literal)
                    if literal.kind() != value.kind() && value.kind() != ValKind::Dotted =>
                {
                    Err(self.mismatch(literal.kind().noun(), &value))
                }
                literal => Ok(literal == Some(value)),
            },
        }
    }

    /// The first elements of a sequence and the rest; `None` if it has too few.
    fn split(&mut self, mut rest: Val, count: usize) -> Eval<Option<(Vec<Val>, Val)>> {
        let mut items = Vec::new();
        while items.len() < count {
            let Some((head, tail)) = self.uncons(rest)? else { return Ok(None) };
            items.push(head);
            rest = tail;
        }
        Ok(Some((items, rest)))
    }

    fn concatenation(&mut self, parts: &[ExprId], mut rest: Val, env: &mut Env) -> Eval<bool> {
        let tree = &self.unit(env).tree;
        for (index, &part) in parts.iter().enumerate() {
            let later = &parts[index + 1..];
            let piece = match tree.fixed_length(part) {
                _ if later.is_empty() => return self.matches(part, rest, env),
                Some(length) => {
                    let Some((items, after)) = self.split(rest, length)? else { return Ok(false) };
                    rest = after;
                    items.into()
                }
                None => {
                    let items = self.sequence(rest)?;
                    let reserved = later.iter().filter_map(|&part| tree.fixed_length(part)).sum();
                    let Some(length) = items.len().checked_sub(reserved) else { return Ok(false) };
                    rest = Val::Sequence(items.slice(length..items.len()));
                    items.slice(0..length)
                }
            };
            if !self.matches(part, Val::Sequence(piece), env)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A constructor takes one atom, the last part all that are left, and any other part one field.
    fn dotted(&mut self, parts: &[ExprId], mut atoms: &[Val], env: &mut Env) -> Eval<bool> {
        for (index, &part) in parts.iter().enumerate() {
            let later = parts.len() - index - 1;
            if atoms.len() <= later {
                return Ok(false);
            }
            let length = match self.unit(env).tree[part] {
                _ if later == 0 => atoms.len(),
                Ast::Global(_) => 1,
                // In `c.x` a variable may stand for the constructor itself.
                _ => Some(self.field_length(atoms)?)
                    .filter(|n| n + later <= atoms.len())
                    .unwrap_or(1),
            };
            let (field, after) = atoms.split_at(length);
            let field = Val::dotted(field);
            let matched = match self.literal(part, env)? {
                Some(literal) => literal == field,
                None => self.matches(part, field, env)?,
            };
            if !matched {
                return Ok(false);
            }
            atoms = after;
        }
        Ok(true)
    }
}
