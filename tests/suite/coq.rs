//! Has `coqc` check the development and the exports: `cargo test coq:: -- --ignored`.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::common::{Run, Scratch, cspeq, files, root, run};

const CLOSED: &str = "Closed under the global context\n";

fn coqc(folder: &Path, arguments: &[&str]) -> Run {
    let is_missing = |error: std::io::Error| error.kind() == ErrorKind::NotFound;
    let version = Command::new("coqc").arg("--version").output();
    assert!(!version.is_err_and(is_missing), "these tests need coqc (Coq 8.16) on the PATH");
    run(Command::new("coqc").current_dir(folder).args(arguments), "")
}

/// The options that load the compiled library, made as a user of the binary makes it.
fn library() -> [&'static str; 3] {
    static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("coq-library");
        fs::create_dir_all(&folder).unwrap();
        let source = cspeq(&["axioms", "--format", "coq"]).exits(0).stdout;
        fs::write(folder.join("Cspeq.v"), source).unwrap();
        assert_closed(coqc(&folder, &["Cspeq.v"]), 0);
        folder
    });
    ["-R", LIBRARY.to_str().unwrap(), ""]
}

fn compile(source: &str, options: &[&str]) -> Run {
    let scratch = Scratch::new();
    scratch.file("export.v", source);
    coqc(scratch.folder(), &[options, &["export.v"]].concat())
}

/// Coq says that each theorem has no assumptions, and nothing else: not even a warning.
#[track_caller]
fn assert_closed(run: Run, theorems: usize) {
    let run = run.exits(0);
    assert_eq!((run.stdout, run.stderr), (CLOSED.repeat(theorems), String::new()));
}

#[track_caller]
fn assert_accepted(source: &str) {
    assert_closed(compile(source, &library()), 1);
}

/// Coq's kernel refuses the proof; a syntax error would show nothing.
#[track_caller]
fn assert_rejected(source: &str) {
    let run = compile(source, &library()).exits(1);
    assert_eq!(run.stdout, "");
    let error = run.stderr.split_whitespace().collect::<Vec<_>>().join(" ");
    let mismatches = ["while it is expected to have type", "should be coercible to"];
    assert!(mismatches.iter().any(|words| error.contains(words)), "{error}");
}

fn export(arguments: &[&str]) -> String {
    cspeq(&[arguments, &["--format", "coq", "--coq-library"]].concat()).exits(0).stdout
}

fn export_from_script(script: &str, goal: &str) -> String {
    let scratch = Scratch::new();
    export(&["prove", goal, "--file", &scratch.file("script.csp", script)])
}

fn changed(source: &str, from: &str, to: &str) -> String {
    assert!(source.contains(from), "no `{from}` in {source}");
    source.replacen(from, to, 1)
}

fn law_names() -> Vec<String> {
    let files = ["axioms/table3.ax", "axioms/additions.ax"];
    let laws = files.map(|file| fs::read_to_string(root().join(file)).unwrap()).concat();
    let name = |line: &str| Some(line.strip_prefix("law ")?.split_once(':')?.0.to_owned());
    laws.lines().filter_map(name).collect()
}

/// The pairs of equations.tsv with this verdict in CS.
fn pairs(verdict: &str) -> Vec<(&'static str, &'static str)> {
    let pairs = crate::common::pairs().into_iter().filter(|pair| pair.relations[0] == verdict);
    pairs.map(|pair| (pair.left, pair.right)).collect()
}

