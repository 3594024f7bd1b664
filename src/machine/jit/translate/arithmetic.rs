//! The operations that can overflow or trap.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;

use super::Translation;
use crate::machine::vm::{Op, Register};

impl Translation<'_> {
    /// Emits the operation `at`. On overflow, native code exits and the interpreter continues at
    /// `instead`.
    pub(super) fn arithmetic(&mut self, at: usize, a: Value, b: Value, instead: usize) -> Value {
        let build = self.builder.ins();
        let (result, overflows) = match (self.routine.ops[at], self.bounds.safe.contains(&at)) {
            (Op::Add(..), true) => return build.iadd(a, b),
            (Op::Sub(..), true) => return build.isub(a, b),
            (Op::Add(..), _) => build.sadd_overflow(a, b),
            (Op::Sub(..), _) => build.ssub_overflow(a, b),
            _ => build.smul_overflow(a, b),
        };
        self.if_cold(overflows, |it| {
            // Recompute the variable's old value here, so that the hot path need not keep a copy of
            // it.
            let op = it.routine.ops[at];
            if let Op::Add(to, left, right) | Op::Sub(to, left, right) = op
                && to == left
                && to != right
                && let Some(&variable) = it.cached.get(&to)
            {
                let build = it.builder.ins();
                let before = if matches!(op, Op::Add(..)) {
                    build.isub(result, b)
                } else {
                    build.iadd(result, b)
                };
                it.builder.def_var(variable, before);
            }
            it.leave(instead);
        });
        result
    }

    /// Emits floor division. The divisors 0 and -1, on which the processor can trap, exit to the
    /// interpreter.
    pub(super) fn divide(&mut self, to: Register, a: Register, b: Register, is_remainder: bool) {
        let (a, b) = (self.read(a), self.read(b));
        let (signed, done) = (self.builder.create_block(), self.builder.create_block());
        let result = self.builder.append_block_param(done, I64);

        // If `a` and `b - 1` both fit in 31 unsigned bits, use the faster 32-bit division.
        let below = self.builder.ins().iadd_imm(b, -1);
        let both = self.builder.ins().bor(a, below);
        let is_wide =
            self.builder
                .ins()
                .icmp_imm(IntCC::UnsignedGreaterThan, both, i64::from(i32::MAX));
        self.branch(is_wide, signed);
        let [narrow_a, narrow_b] = [a, b].map(|value| self.builder.ins().ireduce(I32, value));
        let narrow = match is_remainder {
            true => self.builder.ins().urem(narrow_a, narrow_b),
            false => self.builder.ins().udiv(narrow_a, narrow_b),
        };
        let natural = self.builder.ins().uextend(I64, narrow);
        self.builder.ins().jump(done, &[natural.into()]);

        self.builder.set_cold_block(signed);
        self.builder.switch_to_block(signed);
        let above = self.builder.ins().iadd_imm(b, 1);
        let may_trap = self
            .builder
            .ins()
            .icmp_imm(IntCC::UnsignedLessThanOrEqual, above, 1);
        self.leave_if(may_trap, self.at);
        let floor = round_down(&mut self.builder, a, b, is_remainder);
        self.builder.ins().jump(done, &[floor.into()]);

        self.builder.switch_to_block(done);
        self.write(to, result);
    }
}

fn round_down(builder: &mut FunctionBuilder<'_>, a: Value, b: Value, is_remainder: bool) -> Value {
    let quotient = builder.ins().sdiv(a, b);
    let product = builder.ins().imul(quotient, b);
    let remainder = builder.ins().isub(a, product);
    let signs = builder.ins().bxor(remainder, b);
    let differ = builder.ins().icmp_imm(IntCC::SignedLessThan, signs, 0);
    let is_inexact = builder.ins().icmp_imm(IntCC::NotEqual, remainder, 0);
    let rounded_up = builder.ins().band(differ, is_inexact);
    let (truncated, corrected) = match is_remainder {
        true => (remainder, builder.ins().iadd(remainder, b)),
        false => (quotient, builder.ins().iadd_imm(quotient, -1)),
    };
    builder.ins().select(rounded_up, corrected, truncated)
}
