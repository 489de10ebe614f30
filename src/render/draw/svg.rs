//! A transition system as SVG. All colour comes from `currentColor` and CSS classes, and there
//! are no ids, so any number of pictures can share a page.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use super::layout::{Connector, LABEL_REACH, Point, RADIUS, lay_out};
use crate::check::graph::{Edge, State, TAU};
use crate::check::{Action, Lts, Trail};

/// What a picture says beyond the system itself.
#[derive(Default)]
pub struct Notes {
    /// A title and further attributes for each state, or for none.
    pub states: Vec<(String, String)>,
    pub trail: Trail,
}

const FONT_SIZE: f64 = 12.0;
const LONGEST_LABEL: usize = 32;
const LABEL_GAP: f64 = 4.0;
const HEAD_LENGTH: f64 = 7.0;

/// How far a loop reaches beyond its state.
const LOOP_REACH: f64 = 20.0;

/// The steps from one state to another that are all silent or all visible.
struct Arrow {
    from: State,
    to: State,
    is_silent: bool,
    label: String,
    /// The label in full, if it had to be cut.
    title: Option<String>,
}

impl Arrow {
    /// The space that a loop and its label need beside their state.
    fn loop_width(&self) -> f64 {
        LOOP_REACH + LABEL_GAP + self.label_width()
    }

    fn label_width(&self) -> f64 {
        // The font is monospaced, but Chinese characters and the like take two cells.
        let cells: usize = self.label.chars().map(|c| if c < '\u{2e80}' { 1 } else { 2 }).sum();
        0.62 * FONT_SIZE * cells as f64
    }
}

fn arrows(lts: &Lts) -> Vec<Arrow> {
    let mut merged = BTreeMap::<_, Vec<&Action>>::new();
    for from in lts.graph.states() {
        for &Edge { label, target } in lts.graph.steps(from) {
            merged
                .entry((from, target, label == TAU))
                .or_default()
                .push(&lts.actions[label as usize]);
        }
    }
    let arrow = |((from, to, is_silent), mut actions): (_, Vec<&Action>)| {
        actions.sort_by(|a, b| a.natural_order(b));
        let whole = actions.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
        let label = shortened(&whole, LONGEST_LABEL);
        let title = (label != whole).then(|| shortened(&whole, 1000));
        Arrow { from, to, is_silent, label, title }
    };
    merged.into_iter().map(arrow).collect()
}

fn shortened(text: &str, most: usize) -> String {
    match text.chars().nth(most) {
        Some(_) => text.chars().take(most - 1).chain(['…']).collect(),
        None => text.to_string(),
    }
}

/// Text that is safe in an element and in a quoted attribute, of SVG or HTML.
pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\t' | '\n' | '\r' => f.write_char(c),
            // XML has no way to write most of these.
            _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => f.write_char('\u{fffd}'),
            _ => f.write_char(c),
        })
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1} {:.1}", self.x, self.y)
    }
}

impl Point {
    fn shifted(self, x: f64, y: f64) -> Point {
        Point { x: self.x + x, y: self.y + y }
    }

    fn towards(self, other: Point, distance: f64) -> Point {
        let (x, y) = (other.x - self.x, other.y - self.y);
        let scale = distance / x.hypot(y);
        self.shifted(x * scale, y * scale)
    }
}

/// An arrow's line, which stops where its head starts.
struct Stroke {
    path: String,
    /// The back and the tip of the head.
    head: (Point, Point),
    /// The middle of the label.
    label: Point,
}

impl Stroke {
    /// A smooth curve through the crossings, with a gap for the label at the first.
    fn between(from: Point, crossings: &[Point], to: Point) -> Stroke {
        let points = [&[from], crossings, &[to]].concat();
        // The point of a crossing's tangent at a height. A flatter tangent would meet its neighbours.
        let along = |at: usize, y: f64| {
            let (before, here, after) = (points[at - 1], points[at], points[at + 1]);
            let turns_back = (here.x - before.x) * (after.x - here.x) <= 0.0;
            let sideways = if turns_back { 0.0 } else { after.x - before.x };
            let slant = (sideways / (after.y - before.y)).clamp(-0.9, 0.9);
            here.shifted(slant * (y - here.y), y - here.y)
        };
        let part_way = |at: usize, other: Point, part: f64| {
            along(at, points[at].y + part * (other.y - points[at].y))
        };
        let reach = LABEL_REACH.copysign(to.y - from.y);
        let (label, bend) = (crossings[0], part_way(1, from, 0.5));
        let mut path = format!(
            "M{}Q{bend} {}M{}",
            from.towards(bend, RADIUS),
            along(1, label.y - reach),
            along(1, label.y + reach)
        );
        for at in 2..=crossings.len() {
            let (leaving, arriving) =
                (part_way(at - 1, points[at], 0.4), part_way(at, points[at - 1], 0.4));
            path += &format!("C{leaving} {arriving} {}", points[at]);
        }
        let bend = part_way(crossings.len(), to, 0.35);
        let head = Self::head(to, bend);
        Stroke { path: format!("{path}Q{bend} {}", head.0), head, label }
    }

