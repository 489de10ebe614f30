//! The pieces of lexing that need no context: blanks, words, literals and symbols.

use super::ast::Comparator;
use super::token::{PropertyKind, Tok};
use crate::base::Diagnostic;
use crate::term::Model;

/// A token, and the bytes that it takes.
pub type Scanned<'text> = (Tok<'text>, usize);

/// White space, with the invisible characters that editors leave behind.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{1a}')
}

fn is_letter(c: char) -> bool {
    c == '_' || c.is_alphabetic() && !matches!(c, 'μ' | 'µ' | 'Θ')
}

/// The length of the comment that starts the text; `Some(None)` if it is never closed.
pub fn comment(text: &str) -> Option<Option<usize>> {
    let bytes = text.as_bytes();
    if bytes.starts_with(b"--") {
        return Some(Some(text.find('\n').unwrap_or(text.len())));
    }
    if !bytes.starts_with(b"{-") {
        return None;
    }
    let (mut at, mut depth) = (2, 1usize);
    while depth > 0 {
        match bytes[at..] {
            [b'{', b'-', ..] => (at, depth) = (at + 2, depth + 1),
            [b'-', b'}', ..] => (at, depth) = (at + 2, depth - 1),
            [] => return Some(None),
            _ => at += 1,
        }
    }
    Some(Some(at))
}

/// What follows any blanks and closed comments.
pub fn skip_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(is_blank);
        match comment(text) {
            Some(Some(length)) => text = &text[length..],
            _ => return text,
        }
    }
}

/// What follows any blanks on this line.
pub fn skip_spaces(text: &str) -> &str {
    text.trim_start_matches(|c| c != '\n' && is_blank(c))
}

/// The identifier that starts the text, or nothing.
pub fn word(text: &str) -> &str {
    if !text.starts_with(is_letter) {
        return "";
    }
    let rest = text.trim_start_matches(|c: char| is_letter(c) || c.is_ascii_digit());
    &text[..text.len() - rest.trim_start_matches('\'').len()]
}

/// The text without its comments, and with one space for each run of blanks.
pub fn fold(text: &str) -> String {
    let mut folded = String::new();
    let mut rest = skip_blanks(text);
    while let Some(length) = piece(rest) {
        folded.push_str(&rest[..length]);
        let next = skip_blanks(&rest[length..]);
        if next.len() < rest.len() - length && !next.is_empty() {
            folded.push(' ');
        }
        rest = next;
    }
    folded
}

/// The text with spaces for its comments, so that offsets and lines stay. It need not be CSPm.
pub fn without_comments(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    while let rest = &text[plain.len()..]
        && let Some(length) = piece(rest)
    {
        match comment(rest) {
            Some(length) => {
                let bytes = rest[..length.unwrap_or(rest.len())].bytes();
                plain.extend(bytes.map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
            }
            None => plain.push_str(&rest[..length]),
        }
    }
    plain
}

/// The length of the literal, word or character that starts the text: no comment starts inside it.
fn piece(text: &str) -> Option<usize> {
    Some(match text.chars().next()? {
        '"' | '\'' => quoted(text).map_or(1, str::len),
        first => word(text).len().max(first.len_utf8()),
    })
}

/// The literal that starts the text, in its quotes; `None` if its line ends first.
fn quoted(text: &str) -> Option<&str> {
    let mut chars = text.char_indices().take_while(|&(_, c)| c != '\n');
    let (_, quote) = chars.next()?;
    loop {
        match chars.next()? {
            (at, c) if c == quote => return Some(&text[..=at]),
            (_, '\\') => drop(chars.next()),
            _ => {}
        }
    }
}

/// The characters that a literal in quotes stands for.
pub fn unescape(quoted: &str) -> impl Iterator<Item = char> {
    let mut chars = quoted[1..quoted.len() - 1].chars();
    std::iter::from_fn(move || match chars.next()? {
        '\\' => chars.next().map(|c| match c {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            _ => c,
        }),
        c => Some(c),
    })
}

pub fn literal(text: &str) -> Result<Scanned<'_>, Diagnostic> {
    let unclosed = || Diagnostic::invalid("this quotation mark is not closed on its line");
    let quoted = quoted(text).ok_or_else(unclosed)?;
    if quoted.starts_with('"') {
        return Ok((Tok::Text(quoted), quoted.len()));
    }
    match unescape(quoted).take(2).collect::<Vec<_>>()[..] {
        [only] => Ok((Tok::Char(only), quoted.len())),
        _ => Err(Diagnostic::invalid("single quotation marks hold one character")
            .with_help("a string goes in double quotation marks")),
    }
}

pub fn number(text: &str) -> Result<Scanned<'_>, Diagnostic> {
    let length = text.bytes().take_while(u8::is_ascii_digit).count();
    let too_large = |_| Diagnostic::invalid(format!("this number is larger than {}", i64::MAX));
    Ok((Tok::Number(text[..length].parse().map_err(too_large)?), length))
}

