//! From a law as written to patterns: gives each name a sort by where it stands, expands the
//! `where` names, and flattens the choices that have an indexed part.

use std::ops::Range;
use std::sync::Arc;

use super::pattern::{
    Choice, Condition, EventPattern, Index, IndexedChoice, Pattern, Segment, SetOp, SetPattern,
    Slot, Sort, Use, Variable,
};
use super::syntax::{self, Expr, Kind, Qualifier, Word};
use super::{Equation, Law, Logic, Origin};
use crate::base::{Diagnostic, Source};

type Resolved<T> = Result<T, Diagnostic>;

pub fn resolve(
    source: &Arc<Source>,
    law: &syntax::LawSyntax<'_>,
    origin: Origin,
    has_tick: bool,
) -> Resolved<Law> {
    let mut resolver = Resolver {
        has_tick,
        source,
        macros: &law.macros,
        in_macro: false,
        variables: Vec::new(),
        stems: Vec::new(),
        binders: Vec::new(),
        outermost_used: Index::MAX,
    };
    let (mut left, mut right) = (resolver.process(&law.left)?, resolver.process(&law.right)?);
    if law.refines {
        let both = join(Choice::Internal, left.clone(), right);
        (left, right) = (both, left);
    }
    let conditions =
        law.conditions.iter().map(|c| resolver.condition(c)).collect::<Resolved<_>>()?;
    let lines = source.text[law.span.clone()].lines();
    let words = lines.flat_map(|line| line.split("--").next().unwrap_or("").split_whitespace());
    Ok(Law {
        name: law.name.text.to_owned(),
        statement: words.collect::<Vec<_>>().join(" ").replace("( ", "(").replace(" )", ")"),
        origin,
        home: Logic::Cs,
        equation: Equation { variables: resolver.variables, left, right, conditions },
    })
}

struct Resolver<'s, 'a> {
    source: &'s Arc<Source>,
    macros: &'s [(Word<'a>, Expr<'a>)],
    /// In format 1, `tick` is a variable like any other.
    has_tick: bool,
    in_macro: bool,
    variables: Vec<Variable>,
    /// For each variable, its name without any index.
    stems: Vec<&'a str>,
    /// The indices in scope with their index sets, outermost first.
    binders: Vec<(&'a str, Slot)>,
    /// The outermost index that the chain being resolved uses.
    outermost_used: Index,
}

impl<'a> Resolver<'_, 'a> {
    fn fail<T>(&self, span: Range<usize>, message: impl Into<String>) -> Resolved<T> {
        Err(Diagnostic::invalid(message).at(self.source, span))
    }

    fn variable(&mut self, word: Word<'a>, sort: Sort) -> Resolved<Use> {
        if !word.text.starts_with(|c: char| c.is_ascii_alphabetic())
            || matches!(word.text, "STOP" | "DIV" | "div" | "SKIP")
        {
            return self.fail(word.span(), format!("`{}` cannot stand here in a law", word.text));
        }
        let subscripted = word.text.rsplit_once('_').and_then(|(stem, subscript)| {
            Some((stem, self.binders.iter().rposition(|binder| binder.0 == subscript)?))
        });
        let (stem, index) = subscripted.map_or((word.text, None), |(s, i)| (s, Some(i)));
        let family = index.map(|index| self.binders[index].1);
        self.outermost_used = self.outermost_used.min(index.unwrap_or(Index::MAX));
        let is_it = |slot: &Slot| {
            let known = &self.variables[*slot];
            known.name == word.text
                || self.stems[*slot] == stem && known.family.is_some() == family.is_some()
        };
        let Some(slot) = (0..self.variables.len()).find(is_it) else {
            self.variables.push(Variable { name: word.text.to_owned(), sort, family });
            self.stems.push(stem);
            return Ok(Use { slot: self.variables.len() - 1, index });
        };
        let known = &self.variables[slot];
        let clash = if known.sort != sort {
            format!("{} here, but {} earlier in the law", noun(sort), noun(known.sort))
        } else if known.family.is_some() != family.is_some() {
            "used both inside and outside the scope of its index".to_owned()
        } else if known.family != family {
            "indexed over two different sets".to_owned()
        } else {
            return Ok(Use { slot, index });
        };
        self.fail(word.span(), format!("`{}` is {clash}", word.text))
    }

