//! Optional parts of a notation, and sorts of a user's own.

use catawhile::kernel::{Basis, Kernel};
use catawhile::prelude::*;
use catawhile::{Name, ReadOptions, Sort, Sorted, Term, format, sort};

use crate::support::check_cases;

sort! { Arm: Stm, "an arm" }

mod elsewhere {
    catawhile::sort! { pub(super) Declaration: Stm }
    catawhile::sort! { pub(super) Pattern: Bexp }
    catawhile::sort! { pub(super) Arm: Stm }
}

#[derive(Signature, PartialEq)]
enum Switching<K = ()> {
    #[syntax(Stm = "switch" Aexp "of" (Arm)* ("default" ":" Stm)? "end")]
    Switch(K, Vec<K>, Option<K>),
    #[syntax(Arm = "case" Aexp ":" Stm, prefix = 0)]
    Case(K, K),
}

#[derive(Signature, PartialEq)]
enum Others<K = ()> {
    #[syntax(Stm = "declare" (elsewhere::Declaration)","* "in" Body)]
    Declare(Vec<K>, K),
    #[syntax(elsewhere::Declaration = Var (":=" Aexp)?)]
    Variable(Var, Option<K>),
    #[syntax(elsewhere::Declaration = "routine" Name ("(" (Var bind)","* ")")? "is" Body)]
    Routine(Name, Option<Vec<Var>>, K),
    /// Nothing closes it, and a statement may follow its arms.
    #[syntax(Stm = "match" Aexp "with" (Arm)*)]
    Match(K, Vec<K>),
    #[syntax(Stm = "scope" (Arm "done")* Stm "end")]
    Scope(Vec<K>, K),
    #[syntax(Stm = "return" (Aexp)?)]
    Return(Option<K>),
    #[syntax(Stm = "leave" (Name)?)]
    Leave(Option<Name>),
    #[syntax(Bexp = "is" "[" Aexp ":" elsewhere::Pattern "]")]
    Is(K, K),
    #[syntax(elsewhere::Pattern = Int)]
    Exactly(Int),
    #[syntax(elsewhere::Pattern = "above" Aexp)]
    Above(K),
    #[syntax(elsewhere::Pattern = elsewhere::Pattern "|" elsewhere::Pattern, left = 10)]
    Either(K, K),
}

language! { Mine = While + Switching + Others }

fn read(text: &str) -> Stm<Mine> {
    text.parse().unwrap()
}

fn assign(name: &str, n: i32) -> Stm<Mine> {
    Stm::assign(name, n.into())
}

