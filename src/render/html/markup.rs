//! Text and glyphs as HTML.

use std::fmt;

pub use crate::render::draw::Escaped;
use crate::render::notation::Glyph;
use crate::render::notation::signs::{DIV, STOP, Spacing};

/// A thin space, and one at which no line breaks.
const THIN: &str = "\u{2009}";
const THIN_TIE: &str = "\u{202f}";

/// A `span` of mathematics. The two marks of a term may overlap, so marked stretches lie side by
/// side, each with the classes that apply to it. Lines break before operators.
pub struct Maths<'a>(pub &'a [Glyph<'a>]);

impl fmt::Display for Maths<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<span class=\"maths\">")?;
        let (mut is_rewritten, mut is_made, mut open_class) = (false, false, "");
        let (mut lowered, mut owed_space) = (0_usize, "");
        for &glyph in self.0 {
            match glyph {
                Glyph::Rewritten(is_marked) => is_rewritten = is_marked,
                Glyph::Made(is_marked) => is_made = is_marked,
                _ => {}
            }
            let class = match (glyph, is_rewritten, is_made) {
                (Glyph::Rewritten(_) | Glyph::Made(_), ..) => continue,
                (Glyph::Break(_), ..) | (_, false, false) => "",
                (_, true, false) => "from",
                (_, false, true) => "to",
                (_, true, true) => "from to",
            };
            if owed_space == THIN && matches!(glyph, Glyph::Sign(STOP | DIV)) {
                owed_space = THIN_TIE;
            }
            // An operator's space comes after its subscript.
            if lowered == 0 && glyph != Glyph::Lowered(true) {
                f.write_str(std::mem::take(&mut owed_space))?;
            }
            if class != open_class {
                f.write_str(if open_class.is_empty() { "" } else { "</span>" })?;
                if !class.is_empty() {
                    write!(f, "<span class=\"{class}\">")?;
                }
                open_class = class;
            }
            match glyph {
                Glyph::Sign(sign) => {
                    let (before, after) = match sign.spacing {
                        Spacing::After => ("", " "),
                        _ if lowered > 0 => ("", ""),
                        Spacing::Tight => ("", ""),
                        Spacing::Infix => (" ", "\u{202f}\u{202f}"),
                        Spacing::Arrow => (THIN_TIE, THIN),
                    };
                    write!(f, "{before}{}", sign.html)?;
                    match lowered {
                        0 => owed_space = after,
                        _ => f.write_str(after)?,
                    }
                }
                Glyph::Name(name) => write!(f, "<i>{}</i>", Escaped(name))?,
                Glyph::Number(number) => write!(f, "{number}")?,
                Glyph::Power(power) => write!(f, "<sup>{power}</sup>")?,
                Glyph::Lowered(true) => {
                    lowered += 1;
                    f.write_str("<sub>")?;
                }
                Glyph::Lowered(false) => {
                    lowered = lowered.saturating_sub(1);
                    f.write_str("</sub>")?;
                }
                Glyph::Break(indent) => {
                    write!(f, "<span class=\"br\" style=\"--indent:{indent}\"></span>")?
                }
                Glyph::Rewritten(_) | Glyph::Made(_) => {}
            }
        }
        f.write_str(if open_class.is_empty() { "</span>" } else { "</span></span>" })
    }
}
