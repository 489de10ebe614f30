//! Name resolution: marks each name as local or global, refuses undefined names and misplaced
//! syntax, and records what each closure captures. One pass, linear in the text and the captures.

use rustc_hash::{FxHashMap, FxHashSet};

use super::script::Program;
use super::spelling::nearest;
use super::syntax::ast::*;
use super::syntax::tighten_dots;
use super::unit::{Block, Body, Undefined, Unit};
use super::usage::Uses;
use crate::base::{Diagnostic, Limit, Watch, deep};
use crate::term::FxIndexSet;

type Outcome<T = ()> = Result<T, Diagnostic>;

/// What the surroundings of an expression say about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Position {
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
    symbol: Symbol,
    /// The binding of the same name that this one hides.
    hides: Option<usize>,
    /// Whether it is used other than as an operand of process operators.
    escapes: bool,
}

/// A closure whose body is being resolved.
struct Capturer {
    /// Bindings below this lie outside it.
    floor: usize,
    captures: FxIndexSet<Symbol>,
}

pub(super) struct Resolver<'a> {
    unit: &'a mut Unit,
    program: &'a Program,
    watch: &'a Watch,
    scope: Vec<Binding>,
    innermost: FxHashMap<Symbol, usize>,
    capturers: Vec<Capturer>,
    captured: usize,
    /// Bindings below this lie outside the nearest expression that is not a process operand.
    data_floor: usize,
    nesting: usize,
    /// Whether each undefined name first stood as an event or as a process.
    roles: FxHashMap<Symbol, Position>,
    pub uses: Uses,
}

