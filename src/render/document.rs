//! A proof laid out for people: laws, names, lemmas, then the goal. Every renderer reads this.

use rustc_hash::FxHashSet;

use super::abbreviate::{Abbreviator, View};
use crate::kernel::theory::{LawId, Value};
use crate::kernel::{Goal, Kernel, Rule, Theorem};
use crate::prove::{Chain, Derived, Direction, Outline, Proof, Step, Tactics};
use crate::term::{Node, Place, Term, Terms};

/// Its terms are in the proof's store, and abbreviated: see [`Document::definitions`].
pub struct Document {
    pub goal: Goal,
    /// In the theory's order.
    pub laws: Vec<LawId>,
    /// Names that stand in terms, each after those that it uses.
    pub definitions: Vec<(String, Term)>,
    /// Each after those that it cites.
    pub lemmas: Vec<Lemma>,
    pub main: Derivation,
}

pub struct Lemma {
    /// `Lemma 1`, or the user's name.
    pub label: String,
    pub left: Term,
    pub right: Term,
    /// The variables that it holds for all values of.
    pub variables: Vec<String>,
    /// None for a lemma that the user proved and named earlier.
    pub derivation: Option<Derivation>,
}

/// Line `k` rewrites term `k` into term `k + 1`.
pub struct Derivation {
    pub terms: Vec<Term>,
    pub lines: Vec<Line>,
}

pub struct Line {
    /// Where the two terms differ; valid in both.
    pub place: Place,
    pub reason: Reason,
    pub direction: Direction,
    /// Each variable of the law or lemma, with its value.
    pub values: Vec<(String, Value)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    Law(LawId),
    /// A position in [`Document::lemmas`].
    Lemma(usize),
    /// A run of steps that only reorder and rebracket choices, by these laws.
    Rearranging(Vec<LawId>),
}

/// How long a proof is that was not laid out.
#[derive(Clone, Copy, Debug)]
pub struct TooLong {
    pub steps: usize,
    pub lemmas: usize,
}

impl Document {
    /// Terms up to this size are printed with no names but the user's.
    const LARGEST_PLAIN: u32 = 120;
    /// Nodes that count as one step against the length allowed.
    const NODES_PER_STEP: usize = 250;

    /// Lays the proof out, unless it has more than `most_steps`, or terms to match.
    pub fn new(
        kernel: &mut Kernel,
        proof: &Proof,
        most_steps: usize,
    ) -> Derived<Result<Document, TooLong>> {
        let is_named = |theorem| proof.name_of(theorem).is_some();
        let outline = Outline::of(kernel, proof.theorem(), is_named);
        let too_long = TooLong { steps: outline.steps, lemmas: outline.lemmas.len() };
        if outline.steps > most_steps {
            return Ok(Err(too_long));
        }
        let mut chains = Vec::new();
        for &lemma in &outline.lemmas {
            let is_shown = proof.name_of(lemma).is_none();
            chains.push(is_shown.then(|| outline.chain(kernel, lemma)).transpose()?);
        }
        let (goal, theorem) = (proof.goal(), proof.theorem());
        let main = outline.chain(kernel, theorem)?;
        let names: Vec<_> =
            outline.lemmas.iter().map(|&l| proof.name_of(l).map(str::to_owned)).collect();
        let laws = proof.law_ids().to_vec();

        let steps = chains.iter().flatten().chain([&main]).flat_map(|chain| &chain.steps);
        let statements = outline.lemmas.iter().chain([&theorem]).map(|lemma| lemma.left());
        let roots: Vec<_> = statements.chain(steps.map(|step| step.whole.right())).collect();
        let abbreviator = Abbreviator::new(kernel.terms(), &roots, true, Self::LARGEST_PLAIN);
        let mut layout = Layout { kernel, outline: &outline, abbreviator };

        let mut lemmas = Vec::new();
        let mut numbered = 0;
        for ((&lemma, chain), name) in outline.lemmas.iter().zip(&chains).zip(names) {
            let label = name.unwrap_or_else(|| {
                numbered += 1;
                format!("Lemma {numbered}")
            });
            lemmas.push(layout.lemma(label, lemma, chain.as_ref())?);
        }
        let main = layout.derivation(&main)?;
        let goal = Goal { left: layout.fold(goal.left), right: layout.fold(goal.right), ..goal };
        let Layout { kernel, abbreviator, .. } = layout;
        let document = Document { goal, laws, definitions: abbreviator.definitions, lemmas, main };
        let fits = document.nodes(kernel.terms()) / Self::NODES_PER_STEP <= most_steps;
        Ok(if fits { Ok(document) } else { Err(too_long) })
    }

    /// The lemmas' derivations, then the goal's.
    pub fn derivations(&self) -> impl Iterator<Item = &Derivation> {
        self.lemmas.iter().filter_map(|lemma| lemma.derivation.as_ref()).chain([&self.main])
    }

    fn nodes(&self, terms: &Terms) -> usize {
        let shown = self.derivations().flat_map(|derivation| &derivation.terms);
        let shown = shown.chain(self.definitions.iter().map(|(_, body)| body));
        shown.map(|&term| terms.facts(term).size as usize).sum()
    }
}

struct Layout<'a> {
    kernel: &'a mut Kernel,
    outline: &'a Outline,
    abbreviator: Abbreviator,
}

