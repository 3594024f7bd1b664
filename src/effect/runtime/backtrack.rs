//! Depth-first search, implemented directly as a prompt.
//!
//! It behaves like a handler that resumes each choice twice. But it continues into the first branch
//! without a capture, and saves the second on a stack of its own, so no prompts are moved.

use std::any::Any;
use std::cell::RefCell;
use std::mem;
use std::rc::Rc;

use super::call::Call;
use super::cleanup::has_cleanup;
use super::dispatch::Action;
use super::lent::Lent;
use super::routing::Routing;
use super::stack::{Context, Identity, Level, Prompt};
use super::{EffectMachine, Next, Route};
use crate::effect::Alt;

/// The configuration of a search.
#[derive(Clone, Copy)]
pub(in crate::effect) struct Search {
    /// The position of `Alt`, in the row without `Fail`.
    pub(in crate::effect) alt: usize,
    /// The position of `Fail`, if the search handles failure too.
    pub(in crate::effect) fail: Option<usize>,
    pub(in crate::effect) most_results: usize,
}

#[derive(Clone)]
struct Backtrack<A> {
    identity: Identity,
    route: Route,
    most_results: usize,
    progress: RefCell<Progress<A>>,
}

#[derive(Clone)]
struct Progress<A> {
    results: Vec<A>,
    second_branches: Vec<Branch>,
    /// The levels inside the search at the latest choice. They seldom change between choices, so
    /// branches share this allocation.
    recent: Rc<[Level]>,
    is_forking: bool,
}

#[derive(Clone)]
struct Branch {
    top: Context,
    levels: Rc<[Level]>,
}

#[inline]
fn are_same(ours: &[Level], theirs: &[Level]) -> bool {
    let is_same = |(a, b): (&Level, &Level)| {
        Rc::ptr_eq(&a.prompt, &b.prompt)
            && a.outer.frames.is(&b.outer.frames)
            && Rc::ptr_eq(&a.outer.routing, &b.outer.routing)
    };
    ours.len() == theirs.len() && ours.iter().zip(theirs).all(is_same)
}

/// The routing table directly inside the search's prompt, given the levels and context above it.
#[inline]
fn base<'a>(levels: &'a [Level], top: &'a Context) -> &'a Routing {
    &levels.first().map_or(top, |level| &level.outer).routing
}

impl Search {
    /// Installs the prompt, which gives a `Vec<A>`.
    pub(in crate::effect) fn install<A: Clone + 'static>(self, machine: &mut EffectMachine) {
        let Self {
            alt,
            fail,
            most_results,
        } = self;
        machine.install(Rc::new(Backtrack::<A> {
            identity: Identity::fresh(),
            route: fail.map_or(Route::Handle(alt), |fail| Route::HandleTwo(alt, fail)),
            most_results,
            progress: RefCell::new(Progress {
                results: Vec::new(),
                second_branches: Vec::new(),
                recent: Rc::new([]),
                is_forking: false,
            }),
        }));
    }
}

impl<A: Clone + 'static> Backtrack<A> {
    /// Calls [`next_branch`](Self::next_branch) after cleanups have run. They may have shared or
    /// replaced the prompt, so it is fetched again.
    fn after_cleanups(index: usize, machine: &mut EffectMachine) -> Next {
        machine.levels[index].unshare();
        let prompt: Rc<dyn Any> = machine.levels[index].prompt.clone();
        let search: Rc<Self> = prompt.downcast().expect("the search is at its index");
        search.next_branch(index, machine)
    }

    /// Backtracks to the latest saved branch, or ends the search. The search's prompt is at
    /// `index`.
    fn next_branch(self: Rc<Self>, index: usize, machine: &mut EffectMachine) -> Next {
        let mut progress = self.progress.borrow_mut();
        let wants_more = progress.results.len() < self.most_results;
        let Some(Branch { top, levels }) = progress.second_branches.pop().filter(|_| wants_more)
        else {
            let results = mem::take(&mut progress.results);
            drop(progress);
            machine.discard(index);
            return machine.give(results);
        };
        drop(progress);
        // While this `Rc` lives, the prompt looks shared, and the next operation would copy it.
        drop(self);
        let inner = &machine.levels[index + 1..];
        let routing = base(inner, &machine.context);
        // The table holds the search's own index. If it is still the same table, the search has not
        // moved on the stack, and the saved routing is valid.
        if Rc::ptr_eq(routing, base(&levels, &top)) {
            if !are_same(inner, &levels) {
                machine.levels.truncate(index + 1);
                machine.levels.extend_from_slice(&levels);
            }
            machine.context = top;
        } else {
            machine.context.routing = routing.clone();
            machine.levels.truncate(index + 1);
            machine.reroute(&levels, &top);
        }
        drop(levels);
        machine.give(false)
    }
}

impl<A: Clone + 'static> Prompt for Backtrack<A> {
    fn identity(&self) -> Identity {
        self.identity
    }

    fn route(&self) -> &Route {
        &self.route
    }

    fn perform(&self, call: &mut dyn Any, is_shared: bool) -> Action {
        if is_shared {
            return Action::DuplicateFirst;
        }
        let is_forking = call.is::<Call<Alt>>();
        self.progress.borrow_mut().is_forking = is_forking;
        match is_forking {
            true => Action::TakeOver,
            false => Action::Leave,
        }
    }

    fn take_over(
        self: Rc<Self>,
        index: usize,
        _: Option<usize>,
        machine: &mut EffectMachine,
    ) -> Next {
        let (mut progress, inner) = (self.progress.borrow_mut(), &machine.levels[index + 1..]);
        if !progress.is_forking {
            drop(progress);
            if !has_cleanup(inner) {
                return self.next_branch(index, machine);
            }
            drop(self);
            return machine.unwind(index, Self::after_cleanups);
        }
        if !are_same(inner, &progress.recent) {
            progress.recent = inner.into();
        }
        let branch = Branch {
            top: machine.context.clone(),
            levels: progress.recent.clone(),
        };
        progress.second_branches.push(branch);
        drop(progress);
        drop(self);
        machine.give(true)
    }

    fn finish(
        mut self: Rc<Self>,
        value: &mut Lent<'_>,
        inner: Routing,
        machine: &mut EffectMachine,
    ) -> Next {
        let progress = Rc::make_mut(&mut self).progress.get_mut();
        progress.results.push(value.take());
        let outer = mem::replace(&mut machine.context, Context::empty(inner));
        let prompt = self.clone();
        machine.levels.push(Level { prompt, outer });
        self.next_branch(machine.levels.len() - 1, machine)
    }

    fn duplicate(&self) -> Rc<dyn Prompt> {
        Rc::new(self.clone())
    }
}
