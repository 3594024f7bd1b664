//! What is vast is refused, and what should cost little does.

use catawhile::Limit;

use super::*;

fn is_refused_everywhere(text: &str, limits: &Limits, is_expected: impl Fn(&Limit) -> bool) {
    let program = read(text);
    for engine in Engine::taking(&program) {
        let error = engine
            .run_with(&program, &State::new(), limits)
            .unwrap_err();
        assert!(
            matches!(error.stop(), Stop::Limit(limit) if is_expected(limit)),
            "{engine}: {text}: {error}"
        );
    }
}

#[test]
fn a_vast_array_or_power_is_refused_before_it_is_made() {
    for size in ["10 ** 12", "10 ** 30", "2 ** 63 - 1"] {
        is_refused_everywhere(&format!("a := array({size})"), &Limits::new(), |it| {
            matches!(it, Limit::Memory(_))
        });
    }
    for power in ["7 ** 10 ** 12", "2 ** 10 ** 30"] {
        is_refused_everywhere(&format!("x := {power}"), &Limits::new(), |it| {
            matches!(it, Limit::Bits(_))
        });
    }
    assert_eq!(
        prints(
            "print (-1) ** (10 ** 30 + 1); print 0 ** 0; print 1 ** 10 ** 30",
            "-1\n1\n1\n"
        ),
        Engine::ALL.len()
    );
}

#[test]
fn endless_recursion_meets_a_limit() {
    let limits = Limits::new().max_depth(3000);
    is_refused_everywhere(
        "fun f(n) is return f(n + 1) + 1; x := f(0)",
        &limits,
        |it| *it == Limit::Depth(3000),
    );
    let hoarding = "proc p() { var a[20000]; for i := 0 to 156 do a[128 * i] := 1; p() } p()";
    is_refused_everywhere(hoarding, &Limits::new().max_memory(4 << 20), |it| {
        matches!(it, Limit::Memory(_))
    });
}

#[test]
fn deep_recursion_takes_no_stack() {
    let text = "fun down(n) { if n = 0 then return 0; return down(n - 1) + 1 } print down(20000)";
    prints(text, "20000\n");
}

/// The bytes that each further turn of the loop in `text` allocates, where `a` has so many cells.
fn cost(text: &str, cells: usize, run: impl Fn(&Stm<Extended>, &State)) -> u64 {
    let (program, array) = (read(text), State::new().with_array("a", vec![1; cells]));
    let bytes = |turns: i32| {
        let start = array.clone().with("n", turns);
        allocation_counter::measure(|| run(&program, &start)).bytes_total
    };
    bytes(1);
    (bytes(200) - bytes(100)) / 100
}

#[test]
fn passing_by_reference_costs_the_same_at_any_length() {
    let text = "proc p(var b, k) is b[k] := b[k] + 1; for i := 1 to n do p(a, i % 2)";
    for engine in Engine::taking(&read(text)) {
        let run =
            |program: &Stm<Extended>, start: &State| drop(engine.run(program, start).unwrap());
        assert_eq!(cost(text, 100_000, run), cost(text, 10, run), "{engine}");
    }
}

#[test]
fn a_copy_of_an_array_shares_its_cells() {
    for text in [
        "proc p(b) is skip; for i := 1 to n do p(a)",
        "for i := 1 to n do (b := a; b[0] := i)",
    ] {
        let is_cheap = |run: &dyn Fn(&Stm<Extended>, &State)| {
            const CELLS: usize = 1 << 16;
            cost(text, CELLS, run) < (CELLS * size_of::<Int>() / 20) as u64
        };
        assert!(is_cheap(&|program, start| {
            Engine::Effects.run(program, start).unwrap();
        }));
        assert!(is_cheap(&|program, start| {
            let computation = program.computation();
            computation.explore(start, Options::new()).unwrap();
        }));
    }
}

#[test]
fn recursion_that_hoards_copies_of_a_vast_array_is_refused() {
    let hoarding = "proc p(a) { a[0] := 1; p(a) } a := array(1000000); p(a)";
    is_refused_everywhere(hoarding, &Limits::new().max_memory(40 << 20), |it| {
        matches!(it, Limit::Memory(_))
    });
}

#[test]
fn a_trace_copies_no_whole_array() {
    const CELLS: usize = 1 << 18;
    let trace = |program: &Stm<Extended>, start: &State| {
        let steps = Vec::from_iter(program.structural().unwrap().steps(start, Options::new()));
        assert!(steps.len() > 5);
    };
    for text in [
        "for i := 1 to n do a[i] := i",
        "begin var b; b := a; for i := 1 to n do b[i] := i end",
    ] {
        assert!(
            cost(text, CELLS, trace) < (CELLS * size_of::<Int>() / 20) as u64,
            "{text}"
        );
    }
}
