//! Work that is put off: arguments, and the ends of sequences.

use std::cell::RefCell;

use super::env::{Env, Meaning};
use super::machine::{Eval, Machine};
use super::value::{Items, Shared, Val};
use crate::base::{Diagnostic, Limit};
use crate::cspm::syntax::ast::{Ast, ExprId};

/// Empty while it is being forced.
pub struct Thunk(RefCell<Option<Suspension>>);

#[derive(Clone)]
enum Suspension {
    Done(Val),
    Evaluate(ExprId, Env),
    /// `<n..>`
    CountFrom(i64),
    Append(Val, Val),
    /// A sequence comprehension, with what remains for its first generator.
    Comprehend(ExprId, Val, Env),
}

/// A sequence that is known to start with `first`, which is not empty.
pub struct Stream {
    first: Items,
    rest: Val,
}

fn thunk(work: Suspension) -> Val {
    Val::Thunk(Shared::new(Thunk(RefCell::new(Some(work)))))
}

fn stream(first: Items, rest: Val) -> Val {
    Val::Stream(Shared::new(Stream { first, rest }))
}

pub fn count_from(n: i64) -> Val {
    let first = vec![Val::Int(n)].into();
    match n.checked_add(1) {
        Some(next) => stream(first, thunk(Suspension::CountFrom(next))),
        None => Val::Sequence(first),
    }
}

impl Machine<'_> {
    /// The value of an expression if that costs nothing, or else a thunk.
    pub fn delay(&self, id: ExprId, env: &Env) -> Val {
        let unit = self.unit(env);
        match unit.tree[id] {
            Ast::Int(n) => Val::Int(n),
            Ast::Local(symbol) if let Meaning::Value(value) = env.look_up(symbol, unit) => value,
            _ => thunk(Suspension::Evaluate(id, env.clone())),
        }
    }

    /// The value, no longer a thunk.
    pub fn force(&mut self, value: Val) -> Eval<Val> {
        let Val::Thunk(thunk) = &value else { return Ok(value) };
        let Some(work) = thunk.0.take() else {
            return Err(Diagnostic::invalid("this value is defined in terms of itself"));
        };
        let result = match &work {
            Suspension::Done(value) => Ok(value.clone()),
            Suspension::Evaluate(id, env) => self.nested(|this| this.data(*id, env)),
            Suspension::CountFrom(n) => Ok(count_from(*n)),
            Suspension::Append(left, right) => {
                self.nested(|this| this.append(left.clone(), right.clone()))
            }
            Suspension::Comprehend(id, source, env) => {
                self.nested(|this| this.comprehend(*id, source.clone(), env))
            }
        };
        thunk.0.replace(Some(result.clone().map_or(work, Suspension::Done)));
        result
    }

    /// The value, with all the work in it done.
    pub fn plain(&mut self, value: Val) -> Eval<Val> {
        Ok(match self.force(value)? {
            Val::Function(function) => Val::Instance(self.instance(&function)?),
            stream @ Val::Stream(_) => Val::Sequence(self.sequence(stream)?),
            shape @ Val::Shape(_) => Val::Set(self.members(&shape)?),
            Val::Suspended(id, env) => Val::Process(self.process(id, &env)?),
            value => {
                self.check_parts(value.weight())?;
                value
            }
        })
    }

    /// The next elements of a sequence, none only at its end, and what follows them.
    pub fn chunk(&mut self, value: Val) -> Eval<(Items, Option<Val>)> {
        match self.force(value)? {
            Val::Sequence(items) => Ok((items, None)),
            Val::Stream(stream) => Ok((stream.first.clone(), Some(stream.rest.clone()))),
            other => Err(self.mismatch("a sequence", &other)),
        }
    }

    /// A whole sequence.
    pub fn sequence(&mut self, value: Val) -> Eval<Items> {
        let (first, mut rest) = self.chunk(value)?;
        if rest.is_none() {
            return Ok(first);
        }
        let mut values = first.to_vec();
        while let Some(next) = rest {
            let (items, after) = self.chunk(next)?;
            values.extend_from_slice(&items);
            self.watch.check(Limit::SetSize, values.len())?;
            self.spend(1)?;
            rest = after;
        }
        self.items(values)
    }

    /// The first element of a sequence and the rest, which may be a thunk; `None` if it is empty.
    pub fn uncons(&mut self, value: Val) -> Eval<Option<(Val, Val)>> {
        let (items, rest) = self.chunk(value)?;
        let Some(head) = items.first().cloned() else { return Ok(None) };
        let others = items.slice(1..items.len());
        let tail = match rest {
            None => Val::Sequence(others),
            Some(rest) if others.is_empty() => rest,
            Some(rest) => stream(others, rest),
        };
        Ok(Some((head, tail)))
    }

    /// What a generator draws from: the members of a set, or the elements of a sequence.
    pub fn elements(&mut self, source: Val) -> Eval<Items> {
        match source {
            Val::Sequence(_) | Val::Stream(_) => self.sequence(source),
            _ => self.members(&source),
        }
    }

    #[inline(never)]
    pub fn concatenate(&mut self, left: ExprId, right: ExprId, env: &Env) -> Eval<Val> {
        let left = self.data(left, env)?;
        let right = match self.unit(env).tree[right] {
            Ast::Collection(..) => self.data(right, env)?,
            _ => self.delay(right, env),
        };
        self.append(left, right)
    }

    fn append(&mut self, left: Val, right: Val) -> Eval<Val> {
        Ok(match (self.chunk(left)?, right) {
            ((first, Some(rest)), right) => stream(first, thunk(Suspension::Append(rest, right))),
            ((first, None), Val::Sequence(second)) => {
                Val::Sequence(self.items([&first[..], &second[..]].concat())?)
            }
            ((first, None), right) if first.is_empty() => {
                let right = self.force(right)?;
                self.chunk(right.clone())?;
                right
            }
            ((first, None), right @ (Val::Thunk(_) | Val::Stream(_))) => stream(first, right),
            (_, other) => return Err(self.mismatch("a sequence", &other)),
        })
    }

    /// A sequence comprehension that starts with a generator, as far as its first elements.
    pub fn comprehend(&mut self, id: ExprId, mut source: Val, env: &Env) -> Eval<Val> {
        let tree = &self.unit(env).tree;
        let Ast::Collection(_, items, over) = tree[id] else {
            unreachable!("it is a comprehension")
        };
        let Ast::Binary(_, pattern, _) = tree[tree[over][0]] else {
            unreachable!("with a generator")
        };
        let mut values = Vec::new();
        for drawn in 0.. {
            self.watch.check(Limit::SetSize, drawn)?;
            let (candidates, rest) = match source {
                Val::Set(_) | Val::Shape(_) => (self.members(&source)?, None),
                _ => self.chunk(source)?,
            };
            self.draw(pattern, &candidates, &tree[over][1..], env, &mut |this, env| {
                this.gather(items, env, &mut values)?;
                Ok(this.watch.check(Limit::SetSize, values.len())?)
            })?;
            match rest {
                None => break,
                Some(rest) if values.is_empty() => source = rest,
                Some(rest) => {
                    let rest = thunk(Suspension::Comprehend(id, rest, env.clone()));
                    return Ok(stream(self.items(values)?, rest));
                }
            }
        }
        self.items(values).map(Val::Sequence)
    }
}
