//! Counting steps, and recording pause points. Both happen only in the variant that counts steps.

use super::Lowering;
use crate::machine::vm::emitter::index;
use crate::machine::vm::pauses::{Local, Passed, Phase, Point};
use crate::machine::vm::routine::{Register, Storage};
use crate::runtime::Var;
use crate::runtime::sorting;

impl Lowering {
    /// Counts a step of the current instruction, before which a run can pause.
    pub(super) fn charge(&mut self, phase: Phase) {
        self.charge_with(phase, self.stack.computed());
    }

    /// Like [`charge`](Self::charge), where the stack positions below `computed` are live.
    pub(super) fn charge_with(&mut self, phase: Phase, computed: usize) {
        if self.variant.counts_steps {
            self.charges += 1;
            self.out.charge();
            self.note_point(phase, computed);
        }
    }

    /// Records a pause point at the operation that was just emitted.
    pub(super) fn note_point(&mut self, phase: Phase, computed: usize) {
        if !self.variant.counts_steps {
            return;
        }
        let (body, routine) = (self.bodies.last(), &mut self.out.routine);
        routine.pauses.points.push(Point {
            op: routine.ops.len() - 1,
            instruction: self.instruction,
            phase,
            span: self.note.span,
            routine: body.map(|body| index(body.callee)),
            local: self.local,
            passed: self.passed,
            operands: index(body.map_or(0, |body| body.floor))..index(computed),
        });
    }

    /// Notes a variable that comes into scope.
    pub(super) fn note_local(&mut self, name: &Var, storage: Storage, is_alias: bool) {
        if self.variant.counts_steps {
            let locals = &mut self.out.routine.pauses.locals;
            locals.push(Local {
                name: name.clone(),
                storage,
                is_alias,
                routine: self.bodies.last().map(|body| index(body.callee)),
                outer: self.local.replace(index(locals.len())),
            });
        }
    }

    /// Notes that the innermost variable goes out of scope.
    pub(super) fn forget_local(&mut self) {
        let locals = &self.out.routine.pauses.locals;
        self.local = self.local.and_then(|inner| locals[inner as usize].outer);
    }

    /// Settles the argument on top of the stack, so that every earlier argument is evaluated at any
    /// pause. If it is a handle, `handle` has its source register and whether its box is a copy.
    pub(super) fn note_argument(&mut self, handle: Option<(Register, bool)>) {
        if !self.variant.counts_steps {
            return;
        }
        self.stack.settle(&mut self.out);
        if let Some((source, is_copy)) = handle {
            let passed = &mut self.out.routine.pauses.passed;
            passed.push(Passed {
                position: index(self.stack.len() - 1),
                source,
                is_copy,
                earlier: self.passed.replace(index(passed.len())),
            });
        }
    }

    pub(super) fn finish_pauses(&mut self) {
        if self.variant.counts_steps {
            let pauses = &mut self.out.routine.pauses;
            pauses.homes = self.stack.homes().to_vec();
            for callee in &mut self.callees {
                sorting::sort_by(&mut callee.implicit, |(a, _), (b, _)| a.cmp(b));
                pauses.implicit.push(callee.implicit.clone());
            }
        }
    }
}
