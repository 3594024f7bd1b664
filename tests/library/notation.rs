//! A user's notation in the macros, and every way to name a language there.

use catawhile::fragments::{Division, Functional, Kernel, Numeral, Relation, Variable};
use catawhile::prelude::*;
use catawhile::{Name, WithHoles};

#[derive(Signature, PartialEq)]
enum Extras<K = ()> {
    #[syntax(Aexp = Var "++")]
    Increment(Var),
    #[syntax(Aexp = "let" Var "=" Aexp bind "in" Aexp)]
    Let(Var, K, K),
    #[syntax(Aexp = "gcd" "(" Aexp "," Aexp ")")]
    Gcd(K, K),
    #[syntax(Aexp = Aexp "**" Aexp, right = 120)]
    Power(K, K),
    #[syntax(Aexp = Name "[" Aexp "]")]
    Element(Name, K),
    #[syntax(Stm = Name "[" Aexp "]" ":=" Aexp)]
    Store(Name, K, K),
    #[syntax(Stm = "times" Aexp "do" Body)]
    Times(K, K),
    #[syntax(Stm = "break")]
    Break,
    #[syntax(Stm = "note" Int Text)]
    Note(Int, String),
    #[syntax(Stm = "let" (Var ":=" Aexp)","* "in" Body)]
    Bind(Vec<(Var, K)>, K),
}

language! { Mine = While + Functional + Extras }

macro_rules! same_as_the_reader {
    ($macro:ident in $language:ty; $text:literal, $($tokens:tt)*) => {
        assert_eq!($text.parse(), Ok($macro! { in $language; $($tokens)* }));
    };
}

fn var<L: Has<Variable>>(name: &str) -> Aexp<L> {
    Variable::term(name.into())
}

#[test]
fn the_macros_build_the_constructs_that_a_language_declares() {
    let increment = || Extras::increment("x".into());
    assert_eq!(aexp!(in Mine; x++ - x++), increment() - increment());
    assert_eq!(
        aexp!(in Mine; let x = 1 in x),
        Extras::let_("x".into(), 1.into(), var("x"))
    );
    assert_eq!(aexp!(in Mine; gcd(a, b)), Extras::gcd(var("a"), var("b")));
    assert_eq!(
        aexp!(in Mine; lcm(a)),
        Functional::apply("lcm".into(), vec![var("a")])
    );
    assert_eq!(
        stm!(in Mine; times 3 do break),
        Extras::times(3.into(), Extras::break_())
    );
}

#[test]
fn the_macros_and_the_reader_agree_on_a_user_s_notation() {
    same_as_the_reader!(aexp in Mine; "x+++y++*2", x+++y++*2);
    same_as_the_reader!(aexp in Mine; "2 ** 3 ** -a[i] * 4", 2 ** 3 ** -a[i] * 4);
    same_as_the_reader!(aexp in Mine; "let x = gcd(1, y) in x + x", let x = gcd(1, y) in x + x);
    same_as_the_reader!(stm in Mine; "a[0] := 1; note -2 \"hi\"", a[0] := 1; note -2 "hi");
    same_as_the_reader!(stm in Mine; "times 2 do (times := 1; break)", times 2 { times = 1; break; });
    same_as_the_reader!(stm in Mine; "let in let a := 1, b := 2, in skip", let in let a := 1, b := 2, in skip);
}

#[test]
fn a_symbol_is_found_in_the_body_of_another_macro() {
    macro_rules! twice {
        ($x:ident) => {
            aexp!(in Mine; $x++ + $x++)
        };
    }
    assert_eq!("y++ + y++".parse(), Ok(twice!(y)));
}

#[test]
fn a_postfix_symbol_is_printed_without_a_space() {
    assert_eq!(aexp!(in Mine; x++ - x++).to_string(), "x++ - x++");
}

#[test]
fn a_keyword_is_a_variable_where_its_construct_cannot_be() {
    assert_eq!(aexp!(in Mine; gcd + let), var("gcd") + var("let"));
    same_as_the_reader!(stm in While; "for i := forall to exists do skip", for i := forall to exists do skip);
}

