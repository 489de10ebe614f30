//! Finding substitutions under which a side of a law is a given term.
//!
//! Matching only proposes: it binds the variables that it can read off and passes over what is
//! computed, such as `f(a)` or a choice with conditions. Each proposal is then instantiated and
//! compared with the term, so nothing here is trusted.

use rustc_hash::FxHashMap;

use super::{Direction, StepForm};
use crate::base::deep;
use crate::kernel::theory::Equation;
use crate::kernel::theory::pattern::{
    Choice, EventPattern, IndexedChoice, Pattern, SetPattern, Slot, Sort, Use, Value,
};
use crate::term::{Event, EventSet, Node, Op, Term, Terms};

/// Values for some of a law's variables, by slot.
pub type Partial = Vec<Option<Value>>;

/// What reading `from`, and `to` if given, says about the variables: one entry for each way to
/// split the choices, with the longest families first.
pub fn proposals(
    equation: &Equation,
    terms: &Terms,
    direction: Direction,
    (from, to): (Term, Option<Term>),
    most: usize,
) -> Vec<Partial> {
    let (source, target) = direction.orient((&equation.left, &equation.right));
    let goal = |pattern, term| Unmatched { pattern, term, member: None };
    let goals = to.map(|to| goal(target, to)).into_iter().chain([goal(source, from)]).collect();
    let mut matcher = Matcher { equation, terms, most, found: Vec::new(), forks: 0 };
    let count = equation.variables.len();
    matcher.solve(Branch {
        goals,
        values: vec![None; count],
        members: vec![Vec::new(); count],
        has_tick: false,
    });
    matcher.found
}

/// The value of each variable of `source` and `target` that makes them `from` and `to`.
pub fn substitution(
    terms: &Terms,
    (source, target): (Term, Term),
    (from, to): (Term, Option<Term>),
) -> Option<Vec<(Term, Term)>> {
    let mut pending = Vec::from_iter(to.map(|to| (target, to)));
    pending.push((source, from));
    let mut matched = FxHashMap::default();
    let mut values = Vec::new();
    while let Some((pattern, term)) = pending.pop() {
        let (shape, node) = (terms.node(pattern), terms.node(term));
        let fits = match matched.insert(pattern, term) {
            Some(earlier) => earlier == term,
            None if matches!(shape, Node::Var(_)) => {
                values.push((pattern, term));
                true
            }
            None if !terms.facts(pattern).variable || matches!(shape, Node::Mu(..)) => {
                pattern == term
            }
            None => {
                pending.extend(shape.operands().rev().zip(node.operands().rev()));
                shape.same_operator(node)
            }
        };
        if !fits {
            return None;
        }
    }
    Some(values)
}

#[derive(Clone, Copy)]
struct Unmatched<'a> {
    pattern: &'a Pattern,
    term: Term,
    /// The value of the index of the chain that this lies in.
    member: Option<usize>,
}

#[derive(Clone)]
struct Branch<'a> {
    goals: Vec<Unmatched<'a>>,
    values: Partial,
    /// For each family, the members found so far.
    members: Vec<Vec<Option<Value>>>,
    /// Whether `SKIP` was read as a prefix, which says nothing of its continuation.
    has_tick: bool,
}

impl Branch<'_> {
    fn bind(&mut self, used: Use, member: Option<usize>, value: Value) -> bool {
        let known = match (used.index, member) {
            (None, _) => &mut self.values[used.slot],
            (Some(_), None) => return true,
            (Some(_), Some(member)) => {
                let members = &mut self.members[used.slot];
                members.resize(members.len().max(member + 1), None);
                &mut members[member]
            }
        };
        *known.get_or_insert_with(|| value.clone()) == value
    }
}

struct Matcher<'a> {
    equation: &'a Equation,
    terms: &'a Terms,
    most: usize,
    found: Vec<Partial>,
    forks: usize,
}

impl<'a> Matcher<'a> {
    const MOST_FORKS: usize = 256;

    fn solve(&mut self, mut state: Branch<'a>) {
        while let Some(goal) = state.goals.pop() {
            match (goal.pattern, self.terms.node(goal.term)) {
                (Pattern::Indexed(chain), _) => {
                    if goal.member.is_none() && chain.index_set().is_some() {
                        return self.split(chain, goal.term, &state);
                    }
                }
                (Pattern::Binary(Op::Sliding, menu, rest), _)
                    if let Some(divergence) = divergences(menu) =>
                {
                    if !self.step_form(divergence, [menu, rest], goal.term, &mut state) {
                        return;
                    }
                }
                // The choice on the right may be empty, and then the `[>` is absent.
                (Pattern::Binary(Op::Sliding, _, right), _) if matches!(&**right, Pattern::Indexed(chain) if chain.index_set().is_none()) =>
                    {}
                (_, node) if self.descend(goal, node, &mut state) => {}
                _ => return,
            }
        }
        self.found.push(self.finish(state));
    }

