//! Reading canonical forms in CS: their parts, their order, and their saturated spelling.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Normaliser;
use crate::prove::{Derived, Procedure, Tactics};
use crate::term::{Node, Op, Term, Terms};

/// The parts of a head normal form `top [> (|~| of menus)`, or of one menu alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Form {
    /// The summands on offer at once.
    pub top: Vec<Term>,
    /// The menus at which the process can come to rest.
    pub resting: Vec<Term>,
}

impl Form {
    pub fn of(terms: &Terms, term: Term) -> Form {
        let (top, resting) = match terms.node(term) {
            Node::Binary(Op::Sliding, top, rest) => (top, terms.spine(Op::Internal, rest)),
            _ => (term, vec![term]),
        };
        Form { top: Form::summands(terms, top), resting }
    }

    /// The summands of a menu that is bracketed to the left.
    pub fn summands(terms: &Terms, menu: Term) -> Vec<Term> {
        if menu == Term::STOP { Vec::new() } else { terms.spine(Op::External, menu) }
    }
}

#[derive(Default)]
pub(super) struct Ahead {
    /// Forms with their resting menus in order of index, for searching.
    forms: FxHashMap<Term, Rc<Form>>,
    known: FxHashMap<(Term, Term), bool>,
}

impl Normaliser<'_> {
    fn form(&mut self, term: Term) -> Rc<Form> {
        Rc::clone(self.ahead.forms.entry(term).or_insert_with(|| {
            let mut form = Form::of(self.kernel.terms(), term);
            form.resting.sort_unstable();
            Rc::new(form)
        }))
    }

    /// Whether canonical `x` is ahead of canonical `y`, so that `x |~| y = y`: it rests only where
    /// `y` can, and `y` covers each of its summands.
    pub fn is_ahead(&mut self, x: Term, y: Term) -> Derived<bool> {
        self.kernel.watch().tick()?;
        if let Some(known) = &mut self.continuations {
            return Ok(x == y || known.is_ahead(x, y)?);
        }
        let is_menu = |term| self.split(Op::Sliding, term).is_none();
        if x == y || is_menu(x) && is_menu(y) {
            return Ok(x == y);
        }
        let (ahead, behind) = (self.form(x), self.form(y));
        if !ahead.resting.iter().all(|menu| behind.resting.binary_search(menu).is_ok()) {
            return Ok(false);
        }
        if let Some(&known) = self.ahead.known.get(&(x, y)) {
            return Ok(known);
        }
        let mut is_ahead = true;
        for &summand in &ahead.top {
            if self.nested(|this| this.cover(summand, &behind.top))?.is_none() {
                is_ahead = false;
                break;
            }
        }
        self.ahead.known.insert((x, y), is_ahead);
        Ok(is_ahead)
    }

    /// One of the `sorted` summands that makes `summand` redundant: itself, or a move by the same
    /// event to a process that is further behind.
    pub fn cover(&mut self, summand: Term, sorted: &[Term]) -> Derived<Option<Term>> {
        let terms = self.kernel.terms();
        let at = match sorted.binary_search_by(|&other| terms.compare(other, summand)) {
            Ok(_) => return Ok(Some(summand)),
            Err(at) => at,
        };
        let Node::Prefix(event, then) = terms.node(summand) else { return Ok(None) };
        let rival = |&other: &Term| match terms.node(other) {
            Node::Prefix(same, next) if same == event => Some((other, next)),
            _ => None,
        };
        let before = sorted[..at].iter().rev().map_while(rival);
        let rivals: smallvec::SmallVec<[_; 4]> =
            before.chain(sorted[at..].iter().map_while(rival)).collect();
        for (other, next) in rivals {
            if self.is_ahead(then, next)? {
                return Ok(Some(other));
            }
        }
        Ok(None)
    }

    /// The canonical term with the moves of its resting menus repeated in each top.
    pub(super) fn saturated(
        &mut self,
        term: Term,
        done: &mut FxHashMap<Term, Term>,
    ) -> Derived<Term> {
        if let Some(&saturated) = done.get(&term) {
            return Ok(saturated);
        }
        let mut node = self.kernel.node(term);
        match node {
            Node::Binary(Op::Sliding, _, rest) => {
                let Form { mut top, resting } = Form::of(self.kernel.terms(), term);
                top.extend(resting.iter().flat_map(|&m| Form::summands(self.kernel.terms(), m)));
                self.sort(&mut top);
                top.dedup();
                node = Node::Binary(Op::Sliding, self.join(Op::External, top), rest);
            }
            Node::Prefix(..) | Node::Binary(Op::External | Op::Internal, ..) => {}
            _ => return Ok(term),
        }
        let node = node.try_map(|operand| self.nested(|this| this.saturated(operand, done)))?;
        let saturated = self.kernel.terms_mut().add(node);
        done.insert(term, saturated);
        Ok(saturated)
    }
}
