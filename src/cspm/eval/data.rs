//! Expressions as data.

use std::cmp::Ordering;

use super::env::{Code, Env, Meaning, Site};
use super::machine::{Eval, Machine};
use super::sets::SetForm;
use super::value::{Shared, Val, ValKind};
use super::variables::itself;
use crate::base::{Diagnostic, Limit};
use crate::cspm::builtin::Constant;
use crate::cspm::syntax::ast::*;
use crate::cspm::unit::Body;
use crate::term::Term;

/// What is done with each way to satisfy some statements.
pub type OnSolution<'v, 'a> = &'v mut dyn FnMut(&mut Machine<'a>, &Env) -> Eval<()>;

impl<'a> Machine<'a> {
    /// The value of an expression: never a thunk, but not always plain.
    pub fn data(&mut self, id: ExprId, env: &Env) -> Eval<Val> {
        self.nested(|this| this.evaluate(id, env)).map_err(|error| self.unit(env).place(error, id))
    }

    pub fn plain_data(&mut self, id: ExprId, env: &Env) -> Eval<Val> {
        self.with_value(id, env, Self::plain)
    }

    pub fn integer(&mut self, id: ExprId, env: &Env) -> Eval<i64> {
        self.with_value(id, env, |this, value| match value {
            Val::Int(n) => Ok(n),
            other => Err(this.mismatch("a number", &other)),
        })
    }

    pub fn condition(&mut self, id: ExprId, env: &Env) -> Eval<bool> {
        self.with_value(id, env, |this, value| match value {
            Val::Bool(truth) => Ok(truth),
            other => Err(this.mismatch("true or false", &other)),
        })
    }

    // Each arm is a call, since this frame is on the stack once for each level of nesting.
    fn evaluate(&mut self, id: ExprId, env: &Env) -> Eval<Val> {
        match self.unit(env).tree[id] {
            Ast::Int(n) => Ok(Val::Int(n)),
            Ast::Char(c) => Ok(Val::Char(c)),
            Ast::Local(_) | Ast::Global(_) => self.named(id, env),
            Ast::Apply(function, arguments) => self.apply(id, function, arguments, env),
            Ast::If(condition, then, otherwise) => {
                let branch = if self.condition(condition, env)? { then } else { otherwise };
                self.data(branch, env)
            }
            Ast::Block(block, body) => self.data(body, &env.enter(block)),
            Ast::Lambda(..) => Ok(function(Code::Anonymous(id, env.clone()))),
            Ast::Tuple(items) => self.all_plain(&self.unit(env).tree[items], env).map(Val::tuple),
            Ast::Collection(kind, items, over) => {
                self.nested(|this| this.collection(id, kind, items, over, env))
            }
            Ast::Unary(op, operand) => self.unary(op, operand, env),
            Ast::Binary(Binary::Dot, ..) => self.dots(id, env),
            Ast::Binary(Binary::And, left, right) => self.connect(false, left, right, env),
            Ast::Binary(Binary::Or, left, right) => self.connect(true, left, right, env),
            Ast::Binary(Binary::Compare(how), left, right) => self.compare(how, left, right, env),
            Ast::Binary(Binary::Arithmetic(op), left, right) => {
                self.arithmetic(op, left, right, env)
            }
            Ast::Binary(Binary::Concatenate, left, right) => self.concatenate(left, right, env),
            Ast::Timed => Err(Diagnostic::unsupported("Timed sections are not supported")),
            // Resolution leaves nothing else but process operators.
            _ => Ok(Val::Suspended(id, env.clone())),
        }
    }

    #[inline(never)]
    fn named(&mut self, id: ExprId, env: &Env) -> Eval<Val> {
        match self.meaning(id, env)?.expect("this is a name") {
            Meaning::Value(value) => self.force(value),
            Meaning::Defined(site) => Ok(match self.defined(&site)? {
                // As a process, the name is a call.
                Val::Suspended(..) => Val::Suspended(id, env.clone()),
                value => value,
            }),
        }
    }