    /// Reads `term` as a step form, if the patterns are those of any menu and any successors.
    fn step_form(
        &self,
        divergence: Slot,
        parts: [&'a Pattern; 2],
        term: Term,
        state: &mut Branch<'a>,
    ) -> bool {
        let [Pattern::Indexed(menu), Pattern::Indexed(rest)] = parts else { return true };
        let ([_, moves], [successors]) = (&menu.segments[..], &rest.segments[..]) else {
            return true;
        };
        if !matches!(successors.body, Pattern::Var(_)) {
            return true;
        }
        let Some(form) = StepForm::read(self.terms, term) else { return false };
        let mut size = |slot, size| state.bind(Use { slot, index: None }, None, Value::Size(size));
        let sizes = [(moves, &form.moves), (successors, &form.successors)];
        let fits = size(divergence, form.divergences)
            && sizes.iter().all(|(segment, terms)| {
                segment.index_sets.first().is_some_and(|&set| size(set, terms.len()))
            });
        for (segment, terms) in sizes {
            let members = terms.iter().enumerate();
            state.goals.extend(members.map(|(at, &term)| Unmatched {
                pattern: &segment.body,
                term,
                member: Some(at),
            }));
        }
        fits
    }

    fn finish(&self, Branch { mut values, members, has_tick, .. }: Branch<'a>) -> Partial {
        for ((slot, variable), mut members) in
            self.equation.variables.iter().enumerate().zip(members)
        {
            let unread =
                (has_tick && variable.sort == Sort::Process).then_some(Value::Process(Term::STOP));
            match variable.family.map(|set| &values[set]) {
                Some(&Some(Value::Size(size))) if members.len() <= size => {
                    members.resize(size, None);
                    let members = members.into_iter().map(|member| member.or(unread.clone()));
                    values[slot] = members.collect::<Option<_>>().map(Value::Family);
                }
                Some(_) => {}
                None => values[slot] = values[slot].take().or(unread),
            }
        }
        values
    }

    /// Matches one node, and queues its operands.
    fn descend(&self, goal: Unmatched<'a>, node: Node, state: &mut Branch<'a>) -> bool {
        let member = goal.member;
        let mut queue = |pattern, term| state.goals.push(Unmatched { pattern, term, member });
        match (goal.pattern, node) {
            (Pattern::Stop, Node::Stop)
            | (Pattern::Div, Node::Div)
            | (Pattern::Skip, Node::Skip) => true,
            (Pattern::Var(used), _) => state.bind(*used, member, Value::Process(goal.term)),
            (Pattern::Prefix(pattern, then), _)
                if let Some((event, p)) = self.terms.as_move(goal.term) =>
            {
                if event == Event::TICK {
                    state.has_tick = true
                } else {
                    queue(then, p)
                }
                match pattern {
                    EventPattern::Var(used) => state.bind(*used, member, Value::Event(event)),
                    EventPattern::Tick | EventPattern::Image(..) => true,
                }
            }
            // The images of one event.
            (Pattern::Prefix(EventPattern::Image(..), _), Node::Binary(Op::External, ..)) => true,
            (Pattern::Hide(process, pattern), Node::Hide(p, set)) => {
                queue(process, p);
                self.bind_set(pattern, set, member, state)
            }
            (Pattern::Rename(process, used), Node::Rename(p, f)) => {
                queue(process, p);
                state.bind(*used, member, Value::Renaming(f))
            }
            (Pattern::Binary(pattern, left, right), Node::Binary(op, p, q)) => {
                queue(right, q);
                queue(left, p);
                let mut sets = pattern.sets().zip(op.sets());
                pattern.operator() == op.operator()
                    && sets.all(|(pattern, &set)| self.bind_set(pattern, set, member, state))
                    && match (pattern, op) {
                        (Op::Linked(used), Op::Linked(links)) => {
                            state.bind(*used, member, Value::Renaming(links))
                        }
                        _ => true,
                    }
            }
            _ => false,
        }
    }

    fn bind_set(
        &self,
        pattern: &SetPattern,
        set: EventSet,
        member: Option<usize>,
        state: &mut Branch<'a>,
    ) -> bool {
        match (pattern, self.terms.members(set)) {
            (SetPattern::Var(used), _) => state.bind(*used, member, Value::Set(set)),
            (SetPattern::Literal(events), &[event])
                if let [EventPattern::Var(used)] = events.as_slice() =>
            {
                state.bind(*used, member, Value::Event(event))
            }
            (SetPattern::Literal(events), members) => members.len() <= events.len(),
            _ => true,
        }
    }

    /// Tries each way to read `term` as the chain: its first summand may be a choice itself.
    fn split(&mut self, chain: &'a IndexedChoice, term: Term, state: &Branch<'a>) {
        let op = chain.choice.op();
        if term == Term::STOP && chain.choice == Choice::External {
            self.fork(chain, &[], state);
        }
        let mut summands = self.terms.spine(op, term);
        let mut prefixes = vec![term];
        while let Some(Node::Binary(here, left, _)) = prefixes.last().map(|&t| self.terms.node(t))
            && here == op
        {
            prefixes.push(left);
        }
        for (first, prefix) in prefixes.into_iter().rev().enumerate() {
            summands[first] = prefix;
            self.fork(chain, &summands[first..], state);
        }
    }

    fn fork(&mut self, chain: &'a IndexedChoice, summands: &[Term], state: &Branch<'a>) {
        let Some(size) = (summands.len() + 1).checked_sub(chain.segments.len()) else { return };
        if self.found.len() >= self.most || self.forks >= Self::MOST_FORKS {
            return;
        }
        self.forks += 1;
        let mut state = state.clone();
        let mut summands = summands.iter().rev();
        for segment in chain.segments.iter().rev() {
            let set = segment.index_sets.first();
            if set.is_some_and(|&slot| {
                !state.bind(Use { slot, index: None }, None, Value::Size(size))
            }) {
                return;
            }
            for (member, &term) in (0..set.map_or(1, |_| size)).rev().zip(&mut summands) {
                state.goals.push(Unmatched {
                    pattern: &segment.body,
                    term,
                    member: set.map(|_| member),
                });
            }
        }
        deep(|| self.solve(state));
    }
}

/// The index set of a menu that starts with any number of `DIV`s, as a step form's does.
fn divergences(menu: &Pattern) -> Option<Slot> {
    let Pattern::Indexed(menu) = menu else { return None };
    let first = menu.segments.first().filter(|first| first.body == Pattern::Div)?;
    first.index_sets.first().copied()
}
