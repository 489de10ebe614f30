//! Holds the source to the boundaries that `docs/architecture.md` draws.

use std::collections::BTreeMap;

use crate::common::{files, root};

/// Each folder of `src/`, and the earlier ones that it may use.
const LAYERS: [(&str, &str); 11] = [
    ("base", ""),
    ("term", "base"),
    ("kernel", "base term"),
    ("cspm", "base term"),
    ("check", "base term"),
    ("prove", "base term kernel"),
    ("decide", "base term kernel cspm check prove"),
    ("render", "base term kernel check prove decide"),
    ("teach", "base term kernel cspm prove decide render"),
    ("command", "base term kernel cspm check prove decide render teach"),
    ("repl", "base term kernel cspm prove decide render teach command"),
];

struct File {
    path: String,
    folder: String,
    /// Without comments and tests.
    code: String,
}

fn source() -> Vec<File> {
    let read = |path: std::path::PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        let path = path.strip_prefix(root().join("src")).unwrap().to_str()?.replace('\\', "/");
        let lines = text.split("#[cfg(test)]\nmod tests {").next()?.lines();
        let code = lines.filter(|line| !line.trim_start().starts_with("//"));
        let (folder, rest) = path.split_once('/')?;
        (!rest.contains("tests") && rest != "naive.rs").then(|| File {
            folder: folder.to_owned(),
            code: code.collect::<Vec<_>>().join("\n"),
            path: path.clone(),
        })
    };
    files(&root().join("src"), "rs").into_iter().filter_map(read).collect()
}

fn first_word(text: &str) -> &str {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default()
}

/// The types that a file declares at its top level.
fn types(file: &File) -> impl Iterator<Item = &str> {
    file.code.lines().filter_map(|line| {
        let line = if line.starts_with("pub") { line.split_once(' ')?.1 } else { line };
        let (kind, rest) = line.split_once(' ')?;
        ["struct", "enum", "trait", "type"].contains(&kind).then(|| first_word(rest))
    })
}

#[test]
fn a_folder_uses_only_the_layers_below_it() {
    for file in source().iter().filter(|file| file.folder != "cli") {
        let (path, code) = (&file.path, &file.code);
        let (own, below) = LAYERS.into_iter().find(|layer| layer.0 == file.folder).expect(path);
        for used in code.split("crate::").skip(1).map(first_word) {
            assert!(
                used == own || below.split_whitespace().any(|it| it == used),
                "{path} uses {used}"
            );
        }
        let depth = path.matches('/').count() + usize::from(!path.ends_with("/mod.rs"));
        assert!(!code.contains(&"super::".repeat(depth)), "{path} leaves its folder by `super`");
    }
}

/// Otherwise trusted code could call untrusted code without naming its folder.
#[test]
fn a_trusted_type_has_all_its_own_methods_in_its_folder() {
    let source = source();
    for home in source.iter().filter(|file| ["term", "kernel"].contains(&&*file.folder)) {
        for name in types(home) {
            for file in source.iter().filter(|file| file.folder != home.folder) {
                assert!(!file.code.contains(&format!("\nimpl {name} {{")), "{}: {name}", file.path);
            }
        }
    }
}

#[test]
fn the_name_of_a_type_has_one_meaning() {
    let source = source();
    let mut homes = BTreeMap::<_, Vec<_>>::new();
    for file in &source {
        types(file).for_each(|name| homes.entry(name).or_default().push(&file.path));
    }
    homes.retain(|_, files| files.len() > 1);
    assert!(homes.is_empty(), "{homes:#?}");
}
