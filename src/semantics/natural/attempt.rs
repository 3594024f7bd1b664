//! One attempt at a derivation, built from the conclusion up and from left to right.

use std::collections::HashMap;
use std::mem;
use std::rc::Rc;
use std::sync::Arc;

use rpds::List;

use super::derivation::{Event, Subject};
use super::inference::{Inference, Kind};
use crate::runtime::{Catches, Failure, Header, Name, Scope, State, Stop, Var};
use crate::scheme::{Fix, Signature, Span};
use crate::semantics::World;
use crate::semantics::direct::Denotation;
use crate::semantics::domain::Domain;
use crate::semantics::operational::Rules;
use crate::semantics::operational::world::address;
use crate::semantics::scopes::{Height, Scopes, Site};
use crate::syntax::Syntax;
use crate::syntax::lookup::variable;

/// The data that all attempts share. The world holds the variables of the running attempt.
pub(super) struct Shared<'io, L: Signature> {
    pub(super) world: World<'io, L>,
    pub(super) rules: Rules<L, Inference<L>>,
    /// The last state that was recorded, or `None` if no tree is being recorded.
    pub(super) recording: Option<State>,
    /// An estimate of the bytes of the recorded trees and the visited points.
    pub(super) memory: usize,
    /// The routines' bodies, by callee index.
    pub(super) bodies: HashMap<usize, Fix<L>>,
    /// Each routine's name index and callee index, keyed by its header and its body's address.
    pub(super) callees: HashMap<(Header, usize), (usize, usize)>,
    /// Whether an expression may call a routine.
    pub(super) calls_directly: bool,
}

pub(super) struct Attempt<L: Signature> {
    /// The stack of remaining tasks.
    pub(super) tasks: Vec<Task<L>>,
    pub(super) scopes: Scopes,
    /// The choices made so far, latest first, if they are being recorded.
    pub(super) choices: Option<List<bool>>,
    pub(super) events: List<Event<L>>,
    /// The span of the latest statement, or of the failure once the attempt has failed.
    pub(super) span: Option<Span>,
}

/// The left side of a choice, and the right.
pub(super) type Sides<L> = [Inference<L>; 2];

pub(super) enum Task<L: Signature> {
    Derive(Fix<L>),
    Apply(Inference<L>),
    /// A block's variables from this index on.
    Variables(Arc<[(Var, Fix<L>)]>, usize),
    Procedures(Vec<(usize, usize)>),
    Catch(&'static str, Catches, Option<Fix<L>>),
    Leave(Height),
    Return(Rc<Site>),
    Conclude,
}

impl<L: Syntax> Attempt<L> {
    pub(super) fn new(statement: Fix<L>, scope: Scope) -> Self {
        Self {
            tasks: vec![Task::Derive(statement)],
            scopes: Scopes::new(scope),
            choices: None,
            events: List::new(),
            span: None,
        }
    }

    /// An estimate of the bytes that a clone would take.
    pub(super) fn memory(&self) -> usize {
        self.stack_memory() + self.scopes.memory()
    }

    fn stack_memory(&self) -> usize {
        2 * size_of_val(&self.tasks[..])
    }

    pub(super) fn choose(&mut self, sides: &Sides<L>, is_left: bool) {
        let side = sides[usize::from(!is_left)].clone();
        self.tasks.push(Task::Apply(side));
        if let Some(choices) = &mut self.choices {
            choices.push_front_mut(is_left);
        }
    }

    /// Does the next task. If it is a choice, returns the sides to [`choose`](Self::choose) from.
    pub(super) fn advance(&mut self, shared: &mut Shared<'_, L>) -> Result<Option<Sides<L>>, Stop> {
        let Some(task) = self.tasks.pop() else {
            return Ok(None);
        };
        self.perform(task, shared).or_else(|stop| {
            self.span = shared.world.store.blamed.take().or(self.span);
            self.catch(stop, shared).map(|()| None)
        })
    }

