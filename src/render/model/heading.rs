//! The title and the program listing that an HTML page shows with its picture.

use super::label::Label;
use crate::scheme::Fix;
use crate::syntax::Syntax;

#[derive(Debug, Clone)]
pub(in crate::render) struct Heading {
    /// The kind of picture, such as "Derivation tree".
    pub(in crate::render) title: &'static str,
    /// The name of the program's file, if it has one.
    pub(in crate::render) file: Option<String>,
    pub(in crate::render) program: Option<String>,
}

impl Heading {
    pub(super) fn new(title: &'static str) -> Self {
        Self {
            title,
            file: None,
            program: None,
        }
    }

    /// A heading whose program is printed from its term.
    pub(super) fn of<L: Syntax>(title: &'static str, term: Option<&Fix<L>>) -> Self {
        const NODES_SHOWN: usize = 400;
        Self {
            program: term.map(|term| Label::term(term, NODES_SHOWN, None).text),
            ..Self::new(title)
        }
    }

    /// Shows the program as its author wrote it, with its layout and comments.
    #[cfg(feature = "cli")]
    pub(super) fn quote(&mut self, file: Option<&str>, source: &str) {
        const LETTERS_SHOWN: usize = 20_000;
        self.file = file.map(str::to_owned);
        self.program = Some(match source.char_indices().nth(LETTERS_SHOWN) {
            Some((end, _)) => format!("{}…", &source[..end]),
            None => source.to_owned(),
        });
    }
}
