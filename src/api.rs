//! The library's public face.

use std::panic::RefUnwindSafe;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;
use std::{fmt, io};

use crate::base::{Diagnostic, Source};
use crate::cspm::Script;
use crate::decide::{Basis, Context, Decision, Theories, Verdict};
use crate::kernel::theory::{AxiomFile, Logic};
use crate::render::{self, text, verdict};

/// Why there is no [`Outcome`]: bad input, or work that passed a limit. Displays as one line,
/// `name:line:column: cause`; of several errors in a script, the first.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Diagnostic);

/// Definitions, laws and options, against which goals are decided.
///
/// ```
/// use cspeq::{Prover, Verdict};
///
/// let prover = Prover::new().with_script("channel a\nA = a -> STOP")?;
/// assert_eq!(prover.prove("A [> A = A")?.verdict(), Verdict::Holds);
/// assert_eq!(prover.prove("A [> STOP = A")?.verdict(), Verdict::Fails);
/// # Ok::<(), cspeq::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Prover {
    context: Context,
}

impl Prover {
    /// A prover with the built-in laws and no definitions, for which `=` is coupled similarity.
    pub fn new() -> Prover {
        Prover::default()
    }

    /// Takes the definitions and assertions of a CSPm script, in place of any earlier ones.
    pub fn with_script(mut self, script: &str) -> Result<Prover, Error> {
        let script =
            Script::parse(Source::new("<script>", script), &self.context.watch()).map_err(Error)?;
        self.context.forget_lemmas();
        self.context.load(script, |_| {}).map_err(Error)?;
        Ok(self)
    }

    /// Takes the laws of an axiom file, in place of the built-in ones for its model.
    ///
    /// ```
    /// use cspeq::{Prover, Verdict};
    ///
    /// let prover = Prover::new().with_axioms("law Unsound: P [> Q = Q")?;
    /// let outcome = prover.prove("a -> STOP [> STOP = STOP")?;
    /// assert_eq!(outcome.verdict(), Verdict::Disagreement);
    /// # Ok::<(), cspeq::Error>(())
    /// ```
    pub fn with_axioms(mut self, axioms: &str) -> Result<Prover, Error> {
        let file = AxiomFile::parse(&Source::new("<axioms>", axioms)).map_err(Error)?;
        let options = &mut self.context.options;
        options.logic = file.logic.unwrap_or(Logic::Cs);
        options.theories = Theories::new(&[file], &[], options.logic).map_err(Error)?;
        Ok(self)
    }

    /// Bounds the time for each goal; past it, the verdict is [`Verdict::Unknown`].
    #[must_use]
    pub fn with_timeout(mut self, timeout: Duration) -> Prover {
        self.context.options.limits.timeout = Some(timeout);
        self
    }

    /// Measures timeouts by `now`, the time since any fixed moment, and never reads the system's
    /// clock.
    ///
    /// ```
    /// use std::sync::atomic::{AtomicU64, Ordering};
    /// use std::time::Duration;
    ///
    /// static HOURS: AtomicU64 = AtomicU64::new(0);
    /// let prover = cspeq::Prover::new()
    ///     .with_clock(|| Duration::from_hours(HOURS.fetch_add(1, Ordering::Relaxed)))
    ///     .with_timeout(Duration::from_secs(60));
    /// assert_eq!(prover.prove("P [] P = P")?.verdict(), cspeq::Verdict::Unknown);
    /// # Ok::<(), cspeq::Error>(())
    /// ```
    #[must_use]
    pub fn with_clock(
        mut self,
        now: impl Fn() -> Duration + Send + Sync + RefUnwindSafe + 'static,
    ) -> Prover {
        Arc::make_mut(&mut self.context.signals).clock = Arc::new(now);
        self
    }

