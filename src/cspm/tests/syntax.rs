use super::*;
use crate::term::random::{Generator, Operators};
use crate::term::{Claim, Model, Op, Property};

/// A random term that also uses what lies beyond the paper, and events that carry data.
fn any_term(generator: &mut Generator, terms: &mut Terms, depth: usize, bound: bool) -> Term {
    const EVENTS: [&str; 9] = [
        "in.0",
        "in.-1.-2",
        "d.<1, 2>",
        "d.(-1, true)",
        "d.{ -1, 0}",
        "d.'x'",
        "e'",
        "error",
        "mu",
    ];
    if depth == 0 {
        return match generator.below(6) {
            0 => Term::SKIP,
            1 => terms.variable(if bound { "X" } else { "P" }),
            size => generator.term(terms, size),
        };
    }
    let [a, b] = [(); 2].map(|()| terms.event(EVENTS[generator.below(EVENTS.len())]));
    let (kind, set) = (generator.below(14), terms.event_set([a, b]));
    let left = any_term(generator, terms, depth - 1, bound || kind == 0);
    let op = match kind {
        0 => {
            let name = terms.name("X");
            return terms.add(Node::Mu(name, left));
        }
        1 => return terms.prefix(a, left),
        2 => return terms.add(Node::Hide(left, set)),
        3 => {
            let renaming = terms.renaming([(a, a), (a, b)].into_iter().take(generator.below(3)));
            return terms.add(Node::Rename(left, renaming));
        }
        4 => Op::Sequence,
        5 => Op::Alphabetised(set, generator.event_set(terms)),
        6 => Op::Linked(terms.renaming([(a, b)].into_iter().take(generator.below(2)))),
        7 => Op::Parallel(generator.event_set(terms)),
        8 => Op::Throw(set),
        9 => Op::Interrupt,
        10 => Op::Sliding,
        11 => Op::Internal,
        _ => Op::External,
    };
    let right_depth = generator.below(depth);
    let right = any_term(generator, terms, right_depth, bound);
    terms.binary(op, left, right)
}

#[test]
fn printed_terms_parse_back() {
    let mut session = Fixture::new("");
    let mut generator = Generator::new(1, Operators::All);
    for round in 0..1200 {
        let original = match round % 2 {
            0 => generator.term(&mut session.terms, round % 40),
            _ => any_term(&mut generator, &mut session.terms, round % 7, false),
        };
        let shown = session.terms.show(original);
        let text = if round % 3 == 0 { shown } else { shown.terse() }.to_string();
        session.evaluator = Evaluator::new(&Script::default(), &Watch::default());
        assert_eq!(session.process(&text), Ok(original), "{text}");
    }
}

#[track_caller]
fn assert_same_process(cases: &str) {
    for line in cases.lines().filter(|line| !line.trim().is_empty()) {
        let (written, meant) = line.split_once(" ==> ").expect("each line has an arrow");
        let mut session = Fixture::new("");
        let (written, meant) = (session.process(written), session.process(meant));
        assert!(meant.is_ok() && written == meant, "{line}: {}", session.show(written));
    }
}

