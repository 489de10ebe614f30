//! Real results in every format, byte for byte, against the files in `tests/snapshots/`.
//!
//! After a change that is meant, `UPDATE_EXPECT=1 cargo test snapshots` rewrites the files, and
//! `git diff` shows what users will see.

use std::fmt::Write;

use crate::common::{Scratch, command, files, root, run};

/// Commands that run in a folder of their own, and all that they print.
struct Transcript {
    scratch: Scratch,
    text: String,
    has_colour: bool,
}

impl Transcript {
    fn new() -> Transcript {
        let scratch = Scratch::with_copies_of(&["examples", "tests/fixtures"]);
        Transcript { scratch, text: String::new(), has_colour: false }
    }

    fn run(&mut self, arguments: &[&str]) {
        self.pipe(arguments, "");
    }

    fn pipe(&mut self, arguments: &[&str], input: &str) {
        let mut command = command();
        command.current_dir(self.scratch.folder()).args(arguments).env_remove("NO_COLOR");
        if self.has_colour {
            command.env("CLICOLOR_FORCE", "1");
        }
        let result = run(&mut command, input);
        writeln!(self.text, "$ cspeq {}", shlex::try_join(arguments.iter().copied()).unwrap())
            .unwrap();
        for (stream, text) in
            [("stdin", input), ("stdout", &result.stdout), ("stderr", &result.stderr)]
        {
            if !text.is_empty() {
                write!(self.text, "--- {stream}\n{text}").unwrap();
            }
        }
        writeln!(self.text, "--- status {}\n", result.status).unwrap();
    }

    /// Adds the files that the commands wrote into a folder.
    fn show_folder(&mut self, folder: &str) {
        for path in files(&self.scratch.folder().join(folder), "") {
            let (name, text) = (path.file_name().unwrap(), std::fs::read_to_string(&path).unwrap());
            writeln!(self.text, "--- file {}\n{text}", name.display()).unwrap();
        }
    }

    fn matches(self, snapshot: &str) {
        let mut text = self.text.replace('\x1b', "␛");
        for (start, end) in [
            ("<style>", "</style>"),
            ("<script>", "</script>"),
            ("\\providecommand", "\\begin{document}"),
        ] {
            text = without_repeats(&text, start, end);
        }
        expect_test::expect_file![root().join("tests/snapshots").join(snapshot)].assert_eq(&text);
    }
}

/// Every page has the same styles, script and macros, which need to be pinned only once.
fn without_repeats(text: &str, start: &str, end: &str) -> String {
    let first = text.find(start).map(|at| &text[at..]);
    match first.and_then(|rest| Some(&rest[..rest.find(end)?])) {
        Some(shared) => {
            let (before, after) = text.split_once(shared).unwrap();
            format!("{before}{shared}{}", after.replace(shared, &format!("{start}[as above]")))
        }
        None => text.to_owned(),
    }
}

const HIDING: &str = r"(a -> STOP [] b -> STOP) \ {b} = a -> STOP [> STOP";
const SATURATION: &str = "P [> Q = (P [] Q) [> Q";
const REFUTED: &str = "a -> STOP [> b -> STOP = a -> STOP [] b -> STOP";
const WITH_LEMMAS: &str =
    "(a -> STOP |~| b -> STOP) [| {a} |] (a -> STOP [] DIV) [CS= DIV [] b -> DIV";
const UNSOUND: &str = "law Unsound: P [> Q = Q";

