//! A crate that puts three others together with `While`.

#![cfg(test)]

use catawhile::prelude::*;
use catawhile::render::{Format, Trace};
use outside_metrics::Decisions;
use outside_swap::Swap;
use outside_unless::Unless;

language! { Combined = While + Unless + Swap }

#[test]
fn it_reads_prints_runs_traces_and_compiles() {
    let text = "while b != 0 do (unless a < b do a := a % b; swap a, b)";
    let program: Stm<Combined> = text.parse().unwrap();
    assert_eq!(program.to_string(), text);

    let start = State::from([("a", 1071), ("b", 462)]);
    assert_eq!(program.run(&start).unwrap()["a"], 21);

    let trace = Trace::steps(program.structural().unwrap().steps(&start, Options::new()))
        .render(Format::Text);
    assert!(
        trace.contains("[Unless]") && trace.contains("[swap]"),
        "{trace}"
    );

    let code = program.compile().unwrap();
    assert!(
        code.to_string()
            .ends_with("FETCH-a:FETCH-b:STORE-a:STORE-b)")
    );
    assert_eq!(code.run(&start).unwrap()["a"], 21);

    assert_eq!(program.fold_partial(&mut Decisions), 1);
    assert_eq!(program.desugar().fold_partial(&mut Decisions), 2);
}