#[test]
#[ignore = "needs Coq"]
fn the_development_compiles_and_assumes_nothing() {
    let scratch = Scratch::new();
    let project = fs::read_to_string(root().join("axioms/coq/_CoqProject")).unwrap();
    for file in project.lines().filter(|line| line.ends_with(".v")) {
        let source = fs::read_to_string(root().join("axioms/coq").join(file)).unwrap();
        for word in ["Admitted", "admit", "Axiom", "Parameter", "Conjecture", "Unset "] {
            assert!(!source.contains(word), "{file} has {word}");
        }
        scratch.file(file, source);
        assert_closed(coqc(scratch.folder(), &["-R", ".", "Cspeq", file]), 0);
    }
    let options = ["-R", scratch.folder().to_str().unwrap(), "Cspeq"];

    let operators = "prefix internal external sliding parallel hide rename interrupt throw";
    let congruences = operators.split(' ').map(|operator| format!("{operator}_congruence"));
    let general = "ahead_preorder coupled_similar_equivalence ahead_iff_absorbed check_sound";
    let theorems = law_names().into_iter().chain(congruences);
    let theorems: Vec<_> = theorems.chain(general.split(' ').map(str::to_owned)).collect();
    let mut queries = "Require Import Similarity Congruence Laws Checker.\n".to_owned();
    queries.extend(theorems.iter().map(|theorem| format!("Print Assumptions {theorem}.\n")));
    assert_closed(compile(&queries, &options), theorems.len());

    assert_closed(compile(&export(&["prove", "P [] STOP = P"]), &options), 1);
}

#[test]
#[ignore = "needs Coq"]
fn instances_of_every_law_are_accepted() {
    let (audit, laws) = (export(&["axioms", "--audit"]), law_names());
    for law in &laws {
        assert!(audit.contains(&format!("Module Law_{law}.")), "{law} has no instances");
    }
    assert_closed(compile(&audit, &library()), laws.len());
}

