//! Where variables are kept, and the instructions that use them.

use super::Lowering;
use crate::machine::am::Note;
use crate::machine::vm::emitter::{Expression, ExpressionNode, index};
use crate::machine::vm::pauses::Phase;
use crate::machine::vm::routine::{Op, Register, Storage, Use};
use crate::runtime::{Access, Kind, Var};

impl Lowering {
    pub(super) fn variable(&mut self, x: &Var) -> Storage {
        if let Some(&known) = self.variables.get(x) {
            return known;
        }
        let is_own = self.variant.is_local && !self.bodies.is_empty();
        let storage = self.storage(x, is_own);
        match self.bodies.last().filter(|_| is_own) {
            Some(body) => self.callees[body.callee]
                .implicit
                .push((x.clone(), storage)),
            None => self.out.routine.globals.push((x.clone(), storage)),
        }
        self.variables.insert(x.clone(), storage);
        storage
    }

    /// Allocates storage for `x`. If `is_own`, each call of the current routine gets its own copy.
    fn storage(&mut self, x: &Var, is_own: bool) -> Storage {
        if self.boxed.contains(x) {
            return Storage::Boxed(self.new_box(is_own));
        }
        let register = self.out.register(Use::Lasting);
        if let Some(body) = self.bodies.last().filter(|_| is_own) {
            self.callees[body.callee].registers.push(register);
        }
        Storage::Register(register)
    }

    /// Allocates a box, and returns the register with its handle.
    pub(super) fn new_box(&mut self, is_own: bool) -> Register {
        let Some(body) = self.bodies.last().filter(|_| is_own) else {
            self.out.routine.boxes += 1;
            return self.out.constant(self.out.routine.boxes as i64 - 1);
        };
        let (handle, callee) = (
            self.out.register(Use::Lasting),
            &mut self.callees[body.callee],
        );
        callee.registers.push(handle);
        callee.boxes.push(handle);
        handle
    }

    /// Declares a local variable. Each declaration gets its own storage, which a call of the
    /// enclosing routine saves.
    pub(super) fn declare(&mut self, x: &Var) -> Storage {
        let (outer, local) = (self.variable(x), self.storage(x, true));
        self.hidden.push((x.clone(), outer));
        self.variables.insert(x.clone(), local);
        self.note_local(x, local, false);
        local
    }

    pub(super) fn leave(&mut self) -> Option<()> {
        let outside = self.open.last().map_or(0, |(.., locals)| *locals);
        (self.hidden.len() > outside).then_some(())?;
        // An unevaluated entry on the stack may still read the variable.
        self.stack.settle(&mut self.out);
        let (x, outer) = self.hidden.pop()?;
        let local = self.variables.insert(x, outer)?;
        self.forget_local();
        self.clear(local);
        Some(())
    }

    /// Emits code to zero the storage, since a stale large value would keep the run out of the fast
    /// loop.
    pub(super) fn clear(&mut self, storage: Storage) {
        let zero = self.out.constant(0);
        match storage {
            Storage::Register(register) => self.out.emit(Op::Move(register, zero), None),
            Storage::Boxed(handle) => self.out.emit(Op::Rebox(handle, zero), None),
        }
    }

    pub(super) fn fetch(&mut self, x: &Var) -> Option<()> {
        let node = match self.variable(x) {
            Storage::Register(register) => ExpressionNode::Register(register),
            Storage::Boxed(handle) => ExpressionNode::Boxed(handle),
        };
        self.push(node, Kind::Integer, false)
    }

    /// Emits an assignment. If `copies` is set, the value may be an array.
    pub(super) fn assign(&mut self, to: Storage, value: Expression, copies: bool) {
        match (to, self.out.box_of(value)) {
            (Storage::Register(register), _) => self.out.evaluate(value, register),
            (Storage::Boxed(to), Some(from)) if copies => {
                self.out.emit(Op::Copy(to, from), self.note.span)
            }
            (Storage::Boxed(to), _) => {
                let from = self.out.operand(value);
                self.out.emit(Op::Rebox(to, from), None);
            }
        }
    }

    pub(super) fn access(&mut self, access: Access, a: &Var, note: Note) -> Option<()> {
        let (Storage::Boxed(handle), span) = (self.variable(a), note.span) else {
            unreachable!("every variable that is accessed has a box")
        };
        if !access.is_expression() && !note.is_uncounted {
            self.charge(Phase::Step);
        }
        match access {
            Access::Length => {
                return self.push(ExpressionNode::Length(handle), Kind::Integer, false);
            }
            Access::Get => {
                let index = self.stack.pop(Kind::Integer)?.expression;
                return self.push(
                    ExpressionNode::Cell(handle, index, span),
                    Kind::Integer,
                    true,
                );
            }
            Access::Set | Access::Fill => {
                let second = self.stack.pop(Kind::Integer)?.expression;
                let first = self.stack.pop(Kind::Integer)?.expression;
                self.stack.settle(&mut self.out);
                let op = if access == Access::Set {
                    Op::Set
                } else {
                    Op::Fill
                };
                self.out
                    .with_operands(first, second, span, |a, b| op(handle, a, b));
            }
            Access::List(count) => {
                let cells = self.pop_settled(std::iter::repeat_n(Kind::Integer, count))?;
                let list = index(self.out.routine.lists.len());
                self.out.routine.lists.push(cells);
                self.out.emit(Op::List(handle, list), span);
            }
        }
        Some(())
    }

    /// Evaluates operands of these kinds, of which the last is on top, and gives their registers.
    pub(super) fn pop_settled(
        &mut self,
        kinds: impl DoubleEndedIterator<Item = Kind>,
    ) -> Option<Vec<Register>> {
        self.stack.settle(&mut self.out);
        let mut operands = Vec::new();
        for kind in kinds.rev() {
            self.stack.pop(kind)?;
            operands.push(self.stack.next_home(&mut self.out));
        }
        operands.reverse();
        self.stack.settle(&mut self.out);
        Some(operands)
    }
}
