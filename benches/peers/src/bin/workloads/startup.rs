//! Reading, preparing and running a ten-line program, beside Lua's `load` and call.

use std::hint::black_box;

use catawhile::prelude::*;

use crate::contestants::timed;
use crate::scripts::{Dialect, interpret, script};

const TIMES: usize = 20_000;
const TEXT: &str = "\
total := 0;
i := 1;
while i <= n do (
  if i % 2 = 0 then
    total := total + i * i
  else
    total := total - i;
  i := i + 1
);
result := total * 3 + n
";
/// (4 + 16 + 36 + 64 + 100 - 25) × 3 + 10
const RESULT: i64 = 595;

/// Our median seconds, and Lua's.
pub(crate) fn race() -> [f64; 2] {
    let once = || {
        let program: Stm = black_box(TEXT).parse().unwrap();
        i64::try_from(&program.run(&State::from([("n", 10)])).unwrap()["result"]).unwrap()
    };
    let (lua, mut times) = (
        script(Dialect::Lua, TEXT, 10, "result"),
        [Vec::new(), Vec::new()],
    );
    for _ in 0..crate::ROUNDS {
        let (ours, seconds) = timed(|| (0..TIMES).map(|_| once()).max().unwrap());
        let (theirs, lua_seconds) = interpret("lua5.4", Dialect::Lua, &lua, TIMES);
        assert_eq!([ours, theirs], [RESULT; 2]);
        times[0].push(seconds / TIMES as f64);
        times[1].push(lua_seconds);
    }
    times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[crate::ROUNDS / 2]
    })
}
