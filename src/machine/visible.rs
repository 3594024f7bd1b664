//! What the abstract machines show of their configurations.

use std::fmt;

use super::Operands;
use crate::runtime::{Console, RunError, State};
use crate::scheme::Span;

/// The view of a machine that a trace needs.
pub(crate) trait Visible<'io> {
    /// Whether its configurations show a memory rather than a state.
    const HAS_MEMORY: bool;

    fn step(&mut self) -> Result<bool, RunError>;

    fn state(&self) -> State;

    fn operands(&self) -> &Operands<'io>;

    fn console(&mut self) -> &mut Console<'io>;

    /// Writes the control part of the configuration: the remaining code, or the program counter and
    /// the next instruction.
    fn write_control(&self, out: &mut dyn fmt::Write) -> fmt::Result;

    /// A key for the control part. Two keys are equal only if the same code remains to run.
    fn control(&self) -> Vec<usize>;

    /// Where the construct that the next instruction belongs to was read from, if that is known.
    fn source(&self) -> Option<Span> {
        None
    }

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

/// Joins the items with `:`, or gives `ε` if there are none.
pub(crate) fn joined(items: impl Iterator<Item = impl ToString>) -> String {
    let items = Vec::from_iter(items.map(|item| item.to_string()));
    if items.is_empty() {
        "ε".to_owned()
    } else {
        items.join(":")
    }
}
