//! The state of a REPL, and what each entry does to it.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Parser;

use super::commands::{self, Own, Takes, complaint};
use super::completion::Vocabulary;
use super::definitions;
use super::entry::Entry;
use super::hand::Hand;
use super::laws::NamedLaw;
use super::settings::Settings;
use super::words::{self, Words};
use super::work::Work;
use crate::base::{Diagnostic, Signals, Watch};
use crate::cli::arguments::{Cli, Command, Common, Export, Layout};
use crate::cli::output::{Output, Status, is_same_file, remark};
use crate::cli::progress::Progress;
use crate::cli::{Invocation, argument, configure, goals};
use crate::decide::{Context, Decision, Verdict};
use crate::render::Format;
use crate::teach::by_hand::scan;

/// What has an answer that can be exported. Answers can be large and work is deterministic, so
/// the question is kept, and asked again.
#[derive(Clone)]
pub enum Question {
    Prove(String),
    Normalise(String),
    Simplify(String),
    Explain(String),
    Mark(Vec<PathBuf>),
    ByHand(Box<Hand>),
}

pub struct Session {
    pub work: Work,
    /// A finished proof stays, so that its steps can be undone.
    pub hand: Option<Hand>,
    pub last: Option<(Question, Context)>,
    /// A file that failed to load, for `:reload` to try again if no script is loaded.
    pub unloaded: Option<PathBuf>,
    on_terminal: bool,
    is_over: bool,
}

pub type Done = Result<Status, Diagnostic>;

impl Session {
    pub fn new(context: Context, common: &Common, on_terminal: bool) -> Session {
        let work = Work::new(&context, Settings::of(common));
        Session { work, hand: None, last: None, unloaded: None, on_terminal, is_over: false }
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
        self.hand.as_ref().is_some_and(|hand| !hand.draft.is_closed())
    }

    pub fn defines(&self, name: &str) -> bool {
        self.work.context.script.names().contains(&name)
    }

    pub fn vocabulary(&self) -> Vocabulary {
        let context = &self.work.context;
        let logic = self
            .hand
            .as_ref()
            .filter(|_| self.is_proving())
            .map_or(context.options.logic, |hand| hand.draft.logic());
        let theory = context.options.theories.get(logic);
        let laws = theory.laws().map(|(_, law)| law.name.as_str()).chain(context.lemma_names());
        Vocabulary {
            names: context.script.names().into_iter().map(str::to_owned).collect(),
            laws: laws.map(str::to_owned).collect(),
        }
    }

    pub fn columns(&self) -> usize {
        Output::new(None).terminal_columns().unwrap_or(100)
    }

    /// Prints a result.
    pub fn say(&mut self, text: &str) -> Done {
        let mut output = Output::new(None);
        output.write(text)?;
        self.is_over |= output.is_closed();
        Ok(Status::Holds)
    }

    /// Prints what only a person at a terminal needs.
    pub fn chat(&self, text: &str) {
        const QUIET: anstyle::Style = anstyle::Style::new().dimmed();
        if self.on_terminal {
            remark(&format!("{QUIET}{text}{QUIET:#}\n"));
        }
    }

    pub fn carry_out(&mut self, entry: Entry) -> Done {
        match entry {
            Entry::Nothing => Ok(Status::Holds),
            Entry::Command(name, rest) => {
                let listed = commands::find(&name)?;
                self.command(
                    listed.name,
                    words::split(&commands::definition(listed.name), listed.takes, &rest, false)?,
                )
            }
            Entry::Declarations(text) => {
                let mut work = self.work.clone();
                let _progress = Progress::start(None);
                let names = work.declare(&argument(text.trim_end()))?;
                self.commit(work)?;
                if !names.is_empty() {
                    self.chat(&format!("defined {}", names.join(", ")));
                }
                Ok(Status::Holds)
            }
            Entry::Step(text) => self.apply(&text),
            Entry::Question(text) if self.is_step(&text) => self.apply(&text),
            Entry::Question(text) if scan::starts_with_operator(&text) && !text.contains('@') => {
                Err(Diagnostic::invalid("this entry starts with an operator").with_help(
                    "the entry before it was complete; to go on over lines, end a line with the operator",
                ))
            }
            Entry::Question(text) if definitions::is_expression(&text, &self.work.context) => {
                let _progress = Progress::start(None);
                let shown =
                    definitions::shown(&self.work.context, &argument(&text), self.columns())?;
                self.say(&shown)
            }
            Entry::Question(text) if !text.contains("--") && !text.contains(" -") => {
                self.ask(Question::Prove(text), &Common::default(), Export::default())
            }
            Entry::Question(text) => self.command(
                "prove",
                words::split(&commands::definition("prove"), Takes::Text, &text, true)?,
            ),
        }
    }

