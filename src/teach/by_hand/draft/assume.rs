//! Guarded recursion by hand: equations are assumed, and each must then be proved like the goal.

use std::rc::Rc;
use std::sync::Arc;

use super::{Draft, GoalSide};
use crate::base::{Diagnostic, Source};
use crate::decide::{Decision, Verdict};
use crate::kernel::{Goal, Kernel, Refusal, Standing, Theorem};
use crate::prove::{Derived, Engine, NamedLemma, Stuck, Tactics};
use crate::teach::by_hand::environment::Environment;
use crate::teach::by_hand::guards::{discharged, is_unguarded, says_the_same};
use crate::term::Term;

/// An equation whose two sides are to be made the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objective {
    Goal,
    /// The assumption with this number, from 1.
    Equation(usize),
}

#[derive(Clone)]
pub struct Hypothesis {
    pub(super) lemma: NamedLemma,
    /// The goal's steps prove an assumption that is the goal.
    pub objective: Objective,
    pub(super) steps_before: usize,
    /// A kernel cannot take an assumption back, so undoing one returns to this.
    pub(super) before: Rc<Environment>,
}

impl Hypothesis {
    /// `(1)`
    pub fn label(&self) -> &str {
        &self.lemma.name
    }

    pub fn sides(&self) -> [Term; 2] {
        [self.lemma.theorem.left(), self.lemma.theorem.right()]
    }
}

impl Draft {
    /// Assumes an equation, or else the goal.
    pub fn assume(&mut self, equation: Option<Arc<Source>>) -> Result<(), Diagnostic> {
        self.environment.start();
        let before = Rc::new(self.environment.clone());
        let sides @ [left, right] = match equation {
            Some(source) => {
                let mut evaluator = self.environment.evaluator()?;
                let sides =
                    self.environment.equation(&mut evaluator, &source, 0..source.text.len())?;
                self.environment.recall_lemmas(&mut evaluator);
                sides
            }
            None => self.starts,
        };
        if left == right {
            return Err(Diagnostic::invalid("the two sides are the same already"));
        }
        if let Some(earlier) = self.hypothesis_of(sides) {
            return Err(Diagnostic::invalid(format!(
                "this is assumed already, as {}",
                earlier.label()
            )));
        }
        let kernel = &mut self.environment.kernel;
        let family = match self.assumed.first().map(|first| kernel.standing(first.lemma.theorem)) {
            Some(Standing::Bare(family) | Standing::Guarded(family)) => family,
            Some(Standing::Closed) | None => kernel.new_family(),
        };
        let theorem = kernel.assume(family, left, right).map_err(Stuck::from)?;
        let (number, kernel) = (self.assumed.len() + 1, &self.environment.kernel);
        let is_goal = says_the_same(theorem, self.starts)
            && !self.steps_of(Objective::Goal).any(|step| is_unguarded(kernel, step.theorem));
        self.assumed.push(Hypothesis {
            lemma: NamedLemma { name: format!("({number})"), theorem },
            objective: if is_goal { Objective::Goal } else { Objective::Equation(number) },
            steps_before: self.steps.len(),
            before,
        });
        self.offered.clear();
        Ok(())
    }

    pub fn assumed(&self) -> &[Hypothesis] {
        &self.assumed
    }

    pub(super) fn hypothesis_of(&self, sides: [Term; 2]) -> Option<&Hypothesis> {
        self.assumed.iter().find(|it| says_the_same(it.lemma.theorem, sides))
    }

    /// The answer that the latest assumption is false, if a brief look shows it.
    pub fn false_assumption(&mut self) -> Result<Option<Decision>, Diagnostic> {
        let Some([left, right]) = self.assumed.last().map(Hypothesis::sides) else {
            return Ok(None);
        };
        let decision = self.environment.opinion(Goal::equation(left, right), Engine::Normalise)?;
        Ok((decision.answer.verdict() == Verdict::Fails).then_some(decision))
    }

    /// The goal, then the assumptions that have steps of their own.
    pub fn objectives(&self) -> impl Iterator<Item = Objective> {
        let own = self.assumed.iter().map(|it| it.objective).filter(|&it| it != Objective::Goal);
        [Objective::Goal].into_iter().chain(own)
    }

    pub fn is_met(&self, objective: Objective) -> bool {
        self.side_of(objective, GoalSide::Left) == self.side_of(objective, GoalSide::Right)
    }

    /// What the next step is taken on.
    pub fn focus(&self) -> Objective {
        self.focus
    }

    pub fn set_focus(&mut self, wanted: Objective) -> Result<(), Diagnostic> {
        let objective = match wanted {
            Objective::Goal => wanted,
            Objective::Equation(number) => {
                let assumed = number.checked_sub(1).and_then(|at| self.assumed.get(at));
                let missing = || Diagnostic::invalid(format!("no equation ({number}) is assumed"));
                assumed.ok_or_else(missing)?.objective
            }
        };
        if self.is_met(objective) {
            return Err(Diagnostic::invalid("its two sides are the same already"));
        }
        self.focus = objective;
        self.offered.clear();
        Ok(())
    }

    /// Whether `step` would use an assumption without a guard, in the proof of one.
    pub(super) fn is_circular(&self, step: Theorem) -> bool {
        is_unguarded(&self.environment.kernel, step)
            && self.assumed.iter().any(|it| it.objective == self.focus)
    }

    fn theorem_of(&self, kernel: &mut Kernel, objective: Objective) -> Derived {
        let mut chain = |side: GoalSide| {
            let mut steps = self.steps_of(objective).filter(|step| step.side == side);
            let start = Theorem::reflexivity(self.start_of(objective, side));
            steps.try_fold(start, |so_far, step| kernel.sequence(so_far, [step.theorem]))
        };
        let (left, right) = (chain(GoalSide::Left)?, chain(GoalSide::Right)?);
        kernel.meet(left, right)
    }

    /// The goal's equation, closed. This ends the family, so `kernel` is a copy.
    pub(super) fn theorem(&self, kernel: &mut Kernel) -> Derived {
        let mut goal = self.theorem_of(kernel, Objective::Goal)?;
        let is_closed = kernel.standing(goal) == Standing::Closed;
        let Some(first) = self.assumed.first().filter(|_| !is_closed) else { return Ok(goal) };
        let Standing::Bare(family) = kernel.standing(first.lemma.theorem) else {
            return Err(Refusal::Unproved.into());
        };
        let mut proofs = Vec::new();
        for Hypothesis { lemma, objective, .. } in &self.assumed {
            let mut like = |theorem: Theorem, model: Theorem| match theorem.left() == model.left() {
                true => Ok(theorem),
                false => kernel.symmetry(theorem),
            };
            if *objective == Objective::Goal {
                proofs.push(like(goal, lemma.theorem)?);
                goal = like(lemma.theorem, goal)?;
            } else {
                proofs.push(self.theorem_of(kernel, *objective)?);
            }
        }
        let fixed = kernel.fix(family, proofs)?;
        discharged(kernel, fixed, goal)
    }
}
