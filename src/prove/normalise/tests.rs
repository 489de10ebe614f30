use std::collections::BTreeSet;

use super::*;
use crate::base::Watch;
use crate::check::{self, naive};
use crate::kernel::Rule;
use crate::kernel::theory::{Origin, Theory};
use crate::prove::lemmas::schematic;
use crate::prove::{Chain, Detail, Stuck, Tactics};
use crate::term::random::{Generator, Operators};
use crate::term::{Claim, NoDefinitions, Terms};

fn kernel(logic: Logic) -> Kernel {
    Kernel::new(Theory::built_in(logic), Watch::default())
}

fn are_equal(kernel: &mut Kernel, left: Term, right: Term) -> bool {
    let (model, claim) = (kernel.theory().logic().model(), Claim::Equal { left, right });
    check::holds(kernel.terms_mut(), &mut NoDefinitions, &claim, model, &Watch::default()).unwrap()
}

fn random_term(kernel: &mut Kernel, generator: &mut Generator, most: usize) -> Term {
    let size = 1 + generator.below(most);
    generator.term(kernel.terms_mut(), size)
}

#[test]
fn verdicts_agree_with_the_definition() {
    let mut holding = 0;
    for seed in 0..3000 {
        let operators = if seed % 2 == 0 { Operators::Choices } else { Operators::All };
        let (mut kernel, mut generator) = (kernel(Logic::Cs), Generator::new(seed, operators));
        let [left, mut right] = [(); 2].map(|()| random_term(&mut kernel, &mut generator, 7));
        if seed % 3 == 0 {
            right = kernel.binary(Op::Sliding, right, left);
        }
        let left_ahead = naive::ahead(kernel.terms_mut(), left, right);
        let right_ahead = naive::ahead(kernel.terms_mut(), right, left);
        for (goal, holds) in [
            (Goal::equation(left, right), left_ahead && right_ahead),
            (Goal { left, relation: Relation::Refines, right }, right_ahead),
            (Goal { left: right, relation: Relation::Refines, right: left }, left_ahead),
        ] {
            let proved = Normaliser::new(&mut kernel).prove(goal).unwrap();
            assert_eq!(proved.is_some(), holds, "{}", goal.text(kernel.terms(), Logic::Cs, 999));
            assert!(proved.is_none_or(|theorem| goal.is_proved_by(&kernel, theorem)));
            holding += usize::from(holds);
        }
    }
    assert!(holding > 1000, "only {holding} true goals were tried");
}

/// Equal terms, and only they, share a normal form, which equals them and is its own.
#[test]
fn normal_forms_are_canonical_and_use_every_law() {
    for (logic, unneeded) in [(Logic::Cs, vec!["P0"]), (Logic::Fd, vec!["I4", "P0"])] {
        let mut kernel = kernel(logic);
        let mut generator = Generator::new(1, Operators::All);
        let mut forms = BTreeSet::new();
        let mut used = BTreeSet::new();
        for round in 0..1600 {
            let term = random_term(&mut kernel, &mut generator, 5 + round / 160);
            let term = if round % 2 == 0 {
                beside_a_choice(&mut kernel, &mut generator, term)
            } else {
                term
            };
            let theorem = Normaliser::new(&mut kernel).normal_form(term).unwrap();
            let form = theorem.right();
            if kernel.terms().facts(form).size < 200 {
                assert!(are_equal(&mut kernel, term, form), "{}", kernel.terms().show(term));
            }
            assert!(Normaliser::new(&mut kernel).normal_form(form).unwrap().is_trivial());
            if kernel.terms().facts(form).size < 12 {
                forms.insert(form);
            }
            used.extend(kernel.laws_used(theorem));
        }
        let forms: Vec<_> = forms.into_iter().take(150).collect();
        for (at, &form) in forms.iter().enumerate() {
            assert!(forms[..at].iter().all(|&other| !are_equal(&mut kernel, form, other)));
        }
        let unused = kernel
            .theory()
            .own_laws()
            .filter(|(id, law)| !used.contains(id) && law.origin != Origin::Extension);
        assert_eq!(unused.map(|(_, law)| law.name.as_str()).collect::<Vec<_>>(), unneeded);
    }
}

