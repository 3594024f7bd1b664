//! Lowering exceptions and routines.
//!
//! A routine's variables have fixed registers, like all others. A call saves them on the stack,
//! since an earlier call may still be using them, and a return restores them. Routines are not
//! first-class, so a nested routine always refers to the variables of the latest call of its
//! parent.

use std::collections::HashMap;
use std::mem;

use super::{Lowering, Open};
use crate::machine::am::{Control, Note};
use crate::machine::vm::emitter::{Expression, ExpressionNode, index};
use crate::machine::vm::pauses::Phase;
use crate::machine::vm::routine::{
    Call, Handler, HostArgument, HostCall, Op, Register, Storage, Target, Use,
};
use crate::runtime::{Failure, HALT, Header, Int, Kind, Name, Passing, Stop, Var};
use crate::scheme::Span;

/// A declared routine.
pub(super) struct Callee {
    header: Header,
    entry: Target,
    /// The parameters' storage. A boxed parameter gets the handle of a box that the caller
    /// provides.
    parameters: Vec<Storage>,
    /// The registers that a call must save.
    pub(super) registers: Vec<Register>,
    /// The registers that get a new box on each call.
    pub(super) boxes: Vec<Register>,
    /// The undeclared variables that local scope makes local. They start at 0 on each call.
    pub(super) implicit: Vec<(Var, Storage)>,
}

/// A routine's body that is being lowered, with the outer context to restore at its end.
pub(super) struct Body {
    pub(super) callee: usize,
    landings: HashMap<Name, Vec<Target>>,
    handler: Option<usize>,
    /// The height of the stack where the body starts.
    pub(super) floor: usize,
    /// Under local scope, the outer variables, which the body cannot see.
    variables: Option<HashMap<Var, Storage>>,
    /// The variables that its parameters shadow.
    hidden: Vec<(Var, Option<Storage>)>,
}

/// A call whose arguments are being lowered.
pub(super) struct Site {
    destination: Destination,
    /// The value of `Lowering::passed` to restore after the call.
    passed: Option<u32>,
    arguments: usize,
    wants_value: bool,
    span: Option<Span>,
    /// For each argument so far, the box made for it, if any, and the box to copy it back to, if
    /// any.
    boxes: Vec<Option<(Register, Option<Register>)>>,
}

enum Destination {
    /// The index of a callee.
    Routine(usize),
    Host(Name),
    /// The call fails, once its arguments have been evaluated.
    Failure(Stop),
}

pub(super) enum Opened {
    /// The index of the first routine, and the label of the code in the routines' scope.
    Routines(usize, Target),
    Body,
    Call,
    /// An instruction with no nested code.
    Nothing,
}

impl Lowering {
    pub(super) fn control(&mut self, control: &Control, note: Note) -> Option<()> {
        let opened = match control {
            Control::Try(exception) => {
                self.stack.settle(&mut self.out);
                let target = self.begin_branch(super::Guard::Try);
                let (handlers, outer) = (&mut self.out.routine.handlers, self.handler);
                handlers.push(Handler {
                    exception: exception.clone(),
                    target,
                    outer,
                });
                self.protect_by(Some(self.out.routine.handlers.len() - 1));
                return Some(());
            }
            Control::Raise(exception) => {
                self.charge(Phase::Step);
                self.stack.settle(&mut self.out);
                self.out
                    .fail(Failure::Exception(exception.clone()), note.span);
                Opened::Nothing
            }
            Control::Routines(headers) => self.declare_routines(headers),
            Control::Body(position) => self.begin_body(*position)?,
            Control::Call {
                routine,
                arguments,
                wants_value,
            } => {
                self.charge(Phase::Step);
                let destination = match self.routines.get(routine).and_then(|open| open.last()) {
                    Some(&callee) => (self.callees[callee].header.admit_arguments(*arguments))
                        .map_or_else(Destination::Failure, |()| Destination::Routine(callee)),
                    None => Destination::Host(routine.clone()),
                };
                self.sites.push(Site {
                    destination,
                    passed: self.passed,
                    arguments: *arguments,
                    wants_value: *wants_value,
                    span: note.span,
                    boxes: Vec::new(),
                });
                self.out.routine.has_calls = true;
                self.stack.settle(&mut self.out);
                Opened::Call
            }
            Control::Argument(_, position) => self.pass(*position).map(|()| Opened::Nothing)?,
            Control::Return { has_value } => {
                self.give_back(*has_value).map(|()| Opened::Nothing)?
            }
        };
        self.begin(Open::Control(opened), false);
        Some(())
    }

