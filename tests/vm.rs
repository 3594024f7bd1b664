//! The register machine, and with the feature `jit` its native code. A binary of its own spares
//! building the other tests again for that feature.

#[allow(dead_code, reason = "the library's tests use the rest")]
#[path = "library/reference.rs"]
mod reference;
#[allow(dead_code, reason = "the library's tests use the rest")]
#[path = "library/support.rs"]
mod support;

use catawhile::am::Code;
use catawhile::fragments::*;
use catawhile::prelude::*;
use catawhile::{Cancel, Engine, Limit, Stop, vm};
use quickcheck::{Arbitrary, Gen};

use crate::reference::observe;
use crate::support::{Bounded, Compilable, check, generator};

language! { Lowerable = Compilable + Block }

const ENGINES: &[Engine] = &[
    Engine::Vm,
    #[cfg(feature = "jit")]
    Engine::Jit,
];

/// The program within a loop, so that it is native code, and without its procedures.
fn looped(program: &Bounded<Lowerable>) -> Stm {
    let plain = program.program().as_fix().rewrite(|node| {
        let block: Block<_> = node.project().cloned()?;
        Some(Fix::inject(Block {
            procedures: Vec::new(),
            ..block
        }))
    });
    let body = Stm::try_from(plain).unwrap();
    stm! { for round := 1 to 2 do (turns := 0; #body) }
}

/// A value at which a word, or a shortcut on words, ends; or a small one of either sign.
fn edge(g: &mut Gen) -> Int {
    let power = *g.choose(&[0, 0, 1, 31, 32, 62, 63, 63, 64]).unwrap();
    let (sign, offset) = (
        g.choose(&[-1, 1]).unwrap(),
        g.choose(&[-2, -1, 0, 1, 2]).unwrap(),
    );
    Int::from(sign * (1_i128 << power) + offset)
}

#[derive(Debug, Clone)]
struct Edges(State);

impl Arbitrary for Edges {
    fn arbitrary(g: &mut Gen) -> Self {
        Self(
            ["x", "y", "z", "w"]
                .into_iter()
                .map(|x| (x, edge(g)))
                .collect(),
        )
    }
}

fn agrees(program: &Stm, start: &State) -> bool {
    let expected = reference::run(program, start);
    ENGINES
        .iter()
        .all(|engine| observe(|io| engine.run_with(program, start, io)) == expected)
}

#[test]
fn they_agree_with_the_reference() {
    fn law(program: Bounded<Lowerable>, small: State, Edges(large): Edges) -> bool {
        agrees(&looped(&program), &small) && agrees(&looped(&program), &large)
    }
    check(law as fn(_, _, _) -> _);
}

#[test]
fn each_operator_is_exact_at_the_edges_of_a_word() {
    let g = &mut generator();
    for operator in ["+", "-", "*", "/", "%"] {
        for _ in 0..40 {
            let n = edge(g);
            let text = "for i := 1 to 3 do (print x ? y; print x ? N; print N ? x; z := z ? N; w := w ? w)";
            let program: Stm = text
                .replace('?', operator)
                .replace('N', &format!("({n})"))
                .parse()
                .unwrap();
            for prepared in ENGINES
                .iter()
                .map(|engine| engine.prepare(&program).unwrap())
            {
                for Edges(start) in (0..25).map(|_| Edges::arbitrary(g)) {
                    let outcome = observe(|io| prepared.run_with(&start, io));
                    assert_eq!(
                        outcome,
                        reference::run(&program, &start),
                        "{program} from {start}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_counter_crosses_the_edge_of_a_word_and_comes_back_with_no_output_repeated() {
    let program = stm! {
        for i := 1 to 9 do (print x; x := x + 1000000000);
        for i := 1 to 9 do (print x; x := x - 2000000000)
    };
    for start in [
        i64::MAX - 4_000_000_000,
        i64::MIN + 1,
        (1 << 62) - 4_000_000_000,
    ] {
        assert!(agrees(&program, &State::from([("x", start)])), "{start}");
    }
}

#[test]
fn thousands_of_variables_agree_with_the_reference() {
    let g = &mut generator();
    let names = Vec::from_iter((0..3000).map(|n| Var::from(format!("v{n}"))));
    let mut assignment = || {
        let [x, a, b, c] = [(); 4].map(|()| g.choose(&names).unwrap().clone());
        stm! { #x := (#a * #b - #c) % 4000000007 }
    };
    // The reference recurses along a sequence, so each is short.
    let mut sequence =
        || Stm::from_iter((0..10).map(|_| Stm::from_iter((0..30).map(|_| assignment()))));
    let loops = Stm::from_iter((0..5).map(|_| stm! { for i := 1 to 3 do #(sequence()) }));
    let start = names
        .iter()
        .zip(0_i64..)
        .map(|(x, n)| (x, n * n * 401))
        .collect();
    assert!(agrees(&stm! { repeat #loops until true }, &start));
}

#[test]
fn they_meet_the_limits_just_where_the_direct_semantics_does() {
    fn law(program: Bounded<Lowerable>, start: State, steps: u8, bits: u8) -> bool {
        let program = looped(&program);
        let limits = [
            Limits::new().max_steps(u64::from(steps % 60)),
            Limits::new().max_bits(u64::from(bits % 80)),
        ];
        // Which of two operands fails first is not fixed.
        let is_tie = |stops: [&Option<Stop>; 2]| {
            matches!(
                stops,
                [Some(Stop::Limit(Limit::Bits(_))), Some(Stop::Failure(_))]
                    | [Some(Stop::Failure(_)), Some(Stop::Limit(Limit::Bits(_)))]
            )
        };
        limits.iter().all(|limits| {
            let on = |engine: Engine| {
                observe(|io| engine.run_with(&program, &start, io.limits(limits.clone())))
            };
            let (state, stop, output) = on(Engine::Denotational);
            ENGINES.iter().map(|&engine| on(engine)).all(|ours| {
                (&ours.0, &ours.2) == (&state, &output)
                    && (ours.1 == stop || is_tie([&ours.1, &stop]))
            })
        })
    }
    check(law as fn(_, _, _, _) -> _);
}

#[test]
fn an_update_in_place_that_is_over_the_limit_leaves_the_variable() {
    for engine in ENGINES {
        let error = engine
            .run_with(
                &stm! { x := 1; while true do x := x * 2 },
                &State::new(),
                Limits::new().max_bits(100),
            )
            .unwrap_err();
        assert_eq!(
            (error.stop(), &error.state()["x"]),
            (&Stop::Limit(Limit::Bits(100)), &Int::from(1_u128 << 99))
        );
    }
}

#[test]
fn a_loop_on_words_can_be_cancelled_from_another_thread() {
    for engine in ENGINES {
        let (cancel, (reader, writer)) = (Cancel::new(), std::io::pipe().unwrap());
        let prepared = engine
            .prepare(&stm! { print 1; while true do x := 1 - x })
            .unwrap();
        let limits = Limits::new().cancel_on(&cancel);
        let run = std::thread::spawn(move || {
            prepared.run_with(&State::new(), Options::from(limits).output(writer))
        });
        std::io::Read::read_exact(&mut &reader, &mut [0; 2]).unwrap();
        cancel.cancel();
        assert_eq!(
            run.join().unwrap().unwrap_err().stop(),
            &Stop::Limit(Limit::Cancelled)
        );
    }
}

#[test]
fn machine_code_runs_as_on_am_or_is_refused() {
    let lowered = |text: &str| vm::Program::try_from(text.parse::<Code>().unwrap());
    for text in [
        "FETCH-x:DUP:PUSH-0:LE:BRANCH(NOOP,PUSH-0:SUB):STORE-y",
        "FETCH-x:FETCH-y:STORE-x:STORE-y",
        "PUSH-3:LOOP(DUP:PUSH-1:LE,DUP:WRITE:PUSH--1:ADD):POP",
        "PUSH-0:PUSH-1:DIV:PUSH-1:EQ:FALSE:AND:WRITE",
        "PUSH-0:PUSH-1:MOD:PUSH-1:STORE-x",
        "TRUE:DUP:BRANCH(READ:PUSH-3:EQ,FALSE):AND:WRITE",
    ] {
        let (code, start) = (
            text.parse::<Code>().unwrap(),
            State::from([("x", -4), ("y", 9)]),
        );
        assert_eq!(
            observe(|io| lowered(text).unwrap().run_with(&start, io)),
            observe(|io| code.run_with(&start, io)),
            "{text}"
        );
    }
    for text in [
        "ADD",
        "TRUE:STORE-x",
        "LOOP(TRUE,PUSH-1)",
        "TRUE:BRANCH(PUSH-1,TRUE)",
        "TRUE:TRUE:BRANCH(NEG,FALSE)",
    ] {
        assert!(lowered(text).is_err(), "{text}");
    }
}

#[cfg(all(feature = "jit", target_os = "linux"))]
#[test]
fn native_code_is_freed_with_its_program() {
    let executable_bytes = || {
        let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
        let size = |line: &str| {
            let [from, to] = [0, 1]
                .map(|n| u64::from_str_radix(line.split(['-', ' ']).nth(n).unwrap(), 16).unwrap());
            to - from
        };
        maps.lines()
            .filter(|line| line.contains(" r-xp "))
            .map(size)
            .sum::<u64>()
    };
    let before = executable_bytes();
    for _ in 0..300 {
        assert!(
            stm! { while x > 0 do x := x - 1 }
                .jit()
                .unwrap()
                .is_native()
        );
    }
    // Each takes a page at least, and other tests may hold a few meanwhile.
    assert!(executable_bytes() < before + 200 * 4096);
}
