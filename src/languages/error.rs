use catawhile::RunError;
use catawhile::scheme::Span;

/// A phrase that parses, but breaks its language's rules of formation or typing.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
pub struct IllFormed {
    reason: String,
    span: Option<Span>,
}

impl IllFormed {
    pub(super) fn new(span: Option<Span>, reason: String) -> Self {
        Self { reason, span }
    }

    /// The part that is at fault, if the phrase was read from text.
    pub fn span(&self) -> Option<Span> {
        self.span
    }
}

/// Why a phrase has no result.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EvalError {
    /// The phrase is ill-formed, so it was not run.
    #[error(transparent)]
    IllFormed(#[from] IllFormed),
    /// The run reached a limit.
    #[error(transparent)]
    Run(#[from] RunError),
}
