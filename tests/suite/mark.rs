//! `cspeq mark`: what it accepts, what it rejects, and what it says.

use crate::common::{Run, Scratch, cspeq, pairs};

fn mark_with(text: impl AsRef<[u8]>, options: &[&str]) -> Run {
    let scratch = Scratch::new();
    cspeq(&[&["mark", &scratch.file("proof.txt", text)], options].concat())
}

fn mark(text: &str) -> Run {
    mark_with(text, &[])
}

fn step(from: &str, reason: &str, to: &str) -> Run {
    mark(&format!("  {from}\n= {{ {reason} }}\n  {to}\n"))
}

#[test]
fn the_exercises_are_what_they_say() {
    let [correct, faulty] =
        ["correct", "faulty"].map(|name| format!("examples/exercises/{name}.txt"));
    cspeq(&["mark", &correct]).exits(0).says("correct: 3 steps").says("checked by the kernel");
    cspeq(&["mark", &faulty, &correct])
        .exits(1)
        .says("faulty.txt:16: incorrect: step 4")
        .says("16 >| = { E2 }")
        .says("correct.txt: correct");
    cspeq(&["mark", "absent.txt", &faulty]).exits(2).warns("cannot read absent.txt").says("step 4");
}

#[test]
fn steps_that_follow() {
    for (from, reason, to) in [
        ("P", "S1", "P [> P"),
        ("P", "s1 backwards", "P [> P"),
        ("DIV [] DIV", "Div, an added law", "DIV"),
        ("a -> (P [> P) [] (Q [> Q)", "S1, left to right", "a -> P [] Q"),
        ("P [] (Q [] R)", "E2, E3", "R [] Q [] P"),
        ("P [] (Q [] (R [] S))", "E3", "P [] Q [] R [] S"),
        ("STOP [] P", "E2, E4", "P"),
        ("(P [] Q) |~| (Q [] P [] STOP)", "rearranging", "Q [] P"),
        ("P [> (Q [> Q)", "S2, S3", "(P [] Q) [> Q"),
        ("(P [> Q) [> R", "S3, E2", "(Q [] P) [> R"),
        ("(Q |~| R) [] P", "E2, D1", "(P [] Q) |~| (P [] R)"),
        ("STOP", "T5, right to left", "STOP [| {a} |> DIV"),
        (
            "(a -> P [] (b -> Q [] c -> R)) \\ {d}",
            "H5",
            "a -> (P \\ {d}) [] (b -> (Q \\ {d}) [] c -> (R \\ {d}))",
        ),
        ("(DIV [] a -> P [] b -> Q) \\ {b}", "H6", "(DIV [] a -> (P \\ {b})) [> (Q \\ {b})"),
        (
            "c -> P [] (a -> P ||| b -> Q)",
            "P4",
            "c -> P [] b -> (a -> P ||| Q) [] a -> (P ||| b -> Q)",
        ),
    ] {
        step(from, reason, to).exits(0).says("correct: 1 step\n");
    }
}

#[test]
fn steps_that_do_not_follow_are_explained() {
    for (from, reason, to, advice) in [
        ("P [> P", "S1, right to left", "P", "S1 is used left to right, not right to left"),
        ("P [] (Q [] R)", "E3, right to left", "P [] Q [] R", "The direction is the other one"),
        ("(P [> Q) [> R", "S4", "(P [] Q) [> R", "{ S3 } would do"),
        ("P", "I1", "STOP [> P", "{ S5, right to left } would do"),
        ("P [] (Q [] R)", "E3", "R [] Q [] P", "{ rearranging } would do"),
        ("(P [> Q) [> R", "S3", "(Q [] P) [> R", "{ S3, rearranging } would do"),
        ("P [> Q", "S3", "(P [] Q) [> Q", "true, but takes more than one use"),
        ("(P [> P) [> (P [> P)", "S1", "P", "true, but takes more than one use"),
        ("a -> STOP [> b -> STOP", "S1", "b -> STOP", "Why not: "),
        ("P [] P", "E2, E3", "P", "False when P = "),
        ("(a -> P) [| {a} |> Q", "T3", "a -> (P [| {a} |> Q)", "The step is false"),
        ("a -> P ||| b -> Q", "P4", "a -> (P ||| b -> Q)", "The step is false"),
        ("mu X . a -> (X [> X)", "S1", "mu X . a -> X", "takes a proof about recursion"),
    ] {
        step(from, reason, to).exits(1).says("proof.txt:2: incorrect: step 1").says(advice);
    }
}

