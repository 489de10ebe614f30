//! Users' text in Coq: events as string literals, and other names as identifiers.

use rustc_hash::{FxHashMap, FxHashSet};

/// Coq's keywords, and the names that a statement and its proof use. Any other name of the
/// development may be shadowed, as notations are resolved where they are declared.
const RESERVED: &str = "Axiom CoFixpoint Definition Eval Fixpoint Hypothesis IF Inline Parameter \
    Prop SProp Set Theorem Type Variable as at by cofix else end eqn exists exists2 fix for forall \
    fun if in lazymatch let match mod multimatch return then using where with \
    Certificate Cspeq DIV STOP event_set goal process";

/// A Coq string literal of exactly these bytes.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// Hands out identifiers that differ from each other and from the reserved ones.
pub struct Identifiers {
    taken: FxHashSet<String>,
    /// The last suffix that each stem was given.
    suffixes: FxHashMap<String, usize>,
}

impl Default for Identifiers {
    fn default() -> Self {
        let taken = RESERVED.split(' ').map(str::to_owned).collect();
        Identifiers { taken, suffixes: FxHashMap::default() }
    }
}

impl Identifiers {
    /// An identifier for each name. Those that Coq can take as they are go first, so that no
    /// altered name takes one of theirs.
    pub fn claim_all(&mut self, names: &[&str]) -> Vec<String> {
        let mut keep = |&name: &&str| stem(name) == name && self.taken.insert(name.to_owned());
        let kept: Vec<bool> = names.iter().map(&mut keep).collect();
        let names = names.iter().zip(kept);
        names.map(|(&name, kept)| if kept { name.to_owned() } else { self.claim(name) }).collect()
    }

    /// A new identifier that is as like `name` as can be.
    pub fn claim(&mut self, name: &str) -> String {
        let stem = stem(name);
        let suffix = self.suffixes.entry(stem.clone()).or_default();
        let mut identifier = stem.clone();
        while !self.taken.insert(identifier.clone()) {
            *suffix += 1;
            identifier = format!("{stem}_{suffix}");
        }
        identifier
    }
}

/// The name in ASCII, since which other letters Coq takes depends on its version.
fn stem(name: &str) -> String {
    let mut stem = String::new();
    for character in name.trim_end_matches(')').chars() {
        match character {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '_' | '\'' => stem.push(character),
            ' ' => {}
            _ if character.is_ascii() => stem.push('_'),
            _ => stem += &format!("u{:04X}", u32::from(character)),
        }
    }
    if !stem.starts_with(|first: char| first.is_ascii_alphabetic()) {
        stem.insert(0, 'X');
    }
    stem
}
