//! A crate that only calls `stm!` and `run`: the yardstick for how long the others take to rebuild.

#![cfg(test)]

use catawhile::prelude::*;

#[test]
fn it_runs() {
    let program = stm! { while b != 0 do (r := a % b; a := b; b := r) };
    let start = State::from([("a", 1071), ("b", 462)]);
    assert_eq!(program.run(&start).unwrap()["a"], 21);
}
