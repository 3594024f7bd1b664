use std::collections::LinkedList;

use super::instruction::{Flat, Instructions};
use super::{Code, Instruction};
use crate::scheme::{Signature, Span};

/// Code that is being put together. Joining two pieces costs O(1), so compiling takes linear time
/// whatever the shape of the program. `into` makes it [`Code`].
///
/// ```
/// use catawhile::am::{Assembly, Code, Instruction};
///
/// let spin = Instruction::Loop(Instruction::True.into(), Instruction::Noop.into());
/// let code = Code::from(Assembly::from(Instruction::Noop).then(spin));
/// assert_eq!(code.to_string(), "NOOP:LOOP(TRUE,NOOP)");
/// ```
#[derive(Debug, Clone, Default)]
pub struct Assembly {
    flat: LinkedList<(Flat, Option<Span>)>,
    can_fail: bool,
}

impl Assembly {
    /// `self:next`
    #[must_use]
    pub fn then(mut self, next: impl Into<Self>) -> Self {
        self.append(next.into());
        self
    }

    /// Whether the code has an instruction that can make a run fail, such as `DIV`.
    pub fn can_fail(&self) -> bool {
        self.can_fail
    }

    /// The code, with this place for the failure of its first instruction.
    pub(super) fn at(mut self, span: Option<Span>) -> Self {
        if let Some((_, place)) = self.flat.front_mut() {
            *place = span;
        }
        self
    }

    fn append(&mut self, mut next: Self) {
        self.flat.append(&mut next.flat);
        self.can_fail |= next.can_fail;
    }

    pub(super) fn from_flat(flat: &[Flat]) -> Self {
        Self {
            flat: flat
                .iter()
                .map(|instruction| (instruction.clone(), None))
                .collect(),
            can_fail: flat.iter().any(Flat::can_fail),
        }
    }
}

impl From<Instruction<Assembly>> for Assembly {
    fn from(instruction: Instruction<Self>) -> Self {
        let mut whole = Self::default();
        let head = Instructions::map(instruction, |inner| {
            let length = inner.flat.len();
            whole.append(inner);
            length
        });
        whole.can_fail |= head.can_fail();
        whole.flat.push_front((head, None));
        whole
    }
}

impl From<&Code> for Assembly {
    fn from(code: &Code) -> Self {
        Self::from_flat(code.flat())
    }
}

impl From<Assembly> for Code {
    fn from(assembly: Assembly) -> Self {
        let placed = assembly.flat.iter().enumerate();
        let spans = placed
            .filter_map(|(index, (_, span))| Some((index, (*span)?)))
            .collect();
        Self::new(
            assembly
                .flat
                .into_iter()
                .map(|(instruction, _)| instruction)
                .collect(),
            spans,
        )
    }
}
