//! What a person gives as the reason for a step: `S1, right to left`, `E2, E3`, `Lemma 2`,
//! `definition of VM`, `(1)`.

use crate::base::Diagnostic;
use crate::cspm::nearest;
use crate::kernel::theory::pattern::{Pattern, Sort};
use crate::kernel::theory::{LawId, Logic, Origin, Theory};
use crate::kernel::{Kernel, Theorem};
use crate::prove::{Derived, Direction, NamedLemma, Tactics};
use crate::term::Term;

/// An equation that a step can use.
#[derive(Clone, Debug)]
pub enum Cited {
    Law(LawId),
    /// Also a definition, or an assumed equation.
    Lemma(NamedLemma),
    /// Of any `mu`, or by any of these definitions.
    Unfolding(Vec<Theorem>),
    /// The members of this lemma's cycle of silent steps are equal.
    Cycle(NamedLemma),
}

impl Cited {
    /// Every law of the theory, then the lemmas.
    pub fn all(kernel: &Kernel, lemmas: &[NamedLemma]) -> Vec<Cited> {
        let laws = kernel.theory().laws().map(|(id, _)| Cited::Law(id));
        laws.chain(lemmas.iter().cloned().map(Cited::Lemma)).collect()
    }

    /// What is worth suggesting for a step on `terms`. The paper's terms get the paper's table alone.
    pub fn fitting(kernel: &Kernel, lemmas: &[NamedLemma], terms: [Term; 2]) -> Vec<Cited> {
        let facts = terms.map(|term| kernel.terms().facts(term));
        let is_of_paper = matches!(kernel.theory().logic(), Logic::Cs | Logic::Fd)
            && facts.iter().all(|facts| !facts.recursion && !facts.beyond_paper);
        let (mut cited, further): (Vec<_>, Vec<_>) =
            Cited::all(kernel, lemmas).into_iter().partition(|it| !it.is_further(kernel));
        if !is_of_paper {
            cited.extend(further.into_iter().chain([Cited::Unfolding(Vec::new())]));
        }
        cited
    }

    /// Whether it is a law for what the paper does not treat, or one of a finer model.
    pub fn is_further(&self, kernel: &Kernel) -> bool {
        let Cited::Law(id) = self else { return false };
        let law = kernel.theory().law(*id);
        law.origin == Origin::Extension || law.home != kernel.theory().logic()
    }

    pub fn lemma(&self) -> Option<&NamedLemma> {
        if let Cited::Lemma(lemma) = self { Some(lemma) } else { None }
    }

    /// Whether it is the definition of a name that is read as its body in any case.
    pub fn says_nothing(&self) -> bool {
        self.lemma().is_some_and(|lemma| lemma.theorem.is_trivial())
    }

    /// The law or lemma of this name, in any case if that leaves no doubt.
    pub fn named(kernel: &Kernel, lemmas: &[NamedLemma], name: &str) -> Result<Cited, Diagnostic> {
        let lemma = lemmas.iter().rfind(|lemma| lemma.name == name).cloned().map(Cited::Lemma);
        if let Some(cited) = lemma.or_else(|| kernel.theory().find(name).map(Cited::Law)) {
            return Ok(cited);
        }
        if name.starts_with('(') {
            return Err(Diagnostic::invalid(format!("no equation {name} is assumed")).with_help(
                "`:assume P = Q` assumes one in the REPL, and `Assume:` lists them in a file",
            ));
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
            Cited::Lemma(lemma) | Cited::Cycle(lemma) => &lemma.name,
            Cited::Unfolding(_) => "unfolding",
        }
    }

    pub fn statement(&self, kernel: &Kernel) -> String {
        const WIDTH: usize = 200;
        match self {
            Cited::Law(id) => kernel.theory().law(*id).statement.clone(),
            Cited::Unfolding(_) => {
                "a name equals its definition, and mu X . P equals P with itself for X".to_owned()
            }
            Cited::Cycle(_) => "the terms on it are equal".to_owned(),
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
            Cited::Unfolding(_) | Cited::Cycle(_) => false,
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

    /// One use that turns the whole of one end into the other.
    pub fn on_the_whole(
        &self,
        kernel: &mut Kernel,
        [from, to]: [Term; 2],
    ) -> Derived<Option<Theorem>> {
        for cited in &self.cited {
            for way in self.directions() {
                if let Some(theorem) = cited.between(kernel, way, from, to)? {
                    return Ok(Some(theorem));
                }
            }
        }
        Ok(None)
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
            Cited::Unfolding(_) | Cited::Cycle(_) => false,
        };
        self.cited.iter().filter(is_unused).map(|cited| cited.name(kernel)).collect()
    }

    /// In the words that [`Wording::parse`] reads.
    pub fn text(&self, kernel: &Kernel) -> String {
        let mut parts: Vec<_> = self.cited.iter().map(|cited| cited.name(kernel)).collect();
        parts.extend(self.rearranging.then_some("rearranging"));
        parts.extend((self.direction == Some(Direction::Backward)).then_some("right to left"));
        parts.join(", ")
    }
}

/// A reason as it is written, before any definition in it is looked up.
#[derive(Default)]
pub struct Wording<'a> {
    pub citation: Citation,
    /// Those whose definitions it cites.
    pub names: Vec<&'a str>,
    /// Whether it says `unfolding` and gives no name.
    pub unfolds_any: bool,
}

