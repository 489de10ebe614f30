//! The files of `check --export`.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::Host;
use crate::base::Diagnostic;
use crate::cspm::Assertion;

/// Gives each assertion a file name that every file system and Coq accept. It is made of the
/// script's name and the law's name or the assertion's number, so it does not change with
/// comments, verdicts or the order in which work ends.
#[derive(Default)]
pub struct FileNames {
    assertions: FxHashMap<String, usize>,
    /// In lower case, as some file systems ignore case.
    uses: FxHashMap<String, usize>,
}

impl FileNames {
    pub fn stem(&mut self, assertion: &Assertion) -> String {
        let number = self.assertions.entry(assertion.file.clone()).or_default();
        *number += 1;
        let script =
            safe(&Path::new(&assertion.file).file_stem().unwrap_or_default().to_string_lossy());
        let lead = if script.starts_with(|c: char| c.is_ascii_alphabetic()) { "" } else { "s" };
        let goal = assertion.name.as_deref().map_or_else(|| format!("{number:03}"), safe);
        let mut stem = format!("{lead}{script}_{goal}");
        loop {
            let uses = self.uses.entry(stem.to_lowercase()).or_default();
            *uses += 1;
            if *uses == 1 {
                return stem;
            }
            stem = format!("{stem}_{uses}");
        }
    }
}

fn safe(name: &str) -> String {
    const LONGEST: usize = 60;
    name.chars().take(LONGEST).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect()
}

/// Writes a goal's file and says whether there is one. If there is none, an earlier run's
/// goes, so that no proof outlives its goal.
pub fn replace(
    host: &dyn Host,
    path: &Path,
    rendered: Result<Option<String>, Diagnostic>,
) -> Result<bool, Diagnostic> {
    if let Ok(Some(text)) = &rendered {
        return host.save(path, text).map(|()| true);
    }
    match host.remove_file(path) {
        Err(error) if error.kind() != std::io::ErrorKind::NotFound => Err(Diagnostic::invalid(
            format!("cannot remove the outdated {}: {error}", path.display()),
        )),
        _ => rendered.map(|_| false),
    }
}
