//! What the functions of [`shallow!`](crate::shallow) call.
//!
//! A body is written once and compiled for each [`Mode`]. It starts on machine words. If a statement
//! overflows there it has done nothing yet, and the body is entered again on exact integers, skipping
//! ahead to that statement. For that, every evaluation in it has a number, in the order of the text.

use std::fmt::Display;

use crate::runtime::{
    Failure, Int, Options, RunError, Slots, State, Stop, Store, div_floor, mod_floor,
};

/// Why a body did not reach its end; nothing, if it is to go on exactly.
pub struct Halt(Option<Box<Stop>>);

pub trait Body<const N: usize> {
    /// The first variables. The others are local.
    const GLOBALS: &[&str];

    fn run<M: Mode>(mode: &mut M, variables: &mut [M::Int; N]) -> Result<(), Halt>;
}

pub trait Mode {
    type Int: Clone + Ord + Display + From<i64>;

    /// Whether this evaluation is to be done, and not skipped on the way to a later one.
    fn reaches(&mut self, evaluation: u32) -> bool;
    /// While skipping: whether the way ends before this one.
    fn resumes_before(&self, evaluation: u32) -> bool;
    fn step(&mut self) -> Result<(), Halt>;
    fn numeral(&self, decimal: &str) -> Result<Self::Int, Halt>;
    fn add(&self, a: &Self::Int, b: &Self::Int) -> Result<Self::Int, Halt>;
    fn sub(&self, a: &Self::Int, b: &Self::Int) -> Result<Self::Int, Halt>;
    fn mul(&self, a: &Self::Int, b: &Self::Int) -> Result<Self::Int, Halt>;
    fn div(&self, a: &Self::Int, b: &Self::Int) -> Result<Self::Int, Halt>;
    fn rem(&self, a: &Self::Int, b: &Self::Int) -> Result<Self::Int, Halt>;
    fn read(&mut self) -> Result<Self::Int, Halt>;
    fn write(&mut self, text: impl Display) -> Result<(), Halt>;
}

struct Words<'r, 'io, const IS_METERED: bool> {
    store: &'r mut Store<'io>,
    progress: Progress,
}

struct Exact<'r, 'io> {
    store: &'r mut Store<'io>,
    progress: Progress,
}

#[derive(Default)]
struct Progress {
    /// The evaluation at which words halted. It is 0 once that has been reached again.
    at: u32,
    /// An input that was too large for them.
    unread: Option<Int>,
}

/// The variables at the end of a run from these.
#[inline]
pub fn run<B: Body<N>, const N: usize>(
    mut variables: [Int; N],
    options: Options<'_>,
) -> Result<[Int; N], RunError> {
    let limits = &options.limits;
    let is_metered = limits.steps.is_some() || limits.time.is_some() || limits.cancel.is_some();
    let store = &mut Store::new(&Slots::default(), &State::new(), options);
    let fits =
        store.meter().admits_every_word() && variables.iter().all(|value| value.word().is_some());
    let (mut ending, progress) = match (fits, is_metered) {
        (true, false) => on_words::<B, N, false>(&mut variables, store),
        (true, true) => on_words::<B, N, true>(&mut variables, store),
        (false, _) => (Err(Halt(None)), Progress::default()),
    };
    if let Err(Halt(None)) = ending {
        ending = B::run(&mut Exact { store, progress }, &mut variables);
    }
    let ending = ending.map_err(|Halt(stop)| *stop.expect("exact integers do not overflow"));
    match store.console.close(ending) {
        Ok(()) => Ok(variables),
        Err(stop) => Err(error::<B, N>(stop, &variables)),
    }
}

/// One of the variables, as the type that it was declared with.
#[inline]
pub fn output<B: Body<N>, const N: usize, T>(
    variables: &[Int; N],
    index: usize,
) -> Result<T, RunError>
where
    T: for<'a> TryFrom<&'a Int>,
{
    T::try_from(&variables[index]).map_err(|_| {
        let failure = Failure::OutOfRange(B::GLOBALS[index].into(), std::any::type_name::<T>());
        error::<B, N>(failure.into(), variables)
    })
}

#[cold]
fn error<B: Body<N>, const N: usize>(stop: Stop, variables: &[Int; N]) -> RunError {
    RunError::new(stop, B::GLOBALS.iter().copied().zip(variables).collect())
}

