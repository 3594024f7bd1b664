//! A per-thread cache of allocations.
//!
//! Most closures are boxed and then run at once, and the next turn of a loop boxes another of the
//! same type. So each thread keeps the last emptied box of each type, which is several times
//! cheaper than the allocator.

use std::any::{Any, TypeId};
use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::mem::{self, ManuallyDrop};
use std::rc::Rc;

/// The number of cache slots. A type's hash picks its slot, and types that collide fall back on the
/// allocator.
const SHELVES: usize = 512;

thread_local! {
    static SPARE: [Cell<Option<Rc<dyn Any>>>; SHELVES] =
        const { [const { Cell::new(None) }; SHELVES] };
}

/// A value whose allocation can be reused. It is `None` only while the allocation is in the cache.
pub(in crate::effect) struct Pooled<T>(Option<T>);

impl<T: 'static> Pooled<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(value: T) -> Rc<Self> {
        // `ManuallyDrop` leaves nothing to drop on a panic, so the value can stay in registers
        // until it is stored.
        let value = ManuallyDrop::new(value);
        let mut pooled = match exchange(shelf::<T>(), None) {
            Some(spare) => match spare.downcast() {
                Ok(pooled) => pooled,
                Err(other) => Self::allocate(Some(other)),
            },
            None => Self::allocate(None),
        };
        let empty = Rc::get_mut(&mut pooled).expect("nothing shares a spare allocation");
        // The old value is `None`, so forgetting it leaks nothing and saves the drop code.
        mem::forget(empty.0.replace(ManuallyDrop::into_inner(value)));
        pooled
    }

    #[inline(never)]
    fn allocate(evicted: Option<Rc<dyn Any>>) -> Rc<Self> {
        drop(evicted);
        Rc::new(Self(None))
    }

    #[inline]
    pub(super) fn get(&self) -> &T {
        self.0.as_ref().expect("only a spare allocation is empty")
    }

    /// Moves the value out and caches the allocation. Fails if the `Rc` is shared.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn try_take(mut self: Rc<Self>) -> Result<T, Rc<Self>> {
        let Some(value) = Rc::get_mut(&mut self).and_then(|own| own.0.take()) else {
            return Err(self);
        };
        let value = ManuallyDrop::new(value);
        if let Some(evicted) = exchange(shelf::<T>(), Some(self)) {
            release(evicted);
        }
        Ok(ManuallyDrop::into_inner(value))
    }

    #[inline]
    pub(super) fn take_or_clone(self: Rc<Self>) -> T
    where
        T: Clone,
    {
        match self.try_take() {
            Ok(value) => value,
            Err(shared) => {
                let value = shared.get().clone();
                release(shared);
                value
            }
        }
    }
}

/// Puts `spare` in a slot of the cache, and returns what was there. While thread-local storage is
/// being destroyed, it frees `spare` instead.
#[inline]
fn exchange(shelf: usize, spare: Option<Rc<dyn Any>>) -> Option<Rc<dyn Any>> {
    // The `move` and the `%`, which removes the bounds check, keep `try_with` small enough to inline.
    // As a call, it doubles the time of a bind.
    (SPARE.try_with(move |shelves| shelves[shelf % SHELVES].replace(spare))).unwrap_or(None)
}

/// Drops a pointer out of line, so that callers can keep theirs in a register. Its type is erased, so
/// that the code to drop an `Rc` is not compiled again for every closure.
#[inline(never)]
pub(super) fn release(pointer: Rc<dyn Any>) {
    drop(pointer);
}

/// The hash that picks the cache slot for `T`. The compiler reduces this to a constant.
#[inline(always)]
fn shelf<T: 'static>() -> usize {
    let mut hasher = Verbatim(0);
    TypeId::of::<T>().hash(&mut hasher);
    hasher.finish() as usize
}

/// A hasher that passes its input through, since a `TypeId` is already a hash.
struct Verbatim(u64);

impl Hasher for Verbatim {
    #[inline(always)]
    fn finish(&self) -> u64 {
        self.0
    }

    #[inline(always)]
    fn write_u64(&mut self, word: u64) {
        self.0 ^= word;
    }

    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = self.0.rotate_left(5) ^ u64::from(byte);
        }
    }
}
