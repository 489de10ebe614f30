//! Laws as data: reading axiom files, and instantiating their laws.

mod instantiate;
mod lexer;

pub mod pattern;
mod resolve;

mod syntax;
#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

pub use instantiate::NoInstance;
pub use lexer::words;

pub use pattern::{Choice, Value};

use crate::base::{Diagnostic, Source};
use crate::term::Model;
use pattern::{Condition, Pattern, Use, Variable};
use syntax::Item;

/// A model that has an axiomatisation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Logic {
    #[default]
    Cs,
    Fd,
    #[serde(rename = "f")]
    Failures,
    #[serde(rename = "t")]
    Traces,
}

impl Logic {
    pub const ALL: [Logic; 4] = [Logic::Cs, Logic::Fd, Logic::Failures, Logic::Traces];

    /// The models of the paper, whose laws give every recursion-free process a normal form.
    pub const OF_PAPER: [Logic; 2] = [Logic::Cs, Logic::Fd];

    pub fn model(self) -> Model {
        match self {
            Logic::Cs => Model::Cs,
            Logic::Fd => Model::Fd,
            Logic::Failures => Model::Failures,
            Logic::Traces => Model::Traces,
        }
    }

    pub fn of(model: Model) -> Option<Logic> {
        Logic::ALL.into_iter().find(|logic| logic.model() == model)
    }

    pub fn from_key(key: &str) -> Option<Logic> {
        Logic::ALL.into_iter().find(|logic| logic.model().key() == key)
    }

    /// The model whose laws all hold in this one.
    fn finer(self) -> Option<Logic> {
        match self {
            Logic::Cs => None,
            Logic::Fd | Logic::Failures => Some(Logic::Cs),
            Logic::Traces => Some(Logic::Failures),
        }
    }
}

/// Where a law comes from. A law in a user's file counts as built in only if it has the name
/// and the meaning of a built-in one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Table 3 for CS, Table 2 for FD.
    Paper,
    /// Ours, filling a gap in Table 3.
    Addition,
    /// Ours, for what the paper does not treat: termination, recursion and further models.
    Extension,
    /// The user's own, from the named file.
    User(String),
}

impl Origin {
    /// Whether the law is built in and not the paper's.
    pub fn is_ours(&self) -> bool {
        matches!(self, Origin::Addition | Origin::Extension)
    }

    /// The origin's name in JSON.
    pub fn key(&self) -> &'static str {
        match self {
            Origin::Paper => "paper",
            Origin::Addition | Origin::Extension => "addition",
            Origin::User(_) => "user",
        }
    }
}

/// What a law says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equation {
    /// In order of first appearance.
    pub variables: Vec<Variable>,
    pub left: Pattern,
    pub right: Pattern,
    pub conditions: Vec<Condition>,
}

#[derive(Clone, Debug)]
pub struct Law {
    pub name: String,
    /// As written, on one line.
    pub statement: String,
    pub origin: Origin,
    /// The model that it is stated for. A coarser one inherits it.
    pub home: Logic,
    pub equation: Equation,
}

/// A law's position in its [`Theory`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LawId(u32);

/// The laws of one file.
#[derive(Clone, Debug)]
pub struct AxiomFile {
    /// The model that the file says it is for.
    pub logic: Option<Logic>,
    pub laws: Vec<Law>,
}

impl AxiomFile {
    /// Reads a user's file.
    pub fn parse(source: &Arc<Source>) -> Result<AxiomFile, Diagnostic> {
        Self::parse_from(source, &Origin::User(source.name.clone()))
    }

    fn parse_from(source: &Arc<Source>, origin: &Origin) -> Result<AxiomFile, Diagnostic> {
        let mut file = AxiomFile { logic: None, laws: Vec::new() };
        let (mut names, mut has_tick) = (FxHashSet::default(), false);
        for item in syntax::parse(source)? {
            let (word, message) = match item {
                Item::Format(word) if matches!(word.text, "1" | "2") => {
                    has_tick = word.text == "2";
                    continue;
                }
                Item::Format(word) => (word, "this cspeq reads formats 1 and 2".to_owned()),
                Item::Theory(word) => match Logic::from_key(word.text) {
                    Some(logic) if *file.logic.get_or_insert(logic) == logic => continue,
                    Some(_) => (word, "a file has one theory".to_owned()),
                    None => (word, "the theory is `cs`, `fd`, `f` or `t`".to_owned()),
                },
                Item::Law(law) if names.insert(law.name.text) => {
                    file.laws.push(resolve::resolve(source, &law, origin.clone(), has_tick)?);
                    continue;
                }
                Item::Law(law) => (law.name, format!("there are two laws named {}", law.name.text)),
            };
            return Err(Diagnostic::invalid(message).at(source, word.span()));
        }
        Ok(file)
    }
}

/// The laws that let the operands of one choice operator be moved about, whatever their names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Structure {
    /// `P * (Q * R) = (P * Q) * R`
    pub associative: Option<LawId>,
    /// `P * Q = Q * P`
    pub commutative: Option<LawId>,
    /// `P [] STOP = P`, or `P |~| P = P`
    pub absorbing: Option<LawId>,
}

impl Structure {
    pub fn laws(self) -> impl Iterator<Item = LawId> {
        [self.associative, self.commutative, self.absorbing].into_iter().flatten()
    }
}

/// The laws that a kernel accepts, and the model that they are meant for.
#[derive(Clone, Debug)]
pub struct Theory {
    logic: Logic,
    laws: Vec<Law>,
    by_name: FxHashMap<String, LawId>,
    external: Structure,
    internal: Structure,
}

