//! Values as text, in CSPm.

use std::fmt::{self, Write};

use super::env::{Code, Function};
use super::machine::{Machine, Outcome};
use super::sets::Form;
use super::value::{Kind, Value};
use crate::base::deep;
use crate::cspm::syntax::ast::{Expr, ExprId, Span};
use crate::cspm::syntax::fold;
use crate::cspm::unit::Body;

/// The length past which a name or a value in a message is cut short.
const BRIEF: usize = 100;

/// Text that refuses to grow past a length.
struct Bounded {
    text: String,
    most: usize,
}

impl Write for Bounded {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        let room = more.floor_char_boundary(self.most - self.text.len());
        self.text.push_str(&more[..room]);
        if room < more.len() { Err(fmt::Error) } else { Ok(()) }
    }
}

fn briefly(write: impl FnOnce(&mut Bounded) -> fmt::Result) -> String {
    let mut out = Bounded { text: String::new(), most: BRIEF };
    if write(&mut out).is_err() {
        out.text.push_str("...");
    }
    out.text
}

impl Kind {
    pub fn noun(self) -> &'static str {
        match self {
            Kind::Number => "a number",
            Kind::Boolean => "true or false",
            Kind::Character => "a character",
            Kind::Dotted => "an event or a datatype's value",
            Kind::Tuple => "a tuple",
            Kind::Sequence => "a sequence",
            Kind::Set => "a set",
            Kind::Map => "a map",
            Kind::Process => "a process",
            Kind::Function => "a function",
        }
    }
}

