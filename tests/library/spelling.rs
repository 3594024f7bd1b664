//! Every course's way to write While: each reads as the clean form, and formats to it.

use catawhile::fragments::*;
use catawhile::prelude::*;
use catawhile::{Bodies, Engine, ReadOptions, decode, format};
use quickcheck::{Arbitrary, Gen};

use crate::support::{CASES, Operators, generator};

/// Writes terms in a random style, sharing nothing with the library's printer.
struct Speller<'g> {
    g: &'g mut Gen,
    assigns_with_equals: bool,
    closes_loops: bool,
    closes_ifs: bool,
    shouts: bool,
    braces_are_comments: bool,
    comments: usize,
}

/// Tokens, and how tightly they hold together: 0 for a sequence, 9 for an atom.
type Spelt = (Vec<String>, u8);

impl<'g> Speller<'g> {
    fn new(g: &'g mut Gen) -> Self {
        let [
            assigns_with_equals,
            closes_loops,
            closes_ifs,
            shouts,
            braces_are_comments,
        ] = [(); 5].map(|()| bool::arbitrary(g));
        Self {
            g,
            assigns_with_equals,
            closes_loops,
            closes_ifs,
            shouts,
            braces_are_comments,
            comments: 0,
        }
    }

    fn one_of(&mut self, ways: &str) -> Vec<String> {
        let way = *self.g.choose(&Vec::from_iter(ways.split(' '))).unwrap();
        vec![if self.shouts {
            way.to_uppercase()
        } else {
            way.to_owned()
        }]
    }

    fn at_least(&mut self, level: u8, (tokens, own): Spelt) -> Vec<String> {
        let is_bracketed = own < level || u8::arbitrary(self.g) < 16;
        if is_bracketed {
            [vec!["(".into()], tokens, vec![")".into()]].concat()
        } else {
            tokens
        }
    }

    fn infix(&mut self, left: Spelt, ways: &str, level: u8, right: Spelt) -> Spelt {
        (
            [
                self.at_least(level, left),
                self.one_of(ways),
                self.at_least(level + 1, right),
            ]
            .concat(),
            level,
        )
    }

    fn group(&mut self, tokens: Vec<String>) -> Vec<String> {
        let pairs = [["(", ")"], ["begin", "end"], ["{", "}"]];
        let [open, close] = *self
            .g
            .choose(&pairs[..3 - usize::from(self.braces_are_comments)])
            .unwrap();
        let last = Vec::from_iter(bool::arbitrary(self.g).then(|| ";".to_owned()));
        [self.one_of(open), tokens, last, self.one_of(close)].concat()
    }

    fn body(&mut self, keyword: &str, is_closed: bool, (tokens, level): Spelt) -> Vec<String> {
        let tokens = if is_closed || level == 9 {
            tokens
        } else {
            self.group(tokens)
        };
        let may_omit =
            tokens[0] == "{" && !is_closed && keyword != "else" && bool::arbitrary(self.g);
        if may_omit {
            tokens
        } else {
            [self.one_of(keyword), tokens].concat()
        }
    }

    fn closer(&mut self, is_closed: bool, ways: &str) -> Vec<String> {
        match (is_closed, self.closes_loops && self.closes_ifs) {
            (false, _) => Vec::new(),
            (true, false) => self.one_of(ways),
            (true, true) => self.one_of(&format!("{ways} end")),
        }
    }

    fn conditional(&mut self, b: Spelt, yes: Spelt, no: Option<Spelt>) -> Spelt {
        let is_closed = self.closes_ifs;
        let head = [self.one_of("if"), b.0, self.body("then", is_closed, yes)].concat();
        let tail = no
            .map(|no| self.body("else", is_closed, no))
            .unwrap_or_default();
        ([head, tail, self.closer(is_closed, "fi endif")].concat(), 1)
    }

