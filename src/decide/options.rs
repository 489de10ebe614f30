//! The choices that a verdict depends on.

use std::sync::Arc;

use crate::base::{Diagnostic, Limits};
use crate::kernel::theory::{AxiomFile, Logic, Theory};
use crate::prove::Engine;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum CrossChecking {
    /// Check the goal on the transition system
    #[default]
    Goal,
    /// Check every step of the derivation too
    Steps,
    /// Trust the kernel and the laws
    Off,
}

/// Whether a true goal that needs the rules for recursion gets a derivation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Deriving {
    /// If the system is small or its parts reduce well, and for an export
    #[default]
    Auto,
    /// Whatever it costs, within the limits
    Always,
    /// Leave it to the checker
    Never,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The model in which `=` is meant.
    pub logic: Logic,
    pub engine: Engine,
    pub cross_check: CrossChecking,
    pub derive: Deriving,
    pub limits: Limits,
    pub theories: Theories,
}

/// The laws for each model: the built-in ones, unless the user replaced or removed some.
#[derive(Clone, Debug, Default)]
pub struct Theories {
    /// By [`Logic`], with whether the model's own laws were changed.
    custom: [Option<(Arc<Theory>, bool)>; Logic::ALL.len()],
}

impl Theories {
    /// A file replaces the laws of the model that it names, or else those of `default`.
    pub fn new(
        files: &[AxiomFile],
        without: &[String],
        default: Logic,
    ) -> Result<Theories, Diagnostic> {
        let mut unknown: Vec<_> = without.iter().collect();
        let mut theory = |logic| {
            let files: Vec<_> =
                files.iter().filter(|file| file.logic.unwrap_or(default) == logic).collect();
            if files.is_empty() && without.is_empty() {
                return Ok(None);
            }
            let whole = match files.is_empty() {
                true => Theory::built_in(logic),
                false => Arc::new(Theory::new(
                    logic,
                    files.iter().flat_map(|file| file.laws.clone()).collect(),
                )?),
            };
            unknown.retain(|name| whole.find(name).is_none());
            let is_changed =
                !files.is_empty() || whole.own_laws().any(|(_, law)| without.contains(&law.name));
            Ok::<_, Diagnostic>(Some((Arc::new(whole.without(without)), is_changed)))
        };
        let mut theories = Theories::default();
        for logic in Logic::ALL {
            theories.custom[logic as usize] = theory(logic)?;
        }
        match unknown.first() {
            None => Ok(theories),
            Some(name) => {
                Err(Diagnostic::invalid(format!("--without names `{name}`, which is not a law"))
                    .with_help("`cspeq axioms` lists the laws"))
            }
        }
    }

    pub fn get(&self, logic: Logic) -> Arc<Theory> {
        self.custom[logic as usize]
            .as_ref()
            .map_or_else(|| Theory::built_in(logic), |it| Arc::clone(&it.0))
    }

    /// Whether the user chose the laws, and so asks what follows from them.
    pub fn is_custom(&self, logic: Logic) -> bool {
        self.custom[logic as usize].as_ref().is_some_and(|it| it.1)
    }
}
