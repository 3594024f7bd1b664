//! A user's language, with operators and with sugar on the kernel.

use catawhile::ReadOptions;
use catawhile::equivalence::{self, Comparison};

use super::*;

operator! {
    pub(crate) fn gcd(mut a: Int, mut b: Int) -> Int {
        while let Some(quotient) = a.div_floor(&b) {
            (a, b) = (b.clone(), a - quotient * b);
        }
        a
    }
}

operator! { pub(crate) fn even(n: Int) -> bool { n.div_floor(&2.into()).is_some_and(|half| half * 2 == n) } }

operator! { pub(crate) fn pick(first: bool, a: Int, b: Int) -> Int { if first { a } else { b } } }

operator! {
    #[syntax(Aexp = Aexp "^" Aexp, right = 120)]
    pub(crate) fn power(base: Int, exponent: Int) -> Result<Int, &'static str> {
        let exponent = u8::try_from(&exponent).map_err(|_| "bad_exponent")?;
        Ok((0..exponent).fold(Int::from(1), |power, _| power * &base))
    }
}

#[derive(Signature, Debug, PartialEq)]
pub(crate) enum Sugar<K = ()> {
    #[syntax(Stm = "times" Aexp "do" Body)]
    Times(K, K),
    #[syntax(Stm = "swap" Var "," Var)]
    Swap(Var, Var),
    #[syntax(Aexp = "let" Var "=" Aexp bind "in" Aexp)]
    Let(Var, K, K),
    #[syntax(Stm = "twice" Body)]
    Twice(K),
    #[syntax(Stm = "scramble" Var)]
    Scramble(Var),
    #[syntax(Stm = "leave")]
    Leave,
    #[syntax(Stm = "shout")]
    Shout,
    #[syntax(Stm = "clear")]
    Clear,
}

language! { pub(crate) Plain = While + Kernel }

impl Desugar for Sugar {
    type Into = Plain;

    fn desugar(layer: Sugar<Template<Plain>>) -> Template<Plain> {
        let t = Self::fresh_var("t");
        match layer {
            Sugar::Times(n, s) => {
                stm!(in _; @local #t := #n in while #t > 0 do (#t := #t - 1; #s)).into()
            }
            Sugar::Swap(x, y) => stm!(in _; @local #t := #x in (#x := #y; #y := #t)).into(),
            Sugar::Let(x, a, body) => aexp!(in _; @local #x := #a in #body).into(),
            Sugar::Twice(s) => stm!(in _; #s; #s).into(),
            Sugar::Scramble(x) => stm!(in _; havoc #x).into(),
            Sugar::Leave => Kernel::jump("break".into()).into(),
            Sugar::Shout => stm!(in _; write 1).into(),
            Sugar::Clear => stm!(in _; total := 0).into(),
        }
    }
}

language! { pub(crate) Mine = Plain + Sugar + Gcd + Even + Pick + Power }

pub(crate) fn read_mine(text: &str) -> Triple {
    Triple::parse_for::<Mine>(text, ReadOptions::new()).unwrap()
}

pub(crate) fn comparison(first: &str, second: &str) -> Comparison {
    let [first, second]: [Stm<Mine>; 2] = [first, second].map(|text| text.parse().unwrap());
    Comparison::of(&first, &second)
}

#[track_caller]
pub(crate) fn assert_equivalent(first: &str, second: &str) {
    let comparison = comparison(first, second);
    let mut verdicts =
        (TIME_LIMITS.into_iter()).map(|seconds| within(seconds).compare(&comparison).unwrap());
    let verdict = verdicts.find(|verdict| !matches!(verdict, equivalence::Verdict::Unknown(_)));
    assert!(
        matches!(verdict, Some(equivalence::Verdict::Equivalent)),
        "{first}: {verdict:?}"
    );
}