    fn layer(&mut self, layer: <Operators as Signature>::Layer<Spelt>) -> Spelt {
        let me = std::cell::RefCell::new(self);
        let infix = |left, ways, level, right| me.borrow_mut().infix(left, ways, level, right);
        let word = |ways| me.borrow_mut().one_of(ways);
        junction!(
            |Numeral(n)| (
                vec![if n < 0 {
                    n.to_string()
                } else {
                    format!("0{n}")
                }],
                9
            ),
            |Variable(x)| (vec![x.to_string()], 9),
            |Add(a, b)| infix(a, "+", 6, b),
            |Sub(a, b)| infix(a, "- −", 6, b),
            |Mul(a, b)| infix(a, "* × ⋆", 7, b),
            |layer: Division<_>| match layer {
                Division::Div(a, b) => infix(a, "/", 7, b),
                Division::Rem(a, b) => infix(a, "%", 7, b),
            },
            |Negate(a)| ([word("- −"), me.borrow_mut().at_least(10, a)].concat(), 8),
            |layer: Compare<_>| match layer {
                Compare::Equal(a, b) => infix(a, "= ==", 5, b),
                Compare::AtMost(a, b) => infix(a, "<= ≤", 5, b),
            },
            |layer: Relation<_>| match layer {
                Relation::Unequal(a, b) => infix(a, "!= ≠ <> #", 5, b),
                Relation::Less(a, b) => infix(a, "<", 5, b),
                Relation::Greater(a, b) => infix(a, ">", 5, b),
                Relation::AtLeast(a, b) => infix(a, ">= ≥", 5, b),
            },
            |layer: Logic<_>| match layer {
                Logic::True => (word("true"), 9),
                Logic::False => (word("false"), 9),
                Logic::Not(b) => (
                    [word("! ¬ ~ not"), me.borrow_mut().at_least(4, b)].concat(),
                    4
                ),
                Logic::And(a, b) => infix(a, "&& & ∧ /\\ and", 3, b),
            },
            |Or(a, b)| infix(a, "|| | ∨ \\/ or", 2, b),
            |Skip| (word("skip"), 9),
            |Assign(x, a): Assign<Spelt>| {
                let ways = if me.borrow().assigns_with_equals {
                    "="
                } else {
                    ":= ≔ ←"
                };
                ([vec![x.to_string()], word(ways), a.0].concat(), 9)
            },
            |Seq(first, rest): Seq<Spelt>| {
                let first = if first.1 == 0 {
                    me.borrow_mut().group(first.0)
                } else {
                    first.0
                };
                ([first, word("; \n ;\r\n"), rest.0].concat(), 0)
            },
            |If(b, yes, no)| me.borrow_mut().conditional(b, yes, Some(no)),
            |IfThen(b, yes)| me.borrow_mut().conditional(b, yes, None),
            |WhileDo(b, body): WhileDo<Spelt>| {
                let mut me = me.borrow_mut();
                let is_closed = me.closes_loops;
                (
                    [
                        me.one_of("while"),
                        b.0,
                        me.body("do", is_closed, body),
                        me.closer(is_closed, "od done endwhile"),
                    ]
                    .concat(),
                    1,
                )
            },
        )(layer)
    }

    /// The text, with numbered comments here and there.
    fn text(&mut self, program: &Stm<Operators>) -> String {
        let (tokens, _) = program.cata(|layer| self.layer(layer));
        let mut text = String::new();
        for token in tokens {
            let number = self.comments;
            let comment = match u8::arbitrary(self.g) % 40 {
                0 => format!("/* note{number}. */"),
                1 => format!("(* note{number}.\n*)"),
                2 if self.braces_are_comments => format!("{{ note{number}. It's prose }}"),
                3 if token == ";" => format!("// note{number}.\n"),
                4 if token == ";" => format!("# note{number}.\n\n"),
                5 if token == ";" => format!("\n-- note{number}.\n"),
                _ => String::new(),
            };
            self.comments += usize::from(!comment.is_empty());
            text += &token;
            if !token.ends_with('\n') {
                text += self.g.choose(&[" ", " ", "\t", "\u{a0}"]).unwrap();
            }
            text += &comment;
        }
        // A line break within a comment is one too, and `#` first on a line compares nothing.
        text.replace("\n*)#", "*)#")
            .replace("\n*)", if text.contains('#') { " *)" } else { "\n*)" })
    }
}

