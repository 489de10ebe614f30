//! Holding the prover's verdict against the checker's.

use rustc_hash::FxHashMap;

use super::{Conclusion, CrossCheck, CrossChecking, Decision, Dispute, Note, instances};
use crate::base::{Cause, Diagnostic, Halt, Limit};
use crate::check;
use crate::kernel::theory::Origin;
use crate::kernel::{Rule, Theorem};
use crate::prove::Proof;
use crate::term::random::{Generator, Operators};
use crate::term::{Claim, Definitions, Name, Term, Terms};

/// What a proof of the decision's claim amounts to, once the checker has had its say.
pub fn proof(
    decision: &mut Decision,
    proof: Proof,
    checking: CrossChecking,
) -> Result<Conclusion, Diagnostic> {
    if checking == CrossChecking::Off {
        return Ok(Conclusion::Derived(proof, CrossCheck::Off));
    }
    let assumes_laws = proof.laws().iter().any(|law| matches!(law.origin, Origin::User(_)));
    // The long search for a refuting instance is kept for laws that nobody has proved sound.
    let consulted = match decision.answer.question.claim.clone() {
        Some(claim) if !decision.answer.question.variables.is_empty() && !assumes_laws => {
            passes_samples(decision, &claim, &FxHashMap::default()).map(|passes| {
                (!passes).then(|| {
                    // The refutation stands even if no evidence for it can be had.
                    let _ = decision.consult_checker();
                    false
                })
            })
        }
        _ => decision.consult_checker(),
    };
    conclude(decision, proof, checking, consulted)
}

/// Likewise, when the checker has been `consulted` about the claim already.
pub fn conclude(
    decision: &mut Decision,
    proof: Proof,
    checking: CrossChecking,
    consulted: Result<Option<bool>, Diagnostic>,
) -> Result<Conclusion, Diagnostic> {
    if checking == CrossChecking::Off {
        return Ok(Conclusion::Derived(proof, CrossCheck::Off));
    }
    let mut check = match consulted {
        Ok(Some(false)) => {
            let step = check_steps(decision, &proof).ok().and_then(Result::err);
            return Ok(Conclusion::Disputed(Dispute::Goal(proof, step)));
        }
        Ok(Some(true)) => CrossCheck::Goal,
        Ok(None) => CrossCheck::Instances,
        Err(diagnostic) => skipped(decision, diagnostic)?,
    };
    if checking == CrossChecking::Steps {
        match check_steps(decision, &proof) {
            Ok(Ok(steps)) if check.agreed() => check = steps,
            Ok(Ok(_)) => {}
            Ok(Err(step)) => return Ok(Conclusion::Disputed(Dispute::Step(proof, step))),
            Err(diagnostic) => check = skipped(decision, diagnostic)?,
        }
    }
    // The proof was found in time, so the checker's slowness must not keep it from being shown.
    if let CrossCheck::Skipped(Halt::Timeout(_)) = check {
        let kernel = &mut decision.workspace.kernel;
        kernel.set_watch(kernel.watch().restarted());
    }
    Ok(Conclusion::Derived(proof, check))
}

/// Checks that a closed goal with different normal forms is false, and fetches the reason.
pub fn refutation(decision: &mut Decision, checking: CrossChecking) -> Result<(), Diagnostic> {
    /// With the cross-check off, the checker looks only this far for a reason.
    const STATES_FOR_A_REASON: usize = 10_000;
    if checking == CrossChecking::Off {
        let kernel = &mut decision.workspace.kernel;
        kernel.set_watch(kernel.watch().capped(Limit::States, STATES_FOR_A_REASON));
    }
    decision.answer.conclusion = match decision.consult_checker() {
        Ok(Some(true)) => Conclusion::Disputed(Dispute::Forms),
        _ if checking == CrossChecking::Off => Conclusion::FormsDiffer(CrossCheck::Off),
        Ok(_) => Conclusion::FormsDiffer(CrossCheck::Goal),
        Err(diagnostic) => Conclusion::FormsDiffer(skipped(decision, diagnostic)?),
    };
    Ok(())
}

