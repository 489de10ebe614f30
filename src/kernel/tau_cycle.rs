//! The rules for processes that lie on one cycle of silent steps.
//!
//! Each equals `(DIV [] their moves) [> (|~| their exits)`: a silent step of `DIV` leaves `[>` open,
//! so the process rests in `DIV` only if it has no exit. A cycle is never read from theorems alone,
//! since `STOP = STOP |~| STOP`.

use rustc_hash::FxHashMap;

use super::{Kernel, Proved, Refusal, Rule, Standing, Theorem};
use crate::term::{EventSet, FxIndexSet, Node, Op, Term};

/// What a use of [`Kernel::cluster`] or [`Kernel::cycle`] was given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TauCycle {
    /// The terms that are shown equal.
    pub nodes: FxIndexSet<Term>,
    pub premises: Vec<Theorem>,
}

/// What the nodes of a cycle offer and lead to.
#[derive(Default)]
struct Survey {
    edges: Vec<(usize, usize)>,
    offers: FxIndexSet<Term>,
    exits: FxIndexSet<Term>,
}

impl Survey {
    /// Refuses unless each node reaches each by one edge or more.
    fn connects(&self, nodes: usize) -> Result<(), Refusal> {
        let reaches_all = |is_forward: bool| {
            let mut next = vec![Vec::new(); nodes];
            for &(from, to) in &self.edges {
                if is_forward { next[from].push(to) } else { next[to].push(from) }
            }
            let (mut is_reached, mut pending) = (vec![false; nodes], next[0].clone());
            while let Some(node) = pending.pop() {
                if !std::mem::replace(&mut is_reached[node], true) {
                    pending.extend(&next[node]);
                }
            }
            !is_reached.contains(&false)
        };
        if nodes > 0 && reaches_all(true) && reaches_all(false) {
            Ok(())
        } else {
            Err(Refusal::NoCycle)
        }
    }
}

impl Kernel {
    /// The summands of a menu, without `STOP`.
    fn summands(&mut self, menu: Term) -> Result<Vec<Term>, Refusal> {
        let mut summands = self.leaves(Op::External, menu)?;
        self.visit(summands.len())?;
        summands.retain(|&summand| summand != Term::STOP);
        let is_summand = |&it: &Term| it == Term::DIV || self.terms.as_move(it).is_some();
        if summands.iter().all(is_summand) { Ok(summands) } else { Err(Refusal::NoMenu) }
    }

    /// The summands and the successors of `M [> (|~| T)`, or of a menu alone.
    fn step_form(&mut self, form: Term) -> Result<(Vec<Term>, Vec<Term>), Refusal> {
        let Node::Binary(Op::Sliding, menu, rest) = self.terms.node(form) else {
            return Ok((self.summands(form)?, Vec::new()));
        };
        let successors = self.terms.spine(Op::Internal, rest);
        self.visit(successors.len())?;
        Ok((self.summands(menu)?, successors))
    }

    fn diverging(
        &mut self,
        moves: impl IntoIterator<Item = Term>,
        exits: FxIndexSet<Term>,
    ) -> Term {
        let moves = moves.into_iter().filter(|&summand| summand != Term::DIV);
        let menu = moves.fold(Term::DIV, |menu, next| self.terms.binary(Op::External, menu, next));
        match self.terms.chain(Op::Internal, exits) {
            Some(exits) => self.terms.binary(Op::Sliding, menu, exits),
            None => menu,
        }
    }

    /// For a cycle that hiding makes. From `Pi = Mi [> (|~| Ti)` for distinct `Pi`, the equation of
    /// `P0 \ hidden`. An edge is a hidden move to a `Pj`, or a successor `Pj` with `j < i`: that order
    /// keeps the premises guarded, so that they define the `Pi`.
    pub fn cluster(&mut self, hidden: EventSet, premises: Vec<Theorem>) -> Proved {
        self.admit_closed(&premises)?;
        let states: FxIndexSet<_> = premises.iter().map(|premise| premise.left).collect();
        if states.len() != premises.len() {
            return Err(Refusal::NoCycle);
        }
        let mut survey = Survey::default();
        for (from, premise) in premises.iter().enumerate() {
            let (summands, successors) = self.step_form(premise.right)?;
            for summand in summands {
                let silent =
                    self.terms.as_move(summand).filter(|it| self.terms.contains(hidden, it.0));
                match silent.and_then(|(_, then)| states.get_index_of(&then)) {
                    Some(to) => survey.edges.push((from, to)),
                    None => _ = survey.offers.insert(summand),
                }
            }
            for successor in successors {
                match states.get_index_of(&successor).filter(|&to| to < from) {
                    Some(to) => survey.edges.push((from, to)),
                    None => _ = survey.exits.insert(successor),
                }
            }
        }
        survey.connects(states.len())?;
        let whole = self.diverging(survey.offers, survey.exits);
        let mut hide = |term| self.terms.add(Node::Hide(term, hidden));
        let (right, nodes) = (hide(whole), states.into_iter().map(hide).collect::<FxIndexSet<_>>());
        self.push(
            nodes[0],
            right,
            Rule::Cluster(Box::new(TauCycle { nodes, premises })),
            Standing::Closed,
        )
    }

