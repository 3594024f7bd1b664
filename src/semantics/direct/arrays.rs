//! The direct meanings of the array operations.

use super::closure::Typed;
use super::{Denotation, Direct, Store};
use crate::runtime::{Access, Int, Kind, Slot, Stop};

impl Denotation {
    /// The variable's slot, if this is a plain variable. No other expression can yield an array.
    pub(in crate::semantics) fn as_variable(&self) -> Option<Slot> {
        match self.closure_of()? {
            Typed::<Int>::Variable(slot) => Some(*slot),
            _ => None,
        }
    }
}

impl Direct {
    pub(super) fn access(
        &mut self,
        access: Access,
        a: Slot,
        operands: Vec<Denotation>,
    ) -> Denotation {
        let closures = operands.iter().map(Denotation::fusible::<Int>);
        let Some::<Vec<_>>(closures) = closures.collect() else {
            // Operands that are not closures are evaluated into variables first.
            let (waiting, variables) =
                self.put_aside(&vec![Kind::Integer; operands.len()], operands);
            let declare = |body, (slot, operand)| Denotation::declare(slot, operand, body);
            return (waiting.into_iter()).rfold(self.access(access, a, variables), declare);
        };
        let (heights, operands): (Vec<_>, Vec<_>) = closures.into_iter().unzip();
        let (height, span) = (1 + heights.into_iter().max().unwrap_or(0), self.span);
        match (access, operands.as_slice()) {
            (Access::Get, [index]) => {
                let index = index.clone();
                Denotation::fused(height, move |s| {
                    let index = index.call(s)?;
                    Ok(s.blame(span, s.cell(a, &index))?)
                })
            }
            (Access::Set, [index, value]) => {
                let (index, value) = (index.clone(), value.clone());
                Denotation::fused(height, move |s| {
                    let (index, value) = (index.call(s)?, value.call(s)?);
                    let done = s.set_cell(a, &index, value);
                    Ok(s.blame(span, done)?)
                })
            }
            _ => {
                let apply = move |s: &mut Store<'_>| -> Result<_, Box<Stop>> {
                    let values = operands.iter().map(|operand| operand.call(s));
                    let values = values.collect::<Result<Vec<_>, _>>()?;
                    let result = s.access(access, a, &values);
                    Ok(s.blame(span, result)?)
                };
                match access.is_expression() {
                    true => Denotation::fused(height, move |s| Ok(Int::try_from(apply(s)?)?)),
                    false => Denotation::fused(height, move |s| apply(s).map(drop)),
                }
            }
        }
    }
}
