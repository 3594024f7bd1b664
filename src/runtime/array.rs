//! Arrays of integers.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock};

use super::large::count_bytes;
use super::{Failure, Int, Limit, Meter, Stop};

/// An array of integers. A variable holds either an integer or one of these.
///
/// Clones cost O(1) and share their cells. The first change to a cell after a clone costs O(√n), so
/// a trace never copies a whole array.
///
/// ```
/// use catawhile::{Array, State};
///
/// let state = State::new().with_array("a", [3, 1, 2]);
/// assert_eq!(state.array("a"), &Array::from([3, 1, 2]));
/// assert_eq!(state.to_string(), "[a ↦ [3, 1, 2]]");
/// assert!(state.array("never_set").is_empty());
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Array(Arc<Spine>);

/// The array's list of chunks. The length alone decides the chunk size, so equal arrays have equal
/// chunks.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Spine {
    length: usize,
    /// Every chunk but the last has `1 << shift` cells.
    shift: u32,
    chunks: Counted<Arc<Chunk>>,
}

#[derive(Clone, PartialEq, Eq)]
struct Chunk {
    /// The sum of [`cell_hash`] over the cells. It is updated on each change, so hashing a state
    /// need not visit every cell.
    digest: u64,
    cells: Counted<Int>,
}

/// A slice whose bytes count toward the limit on memory, wherever an engine keeps it.
#[derive(PartialEq, Eq, Hash)]
struct Counted<T>(Box<[T]>);

/// The bytes charged for each cell of a new array. It is twice the cell's size, which leaves room
/// to copy or print the array.
const CELL_BYTES: usize = 2 * size_of::<Int>();

impl Array {
    pub(crate) fn empty() -> &'static Self {
        static EMPTY: LazyLock<Array> = LazyLock::new(|| Array::from([0; 0]));
        &EMPTY
    }

    /// The number of cells.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.length
    }

    /// Whether it has no cells.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The cell at this index, from 0.
    #[inline]
    pub fn get(&self, index: usize) -> Option<&Int> {
        let Spine { shift, chunks, .. } = &*self.0;
        let chunk = chunks.0.get(index >> shift)?;
        chunk.cells.0.get(index & !(usize::MAX << shift))
    }

    /// The cells, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Int> + Clone {
        (0..self.len()).map(|index| self.get(index).expect("the index is within the length"))
    }

    /// The cells as any integer type, if each fits it.
    ///
    /// ```
    /// let array = catawhile::Array::from([1, 200]);
    /// assert_eq!(array.to_vec::<u8>(), Ok(vec![1, 200]));
    /// assert!(array.to_vec::<i8>().is_err());
    /// ```
    pub fn to_vec<'a, T: TryFrom<&'a Int>>(&'a self) -> Result<Vec<T>, T::Error> {
        self.iter().map(T::try_from).collect()
    }

    /// An array of `length` copies of `value`. Its full chunks share one allocation until they are
    /// changed.
    pub(crate) fn filled(length: usize, value: &Int) -> Self {
        let shift = shift_for(length);
        let chunk = |cells| Chunk::of(std::iter::repeat_n(value.clone(), cells));
        let (whole, rest) = (length >> shift, length & !(usize::MAX << shift));
        let shared = (whole > 0).then(|| std::iter::repeat_n(chunk(1 << shift), whole));
        let chunks = (shared.into_iter().flatten()).chain((rest > 0).then(|| chunk(rest)));
        Self::of(length, chunks)
    }

    /// Builds an array directly from the iterator, with no intermediate vector.
    pub(crate) fn of_cells(mut cells: impl ExactSizeIterator<Item = Int>) -> Self {
        let length = cells.len();
        let size = 1 << shift_for(length);
        let chunks = (0..length.div_ceil(size)).map(|_| Chunk::of(cells.by_ref().take(size)));
        Self::of(length, chunks)
    }

    /// Changes a cell, if there is one at this index.
    #[inline]
    pub(crate) fn set(&mut self, index: usize, value: Int) {
        if index < self.len() {
            let Spine { shift, chunks, .. } = Arc::make_mut(&mut self.0);
            let chunk = Arc::make_mut(&mut chunks.0[index >> *shift]);
            let offset = index & !(usize::MAX << *shift);
            let cell = &mut chunk.cells.0[offset];
            let change = cell_hash(offset, &value).wrapping_sub(cell_hash(offset, cell));
            chunk.digest = chunk.digest.wrapping_add(change);
            *cell = value;
        }
    }

    fn of(length: usize, chunks: impl Iterator<Item = Arc<Chunk>>) -> Self {
        Self(Arc::new(Spine {
            length,
            shift: shift_for(length),
            chunks: Counted::new(chunks.collect()),
        }))
    }
}

fn shift_for(length: usize) -> u32 {
    (length.max(1).ilog2() / 2).max(5)
}

/// Converts a program's index to a position in an array of `length` cells, or raises
/// `out_of_bounds`.
#[inline]
pub(crate) fn position(index: &Int, length: usize) -> Result<usize, Stop> {
    let within = usize::try_from(index).ok().filter(|&index| index < length);
    within.ok_or_else(|| Failure::out_of_bounds().into())
}

