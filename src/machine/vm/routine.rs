//! The register machine's code.

use std::sync::Arc;

use crate::runtime::{Int, Operator, Var};
use crate::scheme::Span;

pub(in crate::machine) type Register = u32;

/// The index of an operation; or, until the routine is finished, the number of a label.
pub(super) type Target = u32;

/// One operation. The register that it writes comes first.
#[derive(Debug, Clone, Copy)]
pub(in crate::machine) enum Op {
    Move(Register, Register),
    Add(Register, Register, Register),
    Sub(Register, Register, Register),
    Mul(Register, Register, Register),
    Div(Register, Register, Register),
    Rem(Register, Register, Register),
    /// Division by 2 to this power.
    Shift(Register, Register, u8),
    /// The remainder of that.
    Mask(Register, Register, u8),
    Jump(Target),
    IfEqual(Register, Register, Target),
    IfUnequal(Register, Register, Target),
    IfLess(Register, Register, Target),
    IfAtMost(Register, Register, Target),
    /// Counts so many steps.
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
    /// Fails with the jump to one of [`Routine::texts`], which nothing receives.
    Stray(u32),
    Abort,
    Discard,
    End,
}

/// What a register is for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::machine) enum Use {
    /// A variable, or a place on AM's stack.
    Lasting,
    /// A part of an expression. It is read once, before any jump.
    Scratch,
    /// It is never written.
    Constant(i64),
}

/// A whole program. Its last operation is `End`.
#[derive(Default)]
pub(in crate::machine) struct Routine {
    pub(in crate::machine) ops: Vec<Op>,
    pub(in crate::machine) registers: Vec<Use>,
    pub(super) globals: Vec<(Var, Register)>,
    /// Those that fit no machine word.
    pub(super) numerals: Vec<Int>,
    pub(super) texts: Vec<Arc<str>>,
    /// Each operator with the registers of its operands, which it empties.
    pub(super) applications: Vec<(Operator, Vec<Register>)>,
    /// The places of the operations that can fail, by index.
    pub(super) spans: Vec<(usize, Span)>,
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
            | Self::Read(to) => Some(to),
            _ => None,
        }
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
    pub(super) fn span(&self, at: usize) -> Option<Span> {
        let found = self.spans.binary_search_by_key(&at, |(index, _)| *index);
        Some(self.spans[found.ok()?].1)
    }
}
