use super::*;
use crate::base::{Halt, Limit, Limits};

fn watch(limits: Limits) -> Watch {
    Watch::new(limits, Default::default())
}

fn limit_of<T>(result: Result<T, Diagnostic>) -> Option<Limit> {
    match result.err()?.cause() {
        Cause::Halted(Halt::Limit(limit, _)) => Some(limit),
        _ => None,
    }
}

#[test]
fn depth_costs_no_stack() {
    const DEPTH: usize = 20_000;
    let nested =
        |open: &str, close: &str| format!("{}STOP{}", open.repeat(DEPTH), close.repeat(DEPTH));
    for (text, size) in [
        (nested("(", ")"), 1),
        (nested("a -> ", ""), DEPTH + 1),
        (nested("(STOP [] ", ")"), 2 * DEPTH + 1),
        (nested("", " \\ {}"), DEPTH + 1),
        (nested("c?x:{0} -> ", ""), DEPTH + 1),
        (nested("let x = 1 within ", ""), 1),
    ] {
        let mut session = Fixture::new(&format!("P = {text}"));
        let term = session.inlined("P").unwrap();
        assert_eq!(session.terms.facts(term).size as usize, size);
    }
    let mut session = Fixture::new("wrap(n) = if n == 0 then <> else <wrap(n - 1)>");
    assert_eq!(session.value("wrap(20000) == wrap(20000)").as_deref(), Ok("true"));
}

#[test]
fn what_has_no_end_is_refused_by_name() {
    let limits = Limits { depth: 1000, set_size: 1000, nesting: 10_000, ..Limits::default() };
    let definitions = "
        channel c : Int
        channel wide : {0..99}.{0..99}
        datatype Nat = Zero | Next.Nat
        spin(n) = spin(n + 1)
        double(s) = if #s < 0 then s else double(s ^ s)
        shared(n) = if n == 0 then <> else let half = shared(n - 1) within <half, half>";
    let mut session = Fixture::of(&script(definitions).unwrap(), &watch(limits));
    assert_eq!(limit_of(session.value("spin(0)")), Some(Limit::Depth));
    for text in [
        "c?x -> STOP",
        "STOP \\ {| wide |}",
        "card(Nat)",
        "diff({1..}, Int) == {}",
        "card({0..9000000000000000000})",
        "card(Set({1..100}))",
        "#<0..>",
        "head(<x | x <- <0..>, x < 0>)",
        "double(<0>)",
        "shared(60) == shared(60)",
        "wide?x?y -> STOP",
    ] {
        assert_eq!(limit_of(session.value(text)), Some(Limit::SetSize), "{text}");
    }
    assert_eq!(
        session.value("c.1 -> wide.1?x:{2} -> STOP").as_deref(),
        Ok("c.1 -> wide.1.2 -> STOP")
    );
    assert_eq!(limit_of(session.process(&"(".repeat(20_000))), Some(Limit::Nesting));
}

#[test]
fn slow_evaluation_is_stopped_by_steps_and_by_the_clock() {
    let limits = Limits { timeout: Some(std::time::Duration::ZERO), ..Limits::default() };
    let script = script("f(n) = if n == 0 then 0 else f(n - 1) + f(n - 1)").unwrap();
    let error = Fixture::of(&script, &watch(limits)).value("f(99)").unwrap_err();
    assert!(matches!(error.cause(), Cause::Halted(Halt::Timeout(_))));
    let few_steps = watch(Limits { evaluation: 10_000, ..Limits::default() });
    assert_eq!(limit_of(Fixture::of(&script, &few_steps).value("f(99)")), Some(Limit::Evaluation));
}