#[test]
fn a_step_without_a_law_is_told_one() {
    mark("STOP [> P\n= P\n= P |~| P\n")
        .exits(0)
        .says("line 2: No law is named; { S5 } would do")
        .says("line 3: No law is named; { I1, right to left } would do");
    mark("P [> Q\n= (P [] Q) [> Q\n").exits(1).says("does not follow by one law");
}

#[test]
fn layouts_are_free() {
    for text in [
        "STOP [> P = { S5 } P = { I1 } P |~| P",
        "STOP [> P = { S5 }\n  P = { I1 }\n  P |~| P",
        "{- = { S9 } -}\n  STOP -- = no step\n    [> P\n\n= { S5 } -- why\n\n  P\n= { I1 } (P\n  |~|\n  P)\n",
        "channel c : {0..1}\nA = c?x -> STOP\nlet B(p) = STOP [> p\nB(A)\n= { S5 }\nA\n= { I1 }\nA |~| A\n",
        "STOP [> P = P |~| P\n\nSTOP [> P\n= { S5 }\nP\n= { I1 }\nP |~| P\n",
        "law Mine: P |~| P = STOP [> P\nSTOP [> P\n= { S5 }\nP\n= { I1 }\nP |~| P\n",
        "Lemma 1:\n STOP [> X\n= { S5 }\n X\nGoal:\n STOP [> a -> P\n= { Lemma 1 }\n a -> P\n",
        "assert P [FD= P [] P\nP |~| (P [] P)\n= { E1 }\nP |~| P\n= { I1 }\nP\n",
        "Model: fd\nP [] (P [] P)\n= { E1 }\nP [] P\n= { E1 }\nP\n",
    ] {
        mark(text).exits(0).says("correct: 2 steps");
    }
    let utf16: Vec<_> = "\u{feff}STOP [> P\r\n= { S5 }\r\nP\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    mark_with(utf16, &[]).exits(0);
}

#[test]
fn a_stated_goal_must_be_connected() {
    let chain = "STOP [> (P [> P)\n= { S5 }\nP [> P\n";
    mark(&format!("Goal: STOP [> (P [> P) = P\n{chain}"))
        .exits(1)
        .says("proof.txt:4: incorrect: the chain does not end")
        .says("One step is missing: { S1 } would do");
    mark(&format!("Goal: STOP = DIV\n{chain}")).exits(1).says("does not start");
    mark(&format!("Lemma L: P = STOP\n{chain}Goal:\nDIV\n= {{ L }}\nSTOP\n"))
        .exits(1)
        .says("in L, ");
}

#[test]
fn a_lemma_is_derived_or_loaded() {
    let scratch = Scratch::new();
    let script = scratch.file("laws.csp", "P = a -> STOP\nlaw L: forall P @ P [> P = P\n");
    let chain = "Goal:\nDIV\n= { L }\nDIV [> DIV\n";
    let quoting = format!("L: P [> P = P, proved earlier\n{chain}");
    mark(&quoting).exits(1).says("proof.txt:1: incorrect: in L, no derivation is given");
    mark_with(&quoting, &["--file", &script]).exits(0);
    mark_with(format!("L: DIV = DIV [> DIV\n{chain}"), &["--file", &script])
        .exits(1)
        .says("L says: P [> P = P");
    for lemma in ["S1: P [> P = P\n", "s1:\nP [> P\n= { S1 }\nP\n"] {
        mark(&format!("{lemma}{chain}")).exits(2).warns("`S1` is a law");
    }
}

