//! Chains, with the lemmas and laws that they cite.

use std::fmt::Write;

use super::{LatexWriter, escape, inline, maths};
use crate::kernel::theory::{LawId, Origin};
use crate::render::document::{CycleLemma, Derivation, Inference, Proposition, Reason};
use crate::render::notation::{self, Glyph, Highlights, signs};
use crate::render::text::{definitions_of, source_of};
use crate::term::Term;

impl LatexWriter<'_> {
    fn statement(&mut self, lemma: &Proposition) {
        let mut lead = format!("\\textbf{{{}.}}", escape::text(&lemma.label));
        if !lemma.variables.is_empty() {
            let variables: Vec<_> =
                lemma.variables.iter().map(|it| inline(&[Glyph::Name(it)])).collect();
            let _ = write!(lead, " For all {},", variables.join(", "));
        }
        self.command("lead", &lead);
        let terms = self.kernel.terms();
        self.display(&notation::related(terms, lemma.sides, signs::EQUALS, self.columns));
    }

    pub(super) fn assumptions(&mut self, equations: &[(usize, [Term; 2])]) {
        self.command("lead", "\\textbf{Assume} these equations, to be used only after an event:");
        let (terms, columns) = (self.kernel.terms(), self.columns - 5);
        for (number, sides) in equations {
            self.labelled(
                format!("({number})"),
                &notation::related(terms, *sides, signs::EQUALS, columns),
            );
        }
    }

    pub(super) fn cycle(&mut self, CycleLemma { lemma, members, premises }: &CycleLemma) {
        let (terms, [through, given, so]) = (self.kernel.terms(), CycleLemma::LEADS);
        let columns = self.columns;
        let shown = |term| notation::marked(terms, term, Highlights::default(), columns);
        self.statement(lemma);
        self.command("lead", &format!("\\emph{{Proof.}} {through}"));
        members.iter().for_each(|&member| self.display(&shown(member)));
        if !premises.is_empty() {
            self.command("lead", given);
        }
        for ([left, right], inference) in premises {
            self.display(&shown(*left));
            self.step(inference);
            self.display(&shown(*right));
            self.body.push_str("\\smallskip\n");
        }
        self.command("lead", so);
        self.display(&shown(lemma.sides[1]));
    }

    pub(super) fn lemma(&mut self, lemma: &Proposition) {
        self.statement(lemma);
        let Some(derivation) = &lemma.derivation else {
            return self.command("text", "This was proved earlier.");
        };
        self.body.push_str("\\nopagebreak\n");
        self.command("lead", "\\emph{Proof.}");
        self.chain(derivation);
    }

    pub(super) fn chain(&mut self, derivation: &Derivation) {
        for (term, marks, inference) in derivation.rows() {
            let marks = Highlights { made: None, ..marks };
            self.display(&notation::marked(self.kernel.terms(), term, marks, self.columns));
            let Some(inference) = inference else { break };
            self.step(inference);
        }
    }

    fn step(&mut self, inference: &Inference) {
        let cited = match &inference.reason {
            Reason::Law(id) => self.law_names(&[*id]),
            Reason::Rearranging(laws) | Reason::Summary(laws) => self.law_names(laws),
            Reason::Lemma(_, label) => escape::text(label),
            Reason::Definitions(names) => {
                definitions_of(&Vec::from_iter(names.iter().map(|it| inline(&[Glyph::Name(it)]))))
            }
            Reason::Unfolding => "unfolding".to_owned(),
            Reason::Equation(number) => format!("({number})"),
            Reason::SameCycle(_, label) => format!("cycle of {}", escape::text(label)),
        };
        self.command("step", &(cited + inference.way()));
    }

    /// A display with a label, which is LaTeX already, beside its first line.
    fn labelled(&mut self, mut label: String, glyphs: &[Glyph<'_>]) {
        for line in maths::lines(glyphs, self.columns - 5) {
            let (label, indent) = (std::mem::take(&mut label), line.indent);
            let _ = writeln!(self.body, "\\cspeqlabelled{{{label}}}{{{indent}}}{{{}}}", line.maths);
        }
    }

    /// The statements of the laws, grouped by origin.
    pub(super) fn laws(&mut self, laws: &[LawId]) {
        const LONGEST_LABEL: usize = 5;
        let theory = self.kernel.theory();
        // A theory has ours both before and after the laws that it inherits.
        let mut laws = laws.to_vec();
        laws.sort_by_key(|&id| theory.law(id).origin == Origin::Extension);
        let source = |id| source_of(&theory.law(id).origin, theory.law(id).home);
        for group in laws.chunk_by(|&a, &b| source(a) == source(b)) {
            let (origin, source) = (&theory.law(group[0]).origin, escape::text(&source(group[0])));
            self.command("lead", &match origin {
                Origin::Paper => format!("From {source} of Rob van Glabbeek, \\emph{{A Branching Time Model of CSP}}:"),
                Origin::Addition | Origin::Extension => format!("Laws {source}, and marked\\cspeqadded{{}} wherever they are used:"),
                Origin::User(_) => format!("Laws {source}:"),
            });
            for &id in group {
                let (law, mut label) = (theory.law(id), self.law_names(&[id]));
                self.body.push_str("\\vspace{1pt}\n");
                if law.name.len() > LONGEST_LABEL {
                    self.command("entry", &std::mem::take(&mut label));
                }
                self.labelled(label, &notation::law(law, self.columns - 5));
            }
        }
    }

    fn law_names(&self, laws: &[LawId]) -> String {
        let name = |&id: &LawId| {
            let law = self.kernel.theory().law(id);
            let dagger = if law.origin.is_ours() { "\\cspeqadded" } else { "" };
            format!("\\cspeqlaw{{{}}}{dagger}", escape::text(&law.name))
        };
        laws.iter().map(name).collect::<Vec<_>>().join(", ")
    }
}
