//! Mostly what the kernel must refuse.

mod certificates;
mod recursion;
mod seal;

use super::*;
use crate::base::{Limits, Source};
use crate::cspm;
use crate::kernel::theory::{AxiomFile, Choice, Logic};
use crate::prove::Tactics;

fn kernel_of(theory: Theory) -> Kernel {
    Kernel::new(Arc::new(theory), Watch::default())
}

fn kernel() -> Kernel {
    kernel_of(Theory::built_in(Logic::Cs).without(&[]))
}

impl Kernel {
    fn read(&mut self, text: &str) -> Term {
        cspm::term(self.terms_mut(), text)
    }

    fn process(&mut self, text: &str) -> Value {
        Value::Process(self.read(text))
    }

    fn event(&mut self, name: &str) -> Value {
        Value::Event(self.terms.event(name))
    }

    fn set(&mut self, names: &[&str]) -> Value {
        let members: Vec<_> = names.iter().map(|name| self.terms.event(name)).collect();
        Value::Set(self.terms.event_set(members))
    }

    fn named(&mut self, name: &str, values: Vec<Value>) -> Proved {
        self.law(self.theory.find(name).unwrap(), values)
    }

    /// `P |~| P = P`
    fn twice(&mut self, text: &str) -> Theorem {
        let values = vec![self.process(text)];
        self.named("I1", values).unwrap()
    }

    fn rearranged(&mut self, choice: Choice, left: &str, right: &str) -> Proved {
        let (left, right) = (self.read(left), self.read(right));
        self.rearrangement(choice, left, right)
    }

    fn says(&self, theorem: Theorem) -> String {
        Goal::equation(theorem.left(), theorem.right()).text(&self.terms, Logic::Cs, 999)
    }

    /// The values of H5 for the moves `a -> STOP` and `b -> DIV`.
    fn hiding(&mut self, hidden: &[&str]) -> Vec<Value> {
        let events = Value::Family([self.event("a"), self.event("b")].into());
        let processes = Value::Family([Term::STOP, Term::DIV].map(Value::Process).into());
        vec![Value::Size(2), events, processes, self.set(hidden)]
    }
}

fn no_instance(law: &str, reason: NoInstance) -> Proved {
    Err(Refusal::NoInstance(law.to_owned(), reason))
}

#[test]
fn accepts_each_rule() {
    let mut k = kernel();
    let (twice, outer) = (k.twice("P"), k.read("a -> (P |~| P)"));
    let inside = k.congruence(outer, &[twice]).unwrap();
    let values = vec![(k.read("P"), k.read("Q [] STOP"))];
    let instance = k.instance(inside, values).unwrap();
    let (unit, outer) =
        (k.rearranged(Choice::External, "Q [] STOP", "Q").unwrap(), instance.right());
    let unit = k.congruence(outer, &[unit]).unwrap();
    let both = k.transitivity(instance, unit).unwrap();
    let back = k.symmetry(both).unwrap();
    assert_eq!(k.says(back), "a -> Q = a -> ((Q [] STOP) |~| (Q [] STOP))");
    let names: Vec<_> = k.laws_used(back).into_iter().map(|id| &k.theory.law(id).name).collect();
    assert_eq!(names, ["I1", "E4"]);
}

#[test]
fn accepts_an_indexed_law_with_empty_parts() {
    let mut k = kernel();
    for (hidden, expected) in [
        (&["b"][..], r"a -> (STOP \ {b}) [> (DIV \ {b})"),
        (&[], r"a -> (STOP \ {}) [] b -> (DIV \ {})"),
        (&["a", "b"], r"STOP [> ((STOP \ {a, b}) |~| (DIV \ {a, b}))"),
    ] {
        let values = k.hiding(hidden);
        let theorem = k.named("H5", values).unwrap();
        assert_eq!(k.terms.show(theorem.right()).to_string(), expected);
    }
}

