//! Search, open laws, simplification and the audit, from the command line.

use std::collections::BTreeSet;

use crate::common::{cspeq, root};

fn steps(arguments: &[&str]) -> Vec<String> {
    let run = cspeq(&[&["prove", "--format", "steps"], arguments].concat()).exits(0);
    run.stdout.lines().skip(1).map(|line| line.split('\t').next().unwrap().to_owned()).collect()
}

#[test]
fn saturation_takes_three_steps() {
    for engine in ["auto", "search"] {
        assert_eq!(steps(&["--engine", engine, "P [> Q = (P [] Q) [> Q"]), ["S1", "S2", "S3"]);
    }
}

#[test]
fn an_open_law_is_proved_refuted_or_undecided() {
    cspeq(&["prove", "(P [] P) [> Q = P [> Q"]).exits(0);
    cspeq(&["prove", "P [] P = P"]).exits(1).says("DIV |~| a -> STOP");
    cspeq(&["prove", "P |~| (P [] P) = P [] P"]).exits(3);
}

#[test]
fn not_found_is_not_false() {
    for engine in ["auto", "search"] {
        let prove = |goal| cspeq(&["prove", "--engine", engine, "--without", "Div", goal]);
        prove("DIV [] DIV = DIV").exits(3);
        prove("DIV [] DIV = STOP").exits(1);
    }
}

#[test]
fn simplify_prints_the_smallest_term() {
    let run = cspeq(&["simplify", "(P [] Q [] STOP) [> (Q |~| Q)"]).exits(0);
    assert_eq!(run.stdout, "P [> Q\n");
}

#[test]
fn an_unsound_law_fails_the_audit_and_the_cross_check() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "law Swap: P [> Q = Q [> P").unwrap();
    let path = file.path().to_str().unwrap();
    cspeq(&["axioms", "--audit", "--axioms", path]).exits(1).says("Swap");
    let goal = "(a -> STOP [> b -> STOP) [> STOP = STOP [> (b -> STOP [> a -> STOP)";
    let run = cspeq(&["prove", "--axioms", path, goal]).exits(4);
    assert!(format!("{}{}", run.stdout, run.stderr).contains("Swap"), "{run:?}");
}

/// The page's commands `cspeq prove --without LAW 'GOAL' # OUTCOME`.
fn documented() -> Vec<[String; 3]> {
    let page = std::fs::read_to_string(root().join("docs/search.md")).unwrap();
    let commands = page.lines().filter_map(|line| {
        let (law, rest) = line.strip_prefix("cspeq prove --without ")?.split_once(" '")?;
        let (goal, outcome) = rest.split_once('\'')?;
        Some([law, goal, outcome.split_once("# ")?.1].map(|part| part.trim().to_owned()))
    });
    commands.collect()
}

#[test]
fn the_page_lists_every_plain_law_of_table_3() {
    let table = std::fs::read_to_string(root().join("axioms/table3.ax")).unwrap();
    let plain = table.split("\nlaw ").skip(1).filter(|law| !law.contains('@'));
    let plain: BTreeSet<_> = plain.map(|law| law.split(':').next().unwrap().to_owned()).collect();
    assert_eq!(documented().into_iter().map(|[law, ..]| law).collect::<BTreeSet<_>>(), plain);
}

#[test]
fn the_laws_that_the_page_derives_follow_from_the_others() {
    let derived: Vec<_> = documented().into_iter().filter(|row| row[2] != "not found").collect();
    assert!(!derived.is_empty());
    for [law, goal, outcome] in derived {
        let used: BTreeSet<_> = steps(&["--without", &law, &goal]).into_iter().collect();
        assert_eq!(format!("from {}", Vec::from_iter(used).join(" ")), outcome, "{law}");
    }
}

#[test]
fn table_3_alone_derives_all_of_them_but_s1() {
    for [law, goal, _] in documented().into_iter().filter(|row| row[2] != "not found") {
        let status = if law == "S1" { 3 } else { 0 };
        let table = "axioms/table3.ax";
        cspeq(&["prove", "--engine", "search", "--axioms", table, "--without", &law, &goal])
            .exits(status);
    }
}

#[test]
#[ignore = "each search uses its whole budget; run with --release"]
fn the_other_laws_on_the_page_are_not_found() {
    for [law, goal, _] in documented().into_iter().filter(|row| row[2] == "not found") {
        cspeq(&["prove", "--without", &law, &goal]).exits(3);
    }
}
