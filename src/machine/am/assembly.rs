use std::collections::{BTreeSet, LinkedList};

use super::instruction::{Flat, Instructions, Note};
use super::{Code, Instruction};
use crate::runtime::{Name, Var};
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
    has_effects: bool,
    /// The labels of the `EXIT`s that it does not receive, if it has had any.
    #[allow(clippy::box_collection, reason = "nearly all code has none")]
    exits: Option<Box<BTreeSet<Name>>>,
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

    /// The code, whose first instruction the [`vm`](crate::vm) does not count as a step. Otherwise it
    /// counts one for each instruction that does more than compute a value.
    #[must_use]
    pub fn uncounted(mut self) -> Self {
        if let Some((_, note)) = self.flat.front_mut() {
            note.is_uncounted = true;
        }
        self
    }

    /// The code of two operands, which leaves the value of `self` on top of that of `right`.
    ///
    /// That is the book's `right:self`, unless one of them assigns or has another effect. Then they
    /// are evaluated from left to right, as on every other engine, and exchanged.
    #[must_use]
    pub fn above(self, right: Self) -> Self {
        match self.has_effects || right.has_effects {
            true => self.then(right).then(Instruction::Swap),
            false => right.then(self),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.flat.len()
    }

    /// The variable, if the code only fetches one.
    pub(super) fn as_variable(&self) -> Option<Var> {
        match self.flat.front()? {
            (Instruction::Fetch(x), _) if self.len() == 1 => Some(x.clone()),
            _ => None,
        }
    }

    pub(super) fn has_effects(&self) -> bool {
        self.has_effects
    }

    pub(super) fn has_exits(&self) -> bool {
        self.exits.as_ref().is_some_and(|exits| !exits.is_empty())
    }

    pub(super) fn exits_to(&self, label: &Name) -> bool {
        (self.exits.as_ref()).is_some_and(|exits| exits.contains(label))
    }

    #[inline]
    fn append(&mut self, mut next: Self) {
        self.flat.append(&mut next.flat);
        self.can_fail |= next.can_fail;
        self.has_effects |= next.has_effects;
        if let Some(mut theirs) = next.exits {
            // The smaller set moves into the larger, so that deep code copies none at each level.
            let ours = self.exits.get_or_insert_default();
            if ours.len() < theirs.len() {
                std::mem::swap(ours, &mut theirs);
            }
            ours.extend(*theirs);
        }
    }

    /// Takes account of an instruction that is added.
    fn note_instruction(&mut self, instruction: &Flat) {
        self.can_fail |= instruction.can_fail();
        self.has_effects |= instruction.has_effect();
        if let Instruction::Exit(label) = instruction {
            self.exits.get_or_insert_default().insert(label.clone());
        }
    }

    /// It counts every `EXIT` as one that leaves the code, which at worst keeps a needless `RECEIVE`.
    pub(super) fn from_flat(flat: &[Flat]) -> Self {
        let mut whole = Self::default();
        for instruction in flat {
            whole.note_instruction(instruction);
            whole.flat.push_back((instruction.clone(), Note::default()));
        }
        whole
    }
}

impl From<Instruction<Assembly>> for Assembly {
    fn from(mut instruction: Instruction<Self>) -> Self {
        if let Instruction::Receive(label, body, _) = &mut instruction
            && let Some(exits) = &mut body.exits
        {
            exits.remove(label);
        }
        let mut whole = Self::default();
        let head = Instructions::map(instruction, |inner| {
            let length = inner.flat.len();
            whole.append(inner);
            length
        });
        whole.note_instruction(&head);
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
        let (mut flat, mut notes) = (
            Vec::with_capacity(assembly.len()),
            Vec::with_capacity(assembly.len()),
        );
        for (instruction, note) in assembly.flat {
            flat.push(instruction);
            notes.push(note);
        }
        Self::new(flat, notes)
    }
}
