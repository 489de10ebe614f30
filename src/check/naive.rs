//! A second checker for tests, written straight from the definitions with no thought for speed.
//! It has its own Table 1 and shares no code with the real checker.

use std::collections::{BTreeSet, HashSet};

use crate::term::{Event, FxIndexSet, Model, Node, Op, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Act {
    Tau,
    Tick,
    Visible(Event),
}

type NaiveStates = BTreeSet<usize>;

/// Whether `p` is ahead of `q`. Both are closed, finite-state and free of calls.
pub fn ahead(terms: &mut Terms, p: Term, q: Term) -> bool {
    refines(terms, Model::Cs, q, p)
}

/// Whether `left [= right` in the model. For a bisimilarity that is equality.
pub fn refines(terms: &mut Terms, model: Model, left: Term, right: Term) -> bool {
    let (system, states) = NaiveSystem::of_terms(terms, &[left, right]);
    system.refines(model, 0, states.get_index_of(&right).unwrap())
}

pub fn equal(terms: &mut Terms, model: Model, left: Term, right: Term) -> bool {
    refines(terms, model, left, right) && refines(terms, model, right, left)
}

/// Table 1, and the operators beyond it.
pub fn transitions(terms: &mut Terms, term: Term) -> BTreeSet<(Act, Term)> {
    use Act::{Tau, Tick, Visible};
    let mut out = BTreeSet::new();
    match terms.node(term) {
        Node::Stop => {}
        Node::Div => out.extend([(Tau, term)]),
        Node::Skip => out.extend([(Tick, Term::STOP)]),
        Node::Var(_) | Node::Call(_) => panic!("the naive checker takes closed terms, no calls"),
        Node::Mu(name, body) => out.extend([(Tau, terms.substitute(body, &[(name, term)]))]),
        Node::Prefix(event, p) => out.extend([(Visible(event), p)]),
        Node::Binary(Op::Internal, p, q) => out.extend([(Tau, p), (Tau, q)]),
        Node::Hide(p, set) => {
            for (act, next) in transitions(terms, p) {
                let hidden = matches!(act, Visible(event) if terms.contains(set, event));
                out.insert((if hidden { Tau } else { act }, terms.add(Node::Hide(next, set))));
            }
        }
        Node::Rename(p, renaming) => {
            for (act, next) in transitions(terms, p) {
                let next = terms.add(Node::Rename(next, renaming));
                let pairs = terms.pairs(renaming).iter().filter(|pair| Visible(pair.0) == act);
                let images: Vec<_> = pairs.map(|pair| (Visible(pair.1), next)).collect();
                out.extend(if images.is_empty() { vec![(act, next)] } else { images });
            }
        }
        Node::Binary(op @ (Op::Sliding | Op::Throw(_) | Op::Sequence), p, q) => {
            out.extend((op == Op::Sliding).then_some((Tau, q)));
            for (act, next) in transitions(terms, p) {
                out.insert(match (op, act) {
                    (Op::Sliding, Visible(_)) => (act, next),
                    (Op::Throw(set), Visible(event)) if terms.contains(set, event) => (act, q),
                    (Op::Sequence, Tick) => (Tau, q),
                    _ => (act, terms.binary(op, next, q)),
                });
            }
        }
        Node::Binary(op @ (Op::External | Op::Interrupt), p, q) => {
            for (act, next) in transitions(terms, p) {
                let stays = act == Tau || op == Op::Interrupt;
                out.insert((act, if stays { terms.binary(op, next, q) } else { next }));
            }
            for (act, next) in transitions(terms, q) {
                out.insert((act, if act == Tau { terms.binary(op, p, next) } else { next }));
            }
        }
        Node::Binary(op, p, q) => {
            let (of_p, of_q) = (transitions(terms, p), transitions(terms, q));
            for &(act, next) in &of_p {
                if is_alone(terms, op, act, true) {
                    out.insert((act, terms.binary(op, next, q)));
                }
                for &(other, other_next) in &of_q {
                    if let Some(act) = together(terms, op, act, other) {
                        out.insert((act, terms.binary(op, next, other_next)));
                    }
                }
            }
            for &(act, next) in &of_q {
                if is_alone(terms, op, act, false) {
                    out.insert((act, terms.binary(op, p, next)));
                }
            }
        }
    }
    out.into_iter().map(|(act, next)| (act, if act == Tick { Term::STOP } else { next })).collect()
}

fn is_alone(terms: &Terms, op: Op, act: Act, is_left: bool) -> bool {
    let Act::Visible(event) = act else { return act == Act::Tau };
    match op {
        Op::Parallel(set) => !terms.contains(set, event),
        Op::Alphabetised(a, b) => {
            terms.contains(a, event) == is_left && terms.contains(b, event) != is_left
        }
        Op::Linked(links) => {
            terms.pairs(links).iter().all(|&(a, b)| event != if is_left { a } else { b })
        }
        _ => unreachable!(),
    }
}

fn together(terms: &Terms, op: Op, left: Act, right: Act) -> Option<Act> {
    let (Act::Visible(a), Act::Visible(b)) = (left, right) else {
        return (left == Act::Tick && right == Act::Tick).then_some(Act::Tick);
    };
    match op {
        Op::Parallel(set) => (a == b && terms.contains(set, a)).then_some(left),
        Op::Alphabetised(x, y) => {
            (a == b && terms.contains(x, a) && terms.contains(y, a)).then_some(left)
        }
        Op::Linked(links) => terms.pairs(links).contains(&(a, b)).then_some(Act::Tau),
        _ => unreachable!(),
    }
}

pub struct NaiveSystem {
    pub steps: Vec<Vec<(Act, usize)>>,
    /// The states that each state reaches by taus.
    closures: Vec<NaiveStates>,
    diverges: Vec<bool>,
}

impl NaiveSystem {
    pub fn new(steps: Vec<Vec<(Act, usize)>>) -> Self {
        let taus = |p: usize| steps[p].iter().filter(|step| step.0 == Act::Tau).map(|step| step.1);
        let closure = |p| {
            let (mut found, mut pending) = (NaiveStates::from([p]), vec![p]);
            while let Some(p) = pending.pop() {
                pending.extend(taus(p).filter(|&next| found.insert(next)));
            }
            found
        };
        let closures: Vec<NaiveStates> = (0..steps.len()).map(closure).collect();
        let on_cycle = |&p: &usize| taus(p).any(|next| closures[next].contains(&p));
        let diverges = closures.iter().map(|closure| closure.iter().any(on_cycle)).collect();
        NaiveSystem { steps, closures, diverges }
    }

    /// The system of all that the roots reach, and its states, the roots first.
    pub fn of_terms(terms: &mut Terms, roots: &[Term]) -> (Self, FxIndexSet<Term>) {
        let mut states = FxIndexSet::from_iter(roots.iter().copied());
        let mut steps = Vec::new();
        while let Some(&term) = states.get_index(steps.len()) {
            let found = transitions(terms, term).into_iter();
            steps.push(found.map(|(act, next)| (act, states.insert_full(next).0)).collect());
        }
        (NaiveSystem::new(steps), states)
    }

    /// What the states reach by `act` with any taus around it; for tau, by any taus.
    pub fn after(&self, states: &NaiveStates, act: Act) -> NaiveStates {
        let before = states.iter().flat_map(|&p| &self.closures[p]);
        if act == Act::Tau {
            return before.copied().collect();
        }
        let steps = before.flat_map(|&p| &self.steps[p]).filter(|step| step.0 == act);
        steps.flat_map(|step| &self.closures[step.1]).copied().collect()
    }

    pub fn acts(&self, states: &NaiveStates) -> BTreeSet<Act> {
        states.iter().flat_map(|&p| &self.steps[p]).map(|step| step.0).collect()
    }

    /// What each stable state among these offers.
    fn offers(&self, states: &NaiveStates) -> Vec<BTreeSet<Act>> {
        let all = states.iter().map(|&p| self.acts(&[p].into()));
        all.filter(|acts| !acts.contains(&Act::Tau)).collect()
    }

    pub fn any_diverges(&self, states: &NaiveStates) -> bool {
        states.iter().any(|&p| self.diverges[p])
    }

    /// The largest strong bisimulation, weak bisimulation or coupled simulation.
    pub fn largest(&self, model: Model) -> Vec<Vec<bool>> {
        let count = self.steps.len();
        let acts = self.acts(&(0..count).collect());
        let answers = |q: usize, act| -> Vec<usize> {
            match model {
                Model::Strong => self.steps[q].iter().filter(|s| s.0 == act).map(|s| s.1).collect(),
                _ => self.after(&[q].into(), act).into_iter().collect(),
            }
        };
        let answers: Vec<std::collections::BTreeMap<_, _>> =
            (0..count).map(|q| acts.iter().map(|&act| (act, answers(q, act))).collect()).collect();
        let mut related = vec![vec![true; count]; count];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (p, q) in (0..count * count).rev().map(|at| (at / count, at % count)) {
                let matched = |&(act, next): &(Act, usize)| {
                    answers[q][&act].iter().any(|&answer| related[next][answer])
                };
                let coupled = || match model {
                    Model::Cs => self.closures[q].iter().any(|&later| related[later][p]),
                    _ => related[q][p],
                };
                let diverges_alike = !self.diverges[p] || self.diverges[q];
                if related[p][q]
                    && !(diverges_alike && self.steps[p].iter().all(matched) && coupled())
                {
                    related[p][q] = false;
                    changed = true;
                }
            }
        }
        related
    }

    /// The largest branching bisimulation in which related states can both diverge or neither can.
    pub fn largest_branching(&self) -> Vec<Vec<bool>> {
        let count = self.steps.len();
        let alike = |p: usize| self.diverges.iter().map(|&q| q == self.diverges[p]).collect();
        let mut related: Vec<Vec<bool>> = (0..count).map(alike).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (p, q) in (0..count * count).map(|at| (at / count, at % count)) {
                let matched = |&(act, next): &(Act, usize)| {
                    let ready = self.closures[q].iter().filter(|&&later| related[p][later]);
                    let mut answers = ready.flat_map(|&later| &self.steps[later]);
                    act == Act::Tau && related[next][q]
                        || answers.any(|answer| answer.0 == act && related[next][answer.1])
                };
                if related[p][q] && !self.steps[p].iter().all(matched) {
                    (related[p][q], related[q][p], changed) = (false, false, true);
                }
            }
        }
        related
    }

    pub fn refines(&self, model: Model, left: usize, right: usize) -> bool {
        match model {
            Model::Strong | Model::Weak | Model::Cs => self.largest(model)[right][left],
            _ => self.shortest_violation(model, left, right).is_none(),
        }
    }

    /// The length of the shortest trace that tells against `left [= right` in a linear model.
    pub fn shortest_violation(&self, model: Model, left: usize, right: usize) -> Option<usize> {
        let chaotic = |spec: &NaiveStates| model == Model::Fd && self.any_diverges(spec);
        self.first_trace(left, right, chaotic, |spec, process| {
            let allowed = self.offers(spec);
            let is_allowed = |offer: &BTreeSet<Act>| allowed.iter().any(|a| a.is_subset(offer));
            spec.is_empty()
                || model == Model::Fd && self.any_diverges(process)
                || model != Model::Traces && !self.offers(process).iter().all(is_allowed)
        })
    }

    pub fn shortest_divergence(&self, p: usize) -> Option<usize> {
        self.first_trace(p, p, |_| false, |_, states| self.any_diverges(states))
    }

    /// For a system that does not terminate.
    pub fn shortest_deadlock(&self, p: usize) -> Option<usize> {
        self.first_trace(p, p, |_| false, |_, all| all.iter().any(|&p| self.steps[p].is_empty()))
    }

    pub fn shortest_nondeterminism(&self, p: usize) -> Option<usize> {
        let refuses_possible = |_: &NaiveStates, states: &NaiveStates| {
            let possible = self.acts(states).into_iter().filter(|&act| act != Act::Tau).collect();
            self.offers(states).iter().any(|offer| *offer != possible)
        };
        self.first_trace(p, p, |_| false, refuses_possible)
    }

    /// The length of the first trace of `right` after which the two sets of states are `bad`.
    fn first_trace(
        &self,
        left: usize,
        right: usize,
        allows_all: impl Fn(&NaiveStates) -> bool,
        bad: impl Fn(&NaiveStates, &NaiveStates) -> bool,
    ) -> Option<usize> {
        let start = (self.closures[left].clone(), self.closures[right].clone());
        let mut pending = std::collections::VecDeque::from([(start, 0)]);
        let mut seen = HashSet::new();
        while let Some(((spec, process), length)) = pending.pop_front() {
            if allows_all(&spec) || !seen.insert((spec.clone(), process.clone())) {
                continue;
            }
            if bad(&spec, &process) {
                return Some(length);
            }
            for act in self.acts(&process).into_iter().filter(|&act| act != Act::Tau) {
                pending
                    .push_back(((self.after(&spec, act), self.after(&process, act)), length + 1));
            }
        }
        None
    }
}
