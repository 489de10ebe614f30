//! Dividing what follows a command into options and arguments, with no quoting around terms.

use std::ops::Range;
use std::path::Path;

use crate::base::Diagnostic;
use crate::cspm::{fragment, without_comments};
use crate::repl::commands::Takes;

/// What clap is to read.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct CommandWords {
    pub options: Vec<String>,
    pub arguments: Vec<String>,
}

/// The command's option that a word such as `--format=json` or `-o` names.
pub fn option<'a>(command: &'a clap::Command, word: &str) -> Option<&'a clap::Arg> {
    let long = word.strip_prefix("--").and_then(|word| word.split('=').next());
    command.get_arguments().find(|option| match long {
        Some(long) => {
            option.get_long() == Some(long)
                || option.get_all_aliases().is_some_and(|all| all.contains(&long))
        }
        None => option.get_short().is_some_and(|short| word == format!("-{short}")),
    })
}

/// `--word` is an option and `-- word` a comment. If `is_lenient`, so is an unknown `--word`.
pub fn split(
    command: &clap::Command,
    takes: Takes,
    text: &str,
    is_lenient: bool,
) -> Result<CommandWords, Diagnostic> {
    let mut words = CommandWords::default();
    // The text with its options blanked.
    let mut rest = text.to_owned();
    let mut at = 0;
    while let Some(span) = next_word(text, at, takes == Takes::Words) {
        let word = &text[span.clone()];
        at = span.end;
        let known = option(command, word);
        let looks_like_one =
            word.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_alphabetic));
        if known.is_some() || looks_like_one && !is_lenient {
            let needs_value = known.is_some_and(|option| option.get_action().takes_values())
                && !word.contains('=');
            let value = next_word(text, at, true).filter(|_| needs_value);
            at = value.as_ref().map_or(at, |value| value.end);
            words.options.push(word.to_owned());
            words.options.extend(value.map(|value| unquoted(&text[value])));
            rest.replace_range(span.start..at, &" ".repeat(at - span.start));
        } else if word.starts_with("--") {
            at = text[at..].find('\n').map_or(text.len(), |end| at + end);
        } else if takes == Takes::Words {
            words.arguments.push(unquoted(word));
        }
    }
    match takes {
        Takes::Words => {}
        _ if without_comments(&rest).trim().is_empty() && !rest.contains("{-") => {}
        Takes::Text => words.arguments.push(without_quotes(rest.trim()).to_owned()),
        Takes::TwoTerms => words
            .arguments
            .extend(two_terms(rest.trim())?.map(|term| without_quotes(term.trim()).to_owned())),
    }
    Ok(words)
}

/// The next run of characters without a blank; if `quotes`, one in quotes or after `\` is kept.
fn next_word(text: &str, from: usize, quotes: bool) -> Option<Range<usize>> {
    let rest = text[from..].trim_start();
    let start = text.len() - rest.len();
    let first = rest.chars().next()?;
    let quoted =
        rest.strip_prefix(['"', '\'']).and_then(|inner| inner.find(first)).filter(|_| quotes);
    let is_end =
        |&(at, c): &(usize, char)| c.is_whitespace() && !(quotes && rest[..at].ends_with('\\'));
    let length = quoted
        .map(|close| close + 2)
        .or_else(|| rest.char_indices().find(is_end).map(|(at, _)| at));
    Some(start..start + length.unwrap_or(rest.len()))
}

fn without_quotes(text: &str) -> &str {
    let inside = |quote: char| text.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).unwrap_or(text)
}

/// A word as a shell would pass it on, as far as paths need.
fn unquoted(word: &str) -> String {
    let inside = without_quotes(word);
    if inside.len() < word.len() {
        return inside.to_owned();
    }
    let word = rustyline::completion::unescape(word, cfg!(unix).then_some('\\'));
    match (word.strip_prefix("~/"), dirs::home_dir()) {
        (Some(path), Some(home)) => home.join(path).display().to_string(),
        _ => word.into_owned(),
    }
}

/// Two files or terms: in quotes, around a comma or `=`, or just one after the other.
fn two_terms(text: &str) -> Result<[&str; 2], Diagnostic> {
    let is_file = |word: &str| {
        word.to_lowercase().ends_with(".aut")
            || word.contains(['/', '.']) && Path::new(word).is_file()
    };
    let around = |gap: Range<usize>| {
        [
            text[..gap.start].trim_end().trim_end_matches(','),
            text[gap.end..].trim_start().trim_start_matches(','),
        ]
    };
    if let Some(quote) = text.chars().next().filter(|c| "\"'".contains(*c)) {
        let ends = text.match_indices(quote).map(|(at, _)| at + 1).skip(1);
        let ends: Vec<_> = ends.filter(|&end| text[end..].starts_with([' ', ','])).collect();
        let before_quote =
            ends.iter().find(|&&end| text[end..].trim_start_matches([' ', ',']).starts_with(quote));
        if let Some(&end) = before_quote.or(ends.last()) {
            return Ok(around(end..end));
        }
    }
    let is_gap = |c: char| c.is_whitespace() || c == ',';
    if let Some(gap) = text.find(is_gap).filter(|&gap| is_file(&text[..gap])) {
        return Ok(around(gap..gap));
    }
    if let Some((before, _)) = text.rsplit_once(is_gap).filter(|(_, last)| is_file(last)) {
        return Ok(around(before.len()..before.len()));
    }
    if let Some(quote) = text.chars().next_back().filter(|c| "\"'".contains(*c))
        && let Some(gap) = text.find(&format!(" {quote}"))
    {
        return Ok(around(gap..gap));
    }
    fragment::gap_between_terms(text).map(around).ok_or_else(|| {
        Diagnostic::invalid("expected two processes")
            .with_help("as in `:compare a -> STOP, b -> STOP`")
    })
}

#[cfg(test)]
mod tests {
    use super::super::commands::definition;
    use super::*;

    #[test]
    fn two_terms_need_no_quotes() {
        for (text, left, right) in [
            ("P Q", "P", "Q"),
            ("a -> P' (b -> STOP)", "a -> P'", "(b -> STOP)"),
            ("P(1, 2), Q \\ {a, b}", "P(1, 2)", "Q \\ {a, b}"),
            ("P [| {a} |] Q R [[ a <- b ]]", "P [| {a} |] Q", "R [[ a <- b ]]"),
            ("[] x : A, y : B @ x -> y -> P, Q", "[] x : A, y : B @ x -> y -> P", "Q"),
            ("P, [] x : A @ x -> P", "P", "[] x : A @ x -> P"),
            ("'a -> P' [] Q' 'R'", "a -> P' [] Q", "R"),
            ("P \"a -> Q\"", "P", "a -> Q"),
            ("../one.aut a -> STOP", "../one.aut", "a -> STOP"),
            ("a -> STOP, /tmp/two.aut", "a -> STOP", "/tmp/two.aut"),
        ] {
            let words = split(&definition("compare"), Takes::TwoTerms, text, false).unwrap();
            assert_eq!(words.arguments, [left, right], "{text}");
        }
    }

    #[test]
    fn options_are_told_from_comments() {
        let text = "--model fd P = Q -o 'my proof.tex' --full -- not --format json";
        let words = split(&definition("prove"), Takes::Text, text, false).unwrap();
        assert_eq!(words.options, ["--model", "fd", "-o", "my proof.tex", "--full"]);
        assert!(words.arguments[0].starts_with("P = Q  "));
    }
}
