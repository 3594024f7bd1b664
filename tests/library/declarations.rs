//! `int x, y;`, which is local within braces.

use catawhile::prelude::*;
use catawhile::{Engine, Limit, ReadOptions, format};

use crate::support::on_small_stack;

const MEANINGS: [(&str, &str); 9] = [
    (
        "int x; x = 1; { int x; x = 2; }",
        "x := 1; begin var x := 0; x := 2 end",
    ),
    (
        "{ y = x; int x; z = x; } w = x",
        "(y := x; begin var x := 0; z := x end); w := x",
    ),
    (
        "{ int x, y; int z\n x = 1; y = 2 }",
        "begin var x := 0; var y := 0; var z := 0; x := 1; y := 2 end",
    ),
    (
        "{ int x; x = 1; { int x; } int y; }",
        "begin var x := 0; x := 1; begin var x := 0; skip end; begin var y := 0; skip end end",
    ),
    (
        "while true { int t; t = 1; } t = 2",
        "while true do begin var t := 0; t := 1 end; t := 2",
    ),
    (
        "{ if true then int t; t = 1 else skip fi }",
        "if true then begin var t := 0; t := 1 end else skip",
    ),
    (
        "{ INT x; SKIP or x = 1 }",
        "begin var x := 0; skip or x := 1 end",
    ),
    ("{ program P(x); int f(x); x = 1; }", "x := 1"),
    ("program P; begin int x; x := 1 end", "x := 1"),
];

#[test]
fn a_declaration_in_braces_is_a_block_from_there_on() {
    for (text, meaning) in MEANINGS {
        assert_eq!(text.parse::<Stm>(), Ok(meaning.parse().unwrap()), "{text}");
    }
}

#[test]
fn a_local_starts_at_zero_each_time_and_leaves_the_outer_variable_alone() {
    let text = "int x; x = 7; while (i < 3) { int x; x = x + 1; sum = sum + x; i = i + 1; }";
    let program: Stm = text.parse().unwrap();
    for engine in Engine::taking(&program) {
        let end = engine.run(&program, &State::new()).unwrap();
        assert_eq!(
            end,
            State::from([("x", 7), ("sum", 3), ("i", 3)]),
            "{engine}"
        );
    }
}

#[test]
fn the_clean_form_keeps_a_declaration_local_and_its_comments() {
    let clean = |text: &str| format::<While>(text, 80, ReadOptions::new()).unwrap();
    for (text, meaning) in MEANINGS {
        assert_eq!(clean(text).parse::<Stm>(), meaning.parse(), "{text}");
        assert_eq!(clean(&clean(text)), clean(text));
    }
    let typed = "int x;\nx = 1;\n{\n  // inner\n  int x, // first\n    y; // second\n  x = 2;\n}";
    let expected = "// int x;\nx := 1;\n// inner\nbegin\n  var x := 0; // first\n  var y := 0; // second\n  x := 2\nend\n";
    assert_eq!(
        (clean(typed), clean(expected)),
        (expected.into(), expected.into())
    );
}

#[test]
fn declarations_in_a_row_are_one_level_of_nesting() {
    on_small_stack(|| {
        let braced = |part: &str| format!("{{ {} }}", part.repeat(20_000)).parse::<Stm>();
        assert!(braced("int x; ").is_ok());
        assert_eq!(
            braced("int x; skip; ").unwrap_err().limit(),
            Some(Limit::Nesting(10_000))
        );
    });
}