#[test]
fn the_loaded_script_keeps_its_meaning() {
    let scratch = Scratch::new();
    let script =
        scratch.file("s.csp", "e = a\nSPEC = a -> STOP\nIMPL = b -> STOP\nF(x) = x -> STOP\n");
    let under = |text: &str| mark_with(text, &["--file", &script]);
    under("Laws: H5\n(e -> STOP) \\ {a}\n= { H5 }\ne -> (STOP \\ {a})\n").exits(1);
    let chain = "Goal:\nSPEC [> IMPL\n= { S1 }\nIMPL\n";
    for definition in ["SPEC = IMPL", "let a = b", "channel SPEC", "let DIV = STOP"] {
        under(&format!("{definition}\n{chain}")).exits(2).warns("cannot be defined here");
    }
    for name in ["SPEC", "F(a)"] {
        let named = |body| {
            format!(
                "Laws: S1\n\nNames:\n  {name} = {body}\n\nGoal:\n{name} [> {name}\n= {{ S1 }}\n{name}\n"
            )
        };
        under(&named("b -> STOP")).exits(2).warns("otherwise").warns("proof.txt:4:3");
        under(&named("a -> STOP")).exits(0);
    }
    under(&format!("include \"{script}\"\nSTOP [> SPEC\n= {{ S5 }}\nSPEC\n")).exits(0);
    under("Goal: forall SPEC @ STOP [> (\\ x @ x)(SPEC) = SPEC\nSTOP [> SPEC\n= { S5 }\nSPEC\n")
        .exits(0)
        .says("closed instances");
}

#[test]
fn a_lemma_of_own_output_keeps_its_variables() {
    let scratch = Scratch::new();
    let script = scratch.file("s.csp", "P = a -> STOP\n");
    let text =
        |lemma| format!("Laws: S1\n\nLemma 1:\n{lemma}\nGoal:\nDIV [> DIV\n= {{ Lemma 1 }}\nDIV\n");
    mark_with(text("P [> P\n= { S1 }\nP"), &["--file", &script]).exits(0);
    mark_with(text("P [> a -> STOP\n= { S1 }\nP"), &["--file", &script])
        .exits(1)
        .says("incorrect: step 1 does not follow by Lemma 1");
}

#[test]
fn the_file_cannot_overrule_the_model() {
    let text = "Model: fd\nP [] P\n= { E1 }\nP\n";
    mark_with(text, &["--model", "cs"]).exits(2).warns("--model is `cs`").warns("proof.txt:1:1");
    mark_with(text, &["--model", "fd"]).exits(0);
}

#[test]
fn namesakes_stay_apart() {
    let lemma = "Lemma 1:\n(let P = a -> STOP within P)\n= { I1 }\na -> STOP |~| a -> STOP\n";
    mark(&format!("{lemma}Goal:\n(let P = b -> P within P [] STOP)\n= {{ E4 }}\nP\n")).exits(0);
    let names = "Laws: E2\n\nNames:\n  F({a}) = a -> STOP\n  F(<a>) = b -> STOP\n\nGoal:\n";
    mark(&format!("{names}F({{a}}) [] F(<a>)\n= {{ E2 }}\nb -> STOP [] a -> STOP\n")).exits(0);
}

#[test]
fn laws_that_a_step_does_not_need_are_named() {
    step("P [> P", "S1, Prune, T4", "P")
        .exits(0)
        .says("line 2: This step does not need Prune, T4.");
}

#[test]
fn bad_input_names_its_place() {
    step("P", "S9", "Q").exits(2).warns("there is no law `S9`").warns("proof.txt:2:5");
    step("P [] P", "E1", "P").exits(2).warns("--model fd");
    step("P", "S1", "P [> [> P").exits(2).warns("proof.txt:3:8");
    step("P", "S1", "(P [> P").exits(2).warns("proof.txt:3");
    mark("P\n= { S1\nP [> P\n").exits(2).warns("never closed");
    mark("P\n= { S1 }\n").exits(2).warns("expected a term");
    mark("= { S1 }\nP\n").exits(2).warns("proof.txt:1:1");
    mark("P\n= { S1 }\nP [> P\nQ\n").exits(2).warns("not joined").warns("proof.txt:4");
    mark("-- nothing\n").exits(2).warns("has no derivation");
    mark("Goal: P :[deadlock free]\nP\n").exits(2).warns("the laws derive only");
    mark_with("P [> P\n= { S1 }\nP\n", &["--without", "S1"]).exits(2).warns("left it out");
    step("SKIP [> SKIP", "S1", "SKIP").exits(0).says("proved: SKIP [> SKIP = SKIP");
}

