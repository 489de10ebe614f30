//! The lexer. It tracks open brackets and the last token, which settle what CSPm leaves open:
//! which line breaks end a declaration, which `<` and `>` are brackets, and which words are
//! keywords. Most words are keywords only where a name could not stand.

use super::ast::Extent;
use super::scan::{self, Scanned, skip_blanks, skip_spaces, word};
use super::token::Tok;
use crate::base::{Diagnostic, Limit, Watch};

/// What a text should be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phrase {
    Script,
    Goal,
    Expression,
}

/// A bracket that is not closed yet.
#[derive(Debug)]
pub struct Open {
    closer: Tok<'static>,
    pub holds_declarations: bool,
    /// Whether it is the set after `‖` or `Θ`, which an operand must follow.
    is_subscript: bool,
    pub span: Extent,
}

pub type Spanned<'text> = (usize, Tok<'text>, usize);

/// Why the text at a place cannot be read.
pub type Unreadable = (Diagnostic, Extent);

pub struct Lexer<'text> {
    text: &'text str,
    watch: Watch,
    pub form: Phrase,
    /// The end of the last token.
    pub at: usize,
    pub last: Option<Tok<'text>>,
    /// The token before the last.
    pub previous: Option<Tok<'text>>,
    pub open: Vec<Open>,
    /// Between `Timed` and its `{`.
    pub awaits_section: bool,
    /// Whether the last token ended the set after `‖` or `Θ`.
    in_operator: bool,
    count: usize,
}

impl<'text> Lexer<'text> {
    pub fn new(text: &'text str, form: Phrase, watch: Watch) -> Self {
        let (last, previous, open) = (None, None, Vec::new());
        Lexer {
            text,
            watch,
            form,
            at: 0,
            last,
            previous,
            open,
            awaits_section: false,
            in_operator: false,
            count: 0,
        }
    }

    /// Whether the last token could be the end of an operand.
    pub fn after_operand(&self) -> bool {
        self.last.is_some_and(Tok::can_end) && !self.in_operator
    }

    fn awaits(&self, closer: Tok<'_>) -> bool {
        self.open.last().is_some_and(|open| open.closer == closer)
    }

    fn among_declarations(&self) -> bool {
        self.open.last().map_or(self.form == Phrase::Script, |open| open.holds_declarations)
    }

