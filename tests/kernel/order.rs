//! Operands go from left to right, and `&&` short-circuits, when a user's primitive assigns.

use catawhile::am::{Assembly, Compiler, Instruction};
use catawhile::direct::{Denotation, Direct};
use catawhile::prelude::*;
use catawhile::{Agreement, Desugaring, RunError, am2};

#[derive(Signature, PartialEq)]
#[syntax(Aexp = Var "++")]
struct Increment(Var);

impl Algebra<Increment, Denotation> for Direct {
    fn apply(&mut self, Increment(x): Increment) -> Denotation {
        let x = self.slot(x);
        Denotation::new(move |s| {
            let old = s.get(x).clone();
            s.set(x, s.meter().add(&old, &1.into())?);
            Ok(old)
        })
    }
}

impl Algebra<Increment, Assembly> for Compiler {
    fn apply(&mut self, Increment(x): Increment) -> Assembly {
        let old = Assembly::from(Instruction::Fetch(x.clone())).then(Instruction::Dup);
        let new = old.then(Instruction::Push(1.into())).then(Instruction::Add);
        new.then(Instruction::Store(x))
    }
}

impl<L: Has<Increment>> Algebra<Increment, Fix<L>> for Desugaring {
    fn apply(&mut self, layer: Increment) -> Fix<L> {
        self.keep(layer)
    }
}

language! { Counting = While + Increment }

type Semantics = fn(&Stm<Counting>, &State, Options<'_>) -> Result<State, RunError>;

const SEMANTICS: &[(&str, Semantics)] = &[
    ("run", |program, start, options| {
        program.run_with(start, options)
    }),
    ("desugared", |program, start, options| {
        program.desugar().run_with(start, options)
    }),
    ("am", |program, start, options| {
        program.compile()?.run_with(start, options)
    }),
    ("am2", |program, start, options| {
        am2::Code::from(program.compile()?).run_with(start, options)
    }),
    ("vm", |program, start, options| {
        program.vm()?.run_with(start, options)
    }),
    #[cfg(feature = "jit")]
    ("jit", |program, start, options| {
        program.jit()?.run_with(start, options)
    }),
];

#[test]
fn each_machine_evaluates_from_left_to_right() {
    for (text, x, y) in [
        ("y := x++ - x++", 7, -1),
        ("y := x - x++", 6, 0),
        ("y := x++ - x", 6, -1),
        ("if false && x++ = 1 then y := 1", 5, 0),
        ("if true || x++ = 1 then y := 1", 5, 1),
        ("if x++ = 5 && x = 6 then y := 1", 6, 1),
        ("if x++ < x++ then y := 1", 7, 1),
        ("if x++ >= x++ then y := 1", 7, 0),
        ("for y := x++ to x++ do skip", 7, 7),
    ] {
        let program: Stm<Counting> = text.parse().unwrap();
        for (name, run) in SEMANTICS {
            let end = run(&program, &State::from([("x", 5)]), Options::new());
            assert_eq!(end, Ok(State::from([("x", x), ("y", y)])), "{name}: {text}");
        }
    }
}

#[test]
fn they_agree_on_random_programs() {
    let add = |all: Agreement<Counting>, &(name, run)| all.semantics(name, run);
    SEMANTICS
        .iter()
        .fold(Agreement::new(), add)
        .cases(1000, 0)
        .check()
        .unwrap();
}

#[test]
fn pure_operands_keep_the_book_s_code() {
    let code = |text: &str| {
        text.parse::<Aexp<Counting>>()
            .unwrap()
            .compile()
            .unwrap()
            .to_string()
    };
    assert_eq!(code("x - y / 2"), "PUSH-2:FETCH-y:DIV:FETCH-x:SUB");
    assert_eq!(
        code("y - x++"),
        "FETCH-y:FETCH-x:DUP:PUSH-1:ADD:STORE-x:SWAP:SUB"
    );
}
