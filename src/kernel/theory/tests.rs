use super::*;
use crate::base::Watch;
use crate::cspm;
use crate::decide::instances::sample;
use crate::kernel::Kernel;
use crate::prove::{Direction, Fact};
use crate::term::random::{Generator, Operators};

fn names(logic: Logic, origin: &Origin) -> String {
    let theory = Theory::built_in(logic);
    let laws = theory.own_laws().filter(|(_, law)| law.origin == *origin);
    laws.map(|(_, law)| law.name.as_str()).collect::<Vec<_>>().join(" ")
}

fn file(text: &str) -> Result<AxiomFile, Diagnostic> {
    AxiomFile::parse(&Source::new("my.ax", text))
}

#[test]
fn the_files_hold_the_tables_and_the_additions_apart() {
    assert_eq!(
        names(Logic::Cs, &Origin::Paper),
        "I1 I2 I3 E2 E3 E4 S1 S2 S3 S4 S5 S6 S7 D1 Prune P0 P1 P4 P5 P6 P7 P8 P9 P10 P11 P12 P13 \
         P14 P15 P16 H1 H5 H6 H7 H8 R0 R1 R2 R3 R4 R5 T0 T1 T2 T3 T4 T5 T6"
    );
    assert_eq!(names(Logic::Cs, &Origin::Addition), "Div P17 P18 U0 U1 U4 U6 U7 U8 U9");
    assert_eq!(
        names(Logic::Fd, &Origin::Paper),
        "Bottom I1 I2 I3 I4 E1 E2 E3 E4 E5 D1 D2 D3 D4 SC P0 P1 P2 P3 P4 H1 H2 H3 H4 \
         R1 R2 R3 R4 R5 T1 T2 T3 T4 T5 T6 U1 U2 U3 U4 U5"
    );
}

#[test]
fn every_instance_of_every_law_is_matched() {
    let mut generator = Generator::new(0, Operators::All);
    for theory in Logic::ALL.map(Theory::built_in) {
        let kernel = &mut Kernel::new(Arc::clone(&theory), Watch::default());
        for (id, Law { name, equation, .. }) in theory.own_laws() {
            // A step form is read with all its successors apart, which a sample need not have.
            let size = if name.ends_with('X') { 2 } else { 4 };
            let mut instances = 0;
            for _ in 0..60 {
                let values = sample(equation, kernel.terms_mut(), &mut generator, size);
                let Ok(instance) = kernel.law(id, values) else { continue };
                instances += 1;
                for direction in Direction::BOTH {
                    let (from, to) = direction.orient((instance.left(), instance.right()));
                    let found = Fact::Law(id).used(direction).between(kernel, from, to).unwrap();
                    let terms = kernel.terms();
                    assert!(found.is_some(), "{name} on {} = {}", terms.show(from), terms.show(to));
                }
            }
            assert!(instances > 0, "{name} has no instance");
        }
    }
}

#[test]
fn a_statement_reads_back_as_the_same_law() {
    for theory in Logic::ALL.map(Theory::built_in) {
        for (_, law) in theory.laws() {
            let again = file(&format!("format 2 law L: {}", law.statement)).unwrap();
            assert_eq!(again.laws[0].equation, law.equation, "{}", law.name);
        }
    }
}

#[test]
fn a_law_is_the_papers_only_if_it_means_the_same() {
    let laws = file("law I1: P ⊓ P = P  law I2: P |~| Q = P").unwrap().laws;
    let theory = Theory::new(Logic::Cs, laws).unwrap();
    let origins: Vec<_> = theory.laws().map(|(_, law)| law.origin.key()).collect();
    assert_eq!(origins, ["paper", "user"]);
}

#[test]
fn tick_is_a_variable_in_format_1_and_a_constant_in_format_2() {
    let variables = |format| {
        file(&format!("{format} law L: tick -> P = P")).unwrap().laws[0].equation.variables.len()
    };
    assert_eq!(["", "format 1", "format 2"].map(variables), [2, 2, 1]);
}

#[test]
fn sets_are_computed() {
    let laws = file(r"law Twice: P \ A \ {a} = P \ union(A, {a})").unwrap().laws;
    let kernel = &mut Kernel::new(Theory::new(Logic::Cs, laws).unwrap().into(), Watch::default());
    let from = cspm::term(kernel.terms_mut(), r"DIV \ {a, b} \ {c}");
    let found = Fact::Law(LawId(0)).used(Direction::Forward).on(kernel, from).unwrap().unwrap();
    assert_eq!(kernel.terms().show(found.right()).to_string(), r"DIV \ {a, b, c}");
}

#[test]
fn errors_name_their_place_and_cause() {
    let nested = format!("law L: {}", "(".repeat(5000));
    for (text, error) in [
        ("law L: P [] = P", "1:13: unexpected `=` in an axiom file"),
        ("I1: P = P", "1:1: unexpected `I1` in an axiom file"),
        ("law L: P ? Q = P", "1:10: unexpected character `?`"),
        ("law L: P = P\nlaw L: Q = Q", "2:5: there are two laws named L"),
        ("law L: a -> P = a", "1:17: `a` is a process here, but an event earlier in the law"),
        ("law L: SKIP -> P = P", "1:8: `SKIP` cannot stand here in a law"),
        (
            "law L: ([] i : I @ P_i) = P_i",
            "1:27: `P_i` is used both inside and outside the scope of its index",
        ),
        (
            "law L: ([] i : I @ P_i) = ([] j : J @ P_j)",
            "1:39: `P_j` is indexed over two different sets",
        ),
        ("law L: P = STOP where P = P", "1:27: a `where` name cannot be used inside `where`"),
        ("format 3", "1:8: this cspeq reads formats 1 and 2"),
        ("theory ccs", "1:8: the theory is `cs`, `fd`, `f` or `t`"),
        ("{- law", "1:1: this comment has no end"),
        (&nested, "1:606: a law may have at most 600 tokens"),
    ] {
        assert_eq!(file(text).unwrap_err().to_string(), format!("my.ax:{error}"));
    }
}
