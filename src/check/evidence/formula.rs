//! Modal formulas, shared as a graph, and their spelling in a bounded number of symbols.

use std::fmt;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::Action;

/// One connective. Its operands are indices of earlier parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Part<A = Action> {
    True,
    /// Can do taus for ever.
    Diverges,
    /// Can do the action with any taus around it; for tau, can do any number of taus.
    After(A, usize),
    /// Has a transition with the action.
    Step(A, usize),
    Not(usize),
    And(Vec<usize>),
}

impl<A> Part<A> {
    /// The same connective with other actions and operands.
    pub(in crate::check) fn map<B>(
        &self,
        action: impl Fn(&A) -> B,
        operand: impl Fn(usize) -> usize,
    ) -> Part<B> {
        match self {
            Part::True => Part::True,
            Part::Diverges => Part::Diverges,
            Part::After(a, then) => Part::After(action(a), operand(*then)),
            Part::Step(a, then) => Part::Step(action(a), operand(*then)),
            Part::Not(denied) => Part::Not(operand(*denied)),
            Part::And(conjuncts) => Part::And(conjuncts.iter().map(|&at| operand(at)).collect()),
        }
    }

    /// The modal depth of the last of the parts.
    pub(super) fn depth(parts: &[Self]) -> usize {
        let mut depths: Vec<usize> = Vec::with_capacity(parts.len());
        for part in parts {
            let below = part.operands().iter().map(|&at| depths[at]).max().unwrap_or(0);
            let is_modal = matches!(part, Part::Diverges | Part::After(..) | Part::Step(..));
            depths.push(below + usize::from(is_modal));
        }
        depths.pop().unwrap_or(0)
    }

    pub fn operands(&self) -> &[usize] {
        match self {
            Part::True | Part::Diverges => &[],
            Part::After(_, then) | Part::Step(_, then) | Part::Not(then) => {
                std::slice::from_ref(then)
            }
            Part::And(conjuncts) => conjuncts,
        }
    }
}

/// A formula: the last of its parts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    pub parts: Vec<Part>,
}

/// One mark of a printed formula, for each notation to spell in its own way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol<'a> {
    True,
    Diverges,
    /// The modality of [`Part::After`]; with tau it is written with an epsilon.
    After(&'a Action),
    /// The modality of [`Part::Step`].
    Step(&'a Action),
    /// The modality just before stands this many times.
    Times(usize),
    Not,
    And,
    Open,
    Close,
    /// Something too long to show.
    Ellipsis,
}

/// A piece of a long sequence of actions.
#[derive(Clone, Copy)]
pub(super) enum Stretch<'a> {
    Repeat(&'a Action, usize),
    Omitted(usize),
}

/// The actions with long repeats counted, and the middle left out if there are still too many.
pub(super) fn stretches<'a>(actions: &[&'a Action]) -> Vec<Stretch<'a>> {
    const LONGEST_SPELT_REPEAT: usize = 4;
    const KEPT_AT_EACH_END: usize = 40;
    let repeats = actions.chunk_by(|a, b| a == b);
    let pieces: Vec<_> = repeats
        .flat_map(|run| run.chunks(if run.len() > LONGEST_SPELT_REPEAT { run.len() } else { 1 }))
        .collect();
    let mut all: Vec<_> = pieces.iter().map(|run| Stretch::Repeat(run[0], run.len())).collect();
    if pieces.len() > 2 * KEPT_AT_EACH_END + 1 {
        let middle = KEPT_AT_EACH_END..pieces.len() - KEPT_AT_EACH_END;
        let omitted = pieces[middle.clone()].iter().map(|run| run.len()).sum();
        all.splice(middle, [Stretch::Omitted(omitted)]);
    }
    all
}

impl Formula {
    /// Past this many symbols, what remains of a formula is left out.
    const MOST_SYMBOLS: usize = 300;