#[test]
fn an_arm_ends_where_the_next_part_starts() {
    let arms = vec![
        Switching::case(1.into(), assign("a", 1).then(assign("b", 2))),
        Switching::case(2.into(), Stm::default()),
    ];
    let with = |default| Switching::switch(Var::new("x").into(), arms.clone(), default);
    let (full, bare) = (with(Some(assign("case", 3))), with(None));

    let text = "switch x of case 1: a := 1; b := 2 case 2: skip default: case := 3 end";
    assert_eq!(
        (read(text), full.to_string()),
        (full.clone(), text.to_owned())
    );
    assert_eq!(
        read("switch x of\ncase 1: a := 1\nb := 2\ncase 2:\nend"),
        bare
    );
    assert_eq!(
        stm! { in Mine; switch x of case 1: a := 1; b := 2; case 2: default: case := 3; end },
        full
    );
    assert_eq!(
        stm! { in Mine; switch x of #(arms[0]) #(Phrase::from(arms[1].clone())) end },
        bare
    );
}

#[test]
fn declarations_have_separators_and_optional_parts() {
    let declarations = vec![
        Others::variable("a".into(), None),
        Others::variable("b".into(), Some(1.into())),
        Others::routine("p".into(), None, Others::return_(None)),
        Others::routine("q".into(), Some(vec![]), Others::leave(None)),
        Others::routine(
            "r".into(),
            Some(vec!["u".into(), "v".into()]),
            Others::return_(Some(2.into())),
        ),
    ];
    let expected = Others::declare(declarations, assign("a", 3));
    let text = "declare a, b := 1, routine p is return, routine q() is leave, routine r(u, v) is return 2 in a := 3";
    assert_eq!(
        (read(text), expected.to_string()),
        (expected.clone(), text.to_owned())
    );
    let written = stm! { in Mine;
        declare a, b := 1, routine p is return, routine q() is leave, routine r(u, v) is return 2, in a := 3
    };
    assert_eq!(written, expected);
}

#[test]
fn an_optional_ending_leaves_the_next_keyword_and_the_next_line_alone() {
    let (stop, leave) = (Others::return_::<Mine>(None), Others::leave(None));
    let both = catawhile::fragments::Parallel::par(stop.clone(), leave.clone());
    assert_eq!(read("begin return par leave end"), both);
    assert_eq!(stm! { in Mine; begin return par leave end }, both);
    let lines = [stop.clone(), assign("x", 1), leave, stop.clone(), stop];
    assert_eq!(
        read("return\nx := 1\nleave\nreturn\nreturn"),
        lines.into_iter().collect()
    );
}

#[test]
fn a_sort_has_operators_and_brackets_of_its_own() {
    let [one, two, three] = [1, 2, 3].map(|n| Others::exactly::<Mine>(n.into()));
    let test = Others::is(0.into(), Others::either(one, Others::either(two, three)));
    assert_eq!(test.to_string(), "is[0 : 1 | (2 | 3)]");
    assert_eq!(bexp!(in Mine; is[0 : 1 | (2 | 3)]), test);
}

#[test]
fn printed_terms_are_read_back() {
    check_cases(200, term_reads_back as fn(Stm<Mine>) -> bool);
    check_cases(200, term_reads_back as fn(Term<Arm, Mine>) -> bool);
    check_cases(
        200,
        term_reads_back as fn(Term<elsewhere::Declaration, Mine>) -> bool,
    );
}

fn term_reads_back<S: Sorted>(term: Term<S, Mine>) -> bool {
    let stored = serde_json::to_string(&term).unwrap();
    term.to_string().parse().as_ref() == Ok(&term)
        && serde_json::from_str(&stored).ok().as_ref() == Some(&term)
        && Term::try_from(term.as_fix().clone()) == Ok(term)
}

#[test]
fn formatting_keeps_the_term_and_is_idempotent() {
    fn property(program: Stm<Mine>, width: u8) -> bool {
        let tidy =
            |text: &str| format::<Mine>(text, usize::from(width % 80), ReadOptions::new()).unwrap();
        let once = tidy(&program.to_string());
        once.parse() == Ok(program) && tidy(&once) == once
    }
    check_cases(200, property as fn(_, _) -> bool);
}

#[test]
fn the_formatter_gives_each_arm_and_declaration_a_line() {
    let text =
        "declare a, b := 1 in switch x of case 1: a := 1; b := 2 case 2: skip default: abort end";
    let expected = "\
declare
  a,
  b := 1
in
  switch x of
    case 1:
      a := 1;
      b := 2
    case 2: skip
    default:
      abort
  end
";
    assert_eq!(
        format::<Mine>(text, 80, ReadOptions::new()).unwrap(),
        expected
    );
}

#[test]
fn a_phrase_of_another_sort_is_refused() {
    let tree = Fix::inject(Switching::Switch(
        aexp!(in Mine; x).into_fix(),
        vec![assign("x", 1).into_fix()],
        None,
    ));
    let error = Stm::<Mine>::try_from(tree).unwrap_err();
    assert_eq!(
        error.to_string(),
        "expected an arm, found a statement in `Switching::Switch`"
    );
    assert_eq!((error.expected(), error.found()), (Arm::SORT, Sort::Stm));
    assert_ne!(Arm::SORT, elsewhere::Arm::SORT);

    let message = |error: catawhile::ReadError| error.message().to_owned();
    assert_eq!(
        "case 1: skip".parse::<Term<Arm, While>>().map_err(message),
        Err("expected an arm, found `case`".to_owned())
    );
    assert_eq!(
        "is[x : y]".parse::<Bexp<Mine>>().map_err(message),
        Err("expected a phrase of the sort `Pattern`, found `y`".to_owned())
    );
}

#[test]
fn sorts_that_begin_alike_cannot_share_a_place() {
    #[derive(Signature)]
    #[syntax(Stm = "block" (elsewhere::Declaration ";")* Stm "end")]
    struct Unclear<K = ()>(Vec<K>, K);
    language! { Clashing = Core + Others + Unclear }

    assert_eq!(
        "skip".parse::<Stm<Clashing>>().unwrap_err().message(),
        "this language cannot be read: a phrase of the sort `Declaration` and a statement \
         can stand in the same place, and can begin alike"
    );
}

#[test]
fn variables_are_found_and_replaced_within_a_user_s_sort() {
    let program = read(
        "declare routine p(u) is return u + v in switch a of case b: c := 1 default: d := 1 end",
    );
    assert!(
        program
            .free_vars()
            .iter()
            .map(Var::as_str)
            .eq(["a", "b", "c", "d", "v"])
    );

    let replaced = bexp!(in Mine; is[x : 1 | above x]).substitute("x", &aexp!(in Mine; y + 1));
    assert_eq!(replaced.to_string(), "is[y + 1 : 1 | above y + 1]");
}

impl Desugar for Switching {
    type Into = Basis;

    fn desugar(layer: Switching<Template<Basis>>) -> Template<Basis> {
        let (value, done) = (Self::fresh_var("value"), Self::fresh_label("done"));
        match layer {
            Switching::Case(a, body) => stm!(in _; if #value = #a then (#body; @jump #done)),
            Switching::Switch(a, arms, default) => {
                let parts = arms.iter().chain(&default).map(|part| stm!(in _; #part));
                stm!(in _; @local #value := #a in @label #done: #(Stm::from_iter(parts)))
            }
        }
        .into()
    }
}

#[test]
fn an_arm_desugars_to_the_sort_that_it_stands_for() {
    language! { Runnable = Basis + Kernel + Switching }

    let program =
        stm! { in Runnable; switch x of case 1: y := 10 case 2: y := 20 default: y := 30 end };
    let meaning = program.denotation().unwrap();
    let results = [1, 2, 3].map(|x| meaning.run(&State::from([("x", x)])).unwrap()["y"].clone());
    assert_eq!(results, [10, 20, 30].map(Int::from));
}
