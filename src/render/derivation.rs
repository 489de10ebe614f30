//! A proof as a section for people: names, lemmas and the goal's chain.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::abbreviate::{Abbreviator, View};
use super::document::{
    Derivation, Division, Element, Inference, Inline, Proposition, Reason, Tone, Topic, say,
};
use super::{Medium, counted};
use crate::kernel::theory::{Choice, LawId, Value};
use crate::kernel::{Kernel, Relation, Rule, Theorem};
use crate::prove::{Chain, Derived, Outline, Proof, Step, Tactics};
use crate::term::{Node, Term};

/// The proof in full, or only its length if it has more than `most_steps`, or terms to match.
pub fn section(
    kernel: &mut Kernel,
    proof: &Proof,
    medium: Medium,
    most_steps: usize,
) -> Derived<Division> {
    let outline = Outline::of(kernel, proof.theorem(), |theorem| proof.name_of(theorem).is_some());
    let worked = WorkedProof::new(kernel, proof, &outline, most_steps)?;
    let is_titled = medium == Medium::Browser || medium == Medium::Print && worked.is_some();
    let mut elements = match worked {
        Some(worked) => worked.arrange(proof.goal().relation, medium),
        None => {
            let steps = counted(outline.steps, "step");
            let lemmas = counted(outline.lemmas.len(), "lemma");
            let length = format!("The derivation is long: {steps}, with {lemmas}. ");
            let summary = say![length, Inline::Code("--full"), " shows it whole."];
            vec![Element::Paragraph(Tone::Plain, summary)]
        }
    };
    if medium == Medium::Terminal {
        elements.insert(0, Element::Laws(proof.law_ids().to_vec()));
    }
    let title = is_titled.then(|| "Derivation".to_owned());
    Ok(Division { topic: Topic::Derivation, title, elements })
}

/// Its terms are abbreviated by `names`.
struct WorkedProof {
    names: Vec<(String, Term)>,
    /// Each after those that it cites.
    lemmas: Vec<Proposition>,
    main: Derivation,
}

impl WorkedProof {
    /// Terms up to this size are printed with no names but the user's.
    const LARGEST_PLAIN: u32 = 120;
    /// Nodes that count as one step against the length allowed.
    const NODES_PER_STEP: usize = 250;

    fn new(
        kernel: &mut Kernel,
        proof: &Proof,
        outline: &Outline,
        most_steps: usize,
    ) -> Derived<Option<WorkedProof>> {
        if outline.steps > most_steps {
            return Ok(None);
        }
        let (mut chains, mut labels, mut numbered) = (Vec::new(), Vec::new(), 0);
        for &lemma in &outline.lemmas {
            let name = proof.name_of(lemma);
            numbered += usize::from(name.is_none());
            labels.push(name.map_or_else(|| format!("Lemma {numbered}"), str::to_owned));
            chains.push(name.is_none().then(|| outline.chain(kernel, lemma)).transpose()?);
        }
        let (goal, theorem) = (proof.goal(), proof.theorem());
        let main = outline.chain(kernel, theorem)?;

        let steps = chains.iter().flatten().chain([&main]).flat_map(|chain| &chain.steps);
        let statements = outline.lemmas.iter().chain([&theorem]).map(|lemma| lemma.left());
        let roots: Vec<_> = statements.chain(steps.map(|step| step.whole.right())).collect();
        let abbreviator = Abbreviator::new(kernel.terms(), &roots, true, Self::LARGEST_PLAIN);
        let mut builder = ChainBuilder { kernel, outline, labels, within: theorem, abbreviator };

        let lemmas = chains.iter().enumerate().map(|(at, chain)| builder.lemma(at, chain.as_ref()));
        let lemmas = lemmas.collect::<Derived<Vec<_>>>()?;
        builder.within = theorem;
        let main = builder.derivation(&main)?;
        // The verdict states the goal with the user's names, so those are defined too.
        builder.fold(goal.left);
        builder.fold(goal.right);
        let names = builder.abbreviator.definitions;

        let derivations = lemmas.iter().flat_map(|lemma| &lemma.derivation).chain([&main]);
        let shown = derivations.flat_map(|it| &it.terms).chain(names.iter().map(|(_, body)| body));
        let nodes: usize = shown.map(|&term| kernel.terms().facts(term).size as usize).sum();
        Ok((nodes / Self::NODES_PER_STEP <= most_steps).then_some(WorkedProof {
            names,
            lemmas,
            main,
        }))
    }

