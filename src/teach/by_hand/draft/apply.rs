//! Taking the step that a person asks for.

use std::ops::Range;

use super::{Draft, GoalSide, Suggestions};
use crate::base::{Diagnostic, Source};
use crate::kernel::theory::Value;
use crate::kernel::theory::pattern::Sort;
use crate::prove::{Direction, Given, only_difference};
use crate::teach::by_hand::advice::{Advice, advise, reasons};
use crate::teach::by_hand::arrange::Arranger;
use crate::teach::by_hand::citation::{Citation, Cited};
use crate::teach::by_hand::follow::follows;
use crate::teach::by_hand::guards::{misplaced_in_term, unguarded};
use crate::teach::by_hand::moves::{DraftStep, MOST_PLACES, Promise, Wanted, first_places, ranked};
use crate::teach::by_hand::request::{Request, Spot};
use crate::term::{Node, Place, Term, Terms};

pub enum Applied {
    Taken(DraftStep),
    /// The request fits several steps, which are now on offer.
    Choose(Suggestions),
    Refused(Advice),
    /// It cites the definition of a name without recursion, which is written out already.
    Needless,
}

/// Subterms with their places.
type Parts = Vec<(Place, Term)>;

impl Draft {
    pub fn apply(&mut self, request: &Request) -> Result<Applied, Diagnostic> {
        self.environment.start();
        let applied = if let Some(number) = request.number() {
            Applied::Taken(self.numbered(number)?)
        } else {
            let citation = self.citation(request)?;
            match (&request.target, citation.cited.as_slice()) {
                (_, [cited]) if cited.says_nothing() && !citation.rearranging => Applied::Needless,
                (Some(target), _) => {
                    let target = self.read(request, target.clone())?;
                    self.reach(&citation, request.side, target)?
                }
                (None, []) if citation.rearranging => self.rearrange(request.side)?,
                (None, [cited]) if !citation.rearranging => {
                    self.use_one(request, cited, citation.direction)?
                }
                (None, _) => {
                    return Err(Diagnostic::invalid("name one law, or give the next term")
                        .with_help("as in `:apply S3`, or `:apply S3, E2 = TERM`"));
                }
            }
        };
        if let Applied::Taken(step) = &applied {
            if self.is_circular(step.theorem) {
                return Ok(Applied::Refused(unguarded(&self.environment.kernel, &step.citation)));
            }
            self.take(step.clone(), false);
        }
        Ok(applied)
    }

    fn numbered(&self, number: usize) -> Result<DraftStep, Diagnostic> {
        let step = number.checked_sub(1).and_then(|index| self.offered.get(index));
        step.cloned().ok_or_else(|| {
            let message = match self.offered.len() {
                0 => "no steps are listed for the goal as it now stands".to_owned(),
                count => format!("there is no step {number} among the {count} listed"),
            };
            Diagnostic::invalid(message).with_help("`:laws` lists the steps that can be taken")
        })
    }

    fn read(&mut self, request: &Request, span: Range<usize>) -> Result<Term, Diagnostic> {
        let mut evaluator = self.environment.evaluator()?;
        request.source.read_part(span, |source| self.environment.term(&mut evaluator, source))
    }

    /// For each side that a request allows, the places that it allows.
    pub(super) fn places(
        &mut self,
        request: &Request,
    ) -> Result<Vec<(GoalSide, Parts)>, Diagnostic> {
        let part = match &request.spot {
            Some(Spot::Term(span)) => Some(self.read(request, span.clone())?),
            _ => None,
        };
        let sides =
            GoalSide::BOTH.into_iter().filter(|&side| request.side.is_none_or(|only| only == side));
        let places = sides.map(|side| {
            let (terms, term) = (self.terms(), self.side(side));
            let mut places = match &request.spot {
                Some(Spot::Place(place)) => {
                    Vec::from_iter(open_at(terms, term, place).map(|part| (place.clone(), part)))
                }
                _ => first_places(&self.environment.kernel, term),
            };
            places.retain(|&(_, here)| part.is_none_or(|part| part == here));
            (side, places)
        });
        let places: Vec<_> = places.collect();
        if places.iter().all(|(_, places)| places.is_empty()) {
            let whole = request
                .side
                .map_or("the goal".to_owned(), |side| format!("the {} side", side.word()));
            return Err(Diagnostic::invalid(format!("{whole} has no such part"))
                .with_help("operators bracket to the left; `:laws --all` shows the places"));
        }
        Ok(places)
    }