impl Layout<'_> {
    fn fold(&mut self, term: Term) -> Term {
        self.abbreviator.fold(self.kernel.terms_mut(), term)
    }

    fn lemma(&mut self, label: String, lemma: Theorem, chain: Option<&Chain>) -> Derived<Lemma> {
        let terms = self.kernel.terms();
        let variables = terms.free_variables([lemma.left(), lemma.right()]);
        let variables = variables.into_iter().map(|name| terms.text(name).to_owned()).collect();
        let (left, right) = (self.fold(lemma.left()), self.fold(lemma.right()));
        let derivation = chain.map(|chain| self.derivation(chain)).transpose()?;
        Ok(Lemma { label, left, right, variables, derivation })
    }

    fn derivation(&mut self, chain: &Chain) -> Derived<Derivation> {
        let runs: Vec<_> = chain
            .steps
            .chunk_by(|a, b| self.only_rearranges(a) && self.only_rearranges(b))
            .collect();
        let mut derivation = Derivation { terms: Vec::new(), lines: Vec::new() };
        let mut arriving: Option<(&Step, FxHashSet<Term>)> = None;
        let mut term = chain.start;
        for run in runs.iter().map(Some).chain([None]) {
            self.kernel.watch().look()?;
            let leaving = run.and_then(|run| run.first()).map(|step| (step, self.opened(step)));
            let views = arriving.iter().chain(&leaving);
            let views: Vec<_> =
                views.map(|(step, opened)| View { place: &step.place, opened }).collect();
            derivation.terms.push(self.abbreviator.fold_around(
                self.kernel.terms_mut(),
                term,
                &views,
            ));
            if let Some(run @ [.., last]) = run {
                derivation.lines.push(self.line(run));
                arriving = Some((last, self.opened(last)));
                term = last.whole.right();
            }
        }
        Ok(derivation)
    }

    /// The laws of a step that only reorders or rebrackets a choice, or drops a `STOP` or a repeat.
    fn rearranging_laws(&self, step: &Step) -> Vec<LawId> {
        match *self.kernel.rule(step.cited) {
            _ if self.outline.number(step.cited).is_some() => Vec::new(),
            Rule::Rearrangement(_, structure) => structure.laws().collect(),
            Rule::Law(id, _) if self.kernel.theory().is_structural(id) => vec![id],
            _ => Vec::new(),
        }
    }

    fn only_rearranges(&self, step: &Step) -> bool {
        !self.rearranging_laws(step).is_empty()
    }

    fn line(&mut self, run: &[Step]) -> Line {
        let step = &run[0];
        let lemma =
            self.outline.lemma_in(self.kernel, step.cited).and_then(|l| self.outline.number(l));
        let (reason, values) = match (run, lemma, self.kernel.rule(step.cited)) {
            ([_], Some(number), _) => (Reason::Lemma(number), self.substitution(step)),
            ([_], _, Rule::Law(id, _)) => (Reason::Law(*id), self.substitution(step)),
            _ => {
                let laws = run.iter().flat_map(|step| self.rearranging_laws(step));
                let laws: std::collections::BTreeSet<_> = laws.collect();
                let shared = |other: &Step| {
                    step.place.iter().zip(&other.place).take_while(|(a, b)| a == b).count()
                };
                let place = step.place[..run.iter().map(shared).min().unwrap_or(0)].to_vec();
                let reason = Reason::Rearranging(laws.into_iter().collect());
                return Line { place, reason, direction: Direction::Forward, values: Vec::new() };
            }
        };
        let mut fold = |term| Ok::<_, std::convert::Infallible>(self.fold(term));
        let values = values.into_iter().map(|(name, value)| {
            let Ok(value) = value.try_map_processes(&mut fold);
            (name, value)
        });
        Line {
            place: step.place.clone(),
            reason,
            direction: step.direction,
            values: values.collect(),
        }
    }

    fn substitution(&self, step: &Step) -> Vec<(String, Value)> {
        match self.kernel.rule(step.cited) {
            _ if self.outline.number(step.cited).is_some() => Vec::new(),
            Rule::Law(id, values) => {
                let variables = self.kernel.theory().law(*id).equation.variables.iter();
                variables
                    .map(|variable| variable.name.clone())
                    .zip(values.iter().cloned())
                    .collect()
            }
            Rule::Instance(_, values) => {
                let name = |variable| self.kernel.terms().show(variable).to_string();
                values
                    .iter()
                    .map(|&(variable, value)| (name(variable), Value::Process(value)))
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    /// The subterms that a step's law or lemma looks inside, on either side.
    fn opened(&self, step: &Step) -> FxHashSet<Term> {
        let substitution = self.substitution(step);
        let values: FxHashSet<_> =
            substitution.iter().flat_map(|(_, value)| value.processes()).collect();
        let rule = self.kernel.rule(step.cited);
        let is_inside = |term: Term| match (rule, self.kernel.node(term)) {
            _ if self.outline.number(step.cited).is_some() => false,
            (Rule::Rearrangement(choice, _), node) => {
                matches!(node, Node::Binary(op, ..) if op == choice.op())
            }
            _ => !values.contains(&term),
        };
        let mut opened = FxHashSet::default();
        let mut pending = vec![step.cited.left(), step.cited.right()];
        while let Some(term) = pending.pop() {
            if is_inside(term) && opened.insert(term) {
                pending.extend(self.kernel.node(term).operands());
            }
        }
        opened
    }
}
