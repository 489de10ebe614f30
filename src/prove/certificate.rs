//! From a theorem to a certificate that holds only what the theorem rests on.

use crate::base::deep;
use crate::kernel::certificate::{
    Argument, Certificate, CitedLaw, EventEntry, Position, StatedGoal, StepEntry, TermEntry,
};
use crate::kernel::theory::{LawId, Origin, Value};
use crate::kernel::{Family, Foundation, Goal, Kernel, Refusal, Rule, Theorem};
use crate::term::{Event, EventSet, FxIndexSet, Node, Op, Renaming, Term, Terms};

/// The longest side, in nodes, of a goal that is stated in text too.
const STATED_SIZE: u32 = 2000;

pub fn certificate(kernel: &Kernel, goal: Goal, theorem: Theorem) -> Result<Certificate, Refusal> {
    let (terms, theory) = (kernel.terms(), kernel.theory());
    let mut tables = WrittenTables {
        store: terms,
        positions: vec![None; terms.len()],
        terms: Vec::new(),
        events: FxIndexSet::default(),
        sets: FxIndexSet::default(),
        renamings: FxIndexSet::default(),
        definitions: FxIndexSet::default(),
        families: FxIndexSet::default(),
    };
    let sides = [goal.left, goal.right].map(|side| terms.facts(side));
    let is_short = sides.iter().all(|side| side.size <= STATED_SIZE);
    let stated = StatedGoal {
        text: is_short.then(|| goal.text(terms, theory.logic(), usize::MAX)),
        left: tables.term(goal.left),
        relation: goal.relation,
        right: tables.term(goal.right),
        conditions: [],
    };
    let Foundation { laws, .. } = kernel.foundation(theorem)?;
    let steps = tables.steps(kernel, theorem, &laws);
    let cite = |&id| {
        let law = theory.law(id);
        CitedLaw {
            name: law.name.clone(),
            origin: law.origin.key().to_owned(),
            statement: law.statement.clone(),
            variables: law.equation.variables.iter().map(|v| v.name.clone()).collect(),
        }
    };
    let (sets, renamings) = (tables.sets.clone(), tables.renamings.clone());
    let sets = sets.iter().map(|&set| tables.members(set)).collect();
    let renamings = renamings.iter().map(|&f| tables.pairs(f)).collect();
    let event = |&event: &Event| match event {
        Event::TICK => EventEntry::Tick,
        _ => EventEntry::Named(terms.event_text(event).to_owned()),
    };
    let mut certificate = Certificate {
        format: Certificate::FORMAT.to_owned(),
        version: 2,
        theory: theory.logic(),
        goal: stated,
        laws: laws.iter().map(cite).collect(),
        events: tables.events.iter().map(event).collect(),
        sets,
        renamings,
        terms: tables.terms,
        definitions: tables.definitions.into_iter().collect(),
        steps,
    };
    // Earlier releases can check such a proof, if they have its laws.
    let is_old =
        |&id| theory.law(id).origin != Origin::Extension && theory.law(id).home == theory.logic();
    if laws.iter().all(is_old) && certificate.fits_format_1() {
        certificate.version = 1;
    }
    Ok(certificate)
}

struct WrittenTables<'a> {
    store: &'a Terms,
    positions: Vec<Option<Position>>,
    terms: Vec<TermEntry>,
    events: FxIndexSet<Event>,
    sets: FxIndexSet<EventSet>,
    renamings: FxIndexSet<Renaming>,
    definitions: FxIndexSet<(Position, Position)>,
    families: FxIndexSet<Family>,
}

fn position<T: std::hash::Hash + Eq>(table: &mut FxIndexSet<T>, item: T) -> Position {
    table.insert_full(item).0 as Position
}

