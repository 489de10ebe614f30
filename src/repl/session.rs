//! The state of a REPL, and what each entry does to it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::entry::ReplEntry;
use super::laws::NamedLaw;
use super::proving::OpenProof;
use super::values;
use super::work::Worksheet;
use crate::base::{Diagnostic, Signals, Watch};
use crate::command::{
    Command, CommandOptions, Export, Host, Invocation, Output, Status, argument, present,
};
use crate::cspm::fragment::{self, is_statement, lexemes};
use crate::cspm::{Tok, without_comments};
use crate::decide::{Context, Decision, Overrides, Setting, Verdict};
use crate::render::Format;

/// What has an answer that can be exported. Answers can be large and work is deterministic, so
/// the question is kept, and asked again.
#[derive(Clone)]
pub enum Subject {
    Command(Command),
    Proof(Box<OpenProof>),
}

/// The names that a session knows.
pub struct Vocabulary {
    pub names: Vec<String>,
    /// The theory's laws, and the named ones.
    pub laws: Vec<String>,
}

pub struct Session<'a> {
    pub host: &'a dyn Host,
    pub(super) work: Worksheet<'a>,
    /// A finished proof stays, so that its steps can be undone.
    pub(super) proof: Option<OpenProof>,
    pub(super) last: Option<(Subject, Context)>,
    /// A file that failed to load, for `:reload` to try again if no script is loaded.
    pub(super) unloaded: Option<PathBuf>,
    /// Whether a person reads along.
    is_watched: bool,
    is_over: bool,
}

pub type Done = Result<Status, Diagnostic>;

impl<'a> Session<'a> {
    /// `context` has the `settings` in effect.
    pub fn new(
        host: &'a dyn Host,
        context: &Context,
        settings: &Overrides,
        is_watched: bool,
    ) -> Self {
        let work = Worksheet::new(host, context, settings.over(&Overrides::default()));
        Session { host, work, proof: None, last: None, unloaded: None, is_watched, is_over: false }
    }

    pub fn scripts(&self) -> impl Iterator<Item = &Path> {
        self.work.scripts()
    }

    pub fn signals(&self) -> Arc<Signals> {
        Arc::clone(&self.work.context.signals)
    }

    pub fn watch(&self) -> Watch {
        self.work.context.watch()
    }

    /// Whether the person has quit, or the reader of the results has gone.
    pub fn is_over(&self) -> bool {
        self.is_over
    }

    pub fn is_proving(&self) -> bool {
        self.proof.as_ref().is_some_and(|proof| !proof.draft.is_closed())
    }

    pub fn defines(&self, name: &str) -> bool {
        self.work.context.script.names().contains(&name)
    }

    pub fn vocabulary(&self) -> Vocabulary {
        let context = &self.work.context;
        let logic = self
            .proof
            .as_ref()
            .filter(|_| self.is_proving())
            .map_or(context.options.logic, |proof| proof.draft.logic());
        let theory = context.options.theories.get(logic);
        let laws = theory.laws().map(|(_, law)| law.name.as_str()).chain(context.lemma_names());
        Vocabulary {
            names: context.script.names().into_iter().map(str::to_owned).collect(),
            laws: laws.map(str::to_owned).collect(),
        }
    }

    pub fn columns(&self) -> usize {
        self.host.columns().unwrap_or(100)
    }

    /// Prints a result.
    pub fn say(&mut self, text: &str) -> Done {
        let mut output = Output::new(self.host, None);
        output.write(text)?;
        self.is_over |= output.is_closed();
        Ok(Status::Holds)
    }

    /// Prints what only a person needs.
    pub fn chat(&self, text: &str) {
        const QUIET: anstyle::Style = anstyle::Style::new().dimmed();
        if self.is_watched {
            self.host.remark(&format!("{QUIET}{text}{QUIET:#}\n"));
        }
    }

