//! The names of the built-in laws, which `build.rs` takes from `axioms/`.

include!(concat!(env!("OUT_DIR"), "/axiom.rs"));

impl Axiom {
    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn named(name: &str) -> Option<Axiom> {
        Self::ALL.into_iter().find(|it| it.1 == name).map(|it| it.0)
    }
}
