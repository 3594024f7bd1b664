//! The spellings of the extended language, and what stays as it was.

use catawhile::{Bodies, ReadOptions, Rounding, Warnings, While};
use quickcheck::Arbitrary;

use super::*;
use crate::generator::Program;

#[track_caller]
fn all_read_as(clean: &str, spellings: &[&str]) {
    assert_eq!(read(clean).to_string(), clean);
    for text in spellings {
        assert_eq!(read(text).to_string(), clean, "{text}");
    }
}

#[test]
fn routines_in_each_spelling() {
    all_read_as(
        "fun f(x) is (y := x; return y); f(1)",
        &[
            "function f(x) { y := x; return y; } call f(1)",
            "fun f(val x) = { y := x; return y }\nf (1)",
            "fun f(x) begin y := x; return y end; f(1)",
            "fun f(x) is y := x; return y end f(1)",
            "FUN f(x) IS y := x; RETURN y END; f(1)",
        ],
    );
    all_read_as(
        "proc p(a, var b[], res c, d, val e) is skip; skip",
        &["procedure p(a, ref b[], res c, d, val e) {}"],
    );
    all_read_as(
        "fun f() is begin var a := 0; var b := 0; a := b end; skip",
        &[
            "fun f() local a, b { a := b }",
            "fun f() { var a; int b; a := b }",
            "fun f() { var a, b : nat\n a := b }",
        ],
    );
    all_read_as(
        "proc p(n, res r) is begin var t := 0; r := t end; p(1, x)",
        &["procedure p(n; r) begin r := t end; p(1; x)"],
    );
    all_read_as(
        "proc main() is skip; n := 1; main()",
        &["int n = 1; proc main() {}"],
    );
}

#[test]
fn routines_at_the_top_see_each_other_wherever_they_stand() {
    prints(
        "print f(); fun f() { return g() + n }\nint n = 1; fun g() { return 2 }\nprint f()",
        "2\n3\n",
    );
    prints(
        "begin var x := 1; proc p is q(x); proc q(n) is print n; call p end",
        "1\n",
    );
    prints(
        "fun max(a, b, c) is return a + b + c; fun output(x) is print x; output(max(1, 2, 3) + min(1, 2))",
        "7\n",
    );
}

#[test]
fn statements_in_each_spelling() {
    all_read_as(
        "while i < 3 do a[i] := a[i] + 1",
        &[
            "while (i < 3) a[i]++;",
            "while i < 3 do a[i] += 1 end while",
            "while (i < 3) { a[i] = a[i] + 1; }",
        ],
    );
    all_read_as(
        "if x != 1 then x := x - 1 else a := []",
        &[
            "if (x /= 1) x--; else a := [ ]",
            "if x <> 1 then x-- else a := [] end if",
        ],
    );
    all_read_as(
        "for i := 1 to n % 2 / 3 do print i ** 2",
        &["for i := 1 upto n mod 2 div 3 do output i ^ 2"],
    );
    all_read_as(
        "let x := read() in write \"x\"; print x end",
        &["var x := input() in print(\"x\", x) end"],
    );
    all_read_as(
        "for i := 0, i < n, i := i + 1 do skip",
        &["for i := 0, i < n, i++ do skip od"],
    );
    all_read_as(
        "repeat n + 1 times (x := 1; y := 2)",
        &["repeat n + 1 times x := 1; y := 2 end"],
    );
    all_read_as(
        "do while a < 1 do skip; skip while b < 1",
        &["do { while (a < 1) { } skip } while (b < 1);"],
    );
    all_read_as(
        "if x < 1 -> x := 1; y := 2 or y := 3 [] true -> skip fi",
        &["if x < 1 -> x := 1; (y := 2 [] y := 3); [] true -> skip; fi"],
    );
    all_read_as(
        "x := (-2) ** -(2 ** 2); y := x < 1 ? 2 : 3",
        &["x := (-2) ^ -2 ^ 2; y := x<1?2:3"],
    );
    prints(
        "print -2 ** 2; print (-2) ** 2; return 5; print 6",
        "-4\n4\n5\n",
    );
    prints(
        "fun next() { n++; return n } a := [0, 0]; a[next()] += 5; print a; print n",
        "[0, 5]\n1\n",
    );
}

#[test]
fn no_new_word_is_reserved() {
    let words = "len array min max abs input output mod div quot rem loop times downto upto let in fun function \
                 procedure is local val ref res nat return break continue halt main";
    for word in words.split_whitespace() {
        let text = format!("a := [1]\n{word} := 2\n{word} := {word} + a[0]\nprint {word}");
        prints(&text, "3\n");
        prints(
            &format!("x := 1\n{word} := [2]\n{word}[0] := {word}[0] + x\nprint {word}"),
            "[3]\n",
        );
    }
}

#[test]
fn a_text_of_while_keeps_its_meaning() {
    let property =
        |program: Stm<While>| read(&program.to_string()).to_string() == program.to_string();
    check(200, property as fn(_) -> _);

    let (text, warnings) = ("if x > 0 then { x-- } y := 1", Warnings::new());
    let program =
        Stm::<Extended>::parse_with(text, ReadOptions::new().warnings(&warnings)).unwrap();
    assert_eq!(program.to_string(), "if x > 0 then y := 1");
    assert!(warnings.take()[0].to_string().contains("read as comments"));
}

