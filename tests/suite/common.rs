//! Running the `cspeq` binary.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Asserts the exit status.
    #[track_caller]
    pub fn exits(self, status: i32) -> Run {
        assert_eq!(self.status, status, "stdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that stdout contains `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Run {
        assert!(self.stdout.contains(text), "no {text:?} in stdout:\n{}", self.stdout);
        self
    }

    /// Asserts that stderr contains `text`.
    #[track_caller]
    pub fn warns(self, text: &str) -> Run {
        assert!(self.stderr.contains(text), "no {text:?} in stderr:\n{}", self.stderr);
        self
    }

    /// Each line of stdout as JSON.
    pub fn json_lines(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The binary, ready to run in the project's root.
pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cspeq"));
    command.current_dir(root()).env_remove("CLICOLOR_FORCE");
    command
}

pub fn cspeq(arguments: &[&str]) -> Run {
    cspeq_with_input(arguments, "")
}

pub fn cspeq_with_input(arguments: &[&str], input: &str) -> Run {
    run(command().args(arguments), input)
}

pub fn run(command: &mut Command, input: &str) -> Run {
    let command = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The command may end without reading.
        scope.spawn(move || stdin.write_all(input.as_bytes()).ok());
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let status = output.status.code().expect("cspeq was killed by a signal");
    Run { status, stdout: text(output.stdout), stderr: text(output.stderr) }
}

/// A temporary folder for a test's files.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    /// With copies of some of the project's folders.
    pub fn with_copies_of(folders: &[&str]) -> Scratch {
        let scratch = Scratch::new();
        for file in folders.iter().flat_map(|folder| files(&root().join(folder), "")) {
            let copy = scratch.folder().join(file.strip_prefix(root()).unwrap());
            std::fs::create_dir_all(copy.parent().unwrap()).unwrap();
            std::fs::copy(file, copy).unwrap();
        }
        scratch
    }

    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> String {
        self.folder().join(name).to_str().unwrap().to_owned()
    }

    /// Writes a file and gives its path.
    pub fn file(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }
}

/// The files under `folder` with this extension, at any depth, sorted.
pub fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            found.extend(files(&path, extension));
        } else if extension.is_empty() || path.extension().is_some_and(|it| it == extension) {
            found.push(path);
        }
    }
    found.sort();
    found
}

/// A row of `tests/data/equations.tsv`.
pub struct Pair {
    pub left: &'static str,
    pub right: &'static str,
    /// The relation in cs, t, f, fd, weak and strong.
    pub relations: [&'static str; 6],
}

pub fn pairs() -> Vec<Pair> {
    let pair = |line: &'static str| {
        let cells: Vec<_> = line.split('\t').collect();
        Pair { left: cells[0], right: cells[1], relations: cells[2..].try_into().unwrap() }
    };
    include_str!("../data/equations.tsv").lines().skip(1).map(pair).collect()
}
