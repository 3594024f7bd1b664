//! Triples and comparisons in a user's language: reading, sugar on the kernel, and primitives.

use catawhile::equivalence::{Comparison, Verdict as Compared};
use catawhile::fragments::{Functional, Quantified};
use catawhile::logic::{Annotated, Embedding, format_for, program_for};
use catawhile::{ReadOptions, triple};

use super::mine::*;
use super::*;

language! { Specified = Mine + Quantified + Functional }

fn refusal(text: &str) -> (String, &str) {
    let refusal = verifier().verify(&read_mine(text)).unwrap_err();
    let place = refusal.span().map_or("", |span| &text[span.bytes()]);
    (refusal.to_string(), place)
}

#[test]
fn a_language_may_have_the_fragments_of_assertions_or_lack_most_of_while() {
    let text =
        "function f(k) = if k < 0 then 0 else k; {x > 0 ==> y = 1} swap x, y {forall k. f(k) >= 0}";
    let twice = Triple::parse_for::<Specified>(text, ReadOptions::new());
    assert_eq!(twice, Ok(read_mine(text)));

    let text = "{x = 0 ==> y = 0} x := y {exists k. x = k}";
    assert_eq!(
        Triple::parse_for::<Core>(text, ReadOptions::new()),
        Ok(read(text))
    );
    assert_eq!(
        Triple::parse_for::<Annotated>(text, ReadOptions::new()),
        Ok(read(text))
    );
    assert!(Triple::parse_for::<Core>("{true} x := 1 / y {true}", ReadOptions::new()).is_err());
}

#[test]
fn the_macro_and_the_reader_agree() {
    let (body, limit) = (stm! { in Mine; swap x, y }, 3);
    let built = triple! { in Mine;
        function gcd(a, b) = if b <= 0 then a else gcd(b, a % b);
        [even(x)] times #limit do #body [exists k. gcd(x, y) = k]
    };
    let text = "function gcd(a, b) = if b <= 0 then a else gcd(b, a % b);
        [even(x)] times 3 do swap x, y [exists k. gcd(x, y) = k]";
    assert_eq!(built, read_mine(text));
}

#[test]
fn a_triple_is_formatted_in_its_language() {
    let formatted = format_for::<Mine>(
        "{x  = 1} swap   x,y;z:=gcd(x,y) {y = 1}",
        80,
        ReadOptions::new(),
    );
    assert_eq!(
        formatted.unwrap(),
        "{x  = 1}\nswap x, y;\nz := gcd(x, y)\n{y = 1}\n"
    );
}

#[test]
fn the_program_of_a_triple_keeps_its_own_constructs() {
    let program = |text| program_for::<Mine>(text, ReadOptions::new());
    let text = "function f(k) = k; {true} while x < 3 invariant f(x) = x do swap x, y; assert x > 0 ==> even(y) {true}";
    let expected = stm! { in Mine; while x < 3 do swap x, y; assert !x > 0 || even(y) };
    assert_eq!(program(text), Ok(expected));

    let text = "{true} skip; assert forall k. k = k {true}";
    assert_eq!(&text[program(text).unwrap_err().bytes()], "forall k. k = k");

    let core = program_for::<Core>(
        "{true} while x = 0 ==> y = 0 do skip {true}",
        ReadOptions::new(),
    );
    assert_eq!(core, Ok(stm! { in Core; while !(x = 0 && !y = 0) do skip }));
}

#[test]
#[ignore = "needs z3"]
fn sugar_with_local_variables_is_proved() {
    for text in [
        "{x = a && y = b} swap x, y {x = b && y = a}",
        "[n >= 0 && x = 0] times n do x := x + 1 [x = n]",
        "{x = 0} times 3 do times 3 do x := x + 1 {x = 9}",
        "{x = 5} y := let x = x + 1 in (let x = x * 2 in x) {y = 12 && x = 5}",
        "{x != 0} y := let k = 1 / x in 7 {y = 7}",
        "{true} if @local k := x in (k = x) then y := 1 else y := 2 {y = 1}",
        "[true] while true do leave [true]",
        "{true} @label done: x := 1 landing x := 2 {x = 1}",
    ] {
        assert_verdict(&read_mine(text), "proved");
    }
}

#[test]
#[ignore = "needs z3"]
fn an_inferred_annotation_never_has_a_fresh_variable() {
    // The loop changes its counter, so `n` must not be shown in the counter's place.
    let report = assert_verdict(
        &read_mine("[n >= 0 && x = 0] times n do x := x + 1 [x = n]"),
        "proved",
    );
    for inferred in report.inferred() {
        assert!(!inferred.to_string().contains('@'), "{inferred}");
        assert_eq!(inferred.variant, None);
        assert_eq!(inferred.invariant, None);
    }
}

#[test]
fn wrong_claims_about_sugar_are_refuted() {
    for (text, fault) in [
        (
            "{x = 0} times 3 do times 3 do x := x + 1 {x = 3}",
            "ends in [x ↦ 9]",
        ),
        (
            "{x = 1 && y = 0} swap x, y {x = 1}",
            "ends in [x ↦ 0, y ↦ 1]",
        ),
        ("y := let k = 1 / x in 7", "divides by zero"),
        ("if @local k := 1 / x in true then skip", "divides by zero"),
        ("y := let k = 2 ^ -1 in 7", "raises `bad_exponent`"),
    ] {
        let report = assert_verdict(&read_mine(text), "refuted");
        assert!(report.verdict().to_string().contains(fault), "{report:?}");
    }
}

