use super::*;

const CHANNELS: &str = "
    datatype T = A.{0..1} | B
    channel a, b
    channel c, d : {0..1}
    channel e : T.Bool
    channel n : Int
    channel none : {}
    subtype S = B
    channel s : S.S
";

#[test]
fn inputs_and_outputs() {
    assert_inlined(
        CHANNELS,
        "
        c?x -> d!1-x -> STOP       ==> c.0 -> d.1 -> STOP [] c.1 -> d.0 -> STOP
        n?x:{5, 7} -> n!x -> STOP  ==> n.5 -> n.5 -> STOP [] n.7 -> n.7 -> STOP
        e?t!t==B -> STOP           ==> e.A.0.false -> STOP [] e.A.1.false -> STOP [] e.B.true -> STOP
        e?A.x.true -> c!x -> STOP  ==> e.A.0.true -> c.0 -> STOP [] e.A.1.true -> c.1 -> STOP
        e.B?_ -> STOP              ==> e.B.false -> STOP [] e.B.true -> STOP
        e.A.1?rest -> e.B.rest -> STOP ==> e.A.1.false -> e.B.false -> STOP [] e.A.1.true -> e.B.true -> STOP
        c$x -> STOP                ==> c.0 -> STOP |~| c.1 -> STOP
        e.A$x?y:{true} -> STOP     ==> e.A.0.true -> STOP |~| e.A.1.true -> STOP
        none?x -> a -> STOP        ==> STOP
        s?x?y -> STOP              ==> s.B.B -> STOP
        new?x:{1} -> new!x+1 -> P  ==> new.1 -> new.2 -> P
        ",
    );
}

