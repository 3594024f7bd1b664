//! Constructors, sorts, languages, free variables, substitution and desugaring.

use std::collections::BTreeSet;

use catawhile::fragments::{Add, Skip};
use catawhile::prelude::*;
use catawhile::{RunError, Sort, Stop};
use quickcheck::{Arbitrary, TestResult};

use crate::reference::{self, observe};
use crate::support::{Bounded, CASES, Operators, check, generator};

fn value<T>(result: Result<T, RunError>) -> Result<T, Stop> {
    result.map_err(|error| error.stop().clone())
}

#[test]
fn operators_and_methods_build_what_the_macros_do() {
    let (x, y) = (Aexp::var("x"), Aexp::var("y"));
    assert_eq!(
        2 * &x + -&y / 3 - &x % y.clone(),
        aexp!(2 * x + -y / 3 - x % y)
    );
    let chain = x.clone().equals(1) & !x.clone().at_most(&y) | x.clone().differs_from(2) & true;
    assert_eq!(chain, bexp!(x = 1 && !x <= y || x != 2 && true));
    let program = Stm::if_else(x.less_than(0), Stm::skip(), Stm::assign("x", Aexp::num(1)))
        .then(Stm::if_then(Bexp::truth(false), Stm::skip()));
    assert_eq!(
        program,
        stm! { if x < 0 then skip else x := 1; if false then skip }
    );
}