/// The model of this name: `Some(None)` if FDR has it and cspeq does not.
fn model(name: &str) -> Option<Option<Model>> {
    Some(match name {
        "T" => Some(Model::Traces),
        "F" => Some(Model::Failures),
        "FD" => Some(Model::Fd),
        "CS" => Some(Model::Cs),
        "R" | "RD" | "V" | "VD" | "TT" => None,
        _ => return None,
    })
}

/// `[T=` and its like.
pub fn refinement(text: &str) -> Option<Scanned<'_>> {
    let name = word(text.strip_prefix('[')?);
    let rest = text[1 + name.len()..].strip_prefix('=').filter(|rest| !rest.starts_with('='))?;
    Some((Tok::RefinedBy(model(name)?), text.len() - rest.len()))
}

/// The model written after `⊑` or `⊒`, as `_T`, `_{T}` or `T`, and the bytes that it takes.
fn subscript_model(text: &str) -> (Option<Model>, usize) {
    let named = |open: &str, close: &str| {
        let name = word(text.strip_prefix(open)?);
        let rest = text[open.len() + name.len()..].strip_prefix(close)?;
        // In `P ⊑T`, T is a process.
        let next = skip_spaces(rest);
        let has_operand = !word(next).is_empty() || next.starts_with(['(', 'μ']);
        Some((model(name).filter(|_| !open.is_empty() || has_operand)?, text.len() - rest.len()))
    };
    (named("_{", "}").or_else(|| named("_", "")).or_else(|| named("", " ")))
        .unwrap_or((Some(Model::Cs), 0))
}

/// `:[deadlock free [F]]` and its like, from the opening square bracket on.
pub fn property(text: &str) -> Result<Scanned<'_>, Diagnostic> {
    fn square(text: &str) -> Option<(&str, &str)> {
        let inside = skip_spaces(skip_spaces(text).strip_prefix('[')?);
        let name = word(inside);
        Some((name, skip_spaces(&inside[name.len()..]).strip_prefix(']')?))
    }
    let inside = &text[1..];
    let rest = inside.trim_start_matches(|c: char| c.is_alphabetic() || c == '-' || is_blank(c));
    let words = inside[..inside.len() - rest.len()].split(|c| c == '-' || is_blank(c));
    let words = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    let (name, rest) = square(rest).map_or((None, rest), |(name, rest)| (Some(name), rest));
    let unclosed = || Diagnostic::invalid("expected `]` at the end of this property");
    let rest = skip_blanks(rest).strip_prefix(']').ok_or_else(unclosed)?;
    let (name, rest) = match (name, square(rest)) {
        (None, Some((name, rest))) => (Some(name), rest),
        _ => (name, rest),
    };
    let model = || {
        let name = name.unwrap_or("FD");
        model(name).ok_or_else(|| {
            Diagnostic::invalid(format!("`{name}` is not a model"))
                .with_help("the models of a property are T, F and FD")
        })
    };
    let token = match words.as_str() {
        "deadlock free" | "divergence free" | "livelock free" | "deterministic"
            if name == Some("T") =>
        {
            return Err(Diagnostic::invalid(format!(
                "traces cannot show that a process is {words}"
            ))
            .with_help("write `[F]` or `[FD]`, or no model"));
        }
        // Stable failures do not record divergence, but scripts ask this of them.
        "divergence free" | "livelock free" if name == Some("F") => {
            Tok::Property((PropertyKind::DivergenceFree, Some(Model::Fd)))
        }
        "deadlock free" => Tok::Property((PropertyKind::DeadlockFree, model()?)),
        "divergence free" | "livelock free" => {
            Tok::Property((PropertyKind::DivergenceFree, model()?))
        }
        "deterministic" => Tok::Property((PropertyKind::Deterministic, model()?)),
        "has trace" => Tok::HasTrace(model()?),
        "tau priority" | "tau priority over" => Tok::TauPriority,
        _ if words.starts_with("partial order reduce") => Tok::Hint,
        _ => {
            return Err(Diagnostic::invalid(format!("`{words}` is not a property")).with_help(
                "the properties are `deadlock free`, `divergence free`, `livelock free`, \
                 `deterministic` and `has trace`",
            ));
        }
    };
    let rest = match skip_spaces(rest).strip_prefix(':') {
        Some(after) if !after.starts_with('[') => after,
        _ => rest,
    };
    Ok((token, text.len() - rest.len()))
}

