//! The typing rules, a fragment at a time.

use std::fmt;

use catawhile::Name;
use catawhile::fragments::{Add, Mul, Numeral, Seq, Skip};
use catawhile::prelude::*;
use catawhile::render::{Rung, Tree, excerpt};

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

/// The subject of a typing judgement. A location is not a term, so it is held by name.
enum Subject<'p> {
    Location(Name),
    Phrase(&'p Fix<Cil>),
}

/// The one rule for a phrase: it has the type `gives` if each premise has the type beside it.
struct TypingRule<'p> {
    construct: &'static str,
    premises: Vec<(Subject<'p>, Type)>,
    gives: Type,
}

fn rule(phrase: &Fix<Cil>) -> TypingRule<'_> {
    use Subject::Phrase as Of;
    let given = |construct, premises, gives| TypingRule {
        construct,
        premises,
        gives,
    };
    junction!(
        |Numeral(_)| given("a numeral", vec![(Of(phrase), Type::Int)], Intexp),
        |Add(e1, e2)| given("+", vec![(Of(e1), Intexp), (Of(e2), Intexp)], Intexp),
        |Mul(e1, e2)| given("*", vec![(Of(e1), Intexp), (Of(e2), Intexp)], Intexp),
        |Skip| given("skip", vec![], Comm),
        |Seq(c1, c2)| given(";", vec![(Of(c1), Comm), (Of(c2), Comm)], Comm),
        |layer: Location<_>| match layer {
            Location::Content(l) => given("@", vec![(Subject::Location(l), Intloc)], Intexp),
            Location::Update(l, e) => given(
                ":=",
                vec![(Subject::Location(l), Intloc), (Of(e), Intexp)],
                Comm
            ),
        },
        |layer: Test<_>| match layer {
            Test::True | Test::False => given("a literal", vec![], Boolexp),
            Test::Not(e) => given("~", vec![(Of(e), Boolexp)], Boolexp),
            Test::Equal(e1, e2) => {
                let both = type_of(e1);
                given("=", vec![(Of(e1), both), (Of(e2), both)], Boolexp)
            }
        },
        |layer: Command<_>| match layer {
            Command::If(e, c1, c2) => given(
                "if",
                vec![(Of(e), Boolexp), (Of(c1), Comm), (Of(c2), Comm)],
                Comm
            ),
            Command::While(e, c) => given("while", vec![(Of(e), Boolexp), (Of(c), Comm)], Comm),
        },
    )(Cil::map_ref(phrase.layer(), |part| part))
}

/// The result type of the phrase's outermost construct, without checking its parts.
pub(super) fn type_of(phrase: &Fix<Cil>) -> Type {
    match phrase.project() {
        // The rule for `=` calls `type_of` on an operand, so answer here to avoid deep recursion.
        Some(Test::Equal(..)) => Boolexp,
        _ => rule(phrase).gives,
    }
}

/// Checks each part's rule, from the leaves up, and gives the highest location that is named.
pub(super) fn check(phrase: &Fix<Cil>) -> Result<usize, IllFormed> {
    let within = phrase.para(|layer| {
        let mut parts = Cil::children(layer).into_iter();
        parts.try_fold(
            0,
            |highest: usize, (part, within): (_, Result<usize, _>)| {
                Ok(highest.max(within?).max(check_premises(part)?))
            },
        )
    })?;
    Ok(within.max(check_premises(phrase)?))
}

/// Checks the premises of one phrase's rule, and returns the number of its own location, or 0.
fn check_premises(phrase: &Fix<Cil>) -> Result<usize, IllFormed> {
    let (
        TypingRule {
            construct,
            premises,
            ..
        },
        mut location,
    ) = (rule(phrase), 0);
    for (premise, needed) in premises {
        match premise {
            Subject::Location(name) => {
                let reason = || format!("`{name}` is not a location: those are `loc1`, `loc2`, …");
                location = store::number(name.as_str())
                    .ok_or_else(|| IllFormed::new(phrase.span(), reason()))?;
            }
            Subject::Phrase(part) if needed != Type::Int && type_of(part) != needed => {
                let (text, found) = (excerpt(part), type_of(part));
                let reason = format!("`{construct}` needs {needed} here, but `{text}` is {found}");
                return Err(IllFormed::new(part.span(), reason));
            }
            Subject::Phrase(_) => {}
        }
    }
    Ok(location)
}

/// The typing tree of a phrase that was checked.
pub(super) fn tree(phrase: &Fix<Cil>, limits: &Limits) -> Tree {
    let root = (Subject::Phrase(phrase), type_of(phrase));
    Tree::unfold(root, limits, |(subject, ty)| match subject {
        Subject::Location(name) => Rung::new(format!("{name} : {ty}"), []),
        Subject::Phrase(numeral) if ty == Type::Int => {
            Rung::new(format!("{} : {ty}", excerpt(numeral)), [])
        }
        Subject::Phrase(part) => {
            Rung::new(format!("{} : {ty}", excerpt(part)), rule(part).premises)
        }
    })
}
