//! Checks that each call matches a routine.

use std::collections::HashMap;
use std::rc::Rc;

use super::host::{check_call, undeclared};
use super::kinds::{Declared, Kind};
use super::walk::{Checked, Task, Tree, Walk, Within, as_variable};
use super::{CheckError, counted};
use crate::runtime::{Header, Name, Passing, Prototype, Scope, Shape};
use crate::scheme::Span;
use crate::syntax::fragments::{Call, Calls, Functional, Routines};

#[derive(Clone)]
pub(super) struct Routine {
    header: Header,
    parameters: Rc<[Declared]>,
}

impl<'t> Walk<'t> {
    /// Checks `node` if it declares, calls or returns from a routine, and returns whether it does.
    pub(super) fn visit_routines(
        &mut self,
        node: &'t Tree,
        within: Within,
    ) -> Result<bool, CheckError> {
        let span = node.span();
        if let Some(Routines { routines, body }) = node.project() {
            let mut tasks = Vec::new();
            for (header, body) in routines {
                let parameters = self.parameters(header, body.span().or(span))?;
                let names = header.parameters().iter().map(|parameter| &parameter.name);
                let bound = names
                    .clone()
                    .zip(parameters.iter())
                    .map(|(x, &it)| Task::Bind(x, it));
                let inner = (bound.chain([enter(body)])).chain(names.map(Task::Unbind));
                tasks.extend(self.apart(inner));
                self.declare_routine(header.clone(), parameters);
            }
            let names = routines.iter().map(|(header, _)| header.name().clone());
            self.then(
                (tasks.into_iter().chain([Task::Visit(body, within)]))
                    .chain(names.map(Task::Undeclare)),
            );
        } else if let Some(Calls::Invoke(name, arguments)) = node.project() {
            self.call(name, arguments, within, span)?;
        } else if let Some(Functional::Apply(name, arguments)) = node.project() {
            self.call(name, arguments, within, span)?;
        } else if let Some(Call(name)) = node.project() {
            // In `While`, a call of an undeclared procedure is an error only when it is reached.
            if self.find(name).is_some() {
                self.call(name, &[], within, span)?;
            }
        } else if matches!(node.project(), Some(Calls::Return(_))) && !within.routine {
            return Err(CheckError::new(
                span,
                "`return` is outside any routine: write `halt` to end the program",
            ));
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// The tasks for a block's procedures and body.
    pub(super) fn procedures(
        &mut self,
        procedures: &'t [(Name, Tree)],
        body: &'t Tree,
        within: Within,
    ) -> Vec<Task<'t>> {
        let mut tasks = Vec::new();
        for (name, body) in procedures {
            self.declare_routine(Header::procedure(name, []), Rc::new([]));
            tasks.extend(self.apart([enter(body)]));
        }
        tasks.push(Task::Visit(body, within));
        tasks.extend(
            procedures
                .iter()
                .map(|(name, _)| Task::Undeclare(name.clone())),
        );
        tasks
    }

    /// Wraps the tasks for a routine's body so that, under local scope, it sees no outer variable.
    fn apart(&self, tasks: impl IntoIterator<Item = Task<'t>>) -> Vec<Task<'t>> {
        match self.scope {
            Scope::Local => [Task::Hide]
                .into_iter()
                .chain(tasks)
                .chain([Task::Reveal])
                .collect(),
            _ => Vec::from_iter(tasks),
        }
    }

    fn declare_routine(&mut self, header: Header, parameters: Rc<[Declared]>) {
        let open = self.routines.entry(header.name().clone()).or_default();
        open.push(Routine { header, parameters });
    }

    fn parameters(
        &mut self,
        header: &Header,
        span: Option<Span>,
    ) -> Result<Rc<[Declared]>, CheckError> {
        let (mut declared, mut counts) = (Vec::new(), HashMap::new());
        for (position, parameter) in header.parameters().iter().enumerate() {
            let (shared, count) = (
                header.shared_with(position),
                counts.entry(&parameter.name).or_insert(0),
            );
            *count += 1;
            if *count > 1 + usize::from(shared.is_some()) {
                return Err(CheckError::new(
                    span,
                    format!("`{header}` has two parameters `{}`", parameter.name),
                ));
            }
            declared.push(shared.map_or_else(|| self.kinds.declare(), |earlier| declared[earlier]));
            if parameter.is_array {
                self.kinds.require(declared[position], Kind::Array);
            }
        }
        Ok(declared.into())
    }

    fn find(&self, name: &Name) -> Option<&Routine> {
        self.routines.get(name)?.last()
    }

    fn call(
        &mut self,
        name: &Name,
        arguments: &'t [Tree],
        within: Within,
        span: Option<Span>,
    ) -> Checked {
        let Some(Routine { header, parameters }) = self.find(name).cloned() else {
            if let Some(prototype) = self.host.and_then(|host| host.prototype(name)) {
                return self.call_host(name, prototype, arguments, within, span);
            }
            // Under dynamic scope, a routine may call one that only its caller can see.
            return match self.scope == Scope::Dynamic && within.routine {
                true => Ok(()),
                false => Err(CheckError::new(span, self.undeclared(name))),
            };
        };
        if arguments.len() != parameters.len() {
            let (wanted, given) = (counted(parameters.len(), "argument"), arguments.len());
            return Err(CheckError::new(
                span,
                format!("`{header}` takes {wanted}, but this call has {given}"),
            ));
        }
        for ((parameter, &declared), argument) in
            header.parameters().iter().zip(&*parameters).zip(arguments)
        {
            let (x, span) = (&parameter.name, argument.span().or(span));
            if parameter.passing != Passing::Value && as_variable(argument).is_none() {
                return Err(CheckError::new(
                    span,
                    format!("`{header}` needs a variable for `{x}`, and this is not one"),
                ));
            }
            self.copy((x, declared), argument, within, span)?;
        }
        Ok(())
    }

    fn call_host(
        &mut self,
        name: &Name,
        prototype: Prototype,
        arguments: &'t [Tree],
        within: Within,
        span: Option<Span>,
    ) -> Checked {
        check_call(name, prototype, arguments.len(), false, span)?;
        for (position, (shape, argument)) in prototype.parameters.iter().zip(arguments).enumerate()
        {
            let span = argument.span().or(span);
            match (shape, as_variable(argument)) {
                (Shape::Array, Some(a)) => self.require(a, Kind::Array, span)?,
                (Shape::Array, None) => {
                    let why = format!("argument {} of `{name}` must be an array", position + 1);
                    return Err(CheckError::new(span, why));
                }
                _ => self.then([Task::Visit(argument, within)]),
            }
        }
        Ok(())
    }

    fn undeclared(&self, name: &Name) -> String {
        let visible = self.routines.iter().filter(|(_, open)| !open.is_empty());
        undeclared(name, visible.map(|(other, _)| other), self.host)
    }
}

fn enter(body: &Tree) -> Task<'_> {
    let mut within = Within::default();
    within.routine = true;
    Task::Visit(body, within)
}
