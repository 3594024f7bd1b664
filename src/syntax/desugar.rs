use super::fragments::{
    Abort, Add, Assign, Block, Call, Choice, Compare, Division, Exceptions, If, IfThen, Logic,
    Loops, Mul, Negate, Numeral, Or, Parallel, Read, Relation, Seq, Skip, Sub, Variable, WhileDo,
    Write,
};
use super::rule::rule_of;
use super::{HasCore, Phrase, SortError, Syntax, Term, well_sorted};
use crate::scheme::{Algebra, Fix, Has, Junction, Signature};
use crate::{aexp, bexp, stm};

/// A fragment that is short for other constructs of the language `L`.
///
/// ```
/// use catawhile::prelude::*;
///
/// #[derive(Signature)]
/// #[syntax(Stm = "unless" Bexp "do" Stm)]
/// struct Unless<K = ()>(K, K);
///
/// impl<L: HasCore> Desugar<L> for Unless {
///     fn desugar(Unless(b, s): Unless<Phrase<L>>) -> Phrase<L> {
///         stm!(in L; if #b then skip else #s).into()
///     }
/// }
///
/// language! { Mine = While + Unless }
///
/// let program: Stm<Mine> = "unless x = 0 do y := 1".parse()?;
/// let plain = program.desugar().narrow::<While>()?;
/// assert_eq!(plain, stm! { if x = 0 then skip else y := 1 });
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "the fragment `{Self}` has no desugaring in the language `{L}`",
    note = "implement `Desugar` for it, or `Primitive` to keep it as it is"
)]
pub trait Desugar<L: Signature>: Syntax {
    /// What the layer is short for, in the same sort. Its children are already desugared.
    fn desugar(layer: Self::Layer<Phrase<L>>) -> Phrase<L>;
}

/// A fragment that is short for nothing: desugaring keeps it.
pub trait Primitive: Syntax {}

#[diagnostic::do_not_recommend]
impl<F: Primitive, L: Has<F>> Desugar<L> for F {
    fn desugar(layer: F::Layer<Phrase<L>>) -> Phrase<L> {
        well_sorted(Fix::wrap(L::inject(F::map(layer, Term::into_fix))))
    }
}

/// The junction of every fragment's [`Desugar`].
#[allow(unreachable_pub, reason = "it is named in a public bound")]
pub struct Desugaring;

impl<F: Desugar<L>, L: Syntax> Algebra<F, Phrase<L>> for Desugaring {
    fn apply(&mut self, layer: F::Layer<Phrase<L>>) -> Phrase<L> {
        let rule = rule_of::<F, _>(&layer);
        let plain = F::desugar(layer);
        if let Err(error) = SortError::check(rule.sort, plain.sort(), None) {
            panic!(
                "the desugaring of `{}` has the wrong sort: {error}",
                rule.name
            );
        }
        plain
    }
}

impl<S, L: Signature> Term<S, L> {
    /// The term with each construct replaced by what it is [short for](Desugar). One that has
    /// only the core and the derived operators can then be [narrowed](Self::narrow) to `Core`.
    ///
    /// ```
    /// use catawhile::prelude::*;
    ///
    /// let sugared = stm! { if x < 0 then x := -x };
    /// assert_eq!(sugared.desugar().to_string(), "if !0 <= x then x := 0 - x else skip");
    /// ```
    ///
    /// # Panics
    ///
    /// If a fragment's [`Desugar`] changes its sort.
    #[must_use]
    pub fn desugar(&self) -> Self
    where
        L: Junction<Desugaring, Phrase<L>>,
    {
        let plain: Phrase<L> = self.fold(&mut Desugaring);
        well_sorted(plain.into_fix())
    }
}

impl Primitive for Numeral {}
impl Primitive for Variable {}
impl Primitive for Add {}
impl Primitive for Sub {}
impl Primitive for Mul {}
impl Primitive for Division {}
impl Primitive for Logic {}
impl Primitive for Compare {}
impl Primitive for Assign {}
impl Primitive for Skip {}
impl Primitive for Seq {}
impl Primitive for If {}
impl Primitive for WhileDo {}
impl Primitive for Loops {}
impl Primitive for Abort {}
impl Primitive for Read {}
impl Primitive for Write {}
impl Primitive for Block {}
impl Primitive for Call {}
impl Primitive for Exceptions {}
impl Primitive for Choice {}
impl Primitive for Parallel {}

impl<L: HasCore> Desugar<L> for Negate {
    fn desugar(Negate(a): Negate<Phrase<L>>) -> Phrase<L> {
        aexp!(in L; 0 - #a).into()
    }
}

impl<L: HasCore> Desugar<L> for Or {
    fn desugar(Or(b1, b2): Or<Phrase<L>>) -> Phrase<L> {
        bexp!(in L; !(!#b1 && !#b2)).into()
    }
}

impl<L: HasCore> Desugar<L> for Relation {
    fn desugar(layer: Relation<Phrase<L>>) -> Phrase<L> {
        Phrase::from(match layer {
            Relation::Unequal(a1, a2) => bexp!(in L; !(#a1 = #a2)),
            Relation::Less(a1, a2) => bexp!(in L; !(#a2 <= #a1)),
            Relation::Greater(a1, a2) => bexp!(in L; !(#a1 <= #a2)),
            Relation::AtLeast(a1, a2) => bexp!(in L; #a2 <= #a1),
        })
    }
}

impl<L: HasCore> Desugar<L> for IfThen {
    fn desugar(IfThen(b, s): IfThen<Phrase<L>>) -> Phrase<L> {
        stm!(in L; if #b then #s else skip).into()
    }
}
