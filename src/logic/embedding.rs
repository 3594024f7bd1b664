//! Translates a user's language into the verifier's.

use std::collections::{HashMap, HashSet};

use super::assertion::{Annotated, Assertion, Number, Tree, nodes, rename_tree};
use super::encoding::{
    self, FILL, GET, LEN, LET, LIST, Note, STORE, as_call, as_numeral, as_old, as_variable, call,
    numeral, variable,
};
use super::expand::{MAX_NODES, no_rule, too_large};
use super::functions::{Functions, OperatorFunction, is_power};
use crate::extended::Guarded;
use crate::runtime::{Kind, Name, Operator, Var};
use crate::scheme::{Algebra, Fix, Has, Junction, Layer, Signature, Span};
use crate::syntax::fragments::{
    Abort, Add, Annotation, Applied, Arrays, Assign, Block, Call, Calls, Choice, Clause, Compare,
    Division, Equivalence, Exceptions, Functional, If, IfThen, Kernel, Logic, Loops, Mul, Negate,
    Numeral, Or, Parallel, Quantified, Read, Relation, Reserved, Routines, Seq, Skip,
    Specification, Sub, Variable, WhileDo, Write,
};
use crate::syntax::{Aexp, Bexp, Desugar, Sort, SortError, Stm, checked_sort, well_sorted};
use crate::{aexp, bexp, stm};

/// The algebra that translates a program into the language of a [`Triple`](super::Triple).
/// Fragments that are defined by [`Desugar`] or [`operator!`](crate::kernel::operator) have it
/// already. For a primitive of your own, return a term of the same sort that behaves the same, or
/// call [`refuse`](Self::refuse). The verifier checks the sorts, and trusts the rest.
///
/// Build the term with [`Fix::inject`], or with `stm!(in Annotated; …).into_fix()`. A `while` that
/// you return is the target of any `break` and `continue` in its body.
#[derive(Debug)]
pub struct Embedding {
    span: Option<Span>,
    /// The functions that define the operators met so far.
    pub(super) functions: Functions,
    /// Why the current term cannot be embedded.
    refusal: Option<String>,
    /// How many more nodes substitutions may visit.
    allowance: usize,
    /// The names of the routines met so far.
    routines: HashSet<Name>,
    /// The names of the functions that stand for the language's operators, as far as they are
    /// known.
    pub(super) reserved: HashSet<Name>,
    /// A new name for each routine whose name is reserved, so that `**` does not call `fun power`.
    aliases: HashMap<Name, Name>,
    /// Whether `old(e)` is the value that `e` had at the start, and no call of a function.
    pub(super) has_old: bool,
    has_met_old: bool,
}

/// A term that cannot be embedded becomes a call of a function named with this prefix and the
/// reason. The refusal then travels with the term, so nothing is proved or run in its place.
const REFUSED: &str = "@refused: ";

/// The most that sugar may multiply a term's size by. A child that is used twice doubles the size
/// at each level of nesting.
const MAX_GROWTH: usize = 16;

/// A power is expanded to a product only if its exponent and its base's size are at most this.
const MAX_FACTORS: usize = 16;

/// Why a term was refused, if a call of this name stands for one.
pub(super) fn refusal_in(name: &Name) -> Option<&str> {
    name.as_str().strip_prefix(REFUSED)
}

impl Embedding {
    /// Refuses a construct that the verifier has no rule for. Verifying a triple that has it gives
    /// a [`Refusal`](super::Refusal) with this name and the construct's span. Such a triple does not
    /// print as its program.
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

