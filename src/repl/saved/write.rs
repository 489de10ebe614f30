//! Writing saved work.

use std::fmt::Write;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::{DIRECTIVE, FOR_CHECK, FORMATS, HEADER, is_readable};
use crate::base::{Diagnostic, Loader, Source};
use crate::cspm::Script;
use crate::decide::{Overrides, Setting};
use crate::repl::proving::OpenProof;
use crate::repl::work::{Addition, Worksheet};
use crate::teach::by_hand::{Objective, Recorded};
use crate::term::Model;

/// Writes the work to `path`, which must be new or saved work unless `is_forced`.
pub fn save(
    work: &mut Worksheet<'_>,
    proof: Option<&mut OpenProof>,
    path: &Path,
    is_forced: bool,
) -> Result<(), Diagnostic> {
    let watch = work.context.watch();
    let is_other = |old: Arc<Source>| !old.text.is_empty() && !is_readable(&old);
    if !is_forced && work.host.is_same_file(path, path) && is_other(Source::read(path, &watch)?) {
        return Err(Diagnostic::invalid(format!(
            "{} exists, and `:save` did not write it",
            path.display()
        ))
        .with_help("choose another name, or add --force to overwrite it"));
    }
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut page = SavedText {
        text: String::new(),
        folder,
        loader: watch.loader(),
        settings: Overrides::default(),
        assumes: false,
    };
    for part in &work.parts {
        let _ = match part {
            // The script is about to be lost, so its text takes the place of its name.
            Addition::Script(script) if work.host.is_same_file(script, path) => {
                writeln!(page.text, "{}", Source::read(script, &watch)?.text.trim_end())
            }
            Addition::Script(script) => {
                writeln!(page.text, "include \"{}\"", page.path_to(script)?)
            }
            Addition::Typed(typed) => writeln!(page.text, "{}", typed.text),
        };
    }
    for law in &work.laws {
        page.set(&law.settings)?;
        let declaration = law.declaration(&work.context);
        // `cspeq check` would hold it against the built-in laws of CS.
        match law.settings.axioms.is_empty()
            && law.settings.model.is_none_or(|model| model == Model::Cs)
        {
            true => page.text += &(declaration + "\n"),
            false => page.directive(&declaration),
        }
        page.steps(&law.steps);
    }
    if let Some(OpenProof { draft, settings }) = proof {
        page.set(settings)?;
        page.directive(&format!("goal {}", draft.goal_text()));
        page.steps(&draft.record());
    }
    page.set(&work.settings)?;
    let channels = undeclared_events(&page.text, path, work);
    let source = Source::new(
        path.display().to_string(),
        format!("{HEADER}{}\n{channels}{}", FORMATS[usize::from(page.assumes)], page.text),
    );
    work.host.save(path, &source.text)?;
    work.saved = Some((path.to_owned(), source));
    Ok(())
}

struct SavedText<'a> {
    text: String,
    folder: &'a Path,
    loader: &'a dyn Loader,
    /// The options that the text so far has set.
    settings: Overrides,
    assumes: bool,
}

impl SavedText<'_> {
    fn directive(&mut self, text: &str) {
        let _ =
            writeln!(self.text, "{DIRECTIVE} {}", text.replace('\n', &format!("\n{DIRECTIVE}   ")));
    }

    fn steps(&mut self, steps: &[Recorded]) {
        for step in steps {
            match step {
                Recorded::Apply(request) => self.directive(&format!("apply {request}")),
                Recorded::Finish => self.directive("finish"),
                Recorded::Assume(equation) => {
                    self.assumes = true;
                    self.directive(&format!("assume {equation}"));
                }
                Recorded::Focus(Objective::Goal) => self.directive("focus goal"),
                Recorded::Focus(Objective::Equation(number)) => {
                    self.directive(&format!("focus {number}"))
                }
            }
        }
    }

    fn set(&mut self, settings: &Overrides) -> Result<(), Diagnostic> {
        for setting in Setting::all() {
            let value = match settings.get(setting) {
                value if value == self.settings.get(setting) => continue,
                None => Setting::DEFAULT.to_owned(),
                Some(_) if setting == Setting::Axioms => {
                    let quoted = |file: &PathBuf| self.path_to(file).map(|it| format!("\"{it}\""));
                    settings.axioms.iter().map(quoted).collect::<Result<Vec<_>, _>>()?.join(" ")
                }
                Some(value) => value,
            };
            self.directive(&format!("set {} {value}", setting.name()));
        }
        self.settings = settings.clone();
        Ok(())
    }

    /// The way from the saved file to another, so that the two can be moved together.
    fn path_to(&self, file: &Path) -> Result<String, Diagnostic> {
        let absolute =
            |path: &Path| std::path::absolute(self.loader.canonical(path)).unwrap_or_default();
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
fn undeclared_events(text: &str, path: &Path, work: &Worksheet<'_>) -> String {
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
