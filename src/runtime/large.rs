//! Integers beyond a machine word, and the memory that they and arrays take.

use std::cell::Cell;
use std::ops::Deref;

use num_bigint::BigInt;

thread_local! {
    /// The bytes of large integers and arrays allocated on this thread, minus those freed on it.
    /// Only the difference between two readings is meaningful. Counting here works for every
    /// engine, wherever it keeps its values.
    static BYTES: Cell<i64> = const { Cell::new(0) };
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Large(BigInt);

impl Large {
    pub(super) fn new(value: BigInt) -> Self {
        let large = Self(value);
        large.count(1);
        large
    }

    pub(super) fn update(&mut self, change: impl FnOnce(&mut BigInt)) {
        self.count(-1);
        change(&mut self.0);
        self.count(1);
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.bits() as usize / 8
    }

    pub(super) fn balance() -> i64 {
        BYTES.get()
    }

    fn count(&self, sign: i64) {
        count_bytes(sign * self.bytes() as i64);
    }
}

#[inline]
pub(super) fn count_bytes(more: i64) {
    BYTES.with(|bytes| bytes.set(bytes.get().wrapping_add(more)));
}

impl Deref for Large {
    type Target = BigInt;

    fn deref(&self) -> &BigInt {
        &self.0
    }
}

impl Drop for Large {
    fn drop(&mut self) {
        self.count(-1);
    }
}
