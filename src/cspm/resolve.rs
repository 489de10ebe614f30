//! Name resolution: marks each name as local or global, refuses undefined names and misplaced
//! syntax, and records what each closure captures. One pass, linear in the text and the captures.

use rustc_hash::{FxHashMap, FxHashSet};

use super::script::Program;
use super::spelling::nearest;
use super::syntax::ast::*;
use super::syntax::tighten_dots;
use super::unit::{Body, Scope, Undefined, Unit};
use super::usage::{Missing, Uses};
use crate::base::{Diagnostic, Errors, Limit, Watch, deep};
use crate::term::FxIndexSet;

pub type Visited<T = ()> = Result<T, Diagnostic>;

/// What the surroundings of an expression say about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Expected {
    Process,
    Condition,
    /// Something other than an event or a process.
    Data,
    Event,
    /// What `!` sends.
    Sent,
    Any,
}

struct Binding {
    symbol: Atom,
    /// The binding of the same name that this one hides.
    hides: Option<usize>,
    /// Whether it is used other than as an operand of process operators.
    escapes: bool,
}

/// A closure whose body is being resolved.
struct Capturer {
    /// Bindings below this lie outside it.
    floor: usize,
    captures: FxIndexSet<Atom>,
}

pub(super) struct NameResolver<'a> {
    unit: &'a mut Unit,
    program: &'a Program,
    watch: &'a Watch,
    scope: Vec<Binding>,
    innermost: FxHashMap<Atom, usize>,
    capturers: Vec<Capturer>,
    captured: usize,
    /// Bindings below this lie outside the nearest expression that is not a process operand.
    data_floor: usize,
    nesting: usize,
    /// Whether each undefined name first stood as an event or as a process.
    roles: FxHashMap<Atom, Expected>,
    pub uses: Uses,
}

impl<'a> NameResolver<'a> {
    pub fn new(unit: &'a mut Unit, program: &'a Program, watch: &'a Watch) -> Self {
        NameResolver {
            unit,
            program,
            watch,
            scope: Vec::new(),
            innermost: FxHashMap::default(),
            capturers: Vec::new(),
            captured: 0,
            data_floor: 0,
            nesting: 0,
            roles: FxHashMap::default(),
            uses: Uses::default(),
        }
    }

    pub fn assertion(&mut self, assert: &Assert) -> Visited {
        assert.variables.iter().for_each(|variable| self.variable(variable));
        let is_true = matches!(assert.question, Query::IsTrue);
        self.expr(assert.subject, if is_true { Expected::Any } else { Expected::Process })?;
        match assert.question {
            Query::Equals(other) | Query::RefinedBy(_, other) | Query::Refines(_, other) => {
                self.expr(other, Expected::Process)?;
            }
            Query::HasTrace(_, trace) => self.data(trace)?,
            Query::Has(..) | Query::Temporal | Query::IsTrue => {}
        }
        assert.priority.map_or(Ok(()), |set| self.data(set))
    }

    /// Makes a name stand for any process.
    pub fn variable(&mut self, name: &Ident) {
        self.unit.free.entry(name.symbol).or_insert(name.span.clone());
        self.unit.variables.insert(name.symbol);
        self.bind(name.symbol);
    }

    pub fn value(&mut self, id: ExprId) -> Visited {
        self.expr(id, Expected::Any)
    }

    pub fn data(&mut self, id: ExprId) -> Visited {
        self.expr(id, Expected::Data)
    }

    pub fn all_data(&mut self, list: List) -> Visited {
        self.each(list, Self::data)
    }

    fn each(&mut self, list: List, mut visit: impl FnMut(&mut Self, ExprId) -> Visited) -> Visited {
        (0..list.len()).try_for_each(|index| visit(self, self.unit.tree[list][index]))
    }

    fn bind(&mut self, symbol: Atom) {
        let hides = self.innermost.insert(symbol, self.scope.len());
        self.scope.push(Binding { symbol, hides, escapes: false });
    }

