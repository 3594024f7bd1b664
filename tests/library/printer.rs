//! Printing, and reading it back, for While and for a language with notation of its own.

use catawhile::prelude::*;
use catawhile::{Sorted, Syntax, Term};

use crate::support::check;

#[derive(Signature, PartialEq)]
enum Exotic<K = ()> {
    #[syntax(Aexp = Bexp "?" Aexp ":" Aexp, right = 45)]
    Choose(K, K, K),
    #[syntax(Aexp = Aexp "^" Aexp, right = 120)]
    Power(K, K),
    #[syntax(Aexp = Aexp "++", left = 130)]
    Successor(K),
    #[syntax(Aexp = "gcd" "(" Aexp "," Aexp ")")]
    Gcd(K, K),
    #[syntax(Aexp = "let" Var "be" Aexp "in" Aexp, prefix = 0)]
    Let(Var, K, K),
    #[syntax(Bexp = "!!" Aexp)]
    NonZero(K),
    #[syntax(Stm = "loop" Stm "until" Bexp)]
    Until(K, K),
    #[syntax(Stm = "first" Stm ";" Stm "end")]
    First(K, K),
    #[syntax(Stm = "show" Aexp)]
    ShowInt(K),
    #[syntax(Stm = "show" Bexp)]
    ShowBool(K),
    #[syntax(Stm = Stm "||" Stm, left = 30)]
    Both(K, K),
}

language! { Strange = While + Exotic }

fn reads_back<S: Sorted, L: Syntax<Layer<()>: PartialEq>>(term: Term<S, L>) -> bool {
    term.to_string().parse() == Ok(term)
}

/// Taking out any one pair of brackets gives another term, or none.
fn needs_its_brackets<S: Sorted, L: Syntax<Layer<()>: PartialEq>>(term: Term<S, L>) -> bool {
    let text = term.to_string();
    let has_strings = text.contains('"');
    let mut open = Vec::new();
    has_strings
        || text.char_indices().all(|(at, letter)| match letter {
            '(' => {
                open.push(at);
                true
            }
            ')' => {
                let start = open.pop().unwrap();
                let without = format!(
                    "{} {} {}",
                    &text[..start],
                    &text[start + 1..at],
                    &text[at + 1..]
                );
                without.parse().as_ref() != Ok(&term)
            }
            _ => true,
        })
}

#[test]
fn reading_a_printed_term_gives_that_term() {
    check(reads_back as fn(Aexp) -> _);
    check(reads_back as fn(Bexp) -> _);
    check(reads_back as fn(Stm) -> _);
    check(reads_back as fn(Stm<Core>) -> _);
    check(reads_back as fn(Aexp<Strange>) -> _);
    check(reads_back as fn(Stm<Strange>) -> _);
}

#[test]
fn no_printed_bracket_can_be_left_out() {
    check(needs_its_brackets as fn(Bexp) -> _);
    check(needs_its_brackets as fn(Stm) -> _);
    check(needs_its_brackets as fn(Stm<Strange>) -> _);
}

#[test]
fn clean_text_prints_as_itself() {
    for text in [
        "y := 1; while !x = 1 do (y := y * x; x := x - 1)",
        "(z := x; x := y); y := z",
        "x := 1 - 2 - (3 - 4) * (5 / 6) % -7",
        "x := -(3) + - -3 + - -x * -(x * y)",
        "if !!(true && false) || x < 1 && (true || false) then skip",
        "if true then if false then x := 1 else x := 2",
        "if true then (while true do if false then x := 1) else x := 2",
        "x' := größe + _a0",
        "begin var x := 1; var y := x; proc p is (skip; call p); proc q is skip or abort; call q end",
        "begin raise e handle e: read x; print x < 1 end par protect write \"\\\"a\\n\\\\\"; writeln end",
        "(skip or skip) par for i := 1 to n do assert true before repeat skip; skip until false",
    ] {
        assert_eq!(text.parse::<Stm>().unwrap().to_string(), text);
    }
    let text = "loop show gcd(x ++, 2 ^ y); show ! !!x until (let x be 1 in x) = `let`";
    assert_eq!(text.parse::<Stm<Strange>>().unwrap().to_string(), text);
}

#[test]
fn any_name_reads_back() {
    fn law(name: String) -> bool {
        let var = Var::from(name);
        let program = stm! { #var := #var };
        let code = program.compile().unwrap();
        reads_back(program) && code.to_string().parse() == Ok(code)
    }
    check(law as fn(_) -> _);
    for name in ["", "while", "a b", "`", "``x", "1", "x := 1", "// x", "ε"] {
        assert!(law(name.to_owned()), "{name}");
    }
}
