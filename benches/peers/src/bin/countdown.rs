//! Countdown beside other effect libraries. Neither can resume twice, so neither can run queens.

#[path = "../../../harness/mod.rs"]
mod harness;
#[path = "../../../effects/yardstick.rs"]
#[allow(dead_code, reason = "queens is not run here")]
mod yardstick;

use std::hint::black_box;

use yardstick::COUNT;

fn catawhile(count: i64) -> i64 {
    use catawhile::effect::{Row, State};
    yardstick::countdown::<Row![State<i64>], _>()
        .run_state(count)
        .run()
        .0
}

/// A coroutine, so a Rust loop with no binds.
fn corophage(mut count: i64) -> i64 {
    use corophage::prelude::*;

    #[effect(i64)]
    struct Get;

    #[effect(())]
    struct Put(i64);

    #[effectful(Get, Put)]
    fn countdown() -> i64 {
        loop {
            match yield_!(Get) {
                0 => break 0,
                i => yield_!(Put(i - 1)),
            }
        }
    }

    let handled = countdown()
        .with_state(&mut count)
        .handle(|state: &mut i64, _: Get| Control::resume(black_box(*state)))
        .handle(|state: &mut i64, Put(value)| {
            *state = value;
            Control::resume(())
        });
    handled.run_sync().unwrap()
}

/// Its `Free` runs functors that can interpret themselves, and has no handlers, so the operations
/// are thunks over one fixed cell.
fn fp_library(count: i64) -> i64 {
    use fp_library::brands::ThunkBrand;
    use fp_library::types::{Free, Thunk};

    thread_local!(static STATE: std::cell::Cell<i64> = const { std::cell::Cell::new(0) });

    fn countdown() -> Free<ThunkBrand, i64> {
        Free::<ThunkBrand, _>::lift_f(Thunk::new(|| STATE.get())).bind(|i| match i {
            0 => Free::pure(i),
            _ => Free::<ThunkBrand, _>::lift_f(Thunk::new(move || STATE.set(i - 1)))
                .bind(|()| countdown()),
        })
    }

    STATE.set(count);
    countdown().evaluate()
}

fn main() {
    let mut contestants =
        [catawhile, corophage, fp_library].map(|run| move || assert_eq!(run(black_box(COUNT)), 0));
    let [ours, corophage, fp_library] =
        harness::race(5, contestants.each_mut().map(|run| run as _));
    println!("| Countdown | ms | catawhile's time × |");
    println!("|---|---|---|");
    for (name, time) in [
        ("catawhile", ours),
        ("corophage", corophage),
        ("fp-library", fp_library),
    ] {
        println!(
            "| {name} | {} | {:.2} |",
            time.as_millis(),
            time.div_duration_f64(ours)
        );
    }
}
