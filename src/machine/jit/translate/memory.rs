//! The operations on boxes, and calls.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlags, Type, Value};

use super::Translation;
use crate::machine::jit::frame::Frame;
use crate::machine::vm::{Boxed, Call, Register};

/// Flags for loads of data that is constant while native code runs, so the loads may be moved.
const FIXED: MemFlags = MemFlags::trusted().with_readonly().with_can_move();

impl Translation<'_> {
    fn fixed(&mut self, kind: Type, base: Value, offset: usize) -> Value {
        self.builder.ins().load(kind, FIXED, base, offset as i32)
    }

    /// The address of a box. The handle is clamped, so no register value can address anything else.
    fn boxed(&mut self, register: Register) -> Value {
        let handle = self.read(register);
        let last = self.fixed(I64, self.frame, offset_of!(Frame, last_box));
        let handle = self.builder.ins().umin(handle, last);
        let offset = self
            .builder
            .ins()
            .imul_imm(handle, size_of::<Boxed>() as i64);
        let boxes = self.fixed(I64, self.frame, offset_of!(Frame, boxes));
        self.builder.ins().iadd(boxes, offset)
    }

    pub(super) fn length(&mut self, a: Register) -> Value {
        let boxed = self.boxed(a);
        self.fixed(I64, boxed, offset_of!(Boxed, length))
    }

    /// The address of a cell. An index outside the array exits to the interpreter.
    pub(super) fn cell(&mut self, a: Register, index: Register) -> Value {
        let (boxed, index) = (self.boxed(a), self.read(index));
        let length = self.fixed(I64, boxed, offset_of!(Boxed, length));
        let is_outside =
            (self.builder.ins()).icmp(IntCC::UnsignedGreaterThanOrEqual, index, length);
        self.leave_if(is_outside, self.at);
        let cells = self.fixed(I64, boxed, offset_of!(Boxed, address));
        self.element(cells, index)
    }

    /// The address of a box's integer. A box that holds an array exits to the interpreter.
    pub(super) fn integer(&mut self, register: Register) -> Value {
        let boxed = self.boxed(register);
        let is_array = self.fixed(I8, boxed, offset_of!(Boxed, is_array));
        self.leave_if(is_array, self.at);
        self.fixed(I64, boxed, offset_of!(Boxed, address))
    }

    pub(super) fn peek(&mut self, address: Value, words: usize) -> Value {
        (self.builder.ins()).load(I64, MemFlags::trusted(), address, 8 * words as i32)
    }

    pub(super) fn poke(&mut self, address: Value, words: usize, value: Value) {
        (self.builder.ins()).store(MemFlags::trusted(), value, address, 8 * words as i32);
    }

    fn element(&mut self, base: Value, index: Value) -> Value {
        let offset = self.builder.ins().ishl_imm(index, 3);
        self.builder.ins().iadd(base, offset)
    }

    fn on_stack(&mut self, index: Value) -> Value {
        let stack = self.fixed(I64, self.frame, offset_of!(Frame, stack));
        self.element(stack, index)
    }

    pub(super) fn call(&mut self, index: u32) {
        let call = &self.routine.calls[index as usize];
        let Some([top, calls_left]) = self.stack.filter(|_| call.boxes.is_empty()) else {
            return self.leave_undone();
        };
        self.count_turn(0);
        let (bottom, left) = (self.builder.use_var(top), self.builder.use_var(calls_left));
        let is_too_deep = self.builder.ins().icmp_imm(IntCC::Equal, left, 0);
        self.leave_if(is_too_deep, self.at);
        let above = self
            .builder
            .ins()
            .iadd_imm(bottom, call.saved.len() as i64 + 1);
        let room = self.fixed(I64, self.frame, offset_of!(Frame, room));
        let is_full = self
            .builder
            .ins()
            .icmp(IntCC::UnsignedGreaterThan, above, room);
        self.leave_if(is_full, self.at);

        let left = self.builder.ins().iadd_imm(left, -1);
        self.builder.def_var(calls_left, left);
        self.builder.def_var(top, above);
        let frame = self.on_stack(bottom);
        for (position, &register) in call.saved.iter().enumerate() {
            let value = self.read(register);
            self.poke(frame, position, value);
        }
        let own = self.builder.ins().iconst(I64, i64::from(index));
        self.poke(frame, call.saved.len(), own);
        for &(parameter, argument) in &call.moves {
            let value = self.read(argument);
            self.write(parameter, value);
        }
        self.go_to(call.entry);
        self.begin_unreached();
    }

    /// Emits a return. It compares the saved call index with each call of `callee` in turn, so that
    /// every jump is direct.
    pub(super) fn give_back(&mut self, value: Option<Register>, callee: u32) {
        let Some([top, _]) = self.stack else {
            return self.leave_undone();
        };
        // A return is not counted as an iteration, since its call already was.
        let (value, above) = (value.map(|it| self.read(it)), self.builder.use_var(top));
        let last = self.builder.ins().iadd_imm(above, -1);
        self.leave_if_negative(last);
        let address = self.on_stack(last);
        let own = self.peek(address, 0);
        let is_plain = |call: &Call| {
            call.callee == callee
                && call.boxes.is_empty()
                && (value.is_some() || call.result.is_none())
        };
        let waited = self.waited.clone();
        for (index, call) in self
            .routine
            .calls
            .iter()
            .enumerate()
            .filter(|(_, call)| is_plain(call))
        {
            let is_other = self
                .builder
                .ins()
                .icmp_imm(IntCC::NotEqual, own, index as i64);
            let next = self.builder.create_block();
            self.branch(is_other, next);
            self.resume(call, last, value);
            self.builder.switch_to_block(next);
            self.waited.clone_from(&waited);
        }
        self.leave_undone();
    }

    /// Emits the return to `call`, whose index is at position `last` on the stack.
    fn resume(&mut self, call: &Call, last: Value, value: Option<Value>) {
        let [top, calls_left] = self.stack.expect("the region has calls");
        let bottom = self
            .builder
            .ins()
            .iadd_imm(last, -(call.saved.len() as i64));
        self.leave_if_negative(bottom);
        let (frame, left) = (self.on_stack(bottom), self.builder.use_var(calls_left));
        let left = self.builder.ins().iadd_imm(left, 1);
        self.builder.def_var(calls_left, left);
        self.builder.def_var(top, bottom);
        for (position, &register) in call.saved.iter().enumerate() {
            let saved = self.peek(frame, position);
            self.write(register, saved);
        }
        if let Some((to, value)) = call.result.zip(value) {
            self.write(to, value);
        }
        self.go_to(call.resume);
    }

    fn leave_if_negative(&mut self, index: Value) {
        let is_negative = self.builder.ins().icmp_imm(IntCC::SignedLessThan, index, 0);
        self.leave_if(is_negative, self.at);
    }
}