    /// A page that steps through the proof starts with the goal. Elsewhere the goal comes last.
    fn arrange(self, relation: Relation, medium: Medium) -> Vec<Element> {
        let WorkedProof { names, lemmas, main } = self;
        let mut support = Vec::new();
        if !names.is_empty() {
            support.extend([Element::Heading("Names"), Element::Names(names)]);
        }
        if medium == Medium::Browser && !lemmas.is_empty() {
            support.push(Element::Heading("Lemmas"));
        }
        support.extend(lemmas.into_iter().map(Element::Lemma));

        let mut lead = match (medium, relation, main.inferences.is_empty()) {
            (Medium::Terminal, ..) | (_, Relation::Equals, false) => Vec::new(),
            (_, Relation::Refines, _) => {
                say![Inline::Refinement, " is the equation ", Inline::Absorption, "."]
            }
            (Medium::Print, ..) => say!["The two sides are the same term:"],
            (Medium::Browser, ..) => say!["The two sides are the same term."],
        };
        let mut goal = Vec::new();
        match medium {
            Medium::Terminal if !support.is_empty() => goal.push(Element::Heading("Goal")),
            Medium::Print if !support.is_empty() => {
                let gap = if lead.is_empty() { "" } else { " " };
                lead.splice(0..0, say![Inline::Strong("The goal.".to_owned()), gap]);
            }
            _ => {}
        }
        goal.extend((!lead.is_empty()).then_some(Element::Paragraph(Tone::Plain, lead)));
        goal.push(Element::Proof(main));
        let parts = if medium == Medium::Browser { [goal, support] } else { [support, goal] };
        parts.into_iter().flatten().collect()
    }
}

/// What a step of a chain rests on.
enum Appeal<'a> {
    /// A lemma as it stands, however that was proved.
    WholeLemma,
    Instance(&'a [(Term, Term)]),
    Law(LawId, &'a [Value]),
    Rearrangement(Choice),
    Equality,
}

struct ChainBuilder<'a> {
    kernel: &'a mut Kernel,
    outline: &'a Outline,
    /// Of the outline's lemmas.
    labels: Vec<String>,
    /// The theorem whose chain is being laid out.
    within: Theorem,
    abbreviator: Abbreviator,
}