/// Random terms seldom call for the laws about two choices in parallel.
fn beside_a_choice(kernel: &mut Kernel, generator: &mut Generator, term: Term) -> Term {
    let [offers, rest] = [(); 2].map(|()| random_term(kernel, generator, 3));
    let op = [Op::Sliding, Op::Sliding, Op::Internal][generator.below(3)];
    let partner = kernel.binary(op, offers, rest);
    let set = generator.event_set(kernel.terms_mut());
    kernel.binary(Op::Parallel(set), partner, term)
}

#[test]
fn normal_forms_are_canonical_with_termination_too() {
    for (logic, needed) in [(Logic::Cs, "Q1 Q5 Q6 Q7 Q8 AX LX"), (Logic::Fd, "Q1 Q2 Q3 Q4 AX LX")] {
        let (mut kernel, mut generator) =
            (kernel(logic), Generator::new(3, Operators::All).terminating());
        let (mut forms, mut used) = (BTreeSet::new(), BTreeSet::new());
        for round in 0..1500 {
            let term = random_term(&mut kernel, &mut generator, 5 + round / 200);
            let term = if round % 2 == 0 {
                beside_a_choice(&mut kernel, &mut generator, term)
            } else {
                term
            };
            let theorem = Normaliser::new(&mut kernel).normal_form(term).unwrap();
            let (form, size) = (theorem.right(), kernel.terms().facts(theorem.right()).size);
            assert!(
                size > 200 || are_equal(&mut kernel, term, form),
                "{}",
                kernel.terms().show(term)
            );
            forms.extend((size < 9).then_some(form));
            used.extend(kernel.laws_used(theorem));
        }
        let forms: Vec<_> = forms.into_iter().take(100).collect();
        for (at, &form) in forms.iter().enumerate() {
            assert!(forms[..at].iter().all(|&other| !are_equal(&mut kernel, form, other)));
        }
        let ours = used
            .iter()
            .map(|&id| kernel.theory().law(id))
            .filter(|it| it.origin == Origin::Extension);
        assert_eq!(ours.map(|law| law.name.as_str()).collect::<Vec<_>>().join(" "), needed);
    }
}

#[test]
fn normal_forms_are_saturated() {
    let (mut kernel, mut generator) = (kernel(Logic::Cs), Generator::new(2, Operators::All));
    for _ in 0..400 {
        let term = random_term(&mut kernel, &mut generator, 12);
        let form = Normaliser::new(&mut kernel).normal_form(term).unwrap().right();
        let terms = kernel.terms();
        for part in terms.subterms([form]) {
            if let Node::Binary(Op::Sliding, ..) = terms.node(part) {
                let Form { top, resting } = Form::of(terms, part);
                let mut below = resting.iter().flat_map(|&menu| Form::summands(terms, menu));
                assert!(below.all(|summand| top.contains(&summand)), "{}", terms.show(form));
            }
        }
    }
}

#[test]
fn proofs_survive_certificates_and_spelling_out() {
    let detail = Detail {
        is_lemma: &|_| false,
        expand_rearrangements: true,
        most_steps: 3000,
        most_nodes: u64::MAX,
    };
    for (seed, logic) in (0..300).zip(Logic::OF_PAPER.into_iter().cycle()) {
        let mut kernel = kernel(logic);
        let term = random_term(&mut kernel, &mut Generator::new(seed, Operators::All), 10);
        let theorem = Normaliser::new(&mut kernel).normal_form(term).unwrap();
        let goal = Goal::equation(term, theorem.right());
        let mut verifier = self::kernel(logic);
        let (replayed, _) = crate::prove::certificate(&kernel, goal, theorem)
            .unwrap()
            .replay(&mut verifier)
            .unwrap();
        assert_eq!(
            replayed.text(verifier.terms(), logic, 999),
            goal.text(kernel.terms(), logic, 999)
        );
        let laws = kernel.laws_used(theorem);
        let Some(chain) = Chain::of(&mut kernel, theorem, &detail).unwrap() else { continue };
        assert_eq!(chain.end(), theorem.right());
        for step in chain.steps {
            assert!(matches!(kernel.rule(step.cited), Rule::Law(id, _) if laws.contains(id)));
        }
    }
}

