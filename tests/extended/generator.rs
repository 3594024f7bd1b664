//! Random programs that end, and in which each name has one kind.

use quickcheck::{Arbitrary, Gen};

use crate::program::Mode::{Res, Val, Var};
use crate::program::{Condition, Loop, Mode, Name, Number, Routine, Statement};

pub(crate) const INTEGERS: [Name; 3] = ["x", "y", "z"];
pub(crate) const ARRAYS: [Name; 2] = ["a", "b"];

/// Each takes the depth `d` to which it may still call. Its other parameters hide global variables.
const HEADERS: [(Name, &[(Mode, Name)]); 5] = [
    ("f", &[(Val, "d"), (Val, "x")]),
    ("g", &[(Val, "d"), (Var, "x"), (Var, "y")]),
    ("h", &[(Val, "d"), (Val, "a"), (Res, "z"), (Var, "b")]),
    ("k", &[(Val, "d"), (Val, "y"), (Res, "y"), (Res, "a")]),
    ("m", &[(Val, "d")]),
];

/// What a statement may have, where it stands.
#[derive(Clone, Copy)]
struct Allowed {
    routines: bool,
    /// Blocks and exceptions, which the stack machines lack.
    blocks: bool,
    is_in_loop: bool,
    is_in_routine: bool,
}

#[derive(Clone)]
pub(crate) struct Program<const ROUTINES: bool, const BLOCKS: bool>(pub(crate) Statement);

impl<const ROUTINES: bool, const BLOCKS: bool> Arbitrary for Program<ROUTINES, BLOCKS> {
    fn arbitrary(g: &mut Gen) -> Self {
        let allowed = Allowed {
            routines: ROUTINES,
            blocks: BLOCKS,
            is_in_loop: false,
            is_in_routine: false,
        };
        // Most random statements fail soon, so each of several gets its turn where failures can be caught.
        let part = |g: &mut Gen| match BLOCKS {
            true => Statement::Try(
                None,
                Box::new([
                    statement(g, 3, allowed),
                    Statement::Print(Number::Numeral(-1)),
                ]),
            ),
            false => statement(g, 3, allowed),
        };
        let body = Statement::Sequence((0..4).map(|_| part(g)).collect());
        let routines = Vec::from_iter(
            HEADERS
                .into_iter()
                .filter(|_| ROUTINES)
                .map(|header| routine(g, header, 2, allowed)),
        );
        Self(if ROUTINES {
            Statement::Routines(routines, Box::new(body))
        } else {
            body
        })
    }
}

impl<const ROUTINES: bool, const BLOCKS: bool> std::fmt::Debug for Program<ROUTINES, BLOCKS> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.0)
    }
}

fn pick<T: Copy>(g: &mut Gen, items: &[T]) -> T {
    *g.choose(items).unwrap()
}

fn below(g: &mut Gen, bound: usize) -> usize {
    usize::from(u8::arbitrary(g)) % bound
}

