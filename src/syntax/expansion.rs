//! What the expansions of `stm!` and its like call, besides splices and typed constructors.

use std::marker::PhantomData;

use super::fragments::{Functional, Kernel, Quantified};
use super::{Term, While, WithHoles};
use crate::runtime::{Int, Limits};
use crate::scheme::expansion::Member;
use crate::scheme::{Signature, language};

language! {
    /// The fragments whose notation the macros know in any language. Each must be in
    /// [`fragments`](super::fragments), which is where the expansions look for it.
    #[doc(hidden)]
    pub BuiltIn = While + Quantified + Functional + Kernel
}

/// A fragment's typed constructors for the language `L`. It is derived from `#[syntax]`.
#[doc(hidden)]
pub trait Constructors<L> {
    /// A tuple of functions, in the order of the constructors.
    type All;
    /// That tuple.
    const ALL: Self::All;
}

/// The typed constructors of the language's `N`th fragment, which an expansion has no path to.
pub fn constructors<const N: usize, L: Member<N, L, Fragment: Constructors<L>>>(
    _: PhantomData<L>,
) -> <L::Fragment as Constructors<L>>::All {
    <L::Fragment as Constructors<L>>::ALL
}

/// A template uses its language's notation, so it numbers the fragments the same way.
impl<const N: usize, Asker, L: Member<N, Asker>> Member<N, Asker> for WithHoles<L> {
    type Fragment = L::Fragment;
}

/// Returns the term unchanged. It fixes the term's language where an expansion cannot name it.
#[inline]
pub fn in_language<S, L: Signature>(_: PhantomData<L>, term: Term<S, L>) -> Term<S, L> {
    term
}

/// A literal that is too long for a Rust integer.
pub fn numeral(decimal: &str) -> Int {
    Int::parse_with(decimal, &Limits::new().max_bits(u64::MAX))
        .expect("the macro checked the digits")
}
