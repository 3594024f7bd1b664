//! The code generator's back end, which allocates registers and labels, and emits expressions.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::routine::{Op, Register, Routine, Target, Use};
use crate::runtime::{Arithmetic, Int, Stop};
use crate::scheme::Span;

/// An expression that is not yet evaluated: an index into the emitter's nodes.
#[derive(Clone, Copy)]
pub(super) struct Expression(u32);

/// A node of an expression that is not yet evaluated. In a register, a truth value is 0 or 1.
#[derive(Clone, Copy)]
pub(super) enum ExpressionNode {
    Register(Register),
    Large(u32),
    /// The value in the box whose handle is in this register.
    Boxed(Register),
    Length(Register),
    Cell(Register, Expression, Option<Span>),
    Arithmetic(Arithmetic, Expression, Expression, Option<Span>),
    Truth(bool),
    Equal(Expression, Expression),
    AtMost(Expression, Expression),
    Not(Expression),
    /// The second is evaluated only if the first holds.
    And(Expression, Expression),
}

/// An entry on the emitter's work stack, which replaces recursion so that expressions can be of any
/// depth.
enum Task {
    /// Evaluate into this register, using only the scratch registers from this number on.
    Evaluate(Expression, Register, usize),
    /// Jump to the label if the expression has this truth value.
    Jump(Expression, bool, Target),
    Emit(Op, Option<Span>),
    Place(Target),
}

#[derive(Default)]
pub(super) struct Emitter {
    pub(super) routine: Routine,
    nodes: Vec<ExpressionNode>,
    /// For each node, whether it reads an array cell. That can fail differently from a division, so
    /// the order of evaluation then matters.
    reads_cell: Vec<bool>,
    tasks: Vec<Task>,
    constants: BTreeMap<i64, Register>,
    scratch: Vec<Register>,
    labels: Vec<Target>,
    /// Where the last label was placed.
    labelled: usize,
}

impl Emitter {
    /// Preallocates for a short program, which would otherwise spend much of its compile time
    /// reallocating.
    pub(super) fn for_instructions(count: usize) -> Self {
        let room = count.min(64);
        let mut out = Self::default();
        out.routine.ops.reserve(room);
        out.routine.registers.reserve(room);
        out.nodes.reserve(room);
        out.reads_cell.reserve(room);
        out.labels.reserve(room);
        out.routine.spans.reserve(room);
        out
    }

    pub(super) fn register(&mut self, purpose: Use) -> Register {
        self.routine.registers.push(purpose);
        index(self.routine.registers.len() - 1)
    }

    pub(super) fn constant(&mut self, word: i64) -> Register {
        let registers = &mut self.routine.registers;
        *self.constants.entry(word).or_insert_with(|| {
            registers.push(Use::Constant(word));
            index(registers.len() - 1)
        })
    }

    pub(super) fn node(&mut self, node: ExpressionNode) -> Expression {
        self.reads_cell.push(match node {
            ExpressionNode::Arithmetic(_, a, b, _) => self.either_reads_cell(a, b),
            other => matches!(other, ExpressionNode::Cell(..)),
        });
        self.nodes.push(node);
        Expression(index(self.nodes.len() - 1))
    }

    fn either_reads_cell(&self, a: Expression, b: Expression) -> bool {
        self.reads_cell[a.0 as usize] || self.reads_cell[b.0 as usize]
    }

    /// The register with the box's handle, if the expression is just a boxed variable.
    pub(super) fn box_of(&self, expression: Expression) -> Option<Register> {
        match self.nodes[expression.0 as usize] {
            ExpressionNode::Boxed(handle) => Some(handle),
            _ => None,
        }
    }

    pub(super) fn numeral(&mut self, n: &Int) -> ExpressionNode {
        n.word()
            .map(|word| ExpressionNode::Register(self.constant(word)))
            .unwrap_or_else(|| {
                self.routine.numerals.push(n.clone());
                ExpressionNode::Large(index(self.routine.numerals.len() - 1))
            })
    }

    /// Adds a string to the routine, and returns its index.
    pub(super) fn text(&mut self, text: Arc<str>) -> u32 {
        self.routine.texts.push(text);
        index(self.routine.texts.len() - 1)
    }

    pub(super) fn label(&mut self) -> Target {
        self.labels.push(0);
        index(self.labels.len() - 1)
    }

    pub(super) fn place(&mut self, label: Target) {
        self.labelled = self.routine.ops.len();
        self.labels[label as usize] = index(self.labelled);
    }

