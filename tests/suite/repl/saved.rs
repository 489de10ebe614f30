//! Saving work, and loading it in another process.

use std::fs::{create_dir, read_to_string, rename};

use super::{repl, repl_in};
use crate::common::{Scratch, cspeq};

#[test]
fn format_1_still_opens() {
    let file = "tests/fixtures/repl/format1.csp";
    repl(&format!(":load {file}\n:rearrange\n:defs\n:set\nSHOW(Green)\n"))
        .exits(0)
        .says("left   (a -> STOP [] LOOP) [> LOOP")
        .says("proved: SHOW(Red) [> LOOP")
        .says("law Idle: ")
        .says("law Sat: ")
        .says("law Twice: ")
        .says("model           cs")
        .says("without         P0,P1")
        .says("max-states      5000")
        .says("\nc -> STOP\n");
    cspeq(&["check", file]).exits(0).says("2 assertions: 2 hold");
}

#[test]
fn everything_comes_back_even_after_a_move() {
    let scratch = Scratch::new();
    create_dir(scratch.path("old")).unwrap();
    scratch.file("old/base.csp", "channel a\nA = a -> STOP\n");
    scratch.file("old/own.ax", "law Own: P [> P = P\n");
    let work = ":load old/base.csp\nlet B = b -> LATER\nlet C = DIV\nlaw Old: C [> C = C\nlet C = c -> STOP\n\
                law Sat: X [> Y = (X [] Y) [> Y\nlet X = STOP\nlaw Fd: Z [] Z = Z --model fd\n\
                law Mine: DIV [> DIV = DIV --axioms old/own.ax --engine search\n\
                :goal law Hand: STOP [> (W [> W) = W\n:apply S5\n:finish\nlet W = DIV\n\
                :goal A [> B = (B [] A) [> B\n:apply Sat\n:set max-states 999\n:save old/work.csp\n";
    let look = "{100}\n:defs\n:show\n:set\n";
    let after = |stdout: String| stdout.split_once("{100}").unwrap().1.replace("old/", "new/");
    let before = after(repl_in(&scratch, &format!("{work}{look}")).exits(0).stdout);
    assert!(
        before.contains("law Old: DIV [> DIV = DIV") && before.contains("law Mine"),
        "{before}"
    );
    rename(scratch.path("old"), scratch.path("new")).unwrap();
    let text = read_to_string(scratch.path("new/work.csp")).unwrap();
    assert_eq!(
        after(repl_in(&scratch, &format!(":load new/work.csp\n{look}:save\n")).exits(0).stdout),
        before
    );
    assert_eq!(read_to_string(scratch.path("new/work.csp")).unwrap(), text);
    repl_in(&scratch, ":load new/work.csp\n:rearrange\nlet LATER = STOP\nB\n")
        .exits(0)
        .says("proved: A [> B")
        .says("\nb -> STOP\n");
}

#[test]
fn saved_work_is_a_script() {
    let scratch = Scratch::new();
    let work = "channel c : {0..1}\nlet P = STOP\nlet P = c?x -> done -> STOP\nlaw L: P [> (Q [> Q) = P [> Q\n:save w.csp\n";
    repl_in(&scratch, work).exits(0);
    cspeq(&["check", &scratch.path("w.csp")]).exits(0).says("1 assertion: 1 holds");
}

#[test]
fn nothing_in_the_file_is_trusted() {
    let scratch = Scratch::new();
    scratch.file(
        "w.csp",
        "-- cspeq saved work, format 1\nP = a -> STOP\nlaw Lie: P = STOP\n--: apply S1 on left = STOP\n\
         --: export stolen.txt\n--: goal P [> P = STOP\n--: apply S1 on left = P\n--: apply Lie on left = STOP\n",
    );
    let session = repl_in(&scratch, ":load w.csp\n:defs\n").exits(2);
    let session =
        session.warns("Lie is left out").warns("w.csp:4").warns("w.csp:5").warns("no law `Lie`");
    assert!(
        session.stdout.ends_with("left   a -> STOP\n  right  STOP\nP = a -> STOP\n"),
        "{}",
        session.stdout
    );
    scratch.file("w.csp", "-- cspeq saved work, format 3\n");
    repl_in(&scratch, ":load w.csp\n").exits(2).warns("a later release");
    repl_in(&scratch, ":save w.csp\n").exits(2).warns("--force");
}

#[test]
fn only_saved_work_is_overwritten_unasked() {
    let scratch = Scratch::new();
    let script = scratch.file("mine.csp", "-- precious\nP = a -> STOP\n");
    repl_in(&scratch, ":load mine.csp\n:save\n").exits(2).warns("name the file");
    repl_in(&scratch, ":load mine.csp\n:save mine.csp\n").exits(2).warns("--force");
    assert_eq!(read_to_string(&script).unwrap(), "-- precious\nP = a -> STOP\n");
    let forced = ":load mine.csp\nlet Q = b -> P\n:save mine.csp --force\nlet R = c -> Q\n:save\n";
    repl_in(&scratch, forced).exits(0);
    assert_eq!(repl_in(&scratch, ":load mine.csp\nR\n").exits(0).stdout, "c -> b -> a -> STOP\n");
    repl_in(&scratch, ":save absent/w.csp\n").exits(2).warns("cannot write");
}

#[test]
fn each_faulty_declaration_is_reported_once() {
    let scratch = Scratch::new();
    let faulty = "datatype Colour\n  Red | Green\nP = STOP\nQ = )\n";
    scratch.file("w.csp", format!("-- cspeq saved work, format 1\n{faulty}"));
    let errors = repl_in(&scratch, ":load w.csp\n").exits(2).stderr;
    let lines: Vec<_> = errors.split("w.csp:").skip(1).map(|place| &place[..1]).collect();
    assert_eq!(lines, ["2", "5"]);
}
