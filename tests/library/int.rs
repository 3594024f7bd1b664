//! `Int` against `BigInt`, and `State`.

use std::hash::{BuildHasher, RandomState};

use catawhile::prelude::*;
use catawhile::{Limit, ParseIntError};
use num_bigint::BigInt;

use crate::reference::divide;
use crate::support::check;

fn agrees_with_big_integers(a: Int, b: Int) -> bool {
    let (x, y) = (BigInt::from(&a), BigInt::from(&b));
    let floor = divide(&x, &y).map(|(quotient, remainder)| (quotient.into(), remainder.into()));
    &a + &b == Int::from(&x + &y)
        && &a - &b == Int::from(&x - &y)
        && &a * &b == Int::from(&x * &y)
        && -&a == Int::from(-&x)
        && a.div_floor(&b).zip(a.mod_floor(&b)) == floor
        && a.cmp(&b) == x.cmp(&y)
        && a.bits() == x.bits()
        && a.to_string() == x.to_string()
        && a.to_string().parse() == Ok(a)
}

#[test]
fn arithmetic_is_exact() {
    check(agrees_with_big_integers as fn(_, _) -> _);
}

#[test]
fn arithmetic_is_exact_on_every_pair_around_the_word_s_edges() {
    let centres = [0, 1 << 63, -(1 << 63), 1 << 32, 3_037_000_500_i128];
    let edges = centres
        .map(|centre| centre - 2..=centre + 2)
        .into_iter()
        .flatten();
    for a in edges.clone() {
        for b in edges.clone() {
            assert!(agrees_with_big_integers(a.into(), b.into()), "{a} and {b}");
        }
    }
}

#[test]
fn numerals_are_decimal_or_binary() {
    for (text, value) in [
        ("09", 9),
        ("0b101", 5),
        ("-0b11", -3),
        ("+7", 7),
        ("−3", -3),
        ("-0", 0),
    ] {
        assert_eq!(text.parse::<Int>().unwrap(), value, "{text}");
    }
    for text in [
        "", "-", "0b", "0b12", "1_000", "1.5", " 1", "--1", "-+1", "٣",
    ] {
        assert_eq!(text.parse::<Int>(), Err(ParseIntError::Malformed), "{text}");
    }
}

#[test]
fn a_binary_numeral_is_the_fold_of_its_digits() {
    fn law(first: Vec<bool>, second: Vec<bool>, third: Vec<bool>) -> bool {
        let digits = [first, second, third].concat();
        let text: String = digits
            .iter()
            .map(|&one| if one { '1' } else { '0' })
            .collect();
        let value = digits
            .iter()
            .fold(BigInt::ZERO, |n, &one| 2 * n + u8::from(one));
        format!("0b0{text}").parse() == Ok(Int::from(value))
    }
    check(law as fn(_, _, _) -> _);
}

#[test]
fn a_long_numeral_is_read_exactly() {
    let value = BigInt::from(7).pow(30_000) * BigInt::from(10).pow(9_000) + 1_u8;
    assert_eq!(format!("000{value}").parse(), Ok(Int::from(value)));
}

#[test]
fn the_limit_on_a_numeral_s_bits_is_exact() {
    let limits = Limits::new().max_bits(100);
    let read = |n: i128| Int::parse_with(&format!("{:0>200}", n), &limits);
    assert_eq!(read((1 << 100) - 1), Ok(Int::from((1_i128 << 100) - 1)));
    assert_eq!(
        read(1 << 100),
        Err(ParseIntError::TooLarge(Limit::Bits(100)))
    );
    assert!("9".repeat(20_000_000).parse::<Int>().is_err());
}

#[test]
fn conversions_to_rust_integers_are_checked() {
    assert_eq!(u64::try_from(&Int::from(u64::MAX)), Ok(u64::MAX));
    let error = u8::try_from(Int::from(-1)).unwrap_err();
    assert_eq!(error.to_string(), "the integer does not fit in `u8`");
}

#[test]
fn collecting_a_state_is_setting_each_variable_in_turn() {
    fn law(pairs: Vec<(Var, Int)>) -> bool {
        let set = |state: State, (var, value): &(Var, Int)| state.with(var, value);
        let in_turn = pairs.iter().fold(State::new(), set);
        State::from_iter(pairs).iter().eq(in_turn.iter())
    }
    check(law as fn(_) -> _);
}

#[test]
fn listed_zeros_change_neither_equality_nor_hash() {
    fn law(state: State) -> bool {
        let (padded, hash) = (state.clone().with("unused", 0), RandomState::new());
        padded == state
            && hash.hash_one(&padded) == hash.hash_one(&state)
            && padded.with("unused", 1) != state
    }
    check(law as fn(_) -> _);
}
