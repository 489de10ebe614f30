//! A document as text, with terminal styles.

use std::fmt::{self, Write};

use anstyle::Style;

use super::style::{BAD, GOOD, HEADING, REASON, UNSURE};
use super::{UNWRAPPED, definitions, law_list, wrapped};
use crate::kernel::theory::LawId;
use crate::kernel::{Goal, Kernel, Relation};
use crate::render::document::{
    Banner, CycleLemma, Derivation, Division, Element, Inference, Inline, Mood, Proposition,
    Reason, Tone, Topic,
};
use crate::term::Term;

pub fn write(sections: &[Division], kernel: &Kernel, columns: usize) -> String {
    let mut writer = TextWriter { kernel, columns, is_prose: false, text: String::new() };
    let _ = sections.iter().try_for_each(|section| writer.section(section));
    writer.text
}

/// A sentence on one line, with no styles.
pub fn plain(kernel: &Kernel, sentence: &[Inline]) -> String {
    sentence.iter().map(|inline| spelt(kernel, inline)).collect()
}

fn spelt(kernel: &Kernel, inline: &Inline) -> String {
    let terms = kernel.terms();
    match inline {
        Inline::Text(text) | Inline::Strong(text) => text.clone(),
        Inline::Code(text) | Inline::Legend(text) => (*text).to_owned(),
        Inline::Function(letter, rest) => format!("{letter}{rest}"),
        Inline::Term(term, _) => format!("`{}`", terms.show(*term)),
        Inline::Equation(left, right) => {
            format!("`{} = {}`", terms.show(*left), terms.show(*right))
        }
        Inline::Event(event) => format!("`{}`", terms.event_text(*event)),
        Inline::Formula(formula) => formula.to_string(),
        Inline::Refinement => {
            format!("`P {} Q`", Relation::Refines.symbol(kernel.theory().logic()))
        }
        Inline::Absorption => "`P |~| Q = P`".to_owned(),
        Inline::Subgoal(number) => format!("sub-goal {number}"),
    }
}

/// What stands between the braces of a step.
pub fn reason(kernel: &Kernel, inference: &Inference) -> String {
    let names = |laws: &[LawId], added: &str| {
        let name = |&id: &LawId| match kernel.theory().law(id) {
            law if law.origin.is_ours() => format!("{}{added}", law.name),
            law => law.name.clone(),
        };
        laws.iter().map(name).collect::<Vec<_>>().join(", ")
    };
    let cited = match &inference.reason {
        Reason::Law(id) => names(&[*id], ", an added law"),
        Reason::Lemma(_, label) => label.clone(),
        Reason::Rearranging(laws) => names(laws, ""),
        Reason::Summary(laws) => names(laws, " (added)"),
        Reason::Definitions(names) => definitions_of(names),
        Reason::Unfolding => "unfolding".to_owned(),
        Reason::Equation(number) => format!("({number})"),
        Reason::SameCycle(_, label) => format!("cycle of {label}"),
    };
    cited + inference.way()
}

/// `definition of A`, `definitions of A, B and C`.
pub fn definitions_of(names: &[String]) -> String {
    match names {
        [first @ .., last] if !first.is_empty() => {
            format!("definitions of {} and {last}", first.join(", "))
        }
        _ => format!("definition of {}", names.concat()),
    }
}

fn colour(mood: Mood) -> Style {
    match mood {
        Mood::Good => GOOD,
        Mood::Unsure => UNSURE,
        Mood::Bad => BAD,
    }
}

struct TextWriter<'a> {
    kernel: &'a Kernel,
    columns: usize,
    /// Prose is indented under its title, and fills its lines. Anything else is flush left.
    is_prose: bool,
    text: String,
}

