//! The laws of SAL1, SAL2, SIL1 with SMALL, and CIL.

use std::collections::BTreeSet;

use catawhile::fragments::{Add, Mul, Negate, Numeral, Seq, Skip, Sub, Variable};
use catawhile::languages::cil::{self, Cil, Command, Location, Store, Test, Typed};
use catawhile::languages::{EvalError, sal1, sal2, sil1, small};
use catawhile::prelude::*;
use catawhile::render::Format;
use catawhile::{Agreement, Ending, Limit, Stop, Value};
use quickcheck::{Arbitrary, Gen};

use crate::support::{CASES, check, generator};

#[test]
fn sal1_evaluates_just_when_every_name_has_a_value() {
    fn law(e: sal1::Expression, values: State, known: BTreeSet<Var>) -> bool {
        let environment = State::from_iter(known.iter().map(|x| (x, &values[x])));
        let expected: Option<Int> = e.cata(junction!(
            |Numeral(n)| Some(n),
            |Variable(x)| known.contains(&x).then(|| values[&x].clone()),
            |Add(m, n): Add<Option<Int>>| Some(m? + n?),
            |Sub(m, n): Sub<Option<Int>>| Some(m? - n?),
            |Negate(n): Negate<Option<Int>>| Some(-n?),
        ));
        match sal1::eval(&e, &environment) {
            Ok(value) => Some(value) == expected,
            Err(error) => expected.is_none() && matches!(error, EvalError::IllFormed(_)),
        }
    }
    check(
        (|e, values, known: (Var, Var, Var)| law(e, values, <[Var; 3]>::from(known).into()))
            as fn(_, _, _) -> _,
    );
}

/// The value of a SAL2 expression with every operand checked, as a type checker must foresee it.
fn strictly(e: &sal2::Expression) -> Option<Value> {
    use sal2::Connective;
    let int = |v: Option<Value>| Int::try_from(v?).ok();
    let truth = |v: Option<Value>| bool::try_from(v?).ok();
    e.cata(junction!(
        |Numeral(n)| Some(n.into()),
        |Add(m, n)| Some((int(m)? + int(n)?).into()),
        |Sub(m, n)| Some((int(m)? - int(n)?).into()),
        |Negate(n)| Some((-int(n)?).into()),
        |layer: Connective<_>| Some(Value::Bool(match layer {
            Connective::True => true,
            Connective::False => false,
            Connective::Not(t) => !truth(t)?,
            Connective::And(t, u) => truth(t)? & truth(u)?,
            Connective::Or(t, u) => truth(t)? | truth(u)?,
        })),
    ))
}

#[test]
fn a_well_formed_sal2_expression_evaluates_to_a_value_of_its_type() {
    let (g, mut kinds) = (&mut Gen::from_size_and_seed(6, 1992), [0; 3]);
    for _ in 0..4 * CASES {
        let e = sal2::Expression::arbitrary(g);
        assert_eq!(e.to_string().parse().as_ref(), Ok(&e));
        let value = sal2::eval(&e).ok();
        assert_eq!(value, strictly(&e), "{e}");
        let (kind, ty) = match value {
            Some(Value::Int(_)) => (0, Some(sal2::Type::Integer)),
            Some(_) => (1, Some(sal2::Type::Boolean)),
            None => (2, None),
        };
        assert_eq!(sal2::check(&e).ok(), ty);
        assert!(ty.is_none_or(|ty| ty == sal2::type_of(&e)));
        kinds[kind] += 1;
    }
    assert!(kinds.iter().all(|&count| count > 100), "{kinds:?}");
}

#[test]
fn the_sample_sil1_program_compiles_to_its_eighteen_instructions() {
    let program: sil1::Program = "x := 2; if x then y := x + 3 else y := y + 1 end"
        .parse()
        .unwrap();
    let listing = "Cnst 2, Store x, Pop, Push x, Jumpfalse 8, Pop, Push x, Cnst 3, Add, Store y, Pop, \
                   Jump 7, Pop, Push y, Cnst 1, Add, Store y, Pop";
    let code = sil1::compile(&program);
    assert_eq!(
        (code.to_string().as_str(), code.instructions().len()),
        (listing, 18)
    );

    let (start, end) = (
        State::from([("x", 2), ("y", 1)]),
        State::from([("x", 2), ("y", 5)]),
    );
    assert_eq!(code.run(&start).unwrap(), end);
    assert_eq!(program.run(&start).unwrap(), end);
}

