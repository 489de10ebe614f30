//! Random transition systems, with cycles and divergence: each algorithm against its definition.

use crate::base::Watch;
use crate::check::evidence::{Side, Witness};
use crate::check::graph::{Edge, Graph, State, TAU};
use crate::check::linear::{Fault, Obligation, Patience, Searched, Violation, search};
use crate::check::naive::{Act, NaiveSystem};
use crate::check::reduce::Reduced;
use crate::check::{Action, Comparability, Comparer, Counterexample, Lts};
use crate::term::{Model, Terms};

fn random_system(rng: &mut fastrand::Rng, most_states: u32) -> Lts {
    let (count, events) = (rng.u32(1..=most_states), rng.u32(1..=2));
    let (degree, is_cyclic) = (rng.u32(2..=4), rng.bool());
    let mut graph = Graph::default();
    for state in 0..count {
        let mut steps = Vec::new();
        for _ in 0..rng.u32(u32::from(state == 0)..=degree) {
            let label = if rng.bool() { TAU } else { 2 + rng.u32(..events) };
            // Were most taus on cycles, most states would be equal.
            let is_free = if label == TAU { rng.u32(..12) == 0 } else { is_cyclic };
            let lowest = if is_free { 0 } else { state + 1 };
            steps.extend((lowest < count).then(|| Edge { label, target: rng.u32(lowest..count) }));
        }
        graph.push(&mut steps);
    }
    let actions =
        vec![Action::Tau, Action::Tick, Action::Event("a".into()), Action::Event("b".into())];
    Lts { graph, actions, initial: 0 }
}

/// A system and a second state in it. Two random states mostly differ at once, so half the time
/// the second is the start of a copy in which one step goes elsewhere.
fn random_pair(rng: &mut fastrand::Rng, most_states: u32) -> (Lts, State) {
    let lts = random_system(rng, most_states);
    let (chosen, target) = (rng.u32(lts.graph.states()), rng.u32(lts.graph.states()));
    if rng.bool() {
        return (lts, chosen);
    }
    let mut graph = Graph::default();
    for state in lts.graph.states() {
        let mut steps = lts.graph.steps(state).to_vec();
        steps.last_mut().filter(|_| state == chosen).into_iter().for_each(|s| s.target = target);
        graph.push(&mut steps);
    }
    lts.beside(&Lts { graph, ..lts.clone() })
}

fn naive(graph: &Graph) -> NaiveSystem {
    let mut terms = Terms::new();
    let acts =
        [Act::Tau, Act::Tick, Act::Visible(terms.event("a")), Act::Visible(terms.event("b"))];
    let steps =
        |state| graph.steps(state).iter().map(|s| (acts[s.label as usize], s.target as usize));
    NaiveSystem::new(graph.states().map(|state| steps(state).collect()).collect())
}

fn comparer(lts: &Lts, roots: [State; 2]) -> Comparer {
    Comparer::within(lts.graph.clone(), lts.actions.clone(), roots, &Watch::default())
}

fn reachable(lts: &Lts) -> Vec<State> {
    let order = crate::check::lts::breadth_first(&lts.graph, lts.initial);
    lts.graph.states().filter(|&state| (order.of(state) as usize) < order.count).collect()
}

fn trace_length(counterexample: &Counterexample) -> usize {
    match counterexample {
        Counterexample::Trace { trace, .. }
        | Counterexample::Refusal { trace, .. }
        | Counterexample::Divergence { trace, .. } => trace.len(),
        other => panic!("{other:?} is no trace"),
    }
}

#[test]
fn branching_models_match_their_definitions_on_all_pairs() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..400 {
        let lts = random_system(&mut rng, if round % 10 == 0 { 24 } else { 10 });
        let (system, states) = (naive(&lts.graph), reachable(&lts));
        for model in [Model::Strong, Model::Weak, Model::Cs] {
            let (expected, mut comparer) = (system.largest(model), comparer(&lts, [0, 0]));
            for (&p, &q) in states.iter().flat_map(|p| states.iter().map(move |q| (p, q))) {
                let found = comparer.refines(model, q, p).unwrap();
                assert_eq!(found, expected[p as usize][q as usize], "{model:?} {p} {q} {lts:?}");
            }
        }
    }
}

