//! A derivation as chains whose steps open.

use std::fmt::Write;

use super::markup::{Escaped, Maths};
use super::{COLUMNS, Page, origin};
use crate::kernel::theory::LawId;
use crate::kernel::{Kernel, Relation};
use crate::prove::{Derived, Proof};
use crate::render::document::{Derivation, Document, Line, Reason, TooLong};
use crate::render::notation::{self, Marks, signs};
use crate::render::{counted, text};

/// Hidden until the script runs.
const CONTROLS: &str = r#"<div id="controls" role="group" aria-label="Step through the derivation" hidden>
<button id="previous" type="button" aria-keyshortcuts="ArrowLeft">← Back</button>
<button id="next" type="button" aria-keyshortcuts="ArrowRight">Next →</button>
<input id="position" type="range" min="1" value="1" aria-label="Step">
<output id="status" aria-live="polite"></output>
<button id="return" type="button" aria-keyshortcuts="Escape" hidden>Return</button>
</div>
<p id="keys" class="hint" hidden><kbd>←</kbd> <kbd>→</kbd> step, or click a step.
<span class="legend-from">Rewritten</span> becomes <span class="legend-to">new</span>.</p>
"#;

impl Page {
    /// Writes the derivation's section, and gives the laws that it uses.
    pub(super) fn derivation(
        &mut self,
        kernel: &mut Kernel,
        proof: &Proof,
        most_steps: usize,
    ) -> Derived<Vec<LawId>> {
        self.body.push_str("<section id=\"derivation\">\n<h2>Derivation</h2>\n");
        match Document::new(kernel, proof, most_steps)? {
            Ok(document) => self.document(kernel, &document),
            Err(TooLong { steps, lemmas }) => {
                let (steps, lemmas) = (counted(steps, "step"), counted(lemmas, "lemma"));
                let _ = writeln!(
                    self.body,
                    "<p>The derivation is long: {steps}, with {lemmas}. <code>--full</code> shows it whole.</p>"
                );
            }
        }
        self.body.push_str("</section>\n");
        Ok(proof.law_ids().to_vec())
    }

    fn document(&mut self, kernel: &Kernel, document: &Document) {
        let terms = kernel.terms();
        if document.goal.relation == Relation::Refines {
            let sign = notation::relation(document.goal.relation, kernel.theory().logic()).html;
            let _ = writeln!(
                self.body,
                "<p><span class=\"maths\"><i>P</i> {sign} <i>Q</i></span> is the equation \
                 <span class=\"maths\"><i>P</i> ⊓ <i>Q</i> = <i>P</i></span>.</p>"
            );
        }
        self.body.push_str(match document.main.lines.is_empty() {
            true => "<p>The two sides are the same term.</p>\n",
            false => CONTROLS,
        });
        self.chain(kernel, document, "Goal", &document.main);
        if !document.definitions.is_empty() {
            self.body.push_str("<h3>Names</h3>\n");
            self.definitions(terms, &document.definitions);
        }
        if !document.lemmas.is_empty() {
            self.body.push_str("<h3>Lemmas</h3>\n");
        }
        for (number, lemma) in (1..).zip(&document.lemmas) {
            let statement =
                notation::related(terms, [lemma.left, lemma.right], signs::EQUALS, COLUMNS);
            let _ = write!(
                self.body,
                "<details class=\"lemma\" id=\"lemma-{number}\" open><summary><b>{}</b> {}",
                Escaped(&lemma.label),
                Maths(&statement)
            );
            if !lemma.variables.is_empty() {
                let _ = write!(
                    self.body,
                    " <span class=\"origin\">for all {}</span>",
                    Escaped(&lemma.variables.join(", "))
                );
            }
            self.body.push_str("</summary>\n");
            match &lemma.derivation {
                Some(derivation) => self.chain(kernel, document, &lemma.label, derivation),
                None => self.body.push_str("<p>This was proved earlier.</p>\n"),
            }
            self.body.push_str("</details>\n");
        }
    }

    fn chain(
        &mut self,
        kernel: &Kernel,
        document: &Document,
        title: &str,
        derivation: &Derivation,
    ) {
        let _ = writeln!(self.body, "<div class=\"chain\" data-title=\"{}\">", Escaped(title));
        let place = |at: usize| derivation.lines.get(at).map(|line| &line.place[..]);
        for (at, &term) in derivation.terms.iter().enumerate() {
            let marks = Marks { rewritten: place(at), made: at.checked_sub(1).and_then(place) };
            let glyphs = notation::marked(kernel.terms(), term, marks, COLUMNS);
            let _ = writeln!(self.body, "<div class=\"term\">{}</div>", Maths(&glyphs));
            if let Some(line) = derivation.lines.get(at) {
                self.step(kernel, document, line);
            }
        }
        self.body.push_str("</div>\n");
    }

    /// The script copies each cited statement in beside its link when the step is first opened.
    fn step(&mut self, kernel: &Kernel, document: &Document, line: &Line) {
        let reason = text::reason(kernel, document, line);
        let _ = write!(
            self.body,
            "<details class=\"step\"><summary>{}</summary><div class=\"about\">",
            Escaped(&reason)
        );
        let laws = match &line.reason {
            Reason::Law(id) => std::slice::from_ref(id),
            Reason::Rearranging(laws) => {
                self.body.push_str("<p class=\"hint\">This step only rearranges choices.</p>");
                laws
            }
            Reason::Lemma(position) => {
                let _ = write!(
                    self.body,
                    "<p class=\"cited\"><a class=\"open\" href=\"#lemma-{}\" aria-keyshortcuts=\"O\">Open {}</a></p>",
                    position + 1,
                    Escaped(&document.lemmas[*position].label)
                );
                &[]
            }
        };
        for law in laws.iter().map(|&id| kernel.theory().law(id)) {
            let (name, origin) = (Escaped(&law.name), origin(law, kernel.theory().logic()));
            let _ = write!(
                self.body,
                "<p class=\"cited\"><a href=\"#law-{name}\">{name}</a> {origin}</p>"
            );
        }
        if !line.values.is_empty() {
            self.body.push_str("<ul class=\"values\" aria-label=\"Substitution\">");
            for (name, value) in &line.values {
                let (mut variable, mut glyphs) = (Vec::new(), Vec::new());
                match line.reason {
                    Reason::Law(_) => notation::variable(name, &mut variable),
                    _ => variable.push(notation::Glyph::Name(name)),
                }
                notation::value(kernel.terms(), value, &mut glyphs);
                let _ = write!(self.body, "<li>{} := {}</li>", Maths(&variable), Maths(&glyphs));
            }
            self.body.push_str("</ul>");
        }
        self.body.push_str("</div></details>\n");
    }
}
