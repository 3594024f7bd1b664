//! `break`, `continue` and labels, against a model that shares nothing with the library.

use catawhile::kernel::{Define, Domain, denote};
use catawhile::prelude::*;
use catawhile::{Engine, Failure, Stop};
use quickcheck::{Arbitrary, Gen};

use crate::{Mine, check, ends_everywhere, ends_where_taken, outcomes, read};

/// A program whose loops all end. `log` records the order in which it does things.
#[derive(Debug, Clone)]
enum Plan {
    Log(i128),
    /// Jumps when the log's remainder by 3 is this.
    Leave(Exit, i128),
    Seq(Box<[Plan; 2]>),
    Loop(Kind, Box<Plan>),
    Label(Box<[Plan; 2]>),
    /// Does the plan within an expression, while an operand waits on the stack.
    Operand(Box<Plan>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Exit {
    Break,
    Continue,
    Label,
}

#[derive(Debug, Clone, Copy)]
enum Kind {
    While,
    Annotated,
    For,
    Repeat,
    Times,
}

const MODULUS: i128 = 1_000_003;

impl Plan {
    fn of_size(size: usize, g: &mut Gen) -> Self {
        let two = |g: &mut Gen| Box::new([Self::of_size(size / 2, g), Self::of_size(size / 2, g)]);
        let kinds = [
            Kind::While,
            Kind::Annotated,
            Kind::For,
            Kind::Repeat,
            Kind::Times,
        ];
        let exits = [Exit::Break, Exit::Continue, Exit::Label];
        match u8::arbitrary(g) % if size < 2 { 2 } else { 9 } {
            0 => Self::Log(i128::from(u8::arbitrary(g))),
            1 => Self::Leave(*g.choose(&exits).unwrap(), *g.choose(&[0, 1, 2]).unwrap()),
            2..=4 => Self::Seq(two(g)),
            5 | 6 => Self::Loop(
                *g.choose(&kinds).unwrap(),
                Box::new(Self::of_size(size * 2 / 3, g)),
            ),
            7 => Self::Label(two(g)),
            _ => Self::Operand(Box::new(Self::of_size(size * 2 / 3, g))),
        }
    }

    /// Each loop has three turns, which it counts in a variable of its depth.
    fn text(&self, depth: usize) -> String {
        let (i, inner) = (format!("i{depth}"), |plan: &Self| {
            format!("({})", plan.text(depth + 1))
        });
        match self {
            Self::Log(n) => format!("log := (log * 31 + {n}) % {MODULUS}"),
            Self::Leave(Exit::Break, r) => format!("if log % 3 = {r} then break"),
            Self::Leave(Exit::Continue, r) => format!("if log % 3 = {r} then continue"),
            Self::Leave(Exit::Label, r) => format!("if log % 3 = {r} then @jump l"),
            Self::Seq(both) => format!("{}; {}", inner(&both[0]), inner(&both[1])),
            Self::Label(both) => {
                format!("@label l: {} landing {}", inner(&both[0]), inner(&both[1]))
            }
            Self::Operand(plan) => format!("{i} := 1 + (@run {} in 2)", inner(plan)),
            Self::Loop(kind, body) => {
                let body = format!("(log := log + 1; {})", inner(body));
                match kind {
                    Kind::While => format!("{i} := 0; while {i}++ < 3 do {body}"),
                    Kind::Annotated => {
                        format!("{i} := 0; while {i}++ < 3 invariant true do {body}")
                    }
                    Kind::For => format!("for {i} := 1 to 3 do {body}"),
                    Kind::Repeat => format!("{i} := 1; repeat {body} until {i}++ = 3"),
                    Kind::Times => format!("times 3 do {body}"),
                }
            }
        }
    }

    fn run(&self, log: &mut i128) -> Result<(), Exit> {
        match self {
            Self::Log(n) => *log = (*log * 31 + n) % MODULUS,
            Self::Leave(exit, r) if *log % 3 == *r => return Err(*exit),
            Self::Leave(..) => {}
            Self::Seq(both) => both.iter().try_for_each(|plan| plan.run(log))?,
            Self::Operand(plan) => plan.run(log)?,
            Self::Label(both) => match both[0].run(log) {
                Err(Exit::Label) => both[1].run(log)?,
                other => other?,
            },
            Self::Loop(_, body) => {
                for _ in 0..3 {
                    *log += 1;
                    match body.run(log) {
                        Err(Exit::Break) => break,
                        Err(Exit::Continue) => {}
                        other => other?,
                    }
                }
            }
        }
        Ok(())
    }
}

impl Arbitrary for Plan {
    fn arbitrary(g: &mut Gen) -> Self {
        Self::Loop(Kind::For, Box::new(Self::of_size(g.size(), g)))
    }
}

#[test]
fn every_engine_jumps_as_the_model_does() {
    fn law(plan: Plan) {
        let (program, mut log) = (read(&plan.text(0)), 0);
        let stray = plan
            .run(&mut log)
            .err()
            .map(|_| Stop::from(Failure::Jump("l".into())));
        let all = outcomes(&program);
        assert_eq!(all.len(), Engine::ALL.len());
        for (engine, outcome) in all {
            let stop = outcome.as_ref().err().map(|error| error.stop().clone());
            let end = outcome.unwrap_or_else(|error| error.state().clone());
            assert_eq!(
                (stop, &end["log"]),
                (stray.clone(), &Int::from(log)),
                "{engine}: {program}"
            );
        }
    }
    check(150, law as fn(_));
}

#[test]
fn the_register_machine_counts_the_steps_of_the_direct_semantics() {
    fn law(plan: Plan) -> bool {
        // The machine counts a statement once its operands have values, which a jump can prevent.
        let text = plan
            .text(0)
            .replace(":= 1 + (@run ", ":= 1; (")
            .replace(" in 2)", ")");
        let program = read(&text);
        let needs = |engine: Engine| {
            let prepared = engine.prepare(&program).unwrap();
            let is_short = |&steps: &u64| {
                let outcome = prepared.run_with(&State::new(), Limits::new().max_steps(steps));
                outcome.is_err_and(|error| matches!(error.stop(), Stop::Limit(_)))
            };
            Vec::from_iter(0..1 << 14).partition_point(is_short)
        };
        needs(Engine::Vm) == needs(Engine::Denotational)
    }
    check(60, law as fn(_) -> _);
}

#[test]
fn no_try_catches_a_jump() {
    let program = read("while true do try (x := x + 1; break) catch y := 1; z := 1");
    assert!(Engine::taking(&program).any(|engine| engine == Engine::Structural));
    ends_where_taken(&program, &[("x", 1), ("z", 1)]);
}

#[test]
fn a_loop_that_its_body_starts_is_not_taken_for_the_outer_one() {
    ends_everywhere(
        &read("while true do (break; while true do x := 1); y := 1"),
        &[("y", 1)],
    );
}

#[test]
fn a_jump_in_a_loop_s_condition_goes_to_the_loop_around_it() {
    let program = "for i := 1 to 3 do (while @run break in (true) do break; x := 1)";
    ends_everywhere(&read(program), &[("i", 1)]);
}

#[test]
fn a_jump_that_nothing_receives_fails_at_its_place() {
    let text = "x := 1; break";
    for (engine, outcome) in outcomes(&read(text)) {
        let error = outcome.unwrap_err();
        assert_eq!(
            error.to_string(),
            "nothing receives the jump to `break`",
            "{engine}"
        );
        assert_eq!(&text[error.span().unwrap().bytes()], "break", "{engine}");
    }
}

#[test]
fn a_jump_cannot_leave_its_procedure() {
    for text in [
        "begin proc p is break; while true do call p end",
        "begin proc q is while true do call p; proc p is break; call q end",
    ] {
        for (engine, outcome) in outcomes(&read(text)) {
            let reason = outcome.unwrap_err().to_string();
            assert_eq!(
                reason, "stuck: a jump cannot leave its procedure",
                "{engine}"
            );
        }
    }
}

#[test]
fn a_jump_rolls_no_handler_back() {
    use catawhile::Name;
    let program: Stm<Mine> = read("while true do (x := 1; break)");
    let handled = (program.computation().run_steps(Limits::new()).alone())
        .feed(Vec::<Int>::new())
        .sample(0)
        .run_memory(&State::new())
        .result::<Name, _>()
        .result::<Stop, _>()
        .collect_output();
    assert_eq!(
        handled.run(),
        (Ok(Ok(((), State::from([("x", 1)])))), Vec::<String>::new())
    );
}

#[test]
fn a_loop_with_no_jump_keeps_the_book_s_rules_and_code() {
    let program = read("while true do break; while x < 1 do x := 1");
    assert!(
        program
            .compile()
            .unwrap()
            .to_string()
            .ends_with(":LOOP(FETCH-x:PUSH-1:LE:NEG,PUSH-1:STORE-x)")
    );
    let steps = program
        .structural()
        .unwrap()
        .steps(&State::new(), Options::new());
    let axioms = Vec::from_iter(steps.map(|step| step.proof().last().unwrap().rule));
    assert_eq!(axioms[0], "labels");
    assert!(axioms.ends_with(&["while", "if-tt", "ass", "while", "if-ff", "skip"]));
    assert_eq!(axioms.iter().filter(|rule| **rule == "labels").count(), 1);
}

/// `set x` assigns 1 and breaks, and makes its jump only within the body of a `bind`.
#[derive(Signature)]
#[syntax(Stm = "set" Var)]
struct SetAndBreak(Var);

impl Define for SetAndBreak {
    fn define<M: Domain>(cx: &mut M::Context, SetAndBreak(x): SetAndBreak) -> M {
        M::bind(cx, M::constant(Int::from(1)), move |cx, one| {
            M::bind(cx, one, move |cx, one| {
                M::set(cx, x, one).then(M::jump(cx, "break".into()))
            })
        })
    }
}

denote!(SetAndBreak);

#[test]
fn a_loop_receives_a_jump_that_is_made_within_a_bind() {
    language! { Setting = Core + SetAndBreak }

    let program: Stm<Setting> = "while true do set x; y := 2".parse().unwrap();
    let (start, end) = (State::new(), Ok(State::from([("x", 1), ("y", 2)])));
    assert_eq!(program.denotation().unwrap().run(&start), end);
    assert_eq!(program.continuation().unwrap().run(&start), end);
    assert_eq!(program.computation().execute(&start, Options::new()), end);
}
