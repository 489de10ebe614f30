//! The definitions and names that a file lists. It may repeat the loaded script's, not change them.

use std::ops::Range;
use std::sync::Arc;

use super::Marker;
use crate::base::{Diagnostic, Source};
use crate::cspm::Script;
use crate::cspm::fragment::lexemes;
use crate::prove::Tactics;
use crate::teach::by_hand::spelling::Respelled;
use crate::teach::by_hand::written::{Listing, Written};
use crate::term::{Node, Term};

/// Whether the text starts with a name that the loaded script defines.
fn is_loaded(loaded: &Script, text: &str) -> bool {
    lexemes(text).next().is_some_and(|first| loaded.defines(first.text))
}

/// The file with all but its own definitions blanked.
pub fn own_definitions(respelled: &Respelled, written: &Written, loaded: &Script) -> Arc<Source> {
    let Respelled { source, is_verbatim, borrowed, .. } = respelled;
    let is_own = |listing: &Listing| match &source.text[listing.name.clone()] {
        name if *is_verbatim => listing.is_definition && !borrowed.contains(name),
        name => !is_loaded(loaded, name),
    };
    let mut listed = written.listed.iter().peekable();
    let (mut text, mut at) = (String::new(), 0);
    for span in &written.definitions {
        if listed.next_if(|it| span.contains(&it.name.start)).is_some_and(|it| !is_own(it)) {
            continue;
        }
        let gap = &source.text[at..span.start];
        text.extend(gap.matches('\n'));
        text.extend(gap.rsplit('\n').next().unwrap_or("").chars().map(|_| ' '));
        text += &source.text[span.clone()];
        at = span.end;
    }
    Source::new(&source.name, text)
}

impl Marker<'_> {
    /// Fails unless each listed name of the loaded script says what the script does.
    pub(super) fn confirm_names(
        &mut self,
        original: &Arc<Source>,
        written: &Written,
        loaded: &Script,
    ) -> Result<(), Diagnostic> {
        for Listing { name, body, .. } in &written.listed {
            let text = &original.text[name.clone()];
            if !is_loaded(loaded, text) {
                continue;
            }
            let meant = original
                .read_part(name.clone(), |it| self.environment.term(&mut self.evaluator, it));
            // A local process, such as `P#2` or `P[n=1]`, has a name that the script cannot read.
            let is_respelled = *text != self.source.text[name.clone()];
            let meant = if is_respelled { self.tentatively(meant)? } else { Some(meant?) };
            let Some(mut meant) = meant else { continue };
            let body = self.term(body)?;
            if meant != body && matches!(self.environment.kernel.node(meant), Node::Call(_)) {
                meant = self.environment.definition(&mut self.evaluator, meant)?.right();
            }
            self.agree(original, name, [meant, body])?;
        }
        Ok(())
    }

    /// The same for cspeq's own proof with definitions, whose other names are abbreviations.
    pub(super) fn bind_names(
        &mut self,
        original: &Arc<Source>,
        written: &Written,
        respelled: &Respelled,
    ) -> Result<(), Diagnostic> {
        self.environment.read_verbatim();
        for (plain, local) in &respelled.locals {
            let terms = self.environment.kernel.terms_mut();
            let (variable, call) = (terms.variable(plain), Node::Call(terms.name(local)));
            let call = terms.add(call);
            self.environment.bind(variable, call);
        }
        let heads = written.listed.iter().map(|listing| self.term(&listing.name));
        let heads = heads.collect::<Result<Vec<_>, _>>()?;
        // Definitions are spelled without abbreviations, so they go first.
        let listed = || written.listed.iter().zip(heads.iter().copied());
        for (Listing { name, body, .. }, head) in listed().filter(|it| it.0.is_definition) {
            let meant = self.environment.definition(&mut self.evaluator, head);
            let meant = meant.map_err(|error| error.at(original, name.clone()))?.right();
            let body = self.term(body)?;
            self.agree(original, name, [meant, body])?;
        }
        for (Listing { name, body, .. }, head) in listed().filter(|it| !it.0.is_definition) {
            let body = self.term(body)?;
            if !matches!(self.environment.kernel.node(head), Node::Var(_)) {
                let meant = self.environment.inline(&mut self.evaluator, vec![head])?[0];
                self.agree(original, name, [meant, body])?;
            }
            self.environment.bind(head, body);
        }
        Ok(())
    }

    fn agree(
        &self,
        original: &Arc<Source>,
        name: &Range<usize>,
        [meant, written]: [Term; 2],
    ) -> Result<(), Diagnostic> {
        if meant == written {
            return Ok(());
        }
        let text = &original.text[name.clone()];
        let meant = self.environment.kernel.terms().brief(meant, Self::WIDTH);
        Err(Diagnostic::invalid(format!("the loaded script defines `{text}` otherwise"))
            .at(original, name.clone())
            .with_help(format!("there it is {meant}")))
    }
}
