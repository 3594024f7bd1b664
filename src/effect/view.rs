//! Running a computation: to its end, to its next operation, or as a fold.

use std::marker::PhantomData;
use std::rc::Rc;

use super::runtime::{EffectMachine, Next, Rest, Route, Shared, task};
use super::{Free, Handled, Resume, Row};
use crate::scheme::Either;

/// The rest of a whole computation, which waits for the answer to an operation. Clones cost O(1).
pub struct Suspended<R, A>(Shared<Rest>, PhantomData<fn() -> (R, A)>);

/// How far a computation got.
pub(super) enum Progress<R: 'static, A: 'static> {
    Done(A),
    Performs(R, Suspended<R, A>),
    Unfinished(Free<R, A>),
}

impl<R: Row, A: Clone + 'static> Free<R, A> {
    /// Runs a computation whose effects have all been handled. If an effect is left, the call is a
    /// compile error that names the effect.
    pub fn run(self) -> A
    where
        R: Handled,
    {
        let mut machine = EffectMachine::acquire(0);
        machine.run(self, u64::MAX, u32::MAX);
        let result = machine.result();
        machine.release();
        result.expect("the empty row has no operations")
    }

    /// Runs until the first unhandled operation. Returns the result if there is no such operation,
    /// and otherwise the operation with its continuation.
    ///
    /// A loop around `view` is an interpreter that can borrow local data, which a handler's
    /// `'static` closures cannot.
    ///
    /// ```
    /// use catawhile::effect::{Free, Output, Row};
    /// use catawhile::scheme::Either;
    ///
    /// let mut program: Free<Row![Output<char>], ()> = Free::for_each(['h', 'i'], Output::write);
    /// let mut text = String::new();
    /// while let Either::Right((operation, rest)) = program.view() {
    ///     let Output::Write(letter, k) = operation.extract();
    ///     text.push(letter);
    ///     program = rest.resume(k, ());
    /// }
    /// assert_eq!(text, "hi");
    /// ```
    pub fn view(mut self) -> Either<A, (R, Suspended<R, A>)> {
        loop {
            match self.advance(u64::MAX, u32::MAX) {
                Progress::Done(value) => return Either::Left(value),
                Progress::Performs(operation, rest) => return Either::Right((operation, rest)),
                Progress::Unfinished(rest) => self = rest,
            }
        }
    }

    /// Folds the computation as a tree of operations: `generator` takes each result, and `algebra`
    /// each operation, with a way to get the fold of what follows any answer.
    ///
    /// If `algebra` calls [`Folded::resume`] before it returns, the fold recurses, and uses stack
    /// for each operation on a path. Handlers and [`view`](Self::view) do not.
    ///
    /// ```
    /// use catawhile::effect::{Alt, Free, Row};
    ///
    /// let dice: Free<Row![Alt], f64> = Free::pure(1.0).or(Free::pure(2.0).or(Free::pure(4.0)));
    /// let mean = dice.eval(
    ///     |value| value,
    ///     |operation, rest| {
    ///         let Alt::Flip(k) = operation.extract();
    ///         (rest.resume(k.clone(), true) + rest.resume(k, false)) / 2.0
    ///     },
    /// );
    /// assert_eq!(mean, 2.0);
    /// ```
    pub fn eval<B: 'static>(
        self,
        generator: impl Fn(A) -> B + 'static,
        algebra: impl Fn(R, Folded<B>) -> B + 'static,
    ) -> B {
        fn fold<R: Row, A: Clone + 'static, B: 'static>(
            computation: Free<R, A>,
            both: Rc<(
                impl Fn(A) -> B + 'static,
                impl Fn(R, Folded<B>) -> B + 'static,
            )>,
        ) -> B {
            let (generator, algebra) = &*both;
            computation.view().either(generator, |(operation, rest)| {
                let both = both.clone();
                let go_on = move |answer| fold(rest.clone().enter(answer), both.clone());
                algebra(operation, Folded(Rc::new(go_on)))
            })
        }
        fold(self, Rc::new((generator, algebra)))
    }

    /// [`eval`](Self::eval) where results are already of the algebra's type.
    pub fn extract(self, algebra: impl Fn(R, Folded<A>) -> A + 'static) -> A {
        self.eval(|value| value, algebra)
    }

    /// Like [`view`](Self::view), but returns `Unfinished` after `tasks` tasks of up to `fuel`
    /// binds each.
    pub(super) fn advance(self, tasks: u64, fuel: u32) -> Progress<R, A> {
        let mut machine = EffectMachine::acquire(R::EFFECTS);
        let next = machine.run(self, tasks, fuel);
        let progress = machine.result().map(Progress::Done).unwrap_or_else(|| {
            let rest = Suspended(Shared::new(machine.suspend()), PhantomData);
            match machine.unhandled.take() {
                Some((position, mut call)) => Progress::Performs(R::at(position, &mut *call), rest),
                None => Progress::Unfinished(rest.enter(next)),
            }
        });
        machine.release();
        progress
    }
}

impl<R: Row, A: Clone + 'static> Suspended<R, A> {
    /// Returns the computation that continues with `answer`. The operation's `Resume` fixes the
    /// answer's type.
    pub fn resume<T: Clone + 'static>(self, _: Resume<T>, answer: T) -> Free<R, A> {
        self.enter(giving(answer))
    }

    /// Abandons the computation: its [cleanups](Free::finally) run, and then `instead`. Dropping a
    /// `Suspended` runs no cleanup.
    pub fn abort(self, instead: Free<R, A>) -> Free<R, A> {
        Free::on_machine(move |machine| {
            let base = machine.mark::<A>(Route::Same);
            machine.graft(self.0.into_rc());
            machine.abort(base, |machine| machine.start(instead))
        })
    }

    /// Whether [`abort`](Self::abort) would run any cleanup.
    pub fn has_cleanup(&self) -> bool {
        self.0.get().is_some_and(Rest::has_cleanup)
    }

    /// The number of installed prompts, which resuming a clone has to copy.
    pub(crate) fn handlers(&self) -> usize {
        self.0.get().map_or(0, Rest::prompts)
    }

    fn enter(self, next: Next) -> Free<R, A> {
        Free::on_machine(move |machine| {
            if machine.has_frames() {
                // Two lists of frames cannot be concatenated in O(1), so a marker prompt separates
                // them.
                machine.mark::<A>(Route::Same);
            }
            machine.graft(self.0.into_rc());
            next
        })
    }
}

fn giving<T: Clone + 'static>(answer: T) -> Next {
    Some(task(|machine| machine.give(answer)))
}

impl<R, A> Clone for Suspended<R, A> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

/// In [`Free::eval`], the folds of what follows an operation, one for each answer.
pub struct Folded<B>(Rc<dyn Fn(Next) -> B>);

impl<B> Folded<B> {
    /// The fold of what follows `answer`.
    pub fn resume<T: Clone + 'static>(&self, _: Resume<T>, answer: T) -> B {
        self.0(giving(answer))
    }
}

impl<B> Clone for Folded<B> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