    pub fn enter(&mut self, entry: ReplEntry) -> Done {
        match entry {
            ReplEntry::Nothing => Ok(Status::Holds),
            ReplEntry::Include(path) => self.load(&[path]),
            ReplEntry::Declarations(text) => {
                let mut work = self.work.clone();
                let _progress = self.host.progress(None);
                let names = work.declare(&argument(text.trim_end()))?;
                self.commit(work)?;
                if !names.is_empty() {
                    self.chat(&format!("defined {}", names.join(", ")));
                }
                Ok(Status::Holds)
            }
            ReplEntry::Step(text) => self.apply(&text),
            ReplEntry::Question(text) if self.is_step(&text) => self.apply(&text),
            ReplEntry::Question(text) if lacks_first_operand(&text) => {
                Err(Diagnostic::invalid("this entry starts with an operator").with_help(
                    "the entry before it was complete; to go on over lines, end a line with the operator",
                ))
            }
            ReplEntry::Question(text) if self.is_expression(&text) => {
                let _progress = self.host.progress(None);
                let shown =
                    values::shown(&self.work.context, &argument(&text), self.columns())?;
                self.say(&shown)
            }
            ReplEntry::Question(goal) => {
                let export = Export::default();
                self.run(Command::Prove { goal, export }, &CommandOptions::default())
            }
        }
    }

    /// Whether a question is to be proved, and so may have options after it.
    pub fn is_goal(&self, text: &str) -> bool {
        !self.is_step(text) && !lacks_first_operand(text) && !self.is_expression(text)
    }

    fn is_expression(&self, text: &str) -> bool {
        fragment::keyword(text).is_none()
            && !is_statement(text)
            && self.work.context.script.is_expression(&argument(text), &self.watch())
    }

    /// During a proof, a number or a law's name asks for a step, unless it could start a goal.
    fn is_step(&self, text: &str) -> bool {
        let Some(first) = lexemes(text).next().filter(|_| self.is_proving()) else { return false };
        let values = lexemes(text).skip(1).find(|it| it.token == Tok::Name("with"));
        let is_law = self.vocabulary().laws.iter().any(|law| law == first.text);
        let is_goal = is_statement(&text[..values.map_or(text.len(), |with| with.span.start)]);
        without_comments(text).trim().parse::<usize>().is_ok()
            || is_law && !self.defines(first.text) && !is_goal
    }

    /// Puts changed work in place, unless that would pull the ground from under a proof by hand.
    pub fn commit(&mut self, work: Worksheet<'a>) -> Result<(), Diagnostic> {
        let is_proving = self.is_proving();
        if let Some(proof) = &mut self.proof {
            match proof.draft.under(&work.context) {
                Ok(draft) => proof.draft = draft,
                Err(error) if is_proving => return Err(error),
                Err(_) => self.proof = None,
            }
        }
        self.work = work;
        Ok(())
    }

    /// Carries out a command of the command line.
    pub fn run(&mut self, mut command: Command, options: &CommandOptions) -> Done {
        self.protect_scripts(options)?;
        if let Some(export) = command.export_mut().cloned() {
            return self.ask(Subject::Command(command), options, export);
        }
        let context = self.with_laws(options).configure(
            &self.work.context,
            command.takes_any_model(),
            self.host,
        )?;
        Invocation::new(self.host, &context, options, true).run(command)
    }

    fn protect_scripts(&self, options: &CommandOptions) -> Result<(), Diagnostic> {
        match &options.output {
            Some(path) if self.scripts().any(|script| self.host.is_same_file(script, path)) => {
                Err(Diagnostic::invalid(format!("{} is a loaded script", path.display()))
                    .with_help("choose another name"))
            }
            _ => Ok(()),
        }
    }

    pub fn list_definitions(&mut self) -> Done {
        self.say(&self.work.listing())
    }

    pub fn reset(&mut self) -> Done {
        self.work = Worksheet::new(self.host, &self.work.context, self.work.settings.clone());
        (self.proof, self.unloaded) = (None, None);
        Ok(Status::Holds)
    }

    pub fn quit(&mut self) -> Done {
        self.is_over = true;
        Ok(Status::Holds)
    }

