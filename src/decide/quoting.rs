//! Keeping a certificate's names from posing as parts of the equation that `verify` prints.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::deep;
use crate::cspm::is_reserved;
use crate::term::{Event, Name, Node, Operator, Parameter, Term, Terms};

/// Copies terms into a store of their own, with quotes round each name that could be read as
/// anything but itself. Different names stay different, since no plain name has a quote.
pub struct Quoter<'a> {
    from: &'a Terms,
    pub terms: Box<Terms>,
    variables: FxHashSet<&'a str>,
    copies: FxHashMap<Term, Term>,
    parameters: FxHashMap<Parameter, Parameter>,
}

impl<'a> Quoter<'a> {
    /// For the parts of `roots`.
    pub fn new(from: &'a Terms, roots: impl IntoIterator<Item = Term>) -> Self {
        let variable = |part| match from.node(part) {
            Node::Var(name) | Node::Mu(name, _) => Some(from.text(name)),
            _ => None,
        };
        let variables = from.subterms(roots).into_iter().filter_map(variable).collect();
        let (copies, parameters) = Default::default();
        Quoter { from, terms: Terms::new(), variables, copies, parameters }
    }

    pub fn term(&mut self, term: Term) -> Term {
        if let Some(&copy) = self.copies.get(&term) {
            return copy;
        }
        let node = match self.from.node(term).map(|operand| deep(|| self.term(operand))) {
            Node::Var(name) => Node::Var(self.variable(name)),
            Node::Mu(name, body) => Node::Mu(self.variable(name), body),
            Node::Call(name) => Node::Call(self.call(name)),
            node => self.with_quoted_events(node).unwrap_or(node),
        };
        *self.copies.entry(term).or_insert(self.terms.add(node))
    }

    /// A call must not look like a variable, or like one that depends on a variable.
    pub fn call(&mut self, name: Name) -> Name {
        let text = self.from.text(name);
        let (head, mut words) = parts_of_call(text);
        let is_plain =
            is_process_name(head) && words.all(|it| is_simple(it) && !self.variables.contains(it));
        match (self.variables.contains(text), is_plain) {
            (true, _) => self.terms.name(&format!("{text:?}#2")),
            (false, true) => self.terms.name(text),
            (false, false) => self.terms.name(&format!("{text:?}")),
        }
    }

    fn variable(&mut self, name: Name) -> Name {
        match self.from.text(name) {
            text if is_process_name(text) => self.terms.name(text),
            text => self.terms.name(&format!("{text:?}")),
        }
    }

    /// `None` for a constant.
    fn with_quoted_events(&mut self, node: Node) -> Option<Node> {
        let parameters = Vec::from_iter(node.parameters().into_iter().map(|it| self.parameter(it)));
        let operands = [node.operands().next()?, node.operands().next_back()?];
        Operator::of(node)?.node(&parameters, operands)
    }

    fn parameter(&mut self, parameter: Parameter) -> Parameter {
        let (from, terms) = (self.from, &mut self.terms);
        let mut event = |event: Event| match from.event_text(event) {
            text if is_dotted(text) => terms.event(text),
            text => terms.event(&format!("{text:?}")),
        };
        if let Some(&copy) = self.parameters.get(&parameter) {
            return copy;
        }
        let copy = match parameter {
            Parameter::Event(it) => Parameter::Event(event(it)),
            Parameter::Set(set) => {
                let members = Vec::from_iter(from.members(set).iter().map(|&it| event(it)));
                Parameter::Set(terms.event_set(members))
            }
            Parameter::Renaming(f) => {
                let pairs =
                    Vec::from_iter(from.pairs(f).iter().map(|&(a, b)| (event(a), event(b))));
                Parameter::Renaming(terms.renaming(pairs))
            }
        };
        *self.parameters.entry(parameter).or_insert(copy)
    }
}

fn is_process_name(text: &str) -> bool {
    is_identifier(text) && !is_reserved(text)
}

fn is_identifier(text: &str) -> bool {
    let stem = text.trim_end_matches('\'');
    !matches!(text, "STOP" | "DIV" | "SKIP")
        && stem.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && stem.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// A name, or a number in its one spelling.
fn is_simple(text: &str) -> bool {
    is_identifier(text) || text.parse::<i64>().is_ok_and(|number| number.to_string() == text)
}

/// `in.0`
fn is_dotted(text: &str) -> bool {
    text.split('.').next().is_some_and(is_identifier) && text.split('.').all(is_simple)
}

/// `CELL(3, in.0)` has the head `CELL` and the words `3`, `in` and `0`; `COUNT` has no words.
fn parts_of_call(text: &str) -> (&str, impl Iterator<Item = &str>) {
    let parts = text.strip_suffix(')').and_then(|text| text.split_once('('));
    let arguments = parts.into_iter().flat_map(|(_, arguments)| arguments.split(','));
    let words = arguments.flat_map(|it| it.trim_start_matches(' ').split('.'));
    (parts.map_or(text, |(head, _)| head), words)
}
