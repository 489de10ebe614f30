//! Gathering the errors of one run.

use super::{Cause, Diagnostic};

#[derive(Default)]
pub struct Errors(Vec<Diagnostic>);

impl Errors {
    pub const MOST: usize = 20;

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Keeps the error of a result, if it is bad input. Fails with the errors so far if the work
    /// should end: there are enough, or it was cut short.
    pub fn keep(&mut self, result: Result<(), Diagnostic>) -> Result<(), Diagnostic> {
        let Err(error) = result else { return Ok(()) };
        if error.cause() != Cause::Invalid {
            return self.finish().and(Err(error));
        }
        self.0.extend(error.into_all());
        if self.0.len() > Self::MOST { self.finish() } else { Ok(()) }
    }

    /// Like [`Errors::keep`], for an error that one mistake causes in many places.
    pub fn keep_once(&mut self, result: Result<(), Diagnostic>) -> Result<(), Diagnostic> {
        match result {
            Err(error) if self.0.iter().any(|kept| kept.message() == error.message()) => Ok(()),
            result => self.keep(result),
        }
    }

    /// Fails with the errors, if there are any: file by file, in the order of the text.
    pub fn finish(&mut self) -> Result<(), Diagnostic> {
        let mut errors = std::mem::take(&mut self.0);
        let file = |error: &Diagnostic| error.place().map(|(source, _)| source.name.clone());
        let files: Vec<_> = errors.iter().map(file).collect();
        errors.sort_by_cached_key(|error| {
            let start = error.place().map(|(source, span)| source.line_and_column(span.start));
            (files.iter().position(|name| *name == file(error)), start)
        });
        if errors.len() > Self::MOST {
            errors.truncate(Self::MOST);
            errors.push(Diagnostic::invalid(format!("stopped after {} errors", Self::MOST)));
        }
        errors.into_iter().reduce(Diagnostic::followed_by).map_or(Ok(()), Err)
    }
}
