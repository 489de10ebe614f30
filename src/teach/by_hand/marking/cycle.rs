//! Marking a lemma about terms that lie on one cycle of silent steps.

use super::{Marked, Marker, Mistake};
use crate::kernel::{Kernel, Proved, Refusal, Theorem};
use crate::prove::{Stuck, Tactics};
use crate::teach::by_hand::advice::Advice;
use crate::teach::by_hand::written::WrittenCycle;
use crate::term::{FxIndexSet, Node, Op, Term};

impl Marker<'_> {
    pub(super) fn cycle(&mut self, cycle: &WrittenCycle) -> Marked<Theorem> {
        let WrittenCycle { passage, members, premises, result } = cycle;
        self.environment.begin(Vec::new());
        let members = members.iter().map(|member| self.term(member)).collect::<Result<_, _>>()?;
        let mut given = Vec::new();
        for (equation, reason) in premises {
            let ends =
                self.environment.equation(&mut self.evaluator, self.source, equation.clone())?;
            let citation = self.citation(reason.clone(), ends)?;
            // The rule takes a definition as it stands, even one such as `P = P`.
            let theorem = match citation.on_the_whole(&mut self.environment.kernel, ends)? {
                None => self.step(&citation, ends[0], ends[1], equation.start)?,
                found => found,
            };
            let Some(theorem) = theorem else {
                let advice = self.advice(&citation, ends)?;
                let what = "this premise does not follow by its reason".to_owned();
                return Ok(Err(Mistake {
                    what,
                    at: equation.start,
                    excerpt: equation.clone(),
                    advice,
                }));
            };
            given.push(theorem);
        }
        let fault = |what: &str, advice: String| {
            let (at, excerpt) = (passage.heading.start, passage.heading.clone());
            Ok(Err(Mistake { what: what.to_owned(), at, excerpt, advice: Advice(vec![advice]) }))
        };
        let theorem = match by_the_rule(&mut self.environment.kernel, members, given) {
            Ok(theorem) => theorem,
            Err(halted @ Refusal::Halted(_)) => return Err(Stuck::from(halted).into()),
            Err(Refusal::Assumed) => {
                let advice =
                    "A premise of a cycle cannot rest on an equation that is only assumed.";
                return fault("the rule for cycles does not apply", advice.to_owned());
            }
            Err(refusal) => {
                return fault("the rule for cycles does not apply", format!("Here, {refusal}."));
            }
        };
        self.steps += 1;
        let result = result.as_ref().map(|result| self.term(result)).transpose()?;
        let stated = self.statement(passage)?;
        let kernel = &self.environment.kernel;
        if result.is_some_and(|result| result != theorem.right())
            || stated.is_some_and(|stated| !stated.goal.is_proved_by(kernel, theorem))
        {
            let [left, right] =
                [theorem.left(), theorem.right()].map(|it| kernel.terms().brief(it, Self::WIDTH));
            return fault(
                "the rule for cycles gives another equation",
                format!("It gives {left} = {right}."),
            );
        }
        Ok(Ok(theorem))
    }
}

/// A premise that would say `P = P` is not written, and is put in here.
fn by_the_rule(kernel: &mut Kernel, members: FxIndexSet<Term>, mut given: Vec<Theorem>) -> Proved {
    let first = *members.first().ok_or(Refusal::NoCycle)?;
    let about = |given: &[Theorem], term| {
        given.iter().copied().find(|it| it.left() == term).unwrap_or(Theorem::reflexivity(term))
    };
    if let Node::Hide(_, hidden) = kernel.node(first) {
        let premise = |&member: &Term| match kernel.node(member) {
            Node::Hide(state, same) if same == hidden => Ok(about(&given, state)),
            _ => Err(Refusal::NoCycle),
        };
        let premises = members.iter().map(premise).collect::<Result<_, _>>()?;
        return kernel.cluster(hidden, premises);
    }
    for &member in &members {
        if let Node::Binary(Op::Sequence, first, _) = kernel.node(member) {
            given.extend(Some(about(&given, first)).filter(|it| it.is_trivial()));
        }
    }
    let sides = kernel.sides(&members, &given)?;
    let offered = about(&given, kernel.binary(Op::Sliding, sides, Term::STOP));
    given.insert(0, offered);
    kernel.cycle(members, given)
}
