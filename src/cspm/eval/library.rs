//! The built-in functions on data.

use super::machine::{Eval, Machine};
use super::sets::{SetForm, is_endless, listed};
use super::value::{Items, Val};
use super::variables::itself;
use crate::base::{Diagnostic, Limit};
use crate::cspm::builtin::{Builtin, Primitive};

impl Machine<'_> {
    /// Applies a built-in function to all its arguments.
    #[inline(never)]
    pub fn builtin(&mut self, builtin: Builtin, arguments: Vec<Val>) -> Eval<Val> {
        if builtin.primitive() == Primitive::Unsupported {
            return Err(Diagnostic::unsupported(format!("`{}` is not supported", builtin.name())));
        }
        let arguments = arguments.into_iter().map(|value| self.force(value));
        let arguments = arguments.collect::<Eval<Vec<_>>>()?;
        match &arguments[..] {
            [only] => self.unary_builtin(builtin, only.clone()),
            [first, second] => self.binary_builtin(builtin, first, second),
            [map, key, value] => {
                let entry = Val::tuple([self.plain(key.clone())?, self.plain(value.clone())?]);
                self.map([&self.entries(map)?[..], &[entry]].concat())
            }
            _ => unreachable!("no supported function takes more"),
        }
    }

    fn unary_builtin(&mut self, builtin: Builtin, value: Val) -> Eval<Val> {
        let of_empty =
            || Diagnostic::invalid(format!("the empty sequence has no `{}`", builtin.name()));
        Ok(match builtin.primitive() {
            Primitive::Head => self.uncons(value)?.ok_or_else(of_empty)?.0,
            Primitive::Tail => {
                let tail = self.uncons(value)?.ok_or_else(of_empty)?.1;
                self.force(tail)?
            }
            Primitive::Null => Val::Bool(self.uncons(value)?.is_none()),
            Primitive::Length => Val::Int(self.sequence(value)?.len() as i64),
            Primitive::Concat => {
                let mut all = Vec::new();
                for part in self.sequence(value)?.iter() {
                    all.extend_from_slice(&self.sequence(part.clone())?);
                    self.watch.check(Limit::SetSize, all.len())?;
                }
                Val::Sequence(self.items(all)?)
            }
            Primitive::ToSet => {
                let elements = self.sequence(value)?.to_vec();
                self.set(elements)?
            }
            Primitive::ToSequence => Val::Sequence(self.members(&value)?),
            Primitive::Card => Val::Int(self.members(&value)?.len() as i64),
            Primitive::Empty => Val::Bool(!is_endless(&value) && self.members(&value)?.is_empty()),
            Primitive::UnionAll => {
                let sets = self.members(&value)?.to_vec();
                Val::Set(self.members(&SetForm::Union(sets).into())?)
            }
            Primitive::InterAll => {
                let sets = self.members(&value)?;
                let none = || Diagnostic::invalid("`Inter` needs at least one set");
                let (first, others) = sets.split_first().ok_or_else(none)?;
                let first = self.as_set(first)?;
                others
                    .iter()
                    .try_fold(first, |all, set| self.filter(&all, set, true).map(Val::Set))?
            }
            Primitive::Subsets => SetForm::Subsets(self.as_set(&value)?).into(),
            Primitive::Sequences => SetForm::Sequences(self.as_set(&value)?).into(),
            Primitive::Extensions => self.extensions(&value)?,
            Primitive::Productions => self.productions(&value)?,
            Primitive::MapFromList => {
                let entries = self.sequence(value)?.to_vec();
                self.map(entries)?
            }
            Primitive::MapToList => Val::Sequence(self.entries(&value)?),
            Primitive::Transpose => {
                let pairs = self.members(&value)?;
                let swapped = pairs.iter().map(|pair| {
                    self.pair(pair)
                        .map(|(first, second)| Val::tuple([second.clone(), first.clone()]))
                });
                let swapped = swapped.collect::<Eval<_>>()?;
                self.set(swapped)?
            }
            Primitive::Show => {
                let value = self.plain(value)?;
                self.require_closed(&value)?;
                let chars = self.text(&value)?.chars().map(Val::Char).collect();
                Val::Sequence(self.items(chars)?)
            }
            Primitive::Error => {
                let message = self.plain(value)?;
                return Err(Diagnostic::invalid(format!(
                    "the script raised the error {}",
                    self.brief(&message)
                )));
            }

            _ => unreachable!("`{}` does not take one argument", builtin.name()),
        })
    }

    fn binary_builtin(&mut self, builtin: Builtin, first: &Val, second: &Val) -> Eval<Val> {
        Ok(match builtin.primitive() {
            // Listing at once keeps a set that a recursion builds up from growing deep.
            Primitive::Union => match (self.try_members(first)?, self.try_members(second)?) {
                (Some(a), Some(b)) => Val::Set(self.merge(a, b)?),
                _ => SetForm::Union(vec![self.as_set(first)?, self.as_set(second)?]).into(),
            },
            Primitive::Diff => {
                let (set, without) = (self.as_set(first)?, self.as_set(second)?);
                match (self.try_members(&set)?, listed(&without)) {
                    (Some(all), Some(some)) if some.len() < all.len() => {
                        Val::Set(self.remove(all, some)?)
                    }
                    (Some(_), _) => Val::Set(self.filter(&set, &without, false)?),
                    (None, _) => SetForm::Difference(set, without).into(),
                }
            }
            Primitive::Inter => {
                let (first, second) = (self.as_set(first)?, self.as_set(second)?);
                let size = |set| listed(set).map_or(usize::MAX, |members| members.len());
                let swap = size(&second) < size(&first) || self.try_members(&first)?.is_none();
                let (small, other) = if swap { (second, first) } else { (first, second) };
                match self.try_members(&small)? {
                    Some(_) => Val::Set(self.filter(&small, &other, true)?),
                    None => {
                        SetForm::Difference(small.clone(), SetForm::Difference(small, other).into())
                            .into()
                    }
                }
            }
            Primitive::Member => {
                let value = self.plain(first.clone())?;
                Val::Bool(self.contains(second, &value)?)
            }
            Primitive::Elem => Val::Bool(self.is_element(first.clone(), second.clone())?),
            Primitive::MapLookup | Primitive::MapMember | Primitive::MapDelete => {
                let (entries, key) = (self.entries(first)?, self.plain(second.clone())?);
                let found = self.search(&entries, key_of, &key)?.ok();
                match (builtin.primitive(), found) {
                    (Primitive::MapMember, _) => Val::Bool(found.is_some()),
                    (Primitive::MapLookup, Some(at)) => self.pair(&entries[at])?.1.clone(),
                    (Primitive::MapLookup, None) => {
                        let message = format!("the map has no key `{}`", self.brief(&key));
                        return Err(Diagnostic::invalid(message));
                    }
                    (_, Some(at)) => self.map([&entries[..at], &entries[at + 1..]].concat())?,
                    (_, None) => first.clone(),
                }
            }
            Primitive::MapUpdateMultiple => {
                let mut entries = self.entries(first)?.to_vec();
                // Of several updates to one key, the first wins.
                entries.extend(self.sequence(second.clone())?.iter().rev().cloned());
                self.map(entries)?
            }
            Primitive::Representatives => self.representatives(first, second)?,
            Primitive::Maps => SetForm::Maps(self.as_set(first)?, self.as_set(second)?).into(),
            direction @ (Primitive::Image | Primitive::InverseImage) => {
                let (pairs, wanted) = (self.members(first)?, self.plain(second.clone())?);
                self.spend(pairs.len())?;
                let mut image = Vec::new();
                for pair in pairs.iter() {
                    let (from, to) = self.pair(pair)?;
                    let (from, to) =
                        if direction == Primitive::Image { (from, to) } else { (to, from) };
                    self.require_comparable(from, &wanted)?;
                    image.extend((*from == wanted).then(|| to.clone()));
                }
                self.set(image)?
            }
            _ => unreachable!("`{}` does not take two arguments", builtin.name()),
        })
    }

    /// The union of two sets. It looks only at the smaller, and copies nothing if that adds nothing.
    fn merge(&mut self, a: Items, b: Items) -> Eval<Items> {
        let (large, small) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        self.spend(small.len())?;
        let (mut merged, mut copied) = (Vec::new(), 0);
        for member in small.iter() {
            if let Err(gap) = self.search(&large[copied..], itself, member)? {
                merged.extend_from_slice(&large[copied..copied + gap]);
                merged.push(member.clone());
                copied += gap;
            }
        }
        if merged.is_empty() {
            return Ok(large);
        }
        merged.extend_from_slice(&large[copied..]);
        self.items(merged)
    }

    /// A set without a few members.
    fn remove(&mut self, all: Items, some: &[Val]) -> Eval<Items> {
        self.spend(some.len())?;
        let (mut kept, mut passed) = (Vec::new(), 0);
        for member in some {
            if let Ok(gap) = self.search(&all[passed..], itself, member)? {
                kept.extend_from_slice(&all[passed..passed + gap]);
                passed += gap + 1;
            }
        }
        if passed == 0 {
            return Ok(all);
        }
        kept.extend_from_slice(&all[passed..]);
        self.items(kept)
    }

    /// Pairs each member of a set with the least one that a relation connects it to, if that is another.
    fn representatives(&mut self, relation: &Val, set: &Val) -> Eval<Val> {
        let (pairs, members) = (self.members(relation)?, self.members(set)?);
        pairs.iter().chain(members.iter()).try_for_each(|value| self.require_closed(value))?;
        let mut edges = Vec::new();
        for pair in pairs.iter() {
            let (a, b) = self.pair(pair)?;
            edges.extend([(a, b), (b, a)]);
        }
        edges.sort_unstable();
        self.spend(edges.len())?;
        let (mut crossed, mut found) = (vec![false; edges.len()], Vec::new());
        for least in members.iter() {
            let mut pending = vec![least];
            while let Some(here) = pending.pop() {
                let start = edges.partition_point(|edge| edge.0 < here);
                let leaving = edges[start..].iter().take_while(|edge| edge.0 == here);
                if leaving.clone().next().is_some() && !std::mem::replace(&mut crossed[start], true)
                {
                    pending.extend(leaving.map(|edge| edge.1));
                    if here != least && members.binary_search(here).is_ok() {
                        found.push(Val::tuple([least.clone(), here.clone()]));
                    }
                }
            }
        }
        self.set(found)
    }

    fn is_element(&mut self, wanted: Val, sequence: Val) -> Eval<bool> {
        let wanted = self.plain(wanted)?;
        let (mut rest, mut seen) = (Some(sequence), 0);
        while let Some(next) = rest {
            let (items, after) = self.chunk(next)?;
            if items.contains(&wanted) {
                return Ok(true);
            }
            items.iter().try_for_each(|item| self.require_comparable(item, &wanted))?;
            (rest, seen) = (after, seen + items.len());
            self.watch.check(Limit::SetSize, seen)?;
            self.spend(items.len())?;
        }
        Ok(false)
    }

    fn pair<'v>(&self, value: &'v Val) -> Eval<(&'v Val, &'v Val)> {
        match value {
            Val::Tuple(items) if let [first, second] = &items[..] => Ok((first, second)),
            _ => Err(self.mismatch("a pair", value)),
        }
    }

    fn entries(&self, map: &Val) -> Eval<Items> {
        match map {
            Val::Map(entries) => Ok(entries.clone()),
            _ => Err(self.mismatch("a map", map)),
        }
    }

    /// The map of these pairs; of several with one key, the last wins.
    pub fn map(&mut self, mut entries: Vec<Val>) -> Eval<Val> {
        entries.iter().try_for_each(|entry| self.pair(entry).map(drop))?;
        entries.reverse();
        entries.sort_by(|a, b| key_of(a).cmp(key_of(b)));
        entries.dedup_by(|a, b| key_of(a) == key_of(b));
        self.require_ordered(&entries, key_of)?;
        self.items(entries).map(Val::Map)
    }
}

fn key_of(entry: &Val) -> &Val {
    match entry {
        Val::Tuple(pair) => &pair[0],
        _ => entry,
    }
}