impl<'a> Resolver<'a> {
    pub fn new(unit: &'a mut Unit, program: &'a Program, watch: &'a Watch) -> Self {
        Resolver {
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

    pub fn assertion(&mut self, assert: &Assert) -> Outcome {
        assert.variables.iter().for_each(|variable| self.variable(variable));
        let is_true = matches!(assert.question, Question::IsTrue);
        self.expr(assert.subject, if is_true { Position::Any } else { Position::Process })?;
        match assert.question {
            Question::Equals(other)
            | Question::RefinedBy(_, other)
            | Question::Refines(_, other) => {
                self.expr(other, Position::Process)?;
            }
            Question::HasTrace(_, trace) => self.data(trace)?,
            Question::Has(..) | Question::Temporal | Question::IsTrue => {}
        }
        assert.priority.map_or(Ok(()), |set| self.data(set))
    }

    /// Makes a name stand for any process.
    pub fn variable(&mut self, name: &Ident) {
        self.unit.free.entry(name.symbol).or_insert(name.span.clone());
        self.unit.variables.insert(name.symbol);
        self.bind(name.symbol);
    }

    pub fn value(&mut self, id: ExprId) -> Outcome {
        self.expr(id, Position::Any)
    }

    pub fn data(&mut self, id: ExprId) -> Outcome {
        self.expr(id, Position::Data)
    }

    pub fn all_data(&mut self, list: List) -> Outcome {
        self.each(list, Self::data)
    }

    fn each(&mut self, list: List, mut visit: impl FnMut(&mut Self, ExprId) -> Outcome) -> Outcome {
        (0..list.len()).try_for_each(|index| visit(self, self.unit.tree[list][index]))
    }

    fn bind(&mut self, symbol: Symbol) {
        let hides = self.innermost.insert(symbol, self.scope.len());
        self.scope.push(Binding { symbol, hides, escapes: false });
    }

    /// Runs `work`, then forgets the names that it bound.
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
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
    fn capturing(&mut self, work: impl FnOnce(&mut Self) -> Outcome) -> Outcome<Box<[Symbol]>> {
        self.capturers.push(Capturer { floor: self.scope.len(), captures: FxIndexSet::default() });
        work(self)?;
        Ok(self.capturers.pop().into_iter().flat_map(|capturer| capturer.captures).collect())
    }

    fn closure(&mut self, id: ExprId, work: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let captures = self.capturing(|this| this.scoped(work))?;
        self.unit.captures.insert(id, captures);
        Ok(())
    }

    /// Binds the variables of patterns that are matched together.
    fn patterns(&mut self, patterns: impl IntoIterator<Item = ExprId>) -> Outcome {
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

    pub fn definition(&mut self, block: usize, index: usize) -> Outcome {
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

    fn expr(&mut self, id: ExprId, position: Position) -> Outcome {
        self.nesting += 1;
        (self.watch.tick().and_then(|()| self.watch.check(Limit::Nesting, self.nesting)))
            .map_err(|halt| self.unit.place(halt.into(), id))?;
        let outer_floor = self.data_floor;
        if position != Position::Process {
            self.data_floor = self.scope.len();
        }
        deep(|| self.visit(id, position))?;
        self.data_floor = outer_floor;
        self.nesting -= 1;
        Ok(())
    }

    fn visit(&mut self, id: ExprId, position: Position) -> Outcome {
        if self.is_misgrouped_condition(id, position) {
            tighten_dots(&mut self.unit.tree, id);
        }
        match self.unit.tree[id] {
            Expr::Int(_) | Expr::Char(_) | Expr::Timed => Ok(()),
            Expr::Local(_) | Expr::Global(_) | Expr::Bind(_) | Expr::Block(..) => Ok(()),
            Expr::Wildcard => Err(self.unit.invalid(id, "`_` belongs in a pattern")),
            Expr::Name(symbol) => self.name(id, symbol, position),
            Expr::Tuple(items) => self.each(items, Self::value),
            Expr::Collection(_, items, over) | Expr::Relation(items, over) => self.scoped(|this| {
                this.statements(over)?;
                this.each(items, Self::value)
            }),
            Expr::Range(low, high) => [low].into_iter().chain(high).try_for_each(|e| self.data(e)),
            Expr::Pair(left, right) => self.value(left).and_then(|()| self.value(right)),
            Expr::Apply(function, arguments) => {
                self.data(function)?;
                self.each(arguments, Self::value)
            }
            Expr::Lambda(patterns, body) => self.closure(id, |this| {
                this.patterns(this.unit.tree[patterns].to_vec())?;
                this.value(body)
            }),
            Expr::If(condition, then, otherwise) => {
                self.expr(condition, Position::Condition)?;
                self.expr(then, position)?;
                self.expr(otherwise, position)
            }
            Expr::Let(equations, body) => self.block(id, equations, body, position),
            Expr::Unary(Unary::Not, operand) => self.expr(operand, Position::Condition),
            Expr::Unary(_, operand) => self.data(operand),
            Expr::Binary(Binary::Prefix, ..) => self.prefixes(id),
            Expr::Binary(op, left, right) => self.binary(id, op, left, right, position),
            Expr::Compose(..) => self.chain(id),
            Expr::Replicated(op, over, body) => self.replicated(id, op, over, body),
            Expr::Rename(process, relation) => {
                self.expr(process, Position::Process)?;
                self.data(relation)
            }
            Expr::Mu { variable, body, .. } => self.mu(id, variable, body),
        }
    }

    /// Whether this is a dotted value only because dots bind more loosely than comparisons.
    fn is_misgrouped_condition(&self, id: ExprId, position: Position) -> bool {
        let tree = &self.unit.tree;
        let Expr::Binary(Binary::Dot, first, _) = tree[id] else { return false };
        let starts_with_condition = matches!(
            tree[first],
            Expr::Binary(Binary::Compare(_) | Binary::And | Binary::Or, ..)
                | Expr::Unary(Unary::Not, _)
        );
        position == Position::Condition
            || position == Position::Any && starts_with_condition && !tree.is_bracketed(first)
    }

    fn binary(
        &mut self,
        id: ExprId,
        op: Binary,
        left: ExprId,
        right: ExprId,
        position: Position,
    ) -> Outcome {
        let misplaced = |message| Err(self.unit.invalid(id, message));
        let (left_is, right_is) = match op {
            Binary::Field(_) => {
                return misplaced("`?`, `!` and `$` belong in a prefix, before `->`");
            }
            Binary::From => return misplaced("`:` belongs after `?x` or in a generator"),
            Binary::Both => return misplaced("`@@` belongs in a pattern"),
            Binary::Dot => {
                let parts = self.unit.tree.parts(Binary::Dot, id);
                let is = if position == Position::Process { Position::Event } else { position };
                parts.iter().try_for_each(|&part| self.expr(part, is))?;
                self.note_dotted(parts[0]);
                return Ok(());
            }
            Binary::Hide | Binary::Project => (Position::Process, Position::Data),
            Binary::Prefix => (Position::Event, Position::Process),
            Binary::Guard => (Position::Condition, Position::Process),
            Binary::And | Binary::Or => (Position::Condition, Position::Condition),
            Binary::Compare(_) => (Position::Any, Position::Any),
            Binary::Arithmetic(_) | Binary::Concatenate => (Position::Data, Position::Data),
        };
        self.expr(left, left_is)?;
        self.expr(right, right_is)
    }

    fn note_dotted(&mut self, head: ExprId) {
        if let Expr::Global(symbol) = self.unit.tree[head] {
            self.unit.dotted.insert(symbol);
        }
    }

    /// A run of prefixes; a loop, since runs get long.
    fn prefixes(&mut self, mut id: ExprId) -> Outcome {
        while let Expr::Binary(Binary::Prefix, event, then) = self.unit.tree[id] {
            let (head, fields) = self.unit.tree.fields(event);
            if !fields.is_empty() {
                return self.closure(id, |this| {
                    this.expr(head, Position::Event)?;
                    this.note_dotted(head);
                    fields
                        .into_iter()
                        .try_for_each(|(field, operand)| this.field(field, operand))?;
                    this.expr(then, Position::Process)
                });
            }
            self.expr(event, Position::Event)?;
            id = then;
        }
        self.expr(id, Position::Process)
    }

    fn field(&mut self, field: Field, operand: ExprId) -> Outcome {
        match (field, self.unit.tree[operand]) {
            (Field::Output, _) => self.expr(operand, Position::Sent),
            (_, Expr::Binary(Binary::From, pattern, set)) => self.generator(pattern, set),
            _ => self.patterns([operand]),
        }
    }

    fn generator(&mut self, pattern: ExprId, source: ExprId) -> Outcome {
        self.data(source)?;
        self.patterns([pattern])
    }

    fn statements(&mut self, statements: List) -> Outcome {
        self.each(statements, |this, statement| match this.unit.tree[statement] {
            Expr::Binary(Binary::From, pattern, source) => this.generator(pattern, source),
            _ => this.expr(statement, Position::Condition),
        })
    }

    /// Process operators bracketed to the left; a loop, since chains get long.
    fn chain(&mut self, mut id: ExprId) -> Outcome {
        let mut links = Vec::new();
        while let Expr::Compose(op, left, right) = self.unit.tree[id] {
            links.push((op, right));
            id = left;
        }
        self.expr(id, Position::Process)?;
        links.into_iter().rev().try_for_each(|(op, right)| {
            self.operator(op)?;
            self.expr(right, Position::Process)
        })
    }

    fn operator(&mut self, op: Operator) -> Outcome {
        match op {
            Operator::Parallel(set)
            | Operator::Throw(set)
            | Operator::Linked(set)
            | Operator::Synchronising(set) => self.data(set),
            Operator::Alphabetised(left, right) if left == right => self.data(left),
            Operator::Alphabetised(left, right) => self.data(left).and_then(|()| self.data(right)),
            _ => Ok(()),
        }
    }

    fn replicated(&mut self, id: ExprId, op: Operator, over: List, body: ExprId) -> Outcome {
        self.closure(id, |this| {
            if matches!(op, Operator::Alphabetised(..) | Operator::Linked(_)) {
                this.statements(over)?;
                this.operator(op)?;
            } else {
                this.operator(op)?;
                this.statements(over)?;
            }
            this.expr(body, Position::Process)
        })
    }

    fn block(&mut self, id: ExprId, equations: List, body: ExprId, position: Position) -> Outcome {
        let tree = &mut self.unit.tree;
        if tree[equations].iter().any(|&local| tree[local] == Expr::Timed) {
            tree.replace(id, Expr::Timed);
            return Ok(());
        }
        let block = self.unit.blocks.len();
        self.unit.blocks.push(Block::default());
        self.unit.tree.replace(id, Expr::Block(block as u32, body));
        self.each(equations, |this, equation| {
            this.unit.add_equation(block, equation, &|name| this.program.is_pattern_constant(name))
        })?;
        self.scoped(|this| {
            this.unit.blocks[block].captures = this.capturing(|this| {
                let definitions = &this.unit.blocks[block].definitions;
                let names: Vec<Symbol> = definitions.iter().filter_map(|d| d.name).collect();
                names.into_iter().for_each(|name| this.bind(name));
                let count = this.unit.blocks[block].definitions.len();
                (0..count).try_for_each(|index| this.definition(block, index))
            })?;
            this.expr(body, position)
        })
    }

    fn mu(&mut self, id: ExprId, variable: Symbol, body: ExprId) -> Outcome {
        let mut escapes = false;
        self.closure(id, |this| {
            let own = this.scope.len();
            this.bind(variable);
            this.expr(body, Position::Process)?;
            escapes = this.scope[own].escapes;
            Ok(())
        })?;
        if escapes {
            // It becomes a closure, into which the variables of outer `mu`s escape in turn.
            for symbol in &self.unit.captures[&id] {
                self.scope[self.innermost[symbol]].escapes = true;
            }
        }
        self.unit.tree.replace(id, Expr::Mu { variable, body, escapes });
        Ok(())
    }

    fn name(&mut self, id: ExprId, symbol: Symbol, position: Position) -> Outcome {
        if let Some(&index) = self.innermost.get(&symbol) {
            self.scope[index].escapes |= index < self.data_floor;
            for capturer in self.capturers.iter_mut().rev() {
                if index >= capturer.floor || !capturer.captures.insert(symbol) {
                    break;
                }
                self.captured += 1;
            }
            self.unit.tree.replace(id, Expr::Local(symbol));
            let within_limit = self.watch.check(Limit::Terms, self.captured);
            return within_limit.map_err(|halt| self.unit.place(halt.into(), id));
        }
        self.unit.tree.replace(id, Expr::Global(symbol));
        if self.program.global(&self.unit.tree[symbol]).is_some() {
            self.uses.names.push(symbol);
            return Ok(());
        }
        match (self.unit.undefined, position) {
            (Undefined::EventOrVariable, _)
            | (Undefined::Event, Position::Event | Position::Sent | Position::Any) => {
                if matches!(position, Position::Event | Position::Process)
                    && *self.roles.entry(symbol).or_insert(position) != position
                {
                    let name = &self.unit.tree[symbol];
                    let message = format!("`{name}` is used both as an event and as a process");
                    return Err(self.unit.invalid(id, message));
                }
                self.unit.free.entry(symbol).or_insert(self.unit.tree.span(id));
                self.unit.variables.extend((position == Position::Process).then_some(symbol));
                Ok(())
            }
            (_, Position::Process | Position::Event) => Err(self.undefined(id, symbol, position)),
            _ if self.uses.undefined.is_some() => Ok(()),
            _ => {
                let error = self.undefined(id, symbol, position);
                let warning = format!("{}, but no assertion needs it", error.message());
                self.uses.undefined =
                    Some((error, self.unit.place(Diagnostic::warning(warning), id)));
                Ok(())
            }
        }
    }

    fn undefined(&self, id: ExprId, symbol: Symbol, position: Position) -> Diagnostic {
        let name = &self.unit.tree[symbol];
        let error = self.unit.invalid(id, format!("`{name}` is not defined"));
        let locals = self.scope.iter().map(|binding| &self.unit.tree[binding.symbol]);
        let known = locals.chain(self.program.globals.keys().map(|name| &**name));
        match (nearest(name, known), position) {
            (Some(near), _) => error.with_help(format!("did you mean `{near}`?")),
            (None, Position::Event) => error.with_help(format!("declare it: `channel {name}`")),
            (None, Position::Process) => error.with_help(format!(
                "define it, or state a law of all processes: `assert forall {name} @ ...`"
            )),
            (None, _) => error,
        }
    }
}
