//! Unsound variants of the rules for recursion, each of which would prove a false equation.

use super::*;
use crate::base::Source;
use crate::kernel::theory::{AxiomFile, Choice, Logic};
use crate::prove::{Axiom, Direction, Fact, Tactics};
use crate::term::{Event, EventSet, FxIndexSet};

/// A kernel, in whose terms some names are defined.
struct Bench {
    k: Kernel,
    definitions: &'static [(&'static str, &'static str)],
}

fn bench(definitions: &'static [(&str, &str)]) -> Bench {
    Bench { k: kernel(), definitions }
}

impl Bench {
    fn term(&mut self, text: &str) -> Term {
        let terms = self.k.terms_mut();
        let names: Vec<_> = self.definitions.iter().map(|it| terms.name(it.0)).collect();
        let calls: Vec<_> = names.into_iter().map(|it| (it, terms.add(Node::Call(it)))).collect();
        let term = crate::cspm::term(terms, text);
        terms.substitute(term, &calls)
    }

    fn unfold(&mut self, name: &str) -> Theorem {
        let body = self.definitions.iter().find(|it| it.0 == name).unwrap().1;
        let (call, body) = (self.term(name), self.term(body));
        self.k.unfold_call(call, body).unwrap()
    }

    fn assume(&mut self, family: Family, left: &str, right: &str) -> Theorem {
        let (left, right) = (self.term(left), self.term(right));
        self.k.assume(family, left, right).unwrap()
    }

    /// Congruence for the operator at the top of `whole`, by `inner` on the operand at `turn`.
    fn under(&mut self, whole: &str, turn: usize, inner: Theorem) -> Proved {
        let whole = self.term(whole);
        let mut premises: Vec<_> =
            self.k.node(whole).operands().map(Theorem::reflexivity).collect();
        premises[turn] = inner;
        self.k.congruence(whole, &premises)
    }

    fn law(&mut self, axiom: Axiom, from: &str, to: &str) -> Theorem {
        let (from, to, law) = (self.term(from), self.term(to), self.k.axiom(axiom).unwrap());
        Fact::Law(law).between(&mut self.k, from, to).unwrap().unwrap()
    }

    fn same(&mut self, text: &str) -> Theorem {
        Theorem::reflexivity(self.term(text))
    }

    fn set(&mut self, event: &str) -> EventSet {
        let event = self.k.terms_mut().event(event);
        self.k.terms_mut().event_set([event])
    }

    fn cluster(&mut self, hidden: &str, premises: Vec<Theorem>) -> Result<String, Refusal> {
        let hidden = self.set(hidden);
        self.k.cluster(hidden, premises).map(|it| self.says(it))
    }

    fn cycle(&mut self, nodes: &[&str], premises: Vec<Theorem>) -> Result<String, Refusal> {
        let nodes: FxIndexSet<_> = nodes.iter().map(|node| self.term(node)).collect();
        self.k.cycle(nodes, premises).map(|it| self.says(it))
    }

    fn says(&self, theorem: Theorem) -> String {
        Goal::equation(theorem.left(), theorem.right()).text(self.k.terms(), Logic::Cs, 999)
    }
}

#[test]
fn guarded_recursion_proves_two_clocks_equal() {
    let mut b = bench(&[("A", "a -> A"), ("B", "a -> B")]);
    let family = b.k.new_family();
    let (assumed, first, second) = (b.assume(family, "A", "B"), b.unfold("A"), b.unfold("B"));
    let guarded = b.under("a -> A", 0, assumed).unwrap();
    let so_far = b.k.transitivity(first, guarded).unwrap();
    let proof = b.k.meet(so_far, second).unwrap();
    let goal = Goal::equation(proof.left(), proof.right());
    assert!(!goal.is_proved_by(&b.k, assumed) && !goal.is_proved_by(&b.k, proof));
    let fixed = b.k.fix(family, vec![proof]).unwrap();
    assert!(goal.is_proved_by(&b.k, fixed));
    assert_eq!(b.k.foundation(fixed).unwrap().definitions.len(), 2);
    // What is assumed after the proof is not proved by it.
    assert_eq!(b.k.assume(family, Term::STOP, Term::DIV), Err(Refusal::Fixed));
}

