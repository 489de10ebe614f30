//! Pictures of transition systems: one alone, or two with the relation between their states.

mod dot;
mod layout;
mod svg;
#[cfg(test)]
mod tests;

pub use dot::dot;
pub use svg::Escaped;

use svg::{Notes, write_picture};

use crate::base::{Diagnostic, Limit, Watch};
use crate::check::graph::{Result, State};
use crate::check::{Comparer, Counterexample, Lts, Side, Trail};
use crate::term::{Definitions, Model, Term, Terms};

/// Two `<svg class="lts">` elements for an HTML page.
///
/// A state is a `<g class="state" data-state="N">` with its term as a `<title>`. Its
/// `data-equal`, `data-ahead` and `data-behind` list, with spaces between, the states of the
/// other picture that it is equal to, strictly ahead of (refines), and strictly behind. An arrow
/// is a `<g class="edge" data-from data-to>`, with the class `tau` if it is silent. Whatever
/// shows a counterexample at work has the class `witness`. Set `color` on any of them.
pub struct Drawing {
    pub left: String,
    pub right: String,
    /// Whether anything has the class `witness`.
    pub has_witness: bool,
}

impl Drawing {
    const MOST_STATES: usize = 60;
    const LONGEST_TITLE: usize = 300;
}

/// Draws both sides; `None` if either has too many states to read, or no transition system.
/// A counterexample about one process is marked on the left.
pub fn draw(
    terms: &mut Terms,
    definitions: &mut dyn Definitions,
    [left, right]: [Term; 2],
    model: Model,
    counterexample: Option<&Counterexample>,
    watch: &Watch,
) -> Option<Drawing> {
    let watch = &watch.capped(Limit::States, Drawing::MOST_STATES);
    let mut system = |term| Lts::with_terms(terms, definitions, term, watch).ok();
    let systems = [system(left)?, system(right)?];
    let mut comparer = Comparer::new(&systems[0].0, &systems[1].0, watch);
    let offsets = [0, systems[0].0.states() as State];
    let mut notes = [Notes::default(), Notes::default()];
    for (side, other) in [(0, 1), (1, 0)] {
        for (state, &term) in (offsets[side]..).zip(&systems[side].1) {
            let [mut equal, mut ahead, mut behind] = [const { Vec::new() }; 3];
            for number in systems[other].0.graph.states() {
                let theirs = number + offsets[other];
                let mut refines = |spec, process| comparer.refines(model, spec, process).ok();
                match (refines(theirs, state)?, refines(state, theirs)?) {
                    (true, true) => &mut equal,
                    (true, false) => &mut ahead,
                    (false, true) => &mut behind,
                    (false, false) => continue,
                }
                .push(number.to_string());
            }
            let [equal, ahead, behind] = [equal, ahead, behind].map(|states| states.join(" "));
            let attributes =
                format!(r#" data-equal="{equal}" data-ahead="{ahead}" data-behind="{behind}""#);
            notes[side].states.push((terms.brief(term, Drawing::LONGEST_TITLE), attributes));
        }
    }
    if let Some(counterexample) = counterexample {
        let side = counterexample.side().unwrap_or(Side::Left) as usize;
        notes[side].trail = Trail::of(counterexample, &systems[side].0, watch);
    }
    let picture = |side: usize| {
        let mut out = String::new();
        write_picture(&mut out, &systems[side].0, &notes[side], "").ok().map(|()| out)
    };
    let has_witness =
        notes.iter().any(|it| !it.trail.states.is_empty() || !it.trail.arrows.is_empty());
    Some(Drawing { left: picture(0)?, right: picture(1)?, has_witness })
}

/// A file that stands alone, black on white.
pub fn svg(lts: &Lts) -> Result<String> {
    const MOST_STATES: usize = 500;
    const MOST_TRANSITIONS: usize = 3000;
    let (states, transitions) = (lts.states(), lts.transitions());
    if states > MOST_STATES || transitions > MOST_TRANSITIONS {
        return Err(Diagnostic::unsupported(format!(
            "a picture has at most {MOST_STATES} states and {MOST_TRANSITIONS} transitions, \
             and this system has {states} and {transitions}"
        ))
        .with_help("try --minimise, or give --format dot to Graphviz"));
    }
    let mut picture = String::new();
    let paper = r#"<rect width="100%" height="100%" fill="white"/>"#;
    let _ = write_picture(&mut picture, lts, &Notes::default(), paper);
    Ok(picture)
}
