//! Instances of every law as Coq theorems. The kernel makes each from the axiom file and Coq's
//! checker makes it again from Laws.v, so `coqc` rejects the file if the two say different things.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Linking, certified, preamble};
use crate::base::{Diagnostic, Watch};
use crate::decide::instances::sample;
use crate::kernel::theory::{LawId, Theory, Value};
use crate::kernel::{Goal, Kernel, Refusal, Theorem};
use crate::term::Op;
use crate::term::random::{Generator, Operators};

/// Enough substitutions to meet every combination of index sizes from 0 to 3.
const SAMPLES: usize = 300;
const PROCESS_SIZE: usize = 4;
/// The instances kept for each combination, by the number of index sets.
const KEPT: [usize; 3] = [8, 4, 1];

/// A file with a module for each law, whose theorem joins the law's instances by `|||`.
pub fn audit(theory: Arc<Theory>, watch: Watch, linking: Linking) -> Result<String, Diagnostic> {
    let mut kernel = Kernel::new(Arc::clone(&theory), watch);
    let mut file = preamble(linking);
    for (id, law) in theory.core_laws() {
        let theorem = joined_instances(&mut kernel, id).map_err(|refusal| match refusal {
            Refusal::Halted(halt) => halt.into(),
            other => Diagnostic::unsupported(format!("no Coq export of {}: {other}", law.name)),
        })?;
        // Only built-in laws get past this, so the name is safe in Coq.
        let text = certified(&kernel, Goal::equation(theorem.left(), theorem.right()), theorem)?;
        file += &format!("Module Law_{0}.\n{text}End Law_{0}.\n\n", law.name);
    }
    Ok(file)
}

fn joined_instances(kernel: &mut Kernel, id: LawId) -> Result<Theorem, Refusal> {
    let mut instances = instances(kernel, id)?.into_values().flatten();
    let first = instances.next().ok_or(Refusal::Gap)?;
    instances.try_fold(first, |so_far, next| {
        let interleaving = Op::Parallel(crate::term::EventSet::EMPTY);
        let both = kernel.terms_mut().binary(interleaving, so_far.left(), next.left());
        kernel.congruence(both, &[so_far, next])
    })
}

/// Seeded instances of a law, by the sizes of their index sets.
pub(super) fn instances(
    kernel: &mut Kernel,
    id: LawId,
) -> Result<BTreeMap<Vec<usize>, Vec<Theorem>>, Refusal> {
    let theory = Arc::clone(kernel.theory());
    let mut generator = Generator::new(0, Operators::All);
    let mut found = BTreeMap::<_, Vec<_>>::new();
    for _ in 0..SAMPLES {
        let values =
            sample(&theory.law(id).equation, kernel.terms_mut(), &mut generator, PROCESS_SIZE);
        let size = |value: &Value| if let Value::Size(size) = value { Some(*size) } else { None };
        let sizes: Vec<usize> = values.iter().filter_map(size).collect();
        let most = KEPT.get(sizes.len()).copied().unwrap_or(1);
        match kernel.law(id, values) {
            Ok(instance) if instance.is_trivial() => {}
            Ok(instance) => {
                let kept = found.entry(sizes).or_default();
                kept.extend((kept.len() < most).then_some(instance));
            }
            Err(Refusal::NoInstance(..)) => {}
            Err(other) => return Err(other),
        }
    }
    Ok(found)
}
