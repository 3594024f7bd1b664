//! Which engine has which construct, and the laws of the two denotational semantics.

use catawhile::prelude::*;
use catawhile::{Engine, Extended, Stop};

use crate::reference::observe;
use crate::support::{Bounded, check};

#[test]
fn the_manual_s_table_of_constructs_is_true() {
    let manual = include_str!("../../docs/semantics.md");
    let table = manual
        .lines()
        .skip_while(|line| !line.starts_with("| Construct"))
        .take_while(|line| line.starts_with('|'));
    let mut rows = Vec::from_iter(
        table.map(|row| Vec::from_iter(row.split('|').map(|cell| cell.trim().trim_matches('`')))),
    );
    if !cfg!(feature = "jit") {
        let column = rows[0].iter().position(|name| *name == "jit").unwrap();
        rows.iter_mut().for_each(|row| _ = row.remove(column));
    }
    assert!(
        rows[0][3..rows[0].len() - 1]
            .iter()
            .copied()
            .eq(Engine::ALL.iter().map(|engine| engine.name()))
    );

    let mut constructors = std::collections::BTreeSet::new();
    for row in &rows[2..] {
        let program: Stm<Extended> = format!("print 1; {}", row[2]).parse().unwrap();
        program.cata(|layer| {
            constructors.insert(Extended::name::<()>(&layer));
        });
        for (engine, cell) in Engine::ALL.iter().zip(&row[3..]) {
            let (_, stop, output) = observe(|io| engine.run_with(&program, &State::new(), io));
            let is_refused = matches!(&stop, Some(Stop::Unsupported(why)) if why.to_string().contains(engine.name()));
            assert_eq!(
                (is_refused, output.is_empty()),
                (cell.is_empty(), cell.is_empty()),
                "{engine}: {program}"
            );
        }
    }
    for constructor in [
        "WhileDo", "Less", "Div", "Repeat", "Assert", "Read", "Choice", "Par", "Block", "Call",
        "Try",
    ] {
        assert!(constructors.contains(constructor), "{constructor}");
    }
}

#[test]
fn every_final_state_lists_what_was_given_and_what_was_assigned() {
    let (program, start) = (stm! { x := 0; y := 1; y := 0 }, State::from([("given", 0)]));
    for engine in Engine::ALL {
        let end = engine.run(&program, &start).unwrap();
        assert_eq!(end.to_string(), "[given ↦ 0, x ↦ 0, y ↦ 0]", "{engine}");
    }
}

#[test]
fn the_nth_approximation_of_factorial_is_defined_just_from_one_to_n() {
    let factorial = stm! { while !(x = 1) do (y := y * x; x := x - 1) };
    for n in 0..6 {
        let approximation = factorial.approximation(n).unwrap();
        for x in -2..8_i64 {
            let end = approximation
                .apply(&State::from([("x", x), ("y", 1)]), Options::new())
                .unwrap();
            let expected = State::from([("x", 1), ("y", (1..=x).product())]);
            assert_eq!(
                end,
                (1..=n as i64).contains(&x).then_some(expected),
                "n = {n}, x = {x}"
            );
        }
    }
}

#[test]
fn approximations_are_a_chain_whose_limit_is_the_denotation() {
    fn law(program: Bounded, start: State) -> bool {
        let program = program.program();
        let at = |n| {
            program
                .approximation(n)
                .unwrap()
                .apply(&start, Options::new())
                .transpose()
        };
        let chain = Vec::from_iter((0..=7).map(at));
        chain
            .windows(2)
            .all(|pair| pair[0].is_none() || pair[0] == pair[1])
            && chain[7] == Some(program.run(&start))
    }
    check(law as fn(_, _) -> _);
}

#[test]
fn a_statement_and_then_a_continuation_is_that_continuation_after_its_denotation() {
    fn law(statement: Bounded, rest: Bounded, start: State) -> bool {
        let (statement, rest) = (statement.program(), rest.program());
        let c = rest.continuation().unwrap();
        statement
            .clone()
            .then(rest)
            .continuation()
            .unwrap()
            .run(&start)
            == statement.run(&start).and_then(|middle| c.run(&middle))
    }
    check(law as fn(_, _, _) -> _);
}
