//! Loading: reads a text and its includes, enters their names, then resolves their expressions.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

use super::builtin::Primitive;
use super::resolve::NameResolver;
use super::script::{Assertion, Constructor, Global, Notice, Print, Program, Script};
use super::syntax::ast::*;
use super::syntax::{Phrase, fold, parse};
use super::unit::{Body, Undefined, Unit, defined_twice};
use super::usage::{Dependencies, Purpose};
use crate::base::{Diagnostic, Errors, Source, Watch, deep};

/// Which of the new texts may leave events undeclared and processes undefined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lenient {
    None,
    /// It was typed in; what it includes was not.
    First,
    All,
}

/// Adds a text to a script. A text that has no path was typed in.
pub(super) fn extend(
    script: &Script,
    source: Arc<Source>,
    path: Option<&Path>,
    lenient: Lenient,
    watch: &Watch,
) -> Result<Script, Diagnostic> {
    let mut program = Program::clone(&script.0);
    (program.newest, program.notices) = Default::default();
    program.earlier_assertions = program.assertions.len();
    let mut loader = Linker {
        first_unit: program.units.len(),
        program,
        watch,
        units: Vec::new(),
        declarations: Vec::new(),
        reading: path.iter().map(|path| watch.loader().canonical(path)).collect(),
        read: FxHashSet::default(),
        places: FxHashMap::default(),
        law_names: FxHashSet::default(),
        usage: Dependencies::default(),
    };
    loader.read(source, path.unwrap_or(Path::new("")), None)?;
    loader.finish(lenient).map(|program| Script(program.into()))
}

/// A declaration, with the unit that holds it.
struct Placed {
    unit: usize,
    declaration: Declaration,
    /// Why it is left out, if it lies in a module or a timed section.
    left_out: Option<LeftOut>,
}

#[derive(Clone)]
struct LeftOut {
    reason: Diagnostic,
    /// Whether its names can be used outside the section as they are.
    visible: bool,
}

struct Linker<'a> {
    program: Program,
    watch: &'a Watch,
    /// The number in the program of the first of `units`.
    first_unit: usize,
    units: Vec<Unit>,
    /// In the order of the text, with each include in its place.
    declarations: Vec<Placed>,
    /// The files whose includes are being read.
    reading: FxHashSet<PathBuf>,
    read: FxHashSet<PathBuf>,
    /// Where each new name is defined: a unit and an offset.
    places: FxHashMap<CompactString, (usize, usize)>,
    law_names: FxHashSet<String>,
    usage: Dependencies,
}