impl TextWriter<'_> {
    /// Prose is hard to read in longer lines.
    const WIDEST_PROSE: usize = 92;

    fn section(&mut self, Division { topic, title, elements }: &Division) -> fmt::Result {
        self.is_prose = matches!(topic, Topic::Stage(_));
        if let Some(title) = title {
            writeln!(self.text, "{HEADING}{title}{HEADING:#}\n")?;
        }
        for element in elements {
            self.element(element)?;
            if !matches!(element, Element::Verdict(_) | Element::Grounds(..) | Element::Heading(_))
            {
                self.text.push('\n');
            }
        }
        Ok(())
    }

    /// The indentation of what is displayed.
    fn margin(&self) -> &'static str {
        if self.is_prose { "    " } else { "" }
    }

    fn element(&mut self, element: &Element) -> fmt::Result {
        let (kernel, margin) = (self.kernel, self.margin());
        match element {
            Element::Verdict(Banner { mood, headline, statement, .. }) => {
                writeln!(self.text, "{0}{headline}{0:#}: {statement}", colour(*mood))
            }
            Element::Grounds(_, grounds) => {
                grounds.iter().try_for_each(|it| writeln!(self.text, "  {}", plain(kernel, it)))
            }
            Element::Heading(title) => writeln!(self.text, "{HEADING}{title}:{HEADING:#}"),
            Element::Subgoal(number, rest) => {
                writeln!(self.text, "  {HEADING}Sub-goal {number}{HEADING:#} ({rest})")
            }
            Element::Paragraph(tone, sentence) => {
                self.paragraph(if self.is_prose { "  " } else { "" }, *tone, sentence)
            }
            Element::Items(items) => {
                items.iter().try_for_each(|item| self.paragraph("  - ", Tone::Plain, item))
            }
            Element::Goal(goal, _) => self.goal(goal),
            Element::Names(names) => {
                let columns = self.columns.saturating_sub(margin.len());
                let lines = definitions(kernel.terms(), names, columns);
                lines.lines().try_for_each(|line| writeln!(self.text, "{margin}{line}"))
            }
            Element::Chain(derivation) | Element::Proof(derivation) => self.chain(derivation),
            Element::Lemma(lemma) | Element::Equation(lemma) => self.lemma(lemma),
            Element::Assumptions(equations) => {
                writeln!(self.text, "{HEADING}Assume:{HEADING:#}")?;
                let mut list = equations.iter();
                list.try_for_each(|(number, sides)| self.listed(&format!("({number})"), sides, ""))
            }
            Element::Cycle(cycle) => self.cycle(cycle),
            Element::Laws(laws) => {
                writeln!(self.text, "{HEADING}Laws:{HEADING:#} {}", law_list(kernel.theory(), laws))
            }
            Element::Figures(..) => Ok(()),
        }
    }

    fn goal(&mut self, goal: &Goal) -> fmt::Result {
        let (terms, margin) = (self.kernel.terms(), self.margin());
        let symbol = goal.relation.symbol(self.kernel.theory().logic());
        let [left, right] = [goal.left, goal.right]
            .map(|side| wrapped(terms, terms.show(side), margin.len() + 2, self.columns));
        let line = format!("{margin}  {left} {symbol} {right}");
        match symbol.len() {
            _ if line.chars().count() <= self.columns => writeln!(self.text, "{line}"),
            1 => writeln!(self.text, "{margin}  {left}\n{margin}{symbol} {right}"),
            _ => writeln!(self.text, "{margin}  {left}\n{margin}{symbol}\n{margin}  {right}"),
        }
    }

    /// An item of a list: a term or an equation, between a label and a remark.
    fn listed(&mut self, label: &str, sides: &[Term], remark: &str) -> fmt::Result {
        let (terms, margin) = (self.kernel.terms(), label.len() + 3);
        let side = |&side: &Term| wrapped(terms, terms.show(side), margin + 2, self.columns);
        let sides: Vec<_> = sides.iter().map(side).collect();
        let width = sides.iter().map(|side| side.chars().count() + 3).sum::<usize>();
        let sign = match margin + width <= self.columns {
            true => " = ".to_owned(),
            false => format!("\n{:margin$}= ", ""),
        };
        writeln!(self.text, "  {label} {}{remark}", sides.join(&sign))
    }

    fn cycle(&mut self, CycleLemma { lemma, members, premises }: &CycleLemma) -> fmt::Result {
        let [through, given, so] = CycleLemma::LEADS;
        self.statement(lemma)?;
        writeln!(self.text, "{through}")?;
        members.iter().try_for_each(|&member| self.listed("-", &[member], ""))?;
        if !premises.is_empty() {
            writeln!(self.text, "{given}")?;
        }
        for (sides, inference) in premises {
            let reason = reason(self.kernel, inference);
            self.listed("-", sides, &format!(", by {REASON}{reason}{REASON:#}"))?;
        }
        writeln!(self.text, "{so}")?;
        self.listed("-", &lemma.sides[1..], "")
    }

    /// The label, with the equation if that fits on its line.
    fn statement(&mut self, Proposition { label, sides, .. }: &Proposition) -> fmt::Result {
        write!(self.text, "{HEADING}{label}:{HEADING:#}")?;
        let [left, right] = sides.map(|side| self.kernel.terms().brief(side, self.columns));
        if label.len() + left.len() + right.len() + 5 <= self.columns {
            write!(self.text, " {left} = {right}")?;
        }
        writeln!(self.text)
    }

    fn lemma(&mut self, lemma @ Proposition { label, sides, .. }: &Proposition) -> fmt::Result {
        let Some(derivation) = &lemma.derivation else {
            let [left, right] = sides.map(|side| self.kernel.terms().brief(side, self.columns));
            return writeln!(
                self.text,
                "{HEADING}{label}:{HEADING:#} {left} = {right}, proved earlier"
            );
        };
        self.statement(lemma)?;
        self.chain(derivation)
    }

    fn chain(&mut self, derivation: &Derivation) -> fmt::Result {
        let (terms, margin) = (self.kernel.terms(), self.margin());
        for (term, marks, inference) in derivation.rows() {
            let shown = marks.rewritten.map_or(terms.show(term), |at| terms.show(term).marking(at));
            let shown = wrapped(terms, shown, margin.len() + 2, self.columns);
            writeln!(self.text, "{margin}  {shown}")?;
            let Some(inference) = inference else { break };
            let reason = format!("{{ {} }}", reason(self.kernel, inference));
            if self.is_prose {
                let mut filler = Filler::new();
                filler.push(&reason, REASON);
                filler.write(&mut self.text, "    = ", self.columns)?;
            } else {
                writeln!(self.text, "= {REASON}{reason}{REASON:#}")?;
            }
        }
        Ok(())
    }

    fn paragraph(&mut self, lead: &str, tone: Tone, sentence: &[Inline]) -> fmt::Result {
        let columns = if self.is_prose { self.columns.min(Self::WIDEST_PROSE) } else { UNWRAPPED };
        let mut filler = Filler::new();
        if let Some((mood, words)) = tone.lead() {
            filler.push(&format!("{words} "), colour(mood));
        }
        for inline in sentence {
            let text = spelt(self.kernel, inline);
            let fits = text.chars().count() + lead.len() + 2 <= columns;
            match inline {
                Inline::Strong(_) => filler.push(&text, HEADING),
                _ if matches!(inline, Inline::Text(_)) || !fits => filler.push(&text, Style::new()),
                _ => filler.glue(&text, Style::new()),
            }
        }
        filler.write(&mut self.text, lead, columns)
    }
}

