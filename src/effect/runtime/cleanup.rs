//! Running cleanups when a computation is abandoned.
//!
//! A *guard* is a prompt that holds a cleanup. When a handler aborts, the machine unwinds to it and
//! runs each guard on the way. But a handler can also capture a continuation and drop it, without
//! telling the machine. So capturing a continuation that contains a guard also saves a copy of
//! it, a [`Debt`]. Resuming any clone cancels the debt.
//! If the handler's computation ends and the continuation
//! was dropped without being resumed, the machine reinstalls the copy and unwinds it.

use std::cell::Cell;
use std::marker::PhantomData;
use std::rc::{Rc, Weak};

use super::lent::Lent;
use super::routing::Routing;
use super::stack::{Identity, Level, Prompt};
use super::{EffectMachine, Next, Rest, Route, Shared, task};

/// What to do once the cleanups have run. It receives the index of the prompt that was unwound to.
type Arrival = Shared<dyn Fn(usize, &mut EffectMachine) -> Next>;

impl EffectMachine {
    /// Runs the cleanups within the prompt at `index`, innermost first, and then `arrive`.
    #[inline]
    pub(super) fn unwind(
        &mut self,
        index: usize,
        arrive: impl FnOnce(usize, &mut Self) -> Next + Clone + 'static,
    ) -> Next {
        if !has_cleanup(&self.levels[index + 1..]) {
            return arrive(index, self);
        }
        let arrive = move |index, machine: &mut Self| arrive.clone()(index, machine);
        self.clean_up(index, Shared::new(Rc::new(arrive)))
    }

    /// Runs the cleanups inside the prompt at `index`, removes that prompt and those inside it, and
    /// continues with `instead`.
    #[inline]
    pub(in crate::effect) fn abort(
        &mut self,
        index: usize,
        instead: impl FnOnce(&mut Self) -> Next + Clone + 'static,
    ) -> Next {
        self.unwind(index, |index, machine| {
            machine.discard(index);
            instead(machine)
        })
    }

    fn clean_up(&mut self, index: usize, arrive: Arrival) -> Next {
        let mut inner = (index + 1..self.levels.len()).rev();
        let Some((guard, cleanup)) =
            inner.find_map(|at| Some((at, self.levels[at].prompt.cleanup()?)))
        else {
            return arrive.get().expect("an unwinding has its end")(index, self);
        };
        self.discard(guard);
        // The cleanup may be captured and resumed at another depth, so the target prompt is found
        // again by its identity, with `index` as a hint.
        let goal = self.levels[index].prompt.identity();
        self.context.frames = Shared::NONE;
        self.push_frame(move |(), machine| {
            let index = machine.find(goal, index);
            let index =
                index.expect("a cleanup was resumed outside the handler that it was run for");
            machine.clean_up(index, arrive)
        });
        Some(cleanup)
    }

    /// [`capture`](Self::capture) for a continuation that contains a guard. It also records a
    /// [`Debt`] and installs a [`Watcher`]. `B` is the handler's result type.
    pub(super) fn capture_on_credit<B: Clone + 'static>(&mut self, index: usize) -> Rc<Rest> {
        let mut rest = self.capture(index);
        let mut copy = Rest::clone(&rest);
        // The caller moves the handler's parameter out of `rest`, so the copy needs its own.
        copy.levels[0].unshare();
        let debt = Rc::new(Debt(Cell::new(Shared::new(Rc::new(copy)))));
        let identity = Identity::fresh();
        let claim = Rc::new(Claim {
            debt: debt.clone(),
            watcher: identity,
        });
        self.install(Rc::new(Watcher::<B> {
            identity,
            debt,
            claim: Rc::downgrade(&claim),
            result: PhantomData,
        }));
        Rc::make_mut(&mut rest).claim = Some(claim);
        rest
    }
}

#[inline]
pub(super) fn has_cleanup(levels: &[Level]) -> bool {
    levels.iter().any(|level| level.prompt.cleanup().is_some())
}

impl Rest {
    pub(in crate::effect) fn has_cleanup(&self) -> bool {
        has_cleanup(&self.levels)
    }
}

/// A backup copy of a continuation that has cleanups. It is emptied when the continuation is
/// resumed or the cleanups are run.
struct Debt(Cell<Shared<Rest>>);

impl Debt {
    fn cancel(&self) -> Option<Rc<Rest>> {
        self.0.replace(Shared::NONE).take()
    }

    fn is_open(&self) -> bool {
        let copy = self.0.replace(Shared::NONE);
        let is_open = copy.get().is_some();
        self.0.set(copy);
        is_open
    }
}

/// A token shared by all clones of a continuation that has a [`Debt`]. While the token is alive,
/// the continuation may still be resumed.
pub(super) struct Claim {
    debt: Rc<Debt>,
    watcher: Identity,
}

impl Claim {
    /// Cancels the debt, as the continuation is about to be resumed.
    pub(super) fn settle(&self, machine: &mut EffectMachine) {
        self.debt.cancel();
        // Remove the watcher if it is on top. Otherwise a handler that resumes in tail position
        // would leave one prompt behind for each operation.
        let innermost = machine.levels.last().map(|level| level.prompt.identity());
        if innermost == Some(self.watcher) && !machine.has_frames() {
            machine.discard(machine.levels.len() - 1);
        }
    }
}

/// A prompt around the computation that a handler returns after capturing a guard. When that
/// computation ends, the watcher runs the cleanups of a dropped continuation. `B` is the result
/// type.
#[derive(Clone)]
struct Watcher<B> {
    identity: Identity,
    debt: Rc<Debt>,
    claim: Weak<Claim>,
    result: PhantomData<fn(B)>,
}

impl<B> Watcher<B> {
    /// Takes the backup copy, if the continuation was dropped without being resumed.
    fn dropped(&self) -> Option<Rc<Rest>> {
        (self.claim.strong_count() == 0).then(|| self.debt.cancel())?
    }
}

impl<B: Clone + 'static> Prompt for Watcher<B> {
    fn identity(&self) -> Identity {
        self.identity
    }

    fn route(&self) -> &Route {
        &Route::Same
    }

    fn finish(self: Rc<Self>, value: &mut Lent<'_>, _: Routing, _: &mut EffectMachine) -> Next {
        let result: B = value.take();
        // Check in a task, which runs only after the active Rust calls have returned and dropped
        // any clones of the continuation.
        Some(task(move |machine| match self.dropped() {
            Some(rest) => {
                let index = machine.reinstall_as_it_is(rest);
                machine.abort(index, |machine| machine.give(result))
            }
            None => machine.give(result),
        }))
    }

    fn cleanup(&self) -> Next {
        let watcher = self.debt.is_open().then(|| self.clone())?;
        Some(task(move |machine| {
            let Some(rest) = watcher.dropped() else {
                return machine.give(());
            };
            // If a cleanup makes the reinstalled handler finish, it gives a `B`. The machine is
            // already unwinding, so this frame discards that.
            machine.push_frame(|_: B, machine| machine.give(()));
            let index = machine.reinstall_as_it_is(rest);
            machine.abort(index, |machine| {
                machine.pop_frame();
                machine.give(())
            })
        }))
    }
}
