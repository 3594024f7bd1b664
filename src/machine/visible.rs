use std::fmt;

use super::Operands;
use crate::runtime::{Console, RunError, State};

/// What a trace needs of a machine.
pub(crate) trait Visible<'io> {
    /// Whether its configurations show a memory, and not a state.
    const HAS_MEMORY: bool;

    fn step(&mut self) -> Result<bool, RunError>;

    fn state(&self) -> State;

    fn operands(&self) -> &Operands<'io>;

    fn console(&mut self) -> &mut Console<'io>;

    /// Writes what is left to do, which starts with the next instruction but for a counter.
    fn write_control(&self, out: &mut dyn fmt::Write) -> fmt::Result;

    /// Equal only where the same is left to do.
    fn control(&self) -> Vec<usize>;

    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Operands { stack, store, .. } = self.operands();
        f.write_str("⟨")?;
        self.write_control(f)?;
        let last = if Self::HAS_MEMORY {
            joined(store.contents.values())
        } else {
            self.state().to_string()
        };
        write!(f, ", {}, {last}⟩", joined(stack.iter().rev()))
    }
}

/// With `:` between, or `ε`.
pub(crate) fn joined(items: impl Iterator<Item = impl ToString>) -> String {
    let items = Vec::from_iter(items.map(|item| item.to_string()));
    if items.is_empty() {
        "ε".to_owned()
    } else {
        items.join(":")
    }
}
