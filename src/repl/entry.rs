//! Where one entry ends, and what kind it is.

use std::path::PathBuf;

use super::commands::{self, Takes};
use crate::cspm::fragment::{self, Unfinished, defined_name, keyword, leading_let, lexemes};
use crate::cspm::{Tok, without_comments};

pub enum Input {
    /// A command's name, and the rest, which the front end reads.
    Command(String, String),
    Entry(ReplEntry),
}

pub enum ReplEntry {
    Nothing,
    Include(PathBuf),
    /// Declarations, as a script has them.
    Declarations(String),
    /// A goal, an expression, or during a proof the number or the law of a step.
    Question(String),
    /// `= TERM` or `= { LAW } TERM`.
    Step(String),
}

impl Input {
    pub fn of(text: &str) -> Input {
        match command(text) {
            Some((name, rest)) => Input::Command(name.to_owned(), rest.to_owned()),
            // The summary of a long proof offers this.
            None if text.trim() == "--full" => Input::Command("full".to_owned(), String::new()),
            None => Input::Entry(ReplEntry::of(text)),
        }
    }
}

impl ReplEntry {
    fn of(text: &str) -> ReplEntry {
        let (plain, mut tokens) = (without_comments(text), lexemes(text));
        let Some(first) = tokens.next() else {
            let is_blank = plain.trim().is_empty() && fragment::unfinished(text).is_none();
            return if is_blank {
                ReplEntry::Nothing
            } else {
                ReplEntry::Question(text.to_owned())
            };
        };
        let (before, after) = (&text[..first.span.start], &text[first.span.end..]);
        let without_first = || format!("{before}{}{after}", " ".repeat(first.text.len()));
        match first.token {
            Tok::Include
                if let Some(file) = tokens.next()
                    && plain[file.span.end..].trim().is_empty() =>
            {
                ReplEntry::Include(file.text.trim_matches('"').into())
            }
            Tok::Assert | Tok::Law => ReplEntry::Question(text.to_owned()),
            Tok::Print => ReplEntry::Question(without_first()),
            token if token.starts_declaration() => ReplEntry::Declarations(text.to_owned()),
            Tok::Let if leading_let(text).is_some() => ReplEntry::Declarations(without_first()),
            _ if first.text.starts_with('=') => ReplEntry::Step(text.to_owned()),
            _ => ReplEntry::Question(text.to_owned()),
        }
    }
}

/// The name and the arguments of a line such as `:load file.csp`.
pub fn command(text: &str) -> Option<(&str, &str)> {
    // `:[` starts a property.
    let rest =
        text.trim_start().strip_prefix(':').filter(|it| !it.trim_start().starts_with('['))?;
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
    terms_of(text)
        .is_some_and(|terms| fragment::unfinished(terms).is_some() || lacks_next_term(terms))
}

fn lacks_next_term(text: &str) -> bool {
    let reason = text.trim_start().strip_prefix('=').and_then(|rest| rest.trim().strip_prefix('{'));
    reason.is_some_and(|reason| reason.find('}') == Some(reason.len().wrapping_sub(1)))
}

/// Whether `line` belongs to the entry that `so_far` starts.
pub fn continues(so_far: &str, line: &str) -> bool {
    let Some(terms) = terms_of(so_far) else { return false };
    // Only an entry that has a comment is read again for each of its lines.
    let is_in_comment =
        || terms.contains("{-") && fragment::unfinished(terms) == Some(Unfinished::Comment);
    let first = lexemes(terms).next();
    let indent = |text: &str| text.len() - text.trim_start().len();
    match line.trim() {
        _ if is_in_comment() => true,
        "" | "--full" => false,
        _ if command(line).is_some() => false,
        _ if first.is_none() => false,
        line if line.starts_with("--") => true,
        // Unless the entry lacks its `=`, this is a step of a proof by hand.
        line if line.starts_with('=') && !line.starts_with("==") => {
            let name = command(so_far).and_then(|(name, _)| commands::find(name).ok());
            let terms = &terms[leading_let(terms).map_or(0, |word| word.end)..];
            name.is_none_or(|command| {
                matches!(command.name, "goal" | "assume" | "prove" | "explain")
            }) && !fragment::is_statement(terms)
                && terms.trim().trim_matches(['(', ')']).parse::<usize>().is_err()
                && !first.is_some_and(|it| {
                    matches!(it.text, "unfold" | "fold") && terms.trim() != it.text
                })
        }
        _ if lacks_next_term(terms) => true,
        _ if command(so_far).is_none()
            && first.is_some_and(|it| it.token == Tok::Let)
            && indent(line) > indent(so_far) =>
        {
            leading_let(line).is_none() && keyword(line).is_none()
        }
        _ => fragment::continues(terms, line),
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
    items.retain(|item| !matches!(Input::of(item), Input::Entry(ReplEntry::Nothing)));
    items
}

/// The entries of a text of several lines. If it reads as a script, with its definitions written
/// `P = ...`, these come first and together, so that they can refer to each other.
pub fn pasted(text: &str, is_defined: impl Fn(&str) -> bool) -> Vec<Input> {
    let mut items = items(text);
    let is_annotation = |item: &str| lexemes(item).any(|it| it.token == Tok::Annotation);
    let is_declaration = |item: &String| {
        keyword(item).is_some() || defined_name(item).is_some() || is_annotation(item)
    };
    let is_telling = |item: &String| defined_name(item).is_none_or(|name| !is_defined(name));
    let is_script =
        items.len() > 1 && items.iter().all(is_declaration) && items.iter().any(is_telling);
    if !is_script {
        return items.iter().map(|item| Input::of(item)).collect();
    }
    let is_include = |item: &mut String| keyword(item) == Some(Tok::Include);
    let includes: Vec<_> = items.extract_if(.., is_include).collect();
    let asks = |item: &String| matches!(keyword(item), Some(Tok::Assert | Tok::Law | Tok::Print));
    let (goals, declarations): (Vec<_>, Vec<_>) = items.into_iter().partition(asks);
    let declarations = (!declarations.is_empty())
        .then(|| Input::Entry(ReplEntry::Declarations(declarations.join("\n"))));
    let entries = |items: Vec<String>| items.into_iter().map(|item| Input::of(&item));
    entries(includes).chain(declarations).chain(entries(goals)).collect()
}