    /// Puts the conjuncts in the order of their first actions, as a reader expects.
    pub(super) fn new(mut parts: Vec<Part>) -> Formula {
        for at in 0..parts.len() {
            let (earlier, rest) = parts.split_at_mut(at);
            let Part::And(conjuncts) = &mut rest[0] else { continue };
            let action = |at: usize| {
                let claim = if let Part::Not(denied) = earlier[at] { denied } else { at };
                match &earlier[claim] {
                    Part::After(action, _) | Part::Step(action, _) => action,
                    _ => &Action::Tau,
                }
            };
            conjuncts.sort_by(|&a, &b| action(a).natural_order(action(b)));
        }
        Formula { parts }
    }

    pub fn root(&self) -> usize {
        self.parts.len() - 1
    }

    /// The deepest nesting of modalities, of which divergence is one.
    pub fn depth(&self) -> usize {
        Part::depth(&self.parts)
    }

    /// The actions of the unbroken run of like modalities that starts at a part, and what follows.
    /// A silent move stands alone.
    pub(super) fn run(&self, mut at: usize) -> (Vec<&Action>, usize) {
        let mut actions = Vec::new();
        loop {
            match &self.parts[at] {
                Part::After(Action::Tau, then) if actions.is_empty() => {
                    return (vec![&Action::Tau], *then);
                }
                Part::After(Action::Tau, _) => return (actions, at),
                Part::After(action, then) | Part::Step(action, then) => {
                    actions.push(action);
                    at = *then;
                }
                _ => return (actions, at),
            }
        }
    }

    /// The formula as a few hundred symbols at most.
    pub fn symbols(&self) -> Vec<Symbol<'_>> {
        let mut symbols = Vec::new();
        self.spell(self.root(), &mut symbols);
        symbols
    }

    fn spell<'a>(&'a self, at: usize, out: &mut Vec<Symbol<'a>>) {
        match &self.parts[at] {
            Part::True => out.push(Symbol::True),
            Part::Diverges => out.push(Symbol::Diverges),
            _ if out.len() > Self::MOST_SYMBOLS => out.push(Symbol::Ellipsis),
            Part::Not(operand) => {
                out.push(Symbol::Not);
                self.spell(*operand, out);
            }
            Part::And(conjuncts) => {
                out.push(Symbol::Open);
                for (position, &conjunct) in conjuncts.iter().enumerate() {
                    out.extend((position > 0).then_some(Symbol::And));
                    if out.len() > Self::MOST_SYMBOLS {
                        out.push(Symbol::Ellipsis);
                        break;
                    }
                    self.spell(conjunct, out);
                }
                out.push(Symbol::Close);
            }
            part @ (Part::After(..) | Part::Step(..)) => {
                let modality = if let Part::Step(..) = part { Symbol::Step } else { Symbol::After };
                let (actions, then) = self.run(at);
                for stretch in stretches(&actions) {
                    match stretch {
                        Stretch::Repeat(action, 1) => out.push(modality(action)),
                        Stretch::Repeat(action, n) => {
                            out.extend([modality(action), Symbol::Times(n)])
                        }
                        Stretch::Omitted(_) => out.push(Symbol::Ellipsis),
                    }
                }
                self.spell(then, out);
            }
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.symbols().into_iter().try_for_each(|symbol| match symbol {
            Symbol::True => f.write_str("⊤"),
            Symbol::Diverges => f.write_str("Δ"),
            Symbol::After(Action::Tau) => f.write_str("⟨ε⟩"),
            Symbol::After(action) | Symbol::Step(action) => write!(f, "⟨{action}⟩"),
            Symbol::Times(count) => write!(f, "^{count} "),
            Symbol::Not => f.write_str("¬"),
            Symbol::And => f.write_str(" ∧ "),
            Symbol::Open => f.write_str("("),
            Symbol::Close => f.write_str(")"),
            Symbol::Ellipsis => f.write_str("…"),
        })
    }
}

impl Serialize for Formula {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Formula", 2)?;
        fields.serialize_field("text", &self.to_string())?;
        fields.serialize_field("depth", &self.depth())?;
        fields.end()
    }
}
