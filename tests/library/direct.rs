//! The direct semantics.

use catawhile::direct::{Denotation, Direct};
use catawhile::prelude::*;
use catawhile::{Failure, Stop};

use crate::reference::{self, observe};
use crate::support::{Bounded, check};

#[test]
fn it_agrees_with_the_reference() {
    fn law(program: Bounded, start: State) -> bool {
        let program = program.program();
        observe(|io| program.denotation().unwrap().run_with(&start, io))
            == reference::run(&program, &start)
    }
    check(law as fn(_, _) -> _);
}

#[test]
fn it_agrees_with_the_reference_on_terms_too_tall_for_one_closure() {
    fn law(a: Aexp, b: Bexp, program: Bounded, start: State) -> bool {
        let a = (0..40).fold(a, |a, n| aexp!(#n - -#a));
        let b = (0..21).fold(b, |b, n| bexp!(!(x != #n && #b) || y = #n));
        let program = (0..40).fold(
            program.program(),
            |s, n| stm! { if x != #n then (#s; z := z + 1) },
        );
        let program = stm! { if #b then x := #a; #program };
        observe(|io| program.denotation().unwrap().run_with(&start, io))
            == reference::run(&program, &start)
    }
    check(law as fn(_, _, _, _) -> _);
}

#[test]
fn the_swap_swaps() {
    let end = stm! { (z := x; x := y); y := z }.run(&State::from([("x", 5), ("y", 7)]));
    assert_eq!(end, Ok(State::from([("x", 7), ("y", 5), ("z", 5)])));
}

#[test]
fn division_rounds_down() {
    let end = stm! { a := -7 / 2; b := -7 % 2; c := 7 % -2; d := 7 / -2 }.run(&State::new());
    assert_eq!(
        end,
        Ok(State::from([("a", -4), ("b", 1), ("c", -1), ("d", -4)]))
    );
}

#[test]
fn a_failure_keeps_the_state_so_far() {
    let error = stm! { y := 1; x := 1 % 0; y := 2 }
        .run(&State::from([("kept", 3)]))
        .unwrap_err();
    assert_eq!(error.stop(), &Stop::Failure(Failure::division_by_zero()));
    assert_eq!(error.state().to_string(), "[kept ↦ 3, x ↦ 0, y ↦ 1]");
}

#[derive(Signature)]
#[syntax(Aexp = "oops")]
struct Oops;

impl Algebra<Oops, Denotation> for Direct {
    fn apply(&mut self, Oops: Oops) -> Denotation {
        Denotation::constant(true)
    }
}

language! { Mistaken = Core + Oops }

#[test]
fn a_meaning_of_the_wrong_kind_is_stuck() {
    let sum: Aexp<Mistaken> = "oops + 1".parse().unwrap();
    let error = sum.eval(&State::new()).unwrap_err();
    assert_eq!(error.to_string(), "stuck: an operand is not an integer");
}
