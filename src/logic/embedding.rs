//! From a user's language into the verifier's.

use super::assertion::{Annotated, Assertion, Number, Tree, nodes};
use super::expand::{MAX_NODES, no_rule, too_large};
use super::functions::{Functions, OperatorFunction};
use crate::runtime::{Kind, Name, Operator, Var};
use crate::scheme::{Algebra, Fix, Has, Junction, Layer, Signature, Span};
use crate::syntax::fragments::{
    Abort, Add, Annotation, Applied, Arrays, Assign, Block, Call, Calls, Choice, Compare, Division,
    Exceptions, Functional, If, IfThen, Kernel, Logic, Loops, Mul, Negate, Numeral, Or, Parallel,
    Quantified, Read, Relation, Reserved, Routines, Seq, Skip, Specification, Sub, Variable,
    WhileDo, Write,
};
use crate::syntax::{Aexp, Bexp, Desugar, Stm, well_sorted};
use crate::{aexp, bexp, stm};

/// The algebra by which a [`Triple`](super::Triple) takes its program. It comes with [`Desugar`]
/// and with [`operator!`](crate::kernel::operator). A primitive of your own answers it with a
/// statement that does the same, or with [`refuse`](Self::refuse).
#[derive(Debug)]
pub struct Embedding {
    span: Option<Span>,
    /// Those of the operators that have been met.
    pub(super) functions: Functions,
    /// Why the current term cannot be embedded.
    refusal: Option<String>,
    /// How many more nodes substitutions may visit.
    allowance: usize,
}

/// A term that cannot be embedded becomes a call of a function whose name is this and the reason.
/// So the refusal goes wherever the term does, and nothing is proved or run in its place.
const REFUSED: &str = "@refused: ";

/// How many times larger sugar may make a term. A child that is used twice doubles at each level.
const MAX_GROWTH: usize = 16;

/// Why a term was refused, if a call of this name stands for one.
pub(super) fn refusal_in(name: &Name) -> Option<&str> {
    name.as_str().strip_prefix(REFUSED)
}

impl Embedding {
    /// Answers for a construct that the verifier has no rule for. Verifying a triple that has it
    /// gives a [`Refusal`](super::Refusal) with this name and the construct's place.
    ///
    /// ```
    /// use catawhile::logic::{Annotated, Embedding, Triple};
    /// use catawhile::prelude::*;
    ///
    /// #[derive(Signature)]
    /// #[syntax(Stm = "beep")]
    /// struct Beep;
    ///
    /// impl Algebra<Beep, Fix<Annotated>> for Embedding {
    ///     fn apply(&mut self, Beep: Beep) -> Fix<Annotated> {
    ///         self.refuse("beep")
    ///     }
    /// }
    ///
    /// language! { Mine = While + Beep }
    ///
    /// let refusal = Triple::plain(&stm! { in Mine; beep }).conditions().unwrap_err();
    /// assert_eq!(refusal.to_string(), "the verifier has no rule for `beep`");
    /// ```
    pub fn refuse(&mut self, construct: &str) -> Fix<Annotated> {
        self.refusal.get_or_insert_with(|| no_rule(construct));
        self.keep(Abort::Abort)
    }

    /// The operator on these operands, as a call of the function that stands for it.
    pub fn operate(&mut self, operator: Operator, operands: Vec<Fix<Annotated>>) -> Fix<Annotated> {
        self.functions.add_operator(operator);
        let argument = |(kind, operand): (&Kind, Tree)| match kind {
            Kind::Integer => operand,
            Kind::Truth => {
                Functional::conditional(well_sorted(operand), 1.into(), 0.into()).into_fix()
            }
        };
        let arguments = operator.operands().iter().zip(operands).map(argument);
        let name = OperatorFunction::value(operator).name;
        let call = self.keep(Functional::Apply(name, arguments.collect()));
        match operator.result() {
            Kind::Integer => call,
            Kind::Truth => self.keep(Relation::Unequal(call, Number::from(0).into_fix())),
        }
    }

    pub(super) fn new() -> Self {
        Self {
            span: None,
            functions: Functions::default(),
            refusal: None,
            allowance: 20 * MAX_NODES,
        }
    }

    pub(super) fn number<L: Junction<Self, Tree>>(&mut self, a: &Aexp<L>) -> Number {
        self.tree(a.as_fix()).map_or_else(|call| call, well_sorted)
    }

    pub(super) fn assertion<L: Junction<Self, Tree>>(&mut self, b: &Bexp<L>) -> Assertion {
        let refused = |call: Number| call.equals(0);
        self.tree(b.as_fix()).map_or_else(refused, well_sorted)
    }

