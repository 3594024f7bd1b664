//! The direct denotational semantics: a statement denotes a partial function on states.
//!
//! [`Direct`] is the algebra. Folding a program with it gives a [`Denotation`], a function put
//! together from the functions of its parts, and no syntax is looked at while that runs.
//! [`Stm::denotation`] keeps the function, to apply it many times.
//!
//! A *step*, for [`Limits::max_steps`](crate::Limits::max_steps), is a step of the structural
//! semantics, such as an assignment, the test of an `if`, or the unfolding of a `while` into an
//! `if`. Choice and parallelism denote no function, so they are refused;
//! [`effectful`](crate::effectful) supports them.
//!
//! The built-in clauses are written on the [`kernel`](crate::kernel), which serves two more semantics.
//! A fragment of your own can also have a meaning in this one alone:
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

mod application;
mod approximation;
mod arrays;
mod closure;
mod denotation;
mod fusion;
mod imports;
mod kernel;
mod quotation;

pub use approximation::Approximation;
pub use closure::Denotable;
pub use denotation::Denotation;

pub use crate::runtime::{Slot, Store};

use std::collections::HashMap;
use std::sync::Arc;

use denotation::Composition;
pub(crate) use imports::Imports;
use quotation::Quoting;
pub(crate) use quotation::{Quoted, as_built_in, as_code};

use crate::runtime::{
    Header, Int, Name, Options, RunError, Scope, Slots, State, Stop, Unsupported, Value, Var,
};
use crate::scheme::{Fix, Junction, Signature, Span};
use crate::semantics::domain::{Domain, whole};
use crate::semantics::scopes::{Callee, Scopes, Site};
use crate::syntax::{Aexp, Bexp, Phrase, Stm, Term};

/// The algebra of the direct semantics. It keeps what a program's denotations share: the slots of
/// its variables, and the bodies of its loops and procedures.
#[derive(Debug)]
pub struct Direct {
    slots: Slots,
    bodies: Vec<Denotation>,
    pub(super) callees: Vec<Callee>,
    procedure_names: HashMap<Name, usize>,
    pub(super) refused: Option<&'static str>,
    pub(super) span: Option<Span>,
    /// For an approximation, how often each run of a loop may unfold.
    unfoldings: Option<u64>,
    pub(super) has_jumps: bool,
    /// The slots for temporary values, and how many of them the current term uses.
    scratch: (Vec<Slot>, usize),
    /// Set while the algebra quotes a program instead of giving it a denotation.
    quoting: Option<Quoting>,
    /// Collects the call sites, while a program is searched for its host calls.
    calls: Option<Vec<Arc<Site>>>,
}

impl Direct {
    pub(super) fn new() -> Self {
        Self {
            slots: Slots::default(),
            bodies: Vec::new(),
            callees: Vec::new(),
            procedure_names: HashMap::new(),
            refused: None,
            span: None,
            unfoldings: None,
            has_jumps: false,
            scratch: (Vec::new(), 0),
            quoting: None,
            calls: None,
        }
    }

    pub(super) fn slots(&self) -> &Slots {
        &self.slots
    }

    /// Evaluates an expression that this algebra has folded. The expression must call no routine.
    #[inline]
    pub(super) fn evaluate(
        &self,
        expression: &Denotation,
        store: &mut Store<'_>,
    ) -> Result<Value, Stop> {
        match expression.tree().layer() {
            Composition::Fused { closure, .. } => closure.call(store),
            _ => self.evaluate_among(&mut Scopes::new(Scope::Static), expression, store),
        }
    }

    /// Evaluates an expression that may call the routines in `scopes`.
    pub(super) fn evaluate_among(
        &self,
        scopes: &mut Scopes,
        expression: &Denotation,
        store: &mut Store<'_>,
    ) -> Result<Value, Stop> {
        application::apply(expression, self, store, scopes)
    }

    /// The term's denotation.
    #[inline(never)]
    pub(super) fn denote<L: Junction<Self, Denotation>>(&mut self, term: &Fix<L>) -> Denotation {
        self.scratch.1 = 0;
        term.cata_at(|span, layer| {
            self.span = span;
            L::dispatch(self, layer)
        })
    }

    /// Frees the loop bodies of all earlier denotations, unless a routine may still need them.
    pub(super) fn forget(&mut self) {
        if self.callees.is_empty() {
            self.bodies.clear();
        }
    }

    /// Whether anything so far has declared or called a routine.
    pub(super) fn has_routines(&self) -> bool {
        !self.procedure_names.is_empty()
    }

    /// Allocates a slot for a temporary variable. The next term that is denoted reuses it.
    pub(super) fn scratch(&mut self) -> Slot {
        let (slots, used) = &mut self.scratch;
        if *used == slots.len() {
            slots.push(self.slots.unnamed());
        }
        *used += 1;
        slots[*used - 1]
    }

    /// The source span of the construct whose clause is being applied, for [`Store::blame`].
    pub fn span(&self) -> Option<Span> {
        self.span
    }

    /// Where the [`Store`] keeps this variable.
    pub fn slot(&mut self, var: Var) -> Slot {
        self.slots.of(var)
    }

    /// A slot that no program can name, for a construct's own use.
    pub fn temporary(&mut self) -> Slot {
        self.slots.unnamed()
    }

    /// `FIX F`: the least `g` for which `g = F(g)`.
    ///
    /// Each unfolding is a step. Where `g` is the last thing that `F(g)` does, any number of
    /// unfoldings take constant memory.
    pub fn fix(&mut self, functional: impl FnOnce(Denotation) -> Denotation) -> Denotation {
        let index = self.bodies.len();
        let g = Denotation::composed(Composition::FixedPoint(index, self.span));
        let (unfolding, entry) = self.bound(functional(g.clone()), g);
        unfolding.fused_loop(index, self.span).unwrap_or_else(|| {
            self.bodies.push(unfolding);
            entry
        })
    }

