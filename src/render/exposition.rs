//! The order in which a proof is told, and what each step cites.
//!
//! Closed lemmas come where the outline has them. A use of guarded recursion is told in one piece:
//! its equations are assumed, then come the lemmas that rest on them, then a chain for each.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::{Family, Kernel, Refusal, Rule, Standing, Theorem};
use crate::prove::{Chain, Derived, Direction, Outline, Proof};
use crate::term::{FxIndexSet, Name, Node, Term, Terms};

pub struct Exposition {
    pub order: Vec<Portion>,
    pub lemmas: Vec<ToldLemma>,
    /// The chain of each assumed equation; that at position 0 is called (1).
    pub equations: Vec<Chain>,
    /// None if the goal is the first equation of the last family.
    pub goal: Option<Chain>,
    lemma_positions: FxHashMap<Theorem, usize>,
    equation_positions: FxHashMap<(Family, Term, Term), usize>,
}

/// With positions among the lemmas or the equations.
pub enum Portion {
    Lemma(usize),
    Assume(Range<usize>),
    Equation(usize),
    Discharge(Range<usize>),
}

pub struct ToldLemma {
    pub theorem: Theorem,
    pub label: String,
    pub argument: LemmaArgument,
}

pub enum LemmaArgument {
    /// The user proved and named it.
    Earlier,
    Chain(Chain),
    /// The terms on a cycle of silent steps, and the premises that say something.
    Cycle(Vec<Term>, Vec<Theorem>),
}

/// What a step cites.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Warrant {
    /// A law or a rearrangement, which the step's own rule names.
    Laws,
    Lemma(usize),
    Equation(usize),
    Definition(Name),
    /// Of a `mu`.
    Unfolding,
    /// Both terms lie on the cycle of this lemma.
    Member(usize),
}

