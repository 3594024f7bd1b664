//! Fragments of one's own: notations, sugar, primitives, effects and the check of agreement.

use catawhile::direct::{Denotation, Direct};
use catawhile::effect::{Free, Member, effect, row};
use catawhile::effectful::{Action, Effectful};
use catawhile::prelude::*;
use catawhile::{Agreement, Engine, Name, Scope, Stop, Value};
use outside_swap::Swap;
use outside_unless::Unless;

use crate::support::{check, on_small_stack};

#[derive(Signature, PartialEq)]
enum Sweet<K = ()> {
    #[syntax(Aexp = "answer")]
    Answer,
    #[syntax(Aexp = "sum" "(" (Aexp)","* ")")]
    Sum(Vec<K>),
    #[syntax(Bexp = Bexp "implies" Bexp, right = 48)]
    Implies(K, K),
    #[syntax(Stm = "twice" Body)]
    Twice(K),
    /// Over other sugar, and a primitive.
    #[syntax(Stm = "sort" Var "," Var)]
    Sort(Var, Var),
}

language! { Base = While + Unless + Swap }

impl Desugar for Sweet {
    type Into = Base;

    fn desugar(layer: Sweet<Template<Base>>) -> Template<Base> {
        match layer {
            Sweet::Answer => aexp!(in _; 42).into(),
            Sweet::Sum(terms) => terms
                .iter()
                .fold(aexp!(in _; 0), |sum, a| aexp!(in _; #sum + #a))
                .into(),
            Sweet::Implies(b1, b2) => bexp!(in _; !#b1 || #b2).into(),
            Sweet::Twice(s) => stm!(in _; #s; #s).into(),
            Sweet::Sort(x, y) => Unless::term(bexp!(in _; #x <= #y), Swap::term(x, y)).into(),
        }
    }
}

language! { Mine = Base + Sweet }

#[test]
fn every_engine_runs_sugar_and_primitives() {
    let program: Stm<Mine> = "x := sum(answer, 1, sum()); twice y := y + 2; sort x, y; if false implies 1 / 0 = 0 then z := 1".parse().unwrap();
    for engine in Engine::ALL {
        let end = engine.run(&program, &State::new());
        assert_eq!(
            end,
            Ok(State::from([("x", 4), ("y", 43), ("z", 1)])),
            "{engine}"
        );
    }
}

#[test]
fn every_engine_and_the_desugaring_agree_on_a_language_of_ones_own() {
    Agreement::<Mine>::of_every_engine()
        .semantics("desugared", |program, start, options| {
            program.desugar().run_with(start, options)
        })
        .check()
        .unwrap();
}

#[test]
fn a_language_of_ones_own_reads_back_what_it_prints() {
    check((|program: Stm<Mine>| program.to_string().parse() == Ok(program)) as fn(_) -> _);
    let read = |text: &str| text.parse::<Aexp<Mine>>().map(|sum| sum.to_string());
    assert_eq!(read("sum ( 1 , 2 , )").unwrap(), "sum(1, 2)");
    assert!(read("sum(1 2)").is_err() && read("sum(,)").is_err());
}

#[test]
fn rules_of_sugar_and_of_primitives_have_their_names_in_trees() {
    let program: Stm<Mine> = "sort x, y".parse().unwrap();
    let tree = program
        .natural()
        .unwrap()
        .derive(&State::from([("x", 1)]), Options::new());
    assert!(
        tree.judgements()
            .flat_map(|node| node.rule())
            .eq(["Sort", "Unless", "if-ff", "swap"])
    );
}

#[test]
fn deep_sugar_takes_no_stack() {
    on_small_stack(|| {
        let nest = |body, _| Unless::term(bexp!(in Mine; false), body);
        let program = (0..5000).fold(stm!(in Mine; x := 1), nest);
        for engine in Engine::ALL {
            assert_eq!(engine.run(&program, &State::new()).unwrap()["x"], 1);
        }
    });
}

#[test]
fn an_engine_refuses_what_sugar_hides_before_the_run() {
    #[derive(Signature)]
    #[syntax(Stm = "finish")]
    struct Finish;

    impl Desugar for Finish {
        type Into = While;

        fn desugar(Finish: Finish) -> Template<While> {
            stm!(in _; call main).into()
        }
    }

    language! { Finishing = While + Finish }

    let program: Stm<Finishing> = "x := 1; finish".parse().unwrap();
    for engine in [Engine::Am, Engine::Structural, Engine::Fine] {
        let error = engine.run(&program, &State::new()).unwrap_err();
        assert!(
            matches!(error.stop(), Stop::Unsupported(why) if why.construct() == "call"),
            "{engine}"
        );
    }
}

#[derive(Signature, PartialEq)]
#[syntax(Aexp = "let" Var "=" Aexp bind "in" Aexp, prefix = 45)]
struct Let<K = ()>(Var, K, K);

impl Algebra<Let, Denotation> for Direct {
    fn apply(&mut self, Let(x, value, body): Let<Denotation>) -> Denotation {
        Denotation::declare(self.slot(x), value, body)
    }
}

language! { Binding = Core + Let }

#[test]
fn substitution_respects_an_expression_that_binds() {
    let read = |text: &str| text.parse::<Aexp<Binding>>().unwrap();
    let substituted = |text| read(text).substitute("x", &read("y + 1")).to_string();
    assert_eq!(substituted("let x = x in x"), "let x = y + 1 in x");
    assert_eq!(
        substituted("let y = y in x * y * y'"),
        "let y'' = y in (y + 1) * y'' * y'"
    );

    fn law(a: Aexp<Binding>, x: Var, replacement: Aexp<Binding>, s: State) -> bool {
        let updated = s.clone().with(&x, replacement.eval(&s).unwrap());
        a.substitute(&x, &replacement).eval(&s) == a.eval(&updated)
    }
    check(law as fn(_, _, _, _) -> _);
}

#[test]
fn two_fragments_that_claim_the_same_syntax_are_both_named() {
    #[derive(Signature)]
    enum Guard<K = ()> {
        #[syntax(Stm = "unless" Bexp "do" Stm)]
        Negative(K, K),
    }

    language! { Clashing = While + Unless + Guard }

    assert_eq!(
        "skip".parse::<Stm<Clashing>>().unwrap_err().message(),
        "this language cannot be read: `Unless` and `Guard::Negative` claim the same syntax"
    );
}

#[test]
fn a_rule_that_starts_with_a_name_does_not_hide_behind_variables() {
    #[derive(Signature)]
    #[syntax(Aexp = Name "(" Aexp ")")]
    struct Apply<K = ()>(Name, K);

    language! { Applying = Core + Apply }

    let call: Aexp<Applying> = "f(f)".parse().unwrap();
    assert!(matches!(call.as_fix().project(), Some(Apply(name, _)) if name.as_str() == "f"));
}

#[test]
fn two_fragments_effects_share_a_row_with_no_index_named() {
    macro_rules! oracle {
        ($fragment:ident $word:literal $effect:ident) => {
            effect! { enum $effect { Ask -> Int } }

            #[derive(Signature)]
            #[syntax(Aexp = $word)]
            struct $fragment;

            impl<X: Member<$effect>> Algebra<$fragment, Action<X>> for Effectful {
                fn apply(&mut self, _: $fragment) -> Action<X> {
                    $effect::ask().map(Value::Int)
                }
            }
        };
    }
    oracle!(Hour "hour" Clock);
    oracle!(Roll "roll" Die);
    language! { Both = While + Hour + Roll }
    row! { Extra = Die, Clock }

    let program: Stm<Both> = "x := hour * 10 + roll".parse().unwrap();
    let handled = (program.computation_with::<Extra>(Scope::Static))
        .handle(Free::pure, |Clock::Ask(k)| k.resume(7.into()))
        .handle(Free::pure, |Die::Ask(k)| k.resume(4.into()));
    assert_eq!(
        handled.execute(&State::new(), Options::new()).unwrap()["x"],
        74
    );
}

#[test]
fn a_disagreement_is_shrunk_and_a_check_of_nothing_fails() {
    let direct = Agreement::<Core>::new().semantics("direct", |program, start, options| {
        program.run_with(start, options)
    });
    assert_eq!(
        direct.check().unwrap_err().to_string(),
        "no run of `direct` could be compared with another"
    );

    let found = direct
        .semantics("idle", |_, start, _| Ok(start.clone()))
        .check()
        .unwrap_err()
        .to_string();
    let program: Stm<Core> = found.split('`').nth(5).unwrap().parse().unwrap();
    assert!(
        program.cata(|layer| 1 + Core::children(layer).iter().sum::<usize>()) <= 4,
        "{found}"
    );
}

macro_rules! constants {
    ($($fragment:ident $word:literal $value:literal)*) => {
        $(
            #[derive(Signature)]
            #[syntax(Aexp = $word)]
            struct $fragment;

            impl Desugar for $fragment {
                type Into = Core;

                fn desugar(_: Self) -> Template<Core> {
                    aexp!(in _; $value).into()
                }
            }
        )*

        language! { Forty = While $(+ $fragment)* }
    };
}

// With While's 28, more than forty fragments.
constants! {
    One "one" 1  Two "two" 2  Three "three" 3  Four "four" 4  Five "five" 5  Six "six" 6  Seven "seven" 7
    Eight "eight" 8  Nine "nine" 9  Ten "ten" 10  Eleven "eleven" 11  Twelve "twelve" 12
    Score "score" 20  Gross "gross" 144
}

#[test]
fn a_language_of_forty_fragments_needs_no_raised_limit() {
    let program: Stm<Forty> = "x := four * score + seven".parse().unwrap();
    let start = State::new();
    let ends = [
        program.run(&start),
        program.compile().unwrap().run(&start),
        program.structural().unwrap().run(&start),
        program.desugar().narrow::<Core>().unwrap().run(&start),
    ];
    assert!(ends.iter().all(|end| end.as_ref().unwrap()["x"] == 87));
}