#[test]
fn accepts_what_a_changed_file_says() {
    let changed = crate::kernel::theory::BUILT_IN_FILES[0]
        .1
        .replace("(|~| i : I, a_i in A @ P_i \\ A)\n", "STOP\n");
    let file = AxiomFile::parse(&Source::new("changed.ax", changed)).unwrap();
    let mut k = kernel_of(Theory::new(Logic::Cs, file.laws).unwrap());
    let values = k.hiding(&["b"]);
    let theorem = k.named("H5", values).unwrap();
    assert_eq!(k.terms.show(theorem.right()).to_string(), r"a -> (STOP \ {b}) [> STOP");
}

#[test]
fn rejects_a_throw_whose_event_is_on_the_wrong_side_of_the_set() {
    let mut k = kernel();
    for (law, set) in [("T3", &["a"][..]), ("T4", &["b"])] {
        let values = vec![k.event("a"), k.process("STOP"), k.set(set), k.process("DIV")];
        assert_eq!(k.named(law, values), no_instance(law, NoInstance::Condition));
    }
}

#[test]
fn rejects_an_interrupter_that_is_no_menu() {
    let mut k = kernel();
    for interrupter in ["Q", "a -> STOP |~| STOP", "a -> STOP [] (STOP [> STOP)"] {
        let none = || Value::Family([].into());
        let values = vec![Value::Size(0), none(), none(), k.process(interrupter)];
        assert_eq!(k.named("U7", values), no_instance("U7", NoInstance::Condition));
    }
}

#[test]
fn rejects_a_hidden_event_where_all_must_be_visible() {
    let mut k = kernel_of(Theory::built_in(Logic::Fd).without(&[]));
    let values = k.hiding(&["b"]);
    assert_eq!(k.named("H3", values), no_instance("H3", NoInstance::Condition));
}

#[test]
fn rejects_an_empty_internal_choice() {
    let mut k = kernel();
    let (none, one) =
        (Value::Family([].into()), Value::Family([Value::Process(Term::STOP)].into()));
    let values = vec![Value::Size(0), none, k.set(&[]), Value::Size(1), one];
    assert_eq!(k.named("P16", values), no_instance("P16", NoInstance::EmptyChoice));
}

#[test]
fn rejects_a_family_of_another_size() {
    let mut k = kernel();
    for size in [1, 3] {
        let mut values = k.hiding(&["b"]);
        values[0] = Value::Size(size);
        assert_eq!(k.named("H5", values), no_instance("H5", NoInstance::Misfit));
    }
}

#[test]
fn rejects_values_of_the_wrong_number_or_sort() {
    let mut k = kernel();
    for values in [vec![], vec![k.event("a")], vec![k.process("P"), k.process("Q")]] {
        assert_eq!(k.named("I1", values), no_instance("I1", NoInstance::Misfit));
    }
}

#[test]
fn a_one_to_many_renaming_offers_each_image() {
    let mut k = kernel();
    let [a, b, c] = ["a", "b", "c"].map(|name| k.terms.event(name));
    let f = Value::Renaming(k.terms.renaming([(a, c), (a, b)]));
    let instance = k.named("R3", vec![Value::Event(a), Value::Process(Term::DIV), f]).unwrap();
    let renamed = "DIV [[ a <- b, a <- c ]]";
    assert_eq!(
        k.says(instance),
        format!("(a -> DIV) [[ a <- b, a <- c ]] = b -> {renamed} [] c -> {renamed}")
    );
}

#[test]
fn rejects_a_dropped_summand() {
    for choice in [Choice::External, Choice::Internal] {
        let left = if choice == Choice::External { "P [] Q [] R" } else { "P |~| Q |~| R" };
        assert_eq!(
            kernel().rearranged(choice, left, &left[..left.len() - 5]),
            Err(Refusal::OtherOperands)
        );
    }
}

#[test]
fn rejects_an_extra_summand() {
    assert_eq!(
        kernel().rearranged(Choice::External, "P [] Q", "Q [] DIV [] P"),
        Err(Refusal::OtherOperands)
    );
}