#[test]
fn a_random_term_in_a_random_spelling_reads_back_and_formats_with_its_comments() {
    let g = &mut generator();
    for _ in 0..4 * CASES {
        let (program, width) = (
            Stm::<Operators>::arbitrary(g),
            20 + usize::from(u8::arbitrary(g) / 4),
        );
        let mut speller = Speller::new(g);
        let text = speller.text(&program);
        let program = program.widen::<While>();
        let options = || ReadOptions::new().bodies(Bodies::Short);
        assert_eq!(
            Stm::parse_with(&text, options()).as_ref(),
            Ok(&program),
            "{text}"
        );

        let clean = format::<While>(&text, width, options()).unwrap();
        assert_eq!(clean.parse(), Ok(program), "{clean}");
        assert_eq!(
            format::<While>(&clean, width, ReadOptions::new()).unwrap(),
            clean,
            "{text}"
        );
        let places = Vec::from_iter(
            (0..speller.comments).map(|number| clean.find(&format!("note{number}."))),
        );
        assert!(
            places.is_sorted() && !places.contains(&None),
            "{text}\n{clean}"
        );
    }
}

#[test]
fn spellings_beyond_the_core_mean_the_clean_form() {
    for (text, clean) in [
        (
            "x -= 1 - 2; y *= 1 + 2",
            "x := x - (1 - 2); y := y * (1 + 2)",
        ),
        ("skip [] skip □ abort", "skip or skip or abort"),
        (
            "assert x = 1 or y = 2 or (x := 1)",
            "(assert x = 1 || y = 2) or x := 1",
        ),
        ("print x < 1 or print -1", "(print x < 1) or (print -1)"),
        (
            "begin var x := 1\n proc p is skip\n call p end",
            "begin var x := 1; proc p is skip; call p end",
        ),
        (
            "for i = 1 to 3 do x += i; skip endfor",
            "for i := 1 to 3 do (x := x + i; skip)",
        ),
        ("if (x = 1) # why\nthen x := 1 # 2", "if x = 1 then x := 1"),
        (
            "if true { skip } elif false { abort } x := 1",
            "(if true then skip else if false then abort); x := 1",
        ),
        (
            "x := 1\npar := 2\nint := 3\nod := end",
            "x := 1; `par` := 2; `int` := 3; `od` := `end`",
        ),
        ("while true do od; begin end", "while true do skip; skip"),
        ("write(‘a’); write 'b''\\n'", "write \"a\"; write \"b'\\n\""),
        (
            "while true do\n  if true then skip else skip;\n  abort\nend",
            "while true do ((if true then skip else skip); abort)",
        ),
        (
            "while true do\n  if true then skip;\n    abort\n  end",
            "while true do if true then (skip; abort)",
        ),
    ] {
        assert_eq!(text.parse::<Stm>(), Ok(clean.parse().unwrap()), "{text}");
    }
}

#[test]
fn what_could_mean_two_things_is_refused() {
    for (text, says) in [
        (
            "if true then\n  x := 1\n  y := 2",
            "`--bodies long` reads `if true then (x := 1; y := 2)`",
        ),
        (
            "if true then\n\tx := 1;\n\ty := 2\nelse skip",
            "`--bodies short` reads `(if true then x := 1); y := 2`",
        ),
        ("try skip\ncatch\n  x := 1;\n  y := 2", "--bodies"),
        (
            "while true do if true then skip; abort end",
            "write `od` to close a loop",
        ),
        (
            "x = 0; assert x == 1 or y = 2",
            "write `||` for a condition",
        ),
        (
            "{ prose. } while true do { x := 1 } y := 2",
            "group statements with `( )`",
        ),
    ] {
        let error = text.parse::<Stm>().unwrap_err();
        assert!(
            error.help().is_some_and(|help| help.contains(says)),
            "{text}: {error:?}"
        );
    }
}

