//! The results of verification.

use std::fmt;

use super::surface::{listed, written};
use super::{Annotated, Assertion, Counterexample, Obligation, Proof};
use crate::scheme::Span;
use crate::syntax::Aexp;
use crate::text::Warning;

/// A verdict, and how it was reached.
#[derive(Debug, Clone)]
pub struct Report {
    pub(super) verdict: Verdict,
    pub(super) obligations: Vec<Obligation>,
    pub(super) inferred: Vec<Inferred>,
    pub(super) warnings: Vec<Warning>,
}

/// Whether a triple holds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Verdict {
    /// It does: the checker accepted this proof.
    Proved(Proof),
    /// The code is wrong.
    Refuted(Counterexample),
    /// The proof is too weak, or the code is wrong: this obligation fails, but no failing run was
    /// found.
    NotProved(Obligation),
    /// Time ran out, the solver is missing or gave up, or its countermodel could not be confirmed.
    #[non_exhaustive]
    Unknown {
        /// Which of those happened.
        reason: String,
        /// What was being decided then, if it was one obligation.
        obligation: Option<Obligation>,
    },
}

/// The annotations that the verifier inferred for one loop. They print in a form that can be pasted
/// into the program, so facts about the verifier's internal variables are left out.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Inferred {
    /// The loop's place, if it was read from text.
    pub span: Option<Span>,
    /// Its whole invariant, if that is not the one that it was given.
    pub invariant: Option<Assertion>,
    /// Its variant, if it needed one and was given none. A tuple is a call of `@tuple`.
    pub variant: Option<Aexp<Annotated>>,
}

impl Report {
    /// Whether the triple holds.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// What had to be valid, in the order of the text. A triple that a run refuted may have none.
    pub fn obligations(&self) -> &[Obligation] {
        &self.obligations
    }

    /// The invariants and variants that were found, for a triple that was proved; or the best
    /// guesses, for one that was not proved.
    pub fn inferred(&self) -> &[Inferred] {
        &self.inferred
    }

    /// Reasons that the verdict may mean less than it seems: an unsatisfiable precondition, and
    /// each variant in a partial triple, where it is not checked. There may also be a suggested fix
    /// for a function that was not shown to terminate.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl Report {
    pub(super) fn of(verdict: Verdict) -> Self {
        Self {
            verdict,
            obligations: Vec::new(),
            inferred: Vec::new(),
            warnings: Vec::new(),
        }
    }
}

impl Verdict {
    /// Why it is not [`Proved`](Self::Proved).
    pub fn reason(&self) -> Option<String> {
        match self {
            Self::Proved(_) => None,
            Self::Refuted(run) => Some(run.to_string()),
            Self::NotProved(failing) => Some(format!(
                "{failing}; no failing run was found, so the proof may be too weak"
            )),
            Self::Unknown {
                reason,
                obligation: None,
            } => Some(reason.clone()),
            Self::Unknown {
                reason,
                obligation: Some(open),
            } => Some(format!("{reason}; it is open whether {}", open.goal)),
        }
    }

    /// The place that the reason is about, if the triple was read from text.
    pub fn span(&self) -> Option<Span> {
        match self {
            Self::Proved(_) => None,
            Self::Refuted(run) => run.span(),
            Self::NotProved(failing) => failing.span,
            Self::Unknown { obligation, .. } => obligation.as_ref()?.span,
        }
    }
}

/// Its name, and then any [`reason`](Verdict::reason).
impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Proved(_) => "proved",
            Self::Refuted(_) => "refuted",
            Self::NotProved(_) => "not proved",
            Self::Unknown { .. } => "unknown",
        })?;
        self.reason()
            .map_or(Ok(()), |reason| write!(f, ": {reason}"))
    }
}

impl fmt::Display for Inferred {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let invariant = self
            .invariant
            .iter()
            .map(|invariant| format!("invariant {}", listed(invariant)));
        let variant = self
            .variant
            .iter()
            .map(|variant| format!("variant {}", written(variant)));
        f.write_str(&Vec::from_iter(invariant.chain(variant)).join(" "))
    }
}