/// Converts `size` to the length of a new array, and checks that the array and `held` more bytes
/// fit within the memory limit.
pub(crate) fn admit_length(meter: &Meter, size: &Int, held: usize) -> Result<usize, Stop> {
    if *size < 0 {
        return Err(Failure::out_of_bounds().into());
    }
    // No allocation can be larger than `isize::MAX`, whatever the limit is.
    let length = usize::try_from(size).ok();
    let length = (length.filter(|&length| length <= isize::MAX as usize / CELL_BYTES))
        .ok_or(Limit::Memory(meter.limits().memory))?;
    meter.admit_beside_integers((length * CELL_BYTES).saturating_add(held))?;
    meter.poll()?;
    Ok(length)
}

/// Hashes a cell together with its offset, using one widening multiplication.
#[inline]
fn cell_hash(offset: usize, cell: &Int) -> u64 {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let place = (offset as u64 + 1).wrapping_mul(GOLDEN_RATIO);
    let product = u128::from(cell.fingerprint() ^ place) * u128::from(GOLDEN_RATIO);
    (product >> 64) as u64 ^ product as u64
}

impl Chunk {
    fn of(cells: impl Iterator<Item = Int>) -> Arc<Self> {
        let cells = Counted::new(cells.collect());
        let hashes = (cells.0.iter().enumerate()).map(|(offset, cell)| cell_hash(offset, cell));
        let digest = hashes.fold(0, u64::wrapping_add);
        Arc::new(Self { digest, cells })
    }
}

impl Hash for Chunk {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.digest);
    }
}

impl<T> Counted<T> {
    fn new(items: Box<[T]>) -> Self {
        count_bytes(size_of_val(&*items) as i64);
        Self(items)
    }
}

impl<T: Clone> Clone for Counted<T> {
    fn clone(&self) -> Self {
        Self::new(self.0.clone())
    }
}

impl<T> Drop for Counted<T> {
    fn drop(&mut self) {
        count_bytes(-(size_of_val(&*self.0) as i64));
    }
}

impl Default for Array {
    fn default() -> Self {
        Self::empty().clone()
    }
}

impl<T: Into<Int>> FromIterator<T> for Array {
    fn from_iter<I: IntoIterator<Item = T>>(cells: I) -> Self {
        Self::of_cells(Vec::from_iter(cells.into_iter().map(T::into)).into_iter())
    }
}

impl<T: Into<Int>, const N: usize> From<[T; N]> for Array {
    fn from(cells: [T; N]) -> Self {
        Self::from_iter(cells)
    }
}

impl<T: Into<Int>> From<Vec<T>> for Array {
    fn from(cells: Vec<T>) -> Self {
        Self::from_iter(cells)
    }
}

impl<T: Into<Int> + Clone> From<&[T]> for Array {
    fn from(cells: &[T]) -> Self {
        Self::from_iter(cells.iter().cloned())
    }
}

impl<T: Into<Int> + Clone> From<&Vec<T>> for Array {
    fn from(cells: &Vec<T>) -> Self {
        Self::from(&cells[..])
    }
}

impl<T: Into<Int> + Clone, const N: usize> From<&[T; N]> for Array {
    fn from(cells: &[T; N]) -> Self {
        Self::from(&cells[..])
    }
}

/// Prints as `[1, 2, 3]`.
impl fmt::Display for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        for (index, cell) in self.iter().enumerate() {
            write!(f, "{}{cell}", if index == 0 { "" } else { ", " })?;
        }
        f.write_str("]")
    }
}

impl fmt::Debug for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// An operation on an array variable. Every engine implements all of them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Access {
    /// Assigns the variable an array whose cells are the operands. The field is their number.
    List(usize),
    /// Assigns the variable a new array. The operands are the length, and the value of each cell.
    Fill,
    /// Gives the cell whose index is the operand.
    Get,
    /// Sets a cell. The operands are the index and the new value.
    Set,
    /// Gives the number of cells.
    Length,
}

impl Access {
    /// How many operands it takes. They are all integers.
    pub fn arity(self) -> usize {
        match self {
            Self::List(count) => count,
            Self::Fill | Self::Set => 2,
            Self::Get => 1,
            Self::Length => 0,
        }
    }

    /// Whether it is an expression, which gives an integer, rather than a statement.
    pub fn is_expression(self) -> bool {
        matches!(self, Self::Get | Self::Length)
    }
}

#[cfg(test)]
mod tests {
    use std::hash::{BuildHasher, RandomState};

    use super::*;

    #[test]
    fn an_array_that_was_changed_equals_and_hashes_as_one_that_was_written_out() {
        let big = Int::from(i64::MAX) * Int::from(i64::MAX);
        let mut cells = vec![Int::from(7); 100];
        let mut changed = Array::filled(100, &7.into());
        for (index, value) in [(0, big.clone()), (40, -&big), (99, 1.into()), (0, 2.into())] {
            cells[index] = value.clone();
            changed.set(index, value);
            let (written, hasher) = (Array::from(&cells[..]), RandomState::new());
            assert_eq!(changed, written);
            assert_eq!(hasher.hash_one(&changed), hasher.hash_one(&written));
        }
    }
}
