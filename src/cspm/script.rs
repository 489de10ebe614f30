//! A loaded script.

use std::path::Path;
use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::builtin::{Builtin, CONSTANTS, Constant};
use super::load::{Lenient, extend};
use super::syntax::ast::{Assert, ExprId, Extent};
use super::unit::Unit;
use crate::base::{Diagnostic, Source, Watch};
use crate::term::FxIndexSet;

/// A parsed script whose names are resolved. Immutable, and cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Script(pub(super) Arc<Program>);

#[derive(Clone, Debug)]
pub struct Assertion {
    pub file: String,
    pub line: usize,
    /// As written after `assert` and any name, `not` included, on one line and without comments.
    pub text: String,
    pub negated: bool,
    pub name: Option<String>,
    /// The names that its `forall` binds.
    pub bound: Vec<String>,
    pub(super) unit: usize,
    /// An error if the assertion lies in a section that is left out.
    pub(super) syntax: Result<Box<Assert>, Diagnostic>,
}

/// Something in a text that does not keep it from loading.
#[derive(Clone, Debug)]
pub enum Notice {
    Warning(Diagnostic),
    /// The first law of a name, with the place of its heading.
    Law(String, Arc<Source>, Extent),
}

/// A `print` declaration.
#[derive(Clone, Debug)]
pub struct Print {
    pub file: String,
    pub line: usize,
    pub text: String,
    pub(super) unit: usize,
    pub(super) expr: ExprId,
}

/// What a name means at the top level.
#[derive(Clone, Debug)]
pub(super) enum Global {
    /// A definition in the first block of a unit.
    Defined {
        unit: usize,
        index: usize,
    },
    Constructor(u32),
    Constant(Constant),
    Builtin(Builtin),
    /// Defined by something that is left out, for this reason.
    Unsupported(Diagnostic),
}

/// A channel, or a constructor of a datatype.
#[derive(Clone, Debug)]
pub(super) struct Constructor {
    pub name: CompactString,
    pub unit: usize,
    /// The type of its fields.
    pub fields: Option<ExprId>,
    pub is_channel: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Program {
    pub units: Vec<Arc<Unit>>,
    pub globals: FxHashMap<CompactString, Global>,
    pub constructors: Vec<Constructor>,
    /// Why `Events` is not known, if a section that is left out declares channels.
    pub hidden_channels: Option<Diagnostic>,
    pub assertions: Vec<Assertion>,
    pub prints: Vec<Print>,
    /// Those of the latest text.
    pub notices: Vec<Notice>,
    /// How many of the assertions came before the latest text.
    pub earlier_assertions: usize,
    /// The names that the latest text defined, each with its place.
    pub newest: Vec<(CompactString, Arc<Source>, Extent)>,
}

impl Default for Program {
    fn default() -> Self {
        let constants = CONSTANTS.map(|(name, constant)| (name.into(), Global::Constant(constant)));
        let functions = Builtin::all().map(|f| (f.name().into(), Global::Builtin(f)));
        Program {
            units: Vec::new(),
            globals: constants.into_iter().chain(functions).collect(),
            constructors: Vec::new(),
            hidden_channels: None,
            assertions: Vec::new(),
            prints: Vec::new(),
            notices: Vec::new(),
            earlier_assertions: 0,
            newest: Vec::new(),
        }
    }
}

impl Program {
    /// What a name means; for `M::x`, what `M` does.
    pub fn global(&self, name: &str) -> Option<&Global> {
        self.globals.get(name).or_else(|| {
            let module = self.globals.get(&name[..name.find("::")? + 2]);
            module.filter(|module| matches!(module, Global::Unsupported(_)))
        })
    }

    /// Whether a name in a pattern stands for itself, and binds nothing.
    pub fn is_pattern_constant(&self, name: &str) -> bool {
        matches!(
            self.globals.get(name),
            Some(Global::Constructor(_) | Global::Constant(Constant::True | Constant::False))
        )
    }
}

impl Script {
    /// This script with a file added, and the files that it includes.
    pub fn include(&self, path: &Path, watch: &Watch) -> Result<Script, Diagnostic> {
        extend(self, Source::read(path, watch)?, Some(path), Lenient::None, watch)
    }

