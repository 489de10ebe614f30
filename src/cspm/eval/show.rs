//! Values as text, in CSPm.

use std::fmt::{self, Write};

use super::env::{Code, Function};
use super::machine::{Eval, Machine};
use super::sets::SetForm;
use super::value::{Val, ValKind};
use crate::base::deep;
use crate::cspm::syntax::ast::{Ast, ExprId, Extent};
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
        let fitting = more.floor_char_boundary(self.most - self.text.len());
        self.text.push_str(&more[..fitting]);
        if fitting < more.len() { Err(fmt::Error) } else { Ok(()) }
    }
}

fn briefly(write: impl FnOnce(&mut Bounded) -> fmt::Result) -> String {
    let mut out = Bounded { text: String::new(), most: BRIEF };
    if write(&mut out).is_err() {
        out.text.push_str("...");
    }
    out.text
}

impl ValKind {
    pub fn noun(self) -> &'static str {
        match self {
            ValKind::Number => "a number",
            ValKind::Boolean => "true or false",
            ValKind::Character => "a character",
            ValKind::Dotted => "an event or a datatype's value",
            ValKind::Tuple => "a tuple",
            ValKind::Sequence => "a sequence",
            ValKind::Set => "a set",
            ValKind::Map => "a map",
            ValKind::Process => "a process",
            ValKind::Function => "a function",
        }
    }
}

