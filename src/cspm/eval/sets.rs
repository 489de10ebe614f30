//! Sets. A type or a range keeps its form, so that membership costs little however large it is,
//! and is listed, once, only when something runs through it.

use std::cell::{Cell, OnceCell};
use std::ops::Range;

use super::env::Env;
use super::machine::{Eval, Machine};
use super::value::{Items, Shared, Val, ValKind};
use super::variables::itself;
use crate::base::{Cause, Diagnostic, Halt, Limit};
use crate::cspm::syntax::ast::{Ast, Binary, ExprId};

pub struct LazySet {
    pub form: SetForm,
    members: OnceCell<Items>,
    /// Met again while it is being listed, the set is recursive.
    being_listed: Cell<bool>,
}

/// The values inside are sets.
pub enum SetForm {
    /// The integers from one to another, or on without end.
    Range(i64, Option<i64>),
    Every(ValKind),
    /// A member of each, joined by dots.
    Product(Vec<Val>),
    /// A product that makes up one field: a constructor, then what completes it.
    Variant(Vec<Val>),
    Tuples(Vec<Val>),
    Union(Vec<Val>),
    Difference(Val, Val),
    /// The complete values of these constructors.
    Constructed(Range<u32>),
    Subsets(Val),
    Sequences(Val),
    Maps(Val, Val),
}

impl From<SetForm> for Val {
    fn from(form: SetForm) -> Val {
        let (members, being_listed) = Default::default();
        Val::Shape(Shared::new(LazySet { form, members, being_listed }))
    }
}

/// The members of a set, if they are listed already.
pub fn listed(set: &Val) -> Option<&Items> {
    match set {
        Val::Set(members) => Some(members),
        Val::Shape(shape) => shape.members.get(),
        _ => None,
    }
}

/// Whether a set is plainly infinite. Others may be too large to list and yet be empty.
pub fn is_endless(set: &Val) -> bool {
    matches!(set, Val::Shape(shape) if matches!(shape.form, SetForm::Range(_, None) | SetForm::Every(_)))
}

pub fn singleton(member: Val) -> Val {
    Val::Set(vec![member].into())
}

