//! What a person gives as the reason for a step: `S1, right to left`, `E2, E3`, `Lemma 2`.

use crate::base::Diagnostic;
use crate::cspm::nearest;
use crate::kernel::theory::pattern::{Pattern, Sort};
use crate::kernel::theory::{LawId, Logic, Origin, Theory};
use crate::kernel::{Kernel, Theorem};
use crate::prove::{Direction, NamedLemma, Tactics};

/// An equation that a step can use.
#[derive(Clone, Debug)]
pub enum Cited {
    Law(LawId),
    Lemma(NamedLemma),
}

impl Cited {
    /// The theory's laws, then the lemmas.
    pub fn all(kernel: &Kernel, lemmas: &[NamedLemma]) -> Vec<Cited> {
        let laws = kernel
            .theory()
            .own_laws()
            .filter(|(_, law)| law.origin != Origin::Extension)
            .map(|(id, _)| Cited::Law(id));
        laws.chain(lemmas.iter().cloned().map(Cited::Lemma)).collect()
    }

    /// The law or lemma of this name, in any case if that leaves no doubt.
    pub fn named(kernel: &Kernel, lemmas: &[NamedLemma], name: &str) -> Result<Cited, Diagnostic> {
        let lemma = lemmas.iter().rfind(|lemma| lemma.name == name).cloned().map(Cited::Lemma);
        if let Some(cited) = lemma.or_else(|| kernel.theory().find(name).map(Cited::Law)) {
            return Ok(cited);
        }
        let all = Cited::all(kernel, lemmas);
        let mut loose = all.iter().filter(|cited| cited.name(kernel).eq_ignore_ascii_case(name));
        if let Some(cited) = loose.next().filter(|_| loose.next().is_none()) {
            return Ok(cited.clone());
        }
        let logic = kernel.theory().logic();
        let has_it = |&logic: &Logic| Theory::built_in(logic).find(name).is_some();
        let names = all.iter().map(|cited| cited.name(kernel));
        let help = match (has_it(&logic), Logic::ALL.into_iter().find(has_it)) {
            (true, _) => "--without or --axioms has left it out".to_owned(),
            (_, Some(other)) => {
                let model = other.model();
                format!("it is a law of {} (--model {})", model.description(), model.key())
            }
            _ if let Some(near) = nearest(name, names) => format!("did you mean `{near}`?"),
            _ => "`cspeq axioms` lists the laws".to_owned(),
        };
        Err(Diagnostic::invalid(format!("there is no law `{name}`")).with_help(help))
    }

    pub fn name<'a>(&'a self, kernel: &'a Kernel) -> &'a str {
        match self {
            Cited::Law(id) => &kernel.theory().law(*id).name,
            Cited::Lemma(lemma) => &lemma.name,
        }
    }

    pub fn statement(&self, kernel: &Kernel) -> String {
        const WIDTH: usize = 200;
        match self {
            Cited::Law(id) => kernel.theory().law(*id).statement.clone(),
            Cited::Lemma(NamedLemma { theorem, .. }) => {
                let side = |term| kernel.terms().brief(term, WIDTH);
                format!("{} = {}", side(theorem.left()), side(theorem.right()))
            }
        }
    }

    /// Whether the law speaks of choices with any number of operands.
    pub fn is_indexed(&self, kernel: &Kernel) -> bool {
        let Cited::Law(id) = self else { return false };
        let variables = &kernel.theory().law(*id).equation.variables;
        variables.iter().any(|variable| variable.sort == Sort::IndexSet)
    }

    /// Whether it only reorders or rebrackets a choice, or drops a `STOP` or a repeat.
    pub fn only_rearranges(&self, kernel: &Kernel) -> bool {
        matches!(self, Cited::Law(id) if kernel.theory().is_structural(*id))
    }

    /// Whether it rewrites any term whatever in this direction.
    pub fn applies_everywhere(&self, kernel: &Kernel, direction: Direction) -> bool {
        match self {
            Cited::Law(id) => {
                let equation = &kernel.theory().law(*id).equation;
                matches!(direction.orient((&equation.left, &equation.right)).0, Pattern::Var(_))
            }
            Cited::Lemma(NamedLemma { theorem, .. }) => {
                let (from, _) = direction.orient((theorem.left(), theorem.right()));
                matches!(kernel.node(from), crate::term::Node::Var(_))
            }
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Citation {
    pub cited: Vec<Cited>,
    /// None allows either.
    pub direction: Option<Direction>,
    /// Whether choices may be rearranged at will.
    pub rearranging: bool,
}

impl Citation {
    pub const REARRANGING: Citation =
        Citation { cited: Vec::new(), direction: None, rearranging: true };

    pub fn of(cited: Cited, direction: Option<Direction>) -> Citation {
        Citation { cited: vec![cited], direction, rearranging: false }
    }

    pub fn parse(kernel: &Kernel, lemmas: &[NamedLemma], text: &str) -> Result<Self, Diagnostic> {
        let mut citation = Citation::default();
        let words: Vec<_> =
            text.split([',', ';', '(', ')']).flat_map(str::split_whitespace).collect();
        let mut rest = words.as_slice();
        while let [word, after @ ..] = rest {
            let named = |name: &str| Cited::named(kernel, lemmas, name);
            let mut point = |direction| citation.direction = Some(direction);
            rest = match rest {
                [lemma, number, after @ ..]
                    if lemma.eq_ignore_ascii_case("lemma") && number.parse::<usize>().is_ok() =>
                {
                    citation.cited.push(named(&format!("Lemma {number}"))?);
                    after
                }
                ["right", "to", "left", after @ ..]
                | ["backwards" | "backward" | "<-", after @ ..] => {
                    point(Direction::Backward);
                    after
                }
                ["left", "to", "right", after @ ..]
                | ["forwards" | "forward" | "->", after @ ..] => {
                    point(Direction::Forward);
                    after
                }
                ["an", "added", "law", after @ ..] => after,
                ["by" | "and" | "then" | "law" | "lemma" | "twice" | "from", ..] => after,
                ["rearranging" | "rearrange", ..] => {
                    citation.rearranging = true;
                    after
                }
                _ => {
                    citation.cited.push(named(word)?);
                    after
                }
            };
        }
        Ok(citation)
    }

    pub fn is_empty(&self) -> bool {
        self.cited.is_empty() && !self.rearranging
    }

    pub fn directions(&self) -> impl Iterator<Item = Direction> {
        Direction::BOTH.into_iter().filter(|&way| self.direction.is_none_or(|only| only == way))
    }

    /// The names of what `step` plainly does without. Laws that only rearrange are cited in bulk.
    pub fn unused<'a>(&'a self, kernel: &'a Kernel, step: Theorem) -> Vec<&'a str> {
        let used = kernel.laws_used(step);
        let is_unused = |cited: &&Cited| match cited {
            Cited::Law(id) => !cited.only_rearranges(kernel) && !used.contains(id),
            Cited::Lemma(lemma) => {
                kernel.laws_used(lemma.theorem).iter().any(|id| !used.contains(id))
            }
        };
        self.cited.iter().filter(is_unused).map(|cited| cited.name(kernel)).collect()
    }

    /// In the words that [`Citation::parse`] reads.
    pub fn text(&self, kernel: &Kernel) -> String {
        let mut parts: Vec<_> = self.cited.iter().map(|cited| cited.name(kernel)).collect();
        parts.extend(self.rearranging.then_some("rearranging"));
        parts.extend((self.direction == Some(Direction::Backward)).then_some("right to left"));
        parts.join(", ")
    }
}