    /// The value of a definition, computed once.
    fn defined(&mut self, site: &Site) -> Eval<Val> {
        let definition = self.definition(site);
        if let Body::Function(_) = definition.body {
            return Ok(function(Code::Defined(site.clone())));
        }
        let constants = &site.block().constants;
        let known = constants.borrow().get(&site.index).cloned();
        match known {
            Some(Some(value)) => return Ok(value),
            Some(None) => {
                let name = self.excerpt(site.env.unit, definition.span.clone());
                return Err(Diagnostic::invalid(format!("`{name}` is defined in terms of itself")));
            }
            None => constants.borrow_mut().insert(site.index, None),
        };
        let result = self.compute(site);
        match &result {
            // A suspended process holds its environment, which must not hold it in turn.
            Ok(value) if site.env.parent.is_some() && matches!(value, Val::Suspended(..)) => {
                constants.borrow_mut().remove(&site.index)
            }
            Ok(value) => constants.borrow_mut().insert(site.index, Some(value.clone())),
            Err(_) => constants.borrow_mut().remove(&site.index),
        };
        result
    }

    pub fn compute(&mut self, site: &Site) -> Eval<Val> {
        let (env, definition) = (&site.env, self.definition(site));
        let unit = self.unit(env);
        match definition.body {
            Body::Constant(value) | Body::Whole(value) => self.data(value, env),
            Body::Part { pattern, whole } => {
                let whole = self.defined(&Site { env: env.clone(), index: whole })?;
                let mut bound = env.clone();
                let matched = self.matches(pattern, whole.clone(), &mut bound);
                match definition
                    .name
                    .filter(|_| matched == Ok(true))
                    .map(|n| bound.look_up(n, unit))
                {
                    Some(Meaning::Value(value)) => self.force(value),
                    _ => {
                        let message =
                            format!("this pattern does not match {}", self.describe(&whole));
                        Err(unit
                            .place(matched.err().unwrap_or(Diagnostic::invalid(message)), pattern))
                    }
                }
            }
            Body::Datatype(ref constructors) => {
                Ok(SetForm::Constructed(constructors.clone()).into())
            }
            Body::Nametype(value) => self.type_of(value, env),
            Body::Subtype(variants) => {
                let variants = unit.tree[variants].iter().map(|&v| self.variant(v, env));
                Ok(SetForm::Union(variants.collect::<Eval<_>>()?).into())
            }
            Body::Function(_) => self.defined(site),
        }
    }

    pub fn constant(&mut self, constant: Constant) -> Eval<Val> {
        Ok(match constant {
            Constant::Stop => Val::Process(Term::STOP),
            Constant::Skip => Val::Process(Term::SKIP),
            Constant::Div => Val::Process(Term::DIV),
            Constant::True => Val::Bool(true),
            Constant::False => Val::Bool(false),
            Constant::Bool => Val::Set(vec![Val::Bool(false), Val::Bool(true)].into()),
            Constant::Int => SetForm::Range(i64::MIN, None).into(),
            Constant::Char => SetForm::Every(ValKind::Character).into(),
            Constant::Proc => SetForm::Every(ValKind::Process).into(),
            Constant::Events => self.all_events()?,
            Constant::EmptyMap => Val::Map(Vec::new().into()),
        })
    }

    #[inline(never)]
    fn all_plain(&mut self, ids: &[ExprId], env: &Env) -> Eval<Vec<Val>> {
        ids.iter().map(|&id| self.plain_data(id, env)).collect()
    }

    #[inline(never)]
    fn dots(&mut self, id: ExprId, env: &Env) -> Eval<Val> {
        let parts = self.all_plain(&self.unit(env).tree.parts(Binary::Dot, id), env)?;
        let value = Val::dotted(&parts);
        self.watch.check(Limit::SetSize, value.atoms().len())?;
        self.check_memory()?;
        Ok(value)
    }

    #[inline(never)]
    fn unary(&mut self, op: Unary, operand: ExprId, env: &Env) -> Eval<Val> {
        Ok(match op {
            Unary::Not => Val::Bool(!self.condition(operand, env)?),
            Unary::Negate => {
                Val::Int(self.integer(operand, env)?.checked_neg().ok_or_else(overflow)?)
            }
            Unary::Length => Val::Int(self.with_value(operand, env, Self::sequence)?.len() as i64),
        })
    }

