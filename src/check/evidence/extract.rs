//! From a win in a game to a formula that holds of a pair's first state and not of its second.

use rustc_hash::FxHashMap;

use super::Part;
use super::confirm::{ModelChecker, contains};
use crate::base::{Watch, deep};
use crate::check::game::{Board, Move, Pair};
use crate::check::graph::{Graph, Label, Result, State, TAU};
use crate::term::FxIndexSet;

/// The parts of the formula, its root last. The board's states are those of `graph`.
pub fn extract(
    board: &Board,
    pair: Pair,
    graph: &Graph,
    watch: &Watch,
) -> Result<Vec<Part<Label>>> {
    let (parts, formulas) = Default::default();
    let evaluator = ModelChecker::new(graph, watch);
    let mut extractor = Extractor { board, evaluator, watch, parts, formulas };
    let root = extractor.formula(pair)?;
    Ok(rooted(extractor.parts.into_iter().collect(), root))
}

/// Only the parts that the root needs.
pub fn rooted(mut parts: Vec<Part<Label>>, root: usize) -> Vec<Part<Label>> {
    parts.truncate(root + 1);
    let mut is_needed = vec![false; root + 1];
    is_needed[root] = true;
    for at in (0..=root).rev() {
        if is_needed[at] {
            parts[at].operands().iter().for_each(|&operand| is_needed[operand] = true);
        }
    }
    let (mut kept, mut places) = (Vec::new(), Vec::new());
    for (part, is_needed) in parts.iter().zip(is_needed) {
        places.push(kept.len());
        kept.extend(is_needed.then(|| part.map(|&label| label, |operand| places[operand])));
    }
    kept
}

struct Extractor<'a> {
    board: &'a Board,
    evaluator: ModelChecker<'a>,
    watch: &'a Watch,
    parts: FxIndexSet<Part<Label>>,
    formulas: FxHashMap<Pair, usize>,
}

impl Extractor<'_> {
    /// The evaluator's work after which conjuncts are no longer tested for being redundant.
    const TIDYING: usize = 1 << 20;

    fn add(&mut self, part: Part<Label>) -> usize {
        self.parts.insert_full(part).0
    }

    fn negate(&mut self, at: usize) -> usize {
        if let Part::Not(operand) = self.parts[at] { operand } else { self.add(Part::Not(at)) }
    }

    fn formula(&mut self, pair: Pair) -> Result<usize> {
        if let Some(&known) = self.formulas.get(&pair) {
            return Ok(known);
        }
        self.watch.tick()?;
        // Only a pair that is not lost has no winner; the result then fails its confirmation.
        let Some((attack, answers)) = self.board.winner(pair) else {
            return Ok(self.add(Part::True));
        };
        let then = deep(|| self.conjunction(answers, attack.kind == Move::Settle))?;
        let mut formula = self.add(match attack.kind {
            Move::Diverge => Part::Diverges,
            Move::After(label) => Part::After(label, then),
            Move::Step(label) => Part::Step(label, then),
            Move::Settle => Part::After(TAU, then),
        });
        if attack.by_second {
            formula = self.negate(formula);
        }
        self.formulas.insert(pair, formula);
        Ok(formula)
    }

    /// A formula that holds where the attacker went, and at none of the defender's answers.
    fn conjunction(&mut self, answers: &[Pair], defender_first: bool) -> Result<usize> {
        let defender = |pair: &Pair| if defender_first { pair.0 } else { pair.1 };
        let defenders: Vec<State> = answers.iter().map(defender).collect();
        // Each conjunct with the answers that it rules out, and how many rule out each answer.
        let mut conjuncts: Vec<(usize, Vec<usize>)> = Vec::new();
        let mut ruled_out = vec![0_usize; answers.len()];
        for (position, &answer) in answers.iter().enumerate() {
            if ruled_out[position] > 0 {
                continue;
            }
            let mut conjunct = self.formula(answer)?;
            if defender_first {
                conjunct = self.negate(conjunct);
            }
            let mut rules_out = vec![position];
            if answers.len() > 1
                && self.evaluator.work < Self::TIDYING
                && let Ok(truths) =
                    self.evaluator.truths(|at| &self.parts[at], conjunct, &defenders)
            {
                let fails = |&at: &usize| !contains(&truths[&conjunct], defenders[at]);
                rules_out = (0..answers.len()).filter(fails).collect();
            }
            rules_out.iter().for_each(|&at| ruled_out[at] += 1);
            conjuncts.push((conjunct, rules_out));
        }
        conjuncts.retain(|(_, rules_out)| {
            let is_needed = rules_out.iter().any(|&at| ruled_out[at] == 1);
            rules_out.iter().for_each(|&at| ruled_out[at] -= usize::from(!is_needed));
            is_needed
        });
        let mut conjuncts: Vec<usize> = conjuncts.into_iter().map(|(at, _)| at).collect();
        conjuncts.sort_unstable();
        conjuncts.dedup();
        Ok(match conjuncts[..] {
            [] => self.add(Part::True),
            [only] => only,
            _ => self.add(Part::And(conjuncts)),
        })
    }
}
