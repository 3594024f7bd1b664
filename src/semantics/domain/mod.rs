//! The operations that the direct, continuation and effect semantics share, and While's clauses in
//! terms of them.

mod core;
mod extensions;
mod kernel;

use super::direct::Denotable;
use crate::runtime::{Access, HALT, Header, Int, Meter, Name, Operator, Stop, Var};
use crate::scheme::{Signature, Span};
use crate::syntax::fragments::{BREAK, CONTINUE, LOOP_END};

/// The meanings of phrases in one of the three compositional semantics: a
/// [`Denotation`](crate::direct::Denotation), a [`Meaning`](crate::continuation::Meaning) or an
/// [`Action`](crate::effectful::Action).
///
/// Each implements these operations once, so a fragment that is [defined](Define) with them has all
/// three semantics. An expression gives an [`Int`] or a `bool`, and a statement gives `()`.
/// Operands are evaluated from left to right. No operation counts a step unless it says so, and a
/// failure is reported at the span of the construct that is being defined.
///
/// The trait is sealed, so that it can gain operations.
pub trait Domain: Clone + sealed::Sealed + 'static {
    /// The semantics' algebra, which keeps what the meanings of one program share.
    type Context;

    /// Gives `value`, and does nothing else.
    fn constant(value: impl Denotable) -> Self;

    /// Gives `f` of two integers.
    fn binary<T: Denotable>(
        cx: &mut Self::Context,
        operands: [Self; 2],
        f: impl Fn(&Meter, &Int, &Int) -> Result<T, Stop> + Copy + Send + Sync + 'static,
    ) -> Self;

    /// Gives the operator's value.
    fn operate(cx: &mut Self::Context, operator: Operator, operands: Vec<Self>) -> Self;

    /// Evaluates the integer `a` once, and then runs the meaning that `body` returns. `body`
    /// receives a meaning that gives `a`'s value. It may be called any number of times, before
    /// or during a run, so it must have no side effects of its own.
    fn bind(
        cx: &mut Self::Context,
        a: Self,
        body: impl FnOnce(&mut Self::Context, Self) -> Self + Clone + 'static,
    ) -> Self;

    /// Gives the value of the variable that is in scope. If that is an array, only [`set`](Self::set),
    /// [`write`](Self::write) and [`call`](Self::call) can take it.
    fn get(cx: &mut Self::Context, x: Var) -> Self;

    /// Assigns the value of `a` to the variable that is in scope.
    fn set(cx: &mut Self::Context, x: Var, a: Self) -> Self;

    /// Performs `access` on the array in the variable `a`.
    fn access(cx: &mut Self::Context, access: Access, a: Var, operands: Vec<Self>) -> Self;

    /// `body`, with a new variable `x` that starts with the value of `a`.
    fn local(cx: &mut Self::Context, x: Var, a: Self, body: Self) -> Self;

    /// The source span of the construct that is being defined.
    fn span(cx: &Self::Context) -> Option<Span>;

    /// Counts one step by this rule, and then does `next`. Other threads may run before the step.
    /// If the step exceeds a limit, the error is reported at `at`.
    fn step(at: Option<Span>, rule: &'static str, next: Self) -> Self;

    /// Does the statement `self`, and then `next`, whose value it gives.
    #[must_use]
    fn then(self, next: Self) -> Self;

    /// Evaluates the condition `b`, and then just one of the others.
    fn cond(b: Self, yes: Self, no: Self) -> Self;

    /// `FIX F`: the least statement `g` for which `g = F(g)`. Each unfolding is a step by `rule`.
    /// `F` may use `g` only as the last thing that it does.
    fn fix(
        cx: &mut Self::Context,
        rule: &'static str,
        functional: impl FnOnce(Self) -> Self,
    ) -> Self;

    /// Ends the run, or raises if `why` is an [exception](crate::Failure::Exception).
    fn fail(cx: &mut Self::Context, why: impl Into<Stop>) -> Self;

    /// Does `body`, and then `handler` if that raises `exception`; `None` stands for any.
    fn catch(body: Self, exception: Option<Name>, handler: Self) -> Self;

    /// Leaves the nearest statement that [receives](Self::receive) the label.
    fn jump(cx: &mut Self::Context, label: Name) -> Self;

    /// Does `body`, and then `landing` if that jumps to `label`; `None` stands for any but `halt`.
    /// It costs nothing in a program that has no jumps.
    fn receive(cx: &mut Self::Context, body: Self, label: Option<Name>, landing: Self) -> Self;

    /// Gives the next integer of the input.
    fn read(cx: &mut Self::Context) -> Self;

    /// Writes the value of `e`, if there is one, and then `text`.
    fn write<T: Denotable + std::fmt::Display>(e: Option<Self>, text: String) -> Self;

    /// `body`, with these routines in scope for it and for each other.
    fn routines(cx: &mut Self::Context, routines: Vec<(Header, Self)>, body: Self) -> Self;

    /// Counts a step, evaluates the arguments, and calls the routine that is in scope. With
    /// `wants_value` it gives the returned value, and otherwise it is a statement.
    fn call(cx: &mut Self::Context, routine: Name, arguments: Vec<Self>, wants_value: bool)
    -> Self;

    /// Returns from the current routine, with the value of `a` if there is one.
    fn leave(cx: &mut Self::Context, a: Option<Self>) -> Self;

    /// Does either statement. Only the effect semantics has this; the others refuse the program.
    fn choose(cx: &mut Self::Context, left: Self, right: Self) -> Self;

    /// Interleaves the steps of two statements. Only the effect semantics has this.
    fn interleave(cx: &mut Self::Context, left: Self, right: Self) -> Self;

    /// Does a statement as one step of its thread. Only the effect semantics has this.
    fn protect(cx: &mut Self::Context, body: Self) -> Self;

    /// Runs `self` without letting other threads run between its steps.
    #[must_use]
    fn uninterrupted(self) -> Self {
        self
    }

    /// `skip`: a step that does nothing.
    fn skip(at: Option<Span>) -> Self {
        Self::step(at, "skip", Self::constant(()))
    }

    /// [`cond`](Self::cond) for a statement, whose test is a step.
    fn branch(at: Option<Span>, b: Self, yes: Self, no: Self) -> Self {
        Self::cond(Self::step(at, "if", b), yes, no)
    }

    /// Builds a loop by calling `make` on `body`, and makes that loop the target of any `break` and
    /// `continue` in the body.
    fn looping(
        cx: &mut Self::Context,
        body: Self,
        make: impl FnOnce(&mut Self::Context, Self) -> Self,
    ) -> Self {
        if !Self::has_jumps(cx) {
            return make(cx, body);
        }
        let leave = Self::jump(cx, LOOP_END.into());
        let turn = Self::receive(cx, body, Some(CONTINUE.into()), Self::constant(()));
        let turn = Self::receive(cx, turn, Some(BREAK.into()), leave);
        let whole = make(cx, turn);
        Self::receive(cx, whole, Some(LOOP_END.into()), Self::constant(()))
    }

    /// Whether the fold has met a jump so far. It visits a body before the constructs around it.
    #[doc(hidden)]
    fn has_jumps(cx: &Self::Context) -> bool;
}

