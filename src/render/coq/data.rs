//! A derivation in the text format that axioms/coq/Decode.v describes and reads.

use rustc_hash::FxHashMap;

use super::names::quoted;
use super::{fill, lists};
use crate::base::Halt;
use crate::kernel::theory::pattern::Sort;
use crate::kernel::theory::{Choice, Law, LawId, Value};
use crate::kernel::{Kernel, Rule, Theorem};
use crate::term::{Event, EventSet, FxIndexSet, Node, Op, Renaming, Term, Terms};

/// The kinds of record, in the order of their numbers in Decode.v.
#[derive(Clone, Copy)]
enum Tag {
    Event,
    Set,
    Renaming,
    IndexSet,
    Variable,
    Stop,
    Div,
    Prefix,
    Hide,
    Rename,
    Internal,
    External,
    Sliding,
    Interrupt,
    Parallel,
    Throw,
    Reflexivity,
    Symmetry,
    Transitivity,
    Congruence,
    Law,
    Instance,
    Summands,
    Options,
    Goal,
}

/// The members of a law's families at each index, as an event's number and a node's.
type IndexSet = Vec<[usize; 2]>;

pub struct Data<'a> {
    kernel: &'a Kernel,
    text: String,
    nodes: FxHashMap<Term, usize>,
    events: FxIndexSet<Event>,
    sets: FxIndexSet<EventSet>,
    renamings: FxIndexSet<Renaming>,
    index_sets: FxIndexSet<IndexSet>,
    laws: FxIndexSet<LawId>,
}

impl<'a> Data<'a> {
    const LINE: usize = 96;
    /// Longer strings overflow `coqc`'s stack, and larger definitions slow it down.
    const LINES_PER_STRING: usize = 32;
    const STRINGS_PER_PART: usize = 16;

    /// `steps` is the support of `theorem`, and `defined` the subterms that its statement names.
    pub fn new(
        kernel: &'a Kernel,
        theorem: Theorem,
        steps: &[Theorem],
        defined: &[Term],
    ) -> Result<Self, Halt> {
        let mut data = Data {
            kernel,
            text: String::new(),
            nodes: FxHashMap::default(),
            events: FxIndexSet::default(),
            sets: FxIndexSet::default(),
            renamings: FxIndexSet::default(),
            index_sets: FxIndexSet::default(),
            laws: FxIndexSet::default(),
        };
        // Every argument of a built-in law is a subterm of its left side.
        let sides = [&theorem].into_iter().chain(steps).flat_map(|t| [t.left(), t.right()]);
        let mut subterms = kernel.terms().subterms(sides);
        subterms.sort_unstable();
        for term in subterms {
            kernel.watch().tick()?;
            data.node(term);
        }
        let mut positions = FxHashMap::default();
        for (position, &step) in steps.iter().enumerate() {
            kernel.watch().tick()?;
            // A trivial premise has no step, and the checker ignores its number.
            data.step(step, |premise| positions.get(&premise).map_or(0, |at| position - at));
            positions.insert(step, position);
        }
        if steps.is_empty() {
            data.step(theorem, |_| 0);
        }
        let goal = [theorem.left(), theorem.right()].into_iter().chain(defined.iter().copied());
        let goal: Vec<_> = goal.map(|term| data.number(term)).collect();
        data.record(Tag::Goal, goal);
        Ok(data)
    }

    pub fn number(&self, term: Term) -> usize {
        self.nodes[&term]
    }