    /// Reads the edges of unguarded recursion from the syntax of the nodes. `facts` has the
    /// unfolding of each name and `mu`, and for each `L ; R` an equation of `L` with a step form
    /// whose own menu has `SKIP`, and whose successors are menus.
    fn survey(&mut self, nodes: &FxIndexSet<Term>, facts: &[Theorem]) -> Result<Survey, Refusal> {
        self.admit_closed(facts)?;
        self.visit(nodes.len() + facts.len())?;
        let (mut bodies, mut forms) = (FxHashMap::default(), FxHashMap::default());
        for &fact in facts {
            let table = if *self.rule(fact) == Rule::Unfolding { &mut bodies } else { &mut forms };
            table.insert(fact.left, fact.right);
        }
        let (mut survey, mut has_external) = (Survey::default(), false);
        for (from, &node) in nodes.iter().enumerate() {
            let edge = |to: Option<&Term>| Some((from, nodes.get_index_of(to?)?));
            match self.terms.node(node) {
                Node::Call(_) | Node::Mu(..) => {
                    survey.edges.push(edge(bodies.get(&node)).ok_or(Refusal::NoCycle)?)
                }
                Node::Binary(op @ (Op::External | Op::Internal), left, right) => {
                    has_external |= op == Op::External;
                    for operand in [left, right] {
                        match edge(Some(&operand)) {
                            Some(edge) => survey.edges.push(edge),
                            None if op == Op::External => _ = survey.offers.insert(operand),
                            None => _ = survey.exits.insert(operand),
                        }
                    }
                }
                Node::Binary(Op::Sliding, side, then) => {
                    survey.edges.push(edge(Some(&then)).ok_or(Refusal::NoCycle)?);
                    survey.offers.insert(side);
                }
                Node::Binary(Op::Sequence, first, then) => {
                    survey.edges.push(edge(Some(&then)).ok_or(Refusal::NoCycle)?);
                    let form = forms.get(&first).or(bodies.get(&first)).ok_or(Refusal::NoCycle)?;
                    self.survey_sequence(*form, then, &mut survey)?;
                }
                _ => return Err(Refusal::NoCycle),
            }
        }
        // A silent step leaves `[]` open, so what stands beside it would stand beside an exit too.
        if has_external && !survey.exits.is_empty() {
            return Err(Refusal::ExitUnderChoice);
        }
        survey.connects(nodes.len()).map(|()| survey)
    }

    /// A menu that can terminate stays on the cycle. One that cannot is an exit.
    fn survey_sequence(
        &mut self,
        form: Term,
        then: Term,
        survey: &mut Survey,
    ) -> Result<(), Refusal> {
        let (mut offers, successors) = self.step_form(form)?;
        if !offers.contains(&Term::SKIP) {
            return Err(Refusal::NoCycle);
        }
        for menu in successors {
            match self.summands(menu)? {
                summands if summands.contains(&Term::SKIP) => offers.extend(summands),
                _ => _ = survey.exits.insert(self.terms.binary(Op::Sequence, menu, then)),
            }
        }
        for summand in offers.into_iter().filter(|&summand| summand != Term::SKIP) {
            survey.offers.insert(self.terms.binary(Op::Sequence, summand, then));
        }
        Ok(())
    }

    /// The `[]` of the sides: what the nodes offer without leaving the cycle.
    pub fn sides(&mut self, nodes: &FxIndexSet<Term>, facts: &[Theorem]) -> Result<Term, Refusal> {
        let sides = self.survey(nodes, facts)?.offers;
        Ok(self.terms.chain(Op::External, sides).unwrap_or(Term::STOP))
    }

    /// For unguarded recursion: the equation of the first node. The first premise is
    /// `sides [> STOP = M [> STOP` for a menu `M`, and the others are the facts of [`Kernel::sides`].
    pub fn cycle(&mut self, nodes: FxIndexSet<Term>, premises: Vec<Theorem>) -> Proved {
        self.admit_closed(&premises)?;
        let (offered, facts) = premises.split_first().ok_or(Refusal::NoCycle)?;
        let Survey { offers, exits, .. } = self.survey(&nodes, facts)?;
        let sides = self.terms.chain(Op::External, offers).unwrap_or(Term::STOP);
        let menu = match [offered.left, offered.right].map(|side| self.terms.node(side)) {
            [
                Node::Binary(Op::Sliding, left, Term::STOP),
                Node::Binary(Op::Sliding, menu, Term::STOP),
            ] if left == sides => menu,
            _ => return Err(Refusal::NotSides),
        };
        let moves = self.summands(menu)?;
        let right = self.diverging(moves, exits);
        self.push(
            nodes[0],
            right,
            Rule::Cycle(Box::new(TauCycle { nodes, premises })),
            Standing::Closed,
        )
    }

    /// A node of a cycle equals the first, for which `cycle` was proved.
    pub fn member(&mut self, cycle: Theorem, node: Term) -> Proved {
        self.admit_closed(&[cycle])?;
        if !matches!(self.rule(cycle), Rule::Cluster(it) | Rule::Cycle(it) if it.nodes.contains(&node))
        {
            return Err(Refusal::NoCycle);
        }
        self.record(node, cycle.left, Rule::Member(cycle), Standing::Closed)
    }
}
