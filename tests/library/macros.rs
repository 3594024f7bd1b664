//! `stm!`, `aexp!` and `bexp!`. Their errors, and their agreement with the reader on random text,
//! need the compiler: see `tests/compiler`.

use catawhile::fragments::{Add, Numeral, Variable};
use catawhile::prelude::*;

macro_rules! same_as_the_reader {
    ($($text:tt)*) => {
        assert_eq!(stringify!($($text)*).parse(), Ok(stm! { $($text)* }));
    };
}

#[test]
fn the_textbook_spelling_is_the_reader_s() {
    same_as_the_reader! {}
    same_as_the_reader! { (z := x; x := y); y := z; }
    same_as_the_reader! { x:=-1; y:=y-2; z:=y--1; w:=-(3)*-x }
    same_as_the_reader! { if x<-1||!x=2&&!!true then if false then skip else {skip; skip} }
    same_as_the_reader! { a := 09 + 0b101 + 123456789012345678901234567890123456789012345678901234567890 }
    same_as_the_reader! { a := -9223372036854775808 / -9223372036854775809 }
    same_as_the_reader! { begin var var := 1; proc p is skip or abort; var := 2; end := 3; end }
    same_as_the_reader! { read := print; read read; repeat until := 1; until true par skip or skip }
    same_as_the_reader! { begin try raise e; catch print "\"hi\"\n" handle e: write x < 1; writeln end }
    same_as_the_reader! { in := fn + größe; TRUE := let }
}

#[test]
fn the_rust_spelling_is_the_textbook_s() {
    let rust = stm! {
        n = 1_000 + 0xff;
        while n != 1 {
            if n % 2 == 0 { n /= 2; } else if n > 0 { n *= 1 + 2; n += 1 } else {}
            if (n < 0) { r#mod %= 2; r#mod -= 1 - n; }
            steps += 1;
        }
    };
    let textbook = "
        n := 1000 + 255;
        while n != 1 do (
            if n % 2 = 0 then n := n / 2
            else if n > 0 then (n := n * (1 + 2); n := n + 1) else skip;
            if n < 0 then (mod := mod % 2; mod := mod - (1 - n));
            steps := steps + 1
        )";
    assert_eq!(textbook.parse(), Ok(rust));
}

#[test]
fn splices_are_borrowed_and_keep_their_grouping() {
    let (n, big, var) = (5, Int::from(u128::MAX), Var::new("v"));
    let (sum, test, body) = (aexp!(a + b), bexp!(true || false), stm! { skip; skip });
    let program = stm! {
        #var *= #sum * #sum - #n + #(n as u8 + 1) + #big + #var;
        while !#test && #(n > 9) do #body;
        #(&body)
    };
    let text = format!(
        "v := v * ((a + b) * (a + b) - 5 + 6 + {big} + v); \
         while !(true || false) && false do (skip; skip); skip; skip"
    );
    assert_eq!(text.parse(), Ok(program));
}

#[test]
fn what_is_written_may_be_spliced_in_any_sort() {
    let (i, text) = (Var::new("i"), String::from("a"));
    let program = stm! {
        for #i = 1 to #(2) { write #i; print #(bexp!(true)); write #text; print #("b"); read #i }
        print #(Phrase::from(bexp!(false))); write #(3)
    };
    let text = r#"for i := 1 to 2 do (write i; print true; write "a"; print "b"; read i); print false; write 3"#;
    assert_eq!(text.parse(), Ok(program));
}

#[test]
fn splices_are_evaluated_once_and_in_order() {
    let mut count = 0;
    let mut next = || {
        count += 1;
        count
    };
    let program =
        stm! { #(Var::from(format!("x{}", next()))) += #(next()) - #(next()) * #(next()) };
    assert_eq!(program, stm! { x1 := x1 + (2 - 3 * 4) });
}

#[test]
fn the_expansion_s_names_are_its_own() {
    let (node0, node1) = (7, 8);
    assert_eq!(aexp!(1 + #node0 + #node1), aexp!(1 + 7 + 8));
}

#[test]
fn another_macro_can_pass_fragments_in() {
    macro_rules! scale {
        ($language:ty, $name:ident, $by:expr, $plus:literal) => {
            stm! { in $language; $name := $name * #$by + $plus }
        };
    }
    assert_eq!(
        scale!(Core, x, 2 + 3, -1),
        stm! { in Core; x := x * 5 + -1 }
    );
}

language! { Sums = Numeral + Variable + Add }

#[test]
fn any_language_with_the_fragments_will_do() {
    fn successor<L: Has<Numeral> + Has<Add>>(a: &Aexp<L>) -> Aexp<L> {
        aexp!(in L; #a + 1)
    }
    let inferred: Aexp<Sums> = aexp!(in _; x + 1);
    assert_eq!(successor(&aexp!(in Sums; x)), inferred);
    assert_eq!(inferred.eval(&State::from([("x", 2)])).unwrap(), 3);
}

#[test]
#[should_panic = "a spliced phrase has the wrong sort: expected a statement, found an integer"]
fn a_phrase_of_the_wrong_sort_is_not_spliced() {
    let phrase = Phrase::from(aexp!(1));
    let _ = stm! { #phrase };
}

catawhile::shallow! {
    fn squares(from: i64, count: u8) -> (last: u8) {
        for i := 1 to count do (print from * from; from += 1; last := i * 100)
    }
}

#[test]
fn a_shallow_function_goes_on_past_an_overflow_and_checks_its_result() {
    let (root, mut output) = (3_037_000_499_i128, Vec::new());
    let last = squares_with(root as i64, 2, Options::new().output(&mut output));
    assert_eq!(
        (last, output),
        (
            Ok(200),
            format!("{}\n{}\n", root * root, (root + 1) * (root + 1)).into_bytes()
        )
    );

    let error = squares_with(0, 3, Options::new().output(std::io::sink())).unwrap_err();
    assert_eq!(
        (error.to_string().as_str(), &error.state()["last"]),
        ("`last` does not fit in `u8`", &300.into())
    );
}
