//! `explain`, as text.

use crate::common::{Run, Scratch, cspeq, pairs};

/// Explains a goal, with the output on one line so that wrapping does not matter.
fn explain(goal: &str, options: &[&str]) -> Run {
    let mut run = cspeq(&[&["explain", goal], options].concat());
    run.stdout = run.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    run
}

#[track_caller]
fn in_order(run: &Run, parts: &[&str]) {
    let mut rest = run.stdout.as_str();
    for part in parts {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} in {rest}")).1;
    }
}

#[test]
fn a_true_goal_goes_through_each_stage_in_order() {
    let goal = "a -> b -> STOP |~| a -> (b -> STOP |~| c -> STOP) \
                = a -> (c -> STOP |~| b -> STOP) |~| a -> b -> STOP";
    let run = explain(goal, &["--cross-check", "steps"]).exits(0);
    in_order(
        &run,
        &[
            "Stage 1: normal form",
            "b -> STOP |~| c -> STOP = { E4, S5, S6 } STOP [> (b -> STOP |~| c -> STOP)",
            "Stage 2: saturation",
            "The top gains `a -> b -> STOP` and",
            "Stage 3: pruning",
            "`a -> b -> STOP` is dropped beside `a -> (STOP [> (b -> STOP |~| c -> STOP))`",
            "can move silently to it (sub-goal 1)",
            "Stage 4: matching",
            "f(1) = 1, g(1) = 1",
            "h(1) = 2, e(2) = 1: `a -> b -> STOP` on both sides",
            "Stage 5: induction on depth",
            "both sides have depth 2",
            "Sub-goal 1 (depth 1)",
            "proved:",
            "Cross-checked, with each of its",
        ],
    );
}

#[test]
fn the_special_cases_are_named() {
    explain("a -> STOP [] b -> STOP = b -> STOP [] a -> STOP", &[])
        .exits(0)
        .says("f(1) = 2, g(2) = 1")
        .says("the paper's case (*)");
    explain("a -> STOP = a -> STOP |~| a -> STOP", &[])
        .exits(0)
        .says("The left is a menu and the right is not");
    explain("a -> STOP |~| b -> STOP [CS= a -> STOP", &[])
        .exits(0)
        .says("By Proposition 3")
        .says("a -> STOP |~| b -> STOP |~| a -> STOP = a -> STOP |~| b -> STOP");
}

#[test]
fn a_false_goal_breaks_at_its_depth_and_ends_with_a_formula() {
    explain("a -> b -> c -> STOP = a -> b -> d -> STOP", &[])
        .exits(1)
        .says("Sub-goal 2 (depth 1, false) c -> STOP = d -> STOP The proof breaks here.")
        .says("the left has the move `c -> STOP`, and the right has no move by `c`")
        .says("In symbols: ⟨a⟩⟨b⟩");
    explain("DIV |~| a -> STOP = a -> STOP", &[]).exits(1).says("only the left can diverge");
    explain("a -> STOP [> b -> STOP = a -> STOP |~| b -> STOP", &[])
        .exits(1)
        .says("There is no e(1): the right can rest at `a -> STOP`");
    explain("not a -> STOP = STOP", &[])
        .exits(0)
        .says("is a negation")
        .says("The proof breaks here.");
}

#[test]
fn each_gap_in_the_paper_is_told_when_an_added_law_fills_it() {
    explain("DIV [] DIV = DIV", &[]).exits(0).says("Div (added)").says("removes a second");
    explain("(a -> STOP [> STOP) ||| (b -> STOP |~| c -> STOP) [CS= b -> STOP", &[])
        .says("P17 (added)")
        .says("The added laws P17 and P18 do");
    explain("a -> STOP /\\ STOP = a -> STOP", &[]).exits(0).says("leaves interrupt out");
    let plain = explain("(DIV [] a -> STOP) |~| DIV = DIV |~| (a -> STOP [] DIV)", &[]).exits(0);
    assert!(!plain.stdout.contains("Beyond the paper"), "{}", plain.stdout);
    explain("DIV [] DIV = DIV", &["--without", "Div"]).exits(3).says("it needs Div");
}