    /// During a proof, a number or a law's name asks for a step, unless it could start a goal.
    fn is_step(&self, text: &str) -> bool {
        let (plain, word) = (scan::without_comments(text), scan::first_word(text));
        let is_goal = || {
            let before_values = plain.split(" with ").next().unwrap_or(&plain);
            !scan::equals_signs(before_values).is_empty() || scan::has_question(&plain)
        };
        let is_law = || self.vocabulary().laws.iter().any(|law| law == word) && !self.defines(word);
        self.is_proving() && (plain.trim().parse::<usize>().is_ok() || is_law() && !is_goal())
    }

    /// Puts changed work in place, unless that would pull the ground from under a proof by hand.
    pub fn commit(&mut self, work: Work) -> Result<(), Diagnostic> {
        let is_proving = self.is_proving();
        if let Some(hand) = &mut self.hand {
            match hand.draft.under(&work.context) {
                Ok(draft) => hand.draft = draft,
                Err(error) if is_proving => return Err(error),
                Err(_) => self.hand = None,
            }
        }
        self.work = work;
        Ok(())
    }

    fn command(&mut self, name: &'static str, Words { options, mut arguments }: Words) -> Done {
        if options.iter().any(|option| option == "--help" || option == "-h") {
            return self.say(&commands::help(Some(name))?);
        }
        if name == "check" && arguments.is_empty() {
            arguments.extend(self.work.scripts().map(|path| path.display().to_string()));
        }
        if name == "verify" && arguments.iter().any(|path| path == "-") {
            return Err(Diagnostic::invalid("standard input is the REPL's own; name a file"));
        }
        let fixed = |word: &str| [word.to_owned()];
        let words = fixed("cspeq")
            .into_iter()
            .chain(fixed(name))
            .chain(options)
            .chain(fixed("--"))
            .chain(arguments);
        if commands::is_own(name) {
            return self.own(Own::try_parse_from(words).map_err(|error| complaint(name, &error))?);
        }
        let Cli { command, common } =
            Cli::try_parse_from(words).map_err(|error| complaint(name, &error))?;
        self.protect_scripts(&common)?;
        let (question, export) = match command {
            Some(Command::Prove { goal, export }) => (Question::Prove(goal), export),
            Some(Command::Normalise { process, export }) => (Question::Normalise(process), export),
            Some(Command::Simplify { process, export }) => (Question::Simplify(process), export),
            Some(Command::Explain { goal, export }) => (Question::Explain(goal), export),
            Some(Command::Mark { derivations, export }) => (Question::Mark(derivations), export),
            Some(command) => {
                let context =
                    configure(&self.work.context, &self.work.settings.beneath(&common)?, &command)?;
                return crate::cli::run(&context, &common, command, true);
            }
            None => return Ok(Status::Holds),
        };
        self.ask(question, &common, export)
    }

    fn protect_scripts(&self, common: &Common) -> Result<(), Diagnostic> {
        match &common.output {
            Some(path) if self.work.scripts().any(|script| is_same_file(script, path)) => {
                Err(Diagnostic::invalid(format!("{} is a loaded script", path.display()))
                    .with_help("choose another name"))
            }
            _ => Ok(()),
        }
    }