    /// The next token, with its span; a type after `::` is not skipped.
    fn advance(&mut self) -> Result<Option<Spanned<'text>>, Unreadable> {
        let text = self.text;
        let rest = skip_blanks(&text[self.at..]);
        let start = text.len() - rest.len();
        let Some(first) = rest.chars().next() else { return Ok(None) };
        let on_new_line = text[self.at..start].contains('\n');
        if on_new_line && self.ends_declaration(rest) {
            self.previous = self.last.replace(Tok::Newline);
            return Ok(Some((self.at, Tok::Newline, self.at)));
        }
        let place = |error| (error, start..start + first.len_utf8());
        let (token, length) = self.token(rest, on_new_line).map_err(place)?;
        self.at = start + length;
        self.track(token, start..self.at).map_err(place)?;
        Ok(Some((start, token, self.at)))
    }

    fn ends_declaration(&self, next: &str) -> bool {
        let starts_one = match next.as_bytes() {
            [b'<', b'-' | b'=', ..] => false,
            [b'(' | b'{' | b'<' | b'0'..=b'9', ..] => true,
            _ => is_operand_word(next),
        };
        starts_one && self.after_operand() && self.among_declarations() && !self.awaits_section
    }

    fn track(&mut self, token: Tok<'text>, span: Extent) -> Result<(), Diagnostic> {
        // Each token, and each character of a string, may become a node of the syntax tree.
        self.count += if let Tok::Text(text) = token { text.len() } else { 1 };
        self.watch.tick()?;
        self.watch.check(Limit::Terms, self.count).map_err(|halt| {
            Diagnostic::from(halt).with_help("each token of the text counts as a term")
        })?;
        let is_subscript = matches!(self.last, Some(Tok::Parallel | Tok::Throw));
        self.in_operator = is_subscript;
        self.previous = self.last.replace(token);
        if let Some(closer) = token.closer() {
            let holds_declarations = matches!(token, Tok::Let | Tok::Module)
                || token == Tok::OpenSet
                    && self.among_declarations()
                    && std::mem::take(&mut self.awaits_section);
            self.open.push(Open { closer, holds_declarations, is_subscript, span });
            self.watch.check(Limit::Nesting, self.open.len())?;
        } else if self.awaits(if token == Tok::CloseThrow { Tok::CloseParallel } else { token }) {
            self.in_operator = self.open.pop().is_some_and(|open| open.is_subscript);
        }
        self.awaits_section |= token == Tok::Timed;
        Ok(())
    }

    fn token(&self, text: &'text str, on_new_line: bool) -> Result<Scanned<'text>, Diagnostic> {
        match text.as_bytes() {
            [b'0'..=b'9', ..] => scan::number(text),
            [b'"' | b'\'', ..] => scan::literal(text),
            [b'{', b'-', rest @ ..] => {
                let error = Diagnostic::invalid("this comment is never closed by `-}`");
                Err(if rest.first().is_some_and(u8::is_ascii_alphanumeric) {
                    error.with_help("for a set that starts with a minus, write `{ -`")
                } else {
                    error
                })
            }
            [b'\\', b'\\', ..] => Err(Diagnostic::invalid("`\\\\` is not an operator")
                .with_help("hiding is written with one backslash: `P \\ {a}`")),
            [b'<', ..] if !self.after_operand() => Ok((Tok::OpenSequence, 1)),
            [b'>', ..] if self.closes_sequence(&text[1..]) => Ok((Tok::CloseSequence, 1)),
            [b']', b']', ..] if self.awaits(Tok::CloseRenaming) => Ok((Tok::CloseRenaming, 2)),
            [b'[', ..] if let Some(refinement) = scan::refinement(text) => Ok(refinement),
            [b':', ..] if let Some(square) = after_colon(text).filter(|s| s.starts_with('[')) => {
                let (token, length) = scan::property(square)?;
                Ok((token, text.len() - square.len() + length))
            }
            _ => match word(text) {
                "" => scan::symbol(text).ok_or_else(|| super::slips::stray_character(text)),
                word => Ok(self.word(text, word, on_new_line)),
            },
        }
    }

    /// Whether a `>` before this text is a bracket: a comparison would need an operand next.
    fn closes_sequence(&self, after: &str) -> bool {
        let next = skip_spaces(after.strip_prefix('=').unwrap_or(after));
        let operand_follows = match next.as_bytes() {
            [b'-', b'-' | b'>', ..] | [b'{', b'-', ..] => false,
            [b'0'..=b'9' | b'(' | b'{' | b'#' | b'-' | b'\'', ..] => true,
            _ => is_operand_word(next),
        };
        self.awaits(Tok::CloseSequence) && !(self.after_operand() && operand_follows)
    }

    fn word(&self, text: &'text str, word: &'text str, on_new_line: bool) -> Scanned<'text> {
        let after = &text[word.len()..];
        let in_heading = matches!(
            self.last,
            Some(Tok::Goal | Tok::Assert | Tok::Law | Tok::Label(_) | Tok::Negation)
        );
        let name_follows = || is_operand_word(skip_spaces(after));
        let token = match word {
            "_" => Tok::Wildcard,
            "if" => Tok::If,
            "then" => Tok::Then,
            "else" => Tok::Else,
            "let" => Tok::Let,
            "within" => Tok::Within,
            "and" => Tok::And,
            "or" => Tok::Or,
            "not" if in_heading => Tok::Negation,
            "not" => Tok::Not,
            "forall" if in_heading && name_follows() => Tok::Forall,
            "mu" if name_follows() => Tok::Mu,
            "exports" if self.awaits(Tok::EndModule) => Tok::Exports,
            "endmodule" if self.awaits(Tok::EndModule) => Tok::EndModule,
            _ if in_heading && let Some(label) = label(text) => return label,
            _ if let Some(keyword) = self.declaration_keyword(word, after, on_new_line) => keyword,
            _ => {
                let mut rest = after;
                while let Some(inner) = rest.strip_prefix("::").filter(|s| is_operand_word(s)) {
                    rest = &inner[scan::word(inner).len()..];
                }
                let length = text.len() - rest.len();
                return (Tok::Name(&text[..length]), length);
            }
        };
        (token, word.len())
    }

    fn declaration_keyword(
        &self,
        word: &str,
        after: &str,
        on_new_line: bool,
    ) -> Option<Tok<'static>> {
        let first = matches!(self.last, Some(Tok::Script | Tok::Newline | Tok::Exports | Tok::Let))
            || self.last == Some(Tok::OpenSet) && self.among_declarations();
        let leads_goal = self.last == Some(Tok::Goal);
        // On a line of its own after a dangling operator, the keyword makes the better error.
        if !(first || leads_goal || on_new_line && self.form == Phrase::Script) {
            return None;
        }
        let next = skip_blanks(after);
        let name_follows = is_operand_word(skip_spaces(after)) || first && is_operand_word(next);
        Some(match word {
            "assert" if !next.starts_with(['-', '→', '.', '=', '?', '!', ',']) => Tok::Assert,
            "law" if name_follows => Tok::Law,
            _ if leads_goal => return None,
            "channel" if name_follows => Tok::Channel,
            "datatype" if name_follows => Tok::Datatype,
            "subtype" if name_follows => Tok::Subtype,
            "nametype" if name_follows => Tok::Nametype,
            "external" | "transparent" if name_follows => Tok::External,
            "module" if name_follows => Tok::Module,
            "instance" if name_follows => Tok::Instance,
            "include" if next.starts_with('"') => Tok::Include,
            "Timed" if first && next.starts_with(['(', '{']) => Tok::Timed,
            "print" if first && !next.starts_with('=') && !is_clause(after) => Tok::Print,
            _ => return None,
        })
    }

    /// Passes over the type after `::`, since evaluation finds type errors by itself.
    fn skip_type(&mut self) -> Result<(), Unreadable> {
        let depth = self.open.len();
        self.last = Some(Tok::Colon);
        loop {
            let next = skip_blanks(&self.text[self.at..]);
            let gap = &self.text[self.at..self.text.len() - next.len()];
            let ends_block = next.starts_with('}') || word(next) == "within";
            if self.open.len() == depth
                && (ends_block || gap.contains('\n') && self.ends_declaration(next))
            {
                break;
            }
            if self.advance()?.is_none() {
                break;
            }
        }
        self.last = Some(Tok::Annotation);
        Ok(())
    }

    fn next_token(&mut self) -> Result<Option<Spanned<'text>>, Unreadable> {
        if self.last.is_none() {
            self.last = Some(match self.form {
                Phrase::Script => Tok::Script,
                Phrase::Goal => Tok::Goal,
                Phrase::Expression => Tok::Expression,
            });
            return Ok(self.last.map(|token| (0, token, 0)));
        }
        let next = self.advance()?;
        if let Some((start, Tok::Annotation, _)) = next {
            self.skip_type()?;
            if self.open.last().is_some_and(|open| open.span.start > start) {
                let error = Diagnostic::invalid("a bracket in this type is never closed");
                return Err((error, start..start + 2));
            }
        }
        Ok(next)
    }
}

