use crate::runtime::Int;

/// An S-expression in the solver's output.
#[derive(Debug)]
pub(in crate::logic) enum Sexp {
    Atom(String),
    List(Vec<Sexp>),
}

/// Deeper answers are rejected, so that recursion over a `Sexp` cannot overflow the stack.
const MAX_DEPTH: usize = 100;

impl Sexp {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let spaced = text.replace('(', " ( ").replace(')', " ) ");
        let mut open = vec![Vec::new()];
        for token in spaced.split_whitespace() {
            let item = match token {
                "(" if open.len() < MAX_DEPTH => {
                    open.push(Vec::new());
                    continue;
                }
                "(" => return None,
                ")" => Self::List(open.pop()?),
                atom => Self::Atom(atom.to_owned()),
            };
            open.last_mut()?.push(item);
        }
        open.pop()?.pop().filter(|_| open.is_empty())
    }

    pub(in crate::logic) fn atom(&self) -> Option<&str> {
        match self {
            Self::Atom(atom) => Some(atom),
            Self::List(_) => None,
        }
    }

    pub(in crate::logic) fn items(&self) -> &[Self] {
        match self {
            Self::Atom(_) => &[],
            Self::List(items) => items,
        }
    }

    /// Reads an integer literal, such as `5` or `(- 5)`.
    pub(in crate::logic) fn int(&self) -> Option<Int> {
        match self.items() {
            [minus, magnitude] if minus.atom() == Some("-") => Some(-magnitude.int()?),
            _ => self.atom()?.parse().ok(),
        }
    }
}
