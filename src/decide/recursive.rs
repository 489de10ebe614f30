//! Goals that the checker decides first and the prover derives afterwards: those with recursion,
//! in a model without normal forms, or about a property. The derivation never changes a verdict.

use super::wires::Wired;
use super::workspace::confirm_definitions;
use super::{Context, CrossChecking, Decision, Deriving, Note, Workspace, cross_check, property};
use crate::base::{Diagnostic, Halt, Limit, Watch};
use crate::check::Preorder;
use crate::kernel::theory::Logic;
use crate::kernel::{Goal, Refusal, Theorem};
use crate::prove::recursion::{Guide, Recursion, Transitions};
use crate::prove::{Derived, Proof, Stuck};
use crate::term::{Claim, Definitions, Term, Terms};

/// `--derive auto` derives a goal whole if its check visited no more states.
pub const AUTO_STATES: usize = 50_000;
/// A smaller system is not worth taking apart.
pub(super) const LEAST_TO_REDUCE: usize = 200;
/// The states of one part, when the whole has too many.
pub(super) const LARGEST_PART: usize = 10_000;
/// What `--derive auto` spends on parts, which may well not reduce; twice that on a true goal.
const STEPS_FOR_PARTS: usize = 2_000_000;

/// The checker's relation, as a hint.
pub struct CheckerGuide {
    watch: Watch,
    preorder: Option<Preorder>,
}

impl CheckerGuide {
    pub fn new(watch: &Watch) -> CheckerGuide {
        CheckerGuide { watch: watch.clone(), preorder: None }
    }
}

impl Guide for CheckerGuide {
    fn classify(&mut self, transitions: &Transitions) -> Result<Vec<usize>, Diagnostic> {
        Ok(self.preorder.insert(Preorder::new(transitions, &self.watch)?).classes.clone())
    }

    fn is_ahead(&mut self, ahead: usize, behind: usize) -> Result<bool, Diagnostic> {
        self.preorder.as_mut().map_or(Ok(false), |preorder| preorder.is_ahead(ahead, behind))
    }
}

#[derive(Clone, Copy)]
pub(super) enum Strategy {
    Whole,
    /// Likewise, with links translated to hiding.
    Wired,
    /// Part by part, each of at most so many states.
    Parts(usize),
}

impl Context {
    /// Decides the decision's claim, which is closed, and derives it if it is true.
    pub(super) fn check_then_derive(&self, decision: &mut Decision) -> Result<(), Diagnostic> {
        let whole = decision.workspace.kernel.watch().clone();
        // Without a cross-check, the parts get their turn before a long check of the whole.
        let is_brief =
            self.options.cross_check == CrossChecking::Off && whole.limits.states > AUTO_STATES;
        let first = if is_brief { whole.capped(Limit::States, AUTO_STATES) } else { whole.clone() };
        decision.workspace.kernel.set_watch(first);
        let mut consulted = decision.consult_checker();
        decision.workspace.kernel.set_watch(whole);
        let is_too_large = matches!(&consulted, Err(why) if matches!(why.limit(), Some(Halt::Limit(Limit::States, _))));
        if is_too_large && self.options.derive != Deriving::Never {
            match self.derive_by(decision, Strategy::Parts(LARGEST_PART), STEPS_FOR_PARTS) {
                Ok(Some(proof)) => return self.conclude_derived(decision, proof, consulted),
                Err(Stuck::Halted(Halt::Interrupted)) => return Err(Halt::Interrupted.into()),
                _ => {}
            }
        }
        if is_too_large && is_brief {
            consulted = decision.consult_checker();
        }
        if consulted == Ok(Some(true)) && self.options.derive != Deriving::Never {
            match self.derive_true(decision, is_too_large) {
                Ok(Some(proof)) => return self.conclude_derived(decision, proof, consulted),
                Ok(None) => {}
                Err(Stuck::Halted(Halt::Interrupted)) => return Err(Halt::Interrupted.into()),
                Err(stuck) => {
                    decision.answer.notes.push(Note::NotDerived(Some(stuck)));
                    // The verdict came in time, and must still be shown.
                    let kernel = &mut decision.workspace.kernel;
                    kernel.set_watch(kernel.watch().restarted());
                }
            }
        }
        decision.conclude_semantically(consulted)
    }

