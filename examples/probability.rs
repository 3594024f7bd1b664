//! Reads `or` as the toss of a fair coin, and gives the exact distribution of an unchanged program.

use std::collections::BTreeMap;

use catawhile::effect::{Alt, Free, mdo};
use catawhile::prelude::*;
use catawhile::{Name, Stop};

/// Each value has `ways` of the 2^`tosses` equally likely ways.
#[derive(Clone)]
struct Distribution {
    ways: BTreeMap<Int, u128>,
    tosses: u32,
}

impl Distribution {
    fn certain(value: Int) -> Self {
        Self {
            ways: BTreeMap::from([(value, 1)]),
            tosses: 0,
        }
    }

    fn either(self, other: Self) -> Self {
        let (tosses, mut ways) = (self.tosses.max(other.tosses), BTreeMap::new());
        for half in [self, other] {
            for (value, count) in half.ways {
                *ways.entry(value).or_default() += count << (tosses - half.tosses);
            }
        }
        Self {
            ways,
            tosses: tosses + 1,
        }
    }
}

fn distribution(program: &Stm, of: &'static str) -> Distribution {
    let alone = program.computation().run_steps(Limits::new()).alone();
    let silent = alone.read_from(|| None::<Int>).write_to(|_: String| {});
    let tosses = silent
        .result::<Name, _>()
        .result::<Stop, _>()
        .run_memory(&State::new());
    let weighed = tosses.handle(
        move |(_, end)| Free::pure(Distribution::certain(end[of].clone())),
        |Alt::Flip(k)| {
            k.capture(|rest| {
                mdo! {
                    heads: Distribution <- rest.clone().resume(true);
                    tails <- rest.resume(false);
                    Free::pure(heads.either(tails))
                }
            })
        },
    );
    weighed.run()
}

fn main() {
    let Distribution { ways, tosses } = distribution(
        &stm! { for i := 1 to 4 do (heads := heads + 1 or skip) },
        "heads",
    );
    for (heads, count) in &ways {
        println!("{heads} heads: {count}/{}", 1 << tosses);
    }
    assert!(tosses == 4 && ways.into_values().eq([1, 4, 6, 4, 1]));

    // Branches need not be equally deep.
    let Distribution { ways, tosses } = distribution(&stm! { x := 1 or (x := 2 or x := 3) }, "x");
    assert!(tosses == 2 && ways.into_values().eq([2, 1, 1]));
}
