//! What a triple can call: the functions that it defines, and those that stand for operators.

use std::sync::LazyLock;

use super::Function;
use super::assertion::{Annotated, Number, Tree, nodes};
use super::encoding::{as_call, call};
use super::written::operators_of;
use crate::aexp;
use crate::extended::Power;
use crate::runtime::sorting;
use crate::runtime::{Int, Kind, Meter, Name, Operator, Stop, Value, Var};
use crate::syntax::fragments::FACTORIAL;
use crate::syntax::well_sorted;

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Functions {
    /// In source order. A definition with the name of an operator's function describes that
    /// function.
    pub(super) defined: Vec<Function>,
    /// Sorted by name, so that equal triples have equal lists.
    pub(super) of_operators: Vec<OperatorFunction>,
}

/// A function on integers that stands for an operator. True is 1 and false is 0.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct OperatorFunction {
    pub(super) name: Name,
    pub(super) operator: Operator,
    /// Whether this is the `_raises` function, which tells if the operator raises an exception.
    pub(super) tells_raising: bool,
}

impl OperatorFunction {
    /// The function for the operator's value. If the operator takes or returns truth values, the
    /// function has other sorts, and needs the suffix `_int` so that a printed call parses again.
    pub(super) fn value(operator: Operator) -> Self {
        let has_truth =
            operator.result() == Kind::Truth || operator.operands().contains(&Kind::Truth);
        let suffix = if has_truth { "_int" } else { "" };
        Self {
            name: format!("{}{suffix}", operator.name()).into(),
            operator,
            tells_raising: false,
        }
    }

    /// The one that tells whether the operator raises an exception, if it can.
    pub(super) fn raising(operator: Operator) -> Option<Self> {
        operator.can_fail().then(|| Self {
            name: format!("{}_raises", operator.name()).into(),
            operator,
            tells_raising: true,
        })
    }

    pub(super) fn all(operator: Operator) -> impl Iterator<Item = Self> {
        std::iter::once(Self::value(operator)).chain(Self::raising(operator))
    }

    pub(super) fn arity(&self) -> usize {
        self.operator.operands().len()
    }

    /// Its value by the operator's Rust function, if that gives one within the meter's limits.
    pub(super) fn evaluate(&self, meter: &Meter, arguments: &[Int]) -> Option<Int> {
        let operand = |(kind, n): (&Kind, &Int)| match kind {
            Kind::Integer => Value::from(n.clone()),
            Kind::Truth => Value::from(!n.is_zero()),
        };
        let operands = Vec::from_iter(self.operator.operands().iter().zip(arguments).map(operand));
        match (self.operator.apply(meter, &operands), self.tells_raising) {
            (Ok(_), true) => Some(0.into()),
            (Err(Stop::Failure(_)), true) => Some(1.into()),
            (Ok(Value::Int(n)), false) => Some(n),
            (Ok(truth), false) => Some(u8::from(bool::try_from(truth).ok()?).into()),
            (Err(_), _) => None,
        }
    }
}

/// Whether this is the `**` of the extended language.
pub(super) fn is_power(operator: Operator) -> bool {
    static POWER: LazyLock<Option<Operator>> = LazyLock::new(|| operators_of::<Power>().next());
    Some(operator) == *POWER
}

fn standard() -> [Function; 3] {
    let (n, less) = (["n"].map(Var::new), aexp!(in Annotated; n - 1).into_fix());
    let (both, smaller): (_, Number) = (
        ["b", "n"].map(Var::new),
        well_sorted(call(FACTORIAL, [less])),
    );
    [
        Function::new(
            FACTORIAL,
            n.into(),
            aexp!(in _; if n <= 0 then 1 else n * #smaller),
        ),
        Function::new(
            "power",
            both.to_vec(),
            aexp!(in _; if n <= 0 then 1 else b * power(b, n - 1)),
        ),
        Function::new(
            "power_raises",
            both.into(),
            aexp!(in _; if n < 0 then 1 else 0),
        ),
    ]
}

impl Functions {
    pub(super) fn add_operator(&mut self, operator: Operator) {
        let known = &mut self.of_operators;
        if !known.iter().any(|each| each.operator == operator) {
            known.extend(OperatorFunction::all(operator));
            sorting::sort_by(known, |a, b| a.name.as_str().cmp(b.name.as_str()));
        }
    }

    /// Adds the function. One with an operator's own name defines the function for its value.
    pub(super) fn define(&mut self, mut function: Function) {
        let mut operators = self.of_operators.iter().map(|each| each.operator);
        if self.of_operator(&function.name).is_none()
            && let Some(operator) = operators.find(|each| each.name() == function.name.as_str())
        {
            function.name = OperatorFunction::value(operator).name;
        }
        self.defined.push(function);
    }

    /// Defines `x!` and `a ** b` where these terms use them, unless the triple describes the
    /// latter.
    pub(super) fn define_standard(&mut self, terms: &[&Tree]) {
        let bodies = self.defined.iter().map(|function| function.body.as_fix());
        let mut all = terms.iter().copied().chain(bodies).flat_map(nodes);
        let has_factorial = all.any(|node| matches!(as_call(node), Some((FACTORIAL, _))));
        let has_power = self.of_operators.iter().any(|each| is_power(each.operator));
        let [factorial, power, raises] = standard();
        let wanted = [
            (factorial, has_factorial),
            (power, has_power),
            (raises, has_power),
        ];
        let missing = wanted
            .into_iter()
            .filter(|(function, is_used)| *is_used && self.definition(&function.name).is_none());
        let missing = Vec::from_iter(missing.map(|(function, _)| function));
        self.defined.splice(..0, missing);
    }

    /// Whether this is one of the [standard definitions](Self::define_standard), which are not
    /// printed.
    pub(super) fn is_standard(function: &Function) -> bool {
        standard().contains(function)
    }

    pub(super) fn definition(&self, name: &Name) -> Option<&Function> {
        self.defined.iter().find(|each| each.name == *name)
    }

    pub(super) fn of_operator(&self, name: &Name) -> Option<&OperatorFunction> {
        self.of_operators.iter().find(|each| each.name == *name)
    }

    /// The function that tells whether a call of this one raises an exception, if it can.
    pub(super) fn raising(&self, name: &Name) -> Option<Name> {
        let called = self.of_operator(name).filter(|each| !each.tells_raising)?;
        Some(OperatorFunction::raising(called.operator)?.name)
    }
}
