//! A smallest closed instance on which a claim about all processes fails.

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Judge;
use super::candidates::{Alphabet, Candidates};
use crate::base::{Diagnostic, Watch};
use crate::term::random::{Generator, Operators};
use crate::term::{Claim, Definitions, Event, Model, Name, Node, Op, Property, Term, Terms};

/// The work allowed for listing instances by size, for wide ones, for random ones, and for
/// shrinking one.
const LISTING: usize = 20_000;
const WIDENING: usize = 4000;
const SAMPLING: usize = 12_000;
const SHRINKING: usize = 100_000;

/// Fresh events in listed and random instances, and in wide ones.
const FRESH_EVENTS: usize = 3;
const SPARE_EVENTS: usize = 24;
const MOST_OWN_EVENTS: usize = 8;

/// Values for the free variables under which the claim is false; `None` if none were found.
/// Instances are tried in order of their total size, so the first is a smallest. When they
/// become too many, wide ones and random ones are tried, and one that fails is shrunk.
pub fn refute(
    terms: &mut Terms,
    definitions: &mut dyn Definitions,
    claim: &Claim,
    equality: Model,
    watch: &Watch,
) -> Result<Option<Vec<(Name, Term)>>, Diagnostic> {
    let roots = with_bodies(terms, definitions, claim.processes());
    let mut allowed = definitions.closed_alphabet(terms);
    loop {
        let alphabet = alphabet(terms, &roots, claim, allowed.as_deref());
        let values = refute_over(terms, definitions, claim, equality, watch, alphabet)?;
        if values.is_none() || allowed.is_some() {
            return Ok(values);
        }
        // Checking unfolds more calls, and one of those may be the first to close the alphabet.
        allowed = definitions.closed_alphabet(terms);
        if allowed.is_none() {
            return Ok(values);
        }
    }
}

fn refute_over(
    terms: &mut Terms,
    definitions: &mut dyn Definitions,
    claim: &Claim,
    equality: Model,
    watch: &Watch,
    mut alphabet: Alphabet,
) -> Result<Option<Vec<(Name, Term)>>, Diagnostic> {
    let names = terms.free_variables(claim.processes());
    let spare = [&alphabet.fresh[..], &alphabet.own[..]].concat();
    let spare = &spare[..spare.len().min(SPARE_EVENTS)];
    alphabet.fresh.truncate(FRESH_EVENTS);
    let events = [&alphabet.own[..], &alphabet.fresh[..]].concat();
    let mut candidates = Candidates::new(alphabet);
    let judge = Judge { definitions, equality, watch, spent: 0 };
    let walked = terms.subterms(claim.processes()).len();
    let mut trial = Trial { judge, claim, names: &names, walked };
    let listed =
        candidates.each_tuple(terms, names.len(), usize::MAX, &mut |terms, values| match trial
            .fails(terms, values)
        {
            Ok(false) if trial.judge.spent < LISTING => ControlFlow::Continue(()),
            other => ControlFlow::Break(other.map(|fails| fails.then(|| values.to_vec()))),
        });
    let mut values = listed.break_value().transpose()?.flatten();
    if values.is_none() && !names.is_empty() && !events.is_empty() {
        let wide = trial.widen(terms, spare)?;
        let large = if wide.is_some() { wide } else { trial.sample(terms, &events)? };
        values = large.map(|large| trial.shrink(terms, large, &mut candidates)).transpose()?;
    }
    Ok(values.map(|values| names.iter().copied().zip(values).collect()))
}

struct Trial<'a> {
    judge: Judge<'a>,
    claim: &'a Claim,
    names: &'a [Name],
    /// The terms that making an instance visits.
    walked: usize,
}