#[test]
fn statements_collect_to_the_right() {
    let each = (1..=3).map(|n| stm! { x := #n });
    assert_eq!(Stm::from_iter(each), stm! { x := 1; x := 2; x := 3 });
    assert_eq!(Stm::from_iter([]), stm! { skip });
    assert_ne!(stm! { (skip; skip); skip }, stm! { skip; (skip; skip) });
}

#[test]
fn a_tree_becomes_a_term_only_if_its_sorts_fit() {
    let one = aexp!(1).into_fix();
    let mixed = Fix::inject(Add(one.clone(), Fix::inject(Skip)));
    let error = Aexp::try_from(mixed).unwrap_err();
    assert_eq!(
        error.to_string(),
        "expected an integer expression, found a statement in `Add`"
    );
    let error = Stm::try_from(one.clone()).unwrap_err();
    assert_eq!((error.expected(), error.found()), (Sort::Stm, Sort::Aexp));
    assert_eq!(Phrase::try_from(one).unwrap().sort(), Sort::Aexp);
}

#[test]
fn narrowing_undoes_widening() {
    fn law(program: Stm<Core>) -> bool {
        let wide: Stm = program.widen();
        wide.to_string() == program.to_string() && wide.narrow() == Ok(program)
    }
    check(law as fn(_) -> _);
}

#[test]
fn free_variables_are_the_names_in_the_text() {
    fn law(program: Stm<Operators>) -> bool {
        let text = program.to_string();
        let names = text
            .split(|c: char| !c.is_alphabetic())
            .filter(|word| word.len() == 1);
        program.free_vars() == BTreeSet::from_iter(names.map(Var::new))
    }
    check(law as fn(_) -> _);
}

#[test]
fn a_block_binds_each_variable_after_its_initialiser() {
    let free = |program: Stm| String::from_iter(program.free_vars().iter().map(Var::as_str));
    assert_eq!(
        free(stm! { begin var x := a; var y := x; proc p is y := b; x := y + c end }),
        "abc"
    );
    assert_eq!(
        free(stm! { begin var x := x; var y := z; var z := 0; skip end }),
        "xz"
    );
    assert_eq!(
        free(stm! { begin var x := 0; read x end; for i := 1 to n do call p }),
        "in"
    );
}

#[test]
fn states_that_agree_on_the_free_variables_give_the_same_value() {
    fn law(a: Aexp, b: Bexp, s: State, other: State) -> bool {
        let agreeing =
            |free: BTreeSet<Var>| free.iter().fold(other.clone(), |t, x| t.with(x, &s[x]));
        value(a.eval(&s)) == value(a.eval(&agreeing(a.free_vars())))
            && value(b.eval(&s)) == value(b.eval(&agreeing(b.free_vars())))
    }
    check(law as fn(_, _, _, _) -> _);
}

#[test]
fn substitution_is_update() {
    fn law(a: Aexp, b: Bexp, y: Var, replacement: Aexp, s: State) -> TestResult {
        let Ok(v) = replacement.eval(&s) else {
            return TestResult::discard();
        };
        let updated = s.clone().with(&y, v);
        TestResult::from_bool(
            value(a.substitute(&y, &replacement).eval(&s)) == value(a.eval(&updated))
                && value(b.substitute(&y, &replacement).eval(&s)) == value(b.eval(&updated)),
        )
    }
    check(law as fn(_, _, _, _, _) -> _);
}

#[test]
fn desugaring_keeps_the_meaning_and_leaves_only_division_outside_the_core() {
    fn law(program: Bounded, start: State) -> bool {
        let (program, plain) = (program.program(), program.program().desugar());
        let lacking = plain.narrow::<Core>().err().map(|error| error.construct());
        matches!(lacking, None | Some("Div" | "Rem"))
            && plain.desugar() == plain
            && observe(|io| plain.run_with(&start, io)) == reference::run(&program, &start)
    }
    check(law as fn(_, _) -> _);
}

#[test]
fn terms_and_their_meanings_can_cross_threads() {
    let program = stm! { x := x + 1 };
    let (function, code) = (program.denotation().unwrap(), program.compile().unwrap());
    let start = State::new();
    let ends = std::thread::scope(|scope| {
        let threads = [
            scope.spawn(|| program.run(&start)),
            scope.spawn(|| function.run(&start)),
            scope.spawn(|| code.run(&start)),
        ];
        threads.map(|thread| thread.join().unwrap().unwrap())
    });
    assert!(ends.iter().all(|end| end["x"] == 1));
}

#[test]
fn random_programs_reach_loops_that_turn_failures_and_big_integers() {
    let mut g = generator();
    let run = |_| {
        reference::run(
            &<Bounded>::arbitrary(&mut g).program(),
            &State::arbitrary(&mut g),
        )
    };
    let ends: Vec<_> = (0..CASES).map(run).collect();
    let count =
        |holds: fn(&reference::Outcome) -> bool| ends.iter().filter(|end| holds(end)).count();
    assert!(count(|(end, ..)| end["turns"] >= 2) >= 50);
    assert!(count(|(_, stop, _)| stop.is_some()) >= 5);
    assert!(count(|(end, ..)| end.iter().any(|(_, value)| value.bits() > 66)) >= 5);
}

#[test]
fn shrinking_finds_a_least_term() {
    let divides = |program: &Stm| program.to_string().contains('/');
    let mut least = stm! { skip; while x < 9 do (x := 1 + 40 / (7 * 2); skip) };
    while let Some(smaller) = least.shrink().find(divides) {
        least = smaller;
    }
    assert_eq!(least, stm! { x := 0 / 0 });
}

#[test]
fn a_declarative_macro_can_declare_the_notation_of_a_call() {
    macro_rules! call {
        ($fragment:ident $fields:tt: $name:ident($($operand:ty),*) -> $result:ty) => {
            #[derive(Signature)]
            #[syntax(fn $name($($operand),*) -> $result)]
            struct $fragment<K = ()> $fields;
        };
    }
    call!(Pick(K, K): pick(bool, Int) -> Int);
    call!(Odd(K): odd(Int) -> bool);
    #[derive(Signature)]
    #[syntax(fn answer() -> Int)]
    struct Answer;
    language! { Calls = Core + Pick + Odd + Answer }

    let term: Aexp<Calls> = Pick::term(Odd::term(Answer::term()), 2.into());
    assert_eq!(term.to_string(), "pick(odd(answer()), 2)");
}
