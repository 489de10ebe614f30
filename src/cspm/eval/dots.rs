//! Dotted values and their types: what may follow a partial value, and which values are events.
//!
//! A dotted value is a flat row of atoms. A constructor's arity says how many of the atoms after it
//! belong to its field. Each answer is remembered.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::machine::{Eval, Machine};
use super::sets::{SetForm, singleton};
use super::value::{Items, Val};
use crate::base::Diagnostic;
use crate::cspm::script::Global;
use crate::cspm::unit::{Undefined, Unit};
use crate::term::Event;

/// Sets, of which one member each, joined by dots, would complete a value.
type Rest = Vec<Val>;

#[derive(Default)]
pub struct Types {
    /// For each constructor, the sets of its fields; `None` while they are being evaluated.
    fields: FxHashMap<u32, Option<Items>>,
    arities: FxHashMap<u32, usize>,
    events: FxHashMap<Val, Event>,
    /// `Events`, once something has depended on it.
    all_events: Option<Val>,
    /// The first channel that was used without a declaration.
    undeclared: Option<Box<str>>,
    productions: FxHashMap<Val, Val>,
    extensions: FxHashMap<Val, Val>,
    next_fields: FxHashMap<Val, Items>,
}

impl Machine<'_> {
    fn fields(&mut self, tag: u32) -> Eval<Items> {
        let constructor = &self.program.constructors[tag as usize];
        match self.memory.types.fields.get(&tag) {
            Some(Some(fields)) => return Ok(fields.clone()),
            Some(None) => {
                let name = &constructor.name;
                return Err(Diagnostic::invalid(format!("the type of `{name}` depends on itself")));
            }
            None => self.memory.types.fields.insert(tag, None),
        };
        let env = self.memory.top_levels[constructor.unit].clone();
        let fields = constructor.fields.map(|fields| self.type_of(fields, &env)).transpose();
        self.memory.types.fields.remove(&tag);
        let fields = Items::from(Vec::from_iter(fields?));
        self.memory.types.fields.insert(tag, Some(fields.clone()));
        Ok(fields)
    }

    /// How many fields the members of a set have.
    pub fn width(&mut self, set: &Val) -> Eval<usize> {
        self.nested(|this| match set {
            Val::Set(members) if let Some(member) = members.first() => {
                let (mut atoms, mut width) = (member.atoms(), 0);
                while !atoms.is_empty() {
                    atoms = &atoms[this.field_length(atoms)?..];
                    width += 1;
                }
                Ok(width)
            }
            Val::Shape(shape) => match &shape.form {
                SetForm::Product(sets) => sets.iter().map(|set| this.width(set)).sum(),
                SetForm::Union(sets) => sets.first().map_or(Ok(1), |set| this.width(set)),
                SetForm::Difference(set, _) => this.width(set),
                _ => Ok(1),
            },
            _ => Ok(1),
        })
    }

    pub fn arity(&mut self, tag: u32) -> Eval<usize> {
        if let Some(&arity) = self.memory.types.arities.get(&tag) {
            return Ok(arity);
        }
        let arity = self.fields(tag)?.iter().map(|set| self.width(set)).sum::<Eval<_>>()?;
        self.memory.types.arities.insert(tag, arity);
        Ok(arity)
    }

    /// How many of these atoms make up the first field.
    pub fn field_length(&mut self, atoms: &[Val]) -> Eval<usize> {
        let mut owed = 1;
        for (taken, atom) in atoms.iter().enumerate() {
            if owed == 0 {
                return Ok(taken);
            }
            owed -= 1;
            if let Val::Tag(tag) = atom {
                owed += self.arity(*tag)?;
            }
        }
        Ok(atoms.len())
    }

    /// The ways in which a member of the product of `sets` can go on after these atoms.
    pub fn rests(&mut self, sets: &[Val], atoms: &[Val]) -> Eval<Vec<Rest>> {
        let mut rests = Vec::new();
        // Each holds the sets still to be matched, the next one last, and the atoms left for them.
        let mut pending = vec![(sets.iter().rev().cloned().collect::<Rest>(), atoms)];
        while let Some((mut sets, atoms)) = pending.pop() {
            self.spend(1 + sets.len())?;
            if atoms.is_empty() {
                sets.reverse();
                rests.push(sets);
                continue;
            }
            let Some(set) = sets.pop() else { continue };
            let then = |more: &[Val]| sets.iter().chain(more.iter().rev()).cloned().collect();
            match &set {
                Val::Set(members) => {
                    self.require_closed(&set)?;
                    atoms.iter().try_for_each(|atom| self.require_closed(atom))?;
                    let start = |atoms| members.partition_point(|member| member.atoms() < atoms);
                    for length in 1..=atoms.len() {
                        let Some(member) = members.get(start(&atoms[..length])) else { break };
                        if !member.atoms().starts_with(&atoms[..length]) {
                            break;
                        } else if member.atoms().len() == length {
                            pending.push((then(&[]), &atoms[length..]));
                        }
                    }
                    let longer = members[start(atoms)..].iter().map(Val::atoms);
                    let ends = longer.map_while(|member| member.strip_prefix(atoms));
                    let ends: Vec<_> =
                        ends.filter(|end| !end.is_empty()).map(Val::dotted).collect();
                    if !ends.is_empty() {
                        pending.push((then(&[Val::Set(self.items(ends)?)]), &[]));
                    }
                }
                Val::Shape(shape) => match (&shape.form, &atoms[0]) {
                    (SetForm::Product(parts) | SetForm::Variant(parts), _) => {
                        pending.push((then(parts), atoms))
                    }
                    (SetForm::Union(parts), _) => {
                        pending.extend(
                            parts.iter().map(|part| (then(std::slice::from_ref(part)), atoms)),
                        );
                    }
                    (SetForm::Constructed(tags), Val::Tag(tag)) if tags.contains(tag) => {
                        pending.push((then(&self.fields(*tag)?), &atoms[1..]));
                    }
                    (SetForm::Constructed(_), _) => {}
                    _ => {
                        let (field, after) = atoms.split_at(self.field_length(atoms)?);
                        if self.contains(&set, &Val::dotted(field))? {
                            pending.push((then(&[]), after));
                        }
                    }
                },
                other => return Err(self.mismatch("a set", other)),
            }
        }
        Ok(rests)
    }

    /// The ways to complete a value that starts with a constructor: none if it is outside the type.
    pub fn completions(&mut self, value: &Val) -> Eval<Vec<Rest>> {
        match value.atoms() {
            [Val::Tag(tag), atoms @ ..] => {
                let fields = self.fields(*tag)?;
                self.rests(&fields, atoms)
            }
            [head, ..] if let Some(name) = self.undeclared(head) => {
                let carries_data = |unit: &Arc<Unit>| {
                    unit.tree.find(name).is_some_and(|symbol| unit.dotted.contains(&symbol))
                };
                if value.atoms().len() == 1 && self.units.iter().any(carries_data) {
                    return Err(undeclared_channel(name));
                }
                Ok(vec![Vec::new()])
            }
            _ => Err(self.mismatch("a channel", value)),
        }
    }

    fn valid_completions(&mut self, value: &Val) -> Eval<Vec<Rest>> {
        let rests = self.completions(value)?;
        if rests.is_empty() { Err(self.outside_type(value)) } else { Ok(rests) }
    }

    /// The name of an event that needs no declaration. It may be that of a built-in function.
    pub fn undeclared<'v>(&self, atom: &'v Val) -> Option<&'v str> {
        match atom {
            Val::Symbol(name) => Some(name),
            Val::Builtin(function) if self.allows_undeclared_events() => Some(function.name()),
            _ => None,
        }
    }

    /// `{| value |}`
    pub fn productions(&mut self, value: &Val) -> Eval<Val> {
        if let Some(set) = self.memory.types.productions.get(value) {
            return Ok(set.clone());
        }
        let rests = self.valid_completions(value)?;
        let whole = |rest: Rest| [singleton(value.clone())].into_iter().chain(rest).collect();
        let set = union_of_products(rests.into_iter().map(whole).collect(), SetForm::Variant);
        self.memory.types.productions.insert(value.clone(), set.clone());
        Ok(set)
    }

    /// The set of all that completes a value.
    pub fn extensions(&mut self, value: &Val) -> Eval<Val> {
        if let Some(set) = self.memory.types.extensions.get(value) {
            return Ok(set.clone());
        }
        let set = union_of_products(self.valid_completions(value)?, SetForm::Product);
        self.memory.types.extensions.insert(value.clone(), set.clone());
        Ok(set)
    }

    /// The values of the next field after a partial value.
    pub fn next_fields(&mut self, value: &Val) -> Eval<Items> {
        if let Some(fields) = self.memory.types.next_fields.get(value) {
            return Ok(fields.clone());
        }
        let mut pending: Vec<Val> = self
            .valid_completions(value)?
            .iter()
            .filter_map(|rest| rest.first().cloned())
            .collect();
        let mut fields = Vec::new();
        while let Some(set) = pending.pop() {
            // Only the first of a product's sets need have an end.
            if let Val::Shape(shape) = &set
                && let SetForm::Product(sets) = &shape.form
            {
                pending.extend(sets.first().cloned());
                continue;
            }
            for member in self.members(&set)?.iter() {
                let length = self.field_length(member.atoms())?;
                fields.push(Val::dotted(&member.atoms()[..length]));
            }
        }
        let fields = self.sorted(fields)?;
        self.memory.types.next_fields.insert(value.clone(), fields.clone());
        Ok(fields)
    }

    pub fn all_events(&mut self) -> Eval<Val> {
        if let Some(reason) = &self.program.hidden_channels {
            return Err(reason.clone());
        }
        if let Some(set) = &self.memory.types.all_events {
            return Ok(set.clone());
        }
        let channels = (0..).zip(&self.program.constructors).filter(|(tag, channel)| {
            // One that was typed in may have replaced it.
            let named = self.program.globals.get(&channel.name);
            channel.is_channel && matches!(named, Some(Global::Constructor(now)) if now == tag)
        });
        let channels: Vec<Val> =
            channels.map(|(tag, _)| SetForm::Constructed(tag..tag + 1).into()).collect();
        let may_be_event =
            |unit: &Arc<Unit>| unit.undefined != Undefined::Error && !unit.free.is_empty();
        if channels.is_empty() && self.units.iter().any(may_be_event) {
            return Err(Diagnostic::invalid("`Events` is not known, as no channels are declared")
                .with_help("declare them with `channel a, b`, or write the set out"));
        }
        if let Some(name) = &self.memory.types.undeclared {
            return Err(self.outside_events(name));
        }
        Ok(self.memory.types.all_events.insert(SetForm::Union(channels).into()).clone())
    }

    /// The members of `Events`, if it has been used; without the channels too large to list.
    pub fn closed_alphabet(&mut self) -> Option<Vec<Event>> {
        let Val::Shape(all) = self.memory.types.all_events.clone()? else { return None };
        let SetForm::Union(channels) = &all.form else { return None };
        let mut events = Vec::new();
        for channel in channels {
            let Ok(members) = self.members(channel) else { continue };
            events.extend(members.iter().map_while(|member| self.event(member).ok()));
        }
        Some(events)
    }

    #[cold]
    fn outside_events(&self, name: &str) -> Diagnostic {
        let error =
            Diagnostic::invalid(format!("`{name}` is not declared, so it is not in `Events`"))
                .with_help(format!("declare it: `channel {name}`"));
        let place =
            self.units.iter().rev().find_map(|unit| {
                Some((&unit.source, unit.free.get(&unit.tree.find(name)?)?.clone()))
            });
        match place {
            Some((source, span)) => error.at(source, span),
            None => error,
        }
    }

    /// The event that a plain value stands for.
    pub fn event(&mut self, value: &Val) -> Eval<Event> {
        if let Some(&event) = self.memory.types.events.get(value) {
            return Ok(event);
        }
        match value.atoms() {
            [Val::Tag(tag), ..] if self.program.constructors[*tag as usize].is_channel => {
                if !self.valid_completions(value)?.iter().any(Vec::is_empty) {
                    let text = self.brief(value);
                    let error = format!("`{text}` is not a whole event: it lacks a field");
                    return Err(Diagnostic::invalid(error)
                        .with_help(self.declaration(*tag))
                        .with_help(format!("the set of all its events is `{{| {text} |}}`")));
                }
            }
            [head, ..] if let Some(name) = self.undeclared(head) => {
                if self.memory.types.all_events.is_some() {
                    return Err(self.outside_events(name));
                }
                self.memory.types.undeclared.get_or_insert_with(|| name.into());
            }
            _ => return Err(self.mismatch("an event", value)),
        }
        // The operators compare events.
        value.atoms()[1..].iter().try_for_each(|field| self.require_closed(field))?;
        if self.memory.types.events.len() / 2 >= self.scale() {
            return Err(self.too_many("the processes have over twice that many events"));
        }
        let text = self.text(value)?;
        let event = self.terms.event(&text);
        self.memory.types.events.insert(value.clone(), event);
        Ok(event)
    }

    #[cold]
    pub fn outside_type(&self, value: &Val) -> Diagnostic {
        let [Val::Tag(tag), atoms @ ..] = value.atoms() else {
            return self.mismatch("an event", value);
        };
        let (text, name) = (self.brief(value), &self.program.constructors[*tag as usize].name);
        let error = Diagnostic::invalid(format!("`{text}` is outside the type of `{name}`"))
            .with_help(self.declaration(*tag));
        match atoms.iter().find(|atom| matches!(atom, Val::Symbol(_))) {
            Some(symbol) => error.with_help(format!("`{}` is not defined", self.brief(symbol))),
            None => error,
        }
    }

    pub fn declaration(&self, tag: u32) -> String {
        let constructor = &self.program.constructors[tag as usize];
        let span = constructor.fields.map(|fields| self.units[constructor.unit].tree.span(fields));
        match span.map(|span| self.excerpt(constructor.unit, span)) {
            Some(fields) => format!("`{}` carries `{fields}`", constructor.name),
            None => format!("`{}` carries no data", constructor.name),
        }
    }
}

pub fn undeclared_channel(name: &str) -> Diagnostic {
    Diagnostic::invalid(format!(
        "`{name}` is not declared, so the values that it carries are not known"
    ))
    .with_help(format!("declare it, as in `channel {name} : {{0..3}}`, or write its events out"))
}

fn union_of_products(products: Vec<Rest>, form: fn(Rest) -> SetForm) -> Val {
    let mut sets: Vec<Val> = products.into_iter().map(|sets| form(sets).into()).collect();
    if sets.len() == 1 { sets.swap_remove(0) } else { SetForm::Union(sets).into() }
}
