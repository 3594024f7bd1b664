//! The machine's state, and its loop.

use std::any::{Any, TypeId};
use std::cell::Cell;
use std::mem;
use std::rc::Rc;

use super::lent::Lent;
use super::node::{Frame, frame};
use super::pool::Pooled;
use super::routing::{self, Routing};
use super::stack::{Context, Level};
use super::{Rest, Shared, Stall, Task, task, wrong_answer};
use crate::effect::{Free, Row};

/// The next task to run, or `None` once the machine has halted.
pub(in crate::effect) type Next = Option<Rc<dyn Task>>;

/// The state of a running computation.
pub struct EffectMachine {
    pub(super) context: Context,
    /// The installed prompts, innermost last.
    pub(super) levels: Vec<Level>,
    /// How many direct calls have passed a value on during this task. Past `MAX_CALLS`, the value
    /// goes through the main loop instead, which bounds the call stack.
    calls: u32,
    /// The nesting depth of [`evaluate`](Self::evaluate). `fuel` is how many more nodes it may run
    /// before it stalls.
    pub(super) depth: u32,
    pub(super) fuel: u32,
    /// During a stall, what to do once the Rust calls have returned. `latest_frame` is the last
    /// frame that they saved.
    pub(super) stalled: Stalled,
    pub(super) latest_frame: Option<Rc<dyn Frame>>,
    /// The result, if the machine halted with one. Otherwise `unhandled` may hold a
    /// [`Call`](super::call::Call) that no prompt handles, with its position in the outermost row.
    result: Option<Rc<dyn Any>>,
    pub(in crate::effect) unhandled: Option<(usize, Box<dyn Any>)>,
    /// The routing of the whole computation's row.
    outermost: Routing,
    /// Emptied continuations, whose allocations later captures reuse.
    pub(super) spare: Vec<Rc<Rest>>,
}

const MAX_CALLS: u32 = 16;

/// The largest capacity that a vector may have and still be kept for reuse.
pub(super) const SPARE_ROOM: usize = 32;

thread_local! {
    /// The last machine that halted, cached because a loop over `view` starts one for each
    /// operation.
    static IDLE: Cell<Option<Box<EffectMachine>>> = const { Cell::new(None) };
}

pub(super) enum Stalled {
    At(Next),
    /// The prompt at this index needs to change the stack: see `Prompt::take_over`.
    TakeOver(usize),
    /// Like `TakeOver`, but the prompt will not resume, so the returning calls save no frames.
    Leaving(usize),
    /// Like `TakeOver` for the first index, when the handler at the second index performed the
    /// operation as its reply.
    Delegated(u32, u32),
}

impl EffectMachine {
    /// Returns a machine for a row of `effects` effects, reusing the cached one if there is one.
    #[inline]
    pub(in crate::effect) fn acquire(effects: usize) -> Box<Self> {
        let idle = IDLE.try_with(Cell::take).ok().flatten();
        let mut machine = idle.unwrap_or_else(|| Self::new(effects));
        if machine.outermost.len() != effects {
            machine.outermost = routing::outermost(effects);
        }
        if !Rc::ptr_eq(&machine.context.routing, &machine.outermost) {
            machine.context.routing = machine.outermost.clone();
        }
        machine.context.waiting = 0;
        machine
    }

    #[cold]
    fn new(effects: usize) -> Box<Self> {
        let outermost = routing::outermost(effects);
        Box::new(Self {
            context: Context::empty(outermost.clone()),
            levels: Vec::new(),
            calls: 0,
            depth: 0,
            fuel: 0,
            stalled: Stalled::At(None),
            latest_frame: None,
            result: None,
            unhandled: None,
            outermost,
            spare: Vec::new(),
        })
    }

    /// Caches a finished machine for the next run on this thread.
    #[inline]
    pub(in crate::effect) fn release(self: Box<Self>) {
        if self.levels.capacity() <= SPARE_ROOM {
            // This fails only while thread-local storage is being destroyed.
            let _ = IDLE.try_with(|idle| idle.set(Some(self)));
        }
    }

