//! The fast loop, for as long as every value fits a machine word.

use super::routine::Op;
use crate::runtime::{div_floor, mod_floor};

/// Roughly the most operations between two looks at the clock and the cancel switch.
const PATIENCE: usize = 1 << 22;

/// Runs from the operation `at`, and gives the index of the first that it leaves undone: one that
/// overflows, fails, or needs more than the registers. It also stops now and then for no reason.
pub(in crate::machine) fn run(
    ops: &[Op],
    words: &mut [i64],
    steps: &mut u64,
    mut at: usize,
) -> usize {
    let mut jumps = PATIENCE / ops.len() + 1;
    macro_rules! word {
        ($register:expr) => {
            words[$register as usize]
        };
    }
    macro_rules! set {
        ($to:expr, $value:expr) => {
            match $value {
                Some(value) => word!($to) = value,
                None => return at,
            }
        };
    }
    macro_rules! jump {
        ($condition:expr, $target:expr) => {
            if $condition {
                at = $target as usize;
                jumps -= 1;
                if jumps == 0 {
                    return at;
                }
                continue;
            }
        };
    }
    loop {
        match ops[at] {
            Op::Move(to, from) => word!(to) = word!(from),
            Op::Add(to, a, b) => set!(to, word!(a).checked_add(word!(b))),
            Op::Sub(to, a, b) => set!(to, word!(a).checked_sub(word!(b))),
            Op::Mul(to, a, b) => set!(to, word!(a).checked_mul(word!(b))),
            Op::Div(to, a, b) => set!(to, div_floor(word!(a), word!(b))),
            Op::Rem(to, a, b) => set!(to, mod_floor(word!(a), word!(b))),
            Op::Shift(to, a, bits) => word!(to) = word!(a) >> bits,
            Op::Mask(to, a, bits) => word!(to) = word!(a) & !(-1 << bits),
            Op::Jump(target) => jump!(true, target),
            Op::IfEqual(a, b, target) => jump!(word!(a) == word!(b), target),
            Op::IfUnequal(a, b, target) => jump!(word!(a) != word!(b), target),
            Op::IfLess(a, b, target) => jump!(word!(a) < word!(b), target),
            Op::IfAtMost(a, b, target) => jump!(word!(a) <= word!(b), target),
            Op::Charge(count) => match steps.checked_sub(count.into()) {
                Some(left) => *steps = left,
                None => return at,
            },
            Op::Load(..)
            | Op::Read(_)
            | Op::WriteInt(_)
            | Op::WriteBool(_)
            | Op::WriteText(_)
            | Op::Apply(..)
            | Op::Stray(_)
            | Op::Abort
            | Op::Discard
            | Op::End => return at,
        }
        at += 1;
    }
}
