//! What can be told of the LaTeX and HTML exports without TeX or a browser.

use crate::common::{Scratch, cspeq, files};

const SATURATION: &str = "a_1 -> STOP [> P' = (a_1 -> STOP [] P') [> P'";

/// The exports of the fixture's goals, in order of file name.
fn awkward(format: &str) -> Vec<String> {
    let scratch = Scratch::new();
    let script = scratch.file("a&b_<i>.csp", include_str!("../fixtures/awkward.csp"));
    cspeq(&["check", &script, "--export", &scratch.path("out"), "--export-format", format])
        .exits(1);
    let read = |path| std::fs::read_to_string(path).unwrap().replace(&scratch.path(""), "");
    files(&scratch.folder().join("out"), "").into_iter().map(read).collect()
}

#[test]
fn latex_is_a_document_or_a_fragment() {
    cspeq(&["prove", SATURATION, "--format", "latex"])
        .exits(0)
        .says("\\documentclass")
        .says(r"a\cspeqchar{95}1 \cspeqthen \cspeqstop \cspeqslide P{}'")
        .says("\\end{document}")
        .warns("proved");
    let fragment = cspeq(&["prove", SATURATION, "--format", "latex", "--fragment"]).exits(0);
    let fragment = fragment.says("Needs \\usepackage{amsmath,amssymb}").stdout;
    for forbidden in ["\\documentclass", "\\begin{document}", "\\newcommand", "\\label"] {
        assert!(!fragment.contains(forbidden), "{forbidden}");
    }
}

#[test]
fn latex_has_the_notation_of_the_paper() {
    let latex = |goal| cspeq(&["prove", goal, "--format", "latex"]);
    latex("(a -> STOP) [[ a <- b ]] [[ b <- c ]] = c -> STOP")
        .says(r"[b \mathbin{\mapsto} c]([a \mathbin{\mapsto} b](a \cspeqthen \cspeqstop))")
        .says(r"f(a \cspeqthen P) = f(a) \cspeqthen f(P)");
    latex("STOP [| {a} |] STOP [CS= STOP")
        .says(r"\cspeqpar_{\{a\}}")
        .says(r"\sqsubseteq_{\mathit{CS}}");
    latex("DIV [] DIV = DIV").says(r"\cspeqstep{\cspeqlaw{Div}\cspeqadded}");
    latex("a -> STOP = STOP").exits(1).says("Refuted").says(r"$\langle a\rangle\top$");
}

#[test]
fn latex_is_ascii_whatever_the_names() {
    let documents = awkward("latex");
    assert_eq!(documents.len(), 7);
    assert!(documents.iter().all(|document| document.is_ascii()));
    assert!(documents[0].contains(r"\cspeqcode{4E2D}") && documents[0].contains(r"\'{e}"));
}

#[test]
fn pages_keep_text_as_text_and_name_no_address() {
    let pages = awkward("html");
    assert_eq!(pages.len(), 8);
    for page in &pages {
        assert!(!page.contains("<img") && !page.contains("<i>.csp"));
        assert_eq!(page.matches("<script").count(), page.matches("</script").count());
        assert!(!page.replace("xmlns=\"http://www.w3.org/2000/svg\"", "").contains("//www"));
        assert!(!page.contains(" src=\"") && !page.contains("url(") && !page.contains("@import"));
    }
    assert!(pages[0].contains("&lt;/script&gt;&lt;img src=x&gt;&amp;amp;"));
    assert!(pages[0].contains("<i>P'</i>") && pages[0].contains("<i>a_1</i>"));
    let index = pages.last().unwrap();
    assert!(index.contains("a&amp;b_&lt;i&gt;.csp:12"), "{index}");
    assert_eq!(index.matches("<a href=\"a_b__i__00").count(), 7);
}

#[test]
fn a_page_says_what_it_leaves_out() {
    let page = |goal: &str| cspeq(&["prove", goal, "--format", "html"]);
    page(SATURATION).exits(0).says("no one transition system to draw");
    let long = format!("{}STOP", "a -> ".repeat(100));
    page(&format!("{long} [] STOP = {long}")).exits(0).says("too many states");
    // The converse of a true refinement fails, but that is no counterexample.
    let refinement = page("a -> STOP |~| b -> STOP [CS= a -> STOP").exits(0).stdout;
    assert!(refinement.contains("<section id=\"systems\">") && !refinement.contains("red path"));
    page("a -> STOP [CS= a -> STOP |~| b -> STOP").exits(1).says("red path");
}

#[test]
fn exports_are_the_same_in_every_run() {
    let goal =
        "(a -> STOP [> b -> STOP) ||| (c -> STOP |~| DIV) [CS= b -> c -> STOP [] c -> b -> STOP";
    for format in ["latex", "html"] {
        assert_eq!(awkward(format), awkward(format));
        let explained = || cspeq(&["explain", goal, "--format", format]).exits(0).stdout;
        assert_eq!(explained(), explained());
    }
}

fn recursive(goal: &str, format: &str) -> crate::common::Run {
    cspeq(&["prove", goal, "--file", "tests/fixtures/repl/recursive.csp", "--format", format])
        .exits(0)
}

#[test]
fn a_recursive_proof_reads_like_a_textbooks() {
    let vending = |format| {
        cspeq(&["prove", "VM = W", "--file", "examples/exercises/vending.csp", "--format", format])
            .exits(0)
    };
    let exercise = include_str!("../../examples/exercises/vending.txt");
    let text = vending("text").says("Definitions:\n  VM = coin -> VM2\n  W = coin -> choc -> W\n");
    let text = text.says(&exercise[exercise.find("Assume:").unwrap()..]).stdout;
    assert!(!text.contains("Goal") && !text.contains("Lemma"), "{text}");
    assert_eq!(
        vending("steps").stdout,
        "model\tcs\ndefine\tVM\tcoin -> VM2\ndefine\tW\tcoin -> choc -> W\ndefine\tVM2\tchoc -> VM\n\
         assume\t(1)\tVM\tW\nequation\t(1)\nstart\tVM\ndefinition of VM\tcoin -> VM2\n\
         definition of VM2\tcoin -> choc -> VM\n(1)\tcoin -> choc -> W\ndefinition of W\tW\ndischarge\n"
    );
    vending("latex").says(r"\cspeqlabelled{(1)}").says("Rules of cspeq, beyond the paper}");
    vending("html").says("<div id=\"equation-1\">").says("href=\"#equation-1\"");
    let cells = recursive("CELLS = B0", "text").says("{ definitions of C1 and C2 }").stdout;
    assert!(cells.lines().count() < 80, "{cells}");
}

#[test]
fn a_cycle_is_shown_with_its_premises() {
    recursive("l -> (H \\ {h}) = l -> (G \\ {h})", "text")
        .says("These lie on one cycle of silent steps:\n")
        .says("  - H = h -> G [] a -> STOP, by definition of H\n")
        .says("So each equals:\n  - (DIV [] ");
}

#[test]
fn inherited_and_added_laws_name_their_own_source() {
    let goal = "RUN({a, b}) [T= AGAIN";
    recursive(goal, "latex").says("From Table 3 of").says(r"\checkmark").says(r"\mathrel{;}");
    let page = recursive(goal, "html").says("of cspeq, beyond the paper</span>").says("✓").stdout;
    assert!(!page.contains("<i>tick</i>") && !page.contains("<i>✓</i>"));
    recursive("CELLS :[deadlock free]", "html").says(">Table 2<").says(">Table 3<");
}