#[test]
fn every_field_of_a_user_s_construct_can_be_spliced() {
    let (x, a, n, body) = (Var::new("x"), Name::new("a"), 3, stm!(in Mine; break));
    let program =
        stm! { in Mine; #a[#x++] := let #x = #n in #a[#x]; times #n do #body; note #n #("hi") };
    let text = "a[x++] := let x = 3 in a[x]; times 3 do break; note 3 \"hi\"";
    assert_eq!(text.parse(), Ok(program));
    assert_eq!("call a".parse(), Ok(stm! { call #a }));
}

language! { WithKernel = Core + Relation + Kernel }

#[test]
fn the_place_of_a_construct_settles_the_sort_of_its_spliced_child() {
    let (a, b) = (aexp!(in WithKernel; 1), bexp!(in WithKernel; true));
    let found = bexp!(in _; @run skip in #a < 2 && @run skip in @local x := #a in #b);
    let text = "(@run skip in 1) < 2 && (@run skip in (@local x := 1 in true))";
    assert_eq!(text.parse::<Bexp<WithKernel>>(), Ok(found));
}

#[test]
fn a_label_is_a_splice_or_any_word() {
    let out = Name::new("out");
    let found = stm!(in _; @label #out: (@jump break; @jump #out) landing @jump continue);
    let jump = |label: &str| Kernel::jump::<WithKernel>(label.into());
    assert_eq!(
        found,
        Kernel::landing(out, jump("break").then(jump("out")), jump("continue"))
    );
}

#[test]
fn a_language_may_give_a_built_in_token_another_use() {
    #[derive(Signature, PartialEq)]
    enum Other<K = ()> {
        #[syntax(Stm = Stm "||" Stm, left = 30)]
        Both(K, K),
        #[syntax(Stm = "either" Stm "or" Stm "end")]
        Either(K, K),
        #[syntax(Stm = "read" Aexp)]
        Show(K),
    }
    language! { Small = Core + Other }

    same_as_the_reader!(stm in Small; "x := 1 || read y + 1", x := 1 || read y + 1);
    same_as_the_reader!(stm in Small; "either skip; skip or skip end", either skip; skip or skip end);
}

#[test]
fn a_template_has_the_notation_of_its_language() {
    #[derive(Signature)]
    #[syntax(Stm = "twice" Body)]
    struct Twice<K = ()>(K);

    impl Desugar for Twice {
        type Into = Mine;

        fn desugar(Twice(body): Twice<Template<Mine>>) -> Template<Mine> {
            stm!(in WithHoles<Mine>; times 2 do #body).into()
        }
    }

    let expanded = Twice::expand(Twice(stm!(in Mine; break).into_fix()), Fix::wrap);
    assert_eq!(
        expanded.try_into(),
        Ok(Extras::times::<Mine>(2.into(), Extras::break_()))
    );
}

mod elsewhere {
    pub(super) mod inner {
        catawhile::prelude::language! { pub(crate) Exported = catawhile::While + outside_unless::Unless }
    }
}

#[test]
fn a_language_keeps_its_notation_under_any_path() {
    use elsewhere::inner::{self, Exported as Renamed};

    let expected: Stm<Renamed> = outside_unless::Unless::term(true.into(), Stm::default());
    let found = [
        stm!(in Renamed; unless true do skip),
        stm!(in inner::Exported; unless true do skip),
        stm!(in self::elsewhere::inner::Exported; unless true do skip),
        stm!(in crate::notation::elsewhere::inner::Exported; unless true do skip),
    ];
    assert!(
        found
            .iter()
            .all(|program| program.to_string() == expected.to_string())
    );
}

#[test]
fn a_type_that_is_no_macro_has_the_built_in_notation() {
    type Alias = Mine;
    trait Holder {
        type Language: HasCore;

        fn one() -> Aexp<Self::Language> {
            aexp!(in Self::Language; 1)
        }
    }
    impl Holder for () {
        type Language = Mine;
    }
    fn associated<T: Holder>() -> Aexp<T::Language> {
        aexp!(in T::Language; 1)
    }
    macro_rules! parameters {
        ($($name:ident)*) => {[$({
            fn one<$name: HasCore>() -> Aexp<$name> {
                aexp!(in $name; 1)
            }
            one()
        }),*]};
    }

    let one: Aexp<Mine> = Numeral::term(1.into());
    // All but the first are names of macros too: two languages, a fragment and two derives.
    let generic = parameters!(L Mine While Division Signature Default);
    let others = [
        aexp!(in Alias; 1),
        aexp!(in _; 1),
        <()>::one(),
        associated::<()>(),
    ];
    assert!(generic.iter().chain(&others).all(|found| *found == one));
}

#[test]
fn a_splice_can_name_the_language() {
    fn sum<L: HasCore>(next: &mut dyn FnMut() -> i32) -> Aexp<L> {
        macro_rules! x {
            () => {
                var::<L>("x")
            };
        }
        let inner = aexp!(in L; #(x!()) * 2);
        aexp!(in L; #(next()) + (#(Aexp::<L>::from(next())) + #(aexp!(in L; #inner - #(next())))))
    }
    let mut numbers = 1..;
    let found = sum::<Core>(&mut || numbers.next().unwrap());
    assert_eq!(found.to_string(), "1 + (2 + (x * 2 - 3))");
}

#[test]
fn a_replaced_fragment_gives_its_notation_up() {
    #[derive(Signature, PartialEq)]
    #[syntax(Aexp = Aexp "/" Aexp, left = 100)]
    struct Truncating<K = ()>(K, K);
    language! { Replaced = While - Division + Truncating }

    let halve = Stm::assign("x", Truncating::term(var("x"), 2.into()));
    assert_eq!(stm!(in Replaced; x /= 2), halve);
}
