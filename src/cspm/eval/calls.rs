//! Applying functions, and naming and unfolding calls.
//!
//! An instance is a definition with plain values for all that it captures and all its arguments.
//! Equal instances get one number and one name, which is what closes the loops of a recursion.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::env::{Code, Env, Function, Meaning, Site};
use super::machine::{Eval, Machine};
use super::sets::is_too_many;
use super::value::{Items, Shared, Val, held};
use crate::base::{Cause, Diagnostic};
use crate::cspm::builtin::{Builtin, Primitive};
use crate::cspm::syntax::ast::{Ast, Atom, ExprId, List};
use crate::cspm::unit::Body;
use crate::term::{Name, Node, Op, Term};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Definer {
    Defined { unit: u32, block: u32, index: u32 },
    Anonymous { unit: u32, expr: ExprId },
    Builtin(Builtin),
}

#[derive(PartialEq, Eq, Hash)]
struct Key {
    origin: Definer,
    applied: usize,
    captured: Option<Items>,
    arguments: Items,
}

#[derive(Clone, Copy)]
pub struct Unfolded {
    pub body: Term,
    /// The steps that it took, and the values that it left behind.
    pub cost: usize,
}

struct Callee {
    code: Code,
    call: Option<Term>,
    unfolded: Option<Unfolded>,
}

#[derive(Default)]
pub struct Calls {
    instances: IndexMap<Key, Callee, FxBuildHasher>,
    by_name: FxHashMap<Name, usize>,
    /// For a text that several instances share, how many they are.
    namesakes: FxHashMap<Name, usize>,
}

impl Calls {
    pub fn function(&self, instance: usize) -> Function {
        let (key, instance) = self.instances.get_index(instance).expect("instances stay");
        Function {
            code: instance.code.clone(),
            arguments: key.arguments.to_vec(),
            applied: key.applied,
        }
    }

    /// How many calls have a name.
    pub fn count(&self) -> usize {
        self.by_name.len()
    }

    /// The instance that a call stands for.
    pub fn named(&self, call: Name) -> Option<usize> {
        self.by_name.get(&call).copied()
    }

    /// An instance's arguments, and what it captures.
    pub fn data(&self, instance: usize) -> Vec<Val> {
        let (key, _) = self.instances.get_index(instance).expect("instances stay");
        [&key.arguments[..], key.captured.as_deref().unwrap_or(&[])].concat()
    }

    /// Whether the call has data, so that there may be no end of calls like it.
    pub fn has_data(&self, call: Name) -> bool {
        let instance = self.by_name.get(&call).and_then(|&index| self.instances.get_index(index));
        instance.is_some_and(|(key, _)| !key.arguments.is_empty() || key.captured.is_some())
    }
}

