//! What a construct of the user's own costs under `run`, beside the same loop in `While`.

mod harness;

use catawhile::prelude::*;
use outside_constructs::{Jumps, Times};
use outside_unless::Unless;

language! { Mine = While + Kernel + Unless + Times + Jumps }

const TURNS: i64 = 20_000_000;

fn main() {
    for (name, plain, sugared) in [
        (
            "unless",
            stm! { while n > 0 do (if n % 3 = 0 then skip else x := x + 1; n := n - 1) },
            stm! { in Mine; while n > 0 do (unless n % 3 = 0 do x := x + 1; n := n - 1) },
        ),
        (
            "times",
            stm! { i := n; while i > 0 do (i := i - 1; x := x + 1) },
            stm! { in Mine; times n do x := x + 1 },
        ),
        (
            "continue",
            stm! { while n > 0 do (n := n - 1; if n % 3 != 0 then x := x + 1) },
            stm! { in Mine; while n > 0 do (n := n - 1; if n % 3 = 0 then continue; x := x + 1) },
        ),
    ] {
        let start = State::from([("n", TURNS)]);
        let expected = plain.run(&start).unwrap();
        let check = |end: State| assert_eq!(end["x"], expected["x"]);
        let [ours, theirs] = harness::race(
            9,
            [&mut || check(plain.run(&start).unwrap()), &mut || {
                check(sugared.run(&start).unwrap())
            }],
        );
        let ratio = theirs.div_duration_f64(ours);
        println!("{name}: {theirs:.2?}, and {ours:.2?} in While: {ratio:.2}×");
    }
}
