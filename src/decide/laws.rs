//! Named laws: each is proved where it stands, and then serves the goals after it.

use std::sync::{Arc, Mutex, PoisonError};

use super::workspace::confirm_definitions;
use super::{Context, Decision};
use crate::base::Diagnostic;
use crate::cspm::{Assertion, Evaluator, Notice, Script};
use crate::kernel::Kernel;
use crate::kernel::certificate::Certificate;
use crate::kernel::theory::{Logic, Theory};
use crate::prove::NamedLemma;

/// A law in the form in which the kernel of a later goal can prove it again.
#[derive(Clone)]
pub struct ProvedLaw {
    pub name: String,
    certificate: Arc<Certificate>,
}

impl ProvedLaw {
    /// The law that a decision derives, if its goal has a name.
    pub fn of(Decision { answer, workspace }: &Decision) -> Option<ProvedLaw> {
        let name = answer.question.name.clone()?;
        let certificate = answer.undisputed_proof()?.certificate(&workspace.kernel).ok()?;
        Some(ProvedLaw { name, certificate: Arc::new(certificate) })
    }
}

impl Context {
    /// Decides an assertion, and remembers it if it is a named law with a derivation.
    pub fn establish(&mut self, assertion: &Assertion) -> Result<Decision, Diagnostic> {
        let decision = self.check(assertion)?;
        if let Some(law) = ProvedLaw::of(&decision) {
            self.remember(law);
        }
        Ok(decision)
    }

    /// Makes `script` the definitions, and establishes the named laws of its latest text.
    pub fn load(
        &mut self,
        script: Script,
        mut underived: impl FnMut(&Assertion),
    ) -> Result<(), Diagnostic> {
        self.script = script.clone();
        for law in script.latest_assertions().iter().filter(|it| it.name.is_some()) {
            if self.establish(law)?.answer.undisputed_proof().is_none() {
                underived(law);
            }
        }
        Ok(())
    }

    /// Lets later goals cite a law. It replaces any earlier one of that name.
    pub fn remember(&mut self, law: ProvedLaw) {
        self.lemmas.retain(|earlier| earlier.name != law.name);
        self.lemmas.push(law);
    }

    pub fn lemma_names(&self) -> impl Iterator<Item = &str> {
        self.lemmas.iter().map(|law| law.name.as_str())
    }

    pub fn forget_lemmas(&mut self) {
        self.lemmas.clear();
    }

    /// The remembered laws that `kernel` can prove again, from its own theory and these definitions.
    pub fn lemmas_in(&self, kernel: &mut Kernel, evaluator: &mut Evaluator) -> Vec<NamedLemma> {
        let replay = |law: &ProvedLaw| {
            let (_, theorem) = law.certificate.replay(kernel).ok()?;
            if !law.certificate.definitions.is_empty() {
                let foundation = kernel.foundation(theorem).ok()?;
                confirm_definitions(kernel.terms_mut(), evaluator, &foundation, &[]).ok()?;
            }
            (!theorem.is_trivial()).then(|| NamedLemma { name: law.name.clone(), theorem })
        };
        self.lemmas.iter().filter_map(replay).collect()
    }
}

/// The warnings about a script's latest text.
pub fn warnings(script: &Script) -> impl Iterator<Item = Diagnostic> {
    script.notices().iter().filter_map(|notice| match notice {
        Notice::Warning(warning) => Some(warning.clone()),
        Notice::Law(name, source, span) => {
            let has_it =
                |logic| Theory::built_in(logic).core_laws().any(|(_, law)| law.name == *name);
            let warning =
                Diagnostic::warning(format!("`{name}` is also the name of a built-in law"));
            Logic::OF_PAPER.into_iter().any(has_it).then(|| warning.at(source, span.clone()))
        }
    })
}

/// Supplies the threads for jobs that do not depend on each other.
pub trait Scheduler {
    /// Calls `work` on each number below `jobs`, and after that `take`, in order, while it is true.
    fn run(&self, jobs: usize, work: &(dyn Fn(usize) + Sync), take: &mut dyn FnMut(usize) -> bool);
}

pub struct Sequential;

impl Scheduler for Sequential {
    fn run(&self, jobs: usize, work: &(dyn Fn(usize) + Sync), take: &mut dyn FnMut(usize) -> bool) {
        (0..jobs).inspect(|&job| work(job)).all(take);
    }
}

/// Establishes every assertion of some scripts; the goals after a named law wait for it. A
/// decision stays on its thread, where `digest` gets it with its number among all. `take` gets
/// the digests in order, while it is true. Says whether it got them all.
pub fn check_in_order<T: Send>(
    base: &Context,
    scripts: &[Script],
    scheduler: &dyn Scheduler,
    digest: impl Fn(usize, &Assertion, Result<Decision, Diagnostic>) -> T + Sync,
    mut take: impl FnMut(T) -> Result<bool, Diagnostic>,
) -> Result<bool, Diagnostic> {
    let (mut contexts, mut jobs) = (Vec::new(), Vec::new());
    for (owner, script) in scripts.iter().enumerate() {
        contexts.push(Context { script: script.clone(), ..base.clone() });
        jobs.extend((jobs.len()..).zip(script.assertions()).map(|(at, it)| (at, owner, it)));
    }
    for batch in jobs.split_inclusive(|(.., assertion)| assertion.name.is_some()) {
        let results: Vec<_> = batch.iter().map(|_| Mutex::new(None)).collect();
        let result = |job: usize| results[job].lock().unwrap_or_else(PoisonError::into_inner);
        let work = |job: usize| {
            let (number, owner, assertion) = batch[job];
            let mut context = contexts[owner].clone();
            let digest = digest(number, assertion, context.establish(assertion));
            *result(job) = Some((digest, owner, context));
        };
        let (mut goes_on, mut latest) = (Ok(true), None);
        scheduler.run(batch.len(), &work, &mut |job| {
            let Some((digest, owner, context)) = result(job).take() else { return false };
            (goes_on, latest) = (take(digest), Some((owner, context)));
            goes_on == Ok(true)
        });
        let (true, Some((owner, context))) = (goes_on?, latest) else { return Ok(false) };
        contexts[owner] = context;
    }
    Ok(true)
}