#[test]
fn the_semantics_of_sil1_and_its_small_code_agree() {
    Agreement::<sil1::Sil1>::new()
        .semantics("function", |program, start, options| {
            program.run_with(start, options)
        })
        .semantics("effect", |program, start, options| {
            program.computation().execute(start, options)
        })
        .semantics("natural", |program, start, options| {
            program.natural()?.run_with(start, options)
        })
        .semantics("structural", |program, start, options| {
            program.structural()?.run_with(start, options)
        })
        .semantics("small", |program, start, _| {
            sil1::compile(program).run(start)
        })
        .check()
        .unwrap();
}

#[test]
fn sil1_and_small_read_back_what_they_print() {
    fn law(program: sil1::Program) -> bool {
        let code = sil1::compile(&program);
        code.to_string().parse() == Ok(code) && program.to_string().parse() == Ok(program)
    }
    check(law as fn(_) -> _);
    assert_eq!("".parse(), Ok(small::Code::default()));
}

#[test]
fn small_halts_with_its_state_when_it_cannot_go_on() {
    for (listing, x) in [
        ("Cnst 1, Store x, Add, Cnst 2, Store x", 1),
        ("Pop, Cnst 1, Store x", 0),
        ("Jumpfalse 1, Cnst 1, Store x", 0),
        ("Cnst 1, Store x, Jump -3, Cnst 2, Store x", 1),
        ("Jump 99999999999999999999999, Cnst 1, Store x", 0),
        ("Cnst 0, Jumpfalse 2, Cnst 5, Cnst 3, Add, Store x", 3),
    ] {
        let code: small::Code = listing.parse().unwrap();
        assert_eq!(code.run(&State::new()).unwrap()["x"], x, "{listing}");
    }
}

#[test]
fn a_machine_that_pushes_for_ever_meets_the_limit_on_memory() {
    let (start, limits) = (State::new(), Limits::new().max_memory(4096));
    let am: catawhile::am::Code = "LOOP(TRUE,PUSH-1)".parse().unwrap();
    for end in [
        "Cnst 1, Jump -1"
            .parse::<small::Code>()
            .unwrap()
            .run_with(&start, limits.clone()),
        am.run_with(&start, limits.clone()),
        catawhile::am2::Code::from(am).run_with(&start, limits),
    ] {
        assert_eq!(end.unwrap_err().stop(), &Stop::Limit(Limit::Memory(4096)));
    }
}

fn typed(text: &str) -> Result<Typed, String> {
    Typed::new(Phrase::parse_any(text, Limits::new()).unwrap()).map_err(|error| error.to_string())
}

#[test]
fn cil_gives_each_phrase_one_type_or_names_the_fault() {
    for (text, ty) in [
        ("@loc1 + 1", cil::Type::Intexp),
        ("(1 = 2) = ~@loc1 = 0", cil::Type::Boolexp),
        ("while ~@loc1 = 0 do skip; loc1 := 0 od", cil::Type::Comm),
    ] {
        assert_eq!(typed(text).unwrap().type_of(), ty, "{text}");
    }
    for (text, fault) in [
        (
            "loc1 := 1 = 1",
            "`:=` needs intexp here, but `1 = 1` is boolexp",
        ),
        (
            "1 = (1 = 1)",
            "`=` needs intexp here, but `1 = 1` is boolexp",
        ),
        (
            "if 1 then skip else skip fi",
            "`if` needs boolexp here, but `1` is intexp",
        ),
        ("~0", "`~` needs boolexp here, but `0` is intexp"),
        (
            "x := 1",
            "`x` is not a location: those are `loc1`, `loc2`, …",
        ),
        (
            "@loc0",
            "`loc0` is not a location: those are `loc1`, `loc2`, …",
        ),
    ] {
        assert_eq!(typed(text).unwrap_err(), fault);
    }
}

