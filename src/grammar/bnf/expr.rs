//! The right-hand sides of rules.

use std::sync::Arc;

use crate::scheme::{Fix, Signature};

/// The right-hand side of a rule. It prints as BNF text, and a clone costs O(1).
///
/// ```
/// use catawhile::grammar::Expr;
///
/// let sign = Expr::choice([Expr::terminal("+"), Expr::terminal("-")]);
/// let number = Expr::sequence([sign.optional(), Expr::nonterminal("digit").some()]);
/// assert_eq!(number.to_string(), r#"["+" | "-"] digit+"#);
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[must_use]
pub struct Expr(pub(super) Fix<Form>);

/// One layer of an [`Expr`], for folding it.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Form<K = ()> {
    /// `"text"`, which is never empty.
    Terminal(Arc<str>),
    /// `name`
    Nonterminal(Arc<str>),
    /// `e1 e2 …`, or `ε` if there are no parts. There is never just one.
    Sequence(Vec<K>),
    /// `e1 | e2 | …`, or `∅` if there are no alternatives. There is never just one.
    Choice(Vec<K>),
    /// `[e]`
    Optional(K),
    /// `e*`
    Many(K),
    /// `e+`
    Some(K),
}

impl Expr {
    /// The empty string, `ε`.
    pub fn empty() -> Self {
        Self::sequence([])
    }

    /// A terminal that matches this text. The empty text gives [`empty`](Self::empty).
    pub fn terminal(text: &str) -> Self {
        match text {
            "" => Self::empty(),
            _ => Self(Fix::wrap(Form::Terminal(text.into()))),
        }
    }

    /// Whatever the rule of this name derives.
    pub fn nonterminal(name: &str) -> Self {
        Self(Fix::wrap(Form::Nonterminal(name.into())))
    }

    /// Each part in turn.
    pub fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(parts, Form::Sequence)
    }

    /// Any one of the alternatives. With none it derives nothing, and is written `∅`.
    pub fn choice(alternatives: impl IntoIterator<Item = Self>) -> Self {
        Self::join(alternatives, Form::Choice)
    }

    fn join(
        parts: impl IntoIterator<Item = Self>,
        form: fn(Vec<Fix<Form>>) -> Form<Fix<Form>>,
    ) -> Self {
        let parts: Vec<_> = parts.into_iter().map(|part| part.0).collect();
        Self(match <[_; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) => Fix::wrap(form(parts)),
        })
    }

    /// This or the empty string: `[e]`.
    pub fn optional(self) -> Self {
        Self(Fix::wrap(Form::Optional(self.0)))
    }

    /// This any number of times: `e*`.
    pub fn many(self) -> Self {
        Self(Fix::wrap(Form::Many(self.0)))
    }

    /// This at least once: `e+`.
    pub fn some(self) -> Self {
        Self(Fix::wrap(Form::Some(self.0)))
    }

    /// The tree of layers, to fold or to match on.
    pub fn as_fix(&self) -> &Fix<Form> {
        &self.0
    }
}
