//! Which prompt has each effect of a row.

use std::rc::Rc;

use super::Machine;
use super::stack::Identity;

/// A target for each position in the row.
pub(super) type Routing = Rc<[Target]>;

/// Two indices into the stack of prompts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Target {
    /// Where operations go.
    nearest: u32,
    /// The handler that takes the effect out of the row. Those between only intercept it. Two
    /// targets are of the same instance of an effect just if this is the same.
    owner: u32,
}

/// From here on, an index is no prompt's, but a position in the row of the whole computation.
pub(super) const OUTSIDE: usize = 1 << 31;

/// The index of a handler that is no longer in force.
pub(super) const LOST: usize = u32::MAX as usize;

/// The bit of an owner that tells a prompt's second effect from its first.
const SECOND: u32 = 1 << 30;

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
        Some((self.owner & !SECOND) as usize).filter(|&index| index < OUTSIDE)
    }
}

pub(super) fn outermost(effects: usize) -> Routing {
    (OUTSIDE..OUTSIDE + effects).map(Target::at).collect()
}

/// How the row within a prompt comes from the row around it.
#[derive(Clone)]
pub(in crate::effect) enum Route {
    /// It is the same.
    Same,
    /// It has one more effect, at this position.
    Handle(usize),
    /// It has one more at the first position, and then another at the second.
    HandleTwo(usize, usize),
    /// It is the same, but the effect at this position goes to the prompt first.
    Intercept { at: usize, is_revocable: bool },
    /// It has just the effects at these positions.
    Select(Rc<[usize]>),
    /// It is the row around the handler that is so many prompts further out.
    Outside(usize),
    /// It has the effects of the row around a handler, as they are intercepted here.
    InPlace(Rc<InPlace>),
}

pub(in crate::effect) struct InPlace {
    handler: Identity,
    hint: usize,
    /// The position of each effect in the row of the operation, if it is there. These serve a
    /// continuation that has been carried out of the handler.
    positions: Vec<Option<usize>>,
}

impl Route {
    /// For a reply of the handler at `index` to the operation that the machine has stalled at.
    pub(super) fn in_place(machine: &Machine, index: usize) -> Self {
        let position = |target: &Target| {
            let mut here = machine.context.routing.iter();
            here.position(|it| it.owner == target.owner)
        };
        let handler = &machine.levels[index];
        Self::InPlace(Rc::new(InPlace {
            handler: handler.prompt.identity(),
            hint: index,
            positions: handler.outer.routing.iter().map(position).collect(),
        }))
    }

    /// The routing within a prompt that is about to be installed on the machine.
    pub(super) fn within(&self, machine: &Machine) -> Routing {
        let outer = &machine.context.routing;
        let index = machine.levels.len();
        match *self {
            Self::Same => outer.clone(),
            Self::Handle(at) => splice(&outer[..at], Target::at(index), &outer[at..]),
            Self::HandleTwo(first, second) => {
                let mut own = Target::at(index);
                let outer = splice(&outer[..first], own, &outer[first..]);
                own.owner |= SECOND;
                splice(&outer[..second], own, &outer[second..])
            }
            Self::Intercept { at, .. } => {
                let (owner, own) = (outer[at].owner, Target::at(index));
                splice(&outer[..at], Target { owner, ..own }, &outer[at + 1..])
            }
            Self::Select(ref positions) => positions.iter().map(|&at| outer[at]).collect(),
            Self::Outside(distance) => machine.levels[index - distance].outer.routing.clone(),
            Self::InPlace(ref reply) => reply.routing(machine),
        }
    }
}

fn splice(before: &[Target], target: Target, after: &[Target]) -> Routing {
    let (before, after) = (before.iter().copied(), after.iter().copied());
    before.chain([target]).chain(after).collect()
}

impl InPlace {
    fn routing(&self, machine: &Machine) -> Routing {
        let Some(index) = machine.find(self.handler, self.hint) else {
            let here =
                |at: &Option<_>| at.map_or(Target::at(LOST), |at| machine.context.routing[at]);
            return self.positions.iter().map(here).collect();
        };
        let handler = &machine.levels[index];
        let target = |(position, &outside): (usize, &Target)| match *handler.prompt.route() {
            // A handler never gets its own operations.
            Route::Intercept { at, .. } if at == position => outside,
            _ => innermost(machine, index, outside),
        };
        handler
            .outer
            .routing
            .iter()
            .enumerate()
            .map(target)
            .collect()
    }
}

/// The innermost target of an effect that has this one around the handler at `index`. A `widen` may
/// hide the effect from the current row, so this goes outward until a row has it.
fn innermost(machine: &Machine, index: usize, outside: Target) -> Target {
    let (mut routing, mut above) = (&machine.context.routing, machine.levels.len());
    while above > index {
        if let Some(&target) = routing.iter().find(|it| it.owner == outside.owner) {
            return target;
        }
        above -= 1;
        // The prompts between a handler and the computation of its answer are not in force.
        if let Route::Outside(distance) = machine.levels[above].prompt.route() {
            above -= distance;
        }
        routing = &machine.levels[above].outer.routing;
    }
    outside
}
