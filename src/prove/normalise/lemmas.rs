//! Facts about the choice operators, each derived through the kernel when first wanted.

use super::Normaliser;
use crate::base::{Source, Watch};
use crate::kernel::theory::{AxiomFile, Value};
use crate::kernel::{Refusal, Theorem};
use crate::prove::{Axiom, Derived, Direction, Fact, Stuck, Tactics};
use crate::term::{Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Lemma {
    Saturate,
    Nest,
    Once,
    OnceBeside,
    Union,
    Unions,
    Between,
}

enum By {
    Law(Axiom),
    Lemma(Lemma),
    Rearranging,
}

impl Lemma {
    /// A term, and each next term with its reason.
    fn derivation(self) -> (&'static str, &'static [(By, &'static str)]) {
        use By::{Law, Rearranging};
        match self {
            Lemma::Saturate => (
                "P [> Q",
                &[
                    (Law(Axiom::S1), "P [> (Q [> Q)"),
                    (Law(Axiom::S2), "(P [> Q) [> Q"),
                    (Law(Axiom::S3), "(P [] Q) [> Q"),
                ],
            ),
            Lemma::Nest => (
                "P [> (Q [> R)",
                &[(Law(Axiom::S2), "(P [> Q) [> R"), (Law(Axiom::S3), "(P [] Q) [> R")],
            ),
            Lemma::Once => {
                ("(P [] P) [> Q", &[(Law(Axiom::S4), "(P |~| P) [> Q"), (Law(Axiom::I1), "P [> Q")])
            }
            Lemma::OnceBeside => (
                "(P [] P [] Q) [> R",
                &[
                    (Law(Axiom::S3), "((P [] P) [> Q) [> R"),
                    (By::Lemma(Lemma::Once), "(P [> Q) [> R"),
                    (Law(Axiom::S3), "(P [] Q) [> R"),
                ],
            ),
            Lemma::Union => (
                "P |~| Q",
                &[
                    (Law(Axiom::E1), "(P |~| Q) [] (P |~| Q)"),
                    (Law(Axiom::D1), "(P |~| Q) [] P |~| (P |~| Q) [] Q"),
                    (Law(Axiom::E2), "P [] (P |~| Q) |~| Q [] (P |~| Q)"),
                    (Law(Axiom::D1), "(P [] P |~| P [] Q) |~| (Q [] P |~| Q [] Q)"),
                    (Law(Axiom::E1), "(P |~| P [] Q) |~| (Q [] P |~| Q)"),
                    (Law(Axiom::E2), "(P |~| P [] Q) |~| (P [] Q |~| Q)"),
                    (Rearranging, "P |~| Q |~| P [] Q"),
                ],
            ),
            Lemma::Unions => (
                "(P |~| Q) |~| (R |~| S)",
                &[
                    (Rearranging, "(P |~| R) |~| (Q |~| S)"),
                    (By::Lemma(Lemma::Union), "(P |~| R) |~| (Q |~| S |~| Q [] S)"),
                    (Rearranging, "(P |~| Q) |~| (R |~| S) |~| Q [] S"),
                ],
            ),
            Lemma::Between => (
                "P |~| P [] Q [] R |~| P [] Q",
                &[
                    (Law(Axiom::D2), "(P |~| P [] Q) [] (P |~| R) |~| P [] Q"),
                    (Law(Axiom::D1), "(P |~| P [] Q) [] P |~| (P |~| P [] Q) [] R |~| P [] Q"),
                    (Law(Axiom::E2), "P [] (P |~| P [] Q) |~| (P |~| P [] Q) [] R |~| P [] Q"),
                    (Law(Axiom::D1), "P [] P |~| P [] (P [] Q) |~| (P |~| P [] Q) [] R |~| P [] Q"),
                    (Law(Axiom::E3), "P [] P |~| P [] P [] Q |~| (P |~| P [] Q) [] R |~| P [] Q"),
                    (Law(Axiom::E1), "P [] P |~| P [] Q |~| (P |~| P [] Q) [] R |~| P [] Q"),
                    (Rearranging, "P [] P |~| P [] Q |~| (P |~| P [] Q) [] R"),
                    (Law(Axiom::E1), "P [] P |~| P [] P [] Q |~| (P |~| P [] Q) [] R"),
                    (Law(Axiom::E3), "P [] P |~| P [] (P [] Q) |~| (P |~| P [] Q) [] R"),
                    (Law(Axiom::D1), "P [] (P |~| P [] Q) |~| (P |~| P [] Q) [] R"),
                    (Law(Axiom::E2), "(P |~| P [] Q) [] P |~| (P |~| P [] Q) [] R"),
                    (Law(Axiom::D1), "(P |~| P [] Q) [] (P |~| R)"),
                    (Law(Axiom::D2), "P |~| P [] Q [] R"),
                ],
            ),
        }
    }
}

impl Normaliser<'_> {
    fn lemma(&mut self, lemma: Lemma) -> Derived {
        if let Some(&known) = self.lemmas.get(&lemma) {
            return Ok(known);
        }
        let (start, steps) = lemma.derivation();
        let term = |this: &mut Self, text| {
            schematic(this.kernel.terms_mut(), text).expect("the tests derive every lemma")
        };
        let mut so_far = Theorem::reflexivity(term(self, start));
        for (by, next) in steps {
            let (from, to) = (so_far.right(), term(self, next));
            let step = match *by {
                By::Law(axiom) => {
                    let law = Fact::Law(self.kernel.axiom(axiom)?);
                    let step =
                        self.kernel.somewhere(from, to, &mut |k, a, b| law.between(k, a, b))?;
                    Some(step.ok_or(Stuck::Unusable(axiom.name()))?)
                }
                By::Lemma(earlier) => {
                    let earlier = Fact::Lemma(self.lemma(earlier)?);
                    self.kernel.somewhere(from, to, &mut |k, a, b| earlier.between(k, a, b))?
                }
                By::Rearranging => self.kernel.rearranging(from, to)?,
            };
            so_far = self.kernel.sequence(so_far, [step.ok_or(Refusal::Gap)?])?;
        }
        self.lemmas.insert(lemma, so_far);
        Ok(so_far)
    }

    /// Goes on from `so_far` by a lemma on the whole of its right side.
    pub(super) fn then_lemma(&mut self, so_far: Theorem, lemma: Lemma, way: Direction) -> Derived {
        let lemma = Fact::Lemma(self.lemma(lemma)?);
        Ok(lemma.used(way).after(self.kernel, so_far, &[])?.ok_or(Refusal::Gap)?)
    }
}

/// Reads a term in the notation of laws, with its process variables left as variables.
pub(super) fn schematic(terms: &mut Terms, text: &str) -> Option<Term> {
    let file = AxiomFile::parse(&Source::new("", format!("law L: {text} = STOP"))).ok()?;
    let equation = &file.laws.first()?.equation;
    let variables = equation.variables.iter();
    let values: Vec<_> = variables.map(|v| Value::Process(terms.variable(&v.name))).collect();
    Some(equation.instantiate(terms, &values, &Watch::default()).ok()?.0)
}
