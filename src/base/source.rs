//! Input text: the one place where files are read and decoded.

use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::{Cause, Diagnostic, Limit, Watch};

/// Named text whose lines all end in `\n`.
#[derive(Debug, PartialEq, Eq)]
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    /// Takes text that is decoded already.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Source> {
        let mut text = text.into();
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        if text.contains('\u{feff}') {
            text = text.replace('\u{feff}', "");
        }
        Arc::new(Source { name: name.into(), text })
    }

    /// Reads a file in UTF-8, UTF-16 or Latin-1.
    pub fn read(path: &Path, watch: &Watch) -> Result<Arc<Source>, Diagnostic> {
        let name = path.display().to_string();
        match watch.loader().open(path) {
            Ok(file) => Source::read_from(&name, file, watch),
            Err(error) => Err(Diagnostic::invalid(format!("cannot read {name}: {error}"))),
        }
    }

    /// Like [`Source::read`], for any stream.
    pub fn read_from(
        name: &str,
        stream: impl Read,
        watch: &Watch,
    ) -> Result<Arc<Source>, Diagnostic> {
        let mut bytes = Vec::new();
        let most = (watch.limits.file_bytes as u64).saturating_add(1);
        let read = stream.take(most).read_to_end(&mut bytes);
        read.map_err(|error| Diagnostic::invalid(format!("cannot read {name}: {error}")))?;
        watch
            .check(Limit::FileBytes, bytes.len())
            .map_err(|halt| Diagnostic::from(halt).with_help(format!("while reading {name}")))?;
        Ok(Source::new(name, decode(bytes)))
    }

    /// Reads a part as a source of its own, with errors at their lines and columns in the whole.
    pub fn read_part<T>(
        &self,
        span: Range<usize>,
        mut read: impl FnMut(Arc<Source>) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let part = &self.text[span.clone()];
        read(Source::new(&self.name, part)).or_else(|error| {
            if let Cause::Halted(_) = error.cause() {
                return Err(error);
            }
            // Placing it costs as much as the text before it, so only an error does.
            let (line, column) = self.line_and_column(span.start);
            read(Source::new(&self.name, "\n".repeat(line - 1) + &" ".repeat(column - 1) + part))
        })
    }

    /// The line and column, counted from 1, of a byte offset.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
    }
}

/// Each line without its line break, with its place.
pub fn lines(text: &str) -> impl Iterator<Item = (Range<usize>, &str)> {
    let mut start = 0;
    text.split_terminator('\n').map(move |line| {
        let span = start..start + line.len();
        start = span.end + 1;
        (span, line)
    })
}

fn decode(bytes: Vec<u8>) -> String {
    let encoding = match (Encoding::for_bom(&bytes), bytes.as_slice()) {
        (Some((marked, _)), _) => marked,
        // Every format here starts with an ASCII character, so a zero byte gives UTF-16 away.
        (None, [0, 1..=255, ..]) => UTF_16BE,
        (None, [1..=255, 0, ..]) => UTF_16LE,
        (None, _) => {
            return String::from_utf8(bytes)
                .unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into_owned());
        }
    };
    encoding.decode(&bytes).0.into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn encodings_give_the_same_text() {
        let text = "-- café\nP = STOP\n";
        let utf16 = |bom: &str, order: fn(u16) -> [u8; 2]| -> Vec<u8> {
            format!("{bom}{text}").encode_utf16().flat_map(order).collect()
        };
        for bytes in [
            format!("\u{feff}{text}").into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.chars().map(|c| c as u8).collect(),
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
            utf16("", u16::to_be_bytes),
        ] {
            assert_eq!(Source::new("x", decode(bytes)).text, text);
        }
    }

    #[test]
    fn columns_count_characters() {
        let source = Source::new("x", "a\né → b");
        assert_eq!(source.line_and_column(source.text.len() - 1), (2, 5));
    }
}
