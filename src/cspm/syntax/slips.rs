//! Syntax errors in users' words, with help for common slips.

use std::sync::Arc;

use lalrpop_util::ParseError;

use super::ast::Comparator;
use super::lexer::{Lexer, Phrase};
use super::scan::skip_spaces;
use super::token::Tok;
use crate::base::{Diagnostic, Source};

pub fn stray_character(text: &str) -> Diagnostic {
    let stray = text.chars().next().unwrap_or(' ');
    let error = Diagnostic::invalid(format!("`{}` has no meaning in CSPm", stray.escape_debug()));
    match stray {
        '–' | '—' | '−' => {
            error.with_help("write a plain hyphen, `-`; a comment starts with `--`")
        }
        '“' | '”' | '‘' | '’' => {
            error.with_help("write plain quotation marks, `\"` or `'`")
        }
        '~' => error.with_help("internal choice is `|~|`"),
        '∅' => error.with_help("the empty set is `{}`"),
        '\0' | '\u{fffd}' => error.with_help("is this a text file?"),
        _ => error,
    }
}

pub fn explain(
    error: ParseError<usize, Tok<'_>, Diagnostic>,
    source: &Arc<Source>,
    lexer: &Lexer<'_>,
) -> Diagnostic {
    let (token, span, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token: (start, token, end), expected } => {
            (Some(token), start..end, expected)
        }
        ParseError::ExtraToken { token: (start, token, end) } => (Some(token), start..end, vec![]),
        ParseError::UnrecognizedEof { location, expected } => (None, location..location, expected),
        ParseError::InvalidToken { location } => (None, location..location, vec![]),
    };
    let expected: Vec<&str> = expected.iter().map(|name| name.trim_matches('"')).collect();
    let found = match token {
        None => "the end of the text".to_owned(),
        Some(Tok::Newline) => "the end of the line".to_owned(),
        Some(_) => format!("`{}`", source.text[span.clone()].chars().take(40).collect::<String>()),
    };
    let mut error = Diagnostic::invalid(format!("expected {}, found {found}", describe(&expected)))
        .at(source, span.clone());
    let before = if token.is_some() { lexer.previous } else { lexer.last };
    if token == Some(Tok::Equals) && source.text[..span.start].ends_with('[') {
        return error.with_help("a refinement names its model: `[CS=`, `[FD=`, `[F=` or `[T=`");
    }
    if source.text[span.clone()] == *"]" && source.text[..span.start].trim_end().ends_with('[') {
        return error.with_help("external choice is `[]`, without a space");
    }
    if let Some(help) = slip(before, token, &source.text[span.end..], &expected, lexer.form) {
        return error.with_help(help);
    }
    if let Some(open) = lexer.open.iter().rfind(|open| open.span.start < span.start)
        && (token.is_none() || before.is_some_and(Tok::can_end))
    {
        let (line, column) = source.line_and_column(open.span.start);
        let bracket = &source.text[open.span.clone()];
        error = error
            .with_help(format!("the `{bracket}` at line {line}, column {column} is still open"));
    }
    error
}

/// Sums up the terminals that the parser could have taken.
fn describe(expected: &[&str]) -> String {
    const PLAIN: [&str; 24] = [
        "=",
        ")",
        "}",
        "|}",
        ">",
        "|)",
        "]",
        "]]",
        "|]",
        "|>",
        "||",
        "+]",
        "then",
        "else",
        "within",
        "endmodule",
        "@",
        "<-",
        "<->",
        "=>",
        ",",
        ".",
        ":",
        "[",
    ];
    let has = |name: &str| expected.contains(&name);
    if has("channel") {
        return "a declaration".to_owned();
    }
    if has("number") {
        return "a process or a value".to_owned();
    }
    if has("name") {
        return if has("{") { "a set of events" } else { "a name" }.to_owned();
    }
    let operator = has("->");
    let mut choices: Vec<String> = operator.then(|| "an operator".to_owned()).into_iter().collect();
    let is_plain = |name: &&str| has(name) && !(operator && matches!(*name, "." | ":" | "["));
    choices.extend(PLAIN.into_iter().filter(is_plain).map(|name| format!("`{name}`")));
    choices.extend(has("[M=").then(|| "a refinement such as `[T=`".to_owned()));
    choices.extend(has("newline").then(|| "the end of the line".to_owned()));
    match choices.split_last() {
        None => "nothing more".to_owned(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}

fn slip(
    before: Option<Tok<'_>>,
    token: Option<Tok<'_>>,
    after: &str,
    expected: &[&str],
    form: Phrase,
) -> Option<&'static str> {
    let starts_declaration = expected.contains(&"channel");
    Some(match (before?, token) {
        (Tok::Parallel | Tok::Throw, _) => "write the set after the symbol: `P ‖{a, b} Q`",
        (_, Some(Tok::Bars)) => {
            "parallel composition is `P [| A |] Q`, `P [ A || B ] Q` or `P ||| Q`"
        }
        (_, Some(Tok::Bar)) if !expected.contains(&"number") => {
            "external choice is `[]`, and internal choice is `|~|`"
        }
        (_, Some(Tok::MapsTo)) | (Tok::Minus, Some(Tok::Compare(Comparator::Greater))) => {
            "a prefix is written `a -> P`"
        }
        (Tok::Divide, Some(Tok::Divide | Tok::Times)) => {
            "a comment starts with `--`, or goes between `{-` and `-}`"
        }
        (_, Some(Tok::Divide | Tok::Modulo)) if starts_declaration => {
            "a comment starts with `--`, or goes between `{-` and `-}`"
        }
        (Tok::Guard, Some(Tok::Guard)) => "the connectives are `and`, `or` and `not`",
        (Tok::Colon, Some(Tok::Equals)) => "a definition is written `P = ...`",
        (Tok::Name(_), Some(Tok::Equals)) if expected.contains(&"<->") => {
            "the refinements are `[T=`, `[F=`, `[FD=` and `[CS=`, without spaces"
        }
        (_, Some(Tok::Equals)) if expected.contains(&"then") => "values are compared by `==`",
        (Tok::Name(_) | Tok::CloseRound, Some(Tok::Equals)) if expected == ["newline"] => {
            "if a definition starts here, the one before it is unfinished"
        }
        (_, Some(Tok::From | Tok::CloseRenaming)) if expected.contains(&"<->") => {
            "a renaming is written `P [[ a <- b ]]`"
        }
        (_, Some(Tok::RefinedBy(_) | Tok::Property(_)))
            if form == Phrase::Script && expected.contains(&"::") =>
        {
            "an assertion starts with `assert`"
        }
        (Tok::Name("channels" | "Channel" | "chan" | "event" | "events"), _)
            if expected.contains(&"::") =>
        {
            "events are declared by `channel a, b`"
        }
        (Tok::Name(_), Some(Tok::Name(_)))
            if skip_spaces(after).starts_with("->") || expected.contains(&"newline") =>
        {
            "is a `->` or a comma missing? Each declaration needs a line of its own"
        }
        _ => return None,
    })
}
