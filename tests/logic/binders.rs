//! Parameters, quantifiers and local variables that all share two names.
//!
//! The terms here have an interpreter of their own, so that no fault of the library's is repeated.

use std::fmt::{self, Display};

use quickcheck::Gen;

use super::*;
use crate::support::generator;

/// A variable is an index into these. The first is also the parameter of `f`.
const NAMES: [&str; 2] = ["n", "k"];
type Values = [i64; 2];

/// No function here that ends calls itself this deeply.
const DEPTH: u32 = 40;

enum Term {
    Constant(i64),
    Offset(usize, i64),
    Call(Box<Term>),
    /// 1 if the two are equal for all values of the variable from 1 to 2, or else for some; and 0 if not.
    Quantified {
        is_universal: bool,
        var: usize,
        sides: Box<[Term; 2]>,
    },
}

enum Program {
    Assign(usize, Term),
    Local(usize, Term, Box<[Program; 2]>),
}

fn pick<T: Copy>(random: &mut Gen, among: &[T]) -> T {
    *random.choose(among).unwrap()
}

impl Term {
    fn random(random: &mut Gen, depth: u32, scope: &[usize]) -> Self {
        match pick(random, if depth == 0 { &[0, 1, 1] } else { &[2, 3] }) {
            0 => Self::Constant(pick(random, &[0, 1, 2])),
            1 => Self::Offset(pick(random, scope), pick(random, &[-1, -1, 0])),
            2 => Self::Call(Box::new(Self::random(random, 0, scope))),
            _ => Self::quantified(random, depth, scope),
        }
    }

    fn quantified(random: &mut Gen, depth: u32, scope: &[usize]) -> Self {
        let var = pick(random, &[0, 1]);
        let scope = [scope, &[var]].concat();
        Self::Quantified {
            is_universal: pick(random, &[false, true]),
            var,
            sides: Box::new([depth - 1, 0].map(|depth| Self::random(random, depth, &scope))),
        }
    }

    /// `None` if a call does not end. `f(n)` is 0 for `n <= 0`, and otherwise `body`.
    fn value(&self, values: Values, body: &Term, depth: u32) -> Option<i64> {
        Some(match self {
            Self::Constant(value) => *value,
            Self::Offset(var, offset) => values[*var] + offset,
            Self::Call(argument) => match argument.value(values, body, depth)? {
                ..=0 => 0,
                n => body.value([n, 0], body, depth.checked_sub(1)?)?,
            },
            Self::Quantified {
                is_universal,
                var,
                sides,
            } => {
                let is_equal = |value| {
                    let mut values = values;
                    values[*var] = value;
                    Some(
                        sides[0].value(values, body, depth)?
                            == sides[1].value(values, body, depth)?,
                    )
                };
                let (one, two) = (is_equal(1)?, is_equal(2)?);
                i64::from(if *is_universal {
                    one && two
                } else {
                    one || two
                })
            }
        })
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(value) => write!(f, "{value}"),
            Self::Offset(var, offset) => write!(f, "{} + {offset}", NAMES[*var]),
            Self::Call(argument) => write!(f, "f({argument})"),
            Self::Quantified {
                is_universal,
                var,
                sides,
            } => {
                let (word, sign) = if *is_universal {
                    ("forall", "==>")
                } else {
                    ("exists", "&&")
                };
                let (x, [a, b]) = (NAMES[*var], &**sides);
                write!(
                    f,
                    "(if ({word} {x}. 1 <= {x} && {x} <= 2 {sign} {a} = {b}) then 1 else 0)"
                )
            }
        }
    }
}

impl Program {
    fn random(random: &mut Gen, depth: u32) -> Self {
        let (var, value) = (pick(random, &[0, 1]), Term::random(random, 0, &[0, 1]));
        if depth == 0 {
            return Self::Assign(var, value);
        }
        Self::Local(
            var,
            value,
            Box::new([depth - 1, 0].map(|depth| Self::random(random, depth))),
        )
    }

    fn run(&self, values: &mut Values) {
        let (Self::Assign(var, value) | Self::Local(var, value, _)) = self;
        let hidden = values[*var];
        values[*var] = value
            .value(*values, value, 0)
            .expect("a program calls nothing");
        if let Self::Local(.., body) = self {
            body.iter().for_each(|statement| statement.run(values));
            values[*var] = hidden;
        }
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Assign(var, value) => write!(f, "{} := {value}", NAMES[*var]),
            Self::Local(var, value, body) => {
                let [first, second] = &**body;
                write!(
                    f,
                    "begin var {} := {value}; {first}; {second} end",
                    NAMES[*var]
                )
            }
        }
    }
}

#[test]
#[ignore = "needs z3"]
fn shadowed_names_change_no_verdict() {
    let (mut random, mut cases, mut endless) = (generator(), Vec::new(), 0);
    for round in 0..120 {
        let body = Term::quantified(&mut random, 1 + round % 2, &[0]);
        let function = format!("function f(n) = if n <= 0 then 0 else {body};");
        if (1..4).any(|n| body.value([n, 0], &body, DEPTH).is_none()) {
            let triple = read(&format!("{function} {{true}} skip {{true}}"));
            assert_ne!(
                name(&verifier().verify(&triple).unwrap()),
                "proved",
                "{triple}"
            );
            endless += 1;
            continue;
        }
        let (program, term) = (
            Program::random(&mut random, 2),
            Term::random(&mut random, 2, &[0, 1]),
        );
        let mut values = [(); 2].map(|()| pick(&mut random, &[1, 2, 3]));
        let pre = format!("n = {} && k = {}", values[0], values[1]);
        program.run(&mut values);
        let holds = pick(&mut random, &[false, true]);
        let claimed = term.value(values, &body, DEPTH).unwrap() + i64::from(!holds);
        cases.push((
            read(&format!(
                "{function} {{{pre}}} {program} {{{term} = {claimed}}}"
            )),
            holds,
        ));
    }
    assert!(endless >= 10, "{endless}");
    assert_sound(cases, 15);
}

#[test]
#[ignore = "needs z3"]
fn a_bound_variable_is_not_the_parameter_that_it_hides() {
    let function =
        |test| format!("function f(n) = if n <= 0 then 0 else if ({test}) then 0 else 1;");
    // `f(1)` is 0 just if it is 1.
    let contradictory = function("exists n. n = 2 && f(n - 1) = 1") + "{f(1) = f(1)} abort {false}";
    assert_ne!(
        name(&verifier().verify(&read(&contradictory)).unwrap()),
        "proved"
    );
    let sound = function("exists k. k = 1 && f(n - 1) = k") + "{true} skip {f(1) = 1}";
    assert_verdict(&read(&sound), "proved");
}
