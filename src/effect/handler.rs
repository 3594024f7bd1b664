//! Putting a handler around a computation.

use std::marker::PhantomData;
use std::rc::Rc;

use super::runtime::{Clauses, Route, Verdict, install};
use super::{Effect, Free, Member, Reply, Row, Subrow};

impl<R: Row, A: Clone + 'static> Free<R, A> {
    /// Takes the effect `E` out of the row, and passes the others on.
    ///
    /// `on_operation` replies to each operation of `E`, and `on_result` makes the handler's result
    /// from the computation's. The [module](super) shows each kind of reply.
    pub fn handle<E: Effect, I, B: Clone + 'static>(
        self,
        on_result: impl Fn(A) -> Free<R::Rest, B> + 'static,
        on_operation: impl Fn(E) -> Reply<E, R::Rest, B> + 'static,
    ) -> Free<R::Rest, B>
    where
        R: Member<E, I>,
    {
        self.handle_with(
            (),
            move |value, ()| on_result(value),
            move |operation, ()| on_operation(operation),
        )
    }

    /// [`handle`](Self::handle) with a parameter, which starts as `param` and which each operation
    /// may change.
    ///
    /// The parameter is part of the computation, so if an outer handler resumes twice, each branch
    /// gets its own copy. A `Cell` that the closures capture would be shared by both branches.
    pub fn handle_with<E: Effect, I, B: Clone + 'static, P: Clone + 'static>(
        self,
        param: P,
        on_result: impl Fn(A, P) -> Free<R::Rest, B> + 'static,
        on_operation: impl Fn(E, &mut P) -> Reply<E, R::Rest, B, P> + 'static,
    ) -> Free<R::Rest, B>
    where
        R: Member<E, I>,
    {
        self.under(Route::Handle(R::POSITION), param, on_result, on_operation)
    }

    /// Like [`handle`](Self::handle), but leaves the effect in the row. The handler may perform the
    /// effect itself, or [`forward`](Reply::forward) an operation; either goes to the next outer
    /// handler.
    ///
    /// ```
    /// use catawhile::effect::{Free, Reply, Row, State};
    ///
    /// let program: Free<Row![State<i32>], ()> = State::put(-5);
    /// let never_negative = program.intercept(Free::pure, |operation: State<i32>| match operation {
    ///     State::Put(n, k) => Reply::forward(State::Put(n.max(0), k)),
    ///     other => Reply::forward(other),
    /// });
    /// assert_eq!(never_negative.run_state(1).run(), ((), 0));
    /// ```
    pub fn intercept<E: Effect, I, B: Clone + 'static>(
        self,
        on_result: impl Fn(A) -> Free<R, B> + 'static,
        on_operation: impl Fn(E) -> Reply<E, R, B> + 'static,
    ) -> Free<R, B>
    where
        R: Member<E, I>,
    {
        self.intercept_with(
            (),
            move |value, ()| on_result(value),
            move |operation, ()| on_operation(operation),
        )
    }

    /// [`intercept`](Self::intercept) with a parameter. A [`catch`](Self::catch) within `self` does
    /// not roll the parameter back.
    pub fn intercept_with<E: Effect, I, B: Clone + 'static, P: Clone + 'static>(
        self,
        param: P,
        on_result: impl Fn(A, P) -> Free<R, B> + 'static,
        on_operation: impl Fn(E, &mut P) -> Reply<E, R, B, P> + 'static,
    ) -> Free<R, B>
    where
        R: Member<E, I>,
    {
        let (at, is_revocable) = (R::POSITION, false);
        self.under(
            Route::Intercept { at, is_revocable },
            param,
            on_result,
            on_operation,
        )
    }

    /// [`intercept_with`](Self::intercept_with), for a parameter that mirrors the state of the
    /// effect's own handler. When a [`Checkpoint`](super::Checkpoint), such as a
    /// [`catch`](Self::catch)'s, restores that handler's parameter, it restores this one too.
    /// [`listen`](Self::listen) is built on it.
    pub fn intercept_revocably<E: Effect, I, B: Clone + 'static, P: Clone + 'static>(
        self,
        param: P,
        on_result: impl Fn(A, P) -> Free<R, B> + 'static,
        on_operation: impl Fn(E, &mut P) -> Reply<E, R, B, P> + 'static,
    ) -> Free<R, B>
    where
        R: Member<E, I>,
    {
        let (at, is_revocable) = (R::POSITION, true);
        self.under(
            Route::Intercept { at, is_revocable },
            param,
            on_result,
            on_operation,
        )
    }

    /// The same computation in a row that has all of these effects, in any order.
    pub fn widen<Large: Row, Indices>(self) -> Free<Large, A>
    where
        R: Subrow<Large, Indices>,
    {
        let mut positions = Vec::with_capacity(R::EFFECTS);
        R::positions(&mut positions);
        self.select(positions.into())
    }

    /// Moves the computation to the row `Outer`, where its `i`th effect is at `positions[i]`.
    pub(super) fn select<Outer: Row>(self, positions: Rc<[usize]>) -> Free<Outer, A> {
        Free::on_machine(|machine| {
            machine.mark::<A>(Route::Select(positions));
            machine.start(self)
        })
    }

    fn under<E: Effect, Outer: Row, B: Clone + 'static, P: Clone + 'static>(
        self,
        route: Route,
        param: P,
        on_result: impl Fn(A, P) -> Free<Outer, B> + 'static,
        on_operation: impl Fn(E, &mut P) -> Reply<E, Outer, B, P> + 'static,
    ) -> Free<Outer, B> {
        let types = PhantomData;
        let clauses = Rc::new(Handler::<_, _, (E, A, Outer, B, P)> {
            route,
            on_result,
            on_operation,
            types,
        });
        Free::on_machine(|machine| {
            install(clauses, param, machine);
            machine.start(self)
        })
    }
}

struct Handler<F, G, Types> {
    route: Route,
    on_result: F,
    on_operation: G,
    types: PhantomData<fn(Types)>,
}

impl<F, G, E: Effect, A: 'static, R: Row, B: Clone + 'static, P: Clone + 'static> Clauses
    for Handler<F, G, (E, A, R, B, P)>
where
    F: Fn(A, P) -> Free<R, B> + 'static,
    G: Fn(E, &mut P) -> Reply<E, R, B, P> + 'static,
{
    type Effect = E;
    type Input = A;
    type Row = R;
    type Output = B;
    type Param = P;

    fn route(&self) -> &Route {
        &self.route
    }

    #[inline]
    fn on_result(&self, value: A, param: P) -> Free<R, B> {
        (self.on_result)(value, param)
    }

    #[inline]
    fn on_operation(&self, operation: E, param: &mut P) -> Verdict<E, R, B, P> {
        (self.on_operation)(operation, param).0
    }
}