#[test]
fn what_stays_outside_is_named_with_no_advice() {
    for (text, name) in [
        ("x := \"a\"", "strings as values"),
        ("a := [[1], [2]]", "nested arrays"),
        ("x := a[0][1]", "nested arrays"),
        ("x := *p", "pointers"),
        ("x := 1; *p := 2", "pointers"),
        ("p := &x", "pointers"),
        ("[x := 1]^1", "labels"),
        ("x := 0; again: x := 1", "labels"),
        ("{x := 1} [1/2] {x := 2}", "probabilistic choice"),
        ("x := 1 [0.5] x := 2", "probabilistic choice"),
    ] {
        let error = text.parse::<Stm<Extended>>().unwrap_err();
        assert!(
            error.message().contains(name) && error.help().is_none(),
            "{text}: {error}"
        );
    }
}

#[test]
fn an_index_is_an_integer_in_each_kind_of_update() {
    for text in ["a[1 = 1] := 1", "a[1 = 1] += 1", "a[1 = 1]++"] {
        let error = text.parse::<Stm<Extended>>().unwrap_err();
        assert_eq!(error.bytes(), 2..7, "{text}: {error}");
    }
}

#[test]
fn comments_and_blank_lines_stay_with_their_routines() {
    let clean = "\
fun f() is
  return 1;

// Before.
fun g() is (
  // Within.
  x := 1;
  return 2
);

proc p() is
  skip;

p()
";
    let typed = "fun f() { return 1 }\n\n// Before.\nfun g() {\n\n// Within.\nx := 1; return 2 }\n\nproc p() {}\n\np()";
    for text in [typed, clean] {
        let formatted = catawhile::format::<Extended>(text, 80, ReadOptions::new());
        assert_eq!(formatted.unwrap(), clean);
    }
}

#[test]
fn truncation_and_naturals_are_rust_s() {
    let value = |text: &str, options: ReadOptions, [m, n]: [i32; 2]| {
        let program = Stm::<Extended>::parse_with(text, options).unwrap();
        let all = outcomes(&program, &State::from([("m", m), ("n", n)]), Scope::Static);
        assert!(all.len() == Engine::ALL.len() && all.iter().all(|(_, it)| *it == all[0].1));
        all[0].1.2.clone()
    };
    for [m, n] in [[7, 2], [-7, 2], [7, -2], [-7, -2], [0, -3], [-6, 3]] {
        let options = ReadOptions::new().division(Rounding::Truncate);
        assert_eq!(
            value("print(m / n, \" \", m mod n)", options, [m, n]),
            format!("{} {}\n", m / n, m % n)
        );
    }
    let text = "a := [m]; a[0] -= n; m--; print(m - n, a[0], m)";
    assert_eq!(
        value(text, ReadOptions::new().naturals(true), [5, 3]),
        "124\n"
    );
    assert_eq!(
        value(text, ReadOptions::new().naturals(true), [0, 3]),
        "000\n"
    );
    assert!(Stm::<Extended>::parse_with("x := -1", ReadOptions::new().naturals(true)).is_err());
    let refused = read("input x, y").run_with(
        &State::new(),
        Options::new().naturals(true).input("1 -2".as_bytes()),
    );
    assert!(refused.unwrap_err().to_string().contains("natural"));
}

#[test]
fn an_indented_body_is_the_lines_under_its_head() {
    let text = "while a < 1 do\n  if b < 1 then\n    if c < 1 then\n      x := 1\n      y := 2;\n  else\n    z := 3\n  w := 4\nv := 5";
    let program =
        Stm::<Extended>::parse_with(text, ReadOptions::new().bodies(Bodies::Indented)).unwrap();
    let clean = "while a < 1 do (if b < 1 then (if c < 1 then (x := 1; y := 2)) else z := 3; w := 4); v := 5";
    assert_eq!(program, read(clean));
}

/// A program's text, with some of its tokens dropped, repeated or replaced.
#[derive(Clone, Debug)]
struct Mangled(String);

impl Arbitrary for Mangled {
    fn arbitrary(g: &mut Gen) -> Self {
        let strays = "{ } ( ) [ ] [] , ; : := = -> ++ -- ** ? \" \n var int fun proc is end local do od while for repeat \
                      times call return print array len main res";
        let strays = Vec::from_iter(strays.split(' '));
        let text = Program::<true, true>::arbitrary(g).0.to_string();
        let mut words = Vec::from_iter(text.split_inclusive([' ', '(', ')']).take(150));
        for _ in 0..3 {
            let at = usize::arbitrary(g) % words.len();
            words.splice(
                at..at + usize::from(bool::arbitrary(g)),
                [*g.choose(&strays).unwrap(), " "],
            );
        }
        let soup = Vec::from_iter((0..u8::arbitrary(g) % 12).map(|_| {
            *g.choose(&[&strays[..], &["x", "f", "1"].repeat(8)].concat())
                .unwrap()
        }));
        Self(if u8::arbitrary(g) % 8 == 0 {
            words.concat()
        } else {
            soup.join(" ")
        })
    }
}

#[test]
fn any_text_is_read_or_refused_at_a_place() {
    let property = |Mangled(text)| match text.parse::<Stm<Extended>>() {
        Ok(program) => {
            let clean = catawhile::format::<Extended>(&text, 40, ReadOptions::new()).unwrap();
            read(&program.to_string()) == program && read(&clean) == program
        }
        Err(error) => text.get(error.bytes()).is_some(),
    };
    check(3000, property as fn(_) -> _);
}
