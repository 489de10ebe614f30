//! `cargo bench` prints the tables of `docs/performance.md`.
//!
//! Arguments after `--` pick sections by name (`proofs`, `coupled`, `checker`, `eprover`), and
//! name further `.aut` files for the checker. Peers run if they are on the PATH.

mod families;
mod measure;
mod tptp;

use std::path::Path;

use families::Family::{
    self, Deep, Distribute, Philosophers, Pipeline, Protocol, Regroup, Relay, Timeouts, Wide,
};
use measure::{Measured, ask, cspeq, peer};

/// The time that a peer gets for one problem.
const PEER_SECONDS: u32 = 60;

struct Bench {
    folder: tempfile::TempDir,
}

impl Bench {
    fn path(&self, name: &str) -> String {
        self.folder.path().join(name).display().to_string()
    }

    fn file(&self, name: &str, text: &str) -> String {
        std::fs::write(self.path(name), text).unwrap();
        self.path(name)
    }

    fn script(&self, family: Family, n: usize) -> String {
        self.file("family.csp", &family.script(n))
    }

    /// The two sides of a script as `.aut` files.
    fn systems(&self, script: &str) -> [String; 2] {
        ["LEFT", "RIGHT"].map(|side| {
            let path = self.path(&format!("{side}.aut"));
            ask(&["lts", side, "--file", script, "-o", &path]);
            path
        })
    }