#[test]
fn every_difference_has_a_confirmed_counterexample_and_models_are_nested() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut seen = std::collections::HashSet::new();
    for _ in 0..1200 {
        let (lts, right) = random_pair(&mut rng, 9);
        let system = naive(&lts.graph);
        let [strong, weak, cs, fd, failures, traces] = Model::ALL.map(|model| {
            let found = comparer(&lts, [0, right]).compare(model).unwrap();
            let directions = [(0, right as usize), (right as usize, 0)];
            let holds = directions.map(|(spec, process)| system.refines(model, spec, process));
            assert_eq!(found.relation, Comparability::new(holds[0], holds[1]), "{model:?} {lts:?}");
            assert_eq!(found.counterexample.is_none(), found.relation == Comparability::Equal);
            if let Some(counterexample) = &found.counterexample {
                assert!(
                    !counterexample.in_words().is_empty()
                        && !counterexample.in_symbols().is_empty()
                );
                if matches!(model, Model::Fd | Model::Failures | Model::Traces) {
                    let lengths = directions.map(|(s, p)| system.shortest_violation(model, s, p));
                    assert_eq!(
                        Some(trace_length(counterexample)),
                        lengths.into_iter().flatten().min()
                    );
                }
            }
            seen.insert((model, found.relation.key()));
            holds
        });
        for (finer, coarser) in
            [(strong, weak), (weak, cs), (cs, fd), (cs, failures), (failures, traces)]
        {
            assert!(finer.iter().zip(coarser).all(|(&finer, coarser)| !finer || coarser));
        }
        let mut shared = comparer(&lts, [0, right]);
        let relations =
            [strong, weak, cs, fd, failures, traces].map(|h| Comparability::new(h[0], h[1]));
        assert_eq!(Model::ALL.map(|model| shared.relation(model).unwrap()), relations);
    }
    assert_eq!(seen.len(), 2 * 2 + 4 * 4, "every relation occurs in every model");
}

/// The least depth at which a formula holds of `p` and not of `q`, by the definition of the logic.
fn least_depth(system: &NaiveSystem, p: usize, q: usize) -> usize {
    let states = 0..system.steps.len();
    let acts = system.acts(&states.clone().collect());
    let after = |state: usize, act| system.after(&[state].into(), act);
    let mut below = vec![vec![true; states.len()]; states.len()];
    (1..)
        .find(|_| {
            let survives = |p: usize, q: usize| {
                let matched = |&act: &Act| {
                    after(p, act).iter().all(|&x| after(q, act).iter().any(|&y| below[x][y]))
                };
                let settled = |&x: &usize| after(q, Act::Tau).iter().any(|&y| below[y][x]);
                (!system.any_diverges(&[p].into()) || system.any_diverges(&[q].into()))
                    && acts.iter().all(matched)
                    && after(p, Act::Tau).iter().all(settled)
            };
            below =
                states.clone().map(|p| states.clone().map(|q| survives(p, q)).collect()).collect();
            !below[p][q]
        })
        .unwrap()
}

#[test]
fn formulas_have_the_least_depth() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut deepest = 0;
    for _ in 0..1000 {
        let (lts, right) = random_pair(&mut rng, 8);
        let mut comparer = comparer(&lts, [0, right]);
        if !comparer.refines(Model::Cs, right, 0).unwrap() {
            let depth = comparer.witness(Model::Cs, &[Side::Left]).unwrap().size().0;
            assert_eq!(depth, least_depth(&naive(&lts.graph), 0, right as usize), "{lts:?}");
            deepest = deepest.max(depth);
        }
    }
    assert!(deepest >= 4);
}

#[test]
fn properties_match_their_definitions_with_and_without_reduction() {
    let (mut rng, watch) = (fastrand::Rng::with_seed(4), &Watch::default());
    for _ in 0..1000 {
        let lts = random_system(&mut rng, 10);
        let (system, reduced) = (naive(&lts.graph), Reduced::new(&lts.graph, &[0], watch).unwrap());
        let (deadlock, divergence) = (system.shortest_deadlock(0), system.shortest_divergence(0));
        let nondeterminism = system.shortest_nondeterminism(0);
        let or_divergence = |length| [length, divergence].into_iter().flatten().min();
        let spec = rng.u32(lts.graph.states());
        let refinement = |model| {
            (Obligation::Refines(spec), model, system.shortest_violation(model, spec as usize, 0))
        };
        for (question, model, expected) in [
            (Obligation::DivergenceFree, Model::Fd, divergence),
            (Obligation::DeadlockFree, Model::Failures, deadlock),
            (Obligation::DeadlockFree, Model::Fd, or_divergence(deadlock)),
            (Obligation::Deterministic, Model::Failures, nondeterminism),
            (Obligation::Deterministic, Model::Fd, or_divergence(nondeterminism)),
            refinement(Model::Traces),
            refinement(Model::Failures),
            refinement(Model::Fd),
        ] {
            let is_refinement = matches!(question, Obligation::Refines(_));
            let graphs = [(&lts.graph, 0), (&reduced.graph, reduced.class(0))];
            for (mut graph, start) in graphs.into_iter().take(if is_refinement { 1 } else { 2 }) {
                let outcome =
                    search(&mut graph, start, question, model, Patience::ToTheLimit, watch);
                let Searched::Fails(violation) = outcome.unwrap() else {
                    assert_eq!(expected, None, "{model:?} {lts:?}");
                    continue;
                };
                let length = violation.trace.len()
                    + usize::from(matches!(violation.fault, Fault::Action(_)));
                assert_eq!(Some(length), expected, "{model:?} {lts:?}");
                let witness = match is_refinement {
                    true => Witness::Refinement(Side::Left, model, violation),
                    false => Witness::Property(violation),
                };
                assert!(witness.confirmed(&lts.graph, [0, spec], &lts.actions, watch).is_some());
            }
        }
    }
}