#[test]
fn replicated_operators() {
    assert_unfolded(
        CHANNELS,
        r"
        [] x : {0..1}, x > 0 @ c.x -> P      ==> c.1 -> P
        |~| x : {a, b} @ x -> P              ==> a -> P |~| b -> P
        ||| x : {0..2} @ P                   ==> P ||| P ||| P
        [| {a} |] x : {0..1} @ c.x -> P      ==> c.0 -> P [| {a} |] c.1 -> P
        ; x : <1, 0> @ c.x -> SKIP           ==> c.1 -> SKIP ; c.0 -> SKIP
        || x : {0..2} @ [{n.x}] P            ==> (P [ {n.0} || {n.1} ] P) [ {n.0, n.1} || {n.2} ] P
        || x : {0} @ [{a}] P                 ==> P [ {a} || {} ] SKIP
        [a <-> b] x : <0, 1> @ c.x -> P      ==> c.0 -> P [ a <-> b ] c.1 -> P
        ([] x : {} @ P) [> (||| x : {} @ P) [> (; x : <> @ P) ==> STOP [> SKIP [> SKIP
        ",
    );
}

#[test]
fn sets_and_relations_of_events() {
    assert_unfolded(
        CHANNELS,
        r"
        P \ {| c, e.B |}                       ==> P \ {c.0, c.1, e.B.false, e.B.true}
        P [[ c <- d, a <- a, a <- b ]]         ==> P [[ a <- a, a <- b, c.0 <- d.0, c.1 <- d.1 ]]
        P [[ c.x <- d.(1 - x) | x <- {0..1} ]] ==> P [[ c.0 <- d.1, c.1 <- d.0 ]]
        P [ c <-> d ] Q                        ==> P [ c.0 <-> d.0, c.1 <-> d.1 ] Q
        RUN({| c |})                           ==> c.0 -> RUN({c.0, c.1}) [] c.1 -> RUN({c.0, c.1})
        CHAOS({a})                             ==> STOP |~| a -> CHAOS({a})
        loop(a -> SKIP)                        ==> a -> SKIP ; loop(a -> SKIP)
        false & a -> P [] b -> P [] false & Q  ==> b -> P
        ",
    );
    assert_unfolded("channel a, b, c", r"P |\ {b} ==> P \ {a, c}");
}

#[test]
fn calls_have_readable_names_that_tell_them_apart() {
    assert_unfolded(
        "channel a
         transparent normal
         P = a -> normal(P)
         F(X)(s) = X [] F(X)(tail(s))
         G(f) = a -> G(f)
         H = F(a -> H)(<1>)
         Local(n, unused) = let Q(m) = a -> Q(n) within Q(0)
         Hides = let P = STOP within P
         Twins = (let Q = STOP within Q) [] (let Q = SKIP within Q)",
        r"
        P                ==> a -> P
        F(P)(<1, 2>)     ==> P [] F(P)(<2>)
        G(\ x @ x)       ==> a -> G(\ x @ x)
        H                ==> F(a -> H)(<1>)
        Local(1, 2)      ==> Q(0)[n=1]
        Hides [] Twins   ==> Hides [] Twins
        Hides            ==> P#2
        Twins            ==> Q [] Q#2
        head(<P, H>)     ==> a -> P
        ",
    );
    let mut session = Fixture::new("P(s) = STOP");
    let (first, second) = (session.process("P(<0..999>)"), session.process("P(<0..1000>)"));
    assert_ne!(first, second);
    assert!(session.show(second).len() < 120);
}

#[test]
fn mu_binds_its_variable_or_else_takes_a_tau_as_a_call() {
    assert_unfolded(
        "F(Y) = a -> Y",
        "
        mu X . a -> X [] mu Y . X [] Y   ==> mu X . a -> X [] (mu Y . X [] Y)
        mu X . F(X)                      ==> mu X . F(X)
        ",
    );
    assert_inlined("G(Y) = mu X . X [] Y", "G(X) ==> mu X_1 . X_1 [] X");
    let mut session = Fixture::new("F(Y) = a -> Y");
    let escaped = session.unfolded("mu X . mu Y . X [] F(Y)").unwrap();
    assert!(!session.terms.facts(escaped).variable);
}

#[test]
fn a_variable_as_an_argument_comes_to_light_unless_a_recursion_hides_it() {
    let mut session = Fixture::new("F(X) = a -> X");
    let claims = ["F(P) [T= P", "a -> P [T= P"].map(|text| session.goal(text).unwrap().claim);
    assert_eq!(claims[0], claims[1]);
    let unfolded = Fixture::new("G(X) = a -> G(X) [] X").unfolded("G(P)");
    assert_eq!(unfolded.unwrap_err().cause(), Cause::Unsupported);
}

#[test]
fn what_is_finite_is_inlined() {
    let definitions = "
        channel a, b
        channel c : {0..1}
        P = a -> Q
        Q = b -> Q [] a -> P
        A = P [] Q [] N(1)
        N(n) = n > 0 & b -> N(n - 1)
        C(n) = a -> C(n + 1)
        Grows(s) = a -> Grows(s ^ <0>) [] b -> Grows(s ^ <1>)
        Both = C(0) ||| N(2)
        Out(n) = c!n -> Out(n + 1)";
    let small =
        Watch::new(crate::base::Limits { depth: 2000, ..Default::default() }, Default::default());
    let cases = "
        A              ==> P [] Q [] b -> STOP
        Both           ==> C(0) ||| b -> b -> STOP
        Grows(<>) ; A  ==> Grows(<>) ; (P [] Q [] b -> STOP)
        Out(1)         ==> c.1 -> Out(2)
        mu X . N(1) ; X ==> mu X . b -> STOP ; X";
    table(cases, |text| {
        let mut session = Fixture::of(&script(definitions).unwrap(), &small);
        let term = session.inlined(text);
        session.show(term)
    });
    let mut session = Fixture::new(definitions);
    let long = session.inlined("N(5000)").unwrap();
    assert_eq!(
        (session.terms.facts(long).size, session.terms.facts(long).recursion),
        (5001, false)
    );
    assert_eq!(session.terms.alias(long).map(|name| session.terms.text(name)), Some("N(5000)"));
}

#[test]
fn a_run_of_inputs_costs_its_length() {
    let mut session = Fixture::new("channel c : {0..9}");
    let run = session.process(&format!("{}STOP", "c?x -> c!x -> ".repeat(40)));
    assert_eq!(session.terms.subterms(run).len(), 40 * 29 + 1);
}
