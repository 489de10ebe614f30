//! A derivation for other programs: one use of one law a line.
//!
//! A proof by the laws alone is one chain. One that uses a rule for recursion has further kinds of
//! line, which docs/exports.md lists.

use std::fmt::Write;

use super::exposition::{Exposition, LemmaArgument, Portion, Warrant, shown_definitions};
use crate::base::Diagnostic;
use crate::kernel::theory::Logic;
use crate::kernel::{Kernel, Refusal, Rule, Theorem};
use crate::prove::{Chain, Derived, Detail, Outline, Proof, Stuck};
use crate::term::Term;

const MOST_STEPS: usize = 100_000;
/// In all the lines together.
const MOST_NODES: u64 = 10_000_000;

pub fn render(kernel: &mut Kernel, proof: &Proof) -> Result<String, Diagnostic> {
    match write(kernel, proof) {
        Err(Stuck::Costly) => Err(Diagnostic::unsupported(format!(
            "the derivation is too long for the format `steps`, \
             which takes {MOST_STEPS} steps and {MOST_NODES} operators in all"
        ))
        .with_help("`--format json` shares terms and lemmas")),
        written => Ok(written?),
    }
}

fn write(kernel: &mut Kernel, proof: &Proof) -> Derived<String> {
    let (root, is_recursive) = (proof.theorem(), !proof.foundation().principles.is_empty());
    let outline =
        if is_recursive { Outline::of(kernel, root, |_| false) } else { Outline::default() };
    if outline.steps > MOST_STEPS {
        return Err(Stuck::Costly);
    }
    let (mut most_steps, mut most_nodes) = (MOST_STEPS, MOST_NODES);
    let spell = |kernel: &mut Kernel, theorem: Theorem| {
        let size = |kernel: &Kernel, term| u64::from(kernel.terms().facts(term).size);
        if size(kernel, theorem.left()) > most_nodes {
            return Err(Stuck::Costly);
        }
        let is_lemma = &|cited| outline.number(cited).is_some();
        let detail = Detail { is_lemma, expand_rearrangements: true, most_steps, most_nodes };
        let chain = Chain::of(kernel, theorem, &detail)?.ok_or(Stuck::Costly)?;
        let nodes = chain.steps.iter().map(|step| size(kernel, step.whole.right())).sum();
        most_steps = most_steps.saturating_sub(chain.steps.len());
        most_nodes = most_nodes.saturating_sub(nodes);
        Ok(chain)
    };
    let exposition = &Exposition::new(kernel, root, &outline, |_| None, spell)?;

    let mut writer = StepsWriter { kernel, exposition, text: String::new(), nodes: 0 };
    let has_parts = is_recursive
        || proof.definitions().next().is_some()
        || !matches!(proof.logic(), Logic::Cs | Logic::Fd);
    if has_parts {
        writer.line(&["model", proof.logic().model().key()], &[])?;
    }
    for (name, body) in shown_definitions(kernel.terms(), proof) {
        writer.line(&["define", kernel.terms().text(name)], &[body])?;
    }
    exposition.order.iter().try_for_each(|portion| writer.portion(portion))?;
    if let Some(goal) = &exposition.goal {
        if has_parts {
            writer.line(&["goal"], &[])?;
        }
        writer.chain(goal, None)?;
    }
    Ok(writer.text)
}

struct StepsWriter<'a> {
    kernel: &'a Kernel,
    exposition: &'a Exposition,
    text: String,
    nodes: u64,
}

fn label(equation: usize) -> String {
    format!("({})", equation + 1)
}

impl StepsWriter<'_> {
    fn line(&mut self, words: &[&str], terms: &[Term]) -> Derived<()> {
        self.kernel.watch().look()?;
        self.text += &words.join("\t");
        for &term in terms {
            // The chains are within the bound already; this is for what stands beside them.
            self.nodes += u64::from(self.kernel.terms().facts(term).size);
            if self.nodes > 2 * MOST_NODES {
                return Err(Stuck::Costly);
            }
            let _ = write!(self.text, "\t{}", self.kernel.terms().show(term).terse());
        }
        self.text.push('\n');
        Ok(())
    }

    fn portion(&mut self, portion: &Portion) -> Derived<()> {
        let Exposition { lemmas, equations, .. } = self.exposition;
        match *portion {
            Portion::Assume(ref positions) => positions.clone().try_for_each(|at| {
                self.line(&["assume", &label(at)], &[equations[at].start, equations[at].end()])
            }),
            Portion::Equation(at) => {
                self.line(&["equation", &label(at)], &[])?;
                self.chain(&equations[at], None)
            }
            Portion::Discharge(_) => self.line(&["discharge"], &[]),
            Portion::Lemma(at) => {
                let lemma = &lemmas[at];
                match &lemma.argument {
                    LemmaArgument::Earlier => Err(Refusal::Gap.into()),
                    LemmaArgument::Chain(chain) => {
                        self.line(&["lemma", &lemma.label], &[])?;
                        self.chain(chain, Some(lemma.theorem))
                    }
                    LemmaArgument::Cycle(members, premises) => {
                        self.line(&["cycle", &lemma.label], &[lemma.theorem.right()])?;
                        members.iter().try_for_each(|&it| self.line(&["member"], &[it]))?;
                        premises.iter().try_for_each(|&it| {
                            self.line(&["given", &self.reason(it, None)?], &[it.left(), it.right()])
                        })
                    }
                }
            }
        }
    }

    fn chain(&mut self, chain: &Chain, within: Option<Theorem>) -> Derived<()> {
        self.line(&["start"], &[chain.start])?;
        chain.steps.iter().try_for_each(|step| {
            self.line(&[&self.reason(step.cited, within)?], &[step.whole.right()])
        })
    }

    fn reason(&self, cited: Theorem, within: Option<Theorem>) -> Derived<String> {
        let (kernel, lemmas) = (self.kernel, &self.exposition.lemmas);
        Ok(match self.exposition.warrant(kernel, cited, within)? {
            Warrant::Laws => {
                let Rule::Law(id, _) = kernel.rule(cited) else { return Err(Refusal::Gap.into()) };
                kernel.theory().law(*id).name.clone()
            }
            Warrant::Lemma(at) => lemmas[at].label.clone(),
            Warrant::Equation(at) => label(at),
            Warrant::Definition(name) => format!("definition of {}", kernel.terms().text(name)),
            Warrant::Unfolding => "unfolding".to_owned(),
            Warrant::Member(at) => format!("cycle of {}", lemmas[at].label),
        })
    }
}
