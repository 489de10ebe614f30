//! Evaluation: expressions to values, and processes to core terms.
//!
//! There is no type checker: an expression is evaluated either as a process (`process`) or as data
//! (`data`), and a value of the wrong kind is reported where it is used. As a process, a name with
//! its arguments is just a call, so evaluation stops at the first names that it meets. As data, a
//! process is only recognised, and suspended. Arguments, definitions, the ends of sequences and
//! large sets are lazy. Each call is unfolded once.

mod calls;
mod data;
mod dots;
mod env;
mod inline;
mod lazy;
mod library;
mod lower;
mod machine;
mod patterns;
mod prefix;
mod process;
mod sets;
mod show;
mod value;
mod variables;

use std::sync::Arc;

use self::env::Env;
use self::machine::{Eval, Machine, Memory};
use self::value::Val;
use super::resolve::NameResolver;
use super::script::{Assertion, Print, Script};
use super::spelling::misspelt_constant;
use super::syntax::ast::{Assert, Ast, Binary, Comparator, Declaration, ExprId, Ident, Query};
use super::syntax::{Phrase, PropertyKind, fold, parse};
use super::unit::{Undefined, Unit};
use crate::base::{Diagnostic, Source, Watch};
use crate::term::{Claim, Definitions, Event, Model, Name, Property, Term, Terms};

/// An assertion that was typed in.
#[derive(Clone, Debug)]
pub struct TypedGoal {
    pub claim: Claim,
    pub negated: bool,
    pub name: Option<String>,
    pub text: String,
    /// The names that its `forall` binds.
    pub bound: Vec<String>,
}

/// Evaluates a script's expressions, all into the same [`Terms`].
pub struct Evaluator {
    script: Script,
    watch: Watch,
    /// The script's units, then those typed in.
    units: Vec<Arc<Unit>>,
    memory: Memory,
    variables: Vec<String>,
}

impl Evaluator {
    pub fn new(script: &Script, watch: &Watch) -> Evaluator {
        let units = script.0.units.clone();
        let memory = Memory::new(units.len());
        Evaluator {
            script: script.clone(),
            watch: watch.clone(),
            units,
            memory,
            variables: Vec::new(),
        }
    }

    /// Makes these names stand for any process in the texts read from now on, whatever is defined.
    pub fn set_variables(&mut self, names: &[String]) {
        let is_taken = |name: &&String| {
            self.script.0.global(name).is_some() || misspelt_constant(name).is_some()
        };
        self.variables = names.iter().filter(is_taken).cloned().collect();
    }

    /// How many calls it has named. A later namesake's name depends on them.
    pub fn calls_named(&self) -> usize {
        self.memory.calls.count()
    }

    fn machine<'a>(&'a mut self, terms: &'a mut Terms) -> Machine<'a> {
        Machine::new(&self.script.0, &self.units, &self.watch, terms, &mut self.memory)
    }

    pub fn claim(&mut self, terms: &mut Terms, assertion: &Assertion) -> Eval<Claim> {
        let assert = assertion.syntax.as_ref().map_err(Diagnostic::clone)?;
        self.machine(terms).claim(assert, assertion.unit)
    }

    /// The value of a `print` declaration, as text.
    pub fn print(&mut self, terms: &mut Terms, print: &Print) -> Eval<String> {
        self.machine(terms).display(print.expr, print.unit)
    }

    /// Reads an assertion, for which `assert` and `forall` are optional.
    pub fn goal(&mut self, terms: &mut Terms, source: Arc<Source>) -> Eval<TypedGoal> {
        let (unit, Declaration::Assert(_, assert)) = self.read(terms, &source, Phrase::Goal)?
        else {
            unreachable!("a goal parses to an assertion");
        };
        if let Query::IsTrue = assert.question {
            let error = Diagnostic::invalid("expected a goal, such as `P = Q` or `P [T= Q`");
            let error = error.at(&source, assert.span);
            return Err(match self.units[unit].tree[assert.subject] {
                Ast::Binary(Binary::Compare(Comparator::Equal), ..) => {
                    error.with_help("an equation between processes is written with one `=`")
                }
                _ => error,
            });
        }
        let claim = self.machine(terms).claim(&assert, unit)?;
        let bound = assert.bound(&self.units[unit].tree);
        let text = fold(&source.text[assert.span]);
        Ok(TypedGoal { claim, negated: assert.negated, name: assert.name, text, bound })
    }

    /// Reads a process, in which events need no declaration and undefined names are variables.
    pub fn process(&mut self, terms: &mut Terms, source: Arc<Source>) -> Eval<Term> {
        let (unit, expr) = self.expression(terms, &source)?;
        let env = self.memory.top_levels[unit].clone();
        self.machine(terms).process(expr, &env)
    }

    /// Reads any expression, and gives its value as text.
    pub fn value(&mut self, terms: &mut Terms, source: Arc<Source>) -> Eval<String> {
        let (unit, expr) = self.expression(terms, &source)?;
        self.machine(terms).display(expr, unit)
    }

    /// Replaces each call by its body, except calls that lie on a cycle, have no end, or fail to
    /// evaluate; unfolding such a call tells which. Alphabetised and linked parallels of finite
    /// processes that cannot terminate become operators of the paper.
    pub fn inline(&mut self, terms: &mut Terms, roots: &[Term]) -> Eval<Vec<Term>> {
        inline::inline(&mut self.machine(terms), roots)
    }

    /// Whether inlining has translated a parallel operator.
    pub fn has_lowered(&self) -> bool {
        self.memory.has_lowered
    }

