//! Marking a written derivation: reading all its terms, then asking the kernel for each step.

use std::ops::Range;
use std::sync::Arc;

use super::advice::{Advice, advise, alternatives, reasons};
use super::citation::{Citation, Cited};
use super::environment::{Conjecture, Environment};
use super::follow::follows;
use super::written::{Calculation, Passage, Written, with_plain_names};
use crate::base::{Cause, Diagnostic, Source};
use crate::cspm::fragment::{Lexeme, lexemes};
use crate::cspm::{Evaluator, Script, without_comments};
use crate::decide::{Context, Decision};
use crate::kernel::{Goal, Theorem};
use crate::prove::{NamedLemma, Stuck, Tactics};
use crate::term::{Model, Term};

pub enum Mark {
    Correct {
        decision: Box<Decision>,
        /// Those of the lemmas included.
        steps: usize,
        /// Remarks, each with the offset that it is about.
        notes: Vec<(usize, String)>,
    },
    Wrong(Mistake),
}

pub struct Mistake {
    pub what: String,
    /// The offset that is pointed at, and the text to show around it.
    pub at: usize,
    pub excerpt: Range<usize>,
    pub advice: Advice,
}

/// Only bad input is an error. `model` is the one that the options name, if they do.
pub fn mark(
    context: &Context,
    original: &Arc<Source>,
    model: Option<Model>,
) -> Result<Mark, Diagnostic> {
    let source = &with_plain_names(original);
    let written = &Written::parse(source)?;
    let (loaded, mut context) = (&context.script, context.clone());
    context.script = loaded.add(definitions(source, written, loaded), &context.watch())?;
    if let Some((logic, place)) = &written.logic {
        if let Some(model) = model.filter(|&model| model != logic.model()) {
            let (named, asked) = (logic.model().key(), model.key());
            let message = format!("the file is in the model `{named}`, but --model is `{asked}`");
            return Err(Diagnostic::invalid(message).at(source, place.clone()));
        }
        context.options.logic = *logic;
    }
    let logic = match &written.main.statement {
        Some(span) => {
            source.read_part(span.clone(), |goal| Environment::logic_of(&context, goal))?
        }
        None => context.options.logic,
    };
    let mut environment = Environment::new(&context, logic);
    let (evaluator, lemmas) = (environment.evaluator()?, environment.lemmas.clone());
    let mut marker = Marker { source, environment, evaluator, lemmas, steps: 0, notes: Vec::new() };
    for sides in &written.names {
        if is_loaded(loaded, &original.text[sides[0].clone()]) {
            marker.confirm_name(original, sides)?;
        }
    }
    for (name, section) in &written.lemmas {
        let proved = match &section.chain {
            Some(chain) => marker.lemma(written, name, section, chain)?,
            None => marker.quoted(name, section)?,
        };
        match proved {
            Ok(theorem) => marker.lemmas.push(NamedLemma { name: name.clone(), theorem }),
            Err(fault) => {
                return Ok(Mark::Wrong(Mistake {
                    what: format!("in {name}, {}", fault.what),
                    ..fault
                }));
            }
        }
    }
    marker.environment.begin(Vec::new());
    let chain = written.main.chain.as_ref().expect("a file without a derivation is refused");
    Ok(match marker.chain(&written.main, chain)? {
        Ok((stated, theorem)) => {
            let decision = Box::new(marker.environment.conclude(&stated, theorem)?);
            Mark::Correct { decision, steps: marker.steps, notes: marker.notes }
        }
        Err(fault) => Mark::Wrong(fault),
    })
}

/// Whether the text starts with a name that the loaded script defines.
fn is_loaded(loaded: &Script, text: &str) -> bool {
    lexemes(text).next().is_some_and(|first| loaded.defines(first.text))
}

/// The file with all but its definitions blanked, and any that only repeats one of `loaded`.
fn definitions(source: &Source, written: &Written, loaded: &Script) -> Arc<Source> {
    let repeats = |span: &&Range<usize>| {
        is_loaded(loaded, &source.text[span.start..])
            && written.names.iter().any(|[name, _]| span.contains(&name.start))
    };
    let (mut text, mut at) = (String::new(), 0);
    for span in written.definitions.iter().filter(|span| !repeats(span)) {
        let gap = &source.text[at..span.start];
        text.extend(gap.matches('\n'));
        text.extend(gap.rsplit('\n').next().unwrap_or("").chars().map(|_| ' '));
        text += &source.text[span.clone()];
        at = span.end;
    }
    Source::new(&source.name, text)
}

struct Marker<'a> {
    source: &'a Arc<Source>,
    environment: Environment,
    evaluator: Evaluator,
    /// The session's named laws, then the file's lemmas so far.
    lemmas: Vec<NamedLemma>,
    steps: usize,
    notes: Vec<(usize, String)>,
}

type Marked<T> = Result<Result<T, Mistake>, Diagnostic>;

