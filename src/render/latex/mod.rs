//! A document as LaTeX in the paper's notation.
//!
//! The output is ASCII, and needs only amsmath and amssymb. Each line of a term is a paragraph of
//! its own, so TeX holds one page at a time however long the proof is.

mod derivation;
mod escape;
mod maths;

use std::fmt::Write;

use super::document::{Banner, Division, Element, Inline};
use super::notation::{self, Glyph};
use super::text::UNWRAPPED;
use crate::kernel::{Kernel, Relation};

pub fn write(sections: &[Division], kernel: &Kernel, is_fragment: bool) -> String {
    // A fragment is laid out for the narrow page of a proceedings.
    let columns = if is_fragment { 72 } else { 88 };
    let mut writer = LatexWriter { kernel, columns, body: String::new() };
    sections.iter().for_each(|section| writer.section(section));
    let (macros, body) = (include_str!("macros.tex"), writer.body);
    match is_fragment {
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

struct LatexWriter<'a> {
    kernel: &'a Kernel,
    /// The width of a term, in half ems.
    columns: usize,
    body: String,
}

impl LatexWriter<'_> {
    fn section(&mut self, Division { title, elements, .. }: &Division) {
        use Element::{Chain, Goal, Heading, Names, Paragraph, Proof, Subgoal};
        if let Some(title) = title {
            self.command("heading", &escape::text(title));
        }
        let is_display = |it: &Element| matches!(it, Goal(..) | Chain(_) | Proof(_) | Names(_));
        let mut is_led = false;
        for (at, element) in elements.iter().enumerate() {
            match element {
                _ if is_led || !is_display(element) => {}
                Proof(_) => self.body.push_str("\\medskip\\nopagebreak\n"),
                _ => self.body.push_str("\\medskip\n"),
            }
            self.element(element, elements.get(at + 1).is_some_and(is_display));
            is_led = matches!(element, Heading(_) | Subgoal(..) | Paragraph(..));
        }
    }

    /// A paragraph that `leads` into a display stays on the same page as its first line.
    fn element(&mut self, element: &Element, leads: bool) {
        let (kernel, columns) = (self.kernel, self.columns);
        match element {
            Element::Verdict(banner) => self.banner(banner),
            Element::Heading(title) => {
                self.command("lead", &format!("\\textbf{{{}.}}", escape::text(title)));
            }
            Element::Subgoal(number, rest) => {
                let rest = escape::text(rest);
                self.command("lead", &format!("\\textbf{{Sub-goal {number}}} ({rest})"));
            }
            Element::Paragraph(tone, sentence) => match tone.lead() {
                Some((_, lead)) => self.sentence(&format!("note{{{lead}}}"), sentence),
                None => self.sentence(if leads { "lead" } else { "text" }, sentence),
            },
            Element::Items(items) | Element::Grounds(_, items) => {
                items.iter().for_each(|item| self.sentence("item", item));
            }
            Element::Goal(goal, _) => self.display(&notation::goal(kernel, goal, columns)),
            Element::Names(names) => {
                for name in names {
                    self.display(&notation::definition(kernel.terms(), name, columns));
                }
            }
            Element::Chain(derivation) | Element::Proof(derivation) => self.chain(derivation),
            Element::Lemma(lemma) | Element::Equation(lemma) => self.lemma(lemma),
            Element::Assumptions(equations) => self.assumptions(equations),
            Element::Cycle(cycle) => self.cycle(cycle),
            Element::Laws(laws) => self.laws(laws),
            Element::Figures(..) => {}
        }
    }

    fn banner(&mut self, Banner { headline, name, statement, typeset, .. }: &Banner) {
        let (first, rest) = headline.split_at(1);
        let name = name.as_ref().map_or(String::new(), |name| format!(": {}", escape::text(name)));
        self.command("heading", &format!("{}{rest}{name}", first.to_uppercase()));
        let written = format!("\\texttt{{{}}}", escape::text(statement));
        let Some((sides, sign)) = *typeset else { return self.command("text", &written) };
        self.body.push_str("\\medskip\\nopagebreak\n");
        self.display(&notation::related(self.kernel.terms(), sides, sign, self.columns));
        self.command("text", &format!("In CSPm: {written}"));
    }

    /// A term too long for one paragraph interrupts the sentence as a display.
    fn sentence(&mut self, mut command: &str, sentence: &[Inline]) {
        const LONGEST_INLINE: usize = 2000;
        let (kernel, terms) = (self.kernel, self.kernel.terms());
        let mut text = String::new();
        for part in sentence {
            let mut set = |glyphs: Vec<Glyph<'_>>| {
                if glyphs.len() <= LONGEST_INLINE {
                    return inline(&glyphs);
                }
                self.command(std::mem::replace(&mut command, "text"), &std::mem::take(&mut text));
                self.display(&glyphs);
                String::new()
            };
            let latex = match part {
                Inline::Text(words) => escape::text(words),
                Inline::Code(words) | Inline::Legend(words) => escape::text(words),
                Inline::Strong(words) => format!("\\textbf{{{}}}", escape::text(words)),
                Inline::Function(letter, rest) => format!("${letter}{rest}$"),
                Inline::Term(term, _) => set(notation::term(terms, *term)),
                Inline::Equation(left, right) => set(notation::equation(terms, *left, *right)),
                Inline::Event(event) => inline(&[notation::event(terms, *event)]),
                Inline::Formula(formula) => inline(&notation::formula(formula)),
                Inline::Refinement => {
                    format!("$P {} Q$", notation::relation(Relation::Refines, kernel).latex)
                }
                Inline::Absorption => "$P \\cspeqint Q = P$".to_owned(),
                Inline::Subgoal(number) => format!("sub-goal~{number}"),
            };
            text.push_str(&latex);
        }
        self.command(command, &text);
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
}

/// Mathematics within a paragraph.
fn inline(glyphs: &[Glyph<'_>]) -> String {
    maths::lines(glyphs, UNWRAPPED).iter().map(|line| format!("${}$", line.maths)).collect()
}
