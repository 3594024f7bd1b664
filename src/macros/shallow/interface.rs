//! Conversions between a generated function's Rust values and its variables.

use std::any::type_name;
use std::sync::LazyLock;

use crate::Extended;
use crate::machine::vm::Program;
use crate::runtime::{Failure, Int, Options, RunError, State, Stop, Unsupported};
use crate::syntax::Stm;

pub trait Names {
    /// The names of the global integer variables. They come first among the integers, before the
    /// locals.
    const GLOBALS: &[&str];
    const ARRAYS: &[&str];
}

/// The integers, and the arrays.
pub type Variables<const N: usize, const A: usize> = ([Int; N], [Vec<Int>; A]);

/// A body that has no translation to Rust. It is compiled for the register machine on its first
/// call.
pub type Lowered = LazyLock<Result<Program, Unsupported>>;

pub fn lower(body: &Stm<Extended>) -> Result<Program, Unsupported> {
    body.vm()
}

/// Runs `program` on the register machine from `variables`, and returns their final values.
pub fn run_lowered<B: Names, const N: usize, const A: usize>(
    _: B,
    program: &Lowered,
    variables: Variables<N, A>,
    options: Options<'_>,
) -> Result<Variables<N, A>, RunError> {
    let program = program.as_ref().map_err(Unsupported::clone)?;
    let end = program.run_with(&state::<B, N, A>(&variables), options)?;
    Ok((
        std::array::from_fn(|index| end[B::GLOBALS[index]].clone()),
        std::array::from_fn(|index| end.array(B::ARRAYS[index]).iter().cloned().collect()),
    ))
}

pub fn cells<T: Clone + Into<Int>>(slice: &[T]) -> Vec<Int> {
    slice.iter().cloned().map(T::into).collect()
}

/// Converts the integer at `index` to its declared Rust type.
#[inline]
pub fn output<B: Names, const N: usize, const A: usize, T: for<'a> TryFrom<&'a Int>>(
    variables: &Variables<N, A>,
    index: usize,
) -> Result<T, RunError> {
    T::try_from(&variables.0[index])
        .map_err(|_| too_wide::<B, N, A, T>(B::GLOBALS[index], variables))
}

/// Converts the array at `index` to its declared cell type.
pub fn array<B: Names, const N: usize, const A: usize, T: for<'a> TryFrom<&'a Int>>(
    variables: &Variables<N, A>,
    index: usize,
) -> Result<Vec<T>, RunError> {
    let cells: Result<_, _> = variables.1[index].iter().map(T::try_from).collect();
    cells.map_err(|_| too_wide::<B, N, A, T>(B::ARRAYS[index], variables))
}

/// Like [`array()`], but fails unless the array still has the length of the slice that it came
/// from.
pub fn replacement<B: Names, const N: usize, const A: usize, T: for<'a> TryFrom<&'a Int>>(
    variables: &Variables<N, A>,
    index: usize,
    slice: &[T],
) -> Result<Vec<T>, RunError> {
    match variables.1[index].len() == slice.len() {
        true => array::<B, N, A, T>(variables, index),
        false => Err(too_wide::<B, N, A, &mut [T]>(B::ARRAYS[index], variables)),
    }
}

fn too_wide<B: Names, const N: usize, const A: usize, T>(
    name: &str,
    variables: &Variables<N, A>,
) -> RunError {
    error::<B, N, A>(
        Failure::OutOfRange(name.into(), type_name::<T>()).into(),
        variables,
    )
}

#[cold]
pub(super) fn error<B: Names, const N: usize, const A: usize>(
    stop: Stop,
    variables: &Variables<N, A>,
) -> RunError {
    RunError::new(stop, state::<B, N, A>(variables))
}

fn state<B: Names, const N: usize, const A: usize>((integers, arrays): &Variables<N, A>) -> State {
    let integers = State::from_iter(B::GLOBALS.iter().copied().zip(integers));
    (B::ARRAYS.iter().zip(arrays)).fold(integers, |state, (&name, cells)| {
        state.with_array(name, &cells[..])
    })
}
