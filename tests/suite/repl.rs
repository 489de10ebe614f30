//! The REPL, through a pipe and on a pseudo-terminal.

mod by_hand;
mod recursion;
mod saved;
#[cfg(unix)]
mod terminal;

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::common::{Run, Scratch, command, cspeq, cspeq_with_input, run};

fn repl(input: &str) -> Run {
    cspeq_with_input(&[], input)
}

/// A session whose current folder is `scratch`.
fn repl_in(scratch: &Scratch, input: &str) -> Run {
    run(command().current_dir(scratch.folder()), input)
}

/// A goal whose derivation is too long for a screen.
const LONG: &str = "(a -> STOP |~| b -> STOP) ||| (c -> STOP [> d -> STOP) ||| e -> STOP \
    [CS= b -> STOP ||| d -> STOP ||| e -> STOP --engine normalise";

#[test]
fn a_pipe_gets_results_and_nothing_else() {
    let scratch = Scratch::new();
    let input = "let P = a -> STOP\n\n-- a comment\nP [> P = P\n";
    let session = run(command().env("XDG_DATA_HOME", scratch.folder()), input).exits(0);
    let script = scratch.file("p.csp", "P = a -> STOP\n");
    assert_eq!(session.stdout, cspeq(&["prove", "P [> P = P", "--file", &script]).stdout);
    assert_eq!(session.stderr, "");
    assert!(!scratch.folder().join("cspeq").exists(), "a pipe leaves no history");
    assert_eq!(repl("").exits(0).stdout, "");
}

#[test]
fn a_pipe_has_the_status_of_a_batch() {
    let (holds, fails, bad) = ("STOP = STOP\n", "STOP = DIV\n", "STOP = = DIV\n");
    let undecided = "STOP [> DIV = DIV --without S5 --engine normalise\n";
    repl(&[holds, undecided].concat()).exits(3);
    repl(&[fails, undecided, holds].concat()).exits(1);
    repl(&[holds, bad, fails].concat()).exits(2).says("refuted").warns("line 2 of the input");
    assert!(!repl(&[holds, ":quit\n", fails].concat()).exits(0).stdout.contains("refuted"));
}

#[test]
fn declarations_and_expressions() {
    let session = repl(
        "channel c : {0..1}\ndatatype T = A | B\nnametype Both = {A, B}\n\
         let P = c?x -> Q\nlet Q = done -> P\nQ\n\
         let F(n) = a -> F(n - 1)\nlet F(0) = STOP\nF(2)\nlet F(m) = b -> F(m - 1)\nF(1)\n\
         let G(A) = 1\nlet G(B) = 2\nG(A) + G(B)\ncard(Both)\nlet n = 3 within n * n\n",
    );
    let expected = "Q = done -> P\nP = c.0 -> Q [] c.1 -> Q\na -> a -> STOP\nb -> STOP\n3\n2\n9\n";
    assert_eq!(session.exits(0).stdout, expected);
    repl("assert not STOP [T= a -> STOP\nlet P = a -> P\nP :[deadlock free]\n").exits(0);
    repl("P = a -> STOP\n").exits(1).warns("`let P = ...` defines it");
}

#[test]
fn a_failed_line_changes_nothing() {
    let scratch = Scratch::new();
    scratch.file("broken.csp", "P = b -> STOP\nQ = [] ->\n");
    let failures = "let P = b -> 3\nlet P = (b\n:load broken.csp\n:set without Nothing\n\
                    :set model weak\nlaw L: P = STOP\n";
    let listing = |input: &str| {
        repl_in(&scratch, &format!("let P = a -> STOP\n{input}1\n:defs\n:set\n")).stdout
    };
    assert!(listing(failures).ends_with(&listing("")));
}

#[test]
fn entries_run_over_lines() {
    for input in [
        "a -> STOP []\n b -> STOP = (b -> STOP\n [] a -> STOP)\n",
        "a -> STOP\n-- between\n[] b -> STOP\n= b -> STOP [] a -> STOP\n",
        "let\n  P = a -> Q\n  Q = STOP\nP = a -> STOP\n",
        "{- one\n\n:two -}\n:prove STOP =\n  STOP\n",
    ] {
        assert_eq!(repl(input).exits(0).stdout.matches("proved: ").count(), 1, "{input}");
    }
    repl("(a -> STOP = STOP\nDIV = DIV\n").exits(2).says("proved: DIV = DIV");
    repl("STOP = a ->").exits(2).warns("the end of the text");
}

