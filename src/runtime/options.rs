//! The settings of a run.

use std::fmt;
use std::io::{BufRead, Write};

use super::console::{Console, Sink, Source};
use super::{Host, Int, Limits, Schedule, Written};

/// The settings of a run: limits, scope, schedule, input, output and host. A [`Limits`] converts
/// into one, and so does a `&mut` [`Host`].
///
/// By default a run has the default limits, static scope, and the process's standard input and
/// output. The reader and writer need not be `Send`, so options are not either: send the
/// [`Limits`], and make the options on the thread that runs.
///
/// ```
/// use catawhile::prelude::*;
///
/// let sum = stm! { read a; read b; write "sum: "; print a + b };
/// let mut output = Vec::new();
/// sum.run_with(&State::new(), Options::new().input("40 2".as_bytes()).output(&mut output))?;
/// assert_eq!(output, b"sum: 42\n");
/// # Ok::<(), catawhile::RunError>(())
/// ```
#[derive(Default)]
pub struct Options<'io> {
    pub(crate) limits: Limits,
    pub(crate) scope: Scope,
    pub(crate) schedule: Schedule,
    pub(crate) console: Console<'io>,
}

impl<'io> Options<'io> {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the resource limits.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// What the names in a procedure refer to.
    #[must_use]
    pub fn scope(mut self, scope: Scope) -> Self {
        self.scope = scope;
        self
    }

    /// Sets the first choices of `or` and `par`. Later choices are pseudo-random, and the same in
    /// every run; the natural semantics tries their other sides too. An exploration takes every
    /// side.
    #[must_use]
    pub fn schedule(mut self, schedule: Schedule) -> Self {
        self.schedule = schedule;
        self
    }

    /// Sets where `read` gets its integers. While a run is blocked on the reader, it checks its
    /// time limit and its cancel flag only if the reader fails with
    /// [`Interrupted`](std::io::ErrorKind::Interrupted).
    #[must_use]
    pub fn input(mut self, input: impl BufRead + 'io) -> Self {
        self.console.input = Source::Text(Box::new(input));
        self
    }

    /// Gives `read` these integers, instead of any [`input`](Self::input). They are taken one at a
    /// time, so the iterator may be infinite.
    #[must_use]
    pub fn input_values(
        mut self,
        values: impl IntoIterator<Item: Into<Int>, IntoIter: 'io> + 'io,
    ) -> Self {
        self.console.input = Source::Values(Box::new(values.into_iter().map(|n| n.into())));
        self
    }

    /// Whether a negative integer in the input fails the run. For subtraction to stop at 0 too, read
    /// the program with [`ReadOptions::naturals`](crate::ReadOptions::naturals).
    #[must_use]
    pub fn naturals(mut self, are_wanted: bool) -> Self {
        self.console.wants_naturals = are_wanted;
        self
    }

    /// Where `write` and `print` go. It is flushed before each `read`, and when the run ends.
    #[must_use]
    pub fn output(mut self, output: impl Write + 'io) -> Self {
        self.console.output = Sink::Text(Box::new(output));
        self
    }

    /// Passes each value and string of the output to a closure, instead of any
    /// [`output`](Self::output).
    ///
    /// ```
    /// use catawhile::host::Written;
    /// use catawhile::prelude::*;
    ///
    /// let mut squares = Vec::new();
    /// let options = Options::new().input_values([3, 4]).on_output(|piece| {
    ///     if let Written::Int(n) = piece {
    ///         squares.push(n);
    ///     }
    /// });
    /// stm! { for i := 1 to 2 do (read x; print x * x) }.run_with(&State::new(), options)?;
    /// assert_eq!(squares, [9, 16]);
    /// # Ok::<(), catawhile::RunError>(())
    /// ```
    ///
    /// On the `effects` engine, handlers see and may change the output as text. There, a string
    /// that spells a value, such as `"12"`, reaches the closure as that value.
    #[must_use]
    pub fn on_output(mut self, receive: impl FnMut(Written) + 'io) -> Self {
        self.console.output = Sink::Values(Box::new(receive));
        self
    }

    /// The Rust functions that the program may call.
    #[must_use]
    pub fn host(mut self, host: &'io mut Host<'_>) -> Self {
        self.console.host = Some(Box::new(host));
        self
    }

    pub(crate) fn lent_host(&self) -> Option<&Host<'_>> {
        Some(self.console.host.as_ref()?.host())
    }
}

impl<'io> From<&'io mut Host<'_>> for Options<'io> {
    fn from(host: &'io mut Host<'_>) -> Self {
        Self::new().host(host)
    }
}

impl From<Limits> for Options<'_> {
    fn from(limits: Limits) -> Self {
        Self::new().limits(limits)
    }
}

impl From<&Limits> for Options<'_> {
    fn from(limits: &Limits) -> Self {
        limits.clone().into()
    }
}

/// Keeps only the limits, for an engine of your own that needs no other option.
impl From<Options<'_>> for Limits {
    fn from(options: Options<'_>) -> Self {
        options.limits
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut options = f.debug_struct("Options");
        options
            .field("limits", &self.limits)
            .field("scope", &self.scope)
            .finish_non_exhaustive()
    }
}

/// Whether a name in a procedure means what it did where the procedure was declared, or what it
/// does where the procedure is called.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scope {
    /// Static scope: names mean what they did where the procedure was declared.
    #[default]
    Static,
    /// Dynamic scope for variables, and static scope for procedures.
    Mixed,
    /// Dynamic scope: names mean what they do where the procedure is called.
    Dynamic,
    /// Every variable in a routine is local: those that it does not declare start at 0 on each
    /// call. Procedures have static scope.
    Local,
}
