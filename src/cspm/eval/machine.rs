//! The state of evaluation, and its limits.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::calls::Calls;
use super::dots::Types;
use super::env::{Env, Holds, Meaning, Site};
use super::value::{Items, Val, held};
use super::variables::Variables;
use crate::base::{Diagnostic, Halt, Limit, Watch, deep};
use crate::cspm::script::{Global, Program};
use crate::cspm::spelling::nearest;
use crate::cspm::syntax::ast::{Ast, ExprId};
use crate::cspm::unit::{Definition, Undefined, Unit};
use crate::term::{Node, Term, Terms};

pub type Eval<T> = Result<T, Diagnostic>;

/// What an evaluator keeps from one request to the next.
pub struct Memory {
    /// For each unit, the environment of its top level.
    pub top_levels: Vec<Env>,
    pub calls: Calls,
    pub types: Types,
    pub variables: Variables,
    pub has_lowered: bool,
    /// The values that others on this thread held at the start.
    held_before: usize,
}

impl Memory {
    pub fn new(units: usize) -> Memory {
        Memory {
            top_levels: (0..units).map(Env::top_level).collect(),
            calls: Calls::default(),
            types: Types::default(),
            variables: Variables::default(),
            has_lowered: false,
            held_before: held(),
        }
    }
}

/// A constant may hold its own environment, which would then never be freed.
impl Drop for Memory {
    fn drop(&mut self) {
        for env in &self.top_levels {
            if let Holds::Block(block) = &env.holds {
                block.constants.take();
            }
        }
    }
}

/// An evaluator at work on one request.
pub struct Machine<'a> {
    pub program: &'a Program,
    pub units: &'a [Arc<Unit>],
    pub watch: &'a Watch,
    pub terms: &'a mut Terms,
    pub memory: &'a mut Memory,
    /// The work done since the request began.
    pub steps: usize,
    /// How many inputs and replicated operators are being expanded.
    pub branching: usize,
    /// The inputs and replicated operators met inside others, with what they capture.
    pub expanded: FxHashMap<(usize, ExprId, Items), Term>,
    depth: usize,
    nesting: usize,
}

impl<'a> Machine<'a> {
    /// Values held in all, for each member of the largest set or each state allowed.
    const VALUES_PER_MEMBER: usize = 20;

    pub fn new(
        program: &'a Program,
        units: &'a [Arc<Unit>],
        watch: &'a Watch,
        terms: &'a mut Terms,
        memory: &'a mut Memory,
    ) -> Self {
        let (steps, branching, depth, nesting) = (0, 0, 0, 0);
        Machine {
            program,
            units,
            watch,
            terms,
            memory,
            steps,
            branching,
            expanded: FxHashMap::default(),
            depth,
            nesting,
        }
    }