    /// The Coq module that holds the data and runs the checker on it.
    pub fn module(&self) -> String {
        let mut module =
            "(* The derivation, as data for the checker. *)\nModule Certificate.\n".to_owned();
        let string_length = Self::LINE * Self::LINES_PER_STRING;
        let mut parts = Vec::new();
        for part in pieces(&self.text, string_length * Self::STRINGS_PER_PART) {
            let literal = |string| format!("\"{}\"", pieces(string, Self::LINE).join("\n   "));
            let strings: Vec<_> = pieces(part, string_length).into_iter().map(literal).collect();
            let name = format!("part{}", parts.len() + 1);
            module += &format!("Definition {name} := [\n  {} ]%text.\n", strings.join(";\n  "));
            parts.push(name);
        }
        let laws = self.laws.iter().map(|&id| quoted(&self.kernel.theory().law(id).name));
        let laws = format!("[ {} ]", laws.collect::<Vec<_>>().join("; "));
        module += &format!(
            "Definition decoded := format_1\n{}\n{}.\n",
            fill(laws.split_inclusive(' ').map(str::to_owned), 2),
            lists(parts, 2)
        );
        module
            + "Definition stated := Eval vm_compute in fst decoded.\n\
               Lemma accepted : check stated (snd decoded) = true.\n\
               Proof. vm_cast_no_check (@eq_refl bool true). Qed.\n\
               End Certificate.\n"
    }

