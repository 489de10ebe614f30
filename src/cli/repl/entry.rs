//! Where one entry ends, and what kind it is.

use crate::teach::by_hand::scan;

use super::commands::{self, Takes};

pub enum Entry {
    Nothing,
    /// A command's name, and the rest.
    Command(String, String),
    /// Declarations, as a script has them.
    Declarations(String),
    /// A goal or an expression, with any options.
    Question(String),
    /// `= TERM` or `= { LAW } TERM`.
    Step(String),
}

impl Entry {
    pub fn of(text: &str) -> Entry {
        if let Some((name, rest)) = command(text) {
            return Entry::Command(name.to_owned(), rest.to_owned());
        }
        // The summary of a long proof offers this.
        if text.trim() == "--full" {
            return Entry::Command("full".to_owned(), String::new());
        }
        let plain = scan::without_comments(text);
        match (
            scan::keyword(text),
            scan::after_let(text),
            plain.trim().split('"').collect::<Vec<_>>().as_slice(),
        ) {
            (_, _, [""]) if !crate::cspm::is_incomplete(text) => Entry::Nothing,
            (Some("include"), _, [_, path, ""]) => {
                Entry::Command("load".to_owned(), format!("\"{path}\""))
            }
            (Some("assert" | "law"), ..) => Entry::Question(text.to_owned()),
            (Some("print"), ..) => Entry::Question(text.replacen("print", "     ", 1)),
            (Some(_), ..) => Entry::Declarations(text.to_owned()),
            (_, Some(declarations), _) => Entry::Declarations(declarations),
            _ if plain.trim_start().starts_with('=') => Entry::Step(text.to_owned()),
            _ => Entry::Question(text.to_owned()),
        }
    }
}

/// The name and the arguments of a line such as `:load file.csp`.
pub fn command(text: &str) -> Option<(&str, &str)> {
    let rest = text.trim_start().strip_prefix(':').filter(|_| !scan::starts_with_operator(text))?;
    Some(rest.split_once(char::is_whitespace).unwrap_or((rest, "")))
}

/// The part of an entry that is CSPm; none if it is a command that takes no term.
pub fn terms_of(text: &str) -> Option<&str> {
    match command(text) {
        None => Some(text),
        Some((name, rest)) => {
            let takes = commands::find(name).ok()?.takes;
            (takes != Takes::Words && !rest.trim().is_empty()).then_some(rest)
        }
    }
}

/// Whether the entry ends inside a bracket or a comment, or after an operator or a step's reason.
pub fn is_unfinished(text: &str) -> bool {
    terms_of(text).is_some_and(|terms| crate::cspm::is_incomplete(terms) || lacks_next_term(terms))
}

fn lacks_next_term(text: &str) -> bool {
    let reason = text.trim_start().strip_prefix('=').and_then(|rest| rest.trim().strip_prefix('{'));
    reason.is_some_and(|reason| reason.find('}') == Some(reason.len().wrapping_sub(1)))
}

/// Whether `line` belongs to the entry that `so_far` starts.
pub fn continues(so_far: &str, line: &str) -> bool {
    let Some(terms) = terms_of(so_far) else { return false };
    let is_in_comment =
        || terms.contains("{-") && scan::without_comments(&format!("{terms}\nx")).ends_with(' ');
    let indent = |text: &str| text.len() - text.trim_start().len();
    match line.trim() {
        _ if is_in_comment() => true,
        "" | "--full" => false,
        _ if command(line).is_some() => false,
        _ if scan::tokens(terms.lines().next().unwrap_or("")).is_empty()
            && scan::tokens(terms).is_empty() =>
        {
            false
        }
        line if line.starts_with("--") => true,
        // Unless the entry lacks its `=`, this is a step of a proof by hand.
        line if line.starts_with('=') && !line.starts_with("==") => {
            let name = command(so_far).and_then(|(name, _)| commands::find(name).ok());
            let terms = scan::after_let(terms).unwrap_or_else(|| terms.to_owned());
            name.is_none_or(|command| matches!(command.name, "goal" | "prove" | "explain"))
                && scan::equals_signs(&terms).is_empty()
                && !scan::has_question(&terms)
                && terms.trim().parse::<usize>().is_err()
        }
        _ if lacks_next_term(terms) => true,
        _ if scan::first_word(so_far) == "let" && indent(line) > indent(so_far) => {
            scan::after_let(line).is_none() && scan::keyword(line).is_none()
        }
        _ => scan::continues(terms, line),
    }
}

/// The text of each entry in a text of several lines.
pub fn items(text: &str) -> Vec<String> {
    let mut items: Vec<String> = Vec::new();
    for line in text.lines() {
        match items.last_mut() {
            Some(item) if continues(item, line) => *item += &format!("\n{line}"),
            _ => items.push(line.to_owned()),
        }
    }
    items.retain(|item| !matches!(Entry::of(item), Entry::Nothing));
    items
}

/// The entries of a text of several lines. If it reads as a script, with its definitions written
/// `P = ...`, these come first and together, so that they can refer to each other.
pub fn pasted(text: &str, is_defined: impl Fn(&str) -> bool) -> Vec<Entry> {
    let mut items = items(text);
    let is_annotation = |item: &str| scan::tokens(item).iter().any(|token| token.text == "::");
    let is_declaration = |item: &String| {
        scan::keyword(item).is_some() || scan::defined_name(item).is_some() || is_annotation(item)
    };
    let is_telling = |item: &String| scan::defined_name(item).is_none_or(|name| !is_defined(name));
    let is_script =
        items.len() > 1 && items.iter().all(is_declaration) && items.iter().any(is_telling);
    if !is_script {
        return items.iter().map(|item| Entry::of(item)).collect();
    }
    let having = |keywords: &'static [&str]| {
        move |item: &String| scan::keyword(item).is_some_and(|k| keywords.contains(&k))
    };
    let includes: Vec<_> = items.extract_if(.., |item| having(&["include"])(item)).collect();
    let (goals, declarations): (Vec<_>, Vec<_>) =
        items.into_iter().partition(having(&["assert", "law", "print"]));
    let declarations =
        (!declarations.is_empty()).then(|| Entry::Declarations(declarations.join("\n")));
    let entries = |items: Vec<String>| items.into_iter().map(|item| Entry::of(&item));
    entries(includes).chain(declarations).chain(entries(goals)).collect()
}
