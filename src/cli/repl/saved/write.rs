//! Writing saved work.

use std::fmt::Write;
use std::path::{Component, Path, PathBuf};

use super::{DIRECTIVE, FOR_CHECK, FORMAT, HEADER, format_of};
use crate::base::{Diagnostic, Source};
use crate::cli::output::{is_same_file, write_file};
use crate::cli::repl::hand::Hand;
use crate::cli::repl::settings::Settings;
use crate::cli::repl::work::{Part, Work};
use crate::cspm::Script;
use crate::teach::by_hand::Recorded;

/// Writes the work to `path`, which must be new or saved work unless `is_forced`.
pub fn save(
    work: &mut Work,
    hand: Option<&mut Hand>,
    path: &Path,
    is_forced: bool,
) -> Result<(), Diagnostic> {
    let watch = work.context.watch();
    let is_taken = std::fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() > 0);
    if is_taken && !is_forced && format_of(&*Source::read(path, &watch)?) != Some(FORMAT) {
        return Err(Diagnostic::invalid(format!(
            "{} exists, and `:save` did not write it",
            path.display()
        ))
        .with_help("choose another name, or add --force to overwrite it"));
    }
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut page = Page { text: String::new(), folder, settings: Settings::default() };
    for part in &work.parts {
        let _ = match part {
            // The script is about to be lost, so its text takes the place of its name.
            Part::Script(script) if is_same_file(script, path) => {
                writeln!(page.text, "{}", Source::read(script, &watch)?.text.trim_end())
            }
            Part::Script(script) => writeln!(page.text, "include \"{}\"", page.path_to(script)?),
            Part::Typed(typed) => writeln!(page.text, "{}", typed.text),
        };
    }
    for law in &work.laws {
        page.set(&law.settings)?;
        let declaration = law.declaration(&work.context);
        // `cspeq check` would hold it against the built-in laws of CS.
        match law.settings.get("axioms").is_empty()
            && law.settings.get("model").iter().all(|model| model == "cs")
        {
            true => page.text += &(declaration + "\n"),
            false => page.directive(&declaration),
        }
        page.steps(&law.steps);
    }
    if let Some(Hand { draft, settings }) = hand {
        page.set(settings)?;
        page.directive(&format!("goal {}", draft.goal_text()));
        page.steps(&draft.record());
    }
    page.set(&work.settings)?;
    let channels = undeclared_events(&page.text, path, work);
    let source = Source::new(
        path.display().to_string(),
        format!("{HEADER}{FORMAT}\n{channels}{}", page.text),
    );
    write_file(path, &source.text)?;
    work.saved = Some((path.to_owned(), source));
    Ok(())
}

struct Page<'a> {
    text: String,
    folder: &'a Path,
    /// The options that the text so far has set.
    settings: Settings,
}

impl Page<'_> {
    fn directive(&mut self, text: &str) {
        let _ =
            writeln!(self.text, "{DIRECTIVE} {}", text.replace('\n', &format!("\n{DIRECTIVE}   ")));
    }

    fn steps(&mut self, steps: &[Recorded]) {
        for step in steps {
            match step {
                Recorded::Apply(request) => self.directive(&format!("apply {request}")),
                Recorded::Finish => self.directive("finish"),
            }
        }
    }

    fn set(&mut self, settings: &Settings) -> Result<(), Diagnostic> {
        for name in Settings::names() {
            let value = match settings.get(&name) {
                values if values == self.settings.get(&name) => continue,
                [] => Settings::DEFAULT.to_owned(),
                files if name == "axioms" => {
                    let quoted = files
                        .iter()
                        .map(|file| Ok(format!("\"{}\"", self.path_to(Path::new(file))?)));
                    quoted.collect::<Result<Vec<_>, Diagnostic>>()?.join(" ")
                }
                values => values.join(","),
            };
            self.directive(&format!("set {name} {value}"));
        }
        self.settings = settings.clone();
        Ok(())
    }

    /// The way from the saved file to another, so that the two can be moved together.
    fn path_to(&self, file: &Path) -> Result<String, Diagnostic> {
        let absolute = |path: &Path| {
            path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_default()
        };
        let (from, to) = (absolute(self.folder), absolute(file));
        let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
        let up = from.components().skip(shared).map(|_| Component::ParentDir);
        let way: PathBuf =
            if shared > 1 { up.chain(to.components().skip(shared)).collect() } else { to.clone() };
        let text = way.to_str().filter(|text| !text.contains(['"', '\n']));
        text.map(str::to_owned).ok_or_else(|| {
            Diagnostic::invalid(format!("a script cannot name the file {}", file.display()))
        })
    }
}

/// A script that declares channels must declare them all, which the REPL does not ask. This is
/// the declaration of the others, if that is all that keeps the text from being a script.
fn undeclared_events(text: &str, path: &Path, work: &Work) -> String {
    let watch = &work.context.watch();
    let source = |line: &str| Source::new(path.display().to_string(), format!("{line}{text}"));
    let is_script = |line: &str| Script::parse(source(line), watch).is_ok();
    if is_script("") {
        return String::new();
    }
    let mut events = Script::undeclared_events(source(""), watch).unwrap_or_default();
    events.retain(|name| name.starts_with(char::is_lowercase));
    let line = format!("channel {}{FOR_CHECK}\n", events.join(", "));
    if is_script(&line) { line } else { String::new() }
}
