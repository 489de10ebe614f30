//! Runs each `console` block of the README and of `docs/`.
//!
//! A line `$ cspeq ...` is followed by its output, in which a line `...` skips any lines, and
//! lines `PROMPT> input` are the input of a REPL. Each page gets a folder of its own that holds
//! `examples/` and `axioms/`.

use std::io::{Read, Write};
use std::path::Path;
use std::process::Stdio;

use crate::common::{Scratch, command, files, root};

#[derive(Default)]
struct Transcript<'a> {
    line: usize,
    command: &'a str,
    input: String,
    expected: Vec<&'a str>,
}

fn transcripts(page: &str) -> Vec<Transcript<'_>> {
    let mut found: Vec<Transcript<'_>> = Vec::new();
    let mut is_inside = false;
    for (number, line) in (1..).zip(page.lines()) {
        if line.starts_with("```") {
            is_inside = line == "```console";
        } else if let Some(command) = line.strip_prefix("$ ").filter(|_| is_inside) {
            found.push(Transcript { line: number, command, ..Transcript::default() });
        } else if let Some(transcript) = found.last_mut().filter(|_| is_inside) {
            let is_prompt = |text: &str| {
                !text.is_empty()
                    && text.trim_start().chars().all(|c| c.is_ascii_lowercase() || c == '.')
            };
            match line
                .split_once("> ")
                .filter(|(prompt, _)| is_prompt(prompt) && !prompt.trim().is_empty())
            {
                Some((_, input)) => transcript.input += &format!("{input}\n"),
                None => transcript.expected.push(line.trim_end()),
            }
        }
    }
    found
}

fn output_of(transcript: &Transcript<'_>, folder: &Path) -> String {
    let words = shlex::split(transcript.command).unwrap();
    assert_eq!(words[0], "cspeq", "a console block runs only cspeq");
    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut child = command()
        .current_dir(folder)
        .args(&words[1..])
        .stdin(Stdio::piped())
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(transcript.input.as_bytes()).unwrap();
    let mut output = String::new();
    reader.read_to_string(&mut output).unwrap();
    child.wait().unwrap();
    output
}

fn fits(expected: &[&str], actual: &[&str]) -> bool {
    match expected.split_first() {
        None => actual.is_empty(),
        Some((&"...", rest)) => (0..=actual.len()).any(|skipped| fits(rest, &actual[skipped..])),
        Some((line, rest)) => actual.first() == Some(line) && fits(rest, &actual[1..]),
    }
}

#[test]
fn transcripts_are_real() {
    let mut wrong = Vec::new();
    let mut count = 0;
    for page in files(&root().join("docs"), "md").into_iter().chain([root().join("README.md")]) {
        let scratch = Scratch::with_copies_of(&["examples", "axioms"]);
        for transcript in transcripts(&std::fs::read_to_string(&page).unwrap()) {
            count += 1;
            let output = output_of(&transcript, scratch.folder());
            let is_said = |line: &&str| !line.is_empty();
            let actual: Vec<_> = output.lines().map(str::trim_end).filter(is_said).collect();
            let expected: Vec<_> = transcript.expected.iter().copied().filter(is_said).collect();
            if !fits(&expected, &actual) {
                wrong.push(format!(
                    "{}:{}: the output is\n{output}",
                    page.display(),
                    transcript.line
                ));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(count > 0, "no transcript was found");
}
