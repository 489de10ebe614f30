//! The account in the coarser models: pairs of a specification's states and a process's state.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Compared, StateComparison};
use crate::base::Limit;
use crate::kernel::theory::Logic;
use crate::kernel::{Goal, Refusal, Relation, Theorem};
use crate::prove::recursion::Recursion;
use crate::prove::recursion::behaviour::Behaviour;
use crate::prove::recursion::refinement::Simulation;
use crate::prove::{Axiom, Derived, Procedure, Tactics};
use crate::term::{Event, FxIndexSet, Term};

pub enum PairAccount {
    /// Breadth first. The goal is the first pair, or for an equation the first two.
    Refined(Vec<Pairwise>),
    Broken {
        /// The way to the breach, each pair with the event that leads to it.
        path: Vec<(Option<Event>, StatePair)>,
        /// Whether the right of an equation is the specification.
        is_converse: bool,
        breach: Breach,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct StatePair {
    /// The internal choice of the specification's states after a trace.
    pub specification: Term,
    pub state: Term,
}

pub struct Pairwise {
    pub pair: StatePair,
    /// `specification |~| state = specification`
    pub theorem: Theorem,
    pub settlement: Settlement,
}

/// Why a state refines its specification.
pub enum Settlement {
    /// In FD, the specification diverges.
    Chaos,
    /// The specification is the state, or moves silently to it.
    Reached,
    Stepwise {
        /// Each event, or none for a silent step, with the position of the next pair.
        steps: Vec<(Option<Event>, usize)>,
        /// If the state is stable and the model sees that, the specification's offers among its own.
        rests_at: Option<Vec<Event>>,
        diverges: bool,
    },
}

/// What a state does that its specification cannot.
pub enum Breach {
    Divergence,
    Event(Event),
    Refusal { offers: Vec<Event>, acceptances: Vec<Vec<Event>> },
}

struct PairSearch {
    work: Simulation,
    /// Each with the position of the pair that leads to it, and the event.
    reached: IndexMap<StatePair, Option<(usize, Option<Event>)>, FxBuildHasher>,
    specifications: FxHashMap<Term, Behaviour>,
    states: FxIndexSet<Term>,
}

impl Recursion<'_> {
    pub(super) fn compare_pairs(&mut self, goal: Goal) -> Derived<Compared> {
        let family = self.kernel.new_family();
        let (specifications, assumed, proved, open, moves) = Default::default();
        let work = Simulation { family, specifications, assumed, proved, open, moves };
        let (reached, specifications, states) = Default::default();
        let mut search = PairSearch { work, reached, specifications, states };
        let Goal { left, relation, right } = goal;
        search.reached.insert(StatePair { specification: left, state: right }, None);
        if relation == Relation::Equals {
            search.reached.insert(StatePair { specification: right, state: left }, None);
        }
        let mut settlements = Vec::new();
        while let Some((&pair, _)) = search.reached.get_index(settlements.len()) {
            self.kernel.watch().check(Limit::States, settlements.len())?;
            match self.settle(&mut search, settlements.len(), pair)? {
                Ok(settlement) => settlements.push(settlement),
                Err(breach) => return Ok(search.broken(settlements.len(), breach)),
            }
        }

        let PairSearch { mut work, reached, states, .. } = search;
        let mut pairs = Vec::new();
        for (pair, settlement) in reached.into_keys().zip(settlements) {
            let theorem = self.absorbs(&mut work, (pair.specification, pair.state))?;
            pairs.push(Pairwise { pair, theorem, settlement });
        }
        let mut proofs = Vec::new();
        while let Some((&pair, _)) = work.assumed.get_index(proofs.len()) {
            proofs.push(self.absorbs(&mut work, pair)?);
        }
        let (assumes, closing) = (!proofs.is_empty(), self.closing(family, proofs)?);
        for pair in &mut pairs {
            pair.theorem = self.closed(closing, pair.theorem)?;
        }
        let theorem = match (relation, &pairs[..]) {
            (Relation::Equals, _) if left == right => Theorem::reflexivity(left),
            (Relation::Equals, [forth, back, ..]) => {
                let widened = self.kernel.symmetry(forth.theorem)?;
                let swapped = self.then_law(widened, Axiom::I2)?;
                self.kernel.sequence(swapped, [back.theorem])?
            }
            (Relation::Refines, [only, ..]) => only.theorem,
            _ => return Err(Refusal::Gap.into()),
        };
        let comparison = StateComparison::Pairs(PairAccount::Refined(pairs));
        Ok(Compared { states: Vec::from_iter(states), comparison, theorem: Some(theorem), assumes })
    }

    /// Checks the pair at this position one step deep, and adds those that it leads to.
    fn settle(
        &mut self,
        search: &mut PairSearch,
        at: usize,
        StatePair { specification, state }: StatePair,
    ) -> Derived<Result<Settlement, Breach>> {
        self.kernel.watch().tick()?;
        let logic = self.kernel.theory().logic();
        if !search.specifications.contains_key(&specification) {
            let behaviour = self.behaviour(&[specification], usize::MAX)?;
            search.states.extend(&behaviour.states);
            search.specifications.insert(specification, behaviour);
        }
        let allowed = &search.specifications[&specification];
        if allowed.diverges && logic == Logic::Fd {
            return Ok(Ok(Settlement::Chaos));
        }
        if allowed.states.contains(&state) {
            return Ok(Ok(Settlement::Reached));
        }
        search.states.insert(state);
        let form = self.form(state)?;
        let (offers, diverges) = (self.events_of(&form.moves), form.divergences > 0);
        if diverges && logic == Logic::Fd {
            return Ok(Err(Breach::Divergence));
        }
        let is_allowed = |&event: &Event| {
            allowed.moves.binary_search_by(|it| self.terms().compare_events(it.0, event)).is_ok()
        };
        if let Some(&event) = offers.iter().find(|event| !is_allowed(event)) {
            return Ok(Err(Breach::Event(event)));
        }
        let mut rests_at = None;
        if logic != Logic::Traces && !diverges && form.successors.is_empty() {
            let fits = |least: &&Vec<Event>| least.iter().all(|event| offers.contains(event));
            rests_at = allowed.acceptances.iter().find(fits).cloned();
            if rests_at.is_none() {
                return Ok(Err(Breach::Refusal {
                    offers,
                    acceptances: allowed.acceptances.clone(),
                }));
            }
        }
        let mut next = Vec::new();
        for summand in form.moves {
            let wide = match self.terms().as_move(summand) {
                Some((event, _)) => {
                    self.consult(&mut search.work, specification, |this, spec| {
                        this.merged_move(spec, event)
                    })?
                }
                None => summand,
            };
            let moves = self.terms().as_move(wide).zip(self.terms().as_move(summand));
            let ((event, specification), (_, state)) = moves.ok_or(Refusal::NoMenu)?;
            next.push((Some(event), StatePair { specification, state }));
        }
        let silent = form.successors.into_iter();
        next.extend(silent.map(|state| (None, StatePair { specification, state })));
        let place = |(event, pair)| {
            let entry = search.reached.entry(pair);
            let position = entry.index();
            entry.or_insert(Some((at, event)));
            (event, position)
        };
        let steps = Vec::from_iter(next.into_iter().map(place).collect::<FxIndexSet<_>>());
        Ok(Ok(Settlement::Stepwise { steps, rests_at, diverges }))
    }
}

impl PairSearch {
    fn broken(self, mut at: usize, breach: Breach) -> Compared {
        let mut path = Vec::new();
        while let Some((&pair, &before)) = self.reached.get_index(at) {
            path.push((before.and_then(|it| it.1), pair));
            let Some((parent, _)) = before else { break };
            at = parent;
        }
        path.reverse();
        let account = PairAccount::Broken { path, is_converse: at > 0, breach };
        let (states, comparison) = (Vec::from_iter(self.states), StateComparison::Pairs(account));
        Compared { states, comparison, theorem: None, assumes: false }
    }
}
