//! `Debug` for the public types that hold closures or internal state, and so print only their name.

use std::fmt;

use crate::effect::Effect;
use crate::scheme::Signature;
use crate::{continuation, direct, effect, effectful, grammar, natural, scheme, small_step};

macro_rules! opaque {
    ($([$($parameters:tt)*] $module:ident::$name:ident $(<$($argument:tt),*>)?;)*) => {$(
        impl<$($parameters)*> fmt::Debug for $module::$name $(<$($argument),*>)? {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )*};
}

opaque! {
    [] continuation::Continuation;
    [] continuation::Continuations;
    [] continuation::Jump;
    [] continuation::Meaning;
    [] continuation::Run<'_, '_>;
    [] continuation::Transformer;
    [] direct::Denotation;
    [T, R, B, P] effect::Continuation<T, R, B, P>;
    [B] effect::Folded<B>;
    [R, A] effect::Free<R, A>;
    [E: Effect, R, B, P] effect::Reply<E, R, B, P>;
    [R, A] effect::Suspended<R, A>;
    [X] effectful::Environment<X>;
    [T: Clone, A] grammar::Parser<T, A>;
    [T: Clone, P] grammar::Parses<'_, T, P>;
    [L: Signature] natural::BigStep<L>;
    [L: Signature] natural::Derivation<L>;
    [L: Signature] natural::Inference<L>;
    [F: Signature, A: Clone] scheme::History<F, A>;
    [L: Signature] small_step::Judgement<L>;
    [L: Signature] small_step::Rule<L>;
    [L: Signature] small_step::SmallStep<L>;
    [L: Signature] small_step::StateGraph<'_, L>;
    [L: Signature] small_step::Steps<'_, L>;
    [L: Signature] small_step::Transition<L>;
    [L: Signature] small_step::Within<L>;
    [] crate::Prepared;
    [L: Signature] crate::World<'_, L>;
}

#[cfg(feature = "quickcheck")]
opaque! {
    [L: crate::Syntax] crate::Agreement<L>;
}