#[test]
fn unfold_with_a_free_variable() {
    let mut b = bench(&[("A", "a -> P")]);
    let (mu, call, body) = (b.term("mu X . P"), b.term("A"), b.term("a -> P"));
    assert_eq!(b.k.unfold_mu(mu), Err(Refusal::FreeVariable));
    assert_eq!(b.k.unfold_call(call, body), Err(Refusal::FreeVariable));
    assert_eq!(b.k.unfold_call(Term::STOP, Term::DIV), Err(Refusal::NotRecursion));
}

#[test]
fn one_name_with_two_definitions() {
    let mut b = bench(&[("A", "STOP")]);
    let stop = b.unfold("A");
    let div = b.k.unfold_call(stop.left(), Term::DIV).unwrap();
    let back = b.k.symmetry(stop).unwrap();
    let absurd = b.k.transitivity(back, div).unwrap();
    assert_eq!(b.k.foundation(absurd).err(), Some(Refusal::Redefined("A".to_owned())));
}

#[test]
fn fix_a_tau_guards() {
    let mut b = bench(&[]);
    let family = b.k.new_family();
    let assumed = b.assume(family, "STOP", "DIV");
    let slid = b.under("STOP [> STOP", 1, assumed).unwrap();
    let (first, last) =
        (b.law(Axiom::S5, "STOP", "STOP [> STOP"), b.law(Axiom::S5, "STOP [> DIV", "DIV"));
    let proof = b.k.sequence(first, [slid, last]).unwrap();
    assert_eq!(b.k.fix(family, vec![proof]), Err(Refusal::Unguarded));
}

#[test]
fn fix_one_guarded_operand_is_enough() {
    let mut b = bench(&[("R", "a -> R"), ("D", "DIV [] a -> D")]);
    let family = b.k.new_family();
    let assumed = b.assume(family, "R", "D");
    let (guarded, whole) = (b.under("a -> R", 0, assumed).unwrap(), b.term("a -> R [] R"));
    let both = b.k.congruence(whole, &[guarded, assumed]).unwrap();
    assert_eq!(b.k.standing(both), Standing::Bare(family));
    assert_eq!(b.k.fix(family, vec![both]), Err(Refusal::Unguarded));
}

#[test]
fn fix_an_assumption_is_left_unproved_or_is_another_familys() {
    let mut b = bench(&[]);
    let (family, other) = (b.k.new_family(), b.k.new_family());
    let assumed = b.assume(family, "STOP", "DIV");
    let guarded = b.under("a -> STOP", 0, assumed).unwrap();
    assert_eq!(b.k.fix(family, vec![guarded]), Err(Refusal::Unproved));
    assert_eq!(b.k.fix(other, vec![guarded]), Err(Refusal::OtherFamily));
    let foreign = b.assume(other, "a -> DIV", "STOP");
    assert_eq!(b.k.transitivity(guarded, foreign), Err(Refusal::OtherFamily));
    let (third, truth) = (b.k.new_family(), b.law(Axiom::S5, "STOP", "STOP [> STOP"));
    let fixed = b.k.fix(third, vec![truth]).unwrap();
    assert_eq!(b.k.discharge(fixed, guarded), Err(Refusal::OtherFamily));
    assert_eq!(b.k.discharge(truth, guarded), Err(Refusal::Unproved));
}

#[test]
fn fix_hiding_above_or_below_the_prefix() {
    let mut b = bench(&[]);
    let family = b.k.new_family();
    let assumed = b.assume(family, "STOP", "DIV");
    let guarded = b.under("a -> STOP", 0, assumed).unwrap();
    assert_eq!(b.under(r"(a -> STOP) \ {a}", 0, guarded), Err(Refusal::Assumed));
    for whole in [r"STOP \ {a}", "STOP ||| DIV", "STOP ; DIV", r"STOP /\ DIV", "STOP [[ a <- b ]]"]
    {
        assert_eq!(b.under(whole, 0, assumed), Err(Refusal::Assumed));
    }
    assert_eq!(b.k.instance(guarded, Vec::new()), Err(Refusal::Assumed));
}