    /// Called at the end of the instruction's first piece.
    pub(super) fn end_control_piece(&mut self, opened: &Opened) -> Option<()> {
        match opened {
            Opened::Routines(_, rest) => self.out.place(*rest),
            Opened::Body => self.end_body()?,
            Opened::Call => self.end_call()?,
            Opened::Nothing => {}
        }
        Some(())
    }

    pub(super) fn end_control(&mut self, opened: &Opened) {
        if let Opened::Routines(..) = opened {
            for name in self.groups.pop().unwrap_or_default() {
                self.routines.entry(name).or_default().pop();
            }
        }
    }

    /// Makes `handler` the innermost handler of the operations emitted from now on.
    pub(super) fn protect_by(&mut self, handler: Option<usize>) {
        let (from, changes) = (self.out.routine.ops.len(), &mut self.out.routine.protection);
        while changes.pop_if(|(start, _)| *start >= from).is_some() {}
        changes.push((from, handler));
        self.handler = handler;
    }

    pub(super) fn exit(&mut self, label: &Name, span: Option<Span>) {
        match self.landings.get(label).and_then(|open| open.last()) {
            Some(&landing) => self.out.emit(Op::Jump(landing), span),
            None if self.bodies.is_empty() => self.out.fail(Failure::Jump(label.clone()), span),
            None if label.as_str() == HALT => {
                self.halts_from_routine = true;
                self.out.emit(Op::End, span);
            }
            None => self.out.fail(Failure::JUMP_FROM_PROCEDURE, span),
        }
    }

    fn declare_routines(&mut self, headers: &[Header]) -> Opened {
        self.stack.settle(&mut self.out);
        self.out.routine.has_calls = true;
        let (first, rest) = (self.callees.len(), self.out.label());
        self.out.emit(Op::Jump(rest), None);
        for header in headers {
            let registers = Vec::from_iter(
                header
                    .parameters()
                    .iter()
                    .map(|_| self.out.register(Use::Lasting)),
            );
            let parameters = (header.parameters().iter().zip(&registers)).map(
                |(parameter, &register)| match self.boxed.contains(&parameter.name) {
                    true => Storage::Boxed(register),
                    false => Storage::Register(register),
                },
            );
            let callee = Callee {
                header: header.clone(),
                entry: self.out.label(),
                parameters: parameters.collect(),
                registers,
                boxes: Vec::new(),
                implicit: Vec::new(),
            };
            (self.routines.entry(header.name().clone()).or_default()).push(self.callees.len());
            self.callees.push(callee);
        }
        self.groups
            .push(headers.iter().map(|header| header.name().clone()).collect());
        Opened::Routines(first, rest)
    }

