//! Chains whose steps open, with the lemmas and laws that they cite.

use std::fmt::{self, Write};

use super::markup::{Escaped, Maths};
use super::{COLUMNS, HtmlWriter};
use crate::kernel::theory::{Law, LawId, Origin};
use crate::render::document::{CycleLemma, Derivation, Inference, Proposition, Reason};
use crate::render::notation::{self, Glyph, signs};
use crate::render::text;
use crate::term::Term;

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

impl HtmlWriter<'_> {
    pub(super) fn proof(&mut self, derivation: &Derivation) -> fmt::Result {
        if !derivation.inferences.is_empty() {
            self.controls();
        }
        self.chain(Some("Goal"), derivation)
    }

    fn controls(&mut self) {
        if !std::mem::replace(&mut self.has_controls, true) {
            self.body.push_str(CONTROLS);
        }
    }

    pub(super) fn assumptions(&mut self, equations: &[(usize, [Term; 2])]) -> fmt::Result {
        self.body.push_str("<h3>Assume</h3>\n<dl class=\"laws\">\n");
        for (number, sides) in equations {
            let glyphs = notation::related(self.kernel.terms(), *sides, signs::EQUALS, COLUMNS - 8);
            writeln!(self.body, "<div><dt>({number})</dt><dd>{}</dd></div>", Maths(&glyphs))?;
        }
        self.body.push_str("</dl>\n");
        self.controls();
        Ok(())
    }

    /// Unlike a lemma it stays open, since it is the proof itself.
    pub(super) fn equation(&mut self, equation: &Proposition) -> fmt::Result {
        let Proposition { number, label, sides, derivation, .. } = equation;
        let statement = notation::related(self.kernel.terms(), *sides, signs::EQUALS, COLUMNS);
        writeln!(self.body, "<div id=\"equation-{number}\">")?;
        writeln!(self.body, "<p><b>{}</b> {}</p>", Escaped(label), Maths(&statement))?;
        derivation.iter().try_for_each(|derivation| self.chain(Some(label), derivation))?;
        writeln!(self.body, "</div>")
    }

    pub(super) fn cycle(&mut self, cycle: &CycleLemma) -> fmt::Result {
        let (terms, [through, given, so]) = (self.kernel.terms(), CycleLemma::LEADS);
        let shown = |term| notation::marked(terms, term, notation::Highlights::default(), COLUMNS);
        self.open_lemma(&cycle.lemma)?;
        writeln!(self.body, "<p>{through}</p>")?;
        cycle.members.iter().try_for_each(|&member| self.display(&shown(member)))?;
        if !cycle.premises.is_empty() {
            writeln!(self.body, "<p>{given}</p>")?;
        }
        for ([left, right], inference) in &cycle.premises {
            self.body.push_str("<div class=\"equations\">\n");
            self.display(&shown(*left))?;
            let reason = text::reason(self.kernel, inference);
            writeln!(self.body, "<div class=\"by\">{}</div>", Escaped(&reason))?;
            self.display(&shown(*right))?;
            self.body.push_str("</div>\n");
        }
        writeln!(self.body, "<p>{so}</p>")?;
        self.display(&shown(cycle.lemma.sides[1]))?;
        writeln!(self.body, "</details>")
    }

    fn open_lemma(&mut self, lemma: &Proposition) -> fmt::Result {
        let (number, label) = (lemma.number, Escaped(&lemma.label));
        let statement = notation::related(self.kernel.terms(), lemma.sides, signs::EQUALS, COLUMNS);
        write!(self.body, "<details class=\"lemma\" id=\"lemma-{number}\" open>")?;
        write!(self.body, "<summary><b>{label}</b> {}", Maths(&statement))?;
        if !lemma.variables.is_empty() {
            let variables = lemma.variables.join(", ");
            write!(self.body, " <span class=\"origin\">for all {}</span>", Escaped(&variables))?;
        }
        writeln!(self.body, "</summary>")
    }

    pub(super) fn lemma(&mut self, lemma: &Proposition) -> fmt::Result {
        self.open_lemma(lemma)?;
        match &lemma.derivation {
            Some(derivation) => self.chain(Some(&lemma.label), derivation)?,
            None => self.body.push_str("<p>This was proved earlier.</p>\n"),
        }
        writeln!(self.body, "</details>")
    }

    /// The script steps through the chains that have a title.
    pub(super) fn chain(&mut self, title: Option<&str>, derivation: &Derivation) -> fmt::Result {
        match title.map(Escaped) {
            Some(title) => writeln!(self.body, "<div class=\"chain\" data-title=\"{title}\">")?,
            None => writeln!(self.body, "<div class=\"equations\">")?,
        }
        for (term, marks, inference) in derivation.rows() {
            self.display(&notation::marked(self.kernel.terms(), term, marks, COLUMNS))?;
            inference.map(|inference| self.step(inference)).transpose()?;
        }
        writeln!(self.body, "</div>")
    }

    /// The script copies each cited statement in beside its link when the step is first opened.
    fn step(&mut self, inference: &Inference) -> fmt::Result {
        let cited =
            |&id: &LawId| format!("<p class=\"cited\">{} {}</p>", self.link(id), self.origin(id));
        let open = |id: &str, label: &str| {
            let link = format!("<a class=\"open\" href=\"#{id}\" aria-keyshortcuts=\"O\">");
            format!("<p class=\"cited\">{link}Open {}</a></p>", Escaped(label))
        };
        let ours = |rule: &str| {
            let origin = "<span class=\"origin beyond\">a rule of cspeq, beyond the paper</span>";
            format!("<p class=\"hint\">{rule} {origin}</p>")
        };
        let about = match &inference.reason {
            Reason::Summary(laws) => return self.summary(laws),
            Reason::Law(id) => cited(id),
            Reason::Rearranging(laws) => {
                let laws: String = laws.iter().map(cited).collect();
                format!("<p class=\"hint\">This step only rearranges choices.</p>{laws}")
            }
            Reason::Lemma(number, label) => open(&format!("lemma-{number}"), label),
            Reason::SameCycle(number, label) => {
                ours("Both lie on one cycle of silent steps.")
                    + &open(&format!("lemma-{number}"), label)
            }
            Reason::Equation(number) => open(&format!("equation-{number}"), &format!("({number})")),
            Reason::Definitions(_) => ours("A name equals its definition."),
            Reason::Unfolding => ours("A recursion equals its body, with itself for its variable."),
        };
        let reason = text::reason(self.kernel, inference);
        write!(self.body, "<details class=\"step\"><summary>{}</summary>", Escaped(&reason))?;
        write!(self.body, "<div class=\"about\">{about}")?;
        if !inference.values.is_empty() {
            self.body.push_str("<ul class=\"values\" aria-label=\"Substitution\">");
            for (name, value) in &inference.values {
                let (mut variable, mut glyphs) = (Vec::new(), Vec::new());
                match inference.reason {
                    Reason::Law(_) => notation::variable(name, &mut variable),
                    _ => variable.push(Glyph::Name(name)),
                }
                notation::value(self.kernel.terms(), value, &mut glyphs);
                write!(self.body, "<li>{} := {}</li>", Maths(&variable), Maths(&glyphs))?;
            }
            self.body.push_str("</ul>");
        }
        writeln!(self.body, "</div></details>")
    }

    fn summary(&mut self, laws: &[LawId]) -> fmt::Result {
        let link = |&id: &LawId| match self.kernel.theory().law(id).origin {
            Origin::Addition | Origin::Extension => {
                self.link(id) + " <span class=\"origin beyond\">added</span>"
            }
            _ => self.link(id),
        };
        let links: Vec<_> = laws.iter().map(link).collect();
        writeln!(self.body, "<div class=\"by\">{}</div>", links.join(", "))
    }

    pub(super) fn laws(&mut self, laws: &[LawId]) -> fmt::Result {
        self.body.push_str("<dl class=\"laws\">\n");
        for &id in laws {
            let law = self.kernel.theory().law(id);
            let (name, origin) = (Escaped(&law.name), self.origin(id));
            let statement = notation::law(law, COLUMNS - 8);
            write!(self.body, "<div id=\"law-{name}\"><dt>{name}</dt>")?;
            writeln!(self.body, "<dd>{} {origin}</dd></div>", Maths(&statement))?;
        }
        writeln!(self.body, "</dl>")
    }

    fn link(&self, id: LawId) -> String {
        format!("<a href=\"#law-{0}\">{0}</a>", Escaped(&self.kernel.theory().law(id).name))
    }

    /// A label that says where a law comes from.
    fn origin(&self, id: LawId) -> String {
        let Law { origin, home, .. } = self.kernel.theory().law(id);
        let class = if *origin == Origin::Paper { "origin" } else { "origin beyond" };
        format!("<span class=\"{class}\">{}</span>", Escaped(&text::source_of(origin, *home)))
    }
}
