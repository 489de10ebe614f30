//! Answers and explanations as LaTeX in the paper's notation.
//!
//! The output is ASCII, and needs only amsmath and amssymb. Each line of a term is a paragraph of
//! its own, so TeX holds one page at a time however long the proof is.

mod escape;
mod explanation;
mod maths;

use std::fmt::Write;

pub use explanation::explanation;

use super::document::{Derivation, Document, Line, Reason, TooLong};
use super::notation::{self, Glyph, Marks, Stated, signs};
use super::text::{UNWRAPPED, source_of};
use super::{Style, counted, verdict};
use crate::base::Diagnostic;
use crate::check::Counterexample;
use crate::decide::Decision;
use crate::kernel::Kernel;
use crate::kernel::theory::{LawId, Origin};
use crate::prove::Direction;
use crate::term::{Term, Terms};

pub fn answer(decision: &mut Decision, style: Style) -> Result<String, Diagnostic> {
    let mut page = Page::new(style);
    let stated = Stated::of(decision);
    page.title(decision, stated.as_ref());
    page.grounds(decision);
    let Some((kernel, proof)) = decision.proof() else {
        let definitions = stated.map(|stated| stated.definitions).unwrap_or_default();
        page.names(decision.workspace.kernel.terms(), &definitions);
        return Ok(page.finish());
    };
    match Document::new(kernel, proof, style.bounds.steps)? {
        Ok(document) => page.document(kernel, &document),
        Err(TooLong { steps, lemmas }) => {
            let (steps, lemmas) = (counted(steps, "step"), counted(lemmas, "lemma"));
            let note =
                format!("The derivation is long: {steps}, with {lemmas}. --full shows it whole.");
            page.command("text", &escape::text(&note));
            page.laws(kernel, proof.law_ids());
        }
    }
    Ok(page.finish())
}

struct Page {
    body: String,
    is_fragment: bool,
    /// The width of a term, in half ems.
    columns: usize,
}

impl Page {
    fn new(style: Style) -> Page {
        // A fragment is laid out for the narrow page of a proceedings.
        let columns = if style.fragment { 72 } else { 88 };
        Page { body: String::new(), is_fragment: style.fragment, columns }
    }

    fn finish(self) -> String {
        let (macros, body) = (include_str!("macros.tex"), self.body);
        match self.is_fragment {
            true => format!(
                "% Written by cspeq, for \\input. Needs \\usepackage{{amsmath,amssymb}}.\n\
                 % With xcolor, the part that each step rewrites is blue.\n{macros}\n{body}\\par\\medskip\n"
            ),
            false => format!(
                "% Written by cspeq, for pdflatex.\n\\documentclass[11pt,a4paper]{{article}}\n\
                 \\usepackage{{amsmath,amssymb,color}}\n\\usepackage[margin=25mm]{{geometry}}\n\
                 {macros}\n\\begin{{document}}\n{body}\\end{{document}}\n"
            ),
        }
    }

    /// One of the layout macros, on an argument that is LaTeX already.
    fn command(&mut self, name: &str, argument: &str) {
        let gap = if name == "heading" { "\n" } else { "" };
        let _ = writeln!(self.body, "{gap}\\cspeq{name}{{{argument}}}");
    }

