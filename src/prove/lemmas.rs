//! Facts about the choice operators, each derived through the kernel when first wanted.

use rustc_hash::FxHashMap;

use crate::base::{Source, Watch};
use crate::kernel::theory::{AxiomFile, Value};
use crate::kernel::{Kernel, Refusal, Theorem};
use crate::prove::{Axiom, Derived, Direction, Fact, Stuck, Tactics};
use crate::term::{Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lemma {
    Saturate,
    Nest,
    Once,
    OnceBeside,
    Union,
    Unions,
    Between,
    Again,
    Monotone,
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
            Lemma::Again => (
                "P [] (Q [] R) [] R",
                &[(Rearranging, "P [] (Q [] (R [] R))"), (Law(Axiom::E1), "P [] (Q [] R)")],
            ),
            Lemma::Monotone => (
                "(P |~| Q) [] (R |~| S) |~| Q [] S",
                &[
                    (Law(Axiom::D1), "(P |~| Q) [] R |~| (P |~| Q) [] S |~| Q [] S"),
                    (Law(Axiom::E2), "(P |~| Q) [] R |~| S [] (P |~| Q) |~| S [] Q"),
                    (Law(Axiom::D1), "(P |~| Q) [] R |~| (S [] P |~| S [] Q) |~| S [] Q"),
                    (Rearranging, "(P |~| Q) [] R |~| (S [] P |~| S [] Q)"),
                    (Law(Axiom::D1), "(P |~| Q) [] R |~| S [] (P |~| Q)"),
                    (Law(Axiom::E2), "(P |~| Q) [] R |~| (P |~| Q) [] S"),
                    (Law(Axiom::D1), "(P |~| Q) [] (R |~| S)"),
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

/// The lemmas that one kernel has derived so far.
#[derive(Default)]
pub struct Lemmas(FxHashMap<Lemma, Theorem>);

impl Lemmas {
    fn get(&mut self, kernel: &mut Kernel, lemma: Lemma) -> Derived {
        if let Some(&known) = self.0.get(&lemma) {
            return Ok(known);
        }
        let (start, steps) = lemma.derivation();
        let term = |kernel: &mut Kernel, text| {
            schematic(kernel.terms_mut(), text).expect("the tests derive every lemma")
        };
        let mut so_far = Theorem::reflexivity(term(kernel, start));
        for (by, next) in steps {
            let (from, to) = (so_far.right(), term(kernel, next));
            let step = match *by {
                By::Law(axiom) => {
                    let law = Fact::Law(kernel.axiom(axiom)?);
                    let step = kernel.somewhere(from, to, &mut |k, a, b| law.between(k, a, b))?;
                    Some(step.ok_or(Stuck::Unusable(axiom.name()))?)
                }
                By::Lemma(earlier) => {
                    let earlier = Fact::Lemma(self.get(kernel, earlier)?);
                    kernel.somewhere(from, to, &mut |k, a, b| earlier.between(k, a, b))?
                }
                By::Rearranging => kernel.rearranging(from, to)?,
            };
            so_far = kernel.sequence(so_far, [step.ok_or(Refusal::Gap)?])?;
        }
        self.0.insert(lemma, so_far);
        Ok(so_far)
    }

    /// Goes on from `so_far` by a lemma on the whole of its right side.
    pub fn after(
        &mut self,
        kernel: &mut Kernel,
        so_far: Theorem,
        lemma: Lemma,
        way: Direction,
    ) -> Derived {
        let lemma = Fact::Lemma(self.get(kernel, lemma)?);
        Ok(lemma.used(way).after(kernel, so_far, &[])?.ok_or(Refusal::Gap)?)
    }
}

/// Reads a term in the notation of laws, with its process variables left as variables.
pub fn schematic(terms: &mut Terms, text: &str) -> Option<Term> {
    let file = AxiomFile::parse(&Source::new("", format!("law L: {text} = STOP"))).ok()?;
    let equation = &file.laws.first()?.equation;
    let variables = equation.variables.iter();
    let values: Vec<_> = variables.map(|v| Value::Process(terms.variable(&v.name))).collect();
    Some(equation.instantiate(terms, &values, &Watch::default()).ok()?.0)
}
