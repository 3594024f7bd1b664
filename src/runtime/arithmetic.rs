//! The arithmetic operators, and division on machine words.

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Arithmetic {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
}

/// The quotient, rounded down. `None` if the divisor is zero or the quotient overflows.
#[inline]
pub(crate) fn div_floor(a: i64, b: i64) -> Option<i64> {
    if b > 0 {
        return Some(a.div_euclid(b));
    }
    Some(a.checked_div(b)? - i64::from(a % b > 0))
}

/// The remainder of [`div_floor`]. `None` in the same cases.
#[inline]
pub(crate) fn mod_floor(a: i64, b: i64) -> Option<i64> {
    if b > 0 {
        return Some(a.rem_euclid(b));
    }
    let remainder = a.checked_rem(b)?;
    Some(if remainder > 0 {
        remainder + b
    } else {
        remainder
    })
}
