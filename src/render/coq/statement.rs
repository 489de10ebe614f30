//! The theorem that an export ends in, in the notation of axioms/coq/Cspm.v.
//!
//! Coq reads terms as trees, on a stack of fixed size. So subterms that are shared, deep or long
//! become definitions, as do those that the user named, and the text is linear in the graph.

use rustc_hash::FxHashMap;

use super::fill;
use super::names::{Identifiers, quoted};
use crate::base::{Diagnostic, Halt, Watch};
use crate::kernel::{Goal, Relation};
use crate::term::print::Token;
use crate::term::{EventSet, FxIndexSet, Node, Op, Renaming, Term, Terms};

/// A goal of at most this many nodes is written out even where it repeats itself.
const SMALL_GOAL: u32 = 400;
/// The most nodes of a repeated subterm that is written out each time.
const SMALL_REPEAT: usize = 12;
/// The most nodes, and the most levels, of one definition's text.
const LONGEST: usize = 2000;
const DEEPEST: usize = 200;
/// The most members of a set that is written out each time.
const SMALL_SET: usize = 8;
/// The most members of a set, or pairs of a renaming, that `coqc` reads on its usual stack.
const LARGEST_SET: usize = 5000;

pub struct Statement<'a> {
    terms: &'a Terms,
    watch: &'a Watch,
    goal: Goal,
    variables: Vec<Term>,
    /// Operands first.
    definitions: Vec<Term>,
    identifiers: FxHashMap<Term, String>,
    /// How a variable or a definition is written where it is used.
    uses: FxHashMap<Term, String>,
    sets: indexmap::IndexMap<EventSet, String>,
}

impl<'a> Statement<'a> {
    pub fn new(terms: &'a Terms, goal: Goal, watch: &'a Watch) -> Result<Self, Diagnostic> {
        let mut subterms = terms.subterms([goal.left, goal.right]);
        let is_variable = |term: &Term| matches!(terms.node(*term), Node::Var(_));
        let variables: Vec<Term> = subterms.iter().copied().filter(is_variable).collect();
        subterms.sort_unstable();
        let definitions = worth_defining(terms, goal, &subterms, watch)?;

        let users_name = |&term: &Term| match terms.node(term) {
            Node::Var(name) => Some((term, terms.text(name))),
            _ => Some((term, terms.text(terms.alias(term)?))),
        };
        let (named, names): (Vec<_>, Vec<_>) =
            variables.iter().chain(&definitions).filter_map(users_name).unzip();
        let mut fresh = Identifiers::default();
        let mut identifiers: FxHashMap<_, _> =
            named.into_iter().zip(fresh.claim_all(&names)).collect();
        let unnamed = definitions.iter().filter(|&&term| terms.alias(term).is_none());
        for (number, &term) in (1..).zip(unnamed) {
            identifiers.insert(term, fresh.claim(&format!("T{number}")));
        }
        let sets = (1..).zip(long_sets(terms, &subterms)?);
        let sets = sets.map(|(number, set)| (set, fresh.claim(&format!("A{number}")))).collect();

        let uses = FxHashMap::default();
        let mut statement =
            Statement { terms, watch, goal, variables, definitions, identifiers, uses, sets };
        let arguments = statement.variable_list(", ");
        for (&term, name) in &statement.identifiers {
            let is_applied = terms.facts(term).variable && !is_variable(&term);
            let text = if is_applied { format!("{name}({arguments})") } else { name.clone() };
            statement.uses.insert(term, text);
        }
        Ok(statement)
    }

    pub fn definitions(&self) -> &[Term] {
        &self.definitions
    }

    /// Each variable and definition, as a Coq term.
    pub fn named(&self) -> impl Iterator<Item = (Term, String)> {
        let arguments = self.variable_list(" ");
        let variables = self.variables.iter().map(|term| (*term, self.identifiers[term].clone()));
        variables.chain(self.definitions.iter().map(move |&term| {
            let (name, is_open) = (&self.identifiers[&term], self.terms.facts(term).variable);
            (term, if is_open { format!("{name} {arguments}") } else { name.clone() })
        }))
    }

    /// The definitions and the theorem, up to its proof.
    pub fn text(&self) -> Result<String, Halt> {
        let mut text = String::new();
        for (&set, name) in &self.sets {
            let members = self.terms.members_by_name(set);
            let last = members.len() - 1;
            let members = members.into_iter().enumerate().map(|(position, member)| {
                let open = if position == 0 { "[ " } else { "" };
                format!("{open}{}{}", quoted(member), if position == last { " ]" } else { "; " })
            });
            text += &format!("Definition {name} : event_set :=\n{}.\n\n", fill(members, 2));
        }
        let variables = self.variable_list(" ");
        for &term in &self.definitions {
            text += &format!("Definition {}", self.identifiers[&term]);
            if self.terms.facts(term).variable {
                text += &format!(" ({variables} : process)");
            }
            self.watch.look()?;
            let body = cspm(|pieces| self.spell_out(term, pieces));
            text += &format!(" :=\n{body}.\n\n");
        }
        text += "Theorem goal :";
        if !self.variables.is_empty() {
            text += &format!(" forall {variables} : process,");
        }
        let [left, right] = [self.goal.left, self.goal.right]
            .map(|side| cspm(|pieces| self.operand(side, |_| true, pieces)));
        let relation = match self.goal.relation {
            Relation::Equals => "==",
            Relation::Refines => "[CS=",
        };
        Ok(text + &format!("\n{left}\n  {relation}\n{right}.\n"))
    }

    /// The proof's first line, if the theorem has variables.
    pub fn introductions(&self) -> String {
        if self.variables.is_empty() {
            return String::new();
        }
        format!("  intros {}.\n", self.variable_list(" "))
    }

