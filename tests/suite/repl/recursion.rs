//! Unfolding and guarded recursion at the prompt.

use std::fs::read_to_string;

use super::{repl, repl_in};
use crate::common::{Run, Scratch};

const MACHINES: &str = "let VM = coin -> VM2\nlet VM2 = choc -> VM\nlet W = coin -> choc -> W\n";

fn vending(steps: &str) -> Run {
    repl(&format!("{MACHINES}{steps}"))
}

#[test]
fn the_vending_machine_is_proved_and_exported() {
    let scratch = Scratch::new();
    let steps = ":goal VM = W\n:assume\nunfold VM\n:unfold VM2\n(1)\n= { definition of W } W\n\
                 :export p.json\n:verify p.json\n:export p.txt\n:mark p.txt\n";
    repl_in(&scratch, &format!("{MACHINES}{steps}"))
        .exits(0)
        .says("Step 3: (1) on left at 1.1\nProving (1):\n  left   coin -> choc -> W\n")
        .says("So, by guarded recursion, (1) holds.\n\nproved: VM = W")
        .says("verified: VM = W")
        .says("p.txt: correct: 4 steps");
}

#[test]
fn definitions_are_offered_and_folded() {
    vending(":goal coin -> VM2 = VM\n:laws\n1\n").exits(0).says("1  fold VM ").says("proved: ");
    vending(":goal mu X . a -> X = a -> mu X . a -> X\n:unfold\n").exits(0).says("proved: ");
    vending(":goal VM = W\nunfold Z\n").exits(2).warns("`Z` has no definition");
    vending("let A = a -> STOP\n:goal A [] VM = VM [] A\nunfold A\n").exits(0).says("written out");
    let finite = "let A = a -> STOP\nlet P = b -> P [] A\n:goal P = b -> P [] A\nunfold P\n";
    vending(finite).exits(0).says("proved: P = b -> P [] A");
}

#[test]
fn each_assumption_must_be_proved() {
    let first = ":goal VM = W\n:assume VM2 = choc -> W\nunfold VM\n(1)\nfold W\n";
    let open = vending(&format!("{first}:export\n")).exits(2).warns("not finished");
    let open = open.says("The sides of the goal are the same.\nProving (1):\n  left   VM2\n");
    assert!(!open.stdout.contains("proved: "), "{}", open.stdout);
    vending(&format!("{first}unfold VM2\nunfold VM\n(1)\nfold W\n"))
        .exits(0)
        .says("(1) holds.\n\nGoal:\n  VM\n= { definition of VM }\n  coin -> VM2\n= { (1) }\n");
    let lie = vending(":goal VM = STOP\n:assume STOP = DIV\n:assume\n:finish\n").exits(1);
    assert!(!lie.says("warning: (1) is false").stdout.contains("proved: "));
}

#[test]
fn an_assumption_needs_a_guard_and_only_choices_above_it() {
    for step in ["(1)", "= { (1) } W", "= W", "= { S5 } STOP [> VM\n:apply (1) on left"] {
        let refused = vending(&format!(":goal VM = W\n:assume\n{step}\n")).exits(1);
        assert!(!refused.says("before any event has happened").stdout.contains("proved: "));
    }
    for (context, operator) in [("(a -> _) \\ {a}", "hiding"), ("a -> _ ||| STOP", "parallel")] {
        let [left, right] = ["VM", "W"].map(|name| context.replace('_', name));
        for step in ["(1)".to_owned(), format!("= {{ (1) }} {right}")] {
            vending(&format!(":goal {left} = {right}\n:assume VM = W\n{step}\n"))
                .exits(1)
                .says(&format!("(1) is only assumed so far, and here it stands under {operator}."));
        }
    }
}

#[test]
fn an_assumption_that_is_undone_is_not_owed() {
    let steps = ":goal VM = W\n:assume\n:assume VM = STOP\nunfold VM\n:undo 2\n:finish\n:undo\n\
                 :assume VM2 = choc -> W\n:focus 2\n:show\n";
    vending(steps)
        .says("proved: VM = W")
        .says("  (2) VM2 = choc -> W\nProving (1)")
        .says("Proving (2)");
}

