//! Reading and writing transition systems.

use super::{Bench, read, written};
use crate::base::{Source, Watch};
use crate::check::{Comparability, Comparer, Lts};
use crate::term::Model;

fn rewritten(text: &str) -> String {
    written(|out| read(text).unwrap().write_aut(out))
}

#[test]
fn every_spelling_of_a_file_reads_the_same() {
    let plain = "des (1,3,3)\n(0,\"tau\",1)\n(1,\"r(d1, (2,3))\",2)\n(2,\"G !TRUE\",0)\n";
    for text in [
        plain.to_string(),
        plain.replace('"', ""),
        plain.replace('\n', "\r\n"),
        plain.replace('\n', "\n\n  \t"),
        plain.trim_end().to_string(),
        plain
            .replace(",\"", " , \"")
            .replace("\",", "\" ,\t")
            .replace("des (1,3,3)", "\u{feff}des( 1, 3, 3 )"),
        format!("{plain}(0,tau,1)\n"),
        format!("{}(0,tau,1)\n", plain.replace("(1,3,3)", "(1,4,3)")),
    ] {
        assert_eq!(rewritten(&text), plain, "{text}");
    }
}

#[test]
fn errors_name_their_place_and_cause() {
    assert_eq!(read(" \n").unwrap_err().to_string(), "x.aut is empty");
    for (text, expected) in [
        ("(0,a,1)", "1:1: expected the header `des (initial, transitions, states)`"),
        ("des (0,x,1)", "1:8: expected the number of transitions"),
        ("des (1,0,1)", "1:6: there is no state 1: the header's count of states is 1"),
        ("des (0,2,2)\n(0,a,1)", "1:8: the header's count of transitions is 2, but the file has 1"),
        ("des (0,0,2)\n(0,a,1)", "1:8: the header's count of transitions is 0, but the file has 1"),
        ("des (0,1,2)\n(0,a,2)", "2:6: there is no state 2: the header's count of states is 2"),
        ("des (0,1,2)\n(-1,a,0)", "2:2: expected the number of a state"),
        ("des (0,1,2)\n(0,a,1", "2:1: expected a transition `(from, \"label\", to)`"),
        ("des (0,1,2)\n(0,1)", "2:1: expected a transition `(from, \"label\", to)`"),
        ("des (0,1,2)\n(0,\"a,1)", "2:4: this label has a quote at one end only"),
        ("des (0,1,2)\n(0,,1)", "2:4: this transition has no label"),
        ("des (0,2,2)\n(0,\"a\",1) (1,\"b\",0)", "2:4: expected one transition on a line"),
        (
            "des (0,0,1000000000)",
            "1:10: past the limit of 1000000 states (raise it with --max-states)",
        ),
    ] {
        assert_eq!(read(text).unwrap_err().to_string(), format!("x.aut:{expected}"));
    }
}

#[test]
fn other_labels_can_be_silent_and_cadp_files_get_a_warning() {
    let load = |text: &str, silent: &[String]| {
        let (lts, warnings) =
            Lts::read_aut(&Source::new("x", text), silent, &Watch::default()).unwrap();
        (written(|out| lts.write_aut(out)), warnings.len())
    };
    let cadp = "des (0,1,2)\n(0,\"i\",1)\n";
    assert_eq!(load(cadp, &[]), (cadp.to_string(), 1));
    assert_eq!(load(cadp, &["i".into()]), (cadp.replace('i', "tau"), 0));
    assert_eq!(load("des (0,2,2)\n(0,i,1)\n(1,tau,0)", &[]).1, 0);
}

#[test]
fn events_named_like_reserved_labels_survive_a_file() {
    let mut bench = Bench::default();
    let lts = bench.lts("tau -> tick -> (SKIP |~| SKIP)").unwrap();
    let text = written(|out| lts.write_aut(out));
    assert_eq!(text, "des (0,4,5)\n(0,\"'tau'\",1)\n(1,\"tick\",2)\n(2,\"tau\",3)\n(3,\"✓\",4)\n");
    let comparison =
        Comparer::new(&lts, &read(&text).unwrap(), &bench.watch).compare(Model::Strong).unwrap();
    assert_eq!(comparison.relation, Comparability::Equal);
}
