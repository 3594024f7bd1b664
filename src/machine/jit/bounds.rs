//! A range analysis that finds the additions and subtractions that need no overflow check.
//!
//! A value is *tame* if it starts within ±2⁶², and each operation adds at most 2³¹ to its
//! magnitude. One call of native code does far fewer than 2³⁰ operations, so a tame value cannot
//! overflow. Loop counters are nearly always tame. Any other value is *wild*.

use std::collections::BTreeSet;

use super::region::Region;
use crate::machine::vm::{Op, Register, Routine, Use};

pub(super) const TAME_BITS: u32 = 62;

#[derive(Default)]
pub(super) struct Bounds {
    /// The indices of the operations that need no check.
    pub(super) safe: BTreeSet<usize>,
    /// The registers that must start within the bound. Native code checks them on entry.
    pub(super) assumed: BTreeSet<Register>,
}

pub(super) fn bounds(routine: &Routine, region: &Region) -> Bounds {
    // A call moves values between registers in ways that this analysis does not track.
    if region.has_calls {
        return Bounds::default();
    }
    let purpose = |register: Register| routine.registers[register as usize];
    let is_small =
        |register| matches!(purpose(register), Use::Constant(word) if i32::try_from(word).is_ok());
    // A scratch register is wild only until it gets a tame value. Any other register stays wild.
    let mut wild = BTreeSet::new();
    loop {
        let (mut bounds, mut is_settled) = (Bounds::default(), true);
        for at in region.ops.clone() {
            let op = routine.ops[at];
            let Some(to) = op.written() else { continue };
            let source = match op {
                Op::Move(_, a) => Some(a),
                Op::Add(_, a, b) | Op::Sub(_, a, b) if is_small(b) => Some(a),
                Op::Add(_, a, b) | Op::Sub(_, a, b) if is_small(a) => Some(b),
                _ => None,
            };
            let is_tame = match source.map(|source| (source, purpose(source))) {
                Some((source, Use::Constant(_))) => is_small(source),
                Some((source, _)) => !wild.contains(&source),
                None => {
                    matches!(op, Op::Shift(_, _, 1..) | Op::Mask(..))
                        || matches!(op, Op::Rem(_, _, b) if is_small(b))
                }
            };
            if is_tame {
                bounds.safe.insert(at);
                bounds
                    .assumed
                    .extend(source.filter(|source| purpose(*source) == Use::Lasting));
            }
            match (purpose(to), is_tame) {
                (Use::Scratch, true) => _ = wild.remove(&to),
                (Use::Scratch, false) => _ = wild.insert(to),
                (_, false) => is_settled &= !wild.insert(to),
                (_, true) => {}
            }
        }
        if is_settled {
            return bounds;
        }
    }
}