    pub(super) fn emit(&mut self, op: Op, span: Option<Span>) {
        let Routine { ops, spans, .. } = &mut self.routine;
        spans.extend(span.map(|span| (ops.len(), span)));
        ops.push(op);
    }

    /// Gives the last operation a source span, unless it has one.
    pub(super) fn blame_last(&mut self, span: Option<Span>) {
        let Routine { ops, spans, .. } = &mut self.routine;
        let last = ops.len().checked_sub(1);
        spans.extend((last.zip(span)).filter(|_| spans.last().map(|(at, _)| *at) != last));
    }

    /// The index of the operation at which a label has been placed.
    pub(super) fn position(&self, label: Target) -> usize {
        self.labels[label as usize] as usize
    }

    pub(super) fn fail(&mut self, why: impl Into<Stop>, span: Option<Span>) {
        self.emit(Op::Fail(index(self.routine.failures.len())), span);
        self.routine.failures.push(why.into());
    }

    /// Emits a step count, merging it into the previous `Charge` if no label lies between them.
    pub(super) fn charge(&mut self) {
        let is_labelled = self.labelled == self.routine.ops.len();
        match self.routine.ops.last_mut() {
            Some(Op::Charge(count)) if !is_labelled => *count += 1,
            _ => self.emit(Op::Charge(1), None),
        }
    }

    pub(super) fn evaluate(&mut self, integer: Expression, to: Register) {
        self.perform(Task::Evaluate(integer, to, 0));
    }

    pub(super) fn evaluate_truth(&mut self, condition: Expression, to: Register) {
        let ([no, end], [zero, one]) = (
            [self.label(), self.label()],
            [self.constant(0), self.constant(1)],
        );
        self.jump(condition, false, no);
        self.emit(Op::Move(to, one), None);
        self.emit(Op::Jump(end), None);
        self.place(no);
        self.emit(Op::Move(to, zero), None);
        self.place(end);
    }

    /// Evaluates the integer, and returns a register from which the next operation can read it.
    pub(super) fn operand(&mut self, integer: Expression) -> Register {
        let register = self.home(integer, 0);
        self.evaluate(integer, register);
        register
    }

    /// Evaluates two integers, and then emits `op` on their registers.
    pub(super) fn with_operands(
        &mut self,
        first: Expression,
        second: Expression,
        span: Option<Span>,
        op: impl FnOnce(Register, Register) -> Op,
    ) {
        self.plan_binary(first, second, 0, span, op);
        self.perform_planned();
    }

    pub(super) fn jump(&mut self, condition: Expression, when: bool, label: Target) {
        self.perform(Task::Jump(condition, when, label));
    }

    pub(super) fn finish(mut self) -> Routine {
        self.emit(Op::End, None);
        for handler in &mut self.routine.handlers {
            handler.target = self.labels[handler.target as usize];
        }
        // Resolve labels from the back, so that a chain of forward jumps collapses to one jump.
        let ops = &mut self.routine.ops;
        for at in (0..ops.len()).rev() {
            let mut op = ops[at];
            if let Some(target) = op.target_mut() {
                *target = self.labels[*target as usize];
                if let Op::Jump(onward) = ops[*target as usize]
                    && (at + 1..onward as usize).contains(&(*target as usize))
                {
                    *target = onward;
                }
            }
            ops[at] = op;
        }
        self.routine
    }

    fn perform(&mut self, task: Task) {
        self.tasks.push(task);
        self.perform_planned();
    }

