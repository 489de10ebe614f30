//! `explain`, as text.

use crate::common::{Run, Scratch, cspeq, pairs};

/// Explains a goal, with the output on one line so that wrapping does not matter.
fn explain(goal: &str, options: &[&str]) -> Run {
    let mut run = cspeq(&[&["explain", goal], options].concat());
    run.stdout = run.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    run
}

#[test]
fn a_true_goal_goes_through_each_stage_in_order() {
    let goal = "a -> b -> STOP |~| a -> (b -> STOP |~| c -> STOP) \
                = a -> (c -> STOP |~| b -> STOP) |~| a -> b -> STOP";
    let run = explain(goal, &["--cross-check", "steps"]).exits(0);
    let mut rest = run.stdout.as_str();
    for part in [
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
    ] {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} in {rest}")).1;
    }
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
        ("mu X . a -> X = mu Y . a -> a -> Y", 0, "This goal is recursive"),
        ("P [] Q = Q [] P", 0, "This goal has variables"),
        ("P [] P = P", 1, "This goal has variables"),
        ("SKIP ; STOP = STOP", 0, "no termination"),
        ("a -> STOP [T= STOP", 0, "in another model"),
        ("STOP :[deadlock free]", 1, "a property of one process"),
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
