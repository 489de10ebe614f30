//! The comparison of normal forms in failures-divergences, in words.

use super::{Narrator, SIDES};
use crate::kernel::{Goal, Theorem};
use crate::render::document::{Element, Scrutiny, Tone, say};
use crate::teach::explain::fd::{Difference, FormPair};
use crate::term::Term;

impl Narrator<'_> {
    pub fn comparison(&mut self, forms: [Term; 2], levels: &[FormPair]) {
        self.stage("comparing the normal forms");
        self.paragraph(say![
            "Such a normal form records whether the process diverges, which events it can do, the \
             least sets of events that it can settle on, and what follows each event. The model \
             sees all of these, so equal processes have the very same normal form.",
        ]);
        if levels.is_empty() {
            self.paragraph(say!["Here both sides have reached:"]);
            return self.chain(&[Theorem::reflexivity(forms[0])]);
        }
        self.abridged(levels, Self::level, |hidden| {
            format!(
                "The comparison goes on like this for {hidden} more events, which --full shows. \
                 It ends with:"
            )
        });
    }

    fn level(&mut self, &FormPair { forms: [left, right], difference }: &FormPair) {
        self.push(Element::Goal(Goal::equation(left, right), Scrutiny::Examined));
        let failure = match difference {
            Difference::After(event) => {
                return self.paragraph(say![
                    "These agree on their events and on where they can settle. That leaves the \
                     continuations, and after ",
                    event,
                    " the proof needs:",
                ]);
            }
            Difference::Diverges(side) => {
                say![format!("The {} diverges, and the {} does not.", SIDES[side], SIDES[1 - side])]
            }
            Difference::Offers(side, event) => say![
                format!("The {} can do ", SIDES[side]),
                event,
                format!(", and no menu of the {} offers it.", SIDES[1 - side]),
            ],
            Difference::Settles(side, menu) => say![
                format!("The {} can settle on the menu ", SIDES[side]),
                menu,
                format!(", and each menu of the {} offers some other event.", SIDES[1 - side]),
            ],
        };
        self.push(Element::Paragraph(Tone::Failure, failure));
    }
}
