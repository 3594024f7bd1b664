//! The structural and the fine rules of arrays.

use super::fine::{number, value_literal};
use super::kernel::reduce_operand;
use super::rule::Kind;
use super::{Fine, Rule, Structural};
use crate::runtime::{Int, Stop, Var};
use crate::scheme::{Algebra, Fix, Has, Signature};
use crate::semantics::World;
use crate::semantics::operational::array_statement;
use crate::syntax::fragments::Arrays;
use crate::syntax::lookup::variable;
use crate::syntax::{HasCore, Syntax};

impl<L: Syntax> Algebra<Arrays, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, layer: Arrays<Fix<L>>) -> Rule<L> {
        Rule::axiom(move |s| Ok((array_statement(layer, s)?, None)))
    }
}

impl<L: HasCore + Has<Arrays>> Algebra<Arrays, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, layer: Arrays<Fix<L>>) -> Rule<L> {
        let [stepping, applying] = match layer {
            Arrays::List(..) | Arrays::Fill(..) => ["ARR-R", "ARR-N"],
            Arrays::Set(..) => ["UPD-R", "UPD-N"],
            Arrays::Get(..) => ["IDX-R", "IDX-N"],
            Arrays::Length(_) => ["LEN", "LEN"],
        };
        let (access, a, values) = Arrays::map_ref(&layer, number).into_access(|| Some(Int::ZERO));
        if let Some(next) = values.iter().position(Option::is_none) {
            return reduce_operand::<Arrays, L>(stepping, layer, next);
        }
        Rule::axiom(move |s| {
            let value = s.access(access, &a, &Vec::from_iter(values.into_iter().flatten()))?;
            let next = access.is_expression().then(|| value_literal(value));
            Ok((applying, next.transpose()?))
        })
    }
}

/// The fine rule of a statement that can take a whole array as its `operand`. No literal stands for
/// an array, so if the operand is a variable that holds one, `whole` does the statement in one
/// step.
pub(super) fn or_whole<L: Syntax>(
    operand: &Fix<L>,
    name: &'static str,
    whole: impl FnOnce(&mut World<'_, L>, &Var) -> Result<(), Stop> + 'static,
    otherwise: Rule<L>,
) -> Rule<L> {
    let Some(a) = variable(operand) else {
        return otherwise;
    };
    let array = a.clone();
    let whole = Rule::axiom(move |s| whole(s, &array).map(|()| (name, None)));
    Rule(Kind::IfArray(a, Box::new([whole, otherwise])))
}