fn routine(
    g: &mut Gen,
    (name, parameters): (Name, &'static [(Mode, Name)]),
    size: usize,
    allowed: Allowed,
) -> Routine {
    let inner = Allowed {
        is_in_loop: false,
        is_in_routine: true,
        ..allowed
    };
    let is_spent = Condition::Compare("<=", [Number::Variable("d"), Number::Numeral(0)]);
    let work = Statement::Sequence(vec![statement(g, size, inner), statement(g, size, inner)]);
    let first = Statement::If(
        is_spent,
        Box::new([Statement::Print(Number::Variable("x")), work]),
    );
    let last = Statement::Return((below(g, 12) > 0).then(|| {
        number(
            g,
            1,
            Allowed {
                routines: false,
                ..inner
            },
        )
    }));
    Routine {
        name,
        parameters,
        body: Statement::Sequence(vec![first, last]),
    }
}

fn call(g: &mut Gen, size: usize, allowed: Allowed) -> (Name, Vec<Number>) {
    let (name, parameters) = pick(g, &HEADERS);
    let argument = |&(mode, name): &(Mode, Name)| match (mode, name) {
        (_, "d") if allowed.is_in_routine => {
            Number::Binary("-", Box::new([Number::Variable("d"), Number::Numeral(1)]))
        }
        (_, "d") => Number::Numeral(2),
        (_, "a" | "b") => Number::Variable(pick(g, &ARRAYS)),
        (Val, _) => number(g, size, allowed),
        _ => Number::Variable(pick(g, &INTEGERS)),
    };
    (name, parameters.iter().map(argument).collect())
}

/// Nearly always within an array of three cells.
fn index(g: &mut Gen, size: usize, allowed: Allowed) -> Number {
    match below(g, 12) {
        0 => number(g, size, allowed),
        _ => Number::Binary(
            "%",
            Box::new([number(g, size, allowed), Number::Numeral(3)]),
        ),
    }
}

fn number(g: &mut Gen, size: usize, allowed: Allowed) -> Number {
    let Some(size) = size.checked_sub(1) else {
        return match below(g, 20) {
            0 => Number::Numeral(i64::MAX),
            1 => Number::Length(pick(g, &ARRAYS)),
            2 => Number::Variable("i"),
            3..10 => Number::Numeral(pick(g, &[-1, 0, 1, 2, 3, 7])),
            _ => Number::Variable(pick(g, &INTEGERS)),
        };
    };
    let two = |g: &mut Gen| Box::new([number(g, size, allowed), number(g, size, allowed)]);
    match below(g, 40) {
        0 => Number::Read,
        1..3 => Number::Binary(pick(g, &["/", "%"]), two(g)),
        3..6 => Number::Select(Box::new(condition(g, size, allowed)), two(g)),
        6..14 => Number::Binary(pick(g, &["+", "-", "+", "-", "min", "max"]), two(g)),
        14..22 => Number::Cell(pick(g, &ARRAYS), Box::new(index(g, size, allowed))),
        22..28 if allowed.routines => {
            let (name, arguments) = call(g, size, allowed);
            Number::Call(name, arguments)
        }
        _ => number(g, 0, allowed),
    }
}

fn condition(g: &mut Gen, size: usize, allowed: Allowed) -> Condition {
    let two = |g: &mut Gen| {
        Box::new([
            condition(g, size - 1, allowed),
            condition(g, size - 1, allowed),
        ])
    };
    match below(g, 6) {
        0 if size > 0 => Condition::And(two(g)),
        1 if size > 0 => Condition::Or(two(g)),
        _ => Condition::Compare(
            pick(g, &["=", "!=", "<", "<=", ">", ">="]),
            [number(g, size, allowed), number(g, size, allowed)],
        ),
    }
}

fn statement(g: &mut Gen, size: usize, allowed: Allowed) -> Statement {
    let (x, a) = (pick(g, &INTEGERS), pick(g, &ARRAYS));
    let value = |g: &mut Gen| number(g, 2, allowed);
    let Some(size) = size.checked_sub(1) else {
        return match below(g, 60) {
            0 => Statement::Halt,
            1..3 if allowed.blocks => Statement::Raise("e"),
            3..6 if allowed.is_in_loop => Statement::Break,
            6..9 if allowed.is_in_loop => Statement::Continue,
            9..12 if allowed.is_in_routine => Statement::Return(Some(value(g))),
            12..20 if allowed.routines => {
                let (name, arguments) = call(g, 1, allowed);
                Statement::Call(name, arguments)
            }
            20..23 => Statement::List(a, (0..3).map(|_| number(g, 1, allowed)).collect()),
            23..25 => Statement::Fill(
                a,
                [Number::Numeral(pick(g, &[3, 4, 40, 3, 0, -1])), value(g)],
            ),
            25..28 => Statement::Assign(a, Number::Variable(pick(g, &ARRAYS))),
            28..36 => Statement::Set(a, [index(g, 1, allowed), value(g)]),
            36..39 => Statement::AddTo(a, [index(g, 1, allowed), value(g)]),
            39..42 => Statement::Print(Number::Variable(a)),
            42..46 => Statement::Print(value(g)),
            46..48 => Statement::Both([x, pick(g, &INTEGERS)], [value(g), value(g)]),
            _ => Statement::Assign(x, value(g)),
        };
    };
    let inner = |g: &mut Gen| statement(g, size, allowed);
    match below(g, 20) {
        0..4 => {
            let kind = pick(
                g,
                &[
                    Loop::Upward,
                    Loop::Downward,
                    Loop::Stepping,
                    Loop::TestedLast,
                    Loop::Counted,
                ],
            );
            Statement::Twice(
                kind,
                Box::new(statement(
                    g,
                    size,
                    Allowed {
                        is_in_loop: true,
                        ..allowed
                    },
                )),
            )
        }
        4..7 => Statement::If(condition(g, 1, allowed), Box::new([inner(g), inner(g)])),
        7 => Statement::Let(x, value(g), Box::new(inner(g))),
        8 if allowed.blocks => Statement::Declare(x, Box::new(inner(g))),
        9 if allowed.blocks => {
            let created = Statement::Fill(a, [Number::Numeral(3), value(g)]);
            Statement::Declare(a, Box::new(Statement::Sequence(vec![created, inner(g)])))
        }
        10..12 if allowed.blocks => Statement::Try(
            pick(g, &[None, Some("e"), Some("out_of_bounds")]),
            Box::new([inner(g), inner(g)]),
        ),
        12 if allowed.routines => {
            let header = pick(g, &HEADERS);
            Statement::Routines(vec![routine(g, header, 0, allowed)], Box::new(inner(g)))
        }
        _ => Statement::Sequence(vec![inner(g), inner(g)]),
    }
}