    fn perform_planned(&mut self) {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Evaluate(integer, to, free) => self.plan_value(integer, to, free),
                Task::Jump(condition, when, label) => self.plan_jump(condition, when, label),
                Task::Emit(op, span) => self.emit(op, span),
                Task::Place(label) => self.place(label),
            }
        }
    }

    fn plan_value(&mut self, integer: Expression, to: Register, free: usize) {
        match self.nodes[integer.0 as usize] {
            ExpressionNode::Register(from) if from == to => {}
            ExpressionNode::Register(from) => self.emit(Op::Move(to, from), None),
            ExpressionNode::Large(numeral) => self.emit(Op::Load(to, numeral), None),
            ExpressionNode::Boxed(handle) => self.emit(Op::Unbox(to, handle), None),
            ExpressionNode::Length(handle) => self.emit(Op::Length(to, handle), None),
            ExpressionNode::Cell(handle, index, span) => {
                let at = self.home(index, free);
                let get = Task::Emit(Op::Get(to, handle, at), span);
                self.tasks.extend([get, Task::Evaluate(index, at, free)]);
            }
            ExpressionNode::Arithmetic(operator, left, right, span) => {
                let bits = self.power_of_two(right);
                self.plan_binary(left, right, free, span, |a, b| match (operator, bits) {
                    // Swap the operands, since only a left operand can be updated in place.
                    (Arithmetic::Add, _) if b == to => Op::Add(to, b, a),
                    (Arithmetic::Mul, _) if b == to => Op::Mul(to, b, a),
                    (Arithmetic::Add, _) => Op::Add(to, a, b),
                    (Arithmetic::Sub, _) => Op::Sub(to, a, b),
                    (Arithmetic::Mul, _) => Op::Mul(to, a, b),
                    (Arithmetic::Div, Some(bits)) => Op::Shift(to, a, bits),
                    (Arithmetic::Rem, Some(bits)) => Op::Mask(to, a, bits),
                    (Arithmetic::Div, None) => Op::Div(to, a, b),
                    (Arithmetic::Rem, None) => Op::Rem(to, a, b),
                });
            }
            _ => unreachable!("the kinds on the stack were checked"),
        }
    }

    fn plan_jump(&mut self, condition: Expression, when: bool, label: Target) {
        match self.nodes[condition.0 as usize] {
            ExpressionNode::Truth(truth) if truth == when => self.emit(Op::Jump(label), None),
            ExpressionNode::Truth(_) => {}
            ExpressionNode::Register(flag) => {
                let wanted = self.constant(when.into());
                self.emit(Op::IfEqual(flag, wanted, label), None);
            }
            ExpressionNode::Not(inner) => self.tasks.push(Task::Jump(inner, !when, label)),
            ExpressionNode::And(first, second) => {
                let fails = if when { self.label() } else { label };
                self.tasks.extend(when.then_some(Task::Place(fails)));
                self.tasks.extend([
                    Task::Jump(second, when, label),
                    Task::Jump(first, false, fails),
                ]);
            }
            ExpressionNode::Equal(left, right) => {
                self.plan_binary(left, right, 0, None, |a, b| match when {
                    true => Op::IfEqual(a, b, label),
                    false => Op::IfUnequal(a, b, label),
                })
            }
            ExpressionNode::AtMost(left, right) => {
                self.plan_binary(left, right, 0, None, |a, b| match when {
                    true => Op::IfAtMost(a, b, label),
                    false => Op::IfLess(b, a, label),
                })
            }
            _ => unreachable!("the kinds on the stack were checked"),
        }
    }

    /// Schedules the left operand, the right, and then `op` on their registers. If the order could
    /// be observed, the operands are evaluated in the order in which AM pushed them.
    fn plan_binary(
        &mut self,
        left: Expression,
        right: Expression,
        free: usize,
        span: Option<Span>,
        op: impl FnOnce(Register, Register) -> Op,
    ) {
        let is_reversed = right.0 < left.0 && self.either_reads_cell(left, right);
        let (first, second) = if is_reversed {
            (right, left)
        } else {
            (left, right)
        };
        let a = self.home(first, free);
        let still_free = free + usize::from(self.routine.registers[a as usize] == Use::Scratch);
        let b = self.home(second, still_free);
        self.tasks.extend([
            Task::Emit(if is_reversed { op(b, a) } else { op(a, b) }, span),
            Task::Evaluate(second, b, still_free),
            Task::Evaluate(first, a, free),
        ]);
    }

    /// The register that already holds the integer, or else the scratch register numbered `free`.
    fn home(&mut self, integer: Expression, free: usize) -> Register {
        if let ExpressionNode::Register(register) = self.nodes[integer.0 as usize] {
            return register;
        }
        self.scratch(free)
    }

    /// The scratch register numbered `free`, which is allocated on first use. Numbers must not be
    /// skipped.
    pub(super) fn scratch(&mut self, free: usize) -> Register {
        if free == self.scratch.len() {
            let new = self.register(Use::Scratch);
            self.scratch.push(new);
        }
        self.scratch[free]
    }

    fn power_of_two(&self, integer: Expression) -> Option<u8> {
        let ExpressionNode::Register(register) = self.nodes[integer.0 as usize] else {
            return None;
        };
        match self.routine.registers[register as usize] {
            Use::Constant(word) if word > 0 && word.count_ones() == 1 => Some(word.ilog2() as u8),
            _ => None,
        }
    }
}

pub(super) fn index(count: usize) -> u32 {
    u32::try_from(count).expect("code of four billion instructions would not fit in memory")
}