impl ChainBuilder<'_> {
    fn fold(&mut self, term: Term) -> Term {
        self.abbreviator.fold(self.kernel.terms_mut(), term)
    }

    fn lemma(&mut self, at: usize, chain: Option<&Chain>) -> Derived<Proposition> {
        let (terms, lemma) = (self.kernel.terms(), self.outline.lemmas[at]);
        self.within = lemma;
        let sides = [lemma.left(), lemma.right()];
        let variables = terms.free_variables(sides);
        let variables = variables.into_iter().map(|name| terms.text(name).to_owned()).collect();
        let sides = sides.map(|side| self.fold(side));
        let derivation = chain.map(|chain| self.derivation(chain)).transpose()?;
        let label = self.labels[at].clone();
        Ok(Proposition { number: at + 1, label, sides, variables, derivation })
    }

    fn derivation(&mut self, chain: &Chain) -> Derived<Derivation> {
        let runs: Vec<_> = chain
            .steps
            .chunk_by(|a, b| self.only_rearranges(a) && self.only_rearranges(b))
            .collect();
        let mut derivation = Derivation::default();
        let mut arriving: Option<(&Step, FxHashSet<Term>)> = None;
        let mut term = chain.start;
        for run in runs.iter().map(Some).chain([None]) {
            self.kernel.watch().look()?;
            let leaving = run.and_then(|run| run.first()).map(|step| (step, self.opened(step)));
            let views = arriving.iter().chain(&leaving);
            let views: Vec<_> =
                views.map(|(step, opened)| View { place: &step.place, opened }).collect();
            let terms = self.kernel.terms_mut();
            derivation.terms.push(self.abbreviator.fold_around(terms, term, &views));
            if let Some(run @ [.., last]) = run {
                derivation.inferences.push(self.inference(run));
                arriving = Some((last, self.opened(last)));
                term = last.whole.right();
            }
        }
        Ok(derivation)
    }

    /// The one place where the kernel's rules are told apart.
    fn appeal(&self, step: &Step) -> Appeal<'_> {
        match self.kernel.rule(step.cited) {
            _ if step.cited != self.within && self.outline.number(step.cited).is_some() => {
                Appeal::WholeLemma
            }
            Rule::Law(id, values) => Appeal::Law(*id, values),
            Rule::Instance(_, values) => Appeal::Instance(values),
            Rule::Rearrangement(choice, _) => Appeal::Rearrangement(*choice),
            Rule::Reflexivity
            | Rule::Symmetry(_)
            | Rule::Transitivity(..)
            | Rule::Congruence(..)
            | Rule::Unfolding
            | Rule::Assumption(_)
            | Rule::Fix(..)
            | Rule::Discharge(..)
            | Rule::Cluster(_)
            | Rule::Cycle(_)
            | Rule::Member(_) => Appeal::Equality,
        }
    }

    /// The laws of a step that only reorders or rebrackets a choice, or drops a `STOP` or a repeat.
    fn rearranging_laws(&self, step: &Step) -> Vec<LawId> {
        match self.appeal(step) {
            Appeal::Rearrangement(_) => self.kernel.rule(step.cited).laws().collect(),
            Appeal::Law(id, _) if self.kernel.theory().is_structural(id) => vec![id],
            _ => Vec::new(),
        }
    }

    fn only_rearranges(&self, step: &Step) -> bool {
        !self.rearranging_laws(step).is_empty()
    }

    fn inference(&mut self, run: &[Step]) -> Inference {
        let step = &run[0];
        let lemma = self
            .outline
            .lemma_in(self.kernel, step.cited, self.within)
            .and_then(|l| self.outline.number(l));
        let reason = match (run, lemma, self.appeal(step)) {
            ([_], Some(at), _) => Reason::Lemma(at + 1, self.labels[at].clone()),
            ([_], _, Appeal::Law(id, _)) => Reason::Law(id),
            _ => {
                let laws: BTreeSet<_> =
                    run.iter().flat_map(|it| self.rearranging_laws(it)).collect();
                let shared = |other: &Step| {
                    step.place.iter().zip(&other.place).take_while(|(a, b)| a == b).count()
                };
                let place = step.place[..run.iter().map(shared).min().unwrap_or(0)].to_vec();
                let reason = Reason::Rearranging(Vec::from_iter(laws));
                return Inference { place: Some(place), ..Inference::by(reason) };
            }
        };
        let values = self.substitution(step);
        let mut fold = |term| Ok::<_, std::convert::Infallible>(self.fold(term));
        let values = values.into_iter().map(|(name, value)| {
            let Ok(value) = value.try_map_processes(&mut fold);
            (name, value)
        });
        let (place, direction) = (Some(step.place.clone()), step.direction);
        Inference { reason, direction, place, values: values.collect() }
    }

    fn substitution(&self, step: &Step) -> Vec<(String, Value)> {
        match self.appeal(step) {
            Appeal::Law(id, values) => {
                let variables = self.kernel.theory().law(id).equation.variables.iter();
                variables.map(|it| it.name.clone()).zip(values.iter().cloned()).collect()
            }
            Appeal::Instance(values) => {
                let name = |variable| self.kernel.terms().show(variable).to_string();
                values.iter().map(|&(it, value)| (name(it), Value::Process(value))).collect()
            }
            Appeal::WholeLemma | Appeal::Rearrangement(_) | Appeal::Equality => Vec::new(),
        }
    }

    /// The subterms that a step's law or lemma looks inside, on either side.
    fn opened(&self, step: &Step) -> FxHashSet<Term> {
        let substitution = self.substitution(step);
        let values: FxHashSet<_> =
            substitution.iter().flat_map(|(_, value)| value.processes()).collect();
        let appeal = self.appeal(step);
        let is_inside = |term: Term| match appeal {
            Appeal::WholeLemma => false,
            Appeal::Rearrangement(choice) => {
                matches!(self.kernel.node(term), Node::Binary(op, ..) if op == choice.op())
            }
            Appeal::Law(..) | Appeal::Instance(_) | Appeal::Equality => !values.contains(&term),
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