    fn own(&mut self, command: Own) -> Done {
        match command {
            Own::Goal { goal: Some(goal), common } => self.set_goal(&goal, &common),
            Own::Goal { goal: None, .. } => self.show_goal(),
            Own::Laws { filter, all } => self.list_steps(&filter.unwrap_or_default(), all),
            Own::Apply { step } => self.apply(&step),
            Own::Rearrange { term: None } => self.apply("rearranging"),
            Own::Rearrange { term: Some(side) }
                if side.starts_with("on ") && !side.contains("->") =>
            {
                self.apply(&format!("rearranging {side}"))
            }
            Own::Rearrange { term: Some(term) } => self.apply(&format!("rearranging = {term}")),
            Own::Undo { steps } => self.undo(steps),
            Own::Hint => self.hint(),
            Own::Finish => self.finish(),
            Own::Show => self.show_steps(),
            Own::Abort => self.abort(),
            Own::Load { files } => self.load(&files),
            Own::Reload => self.reload(),
            Own::Save { file, force } => self.save(file, force),
            Own::Defs => self.say(&self.work.listing()),
            Own::Reset => {
                self.work = Work::new(&self.work.context, self.work.settings.clone());
                (self.hand, self.unloaded) = (None, None);
                Ok(Status::Holds)
            }
            Own::Export { target, export, common } => {
                self.export(export, Common { output: target.or(common.output), ..common })
            }
            Own::Full => self.export(
                Export { format: None, layout: Layout { full: true, ..Layout::default() } },
                Common::default(),
            ),
            Own::Set { words, common } => self.set(&words, &common),
            Own::Help { topic } => self.say(&commands::help(topic.as_deref())?),
            Own::Quit => {
                self.is_over = true;
                Ok(Status::Holds)
            }
        }
    }

    /// The context and the settings of one command that has options of its own.
    pub fn configured(&self, common: &Common) -> Result<(Context, Settings), Diagnostic> {
        let common = self.work.settings.beneath(common)?;
        let context = configure(&self.work.context, &common, &Command::Repl { script: None })?;
        Ok((context, Settings::of(&common).over(&self.work.settings)))
    }

    /// Answers a question, which becomes the last; a law with a name is remembered.
    pub fn ask(&mut self, mut question: Question, common: &Common, export: Export) -> Done {
        let (context, mut settings) = self.configured(common)?;
        let (status, decision) = self.answer(&mut question, &context, common, export)?;
        if status >= Status::BadInput && status != Status::Disagreement {
            return Ok(status);
        }
        let mut steps = Vec::new();
        if let Question::ByHand(hand) = &mut question {
            (settings, steps) = (hand.settings.clone(), hand.draft.record());
        }
        self.last = Some((question, context));
        let Some(mut decision) = decision else { return Ok(status) };
        match (NamedLaw::of(&mut decision, settings, steps), &decision.answer.question.name) {
            (Some(law), _) => {
                let (mut work, name) = (self.work.clone(), law.name.clone());
                work.remember(law);
                self.commit(work)?;
                self.chat(&format!("{name} now serves as a lemma."));
            }
            (None, Some(name)) if decision.answer.verdict() == Verdict::Holds => {
                remark(&format!("note: {name} has no derivation, so it cannot serve as a lemma\n"));
            }
            _ if decision.answer.verdict() == Verdict::Fails
                && let Some(name) =
                    scan::defined_name(&decision.answer.question.text).filter(|name| {
                        decision.answer.question.variables.iter().any(|v| v == name)
                    }) =>
            {
                remark(&format!(
                    "note: {name} is not defined, so it stands for any process; `let {name} = ...` defines it\n"
                ));
            }
            _ => {}
        }
        Ok(status)
    }