    /// The operator on these operands, as a call of the function that stands for it. It is refused
    /// unless there is one operand for each of the operator's parameters.
    pub fn operate(&mut self, operator: Operator, operands: Vec<Fix<Annotated>>) -> Fix<Annotated> {
        if operands.len() != operator.operands().len() {
            let reason = format!("`{}` has the wrong number of operands", operator.name());
            self.refusal.get_or_insert(reason);
            return self.keep(Abort::Abort);
        }
        // The solver knows more about a small power as a product.
        if let [base, exponent] = &operands[..]
            && let Some(count @ 1..=MAX_FACTORS) =
                as_numeral(exponent).and_then(|n| usize::try_from(n).ok())
            && is_power(operator)
            && size_up_to(MAX_FACTORS, &[base]).is_some()
            && !self.calls_routine(base)
        {
            let factors = std::iter::repeat_n(base.clone(), count - 1);
            return factors.fold(base.clone(), |product, factor| {
                self.keep(Mul(product, factor))
            });
        }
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
            routines: HashSet::new(),
            reserved: HashSet::new(),
            aliases: HashMap::new(),
            has_old: false,
            has_met_old: false,
        }
    }

    pub(super) fn number<L: Junction<Self, Tree>>(&mut self, a: &Aexp<L>) -> Number {
        self.tree(a.as_fix(), Sort::Aexp)
            .map_or_else(|call| call, well_sorted)
    }

    pub(super) fn assertion<L: Junction<Self, Tree>>(&mut self, b: &Bexp<L>) -> Assertion {
        let refused = |call: Number| call.equals(0);
        self.tree(b.as_fix(), Sort::Bexp)
            .map_or_else(refused, well_sorted)
    }

    pub(super) fn program<L: Junction<Self, Tree>>(&mut self, s: &Stm<L>) -> Stm<Annotated> {
        let refused = |call: Number| stm! { in Annotated; assert #call = 0 };
        let mut embedded = self.tree(s.as_fix(), Sort::Stm);
        // A call may precede its routine's declaration, and its side effects must not be
        // duplicated. So embed again, now that the routines are known.
        if !self.routines.is_empty() {
            let met = self.functions.of_operators.iter().map(|it| it.name.clone());
            self.reserved.extend(met);
            for name in &self.routines & &self.reserved {
                let mut alias = name.clone();
                while self.reserved.contains(&alias) || !self.routines.insert(alias.clone()) {
                    alias = format!("{alias}'").into();
                }
                self.routines.remove(&name);
                self.aliases.insert(name, alias);
            }
            embedded = self.tree(s.as_fix(), Sort::Stm);
        }
        embedded.map_or_else(refused, well_sorted)
    }

    /// Embeds a guarded loop as a `while` on its guards, so that an invariant can refer to them.
    /// Its usual expansion tests a flag instead.
    pub(super) fn guarded(&mut self, layer: Guarded<Tree>) -> Tree {
        match layer {
            Guarded::Repetition(b, s, others) if others.is_empty() => self.keep(WhileDo(b, s)),
            Guarded::Repetition(b, s, others)
                if !self.calls_routine(&b)
                    && !others.iter().any(|(b, _)| self.calls_routine(b)) =>
            {
                let guards = others.iter().map(|(b, _)| b.clone());
                let any = guards.fold(b.clone(), |first, second| self.keep(Or(first, second)));
                let once = Guarded::dispatch(self, Guarded::Alternative(b, s, others));
                self.keep(WhileDo(any, once))
            }
            other => Guarded::dispatch(self, other),
        }
    }

    fn alias(&self, name: Name) -> Name {
        self.aliases.get(&name).cloned().unwrap_or(name)
    }

    fn calls_routine(&self, tree: &Tree) -> bool {
        let is_routine = |node| as_call(node).is_some_and(|(name, _)| self.routines.contains(name));
        !self.routines.is_empty()
            && (size_up_to(MAX_NODES, &[tree]).is_none() || nodes(tree).into_iter().any(is_routine))
    }

    /// Renames the term's variables, or records a refusal if the term is too large.
    fn rename(&mut self, tree: Tree, mut name: impl FnMut(Var) -> Var) -> Tree {
        let Some(size) = size_up_to(self.allowance.min(MAX_NODES), &[&tree]) else {
            self.refusal.get_or_insert_with(too_large);
            return tree;
        };
        self.allowance -= size;
        rename_tree(&tree, &mut name)
    }

    /// The embedded tree, or the call that stands for its refusal.
    fn tree<L: Junction<Self, Tree>>(&mut self, tree: &Fix<L>, sort: Sort) -> Result<Tree, Number> {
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
        size_up_to(limit, &[&embedded]).ok_or_else(|| refused(None, too_large()))?;
        match checked_sort(&embedded).and_then(|found| SortError::check(sort, found, None)) {
            Ok(()) => Ok(embedded),
            Err(error) => Err(refused(
                tree.span(),
                format!("a construct's translation has the wrong sort: {error}"),
            )),
        }
    }

    fn keep<N: Layer<Tree>>(&self, layer: N) -> Tree
    where
        Annotated: Has<N::Signature>,
    {
        Tree::inject(layer).or_at(self.span)
    }

    /// Embeds `@local x := value in body` for an expression, which cannot assign to `x`, by
    /// substitution. A run evaluates the value even if the body never uses it, so if it may fail,
    /// `before` adds it to the result.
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
        let may_fail = !always_reads(&body, x)
            && nodes(&value)
                .iter()
                .any(|node| node.project::<Division<_>>().is_some() || as_call(node).is_some());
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

/// Whether every evaluation of the expression that does not fail reads the variable.
fn always_reads(expression: &Tree, x: &Var) -> bool {
    let mut pending = vec![expression];
    while let Some(node) = pending.pop() {
        let is_lazy = matches!(node.project(), Some(Functional::Conditional(..)))
            || matches!(node.project(), Some(Logic::And(..)))
            || node.project::<Or<_>>().is_some();
        match node.project::<Quantified<_>>() {
            _ if as_variable(node) == Some(x) => return true,
            Some(_) => {}
            None => pending.extend(encoding::children(node).into_iter().take(if is_lazy {
                1
            } else {
                usize::MAX
            })),
        }
    }
    false
}

/// The number of nodes, with a shared one counted at each use; `None` if that is over the limit.
fn size_up_to(limit: usize, trees: &[&Tree]) -> Option<usize> {
    let (mut size, mut pending) = (0, trees.to_vec());
    while let Some(node) = pending.pop() {
        size = Some(size + 1).filter(|&size| size <= limit)?;
        node.push_children(&mut pending);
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
            Kernel::LocalInt(x, a, body) if self.calls_routine(&a) || self.calls_routine(&body) => {
                call(LET, [variable(&x), a, body])
            }
            Kernel::LocalBool(x, a, body)
                if self.calls_routine(&a) || self.calls_routine(&body) =>
            {
                let truth = call(LET, [variable(&x), a, encoding::as_integer(body)]);
                self.keep(Compare::Equal(truth, numeral(1)))
            }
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
            Kernel::Label(label, body) => {
                encoding::labelled(label.as_str(), body, encoding::skip())
            }
            Kernel::Landing(label, body, landing) => {
                encoding::labelled(label.as_str(), body, landing)
            }
            Kernel::Jump(label) => encoding::jump(label.as_str()),
        }
        .or_at(self.span)
    }
}

