//! Integers of any size, with a fast path for machine words.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;
use std::{fmt, ops};

use num_bigint::{BigInt, Sign};
use num_integer::Integer;

use super::large::Large;
use super::{Arithmetic, div_floor, mod_floor};

/// An integer of any size. It never wraps.
///
/// A value that fits a machine word is stored inline, and a larger one is reference-counted, so
/// clones are cheap.
///
/// ```
/// use catawhile::Int;
///
/// let big = Int::from(i64::MAX) + 1;
/// assert_eq!(big.to_string(), "9223372036854775808");
/// assert_eq!(big - 1, i64::MAX);
/// assert_eq!("-0b111".parse::<Int>()?.div_floor(&2.into()), Some(Int::from(-4)));
/// # Ok::<(), catawhile::ParseIntError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Repr);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Word(i64),
    /// Holds only values that do not fit a word, so each integer has one representation.
    Big(Arc<Large>),
}

impl Int {
    /// Zero.
    pub const ZERO: Self = Self(Repr::Word(0));

    /// Whether this is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.word() == Some(0)
    }

    /// The magnitude.
    #[must_use]
    pub fn abs(&self) -> Self {
        if *self < 0 { -self } else { self.clone() }
    }

    /// The number of binary digits in the magnitude: 0 for 0, and 3 for 5 and for -5.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Word(word) => (u64::BITS - word.unsigned_abs().leading_zeros()).into(),
            Repr::Big(big) => big.bits(),
        }
    }

    /// The quotient, rounded down. `None` if the divisor is zero.
    #[inline]
    pub fn div_floor(&self, divisor: &Self) -> Option<Self> {
        self.divide(divisor, div_floor, BigInt::div_floor)
    }

    /// The remainder of [`div_floor`](Self::div_floor), which has the divisor's sign.
    #[inline]
    pub fn mod_floor(&self, divisor: &Self) -> Option<Self> {
        self.divide(divisor, mod_floor, BigInt::mod_floor)
    }

    #[inline]
    fn divide(
        &self,
        divisor: &Self,
        words: impl Fn(i64, i64) -> Option<i64>,
        large: fn(&BigInt, &BigInt) -> BigInt,
    ) -> Option<Self> {
        match self.word().and_then(|a| words(a, divisor.word()?)) {
            Some(word) => Some(word.into()),
            None => (!divisor.is_zero()).then(|| self.slowly(divisor, large)),
        }
    }

    /// Tries `self op= other` in place, and returns whether it could. That needs a large, unshared
    /// `self`, and an addition, a subtraction or a multiplication by a word.
    pub(super) fn update_in_place(&mut self, operator: Arithmetic, other: &Self) -> bool {
        let Repr::Big(shared) = &mut self.0 else {
            return false;
        };
        let Some(big) = Arc::get_mut(shared) else {
            return false;
        };
        match (operator, other.word()) {
            (Arithmetic::Add, _) => big.update(|big| *big += &*other.as_big()),
            (Arithmetic::Sub, _) => big.update(|big| *big -= &*other.as_big()),
            (Arithmetic::Mul, Some(word)) => big.update(|big| *big *= word),
            _ => return false,
        }
        if let Ok(word) = i64::try_from(&**big) {
            self.0 = Repr::Word(word);
        }
        true
    }

    #[inline]
    pub(crate) fn word(&self) -> Option<i64> {
        match self.0 {
            Repr::Word(word) => Some(word),
            Repr::Big(_) => None,
        }
    }

    /// A cheap hash, which costs O(1) whatever the integer's size.
    #[inline]
    pub(super) fn fingerprint(&self) -> u64 {
        match &self.0 {
            Repr::Word(word) => *word as u64,
            Repr::Big(big) => big.iter_u64_digits().next().unwrap_or(0) ^ big.bits(),
        }
    }

    /// Estimates the bytes of a copy of `values`, as if none were shared.
    pub(crate) fn memory(values: &[Self]) -> usize {
        values
            .iter()
            .map(|value| {
                size_of::<Self>()
                    + if let Repr::Big(big) = &value.0 {
                        big.bytes()
                    } else {
                        0
                    }
            })
            .sum()
    }

    fn as_big(&self) -> Cow<'_, BigInt> {
        match &self.0 {
            Repr::Word(word) => Cow::Owned(BigInt::from(*word)),
            Repr::Big(big) => Cow::Borrowed(big),
        }
    }

    #[cold]
    #[inline(never)]
    fn slowly(&self, other: &Self, operation: fn(&BigInt, &BigInt) -> BigInt) -> Self {
        operation(&self.as_big(), &other.as_big()).into()
    }
}

