//! Which prompt has each effect of a row.

use std::rc::Rc;

/// A target for each position in the row.
pub(super) type Routing = Rc<[Target]>;

/// Two indices into the stack of prompts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Target {
    /// Where operations go.
    nearest: u32,
    /// The handler that takes the effect out of the row. Those between only intercept it.
    owner: u32,
}

/// From here on, an index is no prompt's, but a position in the row of the whole computation.
pub(super) const OUTSIDE: usize = 1 << 31;

impl Target {
    fn at(index: usize) -> Self {
        let index = u32::try_from(index).expect("memory ends before prompts do");
        Self {
            nearest: index,
            owner: index,
        }
    }

    #[inline]
    pub(super) fn nearest(self) -> usize {
        self.nearest as usize
    }

    pub(super) fn owner(self) -> Option<usize> {
        Some(self.owner as usize).filter(|&index| index < OUTSIDE)
    }
}

pub(super) fn outermost(effects: usize) -> Routing {
    (OUTSIDE..OUTSIDE + effects).map(Target::at).collect()
}

/// How the row within a prompt comes from the row around it.
pub(in crate::effect) enum Route {
    /// It has one more effect, at this position.
    Handle(usize),
    /// The same, for a handler of `Throw` under which a `catch` rolls no parameter back.
    HandleKeepingState(usize),
    /// It is the same, but the effect at this position goes to the prompt first.
    Intercept(usize),
    /// It has just the effects at these positions.
    Select(Vec<usize>),
}

impl Route {
    pub(super) fn within(&self, outer: &[Target], prompt: usize) -> Routing {
        let own = Target::at(prompt);
        let with = |before: &[Target], target, after: &[Target]| {
            before
                .iter()
                .copied()
                .chain([target])
                .chain(after.iter().copied())
                .collect()
        };
        match *self {
            Self::Handle(at) | Self::HandleKeepingState(at) => {
                with(&outer[..at], own, &outer[at..])
            }
            Self::Intercept(at) => {
                let owner = outer[at].owner;
                with(&outer[..at], Target { owner, ..own }, &outer[at + 1..])
            }
            Self::Select(ref positions) => positions.iter().map(|&at| outer[at]).collect(),
        }
    }
}
