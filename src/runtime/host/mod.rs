//! Rust functions that a program can call by name.

mod answer;
mod typed;

use std::collections::HashMap;
use std::fmt;
use std::marker::PhantomData;

pub use answer::{Answer, Call};
pub use typed::{Argument, Function, Returned, Scalar};

pub(crate) use typed::{Prototype, Shape};

use super::{Name, Value};

/// The Rust functions that a program may call, by name. Lend it to a run with
/// [`Options::host`](crate::Options::host), or pass `&mut host` as the options.
///
/// ```
/// use catawhile::Extended;
/// use catawhile::host::Host;
/// use catawhile::prelude::*;
///
/// let mut log = Vec::new();
/// let mut host = Host::new()
///     .function("sum", |cells: &[i64]| cells.iter().sum::<i64>())
///     .function("root", |n: i64| n.checked_isqrt().ok_or("negative"))
///     .function("log", |byte: u8| log.push(byte));
///
/// let text = "log(root(sum(a))); begin x := root(-1) handle negative: log(0) end";
/// let program: Stm<Extended> = text.parse()?;
/// program.run_with(&State::new().with_array("a", [9, 16]), &mut host)?;
/// drop(host);
/// assert_eq!(log, [5, 0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// A call goes to the host if the program has no routine of that name in scope. A keyword of the
/// language, such as `max`, keeps its built-in meaning unless the program was read with
/// [`ReadOptions::host`](crate::ReadOptions::host). Limits cannot interrupt a host function, and a
/// panic in one is not caught.
#[derive(Default)]
pub struct Host<'h> {
    functions: Vec<(Prototype, Box<dyn Erased + 'h>)>,
    indices: HashMap<Name, usize>,
}

/// A host function with its types erased.
pub(crate) trait Erased {
    fn call(&mut self, name: &Name, arguments: &[Value]) -> Answer;

    /// A fast path of [`call`](Self::call) for machine words. It returns `Some` if the result is a
    /// word or `()`, and puts any other result in `other`. If an argument does not fit, it returns
    /// `None` without calling the function.
    fn call_on_words(
        &mut self,
        arguments: &[i64],
        other: &mut Option<Answer>,
    ) -> Option<Option<i64>>;
}

struct Typed<F, Types>(F, PhantomData<fn() -> Types>);

impl<F: Function<Types>, Types> Erased for Typed<F, Types> {
    fn call(&mut self, name: &Name, arguments: &[Value]) -> Answer {
        self.0.call(name, arguments)
    }

    fn call_on_words(
        &mut self,
        arguments: &[i64],
        other: &mut Option<Answer>,
    ) -> Option<Option<i64>> {
        let outcome = match self.0.call_on_words(arguments)?.outcome {
            Some(Ok(None)) => return Some(None),
            Some(Ok(Some(int))) => match int.word() {
                Some(word) => return Some(Some(word)),
                None => Some(Ok(Some(int))),
            },
            outcome => outcome,
        };
        *other = Some(Answer {
            outcome,
            changed: Vec::new(),
        });
        None
    }
}

impl<'h> Host<'h> {
    /// A host with no functions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a function or a closure, replacing any that has this name. It has up to eight
    /// [arguments](Argument), whose types a closure must write out, and [one result](Returned).
    ///
    /// The closure may borrow and change your data. For two closures to change the same data, put
    /// that in a [`RefCell`](std::cell::RefCell).
    #[must_use]
    pub fn function<F: Function<Types> + 'h, Types: 'h>(
        self,
        name: impl Into<Name>,
        function: F,
    ) -> Self {
        self.with(
            name.into(),
            F::PROTOTYPE,
            Box::new(Typed(function, PhantomData)),
        )
    }

    fn with(mut self, name: Name, prototype: Prototype, function: Box<dyn Erased + 'h>) -> Self {
        self.indices.insert(name, self.functions.len());
        self.functions.push((prototype, function));
        self
    }

    pub(crate) fn prototype(&self, name: &Name) -> Option<Prototype> {
        Some(self.functions[*self.indices.get(name)?].0)
    }

    pub(crate) fn prototypes(&self) -> impl Iterator<Item = (&Name, Prototype)> {
        (self.indices.iter()).map(|(name, &index)| (name, self.functions[index].0))
    }
}

impl fmt::Debug for Host<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.indices.keys()).finish()
    }
}

/// A borrowed [`Host`]. The trait hides the host's own lifetime, which would otherwise make
/// `Options` invariant.
pub(crate) trait Lent {
    fn host(&self) -> &Host<'_>;

    /// The function at an index that [`find`](Self::find) gave.
    fn function(&mut self, index: usize) -> &mut dyn Erased;

    fn find(&self, name: &Name) -> Option<usize> {
        self.host().indices.get(name).copied()
    }
}

impl Lent for &mut Host<'_> {
    fn host(&self) -> &Host<'_> {
        self
    }

    fn function(&mut self, index: usize) -> &mut dyn Erased {
        &mut *self.functions[index].1
    }
}
