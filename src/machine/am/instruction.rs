use std::sync::Arc;

use super::Code;
use crate::runtime::{Int, Var};
use crate::scheme::{Signature, Span};

/// One instruction of AM, with `C` for the code within it.
///
/// A binary instruction replaces the top of the stack, `z1`, and the next, `z2`, by `z1 op z2`.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Instruction<C = Code> {
    /// `PUSH-n` pushes `n`.
    Push(Int),
    /// `TRUE` pushes `tt`.
    True,
    /// `FALSE` pushes `ff`.
    False,
    /// `FETCH-x` pushes the value of `x`.
    Fetch(Var),
    /// `STORE-x` pops into `x`.
    Store(Var),
    /// `ADD`
    Add,
    /// `SUB`
    Sub,
    /// `MULT`
    Mult,
    /// `DIV` rounds down, and fails if `z2` is 0.
    Div,
    /// `MOD` is the remainder of `DIV`.
    Mod,
    /// `EQ` compares integers.
    Eq,
    /// `LE`
    Le,
    /// `AND`
    And,
    /// `NEG` negates a truth value.
    Neg,
    /// `NOOP` does nothing.
    Noop,
    /// `DUP` pushes the top again.
    Dup,
    /// `POP` drops the top.
    Pop,
    /// `ABORT` fails the run.
    Abort,
    /// `DISCARD` ends the run as [discarded](crate::Stop::Discarded).
    Discard,
    /// `READ` pushes the next integer of the input.
    Read,
    /// `WRITE` pops an integer or a truth value, and writes it.
    Write,
    /// `WRITE-"text"` writes the text.
    WriteText(Arc<str>),
    /// `BRANCH(c1,c2)` pops a truth value, and goes on with `c1` or `c2`.
    Branch(C, C),
    /// `LOOP(c1,c2)` becomes `c1:BRANCH(c2:LOOP(c1,c2),NOOP)`.
    Loop(C, C),
}

/// Instructions as they are stored: in one flat sequence, where the code within one comes right
/// after it, and only its length is kept. Nothing that walks this needs recursion.
pub(in crate::machine) type Flat = Instruction<usize>;

/// What the compiler knows of an instruction that its text does not say.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::machine) struct Note {
    /// Where its failure is blamed.
    pub(in crate::machine) span: Option<Span>,
    pub(in crate::machine) role: Role,
}

/// What an instruction is to the register machine. AM takes no notice.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::machine) enum Role {
    #[default]
    Plain,
    /// It belongs to the step of the instruction before.
    Continues,
    /// A `STORE` that makes a new local variable.
    Declares,
    /// A `NOOP` where the latest local variable ends.
    EndsScope,
}

/// The signature of instructions, for mapping over the code within one.
pub(super) type Instructions = Instruction<()>;

impl Flat {
    pub(super) fn can_fail(&self) -> bool {
        matches!(
            self,
            Self::Div
                | Self::Mod
                | Self::Abort
                | Self::Discard
                | Self::Read
                | Self::Write
                | Self::WriteText(_)
        )
    }
}
