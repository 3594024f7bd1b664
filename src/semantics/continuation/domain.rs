//! Continuations, and the functions on them.
//!
//! Every call is a tail call, which Rust does not eliminate. So this is a trampoline: each function
//! returns its next call as a [`Jump`], and one loop makes the calls.

use std::rc::Rc;

use crate::effect::Shared;
use crate::runtime::{Catches, Failure, Int, Limit, Name, Slot, Stop, Store, Value};
use crate::scheme::Span;
use crate::semantics::direct::{Denotable, Denotation, Direct};
use crate::semantics::scopes::{Scopes, Site};

type Command = dyn Fn(&mut Run<'_, '_>, Continuation) -> Result<Jump, Stop>;
type Onward = dyn Fn(&mut Run<'_, '_>) -> Jump;
type Handler = dyn Fn(&mut Run<'_, '_>, Failure) -> Jump;

/// The deepest nesting of calls of [`Run::value`], which recurse on the native stack.
const MAX_NESTING: usize = 128;

/// What a phrase means: a function on continuations, or an expression's direct denotation.
#[derive(Clone)]
pub struct Meaning(Kind);

#[derive(Clone)]
enum Kind {
    /// The `Rc` keeps a meaning small, since each jump copies one.
    Expression(Rc<Denotation>),
    Command(Shared<Command>),
    /// A command that counts a step first. A separate variant saves a jump.
    Step(Shared<Command>, Option<Span>),
}

/// The rest of the run: after a normal end, and after each exception. Clones cost O(1).
#[derive(Clone)]
pub struct Continuation {
    onward: Shared<Onward>,
    handler: Shared<Handler>,
    /// The number of closures that it holds, for the memory estimate.
    closures: usize,
}

/// The call to make next.
pub struct Jump(Target);

enum Target {
    Command(Meaning, Continuation),
    Onward(Shared<Onward>),
    Handler(Shared<Handler>, Failure),
}

/// A run under way.
pub struct Run<'p, 'io> {
    pub(super) store: Store<'io>,
    pub(super) scopes: Scopes,
    pub(super) direct: &'p Direct,
    pub(super) bodies: &'p [Meaning],
    /// The value of the last expression that was given a continuation.
    pub(super) result: Value,
    pub(super) nesting: usize,
}

impl Meaning {
    /// Makes a statement's meaning. If `command` returns an exception as its error, the exception
    /// is raised.
    pub fn new(
        command: impl Fn(&mut Run<'_, '_>, Continuation) -> Result<Jump, Stop> + 'static,
    ) -> Self {
        Self(Kind::Command(Shared::new(Rc::new(command))))
    }

    /// This statement, with `c` for the rest of the run.
    #[inline]
    pub fn then(&self, c: Continuation) -> Jump {
        Jump(Target::Command(self.clone(), c))
    }

    /// The direct meaning, if this is an expression that holds no statement.
    pub(super) fn direct(&self) -> Option<&Denotation> {
        match &self.0 {
            Kind::Expression(denotation) => Some(denotation),
            _ => None,
        }
    }

    /// The variable's slot, if this is a plain variable.
    pub(super) fn as_variable(&self) -> Option<Slot> {
        self.direct()?.as_variable()
    }

    /// Counts a step, and then does `self`.
    pub(super) fn counted(self, span: Option<Span>) -> Self {
        match self.0 {
            Kind::Expression(denotation) => Rc::unwrap_or_clone(denotation).counted(span).into(),
            Kind::Command(command) => Self(Kind::Step(command, span)),
            Kind::Step(..) => Self::new(move |_, c| Ok(self.then(c))).counted(span),
        }
    }
}

impl From<Denotation> for Meaning {
    fn from(expression: Denotation) -> Self {
        Self(Kind::Expression(Rc::new(expression)))
    }
}

impl Continuation {
    pub(super) fn identity() -> Self {
        Self {
            onward: Shared::NONE,
            handler: Shared::NONE,
            closures: 0,
        }
    }

    /// An estimate of its size in bytes.
    pub(super) fn memory(&self) -> usize {
        96 * self.closures
    }

    /// Goes on with the rest of the run.
    pub fn resume(self) -> Jump {
        Jump(Target::Onward(self.onward))
    }

    /// Discards the rest of the run, and jumps to the handler of `exception`.
    pub fn raise(self, exception: Name) -> Jump {
        Jump(Target::Handler(self.handler, Failure::Exception(exception)))
    }

    /// `S c`: the continuation that runs `statement` first.
    #[must_use]
    pub fn after(self, statement: Meaning) -> Self {
        let handler = self.handler.clone();
        Self {
            closures: self.closures + 1,
            onward: Shared::new(Rc::new(move |_: &mut Run<'_, '_>| {
                statement.then(self.clone())
            })),
            handler,
        }
    }

