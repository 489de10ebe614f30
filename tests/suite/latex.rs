//! The LaTeX exports, compiled by pdflatex and read back by pdftotext.

use std::process::Command;

use crate::common::{Scratch, cspeq, files};

/// Compiles a document that must have no overfull box, and gives its text without white space.
fn compile(scratch: &Scratch, latex: &str) -> String {
    scratch.file("main.tex", latex);
    let run = |tool: &str, arguments: &[&str]| {
        let output = Command::new(tool).args(arguments).current_dir(scratch.folder()).output();
        let output = output.unwrap_or_else(|error| panic!("{tool} is needed: {error}"));
        let text = String::from_utf8_lossy(&output.stdout).into_owned();
        assert!(
            output.status.success(),
            "{tool} failed:\n{}",
            &text[text.floor_char_boundary(text.len().saturating_sub(2000))..]
        );
        text
    };
    run(
        "pdflatex",
        &["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "main.tex"],
    );
    let log =
        String::from_utf8_lossy(&std::fs::read(scratch.path("main.log")).unwrap()).into_owned();
    for complaint in ["Overfull", "Missing character", "Font Warning"] {
        let lines: Vec<_> =
            log.lines().skip_while(|line| !line.contains(complaint)).take(6).collect();
        assert!(lines.is_empty(), "{}", lines.join("\n"));
    }
    run("pdftotext", &["-raw", "main.pdf", "-"]).split_whitespace().collect()
}

/// An author's document, which inputs each fragment.
fn host(fragments: &[String]) -> String {
    let inputs: String =
        fragments.iter().map(|file| format!("Before.\n\\input{{{file}}}\nAfter.\n")).collect();
    format!(
        "\\documentclass{{article}}\\usepackage{{amsmath,amssymb}}\n\\begin{{document}}\n{inputs}\\end{{document}}\n"
    )
}

/// The text of a command's export, as a document and then as a fragment used twice.
fn typeset(arguments: &[&str]) -> [String; 2] {
    let scratch = Scratch::new();
    let latex = |more: &[&str]| cspeq(&[arguments, &["--format", "latex"], more].concat()).stdout;
    scratch.file("part.tex", latex(&["--fragment"]));
    [
        compile(&scratch, &latex(&[])),
        compile(&scratch, &host(&["part".to_owned(), "part".to_owned()])),
    ]
}

#[track_caller]
fn assert_has(texts: &[String], parts: &[&str]) {
    for (text, part) in texts.iter().flat_map(|text| parts.iter().map(move |part| (text, part))) {
        assert!(text.contains(part), "no {part:?} in {}", &text[..text.floor_char_boundary(3000)]);
    }
}

/// The text of a script's exports, gathered in one document.
fn batch(scratch: &Scratch, arguments: &[&str]) -> String {
    let export = ["--export", &scratch.path("out"), "--export-format", "latex", "--fragment"];
    cspeq(&[&["check"], arguments, &export].concat());
    let fragments = files(&scratch.folder().join("out"), "tex");
    let name = |path: &std::path::PathBuf| format!("out/{}", path.file_name().unwrap().display());
    compile(scratch, &host(&fragments.iter().map(name).collect::<Vec<_>>()))
}

#[test]
#[ignore = "needs pdflatex"]
fn proofs_and_explanations_compile() {
    let goal = "((a_1 -> STOP [> STOP) [| {d} |] (b -> STOP |~| c -> STOP)) [[ b <- e ]] \\ {c} [CS= e -> STOP";
    assert_has(&typeset(&["prove", goal]), &["Proved", "a_1→STOP", "Lawsused"]);
    assert_has(
        &typeset(&["explain", goal]),
        &["Stage4:matching", "f(1)=1", "P17†", "Beyondthepaper"],
    );
    let false_goal = "a -> (b -> STOP |~| c -> STOP) = a -> (b -> STOP [] c -> STOP)";
    assert_has(&typeset(&["explain", false_goal]), &["Theproofbreakshere", "Refuted", "⟨a⟩⟨ε⟩¬"]);
    assert_has(&typeset(&["explain", false_goal, "--model", "fd"]), &["DeNicola", "failure(<a>,{"]);
    assert_has(&typeset(&["prove", "mu X . a -> X = a -> mu X . a -> X"]), &["{unfolding}"]);
}

#[test]
#[ignore = "needs pdflatex"]
fn the_examples_compile() {
    let text = batch(
        &Scratch::new(),
        &[
            "examples/paper.csp",
            "examples/gaps.csp",
            "examples/lemmas.csp",
            "examples/recursion.csp",
        ],
    );
    assert_has(&[text], &["Div†", "Proved", "byguardedrecursion"]);
}

#[test]
#[ignore = "needs pdflatex"]
fn awkward_names_survive() {
    let scratch = Scratch::new();
    let text = batch(&scratch, &["tests/fixtures/awkward.csp"]);
    let names = [
        "a_1→in.0→STOP",
        "P′",
        "COUNT(3)",
        "set.{1}",
        r#"say."%$#\\""#,
        "<imgsrc=x>&amp;",
        "<U+4E2D>α",
        "LOOP_1",
        "R′",
    ];
    assert_has(&[text], &names);

    let laws = scratch.file("my_#%laws~.ax", "law Swap_both_sides': P' [] Q_1 = Q_1 [] P'");
    let texts =
        typeset(&["prove", "a -> STOP [] b -> STOP = b -> STOP [] a -> STOP", "--axioms", &laws]);
    assert_has(&texts, &["my_#%laws~.ax", "Swap_both_sides"]);
}

#[test]
#[ignore = "needs pdflatex"]
fn long_terms_sets_and_names_break_across_lines() {
    let scratch = Scratch::new();
    let (name, nest) = ("W".repeat(150), 120);
    let script = format!(
        "channel c : {{0..1500}}\nchannel {name}, a\n\
         assert (a -> STOP) [| {{| c |}} |] STOP = a -> STOP \\ {{| c |}}\n\
         assert (a -> STOP) [[ c.i <- c.(1500 - i) | i <- {{0..300}} ]] = a -> STOP\n\
         assert ([] i : {{0..300}} @ c.i -> STOP) [] STOP = ([] i : {{0..300}} @ c.(300 - i) -> STOP)\n\
         assert {name} -> STOP [| {{{name}}} |] {name} -> STOP = {name} -> STOP\n\
         assert {name} -> STOP = STOP\n\
         assert {open}STOP [] STOP{close} = {open}STOP{close}\n",
        open = "a -> (STOP [> ".repeat(nest),
        close = ")".repeat(nest),
    );
    let text = batch(&scratch, &[&scratch.file("long.csp", script)]);
    assert_eq!(text.matches("Proved").count(), 5);
    assert_has(&[text], &["c.1499,c.1500}", "c.300→STOP"]);
    let wide = |last| (0..60).map(|n| format!("e{n} -> STOP |~| ")).collect::<String>() + last;
    assert_has(
        &typeset(&["explain", &format!("x -> ({}) = x -> ({})", wide("STOP"), wide("DIV"))]),
        &["Refuted"],
    );
}

#[test]
#[ignore = "needs pdflatex"]
fn thousands_of_steps_fit_in_memory() {
    let events: Vec<_> = (0..4).map(|n| format!("(a{n} -> STOP |~| STOP)")).collect();
    let latex =
        cspeq(&["normalise", &events.join(" ||| "), "--format", "latex", "--full"]).exits(0).stdout;
    let steps = latex.matches("\\cspeqstep{").count();
    assert!(steps > 2000, "only {steps} steps");
    assert_has(&[compile(&Scratch::new(), &latex)], &["Lawsused"]);
}

#[test]
#[ignore = "needs pdflatex"]
fn recursive_proofs_and_their_laws_fit_the_page() {
    let text = batch(&Scratch::new(), &["tests/fixtures/repl/recursive.csp"]);
    assert_has(&[text], &["definitionsofC1andC2", "Theselieononecycle", "Guardedrecursion."]);
    let scratch = Scratch::new();
    let script = scratch.file("a.csp", "channel a, b\nA = a -> A |~| SKIP\n");
    for process in
        ["A [ {a} || {a} ] A", "(A [ b <-> b ] A) ; STOP", "(A [| {a} |] A) [[ a <- b ]]"]
    {
        let goal = format!("(mu X . SKIP [] a -> X [] b -> X) [T= {process}");
        assert_has(&typeset(&["prove", &goal, "--file", &script]), &["Lawsofcspeq,beyondthepaper"]);
    }
}