fn proves(logic: Logic, equation: &str) -> bool {
    let mut kernel = kernel(logic);
    let (left, right) = equation.split_once(" = ").unwrap();
    let [left, right] = [left, right].map(|side| schematic(kernel.terms_mut(), side).unwrap());
    Normaliser::new(&mut kernel).equate(left, right).unwrap().is_some()
}

#[test]
fn variables_are_opaque() {
    for law in [
        "P [> Q = (P [] Q) [> Q",
        "P [> (Q [> R) = (P [] Q) [> R",
        "(P [] (Q |~| R)) [> S = (P [] Q [] R) [> S",
        "(P [] (Q [> R)) [> S = (P [] Q [] R) [> S",
        "(P [] P) [> Q = P [> Q",
        "P |~| Q = (P [] Q) [> (P |~| Q)",
        "P [] (Q [> R) = (P [] Q) [> (P [] R)",
        "P [> (P [] P) = P [] P",
        "(P |~| Q) /\\ R = Q /\\ R |~| P /\\ R",
        "(P ||| Q) ||| (R |~| R) = R ||| (Q ||| P)",
    ] {
        assert!(Logic::OF_PAPER.into_iter().all(|logic| proves(logic, law)), "{law}");
    }
    for law in ["P [] P = P", "P [> Q = P [] Q |~| Q", "P [] DIV = DIV"] {
        assert!(!proves(Logic::Cs, law) && proves(Logic::Fd, law), "{law}");
    }
}

/// Whatever is proved of opaque variables holds of their instances, and the work ends.
#[test]
fn open_normal_forms_hold_of_instances() {
    for (seed, logic) in (0..1200).zip(Logic::OF_PAPER.into_iter().cycle()) {
        let (mut kernel, mut generator) = (kernel(logic), Generator::new(seed, Operators::All));
        let closed = random_term(&mut kernel, &mut generator, 12);
        let variables = ["P", "Q"].map(|name| kernel.terms_mut().variable(name));
        let open = punch_holes(kernel.terms_mut(), &mut generator, closed, variables);
        let form = Normaliser::new(&mut kernel).normal_form(open).unwrap().right();
        let values = ["P", "Q"].map(|name| {
            (kernel.terms_mut().name(name), random_term(&mut kernel, &mut generator, 4))
        });
        let [left, right] = [open, form].map(|side| kernel.terms_mut().substitute(side, &values));
        if kernel.terms().facts(right).size < 80 {
            assert!(are_equal(&mut kernel, left, right), "{}", kernel.terms().show(open));
        }
    }
}

fn punch_holes(terms: &mut Terms, generator: &mut Generator, term: Term, holes: [Term; 2]) -> Term {
    if term == Term::STOP {
        return holes.get(generator.below(3)).copied().unwrap_or(term);
    }
    let node = terms.node(term).map(|operand| punch_holes(terms, generator, operand, holes));
    terms.add(node)
}

#[test]
fn sharing_is_not_unfolded() {
    for op in [Op::External, Op::Internal, Op::Sliding] {
        let mut kernel = kernel(Logic::Cs);
        let event = kernel.terms_mut().event("a");
        let one = kernel.terms_mut().prefix(event, Term::STOP);
        let many = (0..80).fold(one, |half, _| kernel.binary(op, half, half));
        assert_eq!(Normaliser::new(&mut kernel).canonical(many).unwrap().right(), one);
    }
}

#[test]
fn a_missing_law_is_named() {
    let theory = Theory::built_in(Logic::Cs).without(&["Div".to_owned()]);
    let mut kernel = Kernel::new(theory.into(), Watch::default());
    let [external, internal] =
        [Op::External, Op::Internal].map(|op| kernel.binary(op, Term::DIV, Term::DIV));
    let mut normaliser = Normaliser::new(&mut kernel);
    assert_eq!(normaliser.canonical(external), Err(Stuck::Lacks("Div".to_owned())));
    assert_eq!(normaliser.canonical(internal).unwrap().right(), Term::DIV);
}
