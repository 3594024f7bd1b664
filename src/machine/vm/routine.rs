//! The register machine's code.

use std::collections::HashSet;
use std::sync::Arc;

use super::pauses::Pauses;
use crate::runtime::{Int, Name, Operator, State, Stop, Var};
use crate::scheme::Span;

pub(in crate::machine) type Register = u32;

/// The index of an operation; or, until the routine is finished, the number of a label.
pub(super) type Target = u32;

/// One operation. The destination comes first. A box is named by a register that holds its handle.
#[derive(Debug, Clone, Copy)]
pub(in crate::machine) enum Op {
    Move(Register, Register),
    Add(Register, Register, Register),
    Sub(Register, Register, Register),
    Mul(Register, Register, Register),
    Div(Register, Register, Register),
    Rem(Register, Register, Register),
    /// Floor division by 2 to this power.
    Shift(Register, Register, u8),
    /// The remainder modulo 2 to this power.
    Mask(Register, Register, u8),
    Jump(Target),
    IfEqual(Register, Register, Target),
    IfUnequal(Register, Register, Target),
    IfLess(Register, Register, Target),
    IfAtMost(Register, Register, Target),
    /// Counts this many steps.
    Charge(u32),
    /// Loads one of [`Routine::numerals`].
    Load(Register, u32),
    Read(Register),
    WriteInt(Register),
    WriteBool(Register),
    /// Writes one of [`Routine::texts`].
    WriteText(u32),
    /// Gives the value of one of [`Routine::applications`].
    Apply(Register, u32),
    /// Makes one of [`Routine::host_calls`].
    Host(Register, u32),
    /// `to = box[index]`
    Get(Register, Register, Register),
    /// `box[index] = value`
    Set(Register, Register, Register),
    Length(Register, Register),
    /// Reads a box's integer.
    Unbox(Register, Register),
    /// Stores an integer in a box.
    Rebox(Register, Register),
    /// Copies the second box's value to the first.
    Copy(Register, Register),
    /// `box = array(length, value)`
    Fill(Register, Register, Register),
    /// Stores in a box the array whose cells are one of [`Routine::lists`].
    List(Register, u32),
    WriteBoxed(Register),
    /// Makes one of [`Routine::calls`].
    Call(u32),
    /// Returns a value from the current call. The number identifies the routine that contains this
    /// operation.
    #[cfg_attr(
        not(feature = "jit"),
        expect(dead_code, reason = "Only native code needs the number.")
    )]
    Return(Register, u32),
    /// Like `Return`, with no value.
    #[cfg_attr(
        not(feature = "jit"),
        expect(dead_code, reason = "Only native code needs the number.")
    )]
    Leave(u32),
    /// Stops with one of [`Routine::failures`].
    Fail(u32),
    End,
}

/// What a register is for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::machine) enum Use {
    /// A variable, or a position on AM's stack.
    Lasting,
    /// A temporary within an expression. It is read once, before any jump.
    Scratch,
    /// It is never written.
    Constant(i64),
}

/// Where a variable is.
#[derive(Debug, Clone, Copy)]
pub(super) enum Storage {
    Register(Register),
    /// In the box whose handle this register has.
    Boxed(Register),
}

impl Storage {
    pub(super) fn register(self) -> Option<Register> {
        match self {
            Self::Register(register) => Some(register),
            Self::Boxed(_) => None,
        }
    }
}

/// A call site.
pub(in crate::machine) struct Call {
    /// The number of the routine that is called.
    pub(in crate::machine) callee: u32,
    pub(super) name: Name,
    /// The index of the routine's first operation. `resume` is that of the operation after the
    /// call.
    pub(in crate::machine) entry: usize,
    pub(in crate::machine) resume: usize,
    /// The registers to save on the stack: the caller's live operands, and the callee's own
    /// registers.
    pub(in crate::machine) saved: Vec<Register>,
    /// The `(to, from)` moves that start the call. No register is both a source and a destination.
    pub(in crate::machine) moves: Vec<(Register, Register)>,
    /// The registers that each receive the handle of a new box.
    pub(in crate::machine) boxes: Vec<Register>,
    /// The register for the return value, if that is used.
    pub(in crate::machine) result: Option<Register>,
}

/// A call site of a host function.
pub(super) struct HostCall {
    pub(super) name: Name,
    pub(super) arguments: Vec<HostArgument>,
    pub(super) wants_value: bool,
}

#[derive(Clone, Copy)]
pub(super) enum HostArgument {
    Integer(Register),
    /// A variable that may hold an array. `copy` has the handle of a box with what the variable held
    /// when the argument was evaluated, and `variable` has that of its own box.
    Variable {
        copy: Register,
        variable: Register,
    },
}

