//! The pairs of a specification's states and a process's state, in words.

use super::states::state;
use super::{Narrator, listed, strong};
use crate::kernel::theory::Logic;
use crate::kernel::{Goal, Relation};
use crate::prove::recursion::account::{Breach, PairAccount, Pairwise, Settlement, StatePair};
use crate::render::counted;
use crate::render::document::{Element, Inline, Scrutiny, Sentence, Tone, say};
use crate::term::{Event, FxIndexSet};

impl Narrator<'_> {
    pub(super) fn pairs(&mut self, account: &PairAccount, relation: Relation) {
        self.stage("pairs");
        self.paragraph(say![
            match relation {
                Relation::Refines => "The left is the specification. ",
                Relation::Equals => {
                    "An equation is two refinements, with each side in turn as the specification. "
                }
            },
            "This model does not see which way a trace was taken. So each state of the process is \
             paired with the internal choice of all the specification's states after the same \
             trace, which D3 and D4 bring under one prefix. The state must refine that choice, and ",
            Inline::Refinement,
            " is the equation ",
            Inline::Absorption,
            ". The specification must have each move of the state",
            match self.logic() {
                Logic::Traces => ".",
                Logic::Failures => ", and be able to rest with no more offers where the state is stable.",
                Logic::Cs | Logic::Fd => {
                    ", be able to rest with no more offers where the state is stable, and diverge \
                     if the state does."
                }
            },
        ]);
        match account {
            PairAccount::Refined(pairs) => {
                self.paragraph(say![format!(
                    "That gives {}. Each may be assumed after a move, under its prefix. A pair \
                     after a silent step is proved outright, as those steps do not loop.",
                    counted(pairs.len(), "pair")
                )]);
                (1..).zip(pairs).take(self.budget.items).for_each(|(at, it)| self.pair(at, it));
                self.further(pairs.len(), "pair");
            }
            PairAccount::Broken { path, is_converse, breach } => {
                let roles = match (relation, is_converse) {
                    (Relation::Refines, _) => "From",
                    (Relation::Equals, false) => "With the left as the specification, from",
                    (Relation::Equals, true) => "With the right as the specification, from",
                };
                self.paragraph(say![roles, " the goal, the proof is led to a pair that fails:"]);
                self.way_to_breach(path);
                path.last().into_iter().for_each(|&(_, pair)| self.breach(pair, breach));
            }
        }
    }

    fn pair(&mut self, number: usize, Pairwise { pair, theorem, settlement }: &Pairwise) {
        let mut sentence = say![strong(format!("Pair {number}.")), " "];
        sentence.extend(match settlement {
            Settlement::Chaos => {
                say!["The specification can diverge, so anything refines it (Bottom)."]
            }
            Settlement::Reached if pair.specification == pair.state => {
                say!["A process refines itself (I1)."]
            }
            Settlement::Reached => say!["The specification can move silently to this very state."],
            Settlement::Stepwise { steps, rests_at, diverges } => {
                self.stepwise(steps, rests_at.as_deref(), *diverges)
            }
        });
        self.paragraph(sentence);
        let goal = Goal { left: theorem.right(), relation: Relation::Refines, right: pair.state };
        self.push(Element::Goal(goal, Scrutiny::Mentioned));
    }

    fn stepwise(
        &self,
        steps: &[(Option<Event>, usize)],
        rests_at: Option<&[Event]>,
        diverges: bool,
    ) -> Sentence {
        let lead = |&(event, at): &(Option<Event>, usize)| match event {
            Some(event) => say!["by ", event, format!(" to pair {}", at + 1)],
            None => say![format!("silently to pair {}", at + 1)],
        };
        let shown = steps.len().min(self.budget.items);
        let more =
            (shown < steps.len()).then(|| say![format!("in {} more ways", steps.len() - shown)]);
        let mut sentence =
            say![if steps.is_empty() { "The state has no move" } else { "The state goes " }];
        sentence.extend(listed(steps[..shown].iter().map(lead).chain(more)));
        sentence.extend(say!["."]);
        if diverges {
            sentence.extend(say![" It can diverge, which this model does not see (Top)."]);
        }
        if let Some(events) = rests_at {
            sentence.extend(say![" It is stable, and the specification can rest offering "]);
            sentence.extend(self.offers(events));
            sentence.extend(say!["."]);
        }
        sentence
    }

    /// A long way is cut in the middle, so that its end is shown.
    fn way_to_breach(&mut self, path: &[(Option<Event>, StatePair)]) {
        let half = self.budget.items / 2;
        let mut items = Vec::new();
        for (at, &(event, pair)) in path.iter().enumerate() {
            if at > half && path.len() - at > half.max(1) {
                let hidden = counted(path.len() - half.max(1) - at, "further step");
                items.extend((at == half + 1).then(|| say![format!("--full shows {hidden}.")]));
                continue;
            }
            let mut item = match event {
                Some(event) => say!["After ", event],
                None => say![if at == 0 { "At first" } else { "After a silent step" }],
            };
            item.extend(say![
                ", ",
                state(pair.state),
                " must refine ",
                state(pair.specification),
                "."
            ]);
            items.push(item);
        }
        self.push(Element::Items(items));
    }

    fn breach(&mut self, pair: StatePair, breach: &Breach) {
        let mut sentence = say![state(pair.state)];
        let specification = state(pair.specification);
        match breach {
            Breach::Divergence => {
                sentence.extend(say![" can diverge, and ", specification, " cannot."])
            }
            Breach::Event(event) => {
                sentence.extend(say![" can do ", *event, ", and ", specification, " cannot."]);
            }
            Breach::Refusal { offers, acceptances } => {
                sentence.extend(say![" is stable, and offers "]);
                sentence.extend(self.offers(offers));
                sentence.extend(say![". But ", specification]);
                let others =
                    acceptances.iter().filter_map(|it| it.iter().find(|it| !offers.contains(it)));
                let others = Vec::from_iter(others.copied().collect::<FxIndexSet<_>>());
                sentence.extend(match others[..] {
                    [] => say![" is never stable"],
                    [only] => say![" cannot rest without offering ", only],
                    _ => [say![" cannot rest without offering one of "], self.offers(&others)]
                        .into_iter()
                        .flatten()
                        .collect(),
                });
                sentence.extend(say!["."]);
            }
        }
        self.push(Element::Paragraph(Tone::Failure, sentence));
    }

    /// As many of some events as the budget allows.
    fn offers(&self, events: &[Event]) -> Sentence {
        let shown = events.len().min(self.budget.items);
        let more = (shown < events.len()).then(|| say![format!("{} more", events.len() - shown)]);
        match events {
            [] => say!["nothing"],
            _ => listed(events[..shown].iter().map(|&event| say![event]).chain(more)),
        }
    }
}
