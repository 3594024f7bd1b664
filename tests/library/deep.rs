//! Terms a million levels deep, on a 2 MiB stack.

use std::hash::{BuildHasher, RandomState};

use catawhile::am::Code;
use catawhile::prelude::*;

use crate::support::on_small_stack;

const DEPTH: usize = 1_000_000;

fn tower<T>(base: T, level: impl Fn(T) -> T) -> T {
    (0..DEPTH).fold(base, |below, _| level(below))
}

/// `build` gives a program that sets `x` to `expected`, from `y = 1`.
fn survives(build: fn() -> Stm, expected: usize) {
    on_small_stack(move || {
        let unlimited = Limits::new().max_nesting(usize::MAX);
        let program = build();
        let height = program.cata(|layer| {
            let mut tallest = 0;
            While::map(layer, |child: usize| tallest = tallest.max(child));
            tallest + 1
        });
        assert!(height > DEPTH);

        let copy = Stm::parse_with(&program.to_string(), &unlimited).unwrap();
        assert!(copy == program);
        let hash = RandomState::new();
        assert_eq!(hash.hash_one(&copy), hash.hash_one(&program));

        let start = State::from([("y", 1)]);
        assert_eq!(program.run(&start).unwrap()["x"], Int::from(expected));
        let end = program.computation().execute(&start, Options::new());
        assert_eq!(end.unwrap()["x"], Int::from(expected));
        let code = program.compile().unwrap();
        assert_eq!(code.run(&start).unwrap()["x"], Int::from(expected));
        assert!(Code::parse_with(&code.to_string(), &unlimited).unwrap() == code);
    });
}

#[test]
fn a_sum_that_leans_left() {
    survives(
        || Stm::assign("x", tower(aexp!(0), |a| aexp!(#a + y))),
        DEPTH,
    );
}

#[test]
fn a_sum_that_leans_right() {
    survives(
        || Stm::assign("x", tower(aexp!(0), |a| aexp!(y + #a))),
        DEPTH,
    );
}

#[test]
fn a_sequence_that_leans_left() {
    survives(|| tower(stm! { x := 1 }, |s| stm! { #s; skip }), 1);
}

#[test]
fn a_sequence_that_leans_right() {
    survives(|| tower(stm! { x := 1 }, |s| stm! { skip; #s }), 1);
}

#[test]
fn conditions_within_conditions() {
    survives(
        || {
            Stm::if_then(
                tower(bexp!(1 / y = 1), |b| bexp!(true && #b)),
                stm! { x := 1 },
            )
        },
        1,
    );
}

#[test]
fn loops_within_loops() {
    let build = || {
        let test = bexp!(x = 0);
        tower(stm! { x := 1 }, |s| stm! { while #test do #s })
    };
    survives(build, 1);
}

#[test]
fn the_algebras_of_syntax() {
    on_small_stack(|| {
        let sugared = tower(aexp!(x), |a| -a);
        let plain = sugared
            .substitute("x", &aexp!(y))
            .desugar()
            .narrow::<Core>()
            .unwrap();
        assert!(plain.free_vars().into_iter().eq([Var::new("y")]));
        let checked = Aexp::<While>::try_from(plain.widen().into_fix()).unwrap();
        assert_eq!(checked.eval(&State::from([("y", 7)])).unwrap(), 7);
    });
}

#[test]
fn blocks_procedures_and_handlers_within_each_other() {
    on_small_stack(|| {
        let level =
            |s: Stm, _| stm! { begin var y := y + 1; proc p is try #s catch raise e; call p end };
        let program = (0..DEPTH / 10).fold(stm! { x := y; raise e }, level);
        assert_eq!(program.free_vars().len(), 2);
        let start = State::new();
        for error in [
            program.run(&start),
            program.computation().execute(&start, Options::new()),
        ] {
            assert_eq!(error.unwrap_err().state()["x"], Int::from(DEPTH / 10));
        }
    });
}

#[test]
fn recursion_half_a_million_calls_deep() {
    on_small_stack(|| {
        let sum = stm! {
            begin proc p is begin var mine := n; if n > 0 then (n := n - 1; call p; s := s + mine) end; call p end
        };
        let start = State::from([("n", 500_000)]);
        for end in [
            sum.run(&start),
            sum.computation().execute(&start, Options::new()),
        ] {
            assert_eq!(end.unwrap()["s"], 500_000 * 500_001 / 2);
        }
    });
}
