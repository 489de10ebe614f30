//! A derivation for other programs: one use of one law a line.

use std::fmt::Write;

use crate::base::Diagnostic;
use crate::kernel::{Kernel, Rule};
use crate::prove::Proof;

const MOST_STEPS: usize = 100_000;
/// In all the lines together.
const MOST_NODES: u64 = 10_000_000;

pub fn render(kernel: &mut Kernel, proof: &Proof) -> Result<String, Diagnostic> {
    let size = u64::from(kernel.terms().facts(proof.theorem().left()).size);
    let chain = if size > MOST_NODES {
        None
    } else {
        proof.single_steps(kernel, MOST_STEPS, MOST_NODES)?
    };
    let chain = chain.ok_or_else(|| {
        Diagnostic::unsupported(format!(
            "the derivation is too long for the format `steps`, \
             which takes {MOST_STEPS} steps and {MOST_NODES} operators in all"
        ))
        .with_help("`--format json` shares terms and lemmas")
    })?;

    let mut text = format!("start\t{}\n", kernel.terms().show(chain.start).terse());
    for step in &chain.steps {
        kernel.watch().look()?;
        let law = match kernel.rule(step.cited) {
            Rule::Law(id, _) => &kernel.theory().law(*id).name,
            // Single steps have these spelt out as the laws that they use.
            Rule::Instance(..) | Rule::Rearrangement(..) | Rule::Congruence(..) => continue,
            Rule::Unfolding
            | Rule::Assumption(_)
            | Rule::Fix(..)
            | Rule::Discharge(..)
            | Rule::Cluster(_)
            | Rule::Cycle(_)
            | Rule::Member(_)
            | Rule::Reflexivity
            | Rule::Symmetry(_)
            | Rule::Transitivity(..) => continue,
        };
        let _ = writeln!(text, "{law}\t{}", kernel.terms().show(step.whole.right()).terse());
    }
    Ok(text)
}
