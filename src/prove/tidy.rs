//! Making a proof shorter to read. The kernel proves each tidier version afresh.

use rustc_hash::FxHashMap;

use super::Fact;
use super::chain::{Chain, Detail, Step};
use super::outline::{Outline, is_block};
use super::tactics::Derived;
use crate::kernel::{Kernel, Rule, Theorem};
use crate::prove::{Direction, Tactics};
use crate::term::Node;

/// A longer proof is left as it is: nobody reads it whole, and the kernel has already dropped the
/// steps that change nothing.
const LONGEST: usize = 2000;
/// Up to this length, a proof is also tried with its lemmas and rearrangements spelled out.
const SHORT: usize = 30;
const MOST_ROUNDS: usize = 6;

/// The same equation without detours, with only the lemmas that pay for themselves, and with each
/// run of rearrangements of one choice made into one.
pub fn tidy(kernel: &mut Kernel, mut root: Theorem, named: &[Theorem]) -> Derived {
    let is_huge = kernel.terms().facts(root.left()).size as usize > 100 * LONGEST;
    if is_huge || named.contains(&root) || root.index().is_none_or(|index| index > 100 * LONGEST) {
        return Ok(root);
    }
    // Outlining is the dear way to learn that a proof is long.
    if kernel.support(root).len() > 4 * LONGEST {
        return Ok(root);
    }
    let is_named = |theorem| named.contains(&theorem);
    // Cutting a detour can leave a lemma with one use, and inlining that can show another detour.
    for _ in 0..MOST_ROUNDS {
        let outline = Outline::of(kernel, root, is_named);
        if root.is_trivial() || outline.steps > LONGEST {
            break;
        }
        let mut steps;
        (root, steps) = shortened(kernel, root, &outline, named)?;
        for expand_rearrangements in [false, true].into_iter().filter(|_| outline.steps <= SHORT) {
            let detail = Detail {
                is_lemma: &is_named,
                expand_rearrangements,
                most_steps: 2 * SHORT,
                most_nodes: 10_000,
            };
            if let Some(flat) =
                Chain::of(kernel, root, &detail)?.filter(|flat| flat.steps.len() < steps)
            {
                (root, steps) = (flat.theorem(kernel)?, flat.steps.len());
            }
        }
        if steps >= outline.steps {
            break;
        }
    }
    Ok(root)
}

/// Proves each lemma and the goal again, and counts their steps.
fn shortened(
    kernel: &mut Kernel,
    root: Theorem,
    outline: &Outline,
    named: &[Theorem],
) -> Derived<(Theorem, usize)> {
    let mut tidied: FxHashMap<_, _> = named.iter().map(|&lemma| (lemma, lemma)).collect();
    let mut steps = 0;
    for &theorem in outline.lemmas.iter().chain([&root]) {
        if tidied.contains_key(&theorem) {
            continue;
        }
        if is_block(kernel.rule(theorem)) {
            tidied.insert(theorem, with_premises(kernel, theorem, &tidied)?);
            steps += 1;
            continue;
        }
        let old = outline.chain(kernel, theorem)?;
        let mut new = Chain::new(old.start);
        for step in old.steps {
            let cited =
                match (outline.lemma_in(kernel, step.cited, theorem), kernel.rule(step.cited)) {
                    (Some(lemma), _) if lemma == step.cited => tidied[&lemma],
                    (Some(lemma), Rule::Instance(_, values)) => {
                        let values = values.to_vec();
                        let lemma = match tidied.get(&lemma) {
                            Some(&tidy) => tidy,
                            None => with_premises(kernel, lemma, &tidied)?,
                        };
                        kernel.instance(lemma, values)?
                    }
                    (_, Rule::Discharge(..) | Rule::Member(_)) => {
                        with_premises(kernel, step.cited, &tidied)?
                    }
                    _ => step.cited,
                };
            new.push(kernel, &step.place, cited, step.direction)?;
            merge_rearrangements(kernel, &mut new)?;
        }
        new.cut_detours();
        for step in &mut new.steps {
            name_single_law(kernel, step)?;
        }
        steps += new.steps.len();
        tidied.insert(theorem, new.theorem(kernel)?);
    }
    Ok((tidied[&root], steps))
}

/// A use of a rule for recursion again, on the tidy versions of its premises.
fn with_premises(
    kernel: &mut Kernel,
    theorem: Theorem,
    tidied: &FxHashMap<Theorem, Theorem>,
) -> Derived {
    let rule = kernel.rule(theorem).clone();
    let premises: Vec<_> =
        rule.premises().map(|it| tidied.get(&it).copied().unwrap_or(it)).collect();
    Ok(match (rule, kernel.node(theorem.left())) {
        (Rule::Fix(family, _), _) => kernel.fix(family, premises)?,
        (Rule::Discharge(..), _) => kernel.discharge(premises[0], premises[1])?,
        (Rule::Cluster(_), Node::Hide(_, hidden)) => kernel.cluster(hidden, premises)?,
        (Rule::Cycle(cycle), _) => kernel.cycle(cycle.nodes, premises)?,
        (Rule::Member(_), _) => kernel.member(premises[0], theorem.left())?,
        _ => theorem,
    })
}

/// Makes one step of the last two, if both rearrange the same choice at the same place.
fn merge_rearrangements(kernel: &mut Kernel, chain: &mut Chain) -> Derived<()> {
    if let [.., first, second] = chain.steps.as_slice()
        && first.place == second.place
        && let &Rule::Rearrangement(choice, _) = kernel.rule(first.cited)
        && matches!(*kernel.rule(second.cited), Rule::Rearrangement(same, _) if same == choice)
    {
        let (from, _) = first.direction.orient((first.cited.left(), first.cited.right()));
        let (_, to) = second.direction.orient((second.cited.left(), second.cited.right()));
        let (merged, place) = (kernel.rearrangement(choice, from, to)?, first.place.clone());
        chain.steps.truncate(chain.steps.len() - 2);
        chain.push(kernel, &place, merged, Direction::Forward)?;
    }
    Ok(())
}

/// Replaces a rearrangement that is one use of a law by that use, which has a direction to show.
fn name_single_law(kernel: &mut Kernel, step: &mut Step) -> Derived<()> {
    let &Rule::Rearrangement(_, laws) = kernel.rule(step.cited) else { return Ok(()) };
    let (from, to) = step.direction.orient((step.cited.left(), step.cited.right()));
    for law in laws.laws() {
        if let Some(used) = Fact::Law(law).between(kernel, from, to)? {
            step.whole = kernel.at(step.whole.left(), &step.place, used)?;
            break;
        }
    }
    Ok(())
}
