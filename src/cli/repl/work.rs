//! What a session has gathered: scripts, typed declarations, named laws and options.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::definitions::Typed;
use super::laws::NamedLaw;
use super::settings::Settings;
use crate::base::{Diagnostic, Source};
use crate::cli::output::{is_same_file, report};
use crate::cspm::Script;
use crate::decide::Context;
use crate::render::text::style::HEADING;
use crate::teach::by_hand::scan;

/// Later parts replace the definitions of earlier ones.
#[derive(Clone)]
pub enum Part {
    Script(PathBuf),
    Typed(Arc<Typed>),
}

#[derive(Clone)]
pub struct Work {
    /// The other fields, put into effect.
    pub context: Context,
    pub settings: Settings,
    pub parts: Vec<Part>,
    pub laws: Vec<NamedLaw>,
    /// The saved work that this was last written to or read from.
    pub saved: Option<(PathBuf, Arc<Source>)>,
}

fn warn(warning: &Diagnostic) {
    report(warning);
}

impl Work {
    /// Nothing but the options of `context`, which `settings` describe.
    pub fn new(context: &Context, settings: Settings) -> Work {
        let context = Context::new(context.options.clone(), Arc::clone(&context.signals));
        Work { context, settings, parts: Vec::new(), laws: Vec::new(), saved: None }
    }

    pub fn scripts(&self) -> impl Iterator<Item = &Path> {
        self.parts.iter().filter_map(|part| {
            if let Part::Script(path) = part { Some(path.as_path()) } else { None }
        })
    }

    pub fn configure(&mut self, settings: Settings) -> Result<(), Diagnostic> {
        self.context = settings.applied_to(&self.context)?;
        self.settings = settings;
        Ok(())
    }

    /// Adds declarations that were typed in, and gives the names that they bind.
    pub fn declare(&mut self, source: &Arc<Source>) -> Result<Vec<String>, Diagnostic> {
        let before = self.context.script.warnings().len();
        self.context.script =
            self.context.script.define(Arc::clone(source), &self.context.watch())?;
        self.context.script.warnings()[before..].iter().for_each(warn);
        let mut names = Vec::new();
        for typed in Typed::all(&source.text) {
            typed.check(&self.context)?;
            names.extend(typed.names.clone());
            let function = self.parts.iter().rev().find_map(|part| match part {
                Part::Typed(earlier) => earlier.with_clause(&typed, &self.context),
                Part::Script(_) => None,
            });
            // A clause with another number of arguments starts the function afresh.
            let joined =
                function.and_then(|function| Some((self.defined(&function).ok()?, function)));
            let (script, typed) = joined.unwrap_or_else(|| (self.context.script.clone(), typed));
            self.context.script = script;
            self.record(typed);
        }
        Ok(names)
    }

    fn defined(&self, typed: &Typed) -> Result<Script, Diagnostic> {
        self.context.script.define(Source::new("<input>", &typed.text), &self.context.watch())
    }

    /// Lists a declaration, and drops those that it replaces entirely.
    pub fn record(&mut self, typed: Typed) {
        let is_replaced = |part: &Part| match part {
            Part::Typed(old) if old.names.is_empty() => old.text == typed.text,
            Part::Typed(old) => old.names.iter().all(|name| typed.names.contains(name)),
            Part::Script(_) => false,
        };
        // Patterns typed since a type was first declared must still come after it.
        let first = self
            .parts
            .iter()
            .position(is_replaced)
            .filter(|_| scan::keyword(&typed.text).is_some());
        let is_independent = |part: &Part| {
            is_replaced(part)
                || matches!(part, Part::Typed(old) if !old.names.iter().any(|name| typed.names.contains(name)))
        };
        let place = first.filter(|&first| self.parts[first..].iter().all(is_independent));
        self.parts.retain(|part| !is_replaced(part));
        self.parts.insert(place.unwrap_or(self.parts.len()), Part::Typed(Arc::new(typed)));
    }

    /// Lists a script last. It takes effect with [`Work::rebuild`].
    pub fn include(&mut self, path: &Path) {
        self.parts
            .retain(|part| !matches!(part, Part::Script(loaded) if is_same_file(loaded, path)));
        self.parts.push(Part::Script(path.to_owned()));
    }

    /// Reads the scripts and the typed declarations anew, and proves the scripts' named laws.
    pub fn rebuild(&mut self) -> Result<(), Diagnostic> {
        self.context.script = Script::default();
        self.context.forget_lemmas();
        for (number, part) in self.parts.clone().iter().enumerate() {
            let earlier = self.context.script.clone();
            self.context.script = match part {
                Part::Typed(typed) => self.defined(typed)?,
                Part::Script(path) if number == 0 => Script::load(path, &self.context.watch())?,
                Part::Script(path) => self.with_script(path)?,
            };
            let script = self.context.script.clone();
            script.warnings()[earlier.warnings().len()..].iter().for_each(warn);
            for assertion in &script.assertions()[earlier.assertions().len()..] {
                let Some(name) = &assertion.name else { continue };
                match Context::lemma_of(&self.context.check(assertion)?) {
                    Some(lemma) => self.context.remember(lemma),
                    None if assertion.negated => {}
                    None => {
                        let place = format!("{}:{}", assertion.file, assertion.line);
                        report(&Diagnostic::warning(format!(
                            "{place}: {name} was not derived, so it is no lemma"
                        )));
                    }
                }
            }
        }
        for law in &self.laws {
            self.context.remember((law.name.clone(), Arc::clone(&law.certificate)));
        }
        Ok(())
    }

    fn with_script(&self, path: &Path) -> Result<Script, Diagnostic> {
        let (script, watch) = (&self.context.script, self.context.watch());
        let source = Source::read(path, &watch)?;
        let included = script
            .define(Source::new("<input>", format!("include \"{}\"", path.display())), &watch);
        // A script that declares no channels may use any event, whatever was loaded before it.
        included.or_else(|_| {
            Script::parse(Arc::clone(&source), &watch).and_then(|_| script.define(source, &watch))
        })
    }

    pub fn remember(&mut self, law: NamedLaw) {
        self.context.remember((law.name.clone(), Arc::clone(&law.certificate)));
        self.laws.retain(|earlier| earlier.name != law.name);
        self.laws.push(law);
    }

    pub fn listing(&self) -> String {
        let mut text = String::new();
        let (built_in, script) = (Script::default(), &self.context.script);
        let mut names = script.names();
        let built_in = built_in.names();
        names.retain(|name| built_in.binary_search(name).is_err());
        for part in &self.parts {
            let _ = match part {
                Part::Script(path) => writeln!(text, "include \"{}\"", path.display()),
                Part::Typed(typed) => {
                    names.retain(|name| !typed.names.iter().any(|typed| typed == name));
                    writeln!(text, "{}", typed.text)
                }
            };
        }
        for name in self.context.lemma_names() {
            let typed = self
                .laws
                .iter()
                .find(|law| law.name == name)
                .map(|law| law.declaration(&self.context));
            let loaded = script
                .assertions()
                .iter()
                .rfind(|assertion| assertion.name.as_deref() == Some(name));
            text.extend(
                typed
                    .or(loaded.map(|assertion| format!("law {name}: {}", assertion.text)))
                    .map(|line| line + "\n"),
            );
        }
        if !names.is_empty() {
            let _ = writeln!(text, "{HEADING}The scripts define:{HEADING:#} {}", names.join(", "));
        }
        if text.is_empty() { "Nothing is defined yet.\n".to_owned() } else { text }
    }
}