    fn begin_body(&mut self, position: usize) -> Option<Opened> {
        let Some((Open::Control(Opened::Routines(first, _)), ..)) = self.open.last() else {
            return None;
        };
        let callee = first + position;
        let Callee {
            header,
            entry,
            parameters,
            ..
        } = self.callees.get(callee)?;
        let variables = self
            .variant
            .is_local
            .then(|| mem::take(&mut self.variables));
        let hidden = (header.parameters().iter().zip(parameters)).map(|(parameter, &storage)| {
            let name = &parameter.name;
            (name.clone(), self.variables.insert(name.clone(), storage))
        });
        self.bodies.push(Body {
            callee,
            hidden: hidden.collect(),
            landings: mem::take(&mut self.landings),
            handler: self.handler,
            floor: self.stack.len(),
            variables,
        });
        self.out.place(*entry);
        for (parameter, storage) in header.clone().parameters().iter().zip(parameters.clone()) {
            self.note_local(
                &parameter.name,
                storage,
                parameter.passing == Passing::Reference,
            );
        }
        self.protect_by(None);
        Some(Opened::Body)
    }

    fn end_body(&mut self) -> Option<()> {
        let body = self.bodies.pop()?;
        self.out.emit(Op::Leave(index(body.callee)), None);
        for (name, outer) in body.hidden.into_iter().rev() {
            self.forget_local();
            match outer {
                Some(outer) => self.variables.insert(name, outer),
                None => self.variables.remove(&name),
            };
        }
        if let Some(variables) = body.variables {
            self.variables = variables;
        }
        self.landings = body.landings;
        self.protect_by(body.handler);
        Some(())
    }

    fn give_back(&mut self, has_value: bool) -> Option<()> {
        self.charge(Phase::Step);
        let value = if has_value {
            Some(self.stack.pop(Kind::Integer)?)
        } else {
            None
        };
        self.stack.settle(&mut self.out);
        let value = value.map(|value| self.out.operand(value.expression));
        match (self.bodies.last().map(|body| index(body.callee)), value) {
            (Some(callee), Some(value)) => self.out.emit(Op::Return(value, callee), None),
            (Some(callee), None) => self.out.emit(Op::Leave(callee), None),
            // Refuse the program: the other engines put the value in the error, and it is not known
            // here.
            (None, Some(_)) => return None,
            (None, None) => self.out.fail(Failure::Return(None::<Int>), None),
        }
        Some(())
    }

    /// Replaces the argument on top of the stack with what its parameter's register receives, which
    /// is a value or a box's handle.
    fn pass(&mut self, position: usize) -> Option<()> {
        let argument = self.stack.pop(Kind::Integer)?;
        let (variable, mut site) = (self.out.box_of(argument.expression), self.sites.pop()?);
        let callee = match site.destination {
            Destination::Routine(callee) => Some(callee),
            _ => None,
        };
        let parameter = callee.map(|callee| {
            let Callee {
                header, parameters, ..
            } = &self.callees[callee];
            let shared = header
                .shared_with(position)
                .and_then(|earlier| site.boxes[earlier]);
            (
                header.parameters()[position].passing,
                parameters[position],
                shared,
            )
        });
        let (mut made, mut is_copy) = (None, false);
        let handle = match (parameter, variable) {
            (Some((Passing::Reference, ..)), Some(same)) => Some(same),
            (Some((Passing::Result, _, shared)), Some(target)) => {
                let own = shared.map(|(own, _)| own).unwrap_or_else(|| {
                    let own = self.new_box(true);
                    self.clear(Storage::Boxed(own));
                    own
                });
                made = Some((own, Some(target)));
                Some(own)
            }
            (Some((Passing::Value, Storage::Boxed(_), _)), _) => {
                let own = self.copy_argument(argument.expression);
                (made, is_copy) = (Some((own, None)), true);
                Some(own)
            }
            (None, Some(variable)) => {
                let own = self.copy_argument(argument.expression);
                (made, is_copy) = (Some((own, Some(variable))), true);
                Some(own)
            }
            (Some((Passing::Value, ..)), _) => None,
            (Some(_), None) => {
                site.destination = Destination::Failure(Failure::NOT_A_VARIABLE.into());
                None
            }
            (None, None) => None,
        };
        site.boxes.push(made);
        self.sites.push(site);
        match handle {
            Some(handle) => self.push(ExpressionNode::Register(handle), Kind::Integer, false)?,
            None => self.stack.push(argument),
        }
        self.note_argument(handle.map(|source| (source, is_copy)));
        Some(())
    }

