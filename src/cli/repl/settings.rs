//! The options that last: kept as they would be written on the command line, so that they can be
//! shown, saved, and laid over each other.

use std::collections::BTreeMap;
use std::fmt::Write;

use clap::{Parser, ValueEnum};

use super::commands::complaint;
use crate::base::Diagnostic;
use crate::cli::arguments::{Command, Common, LimitOptions};
use crate::cli::configure;
use crate::decide::{Context, Options};

/// The values of each option that is set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings(BTreeMap<String, Vec<String>>);

#[derive(Parser)]
struct Alone {
    #[command(flatten)]
    common: Common,
}

fn spelling(value: impl ValueEnum) -> String {
    value.to_possible_value().map_or(String::new(), |value| value.get_name().to_owned())
}

/// Each lasting option, with the values that `common` gives it.
fn values(common: &Common) -> Vec<(&'static str, Vec<String>)> {
    let Common { model, engine, axioms, without, cross_check, limits, .. } = common;
    let number = |limit: Option<usize>| Vec::from_iter(limit.map(|limit| limit.to_string()));
    let absolute = |path| std::path::absolute(path).unwrap_or_default().display().to_string();
    vec![
        ("model", Vec::from_iter(model.map(|model| model.key().to_owned()))),
        ("engine", Vec::from_iter(engine.map(spelling))),
        ("axioms", axioms.iter().map(absolute).collect()),
        ("without", without.clone()),
        ("cross-check", Vec::from_iter(cross_check.map(spelling))),
        ("timeout", Vec::from_iter(limits.timeout.map(|time| time.as_secs_f64().to_string()))),
        ("max-states", number(limits.max_states)),
        ("max-terms", number(limits.max_terms)),
        ("max-steps", number(limits.max_steps)),
        ("max-nesting", number(limits.max_nesting)),
        ("max-depth", number(limits.max_depth)),
        ("max-set-size", number(limits.max_set_size)),
        ("max-evaluation", number(limits.max_evaluation)),
        ("max-file-bytes", number(limits.max_file_bytes)),
    ]
}

impl Settings {
    /// The value that unsets an option.
    pub const DEFAULT: &str = "default";

    pub fn of(common: &Common) -> Settings {
        let given = values(common).into_iter().filter(|(_, values)| !values.is_empty());
        Settings(given.map(|(name, values)| (name.to_owned(), values)).collect())
    }

    pub fn names() -> Vec<String> {
        values(&Common::default()).into_iter().map(|(name, _)| name.to_owned()).collect()
    }

    pub fn get(&self, name: &str) -> &[String] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn set(&mut self, name: &str, values: Vec<String>) -> Result<(), Diagnostic> {
        let names = Settings::names();
        if !names.iter().any(|known| known == name) {
            let near = crate::cspm::nearest(name, names.iter().map(String::as_str));
            let help = near
                .map_or("`:set` lists them".to_owned(), |near| format!("did you mean `{near}`?"));
            return Err(Diagnostic::invalid(format!("`{name}` is not an option that can be set"))
                .with_help(help));
        }
        self.0.remove(name);
        if !matches!(values.as_slice(), [only] if only == Self::DEFAULT || only == "none") {
            let given = Settings(BTreeMap::from([(name.to_owned(), values)])).common()?;
            *self = Settings::of(&given).over(self);
        }
        Ok(())
    }

    /// These settings, and those of `base` where they are silent.
    pub fn over(&self, base: &Settings) -> Settings {
        Settings(base.0.clone().into_iter().chain(self.0.clone()).collect())
    }

    /// Those that say how hard to try, and not what follows from what.
    pub fn efforts(&self) -> Settings {
        let mut efforts = self.clone();
        efforts.0.retain(|name, _| !matches!(name.as_str(), "model" | "axioms" | "without"));
        efforts
    }

    fn common(&self) -> Result<Common, Diagnostic> {
        let options = self
            .0
            .iter()
            .flat_map(|(name, values)| values.iter().map(move |value| format!("--{name}={value}")));
        let read = Alone::try_parse_from([":set".to_owned()].into_iter().chain(options));
        read.map(|alone| alone.common).map_err(|error| complaint("set", &error))
    }

    /// `context` with exactly these options.
    pub fn applied_to(&self, context: &Context) -> Result<Context, Diagnostic> {
        let mut base = context.clone();
        base.options = Options::default();
        configure(&base, &self.common()?, &Command::Repl { script: None })
    }

    /// One command's options, with the laws chosen here where `configure` would lose them.
    pub fn beneath(&self, common: &Common) -> Result<Common, Diagnostic> {
        let mut common = common.clone();
        if !common.axioms.is_empty() || !common.without.is_empty() {
            let lasting = self.common()?;
            common.without.extend(lasting.without);
            if common.axioms.is_empty() {
                common.axioms = lasting.axioms;
            }
        }
        Ok(common)
    }

    /// Each option with its value in `options`, which are these settings applied.
    pub fn table(&self, options: &Options, only: Option<&str>) -> Result<String, Diagnostic> {
        let limits = options.limits;
        let effective = Common {
            model: Some(options.logic.model()),
            engine: Some(options.engine),
            cross_check: Some(options.cross_check),
            limits: LimitOptions {
                timeout: limits.timeout,
                max_states: Some(limits.states),
                max_terms: Some(limits.terms),
                max_steps: Some(limits.steps),
                max_nesting: Some(limits.nesting),
                max_depth: Some(limits.depth),
                max_set_size: Some(limits.set_size),
                max_evaluation: Some(limits.evaluation),
                max_file_bytes: Some(limits.file_bytes),
            },
            ..self.common()?
        };
        let mut text = String::new();
        for (name, values) in
            values(&effective).into_iter().filter(|(name, _)| only.is_none_or(|only| only == *name))
        {
            let unset = if name == "axioms" { "built in" } else { "none" };
            let _ = writeln!(
                text,
                "{name:16}{}",
                if values.is_empty() { unset.to_owned() } else { values.join(",") }
            );
        }
        Ok(text)
    }
}
