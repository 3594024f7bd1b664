//! A run's memory apart from its registers: the call stack, and the *boxes*. A box holds a variable
//! that may be an array or be passed by reference, and its index is called its *handle*.

use std::collections::HashMap;

use crate::runtime::{Array, Failure, Int, Limit, Meter, Stop, Value};

/// A vector of integers, stored as machine words with a side table for those that do not fit.
#[derive(Clone, Default)]
pub(in crate::machine) struct Words {
    pub(in crate::machine) words: Vec<i64>,
    /// The values that fit no word, by index. Such a value overrides the entry in `words`.
    large: HashMap<usize, Int>,
}

impl Words {
    pub(super) fn get(&self, index: usize) -> Int {
        (self.large.get(&index).cloned()).unwrap_or_else(|| self.words[index].into())
    }

    pub(super) fn take(&mut self, index: usize) -> Int {
        let large = (!self.large.is_empty()).then(|| self.large.remove(&index));
        large.flatten().unwrap_or_else(|| self.words[index].into())
    }

    pub(super) fn set(&mut self, index: usize, value: Int) {
        self.take(index);
        match value.word() {
            Some(word) => self.words[index] = word,
            None => drop(self.large.insert(index, value)),
        }
    }

    /// An estimate of the bytes used.
    fn memory(&self) -> usize {
        size_of_val(&self.words[..]) + 64 * self.large.len()
    }
}

impl FromIterator<Int> for Words {
    fn from_iter<I: IntoIterator<Item = Int>>(values: I) -> Self {
        let mut large = HashMap::new();
        let words = values.into_iter().enumerate().map(|(index, value)| {
            value.word().unwrap_or_else(|| {
                large.insert(index, value);
                0
            })
        });
        Self {
            words: words.collect(),
            large,
        }
    }
}

/// A box, which holds an integer or an array. Native code reads the first three fields, so the
/// layout is fixed.
#[repr(C)]
pub(in crate::machine) struct Boxed {
    /// The address of the cells' words.
    pub(in crate::machine) address: usize,
    /// The number of cells that a program can index. It is 0 for an integer, which is stored as one
    /// cell.
    pub(in crate::machine) length: usize,
    pub(in crate::machine) is_array: bool,
    pub(super) cells: Words,
}

impl Boxed {
    pub(super) fn int(value: Int) -> Self {
        Self::new(false, Words::from_iter([value]))
    }

    pub(super) fn array(cells: Words) -> Self {
        Self::new(true, cells)
    }

    /// An array of `length` copies of `value`. The caller must have checked the memory limit.
    pub(super) fn filled(length: usize, value: &Int) -> Self {
        Self::array(match value.word() {
            Some(word) => Words {
                words: vec![word; length],
                large: HashMap::new(),
            },
            None => std::iter::repeat_n(value.clone(), length).collect(),
        })
    }

    fn new(is_array: bool, mut cells: Words) -> Self {
        Self {
            address: cells.words.as_mut_ptr().expose_provenance(),
            length: if is_array { cells.words.len() } else { 0 },
            is_array,
            cells,
        }
    }

    pub(super) fn of(value: Value) -> Self {
        match value {
            Value::Array(array) => Self::array(array.iter().cloned().collect()),
            other => Self::int(other.try_into().unwrap_or_default()),
        }
    }

    pub(super) fn value(&self) -> Value {
        match self.is_array {
            true => Array::of_cells((0..self.length).map(|index| self.cells.get(index))).into(),
            false => self.cells.get(0).into(),
        }
    }

    pub(super) fn integer(&self) -> Result<Int, Stop> {
        match self.is_array {
            true => Err(Failure::NOT_AN_INTEGER.into()),
            false => Ok(self.cells.get(0)),
        }
    }

    pub(super) fn cell(&self, index: usize) -> Int {
        self.cells.get(index)
    }

    /// An estimate of the bytes used, including the `Array` that the cells may be converted to when
    /// the run ends.
    pub(super) fn memory(&self) -> usize {
        2 * size_of::<Self>() + self.cells.memory() + self.length * size_of::<Int>()
    }
}

/// Recomputes `address`, which must point to the clone's own cells.
impl Clone for Boxed {
    fn clone(&self) -> Self {
        Self::new(self.is_array, self.cells.clone())
    }
}

#[derive(Clone, Default)]
pub(in crate::machine) struct Memory {
    pub(in crate::machine) steps_left: u64,
    pub(in crate::machine) boxes: Vec<Boxed>,
    /// The call stack. Each frame has the registers that the call saved, and then the call's index.
    pub(in crate::machine) stack: Words,
    /// How many words of the stack are in use. The fast loop never grows the stack's allocation.
    pub(in crate::machine) top: usize,
    /// How many more calls may nest.
    pub(in crate::machine) calls_left: usize,
    /// `calls_left` plus the current call depth.
    most_calls: usize,
    /// How many values in boxes fit no word. `bytes` estimates the memory of all boxes.
    large: usize,
    bytes: usize,
}

impl Memory {
    /// Sets the limit on call depth. Active calls that are already deeper are allowed to finish.
    pub(super) fn limit_depth(&mut self, most: usize) {
        let depth = self.most_calls - self.calls_left;
        self.most_calls = most.max(depth);
        self.calls_left = self.most_calls - depth;
    }

    pub(super) fn has_only_words(&self) -> bool {
        self.large == 0 && self.stack.large.is_empty()
    }

    /// An estimate of the bytes used.
    pub(super) fn bytes(&self) -> usize {
        self.bytes + self.stack.memory()
    }

    /// Adds a box that holds 0, and gives its handle.
    pub(super) fn push_box(&mut self) -> usize {
        let zero = Boxed::int(Int::ZERO);
        self.bytes += zero.memory();
        self.boxes.push(zero);
        self.boxes.len() - 1
    }

    pub(super) fn pop_box(&mut self) {
        if let Some(last) = self.boxes.pop() {
            self.bytes -= last.memory();
            self.large -= last.cells.large.len();
        }
    }

    /// Changes a box, and updates the totals `bytes` and `large`.
    pub(super) fn change(&mut self, handle: usize, change: impl FnOnce(&mut Boxed)) {
        let boxed = &mut self.boxes[handle];
        self.bytes -= boxed.memory();
        self.large -= boxed.cells.large.len();
        change(boxed);
        self.bytes += boxed.memory();
        self.large += boxed.cells.large.len();
    }

    /// Checks the limits on depth and memory, and grows the stack for a frame of `words` words.
    pub(super) fn make_room(&mut self, words: usize, meter: &Meter) -> Result<(), Limit> {
        if self.calls_left == 0 {
            return Err(Limit::Depth(meter.limits().depth));
        }
        let (needed, room) = (self.top + words, self.stack.words.len());
        let length = if needed > room {
            needed.max(2 * room).max(256)
        } else {
            room
        };
        meter.admit_beside_integers(self.bytes() + (length - room) * size_of::<i64>())?;
        self.stack.words.resize(length, 0);
        Ok(())
    }
}