impl Machine<'_> {
    /// Bytes allowed for each member of the largest set allowed.
    const BYTES_PER_MEMBER: usize = 32;

    /// The value of an expression at a unit's top level, in full.
    pub fn display(&mut self, id: ExprId, unit: usize) -> Eval<String> {
        let env = self.memory.top_levels[unit].clone();
        self.with_value(id, &env, |this, value| {
            let value = match value {
                Val::Shape(_) => this.try_members(&value)?.map_or(value, Val::Set),
                _ => this.plain(value)?,
            };
            this.text(&value)
        })
    }

    pub fn text(&mut self, value: &Val) -> Eval<String> {
        let most = self.watch.limits.set_size.saturating_mul(Self::BYTES_PER_MEMBER).max(BRIEF);
        let mut out = Bounded { text: String::new(), most };
        self.write(value, &mut out)
            .map_err(|_| self.too_many("this value is too long to write"))?;
        self.spend(out.text.len() / Self::BYTES_PER_MEMBER)?;
        Ok(out.text)
    }

    pub fn brief(&self, value: &Val) -> String {
        briefly(|out| self.write(value, out))
    }

    pub fn brief_form(&self, form: &SetForm) -> String {
        briefly(|out| self.write_form(form, out))
    }

    pub fn brief_function(&self, function: &Function) -> String {
        briefly(|out| self.write_call(&function.code, &function.arguments, out))
    }

    /// Part of a unit's source, on one line.
    pub fn excerpt(&self, unit: usize, span: Extent) -> String {
        let text = &self.units[unit].source.text[span];
        briefly(|out| out.write_str(&fold(&text[..text.floor_char_boundary(8 * BRIEF)])))
    }

    /// A value, with what kind of thing it is.
    pub fn describe(&self, value: &Val) -> String {
        let is_channel = |tag: u32| self.program.constructors[tag as usize].is_channel;
        let noun = match (value.kind(), value) {
            (_, Val::Tag(tag)) if is_channel(*tag) => {
                let has_fields = self.program.constructors[*tag as usize].fields.is_some();
                if has_fields { "channel" } else { "event" }
            }
            (_, Val::Dot(atoms)) if matches!(atoms[..], [Val::Tag(tag), ..] if is_channel(tag)) => {
                "event"
            }
            (ValKind::Dotted | ValKind::Boolean, _) => "value",
            (kind, _) => kind.noun().trim_start_matches("a "),
        };
        format!("the {noun} `{}`", self.brief(value))
    }

    /// The readable name of a call, such as `COUNT(3)`; a local one shows what it captures.
    pub fn call_text(&self, code: &Code, arguments: &[Val], captured: Option<&[Val]>) -> String {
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

    fn write_call(&self, code: &Code, mut arguments: &[Val], out: &mut Bounded) -> fmt::Result {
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
                Ast::Mu { variable, .. } => (&self.unit(env).tree[variable], Vec::new()),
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
        values: &[Val],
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

    fn write(&self, value: &Val, out: &mut Bounded) -> fmt::Result {
        let is_char = |value: &Val| matches!(value, Val::Char(_));
        match value {
            Val::Int(n) => write!(out, "{n}"),
            Val::Bool(truth) => write!(out, "{truth}"),
            Val::Char(_) => write_quoted('\'', std::slice::from_ref(value), out),
            Val::Tag(tag) => out.write_str(&self.program.constructors[*tag as usize].name),
            Val::Symbol(name) => out.write_str(name),
            Val::Builtin(builtin) => out.write_str(builtin.name()),
            Val::Dot(atoms) => self.write_all(["", ".", ""], atoms, out),
            Val::Tuple(items) => self.write_all(["(", ", ", ")"], items, out),
            Val::Sequence(items) if !items.is_empty() && items.iter().all(is_char) => {
                write_quoted('"', items, out)
            }
            Val::Sequence(items) => self.write_all(["<", ", ", ">"], items, out),
            Val::Set(members) => {
                // `{-` would start a comment.
                let first = members.first().and_then(|member| member.atoms().first());
                let open = if matches!(first, Some(Val::Int(..0))) { "{ " } else { "{" };
                self.write_all([open, ", ", "}"], members, out)
            }
            Val::Map(entries) => {
                for (index, entry) in entries.iter().enumerate() {
                    if let Val::Tuple(pair) = entry {
                        self.write_all(
                            [if index == 0 { "(| " } else { ", " }, " => ", ""],
                            pair,
                            out,
                        )?;
                    }
                }
                out.write_str(if entries.is_empty() { "(| |)" } else { " |)" })
            }
            Val::Process(term) => write!(out, "{}", self.terms.show(*term)),
            Val::Instance(instance) => {
                let function = self.memory.calls.function(*instance);
                self.write_call(&function.code, &function.arguments, out)
            }
            Val::Function(function) => self.write_call(&function.code, &function.arguments, out),
            Val::Shape(shape) => self.write_form(&shape.form, out),
            Val::Suspended(id, env) => {
                out.write_str(&self.excerpt(env.unit, self.unit(env).tree.span(*id)))
            }
            Val::Stream(_) => out.write_str("<...>"),
            Val::Thunk(_) => out.write_str("_"),
        }
    }

    fn write_form(&self, form: &SetForm, out: &mut Bounded) -> fmt::Result {
        let mut apply = |name, sets: &[&Val]| {
            let sets: Vec<Val> = sets.iter().copied().cloned().collect();
            self.write_all([name, ", ", ")"], &sets, out)
        };
        match form {
            SetForm::Difference(all, without) => apply("diff(", &[all, without]),
            SetForm::Subsets(set) => apply("Set(", &[set]),
            SetForm::Sequences(set) => apply("Seq(", &[set]),
            SetForm::Maps(keys, values) => apply("Map(", &[keys, values]),
            SetForm::Range(i64::MIN, None) => out.write_str("Int"),
            SetForm::Range(low, high) => {
                let high = high.map(|high| high.to_string()).unwrap_or_default();
                write!(out, "{{{}{low}..{high}}}", if *low < 0 { " " } else { "" })
            }
            SetForm::Every(ValKind::Character) => out.write_str("Char"),
            SetForm::Every(_) => out.write_str("Proc"),
            SetForm::Product(sets) | SetForm::Variant(sets) => {
                self.write_all(["", ".", ""], sets, out)
            }
            SetForm::Tuples(sets) => self.write_all(["(", ", ", ")"], sets, out),
            SetForm::Union(sets) => self.write_all(["Union({", ", ", "})"], sets, out),
            SetForm::Constructed(tags) => {
                let tags: Vec<Val> = tags.clone().map(Val::Tag).collect();
                self.write_all(["{| ", ", ", " |}"], &tags, out)
            }
        }
    }
}

fn write_quoted(quote: char, chars: &[Val], out: &mut Bounded) -> fmt::Result {
    out.write_char(quote)?;
    for value in chars {
        match *value {
            Val::Char(c @ ('\n' | '\r' | '\t' | '\\')) => write!(out, "{}", c.escape_default())?,
            Val::Char(c) if c == quote => write!(out, "\\{c}")?,
            Val::Char(c) => out.write_char(c)?,
            _ => {}
        }
    }
    out.write_char(quote)
}
