//! Names for subterms, so that printed terms share as stored ones do.
//!
//! An abbreviated term is an ordinary term in which calls stand for the named parts.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::deep;
use crate::term::{Node, Term, Terms};

pub struct Abbreviator {
    /// The subterms that get a name, with the user's own if there is one.
    named: FxHashMap<Term, Option<String>>,
    folded: FxHashMap<Term, Term>,
    stem: String,
    generated: usize,
    /// The names used so far with what they stand for, each after those that it uses.
    pub definitions: Vec<(String, Term)>,
}

impl Abbreviator {
    /// A shared subterm gets a name if it would otherwise print with this many nodes.
    const WORTH_A_NAME: usize = 16;

    /// Plans the names for `roots`: the user's own if `use_aliases`, and new ones for shared
    /// subterms if a root has more than `largest_plain` nodes.
    pub fn new(
        terms: &Terms,
        roots: &[Term],
        use_aliases: bool,
        largest_plain: u32,
    ) -> Abbreviator {
        let share = roots.iter().any(|&root| terms.facts(root).size > largest_plain);
        let roots = if share || use_aliases { roots } else { &[] };
        let mut subterms = terms.subterms(roots.iter().copied());
        subterms.sort_unstable();
        let mut parents: FxHashMap<Term, u32> = FxHashMap::default();
        for operand in
            subterms.iter().flat_map(|&t| terms.node(t).operands()).chain(roots.iter().copied())
        {
            *parents.entry(operand).or_default() += 1;
        }
        let mut taken = FxHashSet::default();
        for &term in &subterms {
            if let Node::Var(name) | Node::Call(name) | Node::Mu(name, _) = terms.node(term) {
                taken.insert(terms.text(name));
            }
        }
        let mut named = FxHashMap::default();
        let mut printed: FxHashMap<Term, usize> = FxHashMap::default();
        for &term in &subterms {
            let mut size =
                1 + terms.node(term).operands().map(|operand| printed[&operand]).sum::<usize>();
            let alias = terms.alias(term).map(|name| terms.text(name));
            let alias = alias.filter(|&alias| use_aliases && size > 1 && taken.insert(alias));
            if alias.is_some() || share && size >= Self::WORTH_A_NAME && parents[&term] > 1 {
                named.insert(term, alias.map(str::to_owned));
                size = 1;
            }
            printed.insert(term, size);
        }
        let mut stem = "T".to_owned();
        let is_numbered = |name: &str, stem: &str| {
            name.strip_prefix(stem).is_some_and(|n| n.parse::<u64>().is_ok())
        };
        while taken.iter().any(|name| is_numbered(name, &stem)) {
            stem.push('T');
        }
        Abbreviator {
            named,
            folded: FxHashMap::default(),
            stem,
            generated: 0,
            definitions: Vec::new(),
        }
    }

    /// The term with every named part, itself included, replaced by its name.
    pub fn fold(&mut self, terms: &mut Terms, term: Term) -> Term {
        if self.named.is_empty() {
            return term;
        }
        if let Some(&folded) = self.folded.get(&term) {
            return folded;
        }
        let node = terms.node(term).map(|operand| deep(|| self.fold(terms, operand)));
        let mut folded = terms.add(node);
        if let Some(alias) = self.named.get(&term) {
            let name = alias.clone().unwrap_or_else(|| {
                self.generated += 1;
                format!("{}{}", self.stem, self.generated)
            });
            let call = Node::Call(terms.name(&name));
            self.definitions.push((name, folded));
            folded = terms.add(call);
        }
        self.folded.insert(term, folded);
        folded
    }

    /// Like [`Abbreviator::fold`], but spells out the way to each view's place, and from there
    /// down the subterms that the view names.
    pub fn fold_around(&mut self, terms: &mut Terms, term: Term, views: &[View<'_>]) -> Term {
        let is_open = |view: &&View<'_>| !view.place.is_empty() || view.opened.contains(&term);
        let views: Vec<_> = views.iter().filter(is_open).collect();
        if views.is_empty() || self.named.is_empty() {
            return self.fold(terms, term);
        }
        let mut turn = 0;
        let node = terms.node(term).map(|operand| {
            let inward = |view: &&View<'_>| view.place.first().is_none_or(|&next| next == turn);
            let below = views.iter().copied().filter(inward);
            let below =
                below.map(|view| View { place: view.place.get(1..).unwrap_or(&[]), ..*view });
            let below: Vec<_> = below.collect();
            turn += 1;
            deep(|| self.fold_around(terms, operand, &below))
        });
        terms.add(node)
    }
}

/// The part of a term that a step looks at.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub place: &'a [u8],
    pub opened: &'a FxHashSet<Term>,
}
