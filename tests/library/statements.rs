//! The statements beyond the core, on each engine that has them.

use std::io::ErrorKind;

use catawhile::prelude::*;
use catawhile::scheme::Within;
use catawhile::{Engine, Failure, Limit, RunError, Scope, Stop, Syntax};
use quickcheck::Arbitrary;

use crate::reference::{self, Outcome, observe};
use crate::support::{
    Bounded, CASES, Compilable, Deterministic, Scoped, check, generator, with_procedures,
};

const SCOPES: [Scope; 3] = [Scope::Static, Scope::Mixed, Scope::Dynamic];

/// The outcome, which all the engines that take the program must share.
fn outcome(program: &Stm, start: &State, scope: Scope, limits: &Limits) -> Outcome {
    let run = |engine: Engine| {
        observe(|io| engine.run_with(program, start, io.scope(scope).limits(limits.clone())))
    };
    let direct = run(Engine::Denotational);
    for engine in Engine::taking(program) {
        assert_eq!(run(engine), direct, "{engine}: {program}");
    }
    direct
}

fn ends_in<const N: usize>(program: Stm, state: [(&str, i64); N], failure: Option<Failure>) {
    let expected = (State::from(state), failure.map(Stop::from), String::new());
    assert_eq!(
        outcome(&program, &State::new(), Scope::Static, &Limits::new()),
        expected
    );
}

