//! Scripts as people write and save them, through the command line.

use std::panic::{RefUnwindSafe, UnwindSafe};

use crate::common::{Scratch, cspeq};

const SCRIPT: &str = "\
-- Café
channel coin
channel serve : {0..1}
MACHINE(stock) =
  stock > 0 & coin -> serve?_ -> MACHINE(stock - 1)
assert MACHINE(1) = coin -> (serve.1 -> STOP [] serve.0 -> STOP)
assert MACHINE(2) :[deadlock free]
";

/// The line, verdict and basis of each assertion.
fn verdicts(file: &str, status: i32) -> Vec<String> {
    let answers = cspeq(&["check", file, "--format", "json"]).exits(status).json_lines();
    let text = |answer: &serde_json::Value, key| answer[key].as_str().unwrap_or("-").to_owned();
    answers
        .iter()
        .map(|a| format!("{} {} {}", a["line"], text(a, "verdict"), text(a, "basis")))
        .collect()
}

#[test]
fn the_way_a_file_is_saved_does_not_matter() {
    let scratch = Scratch::new();
    let utf16 = format!("\u{feff}{SCRIPT}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (name, bytes) in [
        ("clean.csp", SCRIPT.as_bytes().to_vec()),
        ("windows.txt", format!("\u{feff}{}\u{1a}", SCRIPT.replace('\n', "\r\n")).into_bytes()),
        ("mac.fdr2", SCRIPT.trim_end().replace('\n', "\r").into_bytes()),
        ("tabs", SCRIPT.replace(' ', "\t").into_bytes()),
        ("pasted.cspm", SCRIPT.replace(' ', "\u{a0}").into_bytes()),
        ("latin.CSP", SCRIPT.chars().map(|c| c as u8).collect()),
        ("wide.csp", utf16),
    ] {
        let found = verdicts(&scratch.file(name, bytes), 1);
        assert_eq!(found, ["6 holds derivation", "7 fails semantics"], "{name}");
    }
}

#[test]
fn whatever_is_finite_gets_a_derivation() {
    let script = "\
channel up, down
channel c : {0..5}
COUNT(n) = if n == 0 then STOP else up -> COUNT(n - 1)
P(i) = c.i -> STOP
assert COUNT(3) = up -> up -> up -> STOP
assert ||| i : {0..5} @ P(i) = ||| i : {0..5} @ P(5 - i)
assert || i : {0..1} @ [{c.i, up}] (up -> P(i)) = up -> (P(0) ||| P(1))
assert up -> SKIP ; down -> STOP = up -> down -> STOP
assert COUNT(1) [[ up <- up, up <- down ]] = up -> STOP [] down -> STOP
";
    let expected = [
        "5 holds derivation",
        "6 holds derivation",
        "7 holds derivation",
        "8 holds derivation",
        "9 holds derivation",
    ];
    assert_eq!(verdicts(&Scratch::new().file("finite.csp", script), 0), expected);
}

#[test]
fn a_parameter_may_be_bounded_by_its_context_alone() {
    let script = "\
channel up, down
channel value : {0..2}
COUNT(n) = up -> COUNT(n + 1) [] n > 0 & down -> COUNT(n - 1) [] value!n -> COUNT(n)
TWICE = up -> up -> down -> down -> TWICE
assert TWICE = (COUNT(0) [| {| up, down, value |} |] TWICE)
";
    assert_eq!(verdicts(&Scratch::new().file("count.csp", script), 0), ["5 holds derivation"]);
}

