//! Relations as games on pairs of states.
//!
//! A pair belongs to the relation if each *attack* on it has an *answer* that does. An arena
//! says what the attacks and answers are. The solver here tries one answer at a time and moves
//! on only when it is lost, so it visits few pairs, and each answer once.

mod bisimulation;
mod coupled;
mod shallowest;
mod summaries;

use std::collections::VecDeque;

pub use bisimulation::Bisimulation;
pub use coupled::{Coupled, Winning};
pub use shallowest::refutation;

use super::graph::{Label, NONE, Quota, Result, Span, State};
use crate::base::{Diagnostic, Watch};
use crate::term::FxIndexSet;

pub type Pair = (State, State);

/// What one state of a pair can do that the other must match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Diverge,
    /// An action with taus around it. Each answer pairs its target with one of the other's.
    After(Label),
    /// One transition, answered likewise.
    Step(Label),
    /// Taus to a state that has no more. Each answer pairs one of the other's with that state.
    Settle,
}

#[derive(Clone, Copy)]
pub struct Attack {
    pub kind: Move,
    /// Whether it is the second state of the pair that moves.
    pub by_second: bool,
    answers: Span,
    owner: u32,
}

pub trait Arena {
    /// Calls [`Board::attack`] for each attack on a pair of different states, and may stop once
    /// one has no answer.
    fn attacks(&mut self, pair: Pair, board: &mut Board, watch: &Watch) -> Result<()>;
}

/// The part of a game that has been laid out.
#[derive(Default)]
pub struct Board {
    pairs: FxIndexSet<Pair>,
    /// For each pair, the attack that wins against it, or `NONE`.
    winners: Vec<u32>,
    attacks: Vec<Attack>,
    answers: Vec<Pair>,
    /// The pair whose attacks are being added, and where its answers start.
    current: u32,
    first_answer: usize,
}

impl Board {
    /// Whether the current pair has so many answers that an arena whose attacks all win should
    /// add no more. Thousands of moves with one action would give millions.
    pub fn is_crowded(&self) -> bool {
        self.answers.len() - self.first_answer > 1 << 14
    }

    /// Adds an attack, unless two equal states answer it; returns whether it has any answer.
    pub fn attack(
        &mut self,
        kind: Move,
        by_second: bool,
        answers: impl IntoIterator<Item = Pair>,
        watch: &Watch,
    ) -> Result<bool> {
        watch.tick()?;
        let start = self.answers.len();
        for (p, q) in answers {
            if p == q {
                self.answers.truncate(start);
                return Ok(true);
            }
            self.answers.push((p, q));
        }
        let answers = Span::new(start..self.answers.len());
        self.attacks.push(Attack { kind, by_second, answers, owner: self.current });
        // An attack takes the room of four answers.
        Quota::Transitions.check(self.answers.len() + 4 * self.attacks.len(), watch)?;
        Ok(self.answers.len() > start)
    }

    /// The pair's index, and whether it is new.
    fn place(&mut self, pair: Pair, watch: &Watch) -> Result<(usize, bool)> {
        watch.tick()?;
        Quota::Pairs.check(self.pairs.len(), watch)?;
        let (at, is_new) = self.pairs.insert_full(pair);
        self.winners.resize(self.pairs.len(), NONE);
        Ok((at, is_new))
    }

    /// Adds the attacks on a pair, and returns their indices. An attack that has no answer is
    /// all that is kept.
    fn lay_out(&mut self, at: usize, arena: &mut dyn Arena, watch: &Watch) -> Result<Span> {
        let first = self.attacks.len();
        (self.current, self.first_answer) = (at as u32, self.answers.len());
        arena.attacks(self.pairs[at], self, watch)?;
        if let Some(&last) = self.attacks[first..].last()
            && last.answers.range().is_empty()
        {
            self.attacks.truncate(first);
            self.answers.truncate(self.first_answer);
            self.attacks.push(Attack { answers: Span::new(0..0), ..last });
        }
        Ok(Span::new(first..self.attacks.len()))
    }

    /// The attack that wins against a lost pair, and its answers, all lost before it.
    pub fn winner(&self, pair: Pair) -> Option<(Attack, &[Pair])> {
        let attack = self.attacks.get(self.winners[self.pairs.get_index_of(&pair)?] as usize)?;
        Some((*attack, &self.answers[attack.answers.range()]))
    }
}

/// How far the defence of an attack has got.
struct Defence {
    /// The position of the next answer to try.
    next_answer: u32,
    /// The next attack that rests on the same answer.
    sibling: u32,
}

/// Decides pairs on demand, and remembers them.
#[derive(Default)]
pub struct Solver {
    board: Board,
    defences: Vec<Defence>,
    /// For each pair, the first of the attacks that it answers for now.
    dependants: Vec<u32>,
    unanswered: Vec<u32>,
    unexplored: VecDeque<u32>,
    /// An error leaves the game half played, so every later question gets the same error.
    failure: Option<Diagnostic>,
}

impl Solver {
    pub fn holds(&mut self, pair: Pair, arena: &mut dyn Arena, watch: &Watch) -> Result<bool> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        self.play(pair, arena, watch).inspect_err(|error| self.failure = Some(error.clone()))
    }

    fn play(&mut self, pair: Pair, arena: &mut dyn Arena, watch: &Watch) -> Result<bool> {
        if pair.0 == pair.1 {
            return Ok(true);
        }
        let root = self.place(pair, watch)?;
        while self.board.winners[root] == NONE {
            if let Some(attack) = self.unanswered.pop() {
                self.defend(attack as usize, watch)?;
            } else if let Some(at) = self.unexplored.pop_front() {
                for attack in self.board.lay_out(at as usize, arena, watch)?.range() {
                    let next_answer = self.board.attacks[attack].answers.range().start as u32;
                    self.defences.push(Defence { next_answer, sibling: NONE });
                    self.unanswered.push(attack as u32);
                }
            } else {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn place(&mut self, pair: Pair, watch: &Watch) -> Result<usize> {
        let (at, is_new) = self.board.place(pair, watch)?;
        if is_new {
            self.dependants.push(NONE);
            self.unexplored.push_back(at as u32);
        }
        Ok(at)
    }

    /// Rests the attack on its next answer that is not lost, or else loses its pair.
    fn defend(&mut self, attack: usize, watch: &Watch) -> Result<()> {
        let Attack { answers, owner, .. } = self.board.attacks[attack];
        if self.board.winners[owner as usize] != NONE {
            return Ok(());
        }
        for position in self.defences[attack].next_answer as usize..answers.range().end {
            let answer = self.place(self.board.answers[position], watch)?;
            if self.board.winners[answer] == NONE {
                let sibling = std::mem::replace(&mut self.dependants[answer], attack as u32);
                self.defences[attack] = Defence { next_answer: position as u32 + 1, sibling };
                return Ok(());
            }
        }
        self.board.winners[owner as usize] = attack as u32;
        let mut dependant = self.dependants[owner as usize];
        while dependant != NONE {
            self.unanswered.push(dependant);
            dependant = self.defences[dependant as usize].sibling;
        }
        Ok(())
    }
}
