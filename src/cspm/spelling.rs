//! Misspelt and reserved names.

use super::Tok;
use super::builtin::{Builtin, CONSTANTS};
use super::fragment::lexemes;

/// The known name that is a likely correction of a misspelt one.
pub fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 64;
    let (wanted, allowed) = (name.to_lowercase(), name.len() / 3);
    let close =
        known.filter(|other| other.len() <= LONGEST && other.len().abs_diff(name.len()) <= allowed);
    let scored = close.map(|other| (strsim::osa_distance(&wanted, &other.to_lowercase()), other));
    scored.filter(|&(distance, _)| distance <= allowed.min(2)).min().map(|(_, other)| other)
}

/// The built-in process that a name spells, in whatever case.
pub fn misspelt_constant(name: &str) -> Option<&'static str> {
    ["STOP", "SKIP", "DIV"].into_iter().find(|constant| constant.eq_ignore_ascii_case(name))
}

/// Whether a word is a keyword or a built-in name.
pub fn is_reserved(word: &str) -> bool {
    word == "mu"
        || lexemes(word).next().is_some_and(|it| !matches!(it.token, Tok::Name(_)))
        || CONSTANTS.iter().any(|it| it.0 == word)
        || Builtin::all().any(|it| it.name() == word)
}
