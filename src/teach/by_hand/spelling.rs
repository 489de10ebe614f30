//! The names in cspeq's own output, which need not be ones that a script can define or read.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::base::Source;
use crate::cspm::fragment::lexemes;
use crate::decide::Context;
use crate::prove::Axiom;
use crate::term::{Definitions, Node};

/// A file in which every listed name can be read. Each text keeps its place.
pub struct Respelled {
    pub source: Arc<Source>,
    /// Whether it unfolds definitions as cspeq does, so that no name may be replaced unasked.
    pub is_verbatim: bool,
    /// The listed definitions that are the loaded script's, as they are now spelled.
    pub borrowed: FxHashSet<String>,
    /// Those of them that are local, each with the name of its call.
    pub locals: Vec<(String, String)>,
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || "_'".contains(c)
}

/// The left sides under a heading.
fn heads<'a>(text: &'a str, heading: &str) -> Vec<&'a str> {
    let list = text.split_once(&format!("\n{heading}:\n")).filter(|_| text.starts_with("Laws: "));
    let lines = list.map_or("", |(_, list)| list).lines().take_while(|line| !line.is_empty());
    let heads = lines.filter_map(|line| Some(line.strip_prefix("  ")?.split_once(" = ")?.0));
    heads.filter(|head| is_call(head)).collect()
}

/// Whether it is one name, with any `(arguments)`, `[captured=values]` and `#number` after it.
/// Anything more would hide an operator when it is respelled.
fn is_call(head: &str) -> bool {
    let mut rest = head.trim_start_matches(is_in_name);
    let is_captured = |group: &str| {
        let after = group.trim_start_matches(is_in_name);
        after.len() < group.len() && after.starts_with('=')
    };
    while rest.starts_with('(') || rest.strip_prefix('[').is_some_and(is_captured) {
        let mut depth = 0;
        let closes = |c| {
            depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
            depth == 0
        };
        let Some(end) = rest.find(closes) else { return false };
        rest = &rest[end + 1..];
    }
    let is_number = |digits: &str| digits.parse::<usize>().is_ok();
    head.starts_with(is_in_name)
        && (rest.is_empty() || rest.strip_prefix('#').is_some_and(is_number))
}

/// Whether cspeq's own proof expands a parallel that reading would otherwise translate.
fn expands_parallels(text: &str) -> bool {
    let laws = text.strip_prefix("Laws: ").and_then(|rest| rest.split("\n\n").next());
    let is_expansion = |word| [Axiom::AX, Axiom::LX].iter().any(|law| law.name() == word);
    laws.is_some_and(|laws| laws.split(|c| !is_in_name(c)).any(is_expansion))
}

impl Respelled {
    /// cspeq names parts by their calls, such as `F({a, b})` or `P#2`. This spells each that the
    /// loaded script cannot read as a new identifier of the same length.
    pub fn of(original: &Arc<Source>, context: &Context) -> Respelled {
        let text = &original.text;
        let (names, mut definitions) = (heads(text, "Names"), heads(text, "Definitions"));
        let is_steps = text.starts_with("model\t");
        if is_steps {
            let lines = text.lines().filter_map(|line| line.strip_prefix("define\t"));
            definitions.extend(lines.filter_map(|line| Some(line.split_once('\t')?.0)));
        }
        let is_verbatim = is_steps || !definitions.is_empty() || expands_parallels(text);
        let mut calls = [definitions.as_slice(), &names].concat();
        let (readable, local) = match is_verbatim {
            true => of_the_script(context, &calls, &definitions),
            false => Default::default(),
        };
        calls.retain(|call| !readable.contains(call));
        calls.sort_by_key(|call| std::cmp::Reverse(call.len()));

        let mut text = if is_steps { with_equals_signs(text) } else { text.clone() };
        let mut locals = Vec::new();
        for call in calls {
            let plain = if call.chars().all(is_in_name) {
                call.to_owned()
            } else {
                respell(&mut text, call)
            };
            locals.extend(local.contains(call).then(|| (plain, call.to_owned())));
        }
        let readable = readable.into_iter().map(str::to_owned);
        let borrowed = readable.chain(locals.iter().map(|(plain, _)| plain.clone())).collect();
        Respelled { source: Source::new(&original.name, text), is_verbatim, borrowed, locals }
    }
}

/// The `heads` that the loaded script reads as calls, and the other `definitions` that it reaches.
fn of_the_script<'a>(
    context: &Context,
    heads: &[&'a str],
    definitions: &[&'a str],
) -> (FxHashSet<&'a str>, FxHashSet<&'a str>) {
    let (mut workspace, known) = (context.workspace(), context.script.names());
    let (terms, evaluator, _) = workspace.parts();
    let mut readable = FxHashSet::default();
    for &head in heads {
        let named = evaluator.calls_named();
        if lexemes(head).next().is_some_and(|first| known.binary_search(&first.text).is_ok())
            && let Ok(call) = evaluator.process(terms, Source::new("", head))
            && matches!(terms.node(call), Node::Call(_))
        {
            readable.insert(head);
            if evaluator.calls_named() > named {
                let _ = evaluator.inline(terms, &[call]);
            }
        }
    }
    let is_local = |head: &&str| {
        let name = terms.name(head);
        evaluator.unfold(terms, name).is_ok() && !readable.contains(head)
    };
    let local = definitions.iter().copied().filter(is_local).collect();
    (readable, local)
}

/// The format `steps` with `=` for the tab between the two sides of an equation.
fn with_equals_signs(text: &str) -> String {
    let line = |line: &str| match line.split_once('\t').zip(line.rsplit_once('\t')) {
        Some((("define" | "assume" | "given", _), (before, after))) if before.contains('\t') => {
            format!("{before}={after}")
        }
        _ => line.to_owned(),
    };
    text.split_inclusive('\n').map(line).collect()
}

/// Gives the new spelling, which is the old one if there is no other.
fn respell(text: &mut String, call: &str) -> String {
    let mut spellings = (0..).map_while(|number| plain_name(call, number));
    let Some(plain) = spellings.find(|plain| !text.contains(plain)) else { return call.to_owned() };
    let places = text.match_indices(call).map(|(at, _)| at);
    for at in places.filter(|&at| !text[..at].ends_with(is_in_name)).collect::<Vec<_>>() {
        text.replace_range(at..at + call.len(), &plain);
    }
    plain
}

/// The call with the digits of `number` for its punctuation; `None` if there are too many.
fn plain_name(call: &str, mut number: usize) -> Option<String> {
    const DIGITS: &[u8] = b"_0123456789abcdefghijklmnopqrstuvwxyz";
    let spell = |byte: u8| {
        if byte.is_ascii_alphanumeric() {
            return char::from(byte);
        }
        let digit = DIGITS[number % DIGITS.len()];
        number /= DIGITS.len();
        char::from(digit)
    };
    let plain = call.bytes().map(spell).collect();
    (number == 0).then_some(plain)
}
