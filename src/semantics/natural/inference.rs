//! The type in which a fragment describes its natural rules.

use std::rc::Rc;
use std::sync::Arc;

use crate::runtime::{Catches, Header, Name, Stop, Var};
use crate::scheme::{Fix, Signature};
use crate::semantics::World;
use crate::semantics::operational::loop_labels::Labelling;
use crate::semantics::operational::{Description, Outlook};

/// The rules that may conclude one statement. It only describes them, so making one has no effect.
pub struct Inference<L: Signature>(pub(super) Rc<Kind<L>>);

type Decide<L> = dyn Fn(&mut World<'_, L>) -> Result<Inference<L>, Stop>;

pub(super) enum Kind<L: Signature> {
    By(&'static str, Vec<Fix<L>>),
    When(Box<Decide<L>>),
    Either(Inference<L>, Inference<L>),
    Catch {
        rules: [&'static str; 2],
        body: Fix<L>,
        catches: Catches,
        handler: Option<Fix<L>>,
    },
    Jump(Name, Labelling<L>),
    Block {
        /// `None` for a construct that declares only routines.
        variables: Option<Arc<[(Var, Fix<L>)]>>,
        routines: Vec<(Header, Fix<L>)>,
        body: Fix<L>,
    },
    Call(Name, Vec<Fix<L>>),
    /// A call within an expression.
    Apply,
    Unfold(&'static str, Fix<L>),
    Refuse(&'static str),
}

impl<L: Signature> Inference<L> {
    /// The rule `name`, whose premises are these statements. Each starts in the final state of the
    /// one before it.
    pub fn by(name: &'static str, premises: impl IntoIterator<Item = Fix<L>>) -> Self {
        Self::new(Kind::By(name, Vec::from_iter(premises)))
    }

    /// Calls `decide`, which may read or change the world, to select the rule. If it returns an
    /// error there is no derivation, unless the error is an exception that is caught.
    pub fn when(decide: impl Fn(&mut World<'_, L>) -> Result<Self, Stop> + 'static) -> Self {
        Self::new(Kind::When(Box::new(decide)))
    }

    /// Either of two rules: a choice in the [`Schedule`](crate::Schedule).
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self::new(Kind::Either(self, other))
    }

    /// The first rule if `body` does not raise `exception` (any, for `None`); the second, with
    /// `handler` as another premise, if it does.
    pub fn catching(
        rules: [&'static str; 2],
        body: Fix<L>,
        exception: Option<Name>,
        handler: Fix<L>,
    ) -> Self {
        Self::new(Kind::Catch {
            rules,
            body,
            catches: Catches::Exception(exception),
            handler: Some(handler),
        })
    }

    /// The first rule if `body` does not jump to `label`; the second, with any `landing` as another
    /// premise, if it does.
    pub fn receiving(
        rules: [&'static str; 2],
        body: Fix<L>,
        label: Name,
        landing: Option<Fix<L>>,
    ) -> Self {
        Self::new(Kind::Catch {
            rules,
            body,
            catches: Catches::Jump(Some(label)),
            handler: landing,
        })
    }

    /// `[block]`: the declarations in order, by `[var]` and `[none]`, and then `body`.
    pub fn block(
        variables: Vec<(Var, Fix<L>)>,
        procedures: Vec<(Name, Fix<L>)>,
        body: Fix<L>,
    ) -> Self {
        Self::new(Kind::Block {
            variables: Some(variables.into()),
            routines: (procedures
                .into_iter()
                .map(|(p, s)| (Header::procedure(p, []), s)))
            .collect(),
            body,
        })
    }

    /// `[call]`: the body of the procedure that is in scope.
    pub fn call(procedure: Name) -> Self {
        Self::new(Kind::Call(procedure, Vec::new()))
    }

    /// For an expression, which has no rule here: a [`World`] evaluates it.
    pub fn expression() -> Self {
        Self::when(|_| {
            Err(crate::runtime::Failure::Stuck("an expression stands for a statement").into())
        })
    }

    /// For a construct that has no rule in this semantics. A program that has it is refused.
    pub fn refuse(construct: &'static str) -> Self {
        Self::new(Kind::Refuse(construct))
    }

    pub(super) fn new(kind: Kind<L>) -> Self {
        Self(Rc::new(kind))
    }
}

impl<L: Signature> Description<L> for Inference<L> {
    fn outlook(&self) -> Outlook<L> {
        match &*self.0 {
            Kind::Refuse(construct) => Outlook::Refused(construct),
            Kind::Unfold(_, plain) => Outlook::Unfolds(plain.clone()),
            Kind::Jump(label, labelling) => Outlook::Jumps(label.clone(), *labelling),
            Kind::Block { routines, .. } => {
                Outlook::Declares(routines.iter().map(|(_, body)| body.clone()).collect())
            }
            Kind::Apply => Outlook::Applies,
            _ => Outlook::Plain,
        }
    }

    fn unfolding(name: &'static str, plain: Fix<L>) -> Self {
        Self::new(Kind::Unfold(name, plain))
    }
}

impl<L: Signature> Clone for Inference<L> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
