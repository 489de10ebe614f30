//! `axioms`: listing the laws, and auditing them.

use serde_json::json;

use super::Invocation;
use super::arguments::{Axioms, AxiomsFormat};
use super::output::Status;
use crate::base::Diagnostic;
use crate::decide::instances::{self, Audit};
use crate::kernel::theory::{Law, Logic, words};
use crate::render::text::source_of;
use crate::render::text::style::{BAD, GOOD, HEADING, UNSURE};
use crate::render::{self, counted};
use crate::term::Model;

pub fn run(
    session: &mut Invocation<'_>,
    arguments: &Axioms,
    model: Option<Model>,
) -> Result<Status, Diagnostic> {
    let options = &session.context.options;
    let theory = options.theories.get(options.logic);
    if let Some(name) = arguments.names.iter().find(|name| theory.find(name).is_none()) {
        return Err(Diagnostic::invalid(format!(
            "there is no law `{name}` in {}",
            options.logic.model().description()
        )));
    }
    let is_wanted = |law: &&Law| {
        arguments.names.is_empty() && law.home == options.logic
            || arguments.names.contains(&law.name)
    };
    let laws: Vec<_> = theory.laws().map(|(_, law)| law).filter(is_wanted).collect();
    let text = match arguments.format {
        AxiomsFormat::Coq if arguments.audit => render::coq::audit(
            theory.clone(),
            session.context.watch(),
            super::linking(arguments.coq_library),
        )?,
        AxiomsFormat::Coq => render::coq::library(),
        format if arguments.audit => {
            return audit(
                session,
                &laws,
                model.unwrap_or(options.logic.model()),
                format == AxiomsFormat::Json,
            );
        }
        AxiomsFormat::Json => laws.iter().map(|law| format!("{}\n", describe(law))).collect(),
        AxiomsFormat::Text => listing(&laws, options.logic),
    };
    session.output.write(&text).map(|()| Status::Holds)
}

fn describe(law: &Law) -> serde_json::Value {
    json!({ "name": law.name, "origin": law.origin.key(), "statement": law.statement })
}

/// The laws as an axiom file.
fn listing(laws: &[&Law], logic: Logic) -> String {
    let mut text = format!("theory {}\n", logic.model().key());
    // Only format 2 has the constant.
    let names_tick = |law: &&Law| {
        words(&law.statement).contains(&"tick")
            && law.equation.variables.iter().all(|it| it.name != "tick")
    };
    if laws.iter().any(names_tick) {
        text.insert_str(0, "format 2\n");
    }
    for group in laws.chunk_by(|a, b| (&a.origin, a.home) == (&b.origin, b.home)) {
        text += &format!(
            "\n-- Laws {}\n",
            match source_of(&group[0].origin, group[0].home) {
                table if table.starts_with("Table") => format!("of {table} of the paper"),
                other => other,
            }
        );
        for law in group {
            text += &format!("law {HEADING}{}{HEADING:#}: {}\n", law.name, law.statement);
        }
    }
    text
}

/// Tests each law in `model`. Laws for FD are tested in CS too, as the paper's red marks do;
/// only `model` counts towards the status.
fn audit(
    session: &mut Invocation<'_>,
    laws: &[&Law],
    model: Model,
    as_json: bool,
) -> Result<Status, Diagnostic> {
    let models: &[Model] = if model == Model::Fd { &[Model::Fd, Model::Cs] } else { &[model] };
    let mut status = Status::Holds;
    for &tested in models {
        let mut failing = Vec::new();
        let mut text = String::new();
        for law in laws {
            let audit = instances::audit(law, tested, &session.context.watch())?;
            if audit.counterexample.is_some() {
                failing.push(law.name.as_str());
            } else if audit.instances == 0 {
                status = status.max(Status::Undecided);
            }
            text +=
                &if as_json { audit_json(law, tested, &audit) } else { audit_line(law, &audit) };
        }
        if !as_json {
            let outcome = match failing.is_empty() {
                true => "no counterexample found".to_owned(),
                false => format!("false: {}", failing.join(", ")),
            };
            let (model, laws) = (tested.description(), counted(laws.len(), "law"));
            let gap = if tested == models[0] { "" } else { "\n" };
            text = format!(
                "{gap}{HEADING}Against {model}{HEADING:#}\n{text}{laws} tested; {outcome}\n"
            );
        }
        session.output.write(&text)?;
        if tested == model && !failing.is_empty() {
            status = status.max(Status::Fails);
        }
    }
    Ok(status)
}

fn audit_line(law: &Law, audit: &Audit) -> String {
    let name = &law.name;
    match &audit.counterexample {
        Some(found) => format!("{name:7}{BAD}false{BAD:#}: {} = {}\n", found.left, found.right),
        None if audit.instances == 0 => {
            format!("{name:7}{UNSURE}untested{UNSURE:#}: no instance met its conditions\n")
        }
        None => format!("{name:7}{GOOD}passed{GOOD:#} {}\n", counted(audit.instances, "instance")),
    }
}

fn audit_json(law: &Law, model: Model, audit: &Audit) -> String {
    let mut object = describe(law);
    object["model"] = json!(model.key());
    object["instances"] = json!(audit.instances);
    object["counterexample"] =
        json!(audit.counterexample.as_ref().map(|c| json!({ "left": c.left, "right": c.right })));
    format!("{object}\n")
}
