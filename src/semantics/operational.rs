//! What the natural and the small-step semantics share.

use std::collections::{BTreeSet, HashMap};

use super::direct::{Denotation, Direct};
use super::world::{Denote, World, address};
use crate::runtime::{Int, Options, State, Stop, Unsupported, Var};
use crate::scheme::{Fix, Has, Junction, Signature, Within};
use crate::syntax::fragments::{
    Add, Assign, Compare, If, Loops, Numeral, Seq, Skip, Variable, WhileDo, Write,
};
use crate::syntax::rule::Field;
use crate::syntax::{Desugar, HasCore, Syntax};

/// A term, and the rule of type `R` for any term of its language.
pub(super) struct Program<L: Signature, R> {
    pub(super) tree: Fix<L>,
    pub(super) rule: fn(&Fix<L>) -> R,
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

/// What must be known of a term's rule before a run.
pub(super) enum Outlook<L: Signature> {
    Plain,
    Refused(&'static str),
    /// The term is sugar, and unfolds to this.
    Unfolds(Fix<L>),
}

impl<L: Syntax, R> Program<L, R> {
    pub(super) fn new<Rules: Default>(
        engine: &'static str,
        tree: &Fix<L>,
        outlook: fn(R) -> Outlook<L>,
    ) -> Result<Self, Unsupported>
    where
        L: Junction<Rules, Fix<L>, R> + Junction<Direct, Denotation>,
    {
        let rule = |tree: &Fix<L>| {
            L::dispatch(&mut Rules::default(), L::map_ref(tree.layer(), Fix::clone))
        };
        let (variables, refused) = survey(tree, |term| outlook(rule(term)));
        let program = Self {
            tree: tree.clone(),
            rule,
            variables: Vec::from_iter(variables),
            denote: |expression, direct| direct.denote(expression),
        };
        Unsupported::check(engine, refused, program)
    }

    pub(super) fn world<'io>(&self, start: &State, options: Options<'io>) -> World<'io, L> {
        World::new(&self.variables, self.denote, start, options)
    }
}

/// The variables of a term and of what its sugar unfolds to, and the first construct that is refused.
fn survey<L: Syntax>(
    tree: &Fix<L>,
    outlook: impl Fn(&Fix<L>) -> Outlook<L>,
) -> (BTreeSet<Var>, Option<&'static str>) {
    let (mut variables, mut refused, mut fields) = (BTreeSet::new(), None, Vec::new());
    // The children of sugar turn up again in what it unfolds to. Holding them keeps their addresses theirs.
    let mut surveyed = HashMap::new();
    let (mut pending, mut children) = (vec![(tree.clone(), false)], Vec::new());
    while let Some((term, is_open)) = pending.pop() {
        if !is_open {
            if !surveyed.contains_key(&address(&term)) {
                L::map_ref(term.layer(), |child| children.push(child.clone()));
                pending.push((term, true));
                pending.extend(children.drain(..).rev().map(|child| (child, false)));
            }
            continue;
        }
        L::split(L::map_ref(term.layer(), |_| ()), &mut fields);
        variables.extend(fields.drain(..).filter_map(|field| match field {
            Field::Var(var) => Some(var),
            _ => None,
        }));
        match outlook(&term) {
            Outlook::Plain => {}
            Outlook::Refused(construct) => refused = refused.or(Some(construct)),
            Outlook::Unfolds(plain) => {
                L::map_ref(term.layer(), |child| {
                    surveyed.insert(address(child), child.clone())
                });
                pending.push((plain, false));
            }
        }
    }
    (variables, refused)
}

/// The name of a sugared layer's constructor, and what it is short for.
pub(super) fn unfold<F: Desugar<Into: Within<L>>, L: Signature>(
    layer: F::Layer<Fix<L>>,
) -> (&'static str, Fix<L>) {
    (
        F::name(&layer),
        F::expand(layer, |layer| Fix::wrap(F::Into::widen(layer))),
    )
}

/// `repeat s until b` is `s` and then this.
pub(super) fn after_repeat<L: HasCore + Has<Loops>>(s: &Fix<L>, b: &Fix<L>) -> Fix<L> {
    let again = Fix::inject(Loops::Repeat(s.clone(), b.clone()));
    Fix::inject(If(b.clone(), Fix::inject(Skip), again))
}

/// `for` is this once `x` has its first value: `while x <= last do (s; x := x + 1)`.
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

/// The name of the rule for a `write` or a `print`, and the text, whose operand `world` evaluates.
pub(super) fn output<L: Signature>(
    layer: &Write<Fix<L>>,
    world: &mut World<'_, L>,
) -> Result<(&'static str, String), Stop> {
    Ok(match layer {
        Write::Int(a) => ("write", world.int(a)?.to_string()),
        Write::Bool(b) => ("write", world.truth(b)?.to_string()),
        Write::Text(text) => ("write", text.clone()),
        Write::Line => ("writeln", "\n".to_owned()),
        Write::IntLine(a) => ("print", format!("{}\n", world.int(a)?)),
        Write::BoolLine(b) => ("print", format!("{}\n", world.truth(b)?)),
        Write::TextLine(text) => ("print", format!("{text}\n")),
    })
}