impl<'text> Iterator for Lexer<'text> {
    type Item = Result<Spanned<'text>, Unreadable>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_token().transpose()
    }
}

/// Whether the text starts with a word that can start an operand.
pub fn is_operand_word(text: &str) -> bool {
    !matches!(word(text), "" | "then" | "else" | "within" | "and" | "or")
}

/// Whether what follows a name makes it the head of a function's clause.
fn is_clause(after: &str) -> bool {
    let line = after.lines().next().unwrap_or("");
    let defines = |(at, _): (usize, &str)| {
        skip_spaces(&line[at + 1..]).strip_prefix('=').is_some_and(|rest| !rest.starts_with('='))
    };
    line.starts_with('(') && line.match_indices(')').any(defines)
}

fn after_colon(text: &str) -> Option<&str> {
    text.strip_prefix(':').map(skip_spaces)
}

/// `Name:` at the head of an assertion. The name may have hyphens.
fn label(text: &str) -> Option<Scanned<'_>> {
    let rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || "_'-".contains(c));
    let name = &text[..text.len() - rest.len()];
    let colon = skip_spaces(rest);
    let after = after_colon(colon)?;
    let is_property = after.strip_prefix('[').is_some_and(|s| !word(skip_blanks(s)).is_empty());
    let is_label = !is_property && !after.starts_with(':') && !name.contains("--");
    is_label.then_some((Tok::Label(name), text.len() - colon.len() + 1))
}
