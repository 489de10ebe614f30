//! Generates the parsers from `grammar/`, and the names of the laws from `axioms/`.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(&out).process()?;
    println!("cargo:rerun-if-changed=grammar");

    let mut names = BTreeSet::new();
    for entry in fs::read_dir("axioms")? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "ax") {
            println!("cargo:rerun-if-changed={}", path.display());
            let text = fs::read_to_string(&path)?;
            let laws = text.lines().filter_map(|line| line.strip_prefix("law ")?.split_once(':'));
            names.extend(laws.map(|(name, _)| name.to_owned()));
        }
    }
    let variants: String = names.iter().map(|name| format!("{name},")).collect();
    let pairs: String = names.iter().map(|name| format!("(Axiom::{name}, {name:?}),")).collect();
    let code = format!(
        "#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)] pub enum Axiom {{ {variants} }}
        impl Axiom {{ const ALL: [(Axiom, &str); {}] = [{pairs}]; }}",
        names.len()
    );
    Ok(fs::write(out.join("axiom.rs"), code)?)
}
