use catawhile::grammar::{Expr, Grammar, GrammarError};
use quickcheck::TestResult;

use super::grammar;
use super::oracle::{Random, has_left_recursion, languages};
use crate::support::check;

fn keeps_the_language<const RULES: usize, const DEPTH: usize>(
    Random(before): Random<RULES, DEPTH>,
) -> TestResult {
    assert_eq!(before.is_left_recursive(), has_left_recursion(&before));
    if !has_left_recursion(&before) {
        assert_eq!(before.without_left_recursion(), Ok(before));
        return TestResult::discard();
    }
    let after = before.without_left_recursion().unwrap();
    assert_eq!(after.start(), before.start());
    assert!(!has_left_recursion(&after), "{before}\n\n{after}");
    let mut found = languages(&after, 4);
    let expected = languages(&before, 4);
    found.retain(|name, _| expected.contains_key(name));
    TestResult::from_bool(found == expected)
}

#[test]
fn plain_grammars_keep_their_language() {
    check(keeps_the_language as fn(Random<3, 0>) -> _);
}

#[test]
fn grammars_with_brackets_and_repetitions_keep_their_language() {
    check(keeps_the_language as fn(Random<2, 1>) -> _);
}

#[test]
fn small_grammars_come_out_as_on_paper() {
    for (before, after) in [
        (
            r#"E ::= E "+" T | T  T ::= T "*" F | F  F ::= "(" E ")" | "x"+"#,
            r#"E ::= T E'  E' ::= "+" T E' | ε  T ::= F T'  T' ::= "*" F T' | ε
               F ::= "(" E ")" | "x"+"#,
        ),
        (
            r#"S ::= A "a" | "b"  A ::= A "c" | S "d" | "e""#,
            r#"S ::= A "a" | "b"  A ::= "b" "d" A' | "e" A'  A' ::= "c" A' | "a" "d" A' | ε"#,
        ),
        (
            r#"S ::= N S "a" | "b"  N ::= ε"#,
            r#"S ::= "b" S'  S' ::= "a" S' | ε  N ::= ε"#,
        ),
        (r#"A ::= B  B ::= A | "b""#, r#"A ::= B  B ::= "b""#),
        (r#"S ::= S "a""#, "S ::= ∅"),
        (
            r#"S ::= S S' | "b"  S' ::= "a""#,
            r#"S ::= "b" S'2  S'2 ::= S' S'2 | ε  S' ::= "a""#,
        ),
    ] {
        assert_eq!(grammar(before).without_left_recursion(), Ok(grammar(after)));
    }
}

#[test]
fn a_vast_result_is_refused() {
    // Any `N` may be the first that reads, and each case copies the rest: 2000² / 2 symbols.
    let long = grammar(&format!("S ::= S{}  N ::= [\"a\"]", " N".repeat(2000)));
    assert_eq!(long.without_left_recursion(), Err(GrammarError::TooLarge));
}

#[test]
fn an_exponential_value_is_refused() {
    let double = |half: Expr, _| Expr::sequence([half.clone(), half]);
    let vast = (0..60).fold(Expr::terminal("a"), double);
    assert_eq!(Grammar::new([("S", vast)]), Err(GrammarError::TooLarge));
}