    fn proofs(&self) {
        heading(
            "Derivations",
            "Goal|Check|Memory|Cross-check|Without cross-check|Kernel steps|Certificate|Find and write|Verify",
        );
        let sizes = [
            (Wide, 10_000),
            (Wide, 100_000),
            (Deep, 100_000),
            (Deep, 1_000_000),
            (Regroup, 2000),
            (Regroup, 20_000),
            (Distribute, 12),
            (Timeouts, 12),
            (Relay, 10),
            (Pipeline, 16),
            (Pipeline, 32),
            (Pipeline, 64),
            (Pipeline, 128),
            (Philosophers, 4),
            (Philosophers, 5),
            (Philosophers, 6),
            (Protocol, 2),
            (Protocol, 50),
        ];
        for (family, n) in sizes {
            let (script, certificate) = (self.script(family, n), self.path("family_001.json"));
            let check = ["check", &script, "--format", "json"];
            let derived = r#""basis":"derivation""#;
            let whole = cspeq(&check, derived);
            let unchecked = [&check[..], &["--cross-check", "off"]].concat();
            let alone = cspeq(&unchecked, derived);
            let written = cspeq(
                &[&unchecked[..], &["--export", &self.path(""), "--export-format", "json"]]
                    .concat(),
                derived,
            );
            let verified = cspeq(&["verify", &certificate], "verified");
            let steps =
                verified.stdout.rsplit_once("), by ").and_then(|(_, rest)| rest.split(' ').next());
            let kilobytes = std::fs::metadata(&certificate).unwrap().len().div_ceil(1 << 10);
            let is_cross_checked = whole.stdout.contains(r#""cross_checked":true"#);
            println!(
                "| {family} {n} | {whole} | {} | {} | {alone} | {} | {kilobytes} kB | {written} | {verified} |",
                whole.memory(),
                if is_cross_checked { "done" } else { "skipped" },
                steps.unwrap(),
            );
        }
    }

    fn coupled(&self) {
        heading(
            "Proof and cross-check against coupled similarity in mCRL2",
            "Goal|cspeq check|ltscompare -ecoupled-sim|Ratio",
        );
        for (family, n) in
            [(Wide, 3), (Relay, 3), (Distribute, 4), (Distribute, 5), (Timeouts, 6), (Regroup, 3)]
        {
            let script = self.script(family, n);
            let ours = cspeq(&["check", &script], "Cross-checked");
            let [left, right] = self.systems(&script);
            let theirs = peer("ltscompare", &["-ecoupled-sim", &left, &right], PEER_SECONDS);
            println!("| {family} {n} | {ours} | {} |", beside(&ours, theirs));
        }
    }

    fn checker(&self, files: &[&String]) {
        heading(
            "The checker alone against weak bisimilarity in mCRL2",
            "Systems|cspeq compare --model cs|Memory|ltscompare -eweak-bisim|Ratio",
        );
        let row = |name: &str, left: &str, right: &str| {
            let ours =
                cspeq(&["compare", left, right, "--model", "cs", "--format", "json"], "equal");
            let theirs = peer("ltscompare", &["-eweak-bisim", left, right], PEER_SECONDS);
            println!("| {name} | {ours} | {} | {} |", ours.memory(), beside(&ours, theirs));
        };
        let sizes = [
            (Wide, 10_000),
            (Deep, 10_000),
            (Distribute, 8),
            (Regroup, 4),
            (Regroup, 5),
            (Timeouts, 10),
            (Relay, 10),
        ];
        for (family, n) in sizes {
            let [left, right] = self.systems(&self.script(family, n));
            row(&format!("{family} {n}"), &left, &right);
        }
        for file in files {
            let quotient = self.path("quotient.aut");
            ask(&["lts", file, "--minimise", "-o", &quotient]);
            row(
                &format!("{} and its quotient", Path::new(file).file_stem().unwrap().display()),
                file,
                &quotient,
            );
        }
    }

    fn eprover(&self) {
        const SECONDS: u32 = 3;
        heading(
            "30 random true equations over the choice operators",
            "Prover|Proved|Median time of a proof|Longest",
        );
        let (goals, axioms) = (tptp::equations(30), tptp::axioms());
        let row = |name: &str, mut runs: Vec<Measured>| {
            runs.sort_by_key(|run| run.time);
            let time = |run: Option<&Measured>| run.map_or("-".to_owned(), Measured::to_string);
            println!(
                "| {name} | {} | {} | {} |",
                runs.len(),
                time(runs.get(runs.len() / 2)),
                time(runs.last())
            );
        };
        row("cspeq prove", goals.iter().map(|goal| cspeq(&["prove", goal], "proved")).collect());
        if measure::is_on_path("eprover") {
            let runs = goals.iter().filter_map(|goal| {
                let problem = self.file("problem.p", &(axioms.clone() + &tptp::conjecture(goal)));
                peer("eprover", &["--auto", "--silent", &problem], SECONDS)
            });
            row(
                &format!("E, {SECONDS} s each"),
                runs.filter(|run| run.stdout.contains("Proof found")).collect(),
            );
        }
    }
}

fn heading(title: &str, columns: &str) {
    let rule = "---|".repeat(columns.split('|').count());
    println!("\n### {title}\n\n| {} |\n|{rule}", columns.replace('|', " | "));
}

fn beside(ours: &Measured, theirs: Option<Measured>) -> String {
    theirs.map_or("not on PATH | -".to_owned(), |theirs| {
        format!("{theirs} | {}", ours.against(&theirs))
    })
}

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    if arguments.first().is_some_and(|first| first == measure::LAUNCH) {
        return measure::launch(&arguments[1..]);
    }
    // `cargo test --benches` runs this too, unoptimised and without the flag.
    if !arguments.iter().any(|argument| argument == "--bench") {
        return println!("run this with `cargo bench`");
    }
    let words = arguments.iter().filter(|argument| !argument.starts_with('-'));
    let (files, sections): (Vec<_>, Vec<_>) = words.partition(|word| word.ends_with(".aut"));
    let is_wanted =
        |name: &str| sections.is_empty() || sections.iter().any(|section| *section == name);
    let bench = Bench { folder: tempfile::tempdir().unwrap() };
    is_wanted("proofs").then(|| bench.proofs());
    is_wanted("coupled").then(|| bench.coupled());
    is_wanted("checker").then(|| bench.checker(&files));
    is_wanted("eprover").then(|| bench.eprover());
}
