//! A property of one process as the refinement that defines it.

use crate::kernel::{Goal, Relation};
use crate::prove::recursion::Recursion;
use crate::prove::{Derived, Procedure};
use crate::term::{Claim, Event, Model, Name, Node, Op, Property, Term, Terms};

/// The definitions that state a property.
pub type AddedDefinitions = Vec<(Name, Term)>;

/// The goal that amounts to the claim, and what is defined to state it. `explored` is
/// equal to the claim's first process. Whichever events the prover reports, a process that refines
/// the specification has the property.
pub fn goal(
    recursion: &mut Recursion<'_>,
    claim: &Claim,
    explored: Term,
) -> Derived<Option<(Goal, AddedDefinitions)>> {
    let refines = |left, right| Goal { left, relation: Relation::Refines, right };
    let (model, process, property) = match *claim {
        Claim::Equal { left, right } => return Ok(Some((Goal::equation(left, right), Vec::new()))),
        Claim::Refines { left, right, .. } => return Ok(Some((refines(left, right), Vec::new()))),
        Claim::Has { model, process, ref property } => (model, process, property),
    };
    let definitions = match (property, model) {
        (Property::DeadlockFree, Model::Failures | Model::Fd)
        | (Property::DivergenceFree, Model::Fd) => {
            let events = recursion.alphabet(explored)?;
            let terms = recursion.kernel().terms_mut();
            let may_stop = *property == Property::DivergenceFree;
            let (name, itself) = fresh_calls(terms, if may_stop { "NODIV" } else { "DF" }, 1)[0];
            let mut moves: Vec<_> =
                events.into_iter().map(|event| terms.prefix(event, itself)).collect();
            moves.extend(may_stop.then_some(Term::STOP));
            // Only `DIV` has no events and no deadlock.
            vec![(name, terms.chain(Op::Internal, moves).unwrap_or(Term::SKIP))]
        }
        (Property::Deterministic, Model::Failures | Model::Fd) => {
            let rows = recursion.determinised(explored)?;
            deterministic(recursion.kernel().terms_mut(), rows)
        }
        (Property::HasTrace(trace), Model::Traces) => {
            let terms = recursion.kernel().terms_mut();
            let run = trace.iter().rfold(Term::STOP, |then, &event| terms.prefix(event, then));
            return Ok(Some((refines(process, run), Vec::new())));
        }
        // In F, a process that diverges refuses nothing, and yet cannot do the trace.
        (Property::HasTrace(trace), Model::Fd) => {
            let events = recursion.alphabet(explored)?;
            insistent(recursion.kernel().terms_mut(), trace, &events)
        }
        _ => return Ok(None),
    };
    let specification = recursion.kernel().terms_mut().add(Node::Call(definitions[0].0));
    definitions.iter().for_each(|&(name, body)| recursion.define(name, body));
    Ok(Some((refines(specification, process), definitions)))
}

/// A process that cannot refuse the next event of the trace, and may do anything off it.
fn insistent(terms: &mut Terms, trace: &[Event], events: &[Event]) -> Vec<(Name, Term)> {
    let moves: Vec<_> = events.iter().map(|&event| terms.prefix(event, Term::DIV)).collect();
    let run = trace.iter().rfold(Term::DIV, |then, &next| {
        let others = events.iter().zip(&moves).filter(|it| *it.0 != next).map(|it| *it.1);
        let (others, next) = (terms.chain(Op::External, others), terms.prefix(next, then));
        others.map_or(next, |others| terms.binary(Op::Sliding, others, next))
    });
    vec![(fresh_calls(terms, "TRACE", 1)[0].0, run)]
}

/// A menu for each row, with one move for each event.
fn deterministic(terms: &mut Terms, rows: Vec<Vec<(Event, usize)>>) -> Vec<(Name, Term)> {
    let calls = fresh_calls(terms, "DET", rows.len());
    let define = |(mut row, &(name, _)): (Vec<(Event, usize)>, &(Name, Term))| {
        let mut seen = rustc_hash::FxHashSet::default();
        row.retain(|&(event, _)| seen.insert(event));
        let moves: Vec<_> =
            row.into_iter().map(|(event, next)| terms.prefix(event, calls[next].1)).collect();
        (name, terms.chain(Op::External, moves).unwrap_or(Term::STOP))
    };
    rows.into_iter().zip(&calls).map(define).collect()
}

/// Names that nothing has yet: the stem alone, or numbered if there are several.
pub fn fresh_calls(terms: &mut Terms, stem: &str, count: usize) -> Vec<(Name, Term)> {
    let spell = |primes: &str, at| {
        if count == 1 { format!("{stem}{primes}") } else { format!("{stem}{at}{primes}") }
    };
    let mut primes = String::new();
    while (0..count).any(|at| terms.has_name(&spell(&primes, at))) {
        primes.push('\'');
    }
    let call = |at| {
        let name = terms.name(&spell(&primes, at));
        (name, terms.add(Node::Call(name)))
    };
    (0..count).map(call).collect()
}
