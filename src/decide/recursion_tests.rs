//! Fresh random systems: every true goal gets a derivation, and no certificate proves a false one.

use serde_json::Value as Json;

use super::recursive::Strategy;
use super::{Basis, Context, Decision, Verdict, claim_of, verify};
use crate::base::{Diagnostic, Source};
use crate::cspm::Script;
use crate::term::{Definitions, Name, Term, Terms};

/// Writes scripts whose processes are finite by Table 1.
struct Author(fastrand::Rng);

impl Author {
    const NAMES: usize = 3;

    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.0.usize(..options.len())]
    }

    fn finite(&mut self) -> &'static str {
        self.pick(&[
            "STOP",
            "SKIP",
            "DIV",
            "(a -> SKIP)",
            "(SKIP |~| STOP)",
            "(SKIP [] b -> SKIP)",
            "(b -> STOP [> SKIP)",
        ])
    }

    /// A name that no prefix guards stands only where silent steps leave nothing around it.
    fn sequential(&mut self, depth: usize, may_call: bool) -> String {
        let event = self.pick(&["a", "b", "h"]);
        let Some(depth) = depth.checked_sub(1) else {
            let name = format!("N{}", self.0.usize(..Self::NAMES));
            return match self.0.usize(..6) {
                0 => self.finite().to_owned(),
                1..=3 if may_call => name,
                _ => format!("({event} -> {name})"),
            };
        };
        match self.0.usize(..8) {
            0..=2 => format!("({event} -> {})", self.sequential(depth, true)),
            3 | 4 => {
                format!("({} [] {})", self.sequential(depth, false), self.sequential(depth, false))
            }
            5 => format!(
                "({} |~| {})",
                self.sequential(depth, may_call),
                self.sequential(depth, may_call)
            ),
            6 => format!("({} [> {})", self.sequential(0, false), self.sequential(depth, may_call)),
            _ => format!("({} ; {})", self.finite(), self.sequential(depth, may_call)),
        }
    }

    fn composed(&mut self) -> String {
        let [p, q] = [(); 2].map(|()| format!("N{}", self.0.usize(..Self::NAMES)));
        let operator = self.pick(&[
            "[| {h} |]",
            "|||",
            "[ {a, h} || {b, h} ]",
            "/\\",
            "[| {b} |>",
            ";",
            "[]",
            "[>",
            "[ h <-> b ]",
        ]);
        let around = self.pick(&["", "\\ {h}", "\\ {h, b}", "[[ a <- b, a <- h ]]"]);
        if self.0.bool() {
            format!("({p} {operator} {q}) {around}")
        } else {
            format!("{p} {around}")
        }
    }

    fn script(&mut self) -> String {
        let mut script = "channel a, b, h\n".to_owned();
        for name in 0..Self::NAMES {
            let depth = self.0.usize(1..3);
            script += &format!("N{name} = {}\n", self.sequential(depth, true));
        }
        let (p, q) = (self.composed(), self.composed());
        // `Q` is `P` again, written so that no law sees it.
        let twin =
            script.lines().skip(1).map(|line| line.replace('N', "M") + "\n").collect::<String>();
        script += &format!("{twin}P = {p}\nQ = {}\nR = {q}\nassert P = Q\n", p.replace('N', "M"));
        for model in ["CS", "FD", "F", "T"] {
            script += &format!("assert P [{model}= R\nassert P |~| R [{model}= Q\n");
        }
        for model in ["T", "FD"] {
            script += &format!("assert P :[has trace [{model}]]: <a, b>\n");
        }
        script
            + "assert P :[deterministic]\nassert P :[deadlock free]\nassert P :[deadlock free [F]]\nassert P :[divergence free]\nassert P :[deterministic [F]]\n"
    }
}

/// The script of each seed, with each of its decisions.
fn decisions(seeds: std::ops::Range<u64>) -> impl Iterator<Item = (String, Decision)> {
    seeds.flat_map(|seed| {
        let (mut context, text) =
            (Context::default(), Author(fastrand::Rng::with_seed(seed)).script());
        context.script = Script::parse(Source::new("random.csp", &text), &context.watch()).unwrap();
        let decide = |assertion| (text.clone(), context.check(assertion).unwrap());
        context.script.assertions().iter().map(decide).collect::<Vec<_>>()
    })
}

fn certificate(Decision { answer, workspace }: &Decision) -> Json {
    serde_json::to_value(answer.proof().unwrap().certificate(&workspace.kernel).unwrap()).unwrap()
}

