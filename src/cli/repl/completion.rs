//! What Tab offers: commands, options and their values, names, laws and paths.

use rustyline::completion::{FilenameCompleter, Pair};

use super::commands::definition;
use crate::decide::Setting;
use crate::repl::commands::{self, COMMANDS, Takes};
use crate::repl::{Vocabulary, entry};

enum Choices {
    Words(Vec<String>),
    Paths,
}

/// Where the word that ends `line` starts, and what it could be.
pub fn complete(known: &Vocabulary, line: &str) -> (usize, Vec<Pair>) {
    let is_in_word = |c: char| c.is_alphanumeric() || "_'".contains(c);
    let last = line.rsplit(char::is_whitespace).next().unwrap_or("");
    let before = &line[..line.len() - last.len()];
    let is_whole = last.starts_with("--") && !last.contains('=')
        || before.trim().is_empty() && last.starts_with(':');
    let is_option_name =
        entry::command(line).is_some_and(|(name, _)| name == "set") && !last.contains(',');
    let start = if is_whole || is_option_name {
        before.len()
    } else {
        line.trim_end_matches(is_in_word).len()
    };
    match choices(known, before, last) {
        Choices::Paths => {
            FilenameCompleter::new().complete_path(line, line.len()).unwrap_or_default()
        }
        Choices::Words(mut words) => {
            words.retain(|word| word.starts_with(&line[start..]));
            words.sort_by(|a, b| crate::term::natural_order(a, b));
            words.dedup();
            let space = if is_whole { " " } else { "" };
            let pair = |word: String| Pair { replacement: format!("{word}{space}"), display: word };
            (start, words.into_iter().map(pair).collect())
        }
    }
}

fn choices(known: &Vocabulary, before: &str, last: &str) -> Choices {
    let words = |words: &[&str]| words.iter().map(|&word| word.to_owned()).collect::<Vec<_>>();
    let commands =
        |mark: &str| COMMANDS.iter().map(|command| format!("{mark}{}", command.name)).collect();
    if before.trim().is_empty() && last.starts_with(':') {
        return Choices::Words(commands(":"));
    }
    let command = entry::command(before).and_then(|(name, _)| commands::find(name).ok());
    let name = command.map_or("prove", |command| command.name);
    let definition = definition(name);
    let previous = before.split_whitespace().next_back().unwrap_or("");
    let option = if name == "set" {
        format!("--{}", previous.trim_start_matches('-'))
    } else {
        previous.to_owned()
    };
    if let Some(option) = super::words::option(&definition, &option)
        .filter(|option| option.get_action().takes_values())
    {
        let values = option.get_possible_values();
        return match option.get_value_hint() {
            clap::ValueHint::FilePath | clap::ValueHint::DirPath => Choices::Paths,
            _ if option.get_long() == Some("without") => Choices::Words(known.laws.clone()),
            _ => Choices::Words(values.iter().map(|value| value.get_name().to_owned()).collect()),
        };
    }
    if last.starts_with("--") {
        let longs = definition.get_arguments().filter_map(clap::Arg::get_long);
        return Choices::Words(longs.map(|long| format!("--{long}")).collect());
    }
    let in_braces = before.trim_start().starts_with('=')
        && format!("{before}{last}").rfind('{') > before.rfind('}');
    let names_a_file =
        last.starts_with(['.', '/', '~']) || !known.names.iter().any(|name| name.starts_with(last));
    let clauses = || words(&["backwards", "forwards", "rearranging", "left", "right", "with"]);
    Choices::Words(match (name, command.map(|command| command.takes)) {
        ("help", _) => commands(""),
        ("set", _) => Setting::all().map(|setting| setting.name().to_owned()).collect(),
        ("axioms", _) => known.laws.clone(),
        ("focus", _) => {
            let numbers =
                known.laws.iter().filter_map(|law| law.strip_prefix('(')?.strip_suffix(')'));
            numbers.chain(["goal"]).map(str::to_owned).collect()
        }
        _ if matches!(previous.trim_start_matches(':'), "unfold" | "fold" | "of") => {
            known.names.clone()
        }
        ("apply" | "laws", _) if previous.starts_with(':') => {
            [known.laws.clone(), words(&["unfold", "fold"])].concat()
        }
        ("apply" | "laws", _) if !before.contains('=') => [known.laws.clone(), clauses()].concat(),
        _ if in_braces && !before.contains('}') => known.laws.clone(),
        (_, Some(Takes::Words)) => return Choices::Paths,
        (_, None) if previous == "include" => return Choices::Paths,
        ("lts" | "compare", _) if names_a_file => return Choices::Paths,
        _ => [
            known.names.clone(),
            words(&["assert", "channel", "datatype", "forall", "include", "nametype"]),
        ]
        .concat(),
    })
}
