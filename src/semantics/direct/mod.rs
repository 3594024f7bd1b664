//! The direct denotational semantics: a statement denotes a partial function on states.
//!
//! [`Direct`] is the algebra. Folding a program with it gives a [`Denotation`], a function put
//! together from the functions of its parts, and no syntax is looked at while that runs.
//! [`Stm::run`] does both; [`Stm::denotation`] keeps the function, to apply it many times.
//!
//! A *step*, for [`Limits::max_steps`], is one of the structural semantics: an assignment, a
//! `skip`, the test of an `if`, or the unfolding of a `while` into an `if`.
//!
//! A fragment of your own gets a meaning as the built-in ones do:
//!
//! ```
//! use catawhile::direct::{Denotation, Direct};
//! use catawhile::prelude::*;
//!
//! #[derive(Signature)]
//! #[syntax(Aexp = Aexp "max" Aexp, left = 85)]
//! struct Max<K = ()>(K, K);
//!
//! impl Algebra<Max, Denotation> for Direct {
//!     fn apply(&mut self, Max(a1, a2): Max<Denotation>) -> Denotation {
//!         a1.zip(a2, |_, m: Int, n: Int| Ok(m.max(n)))
//!     }
//! }
//!
//! language! { Mine = While + Max }
//!
//! let program: Stm<Mine> = "y := 3 max x * x".parse()?;
//! assert_eq!(program.run(&State::from([("x", -2)]))?["y"], 4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod clauses;
mod closure;
mod denotation;

pub use closure::Denotable;
pub use denotation::Denotation;

use crate::runtime::{Int, Limits, RunError, Slot, Slots, State, Store, Var};
use crate::scheme::{Junction, Signature};
use crate::syntax::{Aexp, Bexp, Stm, Term};

/// The algebra of the direct semantics. It keeps what a program's denotations share: the slots of
/// its variables, and its fixed points.
#[derive(Debug)]
pub struct Direct {
    slots: Slots,
    fixed_points: Vec<Denotation>,
}

impl Direct {
    /// Where the [`Store`] keeps this variable.
    pub fn slot(&mut self, var: Var) -> Slot {
        self.slots.of(var)
    }

    /// `FIX F`: the least `g` for which `g = F(g)`.
    ///
    /// Each unfolding is a step. Where `g` is the last thing that `F(g)` does, any number of
    /// unfoldings take constant memory.
    pub fn fix(&mut self, functional: impl FnOnce(Denotation) -> Denotation) -> Denotation {
        let g = Denotation::fixed_point(self.fixed_points.len());
        self.fixed_points.push(functional(g.clone()));
        g
    }
}

/// What a statement denotes. It can be applied many times, and from many threads.
///
/// ```
/// use catawhile::prelude::*;
///
/// let double = stm! { x := 2 * x }.denotation();
/// let twice = double.run(&double.run(&State::from([("x", 5)]))?)?;
/// assert_eq!(twice["x"], 20);
/// # Ok::<(), catawhile::RunError>(())
/// ```
#[derive(Debug)]
pub struct StateFunction(Meaning);

impl StateFunction {
    /// The final state from `start`, under the default [`Limits`].
    pub fn run(&self, start: &State) -> Result<State, RunError> {
        self.run_with(start, Limits::new())
    }

    /// The final state from `start`.
    pub fn run_with(&self, start: &State, limits: Limits) -> Result<State, RunError> {
        let ((), end) = self.0.apply(start, limits)?;
        Ok(end)
    }
}

/// A whole term's denotation, with what it refers to.
#[derive(Debug)]
struct Meaning {
    root: Denotation,
    shared: Direct,
}

impl Meaning {
    fn of<S, L: Junction<Direct, Denotation>>(term: &Term<S, L>) -> Self {
        let (slots, fixed_points) = Default::default();
        let mut shared = Direct {
            slots,
            fixed_points,
        };
        let root = term.fold(&mut shared);
        Self { root, shared }
    }

    fn apply<T: Denotable>(&self, start: &State, limits: Limits) -> Result<(T, State), RunError> {
        let Direct {
            slots,
            fixed_points,
        } = &self.shared;
        let mut store = Store::new(slots, start, limits);
        let ending = self
            .root
            .apply(&mut store, fixed_points)
            .and_then(T::try_from);
        store.conclude(ending, slots, start)
    }
}

impl<L: Signature> Stm<L> {
    /// Runs the program from `start`, under the default [`Limits`], and gives the final state.
    /// That lists the variables of `start` and of the program.
    pub fn run(&self, start: &State) -> Result<State, RunError>
    where
        L: Junction<Direct, Denotation>,
    {
        self.run_with(start, Limits::new())
    }

    /// [`run`](Self::run) under other limits.
    pub fn run_with(&self, start: &State, limits: Limits) -> Result<State, RunError>
    where
        L: Junction<Direct, Denotation>,
    {
        self.denotation().run_with(start, limits)
    }

    /// The function on states that the program denotes.
    pub fn denotation(&self) -> StateFunction
    where
        L: Junction<Direct, Denotation>,
    {
        StateFunction(Meaning::of(self))
    }
}

macro_rules! evaluation {
    ($($sort:ident $value:ident $book:literal;)*) => {$(
        impl<L: Signature> $sort<L> {
            #[doc = concat!($book, ": the value in `state`, under the default [`Limits`].")]
            pub fn eval(&self, state: &State) -> Result<$value, RunError>
            where
                L: Junction<Direct, Denotation>,
            {
                self.eval_with(state, Limits::new())
            }

            /// [`eval`](Self::eval) under other limits.
            pub fn eval_with(&self, state: &State, limits: Limits) -> Result<$value, RunError>
            where
                L: Junction<Direct, Denotation>,
            {
                let (value, _) = Meaning::of(self).apply(state, limits)?;
                Ok(value)
            }
        }
    )*};
}

evaluation! {
    Aexp Int "`A[a]s`";
    Bexp bool "`B[b]s`";
}