const NAMING: [&str; 5] = ["of", "unfold", "fold", "unfolding", "folding"];
const NO_NAMES: [&str; 10] = [
    "and",
    "then",
    "twice",
    "right",
    "left",
    "backwards",
    "backward",
    "forwards",
    "forward",
    "rearranging",
];

/// The words of a reason. `(1)` is one, and so is a name with its arguments.
fn words(mut text: &str) -> Vec<&str> {
    let is_gap = |c: char| c.is_whitespace() || ",;()".contains(c);
    let (mut words, mut has_names) = (Vec::new(), false);
    while let Some(first) = text.chars().next() {
        let number = text.strip_prefix('(').and_then(|rest| rest.split_once(')'));
        let mut depth = 0_usize;
        let ends = |c: char| {
            let is_inside = depth > 0;
            match c {
                '(' | '[' | '{' if has_names => depth += 1,
                ')' | ']' | '}' => depth = depth.saturating_sub(1),
                _ => {}
            }
            !is_inside && depth == 0 && is_gap(c)
        };
        let length = match number {
            Some((digits, _)) if digits.parse::<usize>().is_ok() => digits.len() + 2,
            _ if is_gap(first) => {
                text = &text[first.len_utf8()..];
                continue;
            }
            _ => text.find(ends).unwrap_or(text.len()),
        };
        has_names |= NAMING.contains(&&text[..length]);
        words.push(&text[..length]);
        text = &text[length..];
    }
    words
}

impl<'a> Wording<'a> {
    pub fn parse(
        kernel: &Kernel,
        lemmas: &[NamedLemma],
        text: &'a str,
    ) -> Result<Self, Diagnostic> {
        let Wording { mut citation, mut names, mut unfolds_any } = Wording::default();
        let named = |name: &str| Cited::named(kernel, lemmas, name);
        let is_lemma = |word: &str, number: &str| {
            word.eq_ignore_ascii_case("lemma") && number.parse::<usize>().is_ok()
        };
        let words = words(text);
        let mut rest = words.as_slice();
        while let [word, after @ ..] = rest {
            let mut point = |direction| citation.direction = Some(direction);
            rest = match rest {
                [lemma, number, after @ ..] if is_lemma(lemma, number) => {
                    citation.cited.push(named(&format!("Lemma {number}"))?);
                    after
                }
                ["cycle", "of", lemma, number, after @ ..] if is_lemma(lemma, number) => {
                    if let Cited::Lemma(NamedLemma { name, theorem }) =
                        named(&format!("Lemma {number}"))?
                    {
                        let name = format!("cycle of {name}");
                        citation.cited.push(Cited::Cycle(NamedLemma { name, theorem }));
                    }
                    after
                }
                ["definition" | "def", "of", name, after @ ..] => {
                    names.push(*name);
                    after
                }
                ["definitions", "of", list @ ..] => {
                    let length = list.iter().take_while(|word| !NO_NAMES.contains(word)).count();
                    names.extend(&list[..length]);
                    match &list[length..] {
                        ["and", last, after @ ..] => {
                            names.push(*last);
                            after
                        }
                        after => after,
                    }
                }
                [
                    "definition" | "definitions" | "unfold" | "fold" | "unfolding" | "folding",
                    ..,
                ] if lemmas.iter().all(|lemma| lemma.name != *word) => {
                    match *word {
                        "unfold" => point(Direction::Forward),
                        "fold" | "folding" => point(Direction::Backward),
                        _ => {}
                    }
                    // After `unfolding,` a law is likelier than a process of the same name.
                    let is_name = |name: &str| {
                        NAMING.contains(word)
                            && !NO_NAMES.contains(&name)
                            && !name.starts_with('(')
                            && !text.contains(&format!("{word},"))
                    };
                    match after {
                        [name, after @ ..] if is_name(name) => {
                            names.push(*name);
                            after
                        }
                        _ => {
                            unfolds_any = true;
                            after
                        }
                    }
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
                ["assumption" | "equation" | "Equation", number, ..] if number.starts_with('(') => {
                    after
                }
                ["by" | "and" | "then" | "law" | "lemma" | "twice" | "from" | "the", ..] => after,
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
        Ok(Wording { citation, names, unfolds_any })
    }
}
