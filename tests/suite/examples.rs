//! Every assertion in `examples/` holds as written.

use crate::common::{cspeq, files, root};

#[test]
fn every_example_holds() {
    let scripts = files(&root().join("examples"), "csp");
    assert!(scripts.len() >= 5);
    for script in scripts {
        let answers =
            cspeq(&["check", script.to_str().unwrap(), "--format", "json"]).exits(0).json_lines();
        assert!(!answers.is_empty(), "{} asserts nothing", script.display());
    }
}

#[test]
fn every_step_of_the_papers_examples_holds() {
    for script in ["examples/paper.csp", "examples/lemmas.csp", "examples/gaps.csp"] {
        cspeq(&["check", script, "--cross-check", "steps"]).exits(0).says("with each of its");
    }
}