    fn perform(
        &mut self,
        task: Task<L>,
        shared: &mut Shared<'_, L>,
    ) -> Result<Option<Sides<L>>, Stop> {
        match task {
            Task::Derive(statement) => {
                self.span = statement.span().or(self.span);
                self.open(|| Subject::Statement(statement.clone()), shared)?;
                return self.apply(shared.rules.of(&statement), shared);
            }
            Task::Apply(inference) => return self.apply(inference, shared),
            Task::Variables(variables, index) => {
                self.open(|| Subject::Variables(variables.clone(), index), shared)?;
                let Some((var, a)) = variables.get(index) else {
                    self.name("none", shared);
                    return Ok(None);
                };
                self.name("var", shared);
                let (value, slot) = (
                    self.lending(shared, |world| world.int(a))?,
                    shared.world.slot(var),
                );
                self.scopes
                    .declare_variable(&mut shared.world.store, slot, value);
                self.tasks.push(Task::Variables(variables, index + 1));
            }
            Task::Procedures(procedures) => self.scopes.declare_procedures(&procedures),
            Task::Return(site) => drop(self.scopes.finish_call(
                &mut shared.world.store,
                &site,
                None,
            )?),
            other => self.close(&other, None, shared),
        }
        Ok(None)
    }

    fn apply(
        &mut self,
        mut inference: Inference<L>,
        shared: &mut Shared<'_, L>,
    ) -> Result<Option<Sides<L>>, Stop> {
        while let Kind::When(decide) = &*inference.0 {
            inference = self.lending(shared, decide)?;
        }
        match &*inference.0 {
            Kind::By(name, premises) => {
                self.name(name, shared);
                self.tasks
                    .extend(premises.iter().rev().cloned().map(Task::Derive));
            }
            Kind::Unfold(name, plain) => {
                self.name(name, shared);
                self.tasks.push(Task::Derive(plain.clone()));
            }
            Kind::Either(left, right) => return Ok(Some([left.clone(), right.clone()])),
            Kind::Catch {
                rules: [quiet, caught],
                body,
                catches,
                handler,
            } => {
                self.name(quiet, shared);
                self.tasks.extend([
                    Task::Catch(caught, catches.clone(), handler.clone()),
                    Task::Derive(body.clone()),
                ]);
            }
            Kind::Block {
                variables,
                routines,
                body,
            } => {
                self.name(
                    if variables.is_some() {
                        "block"
                    } else {
                        "routines"
                    },
                    shared,
                );
                let declared = routines
                    .iter()
                    .map(|(header, body)| shared.callee(header, body));
                self.tasks.extend([
                    Task::Leave(self.scopes.height()),
                    Task::Derive(body.clone()),
                    Task::Procedures(declared.collect::<Result<_, _>>()?),
                ]);
                (self.tasks).extend(
                    variables
                        .clone()
                        .map(|variables| Task::Variables(variables, 0)),
                );
            }
            Kind::Call(name, arguments) => self.call(name, arguments, shared)?,
            Kind::Jump(label, _) => return Err(Failure::Jump(label.clone()).into()),
            Kind::When(_) | Kind::Apply | Kind::Refuse(_) => {
                return Err(Failure::Stuck("a rule made a term that has none").into());
            }
        }
        Ok(None)
    }

    fn call(
        &mut self,
        name: &Name,
        arguments: &[Fix<L>],
        shared: &mut Shared<'_, L>,
    ) -> Result<(), Stop> {
        self.name("call", shared);
        let values: Vec<_> = self.lending(shared, |world| {
            arguments.iter().map(|a| world.value(a)).collect()
        })?;
        let world = &mut shared.world;
        let variables = arguments
            .iter()
            .map(|a| Some(world.slot(&variable(a)?)))
            .collect();
        let site = Site {
            span: None,
            ..world.direct.site(name.clone(), variables, false)
        };
        if !self.scopes.declares(&site) {
            return site.call_host(&mut world.store, values).map(drop);
        }
        let (callees, waiting) = (&world.direct.callees, self.stack_memory());
        let callee = (self.scopes).call(
            &mut world.store,
            callees,
            &site,
            values.into_iter(),
            waiting,
        )?;
        (self.tasks).extend([
            Task::Return(Rc::new(site)),
            Task::Derive(shared.bodies[&callee].clone()),
        ]);
        Ok(())
    }

    /// Lends the scopes to the world during `evaluate`, so that expressions can call routines.
    fn lending<'io, T>(
        &mut self,
        shared: &mut Shared<'io, L>,
        evaluate: impl FnOnce(&mut World<'io, L>) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        if shared.calls_directly {
            shared.world.scopes = Some(mem::replace(&mut self.scopes, Scopes::new(Scope::Static)));
        }
        let result = evaluate(&mut shared.world);
        if let Some(scopes) = shared.world.scopes.take() {
            self.scopes = scopes;
        }
        result
    }

