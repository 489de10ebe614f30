//! `normalise` and `simplify`: answers that a process equals a term that was found for it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cross_check::Extended;
use super::recursive::{CheckerGuide, LARGEST_PART};
use super::{
    AUTO_STATES, Context, CrossChecking, Decision, Deriving, Evidence, Note, Workspace, property,
};
use crate::base::{Diagnostic, Halt, Limit, Source};
use crate::check;
use crate::kernel::theory::Logic;
use crate::kernel::{Goal, Refusal, Theorem};
use crate::prove::normalise::Normaliser;
use crate::prove::recursion::Recursion;
use crate::prove::{Derived, NamedLemma, Procedure, Stuck, Tactics};
use crate::term::{Claim, Name, Term, Terms};

/// The names of a system of equations are this and a number.
pub(super) const STEM: &str = "N";

impl Context {
    /// The answer that a process equals its normal form, which for a recursive one is its smallest
    /// system of equations.
    pub fn normalise(&self, process: Arc<Source>) -> Result<Decision, Diagnostic> {
        let (mut decision, term) = self.read_process(process)?;
        let Workspace { kernel, evaluator } = &mut decision.workspace;
        if kernel.terms().facts(term).recursion || !Logic::OF_PAPER.contains(&self.options.logic) {
            return self.normalise_by_states(decision, term);
        }
        let lemmas = self.lemmas_in(kernel, evaluator);
        let theorem = Normaliser::new(kernel).normal_form(term)?;
        self.accept_result(decision, theorem, lemmas)
    }

    /// The answer that a process equals the smallest term found.
    pub fn simplify(&self, process: Arc<Source>) -> Result<Decision, Diagnostic> {
        let (mut decision, term) = self.read_process(process)?;
        if decision.workspace.kernel.terms().facts(term).recursion {
            decision.workspace.unfold_calls(&[term])?;
            decision.answer.notes.push(Note::OpaqueRecursion);
        }
        let Workspace { kernel, evaluator } = &mut decision.workspace;
        let lemmas = self.lemmas_in(kernel, evaluator);
        let theorem = crate::prove::search::simplify(kernel, term, &lemmas, self.options.engine)?;
        self.accept_result(decision, theorem, lemmas)
    }

    fn read_process(&self, process: Arc<Source>) -> Result<(Decision, Term), Diagnostic> {
        let mut decision = Decision::open(String::new(), self.workspace());
        let (terms, evaluator, _) = decision.workspace.parts();
        let term = evaluator.process(terms, process)?;
        let term = evaluator.inline(terms, &[term])?[0];
        Ok((decision, term))
    }

    /// Makes the theorem's equation the decision's question.
    fn ask(&self, decision: &mut Decision, theorem: Theorem) -> Goal {
        let goal = Goal::equation(theorem.left(), theorem.right());
        let terms = decision.workspace.kernel.terms();
        decision.answer.question.text = goal.text(terms, self.options.logic, 200);
        goal
    }

    fn accept_result(
        &self,
        mut decision: Decision,
        theorem: Theorem,
        lemmas: Vec<NamedLemma>,
    ) -> Result<Decision, Diagnostic> {
        let goal = self.ask(&mut decision, theorem);
        self.accept(&mut decision, goal, theorem, lemmas).map(|()| decision)
    }

    fn normalise_by_states(
        &self,
        mut decision: Decision,
        term: Term,
    ) -> Result<Decision, Diagnostic> {
        let allowed = self.options.limits.states;
        let most_states = match self.options.derive {
            Deriving::Always => allowed,
            Deriving::Auto | Deriving::Never => AUTO_STATES.min(allowed),
        };
        let workspace = &mut decision.workspace;
        if !workspace.kernel.terms().free_variables([term]).is_empty() {
            return Err(refusal(Refusal::FreeVariable.into()));
        }
        self.reserve_names(workspace.kernel.terms_mut());
        let (theorem, added) = system_of(workspace, term, most_states).map_err(refusal)?;
        let goal = self.ask(&mut decision, theorem);
        let proof = decision.workspace.proof(goal, theorem, Vec::new(), &added)?;
        let claim = Claim::Equal { left: goal.left, right: goal.right };
        decision.set_claim(claim.clone());
        let consulted = match self.options.cross_check {
            CrossChecking::Off => Ok(None),
            CrossChecking::Goal | CrossChecking::Steps => {
                let definitions = proof.foundation().definitions.iter().copied();
                let mut bodies: FxHashMap<_, _> = definitions.collect();
                let added: FxHashSet<_> = added.into_iter().collect();
                // The checker reads the script's own names from the script.
                bodies.retain(|name, _| added.contains(name));
                decision.consult_checker_with(claim, &bodies)
            }
        };
        self.conclude_derived(&mut decision, proof, consulted).map(|()| decision)
    }
}

