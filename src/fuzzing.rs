//! What the targets in `.fuzz/` run. Each panics if cspeq does, or if two of its parts disagree.
//! This is compiled only for fuzzing and for tests, and is no part of the API.

use std::sync::Arc;
use std::time::Duration;

use crate::base::{Limits, Source};
use crate::check::{self, Comparability, Comparer, Lts};
use crate::cspm::Script;
use crate::decide::{Context, Decision, Note, Theories, Verdict};
use crate::kernel::Kernel;
use crate::kernel::certificate::Certificate;
use crate::kernel::theory::{AxiomFile, Logic, Theory};
use crate::prove::Stuck;
use crate::render::coq::Linking;
use crate::render::{self, Bounds, Format, Style};
use crate::term::{Claim, Model, NoDefinitions};

/// Small limits, so that each input is quick.
fn context() -> Context {
    let mut context = Context::default();
    context.options.limits = Limits {
        terms: 50_000,
        steps: 50_000,
        states: 2000,
        depth: 200,
        set_size: 500,
        timeout: Some(Duration::from_secs(1)),
        ..Limits::default()
    };
    context
}

fn source(bytes: &[u8]) -> Arc<Source> {
    Source::read_from("input", bytes, &context().watch()).expect("memory can be read")
}

/// Renders an answer in every format, and verifies its certificate.
fn export_all(decision: &mut Decision, theories: &Theories) {
    for format in Format::ALL {
        let bounds = Bounds { columns: 40, steps: 200 };
        let rendered = render::render(
            decision,
            Style { format, bounds, fragment: false, linking: Linking::Library },
        );
        if let (Format::Json, Ok(Some(certificate))) = (format, rendered) {
            let verified = crate::decide::verify(
                Source::new("", certificate),
                theories,
                None,
                context().watch(),
            );
            assert_eq!(verified.ok().and_then(Result::err), None);
        }
    }
}

/// Loads a script, and checks and exports its first assertions.
pub fn script(bytes: &[u8]) {
    let mut context = context();
    match Script::parse(source(bytes), &context.watch()) {
        Ok(script) => context.script = script,
        Err(diagnostic) => return drop(diagnostic.render()),
    }
    for assertion in context.script.assertions().iter().take(3) {
        match context.check(assertion) {
            Ok(mut decision) => {
                assert_ne!(decision.answer.verdict(), Verdict::Disagreement);
                export_all(&mut decision, &context.options.theories);
            }
            Err(diagnostic) => drop(diagnostic.render()),
        }
    }
}

/// Loads an axiom file, and proves with its laws.
pub fn axioms(bytes: &[u8]) {
    let mut context = context();
    match AxiomFile::parse(&source(bytes)).and_then(|file| Theories::new(&[file], &[], Logic::Cs)) {
        Ok(theories) => context.options.theories = theories,
        Err(diagnostic) => return drop(diagnostic.render()),
    }
    let goal = r"((a -> STOP [] b -> STOP) ||| (STOP |~| STOP)) \ {b} = a -> STOP [> STOP";
    if let Ok(mut decision) = context.prove(Source::new("", goal)) {
        export_all(&mut decision, &context.options.theories);
    }
}

/// Reads a transition system, and compares it with its written form and with its quotient.
pub fn aut(bytes: &[u8]) {
    let watch = context().watch();
    let lts = match Lts::read_aut(&source(bytes), &[], &watch) {
        Ok((lts, _)) => lts,
        Err(diagnostic) => return drop(diagnostic.render()),
    };
    let mut written = Vec::new();
    lts.write_aut(&mut written).expect("memory can be written");
    let (again, _) =
        Lts::read_aut(&source(&written), &[], &watch).expect("cspeq reads what it writes");
    let differ = |other: &Lts, model| {
        Comparer::new(&lts, other, &watch)
            .relation(model)
            .is_ok_and(|it| it != Comparability::Equal)
    };
    assert!(!differ(&again, Model::Strong));
    assert!(!lts.quotient(&watch).is_ok_and(|quotient| differ(&quotient, Model::Cs)));
}