#[test]
fn an_assumption_with_variables_is_general_once_proved() {
    let steps = ":goal law L: a -> (P [> P) = a -> P\n:assume P [> P = P\n(1)\nS1\n";
    repl(steps).exits(0).says("proved: a -> (P [> P) = a -> P, for all P");
}

#[test]
fn a_definition_that_was_unfolded_stays() {
    vending(":goal VM = W\nunfold VM\nlet VM = choc -> VM\n:finish\n")
        .exits(2)
        .warns("the definition of VM")
        .says("proved: VM = W");
}

#[test]
fn hints_lead_through_guarded_recursion() {
    let script = ":load tests/fixtures/repl/recursive.csp\n";
    for goal in ["CELLS = B0", "B0 [T= l -> r -> B0"] {
        let mut session = format!("{script}:goal {goal}\n");
        let is_proved = (0..12).any(|_| {
            let stdout = repl(&format!("{session}{}", ":hint\n1\n".repeat(40))).stdout;
            let assumption = stdout.lines().find(|line| line.starts_with("  :assume "));
            session += &format!("{}\n", assumption.unwrap_or_default().trim());
            stdout.contains(&format!("proved: {goal}"))
        });
        assert!(is_proved, "{session}");
    }
    repl(&format!("{script}:goal U = DIV\n:hint\n:finish\n"))
        .says("by a cycle of silent steps")
        .says("proved: U = DIV");
}

#[test]
fn further_laws_are_offered_only_where_the_table_ends() {
    repl(":goal SKIP ; a -> STOP = a -> STOP\n:laws\n").says(" Q5 ");
    repl(":goal P |~| Q = Q [] P --model t\nChoice on left\nE2\n").exits(0).says("in traces");
    let plain = repl(":goal (a -> STOP) \\ {a} = STOP\n:laws --all\n").says(" H5 ").stdout;
    assert!(!plain.contains("HX") && !plain.contains("H0"), "{plain}");
}

#[test]
fn format_2_opens_and_is_written_only_with_an_assumption() {
    let (scratch, fixture) = (Scratch::new(), include_str!("../../fixtures/repl/format2.csp"));
    scratch.file("w.csp", fixture);
    repl_in(&scratch, ":load w.csp\n:save\nfold W\n")
        .exits(0)
        .says("(1) and (2) hold")
        .says("proved");
    assert_eq!(read_to_string(scratch.path("w.csp")).unwrap(), fixture);
    repl_in(&scratch, ":load w.csp\n:undo 6\nunfold W\n:save\n").exits(0);
    let saved = read_to_string(scratch.path("w.csp")).unwrap();
    assert!(saved.starts_with("-- cspeq saved work, format 1\n"), "{saved}");
    repl_in(&scratch, ":load w.csp\n").exits(0).says("right  coin -> choc -> W");
}

#[test]
fn a_named_law_about_recursion_serves_under_any_operator() {
    vending(":goal law Same: VM = W\n:assume\n:finish\n:goal VM \\ {a} = W \\ {a}\nSame\n")
        .exits(0)
        .says("Step 1: Same on left at 1");
    vending("let A = a -> STOP\nlet P = b -> P [] A\nlet Q = b -> Q [] a -> STOP\n:goal P = Q\n:hint\n1\nunfold A\n")
        .says("Step 2: unfold A on left at 2");
}

#[test]
fn an_export_is_derived_unless_that_is_turned_off() {
    vending("VM [F= W\n:export --format steps\n").exits(0).says("model\tf\n");
    vending(":set derive never\nVM [F= W\n").exits(0).says("holds: VM [F= W");
}

#[test]
fn a_saved_law_keeps_the_recursive_definitions_of_its_time() {
    let scratch = Scratch::new();
    let laws = "law L: VM = W\nlaw Live: VM :[deadlock free]\n";
    let steps =
        format!("{MACHINES}{laws}:save same.csp\nlet VM2 = STOP [] tea -> VM\n:save changed.csp\n");
    repl_in(&scratch, &steps).exits(0);
    assert!(read_to_string(scratch.path("same.csp")).unwrap().contains(laws));
    for file in ["same.csp", "changed.csp"] {
        crate::common::cspeq(&["check", &scratch.path(file)]).exits(0).says("2 assertions: 2 hold");
    }
}