fn on_words<B: Body<N>, const N: usize, const IS_METERED: bool>(
    variables: &mut [Int; N],
    store: &mut Store<'_>,
) -> (Result<(), Halt>, Progress) {
    let mut words = variables
        .each_ref()
        .map(|value| value.word().unwrap_or_default());
    let mut mode = Words::<IS_METERED> {
        store,
        progress: Progress::default(),
    };
    let ending = B::run(&mut mode, &mut words);
    *variables = words.map(Int::from);
    (ending, mode.progress)
}

impl From<Stop> for Halt {
    #[cold]
    fn from(stop: Stop) -> Self {
        Self(Some(Box::new(stop)))
    }
}

impl<const IS_METERED: bool> Mode for Words<'_, '_, IS_METERED> {
    type Int = i64;

    #[inline(always)]
    fn reaches(&mut self, evaluation: u32) -> bool {
        self.progress.at = evaluation;
        true
    }

    #[inline(always)]
    fn resumes_before(&self, _: u32) -> bool {
        false
    }

    #[inline(always)]
    fn step(&mut self) -> Result<(), Halt> {
        if IS_METERED {
            self.store.step()?;
        }
        Ok(())
    }

    fn numeral(&self, _: &str) -> Result<i64, Halt> {
        Err(Halt(None))
    }

    #[inline(always)]
    fn add(&self, a: &i64, b: &i64) -> Result<i64, Halt> {
        a.checked_add(*b).ok_or(Halt(None))
    }

    #[inline(always)]
    fn sub(&self, a: &i64, b: &i64) -> Result<i64, Halt> {
        a.checked_sub(*b).ok_or(Halt(None))
    }

    #[inline(always)]
    fn mul(&self, a: &i64, b: &i64) -> Result<i64, Halt> {
        a.checked_mul(*b).ok_or(Halt(None))
    }

    #[inline(always)]
    fn div(&self, a: &i64, b: &i64) -> Result<i64, Halt> {
        div_floor(*a, *b).ok_or(Halt(None))
    }

    #[inline(always)]
    fn rem(&self, a: &i64, b: &i64) -> Result<i64, Halt> {
        mod_floor(*a, *b).ok_or(Halt(None))
    }

    #[inline(always)]
    fn read(&mut self) -> Result<i64, Halt> {
        let input = self.store.read()?;
        input.word().ok_or_else(|| {
            self.progress.unread = Some(input);
            Halt(None)
        })
    }

    #[inline(always)]
    fn write(&mut self, text: impl Display) -> Result<(), Halt> {
        Ok(self.store.write(text)?)
    }
}

impl Mode for Exact<'_, '_> {
    type Int = Int;

    #[inline]
    fn reaches(&mut self, evaluation: u32) -> bool {
        let is_reached = self.progress.at <= evaluation;
        if is_reached {
            self.progress.at = 0;
        }
        is_reached
    }

    fn resumes_before(&self, evaluation: u32) -> bool {
        self.progress.at < evaluation
    }

    /// A step comes before its evaluation, so words have counted all those that are skipped.
    #[inline]
    fn step(&mut self) -> Result<(), Halt> {
        if self.progress.at == 0 {
            self.store.step()?;
        }
        Ok(())
    }

    fn numeral(&self, decimal: &str) -> Result<Int, Halt> {
        Ok(crate::syntax::expansion::numeral(decimal))
    }

    fn add(&self, a: &Int, b: &Int) -> Result<Int, Halt> {
        Ok(self.store.meter().add(a, b)?)
    }

    fn sub(&self, a: &Int, b: &Int) -> Result<Int, Halt> {
        Ok(self.store.meter().sub(a, b)?)
    }

    fn mul(&self, a: &Int, b: &Int) -> Result<Int, Halt> {
        Ok(self.store.meter().mul(a, b)?)
    }

    fn div(&self, a: &Int, b: &Int) -> Result<Int, Halt> {
        Ok(self.store.meter().div(a, b)?)
    }

    fn rem(&self, a: &Int, b: &Int) -> Result<Int, Halt> {
        Ok(self.store.meter().rem(a, b)?)
    }

    fn read(&mut self) -> Result<Int, Halt> {
        Ok(self
            .progress
            .unread
            .take()
            .map_or_else(|| self.store.read(), Ok)?)
    }

    fn write(&mut self, text: impl Display) -> Result<(), Halt> {
        Ok(self.store.write(text)?)
    }
}
