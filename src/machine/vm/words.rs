//! The interpreter's fast loop, which runs for as long as every value fits a machine word.

use super::memory::Memory;
use super::routine::{Call, Op, Register};
use crate::runtime::{div_floor, mod_floor};

/// Roughly the most operations between two checks of the time limit and the cancel flag.
const PATIENCE: isize = 1 << 22;

/// Runs from the operation `at`, and returns the index of the first that it cannot do, such as one
/// that overflows, fails or needs more memory. It also returns periodically, so that limits are
/// checked.
pub(in crate::machine) fn run(
    ops: &[Op],
    calls: &[Call],
    words: &mut [i64],
    memory: &mut Memory,
    at: usize,
) -> usize {
    // Boxes and calls need more CPU registers, so code without them gets a specialised loop.
    match calls.is_empty() && memory.boxes.is_empty() {
        true => interpret::<false>(ops, calls, words, memory, at, |_, _, _| None),
        false => interpret::<true>(ops, calls, words, memory, at, |_, _, _| None),
    }
}

/// Like [`run`], but `host` executes each [`Op::Host`], or returns `None` to stop before it.
pub(super) fn run_with_host(
    ops: &[Op],
    calls: &[Call],
    words: &mut [i64],
    memory: &mut Memory,
    at: usize,
    host: impl FnMut(Register, u32, &mut [i64]) -> Option<()>,
) -> usize {
    interpret::<true>(ops, calls, words, memory, at, host)
}

#[inline(never)]
fn interpret<const HAS_MEMORY: bool>(
    ops: &[Op],
    calls: &[Call],
    words: &mut [i64],
    memory: &mut Memory,
    mut at: usize,
    mut host: impl FnMut(Register, u32, &mut [i64]) -> Option<()>,
) -> usize {
    // Only jumps update this budget. A backward jump costs the operations that it repeats, and a
    // forward jump refunds those that it skips, so the interval does not depend on the program's
    // length.
    let mut patience = PATIENCE;
    macro_rules! word {
        ($register:expr) => {
            words[$register as usize]
        };
    }
    macro_rules! boxed {
        ($register:expr) => {
            memory.boxes[word!($register) as usize]
        };
    }
    macro_rules! or_stop {
        ($value:expr) => {
            match $value {
                Some(value) => value,
                None => return at,
            }
        };
    }
    macro_rules! jump {
        ($condition:expr, $target:expr) => {
            if $condition {
                let target = $target as usize;
                patience += target as isize - (at as isize + 1);
                at = target;
                if patience < 0 {
                    return at;
                }
                continue;
            }
        };
    }
    loop {
        match ops[at] {
            Op::Move(to, from) => word!(to) = word!(from),
            Op::Add(to, a, b) => word!(to) = or_stop!(word!(a).checked_add(word!(b))),
            Op::Sub(to, a, b) => word!(to) = or_stop!(word!(a).checked_sub(word!(b))),
            Op::Mul(to, a, b) => word!(to) = or_stop!(word!(a).checked_mul(word!(b))),
            Op::Div(to, a, b) => word!(to) = or_stop!(div_floor(word!(a), word!(b))),
            Op::Rem(to, a, b) => word!(to) = or_stop!(mod_floor(word!(a), word!(b))),
            Op::Shift(to, a, bits) => word!(to) = word!(a) >> bits,
            Op::Mask(to, a, bits) => word!(to) = word!(a) & !(-1 << bits),
            Op::Jump(target) => jump!(true, target),
            Op::IfEqual(a, b, target) => jump!(word!(a) == word!(b), target),
            Op::IfUnequal(a, b, target) => jump!(word!(a) != word!(b), target),
            Op::IfLess(a, b, target) => jump!(word!(a) < word!(b), target),
            Op::IfAtMost(a, b, target) => jump!(word!(a) <= word!(b), target),
            Op::Charge(count) => {
                memory.steps_left = or_stop!(memory.steps_left.checked_sub(count.into()))
            }
            // A wildcard pattern here would add a range check to every dispatch.
            Op::Get(..)
            | Op::Set(..)
            | Op::Length(..)
            | Op::Unbox(..)
            | Op::Rebox(..)
            | Op::Copy(..)
            | Op::Call(_)
            | Op::Return(..)
            | Op::Leave(_)
                if !HAS_MEMORY =>
            {
                return at;
            }
            Op::Get(to, a, index) => {
                let (array, index) = (&boxed!(a), word!(index) as usize);
                word!(to) = *or_stop!(array.cells.words.get(index).filter(|_| array.is_array));
            }
            Op::Set(a, index, value) => {
                let (array, index) = (&mut boxed!(a), word!(index) as usize);
                *or_stop!(array.cells.words.get_mut(index).filter(|_| array.is_array)) =
                    word!(value);
            }
            Op::Length(to, a) => word!(to) = boxed!(a).length as i64,
            Op::Unbox(to, from) if !boxed!(from).is_array => {
                word!(to) = boxed!(from).cells.words[0]
            }
            Op::Rebox(to, from) if !boxed!(to).is_array => boxed!(to).cells.words[0] = word!(from),
            Op::Copy(to, from) if !(boxed!(to).is_array || boxed!(from).is_array) => {
                boxed!(to).cells.words[0] = boxed!(from).cells.words[0];
            }
            Op::Host(to, index) => or_stop!(host(to, index, words)),
            Op::Call(index) => jump!(true, or_stop!(enter(calls, index, words, memory))),
            Op::Return(value, _) => jump!(
                true,
                or_stop!(leave(calls, Some(word!(value)), words, memory))
            ),
            Op::Leave(_) => jump!(true, or_stop!(leave(calls, None, words, memory))),
            Op::Unbox(..)
            | Op::Rebox(..)
            | Op::Copy(..)
            | Op::Fill(..)
            | Op::List(..)
            | Op::Load(..)
            | Op::Read(_)
            | Op::WriteInt(_)
            | Op::WriteBool(_)
            | Op::WriteBoxed(_)
            | Op::WriteText(_)
            | Op::Apply(..)
            | Op::Fail(_)
            | Op::End => return at,
        }
        at += 1;
    }
}

