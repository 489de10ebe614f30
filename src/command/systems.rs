//! `compare` and `lts`.

use std::path::Path;

use serde_json::json;

use super::arguments::{Aut, LtsArguments, LtsFormat, Report};
use super::output::Status;
use super::{Invocation, argument};
use crate::base::{Diagnostic, Source, Watch};
use crate::check::{Comparability, Comparer, Lts};
use crate::cspm::Evaluator;
use crate::render::draw;
use crate::render::text::style::{BAD, GOOD, UNSURE};
use crate::term::{Model, Terms};

/// An argument is a file if it ends in `.aut`, or if it is a path that no process could be.
fn system(
    session: &Invocation<'_>,
    text: &str,
    aut: &Aut,
    watch: &Watch,
) -> Result<Lts, Diagnostic> {
    let path = Path::new(text);
    let is_aut = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("aut"));
    if is_aut || text.contains(['/', '.']) && watch.loader().exists(path) {
        let (lts, warnings) = Lts::read_aut(&Source::read(path, watch)?, &aut.tau, watch)?;
        warnings.iter().for_each(|warning| session.host.warn(warning));
        return Ok(lts);
    }
    let (mut terms, mut evaluator) = (Terms::new(), Evaluator::new(&session.context.script, watch));
    let term = evaluator.process(&mut terms, argument(text))?;
    if let Some(&name) = terms.free_variables([term]).first() {
        return Err(Diagnostic::invalid(format!("`{}` is not defined", terms.text(name)))
            .with_help(
                "--file loads definitions; the name of a transition system's file ends in .aut",
            ));
    }
    Lts::of_term(&mut terms, &mut evaluator, term, watch)
}

pub fn compare(
    session: &mut Invocation<'_>,
    [left, right]: [&str; 2],
    only: Option<Model>,
    format: Report,
    aut: &Aut,
) -> Result<Status, Diagnostic> {
    let watch = session.context.watch();
    let read = |text| system(session, text, aut, &watch);
    let models = Model::ALL.into_iter().filter(|&model| only.is_none_or(|only| only == model));
    let (left, right) = match read(left).and_then(|left| Ok((left, read(right)?))) {
        Err(diagnostic) if diagnostic.limit().is_some() && format == Report::Json => {
            let unknown: serde_json::Value = models.map(|model| (model.key(), "unknown")).collect();
            return session.output.write(&format!("{unknown}\n")).and(Err(diagnostic));
        }
        systems => systems?,
    };
    let mut comparer = Comparer::new(&left, &right, &watch);
    let mut status = Status::Holds;
    let (mut text, mut object) = (String::new(), serde_json::Map::new());
    for model in models {
        let compared = match format {
            Report::Json => comparer.relation(model).map(|relation| (relation, None)),
            Report::Text => {
                comparer.compare(model).map(|found| (found.relation, found.counterexample))
            }
        };
        let (key, description) = (model.key(), model.description());
        match compared {
            Ok((relation, counterexample)) => {
                let (word, style) =
                    (relation.key(), if relation == Comparability::Equal { GOOD } else { BAD });
                object.insert(key.to_owned(), json!(word));
                text += &format!(
                    "{key:7}{style}{word:12}{style:#} {description}{}\n",
                    refinement(model, relation)
                );
                if let Some(counterexample) = counterexample {
                    text += &format!("{:20}{}\n", "", counterexample.in_words());
                    text += &format!("{:20}{}\n", "", counterexample.in_symbols());
                }
                if only.is_some() && relation != Comparability::Equal {
                    status = Status::Fails;
                }
            }
            Err(diagnostic) if diagnostic.limit().is_some() => {
                object.insert(key.to_owned(), json!("unknown"));
                text += &format!("{key:7}{UNSURE}{:12}{UNSURE:#} {description}\n", "unknown");
                status = status.max(session.host.report(&diagnostic));
            }
            Err(diagnostic) => return Err(diagnostic),
        }
    }
    let text = if format == Report::Json {
        format!("{}\n", serde_json::Value::Object(object))
    } else {
        text
    };
    session.output.write(&text).map(|()| status)
}

/// The one direction that holds, as an assertion would write it.
fn refinement(model: Model, relation: Comparability) -> String {
    let symbol = format!("[{}=", model.key().to_uppercase());
    match relation {
        Comparability::LeftBelow => format!(": only left {symbol} right"),
        Comparability::RightBelow => format!(": only right {symbol} left"),
        Comparability::Equal | Comparability::Apart => String::new(),
    }
}

pub fn lts(session: &mut Invocation<'_>, arguments: &LtsArguments) -> Result<Status, Diagnostic> {
    let format = match (arguments.format, arguments.stats) {
        (None, false) => match session.output.extension().map(str::to_lowercase).as_deref() {
            Some("dot") => LtsFormat::Dot,
            Some("svg") => LtsFormat::Svg,
            _ => LtsFormat::Aut,
        },
        (None, true) => LtsFormat::Text,
        (Some(LtsFormat::Aut | LtsFormat::Dot | LtsFormat::Svg), true) => {
            return Err(Diagnostic::invalid("--stats takes the format `text` or `json`"));
        }
        (Some(format), _) => format,
    };
    let watch = session.context.watch();
    let mut lts = system(session, &arguments.system, &arguments.aut, &watch)?;
    let mut figures =
        vec![("states", json!(lts.states())), ("transitions", json!(lts.transitions()))];
    // Counting the preorder costs more than the quotient.
    if arguments.minimise && !matches!(format, LtsFormat::Text | LtsFormat::Json) {
        lts = lts.quotient(&watch)?;
    } else if arguments.minimise {
        let census = lts.census(&watch)?;
        figures.extend([("classes", json!(census.classes)), ("preorder", json!(census.preorder))]);
    }
    let text = match format {
        LtsFormat::Aut => {
            let mut bytes = Vec::new();
            lts.write_aut(&mut bytes).map_err(|error| Diagnostic::invalid(error.to_string()))?;
            String::from_utf8_lossy(&bytes).into_owned()
        }
        LtsFormat::Dot => draw::dot(&lts),
        LtsFormat::Svg => draw::svg(&lts)?,
        LtsFormat::Text => {
            figures.iter().map(|(name, figure)| format!("{name}: {figure}\n")).collect()
        }
        LtsFormat::Json => format!("{}\n", serde_json::Value::from_iter(figures)),
    };
    session.output.write(&text).map(|()| Status::Holds)
}
