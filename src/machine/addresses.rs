//! Memory addresses for the variables of AM code.

use super::am::{self, Instruction};
use crate::runtime::{Slot, Slots, Var};

/// The address of each variable of some code. Addresses follow the order of first mention.
#[derive(Debug, Clone, Default)]
pub(super) struct Addresses {
    pub(super) slots: Slots,
    pub(super) variables: Vec<Var>,
}

impl Addresses {
    pub(super) fn of(code: &am::Code) -> Self {
        let mut addresses = Self::default();
        for instruction in code.flat() {
            let passed = match instruction {
                Instruction::Call(_, variables) | Instruction::Invoke(_, variables) => {
                    &variables[..]
                }
                _ => &[],
            };
            for var in instruction
                .variable()
                .into_iter()
                .chain(passed.iter().flatten())
            {
                if addresses.slots.of(var.clone()).0 == addresses.variables.len() {
                    addresses.variables.push(var.clone());
                }
            }
        }
        addresses
    }

    pub(super) fn slot(&self, var: &Var) -> Slot {
        self.slots.get(var).expect("the variable is the code's")
    }
}
