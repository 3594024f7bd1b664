//! Legal text that is likely not what was meant, and text that only looks so.

use catawhile::logic::{self, Triple};
use catawhile::prelude::*;
use catawhile::{Bodies, Extended, ReadOptions, Warning, Warnings, format};
use quickcheck::Arbitrary;

use crate::support::{CASES, generator, on_small_stack};

fn warnings_of<T>(
    read: impl FnOnce(ReadOptions) -> Result<T, catawhile::ReadError>,
) -> Vec<Warning> {
    let warnings = Warnings::new();
    read(ReadOptions::new().warnings(&warnings)).unwrap();
    warnings.take()
}

fn of_program(text: &str) -> Vec<Warning> {
    warnings_of(|options| Stm::<While>::parse_with(text, options))
}

fn of_triple(text: &str) -> Vec<Warning> {
    warnings_of(|options| Triple::parse_with(text, options))
}

/// The text with `«»` around the place of each warning.
fn marked(text: &str, warnings: &[Warning]) -> String {
    let mut marked = text.to_owned();
    for place in warnings
        .iter()
        .rev()
        .map(|warning| warning.span().unwrap().bytes())
    {
        marked.insert(place.end, '»');
        marked.insert(place.start, '«');
    }
    marked
}

/// Each text has warnings just where it has `«»`, and they say this.
fn assert_warns(says: &str, texts: &[&str]) {
    for expected in texts {
        for line_end in ["\n", "\r\n", "\r"] {
            let expected = expected.replace('\n', line_end);
            let text = expected.replace(['«', '»'], "");
            let warnings = of_program(&text);
            assert_eq!(marked(&text, &warnings), expected);
            for warning in warnings {
                assert!(
                    warning.message().contains(says) && !warning.help().is_empty(),
                    "{warning:?}"
                );
            }
        }
    }
}

#[test]
fn a_comment_that_is_read_as_code_gets_a_warning() {
    assert_warns(
        "two minus signs",
        &[
            "x := 10 «--» k",
            "x := 10«--»k; y := «--»x",
            "x := 10 - -k; y := 3--2",
            "print 'a -- b' // c -- d",
        ],
    );
    assert_warns(
        "divisor",
        &[
            "x := 5 % «init»",
            "x := 5 % «init»\ny := 6 % init\nz := 1",
            "r := a % b",
            "r := a % size;\nskip",
            "size := 3; r := a % size",
            "if size > 0 then r := a % size",
        ],
    );
}

#[test]
fn code_that_is_read_as_a_comment_gets_a_warning() {
    assert_warns(
        "not as a decrement",
        &[
            "x := 3;\n«--x;»\ny := x",
            "«--x;»",
            "while x > 0 do {\n  y += 1\n  «--x»\n}",
            "x := 3;\n«-- x;»",
            "--setup\nx := 3\n-- x\n-- first; then\n--x := 1;\n-----",
        ],
    );
    assert_warns(
        "not as a remainder",
        &[
            "r := 7\n  «% 4»",
            "r := (a + b)\n  «% (n + 1);»\ns := n",
            "if 0 = n\n  «% 2»\nthen skip",
            "r := 7;\n% 4\nskip\n% 5",
            "r := 7\n% squares\ns := 1\n% 2 loops\nt := 1\n% t = 1\n%% 3\n%",
        ],
    );
}

#[test]
fn a_keyword_of_another_course_gets_a_warning_unless_it_has_a_value() {
    assert_warns(
        "nothing assigns or gives",
        &[
            "a := «True»; b := «False» + «tt» + «ff» + True",
            "x := «read»; y := «input»",
            "read x; y := «read»",
            "x := True; True := 1",
            "read input; x := input",
            "input += 1",
            "for tt := 1 to 2 do begin var ff := tt; x := ff end",
            "begin proc input is raise tt; call input end",
            "IF TRUE THEN x := `input`",
        ],
    );
    let given = State::from([("input", 0), ("size", 3)]);
    let text = "x := input + read % size";
    let warnings = warnings_of(|options| Stm::<While>::parse_with(text, options.given(&given)));
    assert_eq!(marked(text, &warnings), "x := input + «read» % size");
}

#[test]
fn an_assignment_that_looks_like_an_assertion_gets_a_warning() {
    assert_warns(
        "looks like an assertion",
        &[
            "«{ x = 3 }» y = x + 1",
            "«{x = 0}» y = 1; «{y = 1 or x = 2}»",
            "while x < 3 do «{x = 1}» x = x + 1 od",
            "while x < 3 { «{x = 1}» x = x + 1 }",
            "{ x = 3; } { x = 1; y = 2 } { x += 1 }",
            "if x < 1 { x = 1 } else { x = 2 } y = 3",
            "repeat { x = 1 } until true; { x = 1 } or { x = 2 }",
            "{ x := 3 } y := x",
        ],
    );
}

