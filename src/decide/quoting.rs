//! Keeping a certificate's names from posing as parts of the equation that `verify` prints.

use rustc_hash::FxHashSet;

use super::{Certificate, EventEntry, TermEntry};

impl Certificate {
    /// Puts in quotes each name that could be read as anything but itself. Different names stay
    /// different, since no plain name has a quote.
    pub fn quote_odd_names(&mut self) {
        let mut is_changed = false;
        let mut quoted = |name: &str| {
            is_changed = true;
            format!("{name:?}")
        };
        for entry in &mut self.events {
            if let EventEntry::Named(event) = entry
                && !is_dotted(event)
            {
                *event = quoted(event);
            }
        }
        // A defined call must not look like a variable, least of all under a `mu` of that name.
        let variable = |entry: &TermEntry| match entry {
            TermEntry::Var(name) | TermEntry::Mu(name, _) => Some(name.clone()),
            _ => None,
        };
        let variables: FxHashSet<_> =
            self.terms.iter().filter(|_| self.version > 1).filter_map(variable).collect();
        for entry in &mut self.terms {
            match entry {
                TermEntry::Var(name) | TermEntry::Mu(name, _) if !is_identifier(name) => {
                    *name = quoted(name).into();
                }
                TermEntry::Call(name) if !is_call(name) || variables.contains(name) => {
                    *name = quoted(name).into()
                }
                _ => {}
            }
        }
        if is_changed {
            self.goal.text = None;
        }
    }
}

fn is_identifier(text: &str) -> bool {
    let stem = text.trim_end_matches('\'');
    !matches!(text, "STOP" | "DIV" | "SKIP")
        && stem.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && stem.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// A name, or a number in its one spelling.
fn is_simple(text: &str) -> bool {
    is_identifier(text) || text.parse::<i64>().is_ok_and(|number| number.to_string() == text)
}

/// `in.0`
fn is_dotted(text: &str) -> bool {
    text.split('.').next().is_some_and(is_identifier) && text.split('.').all(is_simple)
}

/// `COUNT` or `CELL(3, in.0)`
fn is_call(text: &str) -> bool {
    match text.strip_suffix(')').and_then(|text| text.split_once('(')) {
        Some((name, arguments)) => {
            is_identifier(name)
                && arguments
                    .split(',')
                    .flat_map(|it| it.trim_start_matches(' ').split('.'))
                    .all(is_simple)
        }
        None => is_identifier(text),
    }
}