/// The words of a paragraph, each with its width; the last is still growing.
struct Filler(Vec<(String, usize)>);

impl Filler {
    fn new() -> Filler {
        Filler(vec![Default::default()])
    }

    /// Adds text that may break at its spaces.
    fn push(&mut self, text: &str, style: Style) {
        for (at, part) in text.split(' ').enumerate() {
            self.0.extend((at > 0).then(Default::default));
            self.glue(part, style);
        }
    }

    fn glue(&mut self, text: &str, style: Style) {
        if let Some((word, width)) = self.0.last_mut().filter(|_| !text.is_empty()) {
            let _ = write!(word, "{style}{text}{style:#}");
            *width += text.chars().count();
        }
    }

    /// Writes the words after `lead`, in lines that are indented by its width.
    fn write(self, out: &mut String, lead: &str, columns: usize) -> fmt::Result {
        out.push_str(lead);
        let mut column = lead.len();
        for (at, (word, width)) in self.0.into_iter().filter(|word| word.1 > 0).enumerate() {
            if at > 0 && column + 1 + width > columns {
                write!(out, "\n{:1$}", "", lead.len())?;
                column = lead.len();
            } else if at > 0 {
                out.push(' ');
                column += 1;
            }
            out.push_str(&word);
            column += width;
        }
        writeln!(out)
    }
}
