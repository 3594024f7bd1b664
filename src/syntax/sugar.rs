//! Constructs that are short for others.

use std::marker::PhantomData;

use super::rule::rule_of;
use super::{Phrase, Sort, SortError, Syntax, well_sorted};
use crate::runtime::{Int, Name, Var, fresh};
use crate::scheme::{Coproduct, Fix, Has, Language, Signature, take_children};

/// A fragment that is short for constructs of another language. Every engine and the compiler then
/// take it, with no other code.
///
/// ```
/// use catawhile::prelude::*;
///
/// #[derive(Signature)]
/// #[syntax(Stm = "unless" Bexp "do" Stm)]
/// struct Unless<K = ()>(K, K);
///
/// impl Desugar for Unless {
///     type Into = Core;
///
///     fn desugar(Unless(b, s): Unless<Template<Core>>) -> Template<Core> {
///         stm!(in _; if #b then skip else #s).into()
///     }
/// }
///
/// language! { Mine = While + Unless }
///
/// let program: Stm<Mine> = "unless x = 1 do y := 7".parse()?;
/// assert_eq!(program.run(&State::new())?["y"], 7);
/// assert_eq!(program.desugar().to_string(), "if x = 1 then skip else y := 7");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// In a tree or a trace, such a statement unfolds by a rule that has its constructor's name.
///
/// For variables of its own, statements within expressions and jumps, see the [`kernel`](crate::kernel).
///
/// # Obligations and pitfalls
///
/// - The result must have the sort of the construct, or [`expand`](Self::expand) panics.
/// - `desugar` must be a pure function of the layer. Engines call it at different times, and some
///   call it each time that a run reaches the construct.
/// - Using a hole twice copies the child. An expression is then evaluated twice, with its effects,
///   and nested uses of the construct grow exponentially. Bind its value with `@local` instead.
/// - A variable that you name in the template is the program's variable of that name. For a
///   temporary, use [`fresh_var`](Self::fresh_var).
pub trait Desugar: Syntax {
    /// The language that it desugars into, which may have sugar and primitives of your own.
    type Into: Syntax;

    /// What the layer is short for, in the same sort. Its children are holes, which may be used any
    /// number of times but not looked into.
    fn desugar(layer: Self::Layer<Template<Self::Into>>) -> Template<Self::Into>;

    /// A variable that no program has, for `@local` to declare.
    ///
    /// It is made of the hint and the name of the fragment's type, without its module. So all the
    /// fragment's constructors share it, and two fragments of one name in one language must use
    /// different hints. Where the construct is within itself, the inner declaration hides the outer
    /// one until it ends.
    fn fresh_var(hint: &str) -> Var {
        let fragment = Self::rule(0).name.split("::").next().unwrap_or_default();
        fresh(fragment, hint).into()
    }

    /// A label that no program has, for `@label` and `@jump`. It is named as a
    /// [`fresh_var`](Self::fresh_var) is.
    fn fresh_label(hint: &str) -> Name {
        Self::fresh_var(hint).as_str().into()
    }

    /// Desugars the layer, and folds the result with an algebra for the language `Into`.
    ///
    /// # Panics
    ///
    /// If the desugaring has another sort than the construct.
    fn expand<K: Clone>(
        layer: Self::Layer<K>,
        mut algebra: impl FnMut(<Self::Into as Signature>::Layer<K>) -> K,
    ) -> K {
        let mut children = Vec::new();
        let template = template::<Self>(take_children::<Self, K>(layer, &mut children));
        fill::<Self::Into, K>(&template, children, &mut algebra)
    }
}

/// Folds a template, with `children` as the results for its holes. The algebra is `dyn`, so that
/// the fold is compiled once for all the sugar that desugars into one language.
fn fill<L: Syntax, K: Clone>(
    template: &Template<L>,
    children: Vec<K>,
    algebra: &mut dyn FnMut(L::Layer<K>) -> K,
) -> K {
    let mut uses = count_uses::<L>(template, children.len());
    let mut children = Vec::from_iter(children.into_iter().map(Some));
    template.cata(|layer| match layer {
        // The last use moves the child, since cloning some results takes time linear in their size.
        Coproduct::Inl(hole) => {
            let (child, uses) = (&mut children[hole.index()], &mut uses[hole.index()]);
            *uses -= 1;
            if *uses == 0 {
                child.take()
            } else {
                child.clone()
            }
            .expect("the uses were counted")
        }
        Coproduct::Inr(layer) => algebra(layer),
    })
}

