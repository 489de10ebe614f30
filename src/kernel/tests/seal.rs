//! A theorem is of one kernel, and its terms keep their meaning.

use super::*;

/// Every rule that takes a premise refuses `foreign`, and it proves no goal.
fn assert_refuses(k: &mut Kernel, foreign: Theorem) {
    let (same, event) = (Theorem::reflexivity(foreign.left()), k.terms.event("a"));
    let above = k.terms.prefix(event, Term::STOP);
    let uses = [
        k.symmetry(foreign),
        k.transitivity(same, foreign),
        k.transitivity(foreign, Theorem::reflexivity(foreign.right())),
        k.congruence(above, &[foreign]),
        k.instance(foreign, Vec::new()),
    ];
    assert_eq!(uses, [const { Err(Refusal::Foreign) }; 5]);
    assert!(!Goal::equation(foreign.left(), foreign.right()).is_proved_by(k, foreign));
}

#[test]
fn a_theorem_of_another_kernel_is_refused_even_if_its_terms_and_its_step_coincide() {
    let (mut ours, mut theirs) = (kernel(), kernel());
    let (own, foreign) = (ours.twice("STOP"), theirs.twice("STOP"));
    assert_eq!((own.left(), own.index()), (foreign.left(), foreign.index()));
    assert_refuses(&mut ours, foreign);
}

#[test]
fn a_copy_shares_the_past_and_not_the_future() {
    let mut original = kernel();
    let before = original.twice("STOP");
    let mut copy = original.clone();
    let (later, in_copy) = (original.twice("DIV"), copy.twice("a -> STOP"));
    assert_refuses(&mut copy, later);
    assert_refuses(&mut original, in_copy);
    assert!(copy.symmetry(before).is_ok() && original.symmetry(before).is_ok());
}

#[test]
fn theorems_do_not_outlive_a_failed_attempt_or_a_change_of_theory() {
    let mut k = kernel();
    let (before, size) = (k.twice("STOP"), k.terms.len());
    let smuggled = k.attempt(|k| Err::<(), _>(k.twice("DIV"))).unwrap_err();
    assert_eq!(k.terms.len(), size);
    k.twice("a -> STOP");
    assert_refuses(&mut k, smuggled);
    assert!(k.symmetry(before).is_ok());
    k.restart(Theory::built_in(Logic::Fd));
    assert_refuses(&mut k, before);
}

#[test]
fn the_store_is_unsized_so_that_a_borrower_cannot_swap_it() {
    assert_eq!(size_of::<&mut Terms>(), size_of::<&mut str>());
}