#[test]
fn operators_bind_as_in_fdr() {
    assert_same_process(
        r"
        a -> P ; Q [> R /\ S [] T |~| U [| {a} |] V ||| W \ {a} ==> ((((((((a -> P) ; Q) [> R) /\ S) [] T) |~| U) [| {a} |] V) ||| W) \ {a}
        P ||| Q [| {a} |> R |~| S [] T /\ U [> V ; a -> W ==> P ||| (Q [| {a} |> (R |~| (S [] (T /\ (U [> (V ; (a -> W)))))))
        P [] Q [] R                       ==> (P [] Q) [] R
        P [| {a} |] Q [| {b} |] R         ==> (P [| {a} |] Q) [| {b} |] R
        a -> P [[ a <- b ]]               ==> a -> (P [[ a <- b ]])
        true & a -> P [] Q                ==> (a -> P) [] Q
        P [] Q \ {a} [] R \ {b} ||| S     ==> ((((P [] Q) \ {a}) [] R) \ {b}) ||| S
        a -> if true then P else Q [] R   ==> a -> P
        P ; [] x : {a} @ x -> Q |~| R     ==> P ; (a -> Q |~| R)
        a -> mu X . b -> X [] P           ==> a -> (mu X . (b -> X [] P))
        || x : {a, b} @ [{x}] P [] Q \ {a} ==> ((P [] Q) [ {a} || {b} ] (P [] Q)) \ {a}
        c!1+2*3.4 -> P                    ==> c.7.4 -> P
        ",
    );
}

#[test]
fn the_symbols_of_the_paper_are_read() {
    assert_same_process(
        r"
        a → P ⊓ Q □ R ▷ S △ div   ==> a -> P |~| Q [] R [> S /\ DIV
        P ‖{a} Q ‖_{a, b} (R)     ==> P [| {a} |] Q [| {a, b} |] R
        P Θ{a} Q Θ_{} R           ==> P [| {a} |> Q [| {} |> R
        let A = {a} within P ‖_A (Q) ==> P [| {a} |] Q
        μX.a→X                    ==> mu X . a -> X
        ",
    );
}

#[test]
fn goals_take_every_form() {
    let mut session = Fixture::new("");
    let (p, q, a) =
        (session.terms.variable("P"), session.terms.variable("Q"), session.terms.event("a"));
    let refines = |model| Claim::Refines { model, left: p, right: q };
    let has = |model, property| Claim::Has { model, process: p, property };
    for (text, claim) in [
        ("P = Q", Claim::Equal { left: p, right: q }),
        ("assert forall P, Q @ P\n=\nQ", Claim::Equal { left: p, right: q }),
        ("P [CS= Q", refines(Model::Cs)),
        ("P ⊑ Q", refines(Model::Cs)),
        ("Q ⊒ P", refines(Model::Cs)),
        ("P ⊑_{FD} Q", refines(Model::Fd)),
        ("P ⊑T Q", refines(Model::Traces)),
        ("P[F=Q :[partial order reduce]", refines(Model::Failures)),
        ("P [T= Q :[tau priority]: {}", refines(Model::Traces)),
        ("P :[deadlock free]", has(Model::Fd, Property::DeadlockFree)),
        ("P:[ deadlock-free [F] ]", has(Model::Failures, Property::DeadlockFree)),
        ("P :[livelock free]", has(Model::Fd, Property::DivergenceFree)),
        ("P :[deterministic [F]]", has(Model::Failures, Property::Deterministic)),
        ("P :[has trace [T]]: <a, a>", has(Model::Traces, Property::HasTrace(vec![a, a]))),
    ] {
        assert_eq!(session.goal(text).map(|goal| goal.claim), Ok(claim), "{text}");
    }
    let goal = session.goal("law box-unit: not P  [] {- no -} STOP = Q -- so").unwrap();
    assert_eq!((goal.name.as_deref(), goal.negated), (Some("box-unit"), true));
    assert_eq!(goal.text, "not P [] STOP = Q");
}

#[test]
fn our_words_remain_names() {
    assert_inlined(
        "channel mu, div, forall, law, print, module\nSTOP = law -> SKIP\nunion(x) = x\n\
         P = mu -> div -> forall ->\n  law -> print ->\n  module -> union(STOP)\nassert forall -> P = P",
        "P ==> mu -> div -> forall -> law -> print -> module -> law -> SKIP",
    );
    assert_values(
        "law = 1\nmu(x) = x\nforall = 2\nprint(x) = x\nprint (1)",
        "print(mu(law)) + forall ==> 3",
    );
}

#[test]
fn line_breaks_end_declarations_only_where_they_can() {
    assert_values(
        "f(x) = x +\n 1\n -- a comment\n * 2\n(a, b) = (f(1),\n 2)\n{- {- nested -} -}\n\
         g, h :: Eq a => (<a>, {a})\n  -> Bool\ng(s, _) = let\n  y :: Int\n  y = #s\n\n  z = <y>\n within\n\
         if z == <1>\n then true\n else false\n<c>^_ = <4, 5>\ndatatype T = A\n | B\nh = g\u{a0}\t",
        "(a, b, c, h(<0>, {}), T) ==> (3, 2, 4, true, {A, B})",
    );
}

#[test]
fn angle_brackets_are_told_from_comparisons() {
    assert_values(
        "",
        "
        <x | x <- <1..4>, x > 2>          ==> <3, 4>
        <x | x <- <1..4>, x >= 2, x < 4>  ==> <2, 3>
        <<1>,<>>                          ==> <<1>, <>>
        <1>==<1>                          ==> true
        <-1>                              ==> <-1>
        #<1, 2> > 1 and <1> < <1, 2>      ==> true
        <if 2 > 1 then 1 else 0>          ==> <1>
        ",
    );
}

#[test]
fn an_editor_learns_when_more_must_follow() {
    for text in [
        "a ->",
        "(a -> STOP",
        "P = {- no end",
        "P [| {a}",
        "let P =",
        "if b then P",
        "<1,",
        "P ‖{a}",
        "P Θ_A",
    ] {
        assert!(fragment::unfinished(text).is_some(), "{text}");
    }
    for text in
        ["", "-- note", "let P = a -> P", "P = Q -- (", "P :[deadlock free]", "1 < 2", "a )", "~"]
    {
        assert!(fragment::unfinished(text).is_none(), "{text}");
    }
}

#[test]
fn an_editor_learns_the_class_of_each_piece() {
    let text = "assert (é.1 → STOP) {- a -} -- b";
    let pieces: Vec<_> =
        highlight(text).into_iter().map(|(at, class)| (&text[at], class)).collect();
    let expected = [
        ("assert", Class::Keyword),
        ("(", Class::Bracket),
        ("é", Class::Name),
        (".", Class::Operator),
        ("1", Class::Literal),
        ("→", Class::Operator),
        ("STOP", Class::Constant),
        (")", Class::Bracket),
        ("{- a -}", Class::Comment),
        ("-- b", Class::Comment),
    ];
    assert_eq!(pieces, expected);
}
