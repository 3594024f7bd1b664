use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use super::rule::{Field, rule_of};
use super::view::{self, Opened, View};
use super::{AnySort, Arithmetic, Boolean, Sort, SortError, Sorted, Statement, Syntax, While};
use crate::scheme::{Fix, Junction, Language, NotInLanguage, Partial, Signature, Within};

/// An arithmetic expression of the language `L`.
///
/// Write one with [`aexp!`](crate::aexp), parse one, or use Rust's `+ - * / %`.
///
/// ```
/// use catawhile::prelude::*;
///
/// let x = Aexp::var("x");
/// let square = (&x + 1) * (&x + 1);
/// assert_eq!(square, aexp!((x + 1) * (x + 1)));
/// assert_eq!(square.eval(&State::from([("x", 4)]))?, 25);
/// # Ok::<(), catawhile::RunError>(())
/// ```
pub type Aexp<L = While> = Term<Arithmetic, L>;

/// A boolean expression of the language `L`.
///
/// Write one with [`bexp!`](crate::bexp), parse one, or compare [`Aexp`]s and use Rust's `! & |`.
///
/// ```
/// use catawhile::prelude::*;
///
/// let digit = Aexp::var("x").at_least(0) & !Aexp::var("x").greater_than(9);
/// assert_eq!(digit.to_string(), "x >= 0 && !x > 9");
/// ```
pub type Bexp<L = While> = Term<Boolean, L>;

/// A statement of the language `L`: a program.
///
/// Write one with [`stm!`](crate::stm), parse one, or put one together.
///
/// ```
/// use catawhile::prelude::*;
///
/// let x = Aexp::var("x");
/// let halve = Stm::while_do(x.clone().greater_than(1), Stm::assign("x", x / 2));
/// assert_eq!(halve, "while x > 1 do x := x / 2".parse()?);
/// assert_eq!(halve.run(&State::from([("x", 100)]))?["x"], 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub type Stm<L = While> = Term<Statement, L>;

/// A well-sorted term whose sort is known only at run time.
pub type Phrase<L = While> = Term<AnySort, L>;

/// A syntax tree of the language `L` that is well sorted, and has the sort `S`.
///
/// It goes by the names [`Aexp`], [`Bexp`], [`Stm`] and [`Phrase`]. Underneath, all are the one
/// [`Fix<L>`], so one fold serves them all, and clones cost O(1).
pub struct Term<S, L: Signature = While> {
    tree: Fix<L>,
    sort: PhantomData<fn() -> S>,
}

/// A term from a tree that is known to be well sorted and of sort `S`.
pub fn well_sorted<S, L: Signature>(tree: Fix<L>) -> Term<S, L> {
    let sort = PhantomData;
    Term { tree, sort }
}

impl<S, L: Signature> Term<S, L> {
    /// The tree, for every scheme of [`Fix`]. `try_from` leads back, and checks the sorts.
    pub fn as_fix(&self) -> &Fix<L> {
        &self.tree
    }

    /// The tree, by value.
    pub fn into_fix(self) -> Fix<L> {
        self.tree
    }

    /// [`Fix::cata`] on the tree.
    pub fn cata<A>(&self, algebra: impl FnMut(L::Layer<A>) -> A) -> A {
        self.tree.cata(algebra)
    }

    /// [`Fix::fold`] on the tree.
    pub fn fold<Alg, A>(&self, algebra: &mut Alg) -> A
    where
        L: Junction<Alg, A>,
    {
        self.tree.fold(algebra)
    }

    /// [`Fix::fold_partial`] on the tree.
    pub fn fold_partial<Alg: Partial<L, A>, A>(&self, algebra: &mut Alg) -> A {
        self.tree.fold_partial(algebra)
    }

    /// The same term in a language that has all of this one's fragments.
    pub fn widen<Large: Signature>(&self) -> Term<S, Large>
    where
        L: Within<Large>,
    {
        well_sorted(self.tree.widen())
    }

    /// The same term in a smaller language, if it uses only that language's fragments.
    ///
    /// ```
    /// use catawhile::prelude::*;
    ///
    /// let halve = stm! { x := x / 2 };
    /// let error = halve.narrow::<Core>().unwrap_err();
    /// assert_eq!(error.to_string(), "the language Core has no `Div`");
    /// ```
    pub fn narrow<Small: Within<L> + Language>(&self) -> Result<Term<S, Small>, NotInLanguage> {
        self.tree.narrow().map(well_sorted)
    }

    /// The term's sort.
    pub fn sort(&self) -> Sort
    where
        L: Syntax,
    {
        rule_of::<L, _>(self.tree.layer()).sort
    }
}

/// Checks the sorts, by a fold.
impl<L: Syntax> TryFrom<Fix<L>> for Phrase<L> {
    type Error = SortError;

    fn try_from(tree: Fix<L>) -> Result<Self, SortError> {
        checked_sort(&tree)?;
        Ok(well_sorted(tree))
    }
}

pub(crate) fn checked_sort(tree: &dyn View) -> Result<Sort, SortError> {
    view::fold(tree, |Opened { rule, fields, .. }| {
        for (position, field) in rule.walk(fields) {
            if let (Some(sort), Some(Field::Child(child))) =
                (rule.items[position].child_sort(), field)
            {
                SortError::check(sort, child?, Some(rule.name))?;
            }
        }
        Ok(rule.sort)
    })
}

/// Checks the sorts, by a fold.
impl<S: Sorted, L: Syntax> TryFrom<Fix<L>> for Term<S, L> {
    type Error = SortError;

    fn try_from(tree: Fix<L>) -> Result<Self, SortError> {
        Phrase::try_from(tree)?.try_into()
    }
}

impl<S: Sorted, L: Syntax> TryFrom<Phrase<L>> for Term<S, L> {
    type Error = SortError;

    fn try_from(phrase: Phrase<L>) -> Result<Self, SortError> {
        SortError::check(S::SORT, phrase.sort(), None)?;
        Ok(well_sorted(phrase.tree))
    }
}

impl<S: Sorted, L: Signature> From<Term<S, L>> for Phrase<L> {
    fn from(term: Term<S, L>) -> Self {
        well_sorted(term.tree)
    }
}

impl<S, L: Signature> From<&Self> for Term<S, L> {
    fn from(term: &Self) -> Self {
        term.clone()
    }
}

impl<S, L: Signature> Clone for Term<S, L> {
    fn clone(&self) -> Self {
        well_sorted(self.tree.clone())
    }
}

impl<S, L: Signature<Layer<()>: PartialEq>> PartialEq for Term<S, L> {
    fn eq(&self, other: &Self) -> bool {
        self.tree == other.tree
    }
}

impl<S, L: Signature<Layer<()>: Eq>> Eq for Term<S, L> {}

impl<S, L: Signature<Layer<()>: Hash>> Hash for Term<S, L> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.tree.hash(hasher);
    }
}
