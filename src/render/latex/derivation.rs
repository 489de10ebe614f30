//! Chains, with the lemmas and laws that they cite.

use std::fmt::Write;

use super::{LatexWriter, escape, inline, maths};
use crate::kernel::theory::{LawId, Origin};
use crate::render::document::{Derivation, Proposition, Reason};
use crate::render::notation::{self, Glyph, Highlights, signs};
use crate::render::text::source_of;

impl LatexWriter<'_> {
    pub(super) fn lemma(&mut self, lemma: &Proposition) {
        let mut lead = format!("\\textbf{{{}.}}", escape::text(&lemma.label));
        if !lemma.variables.is_empty() {
            let variables: Vec<_> =
                lemma.variables.iter().map(|it| inline(&[Glyph::Name(it)])).collect();
            let _ = write!(lead, " For all {},", variables.join(", "));
        }
        self.command("lead", &lead);
        let terms = self.kernel.terms();
        self.display(&notation::related(terms, lemma.sides, signs::EQUALS, self.columns));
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
            let cited = match &inference.reason {
                Reason::Law(id) => self.law_names(&[*id]),
                Reason::Rearranging(laws) | Reason::Summary(laws) => self.law_names(laws),
                Reason::Lemma(_, label) => escape::text(label),
            };
            self.command("step", &(cited + inference.way()));
        }
    }

    /// The statements of the laws, grouped by origin.
    pub(super) fn laws(&mut self, laws: &[LawId]) {
        const LONGEST_LABEL: usize = 5;
        let theory = self.kernel.theory();
        for group in laws.chunk_by(|&a, &b| theory.law(a).origin == theory.law(b).origin) {
            let origin = &theory.law(group[0]).origin;
            let source = escape::text(&source_of(origin, theory.logic()));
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
                let columns = self.columns - 5;
                for line in maths::lines(&notation::law(&law.statement, columns), columns) {
                    let (label, indent) = (std::mem::take(&mut label), line.indent);
                    let _ = writeln!(
                        self.body,
                        "\\cspeqlabelled{{{label}}}{{{indent}}}{{{}}}",
                        line.maths
                    );
                }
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
