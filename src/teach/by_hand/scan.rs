//! Finding where goals, declarations and steps begin and end, from CSPm's tokens alone.

use std::ops::Range;
use std::sync::Arc;

use crate::base::{Diagnostic, Source};
pub use crate::cspm::without_comments;
use crate::cspm::{Class, highlight, is_incomplete};

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    pub span: Range<usize>,
    pub class: Class,
    /// The brackets and `let`s around it, not counting one that it opens or closes.
    pub depth: usize,
}

impl Token<'_> {
    fn opens(&self) -> bool {
        matches!(self.text, "(" | "{" | "{|" | "(|" | "[[" | "[|" | "[" | "let")
            || self.text == "<" && self.class == Class::Bracket
    }

    fn closes(&self) -> bool {
        matches!(self.text, ")" | "}" | "|}" | "|)" | "]]" | "|]" | "|>" | "]" | "within")
            || self.text == ">" && self.class == Class::Bracket
    }

    pub fn can_end_operand(&self) -> bool {
        matches!(self.class, Class::Name | Class::Constant | Class::Literal)
            && !self.text.ends_with(':')
            || self.closes() && (self.class == Class::Bracket || self.text == "]]")
    }

    /// Whether it is a refinement, or the `:[` of a property.
    fn is_question(&self) -> bool {
        let text = self.text;
        text.starts_with('[') && text.ends_with('=')
            || text.starts_with(':') && text.contains('[')
            || text.starts_with(['⊑', '⊒'])
    }
}

/// The tokens other than comments, as far as the text can be read.
pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut depth = 0usize;
    let pieces = highlight(text).into_iter().filter(|(_, class)| *class != Class::Comment);
    let token = |(span, class): (Range<usize>, Class)| {
        let mut token = Token { text: &text[span.clone()], span, class, depth };
        if token.opens() {
            depth += 1;
        } else if token.closes() {
            depth = depth.saturating_sub(1);
            token.depth = depth;
        }
        token
    };
    pieces.map(token).collect()
}

/// The place of each `=` outside brackets.
pub fn equals_signs(text: &str) -> Vec<usize> {
    let signs = tokens(text).into_iter().filter(|token| token.depth == 0 && token.text == "=");
    signs.map(|token| token.span.start).collect()
}

/// Whether the text asserts a refinement or a property.
pub fn has_question(text: &str) -> bool {
    tokens(text).iter().any(|token| token.depth == 0 && token.is_question())
}

/// The word that starts the text, or nothing.
pub fn first_word(text: &str) -> &str {
    let text = text.trim_start();
    let rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || "_'".contains(c));
    &text[..text.len() - rest.len()]
}

/// The keyword that starts a declaration such as `channel a` or `assert P = Q`.
pub fn keyword(text: &str) -> Option<&str> {
    let first = tokens(text).into_iter().next().filter(|token| token.class == Class::Keyword)?;
    (!matches!(first.text, "let" | "if" | "not" | "mu")).then_some(first.text)
}

/// The text with its first `let` blanked, if no `within` answers that.
pub fn after_let(text: &str) -> Option<String> {
    let tokens = tokens(text);
    let (first, rest) = tokens.split_first().filter(|(first, _)| first.text == "let")?;
    let is_closed = rest.iter().any(|token| token.depth == 0 && token.text == "within");
    (!is_closed).then(|| format!("{}   {}", &text[..first.span.start], &text[first.span.end..]))
}

/// The name that the text would define, if it reads `P = ...` or `P(x) = ...`.
pub fn defined_name(text: &str) -> Option<&str> {
    let tokens = tokens(text);
    let (name, rest) = tokens.split_first().filter(|(name, _)| name.class == Class::Name)?;
    let next = rest.iter().find(|token| token.depth == 0 && !matches!(token.text, "(" | ")"))?;
    (next.text == "=").then_some(name.text)
}

/// Whether a line starts with something that needs an operand before it.
pub fn starts_with_operator(line: &str) -> bool {
    let line = line.trim_start();
    match line.chars().next() {
        Some(':') => line[1..].trim_start().starts_with('['),
        Some('-') => line.starts_with("->"),
        Some('(' | '{' | '<' | '#' | '"' | '\'') | None => false,
        Some(first) if first.is_alphanumeric() || first == '_' => {
            matches!(first_word(line), "then" | "else" | "within" | "and" | "or")
        }
        Some(first) => "[]|/\\;&=@,.)}>+*^→□⊓▷△‖⊑⊒".contains(first),
    }
}

/// Whether `line` is more of the declaration or goal that `so_far` starts. An unclosed bracket
/// does not swallow a line that could only be the start of something new.
pub fn continues(so_far: &str, line: &str) -> bool {
    if starts_with_operator(line) {
        return true;
    }
    let starts_anew = !line.starts_with(char::is_whitespace) && keyword(line).is_some();
    let last_line = so_far.lines().rev().find_map(|line| tokens(line).pop());
    match last_line {
        // This spares a long choice from being read again for each of its lines.
        Some(last)
            if !starts_anew && matches!(last.text, "[]" | "|~|" | "|||" | "->" | "," | "|") =>
        {
            true
        }
        Some(last) if last.can_end_operand() && !has_block(so_far) => false,
        _ => is_incomplete(so_far) && (!starts_anew || has_block(so_far)),
    }
}

/// Whether the text has a part in which lines are apart by themselves.
fn has_block(text: &str) -> bool {
    let text = text.trim_start();
    let text = text.strip_prefix("let").unwrap_or(text);
    ["{-", "let", "module", "Timed"].into_iter().any(|opener| text.contains(opener))
}

/// Each line without its line break, with its place.
pub fn lines(text: &str) -> impl Iterator<Item = (Range<usize>, &str)> {
    let mut start = 0;
    text.split_inclusive('\n').map(move |whole| {
        let line = whole.trim_end_matches('\n');
        let span = start..start + line.len();
        start += whole.len();
        (span, line)
    })
}

/// The places of a script's declarations.
pub fn declarations(text: &str) -> Vec<Range<usize>> {
    let plain = without_comments(text);
    let mut found: Vec<Range<usize>> = Vec::new();
    for (span, line) in lines(&plain).filter(|(_, line)| !line.trim().is_empty()) {
        let end = span.start + line.trim_end().len();
        match found.last_mut() {
            Some(last) if continues(&plain[last.clone()], line) => last.end = end,
            _ => found.push(end - line.trim().len()..end),
        }
    }
    found
}

/// `part`, which stands at `start` in `whole`, as a source whose lines and columns are the whole's.
pub fn placed(whole: &Source, start: usize, part: &str) -> Arc<Source> {
    let (line, column) = whole.line_and_column(start);
    Source::new(&whole.name, "\n".repeat(line - 1) + &" ".repeat(column - 1) + part)
}

/// Reads a part of a file. Placing it costs as much as the text before it, so only an error does.
pub fn read_part<T>(
    whole: &Source,
    span: Range<usize>,
    mut read: impl FnMut(Arc<Source>) -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    let part = &whole.text[span.clone()];
    read(Source::new(&whole.name, part)).or_else(|error| match error.cause() {
        crate::base::Cause::Halted(_) => Err(error),
        _ => read(placed(whole, span.start, part)),
    })
}