impl Decision {
    fn consult_checker_with(
        &mut self,
        claim: Claim,
        bodies: &FxHashMap<Name, Term>,
    ) -> Result<Option<bool>, Diagnostic> {
        let (terms, script, watch) = self.workspace.parts();
        let model = self.answer.question.model;
        let finding = check::check(terms, &mut Extended { script, bodies }, &claim, model, watch)?;
        let evidence = Evidence { claim, instance: Vec::new(), finding };
        Ok(Some(self.answer.evidence.insert(evidence).finding.holds))
    }
}

/// The equation of a process with its smallest system, and the names that this adds.
fn system_of(
    Workspace { kernel, evaluator }: &mut Workspace,
    process: Term,
    most_states: usize,
) -> Derived<(Theorem, Vec<Name>)> {
    /// A part may have no end where the whole has one, so it must leave steps for the whole.
    const SHARE_OF_STEPS: usize = 3;
    let whole = kernel.watch().clone();
    let guide = &mut CheckerGuide::new(&whole);
    let mut recursion = Recursion::new(kernel, evaluator, guide);
    let mut reduced = Theorem::reflexivity(process);
    if recursion.has_hidden_parts(process)? {
        let share = whole.capped(Limit::Steps, whole.limits.steps / SHARE_OF_STEPS);
        recursion.kernel().set_watch(share);
        let parts = recursion.reduce(process, LARGEST_PART.min(most_states));
        recursion.kernel().set_watch(whole);
        match parts {
            Ok(theorem) => reduced = theorem,
            Err(stuck @ Stuck::Halted(Halt::Interrupted | Halt::Timeout(_))) => return Err(stuck),
            Err(_) => {}
        }
    }
    // Asked for one name, `fresh_calls` would not number it.
    let fresh = |terms: &mut Terms, count: usize| property::fresh_calls(terms, STEM, count.max(2));
    let (system, added) = recursion.smallest_system(reduced.right(), most_states, fresh)?;
    let sides = [reduced, Theorem::reflexivity(system)];
    let theorem = recursion.prove(Goal::equation(process, system), sides)?;
    if !added.is_empty() || !Logic::OF_PAPER.contains(&kernel.theory().logic()) {
        return Ok((theorem, added));
    }
    // It equals a process without recursion, and so must have the same normal form.
    let normal = Normaliser::new(kernel).normal_form(system)?;
    Ok((kernel.sequence(theorem, [normal])?, added))
}

fn refusal(stuck: Stuck) -> Diagnostic {
    let endless =
        "it may have no end of states, and then no finite system of equations is its normal form";
    match stuck {
        Stuck::Halted(Halt::Limit(Limit::States, AUTO_STATES)) => {
            Diagnostic::unsupported(format!("the process has more than {AUTO_STATES} states"))
                .with_help(endless)
                .with_help("--derive always goes on, as far as --max-states")
        }
        Stuck::Halted(halt @ Halt::Limit(..)) => Diagnostic::from(halt).with_help(endless),
        Stuck::Refused(Refusal::FreeVariable) => Diagnostic::unsupported(
            "a process with variables has a normal form only without recursion, in `cs` or `fd`",
        )
        .with_help("put processes in the place of the variables"),
        Stuck::Refused(Refusal::ExitUnderChoice) => Stuck::Endless.into(),
        Stuck::Failed(diagnostic) => diagnostic,
        stuck => stuck.into(),
    }
}
