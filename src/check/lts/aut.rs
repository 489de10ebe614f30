//! The Aldebaran format: `des (initial, transitions, states)`, then `(from, "label", to)` lines.
//!
//! A label is all between a line's first and last commas, so it may hold anything but a newline.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Lts;
use crate::base::{Diagnostic, Limit, Source, Watch};
use crate::check::evidence::Action;
use crate::check::graph::{Edge, Graph, Groups, Label, NONE, Quota, Result, State, TAU, TICK};

const SILENT: &str = "tau";
const TERMINATION: &str = "✓";

/// What CADP calls the silent action.
const CADP_SILENT: &str = "i";

/// Whether the text is a reserved label inside any number of single quotes. An event with such
/// a name is written with one more pair, and read with one less.
fn looks_reserved(mut text: &str) -> bool {
    while let Some(inner) = between(text, '\'', '\'') {
        text = inner;
    }
    text == SILENT || text == TERMINATION
}

fn between(text: &str, open: char, close: char) -> Option<&str> {
    text.strip_prefix(open)?.strip_suffix(close)
}

/// The action's label in a file, where an event named `tau` is `'tau'`.
fn label_text(action: &Action) -> Cow<'_, str> {
    match action {
        Action::Tau => SILENT.into(),
        Action::Tick => TERMINATION.into(),
        Action::Event(text) if looks_reserved(text) => format!("'{text}'").into(),
        Action::Event(text) => Cow::Borrowed(text),
    }
}

struct AutReader<'a> {
    source: &'a Arc<Source>,
    labels: FxHashMap<&'a str, Label>,
    actions: Vec<Action>,
    /// The first label in the file that is silent, and the first that is CADP's.
    first_silent: Option<&'a str>,
    first_cadp: Option<&'a str>,
}

/// A number of the header, with its text.
type Field<'a> = (usize, &'a str);

impl<'a> AutReader<'a> {
    /// Places a diagnostic at a slice of the source.
    fn at(&self, part: &str, diagnostic: Diagnostic) -> Diagnostic {
        let start = part.as_ptr() as usize - self.source.text.as_ptr() as usize;
        diagnostic.at(self.source, start..start + part.len())
    }

    fn error(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        self.at(part, Diagnostic::invalid(message))
    }

    /// A number too large for the machine is as good as the largest: both are past every limit.
    fn number(&self, text: &'a str, what: &str) -> Result<Field<'a>> {
        let text = text.trim();
        if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.error(text, format!("expected {what}")));
        }
        Ok((text.parse().unwrap_or(usize::MAX), text))
    }

    fn header(&self, line: &'a str) -> Result<[Field<'a>; 3]> {
        let keyword = line.get(..3).filter(|word| word.eq_ignore_ascii_case("des"));
        let inside = keyword.and_then(|_| between(line[3..].trim_start(), '(', ')'));
        let fields: Vec<_> = inside.map_or(Vec::new(), |inside| inside.splitn(4, ',').collect());
        let [initial, transitions, states] = fields[..] else {
            return Err(
                self.error(line, "expected the header `des (initial, transitions, states)`")
            );
        };
        Ok([
            self.number(initial, "the number of the initial state")?,
            self.number(transitions, "the number of transitions")?,
            self.number(states, "the number of states")?,
        ])
    }

    fn state(&self, (state, text): Field, count: usize) -> Result<State> {
        if state >= count {
            let message =
                format!("there is no state {text}: the header's count of states is {count}");
            return Err(self.error(text, message).with_help("states are numbered from 0"));
        }
        Ok(state as State)
    }

    fn transition(&mut self, line: &'a str, states: usize) -> Result<(State, Edge)> {
        let fields = between(line, '(', ')').and_then(|inside| {
            let first = inside.bytes().position(|byte| byte == b',')?;
            let last =
                inside.bytes().rposition(|byte| byte == b',').filter(|&last| last > first)?;
            Some((&inside[..first], &inside[first + 1..last], &inside[last + 1..]))
        });
        let Some((from, label, to)) = fields else {
            return Err(self.error(line, "expected a transition `(from, \"label\", to)`"));
        };
        let from = self.state(self.number(from, "the number of a state")?, states)?;
        let target = self.state(self.number(to, "the number of a state")?, states)?;
        Ok((from, Edge { label: self.label(label.trim())?, target }))
    }

    fn label(&mut self, written: &'a str) -> Result<Label> {
        let text = between(written, '"', '"').unwrap_or(written);
        if text.len() == written.len() && (text.starts_with('"') || text.ends_with('"')) {
            return Err(self.error(written, "this label has a quote at one end only"));
        }
        if let Some(&label) = self.labels.get(text) {
            self.first_silent = self.first_silent.or((label == TAU).then_some(text));
            return Ok(label);
        }
        if text.is_empty() {
            return Err(self.error(written, "this transition has no label"));
        }
        if text
            .split_once("\",")
            .is_some_and(|(_, rest)| rest.contains(')') && rest.contains(",\""))
        {
            return Err(self.error(written, "expected one transition on a line"));
        }
        self.first_cadp = self.first_cadp.or((text == CADP_SILENT).then_some(text));
        let name = if looks_reserved(text) { &text[1..text.len() - 1] } else { text };
        self.actions.push(Action::Event(name.into()));
        self.labels.insert(text, self.actions.len() as Label - 1);
        Ok(self.actions.len() as Label - 1)
    }
}

