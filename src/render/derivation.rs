//! A proof as a section for people: definitions, names, lemmas, assumed equations and the goal.

use std::ops::Range;

use super::abbreviate::Abbreviator;
use super::document::{
    CycleLemma, Derivation, Division, Element, Inference, Inline, Proposition, Tone, Topic, say,
};
use super::exposition::{Exposition, LemmaArgument, Portion, shown_definitions};
use super::inferences::ChainBuilder;
use super::{Medium, counted};
use crate::kernel::{Kernel, Relation, Standing};
use crate::prove::{Derived, Outline, Proof};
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

/// Its terms are abbreviated by `names`, those of the definitions excepted.
struct WorkedProof {
    definitions: Vec<(String, Term)>,
    names: Vec<(String, Term)>,
    /// Each after those that it cites.
    parts: Vec<(PartRole, Element)>,
    /// None if the goal is an assumed equation.
    main: Option<Derivation>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum PartRole {
    ClosedLemma,
    /// A lemma that rests on assumed equations.
    DependentLemma,
    Recursion,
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
        let (goal, theorem) = (proof.goal(), proof.theorem());
        let spell = |kernel: &mut Kernel, theorem| outline.chain(kernel, theorem);
        let exposition = &Exposition::new(kernel, theorem, outline, |it| proof.name_of(it), spell)?;
        let definitions = shown_definitions(kernel.terms(), proof);

        let steps = exposition.chains().flat_map(|chain| &chain.steps);
        let statements = outline.lemmas.iter().chain([&theorem]).map(|lemma| lemma.left());
        let mut roots: Vec<_> = statements.chain(steps.map(|step| step.whole.right())).collect();
        for lemma in &exposition.lemmas {
            if let LemmaArgument::Cycle(members, premises) = &lemma.argument {
                let results = premises.iter().chain([&lemma.theorem]).map(|it| it.right());
                roots.extend(members.iter().copied().chain(results));
            }
        }
        // No abbreviation may have the name of a definition.
        roots.extend(definitions.iter().map(|it| kernel.terms_mut().add(Node::Call(it.0))));
        let abbreviator = Abbreviator::new(kernel.terms(), &roots, true, Self::LARGEST_PLAIN);
        let mut builder = ChainBuilder { kernel, exposition, within: None, abbreviator, nodes: 0 };

        let parts = exposition.order.iter().map(|portion| part(&mut builder, portion));
        let parts = parts.collect::<Derived<Vec<_>>>()?;
        let main = exposition.goal.as_ref().map(|it| builder.derivation(it, None)).transpose()?;
        // The verdict states the goal with the user's names, so those are defined too.
        builder.fold(goal.left);
        builder.fold(goal.right);
        let (names, in_chains) = (builder.abbreviator.definitions, builder.nodes);

        let terms = kernel.terms();
        let definitions: Vec<_> = definitions
            .into_iter()
            .map(|(name, body)| (terms.text(name).to_owned(), body))
            .collect();
        let bodies = names.iter().chain(&definitions).map(|it| terms.facts(it.1).size as usize);
        let is_short = (in_chains + bodies.sum::<usize>()) / Self::NODES_PER_STEP <= most_steps;
        Ok(is_short.then_some(WorkedProof { definitions, names, parts, main }))
    }

    /// A page that steps through the proof starts with the goal. Elsewhere the goal comes last.
    fn arrange(self, relation: Relation, medium: Medium) -> Vec<Element> {
        let WorkedProof { definitions, names, parts, main } = self;
        let listed = |title, list: Vec<_>| match list.is_empty() {
            true => Vec::new(),
            false => vec![Element::Heading(title), Element::Names(list)],
        };
        let (definitions, mut support) =
            (listed("Definitions", definitions), listed("Names", names));
        if medium == Medium::Browser {
            support.extend(chains_first(parts));
        } else {
            support.extend(parts.into_iter().map(|(_, element)| element));
        }

        let is_trivial = main.as_ref().is_some_and(|main| main.inferences.is_empty());
        let mut lead = match (medium, relation, is_trivial) {
            (Medium::Terminal, ..) | (_, Relation::Equals, false) => Vec::new(),
            (_, Relation::Refines, _) => {
                say![Inline::Refinement, " is the equation ", Inline::Absorption, "."]
            }
            (Medium::Print, ..) => say!["The two sides are the same term:"],
            (Medium::Browser, ..) => say!["The two sides are the same term."],
        };
        let mut goal = Vec::new();
        let needs_title = main.is_some() && !(support.is_empty() && definitions.is_empty());
        match medium {
            Medium::Terminal if needs_title => goal.push(Element::Heading("Goal")),
            Medium::Browser if needs_title && !definitions.is_empty() => {
                goal.push(Element::Heading("Goal"));
            }
            Medium::Print if needs_title => {
                let gap = if lead.is_empty() { "" } else { " " };
                lead.splice(0..0, say![Inline::Strong("The goal.".to_owned()), gap]);
            }
            _ => {}
        }
        goal.extend((!lead.is_empty()).then_some(Element::Paragraph(Tone::Plain, lead)));
        goal.extend(main.map(Element::Proof));
        let rest = if medium == Medium::Browser { [goal, support] } else { [support, goal] };
        definitions.into_iter().chain(rest.into_iter().flatten()).collect()
    }
}

