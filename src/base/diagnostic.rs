//! The one error type that users see.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::base::{Halt, Source};

/// What kind of trouble a diagnostic reports; it decides the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The input is wrong.
    Invalid,
    /// The input may be right, but cspeq does not handle it.
    Unsupported,
    /// The work was cut short.
    Halted(Halt),
    /// The work goes on.
    Warning,
}

/// A message, with the place in the source that it is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    cause: Cause,
    message: String,
    place: Option<(Arc<Source>, Range<usize>)>,
    help: Vec<String>,
    /// The later errors of the same run.
    further: Vec<Diagnostic>,
}

impl Diagnostic {
    /// Bytes of a long line shown on each side of the place.
    const CONTEXT: usize = 400;

    fn new(cause: Cause, message: String) -> Self {
        Diagnostic(Box::new(Details { cause, message, place: None, help: vec![], further: vec![] }))
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(Cause::Invalid, message.into())
    }

    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(Cause::Unsupported, message.into())
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self::new(Cause::Warning, message.into())
    }

    /// Sets the place, unless a more exact one is set already.
    pub(crate) fn at(mut self, source: &Arc<Source>, span: Range<usize>) -> Self {
        self.0.place.get_or_insert_with(|| (Arc::clone(source), span));
        self
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help.push(help.into());
        self
    }

    pub(super) fn followed_by(mut self, next: Diagnostic) -> Self {
        self.0.further.push(next);
        self
    }

    pub(super) fn into_all(mut self) -> impl Iterator<Item = Diagnostic> {
        let further = std::mem::take(&mut self.0.further);
        [self].into_iter().chain(further)
    }

    pub(crate) fn place(&self) -> Option<&(Arc<Source>, Range<usize>)> {
        self.0.place.as_ref()
    }

    pub(crate) fn cause(&self) -> Cause {
        self.0.cause
    }

    /// The limit or the timeout that cut the work short. Unlike Ctrl-C, it ends only one goal.
    pub(crate) fn limit(&self) -> Option<Halt> {
        match self.cause() {
            Cause::Halted(halt) if halt != Halt::Interrupted => Some(halt),
            _ => None,
        }
    }

    /// The message alone, without its place.
    pub(crate) fn message(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn help(&self) -> &[String] {
        &self.0.help
    }

    /// Each message over an excerpt of the source, with terminal colours.
    pub(crate) fn render(&self) -> String {
        let level = if self.cause() == Cause::Warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(self.message()));
        if let Some((source, span)) = &self.0.place {
            let text = &source.text;
            let start = text.floor_char_boundary(span.start);
            let end = text.floor_char_boundary(span.end.clamp(start, start + Self::CONTEXT));
            let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
            let line_end = text[end..].find('\n').map_or(text.len(), |at| end + at);
            let from =
                text.floor_char_boundary(start.saturating_sub(Self::CONTEXT)).max(line_start);
            let to = text.floor_char_boundary(end + Self::CONTEXT).min(line_end);
            let (line, column) = source.line_and_column(start);
            let snippet = Snippet::source(&text[from..to])
                .line_start(line)
                .annotation(AnnotationKind::Primary.span(start - from..end - from));
            group = if from == line_start {
                group.element(snippet.path(source.name.as_str()))
            } else {
                // The renderer would count columns from the cut.
                let place = format!("at {}:{line}:{column}", source.name);
                group.element(snippet).element(Level::NOTE.message(place))
            };
        }
        let group = group.elements(self.0.help.iter().map(|help| Level::HELP.message(help)));
        let first = Renderer::styled().render(&[group]);
        self.0.further.iter().fold(first, |text, next| text + "\n" + &next.render())
    }
}

impl From<Halt> for Diagnostic {
    fn from(halt: Halt) -> Self {
        Self::new(Cause::Halted(halt), halt.to_string())
    }
}

/// The first error, on one line: `file:line:column: message`.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((source, span)) = &self.0.place {
            let (line, column) = source.line_and_column(span.start);
            write!(f, "{}:{line}:{column}: ", source.name)?;
        }
        f.write_str(self.message())
    }
}

impl std::error::Error for Diagnostic {}