    /// Binds `exception`, or every one for `None`, to `S c` for the statement `handler`.
    #[must_use]
    pub fn handling(self, exception: Option<Name>, handler: Meaning) -> Self {
        self.catching(Catches::Exception(exception), handler)
    }

    pub(super) fn catching(self, catches: Catches, handler: Meaning) -> Self {
        let (onward, closures) = (self.onward.clone(), self.closures + 1);
        let decide = move |run: &mut Run<'_, '_>, failure| {
            if !catches.failure(&failure) {
                return Jump(Target::Handler(self.handler.clone(), failure));
            }
            run.store.blamed = None;
            handler.then(self.clone())
        };
        Self {
            onward,
            handler: Shared::new(Rc::new(decide)),
            closures,
        }
    }

    /// A continuation that calls `leave` first, on both normal and abrupt exit.
    pub(super) fn leaving(self, leave: impl Fn(&mut Run<'_, '_>) + Copy + 'static) -> Self {
        let Self {
            onward,
            handler,
            closures,
        } = self;
        Self {
            closures: closures + 2,
            onward: Shared::new(Rc::new(move |run: &mut Run<'_, '_>| {
                leave(run);
                Jump(Target::Onward(onward.clone()))
            })),
            handler: Shared::new(Rc::new(move |run: &mut Run<'_, '_>, raised| {
                leave(run);
                Jump(Target::Handler(handler.clone(), raised))
            })),
        }
    }

    /// The continuation of a routine's body, which first ends the call at `site`.
    pub(super) fn returning(self, site: Rc<Site>) -> Self {
        let (handler, closures) = (self.handler.clone(), self.closures + 3);
        let finish = move |run: &mut Run<'_, '_>, returned: Option<Int>| {
            match run.scopes.finish_call(&mut run.store, &site, returned) {
                Ok(value) => run.result = value,
                Err(Stop::Failure(failure)) => {
                    return Jump(Target::Handler(self.handler.clone(), failure));
                }
                Err(_) => unreachable!("a return meets no limit, and does no input or output"),
            }
            Jump(Target::Onward(self.onward.clone()))
        };
        let finish_too = finish.clone();
        let decide = move |run: &mut Run<'_, '_>, failure| match failure {
            Failure::Return(returned) => finish_too(run, returned),
            other => {
                run.scopes.abandon_call(&mut run.store);
                Jump(Target::Handler(handler.clone(), other))
            }
        };
        Self {
            onward: Shared::new(Rc::new(move |run: &mut Run<'_, '_>| finish(run, None))),
            handler: Shared::new(Rc::new(decide)),
            closures,
        }
    }
}

impl<'io> Run<'_, 'io> {
    /// The variables, the meter, and the input and output.
    pub fn store(&mut self) -> &mut Store<'io> {
        &mut self.store
    }

    /// An expression's value.
    pub fn value<T: Denotable>(&mut self, expression: &Meaning) -> Result<T, Stop> {
        if let Some(denotation) = expression.direct() {
            let value = self.direct.evaluate(denotation, &mut self.store)?;
            return value.try_into();
        }
        if self.nesting == MAX_NESTING {
            return Err(Limit::Depth(MAX_NESTING).into());
        }
        self.nesting += 1;
        let ending = self.finish(expression.then(Continuation::identity()));
        self.nesting -= 1;
        ending.and_then(|()| self.take_result().try_into())
    }

    pub(super) fn take_result(&mut self) -> Value {
        std::mem::replace(&mut self.result, Value::Unit)
    }

    pub(super) fn finish(&mut self, mut next: Jump) -> Result<(), Stop> {
        loop {
            next = match next.0 {
                Target::Command(meaning, c) => {
                    let handler = c.handler.clone();
                    match self.enter(&meaning, c) {
                        Err(Stop::Failure(failure)) if failure.is_abrupt() => {
                            Jump(Target::Handler(handler, failure))
                        }
                        other => other?,
                    }
                }
                Target::Onward(onward) => match onward.get() {
                    Some(onward) => onward(self),
                    None => return Ok(()),
                },
                Target::Handler(handler, failure) => match handler.get() {
                    Some(handler) => handler(self, failure),
                    None => return Err(failure.into()),
                },
            };
        }
    }

    #[inline]
    fn enter(&mut self, meaning: &Meaning, c: Continuation) -> Result<Jump, Stop> {
        let command = match &meaning.0 {
            Kind::Expression(denotation) => {
                self.result = self.direct.evaluate(denotation, &mut self.store)?;
                return Ok(c.resume());
            }
            Kind::Command(command) => command,
            Kind::Step(command, span) => {
                self.store.step_at(span)?;
                command
            }
        };
        command.get().expect("a command has its function")(self, c)
    }
}
