//! Replaces calls by their bodies, for the provers.
//!
//! Tarjan's search for strongly connected components, without recursion, finds the calls that lie
//! on a cycle. Only calls with data can be without end, so they draw on a budget; when it runs out,
//! the outermost one stays a call, and the search goes on beside it with half as much.

use rustc_hash::FxHashMap;

use super::calls::Unfolded;
use super::lower::Lowering;
use super::machine::{Eval, Machine};
use crate::base::{Cause, Halt, deep};
use crate::term::{Name, Node, Term};

/// The least that a call with data costs, in steps of evaluation.
const CALL_COST: usize = 60;
/// The budget, for each nested call that the limits allow.
const BUDGET_PER_DEPTH: usize = 30;

pub fn inline(machine: &mut Machine<'_>, roots: &[Term]) -> Eval<Vec<Term>> {
    let budget = machine.watch.limits.depth.saturating_mul(BUDGET_PER_DEPTH);
    let mut inliner = Inliner {
        machine,
        budget,
        spent: 0,
        states: FxHashMap::default(),
        path: Vec::new(),
        open: Vec::new(),
        rewritten: FxHashMap::default(),
        lowering: Lowering::default(),
    };
    let inline_one = |&root: &Term| {
        inliner.calls_in(root).0.into_iter().rev().try_for_each(|call| inliner.explore(call))?;
        inliner.rewrite(root)
    };
    roots.iter().map(inline_one).collect()
}

/// The term inlined, if it then has variables; otherwise it keeps its names.
pub fn reveal_variables(machine: &mut Machine<'_>, term: Term) -> Eval<Term> {
    if !machine.terms.facts(term).recursion {
        return Ok(term);
    }
    let inlined = inline(machine, &[term])?[0];
    Ok(if machine.terms.free_variables([inlined]).is_empty() { term } else { inlined })
}

#[derive(Clone, Copy)]
enum CallState {
    /// At this position among the open calls.
    Open(usize),
    Kept,
    Replaced(Term),
}

/// A call on the search's path.
struct OpenCall {
    call: Name,
    body: Term,
    /// The calls in the body that are still to be visited, the next one last.
    pending: Vec<Name>,
    position: usize,
    /// The earliest open call that it is known to reach.
    reaches: usize,
}

struct Inliner<'m, 'a> {
    machine: &'m mut Machine<'a>,
    budget: usize,
    spent: usize,
    states: FxHashMap<Name, CallState>,
    path: Vec<OpenCall>,
    /// The calls whose component is not complete.
    open: Vec<Name>,
    rewritten: FxHashMap<Term, Term>,
    lowering: Lowering,
}

impl Inliner<'_, '_> {
    /// The calls in a term, the first one last, and how many subterms were looked at.
    fn calls_in(&self, term: Term) -> (Vec<Name>, usize) {
        let terms = &*self.machine.terms;
        if !terms.facts(term).recursion {
            return (Vec::new(), 0);
        }
        let call = |term| if let Node::Call(name) = terms.node(term) { Some(name) } else { None };
        let subterms = terms.subterms([term]);
        (subterms.iter().copied().rev().filter_map(call).collect(), subterms.len())
    }

    fn explore(&mut self, root: Name) -> Eval<()> {
        self.reach(root)?;
        while let Some(visit) = self.path.last_mut() {
            self.machine.watch.tick()?;
            match visit.pending.pop() {
                _ if self.spent > self.budget => self.give_up(),
                Some(call) => self.reach(call)?,
                None => self.leave()?,
            }
        }
        Ok(())
    }

    fn note_reach(&mut self, position: usize) {
        if let Some(visit) = self.path.last_mut() {
            visit.reaches = visit.reaches.min(position);
        }
    }

    fn reach(&mut self, call: Name) -> Eval<()> {
        match self.states.get(&call) {
            Some(&CallState::Open(position)) => self.note_reach(position),
            Some(_) => {}
            None => match self.unfold(call) {
                Ok(unfolded) => {
                    let (body, position) = (unfolded.body, self.open.len());
                    let (pending, walked) = self.calls_in(body);
                    if self.machine.memory.calls.has_data(call) {
                        let cost = unfolded.cost.max(walked).max(CALL_COST);
                        self.spent = self.spent.saturating_add(cost);
                    }
                    self.path.push(OpenCall { call, body, pending, position, reaches: usize::MAX });
                    self.states.insert(call, CallState::Open(position));
                    self.open.push(call);
                }
                Err(error) => match error.cause() {
                    Cause::Halted(Halt::Timeout(_) | Halt::Interrupted) => return Err(error),
                    _ if self.machine.memory.variables.are_confused => return Err(error),
                    // Another call is likely to run into the limit too, and as slowly.
                    Cause::Halted(_) => {
                        self.states.insert(call, CallState::Kept);
                        self.spent = usize::MAX;
                    }
                    _ => drop(self.states.insert(call, CallState::Kept)),
                },
            },
        }
        Ok(())
    }

    /// Each unfolding is a request of its own.
    fn unfold(&mut self, call: Name) -> Eval<Unfolded> {
        self.machine.steps = 0;
        self.machine.expanded.clear();
        self.machine.unfold(call)
    }

    fn leave(&mut self) -> Eval<()> {
        let Some(visit) = self.path.pop() else { return Ok(()) };
        if visit.reaches < visit.position {
            self.note_reach(visit.reaches);
        } else if visit.reaches == visit.position {
            self.states
                .extend(self.open.drain(visit.position..).map(|call| (call, CallState::Kept)));
        } else {
            self.open.truncate(visit.position);
            let body = self.rewrite(visit.body)?;
            if self.machine.terms.facts(body).size > 1 {
                self.machine.terms.set_alias(body, visit.call);
            }
            self.states.insert(visit.call, CallState::Replaced(body));
        }
        Ok(())
    }

    fn give_up(&mut self) {
        (self.budget, self.spent) = ((self.budget / 2).max(64 * CALL_COST), 0);
        let calls = &self.machine.memory.calls;
        let Some(outermost) = self.path.iter().position(|visit| calls.has_data(visit.call)) else {
            return;
        };
        let position = self.path[outermost].position;
        let reaches = self.path.drain(outermost..).map(|visit| visit.reaches).min();
        self.states.extend(self.open.drain(position..).map(|call| (call, CallState::Kept)));
        self.note_reach(reaches.filter(|&earliest| earliest < position).unwrap_or(usize::MAX));
    }

    fn rewrite(&mut self, term: Term) -> Eval<Term> {
        let facts = self.machine.terms.facts(term);
        if !facts.recursion && !facts.beyond_paper {
            return Ok(term);
        }
        if let Some(&done) = self.rewritten.get(&term) {
            return Ok(done);
        }
        self.machine.watch.tick()?;
        let done = match self.machine.terms.node(term) {
            Node::Call(call) if let Some(&CallState::Replaced(body)) = self.states.get(&call) => {
                body
            }
            node => {
                let node = node.try_map(|operand| deep(|| self.rewrite(operand)))?;
                let lowered = self.lowering.lower(self.machine.terms, node);
                self.machine.memory.has_lowered |= self.machine.terms.node(lowered) != node;
                lowered
            }
        };
        self.rewritten.insert(term, done);
        Ok(done)
    }
}
