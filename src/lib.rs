//! The While language, embedded in Rust.
//!
//! ```
//! use catawhile::prelude::*;
//!
//! let gcd = stm! { while a != b do if a < b then b := b - a else a := a - b };
//! let start = State::from([("a", 1071), ("b", 462)]);
//!
//! assert_eq!(gcd.run(&start)?["a"], 21);
//! assert_eq!(gcd.compile()?.run(&start)?["a"], 21);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Start with the [`tutorials`].
//!
//! | To | See |
//! |---|---|
//! | write a program | [`stm!`], [`aexp!`], [`bexp!`]; or `parse` a [`Stm`] |
//! | run one | [`Stm::run`], [`State`], [`Limits`] |
//! | run one often, or fast | [`vm`], `jit`, [`shallow!`] |
//! | let one call Rust, or pause and resume it | [`host`] |
//! | compile one, and step the machine | [`am`] |
//! | fold one with an algebra of your own | [`scheme`], [`fragments`] |
//! | run one under handlers of your own, or explore its choices | [`effectful`], [`effect`] |
//! | see why it gives its result | [`natural`], [`small_step`], [`render`] |
//! | run it on any semantics, or compare two programs | [`Engine`], [`equivalence`] |
//! | use arrays and routines | [`Extended`], [`Array`], [`Stm::check`] |
//! | add a construct | [`kernel`], [`Syntax`] |
//! | prove one correct | `triple!`, `logic` |
//! | read any course's spelling, and format it | [`ReadOptions`], [`decode`], [`format()`] |
//! | hear of text that is likely not what was meant | [`Warnings`] |
//! | write parsers and grammars of your own | [`grammar`] |
//! | see four more languages made of the same parts | [`languages`] |
//!
//! # Conventions
//!
//! Each semantics is a method of [`Stm`] that gives a program ready to run, or [`Unsupported`].
//! Arguments come in one order: the program, the state, and then the [`Options`], for which
//! [`Limits`] will do. `run`, `eval` and `parse` have the default options, and `run_with`, `eval_with`
//! and `parse_with` take others. Whatever else runs a program always takes them.
//!
//! # Features
//!
//! - `cli`, on by default: the `catawhile` binary, and the module `cli`, which gives a language of
//!   your own the same commands. A library needs none of it.
//! - `jit`: native code for programs that arrive at run time, by Cranelift.
//! - `logic`, which `cli` turns on: Hoare logic and the verifier.
//! - `serde`: states as maps; terms and machine code as their text; integers as decimal strings,
//!   and from numbers too; and snapshots of paused runs.
//! - `quickcheck`: `Arbitrary` terms of any language, and states, with shrinking;
//!   `Agreement`, which checks that a language's semantics agree; and `effect::Laws`, which tests a
//!   handler against the laws of its effect.

// The derive macros refer to this crate as `catawhile`, so that name must also work inside it.
extern crate self as catawhile;

mod check;
#[cfg(feature = "cli")]
pub mod cli;
mod compare;
pub mod effect;
mod engine;
pub mod extended;
pub mod grammar;
pub mod host;
mod impls;
pub mod kernel;
pub mod languages;
#[cfg(feature = "logic")]
pub mod logic;
mod machine;
mod macros;
pub mod render;
mod runtime;
pub mod scheme;
mod semantics;
mod syntax;
mod text;
#[cfg(any(doc, doctest))]
pub mod tutorials;

pub use check::CheckError;
pub use compare::equivalence;
#[cfg(feature = "quickcheck")]
pub use compare::{Agreement, Disagreement};
pub use engine::{Engine, Prepared, Runnable};
#[doc(no_inline)]
pub use extended::Extended;
#[cfg(feature = "jit")]
pub use machine::jit;
pub use machine::{am, am1, am2, vm};
pub use runtime::{
    Array, Cancel, Ending, Failure, Int, IntOutOfRange, Limit, Limits, Meter, Name, Options,
    ParseIntError, ParseScheduleError, RunError, Schedule, Scope, State, Stop, Unsupported, Value,
    Var,
};
pub use semantics::{Exploration, World, continuation, direct, effectful, natural, small_step};
pub use syntax::{
    Aexp, AnySort, Arithmetic, Bexp, Boolean, Core, Desugar, Desugaring, HasCore, HasWhile,
    OwnSort, Phrase, Sort, SortError, Sorted, Statement, Stm, Syntax, Template, Term, While,
    WithHoles, fragments,
};
pub use text::{
    Bodies, DecodeError, ReadError, ReadOptions, Rounding, Warning, Warnings, decode, format,
};

/// What nearly every use of the crate needs.
pub mod prelude {
    // A derive macro has no `$crate`, so it uses this re-export to find a renamed dependency.
    #[doc(hidden)]
    pub use crate as catawhile;
    #[doc(no_inline)]
    pub use crate::kernel::{Basis, Kernel, operator};
    #[doc(no_inline)]
    pub use crate::scheme::{Algebra, Fix, Has, Partial, Signature, junction, language};
    #[doc(no_inline)]
    pub use crate::{
        Aexp, Bexp, Core, Desugar, HasCore, HasWhile, Int, Limits, Options, Phrase, State, Stm,
        Template, Var, While, aexp, bexp, stm,
    };
}

/// What the macros' expansions call. It is not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use catawhile_macros::{
        build_term, declare_language, effect, language, shallow as shallow_functions, term,
    };

    pub use crate::effect::expansion::*;
    pub use crate::engine::PRECOMPILED;
    pub use crate::macros::shallow;
    pub use crate::runtime::{Declaration, Operand};
    pub use crate::scheme::expansion::*;
    pub use crate::semantics::small_step::kernel::operator_rules;
    pub use crate::syntax::expansion::{BuiltIn, Constructors, constructors, in_language, numeral};
    pub use crate::syntax::rule::{Binding, Data, Field, Fields, Item, Rule};
    pub use crate::syntax::sort::DeclaredSort;
    pub use crate::syntax::spelled::{add_to, declare, multiply_by, routine, subtract_from};
    pub use crate::syntax::splice::{
        SpliceAexp, SpliceBexp, SpliceInt, SpliceName, SpliceOutput, SpliceOwn, SpliceStm,
        SpliceText, SpliceVar,
    };
    pub use crate::syntax::well_sorted;
    pub use paste::paste;
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/grammars.md")]
struct Grammars;