    /// The step from a side to a term that the person gave.
    fn reach(
        &mut self,
        citation: &Citation,
        only: Option<GoalSide>,
        target: Term,
    ) -> Result<Applied, Diagnostic> {
        let sides = GoalSide::BOTH.into_iter().filter(|&side| only.is_none_or(|only| only == side));
        let sides: Vec<_> =
            sides.map(|side| (side, self.side(side))).filter(|side| side.1 != target).collect();
        let Some(&(_, first)) = sides.first() else {
            return Err(Diagnostic::invalid("that side is this term already"));
        };
        let lemmas = self.citable()?;
        for (side, from) in sides {
            let kernel = &mut self.environment.kernel;
            let found = match citation.is_empty() {
                true => reasons(kernel, &lemmas, from, target)?.into_iter().next(),
                false => follows(kernel, citation, from, target)?
                    .map(|theorem| (citation.clone(), theorem)),
            };
            if let Some((citation, theorem)) = found {
                let place = difference(kernel.terms(), from, target);
                return Ok(Applied::Taken(DraftStep { side, place, citation, theorem }));
            }
        }
        Ok(Applied::Refused(advise(&mut self.environment, &lemmas, citation, first, target)?))
    }

    /// Makes one side the other if rearranging can; else drops needless brackets, `STOP`s and repeats.
    fn rearrange(&mut self, only: Option<GoalSide>) -> Result<Applied, Diagnostic> {
        let side = only.unwrap_or(GoalSide::Left);
        let ([from, to], sides) = ([side, side.other()].map(|side| self.side(side)), self.sides());
        let kernel = &mut self.environment.kernel;
        let mut found =
            Vec::from_iter(follows(kernel, &Citation::REARRANGING, from, to)?.map(|t| (side, t)));
        for side in GoalSide::BOTH.into_iter().filter(|&side| only.is_none_or(|only| only == side))
        {
            found.push((side, Arranger::tidying(kernel).arrange(kernel, sides[side as usize])?));
        }
        Ok(match found.into_iter().find(|(_, theorem)| !theorem.is_trivial()) {
            Some((side, theorem)) => {
                let place = difference(kernel.terms(), theorem.left(), theorem.right());
                Applied::Taken(DraftStep { side, place, citation: Citation::REARRANGING, theorem })
            }
            None => Applied::Refused(Advice(vec![
                "The sides differ by more than order and brackets, and there is nothing to tidy."
                    .to_owned(),
                "`:rearrange TERM` goes to the arrangement that you give.".to_owned(),
            ])),
        })
    }

    /// A law by its name. With no side or direction given, the left and left to right go first.
    fn use_one(
        &mut self,
        request: &Request,
        cited: &Cited,
        direction: Option<Direction>,
    ) -> Result<Applied, Diagnostic> {
        const MOST_CHOICES: usize = 12;
        let supplied = self.supplied(request, cited)?;
        let wanted = Wanted { cited: std::slice::from_ref(cited), direction, supplied: &supplied };
        let (circular, found): (Vec<_>, Vec<_>) = self
            .candidates(request, &wanted)?
            .into_iter()
            .partition(|it| self.is_circular(it.theorem));
        if let Some(step) = circular.first().filter(|_| found.is_empty()) {
            return Ok(Applied::Refused(unguarded(&self.environment.kernel, &step.citation)));
        }
        let ranked = ranked(&self.environment.kernel, found, self.sides())?;
        let order = |step: &DraftStep| (step.citation.direction, step.side);
        let Some(first) = ranked.iter().map(|(_, step)| order(step)).min() else {
            return self.misfit(request, cited, direction).map(Applied::Refused);
        };
        if let Some((Promise::Closes, step)) = ranked.first() {
            return Ok(Applied::Taken(step.clone()));
        }
        let mut moves: Vec<_> = ranked.into_iter().map(|(_, step)| step).collect();
        let count = moves.len();
        moves.retain(|step| order(step) == first);
        if moves.len() == 1 {
            return Ok(Applied::Taken(moves.remove(0)));
        }
        moves.truncate(MOST_CHOICES);
        let hidden = count - moves.len();
        self.offered.clone_from(&moves);
        Ok(Applied::Choose(Suggestions { moves, hidden }))
    }