    /// Runs until the machine halts or `tasks` tasks have run, and returns the next task, if any.
    /// Each task may evaluate `fuel` nodes.
    #[inline]
    pub(in crate::effect) fn run<R: Row, A: Clone + 'static>(
        &mut self,
        computation: Free<R, A>,
        tasks: u64,
        fuel: u32,
    ) -> Next {
        (self.calls, self.fuel) = (0, fuel);
        let outcome = self.evaluate_last(computation);
        let mut next = self.conclude(outcome);
        for _ in 0..tasks {
            let Some(task) = next else { break };
            (self.calls, self.fuel) = (0, fuel);
            next = task.enter(self);
        }
        next
    }

    /// Takes the result, if the machine halted with one.
    #[inline]
    pub(in crate::effect) fn result<A: Clone + 'static>(&mut self) -> Option<A> {
        let result = self.result.take()?.downcast::<Pooled<A>>();
        Some(result.map_or_else(|_| wrong_answer(), Pooled::take_or_clone))
    }

    #[inline]
    pub(super) fn stall(&mut self, why: Stalled) -> Stall {
        // The old value is `At(None)`, so forgetting it leaks nothing and saves the drop code.
        mem::forget(mem::replace(&mut self.stalled, why));
        Stall
    }

    /// Acts on the reason for a stall, once the Rust calls have returned.
    pub(super) fn recover(&mut self) -> Next {
        self.latest_frame = None;
        match mem::replace(&mut self.stalled, Stalled::At(None)) {
            Stalled::At(next) => next,
            Stalled::TakeOver(index) | Stalled::Leaving(index) => self.levels[index]
                .prompt
                .clone()
                .take_over(index, None, self),
            Stalled::Delegated(index, by) => {
                let (index, by) = (index as usize, Some(by as usize));
                self.levels[index].prompt.clone().take_over(index, by, self)
            }
        }
    }

    /// Pushes a frame that runs `next` on the next value.
    pub(super) fn push_frame<A: 'static>(
        &mut self,
        next: impl FnOnce(A, &mut Self) -> Next + Clone + 'static,
    ) {
        let below = mem::replace(&mut self.context.frames, Shared::NONE);
        self.context.frames = Shared::new(frame(below, next));
        self.context.waiting += 1;
    }

    pub(super) fn pop_frame(&mut self) {
        if let Some(frame) = self.context.frames.take() {
            self.context.frames = frame.below().get();
        }
    }

    /// Passes a value to the top frame or, if there is none, to the innermost prompt.
    #[inline]
    pub(in crate::effect) fn give<A: Clone + 'static>(&mut self, value: A) -> Next {
        if self.is_too_deep() {
            return Self::give_later(value);
        }
        if let Some(frame) = self.context.frames.take() {
            self.context.waiting = self.context.waiting.saturating_sub(1);
            return frame.resume(&mut Lent::new(&mut Some(value)), self);
        }
        self.give_to_prompt(value)
    }

    #[inline(never)]
    fn give_to_prompt<A: Clone + 'static>(&mut self, value: A) -> Next {
        let Some(Level { prompt, outer }) = self.levels.pop() else {
            self.result = Some(Pooled::new(value));
            return None;
        };
        let inner = mem::replace(&mut self.context, outer);
        prompt.finish(&mut Lent::new(&mut Some(value)), inner.routing, self)
    }

    #[inline(never)]
    pub(super) fn give_later<A: Clone + 'static>(value: A) -> Next {
        Some(task(|machine| machine.give(value)))
    }

    /// [`start`](Self::start) for a prompt that has taken over. Its computation may make an outer
    /// prompt take over in turn, recursively, so each such call counts toward `MAX_CALLS`.
    #[inline]
    pub(super) fn start_instead<R: Row, A: Clone + 'static>(
        &mut self,
        instead: Free<R, A>,
    ) -> Next {
        let outcome = match self.is_too_deep() {
            true => Err(self.postpone(instead)),
            false => self.evaluate_last(instead),
        };
        self.conclude(outcome)
    }

    #[inline]
    fn is_too_deep(&mut self) -> bool {
        self.calls += 1;
        self.calls > MAX_CALLS
    }

    /// The type of the parameter of the nearest handler of the effect at `position`.
    pub(in crate::effect) fn parameter_type(&self, position: usize) -> Option<TypeId> {
        let level = self.levels.get(self.context.routing[position].nearest())?;
        Some(level.prompt.parameter_type())
    }

    /// A clone of the innermost handler parameter that has the type `P`.
    pub(in crate::effect) fn find_parameter<P: 'static>(&self) -> Option<P> {
        self.levels.iter().rev().find_map(|level| {
            let mut slot = None;
            level.prompt.copy_parameter(&mut slot);
            slot
        })
    }

    /// Estimates the bytes used by the frames and prompts.
    pub(in crate::effect) fn memory(&self) -> usize {
        128 * (self.context.waiting + self.depth as usize) + 512 * self.levels.len()
    }
}
