use std::collections::LinkedList;

use super::instruction::{Flat, Instructions, Note, Role};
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
    flat: LinkedList<(Flat, Note)>,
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
        if let Some((_, note)) = self.flat.front_mut() {
            note.span = span;
        }
        self
    }

    /// The code, with this role for its first instruction.
    pub(super) fn playing(mut self, role: Role) -> Self {
        if let Some((_, note)) = self.flat.front_mut() {
            note.role = role;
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
                .map(|instruction| (instruction.clone(), Note::default()))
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
        whole.flat.push_front((head, Note::default()));
        whole
    }
}

impl From<&Code> for Assembly {
    fn from(code: &Code) -> Self {
        let mut assembly = Self::from_flat(code.flat());
        assembly
            .flat
            .iter_mut()
            .enumerate()
            .for_each(|(at, (_, note))| *note = code.note(at));
        assembly
    }
}

impl From<Assembly> for Code {
    fn from(assembly: Assembly) -> Self {
        let (mut flat, mut notes) = (Vec::with_capacity(assembly.flat.len()), Vec::new());
        for (instruction, note) in assembly.flat {
            notes.extend((note != Note::default()).then_some((flat.len(), note)));
            flat.push(instruction);
        }
        Self::new(flat, notes)
    }
}