impl Machine<'_> {
    /// The function in `id`, with one more pair of brackets' arguments; and whether that is all.
    fn applied(&mut self, id: ExprId, arguments: List, env: &Env) -> Eval<(Function, bool)> {
        let unit = self.unit(env);
        let mut function = self.with_value(id, env, |this, value| match value {
            Val::Function(function) => Ok(Function::clone(&function)),
            Val::Instance(instance) => Ok(this.memory.calls.function(instance)),
            Val::Builtin(builtin) => Ok(Code::Builtin(builtin).into()),
            other => Err(this.mismatch("something that takes arguments", &other)),
        })?;
        let (wanted, brackets) = match &function.code {
            Code::Builtin(builtin) => {
                (builtin.arities()[function.applied], builtin.arities().len())
            }
            Code::Defined(site) if let Body::Function(clauses) = &self.definition(site).body => {
                (clauses[0].parameters[function.applied].len(), clauses[0].parameters.len())
            }
            Code::Anonymous(id, env) if let Ast::Lambda(patterns, _) = self.unit(env).tree[*id] => {
                (patterns.len(), 1)
            }
            _ => unreachable!("only what has parameters is a function"),
        };
        if arguments.len() != wanted {
            let (name, given) = (self.excerpt(env.unit, unit.tree.span(id)), arguments.len());
            let noun = if wanted == 1 { "argument" } else { "arguments" };
            return Err(Diagnostic::invalid(format!(
                "`{name}` takes {wanted} {noun}, not {given}"
            )));
        }
        function.arguments.extend(unit.tree[arguments].iter().map(|&id| self.delay(id, env)));
        function.applied += 1;
        let is_complete = function.applied == brackets;
        Ok((function, is_complete))
    }

    /// An application, as data.
    #[inline(never)]
    pub fn apply(&mut self, id: ExprId, function: ExprId, arguments: List, env: &Env) -> Eval<Val> {
        let (function, is_complete) = self.applied(function, arguments, env)?;
        let result = match function.code {
            _ if !is_complete => return Ok(Val::Function(Shared::new(function))),
            Code::Builtin(builtin) if is_process(builtin) => Val::Suspended(id, env.clone()),
            Code::Builtin(builtin) => {
                self.nested(|this| this.builtin(builtin, function.arguments))?
            }
            _ => {
                let (body, inner) = self.select(&function)?;
                drop(function);
                self.called(|this| this.data(body, &inner))?
            }
        };
        // As a process, the application is a call.
        Ok(if let Val::Suspended(..) = result { Val::Suspended(id, env.clone()) } else { result })
    }

    /// An application, as a process.
    #[inline(never)]
    pub fn apply_process(&mut self, function: ExprId, arguments: List, env: &Env) -> Eval<Term> {
        let (function, is_complete) = self.applied(function, arguments, env)?;
        match function.code {
            _ if !is_complete => self.term_of(Val::Function(Shared::new(function))),
            Code::Builtin(builtin) if builtin.primitive() == Primitive::Compression => {
                self.process(self.unit(env).tree[arguments][0], env)
            }
            Code::Builtin(builtin) if !is_process(builtin) => {
                let value = self.builtin(builtin, function.arguments)?;
                self.term_of(value)
            }
            Code::Builtin(_) => {
                // It has no source of its own, so a fault in its argument must be found here.
                let call = self.call(&function)?;
                if let Node::Call(name) = self.terms.node(call) {
                    self.unfold(name)?;
                }
                Ok(call)
            }
            Code::Anonymous(..) => {
                let (body, inner) = self.select(&function)?;
                self.called(|this| this.process(body, &inner))
            }
            Code::Defined(_) => self.call(&function),
        }
    }

    /// The body of the first clause that matches, and its environment.
    #[inline(never)]
    fn select(&mut self, function: &Function) -> Eval<(ExprId, Env)> {
        let attempt = |this: &mut Self, parameters: &[List], env: &Env| {
            let tree = &this.unit(env).tree;
            let patterns = parameters.iter().flat_map(|&patterns| &tree[patterns]);
            let mut bound = env.clone();
            let matched = this.all_match(patterns.zip(&function.arguments), &mut bound);
            matched.map(|matched| matched.then_some(bound))
        };
        let (env, span) = match &function.code {
            Code::Defined(site) if let Body::Function(clauses) = &self.definition(site).body => {
                for clause in clauses {
                    if let Some(bound) = attempt(self, &clause.parameters, &site.env)? {
                        return Ok((clause.body, bound));
                    }
                }
                (&site.env, self.definition(site).span.clone())
            }
            Code::Anonymous(id, env)
                if let Ast::Lambda(patterns, body) = self.unit(env).tree[*id] =>
            {
                if let Some(bound) = attempt(self, &[patterns], env)? {
                    return Ok((body, bound));
                }
                (env, self.unit(env).tree.span(*id))
            }
            _ => unreachable!("only what has parameters is applied"),
        };
        let arguments = function.arguments.iter().map(|value| self.identity(value.clone()));
        let function = Function { arguments: arguments.collect::<Eval<_>>()?, ..function.clone() };
        let error = format!("no clause matches `{}`", self.brief_function(&function));
        Err(Diagnostic::invalid(error).at(&self.unit(env).source, span))
    }

    /// The value made plain; one that cannot be, and may never be needed, stands for itself.
    fn identity(&mut self, value: Val) -> Eval<Val> {
        match self.argument(value.clone()) {
            Err(error) if !matches!(error.cause(), Cause::Halted(_)) => Ok(value),
            result => result,
        }
    }

    /// The value made plain, unless it is a set or a sequence without end.
    fn argument(&mut self, value: Val) -> Eval<Val> {
        let value = self.force(value)?;
        match self.plain(value.clone()) {
            Err(error) if is_too_many(&error) && !value.is_process() => Ok(value),
            result => result,
        }
    }

    /// What identifies the values of some local names.
    pub fn captured(&mut self, names: &[Atom], env: &Env) -> Eval<Items> {
        let values = names.iter().map(|&name| match env.look_up(name, self.unit(env)) {
            Meaning::Value(value) => self.identity(value),
            Meaning::Defined(site) => self.instance(&Code::Defined(site).into()).map(Val::Instance),
        });
        Ok(values.collect::<Eval<Vec<_>>>()?.into())
    }

    fn captured_by_block(&mut self, site: &Site) -> Eval<Option<Items>> {
        let block = site.block();
        let names = &self.unit(&site.env).blocks[block.number].captures;
        if let Some(outside) = &site.env.parent
            && !names.is_empty()
            && block.captured.get().is_none()
        {
            let captured = self.captured(names, outside)?;
            block.captured.get_or_init(|| captured);
        }
        Ok(block.captured.get().cloned())
    }

    pub fn instance(&mut self, function: &Function) -> Eval<usize> {
        let key = self.nested(|this| this.key(function))?;
        self.check_memory()?;
        let entry = self.memory.calls.instances.entry(key);
        let index = entry.index();
        entry.or_insert_with(|| Callee { code: function.code.clone(), call: None, unfolded: None });
        Ok(index)
    }

    fn key(&mut self, function: &Function) -> Eval<Key> {
        let (origin, captured) = match &function.code {
            Code::Defined(site) => {
                let (unit, block) = (site.env.unit as u32, site.block().number as u32);
                let origin = Definer::Defined { unit, block, index: site.index as u32 };
                (origin, self.captured_by_block(site)?)
            }
            Code::Anonymous(expr, env) => {
                let captured = self.captured(&self.unit(env).captures[expr], env)?;
                let origin = Definer::Anonymous { unit: env.unit as u32, expr: *expr };
                (origin, Some(captured).filter(|values| !values.is_empty()))
            }
            Code::Builtin(builtin) => (Definer::Builtin(*builtin), None),
        };
        let arguments = function.arguments.iter().map(|value| self.argument(value.clone()));
        let arguments = arguments.collect::<Eval<Vec<_>>>()?.into();
        Ok(Key { origin, applied: function.applied, captured, arguments })
    }

    /// The call of a process that has all its arguments.
    pub fn call(&mut self, function: &Function) -> Eval<Term> {
        let index = self.instance(function)?;
        let (key, instance) =
            self.memory.calls.instances.get_index(index).expect("it was just made");
        if let Some(call) = instance.call {
            return Ok(call);
        }
        let text = self.call_text(&instance.code, &key.arguments, key.captured.as_deref());
        let mut name = self.terms.name(&text);
        // The plain name is kept for a definition at the top level.
        let hides_global = match key.origin {
            Definer::Defined { block: 1.., .. } if key.captured.is_none() => {
                self.program.globals.contains_key(text.split('(').next().unwrap_or(&text))
            }
            _ => false,
        };
        let calls = &mut self.memory.calls;
        if hides_global || calls.by_name.contains_key(&name) {
            let count = calls.namesakes.entry(name).or_insert(1);
            *count += 1;
            name = self.terms.name(&format!("{text}#{count}"));
        }
        calls.by_name.insert(name, index);
        let call = self.add(Node::Call(name))?;
        self.memory.calls.instances[index].call = Some(call);
        Ok(call)
    }

    pub fn unfold(&mut self, call: Name) -> Eval<Unfolded> {
        let Some(&index) = self.memory.calls.by_name.get(&call) else {
            return Err(Diagnostic::invalid(format!("`{}` is not defined", self.terms.text(call))));
        };
        if let Some(unfolded) = self.memory.calls.instances[index].unfolded {
            return Ok(unfolded);
        }
        let (steps_before, held_before) = (self.steps, held());
        let (function, itself) =
            (self.memory.calls.function(index), self.terms.add(Node::Call(call)));
        let body = self.body(&function, itself);

        let body =
            body.map_err(|error| error.with_help(format!("in `{}`", self.terms.text(call))))?;
        let unfolded =
            Unfolded { body, cost: self.steps - steps_before + held().saturating_sub(held_before) };
        self.memory.calls.instances[index].unfolded = Some(unfolded);
        Ok(unfolded)
    }

    fn body(&mut self, function: &Function, itself: Term) -> Eval<Term> {
        match &function.code {
            Code::Defined(site) if let Body::Constant(body) = self.definition(site).body => {
                self.process(body, &site.env)
            }
            Code::Defined(site) if let Body::Part { .. } = self.definition(site).body => {
                self.compute(site).and_then(|value| self.term_of(value))
            }
            Code::Defined(_) => {
                self.select(function).and_then(|(body, env)| self.process(body, &env))
            }
            Code::Anonymous(id, env) => {
                let Ast::Mu { variable, body, .. } = self.unit(env).tree[*id] else {
                    unreachable!("a lambda is never a call");
                };
                // The call is the variable; the `mu`, which then binds nothing, gives the tau.
                let body = self.process(body, &env.bind(variable, Val::Process(itself)))?;
                let name = self.binder(variable, env);
                self.add(Node::Mu(name, body))
            }
            Code::Builtin(builtin) => {
                self.builtin_process(*builtin, &function.arguments[0], itself)
            }
        }
    }

    fn builtin_process(&mut self, builtin: Builtin, argument: &Val, itself: Term) -> Eval<Term> {
        if builtin.primitive() == Primitive::Loop {
            let once = self.term_of(argument.clone())?;
            return self.add(Node::Binary(Op::Sequence, once, itself));
        }
        let mut offers = Vec::new();
        for member in self.members(argument)?.iter() {
            let event = self.event(member)?;
            offers.push(self.add(Node::Prefix(event, itself))?);
        }
        let run = self.choice(offers)?;
        match builtin.primitive() {
            Primitive::Chaos => self.add(Node::Binary(Op::Internal, Term::STOP, run)),
            _ => Ok(run),
        }
    }
}

fn is_process(builtin: Builtin) -> bool {
    matches!(
        builtin.primitive(),
        Primitive::Run | Primitive::Chaos | Primitive::Loop | Primitive::Compression
    )
}