/// Makes a call and returns the callee's entry point. `None` if it needs memory or is too deep.
#[inline(always)]
fn enter(calls: &[Call], index: u32, words: &mut [i64], memory: &mut Memory) -> Option<usize> {
    let call = Some(&calls[index as usize]).filter(|call| call.boxes.is_empty())?;
    let top = memory.top + call.saved.len() + 1;
    let (own, frame) = memory
        .stack
        .words
        .get_mut(memory.top..top)?
        .split_last_mut()?;
    (memory.calls_left, memory.top) = (memory.calls_left.checked_sub(1)?, top);
    *own = index.into();
    // This and `leave` use an index, since `zip` is not inlined in a build without LTO.
    for (slot, &register) in call.saved.iter().enumerate() {
        frame[slot] = words[register as usize];
    }
    for &(parameter, argument) in &call.moves {
        words[parameter as usize] = words[argument as usize];
    }
    Some(call.entry)
}

/// Returns from the current call, and gives the operation after it. `None` if the return must fail
/// or free boxes.
#[inline(always)]
fn leave(
    calls: &[Call],
    value: Option<i64>,
    words: &mut [i64],
    memory: &mut Memory,
) -> Option<usize> {
    let (&index, below) = memory.stack.words[..memory.top].split_last()?;
    let call = Some(&calls[index as usize]).filter(|call| call.boxes.is_empty())?;
    if let Some(to) = call.result {
        words[to as usize] = value?;
    }
    (memory.calls_left, memory.top) = (memory.calls_left + 1, below.len() - call.saved.len());
    let frame = &below[memory.top..];
    for (slot, &register) in call.saved.iter().enumerate() {
        words[register as usize] = frame[slot];
    }
    Some(call.resume)
}
