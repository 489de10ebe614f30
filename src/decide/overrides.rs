//! The options that someone chose: on the command line, by `:set`, for one entry, or in saved work.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use super::{Context, CrossChecking, Deriving, Options, Theories};
use crate::base::{Diagnostic, Limit, Source};
use crate::cspm::nearest;
use crate::kernel::theory::{AxiomFile, Logic};
use crate::prove::Engine;
use crate::term::Model;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Overrides {
    pub model: Option<Model>,
    pub engine: Option<Engine>,
    pub axioms: Vec<PathBuf>,
    pub without: Vec<String>,
    pub cross_check: Option<CrossChecking>,
    pub derive: Option<Deriving>,
    pub timeout: Option<Duration>,
    pub limits: BTreeMap<Limit, usize>,
}

/// One of the [`Overrides`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Model,
    Engine,
    Axioms,
    Without,
    CrossCheck,
    Derive,
    Timeout,
    Limit(Limit),
}

const ENGINES: [(&str, Engine); 3] =
    [("auto", Engine::Auto), ("normalise", Engine::Normalise), ("search", Engine::Search)];

const CROSS_CHECKS: [(&str, CrossChecking); 3] =
    [("goal", CrossChecking::Goal), ("steps", CrossChecking::Steps), ("off", CrossChecking::Off)];

const DERIVINGS: [(&str, Deriving); 3] =
    [("auto", Deriving::Auto), ("always", Deriving::Always), ("never", Deriving::Never)];

impl Setting {
    /// The value that unsets one.
    pub const DEFAULT: &str = "default";

    pub fn all() -> impl Iterator<Item = Setting> {
        [
            Self::Model,
            Self::Engine,
            Self::Axioms,
            Self::Without,
            Self::CrossCheck,
            Self::Derive,
            Self::Timeout,
        ]
        .into_iter()
        .chain(Limit::ALL.map(Setting::Limit))
    }

    pub fn name(self) -> &'static str {
        match self {
            Setting::Model => "model",
            Setting::Engine => "engine",
            Setting::Axioms => "axioms",
            Setting::Without => "without",
            Setting::CrossCheck => "cross-check",
            Setting::Derive => "derive",
            Setting::Timeout => "timeout",
            Setting::Limit(limit) => limit.option().trim_start_matches('-'),
        }
    }

    pub fn named(name: &str) -> Result<Setting, Diagnostic> {
        Setting::all().find(|setting| setting.name() == name).ok_or_else(|| {
            let near = nearest(name, Setting::all().map(Setting::name));
            Diagnostic::invalid(format!("`{name}` is not an option that can be set")).with_help(
                near.map_or("`:set` lists them".to_owned(), |it| format!("did you mean `{it}`?")),
            )
        })
    }

    /// Reads the only value. Its complaints are those of the command line.
    fn one<T>(
        self,
        placeholder: &str,
        values: &[&str],
        read: impl Fn(&str) -> Result<T, String>,
    ) -> Result<Option<T>, Diagnostic> {
        let option = format!("'--{} <{placeholder}>'", self.name());
        let read = match values {
            [] => Ok(None),
            [value] => read(value)
                .map(Some)
                .map_err(|why| format!("invalid value '{value}' for {option}{why}")),
            _ => Err(format!("the argument {option} cannot be used multiple times")),
        };
        read.map_err(Diagnostic::invalid)
    }

    fn one_of<T: Copy>(
        self,
        placeholder: &str,
        values: &[&str],
        choices: &[(&str, T)],
    ) -> Result<Option<T>, Diagnostic> {
        let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
        let chosen = self.one(placeholder, values, |text| {
            let chosen = choices.iter().find(|&&(name, _)| name == text).map(|&(_, value)| value);
            chosen.ok_or_else(|| format!(" [possible values: {}]", names.join(", ")))
        });
        let [value] = values else { return chosen };
        let scores = names.iter().map(|name| (strsim::jaro(value, name), name));
        chosen.map_err(|error| match scores.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((0.7.., name)) => error.with_help(format!("a similar value exists: '{name}'")),
            _ => error,
        })
    }
}

fn spelling<T: PartialEq>(choices: &[(&str, T)], chosen: Option<T>) -> Option<String> {
    choices.iter().find(|(_, value)| Some(value) == chosen.as_ref()).map(|it| it.0.to_owned())
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or_else(|| "expected a number of seconds, such as 10 or 0.5".to_owned())
}

impl Overrides {
    /// The value of a setting as it is written, if it is set.
    pub fn get(&self, setting: Setting) -> Option<String> {
        let list = |items: Vec<String>| (!items.is_empty()).then(|| items.join(","));
        match setting {
            Setting::Model => self.model.map(|model| model.key().to_owned()),
            Setting::Engine => spelling(&ENGINES, self.engine),
            Setting::Axioms => {
                list(self.axioms.iter().map(|it| it.display().to_string()).collect())
            }
            Setting::Without => list(self.without.clone()),
            Setting::CrossCheck => spelling(&CROSS_CHECKS, self.cross_check),
            Setting::Derive => spelling(&DERIVINGS, self.derive),
            Setting::Timeout => self.timeout.map(|time| time.as_secs_f64().to_string()),
            Setting::Limit(limit) => self.limits.get(&limit).map(usize::to_string),
        }
    }