    /// One command's options. If they choose laws, they add to the session's choice.
    fn with_laws(&self, options: &CommandOptions) -> CommandOptions {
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

    /// Answers a question, which becomes the last; a law with a name is remembered.
    pub(super) fn ask(
        &mut self,
        mut subject: Subject,
        options: &CommandOptions,
        export: Export,
    ) -> Done {
        let (context, mut settings) = self.configured(options)?;
        let mut invocation = Invocation::new(self.host, &context, options, true);
        let (status, decision) = self.answer(&mut subject, &mut invocation, export)?;
        if status >= Status::BadInput && status != Status::Disagreement {
            return Ok(status);
        }
        let mut steps = Vec::new();
        if let Subject::Proof(proof) = &mut subject {
            (settings, steps) = (proof.settings.clone(), proof.draft.record());
        }
        self.last = Some((subject, context));
        let Some(mut decision) = decision else { return Ok(status) };
        match (NamedLaw::of(&mut decision, settings, steps), &decision.answer.question.name) {
            (Some(law), _) => {
                let (mut work, name) = (self.work.clone(), law.proved.name.clone());
                work.remember(law);
                self.commit(work)?;
                self.chat(&format!("{name} now serves as a lemma."));
            }
            (None, Some(name)) if decision.answer.verdict() == Verdict::Holds => {
                self.host.remark(&format!(
                    "note: {name} has no derivation, so it cannot serve as a lemma\n"
                ));
            }
            _ if decision.answer.verdict() == Verdict::Fails
                && let Some(name) = fragment::defined_name(&decision.answer.question.text)
                    .filter(|name| {
                        decision.answer.question.variables.iter().any(|v| v == name)
                    }) =>
            {
                self.host.remark(&format!(
                    "note: {name} is not defined, so it stands for any process; `let {name} = ...` defines it\n"
                ));
            }
            _ => {}
        }
        Ok(status)
    }

    /// The decision comes back if it may be a named law.
    fn answer(
        &mut self,
        subject: &mut Subject,
        invocation: &mut Invocation<'_>,
        export: Export,
    ) -> Result<(Status, Option<Decision>), Diagnostic> {
        let (_progress, mut decision) = match subject {
            Subject::Command(Command::Prove { goal, .. }) => {
                (self.host.progress(None), invocation.context.prove(argument(goal))?)
            }
            Subject::Command(command) => {
                command.export_mut().into_iter().for_each(|it| it.clone_from(&export));
                return Ok((invocation.run(command.clone())?, None));
            }
            Subject::Proof(proof) => {
                proof.draft.set_options(invocation.context);
                (self.host.progress(None), proof.draft.conclude()?)
            }
        };
        let status = present(invocation, &mut decision, &export)?;
        self.is_over |= invocation.output.is_closed();
        invocation.output.finish()?;
        Ok((status, Some(decision)))
    }

    pub fn export(&mut self, mut export: Export, options: &CommandOptions) -> Done {
        self.protect_scripts(options)?;
        if self.is_proving() && self.last.is_none() {
            return Err(Diagnostic::invalid("the proof by hand is not finished").with_help(
                "`:finish` lets the prover do the rest, and `:save` keeps it as it is",
            ));
        }
        let Some((mut subject, context)) = self.last.clone() else {
            return Err(Diagnostic::invalid("nothing has been answered yet"));
        };
        let named = match &options.output {
            Some(path) => path.extension().and_then(|it| Format::of_extension(it.to_str()?)),
            None => Some(Format::Text),
        };
        export.format = Some(export.format.or(named).ok_or_else(|| {
            Diagnostic::invalid("the file's name does not say its format")
                .with_help("end it in .txt, .steps, .json, .tex, .html or .v, or add --format")
        })?);
        let context = self.with_laws(options).configure(&context, false, self.host)?;
        let mut invocation = Invocation::new(self.host, &context, options, true);
        let (status, _) = self.answer(&mut subject, &mut invocation, export)?;
        match &options.output {
            Some(path) if invocation.output.is_saved => {
                self.chat(&format!("wrote {}", path.display()))
            }
            Some(path) if status != Status::Holds => self.host.remark(&format!(
                "note: {} is not written: there is no derivation\n",
                path.display()
            )),
            _ => {}
        }
        Ok(status)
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
            [name, values @ ..] => {
                let values: Vec<_> = values.iter().map(|value| value.trim_matches(',')).collect();
                settings.set(Setting::named(name)?, &values)?
            }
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

/// Whether the text starts with an operator that is not replicated.
fn lacks_first_operand(text: &str) -> bool {
    fragment::starts_with_operator(text) && !lexemes(text).any(|it| it.token == Tok::At)
}
