//! Proving by hand.

use super::{repl, repl_in};
use crate::common::{Scratch, pairs};

#[test]
fn laws_are_applied_by_name_place_and_number() {
    let scratch = Scratch::new();
    let session = ":goal P [> Q = (Q [] P) [> Q\n:apply S1 backwards\n:undo 0\n:apply S1 backwards at 2\n\
                   E2 right at 1\n:apply s2\n:laws\n1\n:export p.json\n:verify p.json\n:export --format steps\n";
    repl_in(&scratch, session)
        .exits(0)
        .says("choose one by its number")
        .says("Step 2: E2 on right at 1\n  left   P [> (Q [> Q)\n  right  (P [] Q) [> Q\n")
        .says("(closes the goal)")
        .says("verified: P [> Q = (Q [] P) [> Q")
        .says("start\tP [> Q\nS1\tP [> (Q [> Q)\nS2\tP [> Q [> Q\nS3\t(P [] Q) [> Q\nE2\t(Q [] P) [> Q\n");
}

#[test]
fn laws_that_apply_everywhere_are_listed_on_request() {
    let goal = ":goal a -> STOP [] (b -> STOP |~| DIV) = DIV |~| b -> STOP [] a -> STOP\n";
    let list = |command: &str| repl(&format!("{goal}{command}\n")).stdout;
    let usual = list(":laws");
    assert!(usual.contains("D1"), "{usual}");
    for idle in ["I1 backwards", "S1 backwards", "E4 backwards", "S5 backwards", "U7 backwards"] {
        assert!(!usual.contains(idle), "{usual}");
        assert!(list(":laws --all").contains(idle));
    }
    assert!(list(":laws S5 on right").contains("S5 backwards"));
    repl(":goal P = P [> P\n:laws\n").says("1  S1 ").says("(closes the goal)");
}

#[test]
fn invented_variables_are_asked_for() {
    let goal = ":goal STOP = (STOP [| {a} |> DIV) [[ a <- b ]]\n";
    repl(&format!("{goal}:apply R4 backwards on left\n")).exits(1).says("add `with f = ...`");
    let steps =
        ":apply R4 backwards with f = [[ a <- b ]]\n:apply T5 backwards with A = {a}, Q = DIV\n";
    repl(&format!("{goal}{steps}")).exits(0).says("proved: ");
    repl(&format!("{goal}:apply T5 backwards with A = 3, Q = DIV\n"))
        .exits(2)
        .warns("A is a set of events");
    repl(&format!("{goal}:apply T5 backwards with Z = DIV\n")).exits(2).warns("no such variable");
    let lemma = "law Top: DIV [] X = DIV --model fd\n:goal DIV = STOP [] DIV --model fd\n";
    repl(&format!("{lemma}:apply Top backwards on left with X = STOP\n"))
        .exits(0)
        .says("left   DIV [] STOP");
}

#[test]
fn the_next_term_can_be_given() {
    let session = ":goal P [> Q = (Q [] P) [> Q\n= P [> (Q [> Q)\n= { S2 }\n(P [> Q) [> Q\n\
                   :rearrange (P [] Q [] STOP) [> Q\n:show\n:apply S3\n:rearrange\n";
    repl(session)
        .exits(0)
        .says("Step 1: S1 backwards on left at 2")
        .says("Step 3: rearranging on right at 1")
        .says("= { still to be shown }\n  (P [] Q [] STOP) [> Q\n= { rearranging }\n")
        .says("proved: ");
}

#[test]
fn a_wrong_step_is_explained_and_not_taken() {
    let goal = ":goal (a -> STOP [> DIV) [> DIV = (DIV [] a -> STOP) [> DIV\n";
    for (step, advice) in [
        ("= { S4 } (a -> STOP [] DIV) [> DIV", "{ S3 } would do"),
        ("= STOP", "The step is false"),
        (":apply D1", "No part of the goal has the shape"),
        (":apply S3 at 2", "does not apply there"),
    ] {
        repl(&format!("{goal}{step}\n:undo\n")).exits(2).says(advice).warns("0 steps to undo");
    }
    repl(&format!("{goal}:apply S9\n")).exits(2).warns("there is no law `S9`");
    repl(&format!("{goal}:apply S1 at 1.1.1.1\n")).exits(2).warns("no such part");
    repl(&format!("{goal}:laws\n1\n:undo\n1\n")).exits(2).warns("no steps are listed");
    repl(":apply S1\n").exits(2).warns("`:goal P = Q` starts one");
    repl(":goal P :[deadlock free]\n").exits(2).warns("the laws derive only");
}