    /// Copies the argument into a new box, and returns the register with its handle.
    fn copy_argument(&mut self, argument: Expression) -> Register {
        self.stack.settle(&mut self.out);
        let own = self.new_box(true);
        self.assign(Storage::Boxed(own), argument, true);
        own
    }

    fn end_call(&mut self) -> Option<()> {
        let site = self.sites.pop()?;
        let arguments = self.pop_settled(std::iter::repeat_n(Kind::Integer, site.arguments))?;
        let home = self.stack.next_home(&mut self.out);
        match site.destination {
            Destination::Routine(callee) => {
                let Callee {
                    header, parameters, ..
                } = &self.callees[callee];
                let floor = self.bodies.last().map_or(0, |body| body.floor);
                let registers = parameters
                    .iter()
                    .map(|&(Storage::Register(it) | Storage::Boxed(it))| it);
                let call = Call {
                    callee: index(callee),
                    name: header.name().clone(),
                    entry: 0,
                    resume: self.out.routine.ops.len() + 1,
                    saved: self.stack.homes_from(floor).to_vec(),
                    moves: registers.zip(arguments).collect(),
                    boxes: Vec::new(),
                    result: site.wants_value.then_some(home),
                };
                self.out
                    .emit(Op::Call(index(self.out.routine.calls.len())), site.span);
                self.out.routine.calls.push(call);
                self.note_point(Phase::Calling, self.stack.len());
                for &(own, target) in site.boxes.iter().flatten() {
                    if let Some(target) = target {
                        self.out.emit(Op::Copy(target, own), site.span);
                    }
                }
            }
            Destination::Host(name) => {
                let argument = |(register, made): (_, &Option<_>)| match *made {
                    Some((copy, Some(variable))) => HostArgument::Variable { copy, variable },
                    _ => HostArgument::Integer(register),
                };
                let calls = &mut self.out.routine.host_calls;
                calls.push(HostCall {
                    name,
                    arguments: arguments
                        .into_iter()
                        .zip(&site.boxes)
                        .map(argument)
                        .collect(),
                    wants_value: site.wants_value,
                });
                let op = Op::Host(home, index(calls.len() - 1));
                self.out.emit(op, site.span);
                self.note_point(Phase::Waiting, self.stack.len() + site.arguments);
            }
            Destination::Failure(stop) => self.out.fail(stop, site.span),
        }
        self.passed = site.passed;
        for &(own, _) in site.boxes.iter().flatten() {
            self.clear(Storage::Boxed(own));
        }
        if site.wants_value {
            self.stack.push_result(Kind::Integer, &mut self.out);
        }
        Some(())
    }

    /// Fills in each call's entry point and saved registers, which are known only after its callee
    /// has been lowered.
    pub(super) fn link(&mut self) {
        if self.callees.is_empty() {
            return;
        }
        let (zero, mut calls) = (self.out.constant(0), mem::take(&mut self.out.routine.calls));
        for call in &mut calls {
            let callee = &self.callees[call.callee as usize];
            call.entry = self.out.position(callee.entry);
            call.saved.extend(&callee.registers);
            let zeroed = callee.implicit.iter().filter_map(|(_, it)| it.register());
            call.moves.extend(zeroed.map(|register| (register, zero)));
            call.boxes.clone_from(&callee.boxes);
        }
        self.out.routine.calls = calls;
    }

    /// Whether the lists of saved registers that [`link`](Self::link) builds would take too much
    /// memory.
    pub(super) fn is_too_large_to_link(&self) -> bool {
        const MOST_REGISTERS: usize = 1 << 24;
        let saved =
            |call: &Call| call.saved.len() + self.callees[call.callee as usize].registers.len();
        self.out.routine.calls.iter().map(saved).sum::<usize>() > MOST_REGISTERS
    }
}