impl WrittenTables<'_> {
    fn steps(&mut self, kernel: &Kernel, root: Theorem, laws: &[LawId]) -> Vec<StepEntry> {
        let Some(last) = root.index() else { return vec![StepEntry::Refl(self.term(root.left()))] };
        let mut positions = vec![0; last + 1];
        let mut steps = Vec::new();
        for theorem in kernel.support(root) {
            let maybe = |premise: Theorem| premise.index().map(|index| positions[index]);
            let cite = |premise| maybe(premise).unwrap_or_default();
            // Only a congruence can leave a trivial premise out.
            let mut cite_all = |this: &mut Self, premises: &[Theorem]| -> Vec<Position> {
                let mut trivial = |premise: Theorem| {
                    steps.push(StepEntry::Refl(this.term(premise.left())));
                    steps.len() as Position - 1
                };
                premises.iter().map(|&it| maybe(it).unwrap_or_else(|| trivial(it))).collect()
            };
            let rule = kernel.rule(theorem);
            let entry = match rule {
                Rule::Unfolding => {
                    let unfolded = self.term(theorem.left());
                    if let Node::Call(_) = self.store.node(theorem.left()) {
                        let body = self.term(theorem.right());
                        self.definitions.insert((unfolded, body));
                    }
                    StepEntry::Unfold(unfolded)
                }
                Rule::Assumption(family) => {
                    let family = position(&mut self.families, *family);
                    StepEntry::Assume(family, self.term(theorem.left()), self.term(theorem.right()))
                }
                Rule::Fix(family, proofs) => StepEntry::Fix(
                    position(&mut self.families, *family),
                    cite_all(self, proofs).into(),
                ),
                Rule::Discharge(fixed, premise) => {
                    StepEntry::Discharge(cite(*fixed), cite(*premise))
                }
                Rule::Cluster(cycle) => {
                    let Node::Hide(_, set) = self.store.node(theorem.left()) else {
                        unreachable!("a cluster is of hidings")
                    };
                    StepEntry::Cluster(
                        position(&mut self.sets, set),
                        cite_all(self, &cycle.premises).into(),
                    )
                }
                Rule::Cycle(cycle) => {
                    let nodes = cycle.nodes.iter().map(|&node| self.term(node)).collect();
                    StepEntry::Cycle(Box::new((nodes, cite_all(self, &cycle.premises))))
                }
                Rule::Member(cycle) => StepEntry::Member(cite(*cycle), self.term(theorem.left())),
                Rule::Reflexivity => StepEntry::Refl(self.term(theorem.left())),
                Rule::Symmetry(premise) => StepEntry::Sym(cite(*premise)),
                Rule::Transitivity(first, second) => StepEntry::Trans(cite(*first), cite(*second)),
                Rule::Congruence(..) => {
                    StepEntry::Cong(self.term(theorem.left()), rule.premises().map(maybe).collect())
                }
                Rule::Law(id, values) => StepEntry::Law(
                    laws.partition_point(|law| law < id) as Position,
                    values.iter().map(|value| self.argument(value)).collect(),
                ),
                Rule::Instance(lemma, values) => {
                    let pair = |&(variable, value)| (self.term(variable), self.term(value));
                    StepEntry::Instance(cite(*lemma), values.iter().map(pair).collect())
                }
                Rule::Rearrangement(choice, _) => StepEntry::Rearrange(
                    *choice,
                    self.term(theorem.left()),
                    self.term(theorem.right()),
                ),
            };
            steps.push(entry);
            if let Some(index) = theorem.index() {
                positions[index] = steps.len() as Position - 1;
            }
        }
        steps
    }

    fn argument(&mut self, value: &Value) -> Argument {
        Argument::One(match value {
            Value::Process(term) => self.term(*term),
            Value::Event(event) => position(&mut self.events, *event),
            Value::Set(set) => position(&mut self.sets, *set),
            Value::Renaming(f) => position(&mut self.renamings, *f),
            Value::Size(size) => *size as Position,
            Value::Family(members) => {
                let members = members.iter().filter_map(|member| match self.argument(member) {
                    Argument::One(position) => Some(position),
                    Argument::Family(_) => None,
                });
                return Argument::Family(members.collect());
            }
        })
    }

    fn term(&mut self, term: Term) -> Position {
        if let Some(known) = self.positions[term.index()] {
            return known;
        }
        let entry = deep(|| self.entry(self.store.node(term)));
        self.terms.push(entry);
        *self.positions[term.index()].insert(self.terms.len() as Position - 1)
    }

    fn entry(&mut self, node: Node) -> TermEntry {
        let text = |name| self.store.text(name).into();
        match node {
            Node::Stop => TermEntry::Stop,
            Node::Div => TermEntry::Div,
            Node::Var(name) => TermEntry::Var(text(name)),
            Node::Call(name) => TermEntry::Call(text(name)),
            Node::Mu(name, p) => TermEntry::Mu(text(name), self.term(p)),
            Node::Prefix(a, p) => TermEntry::Prefix(position(&mut self.events, a), self.term(p)),
            Node::Hide(p, set) => TermEntry::Hide(self.term(p), position(&mut self.sets, set)),
            Node::Rename(p, f) => TermEntry::Rename(self.term(p), position(&mut self.renamings, f)),
            Node::Binary(Op::External, p, q) => TermEntry::External(self.term(p), self.term(q)),
            Node::Binary(Op::Internal, p, q) => TermEntry::Internal(self.term(p), self.term(q)),
            Node::Binary(Op::Sliding, p, q) => TermEntry::Sliding(self.term(p), self.term(q)),
            Node::Binary(Op::Interrupt, p, q) => TermEntry::Interrupt(self.term(p), self.term(q)),
            Node::Binary(Op::Parallel(set), p, q) => {
                TermEntry::Parallel(self.term(p), position(&mut self.sets, set), self.term(q))
            }
            Node::Binary(Op::Throw(set), p, q) => {
                TermEntry::Throw(self.term(p), position(&mut self.sets, set), self.term(q))
            }
            Node::Skip => TermEntry::Skip,
            Node::Binary(Op::Sequence, p, q) => TermEntry::Sequence(self.term(p), self.term(q)),
            Node::Binary(Op::Alphabetised(a, b), p, q) => {
                let [a, b] = [a, b].map(|set| position(&mut self.sets, set));
                TermEntry::Alphabetised(self.term(p), a, b, self.term(q))
            }
            Node::Binary(Op::Linked(links), p, q) => {
                TermEntry::Linked(self.term(p), position(&mut self.renamings, links), self.term(q))
            }
        }
    }

    fn members(&mut self, set: EventSet) -> Vec<Position> {
        self.store.members(set).iter().map(|&event| position(&mut self.events, event)).collect()
    }

    fn pairs(&mut self, renaming: Renaming) -> Vec<(Position, Position)> {
        let mut event = |event| position(&mut self.events, event);
        self.store.pairs(renaming).iter().map(|&(from, to)| (event(from), event(to))).collect()
    }
}