/// Counts how often each hole occurs in the template.
fn count_uses<L: Syntax>(template: &Template<L>, holes: usize) -> Vec<usize> {
    let mut uses = vec![0; holes];
    for layer in template.as_fix().shapes() {
        if let Coproduct::Inl(hole) = layer {
            uses[hole.index()] += 1;
        }
    }
    uses
}

/// Whether a result of this `size` is out of all proportion to the `layers` that it came from.
/// Sugar that uses a child twice doubles the size at each level, which would soon fill any memory.
pub(crate) fn is_copied_too_often(size: usize, layers: usize) -> bool {
    size > layers.saturating_mul(1024).saturating_add(1 << 21)
}

/// A phrase of `L`, with holes for the children of a construct that is short for it.
pub type Template<L> = Phrase<WithHoles<L>>;

/// The language of a [`Template`]. It [`Has`] whatever `L` has.
#[derive(Debug)]
pub struct WithHoles<L>(PhantomData<L>);

impl<L: Signature> Language for WithHoles<L> {
    type Sum = Coproduct<Hole, L>;
    const NAME: &'static str = "Template";
}

#[diagnostic::do_not_recommend]
impl<F: Signature, L: Has<F>> Has<F> for WithHoles<L> {
    fn inject<K>(layer: F::Layer<K>) -> Self::Layer<K> {
        Coproduct::Inr(L::inject(layer))
    }

    fn project<K>(layer: Self::Layer<K>) -> Result<F::Layer<K>, Self::Layer<K>> {
        match layer {
            Coproduct::Inr(layer) => L::project(layer).map_err(Coproduct::Inr),
            hole => Err(hole),
        }
    }

    fn project_ref<K>(layer: &Self::Layer<K>) -> Option<&F::Layer<K>> {
        match layer {
            Coproduct::Inr(layer) => L::project_ref(layer),
            Coproduct::Inl(_) => None,
        }
    }
}

use hole::Hole;

#[allow(unreachable_pub, reason = "it is named in a public impl")]
mod hole {
    use super::{Int, Signature};

    /// The child of this index.
    #[derive(Signature)]
    pub enum Hole {
        #[syntax(Aexp = "integer" Int)]
        Aexp(Int),
        #[syntax(Bexp = "condition" Int)]
        Bexp(Int),
        #[syntax(Stm = "statement" Int)]
        Stm(Int),
    }
}

impl Hole {
    fn new(sort: Sort, index: usize) -> Self {
        match sort {
            Sort::Aexp => Self::Aexp(index.into()),
            Sort::Bexp => Self::Bexp(index.into()),
            Sort::Stm => Self::Stm(index.into()),
            Sort::Own(_) => Self::new(sort.stands_for(), index),
        }
    }

    fn index(&self) -> usize {
        let (Self::Aexp(index) | Self::Bexp(index) | Self::Stm(index)) = self;
        index.try_into().expect("it was made from one")
    }
}

fn template<F: Desugar>(shape: F::Layer<()>) -> Template<F::Into> {
    let (rule, mut fields) = (rule_of::<F, _>(&shape), Vec::new());
    F::split(F::map_ref(&shape, |()| ()), &mut fields);
    let mut sorts = rule.child_sorts(&fields).enumerate();
    let template = F::desugar(F::map(shape, |()| {
        let (index, sort) = sorts.next().expect("each child has a sort");
        well_sorted(Fix::wrap(Coproduct::Inl(Hole::new(sort, index))))
    }));
    if let Err(error) = SortError::check(rule.sort.stands_for(), template.sort(), None) {
        panic!(
            "the desugaring of `{}` has the wrong sort: {error}",
            rule.name
        );
    }
    template
}
