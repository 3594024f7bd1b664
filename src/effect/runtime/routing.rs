//! Routing tables, which map each effect of a row to the prompt that handles it.

use std::rc::Rc;

use super::EffectMachine;
use super::stack::Identity;

/// A target for each position in the row.
pub(super) type Routing = Rc<[Target]>;

/// Where an effect is routed, as two indices into the stack of prompts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Target {
    /// The innermost handler or interceptor, which receives operations first.
    nearest: u32,
    /// The handler that takes the effect out of the row; prompts inside it only intercept. Two
    /// targets refer to the same instance of an effect exactly when their owners are equal.
    owner: u32,
}

/// The index `OUTSIDE + n` means that no prompt handles the effect, which is at position `n` in the
/// outermost row.
pub(super) const OUTSIDE: usize = 1 << 31;

/// The index that stands for a handler that is no longer installed.
pub(super) const LOST: usize = u32::MAX as usize;

/// A bit set in `owner` for the second effect of a prompt that handles two.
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

/// How the row inside a prompt is derived from the row outside it.
#[derive(Clone)]
pub(in crate::effect) enum Route {
    /// The row is unchanged.
    Same,
    /// The row gains an effect at this position.
    Handle(usize),
    /// The row gains an effect at the first position, and then another at the second.
    HandleTwo(usize, usize),
    /// The row is unchanged, but the effect at position `at` goes to this prompt first.
    Intercept { at: usize, is_revocable: bool },
    /// The row has only the outer effects at these positions.
    Select(Rc<[usize]>),
    /// The row is the one outside the handler that lies this many prompts further out.
    Outside(usize),
    /// The row is the one outside a handler, but with the interceptors that are installed here.
    InPlace(Rc<InPlace>),
}

pub(in crate::effect) struct InPlace {
    handler: Identity,
    hint: usize,
    /// The position of each effect in the operation's own row, if it is there. This is the fallback
    /// when a continuation is resumed outside the handler.
    positions: Vec<Option<usize>>,
}

impl Route {
    /// The route for a reply in place by the handler at `index` to the current operation.
    pub(super) fn in_place(machine: &EffectMachine, index: usize) -> Self {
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

    /// Computes the routing table inside a prompt that is about to be installed.
    pub(super) fn within(&self, machine: &EffectMachine) -> Routing {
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
    fn routing(&self, machine: &EffectMachine) -> Routing {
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

/// Finds the innermost target of the effect whose target outside the handler at `index` is
/// `outside`. A `widen` may hide the effect from the current row, so the search moves outward until
/// a row has it.
fn innermost(machine: &EffectMachine, index: usize, outside: Target) -> Target {
    let (mut routing, mut above) = (&machine.context.routing, machine.levels.len());
    while above > index {
        if let Some(&target) = routing.iter().find(|it| it.owner == outside.owner) {
            return target;
        }
        above -= 1;
        // Skip the prompts between a handler and the computation of its answer, which cannot see
        // them.
        if let Route::Outside(distance) = machine.levels[above].prompt.route() {
            above -= distance;
        }
        routing = &machine.levels[above].outer.routing;
    }
    outside
}
