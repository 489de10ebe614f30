//! The files of axioms/coq as one text, each a module, so that one run of `coqc` checks them.

use std::collections::BTreeSet;

macro_rules! modules {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../axioms/coq/", $name, ".v")))),*]
    };
}

/// Each after those that it requires.
pub(super) const MODULES: [(&str, &str); 12] = modules![
    "Csp",
    "Cspm",
    "Steps",
    "Similarity",
    "Congruence",
    "Expansion",
    "Laws",
    "Graph",
    "Rules",
    "Rearrange",
    "Checker",
    "Decode"
];

const INTERFACE: &str = include_str!("../../../axioms/coq/Cspeq.v");

/// The development as the file `Cspeq.v`, to which `--coq-library` exports refer.
pub fn library() -> String {
    let (requirements, body) = joined();
    format!(
        "(* The Coq development of cspeq {}. Save it as Cspeq.v and run: coqc Cspeq.v *)\n\n\
         {requirements}\n{body}",
        env!("CARGO_PKG_VERSION")
    )
}

/// The development as the start of another file.
pub(super) fn embedded() -> String {
    let (requirements, body) = joined();
    format!("{requirements}\nModule Cspeq.\n\n{body}\nEnd Cspeq.\nImport Cspeq.\n")
}

/// The command that loads the standard library's modules, which may not stand inside a module,
/// and the files with their own `Require`s reduced to imports.
fn joined() -> (String, String) {
    let mut required = BTreeSet::new();
    let mut without_requires = |file: &'static str| -> String {
        let mut text = String::new();
        for line in file.lines() {
            let standard = line.strip_prefix("From Coq Require ");
            let names = standard.into_iter().flat_map(|rest| rest.split([' ', '.']).skip(1));
            required.extend(names.filter(|name| !name.is_empty()));
            text.extend([standard.or(line.strip_prefix("Require ")).unwrap_or(line), "\n"]);
        }
        text
    };
    let mut body = String::new();
    for (name, file) in MODULES {
        body += &format!("Module {name}.\n{}End {name}.\n\n", without_requires(file));
    }
    body += &without_requires(INTERFACE);
    (format!("From Coq Require {}.\n", Vec::from_iter(required).join(" ")), body)
}