#[test]
fn stray_jumps_and_statements_within_expressions_are_refused_in_place() {
    let jump = "this `break` is in no loop".to_owned();
    assert_eq!(refusal("{true} skip; leave {true}"), (jump, "leave"));
    let run = "the verifier has no rule for `@run`, a statement within an expression".to_owned();
    assert_eq!(
        refusal("y := @run x := 1 in x"),
        (run.clone(), "@run x := 1 in x")
    );
    assert_eq!(
        refusal("{@run skip in true} skip {true}"),
        (run.clone(), "@run skip in true")
    );
    assert_eq!(
        refusal("function f(k) = @run skip in k; skip"),
        (run, "@run skip in k")
    );

    let leaving = stm! { in Mine; leave };
    assert!(catawhile::logic::wlp(&leaving, &true.into()).is_err());
    assert!(Triple::plain(&leaving).executable().is_err());
    assert!(
        Triple::plain(Triple::plain(&leaving).program())
            .conditions()
            .is_err()
    );
}

#[test]
fn a_primitive_can_refuse() {
    #[derive(Signature)]
    #[syntax(Aexp = "clock")]
    struct Clock;

    impl Algebra<Clock, Fix<Annotated>> for Embedding {
        fn apply(&mut self, Clock: Clock) -> Fix<Annotated> {
            self.refuse("clock")
        }
    }

    language! { Timed = While + Clock }

    let text = "x := 1 + clock";
    let triple = Triple::parse_for::<Timed>(text, ReadOptions::new()).unwrap();
    let refusal = verifier().verify(&triple).unwrap_err();
    assert_eq!(refusal.to_string(), "the verifier has no rule for `clock`");
    assert_eq!(&text[refusal.span().unwrap().bytes()], "clock");
}

#[test]
fn sugar_that_doubles_at_each_level_is_refused() {
    let lets = format!(
        "y := {}x{}",
        "let x = x + x in (".repeat(80),
        ")".repeat(80)
    );
    assert!(refusal(&lets).0.contains("too large"));
    let doubled = format!("{}x := x + 1", "twice ".repeat(80));
    assert!(refusal(&doubled).0.contains("up to 100000 nodes"));
}

#[test]
fn a_comparison_sees_what_sugar_hides() {
    let at_zero = |first, second| comparison(first, second).at(&State::new()).unwrap();
    assert!(matches!(at_zero("swap x, y", "skip"), Compared::Equivalent));
    assert!(matches!(at_zero("shout", "skip"), Compared::Unknown(_)));
    assert!(matches!(
        at_zero("scramble x", "x := 0 or x := 1 or x := -1"),
        Compared::Unknown(_)
    ));
    let Compared::Different(difference) = at_zero("scramble x", "x := 0 or x := 1") else {
        panic!()
    };
    assert_eq!(
        difference.to_string(),
        "from [], only the first can end in [x ↦ -1]"
    );

    // Only the sugar mentions `total`, and the two differ only where that is not 0.
    let Compared::Different(difference) = comparison("clear", "skip").search().unwrap() else {
        panic!()
    };
    assert_eq!(difference.witness().to_string(), "[total ↦ 1]");

    let same = comparison("twice y := gcd(y, 4)", "y := gcd(y, 4); y := gcd(y, 4)");
    assert!(matches!(same.search(), Ok(Compared::Equivalent)));
}

#[test]
fn a_primitive_is_compared_by_its_runs_and_never_called_equivalent() {
    use outside_swap::Swap;
    language! { Primitive = While + Swap }

    let swapping = stm! { in Primitive; swap x, y };
    let against = |other| {
        verifier()
            .compare(&Comparison::of(&swapping, &other))
            .unwrap()
    };
    assert!(matches!(
        against(stm! { in Primitive; x := y }),
        Compared::Different(_)
    ));
    assert!(matches!(
        against(stm! { in Primitive; swap y, x }),
        Compared::Unknown(_)
    ));
}

#[test]
fn a_comparison_needs_only_the_core() {
    let [first, second] = [stm! { in Core; y := x + x }, stm! { in Core; y := x * x }];
    let verdict = Comparison::of(&first, &second).search().unwrap();
    assert!(matches!(verdict, Compared::Different(_)));
}

#[test]
#[ignore = "needs z3"]
fn fresh_variables_are_not_observable() {
    for (first, second) in [
        ("swap x, y", "x := x + y; y := x - y; x := x - y"),
        ("y := let k = x + 1 in (k * 2)", "y := 2 * x + 2"),
        ("times n do x := x + 1", "if n > 0 then x := x + n"),
        ("scramble x", "havoc x; x := x + 1"),
    ] {
        assert_equivalent(first, second);
    }
}

#[test]
fn a_mistaken_translation_is_refused() {
    #[derive(Signature)]
    enum Mistaken<K = ()> {
        #[syntax(Stm = "beep")]
        WrongSort,
        #[syntax(Aexp = "cube" "(" Aexp ")")]
        TooMany(K),
    }

    impl Algebra<Mistaken, Fix<Annotated>> for Embedding {
        fn apply(&mut self, layer: Mistaken<Fix<Annotated>>) -> Fix<Annotated> {
            match layer {
                Mistaken::WrongSort => aexp!(in Annotated; 1).into_fix(),
                Mistaken::TooMany(a) => {
                    self.operate(catawhile::extended::Power::operator(), vec![a; 3])
                }
            }
        }
    }

    language! { Faulty = While + Mistaken }

    for (text, reason) in [
        ("beep", "wrong sort"),
        ("skip; beep", "wrong sort"),
        ("x := cube(y)", "wrong number of operands"),
    ] {
        let triple = Triple::parse_for::<Faulty>(text, ReadOptions::new()).unwrap();
        let refusal = triple.conditions().unwrap_err().to_string();
        assert!(refusal.contains(reason), "{refusal}");
    }
}
