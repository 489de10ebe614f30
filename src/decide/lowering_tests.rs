//! The front end's translation of parallel operators, held against the checker.

use crate::base::Watch;
use crate::cspm::{Evaluator, Script};
use crate::term::random::{Generator, Operators};
use crate::term::{Claim, Model, Op, Term, Terms};

#[test]
fn finite_parallels_are_lowered_to_strongly_bisimilar_terms() {
    let (mut terms, watch) = (Terms::new(), Watch::default());
    let mut evaluator = Evaluator::new(&Script::default(), &watch);
    let mut generator = Generator::new(2, Operators::All);
    for round in 0..400 {
        let mut whole = generator.term(&mut terms, 7);
        for _ in 0..=round % 2 {
            let mut right = generator.term(&mut terms, 7);
            let [a, b, c] = ["a", "b", "c"].map(|name| terms.event(name));
            let op = match generator.below(6) {
                0 => Op::Linked(terms.renaming([(a, b), (b, a)])),
                1 => Op::Linked(terms.renaming([(a, b), (c, c)])),
                2 => Op::Linked(terms.renaming([(b, c)])),
                3 => {
                    right = Term::SKIP;
                    Op::Alphabetised(generator.event_set(&mut terms), crate::term::EventSet::EMPTY)
                }
                _ => Op::Alphabetised(
                    generator.event_set(&mut terms),
                    generator.event_set(&mut terms),
                ),
            };
            whole = terms.binary(op, whole, right);
        }
        let lowered = evaluator.inline(&mut terms, &[whole]).unwrap()[0];
        assert!(!terms.facts(lowered).beyond_paper, "{}", terms.show(whole));
        let claim = Claim::Equal { left: whole, right: lowered };
        let finding =
            crate::check::check(&mut terms, &mut evaluator, &claim, Model::Strong, &watch);
        assert!(finding.unwrap().holds, "{} became {}", terms.show(whole), terms.show(lowered));
    }
}
