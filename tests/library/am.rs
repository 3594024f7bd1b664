//! The abstract machine, its compiler and its notation.

use catawhile::am::{Assembly, Code, Compiler, Instruction, Machine};
use catawhile::prelude::*;
use catawhile::{Failure, Stop, Value};

use crate::reference::{self, observe};
use crate::support::{Bounded, Compilable, Operators, check};

fn code(text: &str) -> Code {
    text.parse().unwrap()
}

#[test]
fn factorial_compiles_to_the_book_s_code() {
    let factorial = stm! { y := 1; while !(x = 1) do (y := y * x; x := x - 1) };
    assert_eq!(
        factorial.compile().unwrap().to_string(),
        "PUSH-1:STORE-y:LOOP(PUSH-1:FETCH-x:EQ:NEG,\
         FETCH-x:FETCH-y:MULT:STORE-y:PUSH-1:FETCH-x:SUB:STORE-x)"
    );
}

#[test]
fn a_conjunction_branches_just_where_its_right_side_can_fail() {
    assert_eq!(
        bexp!(1 / x = 0 && true).compile(),
        Ok(code("TRUE:PUSH-0:FETCH-x:PUSH-1:DIV:EQ:AND"))
    );
    assert_eq!(
        bexp!(true && 1 % x = 0).compile(),
        Ok(code("TRUE:BRANCH(PUSH-0:FETCH-x:PUSH-1:MOD:EQ,FALSE)"))
    );
    let guarded = stm! { if x != 0 && 10 / x > 1 || x = 0 || 1 / x = 0 then y := 1 };
    assert_eq!(
        guarded.compile().unwrap().run(&State::new()).unwrap()["y"],
        1
    );
}

#[test]
fn it_agrees_with_direct_evaluation_and_the_reference() {
    fn law(program: Stm, start: &State) -> bool {
        let code = program.compile().unwrap();
        let end = observe(|io| code.run_with(start, io));
        end == observe(|io| program.run_with(start, io)) && end == reference::run(&program, start)
    }
    check((|program, start| law(program.program(), &start)) as fn(Bounded, State) -> _);
    check((|program, start| law(program.program(), &start)) as fn(Bounded<Compilable>, State) -> _);
}

#[test]
fn it_agrees_with_direct_evaluation_on_each_operator_around_the_word_s_edges() {
    let program = stm! {
        a := x + y; b := x - y; c := x * y; d := -x;
        if x <= y then e := 1; if x = y then f := 1;
        g := x / y; h := x % y
    };
    let compiled = program.compile().unwrap();
    let edges = [0_i128, 1 << 63, -(1 << 63)]
        .map(|centre| centre - 2..=centre + 2)
        .into_iter()
        .flatten();
    for x in edges.clone() {
        for y in edges.clone() {
            let start = State::from([("x", x), ("y", y)]);
            assert_eq!(compiled.run(&start), program.run(&start));
            assert_eq!(
                observe(|io| compiled.run_with(&start, io)),
                reference::run(&program, &start)
            );
        }
    }
}

#[test]
fn a_derived_operator_has_the_code_of_its_desugaring() {
    fn law(program: Stm<Operators>) -> bool {
        program.compile() == program.desugar().compile()
    }
    check(law as fn(_) -> _);
}

#[test]
fn a_loop_unfolds_as_in_the_book() {
    let mut machine = Machine::new(&code("TRUE:LOOP(NOOP,FALSE):PUSH--1"), &State::new());
    let mut seen = Vec::new();
    while machine.step().unwrap() {
        seen.push(machine.to_string());
    }
    let expected = [
        "⟨LOOP(NOOP,FALSE):PUSH--1, tt, []⟩",
        "⟨NOOP:BRANCH(FALSE:LOOP(NOOP,FALSE),NOOP):PUSH--1, tt, []⟩",
        "⟨BRANCH(FALSE:LOOP(NOOP,FALSE),NOOP):PUSH--1, tt, []⟩",
        "⟨FALSE:LOOP(NOOP,FALSE):PUSH--1, ε, []⟩",
        "⟨LOOP(NOOP,FALSE):PUSH--1, ff, []⟩",
        "⟨NOOP:BRANCH(FALSE:LOOP(NOOP,FALSE),NOOP):PUSH--1, ff, []⟩",
        "⟨BRANCH(FALSE:LOOP(NOOP,FALSE),NOOP):PUSH--1, ff, []⟩",
        "⟨NOOP:PUSH--1, ε, []⟩",
        "⟨PUSH--1, ε, []⟩",
        "⟨ε, -1, []⟩",
    ];
    assert_eq!(seen, expected);
}

#[test]
fn a_configuration_with_an_empty_stack_can_be_run_afresh() {
    fn law(program: Bounded, start: State, steps: u8) -> bool {
        let code = program.program().compile().unwrap();
        let mut machine = Machine::new(&code, &start);
        let mut taken = 0;
        while (taken < steps % 32 || !machine.stack().is_empty()) && machine.step() == Ok(true) {
            taken = taken.saturating_add(1);
        }
        let afresh = machine
            .stack()
            .is_empty()
            .then(|| machine.code().run(&machine.state()));
        machine.run() == code.run(&start) && afresh.is_none_or(|end| end == code.run(&start))
    }
    check(law as fn(_, _, _) -> _);
}

