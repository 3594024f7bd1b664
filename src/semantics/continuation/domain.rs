//! Continuations, and the functions on them.
//!
//! Every call is a tail call, which Rust would not eliminate. So each function gives the call that
//! it would make, a [`Jump`], and one loop makes them all.

use std::rc::Rc;

use crate::effect::Shared;
use crate::runtime::{Failure, Name, Stop, Store};
use crate::semantics::direct::{Denotable, Denotation, Direct};
use crate::semantics::scopes::Scopes;

type Command = dyn Fn(&mut Run<'_, '_>, Continuation) -> Result<Jump, Stop>;
type Onward = dyn Fn(&mut Run<'_, '_>) -> Jump;
type Handler = dyn Fn(&mut Run<'_, '_>, Name) -> Jump;

/// What a phrase means: a function on continuations, or an expression's direct denotation.
#[derive(Clone)]
pub struct Meaning(Kind);

#[derive(Clone)]
enum Kind {
    Expression(Denotation),
    Command(Shared<Command>),
}

/// The rest of the run: after a normal end, and after each exception. Clones cost O(1).
#[derive(Clone)]
pub struct Continuation {
    onward: Shared<Onward>,
    handler: Shared<Handler>,
    /// How many closures it holds.
    closures: usize,
}

/// The call to make next.
pub struct Jump(Target);

enum Target {
    Command(Meaning, Continuation),
    Onward(Shared<Onward>),
    Handler(Shared<Handler>, Name),
}

/// A run under way.
pub struct Run<'p, 'io> {
    pub(super) store: Store<'io>,
    pub(super) scopes: Scopes,
    pub(super) direct: &'p Direct,
    pub(super) bodies: &'p [Meaning],
}

impl Meaning {
    /// A statement's meaning. If it gives an exception as its error, that is raised.
    pub fn new(
        command: impl Fn(&mut Run<'_, '_>, Continuation) -> Result<Jump, Stop> + 'static,
    ) -> Self {
        Self(Kind::Command(Shared::new(Rc::new(command))))
    }

    /// This statement, with `c` for the rest of the run.
    pub fn then(&self, c: Continuation) -> Jump {
        Jump(Target::Command(self.clone(), c))
    }

    pub(super) fn into_expression(self) -> Denotation {
        match self.0 {
            Kind::Expression(denotation) => denotation,
            Kind::Command(_) => Denotation::new::<()>(|_| Err(misplaced())),
        }
    }
}

impl From<Denotation> for Meaning {
    fn from(expression: Denotation) -> Self {
        Self(Kind::Expression(expression))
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

    /// Roughly, in bytes.
    pub(super) fn memory(&self) -> usize {
        96 * self.closures
    }

    /// Goes on with the rest of the run.
    pub fn resume(self) -> Jump {
        Jump(Target::Onward(self.onward))
    }

    /// Drops the rest of the run for the continuation of `exception`.
    pub fn raise(self, exception: Name) -> Jump {
        Jump(Target::Handler(self.handler, exception))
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
        let (onward, closures) = (self.onward.clone(), self.closures + 1);
        let decide = move |run: &mut Run<'_, '_>, raised| match &exception {
            Some(wanted) if *wanted != raised => self.clone().raise(raised),
            _ => {
                run.store.blamed = None;
                handler.then(self.clone())
            }
        };
        Self {
            onward,
            handler: Shared::new(Rc::new(decide)),
            closures,
        }
    }

    /// The continuation that does `leave` first, however it is reached.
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
}

impl<'io> Run<'_, 'io> {
    /// The variables, the meter, and the input and output.
    pub fn store(&mut self) -> &mut Store<'io> {
        &mut self.store
    }

    /// An expression's value.
    pub fn value<T: Denotable>(&mut self, expression: &Meaning) -> Result<T, Stop> {
        match &expression.0 {
            Kind::Expression(denotation) => self
                .direct
                .evaluate(denotation, &mut self.store)?
                .try_into(),
            Kind::Command(_) => Err(misplaced()),
        }
    }

    pub(super) fn finish(&mut self, mut next: Jump) -> Result<(), Stop> {
        loop {
            next = match next.0 {
                Target::Command(Meaning(Kind::Command(command)), c) => {
                    let handler = c.handler.clone();
                    match command.get().ok_or_else(misplaced)?(self, c) {
                        Err(Stop::Failure(Failure::Exception(raised))) => {
                            Jump(Target::Handler(handler, raised))
                        }
                        other => other?,
                    }
                }
                Target::Command(..) => return Err(misplaced()),
                Target::Onward(onward) => match onward.get() {
                    Some(onward) => onward(self),
                    None => return Ok(()),
                },
                Target::Handler(handler, raised) => match handler.get() {
                    Some(handler) => handler(self, raised),
                    None => return Err(Failure::Exception(raised).into()),
                },
            };
        }
    }
}

fn misplaced() -> Stop {
    Failure::Stuck("a statement and an expression stand for each other").into()
}