#[test]
fn a_cluster_diverges_and_keeps_its_exits() {
    let mut b = bench(&[("P", "h -> Q [] a -> STOP"), ("Q", "STOP [> (P |~| b -> STOP)")]);
    let premises = vec![b.unfold("P"), b.unfold("Q")];
    assert_eq!(
        b.cluster("h", premises).unwrap(),
        r"P \ {h} = ((DIV [] a -> STOP) [> b -> STOP) \ {h}"
    );
}

#[test]
fn cluster_a_guarded_premise() {
    let mut b = bench(&[("N", "h -> N [] h -> U"), ("U", "DIV [> a -> STOP")]);
    let family = b.k.new_family();
    let (assumed, unfolded) = (b.assume(family, "U", "DIV [> b -> STOP"), b.unfold("N"));
    let premise = b.k.then_at(unfolded, &[1, 0], assumed).unwrap();
    assert_eq!(b.cluster("h", vec![premise]), Err(Refusal::Assumed));
}

#[test]
fn cluster_no_order_on_successors() {
    // The successor is no edge, so it stays as an exit, with all that it can do.
    let mut b = bench(&[("P", "(h -> P) [> P")]);
    let premise = b.unfold("P");
    assert_eq!(b.cluster("h", vec![premise]).unwrap(), r"P \ {h} = (DIV [> P) \ {h}");
    let premise = b.law(Axiom::S5, "a -> STOP", "STOP [> a -> STOP");
    assert_eq!(b.cluster("h", vec![premise]), Err(Refusal::NoCycle));
}

#[test]
fn cluster_edges_one_way_only() {
    let mut b = bench(&[("P", "h -> Q [] a -> STOP"), ("Q", "h -> Q")]);
    let (p, q) = (b.unfold("P"), b.unfold("Q"));
    assert_eq!(b.cluster("h", vec![q, p]), Err(Refusal::NoCycle));
    assert_eq!(b.cluster("h", vec![p, q]), Err(Refusal::NoCycle));
    let hidden = b.set("h");
    let (cluster, outside) = (b.k.cluster(hidden, vec![q]).unwrap(), b.term(r"P \ {h}"));
    assert_eq!(b.k.member(cluster, outside), Err(Refusal::NoCycle));
}

#[test]
fn cluster_no_menu() {
    let mut b = bench(&[("P", "(a -> STOP |~| b -> STOP) [> h -> P")]);
    let premises = vec![b.same("h -> P"), b.unfold("P")];
    assert_eq!(b.cluster("h", premises), Err(Refusal::NoMenu));
}

#[test]
fn cluster_an_edge_to_a_hidden_node() {
    let mut b = bench(&[("P", r"a -> (P \ {a})")]);
    let premise = b.unfold("P");
    assert_eq!(b.cluster("a", vec![premise]), Err(Refusal::NoCycle));
}

#[test]
fn cluster_no_divergence() {
    let mut b = bench(&[("P", "h -> P [] a -> STOP")]);
    let premise = b.unfold("P");
    assert_eq!(b.cluster("h", vec![premise]).unwrap(), r"P \ {h} = (DIV [] a -> STOP) \ {h}");
}

#[test]
fn a_cycle_diverges_and_keeps_its_exits() {
    let mut b = bench(&[("P", "P |~| a -> STOP")]);
    let premises = vec![b.same("STOP [> STOP"), b.unfold("P")];
    assert_eq!(b.cycle(&["P", "P |~| a -> STOP"], premises).unwrap(), "P = DIV [> a -> STOP");
}

#[test]
fn cycle_an_edge_from_a_theorem() {
    let mut b = bench(&[("P", "STOP")]);
    let (none, twice) = (b.same("STOP [> STOP"), b.law(Axiom::I1, "STOP", "STOP |~| STOP"));
    assert_eq!(b.cycle(&["STOP", "STOP |~| STOP"], vec![none, twice]), Err(Refusal::NoCycle));
    let twice = b.law(Axiom::I1, "P", "P |~| P");
    assert_eq!(b.cycle(&["P", "P |~| P"], vec![none, twice]), Err(Refusal::NoCycle));
}

#[test]
fn cycle_edges_one_way_only() {
    let mut b = bench(&[]);
    let (none, mu) = (b.same("STOP [> STOP"), b.term("mu Y . Y"));
    let premises = vec![none, b.k.unfold_mu(mu).unwrap()];
    let both = ["mu Y . Y", "(mu Y . Y) |~| a -> STOP"];
    assert_eq!(b.cycle(&both, premises.clone()), Err(Refusal::NoCycle));
    assert_eq!(b.cycle(&[both[1], both[0]], premises), Err(Refusal::NoCycle));
}