#[test]
#[ignore = "needs Coq"]
fn a_self_contained_export_is_accepted() {
    let run = cspeq(&["prove", "a -> P [> Q = (a -> P [] Q) [> Q", "--format", "coq"]).exits(0);
    assert_closed(compile(&run.says(r#"<{ ("a" -> P [] Q) [> Q }>"#).stdout, &[]), 1);
}

#[test]
#[ignore = "needs Coq"]
fn equations_with_every_operator_are_accepted() {
    let equal = pairs("equal");
    let mut sample: Vec<_> = equal.iter().step_by(32).collect();
    for operator in ["STOP", "DIV", "->", "[]", "|~|", "[>", "|]", "\\ {", "[[", "/\\", "|>"] {
        let users = equal.iter().filter(|pair| pair.0.contains(operator) && pair.0 != pair.1);
        let before = sample.len();
        sample.extend(users.rev().take(2));
        assert_eq!(sample.len(), before + 2, "too few equations use {operator}");
    }
    let script: String = sample.iter().map(|(l, r)| format!("assert {l} = {r}\n")).collect();
    let scratch = Scratch::new();
    let (script, proofs) = (scratch.file("my-sample.csp", script), scratch.path("proofs"));
    let options = ["--export", &proofs, "--export-format", "coq", "--coq-library"];
    cspeq(&[&["check", &script][..], &options].concat()).exits(0);
    let exports = files(Path::new(&proofs), "v");
    assert_eq!(exports.len(), sample.len());
    for file in exports {
        let arguments = [&library()[..], &[file.to_str().unwrap()]].concat();
        assert_closed(coqc(Path::new(&proofs), &arguments), 1);
    }
}

#[test]
#[ignore = "needs Coq"]
fn a_refinement_states_the_preorder() {
    for (left, right) in pairs("left-below").into_iter().take(3) {
        assert_accepted(&export(&["prove", &format!("{left} [CS= {right}")]));
    }
    let source = export(&["prove", "P |~| Q [CS= Q"]);
    let check = "Check (goal : forall P Q, ahead Q (Internal P Q)).\n";
    compile(&(source + check), &library()).exits(0);
}

#[test]
#[ignore = "needs Coq"]
fn open_laws_from_each_engine_are_accepted() {
    let laws = [
        "P = P",
        "P [> (Q [> R) = (P [] Q) [> R",
        "P |~| Q = (P [] Q) [> (P |~| Q)",
        "(P [] P) [> Q = P [> Q",
        "(a -> P [] Q) [[ a <- b ]] = Q [[ a <- b ]] [] b -> P [[ a <- b ]]",
    ];
    for law in laws {
        for engine in ["normalise", "search"] {
            assert_accepted(&export(&["prove", law, "--engine", engine]));
        }
    }
}

#[test]
#[ignore = "needs Coq"]
fn awkward_names_are_accepted() {
    let variables =
        ["P'", "S", "I", "O", "Type", "Prop", "Type_1", "Prefix", "Cspeq", "Certificate"];
    let forward = variables.join(" [] ");
    let backward = variables.into_iter().rev().collect::<Vec<_>>().join(" [] ");
    assert_accepted(&export(&["prove", &format!("{forward} = {backward}")]));

    let script = "channel in : { -1..9}\nchannel a_1, fun, tau'\n\
                  goal = in.0 -> a_1 -> STOP\n\
                  nil(n) = in.n -> fun -> tau' -> goal\n\
                  end = (nil(-1) ||| goal) \\ {| in |}\n";
    let source = export_from_script(script, "end = end |~| (goal ||| nil(-1)) \\ {| in |}");
    assert!(source.contains(r#""in.-1" -> "fun" -> "tau'" ->"#), "{source}");
    assert_accepted(&source);
}

#[test]
#[ignore = "needs Coq"]
fn shared_and_deep_terms_are_accepted() {
    let chain: String =
        (1..=60).map(|n| format!("S{n} = a -> S{0} [] b -> S{0}\n", n - 1)).collect();
    let script = format!("S0 = STOP\n{chain}LONG = {}STOP\n", "a -> ".repeat(10_000));
    assert_accepted(&export_from_script(&script, "S60 [] STOP = S60"));
    assert_accepted(&export_from_script(&script, "LONG |~| LONG = LONG"));

    let events: Vec<_> = (0..7).map(|n| format!("e{n} -> STOP")).collect();
    assert_accepted(&export(&["normalise", &events.join(" ||| ")]));
}

#[test]
#[ignore = "needs Coq"]
fn a_false_goal_is_rejected() {
    let source =
        export(&["prove", "a -> STOP [> b -> STOP = (a -> STOP [] b -> STOP) [> b -> STOP"]);
    assert_accepted(&source);
    let left = r#"<{ "a" -> STOP [> "b" -> STOP }>"#;
    assert_rejected(&changed(&source, left, r#"<{ "a" -> STOP [] "b" -> STOP }>"#));
    assert_rejected(&changed(&source, left, r#"<{ "a" -> STOP [> "c" -> STOP }>"#));

    let source = export(&["prove", "P |~| Q [CS= Q"]);
    let swapped = "<{ Q }>\n  [CS=\n  <{ P |~| Q }>";
    assert_rejected(&changed(&source, "<{ P |~| Q }>\n  [CS=\n  <{ Q }>", swapped));
}

/// The goal and the data agree here, so it is the checker that must refuse.
#[test]
#[ignore = "needs Coq"]
fn a_false_derivation_is_rejected() {
    let source = export(&["prove", "P |~| P = P"]);
    assert_accepted(&source);
    // The data has P, and then `|~|` (-) of the node one back (@), twice; `[]` is the next tag.
    let source = changed(&source, "\"'-@@", "\"'.@@");
    assert_rejected(&changed(&source, "<{ P |~| P }>", "<{ P [] P }>"));
}

#[test]
fn what_coq_does_not_cover_is_refused() {
    let scratch = Scratch::new();
    let laws = fs::read_to_string(root().join("axioms/table3.ax")).unwrap();
    let laws = scratch.file("mine.ax", changed(&laws, "law E4:", "law Unit:"));
    let refused = |arguments: &[&str], reason: &str| {
        let run = cspeq(&[&["prove", "--format", "coq"], arguments].concat());
        assert_eq!(run.exits(3).warns(reason).stdout, "");
    };
    refused(&["P [] P = P", "--model", "fd"], "not failures-divergences");
    refused(&["(mu X . a -> X) [] STOP = (mu X . a -> X)"], "uses recursion");
    refused(&["DIV [] STOP = DIV", "--axioms", &laws], "the law Unit");
}
