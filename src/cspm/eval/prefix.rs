//! Prefixes, and the choices that `?` and `$` stand for.

use super::dots::undeclared_channel;
use super::env::Env;
use super::machine::{Eval, Machine};
use super::sets::is_too_many;
use super::value::{Items, Val};
use crate::base::{Diagnostic, Limit};
use crate::cspm::syntax::ast::{Ast, Binary, ExprId, FieldKind};
use crate::term::{Node, Term};

/// One field of a communication: `?x.y` is two.
struct PrefixField {
    field: FieldKind,
    /// A pattern, or what `!` sends.
    operand: ExprId,
    /// The set after `:`.
    from: Option<ExprId>,
}

/// A prefix whose fields are being run through.
struct Communication {
    steps: Vec<PrefixField>,
    event: ExprId,
    then: ExprId,
    /// Whether the channel is computed, so that it may turn out to have no field left.
    is_computed: bool,
}

impl Machine<'_> {
    /// A run of prefixes; a loop, since runs get long.
    #[inline(never)]
    pub fn prefixes(&mut self, mut id: ExprId, env: &Env) -> Eval<Term> {
        let tree = &self.unit(env).tree;
        let mut events = smallvec::SmallVec::<[_; 4]>::new();
        let last = loop {
            let Ast::Binary(Binary::Prefix, event, then) = tree[id] else {
                break self.process(id, env)?;
            };
            if let Ast::Binary(Binary::Field(_), ..) = tree[event] {
                break self.communication(id, event, then, env)?;
            }
            events.push(self.with_value(event, env, |this, value| this.event(&value))?);
            id = then;
        };
        events.into_iter().rev().try_fold(last, |then, event| self.add(Node::Prefix(event, then)))
    }

    #[inline(never)]
    fn communication(&mut self, id: ExprId, event: ExprId, then: ExprId, env: &Env) -> Eval<Term> {
        let unit = self.unit(env);
        let (head, fields) = unit.tree.fields(event);
        let mut steps: Vec<PrefixField> = Vec::new();
        for (field, operand) in fields {
            if field == FieldKind::Choice && steps.iter().any(|step| step.field == FieldKind::Input)
            {
                let error = Diagnostic::unsupported("`$` after `?` is not supported");
                return Err(unit.place(error, operand));
            }
            match (field, unit.tree[operand]) {
                (FieldKind::Output, _) => steps.push(PrefixField { field, operand, from: None }),
                (_, Ast::Binary(Binary::From, operand, set)) => {
                    steps.push(PrefixField { field, operand, from: Some(set) });
                }
                _ => {
                    let parts = unit.tree.parts(Binary::Dot, operand);
                    steps.extend(parts.into_iter().map(|operand| PrefixField {
                        field,
                        operand,
                        from: None,
                    }));
                }
            }
        }
        let branches = steps.iter().any(|step| step.field != FieldKind::Output);
        let channel = unit.tree.parts(Binary::Dot, head)[0];
        let is_computed = !matches!(unit.tree[channel], Ast::Global(_));
        let communication = Communication { steps, event, then, is_computed };
        let expand = |this: &mut Self| {
            let (channel, mut offers) = (this.plain_data(head, env)?, Vec::new());
            this.offer(&communication, 0, &channel, env, &mut offers)?;
            this.choice(offers)
        };
        if branches { self.branch(id, env, expand) } else { expand(self) }
    }

    /// Adds the prefixes that complete `so_far` by the steps from `at` on.
    fn offer(
        &mut self,
        whole: &Communication,
        at: usize,
        so_far: &Val,
        env: &Env,
        offers: &mut Vec<Term>,
    ) -> Eval<()> {
        let unit = self.unit(env);
        let place = |error| unit.place(error, whole.event);
        let Some(step) = whole.steps.get(at) else {
            let event = self.event(so_far).map_err(place)?;
            let then = self.process(whole.then, env)?;
            offers.push(self.add(Node::Prefix(event, then))?);
            return self
                .watch
                .check(Limit::SetSize, offers.len())
                .map_err(|halt| place(halt.into()));
        };

        let mut choices = Vec::new();
        for value in self.values(whole, at, so_far, env).map_err(place)?.iter() {
            let mut bound = env.clone();
            if step.field != FieldKind::Output
                && !self.matches(step.operand, value.clone(), &mut bound)?
            {
                continue;
            }
            let longer = Val::dotted([so_far, value]);
            if step.field == FieldKind::Choice {
                let mut offers = Vec::new();
                self.nested(|this| this.offer(whole, at + 1, &longer, &bound, &mut offers))?;
                choices.push(self.choice(offers)?);
            } else {
                self.nested(|this| this.offer(whole, at + 1, &longer, &bound, offers))?;
            }
        }
        if step.field == FieldKind::Choice {
            offers.push(self.internal_choice(choices).map_err(place)?);
        }
        Ok(())
    }

    /// The values that one step may add. The last takes all the fields that are left.
    #[inline(never)]
    fn values(&mut self, whole: &Communication, at: usize, so_far: &Val, env: &Env) -> Eval<Items> {
        let (step, is_last) = (&whole.steps[at], at + 1 == whole.steps.len());
        if step.field == FieldKind::Output {
            return Ok(vec![self.plain_data(step.operand, env)?].into());
        }
        if let Some(set) = step.from {
            let members = self.members_of(set, env)?;
            let fields = self.unit(env).tree.parts(Binary::Dot, step.operand).len();
            return match members.first().map(Val::atoms) {
Some([Val::Tag(_), ..]) => Ok(members),
Some(atoms) if atoms.len() < fields => Err(self.mismatch("a dotted value", &members[0])
.with_help("the set restricts the whole pattern; for its last field alone, write `?x?y:S`")),
_ => Ok(members),
};
        }
        if let Some(literal) = self.literal(step.operand, env)? {
            return Ok(vec![literal].into());
        }
        if let Some(name) = so_far.atoms().first().and_then(|head| self.undeclared(head)) {
            return Err(undeclared_channel(name).with_help("or give the input a set: `?x:{0, 1}`"));
        }
        let extensions = self.extensions(so_far)?;
        let values = if is_last { self.members(&extensions) } else { self.next_fields(so_far) };
        let values = values.map_err(|error| match is_too_many(&error) {
            true => error.with_help(
                "give the input a set, as in `?x:{0..3}`, or the channel a smaller type",
            ),
            false => error,
        })?;
        let is_complete = match &values[..] {
            [] => self.completions(so_far)?.iter().any(Vec::is_empty),
            [first, ..] => first.atoms().is_empty(),
        };
        if is_complete
            && !whole.is_computed
            && let Some(&Val::Tag(tag)) = so_far.atoms().first()
        {
            let error = format!("`{}` has no further field to input", self.brief(so_far));
            return Err(Diagnostic::invalid(error).with_help(self.declaration(tag)));
        }
        Ok(values)
    }
}
