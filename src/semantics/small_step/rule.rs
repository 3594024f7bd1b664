//! The types in which a fragment describes its small-step rules.

use super::local::Local;
use crate::runtime::{Catches, Failure, Int, Name, Stop, Var};
use crate::scheme::{Fix, Signature};
use crate::semantics::World;
use crate::semantics::operational::loop_labels::Labelling;
use crate::semantics::operational::{Description, Outlook};

/// The name of a rule, and the term that it leads to; `None` if it ends the term.
pub type Conclusion<L> = (&'static str, Option<Fix<L>>);

pub(super) type Axiom<L> = Box<dyn FnOnce(&mut World<'_, L>) -> Result<Conclusion<L>, Stop>>;

/// The rules that apply to one term. It only describes them, so making one has no effect.
pub struct Rule<L: Signature>(pub(super) Kind<L>);

pub(super) enum Kind<L: Signature> {
    Axiom(Axiom<L>),
    Within(Box<Within<L>>),
    Either(Box<[Rule<L>; 2]>),
    /// The first rule if the variable holds an array, and otherwise the second.
    IfArray(Var, Box<[Rule<L>; 2]>),
    Unfold(&'static str, Fix<L>),
    Jump(Name, Labelling<L>),
    Refuse(&'static str),
}

impl<L: Signature + 'static> Rule<L> {
    /// A rule with no premise, which may use the world. An error leaves the term stuck, unless it
    /// is an exception that a term around it [catches](Within::catching).
    pub fn axiom(
        apply: impl FnOnce(&mut World<'_, L>) -> Result<Conclusion<L>, Stop> + 'static,
    ) -> Self {
        Self(Kind::Axiom(Box::new(apply)))
    }

    /// An axiom that leads to `next` and changes nothing.
    pub fn to(name: &'static str, next: Fix<L>) -> Self {
        Self::axiom(move |_| Ok((name, Some(next))))
    }

    /// An axiom that ends the term and changes nothing.
    pub fn end(name: &'static str) -> Self {
        Self::axiom(move |_| Ok((name, None)))
    }

    /// Either of two rules: a choice in the [`Schedule`](crate::Schedule).
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self(Kind::Either(Box::new([self, other])))
    }

    /// For a construct that has no rule in this semantics. A program that has it is refused.
    pub fn refuse(construct: &'static str) -> Self {
        Self(Kind::Refuse(construct))
    }

    /// For an expression, which takes no steps in the [`Structural`](super::Structural) semantics.
    pub fn expression() -> Self {
        Self::axiom(|_| Err(Failure::Stuck("an expression stands for a statement").into()))
    }
}

impl<L: Signature> Description<L> for Rule<L> {
    fn outlook(&self) -> Outlook<L> {
        match &self.0 {
            Kind::Refuse(construct) => Outlook::Refused(construct),
            Kind::Unfold(_, plain) => Outlook::Unfolds(plain.clone()),
            Kind::Jump(label, labelling) => Outlook::Jumps(label.clone(), *labelling),
            _ => Outlook::Plain,
        }
    }

    fn unfolding(name: &'static str, plain: Fix<L>) -> Self {
        Self(Kind::Unfold(name, plain))
    }
}

/// The rules whose premise is a step of one child. `into` makes them a [`Rule`].
///
/// Which rules a term has may depend on its children's constructors, but on nothing deeper.
pub struct Within<L: Signature> {
    pub(super) child: Fix<L>,
    pub(super) name: &'static str,
    pub(super) rebuild: Box<dyn Fn(Fix<L>, Local) -> Fix<L>>,
    pub(super) ending: Rule<L>,
    pub(super) handler: Option<(Catches, Conclusion<L>)>,
    pub(super) local: Option<(Var, Local)>,
    pub(super) is_atomic: bool,
}

impl<L: Signature + 'static> Within<L> {
    /// When `child` steps to another term, the rule `name` puts that in its place with `rebuild`.
    pub fn new(
        name: &'static str,
        child: Fix<L>,
        rebuild: impl Fn(Fix<L>) -> Fix<L> + 'static,
    ) -> Self {
        Self::with_value(name, child, None, move |child, _| rebuild(child))
    }

    /// Like [`new`](Self::new), but `child` steps in the scope of this local variable. `rebuild`
    /// gets the variable's new value, which is 0 if it has been assigned an array.
    pub fn local(
        name: &'static str,
        child: Fix<L>,
        local: (Var, Int),
        rebuild: impl Fn(Fix<L>, Int) -> Fix<L> + 'static,
    ) -> Self {
        let rebuild = move |child, value| match value {
            Local::Int(n) => rebuild(child, n),
            Local::Parked(_) => rebuild(child, Int::ZERO),
        };
        Self::with_value(name, child, Some((local.0, Local::Int(local.1))), rebuild)
    }

    /// When the child ends, this axiom gives the conclusion. By default the term ends too.
    #[must_use]
    pub fn ending(self, ending: Rule<L>) -> Self {
        Self { ending, ..self }
    }

    /// When the child raises `exception`, or any for `None`, the rule `name` leads to `handler`.
    #[must_use]
    pub fn catching(self, name: &'static str, exception: Option<Name>, handler: Fix<L>) -> Self {
        Self {
            handler: Some((Catches::Exception(exception), (name, Some(handler)))),
            ..self
        }
    }

    /// When the child jumps to `label`, the rule `name` leads to `landing`, or else ends the term.
    /// This takes the place of any [`catching`](Self::catching).
    #[must_use]
    pub fn receiving(self, name: &'static str, label: Name, landing: Option<Fix<L>>) -> Self {
        Self {
            handler: Some((Catches::Jump(Some(label)), (name, landing))),
            ..self
        }
    }

    /// All of the child's steps are together one step of the term.
    #[must_use]
    pub fn atomic(self) -> Self {
        Self {
            is_atomic: true,
            ..self
        }
    }

    pub(super) fn with_value(
        name: &'static str,
        child: Fix<L>,
        local: Option<(Var, Local)>,
        rebuild: impl Fn(Fix<L>, Local) -> Fix<L> + 'static,
    ) -> Self {
        Self {
            child,
            name,
            rebuild: Box::new(rebuild),
            ending: Rule::end(name),
            handler: None,
            local,
            is_atomic: false,
        }
    }
}

impl<L: Signature> From<Within<L>> for Rule<L> {
    fn from(within: Within<L>) -> Self {
        Self(Kind::Within(Box::new(within)))
    }
}
