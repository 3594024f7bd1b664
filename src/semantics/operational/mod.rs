//! What the natural and the small-step semantics share.

pub(super) mod interner;
pub(super) mod loop_labels;
mod survey;
pub(super) mod world;

use super::direct::{Denotation, Direct};
use crate::runtime::{HALT, Int, Name, Options, State, Stop, Unsupported, Value, Var};
use crate::scheme::{Either, Fix, Has, Junction, Signature, Within, refold};
use crate::syntax::fragments::{
    Add, Arrays, Assign, Compare, If, Kernel, Loops, Numeral, Seq, Skip, Variable, WhileDo, Write,
};
use crate::syntax::lookup::convert;
use crate::syntax::rule::rule_of;
use crate::syntax::{Desugar, HasCore, Syntax};
use loop_labels::Labelling;
use survey::Survey;
use world::{Denote, World};

/// A term, and the rules of type `R` for any term of its language.
pub(super) struct Program<L: Signature, R> {
    pub(super) tree: Fix<L>,
    pub(super) rules: Rules<L, R>,
    /// Whether an expression may call a routine, whose direct meaning it then needs.
    pub(super) calls_directly: bool,
    variables: Vec<Var>,
    denote: Denote<L>,
}

impl<L: Signature, R> Clone for Program<L, R> {
    fn clone(&self) -> Self {
        Self {
            tree: self.tree.clone(),
            variables: self.variables.clone(),
            ..*self
        }
    }
}

/// What the survey before a run needs to know about a term's rule.
pub(crate) enum Outlook<L: Signature> {
    Plain,
    Refused(&'static str),
    /// The term is sugar, and unfolds to this.
    Unfolds(Fix<L>),
    /// The term is a jump to this label.
    Jumps(Name, Labelling<L>),
    /// The term declares routines, which have these bodies.
    Declares(Vec<Fix<L>>),
    /// The term is a call within an expression.
    Applies,
}

/// The description of one term's rules, in some semantics.
pub(crate) trait Description<L: Signature> {
    fn outlook(&self) -> Outlook<L>;

    /// The rule by which a term just becomes another.
    fn unfolding(name: &'static str, plain: Fix<L>) -> Self;
}

/// Looks up the rules of any term that can arise while one program runs.
pub(super) struct Rules<L: Signature, R> {
    /// The algebra of the term's fragment.
    declared: fn(&Fix<L>) -> R,
    /// Set if the program has a `break` or a `continue`.
    labelling: Option<Labelling<L>>,
}

impl<L: Signature, R> Clone for Rules<L, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L: Signature, R> Copy for Rules<L, R> {}

impl<L: Signature, R: Description<L>> Rules<L, R> {
    #[inline]
    pub(super) fn of(&self, term: &Fix<L>) -> R {
        let unfold = |term: &Fix<L>| match (self.declared)(term).outlook() {
            Outlook::Unfolds(plain) => Some(plain),
            _ => None,
        };
        match self.labelling.and_then(|label| label(term, &unfold)) {
            Some(labelled) => R::unfolding("labels", labelled),
            None => (self.declared)(term),
        }
    }
}

impl<L: Syntax, R: Description<L>> Program<L, R> {
    /// The program under the rules that the algebra `Alg` gives.
    pub(super) fn new<Alg: Default>(engine: Engine, tree: &Fix<L>) -> Result<Self, Unsupported>
    where
        L: Junction<Alg, Fix<L>, R> + Junction<Direct, Denotation>,
    {
        let declared = match (0..L::RULES).any(|index| L::rule(index).sort.is_own()) {
            true => with_own_sorts_unfolded::<Alg, L, R>,
            false => declared::<Alg, L, R>,
        };
        let denote: Denote<L> = |expression, direct| direct.denote(expression);
        let found = Survey::of(tree, &|term| declared(term).outlook());
        let (mut refused, mut calls_directly) = (found.refused, false);
        if engine.evaluates_directly && found.has_statement_in_expression {
            let mut direct = Direct::new();
            for expression in &found.expressions {
                denote(expression, &mut direct);
            }
            calls_directly = direct.has_routines();
            let in_body = |body| {
                let mut direct = Direct::new();
                denote(body, &mut direct);
                direct.refused
            };
            let mut bodies = found.bodies.iter().filter(|_| calls_directly);
            refused = refused
                .or(direct.refused)
                .or_else(|| bodies.find_map(in_body));
        }
        let halting = found
            .halts
            .then(|| Kernel::Label(HALT.into(), tree.clone()));
        let halting = halting.and_then(|whole| convert::<Kernel, L, _>(whole).ok());
        let labelling = found.labelling;
        let program = Self {
            tree: halting.map_or_else(|| tree.clone(), Fix::wrap),
            calls_directly,
            rules: Rules {
                declared,
                labelling,
            },
            variables: Vec::from_iter(found.variables),
            denote,
        };
        Unsupported::check(engine.name, refused, program)
    }
}

/// The rules that the algebra of the term's fragment gives.
fn declared<Alg: Default, L: Junction<Alg, Fix<L>, R>, R>(term: &Fix<L>) -> R {
    L::dispatch(&mut Alg::default(), L::map_ref(term.layer(), Fix::clone))
}

/// Like [`declared`], but sugar unfolds together with its children of user-defined sorts. Such a
/// child is valid only inside its sugar, so a configuration that kept one could not be printed.
fn with_own_sorts_unfolded<Alg: Default, L, R: Description<L>>(term: &Fix<L>) -> R
where
    L: Syntax + Junction<Alg, Fix<L>, R>,
{
    let rules = declared::<Alg, L, R>(term);
    let Outlook::Unfolds(_) = rules.outlook() else {
        return rules;
    };
    let unfold = |part: &Fix<L>| match declared::<Alg, L, R>(part).outlook() {
        Outlook::Unfolds(plain) => Some(plain),
        _ => None,
    };
    L::dispatch(&mut Alg::default(), without_own_sorts(term, &unfold))
}

/// The top layer, with each child of a user-defined sort unfolded from its leaves up.
fn without_own_sorts<L: Syntax>(
    term: &Fix<L>,
    unfold: loop_labels::Unfold<'_, L>,
) -> L::Layer<Fix<L>> {
    let close = |layer| {
        let part = Fix::wrap(layer);
        unfold(&part).unwrap_or(part)
    };
    term.layer_with(&mut |child| {
        let open = |part| match rule_of::<L, _>(Fix::layer(part)).sort.is_own() {
            true => Either::Right(Fix::borrowed_layer(part)),
            false => Either::Left(Fix::clone(part)),
        };
        refold::<L, _, _>(child, open, close)
    })
}

impl<L: Signature, R> Program<L, R> {
    pub(super) fn world<'io>(&self, start: &State, options: Options<'io>) -> World<'io, L> {
        World::new(&self.variables, self.denote, start, options)
    }
}

