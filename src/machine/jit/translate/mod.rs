//! Translates one region of a routine to a Cranelift function that behaves like the interpreter's
//! fast loop.

mod arithmetic;
mod memory;

use std::collections::BTreeMap;
use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlags, Value};
use cranelift_frontend::{FunctionBuilder, Variable};

use super::bounds::{Bounds, TAME_BITS, bounds};
use super::frame::Frame;
use super::region::{Region, target};
use crate::machine::vm::{Op, Register, Routine, Use};

/// Roughly the most operations between two checks of the time limit and the cancel flag.
const PATIENCE: usize = 1 << 24;
/// The most scratch values to keep out of memory. Every exit must store them, so they are few.
const MAX_WAITING: usize = 6;

struct Translation<'a> {
    builder: FunctionBuilder<'a>,
    routine: &'a Routine,
    region: &'a Region,
    bounds: Bounds,
    /// The results of the operations that were hoisted out of their loop.
    hoisted: BTreeMap<usize, Value>,
    words: Value,
    frame: Value,
    cached: BTreeMap<Register, Variable>,
    /// The scratch registers that have been written and not yet read, with their values.
    waiting: Vec<(Register, Value)>,
    /// `waiting` as it was before the current operation. An exit stores these, so that the
    /// interpreter can redo the operation.
    waited: Vec<(Register, Value)>,
    /// The remaining steps, if the region counts steps.
    steps: Option<Variable>,
    /// The top of the call stack and the remaining call depth, if the region makes calls.
    stack: Option<[Variable; 2]>,
    turns: Variable,
    blocks: BTreeMap<usize, Block>,
    /// The shared exit block. It takes the index of the next operation, and stores the cached
    /// registers.
    exit: Block,
    at: usize,
}

pub(super) fn translate(routine: &Routine, region: &Region, mut builder: FunctionBuilder<'_>) {
    let (entry, exit) = (builder.create_block(), builder.create_block());
    builder.append_block_params_for_function_params(entry);
    let next = builder.append_block_param(exit, I32);
    builder.set_cold_block(exit);
    builder.switch_to_block(entry);
    let &[words, frame, head] = builder.block_params(entry) else {
        unreachable!("that is its signature")
    };

    let ops = &routine.ops[region.ops.clone()];
    let calls = routine.calls.iter().filter(|_| region.has_calls);
    let targets = ops
        .iter()
        .filter_map(|op| target(*op))
        .chain(calls.flat_map(|call| [call.entry, call.resume]))
        .filter(|at| region.ops.contains(at));
    let counts_steps = ops.iter().any(|op| matches!(op, Op::Charge(_)));
    let mut it = Translation {
        blocks: targets.map(|at| (at, builder.create_block())).collect(),
        cached: region
            .cached(routine)
            .into_iter()
            .map(|register| (register, builder.declare_var(I64)))
            .collect(),
        steps: counts_steps.then(|| builder.declare_var(I64)),
        stack: region
            .has_calls
            .then(|| [(); 2].map(|()| builder.declare_var(I64))),
        turns: builder.declare_var(I64),
        bounds: bounds(routine, region),
        hoisted: BTreeMap::new(),
        waiting: Vec::new(),
        waited: Vec::new(),
        at: region.ops.start,
        builder,
        routine,
        region,
        words,
        frame,
        exit,
    };
    it.enter(head);
    for at in region.ops.clone() {
        it.operation(at);
    }
    it.waited.clear();
    it.leave(region.ops.end);
    it.finish(next);
}