impl Machine<'_> {
    /// Bytes allowed for each member of the largest set allowed.
    const BYTES_PER_MEMBER: usize = 32;

    /// The value of an expression at a unit's top level, in full.
    pub fn display(&mut self, id: ExprId, unit: usize) -> Outcome<String> {
        let env = self.memory.top_levels[unit].clone();
        self.with_value(id, &env, |this, value| {
            let value = match value {
                Value::Shape(_) => this.try_members(&value)?.map_or(value, Value::Set),
                _ => this.plain(value)?,
            };
            this.text(&value)
        })
    }

    pub fn text(&mut self, value: &Value) -> Outcome<String> {
        let most = self.watch.limits.set_size.saturating_mul(Self::BYTES_PER_MEMBER).max(BRIEF);
        let mut out = Bounded { text: String::new(), most };
        self.write(value, &mut out)
            .map_err(|_| self.too_many("this value is too long to write"))?;
        self.spend(out.text.len() / Self::BYTES_PER_MEMBER)?;
        Ok(out.text)
    }

    pub fn brief(&self, value: &Value) -> String {
        briefly(|out| self.write(value, out))
    }

    pub fn brief_form(&self, form: &Form) -> String {
        briefly(|out| self.write_form(form, out))
    }

    pub fn brief_function(&self, function: &Function) -> String {
        briefly(|out| self.write_call(&function.code, &function.arguments, out))
    }

    /// Part of a unit's source, on one line.
    pub fn excerpt(&self, unit: usize, span: Span) -> String {
        let text = &self.units[unit].source.text[span];
        briefly(|out| out.write_str(&fold(&text[..text.floor_char_boundary(8 * BRIEF)])))
    }

    /// A value, with what kind of thing it is.
    pub fn describe(&self, value: &Value) -> String {
        let is_channel = |tag: u32| self.program.constructors[tag as usize].is_channel;
        let noun = match (value.kind(), value) {
            (_, Value::Tag(tag)) if is_channel(*tag) => {
                let has_fields = self.program.constructors[*tag as usize].fields.is_some();
                if has_fields { "channel" } else { "event" }
            }
            (_, Value::Dot(atoms)) if matches!(atoms[..], [Value::Tag(tag), ..] if is_channel(tag)) => {
                "event"
            }
            (Kind::Dotted | Kind::Boolean, _) => "value",
            (kind, _) => kind.noun().trim_start_matches("a "),
        };
        format!("the {noun} `{}`", self.brief(value))
    }

    /// The readable name of a call, such as `COUNT(3)`; a local one shows what it captures.
    pub fn call_text(
        &self,
        code: &Code,
        arguments: &[Value],
        captured: Option<&[Value]>,
    ) -> String {
        briefly(|out| {
            self.write_call(code, arguments, out)?;
            let (unit, names) = match code {
                Code::Defined(site) => {
                    let unit = self.unit(&site.env);
                    (unit, &unit.blocks[site.block().number].captures)
                }
                Code::Anonymous(id, env) => (self.unit(env), &self.unit(env).captures[id]),
                Code::Builtin(_) => return Ok(()),
            };
            let Some(captured) = captured else { return Ok(()) };
            for (index, (&name, value)) in names.iter().zip(captured).enumerate() {
                write!(out, "{}{}=", if index == 0 { "[" } else { ", " }, &unit.tree[name])?;
                self.write(value, out)?;
            }
            out.write_char(']')
        })
    }

    fn write_call(&self, code: &Code, mut arguments: &[Value], out: &mut Bounded) -> fmt::Result {
        let (name, arities): (&str, Vec<usize>) = match code {
            Code::Builtin(builtin) => (builtin.name(), builtin.arities().to_vec()),
            Code::Defined(site) => {
                let definition = self.definition(site);
                let name = definition.name.map_or("_", |name| &self.unit(&site.env).tree[name]);
                match &definition.body {
                    Body::Function(clauses) => (name, clauses[0].arities().collect()),
                    _ => (name, Vec::new()),
                }
            }
            Code::Anonymous(id, env) => match self.unit(env).tree[*id] {
                Expr::Mu { variable, .. } => (&self.unit(env).tree[variable], Vec::new()),
                _ => {
                    let lambda = self.excerpt(env.unit, self.unit(env).tree.span(*id));
                    out.write_str(&lambda)?;
                    ("", Vec::from_iter((!arguments.is_empty()).then_some(arguments.len())))
                }
            },
        };
        out.write_str(name)?;
        for arity in arities {
            let Some((given, later)) = arguments.split_at_checked(arity) else { break };
            self.write_all(["(", ", ", ")"], given, out)?;
            arguments = later;
        }
        Ok(())
    }

    fn write_all(
        &self,
        [open, between, close]: [&str; 3],
        values: &[Value],
        out: &mut Bounded,
    ) -> fmt::Result {
        out.write_str(open)?;
        for (index, value) in values.iter().enumerate() {
            if index > 0 {
                out.write_str(between)?;
            }
            deep(|| self.write(value, out))?;
        }
        out.write_str(close)
    }

    fn write(&self, value: &Value, out: &mut Bounded) -> fmt::Result {
        let is_char = |value: &Value| matches!(value, Value::Char(_));
        match value {
            Value::Int(n) => write!(out, "{n}"),
            Value::Bool(truth) => write!(out, "{truth}"),
            Value::Char(_) => write_quoted('\'', std::slice::from_ref(value), out),
            Value::Tag(tag) => out.write_str(&self.program.constructors[*tag as usize].name),
            Value::Symbol(name) => out.write_str(name),
            Value::Builtin(builtin) => out.write_str(builtin.name()),
            Value::Dot(atoms) => self.write_all(["", ".", ""], atoms, out),
            Value::Tuple(items) => self.write_all(["(", ", ", ")"], items, out),
            Value::Sequence(items) if !items.is_empty() && items.iter().all(is_char) => {
                write_quoted('"', items, out)
            }
            Value::Sequence(items) => self.write_all(["<", ", ", ">"], items, out),
            Value::Set(members) => {
                // `{-` would start a comment.
                let first = members.first().and_then(|member| member.atoms().first());
                let open = if matches!(first, Some(Value::Int(..0))) { "{ " } else { "{" };
                self.write_all([open, ", ", "}"], members, out)
            }
            Value::Map(entries) => {
                for (index, entry) in entries.iter().enumerate() {
                    if let Value::Tuple(pair) = entry {
                        self.write_all(
                            [if index == 0 { "(| " } else { ", " }, " => ", ""],
                            pair,
                            out,
                        )?;
                    }
                }
                out.write_str(if entries.is_empty() { "(| |)" } else { " |)" })
            }
            Value::Process(term) => write!(out, "{}", self.terms.show(*term)),
            Value::Instance(instance) => {
                let function = self.memory.calls.function(*instance);
                self.write_call(&function.code, &function.arguments, out)
            }
            Value::Function(function) => self.write_call(&function.code, &function.arguments, out),
            Value::Shape(shape) => self.write_form(&shape.form, out),
            Value::Suspended(id, env) => {
                out.write_str(&self.excerpt(env.unit, self.unit(env).tree.span(*id)))
            }
            Value::Stream(_) => out.write_str("<...>"),
            Value::Thunk(_) => out.write_str("_"),
        }
    }

    fn write_form(&self, form: &Form, out: &mut Bounded) -> fmt::Result {
        let mut apply = |name, sets: &[&Value]| {
            let sets: Vec<Value> = sets.iter().copied().cloned().collect();
            self.write_all([name, ", ", ")"], &sets, out)
        };
        match form {
            Form::Difference(all, without) => apply("diff(", &[all, without]),
            Form::Subsets(set) => apply("Set(", &[set]),
            Form::Sequences(set) => apply("Seq(", &[set]),
            Form::Maps(keys, values) => apply("Map(", &[keys, values]),
            Form::Range(i64::MIN, None) => out.write_str("Int"),
            Form::Range(low, high) => {
                let high = high.map(|high| high.to_string()).unwrap_or_default();
                write!(out, "{{{}{low}..{high}}}", if *low < 0 { " " } else { "" })
            }
            Form::Every(Kind::Character) => out.write_str("Char"),
            Form::Every(_) => out.write_str("Proc"),
            Form::Product(sets) | Form::Variant(sets) => self.write_all(["", ".", ""], sets, out),
            Form::Tuples(sets) => self.write_all(["(", ", ", ")"], sets, out),
            Form::Union(sets) => self.write_all(["Union({", ", ", "})"], sets, out),
            Form::Constructed(tags) => {
                let tags: Vec<Value> = tags.clone().map(Value::Tag).collect();
                self.write_all(["{| ", ", ", " |}"], &tags, out)
            }
        }
    }
}

fn write_quoted(quote: char, chars: &[Value], out: &mut Bounded) -> fmt::Result {
    out.write_char(quote)?;
    for value in chars {
        match *value {
            Value::Char(c @ ('\n' | '\r' | '\t' | '\\')) => write!(out, "{}", c.escape_default())?,
            Value::Char(c) if c == quote => write!(out, "\\{c}")?,
            Value::Char(c) => out.write_char(c)?,
            _ => {}
        }
    }
    out.write_char(quote)
}
