//! What the pictures say.

use super::{Drawing, dot, draw, svg};
use crate::check::tests::{Bench, joined, read};
use crate::term::{Claim, Model, Property};

use crate::check::check;
use crate::term::random::{Generator, Operators};

fn drawn(model: Model, left: &str, right: &str) -> Option<Drawing> {
    let mut bench = Bench::default();
    let (left, right) = (bench.term(left), bench.term(right));
    let Bench { terms, bodies, watch, .. } = &mut bench;
    let finding = check(terms, bodies, &Claim::Equal { left, right }, model, watch).ok()?;
    draw(terms, bodies, [left, right], model, finding.counterexample.as_ref(), watch)
}

fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
    element.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap()
}

#[test]
fn states_say_how_they_relate_to_the_other_side() {
    let Drawing { left, right, .. } =
        drawn(Model::Cs, "a -> STOP [> STOP", "a -> STOP [> (STOP [] STOP)").unwrap();
    let expected = r#"data-state="0" data-equal="0" data-ahead="" data-behind="1 2"><title>a -&gt; STOP [&gt; STOP</title>"#;
    assert!(left.contains(expected), "{left}");
    assert!(right.contains(r#"data-state="2" data-equal="1" data-ahead="0" data-behind="""#));
    assert!(!left.contains("witness") && !right.contains("witness"));
}

#[test]
fn a_counterexample_is_marked_on_its_side() {
    for model in Model::ALL.into_iter().filter(|&model| model != Model::Failures) {
        let end = if model == Model::Traces { "c -> STOP" } else { "DIV" };
        let drawing =
            drawn(model, "a -> STOP [] b -> STOP", &format!("a -> STOP [] b -> {end}")).unwrap();
        let marked =
            drawing.right.lines().filter(|line| line.contains("edge") && line.contains("witness"));
        let labels: Vec<_> =
            marked.filter_map(|line| line.strip_suffix("</text></g>")?.chars().last()).collect();
        assert_eq!(labels, ['b', if model == Model::Traces { 'c' } else { 'τ' }], "{model:?}");
        assert!(!drawing.left.contains("witness"));
    }
}

#[test]
fn the_way_to_a_broken_property_is_marked() {
    let (mut bench, text) = (Bench::default(), "a -> DIV [] b -> (c -> DIV [> STOP)");
    for (property, marked) in
        [(Property::DeadlockFree, 3), (Property::Deterministic, 3), (Property::DivergenceFree, 2)]
    {
        let found = bench.has(Model::Failures, text, property).unwrap().counterexample;
        let sides = [bench.term(text); 2];
        let Bench { terms, bodies, watch, .. } = &mut bench;
        let drawing = draw(terms, bodies, sides, Model::Cs, found.as_ref(), watch).unwrap();
        assert_eq!(drawing.left.matches("state witness").count(), marked);
    }
}

#[test]
fn large_systems_are_not_drawn() {
    let events = |count| joined(" ||| ", count, |i| format!("e{i} -> STOP"));
    assert!(drawn(Model::Cs, "STOP", &events(6)).is_none());
    assert!(svg(&Bench::default().lts(&events(9)).unwrap()).is_err());
}

#[test]
fn labels_stay_text() {
    let lts = read("des (0,1,2)\n(0,\"<script>&\u{1}\",1)").unwrap();
    assert!(svg(&lts).unwrap().contains(">&lt;script&gt;&amp;\u{fffd}</text>"));
}

#[test]
fn no_text_overlaps_other_text_or_leaves_the_picture() {
    let mut generator = Generator::new(8, Operators::All);
    for _ in 0..60 {
        let mut bench = Bench::default();
        let term = generator.term(&mut bench.terms, 12);
        let text = format!("({}) ||| mu X . long_name -> X", bench.terms.show(term));
        let svg = svg(&bench.lts(&text).unwrap()).unwrap();
        assert!(!svg.contains("NaN"));
        let number = |element: &str, name| attribute(element, name).parse::<f64>().unwrap();
        let extent = |element: &str| {
            let width = 7.2 * element.split(['>', '<']).nth(1).unwrap().chars().count() as f64;
            let left = number(element, "x") - width / 2.0;
            (left, left + width, number(element, "y"))
        };
        let texts: Vec<_> = svg.split("<text").skip(1).map(extent).collect();
        for (at, a) in texts.iter().enumerate() {
            assert!(a.0 >= 0.0 && a.1 <= number(&svg, "width") && a.2 <= number(&svg, "height"));
            let is_clear =
                |b: &(f64, f64, f64)| a.1 <= b.0 || b.1 <= a.0 || (a.2 - b.2).abs() >= 12.0;
            assert!(texts[..at].iter().all(is_clear), "{text}");
        }
    }
}

#[test]
fn labels_stay_text_in_dot() {
    let lts = read("des (0,2,2)\n(0,\"say \"\\n\" &lt;\",1)\n(0,tau,0)").unwrap();
    let dot = dot(&lts);
    assert!(dot.contains(r#"0 -> 1 [label="say \"\\n\" &amp;lt;"];"#), "{dot}");
    assert!(dot.contains(r#"0 -> 0 [label="τ", style=dashed];"#) && dot.contains("\n  1;\n"));
}