    /// Runs `work`, then forgets the names that it bound.
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> Visited<T>) -> Visited<T> {
        let floor = self.scope.len();
        // A scope takes about as much memory as two more levels.
        self.nesting += 2;
        let result = work(self)?;
        self.nesting -= 2;
        for binding in self.scope.drain(floor..).rev() {
            match binding.hides {
                Some(hidden) => self.innermost.insert(binding.symbol, hidden),
                None => self.innermost.remove(&binding.symbol),
            };
        }
        Ok(result)
    }

    /// Runs `work`, and returns the names bound so far that it used.
    fn capturing(&mut self, work: impl FnOnce(&mut Self) -> Visited) -> Visited<Box<[Atom]>> {
        self.capturers.push(Capturer { floor: self.scope.len(), captures: FxIndexSet::default() });
        work(self)?;
        Ok(self.capturers.pop().into_iter().flat_map(|capturer| capturer.captures).collect())
    }

    fn closure(&mut self, id: ExprId, work: impl FnOnce(&mut Self) -> Visited) -> Visited {
        let captures = self.capturing(|this| this.scoped(work))?;
        self.unit.captures.insert(id, captures);
        Ok(())
    }

    /// Binds the variables of patterns that are matched together.
    fn patterns(&mut self, patterns: impl IntoIterator<Item = ExprId>) -> Visited {
        let mut variables = Vec::new();
        for pattern in patterns {
            let is_constant = |name: &str| self.program.is_pattern_constant(name);
            self.unit.read_pattern(pattern, &is_constant, &mut variables)?;
        }
        let mut seen = FxHashSet::default();
        for Ident { symbol, span } in variables {
            if !seen.insert(symbol) {
                let message =
                    format!("`{}` is bound twice in one pattern", &self.unit.tree[symbol]);
                return Err(Diagnostic::invalid(message).at(&self.unit.source, span));
            }
            self.bind(symbol);
        }
        Ok(())
    }

    pub fn definition(&mut self, block: usize, index: usize) -> Visited {
        match self.unit.blocks[block].definitions[index].body.clone() {
            Body::Constant(value) | Body::Whole(value) => self.value(value),
            Body::Function(clauses) => clauses.iter().try_for_each(|clause| {
                let lists = clause.parameters.iter().map(|&list| &self.unit.tree[list]);
                let patterns: Vec<ExprId> = lists.flatten().copied().collect();
                self.scoped(|this| {
                    this.patterns(patterns)?;
                    this.value(clause.body)
                })
            }),
            Body::Subtype(variants) => self.all_data(variants),
            Body::Nametype(value) => self.data(value),
            Body::Part { .. } | Body::Datatype(_) => Ok(()),
        }
    }

    fn expr(&mut self, id: ExprId, position: Expected) -> Visited {
        self.nesting += 1;
        (self.watch.tick().and_then(|()| self.watch.check(Limit::Nesting, self.nesting)))
            .map_err(|halt| self.unit.place(halt.into(), id))?;
        let outer_floor = self.data_floor;
        if position != Expected::Process {
            self.data_floor = self.scope.len();
        }
        deep(|| self.visit(id, position))?;
        self.data_floor = outer_floor;
        self.nesting -= 1;
        Ok(())
    }

    fn visit(&mut self, id: ExprId, position: Expected) -> Visited {
        if self.is_misgrouped_condition(id, position) {
            tighten_dots(&mut self.unit.tree, id);
        }
        match self.unit.tree[id] {
            Ast::Int(_) | Ast::Char(_) | Ast::Timed => Ok(()),
            Ast::Local(_) | Ast::Global(_) | Ast::Bind(_) | Ast::Block(..) => Ok(()),
            Ast::Wildcard => Err(self.unit.invalid(id, "`_` belongs in a pattern")),
            Ast::Name(symbol) => self.name(id, symbol, position),
            Ast::Tuple(items) => self.each(items, Self::value),
            Ast::Collection(_, items, over) | Ast::Relation(items, over) => self.scoped(|this| {
                this.statements(over)?;
                this.each(items, Self::value)
            }),
            Ast::Range(low, high) => [low].into_iter().chain(high).try_for_each(|e| self.data(e)),
            Ast::Pair(left, right) => self.value(left).and_then(|()| self.value(right)),
            Ast::Apply(function, arguments) => {
                self.data(function)?;
                self.each(arguments, Self::value)
            }
            Ast::Lambda(patterns, body) => self.closure(id, |this| {
                this.patterns(this.unit.tree[patterns].to_vec())?;
                this.value(body)
            }),
            Ast::If(condition, then, otherwise) => {
                self.expr(condition, Expected::Condition)?;
                self.expr(then, position)?;
                self.expr(otherwise, position)
            }
            Ast::Let(equations, body) => self.block(id, equations, body, position),
            Ast::Unary(Unary::Not, operand) => self.expr(operand, Expected::Condition),
            Ast::Unary(_, operand) => self.data(operand),
            Ast::Binary(Binary::Prefix, ..) => self.prefixes(id),
            Ast::Binary(op, left, right) => self.binary(id, op, left, right, position),
            Ast::Compose(..) => self.chain(id),
            Ast::Replicated(op, over, body) => self.replicated(id, op, over, body),
            Ast::Rename(process, relation) => {
                self.expr(process, Expected::Process)?;
                self.data(relation)
            }
            Ast::Mu { variable, body, .. } => self.mu(id, variable, body),
        }
    }

    /// Whether this is a dotted value only because dots bind more loosely than comparisons.
    fn is_misgrouped_condition(&self, id: ExprId, position: Expected) -> bool {
        let tree = &self.unit.tree;
        let Ast::Binary(Binary::Dot, first, _) = tree[id] else { return false };
        let starts_with_condition = matches!(
            tree[first],
            Ast::Binary(Binary::Compare(_) | Binary::And | Binary::Or, ..)
                | Ast::Unary(Unary::Not, _)
        );
        position == Expected::Condition
            || position == Expected::Any && starts_with_condition && !tree.is_bracketed(first)
    }

    fn binary(
        &mut self,
        id: ExprId,
        op: Binary,
        left: ExprId,
        right: ExprId,
        position: Expected,
    ) -> Visited {
        let misplaced = |message| Err(self.unit.invalid(id, message));
        let (left_is, right_is) = match op {
            Binary::Field(_) => {
                return misplaced("`?`, `!` and `$` belong in a prefix, before `->`");
            }
            Binary::From => return misplaced("`:` belongs after `?x` or in a generator"),
            Binary::Both => return misplaced("`@@` belongs in a pattern"),
            Binary::Dot => {
                let parts = self.unit.tree.parts(Binary::Dot, id);
                let is = if position == Expected::Process { Expected::Event } else { position };
                parts.iter().try_for_each(|&part| self.expr(part, is))?;
                self.note_dotted(parts[0]);
                return Ok(());
            }
            Binary::Hide | Binary::Project => (Expected::Process, Expected::Data),
            Binary::Prefix => (Expected::Event, Expected::Process),
            Binary::Guard => (Expected::Condition, Expected::Process),
            Binary::And | Binary::Or => (Expected::Condition, Expected::Condition),
            Binary::Compare(_) => (Expected::Any, Expected::Any),
            Binary::Arithmetic(_) | Binary::Concatenate => (Expected::Data, Expected::Data),
        };
        self.expr(left, left_is)?;
        self.expr(right, right_is)
    }

    fn note_dotted(&mut self, head: ExprId) {
        if let Ast::Global(symbol) = self.unit.tree[head] {
            self.unit.dotted.insert(symbol);
        }
    }

    /// A run of prefixes; a loop, since runs get long.
    fn prefixes(&mut self, mut id: ExprId) -> Visited {
        while let Ast::Binary(Binary::Prefix, event, then) = self.unit.tree[id] {
            let (head, fields) = self.unit.tree.fields(event);
            if !fields.is_empty() {
                return self.closure(id, |this| {
                    this.expr(head, Expected::Event)?;
                    this.note_dotted(head);
                    fields
                        .into_iter()
                        .try_for_each(|(field, operand)| this.field(field, operand))?;
                    this.expr(then, Expected::Process)
                });
            }
            self.expr(event, Expected::Event)?;
            id = then;
        }
        self.expr(id, Expected::Process)
    }

    fn field(&mut self, field: FieldKind, operand: ExprId) -> Visited {
        match (field, self.unit.tree[operand]) {
            (FieldKind::Output, _) => self.expr(operand, Expected::Sent),
            (_, Ast::Binary(Binary::From, pattern, set)) => self.generator(pattern, set),
            _ => self.patterns([operand]),
        }
    }

    fn generator(&mut self, pattern: ExprId, source: ExprId) -> Visited {
        self.data(source)?;
        self.patterns([pattern])
    }

    fn statements(&mut self, statements: List) -> Visited {
        self.each(statements, |this, statement| match this.unit.tree[statement] {
            Ast::Binary(Binary::From, pattern, source) => this.generator(pattern, source),
            _ => this.expr(statement, Expected::Condition),
        })
    }

    /// Process operators bracketed to the left; a loop, since chains get long.
    fn chain(&mut self, mut id: ExprId) -> Visited {
        let mut links = Vec::new();
        while let Ast::Compose(op, left, right) = self.unit.tree[id] {
            links.push((op, right));
            id = left;
        }
        self.expr(id, Expected::Process)?;
        links.into_iter().rev().try_for_each(|(op, right)| {
            self.operator(op)?;
            self.expr(right, Expected::Process)
        })
    }

    fn operator(&mut self, op: ProcessOp) -> Visited {
        match op {
            ProcessOp::Parallel(set)
            | ProcessOp::Throw(set)
            | ProcessOp::Linked(set)
            | ProcessOp::Synchronising(set) => self.data(set),
            ProcessOp::Alphabetised(left, right) if left == right => self.data(left),
            ProcessOp::Alphabetised(left, right) => self.data(left).and_then(|()| self.data(right)),
            _ => Ok(()),
        }
    }

    fn replicated(&mut self, id: ExprId, op: ProcessOp, over: List, body: ExprId) -> Visited {
        self.closure(id, |this| {
            if matches!(op, ProcessOp::Alphabetised(..) | ProcessOp::Linked(_)) {
                this.statements(over)?;
                this.operator(op)?;
            } else {
                this.operator(op)?;
                this.statements(over)?;
            }
            this.expr(body, Expected::Process)
        })
    }

    fn block(&mut self, id: ExprId, equations: List, body: ExprId, position: Expected) -> Visited {
        let tree = &mut self.unit.tree;
        if tree[equations].iter().any(|&local| tree[local] == Ast::Timed) {
            tree.replace(id, Ast::Timed);
            return Ok(());
        }
        let block = self.unit.blocks.len();
        self.unit.blocks.push(Scope::default());
        self.unit.tree.replace(id, Ast::Block(block as u32, body));
        self.each(equations, |this, equation| {
            this.unit.add_equation(block, equation, &|name| this.program.is_pattern_constant(name))
        })?;
        self.scoped(|this| {
            this.unit.blocks[block].captures = this.capturing(|this| {
                let definitions = &this.unit.blocks[block].definitions;
                let names: Vec<Atom> = definitions.iter().filter_map(|d| d.name).collect();
                names.into_iter().for_each(|name| this.bind(name));
                let count = this.unit.blocks[block].definitions.len();
                (0..count).try_for_each(|index| this.definition(block, index))
            })?;
            this.expr(body, position)
        })
    }

    fn mu(&mut self, id: ExprId, variable: Atom, body: ExprId) -> Visited {
        let mut escapes = false;
        self.closure(id, |this| {
            let own = this.scope.len();
            this.bind(variable);
            this.expr(body, Expected::Process)?;
            escapes = this.scope[own].escapes;
            Ok(())
        })?;
        if escapes {
            // It becomes a closure, into which the variables of outer `mu`s escape in turn.
            for symbol in &self.unit.captures[&id] {
                self.scope[self.innermost[symbol]].escapes = true;
            }
        }
        self.unit.tree.replace(id, Ast::Mu { variable, body, escapes });
        Ok(())
    }

    fn name(&mut self, id: ExprId, symbol: Atom, position: Expected) -> Visited {
        if let Some(&index) = self.innermost.get(&symbol) {
            self.scope[index].escapes |= index < self.data_floor;
            for capturer in self.capturers.iter_mut().rev() {
                if index >= capturer.floor || !capturer.captures.insert(symbol) {
                    break;
                }
                self.captured += 1;
            }
            self.unit.tree.replace(id, Ast::Local(symbol));
            let within_limit = self.watch.check(Limit::Terms, self.captured);
            return within_limit.map_err(|halt| self.unit.place(halt.into(), id));
        }
        self.unit.tree.replace(id, Ast::Global(symbol));
        if self.program.global(&self.unit.tree[symbol]).is_some() {
            self.uses.names.push(symbol);
            return Ok(());
        }
        match (self.unit.undefined, position) {
            (Undefined::EventOrVariable, _)
            | (Undefined::Event, Expected::Event | Expected::Sent | Expected::Any) => {
                if matches!(position, Expected::Event | Expected::Process)
                    && *self.roles.entry(symbol).or_insert(position) != position
                {
                    let name = &self.unit.tree[symbol];
                    let message = format!("`{name}` is used both as an event and as a process");
                    return Err(self.unit.invalid(id, message));
                }
                self.unit.free.entry(symbol).or_insert(self.unit.tree.span(id));
                self.unit.variables.extend((position == Expected::Process).then_some(symbol));
                Ok(())
            }
            _ => {
                // The loader refuses the script, once it has heard of every such name.
                let is_data = !matches!(position, Expected::Process | Expected::Event);
                let alike = || self.uses.missing.iter().filter(|it| it.is_data == is_data);
                if alike().count() <= Errors::MOST && alike().all(|it| it.symbol != symbol) {
                    let error = self.undefined(id, symbol, position);
                    self.uses.missing.push(Missing { symbol, is_data, error });
                }
                Ok(())
            }
        }
    }

    fn undefined(&self, id: ExprId, symbol: Atom, position: Expected) -> Diagnostic {
        let name = &self.unit.tree[symbol];
        let error = self.unit.invalid(id, format!("`{name}` is not defined"));
        let locals = self.scope.iter().map(|binding| &self.unit.tree[binding.symbol]);
        let known = locals.chain(self.program.globals.keys().map(|name| &**name));
        match (nearest(name, known), position) {
            (Some(near), _) => error.with_help(format!("did you mean `{near}`?")),
            (None, Expected::Event) => error.with_help(format!("declare it: `channel {name}`")),
            (None, Expected::Process) => error.with_help(format!(
                "define it, or state a law of all processes: `assert forall {name} @ ...`"
            )),
            (None, _) => error,
        }
    }
}
