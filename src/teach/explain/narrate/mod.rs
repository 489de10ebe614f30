//! Putting the stages into words. Every chain is made from the kernel's theorems.

mod classes;
mod fd;
mod normal;
mod pairs;
mod rounds;
mod states;

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::explainer::DetailBudget;
use super::laws::LawsUsed;
use super::{Explanation, Obstacle};
use crate::kernel::theory::{LawId, Logic, Origin};
use crate::kernel::{Goal, Kernel, Relation, Theorem};
use crate::prove::{Axiom, Stuck};
use crate::render::document::{
    Derivation, Division, Element, Inference, Inline, Reason, Scrutiny, Sentence, Tone, Topic, say,
};
use crate::term::{Event, Term};

const SIDES: [&str; 2] = ["left", "right"];
const CAPITAL_SIDES: [&str; 2] = ["Left", "Right"];

pub struct Narrator<'k> {
    kernel: &'k mut Kernel,
    budget: DetailBudget,
    sections: Vec<Division>,
    laws_used: LawsUsed,
    cited: BTreeSet<LawId>,
    told_gaps: Vec<Gap>,
    /// For each side of a sub-goal, the first sub-goal that has it.
    told_heads: FxHashMap<Term, usize>,
}

/// A place where Table 3 is not enough for the paper's proof.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Gap {
    Divergences,
    Parallel,
    Interrupt,
}

impl Gap {
    fn filled_by(added_law: &str) -> Gap {
        match Axiom::named(added_law) {
            Some(Axiom::Div) => Gap::Divergences,
            Some(Axiom::P17 | Axiom::P18) => Gap::Parallel,
            _ => Gap::Interrupt,
        }
    }

    fn description(self) -> &'static str {
        match self {
            Gap::Divergences => {
                "A menu may have one divergence, but no law of Table 3 removes a second. The added \
                 law Div does."
            }
            Gap::Parallel => {
                "P11 to P13 leave a sliding choice in parallel with an internal choice, and no law \
                 of Table 3 expands that. The added laws P17 and P18 do."
            }
            Gap::Interrupt => {
                "The paper leaves interrupt out of its theorem, for want of laws that remove it. \
                 The added laws U0, U1, U4 and U6 to U9 do that, and the rest of the proof stands."
            }
        }
    }
}

impl<'k> Narrator<'k> {
    pub fn new(kernel: &'k mut Kernel, budget: DetailBudget) -> Self {
        Narrator {
            kernel,
            budget,
            sections: Vec::new(),
            laws_used: LawsUsed::default(),
            cited: BTreeSet::new(),
            told_gaps: Vec::new(),
            told_heads: FxHashMap::default(),
        }
    }

    fn logic(&self) -> Logic {
        self.kernel.theory().logic()
    }

    fn stage(&mut self, title: &str) {
        let number = self.sections.len();
        let title = format!("Stage {number}: {title}");
        self.sections.push(Division::new(Topic::Stage(number), title, Vec::new()));
    }

    fn push(&mut self, element: Element) {
        if let Some(section) = self.sections.last_mut() {
            section.elements.push(element);
        }
    }

    fn paragraph(&mut self, sentence: Sentence) {
        self.push(Element::Paragraph(Tone::Plain, sentence));
    }

    /// A list of as many of `things` as the budget allows.
    fn items<T>(&mut self, things: &[T], mut tell: impl FnMut(&mut Self, &T) -> Sentence) {
        let shown = things.iter().take(self.budget.items);
        let items = shown.map(|thing| tell(self, thing)).collect();
        self.list(items, things.len());
    }

    /// A list of the first of `count` items.
    fn list(&mut self, mut items: Vec<Sentence>, count: usize) {
        items.truncate(self.budget.items);
        if items.len() < count {
            items.push(say![format!("And {} more, which --full shows.", count - items.len())]);
        }
        if !items.is_empty() {
            self.push(Element::Items(items));
        }
    }

    /// Tells as many of `things` as the budget allows, and always the last. `omission` words the
    /// number of those that are left out before it.
    fn abridged<T>(
        &mut self,
        things: &[T],
        tell: fn(&mut Self, &T),
        omission: fn(usize) -> String,
    ) {
        let Some((last, others)) = things.split_last() else { return };
        let shown = others.len().min(self.budget.items.saturating_sub(1));
        others[..shown].iter().for_each(|thing| tell(self, thing));
        if shown < others.len() {
            self.paragraph(say![omission(others.len() - shown)]);
        }
        tell(self, last);
    }

    /// Theorems that each start where the last ends; the trivial ones are left out.
    fn chain(&mut self, theorems: &[Theorem]) {
        let Some(first) = theorems.first() else { return };
        let mut chain = Derivation { terms: vec![first.left()], inferences: Vec::new() };
        let mut laws = Vec::new();
        for &step in theorems.iter().filter(|theorem| !theorem.is_trivial()) {
            let used = self.laws_used.of(self.kernel, step);
            laws.extend(&used);
            chain.inferences.push(Inference::by(Reason::Summary(used)));
            chain.terms.push(step.right());
        }
        self.push(Element::Chain(chain));
        self.cite(&laws);
    }

    /// Notes laws as used, and tells of each gap in the paper when a law first fills it.
    fn cite(&mut self, laws: &[LawId]) {
        for &id in laws {
            self.cited.insert(id);
            let law = self.kernel.theory().law(id);
            let gap = (law.origin == Origin::Addition).then(|| Gap::filled_by(&law.name));
            if let Some(gap) = gap.filter(|gap| !self.told_gaps.contains(gap)) {
                self.told_gaps.push(gap);
                self.push(Element::Paragraph(Tone::Gap, say![gap.description()]));
            }
        }
    }

