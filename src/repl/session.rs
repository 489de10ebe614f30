//! The state of a REPL, and what each entry does to it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::entry::ReplEntry;
use super::proving::OpenProof;
use super::questions::Subject;
use super::values;
use super::work::Worksheet;
use crate::base::{Diagnostic, Signals, Watch};
use crate::command::{Command, CommandOptions, Export, Host, Output, Status, argument};
use crate::cspm::fragment::{self, is_statement, lexemes};
use crate::cspm::{Tok, without_comments};
use crate::decide::{Context, Overrides};

/// The names that a session knows.
pub struct Vocabulary {
    pub names: Vec<String>,
    /// The theory's laws, the named ones, and the labels of assumed equations.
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
    pub(super) is_over: bool,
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
        let assumed =
            self.proof.iter().filter(|_| self.is_proving()).flat_map(|it| it.draft.assumed());
        let laws = laws.chain(assumed.map(|hypothesis| hypothesis.label()));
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

    /// During a proof, a number, a law's name or `unfold` asks for a step, unless it could start a goal.
    fn is_step(&self, text: &str) -> bool {
        let Some(first) = lexemes(text).next().filter(|_| self.is_proving()) else { return false };
        let values = lexemes(text).skip(1).find(|it| it.token == Tok::Name("with"));
        let is_cited = |law: &String| {
            law == first.text || law.starts_with('(') && text.trim_start().starts_with(law)
        };
        let is_law =
            matches!(first.text, "unfold" | "fold") || self.vocabulary().laws.iter().any(is_cited);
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
}

/// Whether the text starts with an operator that is not replicated.
fn lacks_first_operand(text: &str) -> bool {
    fragment::starts_with_operator(text) && !lexemes(text).any(|it| it.token == Tok::At)
}
