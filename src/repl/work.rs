//! What a session has gathered: scripts, typed declarations, named laws and options.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::definitions::Typed;
use super::laws::NamedLaw;
use crate::base::{Diagnostic, Source};
use crate::command::Host;
use crate::cspm::{Declares, Script};
use crate::decide::{Context, Options, Overrides, warnings};
use crate::render::text::style::HEADING;

/// Later parts replace the definitions of earlier ones.
#[derive(Clone)]
pub enum Addition {
    Script(PathBuf),
    Typed(Arc<Typed>),
}

#[derive(Clone)]
pub struct Worksheet<'a> {
    pub host: &'a dyn Host,
    /// The other fields, put into effect.
    pub context: Context,
    pub settings: Overrides,
    pub parts: Vec<Addition>,
    pub laws: Vec<NamedLaw>,
    /// The saved work that this was last written to or read from.
    pub saved: Option<(PathBuf, Arc<Source>)>,
}

impl<'a> Worksheet<'a> {
    /// Nothing but the options of `context`, which `settings` describe.
    pub fn new(host: &'a dyn Host, context: &Context, settings: Overrides) -> Self {
        let context = Context::new(context.options.clone(), Arc::clone(&context.signals));
        Worksheet { host, context, settings, parts: Vec::new(), laws: Vec::new(), saved: None }
    }

    pub fn scripts(&self) -> impl Iterator<Item = &Path> {
        self.parts.iter().filter_map(|part| {
            if let Addition::Script(path) = part { Some(path.as_path()) } else { None }
        })
    }

    /// The context with exactly these options.
    pub fn context_under(&self, settings: &Overrides) -> Result<Context, Diagnostic> {
        let mut base = self.context.clone();
        base.options = Options::default();
        settings.apply(&base, false, |warning| self.host.warn(warning))
    }

    pub fn configure(&mut self, settings: Overrides) -> Result<(), Diagnostic> {
        self.context = self.context_under(&settings)?;
        self.settings = settings;
        Ok(())
    }

    /// Adds declarations that were typed in, and gives the names that they bind.
    pub fn declare(&mut self, source: &Arc<Source>) -> Result<Vec<String>, Diagnostic> {
        self.context.script =
            self.context.script.define(Arc::clone(source), &self.context.watch())?;
        warnings(&self.context.script).for_each(|warning| self.host.warn(&warning));
        let mut names = Vec::new();
        for typed in Typed::all(&source.text, &self.context)? {
            typed.check(&self.context)?;
            names.extend(typed.names.clone());
            let function = self.parts.iter().rev().find_map(|part| match part {
                Addition::Typed(earlier) => earlier.with_clause(&typed, &self.context),
                Addition::Script(_) => None,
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
        let is_pattern = typed.declares == Declares::Pattern;
        let is_replaced = |part: &Addition| match part {
            Addition::Typed(old) if old.names.is_empty() => old.text == typed.text,
            // A constructor in a pattern stands for itself.
            Addition::Typed(old) if is_pattern && old.declares == Declares::Type => false,
            Addition::Typed(old) => old.names.iter().all(|name| typed.names.contains(name)),
            Addition::Script(_) => false,
        };
        // Patterns typed since a type was first declared must still come after it.
        let first = self
            .parts
            .iter()
            .position(is_replaced)
            .filter(|_| matches!(typed.declares, Declares::Type | Declares::Other));
        let is_independent = |part: &Addition| {
            is_replaced(part)
                || matches!(part, Addition::Typed(old) if !old.names.iter().any(|name| typed.names.contains(name)))
        };
        let place = first.filter(|&first| self.parts[first..].iter().all(is_independent));
        self.parts.retain(|part| !is_replaced(part));
        self.parts.insert(place.unwrap_or(self.parts.len()), Addition::Typed(Arc::new(typed)));
    }

    /// Lists a script last. It takes effect with [`Worksheet::rebuild`].
    pub fn include(&mut self, path: &Path) {
        self.parts
            .retain(|part| !matches!(part, Addition::Script(loaded) if self.host.is_same_file(loaded, path)));
        self.parts.push(Addition::Script(path.to_owned()));
    }

    /// Reads the scripts and the typed declarations anew, and proves the scripts' named laws.
    pub fn rebuild(&mut self) -> Result<(), Diagnostic> {
        self.context.script = Script::default();
        self.context.forget_lemmas();
        for part in &self.parts {
            let script = match part {
                Addition::Typed(typed) => self.defined(typed)?,
                Addition::Script(path) => self.with_script(path)?,
            };
            warnings(&script).for_each(|warning| self.host.warn(&warning));
            self.context.load(script, |law| {
                let (place, name) = (format!("{}:{}", law.file, law.line), &law.name);
                if let Some(name) = name.as_ref().filter(|_| !law.negated) {
                    let message = format!("{place}: {name} was not derived, so it is no lemma");
                    self.host.warn(&Diagnostic::warning(message));
                }
            })?;
        }
        self.laws.iter().for_each(|law| self.context.remember(law.proved.clone()));
        Ok(())
    }

    fn with_script(&self, path: &Path) -> Result<Script, Diagnostic> {
        let (script, watch) = (&self.context.script, self.context.watch());
        // A script that declares no channels may use any event, whatever was loaded before it.
        script.include(path, &watch).or_else(|_| {
            let source = Source::read(path, &watch)?;
            Script::parse(Arc::clone(&source), &watch).and_then(|_| script.define(source, &watch))
        })
    }

    pub fn remember(&mut self, law: NamedLaw) {
        self.context.remember(law.proved.clone());
        self.laws.retain(|earlier| earlier.proved.name != law.proved.name);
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
                Addition::Script(path) => writeln!(text, "include \"{}\"", path.display()),
                Addition::Typed(typed) => {
                    names.retain(|name| !typed.names.iter().any(|typed| typed == name));
                    writeln!(text, "{}", typed.text)
                }
            };
        }
        for name in self.context.lemma_names() {
            let typed = self
                .laws
                .iter()
                .find(|law| law.proved.name == name)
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
