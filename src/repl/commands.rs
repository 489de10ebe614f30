//! The names of the commands, and what each takes.

use std::fmt::Write;

use crate::base::Diagnostic;
use crate::cspm::nearest;
use crate::render::text::style::HEADING;

/// How the text after a command's name is divided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    /// All of it is one argument.
    Text,
    TwoTerms,
    Words,
}

pub struct Listed {
    pub name: &'static str,
    pub takes: Takes,
    pub arguments: &'static str,
    summary: &'static str,
}

const fn listed(
    name: &'static str,
    takes: Takes,
    arguments: &'static str,
    summary: &'static str,
) -> Listed {
    Listed { name, takes, arguments, summary }
}

/// In the order of `:help`.
pub const COMMANDS: [Listed; 33] = [
    listed("prove", Takes::Text, "GOAL", "prove or refute a goal"),
    listed("explain", Takes::Text, "GOAL", "carry out the completeness proof on a goal"),
    listed("normalise", Takes::Text, "P", "the saturated normal form"),
    listed("simplify", Takes::Text, "P", "the smallest equal term found"),
    listed("compare", Takes::TwoTerms, "P, Q", "compare two processes in every model"),
    listed("lts", Takes::Text, "P", "the transition system"),
    listed(
        "check",
        Takes::Words,
        "[FILE...]",
        "check the assertions of scripts, or of those loaded",
    ),
    listed("mark", Takes::Words, "FILE...", "check derivations written by hand"),
    listed("verify", Takes::Words, "CERT...", "replay certificates"),
    listed("axioms", Takes::Words, "[LAW...]", "list the laws"),
    listed("full", Takes::Words, "", "show the last answer whole"),
    listed("export", Takes::Words, "[FILE]", "write it as .txt .steps .json .tex .html or .v"),
    listed("goal", Takes::Text, "[GOAL]", "start a proof by hand, or show where it stands"),
    listed("laws", Takes::Text, "[LAW]", "list the steps that can be taken"),
    listed("apply", Takes::Text, "STEP", "take a step, by number or by law"),
    listed("rearrange", Takes::Text, "[TERM]", "reorder and rebracket choices in one step"),
    listed("unfold", Takes::Text, "[NAME]", "replace a name by its definition, or unfold a mu"),
    listed("fold", Takes::Text, "[NAME]", "replace a definition by its name"),
    listed(
        "assume",
        Takes::Text,
        "[P = Q]",
        "assume an equation, to prove it by guarded recursion",
    ),
    listed("focus", Takes::Text, "N", "turn to assumption N, or to `goal`"),
    listed("undo", Takes::Words, "[N]", "take back steps and assumptions"),
    listed("hint", Takes::Words, "", "show the prover's next step"),
    listed("finish", Takes::Words, "", "let the prover do the rest"),
    listed("show", Takes::Words, "", "show the steps so far"),
    listed("abort", Takes::Words, "", "give up the proof"),
    listed("load", Takes::Words, "FILE...", "load a script or saved work"),
    listed("reload", Takes::Words, "", "read the loaded files again"),
    listed("save", Takes::Words, "[FILE]", "save definitions, laws and an unfinished proof"),
    listed("defs", Takes::Words, "", "list the definitions and named laws"),
    listed("reset", Takes::Words, "", "forget them all"),
    listed("set", Takes::Words, "[OPTION VALUE]", "show or change the options"),
    listed("help", Takes::Words, "[COMMAND]", "this list, or more on one command"),
    listed("quit", Takes::Words, "", "leave"),
];

/// The command with this name, or the only one that starts with it.
pub fn find(name: &str) -> Result<&'static Listed, Diagnostic> {
    let name = match name {
        "" | "?" | "h" => "help",
        "exit" => "quit",
        "l" => "load",
        "r" => "reload",
        "a" => "apply",
        "u" | "un" => "undo",
        "normalize" => "normalise",
        other => other,
    };
    match COMMANDS.iter().filter(|command| command.name.starts_with(name)).collect::<Vec<_>>()[..] {
        [only] => Ok(only),
        [] => {
            let near = nearest(name, COMMANDS.iter().map(|command| command.name));
            let help = near.map_or("`:help` lists the commands".to_owned(), |near| {
                format!("did you mean `:{near}`?")
            });
            Err(Diagnostic::invalid(format!("there is no command `:{name}`")).with_help(help))
        }
        ref several => {
            let names: Vec<_> =
                several.iter().map(|command| format!("`:{}`", command.name)).collect();
            Err(Diagnostic::invalid(format!("`:{name}` could be {}", names.join(" or "))))
        }
    }
}

pub fn overview() -> String {
    let mut text = format!("{HEADING}Entries{HEADING:#}\n");
    for (form, meaning) in [
        ("P = Q", "prove or refute; also P [CS= Q, P [T= Q, ..."),
        ("let P = a -> STOP", "define; also channel, datatype, nametype, include"),
        ("law Name: P = Q", "prove, and remember as a lemma"),
        ("P", "show a process or a value"),
    ] {
        let _ = writeln!(text, "  {form:21}{meaning}");
    }
    for command in &COMMANDS {
        let heading = match command.name {
            "prove" => Some("Asking, with the options of the command line"),
            "goal" => Some("Proving by hand"),
            "load" => Some("The session"),
            _ => None,
        };
        text.extend(heading.map(|heading| format!("{HEADING}{heading}{HEADING:#}\n")));
        let _ = writeln!(
            text,
            "  {:21}{}",
            format!(":{} {}", command.name, command.arguments),
            command.summary
        );
    }
    text + "Tab completes, Ctrl-C stops, and an unfinished line goes on in the next.\n"
}
