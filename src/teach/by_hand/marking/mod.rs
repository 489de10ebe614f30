//! Marking a written derivation: reading all its terms, then asking the kernel for each step.

mod cycle;
mod family;
mod names;

use std::ops::Range;
use std::sync::Arc;

use super::advice::{Advice, advise, alternatives, reasons};
use super::citation::{Citation, Cited};
use super::environment::{Conjecture, Environment};
use super::follow::follows;
use super::guards::{discharged, is_unguarded, says_the_same, unguarded};
use super::spelling::Respelled;
use super::written::{Calculation, Passage, Written, WrittenPart};
use crate::base::{Cause, Diagnostic, Source};
use crate::cspm::fragment::{Lexeme, lexemes};
use crate::cspm::{Evaluator, Tok, without_comments};
use crate::decide::{Context, Decision};
use crate::kernel::{Goal, Standing, Theorem};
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
    let respelled = &Respelled::of(original, context);
    let source = &respelled.source;
    let written = &Written::parse(source)?;
    let (loaded, mut context) = (&context.script, context.clone());
    context.script =
        loaded.add(names::own_definitions(respelled, written, loaded), &context.watch())?;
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
    let (steps, notes, open, fixed, is_tentative) = Default::default();
    let mut marker =
        Marker { source, environment, evaluator, lemmas, steps, notes, open, fixed, is_tentative };
    match respelled.is_verbatim {
        true => marker.bind_names(original, written, respelled)?,
        false => marker.confirm_names(original, written, loaded)?,
    }
    for part in &written.parts {
        if let Err(mistake) = marker.part(written, part)? {
            return Ok(Mark::Wrong(mistake));
        }
    }
    Ok(match marker.goal(&written.main)? {
        Ok((stated, theorem)) => {
            let decision = Box::new(marker.environment.conclude(&stated, theorem)?);
            Mark::Correct { decision, steps: marker.steps, notes: marker.notes }
        }
        Err(fault) => Mark::Wrong(fault),
    })
}

struct Marker<'a> {
    source: &'a Arc<Source>,
    environment: Environment,
    evaluator: Evaluator,
    /// The session's named laws, then the file's lemmas so far.
    lemmas: Vec<NamedLemma>,
    steps: usize,
    notes: Vec<(usize, String)>,
    open: Option<family::OpenFamily>,
    /// The latest use of guarded recursion.
    fixed: Option<Theorem>,
    /// Whether a mistake would be dropped, and so needs no advice.
    is_tentative: bool,
}

type Marked<T> = Result<Result<T, Mistake>, Diagnostic>;