macro_rules! embedded {
    ($($name:literal: $logic:ident $origin:ident,)*) => {
        [$(($name, include_str!(concat!("../../../axioms/", $name)), Logic::$logic, Origin::$origin)),*]
    };
}

/// The embedded axiom files: name, text, and what they hold.
pub const BUILT_IN_FILES: [(&str, &str, Logic, Origin); 9] = embedded! {
    "table3.ax": Cs Paper,
    "additions.ax": Cs Addition,
    "termination.ax": Cs Extension,
    "expansion.ax": Cs Extension,
    "hiding.ax": Cs Extension,
    "table2.ax": Fd Paper,
    "termination-fd.ax": Fd Extension,
    "failures.ax": Failures Extension,
    "traces.ax": Traces Extension,
};

impl Theory {
    /// The model's own laws, then those of the finer model that have other names.
    pub fn built_in(logic: Logic) -> Arc<Theory> {
        static LOADED: [OnceLock<Arc<Theory>>; 4] = [const { OnceLock::new() }; 4];
        Arc::clone(LOADED[logic as usize].get_or_init(|| {
            let files = BUILT_IN_FILES.into_iter().filter(|file| file.2 == logic);
            let own = files.flat_map(|(name, text, _, origin)| {
                let file = AxiomFile::parse_from(&Source::new(name, text), &origin);
                file.expect("the tests read the embedded axiom files").laws
            });
            let mut laws: Vec<_> = own.map(|law| Law { home: logic, ..law }).collect();
            for law in logic.finer().map(Theory::built_in).iter().flat_map(|finer| &finer.laws) {
                if laws.iter().all(|own| own.name != law.name) {
                    laws.push(law.clone());
                }
            }
            Arc::new(Theory::of(logic, laws))
        }))
    }

    /// A theory of the user's laws alone.
    pub fn new(logic: Logic, mut laws: Vec<Law>) -> Result<Theory, Diagnostic> {
        let built_in = Theory::built_in(logic);
        let mut files = FxHashMap::default();
        for law in &mut laws {
            if let Origin::User(file) = &law.origin
                && let Some(first) = files.insert(law.name.clone(), file.clone())
            {
                let name = &law.name;
                return Err(Diagnostic::invalid(format!(
                    "{first} and {file} both have a law {name}"
                )));
            }
            let namesake = built_in.find(&law.name).map(|id| built_in.law(id));
            law.home = logic;
            if let Some(same) = namesake.filter(|namesake| namesake.equation == law.equation) {
                (law.origin, law.home) = (same.origin.clone(), same.home);
            }
        }
        Ok(Theory::of(logic, laws))
    }

    fn of(logic: Logic, laws: Vec<Law>) -> Theory {
        let structure = |choice: Choice| {
            let [p, q, r] = [0, 1, 2].map(|slot| move || Pattern::Var(Use { slot, index: None }));
            let op =
                |left, right| Pattern::Binary(choice.pattern(), Box::new(left), Box::new(right));
            let find = |left: Pattern, right: Pattern| {
                let says_it = |law: &Law| {
                    let equation = &law.equation;
                    equation.conditions.is_empty()
                        && equation.left == left
                        && equation.right == right
                };
                laws.iter().position(says_it).map(|index| LawId(index as u32))
            };
            let absorbed = if choice == Choice::External { Pattern::Stop } else { p() };
            Structure {
                associative: find(op(p(), op(q(), r())), op(op(p(), q()), r())),
                commutative: find(op(p(), q()), op(q(), p())),
                absorbing: find(op(p(), absorbed), p()),
            }
        };
        let (external, internal) = (structure(Choice::External), structure(Choice::Internal));
        let by_name = (0..).zip(&laws).map(|(at, law)| (law.name.clone(), LawId(at))).collect();
        Theory { logic, laws, by_name, external, internal }
    }

    /// The same theory less the named laws.
    pub fn without(&self, names: &[String]) -> Theory {
        let kept = self.laws.iter().filter(|law| !names.contains(&law.name));
        Theory::of(self.logic, kept.cloned().collect())
    }

    pub fn logic(&self) -> Logic {
        self.logic
    }

    pub fn law(&self, id: LawId) -> &Law {
        &self.laws[id.0 as usize]
    }

    pub fn laws(&self) -> impl Iterator<Item = (LawId, &Law)> {
        self.laws.iter().enumerate().map(|(index, law)| (LawId(index as u32), law))
    }

    /// The laws that are not inherited from a finer model.
    pub fn own_laws(&self) -> impl Iterator<Item = (LawId, &Law)> {
        self.laws().filter(|(_, law)| law.home == self.logic)
    }

    /// The model's own laws about the paper's operators: its table, and what that lacks.
    pub fn core_laws(&self) -> impl Iterator<Item = (LawId, &Law)> {
        self.own_laws().filter(|(_, law)| law.origin != Origin::Extension)
    }

    pub fn find(&self, name: &str) -> Option<LawId> {
        self.by_name.get(name).copied()
    }

    /// Whether the law only reorders or rebrackets a choice, or drops a `STOP` or a repeat.
    pub fn is_structural(&self, id: LawId) -> bool {
        self.external.laws().chain(self.internal.laws()).any(|law| law == id)
    }

    pub fn structure(&self, choice: Choice) -> Structure {
        match choice {
            Choice::External => self.external,
            Choice::Internal => self.internal,
        }
    }
}
