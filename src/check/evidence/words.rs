//! Counterexamples as text: in symbols, and in a sentence for a student.

use super::formula::{Stretch, stretches};
use super::{Action, Counterexample, Formula, Part, Side};

impl Counterexample {
    /// A formula, or a trace with what goes wrong after it. At most a few lines long.
    pub fn in_symbols(&self) -> String {
        let angled = |trace: &[Action]| format!("<{}>", sequence(&Vec::from_iter(trace)));
        match self {
            Self::Formula { formula, .. } => formula.to_string(),
            Self::Trace { trace, .. } => format!("trace {}", angled(trace)),
            Self::Refusal { trace, refuses, .. } => {
                format!("failure ({}, {{{}}})", angled(trace), sequence(&Vec::from_iter(refuses)))
            }
            Self::Divergence { trace, .. } => format!("divergence {}", angled(trace)),
            Self::Deadlock { trace } => format!("deadlock after {}", angled(trace)),
            Self::Nondeterminism { trace, event } => {
                format!("nondeterministic {event} after {}", angled(trace))
            }
            Self::Impossible { trace, event } => format!("no {event} after {}", angled(trace)),
            Self::Refusable { trace, event } => format!("failure ({}, {{{event}}})", angled(trace)),
        }
    }

    /// One sentence, with no capital and no full stop.
    pub fn in_words(&self) -> String {
        let after = |trace: &[Action]| opening(&Vec::from_iter(trace));
        let alone = |trace: &[Action], what: &str| format!("{}the process {what}", after(trace));
        let only = |side: Side, trace: &[Action], what: &str| {
            format!("{}{side} can {what}; {} cannot", after(trace), side.other())
        };
        match self {
            Self::Formula { side, formula } => formula.sentence(*side),
            Self::Trace { side, trace } => {
                let (before, last) = trace.split_at(trace.len().saturating_sub(1));
                only(*side, before, &doing(&Vec::from_iter(last)))
            }
            Self::Refusal { side, trace, refuses, .. } if refuses.is_empty() => {
                only(*side, trace, "reach a stable state")
            }
            Self::Refusal { side, trace, refuses, .. } => only(
                *side,
                trace,
                &format!("settle where it {}", refusing(Vec::from_iter(refuses))),
            ),
            Self::Divergence { side: Some(side), trace } => only(*side, trace, "diverge"),
            Self::Divergence { side: None, trace } => alone(trace, "can diverge"),
            Self::Deadlock { trace } => alone(trace, "can deadlock"),
            Self::Nondeterminism { trace, event } => {
                alone(trace, &format!("can {}, but can also refuse to", doing(&[event])))
            }
            Self::Impossible { trace, event } => {
                alone(trace, &format!("cannot {}", doing(&[event])))
            }
            Self::Refusable { trace, event } => {
                alone(trace, &format!("can refuse to {}", doing(&[event])))
            }
        }
    }
}

fn sequence(actions: &[&Action]) -> String {
    let spell = |stretch| match stretch {
        Stretch::Repeat(action, 1) => format!("{action}"),
        Stretch::Repeat(action, count) => format!("{action} ({count} times)"),
        Stretch::Omitted(count) => format!("… ({count} more)"),
    };
    stretches(actions).into_iter().map(spell).collect::<Vec<_>>().join(", ")
}

fn opening(trace: &[&Action]) -> String {
    match trace.len() {
        0 => String::new(),
        1 => format!("after {}, ", trace[0]),
        _ => format!("after <{}>, ", sequence(trace)),
    }
}

fn doing(actions: &[&Action]) -> String {
    match actions {
        [Action::Tick] => "terminate".to_string(),
        [action] => format!("do {action}"),
        _ => format!("do <{}>", sequence(actions)),
    }
}

fn refusing(actions: Vec<&Action>) -> String {
    match actions[..] {
        [Action::Tick] => "refuses to terminate".to_string(),
        [only] => format!("refuses {only}"),
        [first, second] => format!("refuses both {first} and {second}"),
        _ => format!("refuses all of {}", sequence(&actions)),
    }
}

impl Formula {
    /// Past this many bytes, what remains of a sentence is left out.
    const LONGEST_SENTENCE: usize = 600;