#[test]
fn the_usual_slips_get_their_place_and_a_remedy() {
    for (text, at, remedy) in [
        ("y = 2; x := 1", "=", "write `:=`"),
        ("x == 1", "==", "assigns with `:=`"),
        ("if x := 1 then skip", ":=", "compares with `=`"),
        ("if x < 1 skip", "skip", "put `then`"),
        ("while x < 1\n  x := 2", "x", "put `do`"),
        ("while x < 1 do (skip", "", "close it"),
        ("while x do skip", "x", "compare it"),
        ("x := 1 y := 2", "y", "put `;`"),
        (
            "whlie x < 1 do skip",
            "x",
            "`whlie` is meant as a keyword, write `while`",
        ),
        ("if true thn skip", "thn", "write `then`"),
        ("if true then skip\nels skip", "skip", "write `else`"),
        ("x := a[1]", "[", "no arrays"),
        ("x := y < 1 ? 2 : 3", "y < 1", "no conditional expression"),
        ("call p(1)", "(", "no parameters"),
        ("int x = 1;", "=", "only lists names"),
        // The reading that gets furthest has the error.
        ("WHILE true DO skip; x := * OD", "*", ""),
        ("{ Prose. } skip; x := * 2", "*", ""),
        ("while true do { x := 1 + * 2 }\ny := 1", "*", ""),
        ("while true do while true do skip od; skip", "", "close it"),
    ] {
        let error = text.parse::<Stm>().unwrap_err();
        assert_eq!(&text[error.bytes()], at, "{text}: {error:?}");
        assert!(
            error.help().unwrap_or_default().contains(remedy),
            "{text}: {error:?}"
        );
    }
}

#[test]
fn a_keyword_is_offered_only_if_the_text_then_reads_further() {
    for (text, offered) in [
        ("nat x; x := 1", None),
        ("fun fib(n) is skip", None),
        ("x := 1; y := fib(x)", None),
        ("x := a mod b", None),
        ("while a > 0 do a := a mod b; skip", None),
        ("if a mod 2 = 0 then skip", None),
        ("if true then skip; fib(3)", None),
        ("while true do skip; skip doen", Some("done")),
        ("if nat x = 1 then skip", Some("not")),
        ("WHILE true DO skip; SKPI OD", Some("skip")),
        ("whlie x < 1 do if x < 2 thn skip", Some("while")),
    ] {
        let error = text.parse::<Stm>().unwrap_err();
        let hint = error
            .help()
            .and_then(|help| help.split_once("as a keyword, write "));
        assert_eq!(
            hint.map(|(_, word)| word.trim_matches('`')),
            offered,
            "{text}"
        );
    }
}

#[test]
fn every_engine_says_where_a_run_failed() {
    for (text, at) in [
        ("x := 1; y := 2 + (x + 1) / (x - 1)", "(x + 1) / (x - 1)"),
        ("while true do assert x + 1 = 2", "assert x + 1 = 2"),
        ("skip; abort", "abort"),
        ("skip; read x", "read x"),
        ("begin proc p is call q; call p end", "call q"),
        ("try x := 1 / 0 catch raise e", "raise e"),
        ("begin x := 1 % 0 handle other: abort end", "1 % 0"),
    ] {
        let program: Stm = text.parse().unwrap();
        for engine in Engine::taking(&program) {
            let error = engine
                .run_with(
                    &program,
                    &State::new(),
                    Options::new().input(std::io::empty()),
                )
                .unwrap_err();
            assert_eq!(
                error.span().map(|span| &text[span.bytes()]),
                Some(at),
                "{engine}"
            );
        }
    }
    assert_eq!("  x := 1".parse(), Ok(stm! { x := 1 }));
}

#[test]
fn bytes_that_are_no_text_are_refused_at_their_place() {
    let big_endian = Vec::from_iter("\u{feff}x ≔ 𝑥".encode_utf16().flat_map(u16::to_be_bytes));
    assert_eq!(decode(&big_endian).unwrap(), "x ≔ 𝑥");
    assert_eq!(decode(b"\x93a\x94 \x80\x9f\xff").unwrap(), "“a” €Ÿÿ");
    for (bytes, offset) in [
        (&b"x\0:\0=\0"[..], 1),
        (b"\xff\xfex\0y", 4),
        (b"\xff\xfex\0\x00\xd8", 4),
        (b"\xff\xfe\0\0x\0\0\0", 0),
        (b"\xc3\xa9 \xe9", 3),
        (b"\xef\xbb\xbf\xe9", 3),
        (b"ab\x81", 2),
    ] {
        assert_eq!(decode(bytes).unwrap_err().offset(), offset, "{bytes:?}");
    }
}