    /// Reads the values of a setting; after an error it is as before.
    pub fn set(&mut self, name: &str, values: &[&str]) -> Result<(), Diagnostic> {
        let read = self.read(Setting::named(name)?, values);
        read.map_err(|error| error.with_help("`:help set` explains the command"))
    }

    fn read(&mut self, setting: Setting, values: &[&str]) -> Result<(), Diagnostic> {
        let values = if matches!(values, [Setting::DEFAULT | "none"]) { &[] } else { values };
        let models = Model::ALL.map(|model| (model.key(), model));
        let time = |text: &str| seconds(text).map_err(|why| format!(": {why}"));
        let number = |text: &str| text.parse().map_err(|why| format!(": {why}"));
        match setting {
            Setting::Model => self.model = setting.one_of("MODEL", values, &models)?,
            Setting::Engine => self.engine = setting.one_of("ENGINE", values, &ENGINES)?,
            Setting::Axioms => self.axioms = values.iter().map(absolute).collect(),
            Setting::Without => {
                self.without = values
                    .iter()
                    .flat_map(|it| it.trim_matches(',').split(','))
                    .map(String::from)
                    .collect()
            }
            Setting::CrossCheck => {
                self.cross_check = setting.one_of("WHAT", values, &CROSS_CHECKS)?
            }
            Setting::Derive => self.derive = setting.one_of("WHEN", values, &DERIVINGS)?,
            Setting::Timeout => self.timeout = setting.one("SECONDS", values, time)?,
            Setting::Limit(limit) => {
                let value = setting.one("N", values, number)?;
                self.limits.remove(&limit);
                self.limits.extend(value.map(|value| (limit, value)));
            }
        }
        Ok(())
    }

    /// These, and those of `base` where they are silent, in a form that lasts.
    pub fn over(&self, base: &Overrides) -> Overrides {
        let axioms = if self.axioms.is_empty() { &base.axioms } else { &self.axioms };
        Overrides {
            model: self.model.or(base.model),
            engine: self.engine.or(base.engine),
            axioms: axioms.iter().map(absolute).collect(),
            without: if self.without.is_empty() { base } else { self }.without.clone(),
            cross_check: self.cross_check.or(base.cross_check),
            derive: self.derive.or(base.derive),
            timeout: self.timeout.or(base.timeout),
            limits: base.limits.clone().into_iter().chain(self.limits.clone()).collect(),
        }
    }

    /// Those that say how hard to try, and not what follows from what.
    pub fn efforts(&self) -> Overrides {
        Overrides { model: None, axioms: Vec::new(), without: Vec::new(), ..self.clone() }
    }

    /// These, with the values of `options` for all but the choice of laws.
    pub fn filled(&self, options: &Options) -> Overrides {
        Overrides {
            model: Some(options.logic.model()),
            engine: Some(options.engine),
            cross_check: Some(options.cross_check),
            derive: Some(options.derive),
            timeout: options.limits.timeout,
            limits: Limit::ALL.map(|limit| (limit, options.limits.get(limit))).into(),
            ..self.clone()
        }
    }

    /// `base` with these options changed. Only some commands take a model that has no laws.
    pub fn apply(
        &self,
        base: &Context,
        takes_any_model: bool,
        mut warn: impl FnMut(&Diagnostic),
    ) -> Result<Context, Diagnostic> {
        let mut context = base.clone();
        let limits = &mut context.options.limits;
        self.limits.iter().for_each(|(&limit, &value)| *limits.get_mut(limit) = value);
        limits.timeout = self.timeout.or(limits.timeout);
        let (watch, options) = (context.watch(), &mut context.options);
        options.engine = self.engine.unwrap_or(options.engine);
        options.cross_check = self.cross_check.unwrap_or(options.cross_check);
        options.derive = self.derive.unwrap_or(options.derive);
        let files = self.axioms.iter().map(|path| AxiomFile::parse(&Source::read(path, &watch)?));
        let files = files.collect::<Result<Vec<_>, _>>()?;
        for (path, _) in self.axioms.iter().zip(&files).filter(|(_, file)| file.laws.is_empty()) {
            warn(&Diagnostic::warning(format!("{} has no laws", path.display())));
        }
        let are_all_for =
            |logic| !files.is_empty() && files.iter().all(|file| file.logic == Some(logic));
        let declared = Logic::ALL.into_iter().find(|&logic| are_all_for(logic));
        options.logic = match (self.model, self.model.and_then(Logic::of)) {
            (_, Some(logic)) if declared.is_none_or(|declared| declared == logic) => logic,
            (Some(model), logic) if !takes_any_model => {
                let (problem, help) = match logic {
                    None => ("this command does not take", "`cspeq compare` takes every model"),
                    _ => ("the axiom files are not for", "a file's `theory` line names its model"),
                };
                let message = format!("{problem} the model `{}`", model.key());
                return Err(Diagnostic::invalid(message).with_help(help));
            }
            _ => declared.unwrap_or(options.logic),
        };
        if !files.is_empty() || !self.without.is_empty() {
            options.theories = Theories::new(&files, &self.without, options.logic)?;
        }
        Ok(context)
    }
}

fn absolute(path: impl AsRef<std::path::Path>) -> PathBuf {
    std::path::absolute(&path).unwrap_or_else(|_| path.as_ref().to_owned())
}