impl Translation<'_> {
    /// The variables that cache fields of the frame, each with the field's offset.
    fn counters(&self) -> Vec<(Variable, i32)> {
        let stack = [offset_of!(Frame, top), offset_of!(Frame, calls_left)];
        let steps = self
            .steps
            .map(|steps| (steps, offset_of!(Frame, steps_left)));
        let all = self.stack.into_iter().flatten().zip(stack).chain(steps);
        all.map(|(variable, offset)| (variable, offset as i32))
            .collect()
    }

    fn enter(&mut self, head: Value) {
        let region = self.region;
        for (register, variable) in self.cached.clone() {
            let value = self.load(register);
            self.builder.def_var(variable, value);
        }
        for (variable, offset) in self.counters() {
            let value = self
                .builder
                .ins()
                .load(I64, MemFlags::trusted(), self.frame, offset);
            self.builder.def_var(variable, value);
        }
        let turns = self
            .builder
            .ins()
            .iconst(I64, (PATIENCE / region.ops.len()) as i64);
        self.builder.def_var(self.turns, turns);

        // If a value that is assumed tame is out of range, let the interpreter run this iteration.
        let mut signs = self.builder.ins().iconst(I64, 0);
        for register in self.bounds.assumed.clone() {
            let value = self.read(register);
            let shifted = self.builder.ins().iadd_imm(value, 1 << TAME_BITS);
            signs = self.builder.ins().bor(signs, shifted);
        }
        let is_wild = self.builder.ins().icmp_imm(IntCC::SignedLessThan, signs, 0);
        self.if_cold(is_wild, |it| _ = it.builder.ins().return_(&[head]));
        for entry in region.entries.iter().skip(1) {
            let is_chosen = self
                .builder
                .ins()
                .icmp_imm(IntCC::Equal, head, *entry as i64);
            self.branch(is_chosen, self.blocks[entry]);
        }
    }

    fn finish(mut self, next: Value) {
        self.builder.switch_to_block(self.exit);
        for (register, variable) in self.cached.clone() {
            let value = self.builder.use_var(variable);
            self.store(register, value);
        }
        for (variable, offset) in self.counters() {
            let value = self.builder.use_var(variable);
            self.builder
                .ins()
                .store(MemFlags::trusted(), value, self.frame, offset);
        }
        self.builder.ins().return_(&[next]);
        self.builder.seal_all_blocks();
        self.builder.finalize();
    }

    fn operation(&mut self, at: usize) {
        if let Some(&block) = self.blocks.get(&at) {
            self.builder.ins().jump(block, &[]);
            self.builder.switch_to_block(block);
            self.hoist(at);
        }
        self.at = at;
        self.waited.clone_from(&self.waiting);
        match self.routine.ops[at] {
            Op::Move(to, from) => {
                let value = self.read(from);
                self.write(to, value);
            }
            Op::Add(to, a, b) | Op::Sub(to, a, b) | Op::Mul(to, a, b) => {
                let (a, b) = (self.read(a), self.read(b));
                let result = self
                    .hoisted
                    .get(&at)
                    .copied()
                    .unwrap_or_else(|| self.arithmetic(at, a, b, at));
                self.write(to, result);
            }
            Op::Div(to, a, b) => self.divide(to, a, b, false),
            Op::Rem(to, a, b) => self.divide(to, a, b, true),
            Op::Shift(to, a, bits) => {
                let value = self.read(a);
                let quotient = self.builder.ins().sshr_imm(value, i64::from(bits));
                self.write(to, quotient);
            }
            Op::Mask(to, a, bits) => {
                let value = self.read(a);
                let remainder = self.builder.ins().band_imm(value, !(-1_i64 << bits));
                self.write(to, remainder);
            }
            Op::Jump(target) => {
                let target = target as usize;
                self.count_turn(target);
                // For a jump to the test at the end of a loop, duplicate the test here, and jump
                // only if the loop ends.
                if self
                    .region
                    .loops
                    .iter()
                    .any(|each| each.end == target + 1 && each.contains(&at))
                {
                    self.at = target;
                    self.compare();
                }
                self.go_to(target);
                self.begin_unreached();
            }
            Op::IfEqual(..) | Op::IfUnequal(..) | Op::IfLess(..) | Op::IfAtMost(..) => {
                self.compare()
            }
            Op::Charge(count) => {
                let steps = self.steps.expect("the region counts steps");
                let left = self.builder.use_var(steps);
                let is_short =
                    self.builder
                        .ins()
                        .icmp_imm(IntCC::UnsignedLessThan, left, i64::from(count));
                self.leave_if(is_short, at);
                let left = self.builder.ins().iadd_imm(left, -i64::from(count));
                self.builder.def_var(steps, left);
            }
            Op::Get(to, a, index) => {
                let cell = self.cell(a, index);
                let value = self.peek(cell, 0);
                self.write(to, value);
            }
            Op::Set(a, index, value) => {
                let (cell, value) = (self.cell(a, index), self.read(value));
                self.poke(cell, 0, value);
            }
            Op::Length(to, a) => {
                let length = self.length(a);
                self.write(to, length);
            }
            Op::Unbox(to, from) => {
                let from = self.integer(from);
                let value = self.peek(from, 0);
                self.write(to, value);
            }
            Op::Rebox(to, from) => {
                let (to, value) = (self.integer(to), self.read(from));
                self.poke(to, 0, value);
            }
            Op::Copy(to, from) => {
                let (to, from) = (self.integer(to), self.integer(from));
                let value = self.peek(from, 0);
                self.poke(to, 0, value);
            }
            Op::Call(index) => self.call(index),
            Op::Return(value, callee) => self.give_back(Some(value), callee),
            Op::Leave(callee) => self.give_back(None, callee),
            _ => self.leave_undone(),
        }
    }

    /// Exits, so that the interpreter does the current operation.
    fn leave_undone(&mut self) {
        // Control never falls through to the next operation, so no scratch value is live there.
        self.leave(self.at);
        self.waiting.clear();
        self.begin_unreached();
    }

    /// Hoists the invariant arithmetic of the loop at `head`. Later iterations jump past it.
    fn hoist(&mut self, head: usize) {
        self.waited.clear();
        let mut scratch = BTreeMap::new();
        for at in self.region.invariant(head, self.routine) {
            let (Op::Add(to, a, b) | Op::Sub(to, a, b) | Op::Mul(to, a, b)) = self.routine.ops[at]
            else {
                continue;
            };
            let [a, b] = [a, b].map(|operand| {
                scratch
                    .get(&operand)
                    .copied()
                    .unwrap_or_else(|| self.read(operand))
            });
            let result = self.arithmetic(at, a, b, head);
            scratch.insert(to, result);
            self.hoisted.insert(at, result);
        }
        if !scratch.is_empty() {
            let again = self.builder.create_block();
            self.builder.ins().jump(again, &[]);
            self.builder.switch_to_block(again);
            self.blocks.insert(head, again);
        }
    }

    /// Translates the current operation if it is a conditional jump.
    fn compare(&mut self) {
        let (condition, a, b, target) = match self.routine.ops[self.at] {
            Op::IfEqual(a, b, target) => (IntCC::Equal, a, b, target),
            Op::IfUnequal(a, b, target) => (IntCC::NotEqual, a, b, target),
            Op::IfLess(a, b, target) => (IntCC::SignedLessThan, a, b, target),
            Op::IfAtMost(a, b, target) => (IntCC::SignedLessThanOrEqual, a, b, target),
            _ => return,
        };
        self.count_turn(target as usize);
        let (a, b) = (self.read(a), self.read(b));
        let holds = self.builder.ins().icmp(condition, a, b);
        let (taken, onward) = (self.builder.create_block(), self.builder.create_block());
        self.builder.ins().brif(holds, taken, &[], onward, &[]);
        self.builder.switch_to_block(taken);
        self.go_to(target as usize);
        self.builder.switch_to_block(onward);
    }

    /// Counts a backward jump against this call's budget of iterations, and exits when that runs
    /// out.
    fn count_turn(&mut self, target: usize) {
        if target <= self.at {
            let turns = self.builder.use_var(self.turns);
            let turns = self.builder.ins().iadd_imm(turns, -1);
            self.builder.def_var(self.turns, turns);
            let is_last = self.builder.ins().icmp_imm(IntCC::SignedLessThan, turns, 0);
            self.leave_if(is_last, self.at);
        }
    }

    fn go_to(&mut self, target: usize) {
        self.waited.clear();
        match self.blocks.get(&target) {
            Some(&block) => _ = self.builder.ins().jump(block, &[]),
            None => self.leave(target),
        }
    }

    fn leave_if(&mut self, condition: Value, next: usize) {
        self.if_cold(condition, |it| it.leave(next));
    }

    /// Emits `rarely` in a cold block that runs if `condition` holds. `rarely` must terminate its
    /// block.
    fn if_cold(&mut self, condition: Value, rarely: impl FnOnce(&mut Self)) {
        let (cold, onward) = (self.builder.create_block(), self.builder.create_block());
        self.builder.ins().brif(condition, cold, &[], onward, &[]);
        self.builder.set_cold_block(cold);
        self.builder.switch_to_block(cold);
        rarely(self);
        self.builder.switch_to_block(onward);
    }

    fn leave(&mut self, next: usize) {
        for (register, value) in self.waited.clone() {
            self.store(register, value);
        }
        let next = self.builder.ins().iconst(I32, next as i64);
        self.builder.ins().jump(self.exit, &[next.into()]);
    }

    /// Branches to `block` if the condition holds, and otherwise falls through.
    fn branch(&mut self, condition: Value, block: Block) {
        let onward = self.builder.create_block();
        self.builder.ins().brif(condition, block, &[], onward, &[]);
        self.builder.switch_to_block(onward);
    }

    fn begin_unreached(&mut self) {
        let block = self.builder.create_block();
        self.builder.switch_to_block(block);
    }

    fn read(&mut self, register: Register) -> Value {
        if let Use::Constant(word) = self.routine.registers[register as usize] {
            self.builder.ins().iconst(I64, word)
        } else if let Some(&variable) = self.cached.get(&register) {
            self.builder.use_var(variable)
        } else if let Some(position) = self
            .waiting
            .iter()
            .position(|(scratch, _)| *scratch == register)
        {
            self.waiting.remove(position).1
        } else {
            self.load(register)
        }
    }

    fn write(&mut self, register: Register, value: Value) {
        let is_scratch = self.routine.registers[register as usize] == Use::Scratch;
        match self.cached.get(&register) {
            Some(&variable) => self.builder.def_var(variable, value),
            None if is_scratch && self.waiting.len() < MAX_WAITING => {
                self.waiting.push((register, value))
            }
            None => self.store(register, value),
        }
    }

    fn load(&mut self, register: Register) -> Value {
        let (base, offset) = self.address(register);
        self.builder
            .ins()
            .load(I64, MemFlags::trusted(), base, offset)
    }

    fn store(&mut self, register: Register, value: Value) {
        let (base, offset) = self.address(register);
        self.builder
            .ins()
            .store(MemFlags::trusted(), value, base, offset);
    }

    fn address(&mut self, register: Register) -> (Value, i32) {
        assert!((register as usize) < self.routine.registers.len());
        let offset = 8 * i64::from(register);
        match i32::try_from(offset) {
            Ok(near) => (self.words, near),
            Err(_) => (self.builder.ins().iadd_imm(self.words, offset), 0),
        }
    }
}