impl Exposition {
    /// `spell` gives the chain of a theorem, citing the outline's lemmas.
    pub fn new<'a>(
        kernel: &mut Kernel,
        root: Theorem,
        outline: &Outline,
        name_of: impl Fn(Theorem) -> Option<&'a str>,
        mut spell: impl FnMut(&mut Kernel, Theorem) -> Derived<Chain>,
    ) -> Derived<Exposition> {
        let is_block =
            matches!(kernel.rule(root), Rule::Fix(..) | Rule::Cluster(_) | Rule::Cycle(_));
        let told: Vec<_> = outline.lemmas.iter().copied().chain(is_block.then_some(root)).collect();
        let name_of = |theorem| name_of(theorem).filter(|_| theorem != root);
        let (mut arguments, mut families) = (FxHashMap::default(), FxHashMap::default());
        for &theorem in &told {
            let argument = match kernel.rule(theorem) {
                _ if name_of(theorem).is_some() => LemmaArgument::Earlier,
                Rule::Fix(family, proofs) => {
                    let said = proofs.iter().copied().filter(|it| it.left() != it.right());
                    families.insert(theorem, (*family, said.collect::<Vec<_>>()));
                    continue;
                }
                Rule::Discharge(..) | Rule::Member(_) => continue,
                Rule::Cluster(cycle) | Rule::Cycle(cycle) => LemmaArgument::Cycle(
                    cycle.nodes.iter().copied().collect(),
                    cycle.premises.iter().copied().filter(|it| !it.is_trivial()).collect(),
                ),
                Rule::Reflexivity
                | Rule::Symmetry(_)
                | Rule::Transitivity(..)
                | Rule::Congruence(..)
                | Rule::Law(..)
                | Rule::Instance(..)
                | Rule::Rearrangement(..)
                | Rule::Unfolding
                | Rule::Assumption(_) => LemmaArgument::Chain(spell(kernel, theorem)?),
            };
            arguments.insert(theorem, argument);
        }
        let goal = (!families.contains_key(&root)).then(|| spell(kernel, root)).transpose()?;
        let (order, lemmas, equations, lemma_positions, equation_positions) = Default::default();
        let mut this =
            Exposition { order, lemmas, equations, goal, lemma_positions, equation_positions };

        let mut assumed = 0;
        let mut chains = FxHashMap::default();
        for (family, proofs) in told.iter().filter_map(|theorem| families.get(theorem)) {
            for proof in proofs {
                this.equation_positions
                    .entry((*family, proof.left(), proof.right()))
                    .or_insert(assumed);
                assumed += 1;
            }
        }
        // An equation's proof is a lemma too only if another chain goes by it.
        let cited = this.cited(kernel, &arguments);
        for &proof in families.values().flat_map(|(_, proofs)| proofs) {
            if !cited.contains(&proof)
                && let Some(LemmaArgument::Chain(chain)) = arguments.get(&proof)
            {
                chains.insert(proof, chain.clone());
                arguments.remove(&proof);
            }
        }
        let mut dependent: FxHashMap<Family, Vec<Theorem>> = FxHashMap::default();
        for &theorem in &told {
            if let Standing::Guarded(family) | Standing::Bare(family) = kernel.standing(theorem) {
                dependent.entry(family).or_default().push(theorem);
            }
        }

        let mut numbered = 0;
        let mut tell = |this: &mut Exposition, theorem| {
            let Some(argument) = arguments.remove(&theorem) else { return };
            let name = name_of(theorem);
            numbered += usize::from(name.is_none());
            let label = name.map_or_else(|| format!("Lemma {numbered}"), str::to_owned);
            this.order.push(Portion::Lemma(this.lemmas.len()));
            this.lemma_positions.insert(theorem, this.lemmas.len());
            this.lemmas.push(ToldLemma { theorem, label, argument });
        };
        for &theorem in &told {
            let Some((family, proofs)) = families.get(&theorem) else {
                if kernel.standing(theorem) == Standing::Closed {
                    tell(&mut this, theorem);
                }
                continue;
            };
            let positions = this.equations.len()..this.equations.len() + proofs.len();
            this.order.push(Portion::Assume(positions.clone()));
            dependent.remove(family).into_iter().flatten().for_each(|it| tell(&mut this, it));
            for &proof in proofs {
                let mut chain = chains.get(&proof).cloned().unwrap_or(Chain::new(proof.left()));
                if chain.steps.is_empty() {
                    chain.push(kernel, &[], proof, Direction::Forward)?;
                }
                this.order.push(Portion::Equation(this.equations.len()));
                this.equations.push(chain);
            }
            this.order.push(Portion::Discharge(positions));
        }
        Ok(this)
    }

    /// The theorems that a chain or a cycle goes by.
    fn cited(
        &self,
        kernel: &Kernel,
        arguments: &FxHashMap<Theorem, LemmaArgument>,
    ) -> FxHashSet<Theorem> {
        let mut pending: Vec<_> =
            self.goal.iter().flat_map(|it| &it.steps).map(|it| it.cited).collect();
        for (&within, argument) in arguments {
            match argument {
                LemmaArgument::Earlier => {}
                LemmaArgument::Cycle(_, premises) => pending.extend(premises),
                LemmaArgument::Chain(chain) => {
                    pending
                        .extend(chain.steps.iter().map(|it| it.cited).filter(|&it| it != within));
                }
            }
        }
        let mut cited = FxHashSet::default();
        while let Some(theorem) = pending.pop() {
            if let Rule::Instance(inner, _) | Rule::Discharge(_, inner) = *kernel.rule(theorem)
                && self.equation_of(kernel, theorem).is_none()
            {
                pending.push(inner);
            }
            cited.insert(theorem);
        }
        cited
    }

    /// The position of the equation that a theorem assumes, or has by guarded recursion.
    fn equation_of(&self, kernel: &Kernel, theorem: Theorem) -> Option<usize> {
        let source =
            if let Rule::Discharge(fixed, _) = *kernel.rule(theorem) { fixed } else { theorem };
        let (Rule::Assumption(family) | Rule::Fix(family, _)) = *kernel.rule(source) else {
            return None;
        };
        self.equation_positions.get(&(family, theorem.left(), theorem.right())).copied()
    }

    /// Whether a step in the chain of the lemma `within` cites another as it stands.
    pub fn is_other_lemma(&self, cited: Theorem, within: Option<Theorem>) -> bool {
        Some(cited) != within && self.lemma_positions.contains_key(&cited)
    }

    /// `within` is the lemma whose chain the step is in, if it is in a lemma's.
    pub fn warrant(
        &self,
        kernel: &Kernel,
        cited: Theorem,
        within: Option<Theorem>,
    ) -> Derived<Warrant> {
        if self.is_other_lemma(cited, within) {
            return Ok(Warrant::Lemma(self.lemma_positions[&cited]));
        }
        if let Some(position) = self.equation_of(kernel, cited) {
            return Ok(Warrant::Equation(position));
        }
        match *kernel.rule(cited) {
            Rule::Law(..) | Rule::Rearrangement(..) => Ok(Warrant::Laws),
            Rule::Instance(inner, _) | Rule::Discharge(_, inner) => {
                self.warrant(kernel, inner, None)
            }
            Rule::Unfolding => Ok(match kernel.terms().node(cited.left()) {
                Node::Call(name) => Warrant::Definition(name),
                _ => Warrant::Unfolding,
            }),
            Rule::Member(cycle) => {
                Ok(Warrant::Member(*self.lemma_positions.get(&cycle).ok_or(Refusal::Gap)?))
            }
            Rule::Reflexivity
            | Rule::Symmetry(_)
            | Rule::Transitivity(..)
            | Rule::Congruence(..)
            | Rule::Assumption(_)
            | Rule::Fix(..)
            | Rule::Cluster(_)
            | Rule::Cycle(_) => Err(Refusal::Gap.into()),
        }
    }

    pub fn chains(&self) -> impl Iterator<Item = &Chain> {
        let lemmas = self.lemmas.iter().filter_map(|lemma| match &lemma.argument {
            LemmaArgument::Chain(chain) => Some(chain),
            LemmaArgument::Earlier | LemmaArgument::Cycle(..) => None,
        });
        lemmas.chain(&self.equations).chain(&self.goal)
    }
}

/// The definitions that a proof shows: those of the goal's names, then of the names in these.
pub fn shown_definitions(terms: &Terms, proof: &Proof) -> Vec<(Name, Term)> {
    let all = Vec::from_iter(proof.definitions());
    let bodies: FxHashMap<_, _> = all.iter().copied().collect();
    let mut ordered = FxIndexSet::default();
    let (mut roots, mut next) = (vec![proof.goal().left, proof.goal().right], 0);
    while ordered.len() < all.len() {
        for part in terms.subterms(roots) {
            if let Node::Call(name) = terms.node(part) {
                ordered.extend(bodies.get(&name).map(|&body| (name, body)));
            }
        }
        let Some(&(_, body)) = ordered.get_index(next) else { break };
        (roots, next) = (vec![body], next + 1);
    }
    ordered.extend(all.iter().copied());
    ordered.into_iter().collect()
}