impl Linker<'_> {
    fn read(
        &mut self,
        source: Arc<Source>,
        path: &Path,
        around: Option<LeftOut>,
    ) -> Result<(), Diagnostic> {
        let (tree, declarations) = parse(&source, Phrase::Script, self.watch)?;
        let unit = self.units.len();
        self.units.push(Unit::new(Arc::clone(&source), tree, Undefined::Error));
        let (mut sections, mut errors) = (Vec::from_iter(around), Errors::default());
        for declaration in declarations {
            let left_out = sections.last().cloned();
            match declaration {
                Declaration::Include(file, span) => {
                    let included =
                        deep(|| self.include(&path.with_file_name("").join(file), left_out));
                    errors.keep(included.map_err(|error| error.at(&source, span)))?;
                }
                Declaration::Enter(section) => sections.push(self.enter(unit, section, left_out)),
                Declaration::Leave => drop(sections.pop()),
                _ => self.declarations.push(Placed { unit, declaration, left_out }),
            }
        }
        errors.finish()
    }

    fn include(&mut self, path: &Path, around: Option<LeftOut>) -> Result<(), Diagnostic> {
        let file = self.watch.loader().canonical(path);
        if !self.reading.insert(file.clone()) {
            return Err(Diagnostic::invalid(format!("{} includes itself", path.display())));
        }
        let read = match self.read.insert(file.clone()) {
            true => Source::read(path, self.watch).and_then(|it| self.read(it, path, around)),
            false => Ok(()),
        };
        self.reading.remove(&file);
        read
    }

    fn enter(&mut self, unit: usize, section: Enclosure, around: Option<LeftOut>) -> LeftOut {
        let Unit { source, tree, .. } = &self.units[unit];
        let (what, span) = match &section {
            Enclosure::Module(name) => ("modules", name.span.clone()),
            Enclosure::Timed(span) => ("Timed sections", span.clone()),
        };
        let reason = Diagnostic::unsupported(format!("{what} are not supported"));
        let reason = reason.at(source, span.clone());
        if around.is_none() {
            let warning = Diagnostic::warning(format!("{}: this is left out", reason.message()));
            self.program.notices.push(Notice::Warning(warning.at(source, span)));
        }
        if let Enclosure::Module(name) = &section {
            let qualifier = format!("{}::", &tree[name.symbol]).into();
            self.program.globals.insert(qualifier, Global::Unsupported(reason.clone()));
        }
        let visible = matches!(section, Enclosure::Timed(_)) && around.is_none_or(|s| s.visible);
        LeftOut { reason, visible }
    }

    fn finish(mut self, lenient: Lenient) -> Result<Program, Diagnostic> {
        let (declarations, mut errors) =
            (std::mem::take(&mut self.declarations), Errors::default());
        // Patterns cannot be read before the constructors are known.
        for placed in &declarations {
            match &placed.left_out {
                None => errors.keep_once(self.declare_type(placed.unit, &placed.declaration))?,
                Some(left_out) => self.leave_out(placed.unit, &placed.declaration, left_out),
            }
        }
        for Placed { unit, declaration, left_out } in &declarations {
            if let (Declaration::Equation(equation), None) = (declaration, left_out) {
                let is_constant = |name: &str| self.program.is_pattern_constant(name);
                errors.keep_once(self.units[*unit].add_equation(0, *equation, &is_constant))?;
            }
        }
        let has_channels = self.program.hidden_channels.is_some()
            || self.program.constructors.iter().any(|constructor| constructor.is_channel);
        for unit in 0..self.units.len() {
            let is_lenient = lenient == Lenient::All || lenient == Lenient::First && unit == 0;
            self.units[unit].undefined = match (is_lenient, has_channels) {
                (true, _) => Undefined::EventOrVariable,
                (false, false) => Undefined::Event,
                (false, true) => Undefined::Error,
            };
            for index in 0..self.units[unit].blocks[0].definitions.len() {
                let definition = &self.units[unit].blocks[0].definitions[index];
                if let Some(symbol) = definition.name {
                    let name = Ident { symbol, span: definition.span.clone() };
                    let meaning = Global::Defined { unit: self.first_unit + unit, index };
                    errors.keep_once(self.bind(unit, &name, meaning))?;
                }
            }
        }
        // What a faulty declaration failed to define would be reported as undefined.
        errors.finish()?;
        for Placed { unit, declaration, left_out } in &declarations {
            if let (Declaration::External(names), None) = (declaration, left_out) {
                names.iter().for_each(|name| self.import(*unit, name));
            }
        }
        for (number, unit) in self.units.iter_mut().enumerate() {
            for index in 0..unit.blocks[0].definitions.len() {
                let name = unit.blocks[0].definitions[index].name;
                let mut resolver = NameResolver::new(unit, &self.program, self.watch);
                errors.keep(resolver.definition(0, index))?;
                let role = name.map_or(Purpose::Root, |name| Purpose::Defines(vec![name]));
                self.usage.add(number, role, resolver.uses, &mut errors)?;
            }
        }
        let mut lines = vec![LineCounter::default(); self.units.len()];
        for placed in declarations {
            self.resolve(&placed, &mut errors)?;
            let lines = &mut lines[placed.unit];
            self.record(placed, lines);
        }
        let has_assertions = !self.program.assertions.is_empty();
        let warnings = self.usage.judge(&self.units, has_assertions, errors)?;
        self.program.notices.extend(warnings.into_iter().map(Notice::Warning));
        self.program.units.extend(self.units.into_iter().map(Arc::new));
        Ok(self.program)
    }

    fn bind(&mut self, unit: usize, name: &Ident, meaning: Global) -> Result<(), Diagnostic> {
        let text = &self.units[unit].tree[name.symbol];
        if let Some((other, offset)) = self.places.insert(text.into(), (unit, name.span.start)) {
            let error = defined_twice(text, (&self.units[other].source, offset));
            return Err(error.at(&self.units[unit].source, name.span.clone()));
        }
        let source = Arc::clone(&self.units[unit].source);
        self.program.newest.push((text.into(), source, name.span.clone()));
        self.program.globals.insert(text.into(), meaning);
        Ok(())
    }

    fn declare_type(&mut self, unit: usize, declaration: &Declaration) -> Result<(), Diagnostic> {
        let (name, body) = match declaration {
            Declaration::Channel(names, fields) => {
                return names.iter().try_for_each(|name| self.construct(unit, name, *fields, true));
            }
            Declaration::Datatype(name, variants) => {
                let first = self.program.constructors.len() as u32;
                for index in 0..variants.len() {
                    let tree = &self.units[unit].tree;
                    let variant = tree[*variants][index];
                    let (head, fields) = match tree[variant] {
                        Ast::Binary(Binary::Dot, head, fields) => (head, Some(fields)),
                        _ => (variant, None),
                    };
                    let Ast::Name(symbol) = tree[head] else {
                        return Err(self.units[unit].invalid(head, "expected a constructor's name"));
                    };
                    self.construct(unit, &Ident { symbol, span: tree.span(head) }, fields, false)?;
                }
                (name, Body::Datatype(first..self.program.constructors.len() as u32))
            }
            Declaration::Subtype(name, variants) => (name, Body::Subtype(*variants)),
            Declaration::Nametype(name, value) => (name, Body::Nametype(*value)),
            _ => return Ok(()),
        };
        self.units[unit].define(0, name.clone(), body)
    }

    fn construct(
        &mut self,
        unit: usize,
        name: &Ident,
        fields: Option<ExprId>,
        is_channel: bool,
    ) -> Result<(), Diagnostic> {
        self.bind(unit, name, Global::Constructor(self.program.constructors.len() as u32))?;
        let name = self.units[unit].tree[name.symbol].into();
        let unit = self.first_unit + unit;
        self.program.constructors.push(Constructor { name, unit, fields, is_channel });
        Ok(())
    }

    /// Makes whatever depends on a declaration unsupported.
    fn leave_out(&mut self, unit: usize, declaration: &Declaration, left_out: &LeftOut) {
        let unit = &self.units[unit];
        match declaration {
            Declaration::Channel(..) => {
                self.program.hidden_channels = Some(left_out.reason.clone())
            }
            Declaration::Equation(equation) if left_out.visible => {
                if let Ast::Name(name) = unit.tree[unit.head(unit.tree.sides(*equation).0).0] {
                    let meaning = Global::Unsupported(left_out.reason.clone());
                    self.program.globals.insert(unit.tree[name].into(), meaning);
                }
            }
            _ => {}
        }
    }

    /// Takes in a name of `transparent` or `external`.
    fn import(&mut self, unit: usize, name: &Ident) {
        let Unit { source, tree, .. } = &self.units[unit];
        let text = &tree[name.symbol];
        let message = format!("the external function `{text}` is not supported");
        let reason = Diagnostic::unsupported(&message).at(source, name.span.clone());
        match self.program.globals.entry(text.into()).or_insert(Global::Unsupported(reason)) {
            Global::Builtin(function) if function.primitive() == Primitive::Unsupported => {}
            Global::Unsupported(_) => {}
            _ => return,
        }
        let warning = Diagnostic::warning(message).at(source, name.span.clone());
        self.program.notices.push(Notice::Warning(warning));
    }

    /// Resolves what is not a definition.
    fn resolve(&mut self, placed: &Placed, errors: &mut Errors) -> Result<(), Diagnostic> {
        let mut resolver =
            NameResolver::new(&mut self.units[placed.unit], &self.program, self.watch);
        let (resolved, role) = match &placed.declaration {
            _ if placed.left_out.is_some() => return Ok(()),
            Declaration::Assert(_, assert) => (resolver.assertion(assert), Purpose::Root),
            Declaration::Print(expr) => (resolver.value(*expr), Purpose::Defines(Vec::new())),
            Declaration::Channel(names, Some(fields)) => {
                let names = names.iter().map(|name| name.symbol).collect();
                (resolver.data(*fields), Purpose::Defines(names))
            }
            Declaration::Datatype(_, variants) => (resolver.all_data(*variants), Purpose::Root),
            _ => return Ok(()),
        };
        errors.keep(resolved)?;
        self.usage.add(placed.unit, role, resolver.uses, errors)
    }

    /// Lists an assertion or a `print`.
    fn record(&mut self, placed: Placed, lines: &mut LineCounter) {
        let Unit { source, tree, .. } = &self.units[placed.unit];
        let unit = self.first_unit + placed.unit;
        match (placed.declaration, placed.left_out) {
            (Declaration::Assert(start, assert), left_out) => {
                if let Some(name) = &assert.name {
                    let heading = start..assert.span.start;
                    self.program.notices.push(if self.law_names.insert(name.clone()) {
                        Notice::Law(name.clone(), Arc::clone(source), heading)
                    } else {
                        let message = format!("`{name}` is also the name of an earlier law");
                        Notice::Warning(Diagnostic::warning(message).at(source, heading))
                    });
                }
                self.program.assertions.push(Assertion {
                    file: source.name.clone(),
                    line: lines.at(source, start),
                    text: fold(&source.text[assert.span.clone()]),
                    negated: assert.negated,
                    name: assert.name.clone(),
                    bound: assert.bound(tree),
                    unit,
                    syntax: left_out.map_or(Ok(assert), |left_out| Err(left_out.reason)),
                });
            }
            (Declaration::Print(expr), None) => {
                let span = tree.span(expr);
                let (line, text) = (lines.at(source, span.start), fold(&source.text[span]));
                let file = source.name.clone();
                self.program.prints.push(Print { file, line, text, unit, expr });
            }
            _ => {}
        }
    }
}

/// Finds the lines of rising offsets in one pass over the text.
#[derive(Clone, Default)]
struct LineCounter {
    offset: usize,
    breaks: usize,
}

impl LineCounter {
    fn at(&mut self, source: &Source, offset: usize) -> usize {
        self.breaks += source.text[self.offset..offset].matches('\n').count();
        self.offset = offset;
        self.breaks + 1
    }
}
