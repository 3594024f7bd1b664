//! Recognises the patterns of AM code that can be lowered as plain expressions, without evaluating
//! their operands first.

use crate::machine::am::{Flat, Instruction};
use crate::runtime::Access;

/// Whether the instruction is a `SWAP` whose two values the next one takes.
pub(super) fn exchanges_operands(flat: &[Flat], at: usize) -> bool {
    use Instruction::{Add, Div, Eq, Le, Mod, Mult, Sub, Swap};
    matches!(
        flat[at..],
        [Swap, Add | Sub | Mult | Div | Mod | Eq | Le, ..]
    )
}

/// The length of `c`, if the instruction is `BRANCH(c,FALSE)`.
pub(super) fn conjoined(flat: &[Flat], at: usize) -> Option<usize> {
    match flat[at] {
        Instruction::Branch(length, 1) if flat[at + 1 + length] == Instruction::False => {
            Some(length)
        }
        _ => None,
    }
}

/// Prefix sums of the instructions that do more than compute a value.
pub(super) fn effects_before(flat: &[Flat]) -> Vec<u32> {
    use Instruction::{Add, And, Div, Eq, False, Fetch, Le, Mod, Mult, Neg, Push, Sub, True};
    let counts = flat.iter().enumerate().scan(0, |count, (at, instruction)| {
        let computes = matches!(
            instruction,
            Push(_)
                | True
                | False
                | Fetch(_)
                | Add
                | Sub
                | Mult
                | Div
                | Mod
                | Eq
                | Le
                | And
                | Neg
                | Instruction::Array(Access::Get | Access::Length, _)
        );
        *count +=
            u32::from(!(computes || exchanges_operands(flat, at)) && conjoined(flat, at).is_none());
        Some(*count)
    });
    std::iter::once(0).chain(counts).collect()
}
