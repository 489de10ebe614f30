//! From a certificate to a theorem, one kernel rule a step.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Argument, Certificate, EventEntry, Position, StepEntry, TermEntry};
use crate::base::{Halt, Limit};
use crate::kernel::theory::pattern::{Sort, Variable};
use crate::kernel::theory::{LawId, Value};
use crate::kernel::{Family, Goal, Kernel, Refusal, Theorem};
use crate::term::{Event, EventSet, Node, Op, Renaming, Term, Terms};

/// Why a certificate proves nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Rejection {
    #[error("{0}")]
    Wrong(String),
    #[error(transparent)]
    Halted(#[from] Halt),
}

impl From<Refusal> for Rejection {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Halted(halt) => Rejection::Halted(halt),
            other => Rejection::Wrong(other.to_string()),
        }
    }
}

impl Rejection {
    fn within(self, what: &str, position: usize) -> Rejection {
        match self {
            Rejection::Wrong(cause) => Rejection::Wrong(format!("{what} {position}: {cause}")),
            halted @ Rejection::Halted(_) => halted,
        }
    }
}

type Replayed<T> = Result<T, Rejection>;

fn wrong<T>(cause: impl Into<String>) -> Replayed<T> {
    Err(Rejection::Wrong(cause.into()))
}

/// The entries of one table that have been read so far: only they can be cited.
struct Table<T> {
    what: &'static str,
    entries: Vec<T>,
}

impl<T: Copy> Table<T> {
    fn new(what: &'static str) -> Self {
        Table { what, entries: Vec::new() }
    }

    fn get(&self, position: Position) -> Replayed<T> {
        match self.entries.get(position as usize) {
            Some(&entry) => Ok(entry),
            None => wrong(format!(
                "it cites {0} {position}, and no such {0} comes before it",
                self.what
            )),
        }
    }

    fn push(&mut self, entry: Replayed<T>) -> Replayed<()> {
        let entry = entry.map_err(|rejection| rejection.within(self.what, self.entries.len()))?;
        self.entries.push(entry);
        Ok(())
    }
}

struct ReadTables {
    laws: Table<LawId>,
    events: Table<Event>,
    sets: Table<EventSet>,
    renamings: Table<Renaming>,
    terms: Table<Term>,
    steps: Table<Theorem>,
    /// The body of each call, by position.
    bodies: FxHashMap<Position, Position>,
    families: FxHashMap<u32, Family>,
}

impl Certificate {
    /// The goal and its theorem in `kernel`, which supplies the laws.
    pub fn replay(&self, kernel: &mut Kernel) -> Replayed<(Goal, Theorem)> {
        let logic = kernel.theory().logic();
        if self.theory != logic {
            let (said, asked) = (self.theory.model().description(), logic.model().description());
            return wrong(format!("it is a proof for {said}, not for {asked}"));
        }
        if self.version == 1 && !self.fits_format_1() {
            return wrong("it says that it has format 1, but needs format 2");
        }
        let mut tables = self.vocabulary(kernel)?;
        if tables.bodies.len() != self.definitions.len() {
            return wrong("it defines a name twice");
        }
        kernel.watch().check(Limit::Steps, self.steps.len())?;
        for entry in &self.steps {
            // Terms are read as late as possible: most were just made, and are still in the cache.
            let highest = entry.highest_term(&tables.bodies);
            self.read_terms(kernel, &mut tables, highest)?;
            let theorem = tables.step(kernel, entry);
            tables.steps.push(theorem)?;
        }
        self.read_terms(kernel, &mut tables, Position::MAX)?;
        let side =
            |position| tables.terms.get(position).or_else(|_| wrong("its goal cites no term"));
        let stated = &self.goal;
        let goal = Goal {
            left: side(stated.left)?,
            relation: stated.relation,
            right: side(stated.right)?,
        };
        match tables.steps.entries.last() {
            Some(&theorem) if goal.is_proved_by(kernel, theorem) => {
                let is_it = |text: &String| {
                    let actual = goal.text(kernel.terms(), logic, 4 * text.len());
                    // Layout and optional brackets are not part of the format.
                    let counts = |c: &char| !c.is_whitespace() && !"()".contains(*c);
                    actual.chars().filter(counts).eq(text.chars().filter(counts))
                };
                if !stated.text.as_ref().is_none_or(is_it) {
                    return wrong("the text of its goal is not the goal that it proves");
                }
                if !self.definitions.is_empty() {
                    kernel.foundation(theorem)?;
                }
                Ok((goal, theorem))
            }
            _ => wrong("its last step does not prove its goal"),
        }
    }

