//! Parameters that are cheap to clone. A `catch` or a choice takes a copy of each inner handler's
//! parameter, so one that holds a whole log or a whole input would make a loop quadratic.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rpds::List;

use crate::effect::Shared;

/// A collection that is only added to. While a clone shares it, new entries wait beside it.
pub(super) struct Growing<Log, W>(RefCell<Parts<Log, W>>);

#[derive(Clone)]
struct Parts<Log, W> {
    log: Rc<Log>,
    /// The latest first.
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
    /// The log with the waiting entries added to it, unless a clone shares it.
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
        // In a loop of catches, this is the only moment at which the log is not shared.
        self.0.borrow_mut().unshared();
        Self(self.0.clone())
    }
}

/// A position in an iterator. Clones share the items that one of them has taken and another has not.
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
            // No clone can want this item later.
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
