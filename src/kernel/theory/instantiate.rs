//! The two sides of a law under a substitution. The kernel trusts this file.

use super::pattern::{
    Choice, Condition, EventPattern, IndexedChoice, Pattern, Segment, SetOp, SetPattern, Slot,
    Sort, Use, Value,
};
use super::{Equation, Law, Origin};
use crate::base::{Halt, Limit, Watch};
use crate::term::{Event, EventSet, Node, Op, Renaming, Term, Terms};

/// Why a substitution gives no instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NoInstance {
    #[error("the substitution does not fit the law's variables")]
    Misfit,
    #[error("a side condition does not hold")]
    Condition,
    #[error("an internal choice has no operands")]
    EmptyChoice,
    #[error(transparent)]
    Halted(#[from] Halt),
}

type Made<T> = Result<T, NoInstance>;

impl Law {
    /// [`Equation::instantiate`]. Only a built-in law takes tick for an event, or a renaming that is
    /// no function: a user's `(a -> P) ; Q = a -> (P ; Q)` is false of tick.
    pub fn instantiate(
        &self,
        terms: &mut Terms,
        values: &[Value],
        watch: &Watch,
    ) -> Made<(Term, Term)> {
        let is_plain = |value: &Value| match *value {
            Value::Event(event) => event != Event::TICK,
            Value::Renaming(f) => terms.is_function(f),
            _ => true,
        };
        if matches!(self.origin, Origin::User(_))
            && !values.iter().flat_map(Value::members).all(is_plain)
        {
            return Err(NoInstance::Misfit);
        }
        self.equation.instantiate(terms, values, watch)
    }
}

impl Equation {
    /// The left and right side, if `values` fit the variables and meet the side conditions.
    pub fn instantiate(
        &self,
        terms: &mut Terms,
        values: &[Value],
        watch: &Watch,
    ) -> Made<(Term, Term)> {
        if !self.is_fitted_by(terms, values) {
            return Err(NoInstance::Misfit);
        }
        let synchronised = match &self.left {
            Pattern::Binary(Op::Parallel(set), ..) => Some(set),
            _ => None,
        };
        let (indices, known) = Default::default();
        let mut instance = Instance { terms, values, watch, synchronised, indices, known, work: 0 };
        if !instance.all_hold(&self.conditions)? {
            return Err(NoInstance::Condition);
        }
        Ok((instance.process(&self.left)?, instance.process(&self.right)?))
    }

    fn is_fitted_by(&self, terms: &Terms, values: &[Value]) -> bool {
        let has_sort = |value: &Value, sort| match *value {
            Value::Process(_) => sort == Sort::Process,
            Value::Event(_) => sort == Sort::Event,
            Value::Set(set) => sort == Sort::Set && !terms.contains(set, Event::TICK),
            Value::Renaming(f) => sort == Sort::Renaming && !terms.renames_tick(f),
            Value::Size(_) => sort == Sort::IndexSet,
            Value::Family(_) => false,
        };
        values.len() == self.variables.len()
            && self.variables.iter().zip(values).all(|(variable, value)| {
                match (variable.family, value) {
                    (None, _) => has_sort(value, variable.sort),
                    (Some(set), Value::Family(members)) => {
                        values[set] == Value::Size(members.len())
                            && members.iter().all(|member| has_sort(member, variable.sort))
                    }
                    (Some(_), _) => false,
                }
            })
    }
}

struct Instance<'a> {
    terms: &'a mut Terms,
    values: &'a [Value],
    watch: &'a Watch,
    /// The set of the parallel that the law is about, in which tick counts as a member.
    synchronised: Option<&'a SetPattern>,
    /// The value of each index in scope.
    indices: Vec<usize>,
    /// Closed chains made already: P4 repeats a whole menu in each summand.
    known: Vec<(&'a IndexedChoice, Option<Term>)>,
    work: usize,
}

impl<'a> Instance<'a> {
    /// Turns of an index loop that count as one proof step against the limit.
    const TURNS_PER_STEP: usize = 16;

