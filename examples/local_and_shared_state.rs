//! One program and the same two handlers. Their order decides whether each branch of `or` has its
//! own variables.

use catawhile::effect::{Alt, Free, Row};
use catawhile::effectful::Memory;
use catawhile::prelude::*;
use catawhile::{Name, Stop};

/// Handles every effect but the two that matter here.
fn memory_and_choice(program: &Stm) -> Free<Row![Memory, Alt], ()> {
    let alone = program.computation().run_steps(Limits::new()).alone();
    let silent = alone.read_from(|| None::<Int>).write_to(|_: String| {});
    silent.result::<Name, _>().result::<Stop, _>().map(drop)
}

fn main() {
    let program = stm! { (x := x + 1 or x := x + 10); x := x * 2 };
    let start = State::new();

    let local = memory_and_choice(&program)
        .run_memory(&start)
        .branches()
        .run();
    let each = Vec::from_iter(local.into_iter().map(|((), end)| end["x"].clone()));
    println!("memory inside choice:  each branch ends with its own x, {each:?}");
    assert_eq!(each, [2, 20]);

    let (_, shared) = memory_and_choice(&program)
        .branches()
        .run_memory(&start)
        .run();
    println!("choice inside memory:  the second branch starts where the first ended, {shared}");
    assert_eq!(shared["x"], (2 + 10) * 2);
}