/// Replays a certificate. What it proves, the checker must not refute.
pub fn certificate(bytes: &[u8]) {
    let watch = context().watch();
    let Ok(certificate) = Certificate::parse(&source(bytes), &watch) else { return };
    let logic = certificate.theory;
    let mut kernel = Kernel::new(Theory::built_in(logic), watch.clone());
    if let Ok((_, theorem)) = certificate.replay(&mut kernel) {
        let claim = Claim::Equal { left: theorem.left(), right: theorem.right() };
        let holds =
            check::holds(kernel.terms_mut(), &mut NoDefinitions, &claim, logic.model(), &watch);
        assert_ne!(holds, Ok(false));
        assert!(!matches!(
            crate::decide::verify(source(bytes), &Theories::default(), None, watch),
            Ok(Err(_))
        ));
    }
}

/// Reads the bytes as a goal, on which the prover and the checker must agree.
pub fn prover(bytes: &[u8]) {
    let mut bytes = bytes.iter().copied().map(usize::from);
    let (mut context, mode) = (context(), bytes.next().unwrap_or(0));
    context.options.logic = Logic::OF_PAPER[mode % 2];
    let is_open = mode & 6 == 0;
    let [left, right] = [(); 2].map(|()| term(&mut bytes, 5, is_open));
    // Unrelated terms are seldom equal, so some goals are about a term and its normal form.
    let goal = match (mode >> 3) % 4 {
        0 => format!("{left} = {right}"),
        1 => format!("{left} [{}= {right}", context.options.logic.model().key().to_uppercase()),
        2 => format!("{left} [> {right} = ({left} [] {right}) |~| {right}"),
        _ => match context.normalise(Source::new("", left.as_str())) {
            Ok(decision) => return assert_ne!(decision.answer.verdict(), Verdict::Disagreement),
            Err(_) => return,
        },
    };
    if let Ok(mut decision) = context.prove(Source::new("", goal.as_str())) {
        let is_cut_short = decision.answer.notes.iter().any(|note| {
            matches!(note, Note::Stopped(_) | Note::NotDerived(Some(Stuck::Halted(_))))
        });
        assert!(decision.answer.verdict() != Verdict::Disagreement, "{goal}");
        assert!(decision.answer.verdict() != Verdict::Unknown || is_open || is_cut_short, "{goal}");
        export_all(&mut decision, &context.options.theories);
    }
}

fn term(bytes: &mut impl Iterator<Item = usize>, depth: usize, is_open: bool) -> String {
    let byte = bytes.next().unwrap_or(0);
    let (event, set) = (["a", "b", "c"][byte / 16 % 3], ["{}", "{a}", "{b}", "{a, b}"][byte / 64]);
    let mut operand = || term(bytes, depth - 1, is_open);
    match byte % if depth == 0 { 4 } else { 16 } {
        0 => "STOP".to_owned(),
        1 => "DIV".to_owned(),
        2 if is_open => event.to_uppercase(),
        2 | 3 => format!("({event} -> STOP)"),
        4 | 5 => format!("({event} -> {})", operand()),
        6 => format!("({} \\ {set})", operand()),
        7 => format!("({} [[ a <- {event} ]])", operand()),
        8 => format!("({} [| {set} |> {})", operand(), operand()),
        9 | 10 => format!("({} [| {set} |] {})", operand(), operand()),
        infix => format!(
            "({} {} {})",
            operand(),
            ["[]", "|~|", "[>", "/\\", "[>"][infix - 11],
            operand()
        ),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_targets_pass_on_good_input_and_on_noise() {
        super::script(include_bytes!("../examples/gaps.csp"));
        super::axioms(include_bytes!("../axioms/table3.ax"));
        super::aut(b"des (0,2,2)\n(0,tau,1)\n(1,\"a\",0)");
        super::certificate(include_bytes!("../tests/fixtures/certificates/version-1-cs.json"));
        let mut rng = fastrand::Rng::with_seed(0);
        for _ in 0..40 {
            let noise: Vec<_> = std::iter::repeat_with(|| rng.u8(..)).take(10).collect();
            for target in
                [super::script, super::axioms, super::aut, super::certificate, super::prover]
            {
                target(&noise);
            }
        }
    }
}
