//! An explanation as a structure, which text, LaTeX and HTML each render.

use crate::kernel::Goal;
use crate::kernel::theory::LawId;
use crate::term::{Event, Term};

/// The verdict is not part of it: renderers take that from the answer.
#[derive(Default)]
pub struct Explanation {
    pub sections: Vec<Section>,
    /// The laws that its chains cite, in the theory's order.
    pub laws: Vec<LawId>,
}

pub struct Section {
    pub title: String,
    pub blocks: Vec<Block>,
}

pub enum Block {
    Paragraph(Tone, Sentence),
    Items(Vec<Sentence>),
    /// An equation or refinement to be proved, on lines of its own.
    Goal(Goal, Usage),
    /// A term, and terms that the kernel has proved equal to it, each by the laws beside it.
    Chain(Term, Vec<(Vec<LawId>, Term)>),
    /// Starts the sub-goal of this number; the text is the rest of its heading.
    Subgoal(usize, String),
    /// Names that stand in terms, each after those that it uses.
    Names(Vec<(String, Term)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    /// Says where an added law fills a gap in the paper.
    Gap,
    /// Says where the proof fails.
    Failure,
}

impl Tone {
    /// The words that open a paragraph of this tone.
    pub fn lead(self) -> Option<&'static str> {
        match self {
            Tone::Plain => None,
            Tone::Gap => Some("Beyond the paper."),
            Tone::Failure => Some("The proof breaks here."),
        }
    }
}

pub type Sentence = Vec<Span>;

pub enum Span {
    Text(String),
    Strong(String),
    /// Letters, digits, brackets and `=`, as in `f(1) = 2`.
    Maths(String),
    Term(Term, Usage),
    Equation(Term, Term),
    Event(Event),
    /// "sub-goal 3"
    Subgoal(usize),
}

impl From<&str> for Span {
    fn from(text: &str) -> Span {
        Span::Text(text.to_owned())
    }
}

impl From<String> for Span {
    fn from(text: String) -> Span {
        Span::Text(text)
    }
}

impl From<Term> for Span {
    fn from(term: Term) -> Span {
        Span::Term(term, Usage::Examined)
    }
}

impl From<Event> for Span {
    fn from(event: Event) -> Span {
        Span::Event(event)
    }
}

/// A sentence of text, terms, events and other spans.
macro_rules! say {
    ($($part:expr),* $(,)?) => { vec![$($crate::teach::explain::Span::from($part)),*] };
}
pub(super) use say;

/// How a term is used, which decides how much of it may hide behind a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Mentioned,
    /// It is built from normal forms, whose summands and resting menus the text is about.
    Examined,
}

impl Explanation {
    pub(super) fn each_term(&mut self, mut visit: impl FnMut(&mut Term, Usage)) {
        for block in self.sections.iter_mut().flat_map(|section| &mut section.blocks) {
            let mut sentences: &mut [Sentence] = &mut [];
            match block {
                Block::Paragraph(_, sentence) => sentences = std::slice::from_mut(sentence),
                Block::Items(items) => sentences = items,
                Block::Goal(Goal { left, right, .. }, usage) => {
                    [left, right].into_iter().for_each(|side| visit(side, *usage));
                }
                Block::Chain(start, links) => {
                    visit(start, Usage::Examined);
                    links.iter_mut().for_each(|(_, term)| visit(term, Usage::Examined));
                }
                Block::Subgoal(..) | Block::Names(_) => {}
            }
            for span in sentences.iter_mut().flatten() {
                match span {
                    Span::Term(term, usage) => visit(term, *usage),
                    Span::Equation(left, right) => {
                        [left, right].into_iter().for_each(|side| visit(side, Usage::Mentioned));
                    }
                    _ => {}
                }
            }
        }
    }
}