    fn bind(&mut self, index: Word<'a>, set: Word<'a>) -> Resolved<Slot> {
        let used = self.variable(set, Sort::IndexSet)?;
        if used.index.is_some() {
            return self.fail(set.span(), "an index set cannot itself have an index");
        }
        self.binders.push((index.text, used.slot));
        Ok(used.slot)
    }

    fn event(&mut self, expr: &Expr<'a>) -> Resolved<EventPattern> {
        match &expr.kind {
            Kind::Word(word) if self.has_tick && word.text == "tick" => Ok(EventPattern::Tick),
            Kind::Word(word) => Ok(EventPattern::Var(self.variable(*word, Sort::Event)?)),
            Kind::Apply(f, arguments) if arguments.len() == 1 => {
                let f = self.variable(*f, Sort::Renaming)?;
                Ok(EventPattern::Image(f, Box::new(self.event(&arguments[0])?)))
            }
            _ => self.fail(expr.span.clone(), "expected an event, such as `a` or `f(a)`"),
        }
    }

    fn set(&mut self, expr: &Expr<'a>) -> Resolved<SetPattern> {
        let op = |word: &Word<'_>| match word.text {
            "union" => Some(SetOp::Union),
            "inter" => Some(SetOp::Inter),
            "diff" => Some(SetOp::Diff),
            _ => None,
        };
        match &expr.kind {
            Kind::Word(word) => Ok(SetPattern::Var(self.variable(*word, Sort::Set)?)),
            Kind::Set(members) => members
                .iter()
                .map(|e| self.event(e))
                .collect::<Resolved<_>>()
                .map(SetPattern::Literal),
            Kind::Apply(word, sets)
                if let (Some(op), [first, second]) = (op(word), sets.as_slice()) =>
            {
                let (first, second) = (self.set(first)?, self.set(second)?);
                Ok(SetPattern::Combined(op, Box::new(first), Box::new(second)))
            }
            Kind::Apply(word, arguments)
                if let [Expr { kind: Kind::Word(f), .. }, rest @ ..] = arguments.as_slice()
                    && matches!((word.text, rest), ("domain" | "range", []) | ("linked", [_])) =>
            {
                let f = self.variable(*f, Sort::Renaming)?;
                Ok(match rest {
                    [event] => SetPattern::Linked(f, self.event(event)?),
                    _ if word.text == "domain" => SetPattern::Domain(f),
                    _ => SetPattern::Range(f),
                })
            }
            _ => {
                self.fail(expr.span.clone(), "expected a set, such as `A`, `{a}` or `union(A, B)`")
            }
        }
    }

    fn condition(&mut self, condition: &syntax::ConditionSyntax<'a>) -> Resolved<Condition> {
        Ok(match condition {
            &syntax::ConditionSyntax::Member(wanted, ref event, ref set) => {
                Condition::Member { wanted, event: self.event(event)?, set: self.set(set)? }
            }
            &syntax::ConditionSyntax::Same(wanted, ref first, ref second) => {
                Condition::Same { wanted, first: self.event(first)?, second: self.event(second)? }
            }
            syntax::ConditionSyntax::Menu(process) => Condition::Menu(self.process(process)?),
            syntax::ConditionSyntax::All(index, set, each) => {
                let set = self.bind(*index, *set)?;
                let each = self.condition(each)?;
                self.binders.pop();
                Condition::All(set, Box::new(each))
            }
        })
    }

    fn process(&mut self, expr: &Expr<'a>) -> Resolved<Pattern> {
        Ok(match &expr.kind {
            Kind::Word(word) => self.named_process(*word)?,
            Kind::Prefix(event, then) => Pattern::Prefix(self.event(event)?, self.boxed(then)?),
            Kind::Hide(process, set) => Pattern::Hide(self.boxed(process)?, self.set(set)?),
            Kind::Rename(process, f) => {
                Pattern::Rename(self.boxed(process)?, self.variable(*f, Sort::Renaming)?)
            }
            Kind::Infix(infix, left, right) => {
                let left = self.process(left)?;
                let op = infix.try_map(|set| self.set(set), |&f| Ok(f))?;
                let op =
                    op.try_map(|set| Ok(set.clone()), |&f| self.variable(f, Sort::Renaming))?;
                if let Some(choice) = Choice::BOTH.into_iter().find(|it| it.pattern() == op) {
                    return Ok(join(choice, left, self.process(right)?));
                }
                Pattern::Binary(op, Box::new(left), self.boxed(right)?)
            }
            Kind::Indexed(choice, qualifiers, body) => self.indexed(*choice, qualifiers, body)?,
            Kind::Apply(..) | Kind::Set(_) => {
                return self.fail(expr.span.clone(), "expected a process");
            }
        })
    }

    fn boxed(&mut self, expr: &Expr<'a>) -> Resolved<Box<Pattern>> {
        self.process(expr).map(Box::new)
    }

    fn named_process(&mut self, word: Word<'a>) -> Resolved<Pattern> {
        let macros = self.macros;
        match (word.text, macros.iter().find(|(name, _)| name.text == word.text)) {
            ("STOP", _) => Ok(Pattern::Stop),
            ("SKIP", None) => Ok(Pattern::Skip),
            ("DIV" | "div", _) => Ok(Pattern::Div),
            (_, None) => self.variable(word, Sort::Process).map(Pattern::Var),
            (_, Some(_)) if self.in_macro => {
                self.fail(word.span(), "a `where` name cannot be used inside `where`")
            }
            (_, Some((_, body))) => {
                // The body sees none of the indices around its use; they keep their numbers.
                let hidden = self.binders.iter().map(|&(_, set)| (" ", set)).collect();
                let binders = std::mem::replace(&mut self.binders, hidden);
                self.in_macro = true;
                let expanded = self.process(body);
                (self.in_macro, self.binders) = (false, binders);
                expanded
            }
        }
    }

    fn indexed(
        &mut self,
        choice: Choice,
        qualifiers: &[Qualifier<'a>],
        body: &Expr<'a>,
    ) -> Resolved<Pattern> {
        let depth = self.binders.len();
        let used_before = std::mem::replace(&mut self.outermost_used, Index::MAX);
        let mut index_sets = Vec::new();
        let mut conditions = Vec::new();
        for qualifier in qualifiers {
            if let Qualifier::Binder(index, set) = qualifier {
                index_sets.push(self.bind(*index, *set)?);
            }
        }
        for qualifier in qualifiers {
            if let Qualifier::Condition(condition) = qualifier {
                conditions.push(self.condition(condition)?);
            }
        }
        let segments = vec![Segment { index_sets, conditions, body: self.process(body)? }];
        self.binders.truncate(depth);
        let closed = self.outermost_used >= depth;
        self.outermost_used = self.outermost_used.min(used_before);
        Ok(Pattern::Indexed(IndexedChoice { choice, segments, closed }))
    }
}

