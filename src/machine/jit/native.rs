//! Executable memory: filling it, calling into it and freeing it.

#![allow(unsafe_code, reason = "calling and freeing generated code")]

use std::collections::BTreeMap;
use std::sync::Mutex;

use cranelift_codegen::ir::AbiParam;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{CodegenError, Context};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, ModuleError, default_libcall_names};

use super::frame::Frame;
use super::region::regions;
use super::translate::translate;
use crate::machine::vm::{self, Op, Routine, run_words};

/// A compiled region. It takes the registers, the frame, and the index of the operation to enter
/// at, and returns the index of the next operation to run.
type Function = unsafe extern "C" fn(*mut i64, *mut Frame, u32) -> u32;

pub(super) struct Native {
    /// The routine's operations, with `End` at each entry point so that the interpreter stops
    /// there.
    ops: Vec<Op>,
    entries: BTreeMap<usize, Function>,
    registers: usize,
    has_boxes: bool,
    _memory: Memory,
}

/// Owns the executable memory. The mutex is never locked, and only makes the type `Sync`.
struct Memory(Option<Mutex<JITModule>>);

impl Native {
    /// Returns `None` if there is no region to compile, or this platform cannot run native code.
    pub(super) fn compile(routine: &Routine) -> Option<Self> {
        let regions = Some(regions(routine)).filter(|all| !all.is_empty())?;
        let mut memory = Memory(Some(Mutex::new(module()?)));
        let module = memory.0.as_mut()?.get_mut().ok()?;

        let mut signature = module.make_signature();
        signature.params.extend([I64, I64, I32].map(AbiParam::new));
        signature.returns.push(AbiParam::new(I32));
        let (mut context, mut scratch) = (module.make_context(), FunctionBuilderContext::new());
        let mut functions = Vec::new();
        for region in &regions {
            module.clear_context(&mut context);
            context.func.signature = signature.clone();
            translate(
                routine,
                region,
                FunctionBuilder::new(&mut context.func, &mut scratch),
            );
            functions.push(define(module, &mut context)?);
        }
        module.finalize_definitions().ok()?;

        let (mut ops, mut entries) = (routine.ops.clone(), BTreeMap::new());
        for (region, function) in regions.iter().zip(functions) {
            let address = module.get_finalized_function(function);
            // SAFETY: the function was compiled with this signature, in the host's C convention.
            let function = unsafe { std::mem::transmute::<*const u8, Function>(address) };
            for &entry in &region.entries {
                ops[entry] = Op::End;
                entries.insert(entry, function);
            }
        }
        Some(Self {
            ops,
            entries,
            registers: routine.registers.len(),
            has_boxes: routine.ops.iter().any(|op| op.uses_box()),
            _memory: memory,
        })
    }

    /// Does what [`run_words`] does, switching to native code at an entry point.
    pub(super) fn run(
        &self,
        routine: &Routine,
        words: &mut [i64],
        memory: &mut vm::Memory,
        at: usize,
    ) -> usize {
        let at = run_words(&self.ops, &routine.calls, words, memory, at);
        let Some(&function) = self.entries.get(&at) else {
            return at;
        };
        assert_eq!(words.len(), self.registers);
        assert!(!self.has_boxes || !memory.boxes.is_empty());
        let mut frame = Frame::of(memory);
        // SAFETY: `self` keeps the code alive, and it calls nothing. It touches the frame, and the
        // routine's registers, which `translate` looks up in the list whose length was just
        // compared. It clamps each handle to the boxes, of which there is at least one, and checks
        // each index into a box or the stack. No instruction traps, as every division is guarded.
        let next = unsafe { function(words.as_mut_ptr(), &raw mut frame, at as u32) };
        frame.write_back(memory);
        next as usize
    }
}

/// Compiles the function. Returns `None` if Cranelift cannot compile it for this platform, or gets
/// no memory for it. On RISC-V and s390x, for example, Cranelift has no arithmetic that reports
/// overflow.
fn define(module: &mut JITModule, context: &mut Context) -> Option<FuncId> {
    let function = module
        .declare_anonymous_function(&context.func.signature)
        .ok()?;
    let defined = module.define_function(function, context);
    debug_assert!(
        !matches!(
            defined,
            Err(ModuleError::Compilation(CodegenError::Verifier(_)))
        ),
        "the translation is ill formed: {defined:?}"
    );
    defined.ok().and(Some(function))
}

fn module() -> Option<JITModule> {
    let mut flags = settings::builder();
    let verifies = if cfg!(debug_assertions) {
        "true"
    } else {
        "false"
    };
    for (name, value) in [
        ("opt_level", "speed"),
        ("is_pic", "false"),
        // A frame of over a page could step past the stack's guard page unless each page is touched.
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
        ("enable_verifier", verifies),
    ] {
        flags.set(name, value).ok()?;
    }
    let isa = cranelift_native::builder()
        .ok()?
        .finish(settings::Flags::new(flags))
        .ok()?;
    (isa.pointer_type() == I64)
        .then(|| JITModule::new(JITBuilder::with_isa(isa, default_libcall_names())))
}

impl Drop for Memory {
    fn drop(&mut self) {
        if let Some(Ok(module)) = self.0.take().map(Mutex::into_inner) {
            // SAFETY: the only pointers into the code are in the `Native` that is being dropped,
            // and every call borrows that.
            unsafe { module.free_memory() }
        }
    }
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use cranelift_codegen::ir::types::I128;
    use cranelift_codegen::ir::{InstBuilder, StackSlotData, StackSlotKind, Value};

    use super::*;

    /// The disassembly of a function from one word to another, if it compiles.
    fn compiled(body: impl FnOnce(&mut FunctionBuilder<'_>, Value) -> Value) -> Option<String> {
        let mut module = module().unwrap();
        let (mut context, mut scratch) = (module.make_context(), FunctionBuilderContext::new());
        context.set_disasm(true);
        context.func.signature.params.push(AbiParam::new(I64));
        context.func.signature.returns.push(AbiParam::new(I64));
        let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
        let entry = builder.create_block();
        builder.append_block_params_for_function_params(entry);
        builder.switch_to_block(entry);
        builder.seal_block(entry);
        let argument = builder.block_params(entry)[0];
        let result = body(&mut builder, argument);
        builder.ins().return_(&[result]);
        builder.finalize();
        define(&mut module, &mut context)?;
        context.compiled_code()?.vcode.clone()
    }

    #[test]
    fn a_frame_of_many_pages_is_probed() {
        let code = compiled(|builder, _| {
            let slot = StackSlotData::new(StackSlotKind::ExplicitSlot, 1 << 16, 3);
            let slot = builder.create_sized_stack_slot(slot);
            builder.ins().stack_addr(I64, slot, 0)
        });
        assert!(
            code.as_ref().unwrap().contains("stack_probe_loop"),
            "{code:?}"
        );
    }

    #[test]
    fn an_instruction_that_the_host_lacks_is_no_panic() {
        let code = compiled(|builder, word| {
            let wide = builder.ins().uextend(I128, word);
            let quotient = builder.ins().udiv(wide, wide);
            builder.ins().ireduce(I64, quotient)
        });
        assert_eq!(code, None);
    }
}
