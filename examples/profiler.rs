//! Counts the steps of an unchanged program by rule, in a handler's parameter.

use std::collections::BTreeMap;

use catawhile::effect::{Free, Output, Reply};
use catawhile::effectful::Step;
use catawhile::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let factorial = stm! { y := 1; while !(x = 1) do (y := y * x; x := x - 1) };

    let profiled = factorial.computation().intercept_with(
        BTreeMap::<&str, u32>::new(),
        // A handler may perform other effects: this one writes its report as the program's output.
        |(), counts| {
            Free::for_each(Vec::from_iter(counts), |(rule, count)| {
                Output::write(format!("{count} {rule}\n"))
            })
        },
        |operation, counts| {
            if let Step::Take(rule, _) = &operation {
                *counts.entry(rule).or_default() += 1;
            }
            Reply::forward(operation)
        },
    );
    let mut report = Vec::new();
    profiled.execute(&State::from([("x", 3)]), Options::new().output(&mut report))?;

    let report = String::from_utf8(report)?;
    print!("{report}");
    assert_eq!(report, "5 ass\n3 if\n1 skip\n3 while\n");
    Ok(())
}
