//! Handler parameters that are cheap to clone.
//!
//! A `catch` or a choice clones each inner handler's parameter. If that copied a whole log or a
//! whole input, a loop would take quadratic time.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rpds::List;

use crate::effect::Shared;

/// An append-only collection that clones in O(1). While clones share the log, new entries go to a
/// persistent list instead.
pub(super) struct Growing<Log, W>(RefCell<Parts<Log, W>>);

#[derive(Clone)]
struct Parts<Log, W> {
    log: Rc<Log>,
    /// The entries that are not yet in `log`, latest first.
    waiting: List<W>,
}

impl<Log: Extend<W> + Clone, W: Clone> Growing<Log, W> {
    pub(super) fn new(log: Log) -> Self {
        let (log, waiting) = (Rc::new(log), List::new());
        Self(RefCell::new(Parts { log, waiting }))
    }

    pub(super) fn push(&mut self, entry: W) {
        let parts = self.0.get_mut();
        match parts.unshared() {
            Some(log) => log.extend([entry]),
            None => parts.waiting.push_front_mut(entry),
        }
    }

    pub(super) fn finish(self) -> Log {
        let mut parts = self.0.into_inner();
        Rc::make_mut(&mut parts.log);
        parts.unshared();
        Rc::unwrap_or_clone(parts.log)
    }
}

impl<Log: Extend<W>, W: Clone> Parts<Log, W> {
    /// Moves the waiting entries into the log and returns it, or returns `None` if the log is
    /// shared.
    fn unshared(&mut self) -> Option<&mut Log> {
        let log = Rc::get_mut(&mut self.log)?;
        if !self.waiting.is_empty() {
            let waiting = std::mem::take(&mut self.waiting);
            log.extend(Vec::from_iter(&waiting).into_iter().rev().cloned());
        }
        Some(log)
    }
}

impl<Log: Extend<W> + Clone, W: Clone> Clone for Growing<Log, W> {
    fn clone(&self) -> Self {
        // Flush the waiting entries: in a loop of catches, the log is unshared only at this moment.
        self.0.borrow_mut().unshared();
        Self(self.0.clone())
    }
}

/// A position in an iterator that clones in O(1). Items that one clone has read are buffered in a
/// linked list for the clones that are behind it.
pub(super) struct Cursor<Items: Iterator<Item: 'static>> {
    source: Rc<RefCell<Items>>,
    next: Shared<Link<Items::Item>>,
}

struct Link<T: 'static>(OnceCell<(Option<T>, Shared<Self>)>);

fn unread<T>() -> Shared<Link<T>> {
    Shared::new(Rc::new(Link(OnceCell::new())))
}

impl<Items: Iterator<Item: Clone>> Cursor<Items> {
    pub(super) fn new(items: Items) -> Self {
        let (source, next) = (Rc::new(RefCell::new(items)), unread());
        Self { source, next }
    }

    pub(super) fn advance(&mut self) -> Option<Items::Item> {
        let Link(link) = self.next.get()?;
        if link.get().is_none() && Rc::strong_count(&self.source) == 1 {
            // There are no clones, so the item need not be buffered.
            return self.source.borrow_mut().next();
        }
        let read = || (self.source.borrow_mut().next(), unread());
        let (item, next) = link.get_or_init(read).clone();
        self.next = next;
        item
    }
}

impl<Items: Iterator> Clone for Cursor<Items> {
    fn clone(&self) -> Self {
        let (source, next) = (self.source.clone(), self.next.clone());
        Self { source, next }
    }
}