#[test]
fn failures_divergences_compares_normal_forms() {
    let fd = ["--model", "fd"];
    explain("a -> b -> STOP [] a -> c -> STOP = a -> (b -> STOP |~| c -> STOP)", &fd)
        .exits(0)
        .says("De Nicola")
        .says("D3")
        .says("both sides have reached: a -> (b -> STOP |~| c -> STOP");
    explain("a -> b -> STOP [FD= a -> (b -> STOP |~| STOP)", &[])
        .exits(1)
        .says("after `a` the proof needs")
        .says("can settle on the menu `STOP`");
}

#[test]
fn other_goals_get_a_reason_and_the_ordinary_verdict() {
    for (goal, status, reason) in [
        ("P [] Q = Q [] P", 0, "This goal has variables"),
        ("P [] P = P", 1, "This goal has variables"),
        ("P [] mu X . a -> X [T= P", 0, "This goal has variables"),
    ] {
        let verdict = cspeq(&["prove", goal]).exits(status).stdout;
        let last_line = verdict.lines().last().unwrap().trim();
        explain(goal, &[]).exits(status).says("does not apply").says(reason).says(last_line);
    }
    explain("a -> = STOP", &[]).exits(2);
}

#[test]
fn verdicts_are_those_of_the_table() {
    for pair in pairs().iter().step_by(8) {
        let goal = format!("{} = {}", pair.left, pair.right);
        for (model, relation) in [("cs", pair.relations[0]), ("fd", pair.relations[3])] {
            explain(&goal, &["--model", model])
                .exits(i32::from(relation != "equal"))
                .says("Stage 2");
        }
    }
}

#[test]
fn the_joined_proof_is_a_certificate() {
    let scratch = Scratch::new();
    let (goal, file) = (
        "(a -> STOP |~| b -> STOP) \\ {a} = b -> STOP [> (STOP |~| b -> STOP)",
        scratch.path("p.json"),
    );
    explain(goal, &["--format", "json", "-o", &file]).exits(0);
    cspeq(&["verify", &file]).exits(0);
    explain(goal, &["--format", "steps"]).exits(0).says("start (a -> STOP |~| b -> STOP)");
}

#[test]
fn large_goals_are_summarised_unless_asked_for_in_full() {
    let deep = |last| format!("{}{last} -> STOP", "a -> ".repeat(200));
    let goal = format!("{} = {}", deep("b"), deep("c"));
    let short = explain(&goal, &[]).exits(1).says("--full").says("Sub-goal 200 (depth 1, false)");
    assert!(!short.stdout.contains("Sub-goal 100 "));
    explain(&goal, &["--full"]).exits(1).says("Sub-goal 100 ");

    // As trees, these normal forms have 8! branches.
    let events: Vec<_> = (0..8).map(|n| format!("e{n} -> STOP")).collect();
    let reversed: Vec<_> = events.iter().rev().cloned().collect();
    let goal = format!("{} = {}", events.join(" ||| "), reversed.join(" ||| "));
    let run = explain(&goal, &[]).exits(0).says("Names in terms are defined after the last stage");
    assert!(run.stdout.len() < 150_000, "{} bytes", run.stdout.len());
    explain(&goal, &["--max-steps", "500"]).says("too large").says("--max-steps");
}

const MACHINES: &str = "channel coin, choc, l, m, r, h, a
    VM = coin -> VM2
    VM2 = choc -> VM
    W = coin -> choc -> W
    C1 = l -> m -> C1
    C2 = m -> r -> C2
    CELLS = (C1 [| {m} |] C2) \\ {m}
    B0 = l -> B1
    B1 = l -> r -> B1 [] r -> B0
    BUSY = h -> BUSY [] a -> STOP";

/// Explains a goal about [`MACHINES`], and holds the end of the text to the verdict of `prove`.
fn explain_machines(goal: &str, options: &[&str]) -> Run {
    let scratch = Scratch::new();
    let file = scratch.file("machines.csp", MACHINES);
    let options = [options, &["--file", &file]].concat();
    let (run, proved) =
        (explain(goal, &options), cspeq(&[&["prove", goal], &options[..]].concat()));
    let lines: Vec<_> = proved.stdout.lines().collect();
    let headline = lines.iter().rposition(|line| !line.starts_with(' ')).unwrap();
    let verdict = lines[headline..].join(" ").split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(run.stdout.ends_with(&verdict), "{}\ndoes not end with\n{verdict}", run.stdout);
    run.exits(proved.status)
}