/// A `try` or a `handle`.
pub(super) struct Handler {
    /// `None` stands for any.
    pub(super) exception: Option<Name>,
    pub(super) target: Target,
    /// The index of the enclosing handler in the same routine.
    pub(super) outer: Option<usize>,
}

/// A whole program. Its last operation is `End`.
#[derive(Default)]
pub(in crate::machine) struct Routine {
    pub(in crate::machine) ops: Vec<Op>,
    pub(in crate::machine) registers: Vec<Use>,
    pub(super) globals: Vec<(Var, Storage)>,
    /// How many boxes there are outside any call.
    pub(super) boxes: usize,
    pub(in crate::machine) calls: Vec<Call>,
    /// Whether it declares or calls a routine, so that the scope rule matters.
    pub(super) has_calls: bool,
    pub(super) handlers: Vec<Handler>,
    /// A sorted table of ranges. Each entry gives the innermost handler from that operation's index
    /// on.
    pub(super) protection: Vec<(usize, Option<usize>)>,
    pub(super) failures: Vec<Stop>,
    /// For each array literal, the registers of its cells.
    pub(super) lists: Vec<Vec<Register>>,
    /// The numerals that fit no machine word.
    pub(super) numerals: Vec<Int>,
    pub(super) texts: Vec<Arc<str>>,
    /// Each application of an operator, with the registers from which it takes its operands.
    pub(super) applications: Vec<(Operator, Vec<Register>)>,
    pub(super) host_calls: Vec<HostCall>,
    /// The source spans of the operations that can fail or reach a limit, sorted by index.
    pub(super) spans: Vec<(usize, Span)>,
    /// The variables that may hold arrays. `given_arrays` are those that were passed to `lower`.
    pub(super) arrays: HashSet<Var>,
    pub(super) given_arrays: Vec<Var>,
    /// The pause points. It is empty unless the routine counts steps.
    pub(super) pauses: Pauses,
}

impl Op {
    #[cfg(feature = "jit")]
    pub(in crate::machine) fn written(self) -> Option<Register> {
        match self {
            Self::Move(to, _)
            | Self::Add(to, ..)
            | Self::Sub(to, ..)
            | Self::Mul(to, ..)
            | Self::Div(to, ..)
            | Self::Rem(to, ..)
            | Self::Shift(to, ..)
            | Self::Mask(to, ..)
            | Self::Load(to, _)
            | Self::Apply(to, _)
            | Self::Host(to, _)
            | Self::Get(to, ..)
            | Self::Length(to, _)
            | Self::Unbox(to, _)
            | Self::Read(to) => Some(to),
            _ => None,
        }
    }

    /// Whether native code for it reads a box.
    #[cfg(feature = "jit")]
    pub(in crate::machine) fn uses_box(self) -> bool {
        use Op::{Copy, Get, Length, Rebox, Set, Unbox};
        matches!(
            self,
            Get(..) | Set(..) | Length(..) | Unbox(..) | Rebox(..) | Copy(..)
        )
    }

    pub(in crate::machine) fn target_mut(&mut self) -> Option<&mut Target> {
        match self {
            Self::Jump(target)
            | Self::IfEqual(.., target)
            | Self::IfUnequal(.., target)
            | Self::IfLess(.., target)
            | Self::IfAtMost(.., target) => Some(target),
            _ => None,
        }
    }
}

impl Routine {
    /// Whether it can run from `start`: each of its variables that is an array there must be able
    /// to hold one.
    pub(in crate::machine) fn takes(&self, start: &State) -> bool {
        let fits = |(var, _): &(Var, Storage)| {
            start.find_array(var).is_none() || self.arrays.contains(var)
        };
        start.arrays().len() == 0 || self.globals.iter().all(fits)
    }

    /// The start of the handler that catches `exception` at the operation `at`, if the same routine
    /// has one.
    pub(super) fn handler(&self, at: usize, exception: &Name) -> Option<usize> {
        let changes = &self.protection[..self.protection.partition_point(|(from, _)| *from <= at)];
        let outward = std::iter::successors(changes.last()?.1, |&it| self.handlers[it].outer);
        let mut handlers = outward.map(|index| &self.handlers[index]);
        let found = handlers.find(|it| {
            it.exception
                .as_ref()
                .is_none_or(|wanted| wanted == exception)
        });
        Some(found?.target as usize)
    }

    pub(super) fn span(&self, at: usize) -> Option<Span> {
        let found = self.spans.binary_search_by_key(&at, |(index, _)| *index);
        Some(self.spans[found.ok()?].1)
    }

    /// The span of the operation `at`, or else of the next that has one, or else the last span.
    pub(super) fn nearest_span(&self, at: usize) -> Option<Span> {
        let next = self.spans.partition_point(|(index, _)| *index < at);
        let (_, span) = self.spans.get(next).or(self.spans.last())?;
        Some(*span)
    }
}