#[test]
fn an_open_pipe_gets_each_answer_at_once() {
    let mut child = command().stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for number in 1..4 {
        writeln!(child.stdin.as_ref().unwrap(), "{number} * 2").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), (number * 2).to_string());
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn bytes_that_are_not_utf8_are_an_error_of_their_line() {
    let scratch = Scratch::new();
    let input = scratch.file("input", b"\xff\xfd\x80 = \xd7\n-- caf\xe9\r\nSTOP = STOP\r\n");
    let output = command().stdin(std::fs::File::open(input).unwrap()).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stdout).unwrap().contains("proved: STOP = STOP"));
}

#[test]
fn commands_answer_as_the_command_line_does() {
    let term = "a -> STOP |~| b -> STOP";
    let goal = "STOP [> DIV = DIV";
    for words in [
        &["normalise", term][..],
        &["normalise", term, "--model", "fd", "--format", "steps"],
        &["simplify", "STOP [> DIV"],
        &["prove", "--format=json", goal],
        &["explain", goal],
        &["compare", term, "a -> STOP"],
        &["lts", term, "--minimise", "--format", "dot"],
        &["axioms", "S1", "S2"],
        &["check", "examples/gaps.csp"],
        &["mark", "examples/exercises/faulty.txt"],
    ] {
        let (direct, typed) = (cspeq(words), repl(&format!(":{}\n", words.join(" "))));
        assert_eq!((typed.status, typed.stdout), (direct.status, direct.stdout), "{words:?}");
    }
}

#[test]
fn mistaken_commands_get_help() {
    repl(":nromalise P\n").exits(2).warns("did you mean `:normalise`?");
    repl(":s P\n").exits(2).warns("`:simplify` or");
    repl(":normalise P --frmat json\n").exits(2).warns("--format");
    repl(":set modle fd\n").exits(2).warns("did you mean `model`?");
    repl("help\n").exits(2).warns("`:help`");
    repl(":verify -\n").exits(2).warns("name a file");
    let help = repl(":help\n").exits(0).stdout;
    let commands = help.lines().filter_map(|line| line.strip_prefix("  :")?.split(' ').next());
    let asked: String = commands.map(|command| format!(":help {command}\n")).collect();
    assert_eq!(repl(&asked).exits(0).stdout.matches("Usage: :").count(), asked.lines().count());
}

#[test]
fn options_last_until_they_are_set_again() {
    let goal = "P [] P = P\n";
    repl(&format!(":set model fd\n{goal}:set model\n")).exits(0).says("model           fd");
    repl(&format!(":set --model fd\n:set model default\n{goal}")).exits(1);
    repl(&format!("P [] P = P --model fd\n{goal}")).exits(1).says("proved").says("refuted");
    cspeq_with_input(&["repl", "--model", "fd"], goal).exits(0);
    repl(":set without S1, S2\n:axioms --without S3\n").exits(0).says("E4: P [] STOP = P\nlaw S4");
}

#[test]
fn the_last_answer_can_be_seen_whole_and_exported() {
    let short = repl(&format!("{LONG}\n")).exits(0).says("--full").stdout;
    let whole = repl(&format!("{LONG}\n:full\n")).exits(0).stdout;
    assert_eq!(whole, repl(&format!("{LONG}\n--full\n")).stdout);
    assert_eq!(whole, short + &repl(&format!("{LONG} --full\n")).stdout);

    let scratch = Scratch::new();
    let input = "let P = DIV\nSTOP [> P = P\nlet P = STOP\n:export 'my proof.json'\n:verify my\\ proof.json\n";
    repl_in(&scratch, input).exits(0).says("verified: STOP [> DIV = DIV");
    repl_in(&scratch, ":normalise STOP [> DIV\n:export --format steps\n").exits(0).says("S5\tDIV");
    repl_in(&scratch, "STOP = STOP\n:export notes.csp\n").exits(2).warns("--format");
    repl(":export\n").exits(2).warns("nothing has been answered");
}

