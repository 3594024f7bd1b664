//! `Debug` for trees, from the derived `Debug` of their layers, without recursion.

use std::cell::RefCell;
use std::collections::LinkedList;
use std::fmt::{self, Debug, Write};
use std::rc::Rc;

use super::{Algebra, Fix, Junction, Signature};

/// The tree is written on one line even under `{:#?}`: indenting it would take quadratic space.
impl<F: Junction<Dump, Text>> Debug for Fix<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text: Text = self.fold(&mut Dump);
        text.iter().try_for_each(|piece| f.write_str(piece))
    }
}

/// Joins in O(1), so no level copies the text below it.
pub(crate) type Text = LinkedList<String>;

/// The algebra behind `Debug`.
#[allow(unreachable_pub, reason = "it is named in a public bound")]
pub struct Dump;

impl<F: Signature<Layer<Child>: Debug>> Algebra<F, Text> for Dump {
    fn apply(&mut self, layer: F::Layer<Text>) -> Text {
        let mut page = Page::default();
        let layer = F::map(layer, |text| Child(RefCell::new(text), page.clone()));
        // A page takes every write, so an error is a field's own, and only cuts its text short.
        let _ = write!(page, "{layer:?}");
        page.0.take()
    }
}

#[derive(Clone, Default)]
struct Page(Rc<RefCell<Text>>);

impl Write for Page {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        self.0.borrow_mut().push_back(piece.to_owned());
        Ok(())
    }
}

/// A child's finished text. Asked to format itself, it moves onto the parent's page.
#[allow(unreachable_pub, reason = "it is named in a public bound")]
pub struct Child(RefCell<Text>, Page);

impl Debug for Child {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(text, Page(page)) = self;
        page.borrow_mut().append(&mut text.borrow_mut());
        Ok(())
    }
}