fn noun(sort: Sort) -> &'static str {
    match sort {
        Sort::Process => "a process",
        Sort::Event => "an event",
        Sort::Set => "a set of events",
        Sort::Renaming => "a renaming",
        Sort::IndexSet => "an index set",
    }
}

/// A plain choice, or one chain if either operand has an indexed part of that choice.
fn join(choice: Choice, left: Pattern, right: Pattern) -> Pattern {
    let is_chain = |p: &Pattern| matches!(p, Pattern::Indexed(chain) if chain.choice == choice);
    if !is_chain(&left) && !is_chain(&right) {
        return Pattern::Binary(choice.pattern(), Box::new(left), Box::new(right));
    }
    let mut chain = IndexedChoice { choice, segments: Vec::new(), closed: true };
    append(&mut chain, left);
    append(&mut chain, right);
    Pattern::Indexed(chain)
}

fn append(chain: &mut IndexedChoice, operand: Pattern) {
    match operand {
        Pattern::Indexed(inner) if inner.choice == chain.choice => {
            chain.closed &= inner.closed;
            chain.segments.extend(inner.segments);
        }
        Pattern::Binary(op, left, right) if op == chain.choice.pattern() => {
            append(chain, *left);
            append(chain, *right);
        }
        body => {
            chain.closed &= matches!(body, Pattern::Stop | Pattern::Div);
            chain.segments.push(Segment { index_sets: Vec::new(), conditions: Vec::new(), body });
        }
    }
}
