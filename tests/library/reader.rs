//! What the reader accepts, and what it says of the rest.

use catawhile::Limit;
use catawhile::am::Code;
use catawhile::prelude::*;
use catawhile::small_step::program_of;

use crate::support::{Compilable, check, on_small_stack};

fn read(text: &str) -> Stm {
    text.parse()
        .unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[test]
fn binding_is_as_specified() {
    for (text, bracketed) in [
        ("skip; skip; skip", "skip; (skip; skip)"),
        ("while true do skip; x := 1", "(while true do skip); x := 1"),
        (
            "if true then skip else skip; x := 1",
            "(if true then skip else skip); x := 1",
        ),
        (
            "if true then if false then skip else skip",
            "if true then (if false then skip else skip)",
        ),
        ("x := 10 - 3 - 2 + 1", "x := ((10 - 3) - 2) + 1"),
        ("x := 1 + 2 * 3 / 4 % 5", "x := 1 + (((2 * 3) / 4) % 5)"),
        ("x := -y * 2", "x := (-y) * 2"),
        ("x := y -2", "x := (y) - (2)"),
        (
            "skip; skip or skip par skip or abort",
            "skip; ((skip or (skip par skip)) or abort)",
        ),
        (
            "while true do skip par x := 1",
            "(while true do skip) par x := 1",
        ),
        (
            "try skip; skip catch skip; abort",
            "(try (skip; skip) catch skip); abort",
        ),
        (
            "begin proc p is skip or abort; skip; skip; end",
            "begin proc p is (skip or abort); (skip; skip) end",
        ),
        (
            "repeat until := 1; until true",
            "repeat (until := 1) until true",
        ),
        (
            "begin var var := 1; var := 2; end := 3 end",
            "begin var var := 1; (var := 2; end := 3) end",
        ),
        ("x := y--1", "x := y - (-1)"),
        (
            "if !x = 1 && true || false then skip",
            "if ((!(x = 1)) && true) || false then skip",
        ),
        (
            "if (x + 1) * 2 <= 6 && ((x) = 2) then skip",
            "if (((x + 1) * 2) <= 6) && (x = 2) then skip",
        ),
    ] {
        assert_eq!(read(text), read(bracketed), "{text}");
    }
    assert_eq!("-3".parse(), Ok(Aexp::num(-3)));
    assert_eq!("-(3)".parse(), Ok(-Aexp::num(3)));
}

#[test]
fn other_spellings_mean_the_clean_one() {
    for (text, clean) in [
        ("x ≔ 2 ⋆ 3 × y − 1; y ← −1", "x := 2 * 3 * y - 1; y := -1"),
        (
            "if ¬x ≤ 1 ∧ x ≥ 2 ∨ x ≠ 3 ∧ x == 4 then skip",
            "if !x <= 1 && x >= 2 || x != 3 && x = 4 then skip",
        ),
        (
            "\u{feff}// one\rx := /* two\n */ 09;\r\n\ty\u{a0}:= 0b101; // three",
            "x := 9; y := 5",
        ),
        (
            "while true do { skip; skip; }; ()",
            "while true do (skip; skip); skip",
        ),
        (" // nothing\n", "skip"),
    ] {
        assert_eq!(read(text), read(clean), "{text}");
    }
}

#[test]
fn errors_name_the_cause_and_the_place() {
    for (text, error) in [
        (
            "x = 1; y := 2",
            "line 1, column 3: expected `:=`, found `=`",
        ),
        (
            "x := 1;\n  y := ",
            "line 2, column 7: expected an integer expression, found the end of the text",
        ),
        (
            "skip;\r\nskip;\rx := ¬ $",
            "line 3, column 8: expected a boolean expression, found `$`",
        ),
        (
            "\u{feff}x := \0",
            "line 1, column 6: expected an integer expression, found `\\0`",
        ),
        (
            "if true x := 1",
            "line 1, column 9: expected `then`, found `x`",
        ),
        (
            "while true do",
            "line 1, column 14: expected a statement, found the end of the text",
        ),
        ("x := 1 y := 2", "line 1, column 8: expected `;`, found `y`"),
        (
            "do := 1",
            "line 1, column 1: expected a statement, found `do`",
        ),
        (
            "skip;; skip",
            "line 1, column 6: expected a statement, found `;`",
        ),
        (
            "(skip}",
            "line 1, column 6: expected `;`, or `)` to close the bracket at 1:1, found `}`",
        ),
        (
            "x := (1 2)",
            "line 1, column 9: expected an operator, or `)` to close the bracket at 1:6, found `2`",
        ),
        (
            "while x do skip",
            "line 1, column 7: expected a boolean expression, found an integer expression",
        ),
        (
            "x := 1 + (1 <= 2)",
            "line 1, column 10: expected an integer expression, found a boolean expression",
        ),
        (
            "if 1 < 2 < 3 then skip",
            "line 1, column 4: expected an integer expression, found a boolean expression",
        ),
        (
            "x := 0b12",
            "line 1, column 6: expected an integer such as 42, -7 or 0b101",
        ),
        (
            "begin var x := 1 end",
            "line 1, column 18: expected `;`, found `end`",
        ),
        (
            "begin skip",
            "line 1, column 11: expected `end` or `handle`, found the end of the text",
        ),
        ("call 1", "line 1, column 6: expected a name, found `1`"),
        (
            "print \"a\nb\"",
            "line 1, column 7: this string is not closed on its line",
        ),
        (
            "skip /* on",
            "line 1, column 6: this comment is never closed by `*/`",
        ),
        (
            "`x := 1",
            "line 1, column 1: this quoted name is never closed",
        ),
    ] {
        assert_eq!(
            text.parse::<Stm>().unwrap_err().to_string(),
            error,
            "{text}"
        );
    }
    assert_eq!(
        "x := (1 <= 2) + 1".parse::<Stm>().unwrap_err().bytes(),
        5..13
    );
    assert!(
        "x + 1"
            .parse::<Bexp>()
            .unwrap_err()
            .message()
            .starts_with("expected a boolean")
    );
}

#[test]
fn a_language_reads_only_its_own_fragments() {
    let error = "x := 4 / 2".parse::<Stm<Core>>().unwrap_err();
    assert_eq!(
        error.to_string(),
        "line 1, column 8: expected `;`, found `/`"
    );
}

#[derive(Signature)]
#[syntax(Stm = "swap" Var "with" Var)]
struct Swap(Var, Var);

#[derive(Signature)]
#[syntax(Aexp = Aexp "+" Aexp, left = 90)]
struct Plus<K = ()>(K, K);

language! { Swapping = While + Swap }
language! { Clashing = While + Plus }

#[test]
fn a_fragment_s_keywords_are_still_names() {
    let text = "swap := with; swap swap with with";
    let program: Stm<Swapping> = text.parse().unwrap();
    assert_eq!(program.to_string(), text);
    assert_eq!(program.free_vars().len(), 2);
}

#[test]
fn fragments_that_clash_are_named() {
    let error = "skip".parse::<Stm<Clashing>>().unwrap_err();
    assert!(
        error
            .message()
            .ends_with("`Add` and `Plus` claim the same syntax"),
        "{error}"
    );
}

#[test]
fn nesting_is_limited_and_chains_are_not() {
    on_small_stack(|| {
        let too_deep = "nesting is deeper than the limit of 10000";
        for (before, open, inside, close) in [
            ("", "(", "skip", ")"),
            ("x := ", "(1 - ", "1", ")"),
            ("", "while true do ", "skip", ""),
            ("", "if true then (skip; ", "skip", ") else skip"),
        ] {
            let nested =
                |n| format!("{before}{}{inside}{}", open.repeat(n), close.repeat(n)).parse::<Stm>();
            assert!(nested(10_000).is_ok(), "{open}");
            assert_eq!(nested(10_001).unwrap_err().message(), too_deep);
        }
        let code = |n| format!("{}NOOP{}", "LOOP(TRUE,".repeat(n), ")".repeat(n)).parse::<Code>();
        assert!(code(10_000).is_ok());
        assert_eq!(code(10_001).unwrap_err().message(), too_deep);

        assert!(
            format!("{}true", "!".repeat(50_000))
                .parse::<Bexp>()
                .is_ok()
        );
        assert!("x := 1;".repeat(50_000).parse::<Stm>().is_ok());
    });
}

#[test]
fn the_size_of_the_text_is_limited() {
    let limits = Limits::new().max_source_bytes(4);
    assert_eq!(Stm::parse_with("skip", &limits), Ok(Stm::skip()));
    let too_long = "the text is over the limit of 4 bytes";
    assert_eq!(
        Stm::<While>::parse_with("skip ", &limits)
            .unwrap_err()
            .message(),
        too_long
    );
    assert_eq!(
        Code::parse_with("NOOP ", &limits).unwrap_err().message(),
        too_long
    );
}

#[test]
fn an_error_says_which_limit_the_text_is_over() {
    let new = Limits::new;
    let (program, code) = ("x := ((256))", "LOOP(TRUE,LOOP(TRUE,PUSH-256))");
    let sequence = format!("<{program}, []>");
    for (limits, limit) in [
        (new().max_source_bytes(4), Limit::SourceBytes(4)),
        (new().max_nesting(1), Limit::Nesting(1)),
        (new().max_bits(8), Limit::Bits(8)),
    ] {
        let errors = [
            Stm::<While>::parse_with(program, &limits).unwrap_err(),
            Code::parse_with(code, &limits).unwrap_err(),
            program_of::<While>(&sequence, &limits).unwrap_err(),
        ];
        assert_eq!(errors.map(|error| error.limit()), [Some(limit); 3]);
    }
    let error = Stm::<While>::parse_with(program, new().max_memory(1)).unwrap_err();
    assert_eq!(error.limit(), Some(Limit::Memory(1)));
    assert_eq!("x := 0b2".parse::<Stm>().unwrap_err().limit(), None);
}

#[test]
fn damaged_text_reads_back_or_is_refused_at_a_place_within_it() {
    fn law(program: Stm, compilable: Stm<Compilable>, cut: usize, length: u8, junk: char) -> bool {
        let damage = |text: String| {
            let mut letters: Vec<_> = text.chars().collect();
            let start = cut % letters.len();
            letters.splice(
                start..letters.len().min(start + usize::from(length % 4)),
                [junk],
            );
            String::from_iter(letters)
        };
        let (text, code) = (
            damage(program.to_string()),
            damage(compilable.compile().unwrap().to_string()),
        );
        text.parse::<Stm>().map_or_else(
            |error| text.get(error.bytes()).is_some(),
            |read| read.to_string().parse() == Ok(read),
        ) && code.parse::<Code>().map_or_else(
            |error| code.get(error.bytes()).is_some(),
            |read| read.to_string().parse() == Ok(read),
        )
    }
    check(law as fn(_, _, _, _, _) -> _);
}