/// One goal for each kind of verdict, ground and note.
const GOALS: &[&[&str]] = &[
    &[HIDING],
    &[SATURATION],
    &[REFUTED],
    &[WITH_LEMMAS],
    &["DIV [] DIV = DIV", "--cross-check", "steps"],
    &["STOP = STOP", "--cross-check", "off"],
    &["a -> (b -> STOP |~| c -> STOP) = a -> b -> STOP |~| a -> c -> STOP"],
    &["a -> (b -> STOP |~| c -> STOP) = a -> b -> STOP |~| a -> c -> STOP", "--model", "fd"],
    &["a -> STOP [CS= a -> STOP |~| STOP", "--cross-check", "off"],
    &["P [] P = P"],
    &["not P [] Q = Q [] P"],
    &["not STOP = DIV"],
    &["P |~| (P [] P) = P [] P", "--engine", "normalise"],
    &["P [] Q [T= P"],
    &["a -> STOP [F= a -> STOP |~| STOP"],
    &["a -> STOP :[deadlock free]"],
    &["a -> STOP [T= STOP"],
    &["(mu X . a -> X) [] STOP = mu X . a -> X"],
    &["(mu X . a -> X) = mu Y . a -> a -> Y", "--max-states", "1"],
    &["(mu X . a -> X) = mu Y . a -> a -> Y"],
    &["(mu X . a -> X) = mu Y . a -> a -> Y", "--derive", "never"],
    &["(mu X . a -> X) \\ {a} = DIV"],
    &["(a -> SKIP) ; b -> SKIP = a -> b -> SKIP"],
    &["(mu X . a -> X) :[deadlock free]"],
    &["a -> STOP [ {a} || {b} ] STOP = a -> STOP"],
    &[HIDING, "--max-states", "1"],
    &[WITH_LEMMAS, "--max-steps", "3", "--engine", "normalise"],
    &["DIV [] DIV = DIV", "--without", "Div"],
    &["a -> STOP [> STOP = STOP", "--axioms", "unsound.ax"],
    &["P [> STOP = STOP", "--axioms", "unsound.ax", "--cross-check", "off"],
];

const EXPLAINED: &[&[&str]] = &[
    &[HIDING],
    &[REFUTED],
    &["(a -> STOP [] DIV) /\\ (b -> STOP |~| DIV) [CS= DIV [] b -> STOP"],
    &["a -> (b -> STOP |~| c -> STOP) = a -> b -> STOP |~| a -> c -> STOP", "--model", "fd"],
    &["not a -> STOP [FD= STOP"],
    &[SATURATION],
];

fn goals_in(format: &str, transcript: &mut Transcript) {
    transcript.scratch.file("unsound.ax", UNSOUND);
    for goal in GOALS {
        transcript.run(&[&["prove", "--format", format], *goal].concat());
    }
}

fn documents_in(format: &str) {
    let mut transcript = Transcript::new();
    goals_in(format, &mut transcript);
    for goal in EXPLAINED {
        transcript.run(&[&["explain", "--format", format], *goal].concat());
    }
    transcript.run(&["normalise", "--format", format, "b -> STOP |~| a -> STOP"]);
    transcript.run(&["prove", "--format", format, "--fragment", SATURATION]);
    transcript.run(&[
        "check",
        "tests/fixtures/awkward.csp",
        "--export",
        "out",
        "--export-format",
        format,
    ]);
    transcript.show_folder("out");
    transcript.matches(&format!("{format}.txt"));
}

#[test]
fn text() {
    documents_in("text");
}

#[test]
fn latex() {
    documents_in("latex");
}

#[test]
fn html() {
    documents_in("html");
}

#[test]
fn certificates_and_steps() {
    let mut transcript = Transcript::new();
    goals_in("json", &mut transcript);
    for goal in [HIDING, SATURATION, REFUTED] {
        transcript.run(&["prove", "--format", "steps", goal]);
    }
    for model in ["cs", "fd"] {
        let path = format!("tests/fixtures/certificates/version-1-{model}.json");
        transcript.run(&["verify", &path]);
        transcript.run(&["verify", &path, "--model", "cs", "--without", "S1"]);
    }
    transcript.pipe(&["verify", "-"], "{\"format\": 1}\n");
    transcript.matches("certificates.txt");
}

#[test]
fn coq() {
    let mut transcript = Transcript::new();
    for goal in [HIDING, SATURATION, WITH_LEMMAS, REFUTED, "DIV [FD= STOP"] {
        transcript.run(&["prove", "--format", "coq", "--coq-library", goal]);
    }
    transcript.matches("coq.txt");
}

#[test]
fn colours() {
    let mut transcript = Transcript::new();
    transcript.has_colour = true;
    for goal in [SATURATION, REFUTED, "P [] Q [T= P", "a -> = STOP"] {
        transcript.run(&["prove", goal]);
    }
    transcript.run(&["explain", REFUTED]);
    transcript.run(&["mark", "examples/exercises/faulty.txt"]);
    transcript.matches("colours.txt");
}

