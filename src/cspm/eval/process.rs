//! Expressions as processes.

use super::env::{Code, Env, Meaning};
use super::machine::{Eval, Machine};
use super::value::Val;
use crate::base::{Diagnostic, Limit};
use crate::cspm::syntax::ast::{Ast, Atom, Binary, ExprId, List, ProcessOp};
use crate::cspm::unit::{Body, Undefined};
use crate::term::{Event, EventSet, Name, Node, Op, Renaming, Term};

impl Machine<'_> {
    pub fn process(&mut self, id: ExprId, env: &Env) -> Eval<Term> {
        self.nested(|this| this.build(id, env)).map_err(|error| self.unit(env).place(error, id))
    }

    pub fn term_of(&mut self, value: Val) -> Eval<Term> {
        match self.force(value)? {
            Val::Process(term) => Ok(term),
            Val::Suspended(id, env) => self.process(id, &env),
            Val::Symbol(name)
                if self.is_free(&name, |unit| unit.undefined == Undefined::EventOrVariable) =>
            {
                self.variable(&name)
            }
            other => {
                let error = self.mismatch("a process", &other);
                Err(match other.atoms().first() {
                    Some(&Val::Tag(tag)) if self.program.constructors[tag as usize].is_channel => {
                        error.with_help(format!("did you mean `{} -> STOP`?", self.brief(&other)))
                    }
                    _ => error,
                })
            }
        }
    }

    // Each arm is a call, since this frame is on the stack once for each level of nesting.
    fn build(&mut self, id: ExprId, env: &Env) -> Eval<Term> {
        match self.unit(env).tree[id] {
            Ast::Binary(Binary::Prefix, ..) => self.prefixes(id, env),
            Ast::Compose(..) => self.chain(id, env),
            Ast::Apply(function, arguments) => self.apply_process(function, arguments, env),
            Ast::If(condition, then, otherwise) => {
                let branch = if self.condition(condition, env)? { then } else { otherwise };
                self.process(branch, env)
            }
            Ast::Binary(Binary::Guard, condition, then) => {
                if self.condition(condition, env)? {
                    self.process(then, env)
                } else {
                    Ok(Term::STOP)
                }
            }
            Ast::Block(block, body) => self.process(body, &env.enter(block)),
            Ast::Binary(op @ (Binary::Hide | Binary::Project), process, set) => {
                self.hide(op, process, set, env)
            }
            Ast::Rename(process, relation) => self.rename(process, relation, env),
            Ast::Replicated(op, over, body) => {
                self.branch(id, env, |this| this.replicated(op, over, body, env))
            }
            Ast::Mu { variable, body, escapes: false } => self.mu(variable, body, env),
            _ => self.named_process(id, env),
        }
    }

    #[inline(never)]
    fn named_process(&mut self, id: ExprId, env: &Env) -> Eval<Term> {
        let value = match self.meaning(id, env)? {
            Some(Meaning::Value(value)) => value,
            Some(Meaning::Defined(site))
                if let Body::Constant(_) | Body::Part { .. } = self.definition(&site).body =>
            {
                return self.call(&Code::Defined(site).into());
            }
            None if let Ast::Mu { .. } = self.unit(env).tree[id] => {
                return self.call(&Code::Anonymous(id, env.clone()).into());
            }
            _ => self.data(id, env)?,
        };
        self.term_of(value)
    }

    /// Expands an input or a replicated operator. Inside another, it is expanded once for each
    /// value of what it captures; otherwise a run of them would cost the product of their sizes.
    pub fn branch(
        &mut self,
        id: ExprId,
        env: &Env,
        expand: impl FnOnce(&mut Self) -> Eval<Term>,
    ) -> Eval<Term> {
        let key = match self.branching {
            0 => None,
            _ => Some((env.unit, id, self.captured(&self.unit(env).captures[&id], env)?)),
        };
        if let Some(&term) = key.as_ref().and_then(|key| self.expanded.get(key)) {
            return Ok(term);
        }
        self.branching += 1;
        let term = self.nested(expand);
        self.branching -= 1;
        if let (Some(key), &Ok(term)) = (key, &term) {
            self.watch.check(Limit::Terms, self.expanded.len())?;
            self.expanded.insert(key, term);
        }
        term
    }

    /// A name for the variable of a `mu` that captures no free variable.
    pub fn binder(&mut self, variable: Atom, env: &Env) -> Name {
        let tree = &self.unit(env).tree;
        let text = &tree[variable];
        if !self.is_free(text, |_| true) {
            return self.terms.name(text);
        }
        let stem = text.replace('\'', "_");
        let mut others = (1usize..).map(|n| format!("{stem}_{n}"));
        let fresh = others.find(|name| tree.find(name).is_none() && !self.is_free(name, |_| true));
        self.terms.name(&fresh.unwrap_or_default())
    }

    #[inline(never)]
    fn mu(&mut self, variable: Atom, body: ExprId, env: &Env) -> Eval<Term> {
        let name = self.binder(variable, env);
        let bound = Val::Process(self.add(Node::Var(name))?);
        let body = self.process(body, &env.bind(variable, bound))?;
        self.add(Node::Mu(name, body))
    }

    fn event_set(&mut self, id: ExprId, env: &Env) -> Eval<EventSet> {
        self.with_value(id, env, |this, set| this.events(&set))
    }

    fn events(&mut self, set: &Val) -> Eval<EventSet> {
        let members = self.members(set)?;
        self.spend(members.len())?;
        let events = members.iter().map(|member| self.event(member)).collect::<Eval<Vec<_>>>()?;
        Ok(self.terms.event_set(events))
    }

    #[inline(never)]
    fn hide(&mut self, op: Binary, process: ExprId, set: ExprId, env: &Env) -> Eval<Term> {
        let process = self.process(process, env)?;
        let hidden = self.with_value(set, env, |this, mut set| {
            if op == Binary::Project {
                let all = this.all_events()?;
                set = Val::Set(this.filter(&all, &set, false)?);
            }
            this.events(&set)
        })?;
        self.add(Node::Hide(process, hidden))
    }

    #[inline(never)]
    fn rename(&mut self, process: ExprId, relation: ExprId, env: &Env) -> Eval<Term> {
        let process = self.process(process, env)?;
        let renaming = self.relation(relation, env)?;
        self.add(Node::Rename(process, renaming))
    }

    /// The pairs of a renaming or of links; channels pair off all their events.
    fn relation(&mut self, id: ExprId, env: &Env) -> Eval<Renaming> {
        let unit = self.unit(env);
        let Ast::Relation(pairs, over) = unit.tree[id] else { unreachable!("the grammar says so") };
        let mut events = Vec::new();
        self.statements(&unit.tree[over], env, &mut |this, env| {
            unit.tree[pairs].iter().try_for_each(|&pair| {
                let (from, to) = unit.tree.sides(pair);
                let (from, to) = (this.plain_data(from, env)?, this.plain_data(to, env)?);
                this.pair_off(&from, &to, &mut events).map_err(|error| unit.place(error, pair))
            })
        })?;
        Ok(self.terms.renaming(events))
    }

    fn pair_off(&mut self, from: &Val, to: &Val, pairs: &mut Vec<(Event, Event)>) -> Eval<()> {
        let extensions = self.extensions(from)?;
        for rest in self.members(&extensions)?.iter() {
            let from = self.event(&Val::dotted([from, rest]))?;
            pairs.push((from, self.event(&Val::dotted([to, rest]))?));
            self.spend(1)?;
        }
        Ok(self.watch.check(Limit::SetSize, pairs.len())?)
    }

    fn links(&mut self, id: ExprId, env: &Env) -> Eval<Renaming> {
        let links = self.relation(id, env)?;
        let (lefts, mut rights): (Vec<_>, Vec<_>) = self.terms.pairs(links).iter().copied().unzip();
        rights.sort_unstable();
        match lefts.windows(2).chain(rights.windows(2)).find(|two| two[0] == two[1]) {
            Some(two) => {
                let message =
                    format!("`{}` is linked to two events", self.terms.event_text(two[0]));
                Err(self.unit(env).invalid(id, message))
            }
            None => Ok(links),
        }
    }

    fn operator(&mut self, op: ProcessOp, env: &Env) -> Eval<Op> {
        Ok(match op {
            ProcessOp::External => Op::External,
            ProcessOp::Internal => Op::Internal,
            ProcessOp::Sliding => Op::Sliding,
            ProcessOp::Interrupt => Op::Interrupt,
            ProcessOp::Sequence => Op::Sequence,
            ProcessOp::Interleave => Op::Parallel(EventSet::EMPTY),
            ProcessOp::Parallel(set) => Op::Parallel(self.event_set(set, env)?),
            ProcessOp::Throw(set) => Op::Throw(self.event_set(set, env)?),
            ProcessOp::Alphabetised(a, b) => {
                Op::Alphabetised(self.event_set(a, env)?, self.event_set(b, env)?)
            }
            ProcessOp::Linked(links) => Op::Linked(self.links(links, env)?),
            ProcessOp::Synchronising(set) => {
                let message = "synchronising choice and interrupt are not supported";
                return Err(self.unit(env).place(Diagnostic::unsupported(message), set));
            }
        })
    }

    /// Operators bracketed to the left; a loop, since chains get long.
    #[inline(never)]
    fn chain(&mut self, mut id: ExprId, env: &Env) -> Eval<Term> {
        let tree = &self.unit(env).tree;
        let mut links = smallvec::SmallVec::<[_; 4]>::new();
        while let Ast::Compose(op, left, right) = tree[id] {
            links.push((op, right));
            id = left;
        }
        // A branch whose guard is false is no part of an external choice.
        let is_shut =
            |id, term| term == Term::STOP && matches!(tree[id], Ast::Binary(Binary::Guard, ..));
        let mut whole = self.process(id, env)?;
        let mut shut = is_shut(id, whole);
        for (op, right) in links.into_iter().rev() {
            let (op, operand) = (self.operator(op, env)?, self.process(right, env)?);
            (whole, shut) = match op {
                Op::External if is_shut(right, operand) => (whole, shut),
                Op::External if shut => (operand, false),
                _ => (self.add(Node::Binary(op, whole, operand))?, false),
            };
        }
        Ok(whole)
    }

    pub fn join(&mut self, op: Op, operands: Vec<Term>) -> Eval<Option<Term>> {
        let mut operands = operands.into_iter();
        let Some(first) = operands.next() else { return Ok(None) };
        operands.try_fold(first, |left, right| self.add(Node::Binary(op, left, right))).map(Some)
    }

    /// The external choice of some processes.
    pub fn choice(&mut self, mut operands: Vec<Term>) -> Eval<Term> {
        operands.retain(|&operand| operand != Term::STOP);
        Ok(self.join(Op::External, operands)?.unwrap_or(Term::STOP))
    }

    pub fn internal_choice(&mut self, operands: Vec<Term>) -> Eval<Term> {
        let empty = || Diagnostic::invalid("an internal choice needs something to choose from");
        self.join(Op::Internal, operands)?.ok_or_else(empty)
    }

    #[inline(never)]
    fn replicated(&mut self, op: ProcessOp, over: List, body: ExprId, env: &Env) -> Eval<Term> {
        let (mut operands, mut alphabets, mut links) = (Vec::new(), Vec::new(), Vec::new());
        self.statements(&self.unit(env).tree[over], env, &mut |this, env| {
            match op {
                ProcessOp::Alphabetised(set, _) => alphabets.push(this.event_set(set, env)?),
                ProcessOp::Linked(relation) => links.push(this.links(relation, env)?),
                _ => {}
            }
            operands.push(this.process(body, env)?);
            Ok(this.watch.check(Limit::SetSize, operands.len())?)
        })?;
        match op {
            ProcessOp::External => self.choice(operands),
            ProcessOp::Internal => self.internal_choice(operands),
            ProcessOp::Alphabetised(..) => self.alphabetised(&operands, &alphabets),
            ProcessOp::Linked(_) => {
                let mut operands = operands.into_iter().zip(links).rev();
                let last = operands.next().map_or(Term::SKIP, |(last, _)| last);
                operands.try_fold(last, |right, (left, links)| {
                    self.add(Node::Binary(Op::Linked(links), left, right))
                })
            }
            _ => {
                let op = self.operator(op, env)?;
                Ok(self.join(op, operands)?.unwrap_or(Term::SKIP))
            }
        }
    }

    fn alphabetised(&mut self, operands: &[Term], alphabets: &[EventSet]) -> Eval<Term> {
        let mut parts = operands.iter().copied().zip(alphabets.iter().copied());
        let Some((mut whole, mut so_far)) = parts.next() else { return Ok(Term::SKIP) };
        // Even alone, a process keeps to its alphabet.
        let alone = (operands.len() == 1).then_some((Term::SKIP, EventSet::EMPTY));
        for (operand, alphabet) in parts.chain(alone) {
            whole = self.add(Node::Binary(Op::Alphabetised(so_far, alphabet), whole, operand))?;
            let both = [self.terms.members(so_far), self.terms.members(alphabet)].concat();
            self.spend(both.len())?;
            so_far = self.terms.event_set(both);
        }
        Ok(whole)
    }
}