    fn variable_list(&self, separator: &str) -> String {
        let names = self.variables.iter().map(|term| self.identifiers[term].as_str());
        names.collect::<Vec<_>>().join(separator)
    }

    /// Writes the operator at the top of `term`. Brackets are left out only around a prefix and
    /// along a chain of one operator, so the reader needs no table of precedence. The recursion
    /// stops at definitions, within `DEEPEST` levels.
    fn spell_out(&self, term: Term, pieces: &mut Vec<String>) {
        let is_prefix = |node| matches!(node, Node::Prefix(..));
        match self.terms.node(term) {
            Node::Prefix(event, then) => {
                pieces.push(format!("{} -> ", quoted(self.terms.event_text(event))));
                self.operand(then, is_prefix, pieces);
            }
            Node::Hide(inner, set) => {
                self.operand(inner, |_| false, pieces);
                pieces.push(format!(" \\ {}", self.set(set)));
            }
            Node::Rename(inner, renaming) => {
                self.operand(inner, |_| false, pieces);
                pieces.push(format!(" [[ {} ]]", self.pairs(renaming)));
            }
            node @ Node::Binary(op, left, right) => {
                self.operand(left, |inner| is_prefix(inner) || inner.same_operator(node), pieces);
                pieces.push(self.infix(op));
                self.operand(right, is_prefix, pieces);
            }
            _ => pieces.push(self.terms.show(term).to_string()),
        }
    }

    fn operand(&self, term: Term, is_bare: impl Fn(Node) -> bool, pieces: &mut Vec<String>) {
        let node = self.terms.node(term);
        if let Some(name) = self.uses.get(&term) {
            pieces.push(name.clone());
        } else if is_bare(node) || node.operands().next().is_none() {
            self.spell_out(term, pieces);
        } else {
            pieces.push("(".to_owned());
            self.spell_out(term, pieces);
            pieces.push(")".to_owned());
        }
    }

    fn infix(&self, op: Op) -> String {
        match op {
            Op::Parallel(set) if set != EventSet::EMPTY => format!(" [| {} |] ", self.set(set)),
            Op::Throw(set) => format!(" [| {} |> ", self.set(set)),
            _ => {
                let mut text = String::new();
                let _ = self.terms.spell(Token::Infix(op), &mut text);
                text
            }
        }
    }

    fn set(&self, set: EventSet) -> String {
        self.sets.get(&set).cloned().unwrap_or_else(|| {
            let members = self.terms.members_by_name(set).into_iter().map(quoted);
            format!("{{{}}}", members.collect::<Vec<_>>().join(", "))
        })
    }

    fn pairs(&self, renaming: Renaming) -> String {
        let pairs = self.terms.pairs_by_name(renaming).into_iter();
        let pairs = pairs.map(|(from, to)| format!("{} <- {}", quoted(from), quoted(to)));
        pairs.collect::<Vec<_>>().join(", ")
    }
}

/// What `write` writes, between the brackets that tell Coq to read CSPm.
fn cspm(write: impl FnOnce(&mut Vec<String>)) -> String {
    let mut pieces = vec!["<{ ".to_owned()];
    write(&mut pieces);
    pieces.push(" }>".to_owned());
    fill(pieces, 2)
}

/// The subterms that become definitions. `subterms` lists operands first.
fn worth_defining(
    terms: &Terms,
    goal: Goal,
    subterms: &[Term],
    watch: &Watch,
) -> Result<Vec<Term>, Halt> {
    let is_large =
        terms.facts(goal.left).size.saturating_add(terms.facts(goal.right).size) > SMALL_GOAL;
    let mut uses = FxHashMap::<Term, usize>::default();
    let operands = subterms.iter().flat_map(|&term| terms.node(term).operands());
    for term in operands.chain([goal.left, goal.right]) {
        *uses.entry(term).or_default() += 1;
    }
    // The nodes and levels that a use of each subterm takes in the text.
    let mut extents = FxHashMap::<Term, (usize, usize)>::default();
    let mut defined = Vec::new();
    for &term in subterms {
        watch.tick()?;
        let operands = terms.node(term).operands().map(|operand| extents[&operand]);
        let (size, depth) = operands.fold((1, 1), |(size, depth), (nodes, levels)| {
            (size + nodes, usize::max(depth, levels + 1))
        });
        let is_named = size > 1 && terms.alias(term).is_some();
        let is_repeated = is_large && uses[&term] > 1 && size > SMALL_REPEAT;
        if is_named || is_repeated || size > LONGEST || depth > DEEPEST {
            defined.push(term);
            extents.insert(term, (1, 1));
        } else {
            extents.insert(term, (size, depth));
        }
    }
    Ok(defined)
}

/// The sets that become definitions.
fn long_sets(terms: &Terms, subterms: &[Term]) -> Result<FxIndexSet<EventSet>, Diagnostic> {
    let mut long = FxIndexSet::default();
    for &term in subterms {
        let size = match terms.node(term) {
            Node::Hide(_, set) | Node::Binary(Op::Parallel(set) | Op::Throw(set), ..) => {
                long.extend((terms.members(set).len() > SMALL_SET).then_some(set));
                terms.members(set).len()
            }
            Node::Rename(_, renaming) => terms.pairs(renaming).len(),
            _ => 0,
        };
        if size > LARGEST_SET {
            return Err(Diagnostic::unsupported(format!(
                "no Coq export: the goal has a set or renaming of {size} events, and coqc's stack \
                 overflows on more than about {LARGEST_SET}"
            )));
        }
    }
    Ok(long)
}
