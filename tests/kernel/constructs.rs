//! The constructs of `tests/outside/constructs`, which use only the public API.

use catawhile::prelude::*;
use catawhile::render::{Format, Trace, Tree};
use catawhile::small_step::Marking;
use catawhile::{Agreement, Engine, Failure, Stop, am, am1, am2};

use crate::{Mine, check, ends_everywhere, ends_where_taken, outcomes, read};

/// Each construct within `stm!`, its text, the state that it ends in, and a rule of its fine trace.
fn examples() -> Vec<(
    Stm<Mine>,
    &'static str,
    Vec<(&'static str, i64)>,
    &'static str,
)> {
    vec![
        (
            stm!(in Mine; x := gcd(1071, 400 + 62)),
            "x := gcd(1071, 400 + 62)",
            vec![("x", 21)],
            "GCD-b",
        ),
        (
            stm!(in Mine; t := 1; y := 2; swap t, y),
            "t := 1; y := 2; swap t, y",
            vec![("t", 2), ("y", 1)],
            "Swap",
        ),
        (
            stm!(in Mine; times 3 do times 3 do i := i + 1),
            "times 3 do times 3 do i := i + 1",
            vec![("i", 9)],
            "Times",
        ),
        (
            stm!(in Mine; x := 5; y := x++ * 10 + x++),
            "x := 5; y := x++ * 10 + x++",
            vec![("x", 7), ("y", 56)],
            "Increment",
        ),
        (
            stm!(in Mine; x := 2; y := (let x = x + 1 in x * x) + x),
            "x := 2; y := (let x = x + 1 in x * x) + x",
            vec![("x", 2), ("y", 11)],
            "Let",
        ),
        (
            stm!(in Mine; for i := 1 to 9 do (if i = 2 then continue; if i = 4 then break; s := s + i)),
            "for i := 1 to 9 do (if i = 2 then continue; if i = 4 then break; s := s + i)",
            vec![("i", 4), ("s", 4)],
            "Continue",
        ),
        (
            stm!(in Mine; switch 1 + 1 of case 1: x := 1 case 2: x := 2; y := 3 default: x := 9 end),
            "switch 1 + 1 of case 1: x := 1 case 2: x := 2; y := 3 default: x := 9 end",
            vec![("x", 2), ("y", 3)],
            "Switch",
        ),
    ]
}

#[test]
fn each_is_within_its_budget_of_lines() {
    macro_rules! lines {
        ($file:literal) => {
            include_str!(concat!("../outside/constructs/src/", $file))
                .lines()
                .count()
        };
    }
    assert!(lines!("gcd.rs") <= 12);
    assert!(lines!("swap.rs") <= 15 && lines!("times.rs") <= 15);
    assert!(lines!("increment.rs") <= 15 && lines!("binding.rs") <= 15);
    assert!(lines!("jumps.rs") <= 35 && lines!("switch.rs") <= 35);
}

#[test]
fn each_is_written_in_the_macro_and_runs_on_every_engine() {
    for (program, text, expected, _) in examples() {
        assert_eq!(program, read(text));
        assert_eq!(read(&program.to_string()), program);
        ends_everywhere(&program, &expected);
        ends_everywhere(&program.desugar(), &expected);
    }
}

#[test]
fn each_is_traced_and_its_trace_is_marked_right() {
    let start = State::new();
    for (program, _, _, rule) in examples() {
        let (structural, fine) = (program.structural().unwrap(), program.fine().unwrap());
        for (rules, is_fine) in [(structural, false), (fine, true)] {
            let trace = Trace::steps(rules.steps(&start, Options::new())).render(Format::Text);
            assert!(!is_fine || trace.contains(&format!("[{rule}]")), "{trace}");
            let marking = rules.mark(&trace, None, Options::new());
            assert!(
                matches!(
                    marking,
                    Ok(Marking::Right {
                        is_complete: true,
                        ..
                    })
                ),
                "{marking:?}\n{trace}"
            );
        }
    }
}

#[test]
fn each_has_a_derivation_and_a_trace_on_every_machine() {
    let start = State::new();
    for (program, ..) in examples() {
        let derivation = program.natural().unwrap().derive(&start, Options::new());
        assert!(
            derivation
                .judgements()
                .all(|each| each.rule().is_some() && each.after().is_some())
        );
        assert_eq!(
            Tree::derivation(&derivation).ending(),
            &catawhile::Ending::Finished
        );

        let code = program.compile().unwrap();
        let again = am::Code::parse_for::<Mine>(&code.to_string(), &Limits::new());
        assert_eq!(again.as_ref(), Ok(&code));
        for trace in [
            Trace::am(am::Machine::new(&code, &start)),
            Trace::am1(am1::Machine::new(&code.clone().into(), &start)),
            Trace::am2(am2::Machine::new(&code.clone().into(), &start)),
        ] {
            assert_eq!(trace.ending(), &catawhile::Ending::Finished, "{program}");
        }

        let mut machine = am::Machine::new(&code, &start);
        while machine.step().unwrap() {
            assert!(
                machine
                    .to_string()
                    .starts_with(&format!("⟨{}, ", machine.code()))
            );
        }
    }
}

#[test]
fn a_switch_takes_its_first_case_or_its_default_and_nests() {
    let switch = |n| {
        read(&format!(
            "switch {n} of case 1: x := 1 case 1: x := 2 default: x := 3 end"
        ))
    };
    ends_everywhere(&switch(1), &[("x", 1)]);
    ends_everywhere(&switch(7), &[("x", 3)]);
    ends_everywhere(&read("switch 5 of case 1: x := 1 end; y := 1"), &[("y", 1)]);
    ends_everywhere(
        &read(
            "switch n++ of case 1: abort case 0: switch 4 of case 4: x := 1 end; y := 2 case 4: abort end",
        ),
        &[("n", 1), ("x", 1), ("y", 2)],
    );
    ends_everywhere(
        &read(
            "while true do (n := n + 1; switch n of case 1: continue case 3: break end; x := x + n)",
        ),
        &[("n", 3), ("x", 2)],
    );
}

#[test]
fn a_local_variable_ends_however_it_is_left() {
    let failing = read("x := 1; times 2 do y := let x = 5 in x / 0");
    for (engine, outcome) in outcomes(&failing) {
        let error = outcome.unwrap_err();
        assert_eq!(
            error.stop(),
            &Stop::Failure(Failure::division_by_zero()),
            "{engine}"
        );
        assert_eq!(error.state(), &State::from([("x", 1)]), "{engine}");
        assert!(!error.state().to_string().contains('@'), "{engine}");
    }
    ends_everywhere(
        &read("x := 1; @label l: @local x := 2 in @jump l; y := x"),
        &[("x", 1), ("y", 1)],
    );
    ends_where_taken(
        &read("times 2 do try times 5 do (n := n + 1; raise e) catch skip"),
        &[("n", 2)],
    );
}

#[test]
fn each_call_and_each_thread_has_its_own_fresh_variable() {
    let recursive = "begin proc p is if d < 3 then (d := d + 1; times 2 do call p; d := d - 1) \
                     else n := n + 1; call p end";
    ends_where_taken(&read(recursive), &[("n", 8)]);

    let threads = read("times 2 do x := x + 1 par times 3 do y := y + 1");
    let graph = threads
        .structural()
        .unwrap()
        .explore(&State::new(), Options::new())
        .unwrap();
    let expected = State::from([("x", 2), ("y", 3)]);
    assert!(graph.summary().finals().map(|(end, _)| end).eq([&expected]));
    ends_where_taken(&threads, &[("x", 2), ("y", 3)]);
}

#[test]
fn a_loop_is_found_through_sugar_with_fresh_names() {
    let endless = read("while true do times 2 do swap x, y");
    let graph = endless
        .structural()
        .unwrap()
        .explore(&State::new(), Options::new())
        .unwrap();
    assert!(graph.summary().looping().is_some() && graph.summary().limit().is_none());
}

#[test]
fn a_choice_within_an_expression_is_refused_where_that_is_one_step() {
    let program = read("x := @run y := 1 or y := 1 in y");
    assert!(Engine::taking(&program).eq([Engine::Effects, Engine::Fine]));
    ends_where_taken(&program, &[("x", 1), ("y", 1)]);

    let calling =
        read("begin proc p is y := y + 1; x := (@run call p in y) + (@run call p in y) end");
    let taking = Engine::taking(&calling).map(Engine::name);
    assert_eq!(
        Vec::from_iter(taking.filter(|name| *name != "jit")),
        ["vm", "denotational", "continuation", "effects", "natural"]
    );
    ends_where_taken(&calling, &[("x", 3), ("y", 2)]);
}

#[test]
fn every_engine_agrees_on_random_programs() {
    use catawhile::fragments::{Block, Call, Exceptions};
    let all = || {
        Agreement::<Mine>::of_every_engine()
            .semantics("run", |program, start, options| {
                program.run_with(start, options)
            })
            .semantics("desugared", |program, start, options| {
                program.desugar().run_with(start, options)
            })
    };
    all().cases(400, 1).check().unwrap();
    // Without these, the machines take every program.
    let plain = all()
        .without::<Block>()
        .without::<Call>()
        .without::<Exceptions>();
    plain.cases(600, 2).check().unwrap();
}

#[test]
fn programs_read_back_as_they_print() {
    check(
        300,
        (|program: Stm<Mine>| program.to_string().parse() == Ok(program)) as fn(_) -> _,
    );
}

#[test]
#[ignore = "slow"]
fn nested_constructs_take_no_stack() {
    use outside_constructs::{Gcd, Let, Times};
    let work = || {
        let deep = |a: Aexp<Mine>, level| match level % 3 {
            0 => Gcd::term(a, 0.into()),
            1 => Let::term("y".into(), a, Aexp::from(Var::new("y"))),
            _ => aexp!(in Mine; @run skip in #a),
        };
        let inner = stm!(in Mine; x := #((0..3000).fold(7.into(), deep)));
        let program = (0..3000).fold(inner, |body, _| Times::term(1.into(), body));
        ends_everywhere(&program, &[("x", 7)]);
    };
    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(work);
    thread.unwrap().join().unwrap();
}