    pub fn goal(&mut self, goal: Goal, is_negated: bool, equation: Goal) {
        self.sections.push(Division::new(Topic::Stage(0), "The goal", Vec::new()));
        self.negation(is_negated);
        self.push(Element::Goal(goal, Scrutiny::Mentioned));
        if goal.relation == Relation::Refines {
            self.as_equation(equation);
        }
        self.paragraph(say![match self.logic() {
            Logic::Cs => {
                "The paper's completeness proof brings both sides to normal form, saturates and \
                 prunes them, and matches what is left by induction on depth. The kernel has \
                 checked each chain of equations below."
            }
            Logic::Fd | Logic::Failures | Logic::Traces => {
                "For failures-divergences the paper follows De Nicola: bring both sides to normal \
                 form by Table 2, then compare the normal forms. The kernel has checked each chain \
                 of equations below."
            }
        }]);
        self.termination(&[goal.left, goal.right]);
    }

    fn negation(&mut self, is_negated: bool) {
        if is_negated {
            self.paragraph(say![
                "The goal is a negation, so it holds just when the proof of this fails:"
            ]);
        }
    }

    /// The equation that a refinement is.
    fn as_equation(&mut self, equation: Goal) {
        self.paragraph(say![match self.logic() {
            Logic::Cs => {
                "This says that the right is ahead of the left. By Proposition 3 of the paper, \
                     that holds just when adding it to the left as an internal choice changes \
                     nothing. So the equation to prove is:"
            }
            Logic::Fd | Logic::Failures | Logic::Traces => {
                "The right refines the left just when adding it to the left as an internal \
                     choice changes nothing. So the equation to prove is:"
            }
        }]);
        self.push(Element::Goal(equation, Scrutiny::Mentioned));
    }

    /// Says how termination is read, if the terms have any.
    fn termination(&mut self, roots: &[Term]) {
        if self.kernel.terms().subterms(roots.iter().copied()).contains(&Term::SKIP) {
            let sentence = say![
                "The paper's CSP has no termination. Here ",
                Term::SKIP,
                " is one more move: by the event ",
                Event::TICK,
                ", to ",
                Term::STOP,
                ". Parallel operands do that event together, and nothing hides or renames it.",
            ];
            self.push(Element::Paragraph(Tone::Gap, sentence));
        }
    }

    pub(super) fn finish(mut self, theorem: Option<Theorem>) -> Explanation {
        if let Some(theorem) = theorem {
            self.paragraph(say!["The stages join into one derivation of the goal."]);
            let laws = self.laws_used.of(self.kernel, theorem);
            self.cite(&laws);
        }
        Explanation { sections: self.sections, laws: self.cited }
    }
}

fn strong(text: impl Into<String>) -> Inline {
    Inline::Strong(text.into())
}

/// `A`, `A and B`, or `A, B and C`.
fn listed(phrases: impl Iterator<Item = Sentence>) -> Sentence {
    let (mut sentence, mut phrases) = (Vec::new(), phrases.peekable());
    while let Some(phrase) = phrases.next() {
        if !sentence.is_empty() {
            sentence.extend(say![if phrases.peek().is_some() { ", " } else { " and " }]);
        }
        sentence.extend(phrase);
    }
    sentence
}

/// The explanation that there is none.
pub(super) fn obstacle(obstacle: &Obstacle) -> Explanation {
    let why = match obstacle {
        Obstacle::Property => {
            "The laws prove equations and refinements, and in this model none defines the property. \
             It is decided on the transition system."
        }
        Obstacle::OtherModel => {
            "There are no laws for this model, so it is decided on the transition system."
        }
        Obstacle::Undecided => "The goal could not be decided, so there are no stages to show.",
        Obstacle::Contradiction => {
            "The stages and the checker come to different results, so the stages are not shown: a law \
             is unsound, or cspeq has a bug."
        }
        Obstacle::StuckOnStates(Stuck::Costly) => {
            "The goal has too many states to go through, unless --full asks for that."
        }
        Obstacle::StuckOnStates(halt @ Stuck::Halted(_)) => {
            &format!("The goal has too many states to go through: the proof went {halt}.")
        }
        Obstacle::StuckOnStates(stuck) => &format!("The proof cannot be carried out: {stuck}."),
        Obstacle::Variables => {
            "The completeness proof is for closed processes. This goal has variables, and a \
             variable has no normal form. Put processes in their place to see the proof on an \
             instance."
        }
        Obstacle::Unevaluated => "The goal could not be evaluated to terms that the laws apply to.",
        Obstacle::Stuck(halt @ Stuck::Halted(_)) => {
            &format!("The normal forms of this goal are too large: the proof went {halt}.")
        }
        Obstacle::Stuck(stuck) => {
            &format!("The proof cannot be carried out from these laws: {stuck}.")
        }
    };
    let title = match obstacle {
        Obstacle::Stuck(_) => "The completeness proof stops",
        Obstacle::StuckOnStates(_) | Obstacle::Undecided | Obstacle::Contradiction => {
            "The proof stops"
        }
        Obstacle::Property | Obstacle::OtherModel | Obstacle::Variables | Obstacle::Unevaluated => {
            "The completeness proof does not apply"
        }
    };
    let elements =
        vec![Element::Paragraph(Tone::Plain, say![why, " The ordinary verdict follows."])];
    let sections = vec![Division::new(Topic::Stage(0), title, elements)];
    Explanation { sections, laws: BTreeSet::new() }
}
