//! The layout of a derivation in a file: definitions, lemmas, assumed equations and a goal.

mod prose;
mod steps;

use std::ops::Range;
use std::sync::Arc;

use super::request::{equals_signs, trimmed};
use crate::base::{Diagnostic, Source};
use crate::cspm::without_comments;
use crate::kernel::theory::Logic;

#[derive(Debug, Default)]
pub struct Written {
    /// The model that the file names, and where.
    pub logic: Option<(Logic, Range<usize>)>,
    /// Whether it lists its laws, as cspeq's own output does.
    pub lists_laws: bool,
    pub definitions: Vec<Range<usize>>,
    /// Those of them that stand under `Names:` or `Definitions:`.
    pub listed: Vec<Listing>,
    pub parts: Vec<WrittenPart>,
    pub main: Passage,
}

#[derive(Debug)]
pub struct Listing {
    pub name: Range<usize>,
    pub body: Range<usize>,
    /// Whether it stands under `Definitions:`.
    pub is_definition: bool,
}

/// What comes before the goal, most of it with a name or a label.
#[derive(Debug)]
pub enum WrittenPart {
    Lemma(String, Passage),
    Cycle(String, WrittenCycle),
    Assumption(String, Range<usize>),
    Equation(Option<String>, Passage),
    /// "So, by guarded recursion"
    Discharge,
}

#[derive(Debug, Default)]
pub struct WrittenCycle {
    pub passage: Passage,
    pub members: Vec<Range<usize>>,
    /// Each equation with its reason.
    pub premises: Vec<(Range<usize>, Range<usize>)>,
    pub result: Option<Range<usize>>,
}

/// A lemma or the goal: what is stated, and the chain that is to prove it.
#[derive(Debug, Default)]
pub struct Passage {
    pub heading: Range<usize>,
    pub statement: Option<Range<usize>>,
    pub chain: Option<Calculation>,
}

#[derive(Debug)]
pub struct Calculation {
    pub start: Range<usize>,
    pub links: Vec<WrittenStep>,
}

#[derive(Debug)]
pub struct WrittenStep {
    /// Where its `=` stands.
    pub at: usize,
    pub reason: Option<Range<usize>>,
    pub term: Range<usize>,
}

impl Written {
    pub fn parse(source: &Arc<Source>) -> Result<Written, Diagnostic> {
        let text = without_comments(&source.text);
        let mut reader =
            LayoutReader { source, text: &text, written: Written::default(), part: Region::Loose };
        match text.trim_start().starts_with("start\t") || text.starts_with("model\t") {
            true => reader.steps()?,
            false => reader.prose()?,
        }
        let mut written = reader.written;
        // A file may be one named law with its chain.
        if written.main.chain.is_none()
            && written.main.statement.is_none()
            && let Some(WrittenPart::Lemma(_, section)) =
                written.parts.pop_if(|last| matches!(last, WrittenPart::Lemma(..)))
        {
            written.main = section;
        }
        if written.main.chain.is_none() && written.assumptions() == 0 {
            return Err(Diagnostic::invalid(format!("{} has no derivation", source.name))
                .with_help("write a term, then for each step `= { LAW }` and the next term"));
        }
        Ok(written)
    }

    fn assumptions(&self) -> usize {
        self.parts.iter().filter(|part| matches!(part, WrittenPart::Assumption(..))).count()
    }
}

/// What the next item belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Region {
    Loose,
    Names,
    Definitions,
    Assumptions,
    /// The three lists of a cycle.
    Members,
    Premises,
    Result,
    /// Or an assumed equation's chain.
    Lemma,
    Goal,
}

struct LayoutReader<'a> {
    source: &'a Arc<Source>,
    /// The source without its comments.
    text: &'a str,
    written: Written,
    part: Region,
}

impl LayoutReader<'_> {
    fn invalid(&self, span: Range<usize>, message: &str) -> Diagnostic {
        Diagnostic::invalid(message).at(self.source, span)
    }

    fn model(&mut self, key: Range<usize>, line: Range<usize>) -> Result<(), Diagnostic> {
        let logic = Logic::from_key(&self.text[key].trim().to_lowercase());
        let unknown = || self.invalid(line.clone(), "the model is `cs`, `fd`, `f` or `t`");
        self.written.logic = Some((logic.ok_or_else(unknown)?, line));
        Ok(())
    }

    /// A definition in a list.
    fn definition(&mut self, span: Range<usize>, is_definition: bool) {
        self.written.definitions.push(span.clone());
        if let Some(sign) = equals_signs(&self.text[span.clone()]).first().map(|at| span.start + at)
        {
            let [name, body] =
                [span.start..sign, sign + 1..span.end].map(|it| trimmed(self.text, it));
            self.written.listed.push(Listing { name, body, is_definition });
        }
    }
}
