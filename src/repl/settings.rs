//! The options that last, and those of one command.

use super::session::{Done, Session};
use crate::base::Diagnostic;
use crate::command::{CommandOptions, Status};
use crate::decide::{Context, Overrides, Setting};

impl Session<'_> {
    /// One command's options. If they choose laws, they add to the session's choice.
    pub(super) fn with_laws(&self, options: &CommandOptions) -> CommandOptions {
        let (mut options, lasting) = (options.clone(), &self.work.settings);
        let Overrides { axioms, without, .. } = &mut options.overrides;
        if !axioms.is_empty() || !without.is_empty() {
            without.extend(lasting.without.clone());
            if axioms.is_empty() {
                axioms.clone_from(&lasting.axioms);
            }
        }
        options
    }

    /// The context and the settings of one command that has options of its own.
    pub(super) fn configured(
        &self,
        options: &CommandOptions,
    ) -> Result<(Context, Overrides), Diagnostic> {
        let options = self.with_laws(options);
        let context = options.configure(&self.work.context, false, self.host)?;
        Ok((context, options.overrides.over(&self.work.settings)))
    }

    /// `:set`, with its options written as words, as `--` options, or both.
    pub fn set(&mut self, words: &[String], options: &CommandOptions) -> Done {
        if options.file.is_some() || options.output.is_some() {
            return Err(Diagnostic::invalid("--file and --output are for one command")
                .with_help("`:load` adds a script"));
        }
        let mut settings = options.overrides.over(&self.work.settings);
        let words: Vec<_> = words
            .iter()
            .flat_map(|word| word.splitn(2, '='))
            .filter(|word| !word.is_empty())
            .collect();
        match words.as_slice() {
            [] if options.overrides != Overrides::default() => {}
            [] => return self.show_settings(Setting::all()),
            [name] => return self.show_settings([Setting::named(name)?]),
            [name, values @ ..] => settings.set(name, values)?,
        }
        let mut work = self.work.clone();
        work.configure(settings)?;
        if self.is_proving() && work.settings.efforts() == self.work.settings.efforts() {
            self.host.remark(
                "note: the proof by hand keeps the model and the laws that it was started with\n",
            );
        }
        self.commit(work).map(|()| Status::Holds)
    }

    fn show_settings(&mut self, settings: impl IntoIterator<Item = Setting>) -> Done {
        let values = self.work.settings.filled(&self.work.context.options);
        let line = |setting: Setting| {
            let unset = if setting == Setting::Axioms { "built in" } else { "none" };
            format!("{:16}{}\n", setting.name(), values.get(setting).as_deref().unwrap_or(unset))
        };
        self.say(&settings.into_iter().map(line).collect::<String>())
    }
}
