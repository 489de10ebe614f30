use super::*;

/// Loads a script, in which `⏎` is a line break, and unfolds its `P`.
fn first_error(text: &str) -> Diagnostic {
    let unfolded = script(&text.replace('⏎', "\n"))
        .and_then(|script| Fixture::of(&script, &Watch::default()).unfolded("P"));
    unfolded.expect_err(text)
}

#[track_caller]
fn assert_errors(cases: &str) {
    table(cases, |text| first_error(text).to_string().replace("test.csp:", ""));
}

#[test]
fn syntax_errors_say_what_was_expected() {
    assert_errors(
        r#"
        P = a ->               ==> 1:9: expected a process or a value, found the end of the text
        P = a -> ⏎channel a    ==> 2:1: expected a process or a value, found `channel`
        P = (a -> STOP⏎Q = P   ==> 2:1: expected an operator, `)` or `,`, found `Q`
        P = STOP)              ==> 1:9: expected the end of the line, found `)`
        P = if true then STOP  ==> 1:22: expected `else`, found the end of the text
        channel a, 1           ==> 1:12: expected a name, found `1`
        -> STOP                ==> 1:1: expected a declaration, found `->`
        P = STOP {- on and on  ==> 1:10: this comment is never closed by `-}`
        P = "open              ==> 1:5: this quotation mark is not closed on its line
        P = 99999999999999999999 ==> 1:5: this number is larger than 9223372036854775807
        assert P :[dead free]  ==> 1:10: `dead free` is not a property
        P = c?x                ==> 1:5: `?`, `!` and `$` belong in a prefix, before `->`
        f(x + 1) = x           ==> 1:3: expected a pattern
        f(x, x) = x            ==> 1:6: `x` is bound twice in one pattern
        f(s ^ t) = s           ==> 1:3: only one part of a `^` pattern may vary in length
        f(x) = 1⏎f(x, y) = 2   ==> 2:1: the clauses of `f` differ in their number of parameters
        P = STOP⏎P = SKIP      ==> 2:1: `P` is defined twice
        channel a⏎a = STOP     ==> 2:1: `a` is defined twice
        "#,
    );
}

#[test]
fn common_slips_get_help() {
    for (text, help) in [
        ("P = a -> STOP || b -> STOP", "parallel composition is"),
        ("P = a -> STOP | b -> STOP", "external choice is `[]`"),
        ("P = a => STOP", "a prefix is written"),
        ("P = a b -> STOP", "is a `->` or a comma missing?"),
        ("P = STOP \\\\ {a}", "one backslash"),
        ("// note", "a comment starts with `--`"),
        ("P = {-1..1}", "write `{ -`"),
        ("P = a –> STOP", "plain hyphen"),
        ("P [T= P", "an assertion starts with `assert`"),
        ("assert P [ T = P", "without spaces"),
        ("P = if 1 = 2 then P else P", "compared by `==`"),
        ("P = STOP [a <- b]", "a renaming is written"),
        ("P = (STOP⏎Q = P", "the `(` at line 1, column 5 is still open"),
        ("P = a ->⏎Q = STOP", "the one before it is unfinished"),
        ("P = a -> Stop", "did you mean `STOP`?"),
        ("channel coin⏎P = cion -> P", "did you mean `coin`?"),
        ("channel a⏎P = tea -> P", "declare it: `channel tea`"),
        ("channel a⏎P = a -> a", "did you mean `a -> STOP`?"),
        ("channel c : Bool⏎P = STOP \\ c", "its events are `{| c |}`"),
        ("channel c : {0..1}⏎P = c!2 -> P", "`c` carries `{0..1}`"),
    ] {
        let rendered = first_error(text).render();
        assert!(rendered.contains(help), "{text}\n{rendered}");
    }
}

#[test]
fn evaluation_errors_name_their_place_and_cause() {
    assert_errors(
        r#"
        P = a -> Q                              ==> 1:10: `Q` is not defined
        channel a⏎P = STOP \ {b}                ==> 2:13: `b` is not defined
        P = a -> 1 + 2                          ==> 1:10: expected a process, found the number `3`
        P = 1 -> STOP                           ==> 1:5: expected an event, found the number `1`
        P = a -> RUN({1})                       ==> 1:10: expected an event, found the number `1`
        P = 1 & STOP                            ==> 1:5: expected true or false, found the number `1`
        P = {1} == <1> & STOP                   ==> 1:5: cannot compare the set `{1}` with the sequence `<1>`
        P = head(<n>)                           ==> 1:5: expected a process, but `n` is not defined
        channel c : {0..1}⏎P = c.2 -> P         ==> 2:5: `c.2` is outside the type of `c`
        channel c : {0..1}⏎P = c?x:{1, 2} -> P  ==> 2:5: `c.2` is outside the type of `c`
        channel c : {0..1}⏎P = STOP \ {| c.2 |} ==> 2:12: `c.2` is outside the type of `c`
        channel c : Bool⏎P = c -> P             ==> 2:5: `c` is not a whole event: it lacks a field
        channel c⏎P = c?x -> P                  ==> 2:5: `c` has no further field to input
        channel c : Bool.Bool⏎P = c?x.y:Bool -> P ==> 2:5: expected a dotted value, found the value `false`
        P = c?x -> P                            ==> 1:5: `c` is not declared, so the values that it carries are not known
        P = c.1 -> STOP \ {| c |}               ==> 1:19: `c` is not declared, so the values that it carries are not known
        P = a -> RUN(Events)                    ==> 1:14: `Events` is not known, as no channels are declared
        f(0) = 1⏎P = f(1 + 1) == 0 & P          ==> 1:1: no clause matches `f(2)`
        Q(x) = STOP⏎P = Q(1, 2)                 ==> 2:5: `Q` takes 1 argument, not 2
        Q(x) = STOP⏎P = a -> Q                  ==> 2:10: expected a process, found the function `Q`
        P = c.(1 / 0) -> P                      ==> 1:7: division by zero
        P = c.(9223372036854775807 + 1) -> P    ==> 1:7: the result does not fit in a 64-bit integer
        P = c.head(<>) -> P                     ==> 1:7: the empty sequence has no `head`
        N = N + 1⏎P = c.N -> P                  ==> 1:5: `N` is defined in terms of itself
        P = |~| x : {} @ P                      ==> 1:5: an internal choice needs something to choose from
        P = STOP [a <-> b, a <-> c] STOP        ==> 1:10: `a` is linked to two events
        P = error("no")                         ==> 1:5: the script raised the error "no"
        "#,
    );
}

#[test]
fn no_mangled_script_causes_a_panic() {
    let text = "datatype T = A.{0..1} | B\nchannel c : T.Bool\nf(<x>^s, {y}) = let (u, _) = (x, y) within u\n\
                P = c?A.x!true -> (|| i : {0..1} @ [{| c |}] P [[ c.B <- c.B ]]) \\ {c.B.(f(<1>, {'a'}) > 0)}\n\
                g :: (Int) -> Int\nmodule M\nexports\nN = \"μ\"\nendmodule\nassert not P :[has trace [F]]: <c.B.true>";
    let chars: Vec<char> = text.chars().collect();
    let mut rng = fastrand::Rng::with_seed(3);
    let mut loaded = 0;
    for _ in 0..3000 {
        let mut mangled = chars.clone();
        let (at, from) = (rng.usize(..chars.len()), rng.usize(..chars.len()));
        let piece = chars[from..].iter().copied().take(rng.usize(..6));
        mangled.splice(at..chars.len().min(at + rng.usize(..6)), piece);
        let mangled = String::from_iter(mangled);
        assert!(highlight(&mangled).iter().all(|(at, _)| mangled.get(at.clone()).is_some()));
        if let Ok(script) = script(&mangled) {
            loaded += 1;
            let mut session = Fixture::of(&script, &Watch::default());
            let claims =
                script.assertions().iter().map(|a| session.evaluator.claim(&mut session.terms, a));
            let errors: Vec<_> = claims.filter_map(Result::err).collect();
            for error in errors.into_iter().chain(session.unfolded("P").err()) {
                assert!(error.to_string().starts_with("test.csp:"), "{error}");
            }
        }
    }
    assert!(loaded > 100, "{loaded}");
}
