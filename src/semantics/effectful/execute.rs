//! One run under the usual handlers.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::WhileRow;
use super::host::HostLine;
use super::memory::{Cells, Own};
use crate::effect::{Alt, Free, Input, Member, Output, Row, Suspended, Throw};
use crate::runtime::{Console, Failure, Int, Meter, Name, Options, RunError, State, Stop};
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
        self.execute_for_value(start, options).map(|((), end)| end)
    }
}

impl<A: Clone + 'static> Free<WhileRow, A> {
    /// [`execute`](Free::execute), where a handler of your own has given the computation a value.
    ///
    /// ```
    /// use catawhile::effect::{Free, Reply};
    /// use catawhile::effectful::Memory;
    /// use catawhile::prelude::*;
    ///
    /// let program = stm! { x := 2; y := x * x };
    /// let logged = program.computation().intercept_with(
    ///     Vec::new(),
    ///     |(), log| Free::pure(log),
    ///     |operation, log| {
    ///         if let Memory::Put(place, value, _) = &operation {
    ///             log.push(format!("{place} := {value}"));
    ///         }
    ///         Reply::forward(operation)
    ///     },
    /// );
    /// let (log, _) = logged.execute_for_value(&State::new(), Options::new())?;
    /// assert_eq!(log, ["x := 2", "y := 4"]);
    /// # Ok::<(), catawhile::RunError>(())
    /// ```
    pub fn execute_for_value<'io>(
        self,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<(A, State), RunError> {
        self.under_usual_handlers(start, options.into())
    }

    /// This is never inlined, so that other crates reuse this crate's copy for `A = ()`.
    #[inline(never)]
    fn under_usual_handlers(
        self,
        start: &State,
        options: Options<'_>,
    ) -> Result<(A, State), RunError> {
        let Options {
            limits,
            mut console,
            schedule,
            ..
        } = options;
        // The cells live outside the handler, so the state is available if I/O ends the run.
        let cells = Rc::new(RefCell::new(Cells::new(start)));
        let (memory, choose) = (cells.clone(), RefCell::new(schedule.into_chooser()));
        let blamed = Rc::new(Cell::new(None));
        let (blame, host) = (blamed.clone(), HostLine::default());
        let line = host.clone();
        let run = self
            .starting_from(start)
            .handle_with(
                Own,
                |value, Own| Free::pure(value),
                move |operation, Own| memory.borrow_mut().reply(operation),
            )
            .watch_steps(
                limits.clone(),
                move |span| blame.set(span),
                move |call| line.ask(call),
            )
            .alone()
            .handle(Free::pure, move |Alt::Flip(k)| {
                k.resume(choose.borrow_mut()())
            })
            .ending();
        let ending = converse(run, &mut console, &host, &Meter::new(limits));
        let state = cells.borrow().globals.clone();
        match console.close(ending) {
            Ok(value) => Ok((value, state)),
            Err(stop) => Err(RunError::new(stop, state).at(blamed.get())),
        }
    }
}

impl<R: Row, A: Clone + 'static> Free<R, A> {
    /// Handles exceptions and the other failures, and returns either as a `Stop`. `raise` does not
    /// roll back the state, so the parameters of the inner handlers survive a `try`.
    pub(super) fn ending<I, J>(
        self,
    ) -> Free<<R::Rest as Member<Throw<Stop>, J>>::Rest, Result<A, Stop>>
    where
        R: Member<Throw<Name>, I, Rest: Member<Throw<Stop>, J>>,
    {
        self.result_keeping_state()
            .map(|caught: Result<A, Name>| caught.map_err(|name| Failure::Exception(name).into()))
            .result()
            .map(|stopped: Result<_, Stop>| stopped?)
    }
}

fn converse<A: Clone + 'static>(
    mut run: Free<Row![Input<Int>, Output<String>], Result<A, Stop>>,
    console: &mut Console<'_>,
    host: &HostLine,
    meter: &Meter,
) -> Result<A, Stop> {
    loop {
        let (operation, rest) = match run.view() {
            Either::Left(ending) => return ending,
            Either::Right(suspended) => suspended,
        };
        // Input or output that fails ends the run, once its cleanups have run.
        let fail = |rest: Suspended<_, _>, stop| rest.abort(Free::pure(Err(stop)));
        run = match operation {
            Coproduct::Inl(Input::Read(k)) if host.serve(console) => rest.resume(k, None),
            Coproduct::Inl(Input::Read(k)) => match console.read(meter) {
                Ok(next) => rest.resume(k, next),
                Err(stop) => fail(rest, stop),
            },
            Coproduct::Inr(output) => {
                let Output::Write(text, k) = output.extract();
                match console.write_rendered(&text, meter) {
                    Ok(()) => rest.resume(k, ()),
                    Err(stop) => fail(rest, stop),
                }
            }
        };
    }
}
