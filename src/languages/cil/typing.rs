//! The typing rules, a fragment at a time.

use std::fmt;

use catawhile::Name;
use catawhile::fragments::{Add, Mul, Numeral, Seq, Skip};
use catawhile::prelude::*;
use catawhile::render::{Rung, Tree, excerpt};
use catawhile::scheme::Either;

use super::super::IllFormed;
use super::{Cil, Command, Location, Test, store};
use Type::{Boolexp, Comm, Intexp, Intloc};

/// The type of a phrase.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Type {
    /// Of a numeral. As an expression it is an `intexp`.
    Int,
    /// Of a location.
    Intloc,
    /// Of an expression that gives an integer.
    Intexp,
    /// Of an expression that gives a truth value.
    Boolexp,
    /// Of a command.
    Comm,
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// One node of a typing tree.
#[derive(Signature, Debug)]
pub(super) struct Judgement<K = ()> {
    /// A location is no term, so it is kept by name.
    subject: Either<Name, Fix<Cil>>,
    pub(super) ty: Type,
    premises: Vec<K>,
}

type Typing = Fix<Judgement>;

/// The typing tree, and the highest location in it.
pub(super) fn derive(phrase: &Fix<Cil>) -> Result<(Typing, usize), IllFormed> {
    let mut highest = 0;
    let typing = phrase.cata_at(|span, layer| {
        let layer = Cil::try_map(layer, |typing: Result<Typing, IllFormed>| typing)?;
        let subject =
            Fix::<Cil>::wrap_at(span, Cil::map_ref(&layer, |typing| term(typing).clone()));
        let (ty, premises) = rule(layer, |name| {
            let reason = || format!("`{name}` is not a location: those are `loc1`, `loc2`, …");
            highest = store::number(name.as_str())
                .ok_or_else(|| IllFormed::new(span, reason()))?
                .max(highest);
            Ok(axiom(Either::Left(name), Intloc))
        })?;
        Ok(Fix::wrap(Judgement {
            subject: Either::Right(subject),
            ty,
            premises,
        }))
    })?;
    Ok((typing, highest))
}

/// A layer's type, and the premises that show it.
fn rule(
    layer: <Cil as Signature>::Layer<Typing>,
    mut location: impl FnMut(Name) -> Result<Typing, IllFormed>,
) -> Result<(Type, Vec<Typing>), IllFormed> {
    junction!(
        |numeral: Numeral| Ok((
            Intexp,
            vec![axiom(Either::Right(Fix::inject(numeral)), Type::Int)]
        )),
        |Add(e1, e2)| given("+", [(e1, Intexp), (e2, Intexp)], Intexp),
        |Mul(e1, e2)| given("*", [(e1, Intexp), (e2, Intexp)], Intexp),
        |Skip| Ok((Comm, Vec::new())),
        |Seq(c1, c2)| given(";", [(c1, Comm), (c2, Comm)], Comm),
        |layer: Location<Typing>| match layer {
            Location::Content(l) => given("@", [(location(l)?, Intloc)], Intexp),
            Location::Update(l, e) => given(":=", [(location(l)?, Intloc), (e, Intexp)], Comm),
        },
        |layer: Test<Typing>| match layer {
            Test::True | Test::False => Ok((Boolexp, Vec::new())),
            Test::Not(e) => given("~", [(e, Boolexp)], Boolexp),
            Test::Equal(e1, e2) => {
                let both = e1.layer().ty;
                given("=", [(e1, both), (e2, both)], Boolexp)
            }
        },
        |layer: Command<Typing>| match layer {
            Command::If(e, c1, c2) => given("if", [(e, Boolexp), (c1, Comm), (c2, Comm)], Comm),
            Command::While(e, c) => given("while", [(e, Boolexp), (c, Comm)], Comm),
        },
    )(layer)
}

/// `ty`, if each premise has the type beside it.
fn given<const N: usize>(
    construct: &str,
    premises: [(Typing, Type); N],
    ty: Type,
) -> Result<(Type, Vec<Typing>), IllFormed> {
    if let Some((premise, needed)) = premises
        .iter()
        .find(|(premise, needed)| premise.layer().ty != *needed)
    {
        let (phrase, found) = (term(premise), premise.layer().ty);
        let reason = format!(
            "`{construct}` needs {needed} here, but `{}` is {found}",
            excerpt(phrase)
        );
        return Err(IllFormed::new(phrase.span(), reason));
    }
    Ok((ty, premises.map(|(premise, _)| premise).into()))
}

fn axiom(subject: Either<Name, Fix<Cil>>, ty: Type) -> Typing {
    Fix::wrap(Judgement {
        subject,
        ty,
        premises: Vec::new(),
    })
}

fn term(typing: &Typing) -> &Fix<Cil> {
    typing
        .layer()
        .subject
        .as_ref()
        .expect_right("a child is a term")
}

pub(super) fn tree(typing: &Typing, limits: &Limits) -> Tree {
    Tree::unfold(typing, limits, |typing| {
        let Judgement {
            subject,
            ty,
            premises,
        } = typing.layer();
        let subject = subject.as_ref().either(Name::to_string, excerpt);
        Rung::new(format!("{subject} : {ty}"), premises)
    })
}