fn skipped(decision: &mut Decision, diagnostic: Diagnostic) -> Result<CrossCheck, Diagnostic> {
    match (diagnostic.limit(), diagnostic.cause()) {
        (Some(halt), _) => Ok(CrossCheck::Skipped(halt)),
        (_, Cause::Unsupported) => {
            decision.answer.notes.push(Note::CheckerUnsupported(diagnostic));
            Ok(CrossCheck::Unsupported)
        }
        _ => Err(diagnostic),
    }
}

/// Whether a claim holds, on a few seeded instances if it has variables.
fn passes_samples(
    decision: &mut Decision,
    claim: &Claim,
    bodies: &FxHashMap<Name, Term>,
) -> Result<bool, Diagnostic> {
    const SAMPLES: usize = 24;
    let (terms, evaluator, watch) = decision.workspace.parts();
    let evaluator = &mut Extended { script: evaluator, bodies };
    let variables = terms.free_variables(claim.processes());
    let mut generator = Generator::new(0, Operators::Choices);
    for sample in 0..if variables.is_empty() { 1 } else { SAMPLES } {
        let values = variables.iter().map(|&name| (name, generator.term(terms, 1 + sample % 5)));
        let values: Vec<_> = values.collect();
        let instance = claim.map(|process| terms.substitute(process, &values));
        if !check::holds(terms, evaluator, &instance, decision.answer.question.model, watch)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Checks each step, premises first, as far as the first that is false.
fn check_steps(
    decision: &mut Decision,
    proof: &Proof,
) -> Result<Result<CrossCheck, Theorem>, Diagnostic> {
    let (mut checked, mut skipped) = (0, 0);
    let bodies = proof.definitions().collect();
    for step in decision.workspace.kernel.support(proof.theorem()) {
        let kernel = &decision.workspace.kernel;
        kernel.watch().look()?;
        let is_assumed = match kernel.rule(step) {
            // These restate their premises.
            Rule::Reflexivity
            | Rule::Symmetry(_)
            | Rule::Transitivity(..)
            | Rule::Fix(..)
            | Rule::Discharge(..) => continue,
            Rule::Law(id, _) => matches!(kernel.theory().law(*id).origin, Origin::User(_)),
            Rule::Congruence(..)
            | Rule::Instance(..)
            | Rule::Rearrangement(..)
            | Rule::Unfolding
            | Rule::Assumption(_)
            | Rule::Cluster(_)
            | Rule::Cycle(_)
            | Rule::Member(_) => false,
        };
        let claim = Claim::Equal { left: step.left(), right: step.right() };
        let holds = if is_assumed && !kernel.terms().free_variables(claim.processes()).is_empty() {
            let (terms, evaluator, watch) = decision.workspace.parts();
            instances::refute(terms, evaluator, &claim, decision.answer.question.model, watch)
                .map(|found| found.is_none())
        } else {
            passes_samples(decision, &claim, &bodies)
        };
        match holds {
            Ok(true) => checked += 1,
            Ok(false) => return Ok(Err(step)),
            Err(diagnostic) if matches!(diagnostic.cause(), Cause::Halted(Halt::Limit(..))) => {
                skipped += 1
            }
            Err(diagnostic) => return Err(diagnostic),
        }
    }
    Ok(Ok(CrossCheck::Steps { checked, skipped }))
}

/// The script's definitions, and those that a proof adds to state a property.
pub struct Extended<'a> {
    pub script: &'a mut dyn Definitions,
    pub bodies: &'a FxHashMap<Name, Term>,
}

impl Definitions for Extended<'_> {
    fn unfold(&mut self, terms: &mut Terms, call: Name) -> Result<Term, Diagnostic> {
        self.bodies.get(&call).map_or_else(|| self.script.unfold(terms, call), |&body| Ok(body))
    }
}