    pub fn unit(&self, env: &Env) -> &'a Unit {
        &self.units[env.unit]
    }

    pub fn definition(&self, site: &Site) -> &'a Definition {
        &self.unit(&site.env).blocks[site.block().number].definitions[site.index]
    }

    /// Accounts for work, so that no evaluation runs for ever.
    pub fn spend(&mut self, steps: usize) -> Eval<()> {
        self.watch.tick()?;
        self.steps = self.steps.saturating_add(steps);
        Ok(self.watch.check(Limit::Evaluation, self.steps)?)
    }

    /// A low limit on sets leaves the other bounds as they are.
    pub fn scale(&self) -> usize {
        self.watch.limits.set_size.max(1_000_000)
    }

    #[cold]
    pub fn too_many(&self, why: impl Into<String>) -> Diagnostic {
        Diagnostic::from(Halt::Limit(Limit::SetSize, self.watch.limits.set_size)).with_help(why)
    }

    /// The contents of a set, a sequence or a map, if they are within the limits.
    pub fn items(&mut self, values: Vec<Val>) -> Eval<Items> {
        self.watch.check(Limit::SetSize, values.len())?;
        self.spend(values.len())?;
        let items = Items::from(values);
        self.check_parts(items.weight())?;
        Ok(items)
    }

    pub fn check_memory(&self) -> Eval<()> {
        self.check_parts(0)
    }

    /// Fails if all values together, or one that shares its parts, have too many.
    pub fn check_parts(&self, of_one: usize) -> Eval<()> {
        let scale = self.scale().max(self.watch.limits.states);
        let allowed = scale.saturating_mul(Self::VALUES_PER_MEMBER);
        if held().saturating_sub(self.memory.held_before).max(of_one) > allowed {
            return Err(
                self.too_many(format!("the values in use have over {allowed} parts in all"))
            );
        }
        Ok(())
    }

    pub fn add(&mut self, node: Node) -> Eval<Term> {
        self.watch.check(Limit::Terms, self.terms.len())?;
        self.spend(1)?;
        Ok(self.terms.add(node))
    }

    /// Runs one level of evaluation's recursion. The limit on nesting bounds the stack, so work
    /// with a large frame counts as a level of its own.
    #[inline]
    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Eval<T>) -> Eval<T> {
        self.spend(1)?;
        self.watch.check(Limit::Nesting, self.nesting + 1)?;
        self.nesting += 1;
        let result = deep(|| work(self));
        self.nesting -= 1;
        result
    }

    /// Runs the body of a function.
    #[inline]
    pub fn called<T>(&mut self, work: impl FnOnce(&mut Self) -> Eval<T>) -> Eval<T> {
        self.watch.check(Limit::Depth, self.depth + 1)?;
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    /// Evaluates an expression and converts its value; an error in either is reported there.
    pub fn with_value<T>(
        &mut self,
        id: ExprId,
        env: &Env,
        convert: impl FnOnce(&mut Self, Val) -> Eval<T>,
    ) -> Eval<T> {
        let value = self.data(id, env)?;
        convert(self, value).map_err(|error| self.unit(env).place(error, id))
    }

    /// What an expression stands for, if it is a name.
    pub fn meaning(&mut self, id: ExprId, env: &Env) -> Eval<Option<Meaning>> {
        let unit = self.unit(env);
        let symbol = match unit.tree[id] {
            Ast::Local(symbol) => return Ok(Some(env.look_up(symbol, unit))),
            Ast::Global(symbol) => symbol,
            _ => return Ok(None),
        };
        let name = &unit.tree[symbol];
        Ok(Some(Meaning::Value(match self.program.global(name) {
            Some(&Global::Defined { unit, index }) => {
                let env = self.memory.top_levels[unit].clone();
                return Ok(Some(Meaning::Defined(Site { env, index })));
            }
            Some(&Global::Constructor(number)) => Val::Tag(number),
            Some(&Global::Constant(constant)) => self.constant(constant)?,
            Some(&Global::Builtin(function)) => Val::Builtin(function),
            Some(Global::Unsupported(reason)) => return Err(reason.clone()),
            None if unit.free.contains_key(&symbol) => Val::Symbol(name.into()),
            None => return Err(Diagnostic::invalid(format!("`{name}` is not defined"))),
        })))
    }

    /// Whether some unit uses this name without defining it, and `allows` that unit.
    pub fn is_free(&self, name: &str, allows: impl Fn(&Unit) -> bool) -> bool {
        let uses = |unit: &Unit| unit.tree.find(name).is_some_and(|s| unit.free.contains_key(&s));
        self.units.iter().rev().any(|unit| allows(unit) && uses(unit))
    }

    pub fn allows_undeclared_events(&self) -> bool {
        self.units.iter().any(|unit| unit.undefined != Undefined::Error)
    }

    #[cold]
    pub fn mismatch(&self, wanted: &str, found: &Val) -> Diagnostic {
        let Val::Symbol(name) = found else {
            return Diagnostic::invalid(format!(
                "expected {wanted}, found {}",
                self.describe(found)
            ));
        };
        let error = Diagnostic::invalid(format!("expected {wanted}, but `{name}` is not defined"));
        match nearest(name, self.program.globals.keys().map(|known| &**known)) {
            Some(near) => error.with_help(format!("did you mean `{near}`?")),
            None => error,
        }
    }
}
