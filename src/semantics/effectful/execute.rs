//! One run under the usual handlers.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::WhileRow;
use super::memory::Cells;
use crate::effect::{Alt, Free, Input, Member, Output, Row, Throw};
use crate::runtime::{Console, Failure, Int, Limits, Name, Options, RunError, State, Stop};
use crate::scheme::{Coproduct, Either};

impl Free<WhileRow, ()> {
    /// Runs under the usual handlers, and gives the final state.
    ///
    /// The scope rule was fixed when the computation was made, so that option is not used.
    pub fn execute<'io>(
        self,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<State, RunError> {
        let Options {
            limits,
            mut console,
            schedule,
            ..
        } = options.into();
        // Kept out here, so that the state is at hand when input or output ends the run.
        let cells = Rc::new(RefCell::new(Cells::new(start)));
        let (memory, choose) = (cells.clone(), RefCell::new(schedule.into_chooser()));
        let blamed = Rc::new(Cell::new(None));
        let blame = blamed.clone();
        let run = self
            .handle(Free::pure, move |operation| {
                memory.borrow_mut().reply(operation)
            })
            .watch_steps(limits.clone(), move |span| blame.set(span))
            .alone()
            .handle(Free::pure, move |Alt::Flip(k)| {
                k.resume(choose.borrow_mut()())
            })
            .ending();
        let ending = converse(run, &mut console, &limits);
        let state = cells.borrow().globals.clone();
        match console.close(ending) {
            Ok(()) => Ok(state),
            Err(stop) => Err(RunError::new(stop, state).at(blamed.get())),
        }
    }
}

impl<R: Row> Free<R, ()> {
    /// Handles exceptions and the other failures, which end a run alike.
    pub(super) fn ending<I, J>(
        self,
    ) -> Free<<R::Rest as Member<Throw<Stop>, J>>::Rest, Result<(), Stop>>
    where
        R: Member<Throw<Name>, I, Rest: Member<Throw<Stop>, J>>,
    {
        self.result()
            .map(|caught: Result<(), Name>| caught.map_err(|name| Failure::Exception(name).into()))
            .result()
            .map(|stopped: Result<_, Stop>| stopped?)
    }
}

fn converse(
    mut run: Free<Row![Input<Int>, Output<String>], Result<(), Stop>>,
    console: &mut Console<'_>,
    limits: &Limits,
) -> Result<(), Stop> {
    loop {
        run = match run.view() {
            Either::Left(ending) => return ending,
            Either::Right((Coproduct::Inl(Input::Read(k)), rest)) => {
                rest.resume(k, console.read(limits)?)
            }
            Either::Right((Coproduct::Inr(output), rest)) => {
                let Output::Write(text, k) = output.extract();
                console.write(text)?;
                rest.resume(k, ())
            }
        };
    }
}
