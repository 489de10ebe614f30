//! A proof as a Coq file.
//!
//! The file holds the derivation as data ([`data`]), one run of a checker that axioms/coq proves
//! sound, and the theorem ([`statement`]). It is linear in the proof as a graph. Nothing here is
//! trusted but the statement, which the reader can see: Coq rejects any other mistake.

mod audit;
mod data;
mod library;
mod names;
mod statement;
#[cfg(test)]
mod tests;

pub use audit::audit;
pub use library::library;

use crate::base::Diagnostic;
use crate::kernel::theory::{Logic, Origin};
use crate::kernel::{Goal, Kernel, Relation, Theorem};
use crate::prove::Proof;
use data::Data;
use statement::Statement;

/// Where an export finds the development.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Linking {
    /// In the file itself.
    #[default]
    Embedded,
    /// In the compiled [`library`].
    Library,
}

/// The proof as a file for `coqc`, if the development covers it.
pub fn export(kernel: &Kernel, proof: &Proof, linking: Linking) -> Result<String, Diagnostic> {
    Ok(preamble(linking) + &certified(kernel, proof.goal(), proof.theorem())?)
}

fn preamble(linking: Linking) -> String {
    let development = match linking {
        Linking::Embedded => library::embedded(),
        Linking::Library => "Require Import Cspeq.\n".to_owned(),
    };
    format!(
        "(* Written by cspeq {}. The theorem is at the end of this file.\n   \
         Check it with coqc, which must answer: Closed under the global context. *)\n\n\
         {development}\n",
        env!("CARGO_PKG_VERSION")
    )
}

/// The data, the theorem and its proof.
fn certified(kernel: &Kernel, goal: Goal, theorem: Theorem) -> Result<String, Diagnostic> {
    let steps = kernel.support(theorem);
    refuse_uncovered(kernel, theorem, &steps)?;
    let statement = Statement::new(kernel.terms(), goal, kernel.watch())?;
    let data = Data::new(kernel, theorem, &steps, statement.definitions())?;

    let mut file = format!("{}\n{}", data.module(), statement.text()?);
    file += "Proof.\n";
    file += &statement.introductions();
    if goal.relation == Relation::Refines {
        file += "  apply Checker.ahead_if_absorbed.\n";
    }
    let values = statement.named().map(|(term, name)| format!("{} |-> {name}", data.number(term)));
    file += &format!("  by_certificate Certificate.accepted\n{}.\n", lists(values.collect(), 4));
    Ok(file + "Qed.\n\nPrint Assumptions goal.\n")
}

fn refuse_uncovered(
    kernel: &Kernel,
    theorem: Theorem,
    steps: &[Theorem],
) -> Result<(), Diagnostic> {
    let refuse = |reason: String| {
        let help = "`--format json` writes a certificate, which `cspeq verify` checks";
        Err(Diagnostic::unsupported(format!("no Coq export: {reason}")).with_help(help))
    };
    if kernel.theory().logic() != Logic::Cs {
        return refuse(format!(
            "the Coq development covers coupled similarity, not {}",
            kernel.theory().logic().model().description()
        ));
    }
    if steps.iter().any(|&step| kernel.rule(step).principle().is_some()) {
        return refuse(
            "the proof uses recursion, which the Coq development does not cover".to_owned(),
        );
    }
    let terms = kernel.terms();
    for side in [&theorem].into_iter().chain(steps).flat_map(|step| [step.left(), step.right()]) {
        let lacks = if terms.facts(side).recursion {
            "recursion"
        } else if terms.facts(side).beyond_paper {
            "an operator that the paper lacks"
        } else {
            continue;
        };
        let side = terms.brief(side, 60);
        return refuse(format!("`{side}` uses {lacks}, which the Coq development does not cover"));
    }
    for law in kernel.laws_used(theorem).into_iter().map(|id| kernel.theory().law(id)) {
        if law.origin == Origin::Extension {
            return refuse(format!(
                "the proof uses the law {}, which the Coq development does not cover",
                law.name
            ));
        }
        if let Origin::User(file) = &law.origin {
            let name = &law.name;
            return refuse(format!(
                "the proof uses the law {name} of {file}, and only the built-in laws are proved \
                 in Coq"
            ));
        }
    }
    Ok(())
}

/// The items as a Coq list of short lists: a long literal overflows `coqc`'s stack.
fn lists(items: Vec<String>, indent: usize) -> String {
    const LONGEST: usize = 500;
    let lists = items.chunks(LONGEST).map(|chunk| format!("[ {} ]", chunk.join(";\n")));
    let text = format!("[ {} ]", lists.collect::<Vec<_>>().join(";\n"));
    fill(text.split('\n').map(|piece| format!("{piece} ")), indent)
}

/// Lays out pieces in indented lines, breaking only between pieces that a space separates.
fn fill(pieces: impl IntoIterator<Item = String>, indent: usize) -> String {
    const WIDTH: usize = 100;
    let margin = " ".repeat(indent);
    let (mut text, mut line_start) = (margin.clone(), 0);
    for piece in pieces {
        let is_full = text.len() - line_start + piece.trim_end().len() > WIDTH;
        let has_space = text.ends_with(' ') || piece.starts_with(' ');
        if is_full && has_space && text.len() > line_start + indent {
            text.truncate(text.trim_end().len());
            line_start = text.len() + 1;
            text.extend(["\n", &margin, piece.trim_start()]);
        } else {
            text += &piece;
        }
    }
    text.truncate(text.trim_end().len());
    text
}
