//! The machine's memory, as native code sees it.

use crate::machine::vm::Memory;

/// Native code reads these fields, and writes the first three back when it exits.
#[repr(C)]
pub(super) struct Frame {
    pub(super) steps_left: u64,
    pub(super) top: usize,
    pub(super) calls_left: usize,
    /// The address of the call stack. `room` is its length in words.
    pub(super) stack: usize,
    pub(super) room: usize,
    /// The address of the boxes. `last_box` is the highest handle, and is meaningless if there are
    /// none.
    pub(super) boxes: usize,
    pub(super) last_box: usize,
}

impl Frame {
    pub(super) fn of(memory: &mut Memory) -> Self {
        Self {
            steps_left: memory.steps_left,
            top: memory.top,
            calls_left: memory.calls_left,
            stack: memory.stack.words.as_mut_ptr().expose_provenance(),
            room: memory.stack.words.len(),
            boxes: memory.boxes.as_ptr().expose_provenance(),
            last_box: memory.boxes.len().saturating_sub(1),
        }
    }

    pub(super) fn write_back(self, memory: &mut Memory) {
        (memory.steps_left, memory.top) = (self.steps_left, self.top);
        memory.calls_left = self.calls_left;
    }
}