#[test]
fn an_unsound_law_is_not_called_correct() {
    let scratch = Scratch::new();
    let laws = scratch.file("bad.ax", "law Bad: P [> Q = Q\n");
    let run = mark_with("a -> STOP [> STOP\n= { Bad }\nSTOP\n", &["--axioms", &laws]).exits(4);
    assert!(!run.stdout.contains("correct") && !run.stdout.contains("proved"), "{}", run.stdout);
}

#[test]
fn a_correct_chain_becomes_a_certificate() {
    let scratch = Scratch::new();
    let certificate = scratch.path("proof.json");
    cspeq(&["mark", "examples/exercises/correct.txt", "--format", "json", "-o", &certificate])
        .exits(0);
    cspeq(&["verify", &certificate]).exits(0).says("P [> Q = (P [] Q) [> Q");
    let run = cspeq(&["mark", "examples/exercises/faulty.txt", "--format", "json"]).exits(1);
    assert_eq!(run.warns("step 4").stdout, "");
}

/// Marks the prover's own output for every `stride`th equation that holds.
fn round_trip(format: &str, model: &str, stride: usize) {
    let column = if model == "cs" { 0 } else { 3 };
    let pairs = pairs().into_iter().filter(|pair| pair.relations[column] == "equal");
    let mut marked = 0;
    for pair in pairs.step_by(stride) {
        let goal = format!("{} = {}", pair.left, pair.right);
        let proof = cspeq(&["prove", &goal, "--model", model, "--format", format, "--full"]);
        // `steps` refuses a derivation that is too long, and does not name its model.
        if format == "steps" && proof.status == 3 {
            continue;
        }
        let options: &[&str] = if format == "steps" { &["--model", model] } else { &[] };
        let run = mark_with(proof.exits(0).stdout, options);
        assert_eq!(run.status, 0, "{goal}\n{}{}", run.stdout, run.stderr);
        assert!(!run.stdout.contains("line "), "{goal}\n{}", run.stdout);
        marked += 1;
    }
    assert!(marked >= 5, "only {marked} derivations were marked");
}

#[test]
fn own_output_is_accepted() {
    round_trip("text", "cs", 12);
    round_trip("steps", "cs", 24);
    round_trip("text", "fd", 40);
}

#[test]
#[ignore = "takes minutes"]
fn own_output_is_accepted_for_every_equation() {
    for (format, model, stride) in
        [("text", "cs", 1), ("text", "fd", 4), ("steps", "cs", 6), ("steps", "fd", 12)]
    {
        round_trip(format, model, stride);
    }
}

#[test]
fn own_output_with_names_is_accepted() {
    let scratch = Scratch::new();
    let script = scratch.file(
        "names.csp",
        "channel a, b\nchannel c : {0..2}\n\
         P = a -> STOP |~| b -> STOP\nQ = c.0 -> Q\n\
         N(0) = STOP\nN(n) = c.n -> N(n - 1)\nSOME(s) = [] x : s @ x -> a -> STOP\n\
         law Sat: forall X, Y @ X [> Y = (X [] Y) [> Y\n",
    );
    for goal in [
        "(P ||| N(2)) [> Q = ((N(2) ||| P) [] Q) [> Q",
        "b -> SOME({a, b}) [> b -> SOME({a, b}) = b -> SOME({a, b})",
        "P [> N(1) [CS= N(1)",
    ] {
        let proof = cspeq(&["prove", goal, "--file", &script]).exits(0);
        mark_with(&proof.stdout, &[]).exits(proof.stdout.contains("proved earlier").into());
        mark_with(&proof.stdout, &["--file", &script]).exits(0);
    }
}

const VENDING: &str = include_str!("../../examples/exercises/vending.txt");
const MACHINES: &str = "let VM = coin -> VM2\nlet VM2 = choc -> VM\nlet W = coin -> choc -> W\n";
const RECURSIVE: &str = "tests/fixtures/repl/recursive.csp";

