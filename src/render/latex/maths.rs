//! Glyphs as lines of mathematics.
//!
//! Widths are only estimated, and a fragment does not know its page. So a line is also sown with
//! places where TeX may break it, and no group is long enough to overflow on its own.

use super::escape;
use crate::render::notation::Glyph;
use crate::render::notation::signs::Spacing;

/// A line's indentation in half ems, and what goes between its dollars.
pub struct MathsLine {
    pub indent: usize,
    pub maths: String,
}

pub fn lines(glyphs: &[Glyph<'_>], columns: usize) -> Vec<MathsLine> {
    let mut setter = Setter { columns, ..Setter::default() };
    for &glyph in glyphs {
        setter.set(glyph);
    }
    setter.end_line(0);
    setter.lines
}

#[derive(Default)]
struct Setter {
    columns: usize,
    lines: Vec<MathsLine>,
    maths: String,
    indent: usize,
    /// The indentation that the term's structure last asked for.
    margin: usize,
    column: usize,
    /// The columns since TeX could last break the line.
    run: usize,
    is_after_comma: bool,
    /// How many subscripts the next glyph is in, and how many groups of them are open.
    lowered: usize,
    open_subscripts: usize,
    is_subscript_split: bool,
    is_marked: bool,
    is_mark_open: bool,
}

impl Setter {
    const SHORT_RUN: usize = 10;
    const LONG_RUN: usize = 20;
    const SOURCE_COLUMNS: usize = 90;

    fn set(&mut self, glyph: Glyph<'_>) {
        match glyph {
            Glyph::Sign(sign) => {
                let is_operator = matches!(sign.spacing, Spacing::Infix | Spacing::Arrow);
                let space = if is_operator && self.lowered == 0 { " " } else { "" };
                self.put(&format!("{space}{}{space}", sign.latex), sign.columns);
                self.is_after_comma = sign.spacing == Spacing::After;
                if is_operator && self.lowered == 0 {
                    self.run = 0;
                }
            }
            Glyph::Name(name) => {
                for (text, columns) in escape::name(name) {
                    self.put(&text, columns);
                }
            }
            Glyph::Number(number) => self.put(&number.to_string(), glyph.columns()),
            Glyph::Power(power) => self.put(&format!("{{}}^{{{power}}}"), glyph.columns()),
            Glyph::Lowered(true) => self.lowered += 1,
            Glyph::Lowered(false) => {
                self.lowered = self.lowered.saturating_sub(1);
                self.close_subscripts(self.lowered);
                if self.lowered == 0 && std::mem::take(&mut self.is_subscript_split) {
                    self.maths.push_str("\\;");
                }
            }
            Glyph::Rewritten(is_marked) => {
                self.is_marked = is_marked;
                self.close_mark();
            }
            Glyph::Made(_) => {}
            Glyph::Break(indent) => {
                self.margin = indent.min(self.columns / 3);
                self.end_line(self.margin);
            }
        }
    }

    fn put(&mut self, text: &str, columns: usize) {
        // An index belongs with what it is written on.
        let is_attached = self.lowered > self.open_subscripts;
        let is_after_comma = std::mem::take(&mut self.is_after_comma);
        let is_free = is_after_comma || self.run == 0 || self.run > Self::LONG_RUN;
        let columns = if self.lowered > 0 { (3 * columns).div_ceil(4) } else { columns };
        if is_attached {
            self.maths.truncate(self.maths.trim_end().len());
        } else if is_free && self.column + columns > self.columns + Self::SHORT_RUN / 2 {
            self.end_line(self.margin + 4);
        } else if self.run > Self::LONG_RUN || is_after_comma && self.run > Self::SHORT_RUN {
            self.close_subscripts(0);
            self.maths.push_str(if is_after_comma { "\\allowbreak" } else { "\\penalty900 " });
            self.run = 0;
        }
        if self.is_marked && !std::mem::replace(&mut self.is_mark_open, true) {
            self.maths.push_str("\\cspeqfocus{");
        }
        while self.open_subscripts < self.lowered {
            self.is_subscript_split |= !is_attached;
            self.maths.push_str(if is_attached { "_{" } else { "{}_{" });
            self.open_subscripts += 1;
        }
        let source_line = self.maths.len() - self.maths.rfind('\n').map_or(0, |at| at + 1);
        if source_line > Self::SOURCE_COLUMNS {
            self.maths.push_str("\n  ");
        } else if self.ends_in_command() && text.starts_with(|c: char| c.is_ascii_alphabetic()) {
            self.maths.push(' ');
        }
        self.maths.push_str(text);
        self.column += columns;
        self.run += columns;
    }

    fn ends_in_command(&self) -> bool {
        self.maths.ends_with(|c: char| c.is_ascii_alphabetic())
    }

    fn close_subscripts(&mut self, remaining: usize) {
        while self.open_subscripts > remaining {
            self.open_subscripts -= 1;
            self.maths.push('}');
        }
    }

    fn close_mark(&mut self) {
        if std::mem::take(&mut self.is_mark_open) {
            self.maths.push('}');
        }
    }

    fn end_line(&mut self, next_indent: usize) {
        self.close_subscripts(0);
        self.close_mark();
        let maths = std::mem::take(&mut self.maths).trim().to_owned();
        if !maths.is_empty() {
            self.lines.push(MathsLine { indent: self.indent, maths });
        }
        (self.indent, self.column, self.run) = (next_indent, next_indent, 0);
    }
}
