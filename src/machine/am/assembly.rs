//! A builder for AM code.

use std::collections::{BTreeSet, VecDeque};
use std::mem;

use super::instruction::{Flat, Instructions, Note};
use super::{Code, Instruction};
use crate::runtime::{Name, Var, sorting};
use crate::scheme::{Signature, Span};

/// A builder for [`Code`], which `into` finishes. Joining two pieces moves the shorter into the
/// longer, so compiling takes O(n log n) time whatever the shape of the program.
///
/// ```
/// use catawhile::am::{Assembly, Code, Instruction};
///
/// let spin = Instruction::Loop(Instruction::True.into(), Instruction::Noop.into());
/// let code = Code::from(Assembly::from(Instruction::Noop).then(spin));
/// assert_eq!(code.to_string(), "NOOP:LOOP(TRUE,NOOP)");
/// ```
#[derive(Debug, Clone, Default)]
pub struct Assembly(
    // A fold moves each result several times per node, so this is kept to one pointer.
    Option<Box<Piece>>,
);

/// Code that is not empty.
#[derive(Debug, Clone)]
struct Piece {
    /// The first instruction is stored inline, since most pieces have only one.
    first: (Flat, Note),
    rest: VecDeque<(Flat, Note)>,
    can_fail: bool,
    has_effects: bool,
    /// The labels of the `EXIT`s that jump out of this piece. `None` if it has never had any.
    exits: Option<BTreeSet<Name>>,
}

impl Assembly {
    /// The code `self:next`.
    #[must_use]
    #[inline]
    pub fn then(self, next: impl Into<Self>) -> Self {
        Self(match (self.0, next.into().0) {
            (Some(mut piece), Some(next)) => {
                piece.append(*next);
                Some(piece)
            }
            (piece, next) => piece.or(next),
        })
    }

    /// Whether the code has an instruction that can make a run fail, such as `DIV`.
    pub fn can_fail(&self) -> bool {
        self.0.as_ref().is_some_and(|piece| piece.can_fail)
    }

    /// Sets the source span of the first instruction.
    pub(super) fn at(mut self, span: Option<Span>) -> Self {
        if let Some(piece) = &mut self.0 {
            piece.first.1.span = span;
        }
        self
    }

    /// Marks the first instruction so that the [`vm`](crate::vm) does not count it as a step. By
    /// default the `vm` counts each instruction that does more than compute a value. So call
    /// this before joining: `a.then(Assembly::from(Instruction::Store(x)).uncounted())`. The
    /// abstract machines count every instruction regardless.
    #[must_use]
    pub fn uncounted(mut self) -> Self {
        if let Some(piece) = &mut self.0 {
            piece.first.1.is_uncounted = true;
        }
        self
    }

    /// Joins the code of two operands so that the value of `self` ends on top of that of `right`.
    ///
    /// The result is the book's `right:self`, unless an operand assigns or has another effect. Then
    /// they are evaluated from left to right, as on every other engine, and a `SWAP` follows.
    #[must_use]
    pub fn above(self, right: Self) -> Self {
        match self.has_effects() || right.has_effects() {
            true => self.then(right).then(Instruction::Swap),
            false => right.then(self),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |piece| 1 + piece.rest.len())
    }

    /// The variable, if the code only fetches one.
    pub(super) fn as_variable(&self) -> Option<Var> {
        match &self.0.as_ref()?.first {
            (Instruction::Fetch(x), _) if self.len() == 1 => Some(x.clone()),
            _ => None,
        }
    }

    pub(super) fn has_effects(&self) -> bool {
        self.0.as_ref().is_some_and(|piece| piece.has_effects)
    }

    pub(super) fn has_exits(&self) -> bool {
        self.exits().is_some_and(|exits| !exits.is_empty())
    }

    pub(super) fn exits_to(&self, label: &Name) -> bool {
        self.exits().is_some_and(|exits| exits.contains(label))
    }

    fn exits(&self) -> Option<&BTreeSet<Name>> {
        self.0.as_ref()?.exits.as_ref()
    }

    #[inline]
    fn single(instruction: Flat, note: Note) -> Self {
        let exits = match &instruction {
            Instruction::Exit(label) => Some(sorting::inserted([label.clone()])),
            _ => None,
        };
        Self(Some(Box::new(Piece {
            can_fail: instruction.can_fail(),
            has_effects: instruction.has_effect(),
            exits,
            first: (instruction, note),
            rest: VecDeque::new(),
        })))
    }

    /// Builds an assembly from flat code. It assumes that every `EXIT` leaves the code, which at
    /// worst keeps a needless `RECEIVE`.
    pub(super) fn from_flat(flat: &[Flat], note: impl Fn(usize) -> Note) -> Self {
        let each = flat.iter().enumerate();
        (each.map(|(at, instruction)| Self::single(instruction.clone(), note(at))))
            .fold(Self::default(), Self::then)
    }
}

impl Piece {
    fn append(&mut self, mut next: Self) {
        if self.rest.len() >= next.rest.len() {
            self.rest.push_back(next.first);
            if !next.rest.is_empty() {
                self.rest.append(&mut next.rest);
            }
        } else {
            let earlier = mem::replace(&mut self.rest, next.rest);
            self.rest.push_front(next.first);
            (earlier.into_iter().rev()).for_each(|item| self.rest.push_front(item));
        }
        self.can_fail |= next.can_fail;
        self.has_effects |= next.has_effects;
        if let Some(mut theirs) = next.exits {
            let ours = self.exits.get_or_insert_default();
            if ours.len() < theirs.len() {
                mem::swap(ours, &mut theirs);
            }
            ours.extend(theirs);
        }
    }
}

impl From<Instruction<Assembly>> for Assembly {
    fn from(mut instruction: Instruction<Self>) -> Self {
        if let Instruction::Receive(label, Self(Some(body)), _) = &mut instruction
            && let Some(exits) = &mut body.exits
        {
            exits.remove(label);
        }
        let mut within = Self::default();
        let head = Instructions::map(instruction, |inner| {
            let length = inner.len();
            within = mem::take(&mut within).then(inner);
            length
        });
        Self::single(head, Note::default()).then(within)
    }
}

impl From<&Code> for Assembly {
    fn from(code: &Code) -> Self {
        Self::from_flat(code.flat(), |at| code.note(at))
    }
}

impl From<Assembly> for Code {
    fn from(assembly: Assembly) -> Self {
        let (mut flat, mut notes) = (
            Vec::with_capacity(assembly.len()),
            Vec::with_capacity(assembly.len()),
        );
        if let Some(piece) = assembly.0 {
            notes.push(piece.first.1);
            notes.extend(piece.rest.iter().map(|(_, note)| *note));
            flat.push(piece.first.0);
            flat.extend(piece.rest.into_iter().map(|(instruction, _)| instruction));
        }
        Self::new(flat, notes)
    }
}