#[test]
fn the_vending_machine_in_several_layouts() {
    mark(VENDING).exits(0).says("correct: 4 steps\nproved: VM = W\n");
    mark_with(VENDING, &["--file", "examples/exercises/vending.csp"]).exits(0);
    let chain = "W\n= { unfold W } coin -> choc -> W\n= { (1) } coin -> choc -> VM\n\
                 = { fold VM2 } coin -> VM2\n= { definition } VM\n";
    for (before, after, proved) in [
        ("Assume: VM = W\n", "", "VM = W"),
        ("Goal: W = VM\nAssume:\n  VM = W\n", "By guarded recursion we are done.\n", "W = VM"),
        ("Assume: VM = W\nGoal: VM = W\n", "So by guarded recursion it holds.\n", "VM = W"),
        (
            "Model: t\nAssume: VM = W\n",
            "So, by guarded recursion, (1) holds.\nGoal: VM \\ {a} [T= W \\ {a}\n\
             (VM \\ {a}) |~| (W \\ {a})\n= { (1), I1 } VM \\ {a}\n",
            "VM \\ {a} [T= W \\ {a}",
        ),
    ] {
        mark(&format!("{MACHINES}{before}{chain}{after}"))
            .exits(0)
            .says(&format!("proved: {proved}\n"));
    }
}

#[test]
fn misused_assumptions_are_explained() {
    for (text, what, advice) in [
        ("Assume: VM = STOP\nVM\n= { (1) } STOP\n", "without a guard", "That is circular"),
        (
            "Assume: STOP = DIV\nLemma L:\nSTOP [> STOP\n= { (1) } STOP [> DIV\n\
             Equation (1):\nSTOP\n= { S5 } STOP [> STOP\n= { L } STOP [> DIV\n= { S5 } DIV\n",
            "step 2 uses an assumption without a guard",
            "uses L before any event",
        ),
        (
            "Assume: STOP = DIV\nGoal:\na -> STOP\n= { (1) } a -> DIV\n",
            "(1) is assumed but never proved",
            "Write `Equation (1):`",
        ),
        (
            "Assume: STOP = DIV\nEquation (1):\na -> STOP\n= { (1) } a -> DIV\n",
            "does not start at a side",
            "should be STOP",
        ),
        (
            "Assume: STOP = DIV\n(a -> STOP) \\ {a}\n= { (1) } (a -> DIV) \\ {a}\n",
            "does not follow by (1)",
            "hiding can turn the event that guards it into a silent step",
        ),
        (
            "Assume: VM = W\nGoal:\nVM ||| STOP\n= W ||| STOP\n",
            "does not follow by one law",
            "here it stands under parallel",
        ),
        (
            "VM\n= { definition of VM } coin -> VM\n",
            "by definition of VM",
            "says: VM = coin -> VM2",
        ),
        ("VM\n= { S1 } coin -> VM2\n", "by S1", "{ definition of VM } would do"),
        (
            "Goal: VM = STOP\nAssume: W = W\n",
            "the goal is none of the equations",
            "End with a chain",
        ),
    ] {
        mark(&format!("{MACHINES}{text}")).exits(1).says(what).says(advice);
    }
    mark(&format!("{MACHINES}VM\n= {{ (1) }} W\n")).exits(2).warns("no equation (1) is assumed");
    mark("let P = a -> P [] Z\nP\n= { definition of P } a -> P [] Z\n")
        .exits(2)
        .warns("`Z` in it is not defined");
}

#[test]
fn recursive_proofs_are_accepted_as_they_are_printed() {
    let script = include_str!("../fixtures/repl/recursive.csp");
    for goal in script.lines().filter_map(|line| line.strip_prefix("assert ")) {
        for format in ["text", "steps"] {
            let proof =
                cspeq(&["prove", goal, "--file", RECURSIVE, "--format", format]).exits(0).stdout;
            for options in [&["--file", RECURSIVE][..], &[]] {
                let marked = mark_with(&proof, options).exits(0).says("\nproved: ").stdout;
                assert!(!marked.contains("  line "), "{goal}: {marked}");
            }
        }
    }
}

#[test]
fn a_compositional_proof_is_accepted() {
    let cell = |n| format!("(mu X . e{n} -> e{} -> X)", n + 1);
    let cells = (1..6).fold(cell(0), |left, n| format!("({left} [| {{e{n}}} |] {})", cell(n)));
    let counter = "let C(k) = k < 6 & e0 -> C(k + 1) [] k > 0 & e6 -> C(k - 1) within C(0)";
    let goal = format!("{cells} \\ {{e1, e2, e3, e4, e5}} = ({counter})");
    let proof = cspeq(&["prove", &goal]).exits(0).stdout;
    assert!(proof.matches("\nAssume:\n").count() > 2, "{proof}");
    mark(&proof).exits(0).says("correct: ");
}