#[test]
fn termination_goes_through_the_stages_of_the_paper() {
    for (model, law) in [("cs", "Q5 (added)"), ("fd", "Q2 (added)")] {
        let model = ["--model", model];
        in_order(
            &explain("a -> SKIP ; b -> SKIP = a -> b -> SKIP", &model).exits(0),
            &[
                "Beyond the paper. The paper's CSP has no termination",
                "Beyond the paper. Sequential composition",
                law,
                "Stage 2",
                "proved:",
            ],
        );
        for (goal, case) in [
            ("(a -> STOP) [[ a <- b, a <- c ]] = b -> STOP [] c -> STOP", "One-to-many renaming"),
            ("a -> SKIP [ {a} || {a} ] a -> SKIP = a -> SKIP", "Alphabetised parallel"),
            ("a -> SKIP [ a <-> b ] b -> SKIP = SKIP", "Linked parallel"),
        ] {
            explain(goal, &model).exits(0).says(&format!("Beyond the paper. {case}"));
        }
    }
    explain("SKIP [] SKIP = SKIP", &[]).exits(0).says("`SKIP` occurs twice");
    explain("SKIP = STOP", &[]).exits(1).says("the left has the move `SKIP`");
    explain("STOP [FD= SKIP", &[]).exits(1).says("can do `✓`");
}

#[test]
fn a_recursive_equation_goes_through_classes_and_heads() {
    in_order(
        &explain_machines("VM = W", &[]).exits(0),
        &[
            "cspeq's, not the paper's",
            "Stage 1: definitions",
            "VM2 = choc -> VM",
            "Stage 2: step forms",
            "Stage 3: classes",
            "the 4 states into 2 classes",
            "`VM2` stands for `choc -> W`",
            "(1) `VM = W` - (2) `choc -> W = VM2`",
            "`VM` and `W` both have the head coin -> VM2 - For `W` that uses (2)",
            "Stage 6: guarded recursion",
            "proved: VM = W",
        ],
    );
    in_order(
        &explain("mu X . a -> X [] a -> (X |~| STOP) = mu X . a -> (X |~| STOP)", &[]).exits(0),
        &[
            "X = a -> X [] a -> (X |~| STOP) X_2 = a -> (X_2 |~| STOP)",
            "for Prune: `X_2` is ahead of `X_2 |~| STOP`",
            "In `X`, Prune drops `a -> X_2` beside `a -> (X_2 |~| STOP)`",
        ],
    );
    explain_machines("W |~| STOP [CS= VM", &[])
        .exits(0)
        .says("(1) `W |~| STOP |~| VM = W |~| STOP`");
}

#[test]
fn cycles_of_silent_steps_have_a_stage() {
    explain_machines("BUSY \\ {h} = DIV [] a -> STOP", &[])
        .exits(0)
        .says("Hiding makes a cycle of 1 state: BUSY \\ {h} = (DIV [] a -> STOP) \\ {h}");
    explain("mu X . (X |~| a -> STOP) = DIV [> a -> STOP", &[])
        .exits(0)
        .says("no prefix guards makes a cycle through 2 terms")
        .says("Nothing had to be assumed");
}

#[test]
fn a_false_recursive_equation_breaks_at_two_heads() {
    in_order(
        &explain_machines("B0 = C1 [[ m <- r ]]", &[]).exits(1),
        &[
            "different classes",
            "The left has the move `l -> B1`",
            "Compare `B1` with",
            "The proof breaks here. `B1` can do `l`",
        ],
    );
    explain_machines("BUSY \\ {h} = a -> STOP", &[]).exits(1).says("`BUSY \\ {h}` can diverge");
    explain_machines("not W |~| STOP = W [> STOP", &[])
        .exits(0)
        .says("is a negation")
        .says("`W |~| STOP` can rest at `coin -> choc -> W`");
}

