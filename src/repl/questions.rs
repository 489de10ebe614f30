//! The commands of the command line, and the last answer.

use super::laws::NamedLaw;
use super::proving::OpenProof;
use super::session::{Done, Session};
use crate::base::Diagnostic;
use crate::command::{Command, CommandOptions, Export, Invocation, Status, argument, present};
use crate::cspm::fragment;
use crate::decide::{Decision, Question, Verdict};
use crate::render::Format;

/// What has an answer that can be exported. Answers can be large and work is deterministic, so
/// the question is kept, and asked again.
#[derive(Clone)]
pub enum Subject {
    Command(Command),
    Proof(Box<OpenProof>),
}

impl Session<'_> {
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

    /// Answers a question, which becomes the last; a law with a name is remembered.
    pub(super) fn ask(
        &mut self,
        mut subject: Subject,
        options: &CommandOptions,
        export: Export,
    ) -> Done {
        let (context, mut settings) = self.configured(options)?;
        let is_export =
            export.format.is_some_and(|it| it != Format::Text) || options.output.is_some();
        let context = if is_export { context.exporting() } else { context };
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
        let law = NamedLaw::of(&mut decision, settings, steps);
        let Question { text, name, variables, .. } = &decision.answer.question;
        let undefined =
            fragment::defined_name(text).filter(|name| variables.iter().any(|it| it == name));
        match (law, decision.answer.verdict()) {
            (Some(law), _) => {
                let (mut work, name) = (self.work.clone(), law.proved.name.clone());
                work.remember(law);
                self.commit(work)?;
                self.chat(&format!("{name} now serves as a lemma."));
            }
            (None, Verdict::Holds) if let Some(name) = name => self.host.remark(&format!(
                "note: {name} has no derivation, so it cannot serve as a lemma\n"
            )),
            (None, Verdict::Fails) if let Some(name) = undefined => self.host.remark(&format!(
                "note: {name} is not defined, so it stands for any process; `let {name} = ...` defines it\n"
            )),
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
        let is_full = export.format.is_none() && options.output.is_none() && export.layout.full;
        let named = match &options.output {
            Some(path) => path.extension().and_then(|it| Format::of_extension(it.to_str()?)),
            None => Some(Format::Text),
        };
        export.format = Some(export.format.or(named).ok_or_else(|| {
            Diagnostic::invalid("the file's name does not say its format")
                .with_help("end it in .txt, .steps, .json, .tex, .html or .v, or add --format")
        })?);
        let context = self.with_laws(options).configure(&context, false, self.host)?;
        // `:full` shows the answer that was given.
        let context = if is_full { context } else { context.exporting() };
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
}