    /// Unwinds an exception, a jump or a `return` to its handler, closing judgements on the way.
    fn catch(&mut self, stop: Stop, shared: &mut Shared<'_, L>) -> Result<(), Stop> {
        while let Stop::Failure(abrupt) = &stop
            && abrupt.is_abrupt()
            && let Some(task) = self.tasks.pop()
        {
            match task {
                Task::Catch(rule, catches, handler) if catches.failure(abrupt) => {
                    self.name(rule, shared);
                    self.tasks.extend(handler.map(Task::Derive));
                    return Ok(());
                }
                Task::Return(site) if matches!(abrupt, Failure::Return(_)) => {
                    return self
                        .scopes
                        .finish_call(&mut shared.world.store, &site, None)
                        .map(drop);
                }
                Task::Return(_) if Catches::Jump(None).failure(abrupt) => {
                    self.close(&task, None, shared);
                    return Err(Failure::JUMP_FROM_PROCEDURE.into());
                }
                other => self.close(&other, Some(abrupt), shared),
            }
        }
        Err(stop)
    }

    fn open(
        &mut self,
        subject: impl FnOnce() -> Subject<L>,
        shared: &mut Shared<'_, L>,
    ) -> Result<(), Stop> {
        shared.world.store.step()?;
        // If no tree is recorded, push no `Conclude`, so that the last premise is a tail call.
        if let Some(state) = shared.snapshot() {
            shared.world.meter().admit_memory(shared.memory)?;
            self.events.push_front_mut(Event::Open(subject(), state));
            self.tasks.push(Task::Conclude);
        }
        Ok(())
    }

    fn name(&mut self, rule: &'static str, shared: &Shared<'_, L>) {
        if shared.recording.is_some() {
            self.events.push_front_mut(Event::Rule(rule));
        }
    }

    fn close(&mut self, task: &Task<L>, abrupt: Option<&Failure>, shared: &mut Shared<'_, L>) {
        match task {
            Task::Leave(height) => self.scopes.leave(&mut shared.world.store, *height),
            Task::Return(_) => self.scopes.abandon_call(&mut shared.world.store),
            Task::Conclude => {
                if let Some(state) = shared.snapshot() {
                    self.events
                        .push_front_mut(Event::Conclude(state, abrupt.cloned()));
                }
            }
            _ => {}
        }
    }
}

impl<L: Signature> Shared<'_, L> {
    /// The indices of a routine's name and callee, which are the same at each of its declarations.
    fn callee(&mut self, header: &Header, body: &Fix<L>) -> Result<(usize, usize), Stop> {
        let key = (header.clone(), address(body));
        if let Some(&known) = self.callees.get(&key) {
            return Ok(known);
        }
        let World {
            direct,
            denote,
            store,
            ..
        } = &mut self.world;
        // A nested routine is denoted again for each routine around it, so check the memory.
        store.meter().admit_memory(1024 * direct.callees.len())?;
        let meaning = match self.calls_directly {
            true => denote(body, direct),
            false => Denotation::identity(),
        };
        let stuck = direct.fail(Failure::JUMP_FROM_PROCEDURE);
        let meaning = <Denotation as Domain>::receive(direct, meaning, None, stuck);
        let meaning = direct.keep(meaning);
        let indices = direct.callee(header.clone(), meaning);
        self.world.grow();
        self.bodies.insert(indices.1, body.clone());
        self.callees.insert(key, indices);
        Ok(indices)
    }

    fn snapshot(&mut self) -> Option<State> {
        let last = self.recording.as_mut()?;
        let state = self.world.state();
        self.memory += 256
            + if state.shares(last) {
                0
            } else {
                state.memory()
            };
        last.clone_from(&state);
        Some(state)
    }
}

impl<L: Signature> Clone for Attempt<L> {
    fn clone(&self) -> Self {
        let Self {
            tasks,
            scopes,
            choices,
            events,
            span,
        } = self;
        Self {
            tasks: tasks.clone(),
            scopes: scopes.clone(),
            choices: choices.clone(),
            events: events.clone(),
            span: *span,
        }
    }
}

impl<L: Signature> Clone for Task<L> {
    fn clone(&self) -> Self {
        match self {
            Self::Derive(statement) => Self::Derive(statement.clone()),
            Self::Apply(inference) => Self::Apply(inference.clone()),
            Self::Variables(variables, index) => Self::Variables(variables.clone(), *index),
            Self::Procedures(procedures) => Self::Procedures(procedures.clone()),
            Self::Catch(rule, catches, handler) => {
                Self::Catch(rule, catches.clone(), handler.clone())
            }
            Self::Leave(height) => Self::Leave(*height),
            Self::Return(site) => Self::Return(site.clone()),
            Self::Conclude => Self::Conclude,
        }
    }
}
