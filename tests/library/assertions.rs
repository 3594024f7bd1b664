//! An assertion among the statements of a triple.

use catawhile::logic::{Assertion, Triple, format};
use catawhile::{ReadOptions, triple};

#[test]
fn it_is_read_as_an_assertion() {
    for marked in [
        "{x = 0} y = x + 1; «{y = 5}» z = y; {z = 5}",
        "{x = 0} y = x + 1 «{y = 5}» z = y {z = 5}",
        "{x = 0} y := x + 1; «{y = 5}» z := y {z = 5}",
        "{x = 0} y := x + 1; «{y > 0 && forall k. k = k}» z := y {z = 5}",
        "{true} skip; «{x = 5}» skip {x = 5}",
        "{true} «{x = 5}» {x = 5}",
        "{true} skip; «{x = 5}» {x = 5}",
        "{true} skip; { «{x = 5}» } skip {x = 5}",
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
        let triple: Triple = text
            .parse()
            .unwrap_or_else(|error| panic!("{text}: {error}"));
        let written = marked.split(['«', '»']).nth(1).unwrap();
        let assertion: Assertion = written[1..written.len() - 1].parse().unwrap();
        let printed = triple.to_string();
        assert_eq!(
            printed.matches("assert").count(),
            1 + text.matches("assert").count(),
            "{printed}"
        );
        assert!(
            printed.contains(&format!("assert {assertion}")),
            "{printed}"
        );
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
fn the_formatter_leaves_an_outline_as_it_is() {
    for text in [
        "{x = 0} y = x + 1; {y = 5} z = y; {z = 5}\n",
        "{x = 0}\ny := 1;\n{y = 1}\nz := y\n{z = 1}\n",
    ] {
        assert_eq!(format(text, 80, ReadOptions::new()).unwrap(), text);
    }
}