#[test]
fn what_is_unsupported_leaves_the_rest_to_be_checked() {
    let script = "\
channel a
external chase
module M
exports
  P = a -> P
endmodule
Q = chase(a -> Q)
assert M::P [T= STOP
assert Q :[deadlock free]
assert a -> STOP [T= STOP
";
    let file = Scratch::new();
    let file = file.file("mixed.csp", script);
    assert_eq!(verdicts(&file, 3), ["8 unsupported -", "9 unsupported -", "10 holds derivation"]);
    cspeq(&["check", &file]).warns("modules are not supported").warns("mixed.csp:3:8");
}

#[test]
fn an_error_in_a_process_is_bad_input_at_its_place() {
    let scratch = Scratch::new();
    for assertion in ["P(0) :[deadlock free]", "P(0) = STOP", "P(0) = P(0)"] {
        let script = format!("channel c : {{0..2}}\nP(n) = c!n -> P(n + 1)\nassert {assertion}\n");
        cspeq(&["check", &scratch.file("range.csp", script)])
            .exits(2)
            .warns("`c.3` is outside the type of `c`")
            .warns("range.csp:2:8");
    }
}

#[test]
fn a_function_that_loops_is_refused_with_the_option_that_allows_more() {
    let script = "f(n) = f(n + 1)\nassert f(0) > 0 & STOP [T= STOP\n";
    let scratch = Scratch::new();
    let run = cspeq(&["check", &scratch.file("loop.csp", script), "--max-depth", "500"]).exits(3);
    assert!(
        format!("{}{}", run.stdout, run.stderr)
            .contains("500 nested calls (raise it with --max-depth)")
    );
}

#[test]
fn the_script_in_the_manual_holds() {
    let page = include_str!("../../docs/syntax.md");
    let (script, _) = page.split_once("```csp\n").unwrap().1.split_once("```").unwrap();
    assert_eq!(verdicts(&Scratch::new().file("manual.csp", script), 0).len(), 3);
}

#[test]
fn data_cannot_depend_on_a_variable() {
    let scratch = Scratch::new();
    let script = scratch.file("defs.csp", "channel a, b\nchannel c : Proc\nF(X) = X\nA = a -> A\n");
    let prove = |goal: &str| cspeq(&["prove", "-f", &script, goal]);
    for binder in ["forall P, Q @", ""] {
        for condition in [
            "<P> == <STOP>",
            "<P> != <Q>",
            "(1, P) < (1, Q)",
            "<P> <= <Q, P>",
            "{P} <= {STOP, DIV}",
            "<a -> P> == <a -> STOP>",
            "<F(P)> == <F(STOP)>",
            "<(\\ x @ (\\ y @ x))(P)> == <(\\ x @ x)>",
            "<(mu X . a -> X [] P)> == <STOP>",
            "member(P, {STOP})",
            "member(STOP, {P})",
            "member(P.1, {STOP}.{1})",
            "elem(P, <STOP>)",
            "card({P, Q}) == 2",
            "card(set(<P, Q>)) == 2",
            "card(union({P}, {Q})) == 2",
            "empty(inter({P}, {Q}))",
            "empty(diff({STOP, DIV}, {P}))",
            "mapMember((| STOP => 1 |), P)",
            "(| P => 1, Q => 2 |) == (| |)",
            "empty(relational_image({(STOP, 1)})(P))",
            "show(P) == \"STOP\"",
        ] {
            let run = prove(&format!("{binder} (if {condition} then P else Q) = Q")).exits(3);
            let said = run.stdout + &run.stderr;
            assert!(said.contains("stands for any process"), "{condition}: {said}");
        }
        for goal in
            ["(||| x : {P, Q} @ x) = P ||| Q", "(c!P -> STOP) \\ {c.STOP} [] P = c!P -> STOP [] P"]
        {
            prove(&format!("{binder} {goal}")).exits(3);
        }
        for goal in [
            "(||| x : <P, Q> @ x) = P ||| Q",
            "([] x : {P, P} @ x) = P",
            "([] (e, x) : {(a, P), (b, Q)} @ e -> x) = a -> P [] b -> Q",
            "(if <P> == <P> then P else Q) = P",
            "([] x : {A, F(STOP), (mu X . b -> X)} @ x) [] P = P [] A [] (mu X . b -> X)",
        ] {
            prove(&format!("{binder} {goal}")).exits(0);
        }
    }
    prove("(if P == Q then P else STOP) = STOP").exits(3);
    prove("(if P == Q then STOP else F(P)) = F(P)").exits(3);
    prove("(if x == y then STOP else x -> P) = x -> P").exits(0);
}

#[test]
fn a_claim_that_uses_events_is_refuted_only_by_declared_events() {
    let scratch = Scratch::new();
    let script = scratch.file(
        "events.csp",
        "channel a\n\
         LATE(n) = if n == 0 then RUN(Events) else STOP |~| LATE(n - 1)\n\
         assert forall P @ RUN(Events) [T= P\n\
         assert forall P @ LATE(100) [T= P\n\
         assert forall P @ STOP [T= P [| diff(Events, {a}) |] STOP\n\
         assert forall P @ RUN({a}) [T= P\n",
    );
    let expected = ["3 unknown -", "4 unknown -", "5 fails semantics", "6 fails semantics"];
    assert_eq!(verdicts(&script, 1), expected);
    for (goal, place) in
        [("(z -> STOP) \\ Events = STOP", ":1:2"), ("STOP \\ Events = z -> STOP", ":1:17")]
    {
        cspeq(&["prove", "-f", &script, goal]).exits(2).warns("`z` is not declared").warns(place);
    }
}

#[test]
fn slips_get_a_hint() {
    for (goal, hint) in [
        ("a -> Stop = a -> STOP", "did you mean `STOP`?"),
        ("skip = SKIP", "did you mean `SKIP`?"),
        ("P -> P = P -> P", "both as an event and as a process"),
        ("P [= Q", "`[CS=`, `[FD=`"),
        ("P == Q", "with one `=`"),
        ("P [ ] Q = P ||| Q", "without a space"),
        ("DIV :[divergence free [T]]", "traces cannot show"),
        ("STOP :[deadlock free [T]]", "traces cannot show"),
    ] {
        cspeq(&["prove", goal]).exits(2).warns(hint);
    }
    cspeq(&["prove", "forall Stop @ stop -> Stop = stop -> Stop"]).exits(0);
    cspeq(&["prove", "DIV :[divergence free [F]]"]).exits(1).says("failures-divergences");
    cspeq(&["prove", "(a -> STOP [{a}||{b}] b -> STOP) = a -> STOP ||| b -> STOP"])
        .exits(0)
        .says("first translated");
    let scratch = Scratch::new();
    let laws = "law A: STOP = STOP\nlaw A: DIV = DIV\nlaw S1: STOP = STOP\n";
    let script = scratch.file("laws.csp", format!("channel c : Int\n{laws}"));
    cspeq(&["prove", "-f", &script, "c?x -> STOP = STOP"])
        .exits(3)
        .warns("give the input a set")
        .warns("`A` is also the name of an earlier law")
        .warns("`S1` is also the name of a built-in law");
}

#[test]
fn recursion_through_hiding_or_choice_has_few_states() {
    let scratch = Scratch::new();
    let script = scratch.file(
        "loops.csp",
        "R = (a -> R) \\ {a}\nH = a -> b -> (H \\ {b})\nP = a -> STOP [] b -> P [] P\n\
         Q = (Q |~| b -> Q) [] a -> Q\n\
         assert R :[deadlock free [F]]\nassert H :[divergence free]\n\
         assert not P :[divergence free]\nassert Q :[deadlock free [F]]\n\
         assert R = DIV\nassert P [T= Q \\ {a}\n",
    );
    cspeq(&["check", &script, "--max-states", "100"]).exits(0);
}

/// The lines at which `check` finds errors, after seeing that all who load a script agree.
fn lines_with_errors(script: &str) -> Vec<usize> {
    let scratch = Scratch::new();
    let file = scratch.file("s.csp", script);
    let errors = cspeq(&["check", &file]).exits(2).stderr;
    assert_eq!(cspeq(&["prove", "STOP = STOP", "--file", &file]).exits(2).stderr, errors);
    let loaded = crate::common::cspeq_with_input(&[], &format!(":load {file}\n")).exits(2);
    assert_eq!(loaded.stderr.matches("error: ").count(), errors.matches("error: ").count());
    let line = |place: &str| place.split(':').next().unwrap().parse().unwrap();
    errors.split(&format!("--> {file}:")).skip(1).map(line).collect()
}

#[test]
fn several_errors_are_reported_in_order() {
    for (script, lines) in [
        ("P = a -> )\nQ = STOP\nR = [] ->\nassert P [T= ~\n", &[1, 3, 4][..]),
        ("P = (a -> STOP\nQ = a => STOP\n", &[2, 2]),
        (
            "channel a\nassert X [T= P\nP = b -> Y\nQ = a -> STOP \\ Z\nassert Q = Q\n",
            &[2, 3, 3, 4],
        ),
        ("include \"one\"\ninclude \"two\"\nP = Q\n", &[1, 2]),
        ("Q = STOP\nQ = DIV\nP = STOP\nP = Undefined\n", &[2, 4]),
    ] {
        assert_eq!(lines_with_errors(script), lines, "{script}");
    }
    let many: String = (0..50).map(|n| format!("P{n} = a -> Q{n}\n")).collect();
    assert_eq!(lines_with_errors(&many), Vec::from_iter(1..=20));
    assert_eq!(lines_with_errors(&many.replace("->", "=>")), Vec::from_iter(1..=20));
    let error = cspeq::Prover::new().with_script(&many).unwrap_err();
    assert_eq!(error.to_string(), "<script>:1:11: `Q0` is not defined");
    let marked = Scratch::new();
    let file = marked.file("m.txt", "let A = a => STOP\nlet B = b => STOP\nA\n= { S1 }\nB\n");
    cspeq(&["mark", &file]).exits(2).warns("m.txt:1:11").warns("m.txt:2:11");
}

#[test]
fn one_mistake_is_one_error() {
    assert_eq!(lines_with_errors("Timed(f) {\nX = ->\nY = STOP }\n"), [2]);
    for script in [
        "P = let\nA = a => STOP\nB = A\nwithin B\nQ = P\n",
        "module M\nA = a => STOP\nB = A\nexports\nC = B\nendmodule\nQ = STOP\n",
        "Timed(f) {\nA = a => STOP\nB = A\n}\n",
        "P = (a -> STOP\nQ = P\n",
        "P = a ->\nchannel a\n",
        "P = a => STOP\n  [] b -> Undefined\n{-\nQ = )\n-}\n",
        "channel a\nP = b -> P\nQ = b -> Q\nassert P \\ {b} = Q\n",
        "channel a\nchannel c : Unneeded\nassert Missing = STOP\n",
        "f(x, y) = 0\nf(1) = 1\nf(2) = 2\n",
    ] {
        assert_eq!(lines_with_errors(script).len(), 1, "{script}");
    }
}

#[test]
fn includes_go_through_the_loader() {
    fn keeps_auto_traits(_: &(impl Send + Sync + Unpin + UnwindSafe + RefUnwindSafe)) {}
    let prover = cspeq::Prover::new().with_loader(|path| match path.to_str() {
        Some("lib/p.csp") => Ok(b"include \"../a.csp\"\nP = a -> STOP".to_vec()),
        Some("a.csp") => Ok(b"channel a".to_vec()),
        Some("loop.csp") => Ok(b"include \"./lib/../loop.csp\"".to_vec()),
        _ => Err(std::io::ErrorKind::NotFound.into()),
    });
    keeps_auto_traits(&prover);
    let load = |script| prover.clone().with_script(script).map(drop).map_err(|it| it.to_string());
    assert_eq!(load("include \"lib/p.csp\"\ninclude \"a.csp\"\nQ = a -> P"), Ok(()));
    assert!(load("include \"loop.csp\"").unwrap_err().ends_with("includes itself"));
    assert!(load("include \"examples/gaps.csp\"").unwrap_err().contains("cannot read"));
}