impl Algebra<Arrays, Fix<Annotated>> for Embedding {
    fn apply(&mut self, layer: Arrays<Tree>) -> Tree {
        let at = |name, arguments: Vec<Tree>| call(name, arguments).or_at(self.span);
        match layer {
            Arrays::List(a, cells) => self.keep(Assign(a, at(LIST, cells))),
            Arrays::Fill(a, n, v) => {
                self.keep(Assign(a, at(FILL, vec![n, v.unwrap_or(numeral(0))])))
            }
            Arrays::Set(a, i, e) => {
                self.keep(Assign(a.clone(), at(STORE, vec![variable(&a), i, e])))
            }
            Arrays::Get(a, i) => at(GET, vec![variable(&a), i]),
            Arrays::Length(a) => at(LEN, vec![variable(&a)]),
        }
    }
}

impl Algebra<Routines, Fix<Annotated>> for Embedding {
    fn apply(&mut self, Routines { routines, body }: Routines<Tree>) -> Tree {
        let procedures = routines
            .into_iter()
            .map(|(header, body)| encoding::routine(&header, body));
        Algebra::<Block, _>::apply(
            self,
            Block {
                variables: Vec::new(),
                procedures: procedures.collect(),
                body,
            },
        )
    }
}

impl Algebra<Block, Fix<Annotated>> for Embedding {
    fn apply(&mut self, mut block: Block<Tree>) -> Tree {
        for (name, _) in &mut block.procedures {
            *name = self.alias(name.clone());
            self.routines.insert(name.clone());
        }
        self.keep(block)
    }
}

impl Algebra<Call, Fix<Annotated>> for Embedding {
    fn apply(&mut self, Call(name): Call) -> Tree {
        self.keep(Call(self.alias(name)))
    }
}

impl Algebra<Calls, Fix<Annotated>> for Embedding {
    fn apply(&mut self, layer: Calls<Tree>) -> Tree {
        match layer {
            Calls::Invoke(name, arguments) => Note::Invoke(self.alias(name), arguments),
            Calls::Return(value) => Note::Return(value),
        }
        .encode(self.span)
    }
}

impl Algebra<Clause, Fix<Annotated>> for Embedding {
    fn apply(&mut self, clause: Clause<Tree>) -> Tree {
        Note::Clause(clause).encode(self.span)
    }
}

impl Algebra<Equivalence, Fix<Annotated>> for Embedding {
    fn apply(&mut self, Equivalence(a, b): Equivalence<Tree>) -> Tree {
        let forward = self.keep(Quantified::Implies(a.clone(), b.clone()));
        self.keep(Logic::And(forward, self.keep(Quantified::Implies(b, a))))
    }
}

impl Algebra<Functional, Fix<Annotated>> for Embedding {
    fn apply(&mut self, layer: Functional<Tree>) -> Tree {
        match layer {
            Functional::Apply(name, mut arguments)
                if self.has_old
                    && name.as_str() == "old"
                    && arguments.len() == 1
                    && !self.routines.contains(&name) =>
            {
                self.has_met_old = true;
                let is_old = |var: &Var| as_old(var).is_some();
                self.rename(arguments.remove(0), |var| {
                    if is_old(&var) {
                        var
                    } else {
                        encoding::old(&var)
                    }
                })
            }
            Functional::Apply(name, arguments) => {
                self.keep(Functional::Apply(self.alias(name), arguments))
            }
            other => self.keep(other),
        }
    }
}

impl Algebra<Quantified, Fix<Annotated>> for Embedding {
    fn apply(&mut self, mut layer: Quantified<Tree>) -> Tree {
        // In `forall k. old(a[k]) = 0`, only `a` has an old value.
        if let Quantified::Forall(x, body) | Quantified::Exists(x, body) = &mut layer
            && self.has_met_old
        {
            let old = encoding::old(x);
            *body = self.rename(body.clone(), |var| if var == old { x.clone() } else { var });
        }
        self.keep(layer)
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

as_they_are!(Numeral Variable Add Sub Mul Division Negate Logic Or Compare Relation);
as_they_are!(Assign Skip Seq If IfThen WhileDo Loops Abort Read Write Exceptions);
as_they_are!(Choice Parallel Specification Annotation Reserved);
