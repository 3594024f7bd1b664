//! The points at which a run can pause, and where each live value is stored there. This is the
//! register machine's debug information.

use std::iter::successors;
use std::ops::Range;

use super::routine::{Register, Storage};
use crate::runtime::Var;
use crate::scheme::Span;

/// Which of an instruction's pause points this is. Snapshots store the variants' names, and their
/// checksums depend on the variants' order, so change neither.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub(super) enum Phase {
    /// Before the instruction's step. For a loop, that is its unfolding.
    Step,
    /// Before the step in which a loop's test decides.
    Test,
    /// Before the step that ends a loop.
    Exit,
    /// Waiting for input or for a host function.
    Waiting,
    /// Within the routine that the instruction calls.
    Calling,
}

pub(super) struct Point {
    /// The index of the next operation. The steps that one `Charge` counts all have the same index.
    pub(super) op: usize,
    /// The index of the AM instruction that it belongs to.
    pub(super) instruction: usize,
    pub(super) phase: Phase,
    pub(super) span: Option<Span>,
    /// The number of the routine that it is in.
    pub(super) routine: Option<u32>,
    /// The index in [`Pauses::locals`] of the innermost local variable. `passed` is the index in
    /// [`Pauses::passed`] of the latest argument.
    pub(super) local: Option<u32>,
    pub(super) passed: Option<u32>,
    /// The positions on AM's stack that hold live, computed values.
    pub(super) operands: Range<u32>,
}

/// A local variable or a parameter.
pub(super) struct Local {
    pub(super) name: Var,
    pub(super) storage: Storage,
    /// Whether it is a `var` parameter, and so an alias of the caller's variable.
    pub(super) is_alias: bool,
    /// The number of the routine that it is declared in, if any.
    pub(super) routine: Option<u32>,
    pub(super) outer: Option<u32>,
}

/// An argument that is on AM's stack as the handle of a box.
pub(super) struct Passed {
    pub(super) position: u32,
    /// The register that the handle was copied from.
    pub(super) source: Register,
    /// Whether the box holds a copy of the argument's value, rather than standing for a variable.
    pub(super) is_copy: bool,
    pub(super) earlier: Option<u32>,
}

#[derive(Default)]
pub(super) struct Pauses {
    /// In the order of their operations.
    pub(super) points: Vec<Point>,
    pub(super) locals: Vec<Local>,
    pub(super) passed: Vec<Passed>,
    /// The register of each position on AM's stack.
    pub(super) homes: Vec<Register>,
    /// For each routine, the undeclared variables that local scope makes local to it, sorted by
    /// name.
    pub(super) implicit: Vec<Vec<(Var, Storage)>>,
}

impl Pauses {
    /// The point at the operation `op`, after `steps_taken` of the steps that it counts.
    pub(super) fn point(&self, op: usize, steps_taken: u64) -> Option<&Point> {
        let points = &self.points[self.points.partition_point(|point| point.op < op)..];
        let point = points.get(usize::try_from(steps_taken).ok()?)?;
        (point.op == op).then_some(point)
    }

    /// How many of the steps that `point`'s operation counts come before `point`.
    pub(super) fn steps_before(&self, point: &Point) -> u64 {
        let first = self.points.partition_point(|other| other.op < point.op);
        let earlier =
            (self.points[first..].iter()).take_while(|other| !std::ptr::eq(*other, point));
        earlier.count() as u64
    }

    /// The variables that are declared around a point, innermost first.
    pub(super) fn in_scope(&self, point: &Point) -> impl Iterator<Item = &Local> {
        let local = |index: Option<u32>| Some(&self.locals[index? as usize]);
        successors(local(point.local), move |inner| local(inner.outer))
    }

    pub(super) fn implicit(&self, point: &Point) -> &[(Var, Storage)] {
        (point.routine).map_or(&[], |routine| &self.implicit[routine as usize])
    }

    /// The variables that belong to the current call at `point`, outermost first.
    pub(super) fn owned(&self, point: &Point) -> Vec<(&Var, Storage)> {
        let declared = (self.in_scope(point))
            .take_while(|local| local.routine == point.routine)
            .filter(|local| !local.is_alias);
        let mut owned = Vec::from_iter(declared.map(|local| (&local.name, local.storage)));
        owned.extend((self.implicit(point).iter().rev()).map(|(name, storage)| (name, *storage)));
        owned.reverse();
        owned
    }

    /// The arguments that the current call at `point` has on AM's stack as handles.
    pub(super) fn passed(&self, point: &Point) -> impl Iterator<Item = &Passed> {
        let passed = |index: Option<u32>| Some(&self.passed[index? as usize]);
        let floor = point.operands.start;
        successors(passed(point.passed), move |later| passed(later.earlier))
            .take_while(move |passed| passed.position >= floor)
    }

    /// Where each live operand at `point` is stored. It is `None` for a `var` or `res` argument.
    pub(super) fn operands(&self, point: &Point) -> Vec<Option<Storage>> {
        let home = |position: u32| Some(Storage::Register(self.homes[position as usize]));
        let mut operands = Vec::from_iter(point.operands.clone().map(home));
        for passed in self.passed(point) {
            if let Some(operand) =
                operands.get_mut((passed.position - point.operands.start) as usize)
            {
                *operand = passed.is_copy.then_some(Storage::Boxed(passed.source));
            }
        }
        operands
    }
}
