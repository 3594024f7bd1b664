//! One run under the usual handlers.

use std::cell::RefCell;
use std::rc::Rc;

use super::WhileRow;
use super::memory::Cells;
use crate::effect::{Alt, Free, Input, Output, Row};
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
        let run = self
            .handle(Free::pure, move |operation| {
                memory.borrow_mut().reply(operation)
            })
            .run_steps(limits.clone())
            .alone()
            .handle(Free::pure, move |Alt::Flip(k)| {
                k.resume(choose.borrow_mut()())
            })
            .result()
            .map(|caught: Result<(), Name>| caught.map_err(|name| Failure::Exception(name).into()))
            .result()
            .map(|stopped: Result<_, Stop>| stopped?);
        let ending = converse(run, &mut console, &limits);
        let state = cells.borrow().globals.clone();
        match console.close(ending) {
            Ok(()) => Ok(state),
            Err(stop) => Err(RunError::new(stop, state)),
        }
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