impl Marker<'_> {
    const WIDTH: usize = 200;

    fn term(&mut self, span: &Range<usize>) -> Result<Term, Diagnostic> {
        self.source.read_part(span.clone(), |text| self.environment.term(&mut self.evaluator, text))
    }

    fn part(&mut self, written: &Written, part: &WrittenPart) -> Marked<()> {
        let within = |name: &str, fault: Mistake| Mistake {
            what: format!("in {name}, {}", fault.what),
            ..fault
        };
        let (name, proved) = match part {
            WrittenPart::Assumption(label, span) => return self.assume(label, span).map(Ok),
            WrittenPart::Discharge => return self.discharge(),
            WrittenPart::Equation(None, passage) => return self.equation(None, passage),
            WrittenPart::Equation(Some(label), passage) => {
                let marked = self.equation(Some(label), passage)?;
                return Ok(marked.map_err(|fault| within(&format!("equation {label}"), fault)));
            }
            WrittenPart::Cycle(name, cycle) => {
                self.require_own_name(name, &cycle.passage)?;
                (name, self.cycle(cycle)?)
            }
            WrittenPart::Lemma(name, section) => match &section.chain {
                Some(chain) => (name, self.lemma(written, name, section, chain)?),
                None => (name, self.quoted(name, section)?),
            },
        };
        match proved {
            Ok(theorem) => {
                self.lemmas.push(NamedLemma { name: name.clone(), theorem });
                self.credit(theorem).map(Ok)
            }
            Err(fault) => Ok(Err(within(name, fault))),
        }
    }

    /// A goal without a chain is an equation that has been proved: the latest family's first,
    /// unless it is stated.
    fn goal(&mut self, main: &Passage) -> Marked<(Conjecture, Theorem)> {
        self.environment.begin(Vec::new());
        let mut chained = None;
        if let Some(chain) = &main.chain {
            match self.chain(main, chain, false)? {
                Ok(proved) => self.credit(chained.insert(proved).1)?,
                mistake => return Ok(mistake),
            }
        }
        if let Err(mistake) = self.discharge()? {
            return Ok(Err(mistake));
        }
        let kernel = &mut self.environment.kernel;
        match (chained, self.fixed) {
            (Some((stated, theorem)), Some(fixed))
                if kernel.standing(theorem) != Standing::Closed =>
            {
                Ok(Ok((stated, discharged(kernel, fixed, theorem)?)))
            }
            (Some(proved), _) => Ok(Ok(proved)),
            (None, fixed) => {
                let first = fixed.map(|it| self.conjecture(it.left(), it.right()));
                let stated = self.statement(main)?.or(first).ok_or(Stuck::False)?;
                let sides = stated.goal.sides(self.environment.kernel.terms_mut()).into();
                let mut proved = fixed.into_iter().chain(self.lemmas.iter().map(|it| it.theorem));
                match proved.find(|&theorem| says_the_same(theorem, sides)) {
                    Some(theorem) => self.connect(stated, theorem, [&main.heading, &main.heading]),
                    None => Ok(Err(Mistake {
                        what: "the goal is none of the equations that are proved".to_owned(),
                        at: main.heading.start,
                        excerpt: main.heading.clone(),
                        advice: Advice(vec![
                            "End with a chain for the goal, which may cite them.".to_owned(),
                        ]),
                    })),
                }
            }
        }
    }

    fn conjecture(&self, left: Term, right: Term) -> Conjecture {
        let goal = Goal::equation(left, right);
        let text =
            goal.text(self.environment.kernel.terms(), self.environment.logic(), Self::WIDTH);
        Conjecture { goal, text, name: None, bound: Vec::new() }
    }

    /// A named law of the script can be used once its definitions have been met.
    fn recall_lemmas(&mut self) {
        let known = self.environment.lemmas.len();
        self.environment.recall_lemmas(&mut self.evaluator);
        for lemma in &self.environment.lemmas[known..] {
            if self.lemmas.iter().all(|own| own.name != lemma.name) {
                self.lemmas.push(lemma.clone());
            }
        }
    }

    fn citation(&mut self, span: Range<usize>, ends: [Term; 2]) -> Result<Citation, Diagnostic> {
        self.recall_lemmas();
        let words = without_comments(&self.source.text[span.clone()]);
        let citation = self.environment.citation(&mut self.evaluator, &self.lemmas, &words, &ends);
        citation.map_err(|error| error.at(self.source, span))
    }

    /// The lemmas, and the definitions that a step between these terms could use.
    fn citable(&mut self, ends: [Term; 2]) -> Result<Vec<NamedLemma>, Diagnostic> {
        let definitions = self.environment.definitions_near(&mut self.evaluator, &ends)?;
        Ok([self.lemmas.clone(), definitions].concat())
    }

    fn advice(&mut self, citation: &Citation, [from, to]: [Term; 2]) -> Result<Advice, Diagnostic> {
        if self.is_tentative {
            return Ok(Advice(Vec::new()));
        }
        let citable = self.citable([from, to])?;
        advise(&mut self.environment, &citable, citation, from, to)
    }

    fn statement(&mut self, section: &Passage) -> Result<Option<Conjecture>, Diagnostic> {
        if let Some(span) = section.statement.clone().filter(|_| self.environment.is_verbatim()) {
            let [left, right] =
                self.environment.equation(&mut self.evaluator, self.source, span)?;
            return Ok(Some(self.conjecture(left, right)));
        }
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
            self.is_tentative = true;
            let general = self.chain(section, chain, false);
            self.is_tentative = false;
            if let Some(Ok((_, theorem))) = self.tentatively(general)? {
                return Ok(Ok(theorem));
            }
            self.steps = steps;
            self.notes.truncate(notes);
        }
        self.environment.begin(Vec::new());
        Ok(self.chain(section, chain, false)?.map(|(_, theorem)| theorem))
    }

    fn require_own_name(&self, name: &str, section: &Passage) -> Result<(), Diagnostic> {
        let mut laws = self.environment.kernel.theory().core_laws();
        match laws.find(|(_, law)| law.name.eq_ignore_ascii_case(name)) {
            Some((_, law)) => {
                let message = format!("`{}` is a law, so a lemma needs another name", law.name);
                Err(Diagnostic::invalid(message).at(self.source, section.heading.clone()))
            }
            None => Ok(()),
        }
    }

    /// In cspeq's own output, the variables of a general lemma may have the names of loaded
    /// definitions. Such a lemma applies no function, has no recursion, and its names are not under
    /// `Names:`.
    fn possible_variables(&self, written: &Written, chain: &Calculation) -> Vec<String> {
        let text = |span: &Range<usize>| &self.source.text[span.clone()];
        let terms = chain.links.iter().map(|link| &link.term).chain([&chain.start]);
        let mut variables = Vec::new();
        let mut reasons = chain.links.iter().filter_map(|link| link.reason.as_ref()).map(text);
        let unfolds = reasons.any(|reason| reason.starts_with("definition"));
        let listed = |name: &str| written.listed.iter().find(|it| text(&it.name) == name);
        for term in terms.filter(|_| written.lists_laws && !unfolds).map(text) {
            if self.environment.is_verbatim() && lexemes(term).any(|it| it.token == Tok::Mu) {
                return Vec::new();
            }
            for name in lexemes(term).filter(Lexeme::is_name) {
                if term[name.span.end..].starts_with('(') {
                    return Vec::new();
                }
                let is_defined = || self.environment.context.script.defines(name.text);
                if !variables.iter().any(|known| known == name.text)
                    && listed(name.text).map_or_else(is_defined, |it| it.is_definition)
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
        if self.lemmas.iter().all(|lemma| lemma.name != name) {
            self.environment.begin(Vec::new());
            let stated = self.statement(section);
            self.tentatively(stated)?;
            self.recall_lemmas();
        }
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
    fn chain(
        &mut self,
        section: &Passage,
        chain: &Calculation,
        proves_assumption: bool,
    ) -> Marked<(Conjecture, Theorem)> {
        let stated = self.statement(section)?;
        let start = self.term(&chain.start)?;
        let (mut read, mut last) = (Vec::new(), start);
        for link in &chain.links {
            let to = self.term(&link.term)?;
            read.push((self.citation(link.reason.clone().unwrap_or_default(), [last, to])?, to));
            last = to;
        }
        let needs_guards = proves_assumption || self.is_owed([start, last]);
        let (mut theorem, mut before) = (Theorem::reflexivity(start), &chain.start);
        for (number, (link, (citation, to))) in (1..).zip(chain.links.iter().zip(read)) {
            let from = theorem.right();
            let fault = |what, advice| {
                Ok(Err(Mistake { what, at: link.at, excerpt: before.start..link.term.end, advice }))
            };
            let step = self.step(&citation, from, to, link.at)?;
            let kernel = &mut self.environment.kernel;
            let Some(step) = step else {
                let reason =
                    if citation.is_empty() { "one law".to_owned() } else { citation.text(kernel) };
                let what = format!("step {number} does not follow by {reason}");
                return fault(what, self.advice(&citation, [from, to])?);
            };
            if needs_guards && is_unguarded(kernel, step) {
                let what = format!("step {number} uses an assumption without a guard");
                return fault(what, unguarded(kernel, &citation));
            }
            theorem = kernel.sequence(theorem, [step])?;
            (before, self.steps) = (&link.term, self.steps + 1);
        }
        match stated {
            Some(stated) => self.connect(stated, theorem, [&chain.start, before]),
            None => Ok(Ok((self.conjecture(start, last), theorem))),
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
        if from == to && !citation.is_empty() && !citation.cited.iter().any(Cited::says_nothing) {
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
        let citable = self.citable([from, to])?;
        let kernel = &mut self.environment.kernel;
        let reasons = reasons(kernel, &citable, from, to)?;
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
        let citable = self.citable([from, to])?;
        let kernel = &mut self.environment.kernel;
        let missing = reasons(kernel, &citable, from, to)?;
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
