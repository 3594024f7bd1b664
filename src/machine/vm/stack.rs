//! A compile-time model of AM's stack, used while lowering.
//!
//! Each entry is an unevaluated expression. Code for it is emitted when it is used, or before any
//! side effect. In the latter case the entry is *settled*: its value goes to the *home* register of
//! its stack position.

use super::emitter::{Emitter, Expression, ExpressionNode};
use super::routine::{Op, Register, Use};
use crate::runtime::Kind;

/// How many entries of the enclosing stack the code inside a `BRANCH` or `LOOP` may pop.
const REACH: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) expression: Expression,
    pub(super) kind: Kind,
    pub(super) can_fail: bool,
}

/// A snapshot of the top of a settled stack, for checking that control-flow paths agree where they
/// meet.
#[derive(Clone)]
pub(super) struct Shape {
    outer_floor: usize,
    entries: Vec<Entry>,
}

#[derive(Default)]
pub(super) struct Stack {
    entries: Vec<Entry>,
    homes: Vec<Register>,
    settled: usize,
    /// How many positions have home registers that are still live. An unsettled entry can read the
    /// registers of the entries that it was built from.
    computed: usize,
    /// Entries below this position may not be popped.
    floor: usize,
}

impl Stack {
    pub(super) fn push(&mut self, entry: Entry) {
        self.entries.push(entry);
    }

    /// Pushes the value that an operation has just put in [`next_home`](Self::next_home). The stack
    /// must be settled.
    pub(super) fn push_result(&mut self, kind: Kind, out: &mut Emitter) {
        let home = self.next_home(out);
        self.entries.push(Entry {
            expression: out.node(ExpressionNode::Register(home)),
            kind,
            can_fail: false,
        });
        (self.settled, self.computed) = (self.entries.len(), self.entries.len());
    }

    pub(super) fn computed(&self) -> usize {
        self.computed
    }

    pub(super) fn homes(&self) -> &[Register] {
        &self.homes
    }

    pub(super) fn pop_any(&mut self) -> Option<Entry> {
        let top = (self.entries.len() > self.floor).then(|| self.entries.pop())?;
        self.settled = self.settled.min(self.entries.len());
        top
    }

    pub(super) fn pop(&mut self, kind: Kind) -> Option<Entry> {
        self.pop_any().filter(|top| top.kind == kind)
    }

    /// The entry `depth` positions below the top.
    pub(super) fn peek(&self, depth: usize) -> Option<Entry> {
        self.entries.iter().rev().nth(depth).copied()
    }

    /// The register of the next entry to be pushed.
    pub(super) fn next_home(&mut self, out: &mut Emitter) -> Register {
        self.home(self.entries.len(), out)
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// The registers of the entries from this position on, which must be settled.
    pub(super) fn homes_from(&self, position: usize) -> &[Register] {
        &self.homes[position..self.entries.len()]
    }

    /// Emits code to evaluate every unsettled entry into its home register, from the bottom up.
    pub(super) fn settle(&mut self, out: &mut Emitter) {
        for position in self.settled..self.entries.len() {
            let (home, entry) = (self.home(position, out), &mut self.entries[position]);
            match entry.kind {
                Kind::Integer => out.evaluate(entry.expression, home),
                Kind::Truth => out.evaluate_truth(entry.expression, home),
            }
            (entry.expression, entry.can_fail) = (out.node(ExpressionNode::Register(home)), false);
        }
        (self.settled, self.computed) = (self.entries.len(), self.entries.len());
    }

    /// Swaps the top two entries without evaluating them. This is valid only if the next
    /// instruction pops both.
    pub(super) fn exchange_operands(&mut self) -> Option<()> {
        let (top, next) = (self.pop_any()?, self.pop_any()?);
        self.entries.extend([top, next]);
        Some(())
    }

    /// Settles the stack, and emits code to swap the top two values.
    pub(super) fn exchange(&mut self, out: &mut Emitter) -> Option<()> {
        self.settle(out);
        let next = (self.entries.len().checked_sub(2)).filter(|&next| next >= self.floor)?;
        let ([a, b], spare) = ([self.homes[next], self.homes[next + 1]], out.scratch(0));
        for op in [Op::Move(spare, a), Op::Move(a, b), Op::Move(b, spare)] {
            out.emit(op, None);
        }
        let kinds = (self.entries[next + 1].kind, self.entries[next].kind);
        (self.entries[next].kind, self.entries[next + 1].kind) = kinds;
        Some(())
    }

    /// Starts nested code, which may pop up to `REACH` entries, or none if `is_sealed`.
    pub(super) fn open(&mut self, is_sealed: bool) -> Shape {
        let reach = if is_sealed { 0 } else { REACH };
        let outer_floor = self.floor;
        self.floor = outer_floor.max(self.entries.len().saturating_sub(reach));
        Shape {
            outer_floor,
            entries: self.entries[self.floor..].to_vec(),
        }
    }

    pub(super) fn has(&self, shape: &Shape) -> bool {
        let kind = |entry: &Entry| entry.kind;
        self.entries[self.floor..]
            .iter()
            .map(kind)
            .eq(shape.entries.iter().map(kind))
    }

    /// Restores `shape` to start another path, and saves in `shape` the stack that this path ended
    /// with.
    pub(super) fn swap(&mut self, shape: &mut Shape) {
        let ended = self.entries.split_off(self.floor);
        self.entries
            .extend(std::mem::replace(&mut shape.entries, ended));
        (self.settled, self.computed) = (self.entries.len(), self.entries.len());
    }

    /// Ends nested code without checking the stack's shape.
    pub(super) fn release(&mut self, shape: &Shape) {
        self.floor = shape.outer_floor;
    }

    /// Ends nested code, or returns `None` if the stack does not match `shape`.
    pub(super) fn close(&mut self, shape: &Shape) -> Option<()> {
        self.has(shape).then(|| self.floor = shape.outer_floor)
    }

    fn home(&mut self, position: usize, out: &mut Emitter) -> Register {
        while self.homes.len() <= position {
            self.homes.push(out.register(Use::Lasting));
        }
        self.homes[position]
    }
}
