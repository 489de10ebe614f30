//! Checking a certificate.

use std::sync::Arc;

use super::Theories;
use crate::base::{Diagnostic, Source, Watch};
use crate::kernel::certificate::{Certificate, Rejection};
use crate::kernel::theory::Logic;
use crate::kernel::{Foundation, Goal, Kernel};

/// A goal that the kernel has proved from a certificate of so many steps.
pub struct Verified {
    pub kernel: Kernel,
    pub goal: Goal,
    pub foundation: Foundation,
    pub steps: usize,
}

/// Replays a certificate under `theories`. The inner error says why the proof is wrong; the
/// outer one, that the file is no certificate or passes a limit.
pub fn verify(
    source: Arc<Source>,
    theories: &Theories,
    required: Option<Logic>,
    watch: Watch,
) -> Result<Result<Verified, String>, Diagnostic> {
    let certificate = Certificate::parse(&source, &watch)?;
    drop(source);
    let mut kernel = Kernel::new(theories.get(required.unwrap_or(certificate.theory)), watch);
    match certificate.replay(&mut kernel) {
        Ok((goal, theorem)) => {
            Ok(kernel.foundation(theorem).map_err(|refusal| refusal.to_string()).map(
                |foundation| Verified { kernel, goal, foundation, steps: certificate.steps.len() },
            ))
        }
        Err(Rejection::Wrong(cause)) => Ok(Err(cause)),
        Err(Rejection::Halted(halt)) => Err(halt.into()),
    }
}
