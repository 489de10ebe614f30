//! The paper's symbols, each in HTML and in LaTeX.

use crate::term::Model;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sign {
    pub html: &'static str,
    pub latex: &'static str,
    /// Its width in half ems, with any space around it.
    pub columns: usize,
    pub spacing: Spacing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    Tight,
    /// On both sides, and more than around an arrow.
    Infix,
    Arrow,
    After,
}

const fn tight(html: &'static str, latex: &'static str, columns: usize) -> Sign {
    Sign { html, latex, columns, spacing: Spacing::Tight }
}

const fn infix(html: &'static str, latex: &'static str) -> Sign {
    Sign { html, latex, columns: 3, spacing: Spacing::Infix }
}

const fn arrow(html: &'static str, latex: &'static str) -> Sign {
    Sign { html, latex, columns: 3, spacing: Spacing::Arrow }
}

const fn after(html: &'static str, latex: &'static str) -> Sign {
    Sign { html, latex, columns: 1, spacing: Spacing::After }
}

pub const STOP: Sign = tight("<i>STOP</i>", r"\cspeqstop", 6);
pub const SKIP: Sign = tight("<i>SKIP</i>", r"\cspeqskip", 5);
pub const DIV: Sign = tight("<b>div</b>", r"\cspeqdiv", 3);
pub const MU: Sign = tight("μ", r"\mu", 1);
pub const DOT: Sign = after(".", r".\,");

pub const THEN: Sign = arrow("→", r"\cspeqthen");
pub const EXTERNAL: Sign = infix("□", r"\cspeqext");
pub const INTERNAL: Sign = infix("⊓", r"\cspeqint");
pub const SLIDING: Sign = infix("▷", r"\cspeqslide");
pub const INTERRUPT: Sign = infix("△", r"\cspeqinterrupt");
pub const SEQUENCE: Sign = infix(";", r"\mathrel{;}");
pub const PARALLEL: Sign = infix("∥", r"\cspeqpar");
pub const INTERLEAVE: Sign = infix("|||", r"\cspeqinterleave");
pub const THROW: Sign = infix("Θ", r"\cspeqthrow");
pub const HIDE: Sign = arrow("\\", r"\cspeqhide");
pub const MAPS_TO: Sign = arrow("↦", r"\mathbin{\mapsto}");
pub const LINKED: Sign = arrow("↔", r"\mathbin{\leftrightarrow}");
pub const ALL_EXTERNAL: Sign = after("<span class=\"big\">□</span>", r"\cspeqExt");
pub const ALL_INTERNAL: Sign = after("<span class=\"big\">⊓</span>", r"\cspeqInt");

pub const OPEN: Sign = tight("(", "(", 1);
pub const CLOSE: Sign = tight(")", ")", 1);
pub const OPEN_SET: Sign = tight("{", r"\{", 1);
pub const CLOSE_SET: Sign = tight("}", r"\}", 1);
pub const OPEN_SQUARE: Sign = tight("[", "[", 1);
pub const CLOSE_SQUARE: Sign = tight("]", "]", 1);
pub const OPEN_ANGLE: Sign = tight("⟨", r"\langle", 1);
pub const CLOSE_ANGLE: Sign = tight("⟩", r"\rangle", 1);
pub const EMPTY: Sign = tight("∅", r"\emptyset", 1);
pub const COMMA: Sign = after(",", ",");
pub const DOTS: Sign = tight("…", r"\dots", 3);

pub const EQUALS: Sign = infix("=", "=");
pub const BELOW: Sign = infix("⊑", r"\sqsubseteq");
pub const SAME: Sign = arrow("=", "=");
pub const DIFFERENT: Sign = arrow("≠", r"\neq");
pub const IN: Sign = arrow("∈", r"\in");
pub const NOT_IN: Sign = arrow("∉", r"\notin");
pub const FOR_ALL: Sign = tight("∀", r"\forall", 1);
pub const IF: Sign = infix("&ensp;if", r"\quad\text{if }");
pub const WHERE: Sign = infix("&ensp;where", r"\quad\text{where }");
pub const MENU: Sign = tight("menu", r"\mathrm{menu}", 5);
pub const DOMAIN: Sign = tight("dom", r"\mathrm{dom}", 4);
pub const RANGE: Sign = tight("ran", r"\mathrm{ran}", 3);
pub const LINKED_TO: Sign = tight("linked", r"\mathrm{linked}", 6);
pub const UNION: Sign = arrow("∪", r"\cup");
pub const INTERSECTION: Sign = arrow("∩", r"\cap");
pub const DIFFERENCE: Sign = arrow("−", "-");

pub const TRUE: Sign = tight("⊤", r"\top", 2);
pub const DIVERGES: Sign = tight("Δ", r"\Delta", 2);
pub const NOT: Sign = tight("¬", r"\neg", 2);
pub const AND: Sign = infix("∧", r"\wedge");
pub const SILENT: Sign = tight("ε", r"\varepsilon", 1);
pub const TAU: Sign = tight("τ", r"\tau", 1);
pub const TICK: Sign = tight("✓", r"\checkmark", 2);

pub fn refinement(model: Model) -> Sign {
    match model {
        Model::Cs => infix("⊑<sub>CS</sub>", r"\sqsubseteq_{\mathit{CS}}^{\Delta}"),
        Model::Fd => infix("⊑<sub>FD</sub>", r"\sqsubseteq_{\mathit{FD}}"),
        Model::Failures => infix("⊑<sub>F</sub>", r"\sqsubseteq_{F}"),
        Model::Traces => infix("⊑<sub>T</sub>", r"\sqsubseteq_{T}"),
        Model::Strong | Model::Weak => BELOW,
    }
}