#[test]
fn just_the_true_goals_are_derived_and_their_certificates_verify() {
    let (context, mut proved) = (Context::default(), 0);
    let seeds = std::env::var("CSPEQ_SEEDS").map_or(40, |seeds| seeds.parse().unwrap());
    for (script, mut decision) in decisions(0..seeds) {
        let goal = decision.answer.question.text.clone();
        // Past the checker's reach a derivation gives the verdict, so a property must be no weaker.
        if decision.answer.verdict() == Verdict::Fails {
            let derived = context.derive_by(&mut decision, Strategy::Whole, usize::MAX);
            assert!(derived.is_err(), "{script}{goal}");
            continue;
        }
        let answer = &decision.answer;
        let is_derived = answer.basis() == Some(Basis::Derivation) && answer.is_cross_checked();
        assert!(is_derived, "{script}{goal}: {:?}", answer.notes);
        let source = Source::new("", certificate(&decision).to_string());
        let verified = verify(source, &context.options.theories, None, context.watch()).unwrap();
        assert_eq!(verified.err(), None, "{script}{goal}");
        proved += 1;
    }
    assert!(proved > 200, "{proved}");
}

/// The definitions that a certificate states. Any other name may be any process.
struct Stated(Vec<(Name, Term)>);

impl Definitions for Stated {
    fn unfold(&mut self, _: &mut Terms, call: Name) -> Result<Term, Diagnostic> {
        Ok(self.0.iter().find(|it| it.0 == call).map_or(Term::STOP, |it| it.1))
    }
}

/// Changes one number, or one tag of a term, somewhere in the value.
fn corrupt(value: &mut Json, rng: &mut fastrand::Rng) {
    const CHOICES: [&str; 4] = ["external", "internal", "sliding", "sequence"];
    match value {
        Json::Number(number) => {
            let number = number.as_u64().unwrap();
            *value =
                [number + 1, number.saturating_sub(1), rng.u64(..=number)][rng.usize(..3)].into();
        }
        Json::String(_) => *value = ["stop", "div", "skip"][rng.usize(..3)].into(),
        Json::Array(items) if items.is_empty() => {}
        Json::Array(items) if rng.usize(..8) == 0 => drop(items.remove(rng.usize(..items.len()))),
        Json::Array(items) => {
            let at = rng.usize(..items.len());
            corrupt(&mut items[at], rng);
        }
        Json::Object(fields) => match fields.keys().next().cloned() {
            Some(tag) if CHOICES.contains(&tag.as_str()) && rng.bool() => {
                let operands = fields.remove(&tag).unwrap();
                fields.insert(CHOICES[rng.usize(..4)].to_owned(), operands);
            }
            _ => fields.values_mut().for_each(|field| corrupt(field, rng)),
        },
        Json::Null | Json::Bool(_) => {}
    }
}

#[test]
fn a_corrupted_certificate_never_verifies_a_false_goal() {
    let (context, mut rng) = (Context::default(), fastrand::Rng::with_seed(0));
    let (mut accepted, mut rejected) = (0, 0);
    let proved = decisions(1000..1025).filter(|(_, decision)| decision.answer.proof().is_some());
    let certificates = proved.map(|(_, decision)| certificate(&decision));
    for original in
        certificates.filter(|it| it["version"] == 2 && it["steps"].as_array().unwrap().len() < 80)
    {
        for _ in 0..40 {
            let mut changed = original.clone();
            changed["goal"].as_object_mut().unwrap().remove("text");
            let parts = ["steps", "terms", "terms", "definitions", "sets", "events", "theory"];
            match parts[rng.usize(..parts.len())] {
                "theory" => changed["theory"] = ["cs", "fd", "f", "t"][rng.usize(..4)].into(),
                part => corrupt(&mut changed[part], &mut rng),
            }
            let source = Source::new("", changed.to_string());
            let Ok(Ok(mut verified)) =
                verify(source, &context.options.theories, None, context.watch())
            else {
                rejected += 1;
                continue;
            };
            let (logic, stated) =
                (verified.kernel.theory().logic(), &mut Stated(verified.foundation.definitions));
            let watch = &context.watch().capped(crate::base::Limit::States, 2000);
            let (terms, claim) = (verified.kernel.terms_mut(), claim_of(verified.goal, logic));
            assert_ne!(
                crate::check::holds(terms, stated, &claim, logic.model(), watch),
                Ok(false),
                "{changed}"
            );
            accepted += 1;
        }
    }
    assert!(accepted > 200 && rejected > 500, "{accepted} accepted, {rejected} rejected");
}
