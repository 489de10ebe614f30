//! The two sides of a law under a substitution. The kernel trusts this file.

use super::Equation;
use super::pattern::{
    Choice, Condition, EventPattern, IndexedChoice, Pattern, Segment, SetOp, SetPattern, Slot,
    Sort, Use, Value,
};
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
        let mut instance =
            Instance { terms, values, watch, indices: Vec::new(), known: Vec::new(), work: 0 };
        if !instance.all_hold(&self.conditions)? {
            return Err(NoInstance::Condition);
        }
        Ok((instance.process(&self.left)?, instance.process(&self.right)?))
    }

    fn is_fitted_by(&self, terms: &Terms, values: &[Value]) -> bool {
        let has_sort = |value: &Value, sort| match *value {
            Value::Process(_) => sort == Sort::Process,
            Value::Event(_) => sort == Sort::Event,
            Value::Set(_) => sort == Sort::Set,
            Value::Renaming(f) => sort == Sort::Renaming && terms.is_function(f),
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
        };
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
                let set = self.set(set)?;
                holds = self.terms.contains(set, self.event(event)?) == *wanted;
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
                        Node::Stop | Node::Div | Node::Prefix(..) => {}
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
            Pattern::Var(used) => {
                let &Value::Process(p) = self.value(*used) else { return Err(NoInstance::Misfit) };
                return Ok(p);
            }
            Pattern::Indexed(chain) => return self.chain(chain)?.ok_or(NoInstance::EmptyChoice),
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
                let op = op.try_map(|set| self.set(set), |&never| match never {})?;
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
