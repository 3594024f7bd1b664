//! Static checks, which find mistakes before a run. They work on the desugared program, so a user's
//! own sugar is checked too.

mod calls;
mod host;
mod kinds;
mod walk;

pub(crate) use host::check_imports;

use crate::extended::Simultaneous;
use crate::runtime::{Host, RunError, Scope, State, Stop, Var};
use crate::scheme::{Junction, Span};
use crate::semantics::direct::{Denotation, Direct, Imports, as_built_in};
use crate::syntax::lookup::is_within;
use crate::syntax::view::{self, View};
use crate::syntax::{Stm, Syntax, While};

/// A mistake that [`Stm::check`] found.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
pub struct CheckError {
    reason: String,
    span: Option<Span>,
}

impl CheckError {
    fn new(span: Option<Span>, reason: impl Into<String>) -> Self {
        let reason = reason.into();
        Self { reason, span }
    }

    /// Converts this to the error of a run from `start` that never began.
    pub(crate) fn before(self, start: &State) -> RunError {
        RunError::new(Stop::Mismatch(self.reason), start.clone()).at(self.span)
    }

    /// The part that is at fault, if the program was read from text.
    pub fn span(&self) -> Option<Span> {
        self.span
    }
}

impl<L: Syntax + Junction<Direct, Denotation>> Stm<L> {
    /// Looks for mistakes that would make a run from `start` fail if it reached them: a name that
    /// is both an array and an integer, a call that matches no routine, and a `break`, `continue`
    /// or `return` outside any loop or routine. The command line does this before every run.
    ///
    /// It cannot analyse a program that has a primitive construct of your own, and accepts it.
    ///
    /// ```
    /// use catawhile::prelude::*;
    /// use catawhile::{Extended, Scope};
    ///
    /// let program: Stm<Extended> = "fun twice(n) is return 2 * n; x := twice(1, 2)".parse()?;
    /// let mistake = program.check(&State::new(), Scope::Static).unwrap_err();
    /// assert_eq!(mistake.to_string(), "`fun twice(n)` takes 1 argument, but this call has 2");
    /// # Ok::<(), catawhile::ReadError>(())
    /// ```
    pub fn check(&self, start: &State, scope: Scope) -> Result<(), CheckError> {
        self.global_arrays(start, scope).map(drop)
    }

    /// [`check`](Self::check) for a program that may call this host's functions.
    ///
    /// ```
    /// use catawhile::host::Host;
    /// use catawhile::prelude::*;
    /// use catawhile::{Extended, Scope};
    ///
    /// let host = Host::new().function("discount", |price: u32| price / 10);
    /// let program: Stm<Extended> = "x := dsicount(70)".parse()?;
    /// let mistake = program.check_with(&State::new(), Scope::Static, &host).unwrap_err();
    /// assert!(mistake.to_string().ends_with("but there is `discount`"));
    /// # Ok::<(), catawhile::ReadError>(())
    /// ```
    pub fn check_with(
        &self,
        start: &State,
        scope: Scope,
        host: &Host<'_>,
    ) -> Result<(), CheckError> {
        self.check_among(start, scope, Some(host))?;
        check_imports(&Imports::of(self.as_fix()), host)
    }

    /// [`check`](Self::check), which also gives the global variables that are arrays.
    pub(crate) fn global_arrays(
        &self,
        start: &State,
        scope: Scope,
    ) -> Result<Vec<Var>, CheckError> {
        self.check_among(start, scope, None)
    }

    fn check_among(
        &self,
        start: &State,
        scope: Scope,
        host: Option<&Host<'_>>,
    ) -> Result<Vec<Var>, CheckError> {
        if start.arrays().len() == 0 && is_within::<While, L>(self.as_fix()) {
            return Ok(Vec::new());
        }
        view::subtrees(self.as_fix()).try_for_each(check_simultaneous)?;
        as_built_in(self.as_fix()).map_or(Ok(Vec::new()), |plain| {
            walk::check(&plain, start, scope, host)
        })
    }
}

fn check_simultaneous(node: &dyn View) -> Result<(), CheckError> {
    match view::project::<Simultaneous>(node) {
        Some(Simultaneous(_, others, _, values)) if values.len() != others.len() => {
            let (variables, values) = (1 + others.len(), counted(1 + values.len(), "value"));
            let message = format!("this gives {values} to {variables} variables");
            Err(CheckError::new(node.span(), message))
        }
        _ => Ok(()),
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