#[test]
fn the_quotient_is_equivalent_and_minimal() {
    let (mut rng, watch) = (fastrand::Rng::with_seed(5), &Watch::default());
    for _ in 0..500 {
        let lts = random_system(&mut rng, 12);
        let (quotient, census) = (lts.quotient(watch).unwrap(), lts.census(watch).unwrap());
        assert_eq!(quotient.states(), census.classes);
        let (both, start) = lts.beside(&quotient);
        let ahead = naive(&both.graph).largest(Model::Cs);
        assert!(ahead[0][start as usize] && ahead[start as usize][0], "{lts:?}");
        assert_eq!(
            Comparer::new(&lts, &quotient, watch).compare(Model::Cs).unwrap().relation,
            Comparability::Equal
        );

        let states: Vec<usize> = reachable(&lts).into_iter().map(|state| state as usize).collect();
        let is_first = |&&p: &&usize| !states.iter().any(|&q| q < p && ahead[p][q] && ahead[q][p]);
        let firsts: Vec<_> = states.iter().filter(is_first).collect();
        let related = |&&p: &&usize| firsts.iter().filter(|&&&q| ahead[p][q]).count();
        assert_eq!((census.classes, quotient.states()), (firsts.len(), firsts.len()));
        assert_eq!(census.preorder, firsts.iter().map(related).sum::<usize>());
    }
}

#[test]
fn reduction_is_by_branching_bisimilarity_exactly() {
    let (mut rng, watch) = (fastrand::Rng::with_seed(6), &Watch::default());
    for _ in 0..400 {
        let lts = random_system(&mut rng, 14);
        let (system, all) = (naive(&lts.graph), Vec::from_iter(lts.graph.states()));
        let reduced = Reduced::new(&lts.graph, &all, watch).unwrap();
        for (p, row) in system.largest_branching().into_iter().enumerate() {
            let same = |&q: &State| reduced.class(p as State) == reduced.class(q);
            assert_eq!(all.iter().map(same).collect::<Vec<_>>(), row, "{lts:?}");
        }
    }
}

#[test]
fn false_evidence_is_not_confirmed() {
    use crate::check::evidence::{ModelChecker, Part};
    // 0 is `a -> STOP [> STOP`, 1 is STOP, 2 is `a -> DIV` and 3 is DIV; the label of `a` is 2.
    let text = "des (0,4,4)\n(0,a,1)\n(0,tau,1)\n(2,a,3)\n(3,tau,3)";
    let (lts, watch) = (super::read(text).unwrap(), Watch::default());
    let separates = |parts: &[_], yes, no| {
        ModelChecker::new(&lts.graph, &watch).separates(parts, yes, no).unwrap()
    };
    let can_do = [Part::True, Part::After(2, 0)];
    assert!(separates(&can_do, 0, 1) && !separates(&can_do, 1, 0) && !separates(&can_do, 0, 2));
    let then_diverge = [Part::Diverges, Part::After(2, 0)];
    assert!(separates(&then_diverge, 2, 0) && !separates(&then_diverge, 0, 1));

    let replays = |trace: &[u32], fault, process, spec, strict| {
        let violation = Violation { trace: trace.to_vec(), fault };
        ModelChecker::new(&lts.graph, &watch).replays(&violation, process, spec, strict).unwrap()
    };
    let refusal = || Fault::Refusal { refuses: vec![2], offers: Vec::new() };
    assert!(
        replays(&[], refusal(), 0, Some(2), true) && !replays(&[], refusal(), 2, Some(0), true)
    );
    assert!(
        replays(&[2], refusal(), 0, Some(2), false) && !replays(&[2], refusal(), 0, Some(2), true)
    );
    assert!(!replays(&[], Fault::Action(2), 0, Some(2), false));
    assert!(!replays(&[2], Fault::Divergence, 0, None, false));
    assert!(!replays(&[2], Fault::Deadlock, 2, None, false));
    assert!(!replays(&[], Fault::Nondeterminism(2), 2, None, false));
}
