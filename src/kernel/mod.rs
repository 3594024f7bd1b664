//! Define a construct once, and every engine, picture and command has it.
//!
//! | A construct that is | Is declared with |
//! |---|---|
//! | a function on values | [`operator!`] |
//! | short for other constructs | [`Desugar`](crate::Desugar), into a language such as [`Basis`] |
//! | neither, and needs only the compositional semantics | [`Define`] |
//!
//! Sugar can use the [`Kernel`] fragment, which every engine has.
//!
//! | Form | Gives sugar |
//! |---|---|
//! | `@local x := a in …` | A variable of its own, in a statement or an expression. |
//! | `@run S in e` | A statement within an expression. Operands are evaluated from left to right. |
//! | `@label l: S`, `@jump l` | A jump that no `try` catches. |
//!
//! If a local variable has a [fresh name](crate::Desugar::fresh_var), no child sees it and no final
//! state lists it. Every loop receives the jumps `break` and `continue`, and the whole program
//! receives `halt`.
//!
//! [`Arrays`], [`Routines`], [`Calls`] and [`Functional`] are primitive too. Everything else in the
//! [`extended`](crate::extended) language is written with the same public API that you would use.
//!
//! ```
//! use catawhile::Engine;
//! use catawhile::prelude::*;
//!
//! #[derive(Signature)]
//! #[syntax(Stm = "times" Aexp "do" Body)]
//! struct Times<K = ()>(K, K);
//!
//! impl Desugar for Times {
//!     type Into = Basis;
//!
//!     fn desugar(Times(n, s): Times<Template<Basis>>) -> Template<Basis> {
//!         let i = Self::fresh_var("i");
//!         stm!(in _; @local #i := #n in while #i > 0 do (#i := #i - 1; #s)).into()
//!     }
//! }
//!
//! language! { Mine = While + Kernel + Times }
//!
//! let program: Stm<Mine> = "times 3 do times 3 do x := x + 1".parse()?;
//! for engine in Engine::ALL {
//!     assert_eq!(engine.run(&program, &State::new())?.to_string(), "[x ↦ 9]");
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The natural and structural semantics evaluate an expression in a single step, so they refuse one
//! that contains a choice.

mod operator;

pub use crate::runtime::{Access, Header, Operator, Parameter, Passing};
pub use crate::semantics::domain::{Define, Domain};
#[doc(no_inline)]
pub use crate::syntax::fragments::{Arrays, Calls, Functional, Kernel, Routines};
#[doc(inline)]
pub use crate::{__denote as denote, __operator as operator};

use crate::scheme::language;
use crate::syntax::Core;
use crate::syntax::fragments::{IfThen, Negate, Or, Relation};

language! {
    /// What most sugar is short for: the core, its derived operators and the [`Kernel`].
    pub Basis = Core + Negate + Or + Relation + IfThen + Kernel
}
