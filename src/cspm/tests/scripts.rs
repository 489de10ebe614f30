use super::*;

fn causes(script: &Script) -> Vec<Option<Cause>> {
    let mut session = Fixture::of(script, &Watch::default());
    let claims = script.assertions().iter().map(|a| session.evaluator.claim(&mut session.terms, a));
    claims.map(|claim| claim.err().map(|error| error.cause())).collect()
}

fn warnings_of(script: &Script) -> Vec<String> {
    let text = |it: &Notice| if let Notice::Warning(it) = it { Some(it.to_string()) } else { None };
    script.notices().iter().filter_map(text).collect()
}

#[test]
fn scripts_can_be_shared_between_threads() {
    let script = script("P = a -> P").unwrap();
    let body = || Fixture::of(&script, &Watch::default()).unfolded("P").is_ok();
    assert!(std::thread::scope(|scope| scope.spawn(body).join().unwrap()));
}

#[test]
fn assertions_keep_their_place_and_text() {
    let script = script(
        "P = STOP\n\nassert not P -- why\n   [T=  P\nlaw Unit: forall Q @ Q [] P = Q\n\
         assert Free: P :[deadlock free]\nprint  #\"--\"",
    )
    .unwrap();
    let found: Vec<_> = script
        .assertions()
        .iter()
        .map(|a| (a.line, a.negated, a.name.as_deref(), &*a.text))
        .collect();
    let expected = [
        (3, true, None, "not P [T= P"),
        (5, false, Some("Unit"), "forall Q @ Q [] P = Q"),
        (6, false, Some("Free"), "P :[deadlock free]"),
    ];
    assert_eq!(found, expected);
    let Fixture { mut terms, mut evaluator } = Fixture::of(&script, &Watch::default());
    assert_eq!(script.assertions()[1].bound, ["Q"]);
    let goal = evaluator.goal(&mut terms, Source::new("", "∀ X, Y @ X = Z")).unwrap();
    assert_eq!(goal.bound, ["X", "Y"]);
    let print = &script.prints()[0];
    assert_eq!((print.line, &*print.text), (7, "#\"--\""));
    assert_eq!(evaluator.print(&mut terms, print).as_deref(), Ok("2"));
}

#[test]
fn what_is_left_out_spoils_only_the_assertions_that_need_it() {
    let script = script(
        "channel tock\nexternal chase\n\
         module M(n)\n  Q = STOP\nexports\n  channel m\n  R = Q\n  assert R [T= Q\nendmodule\n\
         instance I = M(1)\n\
         Timed(\\ _ @ 0) {\n  T = tock -> T\n}\n\
         assert I::R [T= STOP\nassert T [T= STOP\nassert chase(STOP) [T= STOP\n\
         assert STOP \\ Events [T= STOP\nassert STOP [R= STOP\nassert 1 < 2\n\
         assert STOP [T= STOP :[tau priority over]: {tock}\nassert STOP |= LTL: \"G [a]\"\n\
         assert STOP [+ {tock} +] STOP [T= STOP\n\
         assert let Timed(\\ _ @ 0) { U = STOP } within U [T= STOP\n\
         assert tock -> STOP [T= STOP",
    )
    .unwrap();
    let mut expected = vec![Some(Cause::Unsupported); 11];
    expected.push(None);
    assert_eq!(causes(&script), expected);
    let warnings = [
        "test.csp:3:8: modules are not supported: this is left out",
        "test.csp:10:10: modules are not supported: this is left out",
        "test.csp:11:1: Timed sections are not supported: this is left out",
        "test.csp:2:10: the external function `chase` is not supported",
    ];
    assert_eq!(warnings_of(&script), warnings);
}

#[test]
fn undefined_data_is_only_a_warning_if_no_assertion_needs_it() {
    let definitions = "channel a\nchannel c : Missing\nP = a -> P\nQ = c.0 -> R\nR = Q\n";
    let loaded = script(&format!("{definitions}assert P = P")).unwrap();
    let warning = "test.csp:2:13: `Missing` is not defined, but no assertion needs it";
    assert_eq!(warnings_of(&loaded), [warning]);
    let error = "test.csp:2:13: `Missing` is not defined";
    assert_eq!(
        Fixture::of(&loaded, &Watch::default()).unfolded("Q").unwrap_err().to_string(),
        error
    );
    for assertions in ["assert P = R", ""] {
        assert_eq!(script(&format!("{definitions}{assertions}")).unwrap_err().to_string(), error);
    }
}

#[test]
fn includes_are_relative_and_may_not_form_a_cycle() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let load = || Script::default().include(&folder.path().join("main.csp"), &Watch::default());
    std::fs::create_dir(folder.path().join("lib")).unwrap();
    write(
        "main.csp",
        "assert P = P\ninclude \"lib/p.csp\"\ninclude \"lib/a.csp\"\nN = STOP\nassert N = N",
    );
    write("lib/p.csp", "include \"a.csp\"\nP = a -> N\nassert P = N");
    write("lib/a.csp", "channel a");
    let script = load().unwrap();
    let found: Vec<_> =
        script.assertions().iter().map(|a| (a.file.ends_with("p.csp"), a.line)).collect();
    assert_eq!(found, [(false, 1), (true, 3), (false, 5)]);
    assert_eq!(causes(&script), [None; 3]);
    write("lib/a.csp", "include \"../main.csp\"");
    assert!(load().unwrap_err().to_string().ends_with("main.csp includes itself"));
    write("lib/a.csp", "\ninclude \"gone.csp\"");
    assert!(load().unwrap_err().to_string().contains("a.csp:2:9: cannot read"));
}

#[test]
fn typed_in_definitions_replace_earlier_ones_and_may_look_ahead() {
    let mut script = script("channel a\nN = 1\nR = a -> STOP").unwrap();
    let mut enter = |line: &str, process: &str| {
        script = script.define(Source::new("input", line), &Watch::default()).unwrap();
        let mut session = Fixture::of(&script, &Watch::default());
        let term = session.inlined(process);
        session.show(term)
    };
    assert_eq!(enter("P = new.N -> Q", "P"), "new.1 -> Q");
    assert_eq!(enter("Q = R", "P"), "new.1 -> a -> STOP");
    assert_eq!(enter("N = 2", "P"), "new.2 -> a -> STOP");
    assert_eq!(enter("channel a : {0}\nR = a?x -> R", "R \\ Events"), "R \\ {a.0}");
    assert!(["P", "a", "union"].iter().all(|name| script.names().contains(name)));
}