    pub(super) fn program<L: Junction<Self, Tree>>(&mut self, s: &Stm<L>) -> Stm<Annotated> {
        let refused = |call: Number| stm! { in Annotated; assert #call = 0 };
        self.tree(s.as_fix()).map_or_else(refused, well_sorted)
    }

    /// The embedded tree, or the call that stands for its refusal.
    fn tree<L: Junction<Self, Tree>>(&mut self, tree: &Fix<L>) -> Result<Tree, Number> {
        let refused = |span, reason: String| -> Number {
            let call = Functional::Apply(format!("{REFUSED}{reason}").into(), Vec::new());
            well_sorted(Tree::inject(call).or_at(span))
        };
        let mut limit = MAX_NODES;
        let embedded = tree.try_cata_at(|span, layer| {
            (self.span, limit) = (span, limit + MAX_GROWTH);
            let embedded = L::dispatch(self, layer).or_at(span);
            match self.refusal.take() {
                Some(reason) => Err(refused(span, reason)),
                None => Ok(embedded),
            }
        })?;
        match size_up_to(limit, &[&embedded]) {
            Some(_) => Ok(embedded),
            None => Err(refused(None, too_large())),
        }
    }

    fn keep<N: Layer<Tree>>(&self, layer: N) -> Tree
    where
        Annotated: Has<N::Signature>,
    {
        Tree::inject(layer).or_at(self.span)
    }

    /// `@local x := value in body` for an expression, which cannot assign to `x`. The value is
    /// evaluated even if the body never uses it, so one that may fail is put `before` the result.
    fn substitute(
        &mut self,
        x: &Var,
        [value, body]: [Tree; 2],
        before: fn(Number, Tree) -> Tree,
    ) -> Tree {
        let Some(size) = size_up_to(self.allowance.min(MAX_NODES), &[&value, &body]) else {
            let reason = "this expression is too large once its local variables are substituted";
            self.refusal.get_or_insert_with(|| reason.to_owned());
            return body;
        };
        self.allowance -= size;
        let may_fail = nodes(&value).iter().any(|node| {
            node.project::<Division<_>>().is_some()
                || matches!(node.project(), Some(Functional::Apply(..)))
        });
        let (value, body): (Number, Number) = (well_sorted(value), well_sorted(body));
        // Substitution treats both sorts of expression alike.
        let result = body.substitute(x, &value).into_fix();
        if may_fail {
            before(value, result)
        } else {
            result
        }
    }
}

/// The number of nodes, with a shared one counted at each use; `None` if that is over the limit.
fn size_up_to(limit: usize, trees: &[&Tree]) -> Option<usize> {
    let (mut size, mut pending) = (0, trees.to_vec());
    while let Some(node) = pending.pop() {
        size = Some(size + 1).filter(|&size| size <= limit)?;
        Annotated::map_ref(node.layer(), |child| pending.push(child));
    }
    Some(size)
}

#[diagnostic::do_not_recommend]
impl<F: Desugar<Into: Junction<Self, Fix<Annotated>>>> Algebra<F, Fix<Annotated>> for Embedding {
    fn apply(&mut self, layer: F::Layer<Fix<Annotated>>) -> Fix<Annotated> {
        F::expand(layer, F::Into::junction(self))
    }
}

impl Algebra<Applied, Tree> for Embedding {
    fn apply(&mut self, Applied(operator, operands): Applied<Tree>) -> Tree {
        self.operate(operator, operands)
    }
}

impl Algebra<Kernel, Fix<Annotated>> for Embedding {
    fn apply(&mut self, layer: Kernel<Tree>) -> Tree {
        match layer {
            Kernel::Local(x, a, body) => self.keep(Block {
                variables: vec![(x, a)],
                procedures: Vec::new(),
                body,
            }),
            Kernel::LocalInt(x, a, body) => self.substitute(&x, [a, body], |a, result| {
                let result: Number = well_sorted(result);
                aexp!(in Annotated; 0 * #a + #result).into_fix()
            }),
            Kernel::LocalBool(x, a, body) => self.substitute(&x, [a, body], |a, result| {
                let result: Assertion = well_sorted(result);
                bexp!(in Annotated; 0 * #a = 0 && #result).into_fix()
            }),
            Kernel::RunInt(_, result) | Kernel::RunBool(_, result) => {
                let reason = || format!("{}, a statement within an expression", no_rule("@run"));
                self.refusal.get_or_insert_with(reason);
                result
            }
            // Every jump is refused, so nothing that gets here can reach its label.
            Kernel::Label(_, body) | Kernel::Landing(_, body, _) => body,
            Kernel::Jump(label) => self.refuse(&format!("@jump {label}")),
        }
    }
}

impl Algebra<Arrays, Fix<Annotated>> for Embedding {
    fn apply(&mut self, _: Arrays<Tree>) -> Tree {
        self.refuse("array")
    }
}

impl Algebra<Routines, Fix<Annotated>> for Embedding {
    fn apply(&mut self, _: Routines<Tree>) -> Tree {
        self.refuse("proc")
    }
}

impl Algebra<Calls, Fix<Annotated>> for Embedding {
    fn apply(&mut self, layer: Calls<Tree>) -> Tree {
        self.refuse(if matches!(layer, Calls::Return(_)) {
            "return"
        } else {
            "call"
        })
    }
}

macro_rules! as_they_are {
    ($($fragment:ident)*) => {$(
        impl Algebra<$fragment, Fix<Annotated>> for Embedding {
            fn apply(&mut self, layer: <$fragment as Signature>::Layer<Fix<Annotated>>) -> Fix<Annotated> {
                Fix::wrap_at(self.span, <Annotated as Has<$fragment>>::inject(layer))
            }
        }
    )*};
}

as_they_are!(Numeral Variable Add Sub Mul Division Negate Logic Or Compare Relation Quantified Functional);
as_they_are!(Assign Skip Seq If IfThen WhileDo Loops Abort Read Write Block Call Exceptions);
as_they_are!(Choice Parallel Specification Annotation Reserved);
