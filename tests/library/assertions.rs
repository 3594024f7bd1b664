//! An assertion among the statements of a triple.

use catawhile::logic::{Triple, format};
use catawhile::{ReadOptions, triple};

#[test]
fn it_is_refused_at_its_place() {
    for marked in [
        "{x = 0} y = x + 1; «{y = 5}» z = y; {z = 5}",
        "{x = 0} y = x + 1 «{y = 5}» z = y {z = 5}",
        "{x = 0} y := x + 1; «{y = 5}» z := y {z = 5}",
        "{x = 0} y := x + 1; «{y > 0 && forall k. k = k}» z := y {z = 5}",
        "{true} skip; «{x = 5}» skip {x = 5}",
        "{true} «{x = 5}» {x = 5}",
        "{true} skip; «{x = 5}» {x = 5}",
        "{true} skip; {«{x = 5}»} skip {x = 5}",
        "{true} skip; «{x = 5 or x = 5}» skip {x = 5}",
        "{true} skip or «{x = 5}» skip {true}",
        "{true} while x < 3 do («{x = 5}» skip) {true}",
        "{true} while x < 3 do «{x = 5}» skip od {true}",
        "{true} while x < 3 { skip; «{x = 5}» } {true}",
        "{true} while x < 3 do «{x < 3}» x := x + 1 {true}",
        "{true} repeat «{x = 5}» skip until true {true}",
        "{true}\nwhile x < 3 do\n  «{x = 5}»\n  y = 1\n{true}",
        "{true}\nif x < 3 then skip else «{x = 5}»;\n  y = 1\n{true}",
        "[true] skip; «[x = 5]» skip [x = 5]",
        "[true] skip; «{x = 5}» skip [x = 5]",
        "y = 1; «{y = 5}» assert y = 5",
    ] {
        let text = marked.replace(['«', '»'], "");
        let error = text.parse::<Triple>().unwrap_err();
        let place = marked.split(['«', '»']).nth(1);
        assert_eq!(Some(&text[error.bytes()]), place, "{text}: {error}");
        assert!(
            error.message().starts_with("an assertion cannot"),
            "{text}: {error}"
        );
        assert!(error.help().unwrap().contains("`assert`"));
    }
}

#[test]
fn braces_that_must_hold_a_statement_are_still_a_group() {
    for (text, meaning) in [
        (
            "{true} if x < 0 { x = 0 } else { x = 1 } y = x {y >= 0}",
            triple! { {true} if x < 0 then x := 0 else x := 1; y := x {y >= 0} },
        ),
        (
            "{true} {x = 1} or {x = 2}; repeat {x = 3} until true {x > 0}",
            triple! { {true} x := 1 or x := 2; repeat x := 3 until true {x > 0} },
        ),
        (
            "{true} {x = 1;} {y += 2} {x > 0}",
            triple! { {true} x := 1; y := y + 2 {x > 0} },
        ),
    ] {
        assert_eq!(text.parse(), Ok(meaning), "{text}");
    }
}

#[test]
fn the_formatter_does_not_turn_it_into_an_assignment() {
    let clean = |text| format(text, 80, ReadOptions::new());
    assert!(clean("{x = 0} y = x + 1; {y = 5} z = y; {z = 5}").is_err());
    assert_eq!(
        clean("{x = 0}\ny := 1;\n{y = 1}\nz := y\n{z = 1}").unwrap(),
        "// x = 0\ny := 1;\n// y = 1\nz := y\n// z = 1\n"
    );
}