    fn terms(&self) -> &'a Terms {
        self.kernel.terms()
    }

    fn record(&mut self, tag: Tag, numbers: impl IntoIterator<Item = usize>) {
        self.text.push(char::from(b'#' + tag as u8));
        for number in numbers {
            for place in (0..=number.max(1).ilog(32)).rev() {
                let zero = if place == 0 { b'?' } else { b'_' };
                self.text.push(char::from(zero + (number >> (5 * place) & 31) as u8));
            }
        }
    }

    fn event(&mut self, event: Event) -> usize {
        let (index, is_new) = self.events.insert_full(event);
        if is_new {
            self.record(Tag::Event, self.terms().event_text(event).bytes().map(usize::from));
        }
        index + 1
    }

    /// Members go in the order in which the statement lists them.
    fn set(&mut self, set: EventSet) -> usize {
        let (index, is_new) = self.sets.insert_full(set);
        if is_new {
            let terms = self.terms();
            let mut members = terms.members(set).to_vec();
            members.sort_by(|&a, &b| by_name(terms, a, b));
            let members: Vec<_> = members.into_iter().map(|member| self.event(member)).collect();
            self.record(Tag::Set, members);
        }
        index + 1
    }

    fn renaming(&mut self, renaming: Renaming) -> usize {
        let (index, is_new) = self.renamings.insert_full(renaming);
        if is_new {
            let terms = self.terms();
            let mut pairs = terms.pairs(renaming).to_vec();
            pairs.sort_by(|a, b| by_name(terms, a.0, b.0));
            let events = pairs.into_iter().flat_map(|(from, to)| [from, to]);
            let events: Vec<_> = events.map(|event| self.event(event)).collect();
            self.record(Tag::Renaming, events);
        }
        index + 1
    }

    fn node(&mut self, term: Term) {
        let node = self.terms().node(term);
        let (tag, parameter) = match node {
            Node::Stop => (Tag::Stop, None),
            Node::Div => (Tag::Div, None),
            Node::Prefix(event, _) => (Tag::Prefix, Some(self.event(event))),
            Node::Hide(_, set) => (Tag::Hide, Some(self.set(set))),
            Node::Rename(_, renaming) => (Tag::Rename, Some(self.renaming(renaming))),
            Node::Binary(Op::Internal, ..) => (Tag::Internal, None),
            Node::Binary(Op::External, ..) => (Tag::External, None),
            Node::Binary(Op::Sliding, ..) => (Tag::Sliding, None),
            Node::Binary(Op::Interrupt, ..) => (Tag::Interrupt, None),
            Node::Binary(Op::Parallel(set), ..) => (Tag::Parallel, Some(self.set(set))),
            Node::Binary(Op::Throw(set), ..) => (Tag::Throw, Some(self.set(set))),
            // A proof with any other kind of node has been refused.
            _ => (Tag::Variable, None),
        };
        let number = self.nodes.len() + 1;
        let distances: Vec<_> = node.operands().map(|p| number - self.number(p)).collect();
        self.record(tag, distances.into_iter().chain(parameter));
        self.nodes.insert(term, number);
    }

    /// `distance` says how many steps back a premise stands.
    fn step(&mut self, step: Theorem, distance: impl Fn(Theorem) -> usize) {
        let (left, right) = (self.number(step.left()), self.number(step.right()));
        match *self.kernel.rule(step) {
            Rule::Unfolding
            | Rule::Assumption(_)
            | Rule::Fix(..)
            | Rule::Discharge(..)
            | Rule::Cluster(_)
            | Rule::Cycle(_)
            | Rule::Member(_) => unreachable!("a proof with recursion is refused first"),
            Rule::Reflexivity => self.record(Tag::Reflexivity, [left]),
            Rule::Symmetry(premise) => self.record(Tag::Symmetry, [distance(premise)]),
            Rule::Transitivity(first, second) => {
                self.record(Tag::Transitivity, [distance(first), distance(second)]);
            }
            Rule::Congruence(first, second) => {
                let second = second.map_or(0, &distance);
                self.record(Tag::Congruence, [left, right, distance(first), second]);
            }
            Rule::Law(id, ref values) => {
                let law = self.laws.insert_full(id).0 + 1;
                let arguments = self.arguments(self.kernel.theory().law(id), values);
                self.record(Tag::Law, [left, right, law].into_iter().chain(arguments));
            }
            Rule::Instance(lemma, _) => self.record(Tag::Instance, [left, right, distance(lemma)]),
            Rule::Rearrangement(Choice::External, _) => self.record(Tag::Summands, [left, right]),
            Rule::Rearrangement(Choice::Internal, _) => self.record(Tag::Options, [left, right]),
        }
    }

    /// The arguments as the theorems of Laws.v take them: index sets, processes, events, sets
    /// and renamings, each sort in the order of its variables' names.
    fn arguments(&mut self, law: &Law, values: &[Value]) -> Vec<usize> {
        const ORDER: [Sort; 5] =
            [Sort::IndexSet, Sort::Process, Sort::Event, Sort::Set, Sort::Renaming];
        let variables = &law.equation.variables;
        let mut slots: Vec<usize> = (0..variables.len()).collect();
        slots.sort_by_key(|&slot| {
            (ORDER.iter().position(|&sort| sort == variables[slot].sort), &variables[slot].name)
        });
        let number = |slot: usize| match values[slot] {
            Value::Process(term) => Some(self.number(term)),
            Value::Event(event) => Some(self.event(event)),
            Value::Set(set) => Some(self.set(set)),
            Value::Renaming(renaming) => Some(self.renaming(renaming)),
            Value::Size(size) => {
                let families = variables.iter().zip(values).filter(|v| v.0.family == Some(slot));
                Some(self.index_set(size, families.map(|(_, family)| family)))
            }
            Value::Family(_) => None,
        };
        slots.into_iter().filter_map(number).collect()
    }

    fn index_set<'v>(&mut self, size: usize, families: impl Iterator<Item = &'v Value>) -> usize {
        let mut index_set = vec![[0; 2]; size];
        for family in families {
            let Value::Family(members) = family else { continue };
            for ([event, process], member) in index_set.iter_mut().zip(members) {
                match *member {
                    Value::Event(member) => *event = self.event(member),
                    Value::Process(member) => *process = self.number(member),
                    _ => {}
                }
            }
        }
        let (index, is_new) = self.index_sets.insert_full(index_set.clone());
        if is_new {
            self.record(Tag::IndexSet, index_set.into_iter().flatten());
        }
        index + 1
    }
}

fn by_name(terms: &Terms, a: Event, b: Event) -> std::cmp::Ordering {
    crate::term::natural_order(terms.event_text(a), terms.event_text(b))
}

/// ASCII text cut into pieces of `length`.
fn pieces(text: &str, length: usize) -> Vec<&str> {
    (0..text.len()).step_by(length).map(|at| &text[at..text.len().min(at + length)]).collect()
}