impl Machine<'_> {
    pub fn set(&mut self, values: Vec<Val>) -> Eval<Val> {
        self.sorted(values).map(Val::Set)
    }

    pub fn sorted(&mut self, mut values: Vec<Val>) -> Eval<Items> {
        // Merges runs that are sorted already, as those of a union are.
        values.sort();
        values.dedup();
        self.require_ordered(&values, itself)?;
        self.items(values)
    }

    pub fn members_of(&mut self, id: ExprId, env: &Env) -> Eval<Items> {
        self.with_value(id, env, |this, set| this.members(&set))
    }

    /// The set that a type stands for. In a type, dots and tuples make products.
    pub fn type_of(&mut self, id: ExprId, env: &Env) -> Eval<Val> {
        let tree = &self.unit(env).tree;
        let mut all = |ids: &[ExprId]| -> Eval<Vec<Val>> {
            ids.iter().map(|&part| self.nested(|this| this.type_of(part, env))).collect()
        };
        match tree[id] {
            Ast::Binary(Binary::Dot, ..) => {
                Ok(SetForm::Product(all(&tree.parts(Binary::Dot, id))?).into())
            }
            Ast::Tuple(items) => Ok(SetForm::Tuples(all(&tree[items])?).into()),
            _ => self.with_value(id, env, |this, value| this.as_set(&value)),
        }
    }

    /// A variant of a subtype: a constructor, and sets for its first fields.
    pub fn variant(&mut self, id: ExprId, env: &Env) -> Eval<Val> {
        let parts = self.unit(env).tree.parts(Binary::Dot, id);
        let tag = self.with_value(parts[0], env, |this, head| match head {
            Val::Tag(tag) => Ok(tag),
            other => Err(this.mismatch("a constructor", &other)),
        })?;
        let fields = parts[1..].iter().map(|&field| self.type_of(field, env));
        let fields = fields.collect::<Eval<Vec<_>>>()?;
        let given = fields.iter().map(|set| self.width(set)).sum::<Eval<usize>>()?;
        let starts = SetForm::Variant([vec![singleton(Val::Tag(tag))], fields].concat()).into();
        if given >= self.arity(tag)? {
            return Ok(starts);
        }
        let starts = self.members(&starts)?;
        let completed = starts.iter().map(|start| self.productions(start));
        Ok(SetForm::Union(completed.collect::<Eval<_>>()?).into())
    }

    /// The value as a set. Sets joined by dots or in a tuple stand for their product.
    pub fn as_set(&mut self, value: &Val) -> Eval<Val> {
        let mut all = |sets: &Items| -> Eval<Vec<Val>> {
            sets.iter().map(|set| self.nested(|this| this.as_set(set))).collect()
        };
        let product = match value {
            Val::Set(_) | Val::Shape(_) => return Ok(value.clone()),
            Val::Dot(sets) => all(sets).ok().map(SetForm::Product),
            Val::Tuple(sets) => all(sets).ok().map(SetForm::Tuples),
            _ => None,
        };
        product.map(Val::from).ok_or_else(|| {
            let error = self.mismatch("a set", value);
            match value.atoms().first() {
                Some(&Val::Tag(tag)) if self.program.constructors[tag as usize].is_channel => {
                    error.with_help(format!("its events are `{{| {} |}}`", self.brief(value)))
                }
                _ => error,
            }
        })
    }

    /// The members of a set, in order.
    pub fn members(&mut self, set: &Val) -> Eval<Items> {
        let shape = match set {
            Val::Set(members) => return Ok(members.clone()),
            Val::Shape(shape) => shape,
            _ => return self.as_set(set).and_then(|set| self.members(&set)),
        };
        if let Some(members) = shape.members.get() {
            return Ok(members.clone());
        }
        if shape.being_listed.replace(true) {
            return Err(self.too_many("a recursive datatype has no end, so it cannot be listed"));
        }
        let members = self.nested(|this| this.list(&shape.form));
        shape.being_listed.set(false);
        members.map(|members| shape.members.get_or_init(|| members).clone())
    }

    fn list(&mut self, form: &SetForm) -> Eval<Items> {
        let values = match form {
            SetForm::Range(low, Some(high)) => {
                let count = (i128::from(*high) - i128::from(*low) + 1).max(0);
                self.watch.check(Limit::SetSize, count.try_into().unwrap_or(usize::MAX))?;
                (*low..=*high).map(Val::Int).collect()
            }
            SetForm::Sequences(set) if self.members(set)?.is_empty() => {
                vec![Val::Sequence(Vec::new().into())]
            }
            SetForm::Range(_, None) | SetForm::Every(_) | SetForm::Sequences(_) => {
                let set = self.brief_form(form);
                return Err(self.too_many(format!("`{set}` has no end, so it cannot be listed")));
            }
            SetForm::Product(sets) | SetForm::Variant(sets) => {
                self.product(sets, |parts| Val::dotted(parts))?
            }
            SetForm::Tuples(sets) => self.product(sets, |parts| Val::tuple(parts))?,
            SetForm::Union(sets) => return self.union(sets),
            SetForm::Constructed(tags) => {
                let variants = tags.clone().map(|tag| self.productions(&Val::Tag(tag)));
                let variants = variants.collect::<Eval<Vec<_>>>()?;
                return self.union(&variants);
            }
            SetForm::Difference(all, without) => return self.filter(all, without, false),
            SetForm::Subsets(set) => {
                let choices = self.members(set)?.iter().map(|m| vec![m.clone()]).collect();
                self.selections(choices)?.into_iter().map(Val::Set).collect()
            }
            SetForm::Maps(keys, values) => {
                let (keys, values) = (self.members(keys)?, self.members(values)?);
                self.watch.check(Limit::SetSize, keys.len().saturating_mul(values.len()))?;
                let entries = |key: &Val| {
                    values.iter().map(|value| Val::tuple([key.clone(), value.clone()])).collect()
                };
                self.selections(keys.iter().map(entries).collect())?
                    .into_iter()
                    .map(Val::Map)
                    .collect()
            }
        };
        self.sorted(values)
    }

    fn union(&mut self, sets: &[Val]) -> Eval<Items> {
        let mut values = Vec::new();
        for set in sets {
            values.extend_from_slice(&self.members(set)?);
            if values.len() / 2 > self.watch.limits.set_size {
                values = self.sorted(values)?.to_vec();
            }
        }
        self.sorted(values)
    }

    /// The members of `set` that are, or are not, in `other`.
    pub fn filter(&mut self, set: &Val, other: &Val, inside: bool) -> Eval<Items> {
        let mut kept = Vec::new();
        for member in self.members(set)?.iter() {
            if self.contains(other, member)? == inside {
                kept.push(member.clone());
            }
        }
        self.items(kept)
    }

    fn product(&mut self, sets: &[Val], join: impl Fn(&[Val]) -> Val) -> Eval<Vec<Val>> {
        let sets = sets.iter().map(|set| self.members(set)).collect::<Eval<Vec<_>>>()?;
        let count = sets.iter().fold(1usize, |count, set| count.saturating_mul(set.len()));
        self.watch.check(Limit::SetSize, count)?;
        let mut parts = Vec::new();
        let mut values = Vec::with_capacity(count);
        for mut index in 0..count {
            self.spend(sets.len())?;
            self.check_memory()?;
            parts.clear();
            for set in sets.iter().rev() {
                parts.push(set[index % set.len()].clone());
                index /= set.len();
            }
            parts.reverse();
            values.push(join(&parts));
        }
        Ok(values)
    }

    /// Every way to take at most one value from each group.
    fn selections(&mut self, groups: Vec<Vec<Val>>) -> Eval<Vec<Items>> {
        let count =
            groups.iter().fold(1usize, |count, group| count.saturating_mul(group.len() + 1));
        self.watch.check(Limit::SetSize, count)?;
        let mut selections: Vec<Items> = vec![Vec::new().into()];
        for group in groups {
            for index in 0..selections.len() {
                for value in &group {
                    let longer = [&selections[index][..], std::slice::from_ref(value)].concat();
                    selections.push(self.items(longer)?);
                }
            }
        }
        Ok(selections)
    }

    /// Whether a plain value is in a set.
    pub fn contains(&mut self, set: &Val, value: &Val) -> Eval<bool> {
        if let Some(members) = listed(set) {
            self.spend(1)?;
            return Ok(self.search(members, itself, value)?.is_ok());
        }
        self.nested(|this| match set {
            Val::Shape(shape) => this.has_form(set, &shape.form, value),
            _ => this.as_set(set).and_then(|set| this.contains(&set, value)),
        })
    }

    fn has_form(&mut self, set: &Val, form: &SetForm, value: &Val) -> Eval<bool> {
        match (form, value) {
            (&SetForm::Range(low, high), &Val::Int(n)) => {
                Ok(low <= n && high.is_none_or(|h| n <= h))
            }
            (SetForm::Every(ValKind::Process), Val::Symbol(_)) => {
                self.require_closed(value).map(|()| false)
            }
            (SetForm::Every(kind), _) => Ok(value.kind() == *kind),
            (SetForm::Product(_) | SetForm::Variant(_) | SetForm::Constructed(_), _) => {
                let rests = self.rests(std::slice::from_ref(set), value.atoms())?;
                Ok(rests.iter().any(Vec::is_empty))
            }
            (SetForm::Tuples(sets), Val::Tuple(items)) if sets.len() == items.len() => {
                self.contain_each(sets.iter().zip(items.iter()))
            }
            (SetForm::Union(sets), _) => {
                let mut answers = sets.iter().map(|set| self.contains(set, value));
                answers.find(|answer| *answer != Ok(false)).unwrap_or(Ok(false))
            }
            (SetForm::Difference(all, without), _) => {
                Ok(self.contains(all, value)? && !self.contains(without, value)?)
            }
            (SetForm::Subsets(set), Val::Set(items))
            | (SetForm::Sequences(set), Val::Sequence(items)) => {
                self.contain_each(items.iter().map(|item| (set, item)))
            }
            (SetForm::Maps(keys, values), Val::Map(entries)) => {
                let entry = SetForm::Tuples(vec![keys.clone(), values.clone()]).into();
                self.contain_each(entries.iter().map(|item| (&entry, item)))
            }
            _ => Ok(false),
        }
    }

    fn contain_each<'v>(&mut self, pairs: impl Iterator<Item = (&'v Val, &'v Val)>) -> Eval<bool> {
        let mut answers = pairs.map(|(set, value)| self.contains(set, value));
        answers.find(|answer| *answer != Ok(true)).unwrap_or(Ok(true))
    }

    /// Whether one set is included in another; either may have no end.
    pub fn is_subset(&mut self, small: &Val, large: &Val) -> Eval<bool> {
        if let (Val::Shape(a), Val::Shape(b)) = (small, large)
            && let (SetForm::Range(from, None), SetForm::Range(least, None)) = (&a.form, &b.form)
        {
            return Ok(least <= from);
        }
        if is_endless(small) && self.try_members(large)?.is_some() {
            return Ok(false);
        }
        let members = self.members(small)?;
        self.contain_each(members.iter().map(|member| (large, member)))
    }

    /// The members of a set, or `None` if they are too many.
    pub fn try_members(&mut self, set: &Val) -> Eval<Option<Items>> {
        match self.members(set) {
            Err(error) if is_too_many(&error) => Ok(None),
            members => members.map(Some),
        }
    }
}

pub fn is_too_many(error: &Diagnostic) -> bool {
    matches!(error.cause(), Cause::Halted(Halt::Limit(Limit::SetSize, _)))
}