#[test]
fn cycle_the_sides_for_a_menu() {
    let mut b = bench(&[("P", "(a -> STOP |~| b -> STOP) [> P")]);
    let premises = vec![b.same("(a -> STOP |~| b -> STOP) [> STOP"), b.unfold("P")];
    assert_eq!(b.cycle(&["P", "(a -> STOP |~| b -> STOP) [> P"], premises), Err(Refusal::NoMenu));
}

#[test]
fn cycle_sliding_to_the_node_for_sliding_to_stop() {
    let mut b = bench(&[("P", "a -> STOP [> P")]);
    let (unfolded, slide) = (b.unfold("P"), b.law(Axiom::S5, "P", "STOP [> P"));
    let back = b.k.symmetry(unfolded).unwrap();
    let offered = b.k.transitivity(back, slide).unwrap();
    let nodes = ["P", "a -> STOP [> P"];
    assert_eq!(b.cycle(&nodes, vec![offered, unfolded]), Err(Refusal::NotSides));
    let none = b.same("STOP [> STOP");
    assert_eq!(b.cycle(&nodes, vec![none, unfolded]), Err(Refusal::NotSides));
}

#[test]
fn cycle_an_external_choice_with_an_exit() {
    let mut b = bench(&[("P", "(P [] a -> STOP) |~| b -> STOP")]);
    let premises = vec![b.same("a -> STOP [> STOP"), b.unfold("P")];
    let nodes = ["P", "(P [] a -> STOP) |~| b -> STOP", "P [] a -> STOP"];
    assert_eq!(b.cycle(&nodes, premises), Err(Refusal::ExitUnderChoice));
}

#[test]
fn cycle_through_a_sequence_that_does_not_end_silently() {
    let mut b = bench(&[("P", "(a -> SKIP) ; P"), ("Q", "SKIP ; Q")]);
    let none = b.same("STOP [> STOP");
    let premises = vec![none, b.unfold("P"), b.same("a -> SKIP")];
    assert_eq!(b.cycle(&["P", "(a -> SKIP) ; P"], premises), Err(Refusal::NoCycle));
    let premises = vec![none, b.unfold("Q"), b.same("SKIP")];
    assert_eq!(b.cycle(&["Q", "SKIP ; Q"], premises).unwrap(), "Q = DIV");
}

#[test]
fn tick_is_in_no_set_or_renaming_and_in_no_law_of_a_user() {
    let mut b = bench(&[]);
    let (terms, misfit) = (b.k.terms_mut(), |name: &str| {
        Err(Refusal::NoInstance(name.to_owned(), NoInstance::Misfit))
    });
    let a = terms.event("a");
    let (set, to, from) = (
        terms.event_set([Event::TICK]),
        terms.renaming([(a, Event::TICK)]),
        terms.renaming([(Event::TICK, a)]),
    );
    let stop = Value::Process(Term::STOP);
    assert_eq!(
        b.k.law(b.k.axiom(Axiom::T5).unwrap(), vec![Value::Set(set), stop.clone()]),
        misfit("T5")
    );
    for renaming in [to, from] {
        assert_eq!(
            b.k.law(b.k.axiom(Axiom::R4).unwrap(), vec![Value::Renaming(renaming)]),
            misfit("R4")
        );
    }
    let file =
        AxiomFile::parse(&Source::new("my.ax", "law Step: (a -> P) ; Q = a -> (P ; Q)")).unwrap();
    b.k.restart(Theory::new(Logic::Cs, file.laws).unwrap().into());
    let (step, skip) = (b.k.theory().find("Step").unwrap(), b.term("SKIP ; DIV"));
    assert_eq!(b.k.law(step, vec![Value::Event(Event::TICK), stop.clone(), stop]), misfit("Step"));
    assert_eq!(Fact::Law(step).used(Direction::Forward).on(&mut b.k, skip), Ok(None));
    assert!(b.k.rearrangement(Choice::External, Term::SKIP, Term::STOP).is_err());
}