impl Lts {
    /// Reads a system, and warns of what may be misread. `tau` is silent, and so are the
    /// `silent_labels`.
    pub fn read_aut(
        source: &Arc<Source>,
        silent_labels: &[String],
        watch: &Watch,
    ) -> Result<(Lts, Vec<Diagnostic>)> {
        let silent = silent_labels.iter().map(String::as_str).chain([SILENT]);
        let mut reader = AutReader {
            source,
            labels: [(TERMINATION, TICK)]
                .into_iter()
                .chain(silent.map(|text| (text, TAU)))
                .collect(),
            actions: vec![Action::Tau, Action::Tick],
            first_silent: None,
            first_cadp: None,
        };
        let mut lines = source.text.lines().map(str::trim).filter(|line| !line.is_empty());
        let empty = || Diagnostic::invalid(format!("{} is empty", source.name));
        let [initial, declared, states] = reader.header(lines.next().ok_or_else(empty)?)?;
        watch.check(Limit::States, states.0).map_err(|halt| reader.at(states.1, halt.into()))?;
        if states.0 >= NONE as usize / 2 {
            return Err(
                reader.at(states.1, Diagnostic::unsupported("this is too many states to number"))
            );
        }
        let initial = reader.state(initial, states.0)?;

        let (mut sources, mut steps) = (Vec::new(), Vec::new());
        for line in lines {
            watch.tick()?;
            Quota::Transitions.check(steps.len(), watch)?;
            let (from, step) = reader.transition(line, states.0)?;
            sources.push(from);
            steps.push(step);
        }
        let lines_of = Groups::new(states.0, || sources.iter().copied().zip(0..));
        let (mut graph, mut own) = (Graph::default(), Vec::new());
        for state in 0..states.0 as State {
            watch.tick()?;
            own.extend(lines_of.of(state).iter().map(|&line| steps[line as usize]));
            graph.push(&mut own);
        }
        // Writers differ on whether a repeated line counts.
        if declared.0 != steps.len() && declared.0 != graph.transitions() {
            let (declared, found) = (declared.1, steps.len());
            let message = format!(
                "the header's count of transitions is {declared}, but the file has {found}"
            );
            return Err(reader.error(declared, message));
        }
        let warning = reader.first_cadp.filter(|_| reader.first_silent.is_none()).map(|label| {
            let warning =
                Diagnostic::warning("`i` is read as a visible action, and no `tau` occurs");
            reader.at(label, warning).with_help("if the file is from CADP, pass `--tau i`")
        });
        Ok((Lts { graph, actions: reader.actions, initial }, Vec::from_iter(warning)))
    }

    pub fn write_aut(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut out = io::BufWriter::new(out);
        let labels: Vec<_> = self.actions.iter().map(label_text).collect();
        writeln!(out, "des ({},{},{})", self.initial, self.transitions(), self.states())?;
        for state in self.graph.states() {
            for step in self.graph.steps(state) {
                writeln!(out, "({state},\"{}\",{})", labels[step.label as usize], step.target)?;
            }
        }
        out.flush()
    }
}
