//! Parsing numerals.

use std::str::FromStr;

use num_bigint::{BigInt, BigUint};

use super::{Int, Limit, Limits};

/// Text is not a numeral, or is one beyond the limit on bits.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseIntError {
    /// It is not decimal digits, or `0b` and binary digits, after an optional sign.
    #[error("expected an integer such as 42, -7 or 0b101")]
    Malformed,
    /// It has too many bits.
    #[error("{0}")]
    TooLarge(Limit),
}

impl ParseIntError {
    pub(crate) fn limit(&self) -> Option<Limit> {
        match self {
            Self::TooLarge(limit) => Some(*limit),
            Self::Malformed => None,
        }
    }
}

impl Int {
    /// Reads a decimal or binary (`0b101`) numeral with an optional sign. A numeral whose length
    /// alone puts it beyond [`Limits::max_bits`] is refused before it is converted.
    pub fn parse_with(text: &str, limits: &Limits) -> Result<Self, ParseIntError> {
        let (negative, unsigned) = match text.strip_prefix(['-', '−']) {
            Some(rest) => (true, rest),
            None => (false, text.strip_prefix('+').unwrap_or(text)),
        };
        let (radix, digits) = unsigned
            .strip_prefix("0b")
            .map_or((10, unsigned), |bits| (2, bits));
        if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
            return Err(ParseIntError::Malformed);
        }

        let too_large = ParseIntError::TooLarge(Limit::Bits(limits.bits));
        let significant = digits.trim_start_matches('0');
        let fewest_bits = significant.len().saturating_sub(1) as f64 * f64::from(radix).log2();
        if fewest_bits > limits.bits as f64 {
            return Err(too_large);
        }
        let magnitude = match u64::from_str_radix(digits, radix) {
            Ok(word) => Self::from(word),
            Err(_) => BigInt::from(value_of(significant.as_bytes(), radix)).into(),
        };
        if magnitude.bits() > limits.bits {
            return Err(too_large);
        }
        Ok(if negative { -magnitude } else { magnitude })
    }
}

/// Reads a numeral under the default [`Limits`].
impl FromStr for Int {
    type Err = ParseIntError;

    fn from_str(text: &str) -> Result<Self, ParseIntError> {
        Self::parse_with(text, &Limits::new())
    }
}

/// num-bigint parses decimal in quadratic time, so long numerals are split in half recursively.
fn value_of(digits: &[u8], radix: u32) -> BigUint {
    const SHORT: usize = 4096;
    if radix == 2 || digits.len() <= SHORT {
        return BigUint::parse_bytes(digits, radix).expect("the digits were checked");
    }
    let low_length = u32::try_from(digits.len() / 2).unwrap_or(u32::MAX);
    let (high, low) = digits.split_at(digits.len() - low_length as usize);
    ((value_of(high, radix) * BigUint::from(5_u8).pow(low_length)) << low_length)
        + value_of(low, radix)
}