    /// `or` if `decisive` is true, `and` if it is false.
    #[inline(never)]
    fn connect(&mut self, decisive: bool, left: ExprId, right: ExprId, env: &Env) -> Eval<Val> {
        let decided = self.condition(left, env)? == decisive;
        Ok(Val::Bool(if decided { decisive } else { self.condition(right, env)? }))
    }

    #[inline(never)]
    fn arithmetic(&mut self, op: Arithmetic, left: ExprId, right: ExprId, env: &Env) -> Eval<Val> {
        let (a, b) = (self.integer(left, env)?, self.integer(right, env)?);
        // Division rounds down, as in FDR.
        let rounds = |remainder: i64| remainder != 0 && (remainder < 0) != (b < 0);
        let result = match op {
            Arithmetic::Add => a.checked_add(b),
            Arithmetic::Subtract => a.checked_sub(b),
            Arithmetic::Multiply => a.checked_mul(b),
            _ if b == 0 => return Err(Diagnostic::invalid("division by zero")),
            Arithmetic::Divide => a.checked_div(b).map(|q| q - i64::from(rounds(a % b))),
            Arithmetic::Modulo => a.checked_rem(b).map(|r| if rounds(r) { r + b } else { r }),
        };
        result.map(Val::Int).ok_or_else(overflow)
    }

    #[inline(never)]
    fn compare(&mut self, how: Comparator, left: ExprId, right: ExprId, env: &Env) -> Eval<Val> {
        let (a, b) = (self.data(left, env)?, self.data(right, env)?);
        let is_equality = matches!(how, Comparator::Equal | Comparator::Unequal);
        // A sequence without end still differs from the empty one.
        let is_empty = |value: &Val| matches!(value, Val::Sequence(items) if items.is_empty());
        let order = match (&a, &b) {
            (Val::Stream(_), empty) if is_empty(empty) => Some(Ordering::Greater),
            (empty, Val::Stream(_)) if is_empty(empty) => Some(Ordering::Less),
            (Val::Shape(_), Val::Shape(_) | Val::Set(_)) | (Val::Set(_), Val::Shape(_)) => {
                let (below, above) = (self.is_subset(&a, &b)?, self.is_subset(&b, &a)?);
                (below || above).then(|| above.cmp(&below))
            }
            _ => {
                let (a, b) = (self.plain(a)?, self.plain(b)?);
                self.order(&a, &b, is_equality)?
            }
        };
        Ok(Val::Bool(how.holds(order)))
    }

    /// Sets are ordered by inclusion, and sequences by prefix.
    fn order(&mut self, a: &Val, b: &Val, is_equality: bool) -> Eval<Option<Ordering>> {
        let is_event = |v: &Val| matches!(v, Val::Builtin(_)) || v.kind() == ValKind::Dotted;
        let comparable =
            a.kind() == b.kind() && a.kind() < ValKind::Process || is_event(a) && is_event(b);
        let ordered = matches!(a, Val::Int(_) | Val::Char(_) | Val::Bool(_) | Val::Tuple(_));
        if comparable {
            self.require_comparable(a, b)?;
        }
        match (a, b) {
            (Val::Symbol(_), other) if !comparable => Err(self.mismatch(other.kind().noun(), a)),
            (other, Val::Symbol(_)) if !comparable => Err(self.mismatch(other.kind().noun(), b)),
            _ if !comparable => {
                let (a, b) = (self.describe(a), self.describe(b));
                Err(Diagnostic::invalid(format!("cannot compare {a} with {b}")))
            }
            _ if ordered => Ok(Some(a.cmp(b))),
            _ if is_equality => Ok((a == b).then_some(Ordering::Equal)),
            (Val::Sequence(a), Val::Sequence(b)) => {
                Ok((a.starts_with(b) || b.starts_with(a)).then(|| a.len().cmp(&b.len())))
            }
            (Val::Set(a), Val::Set(b)) | (Val::Map(a), Val::Map(b)) => {
                let (small, large) = if a.len() <= b.len() { (a, b) } else { (b, a) };
                self.spend(small.len())?;
                for member in small.iter() {
                    if self.search(large, itself, member)?.is_err() {
                        return Ok(None);
                    }
                }
                Ok(Some(a.len().cmp(&b.len())))
            }
            _ => Err(self.mismatch("something that has an order", a)),
        }
    }