/// One of the operational semantics.
pub(super) struct Engine {
    pub(super) name: &'static str,
    /// Whether it takes the value of a whole expression from the direct semantics.
    pub(super) evaluates_directly: bool,
}

/// The rule for sugar: the term becomes its expansion, by a rule named after its constructor.
pub(super) fn unfold<F: Desugar<Into: Within<L>>, L: Signature, R: Description<L>>(
    layer: F::Layer<Fix<L>>,
) -> R {
    R::unfolding(
        F::name(&layer),
        F::expand(layer, |layer| Fix::wrap(F::Into::widen(layer))),
    )
}

/// What remains of `repeat s until b` after `s`: `if b then skip else repeat s until b`.
pub(super) fn after_repeat<L: HasCore + Has<Loops>>(s: &Fix<L>, b: &Fix<L>) -> Fix<L> {
    let again = Fix::inject(Loops::Repeat(s.clone(), b.clone()));
    Fix::inject(If(b.clone(), Fix::inject(Skip), again))
}

/// What remains of a `for` once `x` has its first value: `while x <= last do (s; x := x + 1)`.
pub(super) fn counting<L: HasCore>(x: &Var, last: Int, s: Fix<L>) -> Fix<L> {
    let (counter, numeral) = (Fix::<L>::inject(Variable(x.clone())), |n| {
        Fix::inject(Numeral(n))
    });
    let increment = Fix::inject(Assign(
        x.clone(),
        Fix::inject(Add(counter.clone(), numeral(1.into()))),
    ));
    let within = Fix::inject(Compare::AtMost(counter, numeral(last)));
    Fix::inject(WhileDo(within, Fix::inject(Seq(s, increment))))
}

/// Does a `write` or a `print`, and gives the name of its rule.
pub(super) fn output<L: Signature>(
    layer: &Write<Fix<L>>,
    world: &mut World<'_, L>,
) -> Result<&'static str, Stop> {
    let output = layer.clone().into_output();
    let value = match &output.operand {
        Some(b) if output.is_truth => world.truth(b)?.into(),
        Some(a) => world.value(a)?,
        None => Value::Unit,
    };
    world.store.write_value(value, &output.text)?;
    Ok(output.rule)
}

/// Does a statement of [`Arrays`], and gives the name of its rule.
pub(super) fn array_statement<L: Signature>(
    layer: Arrays<Fix<L>>,
    world: &mut World<'_, L>,
) -> Result<&'static str, Stop> {
    let rule = if matches!(layer, Arrays::Set(..)) {
        "update"
    } else {
        "array"
    };
    let (access, a, operands) =
        Arrays::try_map(layer, |e| world.int(&e))?.into_access(|| Int::ZERO);
    world.access(access, &a, &operands).map(|_| rule)
}