#[test]
fn scripts_add_up_and_are_read_again() {
    let scratch = Scratch::new();
    scratch.file(
        "one.csp",
        "channel a\nP = a -> STOP\nlaw L: forall X @ X [> X = X\nassert P [T= STOP\n",
    );
    scratch.file("two.csp", "Q = b -> STOP\n");
    let session = ":load one.csp\ninclude \"two.csp\"\nlet R = P [] Q\n:reload\nR\n:defs\n";
    repl_in(&scratch, session).exits(0).says("a -> STOP [] b -> STOP\n").says("law L: forall X");
    repl_in(&scratch, ":load one.csp\n:check\n").exits(0).says("2 assertions: 2 hold");
    cspeq_with_input(&["repl", &scratch.path("two.csp")], "Q\n").exits(0).says("b -> STOP");
    assert_eq!(cspeq_with_input(&["repl", "absent.csp"], "Q = Q\n").exits(2).stdout, "");
}

#[test]
fn a_loaded_script_is_not_exported_over() {
    let scratch = crate::common::Scratch::new();
    let script = scratch.file("defs.txt", "P = a -> STOP\n");
    let input = format!("P = P\n:export {script}\n:lts P -o {script}\n\n[] b -> STOP\n");
    let run = crate::common::cspeq_with_input(&["repl", &script], &input).exits(2);
    assert_eq!(run.warns("starts with an operator").stderr.matches("a loaded script").count(), 2);
    assert_eq!(std::fs::read_to_string(&script).unwrap(), "P = a -> STOP\n");
}

#[test]
fn a_broken_entry_does_not_swallow_the_next() {
    for broken in [
        "(wallet -> STOP = STOP",
        "(modules -> STOP = STOP",
        "(a -> UnTimed = STOP",
        "(a -> STOP = STOP -- let me see",
        "(a -> STOP {- closed -} = STOP",
        "((let P = STOP within P) = STOP",
        "let P = (outlet -> STOP",
        "length(\"let {-\"",
        "a -> ~",
    ] {
        let session = repl(&format!("{broken}\nDIV = DIV\n")).exits(2).says("proved: DIV = DIV");
        assert_eq!(session.stderr.matches("error: ").count(), 1, "{broken}");
    }
}

#[test]
fn every_spelling_of_a_token_is_read_alike() {
    for (input, last) in [
        ("μ X . a -> X [T= a -> STOP\n", "proved"),
        ("a -> STOP\n⫴ STOP\n", "a -> STOP ||| STOP\n"),
        ("channel c : {0}\nlet P = c\n?x -> STOP\nP\n", "c.0 -> STOP\n"),
        ("(a -> STOP) [[ a\n<- b ]]\n", "[[ a <- b ]]\n"),
        ("let P ≡ STOP\nlet P ≡ DIV\n:defs\n{1}\n", "P ≡ DIV\n{1}"),
        ("let F(0) = 1\nlet F(_) = 2\n-- print\nprint F(0) + F(1)\n", "3\n"),
        ("law L: ∀ X @ X [> X = X\n:defs\n", "\nlaw L: ∀ X @ X [> X = X\n"),
        (":compare a → STOP ⟦ a ← b, c ← d ⟧, a → STOP\n", "equal"),
    ] {
        assert!(!repl(input).exits(0).says(last).stdout.contains("P ≡ STOP"));
    }
}

#[test]
fn a_constructor_in_a_pattern_is_not_redefined() {
    let session = repl("channel c : {0..1}\nlet c.x = c.1\n:defs\n");
    assert_eq!(session.stdout, "channel c : {0..1}\nc.x = c.1\n");
}

#[test]
fn set_reads_each_value_that_the_command_line_does() {
    for (option, values) in [
        ("model", "cs fd"),
        ("engine", "auto normalise search"),
        ("cross-check", "goal steps off"),
        ("timeout", "0.5"),
        ("max-states", "7"),
    ] {
        for value in values.split(' ') {
            let shown = |how: &str| repl(&format!(":set {how}{option} {value}\n:set\n")).exits(0);
            assert_eq!(shown("").says(&format!("{option:16}{value}\n")).stdout, shown("--").stdout);
        }
        let refusal = |how: &str| repl(&format!(":set {how}{option} x\n")).exits(2).stderr;
        assert_eq!(refusal(""), refusal("--"));
    }
}