#[test]
fn layout_that_contradicts_the_reading_gets_a_warning() {
    assert_warns(
        "on the line of an indented body",
        &[
            "while x < 3 do\n  x := x + 1; «y» := y + 1",
            "if a = 1 then\n  if b = 1 then\n    skip\n  else\n    skip; «abort»",
            "while x < 3 do\n  x := 1 «or» x := 2",
            "while x < 3 do x := x + 1; y := y + 1",
            "while x < 3 do\n  (x := x + 1); y := y + 1",
            "while x < 3 do\n  x := x + 1\n; y := y + 1",
            "while x < 3 do\n  x := x + 1; y := y + 1\nod",
            "if x < 3 then\n  skip; else skip;",
        ],
    );
    assert_warns(
        "laid out as part of the body",
        &[
            "while x < 3 do x := x + 1;\n               «y» := y + 1",
            "if é = 1 then\tskip\n\t\t«abort»",
            "if a = 1 then skip\nelse x := 1;\n     «y» := 2",
            "while x < 3 do\n  x := x + 1;\n    «y» := y + 1",
            "while x < 3 do\n  x := 1\n  «or» x := 2",
            "while x < 3 do x := x + 1;\ny := y + 1",
            "if a = 1 then skip\n              else skip",
            "(while x < 3 do x := x + 1;\n y := y + 1)",
        ],
    );
    assert_warns(
        "under an outer `if`",
        &[
            "if a = 1 then\n  if b = 1 then x := 1\n«else» x := 2",
            "if a = 1 then if b = 1 then x := 1;\n«elif» c = 1 then x := 2",
            "if a = 1 then\n  while true do\n    if b = 1 then skip\n«else» skip",
            "if a = 1 then\n  if b = 1 then x := 1\n  else x := 2",
            "if a = 1 then\nif b = 1 then x := 1\nelse x := 2",
            "if a = 1 then\n  (if b = 1 then x := 1)\nelse x := 2",
            "if a = 1 then\n  if b = 1 then x := 1\nelse x := 2\nelse x := 3",
            "if a = 1 then skip\nelse if b = 1 then skip\nelse skip",
        ],
    );
    let text = "while x < 3 do\n  x := x + 1; y := y + 1";
    assert_eq!(
        warnings_of(|options| Stm::<While>::parse_with(text, options.bodies(Bodies::Short))),
        []
    );
}

#[test]
fn a_second_declaration_that_cannot_be_local_gets_a_warning() {
    assert_warns(
        "declared again",
        &[
            "int x; x := 1; begin int y, «x»; x := 2 end",
            "int x; while true do int «x»; skip od",
            "int x; { int x; skip }",
            "program P(x); begin int x; x := 1 end",
        ],
    );
    let text = "int x; { int x; skip }";
    let warnings = warnings_of(|options| Stm::<Core>::parse_with(text, options));
    assert_eq!(marked(text, &warnings), "int x; { int «x»; skip }");
}

#[test]
fn the_body_of_a_function_gets_its_warnings() {
    for body in ["n «--» n", "n «--» n > 0"] {
        let expected = format!("function f(n) = {body};\n{{true}} skip {{true}}");
        let text = expected.replace(['«', '»'], "");
        assert_eq!(marked(&text, &of_triple(&text)), expected);
    }
}

#[test]
fn a_triple_gets_each_warning_once_from_the_reader_and_the_formatter() {
    for expected in [
        "{x = 1 «--» y} z := «True» {z = «False»}",
        "function f(tt) = tt; {input > 0} True := input {True = f(input)}",
        "x := «read»",
        "{true} if x > 0 then skip else «{x = 5}» skip {x > 0}",
        "{true}\nif x > 0 { x = 1 }\n  else { x = 5 }\nskip\n{x > 0}",
    ] {
        let text = expected.replace(['«', '»'], "");
        assert_eq!(marked(&text, &of_triple(&text)), expected);
        let warnings = warnings_of(|options| logic::format(&text, 80, options));
        assert_eq!(marked(&text, &warnings), expected);
    }
}

#[test]
fn only_the_reading_that_is_taken_gives_warnings() {
    assert_eq!(of_program("{ x = 3 } y = 1 { It's prose. }"), []);
    let warnings = Warnings::new();
    assert!(
        Stm::<While>::parse_with("x := 1 -- k; *", ReadOptions::new().warnings(&warnings)).is_err()
    );
    assert_eq!(warnings.take(), []);
}

#[test]
fn the_workloads_and_the_examples_get_none() {
    let mut count = 0;
    for folder in ["workloads", "examples/triples"] {
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            if path
                .extension()
                .is_some_and(|extension| extension == "while")
            {
                let text = std::fs::read_to_string(&path).unwrap();
                let warnings = match folder {
                    "workloads" => {
                        warnings_of(|options| Stm::<Extended>::parse_with(&text, options))
                    }
                    _ => warnings_of(|options| Triple::parse_for::<Extended>(&text, options)),
                };
                assert_eq!(warnings, [], "{path:?}");
                count += 1;
            }
        }
    }
    assert!(count >= 15);
}

#[test]
fn the_printed_and_the_clean_form_of_any_term_get_none() {
    let g = &mut generator();
    for _ in 0..2 * CASES {
        let printed = Stm::<While>::arbitrary(g).to_string();
        let width = usize::from(u8::arbitrary(g) / 3);
        let clean = format::<While>(&printed, width, ReadOptions::new()).unwrap();
        for text in [printed, clean] {
            assert_eq!(marked(&text, &of_program(&text)), text);
        }
    }
}

#[test]
fn a_text_of_very_many_warnings_gets_the_first_few() {
    on_small_stack(|| {
        for line in [
            "x := 1 -- k;\n",
            "--x;\n",
            "{x = 1}\n",
            "if a = 1 then if b = 1 then skip\nelse skip;\n",
        ] {
            let text = "x += True;\n".to_owned() + &line.repeat(2_000);
            let warnings = of_program(&text);
            assert_eq!(warnings.len(), 21, "{line}");
            assert!(warnings[0].message().contains("`True`"));
            assert!(warnings[20].message().contains("left out"));
        }
    });
}