#[test]
fn a_recursive_definition_of_the_script_cannot_be_changed() {
    let changed = VENDING.replace("VM2 = choc -> VM", "VM2 = STOP");
    mark_with(changed, &["--file", "examples/exercises/vending.csp"])
        .exits(2)
        .warns("the loaded script defines `VM2` otherwise");
    for (name, body) in [("B0", "STOP"), ("COUNT(0)", "STOP"), ("RUN({a})", "STOP")] {
        let reason = format!("definition of {name}");
        for text in [
            format!(
                "Laws: none\n\nDefinitions:\n  {name} = {body}\n\nGoal:\n  {name}\n= {{ {reason} }}\n  {body}\n"
            ),
            format!(
                "Laws: none\n\nDefinitions:\n  U = U\n\nNames:\n  {name} = {body}\n\nGoal:\n  {name}\n"
            ),
            format!("model\tcs\ndefine\t{name}\t{body}\ngoal\nstart\t{name}\n{reason}\t{body}\n"),
        ] {
            mark_with(text, &["--file", RECURSIVE]).exits(2).warns("otherwise");
        }
    }
}

#[test]
fn a_cycle_is_held_to_its_rule() {
    let proof = cspeq(&["prove", "l -> (H \\ {h}) = l -> (G \\ {h})", "--file", RECURSIVE]).stdout;
    let fair = proof.replace("So each equals:\n  - (DIV [] ", "So each equals:\n  - (");
    mark(&fair).exits(1).says("the rule for cycles gives another equation");
    let open =
        "Lemma 1:\nThese lie on one cycle of silent steps:\n  - (h -> STOP) \\ {h}\nGoal:\nSTOP\n";
    mark(open).exits(1).says("do not lie on one cycle");
}

#[test]
fn a_named_law_about_recursion_can_be_cited() {
    let scratch = Scratch::new();
    let script =
        scratch.file("vm.csp", format!("{}law Same: VM = W\n", MACHINES.replace("let ", "")));
    let own =
        cspeq(&["prove", "VM \\ {a} = W \\ {a}", "--file", &script]).says("proved earlier").stdout;
    for text in [own.as_str(), "VM ||| VM\n= { Same } W ||| W\n"] {
        mark_with(text, &["--file", &script]).exits(0).says("correct: 1 step\n");
    }
}

#[test]
fn a_lemma_may_have_the_name_of_a_law_beyond_the_paper() {
    let file = |name: &str| {
        format!(
            "Lemma {name}: STOP [] STOP = STOP\n  STOP [] STOP\n= {{ E4 }}\n  STOP\n\n\
             Theorem: a -> (STOP [] STOP) = a -> STOP\n  a -> (STOP [] STOP)\n= {{ {name} }}\n  a -> STOP\n"
        )
    };
    mark(&file("HX")).exits(0);
    mark(&file("H5")).exits(2).warns("`H5` is a law, so a lemma needs another name");
}

#[test]
fn a_listed_name_cannot_hide_an_operator() {
    for head in ["P [] P", "P[]P", "P[[a<-b]]", "F(1) [] F(1)"] {
        let file = format!(
            "Laws: I1\n\nNames:\n  {head} = Q |~| Q\n\nGoal: {head} = Q\n  {head}\n= {{ I1 }}\n  Q\n"
        );
        assert_ne!(mark(&file).status, 0, "{head}");
    }
}

#[test]
fn own_proofs_with_an_expanded_parallel_or_a_folded_specification_are_accepted() {
    for goal in [
        "(SKIP [] a -> STOP) [ {a} || {} ] STOP = a -> STOP",
        "(SKIP [] a -> b -> STOP) [ a <-> c ] (c -> STOP) = b -> STOP",
        "a -> DIV :[deterministic [F]]",
        "DIV :[deadlock free [F]]",
    ] {
        let proof = cspeq(&["prove", goal, "--format", "text", "--cross-check", "steps"]).exits(0);
        mark(&proof.stdout).exits(0);
    }
}
