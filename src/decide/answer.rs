//! A verdict, with what it rests on: data only, which `render` puts into words.

use crate::base::{Cause, Diagnostic, Halt};
use crate::check::Finding;
use crate::kernel::Theorem;
use crate::prove::{Proof, Stuck};
use crate::term::{Claim, Model, Name, Term};

/// The outcome of a goal as it was written, any `not` included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The goal is true.
    Holds,
    /// The goal is false.
    Fails,
    /// Neither was shown within the limits, or from the laws allowed.
    Unknown,
    /// The goal uses something that cspeq does not handle.
    Unsupported,
    /// The prover and the checker contradict each other: a law is unsound, or cspeq has a bug.
    Disagreement,
}

impl Verdict {
    /// The verdict's name in JSON.
    pub(crate) fn key(self) -> &'static str {
        match self {
            Verdict::Holds => "holds",
            Verdict::Fails => "fails",
            Verdict::Unknown | Verdict::Disagreement => "unknown",
            Verdict::Unsupported => "unsupported",
        }
    }
}

/// What a verdict rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// Derivations that the kernel checked: of the goal, or of normal forms that differ.
    Derivation,
    /// The transition system.
    Semantics,
}

impl Basis {
    pub(crate) fn key(self) -> &'static str {
        match self {
            Basis::Derivation => "derivation",
            Basis::Semantics => "semantics",
        }
    }
}

/// What the checker said of the prover's verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CrossCheck {
    Off,
    Skipped(Halt),
    /// The checker does not handle the goal; a note says why.
    Unsupported,
    Goal,
    /// The goal has variables.
    Instances,
    /// The goal, and the steps of its derivation.
    Steps {
        checked: usize,
        skipped: usize,
    },
}

impl CrossCheck {
    pub fn agreed(self) -> bool {
        matches!(self, CrossCheck::Goal | CrossCheck::Instances | CrossCheck::Steps { .. })
    }
}

/// What was asked.
#[derive(Clone, Debug)]
pub struct Question {
    /// The goal as written.
    pub text: String,
    /// The name that the user gave the goal.
    pub name: Option<String>,
    pub negated: bool,
    pub model: Model,
    /// With finite calls inlined. None if the goal could not be evaluated.
    pub claim: Option<Claim>,
    pub variables: Vec<String>,
    /// The names that its text binds by `forall`.
    pub bound: Vec<String>,
}

/// What became of the claim, before any `not`.
#[derive(Debug)]
pub enum Conclusion {
    Derived(Proof, CrossCheck),
    /// The sides are closed and have different normal forms.
    FormsDiffer(CrossCheck),
    /// The checker alone decided.
    Semantic {
        holds: bool,
    },
    Undecided,
    Unsupported,
    Disputed(Dispute),
}

/// How the prover and the checker contradict each other.
#[derive(Debug)]
pub enum Dispute {
    /// The checker refutes a derived goal, and perhaps finds the first false step.
    Goal(Proof, Option<Theorem>),
    /// It refutes this step, though not the goal.
    Step(Proof, Theorem),
    /// The normal forms differ, but it finds that the goal holds.
    Forms,
}

/// What the checker found.
#[derive(Clone, Debug)]
pub struct Evidence {
    /// The question's claim; of a law, the instance that refutes it.
    pub claim: Claim,
    /// The values of a law's variables in that instance.
    pub instance: Vec<(Name, Term)>,
    pub finding: Finding,
}

/// Something more that a reader of the verdict should know.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Note {
    /// Alphabetised or linked parallel was written in the paper's operators.
    Lowered,
    OpaqueRecursion,
    /// The system is too large to be derived unasked.
    DerivedOnRequest,
    /// The prover gave up, for this reason if it has one.
    NotDerived(Option<Stuck>),
    /// The goal is true, but the question was whether it follows from the laws.
    HoldsUnderived,
    NoRefutingInstance,
    Stopped(Diagnostic),
    CheckerUnsupported(Diagnostic),
}

/// Its terms and theorems are those of the [`super::Workspace`] in which it was reached.
#[derive(Debug)]
pub struct Answer {
    pub question: Question,
    pub conclusion: Conclusion,
    pub evidence: Option<Evidence>,
    pub notes: Vec<Note>,
}

impl Answer {
    pub fn verdict(&self) -> Verdict {
        let holds = match self.conclusion {
            Conclusion::Derived(..) => true,
            Conclusion::FormsDiffer(_) => false,
            Conclusion::Semantic { holds } => holds,
            Conclusion::Undecided => return Verdict::Unknown,
            Conclusion::Unsupported => return Verdict::Unsupported,
            Conclusion::Disputed(_) => return Verdict::Disagreement,
        };
        if holds != self.question.negated { Verdict::Holds } else { Verdict::Fails }
    }

    pub fn basis(&self) -> Option<Basis> {
        match self.conclusion {
            // The checker's counterexample is the stronger evidence.
            Conclusion::Semantic { .. } | Conclusion::FormsDiffer(CrossCheck::Goal) => {
                Some(Basis::Semantics)
            }
            Conclusion::Derived(..) | Conclusion::FormsDiffer(_) => Some(Basis::Derivation),
            Conclusion::Undecided | Conclusion::Unsupported | Conclusion::Disputed(_) => None,
        }
    }

    /// None unless the prover reached an undisputed verdict.
    pub fn cross_check(&self) -> Option<CrossCheck> {
        match self.conclusion {
            Conclusion::Derived(_, check) | Conclusion::FormsDiffer(check) => Some(check),
            _ => None,
        }
    }

    pub fn is_cross_checked(&self) -> bool {
        self.cross_check().is_some_and(CrossCheck::agreed)
    }

    /// The derivation of the claim. In a disagreement, it is the prover's evidence.
    pub fn proof(&self) -> Option<&Proof> {
        match &self.conclusion {
            Conclusion::Derived(proof, _)
            | Conclusion::Disputed(Dispute::Goal(proof, _) | Dispute::Step(proof, _)) => {
                Some(proof)
            }
            _ => None,
        }
    }

    /// The derivation, if the checker has nothing against it.
    pub fn undisputed_proof(&self) -> Option<&Proof> {
        if let Conclusion::Derived(proof, _) = &self.conclusion { Some(proof) } else { None }
    }

    pub fn finding(&self) -> Option<&Finding> {
        self.evidence.as_ref().map(|evidence| &evidence.finding)
    }

    /// Values for which the variables make the goal false.
    pub fn instance(&self) -> &[(Name, Term)] {
        self.evidence.as_ref().map_or(&[], |evidence| &evidence.instance)
    }

    /// Records why there is no verdict. Bad input and Ctrl-C stay errors.
    pub(super) fn give_up(&mut self, diagnostic: Diagnostic) -> Result<(), Diagnostic> {
        self.conclusion = match diagnostic.cause() {
            Cause::Unsupported => Conclusion::Unsupported,
            _ if diagnostic.limit().is_some() => Conclusion::Undecided,
            _ => return Err(diagnostic),
        };
        self.notes.push(Note::Stopped(diagnostic));
        Ok(())
    }
}