#[test]
fn batches() {
    let mut transcript = Transcript::new();
    for format in ["text", "json"] {
        let scripts = ["examples/lemmas.csp", "examples/gaps.csp", "examples/classics/vending.csp"];
        transcript.run(&[&["check", "--format", format], &scripts[..]].concat());
    }
    transcript.run(&[
        "prove",
        "--file",
        "examples/lemmas.csp",
        "a -> (P [> Q) = a -> ((P [] Q) [> Q)",
    ]);
    transcript.matches("batches.txt");
}

#[test]
fn systems_and_laws() {
    let mut transcript = Transcript::new();
    let process = "a -> STOP |~| (b -> DIV [> a -> SKIP)";
    for format in ["aut", "dot", "svg", "text", "json"] {
        transcript.run(&["lts", process, "--format", format]);
    }
    transcript.run(&["lts", process, "--minimise", "--stats"]);
    for format in ["text", "json"] {
        transcript.run(&["compare", "a -> STOP |~| STOP", "a -> STOP [> STOP", "--format", format]);
        transcript.run(&["axioms", "S1", "Div", "--format", format]);
        transcript.run(&["axioms", "E1", "--audit", "--model", "fd", "--format", format]);
    }
    transcript.run(&["normalise", process.replace("SKIP", "STOP").as_str()]);
    transcript.run(&["simplify", "(a -> STOP [] STOP) [> a -> STOP"]);
    transcript.matches("systems.txt");
}

#[test]
fn proofs_by_hand() {
    let mut transcript = Transcript::new();
    transcript.run(&["mark", "examples/exercises/correct.txt", "examples/exercises/faulty.txt"]);
    transcript.pipe(
        &["repl"],
        ":goal law Sat: P [> Q = (Q [] P) [> Q\n:laws\n:apply S1 backwards at Q\n= { S3 } (P [> Q) [> Q\n\
         = (P [> Q) [> Q\n:hint\n:show\n:undo\n:finish\na -> STOP [> STOP = (STOP [] a -> STOP) [> STOP\n\
         :goal a -> STOP = STOP\n:abort\n",
    );
    transcript.matches("by_hand.txt");
}

#[test]
fn repl() {
    let mut transcript = Transcript::new();
    std::fs::create_dir(transcript.scratch.path("out")).unwrap();
    transcript.pipe(
        &["repl"],
        "channel c : {0..1}\nlet F(0) = a -> STOP\nlet F(n) = c.1 -> F(n - 1)\nF(2)\n{| c |}\n\
         F(0) [] STOP\n  = F(0)\nlaw Idle: STOP [> P = P\n:set timeout 60\n:set --engine search\n:set\n\
         :set engine slow\n:set nonsense 1\nP [] P = P --model fd\n:export --format steps\n:defs\n\
         :compare STOP, DIV\n:lts F(1)\n:nonsense\na -> -> STOP\n:goal F(0) [> F(0) = F(0)\n\
         :save out/work.csp\n:help\n:help apply\n:help prove\n",
    );
    transcript.pipe(
        &["repl", "tests/fixtures/repl/format1.csp"],
        ":defs\n:set\n:show\n:save out/again.csp\n",
    );
    transcript.show_folder("out");
    transcript.matches("repl.txt");
}

#[test]
fn help_and_errors() {
    let mut transcript = Transcript::new();
    transcript.run(&["--help"]);
    transcript.run(&["check", "--help"]);
    transcript.run(&["prove", "STOP = STOP", "--engine", "slow"]);
    transcript.run(&["prove", "STOP = STOP", "--model", "weak"]);
    transcript.run(&["prove", "(a -> STOP = STOP"]);
    transcript.scratch.file("slip.csp", "channel a\nP = a -> Q\nassert P = STOP\n");
    transcript.run(&["check", "slip.csp"]);
    transcript.scratch.file("slip.ax", "law L: P [] = P\n");
    transcript.run(&["axioms", "--axioms", "slip.ax"]);
    transcript.matches("errors.txt");
}
