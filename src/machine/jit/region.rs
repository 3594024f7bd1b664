//! Which parts of a routine become native code.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::machine::vm::{Call, Op, Register, Routine, Use};
use crate::runtime::sorting;

const MAX_LENGTH: usize = 2000;
const MAX_TOTAL: usize = 20_000;
/// The most variables to keep in CPU registers, which is about as many as the processor has spare.
const MAX_CACHED: usize = 10;

/// A loop, with the loops in it; or a whole program that has calls.
pub(super) struct Region {
    pub(super) ops: Range<usize>,
    pub(super) loops: Vec<Range<usize>>,
    /// The indices of its entry points. The first is its start.
    pub(super) entries: BTreeSet<usize>,
    /// Whether calls and returns are compiled too, rather than left to the interpreter.
    pub(super) has_calls: bool,
}

pub(super) fn target(mut op: Op) -> Option<usize> {
    op.target_mut().map(|target| *target as usize)
}

pub(super) fn regions(routine: &Routine) -> Vec<Region> {
    let loops = outermost_loops(&routine.ops);
    if routine.calls.is_empty() || size_with_calls(routine).is_none_or(|size| size > MAX_TOTAL) {
        return loops;
    }
    let loops = Vec::from_iter(loops.into_iter().flat_map(|region| region.loops));
    let entries =
        (routine.calls.iter().map(|call| call.entry)).chain(loops.iter().map(|each| each.start));
    vec![Region {
        ops: 0..routine.ops.len(),
        entries: entries.chain([0]).collect(),
        loops,
        has_calls: true,
    }]
}

/// Estimates the size of the routine with the code for each call expanded at the call and at each
/// matching return. `None` if the routine is too long to compile whole.
fn size_with_calls(routine: &Routine) -> Option<usize> {
    let ops = Some(&routine.ops).filter(|ops| ops.len() <= MAX_LENGTH)?;
    let ends = |call: &Call| {
        let is_own = |op: &&Op| matches!(op, Op::Return(_, callee) | Op::Leave(callee) if *callee == call.callee);
        ops.iter().filter(is_own).count()
    };
    let calls = routine
        .calls
        .iter()
        .map(|call| (4 + call.saved.len()) * (1 + ends(call)));
    Some(ops.len() + calls.sum::<usize>())
}

fn outermost_loops(ops: &[Op]) -> Vec<Region> {
    // The last jump back to an operation ends the loop that starts there.
    let ends = BTreeMap::from_iter(ops.iter().enumerate().filter_map(|(at, op)| {
        target(*op)
            .filter(|&head| head <= at && at - head < MAX_LENGTH)
            .map(|head| (head, at + 1))
    }));
    let mut regions: Vec<Region> = Vec::new();
    for (head, end) in ends {
        match regions.last_mut().filter(|outer| head < outer.ops.end) {
            Some(outer) => {
                outer.ops.end = outer.ops.end.max(end);
                outer.loops.push(head..end);
                outer.entries.insert(head);
            }
            None => regions.push(Region {
                ops: head..end,
                loops: Vec::from_iter(Some(head..end)),
                entries: BTreeSet::from([head]),
                has_calls: false,
            }),
        }
    }
    let mut room = MAX_TOTAL;
    regions.retain(|region| {
        room.checked_sub(region.ops.len())
            .inspect(|left| room = *left)
            .is_some()
    });
    regions
}

impl Region {
    /// The loop-invariant arithmetic operations, if an innermost loop starts at `head`.
    pub(super) fn invariant(&self, head: usize, routine: &Routine) -> Vec<usize> {
        let mut from_head = self.loops.iter().skip_while(|each| each.start != head);
        let (Some(body), next) = (from_head.next(), from_head.next()) else {
            return Vec::new();
        };
        // A call can change any register, and returns into the middle of the loop.
        let is_call = |op: &Op| matches!(op, Op::Call(_) | Op::Return(..) | Op::Leave(_));
        if next.is_some_and(|next| next.start < body.end)
            || routine.ops[body.clone()].iter().any(is_call)
        {
            return Vec::new();
        }
        let mut changing = BTreeSet::from_iter(
            routine.ops[body.clone()]
                .iter()
                .filter_map(|op| op.written()),
        );
        let is_invariant = |at: &usize| {
            let op = routine.ops[*at];
            let is_same = matches!(op, Op::Add(_, a, b) | Op::Sub(_, a, b) | Op::Mul(_, a, b) if !changing.contains(&a) && !changing.contains(&b));
            match op
                .written()
                .filter(|to| routine.registers[*to as usize] == Use::Scratch)
            {
                Some(scratch) if is_same => _ = changing.remove(&scratch),
                scratch => changing.extend(scratch),
            }
            is_same
        };
        body.clone().filter(is_invariant).collect()
    }

    /// The registers to keep in CPU registers: the most used ones, with more weight for inner
    /// loops.
    pub(super) fn cached(&self, routine: &Routine) -> Vec<Register> {
        let mut weights = BTreeMap::<Register, u64>::new();
        for at in self.ops.clone() {
            let depth = self.loops.iter().filter(|each| each.contains(&at)).count();
            for register in registers(routine.ops[at]) {
                *weights.entry(register).or_default() += 1 << (3 * depth.min(12));
            }
        }
        let mut used = Vec::from_iter(weights);
        used.retain(|(register, _)| routine.registers[*register as usize] == Use::Lasting);
        sorting::sort_by_key(&mut used, |(_, weight)| Reverse(*weight));
        used.into_iter()
            .take(MAX_CACHED)
            .map(|(register, _)| register)
            .collect()
    }
}

fn registers(op: Op) -> Vec<Register> {
    match op {
        Op::Add(to, a, b)
        | Op::Sub(to, a, b)
        | Op::Mul(to, a, b)
        | Op::Div(to, a, b)
        | Op::Get(to, a, b)
        | Op::Set(to, a, b)
        | Op::Rem(to, a, b) => vec![to, a, b],
        Op::Move(a, b)
        | Op::Length(a, b)
        | Op::Unbox(a, b)
        | Op::Rebox(a, b)
        | Op::Shift(a, b, _)
        | Op::Mask(a, b, _)
        | Op::IfEqual(a, b, _)
        | Op::IfUnequal(a, b, _)
        | Op::IfLess(a, b, _)
        | Op::IfAtMost(a, b, _) => vec![a, b],
        _ => Vec::new(),
    }
}