    /// Gets the files that later scripts `include` from `read`, and never from the file system.
    /// A path is joined to the folder of the including file, and its `.` and `..` are resolved.
    ///
    /// ```
    /// let prover = cspeq::Prover::new()
    ///     .with_loader(|path| match path.to_str() {
    ///         Some("clock.csp") => Ok(b"CLOCK = tick -> CLOCK".to_vec()),
    ///         _ => Err(std::io::ErrorKind::NotFound.into()),
    ///     })
    ///     .with_script(r#"include "clock.csp""#)?;
    /// assert_eq!(prover.prove("CLOCK :[deadlock free]")?.verdict(), cspeq::Verdict::Holds);
    /// assert!(prover.with_script(r#"include "other.csp""#).is_err());
    /// # Ok::<(), cspeq::Error>(())
    /// ```
    #[must_use]
    pub fn with_loader(
        mut self,
        read: impl Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Prover {
        Arc::make_mut(&mut self.context.signals).loader = Arc::new(read);
        self
    }

    /// Decides a goal, written as on the command line.
    ///
    /// ```
    /// use cspeq::{Basis, Prover};
    ///
    /// let outcome = Prover::new().prove("P [> Q = (P [] Q) [> Q")?;
    /// assert_eq!(outcome.basis(), Some(Basis::Derivation));
    /// assert!(outcome.to_string().starts_with("proved: P [> Q = (P [] Q) [> Q, for all P, Q"));
    /// # Ok::<(), cspeq::Error>(())
    /// ```
    pub fn prove(&self, goal: &str) -> Result<Outcome, Error> {
        self.context
            .prove(Source::new("<goal>", goal))
            .map(|decision| Outcome { decision })
            .map_err(Error)
    }

    /// Decides each assertion of the script, in order.
    ///
    /// ```
    /// use cspeq::{Prover, Verdict};
    ///
    /// let prover = Prover::new().with_script("P = a -> P\nassert P :[deadlock free]")?;
    /// for outcome in prover.check() {
    ///     assert_eq!(outcome?.verdict(), Verdict::Holds);
    /// }
    /// # Ok::<(), cspeq::Error>(())
    /// ```
    pub fn check(&self) -> impl Iterator<Item = Result<Outcome, Error>> {
        // An assertion may cite only the named laws before it.
        let mut context = self.context.clone();
        context.forget_lemmas();
        let check =
            move |assertion| context.establish(assertion).map(|decision| Outcome { decision });
        self.context.script.assertions().iter().map(check).map(|outcome| outcome.map_err(Error))
    }

    /// The saturated normal form of a process, in CSPm. That of a recursive process is its smallest
    /// system of equations.
    ///
    /// ```
    /// let form = cspeq::Prover::new().normalise("b -> STOP |~| a -> STOP")?;
    /// assert_eq!(form, "(a -> STOP [] b -> STOP) [> (a -> STOP |~| b -> STOP)");
    /// let system = cspeq::Prover::new().normalise("mu X . a -> a -> X")?;
    /// assert_eq!(system, "let\n  N0 = a -> N0\nwithin N0");
    /// # Ok::<(), cspeq::Error>(())
    /// ```
    pub fn normalise(&self, process: &str) -> Result<String, Error> {
        let mut decision =
            self.context.normalise(Source::new("<process>", process)).map_err(Error)?;
        decision.result_text(text::UNWRAPPED).ok_or_else(|| {
            Error(Diagnostic::invalid(verdict::dispute(&decision).unwrap_or_default()))
        })
    }

    /// Replays a certificate through the kernel, under this prover's laws, and gives the
    /// statement that it proves. A wrong proof is an error.
    ///
    /// ```
    /// let prover = cspeq::Prover::new();
    /// let certificate = prover.prove("DIV [] DIV = DIV")?.certificate().unwrap();
    /// assert_eq!(prover.verify(&certificate)?, "DIV [] DIV = DIV");
    /// assert!(prover.verify(&certificate.replace("external", "sliding")).is_err());
    /// # Ok::<(), cspeq::Error>(())
    /// ```
    pub fn verify(&self, certificate: &str) -> Result<String, Error> {
        let (source, theories) =
            (Source::new("<certificate>", certificate), &self.context.options.theories);
        match crate::decide::verify(source, theories, None, self.context.watch()).map_err(Error)? {
            Ok(proved) => Ok(render::verified::statement(&proved)),
            Err(cause) => {
                Err(Error(Diagnostic::invalid(format!("the certificate is rejected: {cause}"))))
            }
        }
    }
}

impl fmt::Debug for Prover {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prover").finish_non_exhaustive()
    }
}

/// The answer to one goal. Displays as the verdict, what it rests on, and any counterexample.
pub struct Outcome {
    decision: Decision,
}

impl Outcome {
    /// The verdict on the goal as written.
    pub fn verdict(&self) -> Verdict {
        self.decision.answer.verdict()
    }

    /// What the verdict rests on, if the goal holds or fails.
    pub fn basis(&self) -> Option<Basis> {
        self.decision.answer.basis()
    }

    /// Whether the prover reached the verdict and the independent checker confirmed it.
    pub fn is_cross_checked(&self) -> bool {
        self.decision.answer.is_cross_checked()
    }

    /// The derivation as JSON that [`Prover::verify`] replays, if there is an undisputed one.
    pub fn certificate(&self) -> Option<String> {
        let Decision { answer, workspace } = &self.decision;
        render::certificate(&workspace.kernel, answer.undisputed_proof()?).ok()
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A terminal style runs from an escape character to an `m`.
        for (number, piece) in verdict::text(&self.decision).trim_end().split('\x1b').enumerate() {
            let styled = piece.split_once('m').filter(|_| number > 0);
            f.write_str(styled.map_or(piece, |(_, text)| text))?;
        }
        Ok(())
    }
}

impl fmt::Debug for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Outcome").field("verdict", &self.verdict()).finish_non_exhaustive()
    }
}
