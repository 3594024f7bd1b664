//! The instruction set of AM.

use std::sync::Arc;

use super::{Code, Control};
use crate::runtime::{Access, Int, Name, Operator, Var};
use crate::scheme::{Signature, Span};

/// One instruction of AM. `C` is the type of its nested code.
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
    /// `SWAP` exchanges the top and the next.
    Swap,
    /// `APPLY-f` replaces the operands of `f`, of which the last is on top, by its value.
    Apply(Operator),
    /// `ENTER-x` pops into a new variable `x`, which hides the one that there was.
    Enter(Var),
    /// `LEAVE` ends the latest variable that `ENTER` made.
    Leave,
    /// `RECEIVE-l(c1,c2)` becomes `c1:RECEIVE-l(ε,c2)`. The last instruction is the target of any
    /// `EXIT-l` within `c1`, and does nothing if it is reached normally.
    Receive(Name, C, C),
    /// `EXIT-l` jumps to the `c2` of the nearest enclosing `RECEIVE-l`, and drops the values pushed
    /// and the variables entered since that began. If there is no such `RECEIVE`, the run fails.
    Exit(Name),
    /// `LIST-n-a`, `FILL-a`, `INDEX-a`, `UPDATE-a` or `LENGTH-a` does that access to the array `a`.
    /// It pops its operands, of which the last is on top. `FETCH`, `STORE` and `WRITE` take a whole array.
    Array(Access, Var),
    /// `CALL-f[a,*]` replaces the arguments of the [host](crate::host) function `f`, of which the
    /// last is on top, by its value. The brackets name each argument that is a plain variable, so
    /// that the function can change its array; `*` stands for any other argument.
    Call(Name, Arc<[Option<Var>]>),
    /// `INVOKE-p[a,*]` is the same, but pushes no value.
    Invoke(Name, Arc<[Option<Var>]>),
    /// An instruction that cannot be parsed, and appears only in code for the register machine.
    #[doc(hidden)]
    Control(Arc<Control>, C, C),
}

/// An instruction as it is stored. Code is one flat sequence, in which nested code directly follows
/// its instruction, and the instruction holds only the lengths. So no traversal needs recursion.
pub(in crate::machine) type Flat = Instruction<usize>;

/// The compiler's metadata on an instruction, which is not part of the code's text.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::machine) struct Note {
    /// The source span to report if it fails or reaches a limit.
    pub(in crate::machine) span: Option<Span>,
    /// Whether the register machine counts it as part of another instruction's step.
    pub(in crate::machine) is_uncounted: bool,
}

/// The signature of instructions, for mapping over the code within one.
pub(super) type Instructions = Instruction<()>;

impl Flat {
    pub(super) fn can_fail(&self) -> bool {
        match self {
            Self::Div | Self::Mod | Self::Abort | Self::Discard | Self::Exit(_) => true,
            Self::Read | Self::Write | Self::WriteText(_) => true,
            Self::Call(..) | Self::Invoke(..) => true,
            // Even an operator that never raises may loop or panic if it runs without the guard
            // before it.
            Self::Apply(_) | Self::Control(..) => true,
            Self::Array(access, _) => *access != Access::Length,
            _ => false,
        }
    }

    /// Whether the order of this instruction and another operand can be observed. Division does not
    /// count, since every division by zero fails in the same way.
    pub(super) fn has_effect(&self) -> bool {
        match self {
            Self::Store(_) | Self::Loop(..) => true,
            Self::Div | Self::Mod => false,
            Self::Apply(operator) => operator.can_fail(),
            other => other.can_fail(),
        }
    }

    /// The variable that it names.
    pub(in crate::machine) fn variable(&self) -> Option<&Var> {
        match self {
            Self::Fetch(x) | Self::Store(x) | Self::Enter(x) | Self::Array(_, x) => Some(x),
            _ => None,
        }
    }

    pub(in crate::machine) fn control(&self) -> Option<&Control> {
        match self {
            Self::Control(control, ..) => Some(control),
            _ => None,
        }
    }

    /// The lengths of the two pieces of code within it.
    pub(in crate::machine) fn pieces(&self) -> Option<(usize, usize)> {
        match *self {
            Self::Branch(first, second)
            | Self::Loop(first, second)
            | Self::Control(_, first, second)
            | Self::Receive(_, first, second) => Some((first, second)),
            _ => None,
        }
    }
}
