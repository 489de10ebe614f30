//! Where files come from, which a front end can choose: not every platform has a disk.

use std::io::{self, Cursor, Read};
use std::panic::RefUnwindSafe;
use std::path::{Component, Path, PathBuf};

pub trait Loader: Send + Sync + RefUnwindSafe {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>>;

    fn exists(&self, path: &Path) -> bool {
        self.open(path).is_ok()
    }

    /// The same path for every way to one file, so that a cycle of includes shows.
    fn canonical(&self, path: &Path) -> PathBuf {
        let mut plain = PathBuf::new();
        for part in path.components().filter(|&part| part != Component::CurDir) {
            if part == Component::ParentDir && plain.file_name().is_some() {
                plain.pop();
            } else {
                plain.push(part);
            }
        }
        plain
    }
}

impl<F: Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync + RefUnwindSafe> Loader for F {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(Cursor::new(self(&self.canonical(path))?)))
    }
}

pub struct FileSystem;

impl Loader for FileSystem {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(std::fs::File::open(path)?))
    }

    fn exists(&self, path: &Path) -> bool {
        path.exists()
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}