impl Default for Int {
    fn default() -> Self {
        Self::ZERO
    }
}

macro_rules! arithmetic {
    ($($trait:ident $method:ident $checked:ident;)*) => {$(
        impl ops::$trait for &Int {
            type Output = Int;

            #[inline]
            fn $method(self, other: Self) -> Int {
                match self.word().and_then(|a| a.$checked(other.word()?)) {
                    Some(word) => Int(Repr::Word(word)),
                    None => self.slowly(other, |a, b| ops::$trait::$method(a, b)),
                }
            }
        }

        impl<T: Into<Int>> ops::$trait<T> for Int {
            type Output = Int;

            #[inline]
            fn $method(self, other: T) -> Int {
                ops::$trait::$method(&self, &other.into())
            }
        }
    )*};
}

arithmetic! {
    Add add checked_add;
    Sub sub checked_sub;
    Mul mul checked_mul;
}

impl ops::Neg for &Int {
    type Output = Int;

    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl ops::Neg for Int {
    type Output = Int;

    fn neg(self) -> Int {
        -&self
    }
}

impl Ord for Int {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        let beyond_words = |big: &BigInt| big.sign().cmp(&Sign::NoSign);
        match (&self.0, &other.0) {
            (Repr::Word(a), Repr::Word(b)) => a.cmp(b),
            (Repr::Big(a), Repr::Big(b)) => BigInt::cmp(a, b),
            (Repr::Big(a), Repr::Word(_)) => beyond_words(a),
            (Repr::Word(_), Repr::Big(b)) => beyond_words(b).reverse(),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq<i64> for Int {
    fn eq(&self, other: &i64) -> bool {
        self.word() == Some(*other)
    }
}

impl PartialOrd<i64> for Int {
    fn partial_cmp(&self, other: &i64) -> Option<Ordering> {
        Some(self.cmp(&Self::from(*other)))
    }
}

impl From<BigInt> for Int {
    fn from(big: BigInt) -> Self {
        Self(i64::try_from(&big).map_or_else(|_| Repr::Big(Arc::new(Large::new(big))), Repr::Word))
    }
}

impl From<&Int> for Int {
    fn from(int: &Int) -> Self {
        int.clone()
    }
}

impl From<&Int> for BigInt {
    fn from(int: &Int) -> Self {
        int.as_big().into_owned()
    }
}

/// An [`Int`] does not fit the Rust integer type that it was converted to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the integer does not fit in `{0}`")]
pub struct IntOutOfRange(&'static str);

macro_rules! conversions {
    ($($primitive:ident)*) => {$(
        impl From<$primitive> for Int {
            #[inline]
            fn from(n: $primitive) -> Self {
                i64::try_from(n).map_or_else(|_| BigInt::from(n).into(), |word| Self(Repr::Word(word)))
            }
        }

        impl TryFrom<&Int> for $primitive {
            type Error = IntOutOfRange;

            #[inline]
            fn try_from(int: &Int) -> Result<Self, IntOutOfRange> {
                let converted = match &int.0 {
                    Repr::Word(word) => Self::try_from(*word).ok(),
                    Repr::Big(big) => Self::try_from(&***big).ok(),
                };
                converted.ok_or(IntOutOfRange(stringify!($primitive)))
            }
        }

        impl TryFrom<Int> for $primitive {
            type Error = IntOutOfRange;

            fn try_from(int: Int) -> Result<Self, IntOutOfRange> {
                Self::try_from(&int)
            }
        }
    )*};
}

conversions!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Word(word) => fmt::Display::fmt(word, f),
            Repr::Big(big) => fmt::Display::fmt(&***big, f),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