    fn answer(
        &mut self,
        question: &mut Question,
        context: &Context,
        common: &Common,
        export: Export,
    ) -> Result<(Status, Option<Decision>), Diagnostic> {
        let run = |command| Ok((crate::cli::run(context, common, command, true)?, None));
        let (_progress, mut decision) = match question {
            Question::Normalise(process) => {
                return run(Command::Normalise { process: process.clone(), export });
            }
            Question::Simplify(process) => {
                return run(Command::Simplify { process: process.clone(), export });
            }
            Question::Explain(goal) => return run(Command::Explain { goal: goal.clone(), export }),
            Question::Mark(files) => {
                return run(Command::Mark { derivations: files.clone(), export });
            }
            Question::Prove(goal) => (Progress::start(None), context.prove(argument(goal))?),
            Question::ByHand(hand) => {
                hand.draft.set_options(context);
                (Progress::start(None), hand.draft.conclude()?)
            }
        };
        let mut invocation =
            Invocation { context, output: Output::new(common.output.clone()), interactive: true };
        let status = goals::present(&mut invocation, &mut decision, &export)?;
        self.is_over |= invocation.output.is_closed();
        invocation.output.finish()?;
        Ok((status, Some(decision)))
    }

    fn export(&mut self, mut export: Export, common: Common) -> Done {
        self.protect_scripts(&common)?;
        if self.is_proving() && self.last.is_none() {
            return Err(Diagnostic::invalid("the proof by hand is not finished").with_help(
                "`:finish` lets the prover do the rest, and `:save` keeps it as it is",
            ));
        }
        let Some((mut question, context)) = self.last.clone() else {
            return Err(Diagnostic::invalid("nothing has been answered yet"));
        };
        let named = match &common.output {
            Some(path) => path.extension().and_then(|it| Format::of_extension(it.to_str()?)),
            None => Some(Format::Text),
        };
        export.format = Some(export.format.or(named).ok_or_else(|| {
            Diagnostic::invalid("the file's name does not say its format")
                .with_help("end it in .txt, .steps, .json, .tex, .html or .v, or add --format")
        })?);
        let context = configure(
            &context,
            &self.work.settings.beneath(&common)?,
            &Command::Repl { script: None },
        )?;
        let stamp = || {
            common.output.as_ref().and_then(|path| std::fs::metadata(path).ok()?.modified().ok())
        };
        let before = stamp();
        let (status, _) = self.answer(&mut question, &context, &common, export)?;
        match &common.output {
            Some(path) if stamp() != before => self.chat(&format!("wrote {}", path.display())),
            Some(path) if status != Status::Holds => remark(&format!(
                "note: {} is not written: there is no derivation\n",
                path.display()
            )),
            _ => {}
        }
        Ok(status)
    }

    fn set(&mut self, words: &[String], common: &Common) -> Done {
        if common.file.is_some() || common.output.is_some() {
            return Err(Diagnostic::invalid("--file and --output are for one command")
                .with_help("`:load` adds a script"));
        }
        let mut settings = Settings::of(common).over(&self.work.settings);
        let words: Vec<_> = words
            .iter()
            .flat_map(|word| word.splitn(2, '='))
            .filter(|word| !word.is_empty())
            .collect();
        match words.as_slice() {
            [] if Settings::of(common) != Settings::default() => {}
            [] | [_] => {
                let only = words.first().copied();
                only.map(|name| settings.set(name, vec![Settings::DEFAULT.to_owned()]))
                    .transpose()?;
                return self.say(&self.work.settings.table(&self.work.context.options, only)?);
            }
            [name @ "without", laws @ ..] => settings
                .set(name, laws.iter().map(|law| law.trim_matches(',').to_owned()).collect())?,
            [name, values @ ..] => {
                settings.set(name, values.iter().map(|&value| value.to_owned()).collect())?
            }
        }
        let mut work = self.work.clone();
        work.configure(settings)?;
        if self.is_proving() && work.settings.efforts() == self.work.settings.efforts() {
            remark(
                "note: the proof by hand keeps the model and the laws that it was started with\n",
            );
        }
        self.commit(work).map(|()| Status::Holds)
    }
}