    /// Reads on in the table of terms, as far as `last`.
    fn read_terms(
        &self,
        kernel: &mut Kernel,
        tables: &mut ReadTables,
        last: Position,
    ) -> Replayed<()> {
        let end = self.terms.len().min((last as usize).saturating_add(1));
        for entry in self.terms.get(tables.terms.entries.len()..end).unwrap_or_default() {
            kernel.watch().check(Limit::Terms, kernel.terms().len())?;
            kernel.watch().tick()?;
            let term = tables.term(kernel.terms_mut(), entry);
            tables.terms.push(term)?;
        }
        Ok(())
    }

    fn vocabulary(&self, kernel: &mut Kernel) -> Replayed<ReadTables> {
        let mut tables = ReadTables {
            laws: Table::new("law"),
            events: Table::new("event"),
            sets: Table::new("set"),
            renamings: Table::new("renaming"),
            terms: Table::new("term"),
            steps: Table::new("step"),
            bodies: self.definitions.iter().copied().collect(),
            families: FxHashMap::default(),
        };
        for cited in &self.laws {
            let name = cited.name.escape_debug();
            let Some(id) = kernel.theory().find(&cited.name) else {
                return wrong(format!("it uses {name}, which is not among the verifier's laws"));
            };
            let variables = kernel.theory().law(id).equation.variables.iter();
            if !variables.map(|variable| &variable.name).eq(&cited.variables) {
                return wrong(format!("its {name} has other variables than the verifier's"));
            }
            tables.laws.push(Ok(id))?;
        }
        let entries = self.events.len() + self.sets.len() + self.renamings.len();
        kernel.watch().check(Limit::Terms, entries)?;
        let terms = kernel.terms_mut();
        for entry in &self.events {
            tables.events.push(Ok(match entry {
                EventEntry::Named(text) => terms.event(text),
                EventEntry::Tick => Event::TICK,
            }))?;
        }
        let event = |position| match tables.events.get(position)? {
            Event::TICK => wrong("no set and no renaming may hold tick"),
            event => Ok(event),
        };
        for members in &self.sets {
            let members = members.iter().map(|&e| event(e)).collect::<Replayed<Vec<_>>>();
            tables.sets.push(members.map(|members| terms.event_set(members)))?;
        }
        for pairs in &self.renamings {
            let pairs = pairs.iter().map(|&(from, to)| Ok((event(from)?, event(to)?)));
            let renaming = pairs.collect::<Replayed<Vec<_>>>().map(|pairs| terms.renaming(pairs));
            tables.renamings.push(renaming)?;
        }
        Ok(tables)
    }
}

impl StepEntry {
    /// No term that the step cites has a higher position.
    fn highest_term(&self, bodies: &FxHashMap<Position, Position>) -> Position {
        match self {
            StepEntry::Sym(_)
            | StepEntry::Trans(..)
            | StepEntry::Fix(..)
            | StepEntry::Discharge(..)
            | StepEntry::Cluster(..) => None,
            StepEntry::Unfold(term) => bodies.get(term).max(Some(term)).copied(),
            StepEntry::Cycle(cycle) => cycle.0.iter().copied().max(),
            StepEntry::Refl(term) | StepEntry::Cong(term, _) | StepEntry::Member(_, term) => {
                Some(*term)
            }
            StepEntry::Rearrange(_, left, right) | StepEntry::Assume(_, left, right) => {
                Some(*left.max(right))
            }
            StepEntry::Instance(_, pairs) => pairs.iter().map(|&(a, b)| a.max(b)).max(),
            StepEntry::Law(_, arguments) => {
                let highest = |argument: &Argument| match argument {
                    Argument::One(position) => Some(*position),
                    Argument::Family(members) => members.iter().copied().max(),
                };
                arguments.iter().filter_map(highest).max()
            }
        }
        .unwrap_or(0)
    }
}

impl ReadTables {
    fn term(&self, terms: &mut Terms, entry: &TermEntry) -> Replayed<Term> {
        let term = |position| self.terms.get(position);
        let binary = |op, p, q| Ok::<_, Rejection>(Node::Binary(op, term(p)?, term(q)?));
        let node = match *entry {
            TermEntry::Stop => Node::Stop,
            TermEntry::Div => Node::Div,
            TermEntry::Skip => Node::Skip,
            TermEntry::Sequence(p, q) => binary(Op::Sequence, p, q)?,
            TermEntry::Alphabetised(p, a, b, q) => {
                binary(Op::Alphabetised(self.sets.get(a)?, self.sets.get(b)?), p, q)?
            }
            TermEntry::Linked(p, links, q) => binary(Op::Linked(self.renamings.get(links)?), p, q)?,
            TermEntry::Var(ref name) => Node::Var(terms.name(name)),
            TermEntry::Call(ref name) => Node::Call(terms.name(name)),
            TermEntry::Mu(ref name, p) => Node::Mu(terms.name(name), term(p)?),
            TermEntry::Prefix(a, p) => Node::Prefix(self.events.get(a)?, term(p)?),
            TermEntry::Hide(p, set) => Node::Hide(term(p)?, self.sets.get(set)?),
            TermEntry::Rename(p, f) => Node::Rename(term(p)?, self.renamings.get(f)?),
            TermEntry::External(p, q) => binary(Op::External, p, q)?,
            TermEntry::Internal(p, q) => binary(Op::Internal, p, q)?,
            TermEntry::Sliding(p, q) => binary(Op::Sliding, p, q)?,
            TermEntry::Interrupt(p, q) => binary(Op::Interrupt, p, q)?,
            TermEntry::Parallel(p, set, q) => binary(Op::Parallel(self.sets.get(set)?), p, q)?,
            TermEntry::Throw(p, set, q) => binary(Op::Throw(self.sets.get(set)?), p, q)?,
        };
        Ok(terms.add(node))
    }

