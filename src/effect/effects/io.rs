//! Input and output as effects.

use std::cell::RefCell;

use super::parameter::{Cursor, Growing};
use crate::effect::{Free, Member, Row, effect};

effect! {
    /// A stream of items to read.
    ///
    /// # Laws
    ///
    /// Once `read` has answered `None`, it always does. [`feed`](Free::feed) and
    /// [`read_from`](Free::read_from) obey this law if their source does.
    ///
    /// ```text
    /// a <- read; if a.is_none() { read } else { pure(a) } = read
    /// ```
    #[derive(Debug)]
    pub enum Input<T> {
        /// The next item, or `None` at the end.
        Read -> Option<T>,
    }
}

effect! {
    /// A stream of items to write.
    ///
    /// # Laws
    ///
    /// None: a handler may tell any two sequences of writes apart.
    #[derive(Debug)]
    pub enum Output<T> {
        /// Writes an item.
        Write(item: T),
    }
}

impl<R: Row, A: Clone + 'static> Free<R, A> {
    /// Handles [`Input`] from `items`. The read position is the handler's parameter, so it is
    /// copied and rolled back as a state is.
    pub fn feed<Items, I>(self, items: Items) -> Free<R::Rest, A>
    where
        Items: IntoIterator<Item: Clone + 'static, IntoIter: Clone + 'static>,
        R: Member<Input<Items::Item>, I>,
    {
        self.handle_with(
            Cursor::new(items.into_iter()),
            |result, _| Free::pure(result),
            |Input::Read(k), items| k.resume(items.advance()),
        )
    }

    /// Handles [`Input`] by calling `read`. No handler can roll such a read back.
    pub fn read_from<T: Clone + 'static, I>(
        self,
        read: impl FnMut() -> Option<T> + 'static,
    ) -> Free<R::Rest, A>
    where
        R: Member<Input<T>, I>,
    {
        let read = RefCell::new(read);
        self.handle(Free::pure, move |Input::Read(k)| {
            k.resume(read.borrow_mut()())
        })
    }

    /// Handles [`Output`] by returning the items with the result. The items are the handler's
    /// parameter, so they are copied and rolled back as a state is.
    pub fn collect_output<T: Clone + 'static, I>(self) -> Free<R::Rest, (A, Vec<T>)>
    where
        R: Member<Output<T>, I>,
    {
        self.handle_with(
            Growing::new(Vec::new()),
            |result, items| Free::pure((result, items.finish())),
            |Output::Write(item, k), items| {
                items.push(item);
                k.resume(())
            },
        )
    }

    /// Handles [`Output`] by calling `write`. No handler can roll such a write back.
    pub fn write_to<T: Clone + 'static, I>(self, write: impl FnMut(T) + 'static) -> Free<R::Rest, A>
    where
        R: Member<Output<T>, I>,
    {
        let write = RefCell::new(write);
        self.handle(Free::pure, move |Output::Write(item, k)| {
            write.borrow_mut()(item);
            k.resume(())
        })
    }
}