/// A whole program, which ends at a jump to `halt`.
pub(super) fn whole<M: Domain>(cx: &mut M::Context, program: M) -> M {
    M::receive(cx, program, Some(HALT.into()), M::constant(()))
}

pub(super) mod sealed {
    #[allow(unreachable_pub, reason = "it seals `Domain`")]
    pub trait Sealed {}
}

/// A fragment with one clause for the direct, the continuation and the effect semantics.
/// [`denote!`](crate::kernel::denote) then makes that clause an algebra of each.
///
/// Every fragment of `While` is defined this way. For a construct that is short for others,
/// [`Desugar`](crate::Desugar) is less work and gives every engine.
///
/// An implementation has these obligations:
///
/// - Count its own steps, with [`Domain::step`] or an operation that says it counts one. The step
///   limit and the switching of threads depend on them.
/// - Use the `g` of [`Domain::fix`] only in tail position.
/// - Build a loop with [`Domain::looping`] if `break` and `continue` should apply to it.
///
/// `define` builds a meaning and does not run it, so its Rust side effects do not happen each time
/// that the construct runs. It gives no natural or small-step rules.
///
/// ```
/// use catawhile::kernel::{Define, Domain, denote};
/// use catawhile::prelude::*;
///
/// #[derive(Signature)]
/// #[syntax(Stm = "until" Bexp "do" Body)]
/// struct Until<K = ()>(K, K);
///
/// impl Define for Until {
///     fn define<M: Domain>(cx: &mut M::Context, Until(b, s): Until<M>) -> M {
///         let at = M::span(cx);
///         M::fix(cx, "until", |g| M::branch(at, b, M::skip(at), s.then(g)))
///     }
/// }
///
/// denote!(Until);
/// language! { Mine = While + Until }
///
/// let program: Stm<Mine> = "until x = 3 do x := x + 1".parse()?;
/// let start = State::new();
/// assert_eq!(program.denotation()?.run(&start)?["x"], 3);
/// assert_eq!(program.continuation()?.run(&start)?["x"], 3);
/// assert_eq!(program.computation().execute(&start, Options::new())?["x"], 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Define: Signature {
    /// The meaning of a layer, from the meanings of its children.
    fn define<M: Domain>(cx: &mut M::Context, layer: Self::Layer<M>) -> M;
}

/// Gives each of these fragments the direct, continuation and effect algebras of its [`Define`].
#[doc(hidden)]
#[macro_export]
macro_rules! __denote {
    (@each $fragment:ty: $([$($generics:tt)*] $algebra:ty => $domain:ty,)*) => {$(
        impl<$($generics)*> $crate::scheme::Algebra<$fragment, $domain> for $algebra {
            // With this, other crates reuse this crate's copy of a clause that is generic in its row.
            #[inline(never)]
            fn apply(&mut self, layer: <$fragment as $crate::scheme::Signature>::Layer<$domain>) -> $domain {
                <$fragment as $crate::kernel::Define>::define::<$domain>(self, layer)
            }
        }
    )*};
    (@indirect $fragment:ty) => {
        $crate::__denote! { @each $fragment:
            [] $crate::continuation::Continuations => $crate::continuation::Meaning,
            [X: $crate::effect::Row] $crate::effectful::Effectful => $crate::effectful::Action<X>,
        }
    };
    ($($fragment:ty),+ $(,)?) => {$(
        $crate::__denote! { @each $fragment: [] $crate::direct::Direct => $crate::direct::Denotation, }
        $crate::__denote! { @indirect $fragment }
    )+};
}

/// [`denote!`](crate::kernel::denote) for the library's fragments, which the direct semantics can also quote.
macro_rules! built_in {
    ($($fragment:ident)*) => {$(
        impl $crate::scheme::Algebra<$fragment, $crate::direct::Denotation> for $crate::direct::Direct {
            fn apply(
                &mut self,
                layer: <$fragment as $crate::scheme::Signature>::Layer<$crate::direct::Denotation>,
            ) -> $crate::direct::Denotation {
                self.define_or_quote::<$fragment>(layer)
            }
        }

        $crate::__denote! { @indirect $fragment }
    )*};
}

use built_in;