/// On a page, lemmas are opened from the steps that cite them, so they come after the equations.
fn chains_first(parts: Vec<(PartRole, Element)>) -> Vec<Element> {
    let (mut elements, mut closed, mut dependent) = (Vec::new(), Vec::new(), Vec::new());
    for (role, element) in parts {
        match role {
            PartRole::Recursion => elements.push(element),
            PartRole::ClosedLemma => closed.push(element),
            PartRole::DependentLemma => dependent.push(element),
        }
    }
    for (title, lemmas) in [("Lemmas", closed), ("Lemmas that use the assumptions", dependent)] {
        elements.extend((!lemmas.is_empty()).then_some(Element::Heading(title)));
        elements.extend(lemmas);
    }
    elements
}

fn part(builder: &mut ChainBuilder<'_>, portion: &Portion) -> Derived<(PartRole, Element)> {
    let equations = &builder.exposition.equations;
    let mut sides =
        |at: usize| [equations[at].start, equations[at].end()].map(|it| builder.fold(it));
    let element = match *portion {
        Portion::Lemma(at) => return lemma(builder, at),
        Portion::Assume(ref positions) => {
            Element::Assumptions(positions.clone().map(|at| (at + 1, sides(at))).collect())
        }
        Portion::Equation(at) => Element::Equation(Proposition {
            number: at + 1,
            label: format!("Equation ({})", at + 1),
            sides: sides(at),
            variables: Vec::new(),
            derivation: Some(builder.derivation(&equations[at], None)?),
        }),
        Portion::Discharge(ref positions) => {
            Element::Paragraph(Tone::Plain, say![discharged(positions)])
        }
    };
    Ok((PartRole::Recursion, element))
}

fn discharged(positions: &Range<usize>) -> String {
    let (first, last) = (positions.start + 1, positions.end);
    match positions.len() {
        1 => format!("So, by guarded recursion, ({first}) holds."),
        2 => format!("So, by guarded recursion, ({first}) and ({last}) hold."),
        _ => format!("So, by guarded recursion, ({first}) to ({last}) hold."),
    }
}

fn lemma(builder: &mut ChainBuilder<'_>, at: usize) -> Derived<(PartRole, Element)> {
    let (terms, told) = (builder.kernel.terms(), &builder.exposition.lemmas[at]);
    let sides = [told.theorem.left(), told.theorem.right()];
    let is_closed = builder.kernel.standing(told.theorem) == Standing::Closed;
    let variables = terms.free_variables(sides).into_iter().filter(|_| is_closed);
    let variables = variables.map(|name| terms.text(name).to_owned()).collect();
    let (number, label, sides) = (at + 1, told.label.clone(), sides.map(|it| builder.fold(it)));
    let mut lemma = Proposition { number, label, sides, variables, derivation: None };
    let element = match &told.argument {
        LemmaArgument::Earlier => Element::Lemma(lemma),
        LemmaArgument::Chain(chain) => {
            lemma.derivation = Some(builder.derivation(chain, Some(told.theorem))?);
            Element::Lemma(lemma)
        }
        LemmaArgument::Cycle(members, premises) => {
            let members = members.iter().map(|&member| builder.shown(member)).collect();
            let premises = premises.iter().map(|&premise| {
                let reason = builder.reason(premise, None)?;
                Ok((
                    [premise.left(), premise.right()].map(|it| builder.shown(it)),
                    Inference::by(reason),
                ))
            });
            Element::Cycle(CycleLemma {
                lemma,
                members,
                premises: premises.collect::<Derived<_>>()?,
            })
        }
    };
    Ok((if is_closed { PartRole::ClosedLemma } else { PartRole::DependentLemma }, element))
}