    fn value(&self, used: Use) -> &'a Value {
        match (&self.values[used.slot], used.index) {
            (Value::Family(members), Some(index)) => &members[self.indices[index]],
            (value, _) => value,
        }
    }

    fn renaming(&self, used: Use) -> Made<Renaming> {
        let &Value::Renaming(f) = self.value(used) else { return Err(NoInstance::Misfit) };
        Ok(f)
    }

    fn event(&self, pattern: &EventPattern) -> Made<Event> {
        match pattern {
            EventPattern::Tick => Some(Event::TICK),
            EventPattern::Var(used) => match self.value(*used) {
                Value::Event(event) => Some(*event),
                _ => None,
            },
            EventPattern::Image(f, event) => {
                self.terms.image(self.renaming(*f)?, self.event(event)?)
            }
        }
        .ok_or(NoInstance::Misfit)
    }

    fn set(&mut self, pattern: &SetPattern) -> Made<EventSet> {
        let members: Vec<Event> = match pattern {
            SetPattern::Var(used) => {
                let &Value::Set(set) = self.value(*used) else { return Err(NoInstance::Misfit) };
                return Ok(set);
            }
            SetPattern::Literal(events) => {
                events.iter().map(|e| self.event(e)).collect::<Made<_>>()?
            }
            SetPattern::Combined(op, a, b) => {
                let (a, b, terms) = (self.set(a)?, self.set(b)?, &*self.terms);
                let either = terms.members(a).iter().chain(terms.members(b)).copied();
                let kept = |&event: &Event| match op {
                    SetOp::Union => true,
                    SetOp::Inter => terms.contains(a, event) && terms.contains(b, event),
                    SetOp::Diff => !terms.contains(b, event),
                };
                either.filter(kept).collect()
            }
            SetPattern::Domain(f) => {
                self.terms.pairs(self.renaming(*f)?).iter().map(|it| it.0).collect()
            }
            SetPattern::Range(f) => {
                self.terms.pairs(self.renaming(*f)?).iter().map(|it| it.1).collect()
            }
            SetPattern::Linked(f, event) => {
                let pairs = self.terms.pairs_from(self.renaming(*f)?, self.event(event)?);
                pairs.iter().map(|it| it.1).collect()
            }
        };
        if members.contains(&Event::TICK) {
            return Err(NoInstance::Misfit);
        }
        Ok(self.terms.event_set(members))
    }

    fn turn(&mut self) -> Result<(), Halt> {
        self.work += 1;
        self.watch.check(Limit::Steps, self.work / Self::TURNS_PER_STEP)?;
        self.watch.check(Limit::Terms, self.terms.len())?;
        self.watch.tick()
    }

    /// Calls `each` for every value of new indices over `sets`, the first the outer loop.
    fn for_each(
        &mut self,
        sets: &[Slot],
        each: &mut impl FnMut(&mut Self) -> Made<()>,
    ) -> Made<()> {
        let Some((&set, inner)) = sets.split_first() else { return each(self) };
        let Value::Size(size) = self.values[set] else { return Err(NoInstance::Misfit) };
        for value in 0..size {
            self.turn()?;
            self.indices.push(value);
            self.for_each(inner, each)?;
            self.indices.pop();
        }
        Ok(())
    }

    fn all_hold(&mut self, conditions: &'a [Condition]) -> Made<bool> {
        for condition in conditions {
            if !self.holds(condition)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn holds(&mut self, condition: &'a Condition) -> Made<bool> {
        let mut holds = true;
        match condition {
            Condition::Member { wanted, event, set } => {
                let is_member = match (self.event(event)?, self.set(set)?) {
                    (Event::TICK, _) => self.synchronised == Some(set),
                    (event, set) => self.terms.contains(set, event),
                };
                holds = is_member == *wanted;
            }
            Condition::Same { wanted, first, second } => {
                holds = (self.event(first)? == self.event(second)?) == *wanted;
            }
            Condition::Menu(process) => {
                let mut pending = vec![self.process(process)?];
                while let Some(term) = pending.pop() {
                    self.turn()?;
                    match self.terms.node(term) {
                        Node::Binary(Op::External, left, right) => pending.extend([left, right]),
                        Node::Stop | Node::Div | Node::Skip | Node::Prefix(..) => {}
                        _ => return Ok(false),
                    }
                }
            }
            Condition::All(set, each) => self.for_each(&[*set], &mut |this| {
                holds &= this.holds(each)?;
                Ok(())
            })?,
        }
        Ok(holds)
    }

    fn process(&mut self, pattern: &'a Pattern) -> Made<Term> {
        let node = match pattern {
            Pattern::Stop => return Ok(Term::STOP),
            Pattern::Div => return Ok(Term::DIV),
            Pattern::Skip => return Ok(Term::SKIP),
            Pattern::Var(used) => {
                let &Value::Process(p) = self.value(*used) else { return Err(NoInstance::Misfit) };
                return Ok(p);
            }
            Pattern::Indexed(chain) => return self.chain(chain)?.ok_or(NoInstance::EmptyChoice),
            Pattern::Prefix(EventPattern::Image(f, event), then) => {
                let (images, then) = (
                    self.terms.images(self.renaming(*f)?, self.event(event)?),
                    self.process(then)?,
                );
                let moves: Vec<_> =
                    images.into_iter().map(|image| self.terms.prefix(image, then)).collect();
                return self.terms.chain(Op::External, moves).ok_or(NoInstance::Misfit);
            }
            Pattern::Prefix(event, then) => Node::Prefix(self.event(event)?, self.process(then)?),
            Pattern::Hide(process, set) => Node::Hide(self.process(process)?, self.set(set)?),
            Pattern::Rename(process, f) => Node::Rename(self.process(process)?, self.renaming(*f)?),
            Pattern::Binary(op, left, right) => {
                let left = self.process(left)?;
                let right = match (op, &**right) {
                    (Op::Sliding, Pattern::Indexed(chain)) => match self.chain(chain)? {
                        Some(right) => right,
                        None => return Ok(left),
                    },
                    _ => self.process(right)?,
                };
                let op = op.try_map(|set| self.set(set), |&f| Ok(f))?;
                let op = op.try_map(|&set| Ok(set), |&f| self.renaming(f))?;
                Node::Binary(op, left, right)
            }
        };
        Ok(self.terms.add(node))
    }

    /// `None` for an empty internal choice.
    fn chain(&mut self, chain: &'a IndexedChoice) -> Made<Option<Term>> {
        if let Some(&(_, term)) = self.known.iter().find(|known| std::ptr::eq(known.0, chain)) {
            return Ok(term);
        }
        let mut joined = None;
        for Segment { index_sets, conditions, body } in &chain.segments {
            self.for_each(index_sets, &mut |this| {
                if this.all_hold(conditions)? {
                    let summand = this.process(body)?;
                    let join = |before| this.terms.binary(chain.choice.op(), before, summand);
                    joined = Some(joined.map_or(summand, join));
                }
                Ok(())
            })?;
        }
        let joined = joined.or((chain.choice == Choice::External).then_some(Term::STOP));
        if chain.closed {
            self.known.push((chain, joined));
        }
        Ok(joined)
    }
}