impl Trial<'_> {
    fn fails(&mut self, terms: &mut Terms, values: &[Term]) -> Result<bool, Diagnostic> {
        let values: Vec<_> = self.names.iter().copied().zip(values.iter().copied()).collect();
        let instance = self.claim.map(|process| terms.substitute(process, &values));
        self.judge.spent += self.walked / 4;
        Ok(!self.judge.holds(terms, &instance)?)
    }

    /// Tries ever wider internal choices of distinct events, which count the copies of a variable.
    fn widen(
        &mut self,
        terms: &mut Terms,
        events: &[Event],
    ) -> Result<Option<Vec<Term>>, Diagnostic> {
        const WIDEST: usize = 6;
        let until = self.judge.spent + WIDENING;
        for width in 2..=WIDEST {
            for wide in 0..self.names.len() {
                let mut events = events.iter().cycle();
                let mut value = |at| {
                    let events = events.by_ref().take(if at == wide { width } else { 1 });
                    let moves: Vec<_> = events.map(|&e| terms.prefix(e, Term::STOP)).collect();
                    terms.chain(Op::Internal, moves).unwrap_or(Term::STOP)
                };
                let values: Vec<_> = (0..self.names.len()).map(&mut value).collect();
                if self.judge.spent > until {
                    return Ok(None);
                }
                if self.fails(terms, &values)? {
                    return Ok(Some(values));
                }
            }
        }
        Ok(None)
    }

    fn sample(
        &mut self,
        terms: &mut Terms,
        events: &[Event],
    ) -> Result<Option<Vec<Term>>, Diagnostic> {
        let mut generator = Generator::new(0, Operators::Choices);
        // With many variables, larger values would only make the check too slow.
        let largest = (24 / self.names.len()).clamp(2, 9);
        let until = self.judge.spent + SAMPLING;
        while self.judge.spent < until {
            let mut draw = |_| {
                let size = 1 + generator.below(largest);
                let shape = generator.term(terms, size);
                relabelled(terms, shape, &mut || events[generator.below(events.len())])
            };
            let values: Vec<_> = self.names.iter().map(&mut draw).collect();
            if self.fails(terms, &values)? {
                return Ok(Some(values));
            }
        }
        Ok(None)
    }

    fn shrink(
        &mut self,
        terms: &mut Terms,
        mut values: Vec<Term>,
        candidates: &mut Candidates,
    ) -> Result<Vec<Term>, Diagnostic> {
        let until = self.judge.spent + SHRINKING;
        'again: loop {
            for at in 0..values.len() {
                let kept = values[at];
                for smaller in candidates.smaller(terms, kept) {
                    values[at] = smaller;
                    if self.judge.spent < until && self.fails(terms, &values)? {
                        continue 'again;
                    }
                }
                values[at] = kept;
            }
            return Ok(values);
        }
    }
}

fn relabelled(terms: &mut Terms, term: Term, label: &mut impl FnMut() -> Event) -> Term {
    let node = match terms.node(term).map(|operand| relabelled(terms, operand, label)) {
        Node::Prefix(_, then) => Node::Prefix(label(), then),
        other => other,
    };
    terms.add(node)
}

/// `allowed` is all the events that there are, if they are limited.
fn alphabet(
    terms: &mut Terms,
    roots: &[Term],
    claim: &Claim,
    allowed: Option<&[Event]>,
) -> Alphabet {
    let mut own = terms.events_in(roots.iter().copied());
    if let Claim::Has { property: Property::HasTrace(trace), .. } = claim {
        own.extend(trace);
    }
    let taken: FxHashSet<_> = own.iter().copied().collect();
    let is_fresh = |event: &Event| !taken.contains(event);
    let fresh = match allowed {
        Some(allowed) => {
            let known: FxHashSet<_> = allowed.iter().collect();
            own.retain(|event| known.contains(event));
            allowed.iter().copied().filter(is_fresh).take(SPARE_EVENTS).collect()
        }
        None => {
            let letters = ('a'..='z').map(String::from).chain((0..).map(|n| format!("e{n}")));
            letters.map(|name| terms.event(&name)).filter(is_fresh).take(SPARE_EVENTS).collect()
        }
    };
    if own.len() > MOST_OWN_EVENTS {
        own = representatives(terms, roots, own);
    }
    Alphabet { own, fresh, with_skip: roots.iter().any(|&root| terms.facts(root).beyond_paper) }
}

/// The roots, and the bodies of the first calls that they reach.
fn with_bodies(
    terms: &mut Terms,
    definitions: &mut dyn Definitions,
    mut roots: Vec<Term>,
) -> Vec<Term> {
    const MOST_CALLS: usize = 64;
    let mut unfolded = FxHashSet::default();
    let mut next = 0;
    while let Some(&root) = roots.get(next) {
        for term in terms.subterms([root]) {
            if let Node::Call(name) = terms.node(term)
                && unfolded.len() < MOST_CALLS
                && unfolded.insert(name)
            {
                // A call that cannot be unfolded is the checker's to report, if it gets there.
                roots.extend(definitions.unfold(terms, name));
            }
        }
        next += 1;
    }
    roots
}

/// A few of many events, preferring those that the sets and renamings treat differently.
fn representatives(terms: &Terms, roots: &[Term], mut events: Vec<Event>) -> Vec<Event> {
    const MOST_OPERATORS: usize = 64;
    let nodes = terms.subterms(roots.iter().copied()).into_iter().map(|term| terms.node(term));
    let selective = |node: &Node| {
        matches!(node, Node::Hide(..) | Node::Rename(..))
            || matches!(node, Node::Binary(Op::Parallel(_) | Op::Throw(_), ..))
    };
    let operators: Vec<_> = nodes.filter(selective).take(MOST_OPERATORS).collect();
    let mut alike = FxHashMap::<u64, usize>::default();
    events.sort_by_cached_key(|&event| {
        let selects = |node: &Node| match *node {
            Node::Hide(_, set) | Node::Binary(Op::Parallel(set) | Op::Throw(set), ..) => {
                terms.contains(set, event)
            }
            Node::Rename(_, renaming) => !terms.pairs_from(renaming, event).is_empty(),
            _ => false,
        };
        let role = operators.iter().fold(0, |role, node| role << 1 | u64::from(selects(node)));
        *alike.entry(role).and_modify(|earlier| *earlier += 1).or_default()
    });
    events.truncate(MOST_OWN_EVENTS);
    events
}