#[test]
#[ignore = "slow"]
fn all_engines_agree_with_the_reference_in_state_output_and_failure() {
    fn agree(program: &Stm, start: &State, scopes: &[Scope]) -> bool {
        let agrees = |&scope: &Scope| {
            outcome(program, start, scope, &Limits::new())
                == reference::run_in(scope, program, start)
        };
        scopes.iter().all(agrees)
    }
    fn law<L: Syntax + Within<While>>(program: Bounded<L>, start: State) -> bool {
        agree(&program.program(), &start, &[Scope::Static])
    }
    check(law as fn(Bounded, _) -> _);
    check(law as fn(Bounded<Compilable>, _) -> _);
    check(law as fn(Bounded<Deterministic>, _) -> _);
    check(
        (|p, q, body, start| agree(&with_procedures::<Scoped>(&p, &q, &body), &start, &SCOPES))
            as fn(_, _, _, State) -> _,
    );
    fn without_procedures(
        a: Bounded<Compilable>,
        b: Bounded<Scoped>,
        c: Bounded,
        start: State,
    ) -> bool {
        let [a, b, c] = [a.program(), b.program(), c.program()];
        let b = if b.structural().is_ok() {
            b
        } else {
            stm! { raise p }
        };
        let program = stm! { begin var x := y; var y := x + 1; begin try #a catch #b; z := x / z handle p: #c end; w := w + x end };
        program.structural().is_ok() && agree(&program, &start, &[Scope::Static])
    }
    check(without_procedures as fn(_, _, _, _) -> _);
}

#[test]
fn random_programs_tell_the_scope_rules_apart() {
    let g = &mut generator();
    let tells_apart = |_: &u64| {
        let [p, q, body] = [(); 3].map(|()| Bounded::<Scoped>::arbitrary(g));
        let (program, start) = (with_procedures(&p, &q, &body), State::arbitrary(g));
        let [a, b, c] = SCOPES.map(|scope| reference::run_in(scope, &program, &start));
        a != b && b != c
    };
    assert!((0..CASES).filter(tells_apart).count() >= 100);
}

#[test]
fn effects_and_direct_evaluation_count_the_same_steps() {
    fn law(program: Bounded<Deterministic>, start: State) -> bool {
        let program = program.program();
        let cut_short = |steps| {
            let limits = Limits::new().max_steps(steps);
            let direct = observe(|io| {
                program
                    .denotation()
                    .unwrap()
                    .run_with(&start, io.limits(limits.clone()))
            });
            let effects = observe(|io| program.computation().execute(&start, io.limits(limits)));
            (direct, effects)
        };
        (0..12)
            .map(cut_short)
            .all(|(direct, effects)| direct == effects)
    }
    check(law as fn(_, _) -> _);
}

#[test]
fn scope_decides_what_a_procedure_s_names_mean() {
    let program = stm! {
        begin var x := 0; proc p is x := x * 2; proc q is call p;
            begin var x := 5; proc p is x := x + 1; call q; y := x end
        end
    };
    for (scope, y) in SCOPES.into_iter().zip([5, 10, 6]) {
        assert_eq!(
            outcome(&program, &State::new(), scope, &Limits::new()).0,
            State::from([("y", y)])
        );
    }
}

#[test]
fn loops() {
    ends_in(
        stm! { repeat x := x + 1; y := y + 2 until true },
        [("x", 1), ("y", 2)],
        None,
    );
    ends_in(
        stm! { x := 5; y := 1; for z := 1 to x do (y := y * x; x := x - 1) },
        [("y", 120), ("z", 6)],
        None,
    );
    ends_in(
        stm! { x := 2; for x := x + 5 to x do abort },
        [("x", 7)],
        None,
    );
    ends_in(
        stm! { for i := 1 to 3 do for j := 1 to i do n := n + 1 },
        [("i", 4), ("j", 4), ("n", 6)],
        None,
    );
}

#[test]
fn aborts() {
    ends_in(
        stm! { assert 1 <= 2 before x := 1; assert x = 2; x := 3 },
        [("x", 1)],
        Some(Failure::Abort),
    );
    ends_in(
        stm! { try (x := 1; abort) catch x := 2 },
        [("x", 1)],
        Some(Failure::Abort),
    );
}

#[test]
fn blocks_and_procedures() {
    ends_in(
        stm! { begin var y := 1; (x := 1; begin var x := 2; y := x + 1 end; x := y + x) end },
        [("x", 4)],
        None,
    );
    let parity = stm! {
        n := 7;
        begin
            proc even is if n = 0 then r := 1 else (n := n - 1; call odd);
            proc odd is if n = 0 then r := 2 else (n := n - 1; call even);
            call even
        end
    };
    ends_in(parity, [("r", 2)], None);
    ends_in(
        stm! { begin proc p is skip; skip end; try call p catch skip },
        [],
        Some(Failure::Undeclared("p".into())),
    );
}

#[test]
fn exceptions() {
    ends_in(
        stm! { try y := 1; x := 1 / 0; y := 2 catch z := 3 },
        [("y", 1), ("z", 3)],
        None,
    );
    ends_in(
        stm! { begin x := 1 % 0 handle division_by_zero: x := 2 end },
        [("x", 2)],
        None,
    );
    ends_in(
        stm! { x := 1; begin begin var x := 2; raise e end handle e: y := x end },
        [("x", 1), ("y", 1)],
        None,
    );
    ends_in(
        stm! { begin begin raise e handle e: x := 1; raise e end; x := 9 handle e: y := 2 end },
        [("x", 1), ("y", 2)],
        None,
    );
    ends_in(
        stm! { begin raise f handle e: skip end },
        [],
        Some(Failure::Exception("f".into())),
    );
}

#[test]
fn the_limit_on_calls_is_exact_and_is_not_caught() {
    let endless = stm! { begin proc p is (n := n + 1; try call p catch skip); call p end };
    let (end, stop, _) = outcome(
        &endless,
        &State::new(),
        Scope::Static,
        &Limits::new().max_depth(50),
    );
    assert_eq!(
        (&end["n"], stop),
        (&50.into(), Some(Limit::Depth(50).into()))
    );
}

fn on_each_engine(program: &Stm, check: impl Fn(&dyn Fn(Options<'_>) -> Result<State, RunError>)) {
    for engine in Engine::ALL {
        check(&|options| engine.run_with(program, &State::new(), options));
    }
}

#[test]
fn input_and_output() {
    let program =
        stm! { read a; read b; write "sum "; write a + b; writeln; print a <= b; print "ok" };
    on_each_engine(&program, |run| {
        let (mut input, mut output) = ("\u{feff}2\r\n\t-3 rest".as_bytes(), Vec::new());
        run(Options::new().input(&mut input).output(&mut output)).unwrap();
        assert_eq!(
            (&output[..], input),
            (&b"sum -1\nfalse\nok\n"[..], &b" rest"[..])
        );
    });
}

#[test]
fn bad_input_stops_the_run_and_keeps_its_state() {
    on_each_engine(&stm! { read x; read y }, |run| {
        for (input, stop) in [
            ("1 ", Stop::from(Failure::EndOfInput)),
            ("1 2.5", Failure::BadInput("2.5".into()).into()),
            ("1 256", Limit::Bits(8).into()),
        ] {
            let error = run(Options::new()
                .input(input.as_bytes())
                .limits(Limits::new().max_bits(8)))
            .unwrap_err();
            assert_eq!((error.stop(), &error.state()["x"]), (&stop, &1.into()));
        }
        let endless = std::io::BufReader::new(std::io::repeat(b'0'));
        let error = run(Options::new()
            .input(endless)
            .limits(Limits::new().max_bits(8)))
        .unwrap_err();
        assert_eq!(error.stop(), &Limit::Bits(8).into());
    });
}

#[test]
fn output_that_breaks_stops_the_run() {
    on_each_engine(&stm! { while true do (x := x + 1; write 7) }, |run| {
        let error = run(Options::new().output(&mut [0; 3][..])).unwrap_err();
        assert_eq!(
            (error.stop(), &error.state()["x"]),
            (&Stop::Io(ErrorKind::WriteZero), &4.into())
        );
    });
}

#[test]
fn what_an_engine_lacks_is_refused_before_the_run() {
    let (end, stop, output) = observe(|io| {
        Engine::Denotational.run_with(&stm! { print 1; x := 1 or skip }, &State::new(), io)
    });
    assert_eq!((end, output), (State::new(), String::new()));
    assert_eq!(
        stop.unwrap().to_string(),
        "the `denotational` engine has no `or`"
    );
    for (program, construct) in [
        (stm! { skip par skip }, "par"),
        (stm! { begin var x := 1; skip end }, "var"),
        (stm! { call p }, "call"),
        (stm! { try skip catch skip }, "try"),
    ] {
        assert_eq!(program.compile().unwrap_err().construct(), construct);
    }
}
