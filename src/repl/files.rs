//! `:load`, `:reload` and `:save`.

use std::path::PathBuf;
use std::sync::Arc;

use super::saved;
use super::session::{Done, Session};
use super::work::Worksheet;
use crate::base::{Diagnostic, Source};
use crate::command::Status;
use crate::render::counted;

impl Session<'_> {
    /// With no paths, reads the loaded scripts again.
    pub fn load(&mut self, paths: &[PathBuf]) -> Done {
        let progress = self.host.progress(None);
        let (mut work, mut proof, mut status) = (self.work.clone(), None, Status::Holds);
        for path in paths {
            let source = Source::read(path, &self.watch())?;
            self.unloaded = Some(path.clone());
            if saved::format_of(&source).is_some() {
                let (restored, fared) = saved::restore(&mut work, path, &source)?;
                (proof, status) = (restored.or(proof), status.max(fared));
            } else {
                work.include(path);
                work.rebuild()?;
            }
        }
        if paths.is_empty() {
            work.rebuild()?;
        }
        drop(progress);
        let is_resumed = proof.is_some();
        if let Some(mut proof) = proof {
            proof.draft = proof.draft.under(&work.context)?;
            (self.work, self.proof) = (work, Some(proof));
        } else {
            self.commit(work)?;
        }
        self.unloaded = None;
        let loaded: Vec<_> = match paths {
            [] => self.work.scripts().map(|path| path.display().to_string()).collect(),
            _ => paths.iter().map(|path| path.display().to_string()).collect(),
        };
        self.chat(&match self.work.context.script.assertions().len() {
            0 => format!("loaded {}", loaded.join(", ")),
            count => format!(
                "loaded {}; `:check` checks {}",
                loaded.join(", "),
                counted(count, "assertion")
            ),
        });
        if is_resumed {
            self.show_goal()?;
        }
        Ok(status)
    }

    /// Saved work is read again only if it was edited, since it would undo what was typed since.
    pub fn reload(&mut self) -> Done {
        let is_edited = |(path, source): &&(PathBuf, Arc<Source>)| {
            Source::read(path, &self.watch()).is_ok_and(|now| now.text != source.text)
        };
        let edited = self.work.saved.as_ref().filter(is_edited).map(|(path, _)| path.clone());
        let unloaded = self.unloaded.clone().filter(|_| self.work.scripts().next().is_none());
        let paths: Vec<_> = edited.into_iter().chain(unloaded).collect();
        if paths.is_empty() && self.work.scripts().next().is_none() {
            return match self.work.saved {
                Some(_) => Ok(Status::Holds),
                None => {
                    Err(Diagnostic::invalid("no file is loaded")
                        .with_help("`:load FILE` loads one"))
                }
            };
        }
        self.load(&paths)
    }

    pub fn save(&mut self, path: Option<PathBuf>, is_forced: bool) -> Done {
        let path = path.or_else(|| self.work.saved.as_ref().map(|(path, _)| path.clone()));
        let path = path.ok_or_else(|| {
            Diagnostic::invalid("name the file to save to").with_help("as in `:save work.csp`")
        })?;
        let replaces_script =
            self.work.scripts().any(|script| self.host.is_same_file(script, &path));
        let proof = self.proof.as_mut().filter(|proof| !proof.draft.is_closed());
        saved::save(&mut self.work, proof, &path, is_forced)?;
        if let Some((_, source)) = self.work.saved.clone().filter(|_| replaces_script) {
            // The script's declarations now live in the saved work.
            let mut work =
                Worksheet::new(self.host, &self.work.context, self.work.settings.clone());
            saved::restore(&mut work, &path, &source)?;
            self.commit(work)?;
        }
        self.chat(&format!("saved {}", path.display()));
        Ok(Status::Holds)
    }
}
