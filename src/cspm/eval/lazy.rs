//! Work that is put off: arguments, and the ends of sequences.

use std::cell::RefCell;

use super::env::{Env, Meaning};
use super::machine::{Machine, Outcome};
use super::value::{Items, Shared, Value};
use crate::base::{Diagnostic, Limit};
use crate::cspm::syntax::ast::{Expr, ExprId};

/// Empty while it is being forced.
pub struct Thunk(RefCell<Option<Work>>);

#[derive(Clone)]
enum Work {
    Done(Value),
    Evaluate(ExprId, Env),
    /// `<n..>`
    CountFrom(i64),
    Append(Value, Value),
    /// A sequence comprehension, with what remains for its first generator.
    Comprehend(ExprId, Value, Env),
}

/// A sequence that is known to start with `first`, which is not empty.
pub struct Stream {
    first: Items,
    rest: Value,
}

fn thunk(work: Work) -> Value {
    Value::Thunk(Shared::new(Thunk(RefCell::new(Some(work)))))
}

fn stream(first: Items, rest: Value) -> Value {
    Value::Stream(Shared::new(Stream { first, rest }))
}

pub fn count_from(n: i64) -> Value {
    let first = vec![Value::Int(n)].into();
    match n.checked_add(1) {
        Some(next) => stream(first, thunk(Work::CountFrom(next))),
        None => Value::Sequence(first),
    }
}

impl Machine<'_> {
    /// The value of an expression if that costs nothing, or else a thunk.
    pub fn delay(&self, id: ExprId, env: &Env) -> Value {
        let unit = self.unit(env);
        match unit.tree[id] {
            Expr::Int(n) => Value::Int(n),
            Expr::Local(symbol) if let Meaning::Value(value) = env.look_up(symbol, unit) => value,
            _ => thunk(Work::Evaluate(id, env.clone())),
        }
    }

    /// The value, no longer a thunk.
    pub fn force(&mut self, value: Value) -> Outcome<Value> {
        let Value::Thunk(thunk) = &value else { return Ok(value) };
        let Some(work) = thunk.0.take() else {
            return Err(Diagnostic::invalid("this value is defined in terms of itself"));
        };
        let result = match &work {
            Work::Done(value) => Ok(value.clone()),
            Work::Evaluate(id, env) => self.nested(|this| this.data(*id, env)),
            Work::CountFrom(n) => Ok(count_from(*n)),
            Work::Append(left, right) => {
                self.nested(|this| this.append(left.clone(), right.clone()))
            }
            Work::Comprehend(id, source, env) => {
                self.nested(|this| this.comprehend(*id, source.clone(), env))
            }
        };
        thunk.0.replace(Some(result.clone().map_or(work, Work::Done)));
        result
    }

    /// The value, with all the work in it done.
    pub fn plain(&mut self, value: Value) -> Outcome<Value> {
        Ok(match self.force(value)? {
            Value::Function(function) => Value::Instance(self.instance(&function)?),
            stream @ Value::Stream(_) => Value::Sequence(self.sequence(stream)?),
            shape @ Value::Shape(_) => Value::Set(self.members(&shape)?),
            Value::Suspended(id, env) => Value::Process(self.process(id, &env)?),
            value => {
                self.check_parts(value.weight())?;
                value
            }
        })
    }

    /// The next elements of a sequence, none only at its end, and what follows them.
    pub fn chunk(&mut self, value: Value) -> Outcome<(Items, Option<Value>)> {
        match self.force(value)? {
            Value::Sequence(items) => Ok((items, None)),
            Value::Stream(stream) => Ok((stream.first.clone(), Some(stream.rest.clone()))),
            other => Err(self.mismatch("a sequence", &other)),
        }
    }

    /// A whole sequence.
    pub fn sequence(&mut self, value: Value) -> Outcome<Items> {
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
    pub fn uncons(&mut self, value: Value) -> Outcome<Option<(Value, Value)>> {
        let (items, rest) = self.chunk(value)?;
        let Some(head) = items.first().cloned() else { return Ok(None) };
        let others = items.slice(1..items.len());
        let tail = match rest {
            None => Value::Sequence(others),
            Some(rest) if others.is_empty() => rest,
            Some(rest) => stream(others, rest),
        };
        Ok(Some((head, tail)))
    }

    /// What a generator draws from: the members of a set, or the elements of a sequence.
    pub fn elements(&mut self, source: Value) -> Outcome<Items> {
        match source {
            Value::Sequence(_) | Value::Stream(_) => self.sequence(source),
            _ => self.members(&source),
        }
    }

    #[inline(never)]
    pub fn concatenate(&mut self, left: ExprId, right: ExprId, env: &Env) -> Outcome<Value> {
        let left = self.data(left, env)?;
        let right = match self.unit(env).tree[right] {
            Expr::Collection(..) => self.data(right, env)?,
            _ => self.delay(right, env),
        };
        self.append(left, right)
    }

    fn append(&mut self, left: Value, right: Value) -> Outcome<Value> {
        Ok(match (self.chunk(left)?, right) {
            ((first, Some(rest)), right) => stream(first, thunk(Work::Append(rest, right))),
            ((first, None), Value::Sequence(second)) => {
                Value::Sequence(self.items([&first[..], &second[..]].concat())?)
            }
            ((first, None), right) if first.is_empty() => {
                let right = self.force(right)?;
                self.chunk(right.clone())?;
                right
            }
            ((first, None), right @ (Value::Thunk(_) | Value::Stream(_))) => stream(first, right),
            (_, other) => return Err(self.mismatch("a sequence", &other)),
        })
    }

    /// A sequence comprehension that starts with a generator, as far as its first elements.
    pub fn comprehend(&mut self, id: ExprId, mut source: Value, env: &Env) -> Outcome<Value> {
        let tree = &self.unit(env).tree;
        let Expr::Collection(_, items, over) = tree[id] else {
            unreachable!("it is a comprehension")
        };
        let Expr::Binary(_, pattern, _) = tree[tree[over][0]] else {
            unreachable!("with a generator")
        };
        let mut values = Vec::new();
        for drawn in 0.. {
            self.watch.check(Limit::SetSize, drawn)?;
            let (candidates, rest) = match source {
                Value::Set(_) | Value::Shape(_) => (self.members(&source)?, None),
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
                    let rest = thunk(Work::Comprehend(id, rest, env.clone()));
                    return Ok(stream(self.items(values)?, rest));
                }
            }
        }
        self.items(values).map(Value::Sequence)
    }
}