    fn supplied(&mut self, request: &Request, cited: &Cited) -> Result<Vec<Given>, Diagnostic> {
        let variables = cited.variables(&self.environment.kernel);
        let mut supplied = Vec::new();
        for [name, value] in &request.values {
            let (source, text) = (&request.source, &request.source.text[value.clone()]);
            let Some((name, sort)) =
                variables.iter().find(|(known, _)| *known == source.text[name.clone()])
            else {
                let (law, statement) = (
                    cited.name(&self.environment.kernel),
                    cited.statement(&self.environment.kernel),
                );
                let error = Diagnostic::invalid(format!("{law} has no such variable"))
                    .at(source, name.clone());
                return Err(error.with_help(format!("{law} says: {statement}")));
            };
            // A value of another sort is read as a part of a process.
            let (process, expected) = match sort {
                Sort::Event => (format!("{text} -> STOP"), "an event"),
                Sort::Set => (format!("STOP \\ {text}"), "a set of events"),
                Sort::Renaming => (format!("STOP {text}"), "a renaming, such as [[ a <- b ]]"),
                Sort::Process | Sort::IndexSet => {
                    supplied
                        .push((name.clone(), Value::Process(self.read(request, value.clone())?)));
                    continue;
                }
            };
            let mut evaluator = self.environment.evaluator()?;
            let term = self.environment.term(&mut evaluator, Source::new("", process));
            supplied.push(match (sort, term.map(|term| self.terms().node(term))) {
                (Sort::Event, Ok(Node::Prefix(event, Term::STOP))) => {
                    (name.clone(), Value::Event(event))
                }
                (Sort::Set, Ok(Node::Hide(_, set))) => (name.clone(), Value::Set(set)),
                (Sort::Renaming, Ok(Node::Rename(_, f))) => (name.clone(), Value::Renaming(f)),
                _ => {
                    return Err(Diagnostic::invalid(format!("{name} is {expected}"))
                        .at(source, value.clone()));
                }
            });
        }
        Ok(supplied)
    }

    /// Why a law gives no step where it was asked for.
    fn misfit(
        &mut self,
        request: &Request,
        cited: &Cited,
        direction: Option<Direction>,
    ) -> Result<Advice, Diagnostic> {
        let parts: Vec<_> =
            self.places(request)?.into_iter().flat_map(|(_, places)| places).collect();
        let ways =
            Direction::BOTH.into_iter().filter(|&way| direction.is_none_or(|only| only == way));
        let kernel = &self.environment.kernel;
        let misplaced = |side| misplaced_in_term(kernel, cited.lemma()?, side);
        if let Some(advice) = self.sides().into_iter().find_map(misplaced) {
            return Ok(advice);
        }
        let fact = cited.fact(kernel);
        let shapes = ways.flat_map(|way| {
            parts.iter().filter_map(move |(_, part)| fact?.used(way).unknowns(kernel, *part))
        });
        let is_given = |name: &String| {
            request.values.iter().any(|[given, _]| request.source.text[given.clone()] == *name)
        };
        let unknowns =
            shapes.map(|names| Vec::from_iter(names.into_iter().filter(|name| !is_given(name))));
        let (name, is_indexed) = (cited.name(kernel).to_owned(), cited.is_indexed(kernel));
        let mut lines = vec![format!("{name} says: {}", cited.statement(kernel))];
        let unknowns = unknowns.min_by_key(Vec::len).filter(|_| !is_indexed);
        let anywhere = Request { side: None, spot: None, ..request.clone() };
        let wanted = Wanted { cited: std::slice::from_ref(cited), direction: None, supplied: &[] };
        lines.push(match unknowns {
            Some(names) if !names.is_empty() => {
                let values: Vec<_> = names.iter().map(|name| format!("{name} = ...")).collect();
                let (names, values) = (names.join(" and "), values.join(", "));
                format!("The term does not say what {names} should be: add `with {values}`, or give the next term after `=`.")
            }
            Some(_) => "It has the right shape, but its condition or the values given do not fit, or it changes nothing.".to_owned(),
            None if self.candidates(&anywhere, &wanted)?.is_empty() => {
                "No part of the goal has the shape of either side. Brackets and order count: see `:rearrange`.".to_owned()
            }
            None => format!("It does not apply there, or in that direction: `:laws {name}` shows where it does."),
        });
        let is_large = |side| self.terms().facts(side).size as usize > MOST_PLACES;
        if self.sides().into_iter().any(is_large) && !matches!(request.spot, Some(Spot::Place(_))) {
            lines.push(format!("Only the first {MOST_PLACES} places of a side were tried; `at 2.1` names any other."));
        }
        Ok(Advice(lines))
    }
}

/// The subterm at a place, unless it lies under `mu`.
fn open_at(terms: &Terms, term: Term, place: &[u8]) -> Option<Term> {
    place.iter().try_fold(term, |term, &turn| match terms.node(term) {
        Node::Mu(..) => None,
        node => node.operands().nth(turn.into()),
    })
}

/// The deepest place outside which two terms are the same.
pub(super) fn difference(terms: &Terms, mut from: Term, mut to: Term) -> Place {
    let mut place = Place::new();
    while let Some((turn, pair)) = only_difference(terms, from, to) {
        place.push(turn);
        (from, to) = pair;
    }
    place
}
