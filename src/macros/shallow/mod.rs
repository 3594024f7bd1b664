//! Runtime support for the functions that [`shallow!`](crate::shallow) generates.
//!
//! A function's body is generic over a [`Mode`], and first runs on machine words. A statement that
//! overflows there has had no effect yet, so the body is called again on exact integers and skips
//! ahead to that statement. To allow this, the body's evaluations are numbered in source order.

mod interface;

use std::fmt::Display;

use interface::error;
pub use interface::{
    Lowered, Names, Variables, array, cells, lower, output, replacement, run_lowered,
};

use crate::runtime::{
    Failure, Int, Meter, Operator, Options, RunError, Slots, State, Stop, Store, Value,
    admit_length, div_floor, mod_floor,
};

/// Why a body stopped early. `None` means that it must continue on exact integers.
pub struct Halt(Option<Box<Stop>>);

pub trait Body<const N: usize, const A: usize>: Names {
    fn run<M: Mode>(
        mode: &mut M,
        variables: &mut [M::Int; N],
        arrays: &mut [Vec<M::Int>; A],
    ) -> Result<(), Halt>;
}

pub trait Mode {
    type Int: Clone + Ord + Display + From<i64> + Into<Int>;

    /// Whether to perform this evaluation, rather than skip it on the way to the resumption point.
    fn reaches(&mut self, evaluation: u32) -> bool;
    /// While skipping ahead, whether the resumption point comes before this evaluation.
    fn resumes_before(&self, evaluation: u32) -> bool;
    fn step(&mut self) -> Result<(), Halt>;
    fn numeral(&self, decimal: &str) -> Result<Self::Int, Halt>;
    fn add(&self, a: &Self::Int, b: &Self::Int) -> Result<Self::Int, Halt>;
    fn sub(&self, a: &Self::Int, b: &Self::Int) -> Result<Self::Int, Halt>;
    fn mul(&self, a: &Self::Int, b: &Self::Int) -> Result<Self::Int, Halt>;
    fn div(&self, a: &Self::Int, b: &Self::Int) -> Result<Self::Int, Halt>;
    fn rem(&self, a: &Self::Int, b: &Self::Int) -> Result<Self::Int, Halt>;
    fn read(&mut self) -> Result<Self::Int, Halt>;
    fn write(&mut self, value: Value, text: &str) -> Result<(), Halt>;
    fn meter(&self) -> &Meter;
    /// Converts to this mode's integer type, or halts if the value does not fit.
    fn narrow(value: Int) -> Result<Self::Int, Halt>;
    fn index(value: &Self::Int) -> Option<usize>;

    #[inline(always)]
    fn position(&self, array: &[Self::Int], index: &Self::Int) -> Result<usize, Halt> {
        let within = Self::index(index).filter(|&index| index < array.len());
        within.ok_or_else(|| Stop::from(Failure::out_of_bounds()).into())
    }

    /// Checks that a new array of `length` cells fits in the memory limit, in addition to `held`
    /// existing cells.
    fn admit(&self, length: impl Into<Int>, held: usize) -> Result<usize, Halt> {
        Ok(admit_length(
            self.meter(),
            &length.into(),
            2 * held * size_of::<Int>(),
        )?)
    }

    fn filled(
        &self,
        size: Self::Int,
        value: Self::Int,
        held: usize,
    ) -> Result<Vec<Self::Int>, Halt> {
        Ok(vec![value; self.admit(size, held)?])
    }

    fn apply(&self, operator: Operator, operands: [Self::Int; 2]) -> Result<Self::Int, Halt> {
        let operands = operands.map(|operand| Value::Int(operand.into()));
        Self::narrow(operator.apply(self.meter(), &operands)?.try_into()?)
    }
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
    /// The evaluation at which the run on words halted. It is reset to 0 once the exact run gets
    /// there.
    at: u32,
    /// An input that was read but did not fit a word. The exact run takes it first.
    unread: Option<Int>,
}

/// Runs the body `B` from `variables`, and returns their final values.
#[inline]
pub fn run<B: Body<N, A>, const N: usize, const A: usize>(
    mut variables: Variables<N, A>,
    options: Options<'_>,
) -> Result<Variables<N, A>, RunError> {
    let limits = &options.limits;
    let is_metered = limits.steps.is_some() || limits.time.is_some() || limits.cancel.is_some();
    let store = &mut Store::new(&Slots::default(), &State::new(), options);
    let fits = store.meter().admits_every_word()
        && (variables.0.iter().chain(variables.1.iter().flatten()))
            .all(|value| value.word().is_some());
    let (mut ending, progress) = match (fits, is_metered) {
        (true, false) => on_words::<B, N, A, false>(&mut variables, store),
        (true, true) => on_words::<B, N, A, true>(&mut variables, store),
        (false, _) => (Err(Halt(None)), Progress::default()),
    };
    if let Err(Halt(None)) = ending {
        ending = B::run(
            &mut Exact { store, progress },
            &mut variables.0,
            &mut variables.1,
        );
    }
    let ending = ending.map_err(|Halt(stop)| *stop.expect("exact integers do not overflow"));
    match store.console.close(ending) {
        Ok(()) => Ok(variables),
        Err(stop) => Err(error::<B, N, A>(stop, &variables)),
    }
}

fn on_words<B: Body<N, A>, const N: usize, const A: usize, const IS_METERED: bool>(
    variables: &mut Variables<N, A>,
    store: &mut Store<'_>,
) -> (Result<(), Halt>, Progress) {
    let word = |value: &Int| value.word().unwrap_or_default();
    let mut words = variables.0.each_ref().map(word);
    let mut arrays = variables
        .1
        .each_ref()
        .map(|cells| Vec::from_iter(cells.iter().map(word)));
    let mut mode = Words::<IS_METERED> {
        store,
        progress: Progress::default(),
    };
    let ending = B::run(&mut mode, &mut words, &mut arrays);
    *variables = (words.map(Int::from), arrays.map(|words| cells(&words)));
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

    fn meter(&self) -> &Meter {
        self.store.meter()
    }

    fn narrow(value: Int) -> Result<i64, Halt> {
        value.word().ok_or(Halt(None))
    }

    /// The cast makes a negative word too large for any array, so one bounds check covers both
    /// ends.
    #[inline(always)]
    fn index(value: &i64) -> Option<usize> {
        usize::try_from(value.cast_unsigned()).ok()
    }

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
    fn write(&mut self, value: Value, text: &str) -> Result<(), Halt> {
        Ok(self.store.write_value(value, text)?)
    }
}

impl Mode for Exact<'_, '_> {
    type Int = Int;

    fn meter(&self) -> &Meter {
        self.store.meter()
    }

    fn narrow(value: Int) -> Result<Int, Halt> {
        Ok(value)
    }

    fn index(value: &Int) -> Option<usize> {
        value.try_into().ok()
    }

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

    /// A step is counted before its evaluation, so the run on words has counted the skipped ones.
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

    fn write(&mut self, value: Value, text: &str) -> Result<(), Halt> {
        Ok(self.store.write_value(value, text)?)
    }
}
