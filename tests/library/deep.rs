//! Terms a million levels deep, on a 2 MiB stack. The rarer shapes get a tenth of that, which no
//! recursion survives either.

use std::hash::{BuildHasher, RandomState};

use catawhile::Engine;
use catawhile::am::Code;
use catawhile::prelude::*;

use crate::support::on_small_stack;

const DEPTH: usize = 1_000_000;

fn tower<T>(depth: usize, base: T, level: impl Fn(T) -> T) -> T {
    (0..depth).fold(base, |below, _| level(below))
}

/// `build` gives a program of a depth, which sets `x` to 1 from `y = 0`.
fn survives(depth: usize, build: fn(usize) -> Stm) {
    on_small_stack(move || {
        let (program, copy, start) = (build(depth), build(depth), State::new());
        let height = program.cata(|layer| {
            let mut tallest = 0;
            While::map(layer, |child: u32| tallest = tallest.max(child));
            tallest + 1
        });
        assert!(height as usize > depth && program.to_string().len() > depth);
        let hash = RandomState::new();
        assert!(copy == program && hash.hash_one(&copy) == hash.hash_one(&program));
        assert_eq!(program.run(&start).unwrap()["x"], 1);
        assert_eq!(program.denotation().unwrap().run(&start).unwrap()["x"], 1);

        // This is far beyond any recursion too, and spares an unoptimised build some minutes.
        let (program, unlimited) = (build(DEPTH / 50), Limits::new().max_nesting(usize::MAX));
        let code = program.compile().unwrap();
        assert!(Stm::parse_with(&program.to_string(), &unlimited).unwrap() == program);
        assert!(Code::parse_with(&code.to_string(), &unlimited).unwrap() == code);
        for engine in Engine::ALL {
            assert_eq!(engine.run(&program, &start).unwrap()["x"], 1, "{engine}");
        }
    });
}

#[test]
#[ignore = "slow"]
fn a_sum_that_leans_left() {
    survives(DEPTH, |depth| {
        let one = aexp!(1);
        stm! { x := #(tower(depth, aexp!(1), |a| a + &one)) - #depth }
    });
}

#[test]
fn a_sum_that_leans_right() {
    survives(DEPTH / 10, |depth| {
        let one = aexp!(1);
        stm! { x := #(tower(depth, aexp!(1), |a| &one + a)) - #depth }
    });
}

#[test]
#[ignore = "slow"]
fn a_sequence_that_leans_left() {
    survives(DEPTH / 10, |depth| {
        tower(depth, stm! { x := 1 }, |s| stm! { #s; skip })
    });
}

#[test]
#[ignore = "slow"]
fn a_sequence_that_leans_right() {
    survives(DEPTH, |depth| {
        tower(depth, stm! { x := 1 }, |s| stm! { skip; #s })
    });
}

#[test]
#[ignore = "slow"]
fn conditions_within_conditions() {
    survives(
        DEPTH / 10,
        |depth| stm! { if #(tower(depth, bexp!(y / 1 = 0), |b| bexp!(true && #b))) then x := 1 },
    );
}

#[test]
#[ignore = "slow"]
fn loops_within_loops() {
    survives(DEPTH / 10, |depth| {
        let test = bexp!(x = 0);
        tower(depth, stm! { x := 1 }, |s| stm! { while #test do #s })
    });
}

#[test]
#[ignore = "slow"]
fn the_algebras_of_syntax() {
    on_small_stack(|| {
        let sugared = tower(DEPTH, aexp!(x), |a| -a);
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
#[ignore = "slow"]
fn blocks_procedures_and_handlers_within_each_other() {
    on_small_stack(|| {
        let level =
            |s: Stm, _| stm! { begin var y := y + 1; proc p is try #s catch raise e; call p end };
        let program = (0..DEPTH / 50).fold(stm! { x := y; raise e }, level);
        assert_eq!(program.free_vars().len(), 2);
        let start = State::new();
        for error in Engine::taking(&program).map(|engine| engine.run(&program, &start)) {
            assert_eq!(error.unwrap_err().state()["x"], Int::from(DEPTH / 50));
        }
    });
}

#[test]
#[ignore = "slow"]
fn recursion_half_a_million_calls_deep() {
    on_small_stack(|| {
        let sum = stm! {
            begin proc p is begin var mine := n; if n > 0 then (n := n - 1; call p; s := s + mine) end; call p end
        };
        let start = State::from([("n", 500_000)]);
        for end in Engine::taking(&sum).map(|engine| engine.run(&sum, &start)) {
            assert_eq!(end.unwrap()["s"], 500_000 * 500_001 / 2);
        }
    });
}