#[test]
fn the_coarser_models_pair_states() {
    for model in ["FD", "F", "T"] {
        in_order(
            &explain_machines(&format!("B0 [{model}= (C1 [| {{m}} |] C2) \\ {{m}}"), &[]).exits(0),
            &[
                "That gives 4 pairs",
                "Pair 2. The state goes silently to pair 3",
                &format!("B1 [{model}= (m -> C1"),
                "guarded recursion",
            ],
        );
    }
    explain("a -> b -> STOP [] a -> c -> STOP [T= a -> c -> STOP", &[])
        .exits(0)
        .says("b -> STOP |~| c -> STOP [T= c -> STOP")
        .says("Nothing had to be assumed");
    explain_machines("CELLS [F= l -> r -> STOP", &[])
        .exits(1)
        .says("After `l`, `r -> STOP` must refine")
        .says("cannot rest without offering `l`");
    explain_machines("a -> STOP [FD= BUSY \\ {h}", &[]).exits(1).says("`BUSY \\ {h}` can diverge");
    explain_machines("W = coin -> STOP", &["--model", "t"])
        .exits(1)
        .says("With the right as the specification")
        .says("`choc -> W` can do `choc`, and `STOP` cannot");
}

#[test]
fn a_property_is_the_refinement_that_defines_it() {
    explain_machines("VM :[deadlock free]", &[]).exits(0).says(
        "DF [FD= VM Its specification is defined for the purpose: DF = choc -> DF |~| coin -> DF",
    );
    explain_machines("BUSY :[deadlock free [F]]", &[])
        .exits(1)
        .says("`STOP` is stable, and offers nothing");
    explain_machines("DIV :[deadlock free [F]]", &[])
        .exits(0)
        .says("which this model does not see");
    explain_machines("CELLS :[divergence free]", &[]).exits(0).says("NODIV [FD= CELLS");
    explain_machines("CELLS :[deterministic]", &[]).exits(0).says("DET0 = l -> DET1");
    explain_machines("W |~| STOP :[deterministic]", &[]).exits(1).says("without offering `coin`");
    explain_machines("VM :[has trace [T]]: <coin, choc>", &[])
        .exits(0)
        .says("VM [T= coin -> choc -> STOP");
}

#[test]
fn a_compositional_proof_says_how_far_each_part_shrank() {
    let scratch = Scratch::new();
    let file = scratch.file(
        "chain.csp",
        "channel c : {0..8}
         CELL(i) = c.i -> c.(i + 1) -> CELL(i)
         CHAIN(n) = if n == 1 then CELL(0) else (CHAIN(n - 1) [| {c.(n - 1)} |] CELL(n - 1)) \\ {c.(n - 1)}
         COUNT(n) = n < 8 & c.0 -> COUNT(n + 1) [] n > 0 & c.8 -> COUNT(n - 1)",
    );
    in_order(
        &explain("CHAIN(8) = COUNT(0)", &["--file", &file]).exits(0),
        &[
            "reducing the parts",
            "`CHAIN(2)` shrinks from 4 states to 3",
            "`CHAIN(8)` shrinks from 16 states to 9",
            "into 9 classes",
            "proved:",
        ],
    );
}

#[test]
fn many_states_are_summarised_unless_asked_for_in_full() {
    let goal = "(let C(n) = a -> C((n + 1) % 40) within C(0)) = mu X . a -> X";
    let short = explain(goal, &[]).exits(0).says("--full shows 24 further equations");
    assert!(!short.stdout.contains("Equation 17."));
    explain(goal, &["--full"]).exits(0).says("Equation 40.");
    explain(goal, &["--max-states", "5"]).exits(3).says("could not be decided");
    explain(goal, &["--format", "html"]).exits(0).says("Stage 6: guarded recursion");
    explain(goal, &["--format", "latex"]).exits(0).says("Stage 6: guarded recursion");
}

#[test]
fn the_stages_in_failures_and_traces_agree_with_the_table() {
    for pair in pairs().iter().step_by(8) {
        let goal = format!("{} = {}", pair.left, pair.right);
        for (model, relation) in [("t", pair.relations[1]), ("f", pair.relations[2])] {
            let end = if relation == "equal" { "The stages join" } else { "The proof breaks here" };
            explain(&goal, &["--model", model]).exits(i32::from(relation != "equal")).says(end);
        }
    }
}