    fn sentence(&self, side: Side) -> String {
        // Leading actions read best as a setting for what follows them.
        let (mut before, mut at) = self.run(self.root());
        let mut out = String::new();
        match self.parts[at] {
            _ if matches!(self.parts[self.root()], Part::After(Action::Tau, _)) => {
                (before, at) = (Vec::new(), self.root());
            }
            Part::Diverges | Part::After(..) => {}
            // The last action belongs with what follows it.
            _ => {
                before.pop();
                at = before.iter().fold(self.root(), |at, _| self.parts[at].operands()[0]);
            }
        }
        self.ability(at, &mut out);
        format!("{}{side} can {out}; {} cannot", opening(&before), side.other())
    }

    /// Writes what follows "can" or "cannot".
    fn ability(&self, at: usize, out: &mut String) {
        match &self.parts[at] {
            Part::Diverges => out.push_str("diverge"),
            _ if out.len() > Self::LONGEST_SENTENCE => out.push('…'),
            Part::After(Action::Tau, then) => {
                let is_denial = |&at: &usize| matches!(self.parts[at], Part::Not(_));
                let settles = self.conjuncts(then).iter().all(is_denial);
                out.push_str(if settles {
                    "settle where it "
                } else {
                    "move silently to where it "
                });
                self.description(then, out);
            }
            Part::After(..) | Part::Step(..) => {
                let (actions, then) = self.run(at);
                out.push_str(&doing(&actions));
                match self.parts[then] {
                    Part::True => {}
                    Part::Diverges | Part::After(..) => {
                        out.push_str(" and then ");
                        self.ability(then, out);
                    }
                    _ => {
                        out.push_str(" and be where it ");
                        self.description(&then, out);
                    }
                }
            }
            Part::True => out.push_str("be in any state"),
            Part::Not(_) | Part::And(_) => {
                out.push_str("be where it ");
                self.description(&at, out);
            }
        }
    }

    fn conjuncts<'a>(&'a self, at: &'a usize) -> &'a [usize] {
        match &self.parts[*at] {
            Part::And(conjuncts) => conjuncts,
            _ => std::slice::from_ref(at),
        }
    }

    /// The action, if the part says only that it can be done.
    fn bare_action(&self, at: usize) -> Option<&Action> {
        match &self.parts[at] {
            Part::After(action, then) | Part::Step(action, then) => {
                (self.parts[*then] == Part::True && *action != Action::Tau).then_some(action)
            }
            _ => None,
        }
    }

    fn denied(&self, at: usize) -> Option<usize> {
        if let Part::Not(operand) = self.parts[at] { Some(operand) } else { None }
    }

    /// Writes what follows "where it".
    fn description(&self, at: &usize, out: &mut String) {
        let refused = |at: usize| self.bare_action(self.denied(at)?);
        let conjuncts = self.conjuncts(at);
        let refusals: Vec<_> = conjuncts.iter().filter_map(|&at| refused(at)).collect();
        let others: Vec<_> = conjuncts.iter().filter(|&&at| refused(at).is_none()).collect();
        let mut is_first = refusals.is_empty();
        if !is_first {
            out.push_str(&refusing(refusals));
        }
        for (position, &&conjunct) in others.iter().enumerate() {
            out.push_str(if std::mem::take(&mut is_first) { "" } else { " and " });
            if out.len() > Self::LONGEST_SENTENCE {
                return out.push('…');
            }
            let denied = self.denied(conjunct);
            let claim = denied.unwrap_or(conjunct);
            // "Cannot settle where it cannot" is one "no" too many for most readers.
            let (verb, claim) = match (denied, &self.parts[claim]) {
                (None, _) => ("can ", claim),
                (_, Part::After(Action::Tau, then)) => match self.denied(*then) {
                    Some(kept) => ("is sure to be able to ", kept),
                    None => ("cannot ", claim),
                },
                _ => ("cannot ", claim),
            };
            let is_short = self.parts[self.run(claim).1].operands().is_empty();
            let bracketed = !is_short && position + 1 < others.len();
            out.push_str(verb);
            out.push_str(if bracketed { "(" } else { "" });
            self.ability(claim, out);
            out.push_str(if bracketed { ")" } else { "" });
        }
    }
}
