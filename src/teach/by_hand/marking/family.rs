//! Marking a proof by guarded recursion: what is assumed, and which of it has been proved.

use std::ops::Range;

use super::{Marked, Marker, Mistake};
use crate::base::Diagnostic;
use crate::kernel::{Family, Theorem};
use crate::prove::{NamedLemma, Stuck};
use crate::teach::by_hand::advice::Advice;
use crate::teach::by_hand::guards::{is_unguarded, says_the_same};
use crate::teach::by_hand::written::Passage;
use crate::term::Term;

/// Equations that are assumed together, and not yet discharged.
pub struct OpenFamily {
    family: Family,
    promises: Vec<Promised>,
    /// The lemmas before this position cannot rest on it.
    first_lemma: usize,
}

struct Promised {
    assumption: NamedLemma,
    span: Range<usize>,
    proof: Option<Theorem>,
}

impl Marker<'_> {
    pub(super) fn assume(&mut self, label: &str, span: &Range<usize>) -> Result<(), Diagnostic> {
        if self.lemmas.iter().any(|lemma| lemma.name == label) {
            let message = format!("there are two equations {label}");
            return Err(Diagnostic::invalid(message).at(self.source, span.clone()));
        }
        self.environment.begin(Vec::new());
        let [left, right] =
            self.environment.equation(&mut self.evaluator, self.source, span.clone())?;
        let (kernel, first_lemma) = (&mut self.environment.kernel, self.lemmas.len());
        let open = self.open.get_or_insert_with(|| OpenFamily {
            family: kernel.new_family(),
            promises: Vec::new(),
            first_lemma,
        });
        let theorem = kernel.assume(open.family, left, right).map_err(Stuck::from)?;
        let assumption = NamedLemma { name: label.to_owned(), theorem };
        self.lemmas.push(assumption.clone());
        let proof = theorem.is_trivial().then_some(theorem);
        open.promises.push(Promised { assumption, span: span.clone(), proof });
        Ok(())
    }

    /// Whether a chain between these terms would be the proof that an assumption still lacks.
    pub(super) fn is_owed(&self, ends: [Term; 2]) -> bool {
        let mut promises = self.open.iter().flat_map(|open| &open.promises);
        promises.any(|it| it.proof.is_none() && says_the_same(it.assumption.theorem, ends))
    }

    /// Takes `theorem` as the proof of each assumption that it states, if it is guarded.
    pub(super) fn credit(&mut self, theorem: Theorem) -> Result<(), Diagnostic> {
        let kernel = &mut self.environment.kernel;
        for promised in self.open.iter_mut().flat_map(|open| &mut open.promises) {
            let assumed = promised.assumption.theorem;
            if says_the_same(assumed, [theorem.left(), theorem.right()])
                && !is_unguarded(kernel, theorem)
            {
                promised.proof = Some(match theorem.left() == assumed.left() {
                    true => theorem,
                    false => kernel.symmetry(theorem).map_err(Stuck::from)?,
                });
            }
        }
        Ok(())
    }

    /// The chain of an assumed equation, which is known by its label or else by its ends.
    pub(super) fn equation(&mut self, label: Option<&str>, passage: &Passage) -> Marked<()> {
        let mut promises = self.open.iter().flat_map(|open| &open.promises);
        let named = promises.find(|it| Some(it.assumption.name.as_str()) == label);
        let assumed = named.map(|it| it.assumption.theorem);
        if let (Some(label), None) = (label, assumed) {
            return Err(Diagnostic::invalid(format!("{label} is not among the open assumptions"))
                .at(self.source, passage.heading.clone())
                .with_help(format!("list it under `Assume:`, as `{label} P = Q`")));
        }
        let Some(chain) = &passage.chain else { return Ok(Ok(())) };
        self.environment.begin(Vec::new());
        let theorem = match self.chain(passage, chain, assumed.is_some())? {
            Ok((_, theorem)) => theorem,
            Err(mistake) => return Ok(Err(mistake)),
        };
        if let Some(assumed) = assumed {
            let stated = self.conjecture(assumed.left(), assumed.right());
            let last = chain.links.last().map_or(&chain.start, |link| &link.term);
            if let Err(mistake) = self.connect(stated, theorem, [&chain.start, last])? {
                return Ok(Err(mistake));
            }
        }
        self.credit(theorem).map(Ok)
    }

    /// Ends any open family by guarded recursion, which closes all that rests on it.
    pub(super) fn discharge(&mut self) -> Marked<()> {
        let Some(OpenFamily { family, promises, first_lemma }) = self.open.take() else {
            return Ok(Ok(()));
        };
        if let Some(Promised { assumption, span, .. }) =
            promises.iter().find(|it| it.proof.is_none())
        {
            let name = &assumption.name;
            return Ok(Err(Mistake {
                what: format!("{name} is assumed but never proved"),
                at: span.start,
                excerpt: span.clone(),
                advice: Advice(vec![
                    "Guarded recursion lets you assume equations only if you prove every one of them."
                        .to_owned(),
                    format!("Write `Equation {name}:` and a chain from one of its sides to the other."),
                ]),
            }));
        }
        let kernel = &mut self.environment.kernel;
        let proofs = promises.iter().filter_map(|it| it.proof).collect();
        let fixed = kernel.fix(family, proofs).map_err(Stuck::from)?;
        for lemma in &mut self.lemmas[first_lemma..] {
            lemma.theorem = kernel.discharge(fixed, lemma.theorem).map_err(Stuck::from)?;
        }
        self.fixed = Some(fixed);
        Ok(Ok(()))
    }
}
