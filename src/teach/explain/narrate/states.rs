//! The stages of a proof by states that all models share, in words.

use super::Narrator;
use crate::decide::Stages;
use crate::kernel::theory::Logic;
use crate::kernel::{Goal, Relation, Theorem};
use crate::prove::Tactics;
use crate::prove::recursion::account::{Account, Shrinkage, SilentCycle, StateComparison};
use crate::render::counted;
use crate::render::document::{Division, Element, Inline, Scrutiny, Tone, Topic, say};
use crate::teach::explain::state_names::StateNames;
use crate::term::{Claim, Node, Property, Term};

/// A state is known by its name, if it has one.
pub(super) fn state(term: Term) -> Inline {
    Inline::Term(term, Scrutiny::Mentioned)
}

pub(super) fn equation(theorem: Theorem) -> Inline {
    Inline::Equation(theorem.left(), theorem.right())
}

impl Narrator<'_> {
    pub(in crate::teach::explain) fn by_states(
        &mut self,
        stages: &Stages,
        claim: &Claim,
        is_negated: bool,
        names: &StateNames,
    ) {
        let Stages { account, parts, added } = stages;
        let is_added = |theorem: &Theorem| matches!(self.kernel.node(theorem.left()), Node::Call(name) if added.contains(&name));
        let (specification, own): (Vec<_>, Vec<_>) =
            account.unfoldings.iter().copied().partition(is_added);
        self.goal_by_states(account, claim, is_negated, &specification);
        self.definitions(&own, names);
        if !parts.is_empty() || account.sides.iter().any(|side| !side.is_trivial()) {
            self.parts(parts, account.sides);
        }
        self.step_forms(account);
        self.cycles(&account.cycles);
        match &account.comparison {
            StateComparison::Classes(classes) => self.classes(classes, account.assumes),
            StateComparison::Pairs(pairs) => self.pairs(pairs, account.goal.relation),
        }
        if account.theorem.is_some() {
            self.conclusion(account);
        }
    }

    fn goal_by_states(
        &mut self,
        account: &Account,
        claim: &Claim,
        is_negated: bool,
        specification: &[Theorem],
    ) {
        self.sections.push(Division::new(Topic::Stage(0), "The goal", Vec::new()));
        self.negation(is_negated);
        let (goal, model) = (account.goal, self.logic().model().description());
        if let Claim::Has { property, .. } = claim {
            self.paragraph(say![meaning(property), " So the property is this refinement:"]);
        }
        self.push(Element::Goal(goal, Scrutiny::Mentioned));
        if !specification.is_empty() {
            self.paragraph(say!["Its specification is defined for the purpose:"]);
            self.names(specification, |call| call);
        }
        if goal.relation == Relation::Refines && self.logic() == Logic::Cs {
            let (left, right) = goal.sides(self.kernel.terms_mut());
            self.as_equation(Goal::equation(left, right));
        }
        let why = match self.logic() {
            Logic::Cs | Logic::Fd if !matches!(claim, Claim::Has { .. }) => {
                "The paper's proof is by induction on the longest trace, so it does not reach \
                 recursion."
                    .to_owned()
            }
            Logic::Cs | Logic::Fd => "The paper does not treat properties.".to_owned(),
            Logic::Failures | Logic::Traces => format!("The paper has no laws for {model}."),
        };
        let how = format!(
            " The stages below are cspeq's, not the paper's. They go through the states one step at \
             a time, in {model}. The kernel has checked each equation in them."
        );
        self.push(Element::Paragraph(Tone::Gap, say![why, how]));
        let bodies = account.unfoldings.iter().map(|it| it.right());
        self.termination(&Vec::from_iter(bodies.chain([goal.left, goal.right])));
    }

    fn names(&mut self, unfoldings: &[Theorem], called: impl Fn(Term) -> Term) {
        let shown = unfoldings.iter().take(self.budget.items);
        let terms = self.kernel.terms();
        let names =
            shown.map(|it| (terms.show(called(it.left())).to_string(), it.right())).collect();
        self.push(Element::Names(names));
        self.further(unfoldings.len(), "definition");
    }

    /// Says how many of so many things the budget has left out.
    pub(super) fn further(&mut self, count: usize, noun: &str) {
        if count > self.budget.items {
            let more = counted(count - self.budget.items, &format!("further {noun}"));
            self.paragraph(say![format!("--full shows {more}.")]);
        }
    }

    fn definitions(&mut self, unfoldings: &[Theorem], names: &StateNames) {
        if unfoldings.is_empty() {
            return;
        }
        self.stage("definitions");
        let has_binder = unfoldings.iter().any(|it| names.shown(it.left()) != it.left());
        self.paragraph(say![
            "A name equals its body. To use that equation is to unfold it.",
            if has_binder {
                " From here on, a mu is called by the name of its variable."
            } else {
                ""
            },
        ]);
        self.names(unfoldings, |term| names.shown(term));
    }

    fn parts(&mut self, parts: &[Shrinkage], sides: [Theorem; 2]) {
        self.stage("reducing the parts");
        self.paragraph(say![
            "Hiding is pushed inward, to the least part that has the events (HH, HP and HA). Then \
             each part, innermost first, is reduced to one state for each class of equal states, by \
             a proof of its own in coupled similarity. Equals may replace equals, so the next part \
             is built from the small one.",
        ]);
        if parts.is_empty() {
            self.paragraph(say!["Here no part has two equal states, so none shrinks."]);
        }
        // The outermost part is always shown, as the next stage starts from it.
        let (inner, outermost) = parts.split_at(parts.len().saturating_sub(1));
        let tell = |_: &mut Self, &Shrinkage { part, tally }: &Shrinkage| {
            say![
                state(part),
                format!(" shrinks from {} states to {}.", tally.states, tally.classes)
            ]
        };
        if inner.len() < self.budget.items {
            self.items(parts, tell);
        } else {
            self.items(inner, tell);
            self.items(outermost, tell);
        }
        self.paragraph(say![
            "The later stages meet only the states that are left",
            if sides.iter().all(|side| side.is_trivial()) { "." } else { ", and start from:" },
        ]);
        for side in sides.into_iter().filter(|side| !side.is_trivial()) {
            self.push(Element::Goal(
                Goal::equation(side.left(), side.right()),
                Scrutiny::Mentioned,
            ));
        }
    }

    fn step_forms(&mut self, account: &Account) {
        self.stage("step forms");
        let (mut unfolded, mut derived) = (Vec::new(), Vec::new());
        for &step in account.steps.iter().filter(|step| !step.is_trivial()) {
            let is_by_laws = !self.laws_used.of(self.kernel, step).is_empty();
            if is_by_laws { &mut derived } else { &mut unfolded }.push(step);
        }
        let own = match account.steps.len() - unfolded.len() - derived.len() {
            0 => String::new(),
            own if own == account.steps.len() => ", each a step form as it stands".to_owned(),
            1 => ", of which 1 is a step form as it stands".to_owned(),
            own => format!(", of which {own} are step forms as they stand"),
        };
        self.paragraph(say![
            "A step form says what a state can do first: it is a menu of moves, perhaps with ",
            Term::DIV,
            ", that may slide to an internal choice of successors. What follows a move or a silent \
             step is left as it is, and is another state. ",
            format!("The proof meets {}{own}.", counted(account.steps.len(), "state")),
        ]);
        if !unfolded.is_empty() {
            self.paragraph(say![match account.cycles.is_empty() {
                true => "By unfolding alone:",
                false => "By unfolding, or by a cycle of the next stage:",
            }]);
            self.items(&unfolded, |_, &step| say![equation(step)]);
        }
        if !derived.is_empty() {
            self.paragraph(say![
                "By the laws, which move each operator inside the step forms of its operands",
                match (account.unfoldings.is_empty(), account.cycles.is_empty()) {
                    (true, _) => ":",
                    (false, true) => ", with names unfolded as needed:",
                    (false, false) => ", with unfolding and the cycles of the next stage:",
                },
            ]);
            derived.iter().take(self.budget.items).for_each(|&step| self.chain(&[step]));
            self.further(derived.len(), "step form");
        }
    }

    fn cycles(&mut self, cycles: &[SilentCycle]) {
        if cycles.is_empty() {
            return;
        }
        self.stage("cycles of silent steps");
        self.paragraph(say![
            "Following successors must come to an end, and on a cycle it would not. But the states \
             of a cycle all reach each other silently, so they are equal: each can diverge, has the \
             moves of all, and can leave by any exit. A rule of the kernel checks the cycle, and \
             puts ",
            Term::DIV,
            " in its place.",
        ]);
        for &SilentCycle { is_by_hiding, length, theorem } in cycles.iter().take(self.budget.items)
        {
            self.paragraph(say![match is_by_hiding {
                true => format!("Hiding makes a cycle of {}:", counted(length, "state")),
                false => format!(
                    "Recursion that no prefix guards makes a cycle through {}:",
                    counted(length, "term")
                ),
            }]);
            let equal = Goal::equation(theorem.left(), theorem.right());
            self.push(Element::Goal(equal, Scrutiny::Examined));
        }
        self.further(cycles.len(), "cycle");
    }

    fn conclusion(&mut self, account: &Account) {
        if !account.assumes {
            self.stage("conclusion");
            return self.paragraph(say![
                "Nothing had to be assumed along the way, so the goal follows directly."
            ]);
        }
        self.stage("guarded recursion");
        let ours = match account.comparison {
            StateComparison::Classes(_) => "equation",
            StateComparison::Pairs(_) => "pair",
        };
        self.paragraph(say![format!(
            "Each {ours} has been proved with assumptions used only under a prefix. So if they all \
             hold for some number of events, they hold for one more, and no number of events can \
             refute them. By guarded recursion they all hold, and the goal with them. A silent step \
             would not do as a guard, nor a prefix under hiding: the kernel refuses both."
        )]);
    }
}

fn meaning(property: &Property) -> &'static str {
    match property {
        Property::DeadlockFree => {
            "A process is free of deadlock if it refines one that may pick any of its events, again \
             and again, but never refuses them all."
        }
        Property::DivergenceFree => {
            "A process is free of divergence if it refines one that may do any of its events or \
             stop, but never diverges."
        }
        Property::Deterministic => {
            "A process is deterministic if it refines the one that has the same traces, and never \
             refuses an event that it could do."
        }
        Property::HasTrace(_) => {
            "A process has a trace if the process that does just that refines it."
        }
    }
}