/// The longest symbol that starts the text, of those that mean the same everywhere.
pub fn symbol(text: &str) -> Option<Scanned<'_>> {
    Some(match text.as_bytes() {
        [b'-', b'>', ..] => (Tok::Arrow, 2),
        [b'(', b'|', b'|', b')', ..] => (Tok::OpenMap, 2),
        [b'(', b'|', b'|' | b'~', ..] => (Tok::OpenRound, 1),
        [b'(', b'|', ..] => (Tok::OpenMap, 2),
        [b'{', b'|', ..] => (Tok::OpenProductions, 2),
        [b'[', b']', ..] => (Tok::ExternalChoice, 2),
        [b'[', b'>', ..] => (Tok::Sliding, 2),
        [b'[', b'[', ..] => (Tok::OpenRenaming, 2),
        [b'[', b'|', ..] => (Tok::OpenParallel, 2),
        [b'[', b'+', ..] => (Tok::OpenSyncChoice, 2),
        [b'|', b'~', b'|', ..] => (Tok::InternalChoice, 3),
        [b'|', b'|', b'|', ..] => (Tok::Interleave, 3),
        [b'|', b'|', ..] => (Tok::Bars, 2),
        [b'|', b'}', ..] => (Tok::CloseProductions, 2),
        [b'|', b']', ..] => (Tok::CloseParallel, 2),
        [b'|', b'>', ..] => (Tok::CloseThrow, 2),
        [b'|', b')', ..] => (Tok::CloseMap, 2),
        [b'|', b'\\', ..] => (Tok::Project, 2),
        [b'|', b'=', ..] => (Tok::Satisfies, text.find('\n').unwrap_or(text.len())),
        [b'/', b'\\', ..] => (Tok::Interrupt, 2),
        [b'/', b'+', ..] => (Tok::OpenSyncInterrupt, 2),
        [b'+', b']', ..] => (Tok::CloseSyncChoice, 2),
        [b'+', b'\\', ..] => (Tok::CloseSyncInterrupt, 2),
        [b'<', b'-', b'>', ..] => (Tok::Link, 3),
        [b'<', b'-', ..] => (Tok::From, 2),
        [b'<', b'=', ..] => (Tok::Compare(Comparator::AtMost), 2),
        [b'>', b'=', ..] => (Tok::Compare(Comparator::AtLeast), 2),
        [b'=', b'=', ..] => (Tok::Compare(Comparator::Equal), 2),
        [b'!', b'=', ..] => (Tok::Compare(Comparator::Unequal), 2),
        [b'=', b'>', ..] => (Tok::MapsTo, 2),
        [b'@', b'@', ..] => (Tok::Both, 2),
        [b'.', b'.', ..] => (Tok::Dots, 2),
        [b':', b':', ..] => (Tok::Annotation, 2),
        _ => return single(text),
    })
}

fn single(text: &str) -> Option<Scanned<'_>> {
    let first = text.chars().next()?;
    let length = first.len_utf8();
    let underscore = usize::from(text[length..].starts_with('_'));
    let token = match first {
        '(' => Tok::OpenRound,
        ')' => Tok::CloseRound,
        '{' => Tok::OpenSet,
        '}' => Tok::CloseSet,
        '[' => Tok::OpenSquare,
        ']' => Tok::CloseSquare,
        '<' => Tok::Compare(Comparator::Less),
        '>' => Tok::Compare(Comparator::Greater),
        '\\' | '∖' => Tok::Backslash,
        ';' => Tok::Semicolon,
        '&' => Tok::Guard,
        '?' => Tok::Input,
        '!' => Tok::Output,
        '$' => Tok::Dollar,
        ':' => Tok::Colon,
        '@' | '•' => Tok::At,
        '.' => Tok::Dot,
        ',' => Tok::Comma,
        '|' => Tok::Bar,
        '=' | '≡' => Tok::Equals,
        '+' => Tok::Plus,
        '-' => Tok::Minus,
        '*' => Tok::Times,
        '/' => Tok::Divide,
        '%' => Tok::Modulo,
        '^' => Tok::Concatenate,
        '#' => Tok::Length,
        '→' | '⟶' => Tok::Arrow,
        '←' => Tok::From,
        '↔' => Tok::Link,
        '⊓' => Tok::InternalChoice,
        '□' | '◻' | '☐' => Tok::ExternalChoice,
        '▷' | '⊳' => Tok::Sliding,
        '△' | '▵' => Tok::Interrupt,
        '⫴' | '⦀' => Tok::Interleave,
        '⟦' => Tok::OpenRenaming,
        '⟧' => Tok::CloseRenaming,
        'μ' | 'µ' => Tok::Mu,
        '∀' => Tok::Forall,
        '‖' | '∥' => return Some((Tok::Parallel, length + underscore)),
        'Θ' => return Some((Tok::Throw, length + underscore)),
        '⊑' | '⊒' => {
            let (model, more) = subscript_model(&text[length..]);
            let token = if first == '⊑' { Tok::RefinedBy(model) } else { Tok::Refines(model) };
            return Some((token, length + more));
        }
        _ => return None,
    };
    Some((token, length))
}
