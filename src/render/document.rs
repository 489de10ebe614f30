//! What people read, as a structure: verdicts, derivations and explanations are all built as a
//! [`Document`], and text, LaTeX and HTML each have one renderer of it.
//!
//! A builder decides what is said and in which order, and a renderer only how it looks. Terms and
//! laws are those of the kernel that the renderer is given.

use super::notation::Highlights;
use super::notation::signs::Sign;
use crate::check::Formula;
use crate::kernel::Goal;
use crate::kernel::theory::{LawId, Value};
use crate::prove::Direction;
use crate::term::{Event, Place, Term};

pub struct Document {
    /// For a window or a tab; it is not part of the text.
    pub title: String,
    pub sections: Vec<Division>,
}

pub struct Division {
    pub topic: Topic,
    pub title: Option<String>,
    pub elements: Vec<Element>,
}

impl Division {
    pub fn new(topic: Topic, title: impl Into<String>, elements: Vec<Element>) -> Division {
        Division { topic, title: Some(title.into()), elements }
    }

    pub fn untitled(elements: Vec<Element>) -> Division {
        Division { topic: Topic::General, title: None, elements }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    General,
    /// Running prose: the part of an explanation with this number, from 0.
    Stage(usize),
    /// What the stages come to.
    Conclusion,
    Derivation,
    Systems {
        is_refuted: bool,
    },
}

pub enum Element {
    Verdict(Banner),
    /// What a verdict rests on.
    Grounds(Tone, Vec<Sentence>),
    /// Within a section.
    Heading(&'static str),
    /// Starts the sub-goal of this number; the text is the rest of its heading.
    Subgoal(usize, String),
    Paragraph(Tone, Sentence),
    Items(Vec<Sentence>),
    /// An equation or refinement to be proved, on lines of its own.
    Goal(Goal, Scrutiny),
    /// Names that stand in terms, each after those that it uses.
    Names(Vec<(String, Term)>),
    /// Equations within prose.
    Chain(Derivation),
    /// The chain of the document's goal, which a reader may step through.
    Proof(Derivation),
    Lemma(Proposition),
    /// Equations that are assumed together, each with its number.
    Assumptions(Vec<(usize, [Term; 2])>),
    /// The chain of an assumed equation, which has its number among those.
    Equation(Proposition),
    Cycle(CycleLemma),
    /// In the theory's order.
    Laws(Vec<LawId>),
    /// SVG with a caption for each, and how to explore them. Only HTML shows these.
    Figures(Vec<(&'static str, String)>, String),
}

pub struct Banner {
    pub mood: Mood,
    pub headline: &'static str,
    /// The user's name for the goal.
    pub name: Option<String>,
    /// The goal in CSPm.
    pub statement: String,
    /// The goal in the paper's notation.
    pub typeset: Option<([Term; 2], Sign)>,
}

#[derive(Clone, Copy)]
pub enum Mood {
    Good,
    Unsure,
    Bad,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    /// Small print.
    Aside,
    /// Says where an added law fills a gap in the paper.
    Gap,
    /// Says where the proof fails.
    Failure,
}

impl Tone {
    /// The words that open a paragraph of this tone.
    pub fn lead(self) -> Option<(Mood, &'static str)> {
        match self {
            Tone::Plain | Tone::Aside => None,
            Tone::Gap => Some((Mood::Unsure, "Beyond the paper.")),
            Tone::Failure => Some((Mood::Bad, "The proof breaks here.")),
        }
    }
}

pub struct Proposition {
    /// From 1, among the document's lemmas.
    pub number: usize,
    /// `Lemma 1`, or the user's name.
    pub label: String,
    pub sides: [Term; 2],
    /// The variables that it holds for all values of.
    pub variables: Vec<String>,
    /// None for a lemma that the user proved and named earlier.
    pub derivation: Option<Derivation>,
}

/// A lemma by the rule for terms that lie on one cycle of silent steps.
pub struct CycleLemma {
    /// It has no derivation. Each member equals its right side.
    pub lemma: Proposition,
    pub members: Vec<Term>,
    pub premises: Vec<([Term; 2], Inference)>,
}

impl CycleLemma {
    /// The words before the members, the premises and the result.
    pub const LEADS: [&str; 3] =
        ["These lie on one cycle of silent steps:", "Given:", "So each equals:"];
}

/// Inference `k` rewrites term `k` into term `k + 1`.
#[derive(Default)]
pub struct Derivation {
    pub terms: Vec<Term>,
    pub inferences: Vec<Inference>,
}

impl Derivation {
    /// Each term, with the inference that leaves it.
    pub fn rows(&self) -> impl Iterator<Item = (Term, Highlights<'_>, Option<&Inference>)> {
        let place = |at: usize| self.inferences.get(at)?.place.as_deref();
        self.terms.iter().enumerate().map(move |(at, &term)| {
            let marks =
                Highlights { rewritten: place(at), made: at.checked_sub(1).and_then(place) };
            (term, marks, self.inferences.get(at))
        })
    }
}

pub struct Inference {
    pub reason: Reason,
    pub direction: Direction,
    /// Where the two terms differ; valid in both.
    pub place: Option<Place>,
    /// Each variable of the law or lemma, with its value.
    pub values: Vec<(String, Value)>,
}

impl Inference {
    pub fn by(reason: Reason) -> Inference {
        Inference { reason, direction: Direction::Forward, place: None, values: Vec::new() }
    }

    /// What follows the reason.
    pub fn way(&self) -> &'static str {
        if self.direction == Direction::Backward { ", right to left" } else { "" }
    }
}

pub enum Reason {
    Law(LawId),
    /// The number and the label of a [`Proposition`].
    Lemma(usize, String),
    /// A run of steps that only reorder and rebracket choices, by these laws.
    Rearranging(Vec<LawId>),
    /// Any number of steps that are not shown, by these laws.
    Summary(Vec<LawId>),
    /// These names are replaced by their bodies, at places that lie apart.
    Definitions(Vec<String>),
    /// Of a `mu`.
    Unfolding,
    /// The number of an assumed equation.
    Equation(usize),
    /// Both terms are members of the [`CycleLemma`] with this number and label.
    SameCycle(usize, String),
}

pub type Sentence = Vec<Inline>;

pub enum Inline {
    Text(String),
    Strong(String),
    /// A command or an option.
    Code(&'static str),
    /// Words that describe, and look like, the counterexample in a figure.
    Legend(&'static str),
    /// A function's letter, then digits, brackets and `=`, as in `f(1) = 2`.
    Function(&'static str, String),
    Term(Term, Scrutiny),
    Equation(Term, Term),
    Event(Event),
    Formula(Formula),
    /// `P ⊑ Q`, in the theory's model.
    Refinement,
    /// `P ⊓ Q = P`
    Absorption,
    /// "sub-goal 3"
    Subgoal(usize),
}

/// How a term is used, which decides how much of it may hide behind a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scrutiny {
    Mentioned,
    /// It is built from normal forms, whose summands and resting menus the text is about.
    Examined,
}

impl From<&str> for Inline {
    fn from(text: &str) -> Inline {
        Inline::Text(text.to_owned())
    }
}

impl From<String> for Inline {
    fn from(text: String) -> Inline {
        Inline::Text(text)
    }
}

impl From<Term> for Inline {
    fn from(term: Term) -> Inline {
        Inline::Term(term, Scrutiny::Examined)
    }
}

impl From<Event> for Inline {
    fn from(event: Event) -> Inline {
        Inline::Event(event)
    }
}

/// A sentence of text, terms, events and other inlines.
macro_rules! say {
    ($($part:expr),* $(,)?) => { vec![$($crate::render::document::Inline::from($part)),*] };
}
pub(crate) use say;