    fn display(&mut self, glyphs: &[Glyph<'_>]) {
        for line in maths::lines(glyphs, self.columns) {
            let _ = writeln!(self.body, "\\cspeqline{{{}}}{{{}}}", line.indent, line.maths);
        }
    }

    fn title(&mut self, decision: &mut Decision, stated: Option<&Stated>) {
        let (first, rest) = verdict::headline(decision).split_at(1);
        let name = decision
            .answer
            .question
            .name
            .as_ref()
            .map_or(String::new(), |name| format!(": {}", escape::text(name)));
        self.command("heading", &format!("{}{rest}{name}", first.to_uppercase()));
        let written = format!("\\texttt{{{}}}", escape::text(&verdict::statement(decision)));
        let Some(stated) = stated else { return self.command("text", &written) };
        self.body.push_str("\\medskip\\nopagebreak\n");
        self.display(&notation::related(
            decision.workspace.kernel.terms(),
            stated.sides,
            stated.sign,
            self.columns,
        ));
        self.command("text", &format!("In CSPm: {written}"));
    }

    fn grounds(&mut self, decision: &Decision) {
        let counterexample = decision.answer.finding().and_then(|it| it.counterexample.as_ref());
        let formula = match counterexample {
            Some(Counterexample::Formula { formula, .. }) => Some(formula),
            _ => None,
        };
        let spelt = formula.map(ToString::to_string);
        for line in verdict::grounds(decision) {
            let lead = spelt.as_ref().and_then(|spelt| line.strip_suffix(spelt));
            let text = match lead.zip(formula) {
                Some((lead, formula)) => escape::text(lead) + &inline(&notation::formula(formula)),
                None => escape::text(&line),
            };
            self.command("item", &text);
        }
    }

    fn names(&mut self, terms: &Terms, definitions: &[(String, Term)]) {
        if !definitions.is_empty() {
            self.command("lead", "\\textbf{Names.}");
        }
        self.definitions(terms, definitions);
    }

    fn definitions(&mut self, terms: &Terms, definitions: &[(String, Term)]) {
        for definition in definitions {
            self.display(&notation::definition(terms, definition, self.columns));
        }
    }

    fn document(&mut self, kernel: &Kernel, document: &Document) {
        let terms = kernel.terms();
        self.command("heading", "Derivation");
        self.names(terms, &document.definitions);
        for lemma in &document.lemmas {
            let mut lead = format!("\\textbf{{{}.}}", escape::text(&lemma.label));
            if !lemma.variables.is_empty() {
                let variables: Vec<_> =
                    lemma.variables.iter().map(|it| inline(&[Glyph::Name(it)])).collect();
                let _ = write!(lead, " For all {},", variables.join(", "));
            }
            self.command("lead", &lead);
            self.display(&notation::related(
                terms,
                [lemma.left, lemma.right],
                signs::EQUALS,
                self.columns,
            ));
            match &lemma.derivation {
                Some(derivation) => {
                    self.body.push_str("\\nopagebreak\n");
                    self.command("lead", "\\emph{Proof.}");
                    self.chain(kernel, document, derivation);
                }
                None => self.command("text", "This was proved earlier."),
            }
        }
        let mut lead = String::new();
        if !document.lemmas.is_empty() || !document.definitions.is_empty() {
            lead.push_str("\\textbf{The goal.} ");
        }
        if document.goal.relation == crate::kernel::Relation::Refines {
            let sign = notation::relation(document.goal.relation, kernel.theory().logic()).latex;
            let _ = write!(lead, "$P {sign} Q$ is the equation $P \\cspeqint Q = P$.");
        }
        if document.main.lines.is_empty() {
            lead.push_str("The two sides are the same term:");
        }
        match lead.trim_end() {
            "" => self.body.push_str("\\medskip\\nopagebreak\n"),
            lead => self.command("lead", lead),
        }
        self.chain(kernel, document, &document.main);
        self.laws(kernel, &document.laws);
    }

    fn chain(&mut self, kernel: &Kernel, document: &Document, derivation: &Derivation) {
        for (at, &term) in derivation.terms.iter().enumerate() {
            let line = derivation.lines.get(at);
            let marks = Marks { rewritten: line.map(|line| &line.place[..]), made: None };
            self.display(&notation::marked(kernel.terms(), term, marks, self.columns));
            if let Some(line) = line {
                self.command("step", &reason(kernel, document, line));
            }
        }
    }

    /// The statements of the laws, grouped by origin.
    fn laws(&mut self, kernel: &Kernel, laws: &[LawId]) {
        const LONGEST_LABEL: usize = 5;
        let theory = kernel.theory();
        if !laws.is_empty() {
            self.command("heading", "Laws used");
        }
        for group in laws.chunk_by(|&a, &b| theory.law(a).origin == theory.law(b).origin) {
            let origin = &theory.law(group[0]).origin;
            let source = escape::text(&source_of(origin, theory.logic()));
            self.command("lead", &match origin {
                Origin::Paper => format!("From {source} of Rob van Glabbeek, \\emph{{A Branching Time Model of CSP}}:"),
                Origin::Addition => format!("Laws {source}, and marked\\cspeqadded{{}} wherever they are used:"),
                Origin::User(_) => format!("Laws {source}:"),
            });
            for &id in group {
                let (law, mut label) = (theory.law(id), law_names(kernel, &[id]));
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
}

/// Mathematics within a paragraph.
fn inline(glyphs: &[Glyph<'_>]) -> String {
    maths::lines(glyphs, UNWRAPPED).iter().map(|line| format!("${}$", line.maths)).collect()
}

fn law_names(kernel: &Kernel, laws: &[LawId]) -> String {
    let name = |&id: &LawId| {
        let law = kernel.theory().law(id);
        let dagger = if law.origin == Origin::Addition { "\\cspeqadded" } else { "" };
        format!("\\cspeqlaw{{{}}}{dagger}", escape::text(&law.name))
    };
    laws.iter().map(name).collect::<Vec<_>>().join(", ")
}

fn reason(kernel: &Kernel, document: &Document, line: &Line) -> String {
    let cited = match &line.reason {
        Reason::Law(id) => law_names(kernel, &[*id]),
        Reason::Rearranging(laws) => law_names(kernel, laws),
        Reason::Lemma(number) => escape::text(&document.lemmas[*number].label),
    };
    if line.direction == Direction::Backward { cited + ", right to left" } else { cited }
}
