//! Trees whose kinds of node are chosen à la carte, and the ways to fold and unfold them.
//!
//! Nothing here knows about While.
//!
//! A recursive type is split in two. A [`Signature`](trait@Signature) describes *one layer* of
//! the tree, with a type parameter where the children go. [`Fix`] stacks such layers into a tree.
//! A function on trees is then written for one layer whose children are already results, and
//! [`Fix::cata`] does the recursion. That function is an *algebra*, and the fold a *catamorphism*.
//!
//! Small signatures, the *fragments*, add up to a [`language!`]. An algebra for the language is
//! the *junction* of one for each fragment: of closures with [`junction!`], or of one
//! [`Algebra`] impl per fragment.
//!
//! ```
//! use catawhile::scheme::{Fix, Signature, junction, language};
//!
//! #[derive(Signature)]
//! struct Lit(i64);
//!
//! #[derive(Signature)]
//! struct Plus<K>(K, K);
//!
//! language! { Sums = Lit + Plus }
//!
//! let lit = |n| Fix::<Sums>::inject(Lit(n));
//! let sum = Fix::inject(Plus(lit(1), lit(2)));
//!
//! let value = sum.cata(junction!(|Lit(n)| n, |Plus(a, b)| a + b));
//! assert_eq!(value, 3);
//! ```
//!
//! | To | Use |
//! |---|---|
//! | fold | [`Fix::cata`], or [`Fix::fold`] with an [`Algebra`] |
//! | fold, with one default for most fragments | [`Fix::fold_partial`] |
//! | fold, seeing where each node was read from | [`Fix::cata_at`] |
//! | fold, and stop at the first error | [`Fix::try_cata`] |
//! | fold, seeing the subtrees too | [`Fix::para`] |
//! | fold, seeing the results of a helper fold too | [`Fix::zygo`] |
//! | fold, seeing every earlier result | [`Fix::histo`] |
//! | rebuild from the leaves up | [`Fix::rewrite`] |
//! | unfold from a seed | [`Fix::ana`] |
//! | unfold, with ready-made subtrees | [`Fix::apo`] |
//! | unfold and fold, with no tree between | [`hylo`] |
//!
//! Every one of them visits children left to right, and none overflows the stack, however deep
//! the tree. Nor does cloning, comparing, hashing, debug-printing or dropping a [`Fix`].

mod coproduct;
pub(crate) mod debug;
mod fix;
mod fold;
mod history;
mod inspect;
mod junction;
mod signature;
mod span;
mod unfold;

pub use coproduct::{Has, Language, NotInLanguage, Within};
pub use either::Either;
pub use fix::Fix;
pub(crate) use fix::TreeNode;
pub use frunk_core::coproduct::{CNil, Coproduct};
pub use history::History;
pub use junction::{Algebra, Junction, Partial};
pub use signature::{Layer, Signature};
pub use span::Span;
pub(crate) use span::line_and_column;
pub use unfold::hylo;
pub(crate) use unfold::{refold, take_children};

#[doc(inline)]
pub use crate::{__junction as junction, __language as language};

/// Makes a struct or an enum one layer of a tree.
///
/// The last type parameter stands for the children. It may occur bare, or inside tuples, `Vec`,
/// `Option`, `Box` and the layer of another signature. Every other field must be `Clone`. A type with no parameter is a leaf.
///
/// The type with `()` for its children names the signature. Give the parameter the default `()`,
/// and the bare name does: `Fix<List<i32>>` below is `Fix<List<i32, ()>>`.
///
/// ```
/// use catawhile::scheme::{Fix, Signature};
///
/// #[derive(Signature)]
/// enum List<T, K = ()> {
///     Nil,
///     Cons(T, K),
/// }
///
/// let one: Fix<List<i32>> = Fix::wrap(List::Cons(1, Fix::wrap(List::Nil)));
/// let length = one.cata(|layer| match layer {
///     List::Nil => 0,
///     List::Cons(_, rest) => rest + 1,
/// });
/// assert_eq!(length, 1);
/// ```
///
/// A layer that holds one of any signature `F` annotates the trees of every language:
///
/// ```
/// use catawhile::prelude::*;
///
/// #[derive(Signature)]
/// struct Noted<F: Signature, A, K = ()> {
///     note: A,
///     layer: F::Layer<K>,
/// }
///
/// // Notes its size on each node.
/// let program = stm! { x := 1; y := x + 2 };
/// let sized: Fix<Noted<While, usize>> = program.cata(|layer| {
///     let mut note = 1;
///     While::map_ref(&layer, |child: &Fix<Noted<While, usize>>| note += child.layer().note);
///     Fix::wrap(Noted { note, layer })
/// });
/// assert_eq!(sized.layer().note, 7);
///
/// let plain: Fix<While> = sized.cata(|noted| Fix::wrap(noted.layer));
/// assert_eq!(&plain, program.as_fix());
/// ```
///
/// Derive `PartialEq`, `Eq`, `Hash` or `Debug` beside it, and trees have them too.
///
/// `#[syntax(…)]` on each constructor makes the type a fragment of While, with sorts, typed
/// constructors, a reader and a printer: see [`Syntax`](crate::Syntax).
///
/// Where this crate is a dependency under another name, import its prelude, or add
/// `#[signature(crate = that_name)]`.
pub use catawhile_macros::Signature;

pub(crate) mod expansion {
    //! What the expansions of this module's macros call.
    pub use super::coproduct::Member;
    pub use super::junction::{exhausted, join};
}