    /// Includes are relative to the source's name, read as a path.
    pub fn parse(source: Arc<Source>, watch: &Watch) -> Result<Script, Diagnostic> {
        let path = Path::new(&source.name);
        extend(&Script::default(), Arc::clone(&source), Some(path), Lenient::None, watch)
    }

    /// This script with further declarations, typed in. They replace earlier ones of their names;
    /// in them, events need no declaration and undefined processes are variables.
    pub fn define(&self, source: Arc<Source>, watch: &Watch) -> Result<Script, Diagnostic> {
        extend(self, source, None, Lenient::First, watch)
    }

    /// Like [`Script::define`], but refuses what would change the meaning of this script's names.
    /// Includes are relative to the source's name.
    pub fn add(&self, source: Arc<Source>, watch: &Watch) -> Result<Script, Diagnostic> {
        let path = Path::new(&source.name);
        let larger = extend(self, Arc::clone(&source), Some(path), Lenient::First, watch)?;
        for (name, source, span) in &larger.0.newest {
            let is_included_again =
                || self.0.units.iter().any(|unit| unit.source.text == source.text);
            let global = self.0.globals.get(name);
            let uses = |unit: &Arc<Unit>| {
                unit.tree.find(name).is_some_and(|symbol| {
                    global.is_some()
                        || unit.free.contains_key(&symbol) && !unit.variables.contains(&symbol)
                })
            };
            let is_constant = matches!(global, Some(Global::Constant(_)));
            if (is_constant || self.0.units.iter().any(uses)) && !is_included_again() {
                let owner =
                    if is_constant { "is built in" } else { "belongs to the loaded script" };
                let error =
                    Diagnostic::invalid(format!("`{name}` {owner}, so it cannot be defined here"));
                return Err(error.at(source, span.clone()));
            }
        }
        Ok(larger)
    }

    /// The names in a script's text that nothing defines and that may be events, in its order.
    pub fn undeclared_events(
        source: Arc<Source>,
        watch: &Watch,
    ) -> Result<Vec<String>, Diagnostic> {
        let path = Path::new(&source.name);
        let Script(program) =
            extend(&Script::default(), Arc::clone(&source), Some(path), Lenient::All, watch)?;
        let mut events = FxIndexSet::default();
        for unit in &program.units {
            let mut free: Vec<_> =
                unit.free.iter().filter(|(it, _)| !unit.variables.contains(it)).collect();
            free.sort_unstable_by_key(|(_, span)| span.start);
            events.extend(free.into_iter().map(|(&symbol, _)| unit.tree[symbol].to_owned()));
        }
        Ok(events.into_iter().collect())
    }

    /// Whether an equation of the script defines the name.
    pub fn defines(&self, name: &str) -> bool {
        matches!(self.0.globals.get(name), Some(Global::Defined { .. }))
    }

    /// The assertions, in the order of the text.
    pub fn assertions(&self) -> &[Assertion] {
        &self.0.assertions
    }

    pub fn prints(&self) -> &[Print] {
        &self.0.prints
    }

    /// The assertions of the text that was added last.
    pub fn latest_assertions(&self) -> &[Assertion] {
        &self.0.assertions[self.0.earlier_assertions..]
    }

    /// Those of the text that was added last.
    pub fn notices(&self) -> &[Notice] {
        &self.0.notices
    }

    /// Every name that the script can use, built in or not, sorted.
    pub fn names(&self) -> Vec<&str> {
        let usable = self.0.globals.iter().filter(|(_, is)| !matches!(is, Global::Unsupported(_)));
        let mut names: Vec<&str> = usable.map(|(name, _)| &**name).collect();
        names.sort_unstable();
        names
    }
}
