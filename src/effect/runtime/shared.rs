//! A shared pointer whose chains can be dropped without overflowing the stack.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::rc::Rc;

/// An optional `Rc` whose drop recurses only to a bounded depth.
///
/// A chain of computations can run through users' closures, which cannot be unlinked in a loop. So
/// each drop counts its nesting depth, and at the limit it queues the value for the outermost drop.
pub(crate) struct Shared<T: ?Sized + 'static>(Option<Rc<T>>);

const MAX_DEPTH: u32 = 32;

thread_local! {
    static DEPTH: Cell<u32> = const { Cell::new(0) };
    static POSTPONED: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

impl<T: ?Sized> Shared<T> {
    pub(crate) const NONE: Self = Self(None);

    #[inline]
    pub(crate) fn new(pointer: Rc<T>) -> Self {
        Self(Some(pointer))
    }

    #[inline]
    pub(crate) fn get(&self) -> Option<&T> {
        self.0.as_deref()
    }

    #[inline]
    pub(crate) fn take(&mut self) -> Option<Rc<T>> {
        self.0.take()
    }

    /// Returns the pointer, and panics if there is none.
    #[inline]
    pub(crate) fn into_rc(self) -> Rc<T> {
        let pointer = ManuallyDrop::new(self).0.take();
        pointer.expect("the pointer has not been taken")
    }

    /// Whether both point to the same value, or both to nothing.
    #[inline]
    pub(crate) fn is(&self, other: &Self) -> bool {
        let address = |shared: &Self| shared.0.as_ref().map(|it| Rc::as_ptr(it).cast::<()>());
        address(self) == address(other)
    }
}

impl<T: ?Sized> Clone for Shared<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: ?Sized> Drop for Shared<T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(last) = self.0.take_if(|pointer| Rc::strong_count(pointer) == 1) {
            release(last);
        }
    }
}

#[inline(never)]
fn release<T: ?Sized + 'static>(last: Rc<T>) {
    let depth = DEPTH.get();
    if depth == MAX_DEPTH {
        // This fails only while thread-local storage is being destroyed, and then drops the value
        // here.
        let _ = POSTPONED.try_with(|postponed| postponed.borrow_mut().push(Box::new(last)));
        return;
    }
    let _restore = Depth(DEPTH.replace(depth + 1));
    drop(last);
    if depth == 0 {
        while let Ok(Some(value)) = POSTPONED.try_with(|postponed| postponed.borrow_mut().pop()) {
            drop(value);
        }
    }
}

/// Puts the depth back, even if a user's `Drop` panics.
struct Depth(u32);

impl Drop for Depth {
    fn drop(&mut self) {
        DEPTH.set(self.0);
    }
}
