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

/// A rope of text. Appending takes O(1), so no level copies the text of its children.
pub(crate) type Text = LinkedList<String>;

/// The algebra behind `Debug`.
#[allow(unreachable_pub, reason = "it is named in a public bound")]
pub struct Dump;

impl<F: Signature<Layer<Child>: Debug>> Algebra<F, Text> for Dump {
    fn apply(&mut self, layer: F::Layer<Text>) -> Text {
        let mut page = Page::default();
        let layer = F::map(layer, |text| Child(RefCell::new(text), page.clone()));
        // Writing to a page cannot fail, so an error comes from a field's `Debug`. It only cuts that
        // field's text short.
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

/// A child's finished text. Its `Debug` moves the text onto the parent's page instead of copying it.
#[allow(unreachable_pub, reason = "it is named in a public bound")]
pub struct Child(RefCell<Text>, Page);

impl Debug for Child {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(text, Page(page)) = self;
        page.borrow_mut().append(&mut text.borrow_mut());
        Ok(())
    }
}