    fn step(&mut self, kernel: &mut Kernel, entry: &StepEntry) -> Replayed<Theorem> {
        let (term, step) = (|p| self.terms.get(p), |p| self.steps.get(p));
        let steps =
            |cited: &[Position]| cited.iter().map(|&p| step(p)).collect::<Replayed<Vec<_>>>();
        let mut family = |kernel: &mut Kernel, number| {
            *self.families.entry(number).or_insert_with(|| kernel.new_family())
        };
        Ok(match entry {
            StepEntry::Unfold(p) => match self.bodies.get(p) {
                Some(&body) => kernel.unfold_call(term(*p)?, term(body)?)?,
                None => kernel.unfold_mu(term(*p)?)?,
            },
            StepEntry::Assume(number, left, right) => {
                let family = family(kernel, *number);
                kernel.assume(family, term(*left)?, term(*right)?)?
            }
            StepEntry::Fix(number, proofs) => {
                let family = family(kernel, *number);
                kernel.fix(family, steps(proofs)?)?
            }
            StepEntry::Discharge(fixed, theorem) => {
                kernel.discharge(step(*fixed)?, step(*theorem)?)?
            }
            StepEntry::Cluster(set, premises) => {
                kernel.cluster(self.sets.get(*set)?, steps(premises)?)?
            }
            StepEntry::Cycle(cycle) => {
                let nodes = cycle.0.iter().map(|&p| term(p)).collect::<Replayed<_>>()?;
                kernel.cycle(nodes, steps(&cycle.1)?)?
            }
            StepEntry::Member(cycle, node) => kernel.member(step(*cycle)?, term(*node)?)?,
            StepEntry::Refl(p) => Theorem::reflexivity(term(*p)?),
            StepEntry::Sym(premise) => kernel.symmetry(step(*premise)?)?,
            StepEntry::Trans(first, second) => {
                kernel.transitivity(step(*first)?, step(*second)?)?
            }
            StepEntry::Cong(whole, cited) => {
                let whole = term(*whole)?;
                let mut operands = kernel.terms().node(whole).operands();
                let premises = cited.iter().map(|cited| match (operands.next(), cited) {
                    (Some(_), Some(premise)) => step(*premise),
                    (Some(operand), None) => Ok(Theorem::reflexivity(operand)),
                    (None, _) => Err(Refusal::NotOperands.into()),
                });
                kernel.congruence(whole, &premises.collect::<Replayed<SmallVec<[_; 2]>>>()?)?
            }
            StepEntry::Law(law, arguments) => {
                let id = self.laws.get(*law)?;
                let variables = &kernel.theory().law(id).equation.variables;
                if variables.len() != arguments.len() {
                    return wrong("the law has another number of variables");
                }
                let values = variables.iter().zip(arguments).map(|(v, a)| self.value(v, a));
                let values = values.collect::<Replayed<_>>()?;
                kernel.law(id, values)?
            }
            StepEntry::Instance(lemma, values) => {
                let values =
                    values.iter().map(|&(variable, value)| Ok((term(variable)?, term(value)?)));
                kernel.instance(step(*lemma)?, values.collect::<Replayed<_>>()?)?
            }
            StepEntry::Rearrange(choice, left, right) => {
                kernel.rearrangement(*choice, term(*left)?, term(*right)?)?
            }
        })
    }

    fn value(&self, variable: &Variable, argument: &Argument) -> Replayed<Value> {
        let one = |&position: &Position| match variable.sort {
            Sort::Process => self.terms.get(position).map(Value::Process),
            Sort::Event => self.events.get(position).map(Value::Event),
            Sort::Set => self.sets.get(position).map(Value::Set),
            Sort::Renaming => self.renamings.get(position).map(Value::Renaming),
            Sort::IndexSet => Ok(Value::Size(position as usize)),
        };
        match argument {
            Argument::One(position) => one(position),
            Argument::Family(members) => {
                members.iter().map(one).collect::<Replayed<_>>().map(Value::Family)
            }
        }
    }
}