#[test]
fn rejects_merging_repeats_of_an_external_choice() {
    assert_eq!(
        kernel().rearranged(Choice::External, "P [] P [] Q", "P [] Q [] Q"),
        Err(Refusal::OtherOperands)
    );
}

#[test]
fn rejects_dropping_stop_from_an_internal_choice() {
    assert_eq!(
        kernel().rearranged(Choice::Internal, "P |~| STOP", "P"),
        Err(Refusal::OtherOperands)
    );
}

#[test]
fn rejects_rearranging_across_operators() {
    let swapped = kernel().rearranged(Choice::External, "P [] (Q |~| R)", "Q [] (P |~| R)");
    assert_eq!(swapped, Err(Refusal::OtherOperands));
}

#[test]
fn rejects_a_rearrangement_whose_law_is_missing() {
    for (law, need, right) in [
        ("E2", Need::Commutativity, "Q [] P [] STOP"),
        ("E3", Need::Associativity, "P [] (Q [] STOP)"),
        ("E4", Need::Absorption, "P [] Q"),
    ] {
        let mut k = kernel_of(Theory::built_in(Logic::Cs).without(&[law.to_owned()]));
        let refused = k.rearranged(Choice::External, "P [] Q [] STOP", right);
        assert_eq!(refused, Err(Refusal::Lacks(Choice::External, need)));
    }
}

#[test]
fn rejects_a_rearrangement_whose_law_has_only_the_name() {
    let file = AxiomFile::parse(&Source::new("", "law E2: P [] Q = P [] Q [] STOP")).unwrap();
    let refused = kernel_of(Theory::new(Logic::Cs, file.laws).unwrap()).rearranged(
        Choice::External,
        "P [] Q",
        "Q [] P",
    );
    assert_eq!(refused, Err(Refusal::Lacks(Choice::External, Need::Commutativity)));
}

#[test]
fn rejects_a_rearrangement_that_unfolds_exponentially() {
    let limits = Limits { terms: 10_000, ..Limits::default() };
    let mut k = kernel();
    k.set_watch(Watch::new(limits, Arc::default()));
    let huge = (0..100).fold(Term::STOP, |half, _| k.binary(Choice::External.op(), half, half));
    let refused = k.rearrangement(Choice::External, huge, Term::STOP);
    assert_eq!(refused, Err(Refusal::Halted(Halt::Limit(Limit::Terms, 10_000))));
}

#[test]
fn rejects_a_gap_in_a_chain() {
    let mut k = kernel();
    let (first, second) = (k.twice("P"), k.twice("Q"));
    assert_eq!(k.transitivity(first, second), Err(Refusal::Gap));
}

#[test]
fn rejects_congruence_on_other_operands() {
    let mut k = kernel();
    let (twice, term) = (k.twice("P"), k.read("Q [> (P |~| P)"));
    for premises in [&[twice][..], &[twice, twice], &[]] {
        assert_eq!(k.congruence(term, premises), Err(Refusal::NotOperands));
    }
}

#[test]
fn rejects_a_rewrite_under_mu() {
    let mut k = kernel();
    let (twice, term) = (k.twice("X"), k.read("mu X . X |~| X"));
    assert_eq!(k.congruence(term, &[twice]), Err(Refusal::UnderMu));
}

#[test]
fn rejects_capturing_a_variable_under_mu() {
    let mut k = kernel();
    let (twice, values) = (k.twice("mu X . a -> X [] P"), vec![(k.read("P"), k.read("X"))]);
    let instance = k.instance(twice, values).unwrap();
    assert_eq!(k.says(instance), k.says(twice));
}

#[test]
fn rejects_an_instance_that_replaces_more_than_variables() {
    let mut k = kernel();
    let (twice, p) = (k.twice("P [] STOP"), k.read("P"));
    for values in [vec![(twice.right(), Term::DIV)], vec![(p, Term::DIV), (p, Term::STOP)]] {
        assert_eq!(k.instance(twice, values), Err(Refusal::NotVariables));
    }
}