    fn derive_true(
        &self,
        decision: &mut Decision,
        has_tried_parts: bool,
    ) -> Derived<Option<Proof>> {
        let states = decision.answer.finding().map_or(0, |finding| finding.states);
        // The checker identifies more terms than Table 1, by which the process may have no end.
        let steps = 1_000_000 + 1000 * states;
        if states >= LEAST_TO_REDUCE && !has_tried_parts {
            match self.derive_by(
                decision,
                Strategy::Parts(states.min(LARGEST_PART)),
                steps.min(2 * STEPS_FOR_PARTS),
            ) {
                Ok(Some(proof)) => return Ok(Some(proof)),
                Err(stuck @ Stuck::Halted(Halt::Interrupted | Halt::Timeout(_))) => {
                    return Err(stuck);
                }
                _ => {}
            }
        }
        if states > AUTO_STATES && self.options.derive == Deriving::Auto {
            decision.answer.notes.push(Note::DerivedOnRequest);
            return Ok(None);
        }
        match self.derive_by(decision, Strategy::Whole, steps) {
            // A loop through a link shows only by what it makes fail.
            Err(Stuck::SilentLoop | Stuck::False | Stuck::Refused(Refusal::NoCycle)) => {
                self.derive_by(decision, Strategy::Wired, steps)
            }
            derived => derived,
        }
    }

    /// `None` if the claim is no refinement or equation, or has no parts to reduce. `--derive auto`
    /// spends at most `steps`.
    pub(super) fn derive_by(
        &self,
        decision: &mut Decision,
        strategy: Strategy,
        steps: usize,
    ) -> Derived<Option<Proof>> {
        let (Some(claim), Some(logic)) =
            (decision.answer.question.claim.clone(), Logic::of(decision.answer.question.model))
        else {
            return Ok(None);
        };
        let Workspace { kernel, evaluator } = &mut decision.workspace;
        kernel.restart(self.options.theories.get(logic));
        if let Claim::Has { .. } = claim {
            self.reserve_names(kernel.terms_mut());
        }
        let whole = kernel.watch().clone();
        if self.options.derive == Deriving::Auto {
            kernel.set_watch(whole.capped(Limit::Steps, steps));
        }
        let (guide, mut wired) = (&mut CheckerGuide::new(&whole), None);
        let (claim, script): (_, &mut dyn Definitions) = match strategy {
            Strategy::Wired => {
                let wired = wired.insert(Wired::new(evaluator));
                (claim.map(|it| wired.translate(kernel.terms_mut(), it)), wired)
            }
            Strategy::Whole | Strategy::Parts(_) => (claim, evaluator),
        };
        let derived = derive_claim(&mut Recursion::new(kernel, script, guide), &claim, strategy);
        kernel.set_watch(whole.clone());
        let (goal, theorem, added) = match derived {
            Ok(Some(derived)) => derived,
            Ok(None) => return Ok(None),
            Err(Stuck::Halted(Halt::Limit(Limit::Steps, most))) if most < whole.limits.steps => {
                return Err(Stuck::Costly);
            }
            Err(stuck) => return Err(stuck),
        };
        // Tidying is brief, and a proof that was found in time must not be lost to it.
        kernel.set_watch(whole.restarted());
        let proof = Proof::new(kernel, goal, theorem, Vec::new())?;
        let names = Vec::from_iter(added.iter().map(|it| it.0));
        confirm_definitions(kernel.terms_mut(), script, proof.foundation(), &names)?;
        if matches!(strategy, Strategy::Wired) && !decision.answer.notes.contains(&Note::Lowered) {
            decision.answer.notes.push(Note::Lowered);
        }
        Ok(Some(proof.stated_with(added)))
    }

    /// So that no definition which a proof adds takes one of the script's names.
    pub(super) fn reserve_names(&self, terms: &mut Terms) {
        self.script.names().into_iter().for_each(|name| _ = terms.name(name));
    }

    pub(super) fn conclude_derived(
        &self,
        decision: &mut Decision,
        proof: Proof,
        consulted: Result<Option<bool>, Diagnostic>,
    ) -> Result<(), Diagnostic> {
        decision.answer.conclusion =
            cross_check::conclude(decision, proof, self.options.cross_check, consulted)?;
        Ok(())
    }
}

fn derive_claim(
    recursion: &mut Recursion<'_>,
    claim: &Claim,
    strategy: Strategy,
) -> Derived<Option<(Goal, Theorem, property::AddedDefinitions)>> {
    let mut sides = Vec::new();
    let mut has_parts = false;
    for process in claim.processes() {
        sides.push(match strategy {
            Strategy::Parts(most_states) if recursion.has_hidden_parts(process)? => {
                has_parts = true;
                recursion.reduce(process, most_states)?
            }
            _ => Theorem::reflexivity(process),
        });
    }
    if matches!(strategy, Strategy::Parts(_)) && !has_parts {
        return Ok(None);
    }
    let Some((goal, added)) = property::goal(recursion, claim, sides[0].right())? else {
        return Ok(None);
    };
    let reduced = |side| reduction_of(side, &sides);
    let theorem = recursion.prove(goal, [reduced(goal.left), reduced(goal.right)])?;
    Ok(Some((goal, theorem, added)))
}

/// The one of the `reductions` that starts from `side`, or reflexivity.
pub(super) fn reduction_of(side: Term, reductions: &[Theorem]) -> Theorem {
    reductions.iter().copied().find(|it| it.left() == side).unwrap_or(Theorem::reflexivity(side))
}