    fn expression(&mut self, terms: &mut Terms, source: &Arc<Source>) -> Eval<(usize, ExprId)> {
        match self.read(terms, source, Phrase::Expression)? {
            (unit, Declaration::Print(expr)) => Ok((unit, expr)),
            _ => unreachable!("an expression parses to a `print`"),
        }
    }

    /// Adds a typed-in text as a unit.
    fn read(
        &mut self,
        terms: &mut Terms,
        source: &Arc<Source>,
        form: Phrase,
    ) -> Eval<(usize, Declaration)> {
        let (tree, mut declarations) = parse(source, form, &self.watch)?;
        let mut unit = Unit::new(Arc::clone(source), tree, Undefined::EventOrVariable);
        let declaration = declarations.swap_remove(0);
        let number = self.units.len();
        let mut env = Env::top_level(number);
        let variables =
            self.variables.iter().filter_map(|name| Some((unit.tree.find(name)?, name)));
        let variables: Vec<_> = variables.collect();
        let mut resolver = NameResolver::new(&mut unit, &self.script.0, &self.watch);
        for (symbol, name) in variables {
            resolver.variable(&Ident { symbol, span: 0..0 });
            env = env.bind(symbol, Val::Process(terms.variable(name)));
        }
        match &declaration {
            Declaration::Assert(_, assert) => resolver.assertion(assert)?,
            Declaration::Print(expr) => resolver.value(*expr)?,
            _ => {}
        }
        self.units.push(unit.into());
        self.memory.top_levels.push(env);
        Ok((number, declaration))
    }
}

impl Definitions for Evaluator {
    fn unfold(&mut self, terms: &mut Terms, call: Name) -> Eval<Term> {
        let body = self.machine(terms).unfold(call)?.body;
        // Inside a call's arguments, a variable is out of the reach of substitution.
        if terms.facts(body).variable
            && self.memory.calls.has_data(call)
            && let Some(&variable) = terms.free_variables([body]).first()
        {
            let (variable, call) = (terms.text(variable), terms.text(call));
            let message = format!(
                "`{variable}` stands for any process, which is not supported in the recursion `{call}`"
            );
            return Err(Diagnostic::unsupported(message)
                .with_help(format!("give `{variable}` a definition")));
        }
        Ok(body)
    }

    fn closed_alphabet(&mut self, terms: &mut Terms) -> Option<Vec<Event>> {
        self.machine(terms).closed_alphabet()
    }
}

impl Machine<'_> {
    fn claim(&mut self, assert: &Assert, unit: usize) -> Eval<Claim> {
        let mut env = self.memory.top_levels[unit].clone();
        let unit = self.unit(&env);
        for variable in &assert.variables {
            let term = self.terms.variable(&unit.tree[variable.symbol]);
            env = env.bind(variable.symbol, Val::Process(term));
        }
        let unsupported = |what: &str| {
            Diagnostic::unsupported(format!("{what} not supported"))
                .at(&unit.source, assert.span.clone())
        };
        let known = |model: Option<Model>| {
            model.ok_or_else(|| unsupported("models other than T, F, FD and CS are"))
        };
        if let Some(set) = assert.priority
            && !self.members_of(set, &env)?.is_empty()
        {
            return Err(unsupported("the option `tau priority` is"));
        }
        // Inlining brings to light the variables that are passed as arguments.
        let is_typed_in = unit.undefined == Undefined::EventOrVariable;
        let may_be_open = !assert.variables.is_empty() || is_typed_in && !unit.free.is_empty();
        let side = |this: &mut Self, id| {
            let term = this.process(id, &env)?;
            Ok::<_, Diagnostic>(if may_be_open {
                inline::reveal_variables(this, term)?
            } else {
                term
            })
        };
        let subject = match assert.question {
            Query::Temporal => return Err(unsupported("temporal-logic assertions are")),
            Query::IsTrue => {
                let compares_processes = match unit.tree[assert.subject] {
                    Ast::Binary(_, left, _) => self.data(left, &env)?.is_process(),
                    _ => false,
                };
                if compares_processes || self.data(assert.subject, &env)?.is_process() {
                    let message = "expected an assertion, such as `P = Q` or `P [T= Q`";
                    return Err(unit.invalid(assert.subject, message));
                }
                return Err(unsupported("assertions about data are"));
            }
            _ => side(self, assert.subject)?,
        };
        let has =
            |model, property| Ok(Claim::Has { model: known(model)?, process: subject, property });
        match assert.question {
            Query::Equals(other) => Ok(Claim::Equal { left: subject, right: side(self, other)? }),
            Query::RefinedBy(model, other) => {
                let (model, right) = (known(model)?, side(self, other)?);
                Ok(Claim::Refines { model, left: subject, right })
            }
            Query::Refines(model, other) => {
                let (model, left) = (known(model)?, side(self, other)?);
                Ok(Claim::Refines { model, left, right: subject })
            }
            Query::Has(PropertyKind::DeadlockFree, model) => has(model, Property::DeadlockFree),
            Query::Has(PropertyKind::DivergenceFree, model) => has(model, Property::DivergenceFree),
            Query::Has(PropertyKind::Deterministic, model) => has(model, Property::Deterministic),
            Query::HasTrace(model, trace) => {
                let events = self.with_value(trace, &env, |this, trace| {
                    this.sequence(trace)?.iter().map(|event| this.event(event)).collect()
                })?;
                has(model, Property::HasTrace(events))
            }
            Query::Temporal | Query::IsTrue => unreachable!("refused above"),
        }
    }
}