#[test]
fn missing_or_wrong_operands_are_stuck_and_change_nothing() {
    let integers = ["ADD", "SUB", "MULT", "DIV", "MOD", "EQ", "LE"];
    let short_of_integers = ["", "PUSH-1:", "TRUE:PUSH-1:", "PUSH-1:TRUE:", "TRUE:TRUE:"];
    for (instructions, prefixes) in [
        (&integers[..], &short_of_integers[..]),
        (&["AND"], &["", "TRUE:", "TRUE:PUSH-1:", "PUSH-1:TRUE:"]),
        (&["NEG", "BRANCH(NOOP,NOOP)"], &["", "PUSH-1:"]),
        (&["STORE-x"], &["", "TRUE:"]),
        (&["DUP", "POP", "WRITE"], &[""]),
    ] {
        for instruction in instructions {
            for prefix in prefixes {
                let mut machine =
                    Machine::new(&code(&format!("{prefix}{instruction}")), &State::new());
                let error = machine.run().unwrap_err();
                assert!(
                    matches!(error.stop(), Stop::Failure(Failure::Stuck(_))),
                    "{machine}"
                );
                assert_eq!(machine.code(), code(instruction));
                assert_eq!(machine.stack().len(), prefix.matches(':').count());
            }
        }
    }
    let error = code("LOOP(PUSH-1,NOOP)").run(&State::new()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "stuck: BRANCH needs a truth value on the stack"
    );
}

#[test]
fn a_run_ends_with_whatever_is_on_the_stack() {
    let mut machine = Machine::new(&code("TRUE:PUSH-2:PUSH-7:SUB"), &State::new());
    assert_eq!(machine.run(), Ok(State::new()));
    assert_eq!(machine.stack(), [Value::Bool(true), Value::Int(5.into())]);
}

#[test]
fn printed_code_reads_back() {
    fn law(program: Stm<Compilable>) -> bool {
        let code = program.compile().unwrap();
        let spaced = code
            .to_string()
            .replace(':', " :\n")
            .replace(',', " , ")
            .replace('(', " ( ");
        code.to_string().parse().as_ref() == Ok(&code)
            && (spaced.contains('"') || spaced.parse() == Ok(code))
    }
    check(law as fn(_) -> _);
    assert_eq!(
        code("BRANCH(,LOOP(ε,)):NOOP // done").to_string(),
        "BRANCH(ε,LOOP(ε,ε)):NOOP"
    );
    assert!(code("").is_empty() && code("ε").is_empty());
}

#[test]
fn errors_in_code_name_the_cause_and_the_place() {
    for (text, error) in [
        (
            "NOOP:\nJUMP-1",
            "line 2, column 1: expected an instruction, found `JUMP`",
        ),
        (
            "NOOP:",
            "line 1, column 6: expected an instruction, found the end of the text",
        ),
        ("NOOP NOOP", "line 1, column 6: expected `:`, found `NOOP`"),
        (
            "PUSH 1",
            "line 1, column 6: expected `-` and an integer, found `1`",
        ),
        (
            "PUSH-x",
            "line 1, column 6: expected an integer such as 42, -7 or 0b101",
        ),
        (
            "FETCH-1",
            "line 1, column 7: expected a variable, found `1`",
        ),
        (
            "LOOP(TRUE)",
            "line 1, column 10: expected `:` or `,`, found `)`",
        ),
        (
            "LOOP(TRUE,NOOP",
            "line 1, column 15: expected `:` or `)`, found the end of the text",
        ),
    ] {
        assert_eq!(text.parse::<Code>().unwrap_err().to_string(), error);
    }
}

#[test]
fn instructions_show_the_code_within_them() {
    let outer: Vec<_> = code("TRUE:BRANCH(LOOP(TRUE,NOOP):ADD,ε):NEG")
        .instructions()
        .collect();
    let branch = Instruction::Branch(code("LOOP(TRUE,NOOP):ADD"), code(""));
    assert_eq!(outer, [Instruction::True, branch, Instruction::Neg]);
    let Instruction::Branch(inner, _) = &outer[1] else {
        unreachable!()
    };
    assert!(inner.instructions().eq([
        Instruction::Loop(code("TRUE"), code("NOOP")),
        Instruction::Add
    ]));
}

#[derive(Signature)]
#[syntax(Stm = "beep")]
struct Beep;

impl Algebra<Beep, Assembly> for Compiler {
    fn apply(&mut self, Beep: Beep) -> Assembly {
        self.refuse("beep")
    }
}

language! { Noisy = Core + Beep }

#[test]
fn a_construct_with_no_code_is_refused_by_name() {
    let compile = |text: &str| text.parse::<Stm<Noisy>>().unwrap().compile();
    assert_eq!(compile("skip"), Ok(code("NOOP")));
    let error = compile("if true then beep else skip").unwrap_err();
    assert_eq!(error.to_string(), "the `am` engine has no `beep`");
}