#[test]
fn a_false_goal_is_warned_of_and_cannot_be_finished() {
    let session = repl(":goal P [] P = P\n:hint\n:finish\n").exits(1);
    let session = session.says("this goal is false").says("False when P = ").says("no hint");
    assert!(!session.stdout.contains("proved"));
}

#[test]
fn refinements_and_fd_can_be_finished_and_reopened() {
    repl(":goal a -> STOP [> DIV [CS= DIV\n:finish\n")
        .exits(0)
        .says("proved: a -> STOP [> DIV [CS= DIV");
    repl(":goal DIV [FD= P\n:apply Bottom\n").exits(0).says("in failures-divergences");
    repl(":goal STOP [> (P [> P) = P\n:apply S5\n:finish\n:undo\n:apply S1\n")
        .exits(0)
        .says("Step 2: S1");
}

#[test]
fn following_the_hints_ends_in_a_proof() {
    let small =
        pairs().into_iter().filter(|pair| pair.relations[0] == "equal" && pair.left.len() < 70);
    let mut followed = 0;
    for pair in small.take(6) {
        let goal = format!(":goal {} = {}\n", pair.left, pair.right);
        let hint = repl(&format!("{goal}:hint\n")).stdout;
        let Some((_, count)) = hint.split_once("The prover needs ") else { continue };
        let count = count.split(' ').next().unwrap().parse().unwrap();
        let session = repl(&(goal + &":hint\n1\n".repeat(count))).says("proved: ");
        assert!(!session.stdout.contains("no hint"));
        followed += 1;
    }
    assert!(followed >= 3);
}

#[test]
fn named_laws_serve_as_lemmas() {
    let session = ":goal law Sat: P [> Q = (P [] Q) [> Q\n:finish\n\
                   :goal b -> (DIV [> a -> STOP) = b -> ((DIV [] a -> STOP) [> a -> STOP)\n:apply Sat\n";
    repl(session).exits(0).says("proved earlier").says("= { Sat }");
}

#[test]
fn a_proof_by_hand_is_exported_in_every_format() {
    let scratch = Scratch::new();
    let files =
        [("p.tex", "\\documentclass"), ("p.html", "<html"), ("p.v", "Qed."), ("p.txt", "= { S5 }")];
    let exports: String = files.iter().map(|(file, _)| format!(":export {file}\n")).collect();
    repl_in(&scratch, &format!(":goal a -> (STOP [> DIV) = a -> DIV\nS5\n{exports}")).exits(0);
    for (file, mark) in files {
        assert!(std::fs::read_to_string(scratch.path(file)).unwrap().contains(mark), "{file}");
    }
    repl_in(&scratch, ":mark p.txt\n").exits(0).says("correct: 1 step");
}

#[test]
fn a_step_that_runs_into_a_limit_leaves_the_proof_usable() {
    let session = ":set max-steps 40\n:goal a -> b -> c -> d -> (STOP [> DIV) = a -> b -> c -> d -> DIV\n\
                   :laws --all\nS5 at STOP [> DIV\n";
    repl(session).exits(3).warns("--max-steps").says("proved: ");
}

#[test]
fn the_goal_keeps_its_meaning() {
    let start = "let P = a -> STOP\n:goal P [> (P [> P) = P\n";
    repl(&format!("{start}let P = DIV\nP\n"))
        .exits(2)
        .warns("would change the goal")
        .says("\na -> STOP\n");
    repl(&format!("{start}let Q = P [> P\n= {{ S1 }} Q\n:apply S1\n")).exits(0).says("proved: ");
    let bound = "let P = DIV\n:goal forall P @ P [> (P [> P) = P\n= P [> P\n= P\n";
    repl(bound).exits(0).says("proved: forall P");
    let local = "let R = let X = a -> X within X\n:goal STOP [> (R [> R) = R\n= X [> X\n:finish\n";
    repl(local).exits(0).says("Step 1: S5").says("Cross-checked on the transition system");
}
