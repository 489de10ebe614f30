//! The HTML exports, driven in headless Chromium. The checks are in `browser/pages.mjs`.

use std::process::Command;

use crate::common::{Scratch, cspeq, root};

/// Three steps of plain laws, the only ones allowed.
const SHORT: &str = "law S1: P [> P = P\n\
                     law S2: P [> (Q [> R) = (P [> Q) [> R\n\
                     law S3: (P [> Q) [> R = (P [] Q) [> R\n";

#[test]
#[ignore = "needs Chromium"]
fn pages_work_in_a_browser() {
    let scratch = Scratch::new();
    let page = |name, arguments: &[&str]| {
        cspeq(&[arguments, &["--format", "html", "-o", &scratch.path(name)]].concat())
    };
    let saturation = "a_1 -> STOP [> b -> STOP = (a_1 -> STOP [] b -> STOP) [> b -> STOP";
    page("short.html", &["prove", saturation, "--axioms", &scratch.file("s.ax", SHORT)]).exits(0);
    let parallel = "(a -> STOP [> STOP) ||| (b -> STOP |~| c -> STOP) [CS= b -> STOP";
    page("lemmas.html", &["prove", parallel, "--engine", "normalise"]).exits(0);
    page("explained.html", &["explain", parallel]).exits(0);
    page("refuted.html", &["prove", "a -> (b -> STOP |~| STOP) = a -> b -> STOP"]).exits(1);
    let cells = "(CELLS [] (H \\ {h})) [] STOP = B0 [] (G \\ {h})";
    page("recursive.html", &["prove", cells, "--file", "tests/fixtures/repl/recursive.csp"])
        .exits(0);
    let long = format!("{} -> STOP", "W".repeat(200));
    page("wide.html", &["explain", &format!("{long} ||| a -> b -> c -> STOP = {long}")]).exits(1);
    let export = ["--export", &scratch.path("batch"), "--export-format", "html"];
    cspeq(&[&["check", "tests/fixtures/awkward.csp"], &export[..]].concat()).exits(1);

    let mut node = Command::new("node");
    let output = node.arg(root().join("tests/browser/pages.mjs")).arg(scratch.folder()).output();
    let output = output.expect("node is needed to drive Chromium");
    let [stdout, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert!(output.status.success() && stdout.ends_with("all passed\n"), "{stdout}\n{stderr}");
}