    /// Applies `body` with these procedures in scope, for it and for each other.
    pub fn declare_procedures(
        &mut self,
        procedures: Vec<(Name, Denotation)>,
        body: Denotation,
    ) -> Denotation {
        let plain = |(name, procedure)| (Header::procedure(name, []), procedure);
        Denotation::routines(self, procedures.into_iter().map(plain).collect(), body)
    }

    /// Calls the procedure that is in scope. The call counts one step, before those of the body.
    pub fn call(&mut self, name: Name) -> Denotation {
        Denotation::call(self, name, Vec::new(), false)
    }

    /// Stores a routine's body, and returns its index.
    pub(super) fn keep(&mut self, body: Denotation) -> usize {
        self.bodies.push(body);
        self.bodies.len() - 1
    }

    /// Registers a routine whose body has this index. Returns the indices of its name and callee.
    pub(super) fn callee(&mut self, header: Header, body: usize) -> (usize, usize) {
        let name = self.procedure_index(header.name().clone());
        let slots = header
            .parameters()
            .iter()
            .map(|it| self.slots.of(it.name.clone()))
            .collect();
        self.callees.push(Callee {
            header,
            slots,
            body,
        });
        (name, self.callees.len() - 1)
    }

    /// Makes the site of the current call. `variables` has the slot of each argument that is a
    /// plain variable.
    pub(super) fn site(
        &mut self,
        name: Name,
        variables: Vec<Option<Slot>>,
        wants_value: bool,
    ) -> Site {
        let (index, span) = (self.procedure_index(name.clone()), self.span);
        Site {
            name,
            index,
            variables,
            wants_value,
            span,
        }
    }

    /// Marks the program as unsupported because of `construct`, and returns a placeholder.
    pub fn refuse(&mut self, construct: &'static str) -> Denotation {
        self.refused.get_or_insert(construct);
        Denotation::identity()
    }

    fn procedure_index(&mut self, name: Name) -> usize {
        let next = self.procedure_names.len();
        *self.procedure_names.entry(name).or_insert(next)
    }
}

/// What a statement denotes. It can be applied many times, and from many threads.
///
/// ```
/// use catawhile::prelude::*;
///
/// let double = stm! { x := 2 * x }.denotation()?;
/// let twice = double.run(&double.run(&State::from([("x", 5)]))?)?;
/// assert_eq!(twice["x"], 20);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct StateFunction(Meaning);

impl StateFunction {
    /// The final state from `start`, under the default [`Options`].
    pub fn run(&self, start: &State) -> Result<State, RunError> {
        self.run_with(start, Options::new())
    }

    /// The final state from `start`.
    pub fn run_with<'io>(
        &self,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<State, RunError> {
        let (_, end) = self.0.apply(start, options.into(), <()>::try_from)?;
        Ok(end)
    }
}

/// A whole term's denotation, with the slots and bodies that it refers to.
#[derive(Debug)]
struct Meaning {
    root: Denotation,
    shared: Direct,
}

impl Meaning {
    fn of<S, L: Junction<Direct, Denotation>>(term: &Term<S, L>) -> Result<Self, Unsupported> {
        Self::by(Direct::new(), term)
    }

    fn by<S, L: Junction<Direct, Denotation>>(
        mut shared: Direct,
        term: &Term<S, L>,
    ) -> Result<Self, Unsupported> {
        let root = shared.denote(term.as_fix());
        let root = whole(&mut shared, root);
        Unsupported::check("denotational", shared.refused, Self { root, shared })
    }

    fn to_run<S, L: Junction<Direct, Denotation>>(
        term: &Term<S, L>,
        start: &State,
    ) -> Result<Self, RunError> {
        Self::of(term).map_err(|refusal| RunError::new(refusal.into(), start.clone()))
    }

    fn apply<T>(
        &self,
        start: &State,
        options: Options<'_>,
        open: fn(Value) -> Result<T, Stop>,
    ) -> Result<(T, State), RunError> {
        let (slots, scope) = (&self.shared.slots, options.scope);
        let mut store = Store::new(slots, start, options);
        let ending = (self.shared).evaluate_among(&mut Scopes::new(scope), &self.root, &mut store);
        store.conclude(ending.and_then(open), slots, start)
    }
}

impl<L: Signature> Stm<L> {
    /// The function on states that the program denotes.
    pub fn denotation(&self) -> Result<StateFunction, Unsupported>
    where
        L: Junction<Direct, Denotation>,
    {
        Meaning::of(self).map(StateFunction)
    }
}

macro_rules! evaluation {
    ($($sort:ident $value:ident $open:expr, $book:literal;)*) => {$(
        impl<L: Signature> $sort<L> {
            #[doc = concat!($book, ": the value in `state`, under the default [`Options`].")]
            pub fn eval(&self, state: &State) -> Result<$value, RunError>
            where
                L: Junction<Direct, Denotation>,
            {
                self.eval_with(state, Options::new())
            }

            /// [`eval`](Self::eval) under other options.
            pub fn eval_with<'io>(&self, state: &State, options: impl Into<Options<'io>>) -> Result<$value, RunError>
            where
                L: Junction<Direct, Denotation>,
            {
                let (value, _) = Meaning::to_run(self, state)?.apply(state, options.into(), $open)?;
                Ok(value)
            }
        }
    )*};
}

evaluation! {
    Aexp Int Int::try_from, "`A[a]s`";
    Bexp bool bool::try_from, "`B[b]s`";
    Phrase Value Ok, "Of any sort";
}