    /// A silent loop on the left of its state, or a visible one on the right.
    fn around(state: Point, arrow: &Arrow) -> Stroke {
        let side = if arrow.is_silent { -1.0 } else { 1.0 };
        let far = side * (RADIUS + 1.3 * LOOP_REACH);
        let (up, down) = (state.shifted(far, -LOOP_REACH), state.shifted(far, LOOP_REACH));
        let head = Self::head(state, down);
        let path = format!("M{}C{up} {down} {}", state.towards(up, RADIUS), head.0);
        let label =
            state.shifted(side * (RADIUS + arrow.loop_width() - arrow.label_width() / 2.0), 0.0);
        Stroke { path, head, label }
    }

    /// The head of an arrow that reaches a state from the direction of `source`.
    fn head(state: Point, source: Point) -> (Point, Point) {
        (state.towards(source, RADIUS + HEAD_LENGTH), state.towards(source, RADIUS + 0.5))
    }

    fn write(&self, out: &mut String, is_dashed: bool) -> fmt::Result {
        let dashes = if is_dashed { r#" stroke-dasharray="4 3""# } else { "" };
        let (back, tip) = self.head;
        let (x, y) = (0.45 * (tip.y - back.y), 0.45 * (back.x - tip.x));
        write!(out, r#"<path d="{}" fill="none" stroke="currentColor"{dashes}/>"#, self.path)?;
        write!(out, r#"<polygon points="{tip} {} {}"/>"#, back.shifted(x, y), back.shifted(-x, -y))
    }
}

/// Writes the picture. `preamble` goes first inside the `svg` element.
pub fn write_picture(out: &mut String, lts: &Lts, notes: &Notes, preamble: &str) -> fmt::Result {
    let (loops, arrows): (Vec<_>, Vec<_>) = arrows(lts).into_iter().partition(|a| a.from == a.to);
    let mut beside = vec![[0.0; 2]; lts.states()];
    loops.iter().for_each(|a| beside[a.from as usize][usize::from(!a.is_silent)] = a.loop_width());
    let edge = |a: &Arrow| Connector { from: a.from, to: a.to, label_width: a.label_width() };
    let layout = lay_out(lts.initial, &beside, &arrows.iter().map(edge).collect::<Vec<_>>());
    let at = |state: State| layout.states[state as usize];

    let (width, height) = (layout.size.x.ceil(), layout.size.y.ceil());
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" class="lts" role="img" aria-label="A transition system; states: {}, transitions: {}" width="{width}" height="{height}" viewBox="0 0 {width} {height}" fill="currentColor" stroke-width="1.2" text-anchor="middle" font-family="ui-monospace, Menlo, Consolas, monospace" font-size="{FONT_SIZE}">{preamble}"#,
        lts.states(),
        lts.transitions(),
    )?;
    let initial = at(lts.initial);
    // From straight above if nothing else arrives there.
    let outside = initial.shifted(if initial.y < 4.0 * RADIUS { 0.0 } else { -20.0 }, -20.0);
    let head = Stroke::head(initial, outside);
    let path = format!("M{}L{}", initial.towards(outside, RADIUS + 18.0), head.0);
    out.push_str(r#"<g class="start">"#);
    Stroke { path, head, label: outside }.write(out, false)?;
    out.push_str("</g>\n");

    let witness = |is_marked: bool| if is_marked { " witness" } else { "" };
    let lines = arrows
        .iter()
        .zip(&layout.routes)
        .map(|(a, route)| (a, Stroke::between(at(a.from), route, at(a.to))));
    let rings = loops.iter().map(|arrow| (arrow, Stroke::around(at(arrow.from), arrow)));
    for (Arrow { from, to, is_silent, label, title }, stroke) in lines.chain(rings) {
        let tau = if *is_silent { " tau" } else { "" };
        let mark = witness(notes.trail.arrows.contains(&(*from, *is_silent, *to)));
        write!(out, r#"<g class="edge{tau}{mark}" data-from="{from}" data-to="{to}">"#)?;
        if let Some(title) = title {
            write!(out, "<title>{}</title>", Escaped(title))?;
        }
        stroke.write(out, *is_silent)?;
        let Point { x, y } = stroke.label;
        writeln!(out, r#"<text x="{x:.1}" y="{:.1}">{}</text></g>"#, y + 4.0, Escaped(label))?;
    }
    for state in lts.graph.states() {
        let mark = witness(notes.trail.states.contains(&state));
        write!(out, r#"<g class="state{mark}" data-state="{state}""#)?;
        match notes.states.get(state as usize) {
            Some((title, attributes)) => {
                write!(out, "{attributes}><title>{}</title>", Escaped(title))?
            }
            None => out.push('>'),
        }
        let Point { x, y } = at(state);
        write!(
            out,
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{RADIUS}" fill-opacity="0.08" stroke="currentColor"/>"#
        )?;
        writeln!(out, r#"<text x="{x:.1}" y="{:.1}" font-size="11">{state}</text></g>"#, y + 4.0)?;
    }
    out.write_str("</svg>\n")
}