#[test]
fn a_typing_tree_has_its_locations_and_numerals() {
    let tree = typed("loc1 := @loc1 + 1")
        .unwrap()
        .typing_tree(&Limits::new())
        .render(Format::Json);
    let tree: serde_json::Value = serde_json::from_str(&tree).unwrap();
    let judgements = tree["nodes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|node| &node["judgement"]);
    assert!(judgements.eq([
        "loc1 := @loc1 + 1 : comm",
        "loc1 : intloc",
        "@loc1 + 1 : intexp",
        "@loc1 : intexp",
        "loc1 : intloc",
        "1 : intexp",
        "1 : int",
    ]));
}

#[test]
fn cil_s_store_keeps_its_length() {
    let store = Store::from_iter([3, 4, 5]);
    let run = |text| typed(text).unwrap().run(&store).unwrap();
    assert_eq!(run("@loc1 + 1"), (Value::Int(4.into()), store.clone()));
    assert_eq!(
        run("loc4 := 7; loc1 := @loc4").1,
        Store::from_iter([0, 4, 5])
    );
}

/// A random phrase of this type, over four locations.
fn well_typed(ty: cil::Type, depth: u8, g: &mut Gen) -> Fix<Cil> {
    use cil::Type::{Boolexp, Comm, Intexp};
    let location = (*g.choose(&["loc1", "loc2", "loc3", "loc4"]).unwrap()).into();
    let (choice, small) = (
        u8::arbitrary(g) % if depth == 0 { 2 } else { 5 },
        i8::arbitrary(g) % 3,
    );
    let mut part = |ty| well_typed(ty, depth.saturating_sub(1), g);
    match (ty, choice) {
        (Intexp, 0) => Fix::inject(Numeral(small.into())),
        (Intexp, 1) => Fix::inject(Location::Content(location)),
        (Intexp, 2) => Fix::inject(Mul(part(Intexp), part(Intexp))),
        (Intexp, _) => Fix::inject(Add(part(Intexp), part(Intexp))),
        (Boolexp, 0..=2) => Fix::inject(Test::Equal(part(Intexp), part(Intexp))),
        (Boolexp, 3) => Fix::inject(Test::Equal(part(Boolexp), part(Boolexp))),
        (Boolexp, _) => Fix::inject(Test::Not(part(Boolexp))),
        (_, 0) if small == 0 => Fix::inject(Skip),
        (_, 0 | 1) => Fix::inject(Location::Update(location, part(Intexp))),
        (_, 2) => Fix::inject(Seq(part(Comm), part(Comm))),
        (_, 3) => Fix::inject(Command::If(part(Boolexp), part(Comm), part(Comm))),
        _ => Fix::inject(Command::While(part(Boolexp), part(Comm))),
    }
}

#[test]
fn a_step_of_cil_keeps_type_and_meaning_and_ends_just_where_the_meaning_is_defined() {
    let (g, mut endings) = (&mut generator(), [0; 2]);
    let limits = Limits::new().max_steps(300).max_bits(1 << 12);
    for _ in 0..CASES {
        let ty = *g
            .choose(&[
                cil::Type::Intexp,
                cil::Type::Boolexp,
                cil::Type::Comm,
                cil::Type::Comm,
            ])
            .unwrap();
        let phrase = Phrase::try_from(well_typed(ty, 3, g)).unwrap();
        assert_eq!(
            Phrase::parse_any(&phrase.to_string(), &limits).as_ref(),
            Ok(&phrase)
        );
        let (typed, store) = (
            Typed::new(phrase).unwrap(),
            Store::from_iter([(); 3].map(|()| i8::arbitrary(g) % 3)),
        );
        let meaning = typed.run_with(&store, limits.clone()).ok();

        // A step of the denotation is at most a hundred small ones, for phrases of this size.
        let patience = if meaning.is_some() { 30_000 } else { 200 };
        let mut steps = typed
            .small_step()
            .steps(&State::from(&store), limits.clone().max_steps(patience));
        for step in steps.by_ref().take(40) {
            let Some(rest) = step.to().term() else { break };
            let rest = Typed::new(rest).unwrap();
            assert_eq!(rest.type_of(), ty);
            assert!(
                meaning.is_none()
                    || rest
                        .run_with(&store.updated(step.to().state()), limits.clone())
                        .ok()
                        == meaning
            );
        }
        steps.by_ref().for_each(drop);
        let last = steps.configuration();
        let reached = (
            last.value().cloned().unwrap_or(Value::Unit),
            store.updated(last.state()),
        );
        match steps.ending().unwrap() {
            Ending::Finished => assert_eq!(Some(reached), meaning, "{}", typed.phrase()),
            Ending::Loops | Ending::Stopped(Stop::Limit(_)) => {
                assert_eq!(meaning, None, "{}", typed.phrase())
            }
            stuck => panic!("{}: {stuck:?}", typed.phrase()),
        }
        endings[usize::from(meaning.is_some())] += 1;
    }
    assert!(endings.iter().all(|&count| count >= 10), "{endings:?}");
}