impl Marker<'_> {
    const WIDTH: usize = 200;

    fn term(&mut self, span: &Range<usize>) -> Result<Term, Diagnostic> {
        self.source.read_part(span.clone(), |text| self.environment.term(&mut self.evaluator, text))
    }

    fn statement(&mut self, section: &Passage) -> Result<Option<Conjecture>, Diagnostic> {
        let read = |span| {
            self.source.read_part(span, |text| self.environment.goal(&mut self.evaluator, text))
        };
        section.statement.clone().map(read).transpose()
    }

    /// The result of a reading that may fail without harm; a limit is still an error.
    fn tentatively<T>(&mut self, result: Result<T, Diagnostic>) -> Result<Option<T>, Diagnostic> {
        match result {
            Err(error) if !matches!(error.cause(), Cause::Halted(_)) => {
                // The environment does not remember the calls that the failed reading named.
                self.evaluator = self.environment.evaluator()?;
                Ok(None)
            }
            result => result.map(Some),
        }
    }

    /// Fails unless a definition under `Names:` says what the loaded script does.
    fn confirm_name(
        &mut self,
        original: &Arc<Source>,
        [name, body]: &[Range<usize>; 2],
    ) -> Result<(), Diagnostic> {
        let text = &original.text[name.clone()];
        let meant =
            original.read_part(name.clone(), |it| self.environment.term(&mut self.evaluator, it));
        // A local process, such as `P#2` or `P[n=1]`, has a name that the script cannot read.
        let is_respelled = *text != self.source.text[name.clone()];
        let meant = if is_respelled { self.tentatively(meant)? } else { Some(meant?) };
        match meant {
            Some(meant) if meant != self.term(body)? => {
                let meant = self.environment.kernel.terms().brief(meant, Self::WIDTH);
                Err(Diagnostic::invalid(format!("the loaded script defines `{text}` otherwise"))
                    .at(original, name.clone())
                    .with_help(format!("there it is {meant}")))
            }
            _ => Ok(()),
        }
    }

    fn lemma(
        &mut self,
        written: &Written,
        name: &str,
        section: &Passage,
        chain: &Calculation,
    ) -> Marked<Theorem> {
        self.require_own_name(name, section)?;
        // Whatever follows with variables for some names also follows with their definitions.
        let variables = self.possible_variables(written, chain);
        if !variables.is_empty() {
            let (steps, notes) = (self.steps, self.notes.len());
            self.environment.begin(variables);
            let general = self.chain(section, chain);
            if let Some(Ok((_, theorem))) = self.tentatively(general)? {
                return Ok(Ok(theorem));
            }
            self.steps = steps;
            self.notes.truncate(notes);
        }
        self.environment.begin(Vec::new());
        Ok(self.chain(section, chain)?.map(|(_, theorem)| theorem))
    }

    fn require_own_name(&self, name: &str, section: &Passage) -> Result<(), Diagnostic> {
        let mut laws = self.environment.kernel.theory().laws();
        match laws.find(|(_, law)| law.name.eq_ignore_ascii_case(name)) {
            Some((_, law)) => {
                let message = format!("`{}` is a law, so a lemma needs another name", law.name);
                Err(Diagnostic::invalid(message).at(self.source, section.heading.clone()))
            }
            None => Ok(()),
        }
    }

    /// In cspeq's own output, the variables of a general lemma may have the names of loaded
    /// definitions. Such a lemma applies no function, and its names are not under `Names:`.
    fn possible_variables(&self, written: &Written, chain: &Calculation) -> Vec<String> {
        let text = |span: &Range<usize>| &self.source.text[span.clone()];
        let terms = chain.links.iter().map(|link| &link.term).chain([&chain.start]);
        let mut variables = Vec::new();
        for term in terms.filter(|_| written.lists_laws).map(text) {
            for name in lexemes(term).filter(Lexeme::is_name) {
                if term[name.span.end..].starts_with('(') {
                    return Vec::new();
                }
                if self.environment.context.script.defines(name.text)
                    && !variables.iter().any(|known| known == name.text)
                    && !written.names.iter().any(|[listed, _]| text(listed) == name.text)
                {
                    variables.push(name.text.to_owned());
                }
            }
        }
        variables
    }

    /// A lemma that is not derived here, which must be one that was proved earlier.
    fn quoted(&mut self, name: &str, section: &Passage) -> Marked<Theorem> {
        let fault = |what: &str, advice: String| {
            let (at, excerpt) = (section.heading.start, section.heading.clone());
            Ok(Err(Mistake { what: what.to_owned(), at, excerpt, advice: Advice(vec![advice]) }))
        };
        let Some(earlier) = self.lemmas.iter().rfind(|lemma| lemma.name == name).cloned() else {
            self.require_own_name(name, section)?;
            let advice =
                "Write its chain, or load a script that has it as a named law with --file.";
            return fault("no derivation is given", advice.to_owned());
        };
        let (terms, theorem) = (self.environment.kernel.terms(), earlier.theorem);
        let variables = terms.free_variables([theorem.left(), theorem.right()]).into_iter();
        self.environment.begin(variables.map(|name| terms.text(name).to_owned()).collect());
        // cspeq cuts a long statement short. It is the earlier law that gets used in any case.
        let stated = self.statement(section);
        match self.tentatively(stated)?.flatten() {
            Some(stated) if !stated.goal.is_proved_by(&self.environment.kernel, theorem) => {
                let says = Cited::Lemma(earlier).statement(&self.environment.kernel);
                fault("the statement is not the one proved earlier", format!("{name} says: {says}"))
            }
            _ => Ok(Ok(theorem)),
        }
    }

    /// What the chain proves: the section's statement, or else the equation of its ends.
    fn chain(&mut self, section: &Passage, chain: &Calculation) -> Marked<(Conjecture, Theorem)> {
        let stated = self.statement(section)?;
        let mut theorem = Theorem::reflexivity(self.term(&chain.start)?);
        let mut read = Vec::new();
        for link in &chain.links {
            let span = link.reason.clone().unwrap_or_default();
            let words = without_comments(&self.source.text[span.clone()]);
            let citation = Citation::parse(&self.environment.kernel, &self.lemmas, &words);
            read.push((
                citation.map_err(|error| error.at(self.source, span))?,
                self.term(&link.term)?,
            ));
        }
        let mut before = &chain.start;
        for (number, (link, (citation, to))) in (1..).zip(chain.links.iter().zip(read)) {
            let from = theorem.right();
            let Some(step) = self.step(&citation, from, to, link.at)? else {
                let what = match citation.is_empty() {
                    true => format!("step {number} does not follow by one law"),
                    false => format!(
                        "step {number} does not follow by {}",
                        citation.text(&self.environment.kernel)
                    ),
                };
                let advice = advise(&mut self.environment, &self.lemmas, &citation, from, to)?;
                return Ok(Err(Mistake {
                    what,
                    at: link.at,
                    excerpt: before.start..link.term.end,
                    advice,
                }));
            };
            theorem = self.environment.kernel.sequence(theorem, [step])?;
            (before, self.steps) = (&link.term, self.steps + 1);
        }
        match stated {
            Some(stated) => self.connect(stated, theorem, [&chain.start, before]),
            None => {
                let goal = Goal::equation(theorem.left(), theorem.right());
                let text = goal.text(
                    self.environment.kernel.terms(),
                    self.environment.logic(),
                    Self::WIDTH,
                );
                Ok(Ok((Conjecture { goal, text, name: None, bound: Vec::new() }, theorem)))
            }
        }
    }

    fn step(
        &mut self,
        citation: &Citation,
        from: Term,
        to: Term,
        at: usize,
    ) -> Result<Option<Theorem>, Diagnostic> {
        let kernel = &mut self.environment.kernel;
        kernel.watch().look()?;
        if from == to && !citation.is_empty() {
            self.notes.push((at, "This step changes nothing.".to_owned()));
        }
        if from == to || !citation.is_empty() {
            let step = follows(kernel, citation, from, to)?;
            if let Some(step) = step.filter(|_| from != to && citation.cited.len() > 1) {
                let unused = citation.unused(kernel, step).join(", ");
                if !unused.is_empty() {
                    self.notes.push((at, format!("This step does not need {unused}.")));
                }
            }
            return Ok(step);
        }
        let reasons = reasons(kernel, &self.lemmas, from, to)?;
        self.notes
            .push((at, format!("No law is named; {} would do.", alternatives(kernel, &reasons))));
        Ok(reasons.first().map(|&(_, theorem)| theorem))
    }

    /// Holds a chain, whose first and last terms stand at `ends`, against its statement.
    fn connect(
        &mut self,
        stated: Conjecture,
        theorem: Theorem,
        ends: [&Range<usize>; 2],
    ) -> Marked<(Conjecture, Theorem)> {
        let kernel = &mut self.environment.kernel;
        let (left, right) = stated.goal.sides(kernel.terms_mut());
        let (first, last) = (theorem.left(), theorem.right());
        if (first, last) == (left, right) {
            return Ok(Ok((stated, theorem)));
        } else if (last, first) == (left, right) {
            return Ok(Ok((stated, kernel.symmetry(theorem).map_err(Stuck::from)?)));
        }
        let (what, span, found, wanted) = match first {
            _ if first == left => {
                ("the chain does not end at the other side of the statement", ends[1], last, right)
            }
            _ if first == right => {
                ("the chain does not end at the other side of the statement", ends[1], last, left)
            }
            _ => ("the chain does not start at a side of the statement", ends[0], first, left),
        };
        let mut advice = vec![format!(
            "Every step follows, but this term should be {}.",
            kernel.terms().brief(wanted, Self::WIDTH)
        )];
        if stated.goal.relation == crate::kernel::Relation::Refines {
            advice.push("A refinement of P by Q is the equation P |~| Q = P.".to_owned());
        }
        let (from, to) = if span == ends[0] && first != left && first != right {
            (wanted, found)
        } else {
            (found, wanted)
        };
        let missing = reasons(kernel, &self.lemmas, from, to)?;
        if !missing.is_empty() {
            advice
                .push(format!("One step is missing: {} would do.", alternatives(kernel, &missing)));
        }
        Ok(Err(Mistake {
            what: what.to_owned(),
            at: span.start,
            excerpt: span.clone(),
            advice: Advice(advice),
        }))
    }
}