    /// Visits each environment in which the generators and conditions hold.
    pub fn statements(
        &mut self,
        statements: &[ExprId],
        env: &Env,
        visit: OnSolution<'_, 'a>,
    ) -> Eval<()> {
        let Some((&first, rest)) = statements.split_first() else { return visit(self, env) };
        self.nested(|this| match this.unit(env).tree[first] {
            Ast::Binary(Binary::From, pattern, source) => {
                let values = this.with_value(source, env, Self::elements)?;
                this.draw(pattern, &values, rest, env, visit)
            }
            _ if this.condition(first, env)? => this.statements(rest, env, visit),
            _ => Ok(()),
        })
    }

    /// Goes on to the `rest` of some statements for each value that matches a generator's pattern.
    pub fn draw(
        &mut self,
        pattern: ExprId,
        values: &[Val],
        rest: &[ExprId],
        env: &Env,
        visit: OnSolution<'_, 'a>,
    ) -> Eval<()> {
        for value in values {
            let mut bound = env.clone();
            if self.matches(pattern, value.clone(), &mut bound)? {
                self.statements(rest, &bound, visit)?;
            }
        }
        Ok(())
    }

    /// Appends the values of a collection's items, with a range written out.
    pub fn gather(&mut self, items: List, env: &Env, values: &mut Vec<Val>) -> Eval<()> {
        let tree = &self.unit(env).tree;
        for &item in &tree[items] {
            values.push(match tree[item] {
                Ast::Range(low, high) => {
                    let range = self.range(low, high, env)?;
                    values.extend_from_slice(&self.members(&range)?);
                    continue;
                }
                Ast::Pair(key, value) => Val::tuple(self.all_plain(&[key, value], env)?),
                _ => self.plain_data(item, env)?,
            });
        }
        Ok(())
    }

    fn range(&mut self, low: ExprId, high: Option<ExprId>, env: &Env) -> Eval<Val> {
        let low = self.integer(low, env)?;
        Ok(SetForm::Range(low, high.map(|high| self.integer(high, env)).transpose()?).into())
    }

    #[inline(never)]
    fn collection(
        &mut self,
        id: ExprId,
        kind: Collection,
        items: List,
        over: List,
        env: &Env,
    ) -> Eval<Val> {
        let tree = &self.unit(env).tree;
        match (kind, tree[items].first().map(|&item| tree[item]), &tree[over]) {
            (Collection::Set, Some(Ast::Range(low, high)), []) => {
                return self.range(low, high, env);
            }
            (Collection::Sequence, Some(Ast::Range(low, None)), []) => {
                return Ok(super::lazy::count_from(self.integer(low, env)?));
            }
            (Collection::Sequence, _, &[first, ..])
                if let Ast::Binary(Binary::From, _, source) = tree[first] =>
            {
                let source = self.data(source, env)?;
                return self.comprehend(id, source, env);
            }
            _ => {}
        }
        let mut values = Vec::new();
        let mut tidy_at = self.watch.limits.set_size;
        self.statements(&tree[over], env, &mut |this, env| {
            this.gather(items, env, &mut values)?;
            if values.len() > tidy_at {
                if kind != Collection::Sequence {
                    values.sort_unstable();
                    values.dedup();
                }
                this.watch.check(Limit::SetSize, values.len())?;
                tidy_at = tidy_at.max(2 * values.len());
            }
            Ok(())
        })?;
        match kind {
            Collection::Set => self.set(values),
            Collection::Sequence => self.items(values).map(Val::Sequence),
            Collection::Map => self.map(values),
            Collection::Productions => {
                let sets = values.iter().map(|value| self.productions(value));
                let mut sets = sets.collect::<Eval<Vec<_>>>()?;
                Ok(if sets.len() == 1 { sets.swap_remove(0) } else { SetForm::Union(sets).into() })
            }
        }
    }
}

fn function(code: Code) -> Val {
    Val::Function(Shared::new(code.into()))
}

fn overflow() -> Diagnostic {
    Diagnostic::invalid("the result does not fit in a 64-bit integer")
}
