//! Transition systems for Graphviz.

use std::fmt::Write;

use crate::check::Lts;
use crate::check::graph::TAU;

/// An arrow from nowhere marks the initial state, and taus are dashed.
pub fn dot(lts: &Lts) -> String {
    // Graphviz reads entities and backslash codes even in a quoted label.
    let escape =
        |text: String| text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    let labels: Vec<_> = lts.actions.iter().map(|action| escape(action.to_string())).collect();
    let mut out =
        "digraph lts {\n  node [shape=circle];\n  start [shape=point, style=invis];\n".to_owned();
    let _ = writeln!(out, "  start -> {};", lts.initial);
    for state in lts.graph.states() {
        if lts.graph.steps(state).is_empty() {
            let _ = writeln!(out, "  {state};");
        }
        for step in lts.graph.steps(state) {
            let label = &labels[step.label as usize];
            let style = if step.label == TAU { ", style=dashed" } else { "" };
            let _ = writeln!(out, "  {state} -> {} [label=\"{label}\"{style}];", step.target);
        }
    }
    out + "}\n"
}
